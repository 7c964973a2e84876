//! Marking: from a work list, so that no chain of objects is too long.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::header::{BoxRef, CELL, CLEAN, ENVIRONMENT, MARKED, OLD, WEAK_KEY};
use super::weak::{WeakSlot, WeakTable};
use super::{collect, handle};

/// Data that can be stored in the heap. It must show the tracer every slot that it holds.
pub(crate) trait Trace {
    fn trace(&self, tracer: &mut Tracer);
}

/// Implements [`Trace`] from the list of fields that hold slots: `traced!(Pair { first, second });`.
macro_rules! traced {
    ($type:ty { $($field:tt),* $(,)? }) => {
        impl $crate::heap::Trace for $type {
            #[inline]
            fn trace(&self, _tracer: &mut $crate::heap::Tracer) {
                $($crate::heap::Trace::trace(&self.$field, _tracer);)*
            }
        }
    };
}
pub(crate) use traced;

#[derive(Default)]
pub(crate) struct Tracer {
    /// The age bits of boxes that this collection takes as alive.
    skipped: u8,
    work: Vec<BoxRef>,
    /// References looked at, as a measure of effort.
    visits: usize,
    remembered: Vec<BoxRef>,
    /// The values of weak tables, by the key that each still waits for.
    pub(super) waiting: FxHashMap<BoxRef, Vec<BoxRef>>,
    pub(super) tables: Vec<*const WeakTable>,
    pub(super) weak_slots: Vec<*const WeakSlot>,
    rescanned: usize,
}

thread_local! {
    static TRACER: Cell<*mut Tracer> = const { Cell::new(std::ptr::null_mut()) };
}

impl Tracer {
    #[inline(always)]
    pub fn visit(&mut self, target: BoxRef) {
        if !self.is_alive(target) {
            let roots = &target.header().roots;
            roots.set(roots.get() | MARKED);
            self.work.push(target);
        }
    }

    /// Whether this collection looks at the old boxes too.
    #[cfg(feature = "webassembly")]
    pub fn is_full(&self) -> bool {
        self.skipped == 0
    }

    /// Notes that many slots are being looked at.
    #[inline(always)]
    pub fn count(&mut self, slots: usize) {
        self.visits += slots;
    }

    #[inline(always)]
    pub(super) fn is_alive(&self, target: BoxRef) -> bool {
        let header = target.header();
        header.roots.get() & MARKED != 0 || header.head.age.get() & self.skipped != 0
    }

    #[inline]
    fn scan(&mut self, target: BoxRef) {
        let header = target.header();
        let age = header.head.age.get();
        header.head.age.set(age | OLD | CLEAN);
        let lends_data = match header.head.kind {
            ENVIRONMENT => {
                crate::eval::trace_environment(target, self);
                false
            }
            CELL => {
                handle::trace_cell(target, self);
                true
            }
            _ => crate::object::trace_object(target, self),
        };
        // Whoever roots it may hold a reference to its data, and write through that with no further barrier.
        if lends_data && header.roots.get() & !MARKED != 0 {
            collect::remember(target);
        }
        if age & WEAK_KEY != 0 {
            for value in self.waiting.remove(&target).unwrap_or_default() {
                self.visit(value);
            }
        }
    }

    fn drain(&mut self) {
        while let Some(target) = self.work.pop() {
            self.scan(target);
        }
    }
}

fn with_tracer(work: impl FnOnce(&mut Tracer)) {
    // SAFETY: `collecting` keeps the tracer alive and untouched while the pointer is set, and tracing does not nest.
    if let Some(tracer) = unsafe { TRACER.get().as_mut() } {
        work(tracer);
    }
}

/// Runs a collection, and tells how many references of changed old boxes it had to look at.
pub(super) fn collecting(full: bool, remembered: Vec<BoxRef>, run: fn()) -> usize {
    let (skipped, remembered) = if full { (0, Vec::new()) } else { (OLD, remembered) };
    let mut tracer = Tracer { skipped, remembered, ..Tracer::default() };
    TRACER.set(&raw mut tracer);
    run();
    TRACER.set(std::ptr::null_mut());
    tracer.rescanned
}

/// Marks from a box that the `gc` crate found rooted, and has marked.
pub(super) fn from_root(root: BoxRef) {
    with_tracer(|tracer| {
        tracer.scan(root);
        tracer.drain();
    });
}

/// Marks from the changed old boxes, then clears the weak references to what is dead.
pub(super) fn finish() {
    with_tracer(|tracer| {
        let before = tracer.visits;
        for changed in std::mem::take(&mut tracer.remembered) {
            tracer.visits += 4;
            tracer.scan(changed);
        }
        tracer.rescanned = tracer.visits - before;
        tracer.drain();
        for &table in &tracer.tables {
            // SAFETY: it was traced in this collection, and nothing has been freed yet.
            unsafe { &*table }.forget_dead(tracer);
        }
        for &slot in &tracer.weak_slots {
            // SAFETY: as above.
            unsafe { &*slot }.forget_dead(tracer);
        }
    });
}

impl<T: Trace> Trace for Option<T> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        if let Some(value) = self {
            value.trace(tracer);
        }
    }
}

impl<T: Trace> Trace for [T] {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        tracer.count(self.len());
        self.iter().for_each(|item| item.trace(tracer));
    }
}

impl<T: Trace, const N: usize> Trace for [T; N] {
    fn trace(&self, tracer: &mut Tracer) {
        self.as_slice().trace(tracer);
    }
}

impl<T: Trace> Trace for Vec<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.as_slice().trace(tracer);
    }
}

impl<T: Trace> Trace for VecDeque<T> {
    fn trace(&self, tracer: &mut Tracer) {
        let (front, back) = self.as_slices();
        front.trace(tracer);
        back.trace(tracer);
    }
}

impl<K, V: Trace, S> Trace for std::collections::HashMap<K, V, S> {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.count(self.len());
        self.values().for_each(|value| value.trace(tracer));
    }
}

impl<T: Trace + ?Sized> Trace for Box<T> {
    fn trace(&self, tracer: &mut Tracer) {
        (**self).trace(tracer);
    }
}

impl<A: Trace, B: Trace> Trace for (A, B) {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
        self.1.trace(tracer);
    }
}

impl<T: Trace> Trace for OnceCell<T> {
    fn trace(&self, tracer: &mut Tracer) {
        if let Some(value) = self.get() {
            value.trace(tracer);
        }
    }
}

impl<T: Trace> Trace for RefCell<T> {
    fn trace(&self, tracer: &mut Tracer) {
        // SAFETY: a borrower is waiting at a safe point, so the contents are whole and do not change meanwhile.
        unsafe { &*self.as_ptr() }.trace(tracer);
    }
}
