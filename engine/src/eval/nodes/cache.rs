//! Inline caches: what one place in the code has learnt about the objects that pass through it.
//!
//! Each has one entry that the node checks itself, a few more behind a call, and the thread's table behind those.

use std::cell::{Cell, OnceCell, UnsafeCell};

use super::prelude::*;
use crate::object::{Family, Location, Shape, epoch};

const WAYS: usize = 4;
/// An entry that is in use is replaced once in so many misses.
const PATIENCE: usize = 64;

/// The entries that a site gets once it has seen a second shape.
struct Ways<T> {
    entries: OnceCell<Box<[T; WAYS]>>,
    misses: Cell<u32>,
}

impl<T: Default> Ways<T> {
    fn new() -> Self {
        Self { entries: OnceCell::new(), misses: Cell::new(0) }
    }

    #[inline(always)]
    fn all(&self) -> &[T] {
        self.entries.get().map_or(&[], |entries| &entries[..])
    }

    /// Counts a miss of the node's own entry.
    #[inline(always)]
    fn tick(&self) -> usize {
        self.misses.replace(self.misses.get().wrapping_add(1)) as usize
    }

    /// The entry to overwrite after a miss. A site that sees ever new shapes seldom gets one.
    #[inline]
    fn victim(&self, is_stale: impl Fn(&T) -> bool) -> Option<&T> {
        let entries = self.entries.get_or_init(Box::default);
        let misses = self.tick();
        entries
            .iter()
            .find(|entry| is_stale(entry))
            .or(misses.is_multiple_of(PATIENCE).then(|| &entries[misses / PATIENCE % WAYS]))
    }
}

#[derive(Clone, Copy)]
struct Known {
    shape: u64,
    epoch: u64,
    location: Location,
}

impl Default for Known {
    fn default() -> Self {
        Self { shape: 0, epoch: 0, location: Location::Opaque }
    }
}

/// Finds a named property in objects of several shapes.
pub(super) struct Finder {
    pub key: PropertyKey,
    ways: Ways<Cell<Known>>,
}

impl Finder {
    fn new(key: PropertyKey) -> Self {
        Self { key, ways: Ways::new() }
    }

    /// The location, and whether the node's own entry should take it.
    #[inline(always)]
    fn locate(&self, object: &Object, is_own_entry_free: impl FnOnce(Location) -> bool) -> (Location, bool) {
        let (shape, now) = (object.shape().id(), epoch());
        if let Some(known) =
            self.ways.all().iter().map(Cell::get).find(|known| known.shape == shape && known.epoch == now)
        {
            // Now and then the own entry changes, since its shape may be gone.
            return (known.location, self.ways.tick().is_multiple_of(PATIENCE));
        }
        let location = object.locate(&self.key);
        if matches!(location, Location::Opaque) || is_own_entry_free(location) {
            return (location, true);
        }
        if let Some(entry) = self.ways.victim(|known| known.get().epoch != now) {
            entry.set(Known { shape: object.shape().id(), epoch: now, location });
        }
        (location, false)
    }
}

/// For reads, which mostly find an own property.
pub(super) struct ReadCache {
    shape: Cell<u64>,
    position: Cell<u32>,
    pub finder: Finder,
}

impl ReadCache {
    pub fn new(key: PropertyKey) -> Self {
        Self { shape: Cell::new(0), position: Cell::new(0), finder: Finder::new(key) }
    }

    #[inline(always)]
    pub fn hit<'a>(&self, object: &'a Object) -> Option<&'a Slot> {
        (object.shape().id() == self.shape.get()).then(|| object.slot(self.position.get() as usize))
    }

    /// Reads the property of `holder` for `this`, after a miss.
    #[inline(always)]
    pub fn read(&self, cx: &mut Context, holder: &Object, this: &Value) -> Completion<Value> {
        let is_own = |location| matches!(location, Location::Own(_, attributes) if attributes.is_plain());
        let (location, is_first) = self.finder.locate(holder, |location| self.shape.get() == 0 && is_own(location));
        if let (Location::Own(position, _), true) = (location, is_first && is_own(location)) {
            self.shape.set(holder.shape().id());
            self.position.set(position);
        }
        holder.get_at(cx, location, &self.finder.key, this)
    }

    #[inline(always)]
    pub fn get(&self, cx: &mut Context, object: &Object) -> Completion<Value> {
        #[inline(never)]
        fn miss(cache: &ReadCache, cx: &mut Context, object: &Object) -> Completion<Value> {
            cache.read(cx, object, object.as_value())
        }
        self.hit(object).map_or_else(|| miss(self, cx, object), |slot| Ok(slot.get()))
    }
}

/// For the callees of method calls, which are mostly inherited.
pub(super) struct MethodCache {
    shape: Cell<u64>,
    epoch: Cell<u64>,
    /// A prototype's slot, or null for the own slot at `position`.
    inherited: Cell<*const Slot>,
    position: Cell<u32>,
    pub finder: Finder,
}

impl MethodCache {
    pub fn new(key: PropertyKey) -> Self {
        let (shape, epoch, position) = Default::default();
        Self { shape, epoch, inherited: Cell::new(std::ptr::null()), position, finder: Finder::new(key) }
    }

    #[inline(always)]
    pub fn hit<'a>(&self, object: &'a Object) -> Option<&'a Slot> {
        (object.shape().id() == self.shape.get() && self.epoch.get() == epoch()).then(|| {
            // SAFETY: the object keeps its prototypes alive, and their slots do not move within an epoch.
            unsafe { self.inherited.get().as_ref() }.unwrap_or_else(|| object.slot(self.position.get() as usize))
        })
    }

    /// Reads the property of `holder` for `this`, after a miss.
    #[inline(always)]
    pub fn read(&self, cx: &mut Context, holder: &Object, this: &Value) -> Completion<Value> {
        let is_plain = |location| holder.slot_at(location).is_some_and(|(_, attributes)| attributes.is_plain());
        let (location, is_first) =
            self.finder.locate(holder, |location| self.epoch.get() != epoch() && is_plain(location));
        if is_first && is_plain(location) {
            self.shape.set(holder.shape().id());
            self.epoch.set(epoch());
            match location {
                Location::Own(position, _) => (self.inherited.set(std::ptr::null()), self.position.set(position)).0,
                Location::Inherited(slot, _) => self.inherited.set(slot),
                Location::Absent | Location::Opaque => {}
            }
        }
        holder.get_at(cx, location, &self.finder.key, this)
    }
}

/// How a store went for objects of one shape: into a slot that they have, or into a new one.
#[derive(Default)]
struct Store {
    shape: Cell<u64>,
    position: Cell<u32>,
    epoch: Cell<u64>,
    /// The shape that has the new slot. It is replaced only while no reference to it is held.
    child: UnsafeCell<Option<Shape>>,
}

impl Store {
    #[inline(always)]
    fn child(&self) -> Option<&Shape> {
        // SAFETY: see the field.
        unsafe { &*self.child.get() }.as_ref()
    }

    fn remember(&self, shape: u64, position: usize, child: Option<Shape>) {
        self.shape.set(shape);
        self.position.set(position as u32);
        self.epoch.set(epoch());
        // SAFETY: see the field.
        drop(unsafe { self.child.get().replace(child) });
    }

    /// Stores `value`, or gives it back.
    #[inline(always)]
    fn apply(&self, object: &Object, value: Value) -> Result<(), Value> {
        let position = self.position.get() as usize;
        match self.child() {
            _ if object.shape().id() != self.shape.get() => return Err(value),
            None => object.set_slot(position, Slot::new(value)),
            Some(child) if self.epoch.get() == epoch() && object.has_room(position) => {
                object.advance_in_place(child, position, Slot::new(value));
            }
            Some(_) => return Err(value),
        }
        Ok(())
    }

    fn is_stale(&self) -> bool {
        self.shape.get() == 0 || self.child().is_some() && self.epoch.get() != epoch()
    }
}

/// For assignments, and for the definitions of fields.
pub(super) struct StoreCache {
    first: Store,
    ways: Ways<Store>,
}

impl StoreCache {
    pub fn new() -> Self {
        Self { first: Store::default(), ways: Ways::new() }
    }

    #[inline(always)]
    pub fn hit(&self, object: &Object, value: Value) -> Result<(), Value> {
        self.first.apply(object, value)
    }

    /// Tries the other entries, and those that only lack room.
    #[inline(always)]
    pub fn hit_any(&self, object: &Object, value: Value) -> Result<(), Value> {
        let shape = object.shape().id();
        let mut stores = self.ways.all().iter().chain([&self.first]);
        match stores.find(|store| store.shape.get() == shape && !store.is_stale()).map(|store| (store, store.child())) {
            Some((store, None)) => {
                object.set_slot(store.position.get() as usize, Slot::new(value));
                // Now and then the own entry changes, since its shape may be gone.
                if self.ways.tick().is_multiple_of(PATIENCE) {
                    self.first.remember(shape, store.position.get() as usize, None);
                }
            }
            Some((_, Some(child))) if object.ordinary_is_extensible() => object.advance(child, Slot::new(value)),
            _ => return Err(value),
        }
        Ok(())
    }

    fn remember(&self, shape: u64, position: usize, child: Option<&Shape>) {
        let store = if self.first.is_stale() { Some(&self.first) } else { self.ways.victim(Store::is_stale) };
        store.into_iter().for_each(|store| store.remember(shape, position, child.cloned()));
    }

    pub fn forget(&self) {
        self.ways.all().iter().chain([&self.first]).for_each(|store| store.remember(0, 0, None));
    }

    /// Adds a property that the object lacks.
    pub fn add(&self, object: &Object, key: &PropertyKey, value: Value, attributes: Attributes) {
        object.complete_function();
        let (shape, position) = (object.shape().id(), object.shape().len());
        object.append(key, value, attributes);
        if object.shape().is_shared() {
            self.remember(shape, position, Some(object.shape()));
        }
    }

    /// Assigns after a miss, and tells whether the object accepted it.
    pub fn assign(&self, cx: &mut Context, object: &Object, key: &PropertyKey, value: Value) -> Completion<bool> {
        let location = object.locate(key);
        let is_writable = object.slot_at(location).is_some_and(|(_, attributes)| attributes.writable());
        match location {
            Location::Own(position, _) if is_writable => self.remember(object.shape().id(), position as usize, None),
            Location::Absent | Location::Inherited(..)
                if (is_writable || matches!(location, Location::Absent)) && object.ordinary_is_extensible() =>
            {
                self.add(object, key, value, Attributes::ALL);
                return Ok(true);
            }
            _ => {}
        }
        object.set_at(cx, location, key, value)
    }

    /// Defines a named property after a miss, as a field or a literal does.
    pub fn define(&self, cx: &mut Context, object: &Object, key: &PropertyKey, value: Value) -> Completion<()> {
        let is_plain = object.shape().family() == Family::PLAIN && object.ordinary_is_extensible();
        if !is_plain || object.shape().find(key).is_some() {
            return object.create_property(cx, key, value);
        }
        self.add(object, key, value, Attributes::ALL);
        Ok(())
    }
}
