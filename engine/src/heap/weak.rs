//! References that do not keep their target alive.
//!
//! A symbol is counted, not traced. It is dead here when the weak holder has its last count.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::header::WEAK_KEY;
use super::{Slot, Trace, Tracer, Weight};
use crate::Value;

fn is_dead(target: &Slot, tracer: &Tracer) -> bool {
    match target.peek().as_box() {
        Some(target) => !tracer.is_alive(target),
        None => target.peek().as_symbol().is_some_and(crate::Symbol::is_unshared),
    }
}

/// Holds an object or a symbol until nothing else does.
#[derive(Default)]
pub(crate) struct WeakSlot(Slot);

impl WeakSlot {
    pub fn new(target: &Value) -> Self {
        Self(Slot::copy_of(target))
    }

    pub fn get(&self) -> Option<Value> {
        Some(self.0.get()).filter(|target| !target.is_undefined())
    }

    pub(super) fn forget_dead(&self, tracer: &Tracer) {
        if is_dead(&self.0, tracer) {
            self.0.set(Value::UNDEFINED);
        }
    }
}

impl Trace for WeakSlot {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.weak_slots.push(self);
    }
}

/// A table from objects and symbols to values, each of which lives as long as both its key and the table.
#[derive(Default)]
pub(crate) struct WeakTable {
    entries: RefCell<FxHashMap<u64, (Slot, Slot)>>,
    weight: Weight,
}

impl WeakTable {
    pub fn get(&self, key: &Value) -> Option<Value> {
        self.entries.borrow().get(&key.bits()).map(|(_, value)| value.get())
    }

    pub fn insert(&self, key: &Value, value: Value) {
        if let Some(key) = key.as_box() {
            let age = &key.header().head.age;
            age.set(age.get() | WEAK_KEY);
        }
        let mut entries = self.entries.borrow_mut();
        entries.insert(key.bits(), (Slot::copy_of(key), Slot::new(value)));
        self.weight.set(entries.capacity() * 28);
    }

    pub fn remove(&self, key: &Value) -> bool {
        self.entries.borrow_mut().remove(&key.bits()).is_some()
    }

    pub(super) fn forget_dead(&self, tracer: &Tracer) {
        let mut entries = self.entries.borrow_mut();
        entries.retain(|_, (key, _)| !is_dead(key, tracer));
        if entries.capacity() > 64 + entries.len() * 4 {
            let room = entries.len() * 2;
            entries.shrink_to(room);
            self.weight.set(entries.capacity() * 28);
        }
    }
}

impl Trace for WeakTable {
    fn trace(&self, tracer: &mut Tracer) {
        let entries = self.entries.borrow();
        tracer.tables.push(self);
        tracer.count(entries.len() * 4);
        for (key, value) in entries.values() {
            let Some(value) = value.peek().as_box() else { continue };
            match key.peek().as_box() {
                Some(key) if !tracer.is_alive(key) => tracer.waiting.entry(key).or_default().push(value),
                _ => tracer.visit(value),
            }
        }
    }
}
