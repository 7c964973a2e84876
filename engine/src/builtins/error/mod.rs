//! `Error` and the kinds of error that inherit from it.

mod call_site;
mod stack;

use std::cell::{Cell, OnceCell, RefCell};

pub(super) use call_site::create_call_site_prototype;

use super::declare::string;
use super::prelude::*;

/// What makes an object an error.
pub(crate) struct ErrorData {
    sites: RefCell<Vec<CallSite>>,
    help: RefCell<Option<String>>,
    /// What follows the name in the heading of `stack`.
    code: OnceCell<JsString>,
    /// How often the making of the `stack` text has begun. Scripts that run meanwhile may ask for it again.
    attempts: Cell<u32>,
    /// What the getter of `Error.prototype.stack` gives, once it has been asked.
    text: Slot,
    weight: Weight,
}
traced!(ErrorData { text });

impl ObjectData for ErrorData {}

impl ErrorData {
    fn new(sites: Vec<CallSite>) -> Self {
        let weight = Weight::new(sites.capacity() * size_of::<CallSite>());
        Self {
            sites: RefCell::new(sites),
            help: RefCell::default(),
            code: OnceCell::new(),
            attempts: Cell::new(0),
            text: Slot::hole(),
            weight,
        }
    }

    fn replace_sites(&self, sites: Vec<CallSite>) {
        self.weight.set(sites.capacity() * size_of::<CallSite>());
        self.attempts.set(0);
        self.sites.replace(sites);
    }
}

const ERROR: Constructor = Constructor {
    name: "Error",
    length: 1,
    function: |cx, call| construct(cx, call, Intrinsic::ErrorPrototype),
    intrinsics: (Intrinsic::Error, Intrinsic::ErrorPrototype),
    parents: BASE,
    statics: &[
        method("captureStackTrace", 2, stack::capture_stack_trace),
        method("isError", 1, is_error),
        constant("stackTraceLimit", 10.0).attributes(Attributes::ALL),
    ],
    members: &[string("name", "Error"), string("message", ""), method("toString", 0, to_string)],
};

pub(super) const PROPOSED: &[Member] = &[accessor("stack", stack::get_stack, stack::set_stack)];

macro_rules! subclass {
    ($name:literal, $constructor:ident, $prototype:ident) => {
        subclass!($name, $constructor, $prototype, 1, |cx, call| construct(cx, call, Intrinsic::$prototype))
    };
    ($name:literal, $constructor:ident, $prototype:ident, $length:literal, $function:expr) => {
        Constructor {
            name: $name,
            length: $length,
            function: $function,
            intrinsics: (Intrinsic::$constructor, Intrinsic::$prototype),
            parents: ERROR.intrinsics,
            statics: &[],
            members: &[string("name", $name), string("message", "")],
        }
    };
}

const SUBCLASSES: &[Constructor] = &[
    subclass!("EvalError", EvalError, EvalErrorPrototype),
    subclass!("RangeError", RangeError, RangeErrorPrototype),
    subclass!("ReferenceError", ReferenceError, ReferenceErrorPrototype),
    subclass!("SyntaxError", SyntaxError, SyntaxErrorPrototype),
    subclass!("TypeError", TypeError, TypeErrorPrototype),
    subclass!("URIError", UriError, UriErrorPrototype),
    subclass!("AggregateError", AggregateError, AggregateErrorPrototype, 2, construct_aggregate),
    subclass!("SuppressedError", SuppressedError, SuppressedErrorPrototype, 3, construct_suppressed),
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    let make_stack = Native::new(cx, JsString::empty(), 0, stack::make_text).build(cx);
    cx.register(Intrinsic::MakeErrorStack, &make_stack);
    let (_, prototype) = ERROR.create(cx);
    super::proposed::complete(cx, &prototype, PROPOSED);
    for subclass in SUBCLASSES {
        subclass.create(cx);
    }
}

fn prototype_of(kind: ErrorKind) -> Intrinsic {
    match kind {
        ErrorKind::Error => Intrinsic::ErrorPrototype,
        ErrorKind::Eval => Intrinsic::EvalErrorPrototype,
        ErrorKind::Range => Intrinsic::RangeErrorPrototype,
        ErrorKind::Reference => Intrinsic::ReferenceErrorPrototype,
        ErrorKind::Syntax => Intrinsic::SyntaxErrorPrototype,
        ErrorKind::Type => Intrinsic::TypeErrorPrototype,
        ErrorKind::Uri => Intrinsic::UriErrorPrototype,
    }
}

/// This is not a safe point, so it works when the stack has run out.
fn allocate(cx: &mut Context, prototype: &Object, sites: Vec<CallSite>, message: Option<JsString>) -> Object {
    let error = Object::with_data(Some(prototype), ErrorData::new(sites));
    if !cx.has_proposals() {
        let make = cx.intrinsic(Intrinsic::MakeErrorStack);
        error.append(key!("stack"), make.into(), Attributes::METHOD | Attributes::LAZY);
    }
    if let Some(message) = message {
        error.append(key!("message"), message.into(), Attributes::METHOD);
    }
    error
}

/// As [`create`], for any class of error.
pub(super) fn create_of(cx: &mut Context, prototype: Intrinsic, message: JsString) -> Object {
    let (prototype, sites) = (cx.intrinsic(prototype), stack::capture(cx, None));
    allocate(cx, &prototype, sites, Some(message))
}

/// A new error of the current realm, with the present stack.
pub(crate) fn create(cx: &mut Context, kind: ErrorKind, message: JsString) -> Object {
    create_of(cx, prototype_of(kind), message)
}

/// A new error whose stack starts at `site`, as that of a syntax error does.
pub(crate) fn create_at(cx: &mut Context, kind: ErrorKind, message: JsString, site: CallSite) -> Object {
    let (prototype, mut sites) = (cx.intrinsic(prototype_of(kind)), stack::capture(cx, None));
    sites.insert(0, site);
    allocate(cx, &prototype, sites, Some(message))
}

/// The SuppressedError for `error`, which was thrown while `suppressed` was on its way.
pub(crate) fn create_suppressed(cx: &mut Context, error: Value, suppressed: Value) -> Object {
    let both = create_of(cx, Intrinsic::SuppressedErrorPrototype, text!("An error was suppressed during disposal"));
    both.append(key!("error"), error, Attributes::METHOD);
    both.append(key!("suppressed"), suppressed, Attributes::METHOD);
    both
}

/// What the constructors have in common. They also work without `new`.
fn instantiate(cx: &mut Context, call: Call<'_>, default: Intrinsic, at: usize) -> Completion<Object> {
    let subclass = call.new_target().filter(|&target| target != call.callee);
    let prototype = match subclass {
        Some(subclass) => subclass.prototype_for_instances(cx, default)?,
        None => cx.intrinsic(default),
    };
    let message = call.arg(at);
    let message = if message.is_undefined() { None } else { Some(message.to_string(cx)?) };
    let mut sites = stack::capture(cx, subclass);
    if sites.is_empty() && subclass.is_some() {
        sites = stack::capture(cx, None);
    }
    Ok(allocate(cx, &prototype, sites, message))
}

/// <https://tc39.es/ecma262/#sec-installerrorcause>
fn install_cause(cx: &mut Context, error: &Object, options: &Value) -> Completion<()> {
    if let Some(options) = options.as_object()
        && options.has_property(cx, key!("cause"))?
    {
        error.append(key!("cause"), options.get(cx, key!("cause"))?, Attributes::METHOD);
    }
    Ok(())
}

/// <https://tc39.es/ecma262/#sec-error-message>
pub(super) fn construct(cx: &mut Context, call: Call<'_>, default: Intrinsic) -> Completion<Value> {
    let error = instantiate(cx, call, default, 0)?;
    install_cause(cx, &error, call.arg(1))?;
    Ok(error.into())
}

/// <https://tc39.es/ecma262/#sec-aggregate-error>
fn construct_aggregate(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let error = instantiate(cx, call, Intrinsic::AggregateErrorPrototype, 1)?;
    install_cause(cx, &error, call.arg(2))?;
    let errors = call.arg(0).iterate(cx)?;
    error.append(key!("errors"), Object::new_array(cx, errors).into(), Attributes::METHOD);
    Ok(error.into())
}

/// <https://tc39.es/ecma262/#sec-suppressederror>
fn construct_suppressed(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let error = instantiate(cx, call, Intrinsic::SuppressedErrorPrototype, 2)?;
    error.append(key!("error"), call.arg(0).clone(), Attributes::METHOD);
    error.append(key!("suppressed"), call.arg(1).clone(), Attributes::METHOD);
    Ok(error.into())
}

/// <https://tc39.es/ecma262/#sec-error.iserror>
fn is_error(_cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(call.arg(0).as_object().is_some_and(Object::is_error).into())
}

/// <https://tc39.es/ecma262/#sec-error.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(error) = call.this().as_object() else {
        return Err(cx.incompatible_receiver("Error.prototype.toString", call.this()));
    };
    Ok(headline(cx, error, None)?.into())
}

/// The name, the code in brackets, and the message.
fn headline(cx: &mut Context, error: &Object, code: Option<&JsString>) -> Completion<JsString> {
    let mut part = |key, default| {
        let value = error.get(cx, key)?;
        if value.is_undefined() { Ok(default) } else { value.to_string(cx) }
    };
    let mut name = part(key!("name"), text!("Error"))?;
    let message = part(key!("message"), JsString::empty())?;
    if let Some(code) = code {
        name = name.concat(cx, format!(" [{code}]").into())?;
    }
    if name.is_empty() || message.is_empty() {
        return Ok(if name.is_empty() { message } else { name });
    }
    name.concat(cx, text!(": "))?.concat(cx, message)
}

impl Context {
    /// A new error, with the present stack. It is not thrown.
    pub fn new_error(&mut self, kind: ErrorKind, message: &str) -> Object {
        create(self, kind, message.into())
    }

    /// As [`new_error`](Self::new_error), with a stack that starts at `site`, such as the place of an import.
    pub fn new_error_at(&mut self, kind: ErrorKind, message: &str, site: CallSite) -> Object {
        create_at(self, kind, message.into(), site)
    }
}

impl Object {
    /// `Error.isError`.
    pub fn is_error(&self) -> bool {
        self.is::<ErrorData>()
    }

    /// Where an error was made, innermost call first, whatever has become of its `stack`. Other objects have no sites.
    pub fn error_sites(&self) -> Vec<CallSite> {
        self.data::<ErrorData>().map(|data| data.sites.borrow().clone()).unwrap_or_default()
    }

    /// The engine's advice on how to avoid an error that it threw, if it has any.
    pub fn error_help(&self) -> Option<String> {
        self.data::<ErrorData>()?.help.borrow().clone()
    }

    /// Makes the `stack` of an error, unless that has been read, start as in `TypeError [CODE]: message`. Only the first
    /// code counts. It does nothing to an object that is not an error.
    pub fn set_error_code(&self, code: impl Into<JsString>) {
        if let Some(data) = self.data::<ErrorData>() {
            data.code.get_or_init(|| code.into());
        }
    }

    /// Sets what [`error_help`](Self::error_help) gives. It does nothing to an object that is not an error.
    pub fn set_error_help(&self, help: impl Into<String>) {
        if let Some(data) = self.data::<ErrorData>() {
            data.help.replace(Some(help.into()));
        }
    }
}
