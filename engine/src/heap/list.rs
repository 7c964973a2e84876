//! The `gc` crate's one list of boxes, and how ours are kept apart from those of a host that uses the crate too.
//!
//! Between our collections the list reads, newest first:
//!
//! ```text
//! the host's latest boxes → our young boxes → tail → the host's other boxes
//! ```
//!
//! Each box of ours checks that it was put before our previous one, and moves what lies between behind the `tail`. So
//! our collections can cut the host's boxes off, and the crate's own collections, which see no old box of ours, can be
//! told to spare the young ones.

use std::cell::Cell;

use super::budget;
use super::header::{self, BoxRef, CRATE_HEADER_SIZE, Head, Link, MARKED, MARKER};

/// The host's boxes are collected when they have doubled, and are at least this many.
const FEWEST_TO_COLLECT: usize = 256;

pub(super) struct List {
    /// The marker behind the young boxes.
    pub tail: Cell<Option<BoxRef>>,
    /// The old boxes, and the marker behind them.
    pub old: Cell<Link>,
    pub end: Cell<Option<BoxRef>>,
    /// How many boxes the host may make before they are collected.
    host_allowance: Cell<usize>,
}

thread_local! {
    /// A link's address for our newest box. Before the first, it is one that no link has.
    static NEWEST: Cell<usize> = const { Cell::new(usize::MAX) };
    pub(super) static LIST: List = const {
        List {
            tail: Cell::new(None),
            old: Cell::new(Link::NONE),
            end: Cell::new(None),
            host_allowance: Cell::new(FEWEST_TO_COLLECT),
        }
    };
}

/// A box that lets us act at a certain point of the crate's walks. `collect.rs` says what it does there.
#[repr(C)]
pub(super) struct Marker {
    head: Head,
    pub cuts: bool,
    _align: [usize; 0],
}

fn unlisted_marker(cuts: bool) -> BoxRef {
    let marker = gc::Gc::new(Marker { head: Head::new(MARKER), cuts, _align: [] });
    budget::retain(CRATE_HEADER_SIZE + size_of::<Marker>());
    header::adopt(marker)
}

pub(super) fn marker(cuts: bool) -> BoxRef {
    enlist(unlisted_marker(cuts))
}

/// Takes note of a box of ours that the crate has just made.
#[inline(always)]
pub(super) fn enlist(new: BoxRef) -> BoxRef {
    let previous = NEWEST.replace(new.link_address());
    if previous != new.next().get().address() {
        make_room(new, previous);
    }
    new
}

/// `new` is the thread's first box of ours, or follows some of the host's.
#[cold]
#[inline(never)]
fn make_room(new: BoxRef, previous: usize) {
    LIST.with(|list| match list.tail.get() {
        Some(tail) => list.move_hosts_behind(tail, new, previous),
        None => list.start(new),
    });
}

impl List {
    /// Sets up the thread's heap round its first box.
    fn start(&self, first: BoxRef) {
        gc::configure(|config| {
            config.threshold = usize::MAX;
            config.leak_on_drop = true;
        });
        let [end, tail, front] = [false; 3].map(unlisted_marker);
        let follows = |new: BoxRef, earlier: BoxRef| {
            new.header().roots.get() == 1 && new.next().get().address() == earlier.link_address()
        };
        assert!(
            follows(end, first) && follows(tail, end) && follows(front, tail),
            "the gc crate's box header is not laid out as the engine's build script found it"
        );
        // The crate's own pointer stays on `front`, so that one leads the young boxes, as garbage.
        let (to_first, to_end, to_tail) = (end.next().replace(Link::NONE), tail.next().get(), front.next().get());
        front.next().set(to_first);
        front.unroot();
        tail.next().set(first.next().replace(to_tail));
        NEWEST.set(front.link_address());
        self.tail.set(Some(tail));
        self.old.set(to_end);
        self.end.set(Some(end));
        super::collect::start();
    }

    fn move_hosts_behind(&self, tail: BoxRef, new: BoxRef, previous: usize) {
        let mut last = new;
        while last.next().get().address() != previous {
            // SAFETY: the list leads on to our previous box, and the crate frees nothing meanwhile.
            last = unsafe { BoxRef::from_link_address(last.next().get().address()) };
            self.host_allowance.update(|left| left.saturating_sub(1));
        }
        let to_previous = last.next().replace(tail.next().get());
        tail.next().set(new.next().replace(to_previous));
    }

    /// Marks all our young boxes, in a collection of the crate's own. It cannot tell which of them are in use.
    pub fn spare_young(&self) {
        let Some(tail) = self.tail.get() else { return };
        let mut address = NEWEST.get();
        while address != tail.link_address() {
            // SAFETY: these are our young boxes, which only our own collections free.
            let young = unsafe { BoxRef::from_link_address(address) };
            young.header().roots.update(|roots| roots | MARKED);
            address = young.next().get().address();
        }
    }

    /// Has the crate collect the host's boxes, if there are any and they are due. Its own trigger, which we have turned
    /// off, would have done so. This runs the host's code.
    pub fn collect_hosts(&self, even_if_few: bool) {
        let has_boxes = self.tail.get().is_some_and(|tail| tail.next().get().address() != 0);
        if has_boxes && (even_if_few || self.host_allowance.get() == 0) {
            gc::force_collect();
            self.host_allowance.set(self.count_hosts().max(FEWEST_TO_COLLECT));
        }
    }

    fn count_hosts(&self) -> usize {
        let next = |listed: &BoxRef| {
            let address = listed.next().get().address();
            // SAFETY: a box on the list has not been freed.
            (address != 0).then(|| unsafe { BoxRef::from_link_address(address) })
        };
        std::iter::successors(self.tail.get(), next).skip(1).count()
    }
}
