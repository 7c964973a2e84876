//! Classes whose instances carry Rust data.

use std::marker::PhantomData;

use crate::heap::{Hosted, Trace, Tracer};
use crate::object::{Native, ObjectData};
use crate::{Attributes, Call, Completion, Context, Intrinsic, Object, PropertyKey, Value, key};

struct HostData<T: 'static>(Hosted<T>);

/// The host cannot make slots: the values that it holds are rooted.
impl<T> Trace for HostData<T> {
    fn trace(&self, _tracer: &mut Tracer) {}
}

impl<T: 'static> ObjectData for HostData<T> {}

impl Object {
    /// An object that carries `data`, which is dropped just after the collection that frees the object.
    ///
    /// A JavaScript value inside `data` stays alive as long as the object, and if it leads back to the object, for ever.
    /// Keep such values with [`set_hidden`](Self::set_hidden).
    pub fn with_host_data<T: 'static>(prototype: Option<&Self>, data: T) -> Self {
        Self::with_data(prototype, HostData(Hosted::new(data)))
    }

    /// The data that the object was made with, if that is a `T`.
    pub fn host_data<T: 'static>(&self) -> Option<&T> {
        self.data::<HostData<T>>().map(|data| &*data.0)
    }
}

/// A class whose instances carry a `T`. Methods share the `T`, so what they change is in a `Cell` or a `RefCell`.
#[must_use]
pub struct ClassBuilder<'a, T> {
    cx: &'a mut Context,
    name: String,
    constructor: Object,
    prototype: Object,
    data: PhantomData<T>,
}

impl Context {
    /// Starts a class that scripts can construct and extend. `construct` makes the data of each instance.
    pub fn class<T: 'static>(
        &mut self,
        name: &str,
        length: u32,
        construct: impl Fn(&mut Self, Call<'_>) -> Completion<T> + 'static,
    ) -> ClassBuilder<'_, T> {
        let mut native = Native::hosting(self, name, length, move |cx, call| {
            let prototype = match call.new_target() {
                Some(new_target) => new_target.prototype_for_instances(cx, Intrinsic::ObjectPrototype)?,
                None => call.prototype_for_new(cx, Intrinsic::ObjectPrototype)?,
            };
            Ok(Object::with_host_data(Some(&prototype), construct(cx, call)?).into())
        });
        native.is_constructor = true;
        let (constructor, prototype) = (native.build(self), Object::new(self));
        constructor.insert(key!("prototype"), &prototype, Attributes::NONE);
        prototype.insert(key!("constructor"), &constructor, Attributes::METHOD);
        ClassBuilder { cx: self, name: name.into(), constructor, prototype, data: PhantomData }
    }
}

impl<T: 'static> ClassBuilder<'_, T> {
    fn function(
        &mut self,
        name: &str,
        length: u32,
        run: impl Fn(&mut Context, &T, Call<'_>) -> Completion<Value> + 'static,
    ) -> Object {
        let full_name = format!("{}.prototype.{}", self.name, name.rsplit(' ').next().unwrap_or(name));
        self.cx.closure(name, length, &[], move |cx, call| match call.this().as_object().and_then(Object::host_data) {
            Some(data) => run(cx, data, call),
            None => Err(cx.incompatible_receiver(&full_name, call.this())),
        })
    }

    /// Adds a method. Called on anything but an instance, it throws a TypeError.
    pub fn method(
        mut self,
        name: &str,
        length: u32,
        run: impl Fn(&mut Context, &T, Call<'_>) -> Completion<Value> + 'static,
    ) -> Self {
        let method = self.function(name, length, run);
        self.prototype.insert(&name.into(), method, Attributes::METHOD);
        self
    }

    /// Adds a property that can only be read.
    pub fn getter(self, name: &str, get: impl Fn(&mut Context, &T) -> Completion<Value> + 'static) -> Self {
        self.property(name, get, None)
    }

    /// Adds a property that can be read and assigned to.
    pub fn accessor(
        mut self,
        name: &str,
        get: impl Fn(&mut Context, &T) -> Completion<Value> + 'static,
        set: impl Fn(&mut Context, &T, &Value) -> Completion<()> + 'static,
    ) -> Self {
        let set = self.function(&format!("set {name}"), 1, move |cx, data, call| {
            set(cx, data, call.arg(0)).map(|()| Value::UNDEFINED)
        });
        self.property(name, get, Some(set))
    }

    fn property(
        mut self,
        name: &str,
        get: impl Fn(&mut Context, &T) -> Completion<Value> + 'static,
        set: Option<Object>,
    ) -> Self {
        let get = self.function(&format!("get {name}"), 0, move |cx, data, _| get(cx, data));
        self.prototype.insert_accessor(&PropertyKey::from(name), Some(get), set, Attributes::CONFIGURABLE);
        self
    }

    /// The constructor.
    pub fn build(self) -> Object {
        self.constructor
    }
}
