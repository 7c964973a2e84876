//! Memory that several threads use at once.
//!
//! Rust forbids racing accesses of different sizes even between atomics, so every access here is to a whole aligned
//! word, and a narrower store is a compare-and-swap.

use std::alloc::{Layout, alloc_zeroed};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use crate::builtins::atomics::WaitLists;

/// The memory of a `SharedArrayBuffer`, which can be sent to another thread and
/// [wrapped](crate::Object::new_shared_array_buffer) there. Two handles are equal if they are to the same memory.
#[derive(Clone)]
pub struct SharedMemory(Arc<Block>);

struct Block {
    /// Enough for the greatest length, so that growing moves nothing.
    words: Vec<AtomicU64>,
    length: AtomicUsize,
    max_length: Option<usize>,
    wait_lists: WaitLists,
}

fn try_zeroed(count: usize) -> Option<Vec<AtomicU64>> {
    let layout = Layout::array::<AtomicU64>(count.max(1)).ok()?;
    // SAFETY: the layout is not empty.
    let start = unsafe { alloc_zeroed(layout) };
    // SAFETY: zeros are valid words, and they come from the global allocator with the layout that a `Vec` gives them.
    (!start.is_null()).then(|| unsafe { Vec::from_raw_parts(start.cast(), count, count.max(1)) })
}

/// The low `size` bytes of a word.
fn mask(size: usize) -> u64 {
    u64::MAX >> (64 - size * 8)
}

/// Cuts a range where words end.
fn pieces(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let words = if range.is_empty() { 0..0 } else { range.start / 8..range.end.div_ceil(8) };
    words.map(move |word| (word * 8).max(range.start)..(word * 8 + 8).min(range.end))
}

impl SharedMemory {
    pub(super) fn try_new(length: usize, max_length: Option<usize>) -> Option<Self> {
        let words = try_zeroed(max_length.unwrap_or(length).div_ceil(8))?;
        Some(Self(Arc::new(Block { words, length: length.into(), max_length, wait_lists: WaitLists::default() })))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.length.load(SeqCst)
    }

    pub(super) fn max_length(&self) -> Option<usize> {
        self.0.max_length
    }

    pub(crate) fn wait_lists(&self) -> &WaitLists {
        &self.0.wait_lists
    }

    /// Sets the length, unless that is less than it is or more than it may be.
    pub(super) fn grow(&self, length: usize) -> bool {
        self.0.max_length.is_some_and(|most| length <= most) && self.0.length.fetch_max(length, SeqCst) <= length
    }

    /// Reads bytes that lie in one word.
    pub(crate) fn load_part(&self, start: usize, size: usize, order: Ordering) -> u64 {
        self.0.words[start / 8].load(order) >> (start % 8 * 8) & mask(size)
    }

    /// Changes bytes that lie in one word, in one step, and gives what they were.
    pub(crate) fn update_part(&self, start: usize, size: usize, order: Ordering, change: impl Fn(u64) -> u64) -> u64 {
        let (shift, mask) = (start % 8 * 8, mask(size));
        let change = |word: u64| Some(word & !(mask << shift) | (change(word >> shift & mask) & mask) << shift);
        let (Ok(word) | Err(word)) = self.0.words[start / 8].fetch_update(order, order, change);
        word >> shift & mask
    }

    pub(super) fn load(&self, start: usize, size: usize) -> u64 {
        pieces(start..start + size).fold(0, |bits, piece| {
            bits | self.load_part(piece.start, piece.len(), Relaxed) << ((piece.start - start) * 8)
        })
    }

    pub(super) fn copy(&self, range: Range<usize>) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(range.len());
        for piece in pieces(range) {
            bytes.extend_from_slice(&self.load_part(piece.start, piece.len(), Relaxed).to_le_bytes()[..piece.len()]);
        }
        bytes
    }

    pub(super) fn write(&self, start: usize, bytes: &[u8]) {
        for piece in pieces(start..start + bytes.len()) {
            let bits = word_of(&bytes[piece.start - start..piece.end - start]);
            if piece.len() == 8 {
                self.0.words[piece.start / 8].store(bits, Relaxed);
            } else {
                self.update_part(piece.start, piece.len(), Relaxed, |_| bits);
            }
        }
    }

    /// Lets `change` work on a copy. Words that it leaves alone keep what other threads wrote meanwhile.
    pub(super) fn modify<T>(&self, range: Range<usize>, change: impl FnOnce(&mut [u8]) -> T) -> T {
        let before = self.copy(range.clone());
        let mut after = before.clone();
        let result = change(&mut after);
        for piece in pieces(range.clone()) {
            let part = piece.start - range.start..piece.end - range.start;
            if before[part.clone()] != after[part.clone()] {
                self.write(piece.start, &after[part]);
            }
        }
        result
    }
}

fn word_of(bytes: &[u8]) -> u64 {
    let mut word = [0; 8];
    word[..bytes.len()].copy_from_slice(bytes);
    u64::from_le_bytes(word)
}

impl PartialEq for SharedMemory {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for SharedMemory {}

impl std::fmt::Debug for SharedMemory {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("SharedMemory").field("byte_length", &self.len()).finish()
    }
}
