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
//! walk reaches finishes the marking. `list.rs` keeps the boxes of any other user of the crate out of this.

use std::cell::{Cell, RefCell};

use super::header::{BoxRef, CLEAN, Link};
use super::list::{LIST, List, Marker, marker};
use super::{budget, hosted, stack, trace};

/// Small enough for the young boxes to stay in the processor's cache.
const NURSERY: usize = 768 << 10;
const SMALLEST_FULL: usize = 12 << 20;

struct State {
    front: Cell<Option<BoxRef>>,
    last: Cell<Option<BoxRef>>,
    full_at: Cell<usize>,
    count: Cell<u64>,
    stress: Cell<bool>,
    /// Under stress, the size of all boxes at the last safe point, and for how many safe points it has been that.
    boxed_bytes: Cell<usize>,
    idle_points: Cell<u64>,
    busy: Cell<bool>,
    postpones_drops: Cell<bool>,
}

thread_local! {
    static STATE: State = const {
        State {
            front: Cell::new(None),
            last: Cell::new(None),
            full_at: Cell::new(SMALLEST_FULL),
            count: Cell::new(0),
            stress: Cell::new(false),
            boxed_bytes: Cell::new(0),
            idle_points: Cell::new(0),
            busy: Cell::new(false),
            postpones_drops: Cell::new(false),
        }
    };
    /// Old boxes that have changed since the last collection.
    static REMEMBERED: RefCell<Vec<BoxRef>> = const { RefCell::new(Vec::new()) };
}

impl gc::Finalize for Marker {}

// SAFETY: a marker refers to nothing.
unsafe impl gc::Trace for Marker {
    unsafe fn trace(&self) {
        if !is_collecting() {
            LIST.with(List::spare_young);
        } else if STATE.with(|state| state.last.get()).is_some_and(|last| std::ptr::eq(last.data::<Self>(), self)) {
            trace::finish();
        }
    }
    unsafe fn root(&self) {}
    unsafe fn unroot(&self) {}
    fn finalize_glue(&self) {
        if let Some(front) = STATE.with(|state| state.front.get()).filter(|_| self.cuts) {
            front.next().set(Link::NONE);
        }
    }
}

/// Follows the making of the thread's first box.
pub(super) fn start() {
    budget::allow(NURSERY);
    // What a thread uses later it destroys earlier. So while this is there, so is the state of the `gc` crate.
    let _ = REMEMBERED.try_with(|_| ());
}

/// Whether one of our collections is marking or sweeping.
pub(super) fn is_collecting() -> bool {
    STATE.with(|state| state.busy.get())
}

#[cold]
#[inline(never)]
pub(super) fn remember(changed: BoxRef) {
    let age = &changed.header().head.age;
    age.set(age.get() & !CLEAN);
    // While the thread is ending, no collection will follow.
    let _ = REMEMBERED.try_with(|boxes| boxes.borrow_mut().push(changed));
}

/// Makes safe points collect as [`collect_under_stress`] says.
pub(crate) fn set_stress(stress: bool) {
    STATE.with(|state| state.stress.set(stress));
    stack::request_attention();
}

/// How many collections this thread has run.
pub(crate) fn collections() -> u64 {
    STATE.with(|state| state.count.get())
}

/// Collects if it is time to. `max_heap` is the limit, which is checked at the same safe points.
pub(crate) fn collect_if_due(max_heap: usize) {
    STATE.with(|state| {
        if state.stress.get() {
            collect_under_stress(state);
            stack::request_attention();
        } else if budget::is_spent() {
            collect(state, budget::bytes_in_use() > state.full_at.get());
            // The heap must not get far past its limit before the next one.
            budget::allow_at_most(max_heap.saturating_sub(budget::bytes_in_use()).max(max_heap / 8).max(NURSERY));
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

/// Runs `work`, whose collections leave the drops of the host to a later one.
#[cfg(feature = "webassembly")]
pub(crate) fn postponing_drops<T>(work: impl FnOnce() -> T) -> T {
    let outer = STATE.with(|state| state.postpones_drops.replace(true));
    let result = work();
    STATE.with(|state| state.postpones_drops.set(outer));
    result
}

/// Collects, and then runs the drops of the host, which may do anything.
fn collect(state: &State, full: bool) {
    // The thread may be ending, or this may be a drop in a collection that the host has asked of the crate.
    if REMEMBERED.try_with(|_| ()).is_err() || !gc::finalizer_safe() {
        return;
    }
    LIST.with(|list| {
        collect_ours(state, list, full);
        if !state.postpones_drops.get() {
            hosted::drop_swept();
            list.collect_hosts(full);
        }
    });
}

fn collect_ours(state: &State, list: &List, full: bool) {
    let (Some(tail), Some(end)) = (list.tail.get(), list.end.get()) else { return };
    marker(true).unroot();
    let (second, front) = (marker(false), marker(false));
    crate::eval::unroot_coroutines();
    let remembered = REMEMBERED.take();
    state.busy.set(true);
    let behind_front = front.next().get();
    let hosts_boxes = tail.next().replace(if full { list.old.get() } else { Link::NONE });
    state.front.set(Some(front));
    state.last.set(Some(if full { end } else { tail }));

    let before = gc::stats().bytes_allocated;
    let rescanned = trace::collecting(full, remembered, gc::force_collect);
    budget::release(before - gc::stats().bytes_allocated);

    if !full {
        tail.next().set(list.old.get());
    }
    list.old.set(behind_front);
    list.tail.set(Some(front));
    front.next().set(hosts_boxes);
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
