//! The storage of properties whose keys are array indices: a vector with holes, or a sorted map when that cannot serve.

use std::cell::{Cell, RefCell};
use std::collections::btree_map::{BTreeMap, Entry};
use std::ops::Range;
use std::ptr;

use super::layout::{
    BlockHead, EXOTIC, FROZEN, INLINE, PROTOTYPE, SEALED, SPARSE, allocate_block, block_head, free_block, resize_block,
};
use super::{Attributes, Class, Integrity, Object};
use crate::heap::{Slot, Trace, Tracer, Weight};
use crate::{PropertyKey, Value};

/// A write this far past the end always leaves holes. A further one may make the object sparse.
const WIDEST_GAP: usize = 1024;
const SPARSE_ENTRY_BYTES: usize = 40;
/// Deletions never make an object with so few dense elements sparse.
const MOST_ALWAYS_DENSE: usize = 128;
/// How many slots a deletion looks at, on average, to see whether its object should become sparse.
const SLOTS_PER_DELETION: u64 = 16;

pub(super) struct Sparse {
    pub entries: RefCell<BTreeMap<u32, (Slot, Attributes)>>,
    /// An array's length; for other objects, no less than the highest index plus one.
    pub length: Cell<u32>,
    /// The level that the whole object has been given.
    pub integrity: Cell<Option<Integrity>>,
    /// The number of entries at which to see again whether the object could be dense.
    next_review: Cell<usize>,
    weight: Weight,
}

impl Trace for Sparse {
    fn trace(&self, tracer: &mut Tracer) {
        let entries = self.entries.borrow();
        tracer.count(entries.len() * 2);
        entries.values().for_each(|(slot, _)| slot.trace(tracer));
    }
}

thread_local! {
    /// Whether any prototype has ever had an element, or could pretend to.
    static INHERITED_ELEMENTS: Cell<bool> = const { Cell::new(false) };
    static DELETIONS: Cell<u64> = const { Cell::new(0) };
}

impl Object {
    /// The dense elements, holes included. For an array that is not sparse, their number is its length.
    ///
    /// The slice must not be kept across a call or a change of length, and is not for writing: see `dense_mut`.
    #[inline(always)]
    pub(crate) fn dense(&self) -> &[Slot] {
        // SAFETY: these slots are filled.
        unsafe { &*self.raw().dense() }
    }

    /// As [`dense`](Self::dense), to change the elements of a [plain](Self::has_plain_elements) object in `change`,
    /// which must not reach a safe point or look at this object in another way.
    #[inline]
    pub(crate) fn dense_mut<T>(&self, change: impl FnOnce(&mut [Slot]) -> T) -> T {
        self.as_box().touch();
        // SAFETY: these slots are filled, and `change` has the only reference.
        change(unsafe { &mut *self.raw().dense() })
    }

    #[inline(always)]
    pub(crate) fn dense_len(&self) -> usize {
        self.raw().dense_length.get() as usize
    }

    #[inline(always)]
    fn dense_slot(&self, index: usize) -> Option<&Slot> {
        // SAFETY: the slots below the length are filled.
        (index < self.dense_len())
            .then(|| unsafe { ptr::NonNull::new_unchecked(self.raw().elements.get()).add(index).as_ref() })
    }

    /// The own element at `index`, if it is dense. It is right for any object; `None` means "ask the long way".
    #[inline(always)]
    pub(crate) fn element(&self, index: usize) -> Option<Value> {
        self.dense_slot(index).filter(|slot| !slot.is_hole()).map(Slot::get)
    }

    /// Assigns to an element that is dense and writable, or gives the value back.
    #[inline(always)]
    pub(crate) fn overwrite_element(&self, index: usize, value: Value) -> Result<(), Value> {
        match self.dense_slot(index) {
            Some(slot) if !slot.is_hole() && !self.raw().has(FROZEN) => {
                self.as_box().touch();
                slot.set(value);
                Ok(())
            }
            _ => Err(value),
        }
    }

    /// Whether the elements are dense, may be added, changed and deleted freely, and none is inherited. Then a hole
    /// reads as `undefined`, and the methods here that change the length do what assignments would.
    #[inline(always)]
    pub(crate) fn has_plain_elements(&self) -> bool {
        self.raw().flags.get() == 0 && self.inherits_no_elements()
    }

    #[inline(always)]
    pub(crate) fn inherits_no_elements(&self) -> bool {
        !INHERITED_ELEMENTS.get() || self.chain_has_no_elements()
    }

    #[inline(never)]
    fn chain_has_no_elements(&self) -> bool {
        std::iter::successors(self.direct_prototype(), Self::direct_prototype).all(|link| !link.may_have_elements())
    }

    fn may_have_elements(&self) -> bool {
        self.dense_len() > 0 || self.raw().has(SPARSE) || self.exotic_for(&PropertyKey::from(0u32)).is_some()
    }

    pub(super) fn note_inherited_elements(&self) {
        if self.raw().has(PROTOTYPE) && self.may_have_elements() {
            INHERITED_ELEMENTS.set(true);
        }
    }

    /// Whether an index that is not among the dense elements is not an own property.
    #[inline(always)]
    pub(crate) fn has_only_dense_elements(&self) -> bool {
        !self.raw().has(SPARSE | EXOTIC)
    }

    #[inline(always)]
    pub(super) fn sparse(&self) -> Option<&Sparse> {
        // SAFETY: with this flag, the pointer is a `Box<Sparse>`.
        self.raw().has(SPARSE).then(|| unsafe { &*self.raw().elements.get().cast() })
    }

    #[inline(always)]
    fn block(&self) -> BlockHead {
        let first = self.raw().elements.get();
        debug_assert!(!self.raw().has(SPARSE));
        // SAFETY: a dense object's pointer is null or a block.
        if first.is_null() { BlockHead { capacity: 0, skipped: INLINE } } else { unsafe { *block_head(first) } }
    }

    /// Makes room for `length` dense elements.
    #[inline(always)]
    pub(crate) fn reserve_elements(&self, length: usize) {
        if length > self.block().capacity as usize {
            self.set_capacity(length.max(self.dense_len() * 3 / 2 + 6) | 1);
        }
    }

    #[inline(never)]
    fn set_capacity(&self, capacity: usize) {
        let (elements, capacity) = (&self.raw().elements, u32::try_from(capacity).unwrap_or(u32::MAX));
        // SAFETY: the object owns the block, and callers leave room for what is in it.
        elements.set(unsafe { resize_block(elements.get(), self.dense_len(), capacity) });
    }

    /// Appends a dense element or a hole.
    #[inline(always)]
    pub(crate) fn push_slot(&self, slot: Slot) {
        let length = self.raw().dense_length.get();
        let grown = length.checked_add(1).expect("memory runs out before a dense array has 2³² elements");
        self.reserve_elements(grown as usize);
        self.as_box().touch();
        // SAFETY: there is room, and the slot is not yet filled.
        unsafe { self.raw().elements.get().add(length as usize).write(slot) };
        self.raw().dense_length.set(grown);
    }

    #[inline(always)]
    pub(crate) fn push_element(&self, value: impl Into<Value>) {
        self.push_slot(Slot::new(value));
    }

    /// Appends dense elements. `slots` must not use this object or reach a safe point.
    #[inline]
    pub(crate) fn extend_elements(&self, slots: impl ExactSizeIterator<Item = Slot>) {
        let (mut length, count) = (self.dense_len(), slots.len());
        assert!(count <= u32::MAX as usize - length, "memory runs out before a dense array has 2³² elements");
        self.reserve_elements(length + count);
        self.as_box().touch();
        let first = self.raw().elements.get();
        slots.take(count).for_each(|slot| {
            // SAFETY: there is room for `count` more, and the slot is not yet filled.
            unsafe { first.add(length).write(slot) };
            length += 1;
        });
        self.raw().dense_length.set(length as u32);
    }

    /// Removes the last dense element. A hole gives `undefined`.
    #[inline]
    pub(crate) fn pop_element(&self) -> Option<Value> {
        let last = self.dense_len().checked_sub(1)?;
        let value = self.element(last).unwrap_or_default();
        self.resize_elements(last);
        Some(value)
    }

    /// Sets the number of dense elements, adding holes.
    #[inline]
    pub(crate) fn resize_elements(&self, length: usize) {
        let old = self.dense_len();
        if length > old {
            return self.extend_elements((old..length).map(|_| Slot::hole()));
        } else if length == old {
            return;
        }
        self.raw().dense_length.set(length as u32);
        // SAFETY: these slots were filled, and no longer count.
        unsafe {
            ptr::drop_in_place(ptr::slice_from_raw_parts_mut(self.raw().elements.get().add(length), old - length))
        };
        if self.block().capacity as usize > 1024 + length * 4 {
            self.set_capacity(length * 2 + 7);
        }
    }

    /// Replaces the `removed` dense elements at `start` by `inserted`. At either end, the others do not move.
    pub(crate) fn splice_elements(&self, start: usize, removed: usize, inserted: &[Value]) {
        let (old, added) = (self.dense_len(), inserted.len());
        assert!(start + removed <= old);
        let (length, after) = (old - removed + added, old - start - removed);
        if removed + added == 0 {
            return;
        }
        let moves_front = start < after && (added < removed || old > 32);
        if !moves_front {
            self.reserve_elements(length);
        } else if added > removed {
            self.reserve_front(added - removed);
        }
        self.as_box().touch();
        let (head, mut first) = (self.block(), self.raw().elements.get());
        // SAFETY: the room has been made on the side that moves, and the gap is filled before the length counts it.
        unsafe {
            ptr::drop_in_place(ptr::slice_from_raw_parts_mut(first.add(start), removed));
            if moves_front {
                let step = removed as isize - added as isize;
                ptr::copy(first, first.offset(step), start);
                first = first.offset(step);
                let skipped = if head.skipped == INLINE { INLINE } else { (head.skipped as isize + step) as u32 };
                block_head(first).write(BlockHead { capacity: (head.capacity as isize - step) as u32, skipped });
            } else {
                ptr::copy(first.add(start + removed), first.add(start + added), after);
            }
            inserted.iter().enumerate().for_each(|(at, value)| first.add(start + at).write(Slot::copy_of(value)));
        }
        self.raw().elements.set(first);
        self.raw().dense_length.set(length as u32);
    }

    fn reserve_front(&self, count: usize) {
        let (head, old, length) = (self.block(), self.raw().elements.get(), self.dense_len());
        if head.skipped == INLINE || (head.skipped as usize) < count {
            let first = allocate_block((length + length / 8) as u32, (count + length / 2) as u32);
            // SAFETY: the elements move to the new block, and the object is their only holder.
            unsafe {
                ptr::copy_nonoverlapping(old, first, length);
                free_block(old);
            }
            self.raw().elements.set(first);
        }
    }

    fn dense_attributes(&self) -> Attributes {
        let raw = self.raw();
        Attributes::ALL.with(Attributes::CONFIGURABLE, !raw.has(SEALED)).with(Attributes::WRITABLE, !raw.has(FROZEN))
    }

    /// The contents of an element's slot, and its attributes.
    #[inline]
    pub(super) fn stored_element(&self, index: u32) -> Option<(Value, Attributes)> {
        match self.sparse() {
            Some(sparse) => sparse.entries.borrow().get(&index).map(|(slot, attributes)| (slot.get(), *attributes)),
            None => Some((self.element(index as usize)?, self.dense_attributes())),
        }
    }

    /// Whether the dense elements may grow to include `index`: a wide gap must follow a well-filled stretch as long.
    #[inline]
    fn can_reach(&self, index: usize) -> bool {
        let excess = index.saturating_sub(self.dense_len() + WIDEST_GAP);
        let filled = || self.dense().iter().rev().take(excess).filter(|slot| !slot.is_hole()).count();
        excess <= self.dense_len() && filled() * 16 >= excess
    }

    /// Sets an element's slot and attributes, whatever they were. An array grows to include it.
    pub(super) fn store_element(&self, index: u32, value: Value, attributes: Attributes) {
        let (at, length) = (index as usize, self.dense_len());
        self.before_storing_element(index);
        self.as_box().touch();
        if self.sparse().is_none() && attributes == self.dense_attributes() && self.can_reach(at) {
            self.resize_elements(length.max(at + 1));
            self.dense()[at].set(value);
        } else {
            let sparse = self.as_sparse();
            if sparse.entries.borrow_mut().insert(index, (Slot::new(value), attributes)).is_none() {
                self.count_sparse_element(index);
            }
        }
        self.note_inherited_elements();
    }

    /// After a sparse object has gained an element.
    fn count_sparse_element(&self, index: u32) {
        let sparse = self.as_sparse();
        sparse.length.set(sparse.length.get().max(index + 1));
        let count = sparse.entries.borrow().len();
        sparse.weight.set(count * SPARSE_ENTRY_BYTES);
        if count >= sparse.next_review.get() {
            sparse.next_review.set(count * 2);
            if count * 16 > sparse.length.get() as usize {
                self.try_to_become_dense();
            }
        }
    }

    /// Assigns in one search, if being sparse is all that is special about this object; or gives the value back.
    pub(super) fn assign_sparse_element(&self, index: u32, value: Value) -> Result<(), Value> {
        let is_plain = self.raw().flags.get() == SPARSE && self.inherits_no_elements();
        let Some(sparse) = self.sparse().filter(|_| is_plain) else { return Err(value) };
        self.before_storing_element(index);
        self.as_box().touch();
        let mut entries = sparse.entries.borrow_mut();
        match entries.entry(index) {
            Entry::Occupied(entry) if entry.get().1 == Attributes::ALL => entry.get().0.set(value),
            Entry::Occupied(_) => return Err(value),
            Entry::Vacant(entry) => {
                entry.insert((Slot::new(value), Attributes::ALL));
                drop(entries);
                self.count_sparse_element(index);
            }
        }
        Ok(())
    }

    pub(super) fn remove_element(&self, index: u32) {
        if let Some(sparse) = self.sparse() {
            let mut entries = sparse.entries.borrow_mut();
            entries.remove(&index);
            sparse.weight.set(entries.len() * SPARSE_ENTRY_BYTES);
        } else if let Some(slot) = self.dense_slot(index as usize) {
            slot.put(Slot::hole());
            if self.has_outgrown_holes(index as usize) {
                self.as_sparse();
            }
        }
    }

    /// Whether the deletion of a dense element shows that a map would serve better: nearly all slots are holes, or the
    /// object is a queue whose first key keeps rising.
    fn has_outgrown_holes(&self, deleted: usize) -> bool {
        let slots = self.dense();
        // There is no room for a count of holes, so a scattered sample of all deletions pays for counting them.
        let lot = DELETIONS.replace(DELETIONS.get() + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        if slots.len() <= MOST_ALWAYS_DENSE || (lot * slots.len() as u64) >> 32 >= SLOTS_PER_DELETION {
            return false;
        }
        let is_queue = !self.is_array_object() && deleted > WIDEST_GAP && slots[..deleted].iter().all(Slot::is_hole);
        is_queue || slots.iter().filter(|slot| !slot.is_hole()).nth(slots.len() / 32).is_none()
    }

    pub(super) fn as_sparse(&self) -> &Sparse {
        if self.sparse().is_none() {
            let (raw, attributes) = (self.raw(), self.dense_attributes());
            let filled = (0u32..).zip(self.dense()).filter(|(_, slot)| !slot.is_hole());
            let entries: BTreeMap<_, _> = filled.map(|(index, slot)| (index, (slot.clone(), attributes))).collect();
            let weight = Weight::new(entries.len() * SPARSE_ENTRY_BYTES);
            let sparse = Sparse {
                next_review: Cell::new(entries.len() * 2),
                entries: RefCell::new(entries),
                length: raw.dense_length.clone(),
                integrity: Cell::new(None),
                weight,
            };
            self.resize_elements(0);
            let old = raw.elements.replace(Box::into_raw(Box::new(sparse)).cast());
            if !old.is_null() {
                // SAFETY: the block is empty, and no longer referred to.
                unsafe { free_block(old) };
            }
            raw.flags.set(raw.flags.get() & !(SEALED | FROZEN) | SPARSE);
        }
        self.sparse().expect("it has just become sparse")
    }

    pub(crate) fn try_to_become_dense(&self) {
        let Some(sparse) = self.sparse() else { return };
        if sparse.entries.borrow().values().any(|(_, attributes)| *attributes != Attributes::ALL) {
            return;
        }
        let raw = self.raw();
        // SAFETY: the pointer is a `Box<Sparse>`, which the object gives up here.
        let sparse = unsafe { Box::from_raw(raw.elements.replace(ptr::null_mut()).cast::<Sparse>()) };
        raw.flags.set(raw.flags.get() & !SPARSE);
        self.resize_elements(sparse.length.get() as usize);
        sparse.entries.take().into_iter().for_each(|(index, (slot, _))| self.dense()[index as usize].put(slot));
    }

    /// The indices of the stored elements, ascending, with their attributes.
    pub(crate) fn element_indices(&self) -> Vec<(u32, Attributes)> {
        match self.sparse() {
            Some(sparse) => sparse.entries.borrow().iter().map(|(&index, entry)| (index, entry.1)).collect(),
            None => {
                let filled = (0u32..).zip(self.dense()).filter(|(_, slot)| !slot.is_hole());
                filled.map(|(index, _)| (index, self.dense_attributes())).collect()
            }
        }
    }

    /// The part of `range` from the first to the last index at which a property could be found, inherited or not.
    pub(crate) fn occupied_part(&self, range: Range<u64>) -> Range<u64> {
        let is_opaque = self.raw().has(EXOTIC) || !self.inherits_no_elements();
        match (u32::try_from(range.end), self.sparse()) {
            (Ok(_), _) if is_opaque || range.is_empty() => range,
            (Err(_), _) => range,
            (Ok(_), None) => range.start..range.end.min(self.dense_len() as u64),
            (Ok(end), Some(sparse)) => {
                let entries = sparse.entries.borrow();
                let mut indices = entries.range(range.start as u32..end).map(|(&index, _)| u64::from(index));
                indices.next().map_or(0..0, |first| first..indices.next_back().unwrap_or(first) + 1)
            }
        }
    }

    /// Whether it is an array with [plain elements](Self::has_plain_elements).
    #[inline(always)]
    pub(crate) fn is_plain_array(&self) -> bool {
        self.class() == Class::Array && self.has_plain_elements()
    }
}
