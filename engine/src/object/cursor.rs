//! Reads the keys of a large object one at a time, so that a `for…in` that ends early need not list them all.
//!
//! A cursor gives only the keys that the object had when it was opened. For that, the object tells its open cursors of
//! each element that it gains, and when its named properties move.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::ops::Range;
use std::rc::{Rc, Weak};

use super::table::Table;
use super::{Class, Object};
use crate::PropertyKey;

/// An object with no more keys than this is quicker to list.
const MOST_LISTED: usize = 128;
/// Each change to an object looks at all open cursors, and suspended loops could keep any number open.
const MOST_OPEN: usize = 8;

thread_local! {
    static OPEN: RefCell<Vec<Weak<RefCell<Rest>>>> = const { RefCell::new(Vec::new()) };
    static IS_ANY_OPEN: Cell<bool> = const { Cell::new(false) };
}

/// What a cursor has yet to read.
struct Rest {
    object: u64,
    indices: Range<u32>,
    /// Those of the indices that were holes.
    added: HashSet<u32>,
    /// The positions in the object's table, if it is a dictionary.
    positions: Range<usize>,
}

pub(super) struct Cursor(Rc<RefCell<Rest>>);

impl Cursor {
    /// A cursor on the elements of a large ordinary object and, if it is a dictionary, on its names too.
    #[inline]
    pub fn open(object: &Object) -> Option<Self> {
        let count = object.sparse().map_or(object.dense_len(), |sparse| sparse.entries.borrow().len());
        if count + object.shape().len() <= MOST_LISTED || object.class() != Class::Ordinary {
            return None;
        }
        let shape = object.shape();
        let positions = if shape.is_shared() { 0..0 } else { shape.first_position()..shape.len() };
        let indices = 0..object.array_length();
        let rest = Rest { object: object.as_value().bits(), indices, added: HashSet::new(), positions };
        OPEN.with_borrow_mut(|open| {
            (open.len() < MOST_OPEN).then(|| {
                let rest = Rc::new(RefCell::new(rest));
                open.push(Rc::downgrade(&rest));
                IS_ANY_OPEN.set(true);
                Self(rest)
            })
        })
    }

    /// The next enumerable key that is not a symbol. `object` is the one that the cursor was opened on.
    pub fn next(&self, object: &Object) -> Option<PropertyKey> {
        let rest = &mut *self.0.borrow_mut();
        while !rest.indices.is_empty() {
            let index = object.next_index(rest.indices.start).filter(|index| rest.indices.contains(index));
            rest.indices.start = index.map_or(rest.indices.end, |index| index + 1);
            if let Some(index) = index
                && !rest.added.contains(&index)
                && object.stored_element(index).is_some_and(|(_, attributes)| attributes.enumerable())
            {
                return Some(index.into());
            }
        }
        let entries = object.shape().entries();
        rest.positions.find_map(|position| match entries.get(position)? {
            (Some(key), attributes) if attributes.enumerable() && key.as_string().is_some() => Some(key.clone()),
            _ => None,
        })
    }
}

impl Drop for Cursor {
    fn drop(&mut self) {
        // While the thread is ending, the list may be gone.
        let _ = OPEN.try_with(|open| {
            let mut open = open.borrow_mut();
            open.retain(|rest| rest.as_ptr() != Rc::as_ptr(&self.0));
            IS_ANY_OPEN.set(!open.is_empty());
        });
    }
}

impl Object {
    #[inline(never)]
    fn tell_cursors(&self, tell: impl Fn(&mut Rest)) {
        let _ = OPEN.try_with(|open| {
            for rest in open.borrow().iter().filter_map(Weak::upgrade) {
                let mut rest = rest.borrow_mut();
                if rest.object == self.as_value().bits() {
                    tell(&mut rest);
                }
            }
        });
    }

    /// Comes before a write to an element that may be missing. One past the end needs no call.
    #[inline(always)]
    pub(crate) fn before_storing_element(&self, index: u32) {
        if IS_ANY_OPEN.get() {
            self.tell_cursors(|rest| {
                if rest.indices.contains(&index) && self.stored_element(index).is_none() {
                    rest.added.insert(index);
                }
            });
        }
    }

    /// Comes before the deleted entries are taken out of the object's table.
    pub(super) fn before_compacting(&self, table: &Table) {
        let moved = |position: usize| table.entries()[..position].iter().filter(|(key, _)| key.is_some()).count();
        self.tell_cursors(|rest| rest.positions = moved(rest.positions.start)..moved(rest.positions.end));
    }
}
