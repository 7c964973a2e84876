//! How a string is laid out, allocated and freed.
//!
//! | form | `start` | `link` |
//! | --- | --- | --- |
//! | flat | the units, which follow the header | the equal interned string, once known |
//! | slice | the units, inside another string | that string |
//! | rope | the left string | the right string |
//! | buffer | the units, which follow the header | the capacity; the length is what is used so far |
//!
//! A buffer is never a value. It holds the units of flattened ropes, and the last of those can grow into its spare room.

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::cell::Cell;
use std::ptr;

use super::units::for_each_run;
use super::{JsString, Units, intern};
use crate::heap;
use crate::value::{STRING, Value};

pub(super) const WIDE: u32 = 1;
pub(super) const ROPE: u32 = 2;
pub(super) const SLICE: u32 = 4;
pub(super) const BUFFER: u32 = 8;
pub(super) const ATOM: u32 = 16;
/// An atom that is not an array index.
pub(super) const KEY: u32 = 32;
/// The bits above the flags hold the hash, or zero before it is known.
pub(super) const HASH_SHIFT: u32 = 6;

#[repr(C)]
pub(in crate::value) struct StringData {
    pub(super) count: Cell<usize>,
    pub(super) length: Cell<u32>,
    pub(super) flags: Cell<u32>,
    pub(super) start: Cell<*mut u8>,
    pub(super) link: Cell<*mut StringData>,
}

fn layout(flags: u32, units: usize) -> Layout {
    // SAFETY: the alignment is a power of two, and a length fits in 32 bits.
    unsafe { Layout::from_size_align_unchecked(size_of::<StringData>() + (units << (flags & WIDE)), 8) }
}

/// A header with one count, followed by room for `capacity` units.
#[inline]
pub(super) fn allocate(flags: u32, length: usize, capacity: usize) -> *mut StringData {
    let length = u32::try_from(length).expect("a string's length fits in 32 bits");
    let layout = layout(flags, capacity);
    heap::retain(layout.size());
    // SAFETY: the layout is not empty, and the header is written before anything reads it.
    unsafe {
        let data = alloc(layout).cast::<StringData>();
        if data.is_null() {
            handle_alloc_error(layout);
        }
        data.write(StringData {
            count: Cell::new(1),
            length: Cell::new(length),
            flags: Cell::new(flags),
            start: Cell::new(data.add(1).cast()),
            link: Cell::new(ptr::null_mut()),
        });
        data
    }
}

impl StringData {
    #[inline(always)]
    pub(super) fn has(&self, flags: u32) -> bool {
        self.flags.get() & flags != 0
    }

    #[inline(always)]
    pub(super) fn is_rope(&self) -> bool {
        self.has(ROPE)
    }

    /// The units of anything but a rope.
    #[inline(always)]
    pub(super) fn units(&self) -> Units<'_> {
        debug_assert!(!self.is_rope());
        let (start, length) = (self.start.get(), self.length.get() as usize);
        // SAFETY: `start` has that many units of the flagged width, which never change and live as long as `self`.
        unsafe {
            if self.has(WIDE) {
                Units::Utf16(std::slice::from_raw_parts(start.cast(), length))
            } else {
                Units::Latin1(std::slice::from_raw_parts(start, length))
            }
        }
    }

    /// Writes `units` at `offset`.
    ///
    /// # Safety
    /// There must be room that nothing reads yet, and the units must fit this string's width.
    #[inline]
    pub(super) unsafe fn write(&self, offset: usize, units: Units<'_>) {
        let start = self.start.get();
        // SAFETY: as the caller promised.
        unsafe {
            match (units, self.has(WIDE)) {
                (Units::Latin1(from), false) => ptr::copy_nonoverlapping(from.as_ptr(), start.add(offset), from.len()),
                (Units::Utf16(from), true) => {
                    ptr::copy_nonoverlapping(from.as_ptr(), start.cast::<u16>().add(offset), from.len());
                }
                (Units::Latin1(from), true) => {
                    let to = start.cast::<u16>().add(offset);
                    from.iter().enumerate().for_each(|(index, &byte)| to.add(index).write(byte.into()));
                }
                (Units::Utf16(from), false) => {
                    from.iter().enumerate().for_each(|(index, &unit)| start.add(offset + index).write(unit as u8));
                }
            }
        }
    }
}

impl JsString {
    /// # Safety
    /// `data` must be a whole string, and the caller gives up one count.
    #[inline(always)]
    pub(super) unsafe fn from_data(data: *mut StringData) -> Self {
        // SAFETY: as the caller promised.
        Self(unsafe { Value::from_bits(data.expose_provenance() as u64 | STRING) })
    }

    /// # Safety
    /// `data` must be a live string.
    #[inline(always)]
    pub(super) unsafe fn retain(data: *mut StringData) -> Self {
        // SAFETY: the count that the handle takes is added here.
        unsafe {
            (*data).count.set((*data).count.get() + 1);
            Self::from_data(data)
        }
    }

    /// Gives up the handle without giving back its count.
    #[inline(always)]
    pub(super) fn into_data(self) -> *mut StringData {
        std::mem::ManuallyDrop::new(self).0.pointer()
    }

    /// A new flat string, as narrow as `units` allow.
    #[inline]
    pub(super) fn copy(units: Units<'_>) -> Self {
        let data = allocate(u32::from(units.needs_wide()), units.len(), units.len());
        // SAFETY: the string was made for exactly these units.
        unsafe {
            (*data).write(0, units);
            Self::from_data(data)
        }
    }

    /// A new flat string, as narrow as `text` allows. It is quick for a text that is mostly ASCII, as source is.
    pub(super) fn decode(text: &str) -> Self {
        let mut length = 0;
        let mut is_wide = false;
        for_each_run(text, |run| {
            length += run.len();
            is_wide = is_wide || run.needs_wide();
        });
        let data = allocate(u32::from(is_wide), length, length);
        let mut written = 0;
        // SAFETY: the string was made for exactly these runs, which come the same way both times.
        unsafe {
            for_each_run(text, |run| {
                (*data).write(written, run);
                written += run.len();
            });
            Self::from_data(data)
        }
    }

    /// A slice for `part`, which must lie in this string's units.
    pub(super) fn share(&self, part: Units<'_>) -> Self {
        let source = self.data();
        let start = match part {
            Units::Latin1(bytes) => bytes.as_ptr(),
            Units::Utf16(units) => units.as_ptr().cast(),
        };
        let owner = if source.has(SLICE) { source.link.get() } else { self.0.pointer() };
        let data = allocate(source.flags.get() & WIDE | SLICE, part.len(), 0);
        // SAFETY: the slice holds a count of the string that owns its units.
        unsafe {
            (*owner).count.set((*owner).count.get() + 1);
            (*data).start.set(start.cast_mut());
            (*data).link.set(owner);
            Self::from_data(data)
        }
    }
}

/// Gives back one count.
///
/// # Safety
/// The caller must own that count.
pub(super) unsafe fn release(data: *mut StringData) {
    // SAFETY: as the caller promised.
    unsafe {
        if is_last(data) {
            free(data);
        }
    }
}

/// # Safety
/// `data` must be null, or the caller must own one of its counts, which this gives back.
#[inline(always)]
unsafe fn is_last(data: *mut StringData) -> bool {
    // SAFETY: as the caller promised.
    unsafe { data.as_ref() }.is_some_and(|data| {
        data.count.set(data.count.get() - 1);
        data.count.get() == 0
    })
}

/// Frees a string, and without recursion all that only it held.
///
/// # Safety
/// Nothing may refer to `data` any more.
pub(in crate::value) unsafe fn free(mut data: *mut StringData) {
    // Dead ropes whose right side is still to be released, chained through `start`.
    let mut pending: *mut StringData = ptr::null_mut();
    // SAFETY: each string is reached through the count that its dead holder owned, and is freed once.
    unsafe {
        loop {
            let (flags, link) = ((*data).flags.get(), (*data).link.get());
            let mut next = if flags & ROPE != 0 {
                let left = (*data).start.replace(pending.cast()).cast();
                pending = data;
                left
            } else {
                if flags & ATOM != 0 {
                    intern::forget(data);
                }
                let (capacity, next) = match flags & (SLICE | BUFFER) {
                    SLICE => (0, link),
                    BUFFER => (link.addr(), ptr::null_mut()),
                    _ => ((*data).length.get() as usize, link),
                };
                discard(data, layout(flags, capacity));
                next
            };
            while !is_last(next) {
                if pending.is_null() {
                    return;
                }
                let rope = pending;
                (pending, next) = ((*rope).start.get().cast(), (*rope).link.get());
                discard(rope, layout(0, 0));
            }
            data = next;
        }
    }
}

/// # Safety
/// `data` must have been allocated with `layout`, and is not used again.
#[inline(always)]
unsafe fn discard(data: *mut StringData, layout: Layout) {
    heap::release(layout.size());
    // SAFETY: as the caller promised.
    unsafe { dealloc(data.cast(), layout) };
}
