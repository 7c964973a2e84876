//! The storage of named properties: adding, changing and removing them, with no rule of the language checked.

use std::ptr;

use super::layout::{NOT_EXTENSIBLE, PROTOTYPE, allocate_block, block_head, resize_block};
use super::shape::Dictionary;
use super::table::Table;
use super::{Attributes, Family, Object, Shape, lookup};
use crate::heap::{Gc, Slot, traced};
use crate::{Completion, Context, PropertyKey, Value};

/// The getter and the setter of a property. It never changes.
pub(crate) struct Accessor {
    get: Slot,
    set: Slot,
}
traced!(Accessor { get, set });

impl Accessor {
    pub fn stored(get: Option<Object>, set: Option<Object>) -> Value {
        Gc::new(Self { get: Slot::new(get), set: Slot::new(set) }).into()
    }

    /// The accessor in the contents of a slot.
    #[inline]
    pub fn of(stored: &Value) -> Option<&Self> {
        Gc::<Self>::from_value(stored).map(Gc::read)
    }

    #[inline]
    pub fn getter(&self) -> Option<Object> {
        self.get.object()
    }

    #[inline]
    pub fn setter(&self) -> Option<Object> {
        self.set.object()
    }
}

impl Object {
    /// The slot at a position that the shape gave. The reference must not be kept across a change to the object.
    #[inline(always)]
    pub(crate) fn slot(&self, position: usize) -> &Slot {
        debug_assert!(position < self.shape().len());
        // SAFETY: the shape's positions are filled.
        unsafe { ptr::NonNull::new_unchecked(self.raw().slots.get()).add(position).as_ref() }
    }

    #[inline(always)]
    pub(crate) fn set_slot(&self, position: usize, value: Slot) {
        self.as_box().touch();
        self.slot(position).put(value);
    }

    #[inline(always)]
    fn set_shape(&self, shape: Shape) {
        // SAFETY: no reference to the old shape is kept across a change.
        drop(unsafe { ptr::replace(self.raw().shape.get(), shape) });
    }

    /// Whether the slot at `position` can be filled without growing, on an object that is extensible.
    #[inline(always)]
    pub(crate) fn has_room(&self, position: usize) -> bool {
        position < self.raw().room.get().into()
    }

    /// Moves to `child`, a child of the present shape, whose new slot is at `position` and has room.
    #[inline(always)]
    pub(crate) fn advance_in_place(&self, child: &Shape, position: usize, value: Slot) {
        debug_assert!(position == self.shape().len() && child.len() == position + 1);
        self.as_box().touch();
        // SAFETY: there is room, and the slot is not yet filled.
        unsafe { self.raw().slots.get().add(position).write(value) };
        self.set_shape(child.clone());
    }

    /// Moves to `child`, a child of the present shape.
    #[inline]
    pub(crate) fn advance(&self, child: &Shape, value: Slot) {
        let position = self.shape().len();
        self.reserve_slots(position + 1);
        self.advance_in_place(child, position, value);
    }

    /// Gives an object with no named property all those of `shape`, which must descend from its own.
    #[inline]
    pub(crate) fn fill_shape<const N: usize>(&self, shape: &Shape, values: [Value; N]) {
        assert!(self.shape().len() == 0 && shape.len() == N);
        self.reserve_slots(N);
        self.as_box().touch();
        for (position, value) in values.into_iter().enumerate() {
            // SAFETY: there is room, and no slot is filled yet.
            unsafe { self.raw().slots.get().add(position).write(Slot::new(value)) };
        }
        self.set_shape(shape.clone());
    }

    #[inline(always)]
    fn reserve_slots(&self, count: usize) {
        if count > self.raw().room.get().into() {
            self.grow_slots(count);
        }
    }

    #[inline(never)]
    fn grow_slots(&self, count: usize) {
        let (raw, used) = (self.raw(), self.shape().len());
        let capacity = (count.max(used + used / 2).max(if used == 0 { 1 } else { used + 3 }) | 1) as u32;
        // SAFETY: the filled slots move to the new block, and the object is their only holder.
        unsafe {
            let old = raw.slots.get();
            if !raw.has_slot_block() {
                raw.slots.set(allocate_block(capacity, 0));
                if used > 0 {
                    ptr::copy_nonoverlapping(old, raw.slots.get(), used);
                }
            } else if ((*block_head(old)).capacity as usize) < count {
                raw.slots.set(resize_block(old, used, capacity));
            } else {
                return;
            }
        }
        raw.room.set(if raw.has(NOT_EXTENSIBLE) { 0 } else { capacity.min(255) as u8 });
    }

    /// Adds a named property that the object does not have.
    #[inline]
    pub(crate) fn append(&self, key: &PropertyKey, value: Value, attributes: Attributes) {
        debug_assert!(key.as_index().is_none() && self.shape().find(key).is_none());
        self.complete_function();
        match self.shape().with(key, attributes) {
            Some(child) => self.advance(&child, Slot::new(value)),
            None => self.append_to_dictionary(key, value, attributes),
        }
    }

    fn append_to_dictionary(&self, key: &PropertyKey, value: Value, attributes: Attributes) {
        let dictionary = self.as_dictionary();
        if dictionary.trusted_absence.get() || dictionary.watched.get() {
            self.invalidate_caches();
        }
        let position = self.shape().len();
        self.reserve_slots(position + 1);
        self.as_box().touch();
        // SAFETY: there is room, and the slot is not yet filled.
        unsafe { self.raw().slots.get().add(position).write(Slot::new(value)) };
        self.shape().edit(|table| table.push(key.clone(), attributes));
    }

    /// Sets a property's slot and attributes, whatever they were. It is for objects that no script has changed yet.
    pub(crate) fn insert(&self, key: &PropertyKey, value: impl Into<Value>, attributes: Attributes) {
        let value = value.into();
        if let Some(index) = key.as_index() {
            return self.store_element(index, value, attributes);
        }
        self.complete_function();
        let Some((position, old)) = self.shape().find(key) else { return self.append(key, value, attributes) };
        self.set_slot(position, Slot::new(value));
        if !self.shape().is_shared() && (old != attributes || attributes.has(Attributes::ACCESSOR)) {
            self.shape().edit(|table| table.set_attributes(position, attributes));
            self.invalidate_caches();
        } else if old != attributes {
            self.change_attributes(|at, _, kept| if at == position { attributes } else { kept });
        }
    }

    /// As [`insert`](Self::insert), for a getter and a setter.
    pub(crate) fn insert_accessor(
        &self,
        key: &PropertyKey,
        get: Option<Object>,
        set: Option<Object>,
        bits: Attributes,
    ) {
        self.insert(key, Accessor::stored(get, set), bits.with(Attributes::WRITABLE, false) | Attributes::ACCESSOR);
    }

    /// As [`insert`](Self::insert), for a named data property whose value `make` gives when it is first needed.
    pub(crate) fn insert_lazy(&self, key: &PropertyKey, make: Object, attributes: Attributes) {
        self.insert(key, make, attributes | Attributes::LAZY);
    }

    /// The function of a lazy property whose value has not been made, and the property's attributes.
    pub(crate) fn lazy_maker(&self, key: &PropertyKey) -> Option<(Object, Attributes)> {
        let (position, attributes) = self.shape().find(key).filter(|(_, found)| found.has(Attributes::LAZY))?;
        Some((self.slot(position).object()?, attributes))
    }

    /// Makes the value of a lazy property.
    #[cold]
    pub(super) fn force(&self, cx: &mut Context, key: &PropertyKey) -> Completion<()> {
        let Some((make, _)) = self.lazy_maker(key) else { return Ok(()) };
        let value = make.call(cx, self.as_value(), &[])?;
        if let Some((_, attributes)) = self.lazy_maker(key) {
            self.insert(key, value, attributes.with(Attributes::LAZY, false));
        }
        Ok(())
    }

    /// Gives each named property the attributes that `change` answers for its position, key and present ones.
    pub(super) fn change_attributes(&self, change: impl Fn(usize, &PropertyKey, Attributes) -> Attributes) {
        let mut entries = self.shape().entries().to_vec();
        for (position, (key, attributes)) in entries.iter_mut().enumerate() {
            if let Some(key) = key {
                *attributes = change(position, key, *attributes);
            }
        }
        if self.shape().is_shared() {
            return self.rebuild_shape(self.direct_prototype().as_ref(), &entries);
        }
        self.shape().edit(|table| entries.iter().enumerate().for_each(|(at, entry)| table.set_attributes(at, entry.1)));
        self.invalidate_caches();
    }

    fn rebuild_shape(&self, prototype: Option<&Object>, entries: &[(Option<PropertyKey>, Attributes)]) {
        let root = Shape::root(prototype, self.shape().family());
        let shape = entries.iter().try_fold(root, |shape, (key, attributes)| shape.with(key.as_ref()?, *attributes));
        self.set_shape(shape.expect("a shared shape has no deletion, and is not too big to share"));
    }

    /// Removes the named property at `position`.
    pub(super) fn remove_at(&self, position: usize) {
        self.slot(position).set(Value::UNDEFINED);
        if let Some(parent) = self.shape().parent().filter(|parent| parent.len() == position) {
            return self.set_shape(parent.clone());
        }
        self.as_dictionary();
        self.shape().edit(|table| {
            table.delete(position);
            if table.is_mostly_deleted() {
                self.before_compacting(table);
                let slots = self.raw().slots.get();
                let kept = table.entries().iter().enumerate().filter(|(_, entry)| entry.0.is_some());
                // SAFETY: both slots are filled. What is swapped to the end is `undefined`, and needs no drop.
                kept.enumerate().for_each(|(to, (from, _))| unsafe { ptr::swap(slots.add(to), slots.add(from)) });
                **table = Table::from_entries(table.entries().iter().cloned());
            }
        });
        self.invalidate_caches();
    }

    /// The prototype in the shape. A proxy has none.
    #[inline]
    pub(crate) fn direct_prototype(&self) -> Option<Object> {
        self.shape().prototype().map(|prototype| {
            prototype.root();
            // SAFETY: this object keeps its prototype alive, and the root has just been added.
            unsafe { Object::from_box(prototype) }
        })
    }

    /// Sets the prototype, with no check for cycles.
    pub(crate) fn replace_prototype(&self, prototype: Option<&Object>) {
        self.complete_function();
        self.as_box().touch();
        if self.shape().is_shared() {
            let entries = self.shape().entries().to_vec();
            return self.rebuild_shape(prototype, &entries);
        }
        prototype.map(Object::as_prototype);
        self.shape().set_dictionary_prototype(prototype);
        self.invalidate_caches();
    }

    /// Makes the prototype impossible to change, as that of `Object.prototype` is.
    pub(crate) fn fix_prototype(&self) {
        self.as_dictionary().fixed_prototype.set(true);
    }

    /// Gives the object a shape of its own. That suits one of a kind that is about to get many properties.
    pub(crate) fn make_dictionary(&self) {
        self.complete_function();
        if self.shape().is_shared() {
            self.set_shape(self.shape().to_dictionary());
        }
    }

    pub(super) fn as_dictionary(&self) -> &Dictionary {
        self.make_dictionary();
        self.shape().dictionary().expect("it has just become one")
    }

    /// Prepares the object for being inherited from.
    #[inline]
    pub(super) fn as_prototype(&self) -> &Dictionary {
        match self.shape().dictionary() {
            Some(dictionary) if self.raw().has(PROTOTYPE) => dictionary,
            _ => {
                self.raw().raise(PROTOTYPE);
                self.note_inherited_elements();
                self.as_dictionary()
            }
        }
    }

    /// Drops what caches know about this dictionary.
    fn invalidate_caches(&self) {
        self.shape().renew_id();
        if let Some(dictionary) = self.shape().dictionary() {
            dictionary.trusted_absence.set(false);
            if dictionary.watched.replace(false) {
                lookup::next_epoch();
            }
        }
    }

    /// Gives a function the properties that it is made without.
    #[inline(always)]
    pub(crate) fn complete_function(&self) {
        if self.shape().family() == Family::FRESH_FUNCTION {
            self.leave_fresh_family();
        }
    }

    #[cold]
    fn leave_fresh_family(&self) {
        self.set_shape(Shape::root(self.direct_prototype().as_ref(), Family::PLAIN));
        self.reserve_slots(3);
        self.add_function_properties();
    }

    /// The value kept under a [hidden key](PropertyKey::new_hidden). It is never inherited.
    pub fn hidden(&self, key: &PropertyKey) -> Option<Value> {
        self.shape().find(key).filter(|_| key.is_private()).map(|(position, _)| self.slot(position).get())
    }

    /// Keeps `value` under a [hidden key](PropertyKey::new_hidden), even on a frozen object or a proxy.
    ///
    /// # Panics
    /// If `key` is not hidden.
    pub fn set_hidden(&self, key: &PropertyKey, value: impl Into<Value>) {
        assert!(key.is_private(), "set_hidden needs a key from PropertyKey::new_hidden");
        self.insert(key, value, Attributes::WRITABLE);
    }
}
