//! Frames: the slots of one running function.
//!
//! A frame lies on the native stack, in the node that makes the call, or in a coroutine. Its slots are rooted values,
//! so the collector need not know where frames are. Slot 0 is `this`, and the parameters follow.

use std::cell::Cell;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr::NonNull;

use super::{Activation, Closure};
use crate::heap::BoxRef;
use crate::object::Iter;
use crate::syntax::tree::Span;
use crate::{CallSite, Context, Object, Value};

/// The position of a slot. The builder makes a frame large enough for every one that its nodes name.
pub(super) type SlotIndex = i32;

pub(super) const THIS: SlotIndex = 0;
/// Reads as a slot, and holds the environment that the function closed over.
pub(super) const CLOSURE_ENVIRONMENT: SlotIndex = -1;

#[repr(C)]
struct Head {
    caller: Option<Frame>,
    /// The function's address, with the low bit set under `new`. The caller keeps it alive.
    callee: usize,
    /// What the function was doing when it last called out.
    position: Span,
    passed: Passed,
    environment: ManuallyDrop<Value>,
}

/// What a call has passed, beyond the values in the slots of the parameters.
///
/// An odd number is twice the count of the arguments, plus one. An even one is the address of a slice with the arguments
/// that no parameter takes.
#[derive(Clone, Copy)]
pub(super) struct Passed(usize);

impl Passed {
    /// `count` is at most the number of parameters.
    #[inline(always)]
    pub fn count(count: usize) -> Self {
        Self(count * 2 + 1)
    }

    #[inline(always)]
    pub fn of(named: &[Value], extra: &&[Value]) -> Self {
        if extra.is_empty() { Self::count(named.len()) } else { Self::with_extra(extra) }
    }

    /// An argument for each parameter, and then `extra`.
    #[inline(always)]
    pub fn with_extra(extra: &&[Value]) -> Self {
        Self(std::ptr::from_ref(extra).expose_provenance())
    }
}

pub(super) const HEAD_WORDS: usize = size_of::<Head>() / 8;

/// Room for a frame of `SLOTS` slots.
#[repr(C)]
pub(super) struct FrameSpace<const SLOTS: usize>(MaybeUninit<Head>, MaybeUninit<[u64; SLOTS]>);

impl<const SLOTS: usize> FrameSpace<SLOTS> {
    #[inline(always)]
    pub fn new() -> Self {
        Self(MaybeUninit::uninit(), MaybeUninit::uninit())
    }

    #[inline(always)]
    pub fn frame(&mut self) -> Frame {
        Frame(NonNull::from(self).cast())
    }
}

thread_local! {
    /// It is the thread's, not the context's, since a host function could swap its context for another.
    static INNERMOST: Cell<Option<Frame>> = const { Cell::new(None) };
}

/// A frame. Only the call that set it up hands it to nodes, and only for as long as it is whole.
#[derive(Clone, Copy)]
pub(crate) struct Frame(NonNull<Head>);

impl Frame {
    /// # Safety
    /// `words` must have room for the head and the slots, for as long as the frame is used.
    pub(super) unsafe fn in_words(words: NonNull<u64>) -> Self {
        Self(words.cast())
    }

    #[inline(always)]
    pub(super) fn pointer(self, slot: SlotIndex) -> *mut Value {
        self.0.as_ptr().wrapping_add(1).cast::<Value>().wrapping_offset(slot as isize)
    }

    /// The value in a slot. The reference must not be kept across a write to that slot.
    #[inline(always)]
    pub(super) fn get<'a>(self, slot: SlotIndex) -> &'a Value {
        // SAFETY: the builder sized the frame for this slot, and the call filled it.
        unsafe { &*self.pointer(slot) }
    }

    #[inline(always)]
    pub(super) fn replace(self, slot: SlotIndex, value: Value) -> Value {
        // SAFETY: as in `get`.
        unsafe { self.pointer(slot).replace(value) }
    }

    #[inline(always)]
    pub(super) fn set(self, slot: SlotIndex, value: impl Into<Value>) {
        drop(self.replace(slot, value.into()));
    }

    #[inline(always)]
    pub(super) fn take(self, slot: SlotIndex) -> Value {
        self.replace(slot, Value::UNDEFINED)
    }

    /// The object that an earlier node has put in a temporary slot.
    #[inline(always)]
    pub(super) fn object<'a>(self, slot: SlotIndex) -> &'a Object {
        self.get(slot).as_object().expect("an earlier node filled this slot")
    }

    /// The iteration in `slot` and the one after it. Only the node that owns those slots may hold the reference.
    #[inline(always)]
    pub(super) fn iteration<'a>(self, slot: SlotIndex) -> &'a mut Iter {
        // SAFETY: an `Iter` is any two values, and no script can reach temporary slots.
        unsafe { &mut *self.pointer(slot).cast() }
    }

    /// Fills a slot that holds nothing yet.
    ///
    /// # Safety
    /// The frame must have room for it.
    #[inline(always)]
    pub(super) unsafe fn initialize(self, slot: usize, value: Value) {
        // SAFETY: as the caller promised.
        unsafe { self.pointer(0).add(slot).write(value) };
    }

    /// # Safety
    /// These slots must be filled, and stay unchanged while the result is used.
    #[inline(always)]
    pub(super) unsafe fn slots<'a>(self, start: usize, end: usize) -> &'a [Value] {
        // SAFETY: as the caller promised.
        unsafe { std::slice::from_raw_parts(self.pointer(0).add(start), end - start) }
    }

    /// Drops the values in some slots.
    ///
    /// # Safety
    /// They must be filled, and count as empty afterwards.
    #[inline(always)]
    pub(super) unsafe fn clear(self, start: usize, end: usize) {
        for slot in start..end {
            // SAFETY: as the caller promised.
            unsafe { self.pointer(0).add(slot).drop_in_place() };
        }
    }

    /// [Clears](Self::clear) some slots when the result is dropped, as it is also if the host's code panics.
    ///
    /// # Safety
    /// They must be filled then.
    #[inline(always)]
    pub(super) unsafe fn clear_later(self, start: usize, end: usize) -> impl Drop {
        struct Filled(Frame, usize, usize);
        impl Drop for Filled {
            #[inline(always)]
            fn drop(&mut self) {
                // SAFETY: as the caller of `clear_later` promised.
                unsafe { self.0.clear(self.1, self.2) };
            }
        }
        Filled(self, start, end)
    }

    /// Writes the head.
    ///
    /// # Safety
    /// `callee`, whose data is `closure`, and what `passed` refers to must stay alive while the frame is used.
    #[inline(always)]
    pub(super) unsafe fn set_callee(self, callee: &Object, closure: &Closure, passed: Passed, is_construction: bool) {
        let head = self.0.as_ptr();
        // SAFETY: a frame has room for its head. The closure keeps the environment alive, so it needs no count.
        unsafe {
            (&raw mut (*head).callee).write(callee.as_box().address() | usize::from(is_construction));
            (&raw mut (*head).position).write(Span::default());
            (&raw mut (*head).passed).write(passed);
            (&raw mut (*head).environment)
                .write(ManuallyDrop::new(Value::from_bits(closure.environment.peek().bits())));
        }
    }

    /// Runs `work` with this as the innermost frame.
    #[inline(always)]
    pub(super) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        /// Unlinks the frame even if a host function panics.
        struct Link(Frame);
        impl Drop for Link {
            #[inline(always)]
            fn drop(&mut self) {
                INNERMOST.set(self.0.head().caller);
            }
        }
        // SAFETY: a frame has room for its head.
        unsafe { (&raw mut (*self.0.as_ptr()).caller).write(INNERMOST.replace(Some(self))) };
        let _link = Link(self);
        work()
    }

    /// The frame of the innermost running function.
    pub(crate) fn innermost() -> Option<Self> {
        INNERMOST.get()
    }

    /// The frames of the running functions, innermost first.
    pub(super) fn running() -> impl Iterator<Item = Self> {
        std::iter::successors(Self::innermost(), |frame| frame.head().caller)
    }

    /// The arguments of a running plain function. Those that a parameter takes have its present value.
    pub(super) fn arguments(self) -> Vec<Value> {
        let Passed(passed) = self.head().passed;
        let (count, extra) = if passed & 1 == 1 {
            (passed / 2, &[][..])
        } else {
            let callee = self.callee();
            let built = callee.as_closure().and_then(|closure| closure.code.built.get());
            // SAFETY: the call keeps the slice alive while the frame runs.
            let extra = unsafe { *std::ptr::with_exposed_provenance::<&[Value]>(passed) };
            (built.map_or(0, |built| built.parameters as usize), extra)
        };
        (1..=count).map(|slot| self.get(slot as SlotIndex)).chain(extra).cloned().collect()
    }

    /// Notes what the function is about to do, for the stack trace of an error.
    #[inline(always)]
    pub(super) fn at(self, position: Span) {
        // SAFETY: a frame has room for its head.
        unsafe { (&raw mut (*self.0.as_ptr()).position).write(position) };
    }

    #[inline(always)]
    fn head<'a>(self) -> &'a Head {
        // SAFETY: the head of a running frame is whole, and callers let go of it at once.
        unsafe { self.0.as_ref() }
    }

    /// The running function.
    #[inline(always)]
    pub(super) fn callee(self) -> Object {
        // SAFETY: the caller keeps the function alive, and the handle gets a root of its own.
        unsafe {
            let callee = BoxRef::from_address(self.head().callee & !1);
            callee.root();
            Object::from_box(callee)
        }
    }

    /// A place in the running function's source.
    pub(super) fn place(self, span: Span) -> Option<CallSite> {
        Some(CallSite::at(&self.callee().as_closure()?.code.unit().source, span.start..span.end))
    }

    pub(super) fn call_site(self) -> Option<CallSite> {
        let callee = self.callee();
        let closure = callee.as_closure()?;
        let position = Some(self.head().position).filter(|span| span.end != 0).unwrap_or_else(|| closure.code.start());
        let (function, class_length) = closure.name_in_traces(&callee, self.get(THIS), self.head().callee & 1 != 0);
        let is_construction = self.head().callee & 1 != 0;
        Some(CallSite { function, class_length, is_construction, ..self.place(position)? })
    }
}

impl Context {
    /// The running calls, innermost first.
    pub(crate) fn activations(&self) -> impl Iterator<Item = Activation> {
        Frame::running().map(|frame| Activation {
            id: frame.0.addr().get(),
            callee: frame.callee(),
            this: Some(frame.get(THIS)).filter(|this| !this.is_hole()).cloned().unwrap_or_default(),
            is_construction: frame.head().callee & 1 != 0,
            position: frame.head().position,
        })
    }

    /// The running JavaScript functions, innermost first, at most `limit` of them.
    pub fn call_sites(&self, limit: usize) -> Vec<CallSite> {
        self.call_sites_below(None, limit)
    }

    /// The same, from the caller of the innermost call of `function` on. It is empty if that is not running.
    pub(crate) fn call_sites_below(&self, function: Option<&Object>, limit: usize) -> Vec<CallSite> {
        let mut frames = Frame::running();
        if let Some(function) = function {
            frames.find(|frame| frame.callee() == *function);
        }
        frames.filter_map(Frame::call_site).take(limit).collect()
    }
}
