//! Finds a named property along the prototype chain without running anything, in a form that caches can keep.
//!
//! An answer holds for every object whose shape has the same id, as long as the *epoch* is the same. The epoch moves
//! on when a prototype that some answer went through gains, loses or redefines a property.

use std::cell::{Cell, UnsafeCell};
use std::mem::ManuallyDrop;

use super::{Accessor, Attributes, Class, Family, Object};
use crate::eval::names_a_running_call;
use crate::heap::Slot;
use crate::{PropertyKey, Value, key};

/// Where a named property is.
#[derive(Clone, Copy)]
pub(crate) enum Location {
    /// In this slot of the object. This does not depend on the epoch.
    Own(u32, Attributes),
    /// In this slot of a prototype.
    Inherited(*const Slot, Attributes),
    Absent,
    /// Only the full algorithm can tell: an exotic object, an array's length, a lazy value or a function's `caller`
    /// is in the way.
    Opaque,
}

/// What reading a property would do.
pub(crate) enum Peek {
    Data(Value),
    /// Call this getter, if there is one.
    Accessor(Option<Object>),
    Absent,
    Unknown,
}

struct Answer {
    shape: u64,
    key: Option<ManuallyDrop<PropertyKey>>,
    epoch: u64,
    location: Location,
}

const ANSWERS: usize = 2048;

thread_local! {
    static EPOCH: Cell<u64> = const { Cell::new(1) };
    /// Recent answers, for the sites that see many shapes and for the built-ins.
    static RECENT: [UnsafeCell<Answer>; ANSWERS] = const {
        [const { UnsafeCell::new(Answer { shape: 0, key: None, epoch: 0, location: Location::Own(0, Attributes::NONE) }) };
            ANSWERS]
    };
}

#[inline(always)]
pub(crate) fn epoch() -> u64 {
    EPOCH.get()
}

pub(crate) fn next_epoch() {
    EPOCH.set(EPOCH.get() + 1);
}

impl Object {
    /// Where the property is. `key` must not be an array index.
    #[inline(always)]
    pub(crate) fn locate(&self, key: &PropertyKey) -> Location {
        let shape = self.shape().id();
        let place = ((shape ^ key.bits()).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 53) as usize;
        let answer = RECENT.with(|recent| recent[place % ANSWERS].get());
        // SAFETY: the table belongs to this thread, and no reference into it is kept.
        let known = unsafe { &*answer };
        if known.shape == shape && known.epoch == epoch() && known.key.as_deref() == Some(key) {
            return known.location;
        }
        self.locate_anew(key, answer)
    }

    #[inline(never)]
    fn locate_anew(&self, key: &PropertyKey, answer: *mut Answer) -> Location {
        let shape = self.shape().id();
        let location = self.search(key);
        // A big table would only sweep out the answers that are of use.
        if self.shape().id() == shape && self.shape().len() < 1024 {
            let key = Some(ManuallyDrop::new(key.clone()));
            // SAFETY: the table belongs to this thread, and no reference into it is alive.
            let old = unsafe { answer.replace(Answer { shape, key, epoch: epoch(), location }) };
            drop(old.key.map(ManuallyDrop::into_inner));
        }
        location
    }

    /// Whether the shape does not tell the whole truth about `key`. A fresh function is made to.
    #[inline]
    pub(super) fn hides(&self, key: &PropertyKey) -> bool {
        match self.shape().family() {
            Family::PLAIN => false,
            Family::ARRAY => key == key!("length"),
            Family::FRESH_FUNCTION => {
                if key == key!("prototype") || key == key!("name") || key == key!("length") {
                    self.complete_function();
                }
                false
            }
            _ => self.exotic_for(key).is_some(),
        }
    }

    fn search(&self, key: &PropertyKey) -> Location {
        if self.hides(key) {
            return Location::Opaque;
        }
        match self.shape().find(key) {
            Some((_, attributes)) if attributes.has(Attributes::LAZY) => return Location::Opaque,
            Some((position, attributes)) => return Location::Own(position as u32, attributes),
            None => {}
        }
        if let Some(dictionary) = self.shape().dictionary() {
            dictionary.trusted_absence.set(true);
        }
        let mut next = self.direct_prototype().filter(|_| !key.is_private());
        while let Some(holder) = next {
            holder.watch();
            match holder.shape().find(key) {
                _ if holder.hides(key) => return Location::Opaque,
                Some((_, attributes)) if attributes.has(Attributes::LAZY) => return Location::Opaque,
                Some((_, attributes)) if !attributes.is_plain() && names_a_running_call(key) => {
                    return Location::Opaque;
                }
                Some((position, attributes)) => return Location::Inherited(holder.slot(position), attributes),
                None => next = holder.direct_prototype(),
            }
        }
        Location::Absent
    }

    /// Makes the epoch move on at the next change to this object's list of properties, so that its slots stay in place.
    pub(crate) fn watch(&self) {
        self.as_dictionary().watched.set(true);
    }

    /// The slot at a location that has just been found for this object.
    #[inline(always)]
    pub(crate) fn slot_at(&self, location: Location) -> Option<(&Slot, Attributes)> {
        match location {
            Location::Own(position, attributes) => Some((self.slot(position as usize), attributes)),
            // SAFETY: this object keeps the prototype alive, and its slots do not move within an epoch.
            Location::Inherited(slot, attributes) => Some((unsafe { &*slot }, attributes)),
            Location::Absent | Location::Opaque => None,
        }
    }

    /// What reading a named property would do. Nothing runs, so fast paths use this to see that nothing was patched.
    #[inline]
    pub(crate) fn peek(&self, key: &PropertyKey) -> Peek {
        let location = if key.as_index().is_some() { Location::Opaque } else { self.locate(key) };
        match self.slot_at(location) {
            Some((slot, attributes)) if attributes.is_plain() => Peek::Data(slot.get()),
            Some((slot, _)) => Peek::Accessor(Accessor::of(slot.peek()).and_then(Accessor::getter)),
            None if matches!(location, Location::Absent) => Peek::Absent,
            None => Peek::Unknown,
        }
    }

    /// Whether reading a named property would give exactly `expected`, without running anything.
    #[inline]
    pub(crate) fn peek_is(&self, key: &PropertyKey, expected: &Value) -> bool {
        self.slot_at(self.locate(key)).is_some_and(|(slot, _)| slot.peek().bits() == expected.bits())
    }

    /// Whether `ancestor` is in the prototype chain, unless an exotic object has a say in that.
    #[inline(always)]
    pub(crate) fn plainly_inherits_from(&self, ancestor: &Self) -> Option<bool> {
        let mut link = self.as_box();
        loop {
            // SAFETY: this object keeps its chain alive, and the handle is not dropped.
            let object = ManuallyDrop::new(unsafe { Self::from_box(link) });
            match object.shape().prototype() {
                Some(prototype) if prototype == ancestor.as_box() => return Some(true),
                Some(prototype) => link = prototype,
                None => return object.exotic().is_none().then_some(false),
            }
        }
    }

    /// Whether it is an arguments object, mapped or not.
    pub(crate) fn is_arguments(&self) -> bool {
        self.class() == Class::Arguments || self.exotic().is_some_and(|exotic| exotic.is_arguments())
    }

    /// Whether it is an array itself, and not a proxy of one.
    #[inline(always)]
    pub(crate) fn is_array_object(&self) -> bool {
        self.class() == Class::Array
    }
}

/// Remembers that some facts about an object's properties were checked with [`Object::peek`].
///
/// While it holds, each such property is still at the same place and, on a prototype, each accessor is the same. The
/// *value* of a data property may have been assigned to.
#[derive(Default)]
pub(crate) struct ShapeGuard(Cell<(u64, u64)>);

impl ShapeGuard {
    #[inline(always)]
    pub fn holds(&self, object: &Object) -> bool {
        self.0.get() == (object.shape().id(), epoch())
    }

    pub fn remember(&self, object: &Object) {
        self.0.set((object.shape().id(), epoch()));
    }
}
