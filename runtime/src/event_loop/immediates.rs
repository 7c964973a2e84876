//! The callbacks that run once in each round of the loop, after finished tasks.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use espalier_engine::{Completion, Context, Object, Value};

use super::invoke_within;

struct Queued {
    immediate: Object,
    callback: Object,
    arguments: Box<[Value]>,
    async_context: Option<Object>,
    keeps_alive: bool,
}

#[derive(Default)]
pub(crate) struct Immediates {
    queue: RefCell<BTreeMap<u64, Queued>>,
    newest: Cell<u64>,
    pub(super) keeping_alive: Cell<usize>,
}

impl Immediates {
    /// Queues a call of `callback` on `immediate`, and gives its number.
    pub fn add(&self, cx: &Context, immediate: Object, callback: Object, arguments: &[Value]) -> u64 {
        self.newest.update(|id| id + 1);
        let async_context = cx.async_context();
        let queued = Queued { immediate, callback, arguments: arguments.into(), async_context, keeps_alive: true };
        self.insert(self.newest.get(), queued);
        self.newest.get()
    }

    pub fn cancel(&self, id: u64) {
        self.remove(id);
    }

    pub fn is_queued(&self, id: u64) -> bool {
        self.queue.borrow().contains_key(&id)
    }

    /// Whether it is still queued, and the program waits for it.
    pub fn has_ref(&self, id: u64) -> bool {
        self.queue.borrow().get(&id).is_some_and(|queued| queued.keeps_alive)
    }

    pub fn set_ref(&self, id: u64, keeps_alive: bool) {
        if let Some(queued) = self.remove(id) {
            self.insert(id, Queued { keeps_alive, ..queued });
        }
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
            invoke_within(cx, queued.async_context, |cx| {
                queued.callback.call(cx, queued.immediate.as_value(), &queued.arguments).map(drop)
            })?;
        }
    }
}
