//! Makes `process` and its streams event emitters, without loading `node:events` before a script asks for a method.

use std::cell::{Cell, RefCell};

use espalier_engine::{Attributes, Completion, Context, Descriptor, Object, PropertyKind, Value, key};

use crate::host::modules;

#[rustfmt::skip]
const METHODS: &[&str] = &[
    "on", "once", "off", "emit", "addListener", "removeListener", "removeAllListeners", "prependListener",
    "prependOnceListener", "listeners", "rawListeners", "listenerCount", "eventNames", "setMaxListeners",
    "getMaxListeners",
];

#[derive(Default)]
struct Emitters {
    /// Each object with its prototype.
    waiting: RefCell<Vec<(Object, Object)>>,
    are_real: Cell<bool>,
}

/// A new object that inherits from `prototype`, and through that in time from `EventEmitter.prototype`.
pub(super) fn new_emitter(cx: &mut Context, prototype: &Object) -> Completion<Object> {
    let object = Object::with_prototype(Some(prototype));
    let emitters = cx.state::<Emitters>();
    emitters.waiting.borrow_mut().push((object.clone(), prototype.clone()));
    if emitters.are_real.get() {
        make_real(cx)?;
        return Ok(object);
    }
    for &name in METHODS {
        prototype.define_lazy(cx, &name.into(), Attributes::METHOD, move |cx| make_real(cx)?.get(cx, &name.into()))?;
    }
    Ok(object)
}

/// Turns the waiting objects into emitters, and gives `EventEmitter.prototype`.
fn make_real(cx: &mut Context) -> Completion<Object> {
    let class = modules::load(cx, "events")?.to_object(cx)?;
    let parent = class.get(cx, key!("prototype"))?.to_object(cx)?;
    let emitters = cx.state::<Emitters>();
    emitters.are_real.set(true);
    for (object, prototype) in emitters.waiting.take() {
        prototype.set_prototype(cx, Some(&parent))?;
        let fresh = class.construct(cx, &[])?;
        for key in fresh.own_keys(cx)? {
            if let Some(PropertyKind::Data(value)) = fresh.own_property(cx, &key)?.map(|property| property.kind) {
                object.define(cx, &key, Descriptor::data(value, Attributes::METHOD))?;
            }
        }
    }
    Ok(parent)
}

/// Emits an event on `process`, and tells whether anything listened.
pub(crate) fn emit(cx: &mut Context, event: &str, arguments: &[Value]) -> Completion<bool> {
    if !cx.state::<Emitters>().are_real.get() {
        return Ok(false);
    }
    let arguments: Vec<_> = std::iter::once(event.into()).chain(arguments.iter().cloned()).collect();
    Ok(modules::load(cx, "process")?.invoke(cx, key!("emit"), &arguments)?.to_boolean())
}
