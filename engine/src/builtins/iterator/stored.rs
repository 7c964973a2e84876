//! An iterator with its `next` method, as the heap stores it.

use crate::builtins::prelude::*;

/// Unlike an [`Iter`], it does not remember that it is done: that is up to its holder.
#[derive(Default)]
pub(crate) struct StoredIter {
    iterator: Slot,
    next: Slot,
}
traced!(StoredIter { iterator, next });

impl StoredIter {
    /// `iter` must have a real iterator.
    pub fn new(iter: &Iter) -> Self {
        let stored = Self::default();
        stored.set(iter);
        stored
    }

    pub fn set(&self, iter: &Iter) {
        let (iterator, next) = iter.parts().unzip();
        self.iterator.set(iterator);
        self.next.set(next);
    }

    /// Forgets the iterator. Stepping then finds the end, and closing does nothing.
    pub fn clear(&self) {
        self.set(&Iter::default());
    }

    pub fn is_open(&self) -> bool {
        self.iterator.peek().is_object()
    }

    pub fn iterator(&self) -> Value {
        self.iterator.get()
    }

    #[inline]
    pub fn get(&self) -> Iter {
        self.iterator.object().map(|iterator| Iter::from_parts(iterator, self.next.get())).unwrap_or_default()
    }

    pub fn call_next(&self, cx: &mut Context, arguments: &[Value]) -> Completion<Value> {
        self.next.get().require_function(cx)?.call(cx, &self.iterator(), arguments)
    }

    #[inline]
    pub fn step(&self, cx: &mut Context) -> Completion<Option<Value>> {
        self.get().step(cx)
    }

    pub fn close(&self, cx: &mut Context) -> Completion<()> {
        self.get().close(cx)
    }

    /// Runs `work`, and closes the iterator if that throws.
    #[inline]
    pub fn guard<T>(&self, cx: &mut Context, work: impl FnOnce(&mut Context) -> Completion<T>) -> Completion<T> {
        work(cx).map_err(|thrown| self.get().close_for(cx, thrown))
    }
}
