//! Makes `process` an event emitter, without loading `node:events` before a script needs that.

use std::cell::{Cell, OnceCell, RefCell};

use espalier_engine::{Attributes, Call, Completion, Context, Descriptor, Object, PropertyKind, Value, key};

use crate::host::declare::object_with;
use crate::host::errors::{invalid_argument, throw_coded};
use crate::host::modules;

#[rustfmt::skip]
const METHODS: &[&str] = &[
    "on", "once", "off", "emit", "addListener", "removeListener", "removeAllListeners", "prependListener",
    "prependOnceListener", "listeners", "rawListeners", "listenerCount", "eventNames", "setMaxListeners",
    "getMaxListeners",
];

#[derive(Default)]
struct Emitter {
    /// `process` and its prototype.
    objects: OnceCell<(Object, Object)>,
    is_real: Cell<bool>,
    /// What takes uncaught exceptions in place of the listeners.
    capture: RefCell<Option<Object>>,
}

/// A new object that inherits from `prototype`, and through that in time from `EventEmitter.prototype`.
pub(super) fn new_emitter(cx: &mut Context, prototype: &Object) -> Completion<Object> {
    let object = Object::with_prototype(Some(prototype));
    cx.state::<Emitter>().objects.get_or_init(|| (object.clone(), prototype.clone()));
    for &name in METHODS {
        prototype.define_lazy(cx, &name.into(), Attributes::METHOD, move |cx| make_real(cx)?.get(cx, &name.into()))?;
    }
    // Until then this stands in the chain, to notice an `instanceof`.
    let handler = object_with(cx, &[("getPrototypeOf", 1, |cx, _| Ok(make_real(cx)?.into()))])?;
    handler.set_prototype(cx, None)?;
    let target = Object::new(cx);
    let sentinel = modules::original(cx, "Proxy")?.construct(cx, &[target.into(), handler.into()])?;
    prototype.set_prototype(cx, Some(&sentinel))?;
    Ok(object)
}

/// `process`, if it has been made.
pub(super) fn existing_process(cx: &mut Context) -> Option<Object> {
    cx.state::<Emitter>().objects.get().map(|(process, _)| process.clone())
}

/// Turns `process` into an emitter, and gives `EventEmitter.prototype`.
fn make_real(cx: &mut Context) -> Completion<Object> {
    let class = modules::load(cx, "events")?.to_object(cx)?;
    let parent = class.get(cx, key!("prototype"))?.to_object(cx)?;
    let emitter = cx.state::<Emitter>();
    let Some((process, prototype)) = emitter.objects.get().filter(|_| !emitter.is_real.get()) else {
        return Ok(parent);
    };
    prototype.set_prototype(cx, Some(&parent))?;
    let fresh = class.construct(cx, &[])?;
    let own_listeners = [
        ("warning", cx.function("onWarning", 1, print_warning)),
        ("removeListener", cx.function("stopListeningIfSignal", 1, |cx, call| tell_signals(cx, "stopListening", call))),
        ("newListener", cx.function("startListeningIfSignal", 1, |cx, call| tell_signals(cx, "startListening", call))),
    ];
    for (event, listener) in own_listeners {
        fresh.as_value().invoke(cx, key!("on"), &[event.into(), listener.into()])?;
    }
    for key in fresh.own_keys(cx)? {
        if let Some(PropertyKind::Data(value)) = fresh.own_property(cx, &key)?.map(|property| property.kind) {
            process.define(cx, &key, Descriptor::data(value, Attributes::METHOD))?;
        }
    }
    emitter.is_real.set(true);
    Ok(parent)
}

fn print_warning(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    modules::load(cx, "node/process/warning")?.invoke(cx, key!("print"), call.args())
}

/// `call` is that of a listener for `newListener` or `removeListener`.
fn tell_signals(cx: &mut Context, function: &str, call: Call<'_>) -> Completion<Value> {
    if cfg!(unix) && call.arg(0).as_string().is_some_and(|name| name.to_string().starts_with("SIG")) {
        modules::load(cx, "node/process/signals")?.invoke(cx, &function.into(), call.args())?;
    }
    Ok(Value::UNDEFINED)
}

/// Emits an event on `process`, and tells whether anything listened.
pub(crate) fn emit(cx: &mut Context, event: &str, arguments: &[Value]) -> Completion<bool> {
    let result = notify(cx, event, arguments);
    if result.is_err() && event.starts_with("uncaughtException") {
        super::exit::note_listener_failure(cx);
    }
    result
}

fn notify(cx: &mut Context, event: &str, arguments: &[Value]) -> Completion<bool> {
    let emitter = cx.state::<Emitter>();
    let capture = emitter.capture.borrow().clone();
    if let Some(capture) = capture.filter(|_| event == "uncaughtException") {
        return capture.call(cx, &Value::UNDEFINED, &arguments[..1]).map(|_| true);
    }
    let Some((process, _)) = emitter.objects.get().filter(|_| emitter.is_real.get()) else { return Ok(false) };
    let arguments: Vec<_> = std::iter::once(event.into()).chain(arguments.iter().cloned()).collect();
    Ok(process.as_value().invoke(cx, key!("emit"), &arguments)?.to_boolean())
}

pub(super) fn has_capture_callback(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    Ok(cx.state::<Emitter>().capture.borrow().is_some().into())
}

pub(super) fn set_capture_callback(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let emitter = cx.state::<Emitter>();
    let callback = call.arg(0).as_function();
    if callback.is_none() && !call.arg(0).strictly_equals(&Value::NULL) {
        return Err(invalid_argument(cx, "fn", "of type function or null", call.arg(0)));
    }
    if callback.is_some() && emitter.capture.borrow().is_some() {
        let message =
            "`process.setupUncaughtExceptionCapture()` was called while a capture callback was already active";
        let kind = espalier_engine::ErrorKind::Error;
        return Err(throw_coded(cx, kind, "ERR_UNCAUGHT_EXCEPTION_CAPTURE_ALREADY_SET", message));
    }
    emitter.capture.replace(callback.cloned());
    Ok(Value::UNDEFINED)
}
