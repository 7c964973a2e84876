//! Safe points, and the limits that they enforce: the native stack, the heap, and interrupts.

use super::interrupt::{InterruptHandle, Interrupts};
use super::{Abrupt, CallSite, Completion, Context, Thrown};
use crate::heap::{self, stack};
use crate::{JsString, Value};

const DEFAULT_MAX_HEAP: usize = 4 << 30;

/// Why a script was stopped in a way that it cannot catch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Termination {
    /// [`InterruptHandle::interrupt`] was called.
    Interrupted,
    /// The heap outgrew [its limit](Context::set_max_heap).
    HeapLimit,
    /// A host function called [`Context::terminate`].
    Requested,
}

pub(super) struct Limits {
    max_heap: usize,
    interrupts: Interrupts,
    /// Those of the running [`interruptible`](Context::interruptible) parts, from the outermost.
    parts: Vec<Interrupts>,
    /// The part that the latest stop is to end, if it is not to end everything.
    stopped_part: Option<usize>,
    stopped_at: Vec<CallSite>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_heap: DEFAULT_MAX_HEAP,
            interrupts: Interrupts::new(),
            parts: Vec::new(),
            stopped_part: None,
            stopped_at: Vec::new(),
        }
    }
}

impl Context {
    /// A safe point: garbage may be collected, and it throws if the stack is low or a limit has been hit.
    ///
    /// Every call is one. Rust code that loops or recurses as long as a script likes must call this on each round.
    #[inline(always)]
    pub fn poll(&mut self) -> Completion<()> {
        if stack::needs_attention() { self.attend() } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn attend(&mut self) -> Completion<()> {
        self.limits.interrupts.clear_attention();
        heap::collect_if_due(self.limits.max_heap);
        self.check_interrupt()?;
        self.check_heap(0)?;
        if stack::is_low() { Err(self.range_error("Maximum call stack size exceeded")) } else { Ok(()) }
    }

    /// Each entry from the host asks this, since what it runs may have no safe point.
    pub(crate) fn check_interrupt(&mut self) -> Completion<()> {
        if self.limits.interrupts.0.cancel() {
            return Err(self.stop(Termination::Interrupted));
        }
        let Some(part) = self.limits.parts.iter().position(|part| part.0.cancel()) else { return Ok(()) };
        let thrown = self.stop(Termination::Interrupted);
        self.limits.stopped_part = Some(part);
        Err(thrown)
    }

    /// Whether [`check_interrupt`](Self::check_interrupt) would stop the script.
    pub(crate) fn has_interrupt(&self) -> bool {
        self.limits.parts.iter().chain([&self.limits.interrupts]).any(Interrupts::is_waiting)
    }

    /// Runs `work` with a handle that stops it alone, and gives `None` if that has. The script that called the host goes
    /// on. Parts nest, and any other stop passes through them.
    pub fn interruptible<T>(
        &mut self,
        work: impl FnOnce(&mut Self, InterruptHandle) -> Completion<T>,
    ) -> Completion<Option<T>> {
        let depth = self.limits.parts.len();
        let interrupts = Interrupts::new();
        let handle = interrupts.0.clone();
        self.limits.parts.push(interrupts);
        let result = self.guarded(|cx| work(cx, handle), |cx| cx.limits.parts.truncate(depth));
        self.limits.parts.truncate(depth);
        if result.is_err()
            && self.abrupt == Abrupt::Terminate(Termination::Interrupted)
            && self.limits.stopped_part == Some(depth)
        {
            self.abrupt = Abrupt::Nothing;
            return Ok(None);
        }
        result.map(Some)
    }

    pub(crate) fn check_heap(&mut self, more: usize) -> Completion<()> {
        let fits = || heap::bytes_in_use().saturating_add(more) <= self.limits.max_heap;
        if !fits() {
            heap::collect_all();
        }
        if fits() { Ok(()) } else { Err(self.stop(Termination::HeapLimit)) }
    }

    /// A safe point before allocating a size that a script chose. It stops the script if that would pass the heap limit.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Completion<()> {
        if bytes < 1 << 16 { Ok(()) } else { self.check_heap(bytes) }
    }

    /// Whether the heap limit could ever allow an allocation of this size.
    pub(crate) fn could_allocate(&self, bytes: usize) -> bool {
        bytes <= self.limits.max_heap.max(DEFAULT_MAX_HEAP)
    }

    /// As [`reserve`](Self::reserve) for a string, and a RangeError if no string can be that long.
    pub(crate) fn check_string_length(&mut self, units: usize) -> Completion<()> {
        if units > JsString::MAX_LENGTH { Err(self.range_error("Invalid string length")) } else { self.reserve(units) }
    }

    fn stop(&mut self, why: Termination) -> Thrown {
        self.limits.stopped_at = self.call_sites(10);
        self.limits.stopped_part = None;
        self.unwind(Abrupt::Terminate(why), Value::UNDEFINED)
    }

    /// Unwinds all running scripts, past every `catch` and `finally`.
    pub fn terminate(&mut self) -> Thrown {
        self.stop(Termination::Requested)
    }

    /// If `thrown` is a termination, why and where the script was stopped.
    pub fn termination(&self, _thrown: &Thrown) -> Option<(Termination, &[CallSite])> {
        match self.abrupt {
            Abrupt::Terminate(why) => Some((why, &self.limits.stopped_at)),
            _ => None,
        }
    }

    /// A handle that other threads can use to stop this context's script.
    pub fn interrupt_handle(&self) -> InterruptHandle {
        self.limits.interrupts.0.clone()
    }

    /// Sets the most bytes that live objects, strings, elements, buffers and BigInts may take. The default is 4 GiB.
    ///
    /// The contexts of one thread share a heap, and all of it counts.
    pub fn set_max_heap(&mut self, bytes: usize) {
        self.limits.max_heap = bytes;
    }

    /// The [heap limit](Self::set_max_heap), in bytes.
    pub fn max_heap(&self) -> usize {
        self.limits.max_heap
    }

    /// The bytes that this thread's heap holds now, garbage included.
    pub fn heap_size(&self) -> usize {
        heap::bytes_in_use()
    }

    /// Collects all garbage now.
    pub fn collect_garbage(&mut self) {
        heap::collect_all();
    }

    /// Makes the safe points of this thread collect. It is very slow, and meant for finding faults.
    ///
    /// Each one collects while objects are being made. After 64 in a row with no new object, only the 128th, the 256th
    /// and so on do, until the next object.
    pub fn set_collection_stress(&mut self, on: bool) {
        heap::set_stress(on);
    }
}
