//! The header that every heap box starts with, and how boxes are allocated.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::{budget, collect, list, trace};

/// The `gc` crate's link to the next box: a wide pointer, or null.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Link {
    address: usize,
    vtable: MaybeUninit<usize>,
}

impl Link {
    pub const NONE: Self = Self { address: 0, vtable: MaybeUninit::uninit() };

    /// Where the next box starts, or zero.
    #[inline(always)]
    pub fn address(self) -> usize {
        self.address
    }
}

/// The `gc` crate's private header is a count and a [`Link`], in an order that the compiler chooses. `build.rs` finds
/// it, and `list.rs` checks it again on each thread.
const COUNT_IS_FIRST: bool = cfg!(gc_count_is_first);
pub(super) const CRATE_HEADER_SIZE: usize = size_of::<usize>() + size_of::<Link>();
const COUNT_OFFSET: usize = if COUNT_IS_FIRST { 0 } else { size_of::<Link>() };
const LINK_OFFSET: usize = if COUNT_IS_FIRST { size_of::<usize>() } else { 0 };

/// The crate's header from its count on, followed by the start of our own data. A box's address is that of this.
#[repr(C)]
pub(super) struct Header {
    /// The count of rooted handles. The top bit is the mark, and is set only during a collection.
    pub roots: Cell<usize>,
    _link: [Cell<Link>; COUNT_IS_FIRST as usize],
    pub head: Head,
}

const HEADER_SIZE: usize = std::mem::offset_of!(Header, head);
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

    /// # Safety
    /// `address` must come from a [`Link`] to a box which stays alive while the result is used. If that box is the
    /// host's, only [`next`](Self::next) may be asked of it.
    pub(super) unsafe fn from_link_address(address: usize) -> Self {
        // SAFETY: as the caller promised.
        unsafe { Self::from_address(address + COUNT_OFFSET) }
    }

    /// The address in a [`Link`] to this box.
    #[inline(always)]
    pub(super) fn link_address(self) -> usize {
        self.address() - COUNT_OFFSET
    }

    #[inline(always)]
    pub(super) fn next<'a>(self) -> &'a Cell<Link> {
        // SAFETY: the box is alive, as its maker vouched, and has its link there.
        unsafe { &*std::ptr::with_exposed_provenance(self.link_address() + LINK_OFFSET) }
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
    budget::retain(CRATE_HEADER_SIZE + size_of::<T>());
    list::enlist(adopt(gc::Gc::new(Boxed(data))))
}

/// As [`allocate`], for data that is too large to pass through the stack.
///
/// # Safety
/// As for [`allocate`].
pub(crate) unsafe fn allocate_boxed<T: 'static>(data: Box<T>) -> BoxRef {
    budget::retain(CRATE_HEADER_SIZE + size_of::<T>());
    // SAFETY: `Boxed` is a transparent wrapper.
    let data = unsafe { Box::from_raw(Box::into_raw(data).cast::<Boxed<T>>()) };
    list::enlist(adopt(gc::Gc::<Boxed<T>>::from(data)))
}

/// Takes over the root count of `handle`.
#[inline(always)]
pub(super) fn adopt<T: gc::Trace>(handle: gc::Gc<T>) -> BoxRef {
    // SAFETY: the data follows the header, and the box stays rooted.
    unsafe { BoxRef::from_address(gc::Gc::into_raw(handle).expose_provenance() - HEADER_SIZE) }
}
