//! The bytes behind an `ArrayBuffer` or a `SharedArrayBuffer`, and the part of them that a view sees.

use std::alloc::{Layout, alloc_zeroed};
use std::cell::{Cell, RefCell};
use std::ops::Range;

use super::SharedMemory;
use super::bytes::Bytes;
use crate::builtins::prelude::*;

/// The data of both kinds of buffer. Numbers are stored little-endian on every platform.
///
/// Callers check positions against [`len`](Self::len) after the last thing that could run a script.
#[derive(Default)]
pub(crate) struct Buffer {
    /// How many of `bytes` may be used without borrowing them: all, or none while a host has them.
    open_length: Cell<usize>,
    /// Empty if the buffer is shared.
    bytes: RefCell<Bytes>,
    /// The `WebAssembly.Memory` whose bytes these are, or `undefined`. It is never changed.
    owner: Slot,
    pub shared: Option<SharedMemory>,
    /// `None` if the length is fixed.
    pub max_length: Option<usize>,
    is_detached: Cell<bool>,
    /// Whoever writes must ask first: the methods here do not.
    pub is_immutable: bool,
    weight: Weight,
}
traced!(Buffer { owner });
impl ObjectData for Buffer {}

thread_local! {
    /// How many buffers that have an owner are [lent](Buffer::lend).
    static FOREIGN_LOANS: Cell<usize> = const { Cell::new(0) };
}

/// Counts among `FOREIGN_LOANS` while it lives.
struct ForeignLoan;

impl ForeignLoan {
    fn new() -> Self {
        FOREIGN_LOANS.set(FOREIGN_LOANS.get() + 1);
        Self
    }
}

impl Drop for ForeignLoan {
    fn drop(&mut self) {
        FOREIGN_LOANS.set(FOREIGN_LOANS.get() - 1);
    }
}

/// Zeros, whose pages the system provides only when they are used.
fn try_zeroed(length: usize) -> Option<Vec<u8>> {
    if length == 0 {
        return Some(Vec::new());
    }
    let layout = Layout::array::<u8>(length).ok()?;
    // SAFETY: the layout is not empty.
    let start = unsafe { alloc_zeroed(layout) };
    // SAFETY: these are `length` initialised bytes from the global allocator, with the layout that a `Vec` gives them.
    (!start.is_null()).then(|| unsafe { Vec::from_raw_parts(start, length, length) })
}

#[cold]
pub(super) fn allocation_failed(cx: &mut Context) -> Thrown {
    cx.range_error("Array buffer allocation failed")
}

/// Refuses a size that no buffer can have.
pub(super) fn check_size(cx: &mut Context, length: u64) -> Completion<usize> {
    usize::try_from(length).ok().filter(|&length| cx.could_allocate(length)).ok_or_else(|| allocation_failed(cx))
}

/// <https://tc39.es/ecma262/#sec-createbytedatablock>
pub(crate) fn zeroed(cx: &mut Context, length: u64) -> Completion<Vec<u8>> {
    let length = check_size(cx, length)?;
    cx.reserve(length)?;
    try_zeroed(length).ok_or_else(|| allocation_failed(cx))
}

impl Buffer {
    pub fn new(bytes: Vec<u8>, max_length: Option<usize>) -> Self {
        let (open_length, weight) = (Cell::new(bytes.len()), Weight::new(bytes.len()));
        Self { open_length, bytes: RefCell::new(bytes.into()), max_length, weight, ..Self::default() }
    }

    pub fn immutable(bytes: Vec<u8>) -> Self {
        Self { is_immutable: true, ..Self::new(bytes, None) }
    }

    pub fn sharing(memory: SharedMemory) -> Self {
        let (max_length, weight) = (memory.max_length(), Weight::new(memory.len()));
        Self { shared: Some(memory), max_length, weight, ..Self::default() }
    }

    /// The object whose memory it shows. Only that may detach or resize it.
    pub fn owner(&self) -> Option<Object> {
        self.owner.object()
    }

    #[inline]
    pub fn len(&self) -> usize {
        match (self.open_length.get(), &self.shared) {
            (_, Some(memory)) => memory.len(),
            (0, None) => self.bytes.borrow().len(),
            (length, None) => length,
        }
    }

    #[inline]
    pub fn is_detached(&self) -> bool {
        self.is_detached.get()
    }

    pub fn has_same_bytes(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.shared.is_some() && self.shared == other.shared
    }

    /// The address of the first byte, if there are `length` that nobody else is using. It is good until the buffer is
    /// used in another way.
    #[inline(always)]
    pub fn open(&self, length: usize) -> Option<*mut u8> {
        // SAFETY: only `lend` lets foreign code run while the bytes are borrowed, and it sets `open_length` to zero.
        (length.max(1) <= self.open_length.get()).then(|| unsafe { (*self.bytes.as_ptr()).start() })
    }

    /// Runs a host's `work`, during which every access goes through the `RefCell`.
    pub(super) fn lend<T>(&self, work: impl FnOnce() -> T) -> T {
        let _loan = self.owner().map(|_| ForeignLoan::new());
        let length = self.open_length.replace(0);
        let result = work();
        self.open_length.set(length);
        result
    }

    /// Shows `read` some bytes. Shared ones are copied for it.
    #[inline]
    pub fn read<T>(&self, range: Range<usize>, read: impl FnOnce(&[u8]) -> T) -> T {
        match &self.shared {
            Some(memory) => read(&memory.copy(range)),
            None => read(&self.bytes.borrow()[range]),
        }
    }

    /// Lets `change` work on some bytes. Shared ones are copied for it, and those that it changed are written back.
    #[inline]
    pub fn modify<T>(&self, range: Range<usize>, change: impl FnOnce(&mut [u8]) -> T) -> T {
        match &self.shared {
            Some(memory) => memory.modify(range, change),
            None => change(&mut self.bytes.borrow_mut()[range]),
        }
    }

    /// Copies bytes to `start`, as if all were read before any is written.
    pub fn copy_from(&self, start: usize, source: &Self, range: Range<usize>) {
        match &self.shared {
            Some(memory) => source.read(range, |bytes| memory.write(start, bytes)),
            None if std::ptr::eq(self, source) => self.bytes.borrow_mut().copy_within(range, start),
            None => source.read(range, |bytes| self.bytes.borrow_mut()[start..][..bytes.len()].copy_from_slice(bytes)),
        }
    }

    /// The number in the `size` bytes at `start`.
    #[inline]
    pub fn load(&self, start: usize, size: usize) -> u64 {
        match &self.shared {
            Some(memory) => memory.load(start, size),
            None => bits_of(&self.bytes.borrow()[start..start + size]),
        }
    }

    #[inline]
    pub fn store(&self, start: usize, size: usize, bits: u64) {
        match &self.shared {
            Some(memory) => memory.write(start, &bits.to_le_bytes()[..size]),
            None => put_bits(&mut self.bytes.borrow_mut()[start..start + size], bits),
        }
    }

    /// <https://tc39.es/ecma262/#sec-detacharraybuffer>, for a buffer that is not shared.
    pub fn detach(&self) -> Vec<u8> {
        let bytes = self.bytes.borrow_mut().take();
        self.is_detached.set(true);
        self.open_length.set(0);
        self.weight.set(0);
        bytes
    }

    /// Sets the length of a buffer that owns its bytes. New bytes are zero.
    pub(super) fn resize(&self, cx: &mut Context, length: u64) -> Completion<()> {
        let (old, length) = (self.len(), check_size(cx, length)?);
        if length / 2 > old {
            let mut larger = zeroed(cx, length as u64)?;
            self.read(0..old, |bytes| larger[..old].copy_from_slice(bytes));
            self.bytes.replace(larger.into());
        } else {
            cx.reserve(length.saturating_sub(old))?;
            let mut bytes = self.bytes.borrow_mut().take();
            if bytes.try_reserve(length.saturating_sub(old)).is_err() {
                self.bytes.replace(bytes.into());
                return Err(allocation_failed(cx));
            }
            bytes.resize(length, 0);
            if bytes.capacity() / 4 > length {
                bytes.shrink_to_fit();
            }
            self.bytes.replace(bytes.into());
        }
        self.open_length.set(length);
        self.weight.set(length);
        Ok(())
    }

    /// Counts the bytes that shared memory has grown by.
    pub(super) fn weigh(&self) {
        self.weight.set(self.len());
    }
}

#[cfg(feature = "webassembly")]
impl Buffer {
    /// An empty buffer that keeps `owner` alive, and is to [show](Self::show) its memory.
    pub fn owned_by(owner: &Object, max_length: Option<usize>) -> Self {
        Self { owner: Slot::new(owner), max_length, ..Self::default() }
    }

    /// Makes a buffer that has an owner show these bytes.
    ///
    /// # Safety
    /// They must last as long as the owner, or until this or [`detach`](Self::detach) is called, with no use of the buffer
    /// in between. Nothing else may use them while [`any_foreign_is_lent`](Self::any_foreign_is_lent).
    pub unsafe fn show(&self, start: *mut u8, length: usize) {
        // SAFETY: as the caller promised. The engine's own borrows of the bytes run no other code.
        self.bytes.replace(unsafe { Bytes::foreign(start, length) });
        self.open_length.set(length);
    }

    /// Whether a host holds a reference to the bytes of some buffer that has an owner.
    #[inline]
    pub fn any_foreign_is_lent() -> bool {
        FOREIGN_LOANS.get() != 0
    }
}

/// The number in one, two, four or eight bytes.
#[inline(always)]
pub(crate) fn bits_of(bytes: &[u8]) -> u64 {
    match *bytes {
        [a] => a.into(),
        [a, b] => u16::from_le_bytes([a, b]).into(),
        [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
        _ => bytes.try_into().map_or(0, u64::from_le_bytes),
    }
}

/// Fills one, two, four or eight bytes with the low end of `bits`.
#[inline(always)]
pub(crate) fn put_bits(bytes: &mut [u8], bits: u64) {
    let all = bits.to_le_bytes();
    match bytes.len() {
        1 => bytes.copy_from_slice(&all[..1]),
        2 => bytes.copy_from_slice(&all[..2]),
        4 => bytes.copy_from_slice(&all[..4]),
        _ => bytes.copy_from_slice(&all),
    }
}

/// The part of a buffer that a typed array or a `DataView` sees.
pub(crate) struct Window {
    object: Slot,
    pub offset: usize,
    /// In bytes. `None` if it reaches to wherever the buffer ends.
    pub length: Option<usize>,
}
traced!(Window { object });

impl Window {
    /// `buffer` must carry a [`Buffer`].
    pub fn new(buffer: &Object, offset: usize, length: Option<usize>) -> Self {
        assert!(buffer.is::<Buffer>());
        Self { object: Slot::new(buffer), offset, length }
    }

    #[inline(always)]
    pub fn object(&self) -> &Object {
        // SAFETY: `new` stored an object, and nothing replaces it.
        unsafe { self.object.peek().as_object().unwrap_unchecked() }
    }

    #[inline(always)]
    pub fn buffer(&self) -> &Buffer {
        // SAFETY: `new` checked the type, and no value is ever stored in a `Buffer` that exists.
        unsafe { self.object().data_unchecked() }
    }

    /// `None` if the buffer is detached, or has shrunk from under the window.
    #[inline]
    pub fn byte_length(&self) -> Option<usize> {
        let buffer = self.buffer();
        let room = buffer.len().checked_sub(self.offset).filter(|_| !buffer.is_detached())?;
        Some(self.length.unwrap_or(room)).filter(|&length| length <= room)
    }

    /// The TypeError for a method that found no [`byte_length`](Self::byte_length).
    #[cold]
    pub fn out_of_bounds(&self, cx: &mut Context, method: &str) -> Thrown {
        let problem = if self.buffer().is_detached() {
            "a detached ArrayBuffer"
        } else {
            "a view that is outside its ArrayBuffer"
        };
        cx.type_error(format!("Cannot perform {method} on {problem}"))
    }
}
