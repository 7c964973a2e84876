//! Function objects: calling and constructing any of them, and those that are written in Rust.

use super::{Attributes, Class, Family, Object, Shape};
use crate::context::RealmData;
use crate::eval::{self, Closure};
use crate::heap::{GcSlot, Hosted, Slot, traced};
use crate::{Completion, Context, Intrinsic, JsString, Realm, Value, key};

/// A function written in Rust.
pub type NativeFn = fn(&mut Context, Call<'_>) -> Completion<Value>;

/// The `next` method of a built-in iterator, without the result object. `None` is the end.
pub(crate) type StepFn = fn(&mut Context, &Value) -> Completion<Option<Value>>;

type HostFn = Box<dyn Fn(&mut Context, Call<'_>) -> Completion<Value>>;

/// What a function written in Rust was called with.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub(crate) this: &'a Value,
    pub(crate) arguments: &'a [Value],
    pub(crate) callee: &'a Object,
    pub(crate) new_target: Option<&'a Object>,
}

impl<'a> Call<'a> {
    /// The `this` value, which is `undefined` under `new`.
    #[inline(always)]
    pub fn this(&self) -> &'a Value {
        self.this
    }

    /// An argument, or `undefined` if there are fewer.
    #[inline(always)]
    pub fn arg(&self, index: usize) -> &'a Value {
        self.arguments.get(index).unwrap_or(Value::undefined_ref())
    }

    /// All arguments.
    #[inline(always)]
    pub fn args(&self) -> &'a [Value] {
        self.arguments
    }

    /// The arguments from `index` on.
    #[inline(always)]
    pub fn args_from(&self, index: usize) -> &'a [Value] {
        self.arguments.get(index..).unwrap_or_default()
    }

    /// `new.target`.
    #[inline(always)]
    pub fn new_target(&self) -> Option<&'a Object> {
        self.new_target
    }

    /// One of the values that the function was [made with](Context::closure), or `undefined` if there are fewer.
    #[inline]
    pub fn capture(&self, index: usize) -> Value {
        self.callee.capture(index)
    }

    /// Replaces one of the values that the function was made with.
    pub(crate) fn set_capture(&self, index: usize, value: impl Into<Value>) {
        self.callee.set_capture(index, value.into());
    }

    /// The prototype for what a built-in constructor makes. Without `new` it throws, naming the constructor.
    pub(crate) fn prototype_for_new(&self, cx: &mut Context, default: Intrinsic) -> Completion<Object> {
        match self.new_target {
            Some(new_target) if new_target == self.callee => Ok(cx.intrinsic(default)),
            Some(new_target) => new_target.prototype_for_instances(cx, default),
            None => Err(self.needs_new(cx)),
        }
    }

    /// For a built-in constructor that looks at its arguments before it asks for a prototype.
    pub(crate) fn require_new(&self, cx: &mut Context) -> Completion<()> {
        if self.new_target.is_some() { Ok(()) } else { Err(self.needs_new(cx)) }
    }

    #[cold]
    fn needs_new(&self, cx: &mut Context) -> crate::Thrown {
        cx.type_error(format!("Constructor {} requires 'new'", self.callee_name()))
    }

    /// The name that the function was made with.
    pub(crate) fn callee_name(&self) -> JsString {
        self.callee.as_native().map(|native| native.name.clone()).unwrap_or_default()
    }

    /// The function's name for a message, as in `Map.prototype.get` or `get Map.prototype.size`.
    #[cold]
    pub(crate) fn method_name(&self, class: &str) -> String {
        let name = self.callee_name().to_string();
        match name.strip_prefix("get ") {
            Some(name) => format!("get {class}.prototype.{name}"),
            None => format!("{class}.prototype.{name}"),
        }
    }

    /// The TypeError for a method of `class` that got the wrong kind of `this`.
    #[cold]
    pub(crate) fn wrong_receiver(&self, cx: &mut Context, class: &str) -> crate::Thrown {
        cx.incompatible_receiver(&self.method_name(class), self.this)
    }
}

/// The data of a function written in Rust.
pub(crate) struct Native {
    pub function: NativeFn,
    pub step: Option<StepFn>,
    /// The name that it was made with.
    pub name: JsString,
    pub length: u32,
    pub is_constructor: bool,
    realm: GcSlot<RealmData>,
    captures: Box<[Slot]>,
    host: Option<Hosted<HostFn>>,
}
traced!(Native { realm, captures });

impl Native {
    /// A function of the current realm that is not a constructor.
    #[inline]
    pub fn new(cx: &Context, name: JsString, length: u32, function: NativeFn) -> Self {
        let realm = GcSlot::new(&cx.realm.0);
        Self { function, step: None, name, length, is_constructor: false, realm, captures: Box::default(), host: None }
    }

    /// The same, for a Rust closure.
    pub fn hosting(
        cx: &Context,
        name: &str,
        length: u32,
        closure: impl Fn(&mut Context, Call<'_>) -> Completion<Value> + 'static,
    ) -> Self {
        Self { host: Some(Hosted::new(Box::new(closure))), ..Self::new(cx, name.into(), length, run_host_function) }
    }

    #[inline]
    pub fn capturing(self, captures: &[Value]) -> Self {
        Self { captures: captures.iter().map(Slot::copy_of).collect(), ..self }
    }

    #[inline]
    pub fn build(self, cx: &mut Context) -> Object {
        self.build_with_prototype(&cx.intrinsic(Intrinsic::FunctionPrototype))
    }

    #[inline]
    pub fn build_with_prototype(self, prototype: &Object) -> Object {
        // SAFETY: this class promises a `Native`.
        unsafe { Object::allocate(Class::Native, Shape::root(Some(prototype), Family::FRESH_FUNCTION), self) }
    }

    #[inline(always)]
    pub fn is_in_realm(&self, realm: &Realm) -> bool {
        *self.realm.peek() == realm.0
    }

    #[inline(always)]
    pub fn run(&self, cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        if self.is_in_realm(&cx.realm) { (self.function)(cx, call) } else { self.run_in_own_realm(cx, call) }
    }

    #[cold]
    fn run_in_own_realm(&self, cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        cx.in_realm(&Realm(self.realm.get()), |cx| (self.function)(cx, call))
    }
}

fn run_host_function(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let function = call.callee.as_native().and_then(|native| native.host.as_ref());
    function.map_or(Ok(Value::UNDEFINED), |function| function(cx, call).map_err(|thrown| cx.claim(thrown)))
}

impl Context {
    /// A function that runs `function`.
    pub fn function(&mut self, name: &str, length: u32, function: NativeFn) -> Object {
        Native::hosting(self, name, length, function).build(self)
    }

    /// A function that runs a Rust closure.
    ///
    /// A JavaScript value that the closure itself holds stays alive as long as the function, and if it leads back to
    /// the function, for ever. Pass such values as `captures`, and read them with [`Call::capture`].
    pub fn closure(
        &mut self,
        name: &str,
        length: u32,
        captures: &[Value],
        closure: impl Fn(&mut Self, Call<'_>) -> Completion<Value> + 'static,
    ) -> Object {
        Native::hosting(self, name, length, closure).capturing(captures).build(self)
    }
}

impl Object {
    /// A function written in JavaScript. `root` is an empty shape of the family `FRESH_FUNCTION`.
    #[inline(always)]
    pub(crate) fn from_closure(root: Shape, closure: Closure) -> Self {
        // SAFETY: this class promises a `Closure`.
        unsafe { Self::allocate(Class::Closure, root, closure) }
    }

    #[inline(always)]
    pub(crate) fn as_closure(&self) -> Option<&Closure> {
        // SAFETY: this class promises a `Closure`.
        (self.class() == Class::Closure).then(|| unsafe { self.tail() })
    }

    #[inline(always)]
    pub(crate) fn as_native(&self) -> Option<&Native> {
        // SAFETY: this class promises a `Native`.
        (self.class() == Class::Native).then(|| unsafe { self.tail() })
    }

    /// One of the values that a native function was made with, or `undefined`.
    #[inline]
    pub(crate) fn capture(&self, index: usize) -> Value {
        self.as_native().and_then(|native| native.captures.get(index)).map(Slot::get).unwrap_or_default()
    }

    /// Replaces one of the values that a native function was made with.
    pub(crate) fn set_capture(&self, index: usize, value: Value) {
        self.as_box().touch();
        if let Some(slot) = self.as_native().and_then(|native| native.captures.get(index)) {
            slot.set(value);
        }
    }

    /// Whether it is a function.
    #[inline(always)]
    pub fn is_callable(&self) -> bool {
        (Class::Closure..=Class::CallableData).contains(&self.class())
    }

    /// Whether it can be used with `new`.
    #[inline]
    pub fn is_constructor(&self) -> bool {
        match (self.as_closure(), self.as_native()) {
            (Some(closure), _) => closure.is_constructor(),
            (_, Some(native)) => native.is_constructor,
            _ => self.exotic().is_some_and(super::Exotic::is_constructor),
        }
    }

    /// Calls the function. It is a TypeError if this is not one.
    #[inline]
    pub fn call(&self, cx: &mut Context, this: &Value, arguments: &[Value]) -> Completion<Value> {
        match self.as_closure() {
            Some(closure) => eval::call_closure(cx, self, closure, this, arguments),
            None => self.call_other(cx, this, arguments),
        }
    }

    fn call_other(&self, cx: &mut Context, this: &Value, arguments: &[Value]) -> Completion<Value> {
        cx.poll()?;
        if let Some(native) = self.as_native() {
            return native.run(cx, Call { this, arguments, callee: self, new_target: None });
        }
        match self.exotic().filter(|_| self.is_callable()) {
            Some(exotic) => exotic.call(cx, self, this, arguments),
            None => Err(cx.type_error(format!("{} is not a function", self.as_value().describe()))),
        }
    }

    /// Uses the function with `new`. It is a TypeError if this is not a constructor.
    #[inline]
    pub fn construct(&self, cx: &mut Context, arguments: &[Value]) -> Completion<Self> {
        self.construct_with(cx, arguments, self)
    }

    /// `Reflect.construct`.
    pub(crate) fn construct_with(&self, cx: &mut Context, arguments: &[Value], new_target: &Self) -> Completion<Self> {
        if let Some(closure) = self.as_closure().filter(|closure| closure.is_constructor()) {
            return eval::construct_closure(cx, self, closure, arguments, new_target);
        }
        cx.poll()?;
        if let Some(native) = self.as_native().filter(|native| native.is_constructor) {
            let call = Call { this: Value::undefined_ref(), arguments, callee: self, new_target: Some(new_target) };
            let result = native.run(cx, call)?.into_object();
            return result.ok_or_else(|| cx.type_error(format!("Constructor {} did not give an object", native.name)));
        }
        match self.exotic().filter(|exotic| exotic.is_constructor()) {
            Some(exotic) => exotic.construct(cx, self, arguments, new_target),
            None => Err(cx.type_error(format!("{} is not a constructor", self.as_value().describe()))),
        }
    }

    /// <https://tc39.es/ecma262/#sec-getfunctionrealm>
    pub(crate) fn function_realm(&self, cx: &mut Context) -> Completion<Realm> {
        Ok(self.innermost_target(cx, true)?.own_realm().unwrap_or_else(|| cx.realm()))
    }

    /// The realm in which a function was made, which it keeps alive. Bound functions and proxies have none.
    pub fn own_realm(&self) -> Option<Realm> {
        match (self.as_closure(), self.as_native()) {
            (Some(closure), _) => Some(closure.realm()),
            (_, Some(native)) => Some(Realm(native.realm.get())),
            _ => None,
        }
    }

    /// Adds the properties that a function is made without.
    pub(super) fn add_function_properties(&self) {
        let (length, name) = match (self.as_closure(), self.as_native()) {
            (Some(closure), _) => (closure.length(), closure.name()),
            (_, Some(native)) => (native.length, native.name.clone()),
            _ => return,
        };
        self.append(key!("length"), length.into(), Attributes::CONFIGURABLE);
        self.append(key!("name"), name.into(), Attributes::CONFIGURABLE);
        if let Some(prototype) = self.as_closure().and_then(|closure| closure.make_prototype(self)) {
            self.append(key!("prototype"), prototype.into(), Attributes::WRITABLE);
        }
    }
}
