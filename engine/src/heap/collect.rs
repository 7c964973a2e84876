//! Decides when to collect, and which boxes the `gc` crate gets to see.
//!
//! The crate keeps one list of boxes, newest first. It walks the list to mark from the roots, again to find the dead,
//! and then twice more in case a finaliser revived one. Marker boxes of ours let us cut that list:
//!
//! ```text
//! front → second → cutter → young boxes → tail   ⇢   old boxes → end
//! ```
//!
//! The old boxes are attached only for a full collection. The `cutter` is always dead, and its finaliser hides
//! everything behind `front` from the repeated walks, since nothing of ours revives. The last marker that the first
//! walk reaches finishes the marking.

use std::cell::{Cell, RefCell};

use super::header::{self, BoxRef, CLEAN, Head, Link, MARKER};
use super::{budget, stack, trace};

const NO_LINK: Link = [0, 0];
/// Small enough for the young boxes to stay in the processor's cache.
const NURSERY: usize = 768 << 10;
const SMALLEST_FULL: usize = 12 << 20;

struct State {
    tail: Cell<Option<BoxRef>>,
    end: Cell<Option<BoxRef>>,
    old: Cell<Link>,
    front: Cell<Option<BoxRef>>,
    last: Cell<Option<BoxRef>>,
    full_at: Cell<usize>,
    count: Cell<u64>,
    stress: Cell<bool>,
    /// Under stress, the size of all boxes at the last safe point, and for how many safe points it has been that.
    boxed_bytes: Cell<usize>,
    idle_points: Cell<u64>,
    busy: Cell<bool>,
}

thread_local! {
    static STATE: State = const {
        State {
            tail: Cell::new(None),
            end: Cell::new(None),
            old: Cell::new(NO_LINK),
            front: Cell::new(None),
            last: Cell::new(None),
            full_at: Cell::new(SMALLEST_FULL),
            count: Cell::new(0),
            stress: Cell::new(false),
            boxed_bytes: Cell::new(0),
            idle_points: Cell::new(0),
            busy: Cell::new(false),
        }
    };
    /// Old boxes that have changed since the last collection.
    static REMEMBERED: RefCell<Vec<BoxRef>> = const { RefCell::new(Vec::new()) };
}

#[repr(C)]
struct Marker {
    head: Head,
    cuts: bool,
    _align: [usize; 0],
}

impl gc::Finalize for Marker {}

// SAFETY: a marker refers to nothing.
unsafe impl gc::Trace for Marker {
    unsafe fn trace(&self) {
        if !STATE.with(|state| state.busy.get()) {
            // Our boxes would be freed while in use, and the marks that are already set rule out unwinding.
            eprintln!("espalier: the gc crate was asked to collect on a thread whose heap the engine manages");
            std::process::abort();
        }
        if STATE.with(|state| state.last.get()).is_some_and(|last| std::ptr::eq(last.data::<Self>(), self)) {
            trace::finish();
        }
    }
    unsafe fn root(&self) {}
    unsafe fn unroot(&self) {}
    fn finalize_glue(&self) {
        if let Some(front) = STATE.with(|state| state.front.get()).filter(|_| self.cuts) {
            front.next().set(NO_LINK);
        }
    }
}

fn marker(cuts: bool) -> BoxRef {
    budget::retain(size_of::<Link>() + header::HEADER_SIZE + size_of::<Marker>());
    header::adopt(gc::Gc::new(Marker { head: Head::new(MARKER), cuts, _align: [] }))
}

/// Sets up this thread's heap, once. It must come before the first box.
pub(crate) fn prepare_thread() {
    STATE.with(|state| {
        if state.tail.get().is_some() {
            return;
        }
        gc::configure(|config| {
            config.threshold = usize::MAX;
            config.leak_on_drop = true;
        });
        stack::measure();
        budget::allow(NURSERY);
        let (end, tail) = (marker(false), marker(false));
        let link = tail.next().replace(NO_LINK);
        assert!(
            tail.header().roots.get() == 1 && link[0] + size_of::<Link>() == end.address(),
            "the gc crate's box header has changed"
        );
        assert!(end.next().get()[0] == 0, "this thread already uses the gc crate for something else");
        state.old.set(link);
        state.end.set(Some(end));
        state.tail.set(Some(tail));
    });
}

#[cold]
#[inline(never)]
pub(super) fn remember(changed: BoxRef) {
    let age = &changed.header().head.age;
    age.set(age.get() & !CLEAN);
    // While the thread is ending, no collection will follow.
    let _ = REMEMBERED.try_with(|boxes| boxes.borrow_mut().push(changed));
}

/// Makes every safe point of this thread collect.
pub(crate) fn set_stress(stress: bool) {
    STATE.with(|state| state.stress.set(stress));
    stack::request_attention();
}

/// How many collections this thread has run.
pub(crate) fn collections() -> u64 {
    STATE.with(|state| state.count.get())
}

pub(crate) fn collect_if_due() {
    STATE.with(|state| {
        if state.stress.get() {
            collect_under_stress(state);
            stack::request_attention();
        } else if budget::is_spent() {
            collect(state, budget::bytes_in_use() > state.full_at.get());
        }
    });
}

/// The young collections find a missing barrier, and the full ones a missing trace. While no box is made there is
/// nothing young to collect, and the full ones thin out.
fn collect_under_stress(state: &State) {
    let idle = if gc::stats().bytes_allocated == state.boxed_bytes.get() { state.idle_points.get() + 1 } else { 0 };
    state.idle_points.set(idle);
    if idle < 64 || idle.is_power_of_two() {
        collect(state, idle >= 64 || state.count.get().is_multiple_of(8));
    }
    state.boxed_bytes.set(gc::stats().bytes_allocated);
}

pub(crate) fn collect_all() {
    STATE.with(|state| collect(state, true));
}

fn collect(state: &State, full: bool) {
    let (Some(tail), Some(end)) = (state.tail.get(), state.end.get()) else { return };
    crate::eval::unroot_coroutines();
    let Ok(remembered) = REMEMBERED.try_with(RefCell::take) else { return };
    if state.busy.replace(true) {
        return;
    }
    marker(true).unroot();
    let (second, front) = (marker(false), marker(false));
    let behind_front = front.next().get();
    if full {
        tail.next().set(state.old.get());
    }
    state.front.set(Some(front));
    state.last.set(Some(if full { end } else { tail }));

    let before = gc::stats().bytes_allocated;
    let rescanned = trace::collecting(full, remembered, gc::force_collect);
    budget::release(before - gc::stats().bytes_allocated);

    if !full {
        tail.next().set(state.old.get());
    }
    state.old.set(behind_front);
    state.tail.set(Some(front));
    second.unroot();
    tail.unroot();

    if full {
        let live = budget::bytes_in_use();
        state.full_at.set((live + live * 3 / 4).max(SMALLEST_FULL));
    }
    // A huge old array that keeps changing is scanned whole each time, so those times must come seldom.
    budget::allow(NURSERY.max(rescanned * 16));
    state.count.set(state.count.get() + 1);
    state.busy.set(false);
}
