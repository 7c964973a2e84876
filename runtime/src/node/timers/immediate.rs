//! `setImmediate`, and the `Immediate` objects that it gives.

use std::cell::OnceCell;

use espalier_engine::{Attributes, Call, Completion, Context, Descriptor, Object, PropertyKey, Value, WellKnown, key};

use crate::event_loop::immediates::Immediates;
use crate::host::declare::{Method, class_prototype};
use crate::host::errors::function_argument;

/// The prototype, and the hidden key of an object's place in the queue.
#[derive(Default)]
struct Class(OnceCell<(Object, PropertyKey)>);

const METHODS: &[Method] = &[
    ("ref", 0, |cx, call| Ok(set_ref(cx, call.this(), true))),
    ("unref", 0, |cx, call| Ok(set_ref(cx, call.this(), false))),
    ("hasRef", 0, |cx, call| Ok(id_of(cx, call.this()).is_some_and(|id| cx.state::<Immediates>().has_ref(id)).into())),
];

fn id_of(cx: &mut Context, immediate: &Value) -> Option<u64> {
    immediate.as_object()?.hidden(&cx.state::<Class>().0.get()?.1)?.as_number().map(|id| id as u64)
}

pub(super) fn start(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let callback = function_argument(cx, "callback", call.arg(0))?;
    let class = cx.state::<Class>();
    let (prototype, id_key) = match class.0.get() {
        Some(class) => class,
        None => {
            let prototype = class_prototype(cx, "Immediate", METHODS)?;
            let dispose = cx.function("[Symbol.dispose]", 0, |cx, call| Ok(clear(cx, call.this())));
            prototype.create_property(cx, WellKnown::Dispose.key(), dispose)?;
            let is_destroyed = cx.function("_destroyed", 0, |cx, call| {
                Ok(id_of(cx, call.this()).is_none_or(|id| !cx.state::<Immediates>().is_queued(id)).into())
            });
            let getter = Descriptor::accessor(Some(is_destroyed), None, Attributes::CONFIGURABLE);
            prototype.define(cx, key!("_destroyed"), getter)?;
            class.0.get_or_init(|| (prototype, PropertyKey::new_hidden()))
        }
    };
    let immediate = Object::with_prototype(Some(prototype));
    immediate.create_property(cx, key!("_onImmediate"), &callback)?;
    let id = cx.state::<Immediates>().add(cx, immediate.clone(), callback, call.args_from(1));
    immediate.set_hidden(id_key, id as f64);
    Ok(immediate.into())
}

pub(super) fn clear(cx: &mut Context, immediate: &Value) -> Value {
    if let Some(id) = id_of(cx, immediate) {
        cx.state::<Immediates>().cancel(id);
    }
    Value::UNDEFINED
}

fn set_ref(cx: &mut Context, immediate: &Value, keeps_alive: bool) -> Value {
    if let Some(id) = id_of(cx, immediate) {
        cx.state::<Immediates>().set_ref(id, keeps_alive);
    }
    immediate.clone()
}
