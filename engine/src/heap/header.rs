//! The header that every heap box starts with, and how boxes are allocated.

use std::cell::Cell;
use std::ptr::NonNull;

use super::{budget, collect, trace};

/// The `gc` crate's link to the next box: a wide pointer, or null.
pub(super) type Link = [usize; 2];

/// The end of the `gc` crate's private header, followed by the start of our own data. A box's address is that of this,
/// and its [`Link`] lies just before. `collect::prepare_thread` checks the match.
#[repr(C)]
pub(super) struct Header {
    /// The count of rooted handles. The top bit is the mark, and is set only during a collection.
    pub roots: Cell<usize>,
    pub head: Head,
}

pub(crate) const HEADER_SIZE: usize = std::mem::offset_of!(Header, head);
pub(super) const MARKED: usize = 1 << (usize::BITS - 1);

/// The kind of a box that holds a scope's variables. Kinds below it are classes of objects.
pub(crate) const ENVIRONMENT: u8 = 0xFD;
/// The kind of the box behind a [`Gc`](super::Gc).
pub(crate) const CELL: u8 = 0xFE;
pub(super) const MARKER: u8 = 0xFF;

/// Has survived a collection.
pub(super) const OLD: u8 = 1;
/// Is old, and has not changed since the last collection.
pub(super) const CLEAN: u8 = 2;
/// Is or was a key of a weak table.
pub(super) const WEAK_KEY: u8 = 4;

/// The first field of everything on the heap.
#[repr(C)]
pub(crate) struct Head {
    pub kind: u8,
    pub(super) age: Cell<u8>,
}

impl Head {
    #[inline(always)]
    pub const fn new(kind: u8) -> Self {
        Self { kind, age: Cell::new(0) }
    }
}

/// The address of a live box. It does not keep the box alive: whoever makes one vouches for that while it is used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct BoxRef(NonNull<Header>);

impl BoxRef {
    /// # Safety
    /// `address` must be that of a box which stays alive while the result is used.
    #[inline(always)]
    pub unsafe fn from_address(address: usize) -> Self {
        // SAFETY: a box's address is not null.
        Self(unsafe { NonNull::new_unchecked(std::ptr::with_exposed_provenance_mut(address)) })
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.as_ptr().expose_provenance()
    }

    #[inline(always)]
    pub(super) fn header<'a>(self) -> &'a Header {
        // SAFETY: the box is alive, as its maker vouched.
        unsafe { self.0.as_ref() }
    }

    pub(super) fn next<'a>(self) -> &'a Cell<Link> {
        // SAFETY: the box is alive, as its maker vouched, and starts with its link.
        unsafe { &*std::ptr::with_exposed_provenance(self.address() - size_of::<Link>()) }
    }

    #[inline(always)]
    pub fn kind(self) -> u8 {
        self.header().head.kind
    }

    /// The data in the box, which starts with its [`Head`].
    #[inline(always)]
    pub fn data<T>(self) -> *mut T {
        self.0.as_ptr().cast::<u8>().wrapping_add(HEADER_SIZE).cast()
    }

    #[inline(always)]
    pub fn root(self) {
        let roots = &self.header().roots;
        roots.set(roots.get().wrapping_add(1));
    }

    #[inline(always)]
    pub fn unroot(self) {
        let roots = &self.header().roots;
        roots.set(roots.get().wrapping_sub(1));
    }

    /// The write barrier: says that the box may now point to a young one.
    #[inline(always)]
    pub fn touch(self) {
        if self.header().head.age.get() & CLEAN != 0 {
            collect::remember(self);
        }
    }
}

#[repr(transparent)]
struct Boxed<T>(T);

impl<T> gc::Finalize for Boxed<T> {}

// SAFETY: `trace` marks all that the box refers to. Stored references are never counted, so there is nothing to root.
unsafe impl<T> gc::Trace for Boxed<T> {
    unsafe fn trace(&self) {
        // SAFETY: the crate calls this on the data of a live box.
        trace::from_root(unsafe { BoxRef::from_address(std::ptr::from_ref(self).expose_provenance() - HEADER_SIZE) });
    }
    #[inline(always)]
    unsafe fn root(&self) {}
    #[inline(always)]
    unsafe fn unroot(&self) {}
    fn finalize_glue(&self) {}
}

/// Puts `data` in a new box, which is rooted once.
///
/// # Safety
/// `T` must be `repr(C)`, start with a [`Head`], and have the layout that the head's kind promises.
#[inline(always)]
pub(crate) unsafe fn allocate<T: 'static>(data: T) -> BoxRef {
    const { assert!(align_of::<T>() <= 8) };
    budget::retain(size_of::<Link>() + HEADER_SIZE + size_of::<T>());
    adopt(gc::Gc::new(Boxed(data)))
}

/// As [`allocate`], for data that is too large to pass through the stack.
///
/// # Safety
/// As for [`allocate`].
pub(crate) unsafe fn allocate_boxed<T: 'static>(data: Box<T>) -> BoxRef {
    budget::retain(HEADER_SIZE + size_of::<T>());
    // SAFETY: `Boxed` is a transparent wrapper.
    adopt(gc::Gc::<Boxed<T>>::from(unsafe { Box::from_raw(Box::into_raw(data).cast::<Boxed<T>>()) }))
}

/// Takes over the root count of `handle`.
#[inline(always)]
pub(super) fn adopt<T: gc::Trace>(handle: gc::Gc<T>) -> BoxRef {
    // SAFETY: the data follows the header, and the box stays rooted.
    unsafe { BoxRef::from_address(gc::Gc::into_raw(handle).expose_provenance() - HEADER_SIZE) }
}
