//! How an object lies in its heap box, and how it is allocated, traced and dropped.
//!
//! A [`RawObject`] is followed by a few slots or elements, or by the data of its class. Slots and elements that
//! outgrow that room move to a block of their own, which has a [`BlockHead`] just before its first slot.

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error, realloc};
use std::cell::{Cell, UnsafeCell};
use std::mem::MaybeUninit;
use std::ptr;

use super::elements::Sparse;
use super::{Family, Object, Shape};
use crate::heap::{self, BoxRef, Head, Slot, Trace, Tracer};
use crate::{Context, Intrinsic, Value};

/// What follows the common part of an object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub(crate) enum Class {
    Ordinary,
    Array,
    /// An arguments object with no mapped parameter.
    Arguments,
    Closure,
    Native,
    /// [`ObjectData`](super::ObjectData) that can be called.
    CallableData,
    Data,
    /// `ObjectData` that the evaluator knows to be a typed array.
    TypedArray,
}

pub(super) const NOT_EXTENSIBLE: u8 = 1;
pub(super) const PROTOTYPE: u8 = 2;
/// No dense element is configurable.
pub(super) const SEALED: u8 = 4;
/// No dense element is writable.
pub(super) const FROZEN: u8 = 8;
pub(super) const SPARSE: u8 = 16;
pub(super) const FIXED_LENGTH: u8 = 32;
pub(super) const EMULATES_UNDEFINED: u8 = 64;
pub(super) const EXOTIC: u8 = 128;

#[repr(C)]
pub(super) struct RawObject {
    head: Head,
    pub flags: Cell<u8>,
    /// How many slots may be filled with no further check: at most the capacity, and zero if not extensible.
    pub room: Cell<u8>,
    pub dense_length: Cell<u32>,
    pub shape: UnsafeCell<Shape>,
    pub slots: Cell<*mut Slot>,
    /// Null, the dense elements, or with `SPARSE` a `Box<Sparse>`.
    pub elements: Cell<*mut Slot>,
}

#[repr(C)]
pub(super) struct WithTail<T> {
    pub object: RawObject,
    pub tail: T,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct BlockHead {
    pub capacity: u32,
    /// The unused slots before this head, which `shift` leaves; or `INLINE`.
    pub skipped: u32,
}

/// The block lies in its object's box.
pub(super) const INLINE: u32 = u32::MAX;

fn block_layout(head: BlockHead) -> Layout {
    // SAFETY: the alignment is a power of two, and the size is far below the limit.
    unsafe { Layout::from_size_align_unchecked((head.capacity as usize + head.skipped as usize + 1) * 8, 8) }
}

#[inline(always)]
pub(super) fn block_head(first: *mut Slot) -> *mut BlockHead {
    first.cast::<BlockHead>().wrapping_sub(1)
}

/// A block with room for `capacity` slots, and `skipped` more before them.
#[inline]
pub(super) fn allocate_block(capacity: u32, skipped: u32) -> *mut Slot {
    let head = BlockHead { capacity, skipped };
    let layout = block_layout(head);
    heap::retain(layout.size());
    // SAFETY: the layout is not empty, and has room for the head at this place.
    unsafe {
        let start = alloc(layout).cast::<BlockHead>();
        if start.is_null() {
            handle_alloc_error(layout);
        }
        start.add(skipped as usize).write(head);
        start.add(skipped as usize + 1).cast()
    }
}

/// Moves the `used` slots of a block to one of another capacity.
///
/// # Safety
/// `first` must be null or a block, which is not used again; `used` must fit both.
pub(super) unsafe fn resize_block(first: *mut Slot, used: usize, capacity: u32) -> *mut Slot {
    // SAFETY: as the caller promised.
    unsafe {
        if !first.is_null() && (*block_head(first)).skipped == 0 && used > 256 {
            let head = BlockHead { capacity, skipped: 0 };
            let (old, new) = (block_layout(*block_head(first)), block_layout(head));
            heap::release(old.size());
            heap::retain(new.size());
            let start = realloc(block_head(first).cast(), old, new.size()).cast::<BlockHead>();
            if start.is_null() {
                handle_alloc_error(new);
            }
            start.write(head);
            return start.add(1).cast();
        }
        let block = allocate_block(capacity, 0);
        if !first.is_null() {
            ptr::copy_nonoverlapping(first, block, used);
            free_block(first);
        }
        block
    }
}

/// # Safety
/// `first` must be a block whose slots have been dropped or moved, and is not used again.
#[inline]
pub(super) unsafe fn free_block(first: *mut Slot) {
    // SAFETY: as the caller promised.
    unsafe {
        let head = *block_head(first);
        if head.skipped != INLINE {
            heap::release(block_layout(head).size());
            dealloc(block_head(first).sub(head.skipped as usize).cast(), block_layout(head));
        }
    }
}

impl RawObject {
    #[inline(always)]
    pub fn new(class: Class, shape: Shape) -> Self {
        Self {
            head: Head::new(class as u8),
            flags: Cell::new(0),
            room: Cell::new(0),
            dense_length: Cell::new(0),
            shape: UnsafeCell::new(shape),
            slots: Cell::new(ptr::null_mut()),
            elements: Cell::new(ptr::null_mut()),
        }
    }

    #[inline(always)]
    pub fn has(&self, flags: u8) -> bool {
        self.flags.get() & flags != 0
    }

    #[inline(always)]
    pub fn raise(&self, flags: u8) {
        self.flags.set(self.flags.get() | flags);
    }

    #[inline(always)]
    fn tail(&self) -> *mut Slot {
        ptr::with_exposed_provenance_mut(ptr::from_ref(self).addr() + size_of::<Self>())
    }

    #[inline(always)]
    pub fn has_slot_block(&self) -> bool {
        !self.slots.get().is_null() && self.slots.get() != self.tail()
    }

    #[inline(always)]
    fn shape(&self) -> &Shape {
        // SAFETY: callers let go before the shape is replaced.
        unsafe { &*self.shape.get() }
    }

    #[inline(always)]
    fn slots(&self) -> *mut [Slot] {
        slice(self.slots.get(), self.shape().len())
    }

    #[inline(always)]
    pub fn dense(&self) -> *mut [Slot] {
        slice(self.elements.get(), self.dense_length.get() as usize)
    }
}

#[inline(always)]
fn slice(first: *mut Slot, length: usize) -> *mut [Slot] {
    ptr::slice_from_raw_parts_mut(if length == 0 { ptr::dangling_mut() } else { first }, length)
}

impl Drop for RawObject {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the shape and the length say how many slots are filled, and this object owns its blocks.
        unsafe {
            ptr::drop_in_place(self.slots());
            if self.has_slot_block() {
                free_block(self.slots.get());
            }
            let elements = self.elements.get();
            if self.has(SPARSE) {
                drop(Box::from_raw(elements.cast::<Sparse>()));
            } else if !elements.is_null() {
                ptr::drop_in_place(self.dense());
                free_block(elements);
            }
        }
    }
}

/// Traces an object, and tells whether it has data that is written to without a barrier.
#[inline]
pub(crate) fn trace_object(target: BoxRef, tracer: &mut Tracer) -> bool {
    // SAFETY: the box is an object's, and the handle is not dropped, so it needs no count.
    let object = &*std::mem::ManuallyDrop::new(unsafe { Object::from_box(target) });
    let raw = object.raw();
    if let Some(prototype) = raw.shape().prototype() {
        tracer.visit(prototype);
    }
    // SAFETY: these slots are filled.
    unsafe { &*raw.slots() }.trace(tracer);
    match object.sparse() {
        Some(sparse) => sparse.trace(tracer),
        None => object.dense().trace(tracer),
    }
    if object.class() <= Class::Arguments {
        return false;
    } else if let Some(closure) = object.as_closure() {
        closure.trace(tracer);
        return false;
    } else if let Some(native) = object.as_native() {
        native.trace(tracer);
    } else {
        object.trace_data(tracer);
    }
    true
}

impl Object {
    /// # Safety
    /// `target` must be an object's box, and the caller gives up one root.
    #[inline(always)]
    pub(crate) unsafe fn from_box(target: BoxRef) -> Self {
        // SAFETY: an object's encoding is its address.
        Self(unsafe { Value::from_bits(target.address() as u64) })
    }

    /// # Safety
    /// `tail` must be what `class` promises.
    #[inline(always)]
    pub(super) unsafe fn allocate<T: 'static>(class: Class, shape: Shape, tail: T) -> Self {
        // SAFETY: a `WithTail` starts with the head of an object.
        unsafe { Self::from_box(heap::allocate(WithTail { object: RawObject::new(class, shape), tail })) }
    }

    /// An object whose tail is at least `words` uninitialised words, and their number.
    #[inline(always)]
    fn allocate_words(class: Class, shape: Shape, words: usize) -> (Self, u8) {
        #[inline(always)]
        fn sized<const WORDS: usize>(class: Class, shape: Shape) -> (Object, u8) {
            // SAFETY: the classes with no data use their tail for slots or elements.
            (unsafe { Object::allocate(class, shape, MaybeUninit::<[usize; WORDS]>::uninit()) }, WORDS as u8)
        }
        debug_assert!(class <= Class::Arguments);
        match words {
            0..=1 => sized::<1>(class, shape),
            2..=3 => sized::<3>(class, shape),
            4..=5 => sized::<5>(class, shape),
            6..=7 => sized::<7>(class, shape),
            8..=9 => sized::<9>(class, shape),
            10..=13 => sized::<13>(class, shape),
            14..=17 => sized::<17>(class, shape),
            _ => sized::<25>(class, shape),
        }
    }

    /// An ordinary object of the empty shape `root`, with room for about `expected` properties.
    #[inline]
    pub(crate) fn with_room(root: Shape, expected: usize) -> Self {
        debug_assert!(root.len() == 0);
        Self::with_unfilled_slots(root, expected)
    }

    #[inline]
    fn with_unfilled_slots(shape: Shape, count: usize) -> Self {
        let (object, room) = Self::allocate_words(Class::Ordinary, shape, count);
        object.raw().slots.set(object.raw().tail());
        object.raw().room.set(room);
        object
    }

    /// An ordinary object of a shared shape, whose properties get what `value` gives. That must not reach a safe point.
    #[inline]
    pub(crate) fn from_shape(shape: &Shape, mut value: impl FnMut(usize) -> Slot) -> Self {
        let count = shape.len();
        let object = Self::with_unfilled_slots(shape.clone(), if count > 25 { 0 } else { count.max(2) });
        let raw = object.raw();
        if count > 25 {
            raw.slots.set(allocate_block(count as u32, 0));
            raw.room.set(count as u8);
        }
        // SAFETY: there is room for `count` slots.
        (0..count).for_each(|index| unsafe { raw.slots.get().add(index).write(value(index)) });
        object
    }

    /// An object of a class with no data and of the empty shape `root`, with room for `capacity` elements.
    #[inline]
    pub(crate) fn with_element_room(class: Class, root: Shape, capacity: usize) -> Self {
        let fits = capacity <= 16;
        let (object, words) = Self::allocate_words(class, root, if fits { capacity + 1 } else { 0 });
        let raw = object.raw();
        if fits {
            // SAFETY: the tail has this word for the head, and the rest for elements.
            unsafe {
                raw.tail().cast::<BlockHead>().write(BlockHead { capacity: u32::from(words) - 1, skipped: INLINE })
            };
            raw.elements.set(raw.tail().wrapping_add(1));
        } else {
            raw.elements.set(allocate_block(u32::try_from(capacity).unwrap_or(u32::MAX), 0));
        }
        object
    }

    /// An empty object, as `{}` makes.
    pub fn new(cx: &mut Context) -> Self {
        Self::with_prototype(Some(&cx.intrinsic(Intrinsic::ObjectPrototype)))
    }

    /// An empty object, as `Object.create` makes.
    pub fn with_prototype(prototype: Option<&Self>) -> Self {
        Self::with_room(Shape::root(prototype, Family::PLAIN), 3)
    }

    #[inline(always)]
    pub(crate) fn as_box(&self) -> BoxRef {
        // SAFETY: an object's encoding is the address of its box, which this handle keeps alive.
        unsafe { BoxRef::from_address(self.0.bits() as usize) }
    }

    #[inline(always)]
    pub(super) fn raw(&self) -> &RawObject {
        // SAFETY: every object's box starts so.
        unsafe { &*self.as_box().data() }
    }

    /// # Safety
    /// The object's tail must start with a `T`.
    #[inline(always)]
    pub(super) unsafe fn tail<T>(&self) -> &T {
        // SAFETY: as the caller promised.
        &unsafe { &*self.as_box().data::<WithTail<T>>() }.tail
    }

    #[inline(always)]
    pub(crate) fn class(&self) -> Class {
        // SAFETY: an object's kind was written from a `Class`.
        unsafe { std::mem::transmute::<u8, Class>(self.as_box().kind()) }
    }

    /// The shape. The reference must not be kept across a change to the object.
    #[inline(always)]
    pub(crate) fn shape(&self) -> &Shape {
        self.raw().shape()
    }

    /// Whether it is like `document.all`: falsy, and loosely equal to `undefined`.
    #[inline(always)]
    pub(crate) fn emulates_undefined(&self) -> bool {
        self.raw().has(EMULATES_UNDEFINED)
    }

    /// Makes a new object like `document.all`: falsy, loosely equal to `undefined`, and `"undefined"` to `typeof`.
    ///
    /// <https://tc39.es/ecma262/#sec-IsHTMLDDA-internal-slot>
    pub fn emulate_undefined(&self) {
        self.raw().raise(EMULATES_UNDEFINED);
    }
}
