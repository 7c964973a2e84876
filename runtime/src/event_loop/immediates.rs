//! `setImmediate`, and the `Immediate` objects that it gives.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;

use espalier_engine::{Call, Completion, Context, Object, PropertyKey, Value, WellKnown, key};

use super::invoke;
use crate::declare::{Method, class_prototype};
use crate::errors::function_argument;

struct Queued {
    immediate: Object,
    callback: Object,
    arguments: Box<[Value]>,
    keeps_alive: bool,
}

#[derive(Default)]
pub(super) struct Immediates {
    queue: RefCell<BTreeMap<u64, Queued>>,
    newest: Cell<u64>,
    keeping_alive: Cell<usize>,
    /// The prototype, and the hidden key of an object's place in the queue.
    class: OnceCell<(Object, PropertyKey)>,
}

impl Immediates {
    fn id_of(&self, immediate: &Value) -> Option<u64> {
        immediate.as_object()?.hidden(&self.class.get()?.1)?.as_number().map(|id| id as u64)
    }

    fn insert(&self, id: u64, queued: Queued) {
        self.keeping_alive.update(|count| count + usize::from(queued.keeps_alive));
        self.queue.borrow_mut().insert(id, queued);
    }

    fn remove(&self, id: u64) -> Option<Queued> {
        let queued = self.queue.borrow_mut().remove(&id)?;
        self.keeping_alive.update(|count| count - usize::from(queued.keeps_alive));
        Some(queued)
    }

    pub fn keep_alive(&self) -> bool {
        self.keeping_alive.get() > 0
    }

    /// Runs those that are queued, but none that their callbacks queue.
    pub fn run_queued(&self, cx: &mut Context) -> Completion<()> {
        let newest = self.newest.get();
        loop {
            let first = self.queue.borrow().keys().next().copied().filter(|&id| id <= newest);
            let Some(queued) = first.and_then(|id| self.remove(id)) else { return Ok(()) };
            invoke(cx, |cx| queued.callback.call(cx, queued.immediate.as_value(), &queued.arguments).map(drop))?;
        }
    }
}

const METHODS: &[Method] = &[
    ("ref", 0, |cx, call| set_ref(cx, call, true)),
    ("unref", 0, |cx, call| set_ref(cx, call, false)),
    ("hasRef", 0, has_ref),
];

pub(super) fn start(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let callback = function_argument(cx, "callback", call.arg(0))?;
    let immediates = cx.state::<Immediates>();
    let (prototype, id_key) = match immediates.class.get() {
        Some(class) => class,
        None => {
            let prototype = class_prototype(cx, "Immediate", METHODS)?;
            let dispose = cx.function("[Symbol.dispose]", 0, |cx, call| Ok(clear(cx, call.this())));
            prototype.create_property(cx, WellKnown::Dispose.key(), dispose)?;
            immediates.class.get_or_init(|| (prototype, PropertyKey::new_hidden()))
        }
    };
    let immediate = Object::with_prototype(Some(prototype));
    immediate.create_property(cx, key!("_onImmediate"), &callback)?;
    immediates.newest.update(|id| id + 1);
    immediate.set_hidden(id_key, immediates.newest.get() as f64);
    let queued =
        Queued { immediate: immediate.clone(), callback, arguments: call.args_from(1).into(), keeps_alive: true };
    immediates.insert(immediates.newest.get(), queued);
    Ok(immediate.into())
}

pub(super) fn clear(cx: &mut Context, immediate: &Value) -> Value {
    let immediates = cx.state::<Immediates>();
    immediates.id_of(immediate).and_then(|id| immediates.remove(id));
    Value::UNDEFINED
}

fn set_ref(cx: &mut Context, call: Call<'_>, keeps_alive: bool) -> Completion<Value> {
    let immediates = cx.state::<Immediates>();
    if let Some(id) = immediates.id_of(call.this())
        && let Some(queued) = immediates.remove(id)
    {
        immediates.insert(id, Queued { keeps_alive, ..queued });
    }
    Ok(call.this().clone())
}

fn has_ref(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let immediates = cx.state::<Immediates>();
    let queue = immediates.queue.borrow();
    Ok(immediates.id_of(call.this()).and_then(|id| queue.get(&id)).is_some_and(|queued| queued.keeps_alive).into())
}
