//! A run of bytes that a buffer either owns or only shows. Reading one costs the same in both cases.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

/// The parts of a `Vec`, or someone else's memory.
pub(super) struct Bytes {
    start: *mut u8,
    length: usize,
    /// Zero if there is nothing to free.
    capacity: usize,
}

impl Bytes {
    /// # Safety
    /// Whenever the result is read or written, `start` must lead to `length` bytes that nothing else is using.
    #[cfg(feature = "webassembly")]
    pub unsafe fn foreign(start: *mut u8, length: usize) -> Self {
        Self { start, length, capacity: 0 }
    }

    #[inline(always)]
    pub fn start(&self) -> *mut u8 {
        self.start
    }

    /// Takes the bytes that it owns, and leaves it empty.
    pub fn take(&mut self) -> Vec<u8> {
        let taken = ManuallyDrop::new(std::mem::take(self));
        if taken.capacity == 0 {
            return Vec::new();
        }
        // SAFETY: these are the parts of a `Vec`, which `taken` will not free.
        unsafe { Vec::from_raw_parts(taken.start, taken.length, taken.capacity) }
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        let mut bytes = ManuallyDrop::new(bytes);
        Self { start: bytes.as_mut_ptr(), length: bytes.len(), capacity: bytes.capacity() }
    }
}

impl Default for Bytes {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl Drop for Bytes {
    fn drop(&mut self) {
        drop(self.take());
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        // SAFETY: they are those of a `Vec`, or as the caller of `foreign` promised.
        unsafe { std::slice::from_raw_parts(self.start, self.length) }
    }
}

impl DerefMut for Bytes {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as above.
        unsafe { std::slice::from_raw_parts_mut(self.start, self.length) }
    }
}
