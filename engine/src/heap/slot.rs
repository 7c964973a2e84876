//! A value as the heap stores it.

use std::cell::UnsafeCell;
use std::mem::ManuallyDrop;

use super::{Trace, Tracer};
use crate::{Object, Value};

/// A stored value. It owns a string, a symbol or a BigInt, but does not root an object: its holder must trace it.
#[repr(transparent)]
pub(crate) struct Slot(UnsafeCell<ManuallyDrop<Value>>);

impl Slot {
    #[inline(always)]
    pub fn new(value: impl Into<Value>) -> Self {
        let value = ManuallyDrop::new(value.into());
        if let Some(target) = value.as_box() {
            target.unroot();
        }
        Self(UnsafeCell::new(value))
    }

    #[inline(always)]
    pub const fn undefined() -> Self {
        Self(UnsafeCell::new(ManuallyDrop::new(Value::UNDEFINED)))
    }

    #[inline(always)]
    pub const fn hole() -> Self {
        Self(UnsafeCell::new(ManuallyDrop::new(Value::HOLE)))
    }

    /// Stores a copy of `value`, without counting an object up and down again.
    #[inline(always)]
    pub fn copy_of(value: &Value) -> Self {
        Self(UnsafeCell::new(value.clone_unrooted()))
    }

    #[inline(always)]
    pub fn get(&self) -> Value {
        self.peek().clone()
    }

    /// The object that is stored here, if it is one.
    #[inline]
    pub fn object(&self) -> Option<Object> {
        self.peek().as_object().cloned()
    }

    /// Looks at the value without rooting it. The reference must not be kept across a safe point or a write.
    #[inline(always)]
    pub fn peek(&self) -> &Value {
        // SAFETY: the slot is used by one thread, and callers let go before it is written.
        unsafe { &*self.0.get() }
    }

    #[inline(always)]
    pub fn set(&self, value: impl Into<Value>) {
        self.put(Self::new(value));
    }

    #[inline(always)]
    pub fn put(&self, slot: Self) {
        // SAFETY: no reference from `peek` is alive; the old contents move into a slot of their own, which drops them.
        drop(unsafe { std::ptr::replace(self.0.get().cast::<Self>(), slot) });
    }

    #[inline]
    pub fn replace(&self, value: impl Into<Value>) -> Value {
        let old = self.get();
        self.set(value);
        old
    }

    /// Takes the value, and leaves `undefined`.
    #[inline]
    pub fn take(&self) -> Value {
        self.replace(Value::UNDEFINED)
    }

    #[inline(always)]
    pub fn is_hole(&self) -> bool {
        self.peek().is_hole()
    }
}

impl Default for Slot {
    fn default() -> Self {
        Self::undefined()
    }
}

impl Clone for Slot {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self::copy_of(self.peek())
    }
}

impl Drop for Slot {
    #[inline(always)]
    fn drop(&mut self) {
        let value = self.0.get_mut();
        // An object here may already have been swept, and must not be looked at.
        if value.is_counted_primitive() {
            // SAFETY: the slot owns this count, and is not used again.
            unsafe { ManuallyDrop::drop(value) };
        }
    }
}

impl Trace for Slot {
    #[inline(always)]
    fn trace(&self, tracer: &mut Tracer) {
        if let Some(target) = self.peek().as_box() {
            tracer.visit(target);
        }
    }
}
