//! Declares built-in objects as tables of their members.

use crate::object::{Native, StepFn};
use crate::{
    Attributes, Call, Completion, Context, Intrinsic, JsString, NativeFn, Object, PropertyKey, Value, WellKnown, key,
};

/// A property of a built-in object. A name such as `[Symbol.iterator]` stands for that symbol.
#[derive(Clone, Copy)]
pub(crate) struct Member {
    name: &'static str,
    kind: Kind,
    attributes: Attributes,
    step: Option<StepFn>,
    intrinsic: Option<Intrinsic>,
}

#[derive(Clone, Copy)]
enum Kind {
    Method(u32, NativeFn),
    Accessor(Option<NativeFn>, Option<NativeFn>),
    Alias(&'static str),
    Number(f64),
    Text(&'static str),
    Object(Intrinsic),
}

const fn member(name: &'static str, kind: Kind, attributes: Attributes) -> Member {
    Member { name, kind, attributes, step: None, intrinsic: None }
}

pub(crate) const fn method(name: &'static str, length: u32, function: NativeFn) -> Member {
    member(name, Kind::Method(length, function), Attributes::METHOD)
}

pub(crate) const fn getter(name: &'static str, get: NativeFn) -> Member {
    member(name, Kind::Accessor(Some(get), None), Attributes::CONFIGURABLE)
}

pub(crate) const fn accessor(name: &'static str, get: NativeFn, set: NativeFn) -> Member {
    member(name, Kind::Accessor(Some(get), Some(set)), Attributes::CONFIGURABLE)
}

/// A second name for the method `original`, which comes earlier in the same object.
pub(crate) const fn alias(name: &'static str, original: &'static str) -> Member {
    member(name, Kind::Alias(original), Attributes::METHOD)
}

pub(crate) const fn constant(name: &'static str, value: f64) -> Member {
    member(name, Kind::Number(value), Attributes::NONE)
}

pub(crate) const fn string(name: &'static str, value: &'static str) -> Member {
    member(name, Kind::Text(value), Attributes::METHOD)
}

/// Another intrinsic, which is made when this object is.
pub(crate) const fn link(name: &'static str, object: Intrinsic) -> Member {
    member(name, Kind::Object(object), Attributes::METHOD)
}

/// `Symbol.toStringTag`.
pub(crate) const fn tag(name: &'static str) -> Member {
    string("[Symbol.toStringTag]", name).attributes(Attributes::CONFIGURABLE)
}

/// The getter of `Symbol.species`.
pub(crate) const SPECIES: Member = getter("[Symbol.species]", return_this);

pub(crate) fn return_this(_cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(call.this().clone())
}

/// <https://tc39.es/ecma262/#sec-SetterThatIgnoresPrototypeProperties>, for the prototype `home` with its name.
pub(super) fn set_on_instance(
    cx: &mut Context,
    call: Call<'_>,
    (home, name): (Intrinsic, &str),
    key: &PropertyKey,
) -> Completion<Value> {
    let Some(object) = call.this().as_object() else {
        return Err(cx.type_error(format!("The setter of {name}'s '{key}' was called on non-object")));
    };
    if *object == cx.intrinsic(home) {
        return Err(cx.type_error(format!("Cannot assign to read only property '{key}' of {name}")));
    } else if object.has_own_property(cx, key)? {
        object.set(cx, key, call.arg(0))?;
    } else {
        object.create_property(cx, key, call.arg(0))?;
    }
    Ok(Value::UNDEFINED)
}

impl Member {
    pub const fn attributes(self, attributes: Attributes) -> Self {
        Self { attributes, ..self }
    }

    /// Gives an iterator's `next` the form that loops call directly.
    pub const fn stepping(self, step: StepFn) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Registers the method or getter as an intrinsic, so that fast paths can recognise it.
    pub const fn known_as(self, intrinsic: Intrinsic) -> Self {
        Self { intrinsic: Some(intrinsic), ..self }
    }

    fn function(&self, cx: &mut Context, name: JsString, length: u32, function: NativeFn) -> Object {
        let mut native = Native::new(cx, name, length, function);
        native.step = self.step;
        let function = native.build(cx);
        if let Some(intrinsic) = self.intrinsic.filter(|&intrinsic| cx.realm.existing(intrinsic).is_none()) {
            cx.register(intrinsic, &function);
        }
        function
    }
}

fn key_for(name: &str) -> PropertyKey {
    let symbol = name.strip_prefix("[Symbol.").and_then(|rest| rest.strip_suffix(']'));
    let symbol = symbol.and_then(|symbol| WellKnown::ALL.iter().find(|known| known.1 == symbol));
    symbol.map_or_else(|| name.into(), |(symbol, _)| symbol.key().clone())
}

/// Adds `members` to `object`.
pub(crate) fn install(cx: &mut Context, object: &Object, members: &[Member]) {
    object.make_dictionary();
    for member in members {
        let key = key_for(member.name);
        let value = match member.kind {
            Kind::Method(length, function) => member.function(cx, key.to_function_name(""), length, function).into(),
            Kind::Accessor(get, set) => {
                let get = get.map(|get| member.function(cx, key.to_function_name("get "), 0, get));
                let set = set.map(|set| member.function(cx, key.to_function_name("set "), 1, set));
                object.insert_accessor(&key, get, set, member.attributes);
                continue;
            }
            Kind::Alias(original) => {
                object.shape().find(&key_for(original)).map(|(at, _)| object.slot(at).get()).into()
            }
            Kind::Number(number) => number.into(),
            Kind::Text(text) => text.into(),
            Kind::Object(intrinsic) => Value::from(cx.intrinsic(intrinsic)),
        };
        object.insert(&key, value, member.attributes);
    }
}

/// Takes `members` off `object` again.
pub(super) fn uninstall(object: &Object, members: &[Member]) {
    for member in members {
        object.ordinary_delete(&key_for(member.name));
    }
}

/// Makes and registers a plain object, such as `Math` or the prototype of a kind of iterator.
pub(crate) fn namespace(cx: &mut Context, which: Intrinsic, prototype: Intrinsic, members: &[Member]) -> Object {
    let object = Object::with_prototype(Some(&cx.intrinsic(prototype)));
    cx.register(which, &object);
    install(cx, &object, members);
    object
}

/// A constructor with its prototype.
pub(crate) struct Constructor {
    pub name: &'static str,
    pub length: u32,
    pub function: NativeFn,
    /// The constructor, and its `prototype`.
    pub intrinsics: (Intrinsic, Intrinsic),
    /// What each of those two inherits from: usually [`BASE`].
    pub parents: (Intrinsic, Intrinsic),
    pub statics: &'static [Member],
    pub members: &'static [Member],
}

/// The parents of a class that extends nothing.
pub(crate) const BASE: (Intrinsic, Intrinsic) = (Intrinsic::FunctionPrototype, Intrinsic::ObjectPrototype);

impl Constructor {
    /// Makes and registers the constructor and its prototype.
    pub fn create(&self, cx: &mut Context) -> (Object, Object) {
        let prototype = Object::with_prototype(Some(&cx.intrinsic(self.parents.1)));
        (self.create_around(cx, &prototype), prototype)
    }

    /// The same, for a prototype that is not a plain object. It gives the constructor.
    pub fn create_around(&self, cx: &mut Context, prototype: &Object) -> Object {
        let mut native = Native::new(cx, JsString::intern(self.name), self.length, self.function);
        native.is_constructor = true;
        let constructor = native.build_with_prototype(&cx.intrinsic(self.parents.0));
        cx.register(self.intrinsics.0, &constructor);
        cx.register(self.intrinsics.1, prototype);
        constructor.insert(key!("prototype"), prototype, Attributes::NONE);
        prototype.make_dictionary();
        prototype.insert(key!("constructor"), &constructor, Attributes::METHOD);
        install(cx, &constructor, self.statics);
        install(cx, prototype, self.members);
        constructor
    }
}
