//! Counts the bytes that scripts hold, and asks for a collection when they have grown enough.

use std::cell::Cell;

use super::stack;

thread_local! {
    /// The bytes that may still be allocated before a collection is due. Negative once it is.
    static LEFT: Cell<isize> = const { Cell::new(0) };
    /// The bytes in use at which `LEFT` is zero.
    static CEILING: Cell<isize> = const { Cell::new(0) };
}

/// Counts memory that has been allocated for a script.
#[inline(always)]
pub(crate) fn retain(bytes: usize) {
    let left = LEFT.get().wrapping_sub(bytes as isize);
    LEFT.set(left);
    if left < 0 {
        stack::request_attention();
    }
}

/// Takes back what [`retain`] counted.
#[inline(always)]
pub(crate) fn release(bytes: usize) {
    LEFT.set(LEFT.get().wrapping_add(bytes as isize));
}

/// The bytes that all contexts of this thread hold, garbage included.
pub(crate) fn bytes_in_use() -> usize {
    (CEILING.get() - LEFT.get()).max(0) as usize
}

pub(super) fn is_spent() -> bool {
    LEFT.get() < 0
}

pub(super) fn allow(bytes: usize) {
    CEILING.set(CEILING.get() - LEFT.get() + bytes as isize);
    LEFT.set(bytes as isize);
}

/// Brings the next collection forward, if more than `bytes` could be allocated before it.
pub(super) fn allow_at_most(bytes: usize) {
    if usize::try_from(LEFT.get()).is_ok_and(|left| left > bytes) {
        allow(bytes);
    }
}

/// Counts the memory of a Rust collection or buffer for as long as its owner lives.
#[derive(Default)]
pub(crate) struct Weight(Cell<usize>);

impl Weight {
    pub fn new(bytes: usize) -> Self {
        retain(bytes);
        Self(Cell::new(bytes))
    }

    pub fn get(&self) -> usize {
        self.0.get()
    }

    #[inline]
    pub fn set(&self, bytes: usize) {
        release(self.0.replace(bytes));
        retain(bytes);
    }
}

impl Drop for Weight {
    fn drop(&mut self) {
        release(self.0.get());
    }
}
