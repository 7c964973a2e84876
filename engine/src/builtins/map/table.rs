//! The hash table behind `Map` and `Set`, which keeps its entries in the order of insertion.
//!
//! Entries lie in one list, and those of a bucket are chained. Removing one leaves a hole, until the list is compacted.
//! The table does not know its iterators: each finds its place again by the serial number of the last entry it gave.

use std::cell::RefCell;
use std::hash::BuildHasher;

use crate::builtins::prelude::*;

const NONE: u32 = u32::MAX;
const FEWEST_BUCKETS: usize = 4;
const MOST_ENTRIES: usize = 1 << 30;

/// What an entry holds beside its key.
pub(crate) trait Payload: Trace + Clone + Default + 'static {
    const NAME: &'static str;
    const ITERATOR_PROTOTYPE: Intrinsic;

    fn store(value: &Value) -> Self;
    fn value(&self, key: &Slot) -> Value;
}

impl Payload for Slot {
    const NAME: &'static str = "Map";
    const ITERATOR_PROTOTYPE: Intrinsic = Intrinsic::MapIteratorPrototype;

    #[inline(always)]
    fn store(value: &Value) -> Self {
        Self::copy_of(value)
    }

    #[inline(always)]
    fn value(&self, _key: &Slot) -> Value {
        self.get()
    }
}

/// The payload of a set, whose values are its keys.
#[derive(Clone, Default)]
pub(crate) struct KeyOnly;
traced!(KeyOnly {});

impl Payload for KeyOnly {
    const NAME: &'static str = "Set";
    const ITERATOR_PROTOTYPE: Intrinsic = Intrinsic::SetIteratorPrototype;

    #[inline(always)]
    fn store(_value: &Value) -> Self {
        Self
    }

    #[inline(always)]
    fn value(&self, key: &Slot) -> Value {
        key.get()
    }
}

#[derive(Clone)]
struct Entry<P> {
    /// A hole if the entry has been removed.
    key: Slot,
    payload: P,
    /// Greater than that of every earlier entry, and never zero.
    serial: u64,
    hash: u32,
    next: u32,
}

impl<P: Payload> Trace for Entry<P> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        self.key.trace(tracer);
        self.payload.trace(tracer);
    }
}

/// A place in a table, which stays right whatever is added or removed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cursor {
    /// Where the last entry that was given lay, and its serial number.
    position: usize,
    serial: u64,
}

/// <https://tc39.es/ecma262/#sec-canonicalizekeyedcollectionkey>. It also gives each number one encoding.
#[inline(always)]
pub(crate) fn canonical(key: &Value) -> Value {
    key.as_double().map_or_else(|| key.clone(), |number| (number + 0.0).into())
}

#[derive(Clone, Default)]
struct Storage<P> {
    /// At most as many as there are buckets.
    entries: Vec<Entry<P>>,
    /// None, or a power of two.
    buckets: Box<[u32]>,
    length: usize,
    /// All entries before this are holes.
    first: usize,
    last_serial: u64,
    hasher: foldhash::fast::RandomState,
}

impl<P: Payload> Storage<P> {
    #[inline(always)]
    fn hash(&self, key: &Value) -> u32 {
        let hash = match (key.as_string(), key.as_bigint()) {
            (Some(string), _) => string.content_hash(),
            (_, Some(bigint)) => self.hasher.hash_one(&**bigint),
            _ => self.hasher.hash_one(key.bits()),
        };
        (hash >> 32) as u32
    }

    #[inline(always)]
    fn bucket(&self, hash: u32) -> usize {
        hash as usize & self.buckets.len().wrapping_sub(1)
    }

    /// The position of the entry for a canonical key, and that of the one before it in its chain.
    #[inline(always)]
    fn find(&self, key: &Value, hash: u32) -> Option<(usize, u32)> {
        let (mut position, mut previous) = (*self.buckets.get(self.bucket(hash))?, NONE);
        loop {
            let entry = self.entries.get(position as usize)?;
            let stored = entry.key.peek();
            if stored.bits() == key.bits() || entry.hash == hash && stored.strictly_equals(key) {
                return Some((position as usize, previous));
            }
            (position, previous) = (entry.next, position);
        }
    }

    /// Drops the holes, and makes room for `capacity` entries.
    #[inline(never)]
    fn rebuild(&mut self, capacity: usize) {
        if self.length < self.entries.len() {
            self.entries.retain(|entry| !entry.key.is_hole());
        }
        self.entries.shrink_to(capacity);
        self.entries.reserve_exact(capacity - self.length);
        self.buckets = vec![NONE; capacity].into();
        self.first = 0;
        for (position, entry) in (0..).zip(&mut self.entries) {
            entry.next = std::mem::replace(&mut self.buckets[entry.hash as usize & (capacity - 1)], position);
        }
    }

    /// The position after the last entry that `cursor` has given.
    #[inline]
    fn resume_at(&self, cursor: Cursor) -> usize {
        match self.entries.get(cursor.position) {
            _ if cursor.serial == 0 => self.first,
            Some(entry) if entry.serial == cursor.serial => self.first.max(cursor.position + 1),
            _ => self.first.max(self.entries.partition_point(|entry| entry.serial <= cursor.serial)),
        }
    }
}

/// The data of a `Map` or a `Set`.
#[derive(Default)]
pub(crate) struct Table<P> {
    storage: RefCell<Storage<P>>,
    weight: Weight,
}

impl<P: Payload> Trace for Table<P> {
    fn trace(&self, tracer: &mut Tracer) {
        self.storage.trace(tracer);
    }
}

impl<P: Payload> Trace for Storage<P> {
    fn trace(&self, tracer: &mut Tracer) {
        self.entries.trace(tracer);
    }
}

impl<P: Payload> ObjectData for Table<P> {}

impl<P: Payload> Table<P> {
    const BYTES_FOR_ENTRY: usize = size_of::<Entry<P>>() + size_of::<u32>();

    #[inline]
    pub fn len(&self) -> usize {
        self.storage.borrow().length
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Option<Value> {
        let (storage, key) = (self.storage.borrow(), canonical(key));
        let entry = &storage.entries[storage.find(&key, storage.hash(&key))?.0];
        Some(entry.payload.value(&entry.key))
    }

    #[inline]
    pub fn has(&self, key: &Value) -> bool {
        let (storage, key) = (self.storage.borrow(), canonical(key));
        storage.find(&key, storage.hash(&key)).is_some()
    }

    /// Adds an entry at the end, or replaces the value of the one that has this key. It is a safe point.
    #[inline]
    pub fn insert(&self, cx: &mut Context, key: &Value, value: &Value) -> Completion<()> {
        let (mut storage, key) = (self.storage.borrow_mut(), canonical(key));
        let hash = storage.hash(&key);
        if let Some((position, _)) = storage.find(&key, hash) {
            storage.entries[position].payload = P::store(value);
            return Ok(());
        }
        if storage.entries.len() == storage.buckets.len() {
            drop(storage);
            self.make_room(cx)?;
            storage = self.storage.borrow_mut();
        }
        let (bucket, position) = (storage.bucket(hash), storage.entries.len() as u32);
        let next = std::mem::replace(&mut storage.buckets[bucket], position);
        storage.length += 1;
        storage.last_serial += 1;
        let serial = storage.last_serial;
        storage.entries.push(Entry { key: Slot::new(key), payload: P::store(value), serial, hash, next });
        Ok(())
    }

    #[inline(never)]
    fn make_room(&self, cx: &mut Context) -> Completion<()> {
        let capacity = (self.len() + self.len() / 2 + 1).next_power_of_two().max(FEWEST_BUCKETS);
        if capacity > MOST_ENTRIES {
            return Err(cx.range_error(format!("{} maximum size exceeded", P::NAME)));
        }
        let more = capacity.saturating_sub(self.storage.borrow().buckets.len());
        cx.reserve(more * Self::BYTES_FOR_ENTRY)?;
        self.resize(capacity);
        Ok(())
    }

    fn resize(&self, capacity: usize) {
        self.storage.borrow_mut().rebuild(capacity);
        self.weight.set(capacity * Self::BYTES_FOR_ENTRY);
    }

    pub fn remove(&self, key: &Value) -> bool {
        let (mut storage, key) = (self.storage.borrow_mut(), canonical(key));
        let hash = storage.hash(&key);
        let Some((position, previous)) = storage.find(&key, hash) else { return false };
        let (bucket, entry) = (storage.bucket(hash), &mut storage.entries[position]);
        (entry.key, entry.payload) = (Slot::hole(), P::default());
        let next = entry.next;
        match previous {
            NONE => storage.buckets[bucket] = next,
            _ => storage.entries[previous as usize].next = next,
        }
        storage.length -= 1;
        while storage.entries.get(storage.first).is_some_and(|entry| entry.key.is_hole()) {
            storage.first += 1;
        }
        let capacity = storage.buckets.len();
        if capacity > 32 && storage.length < capacity / 8 {
            drop(storage);
            self.resize(capacity / 4);
        }
        true
    }

    pub fn clear(&self) {
        let mut storage = self.storage.borrow_mut();
        *storage = Storage { last_serial: storage.last_serial, ..Storage::default() };
        self.weight.set(0);
    }

    /// Makes this table, which must be new, a copy of `other`. It is a safe point.
    pub fn copy_from(&self, cx: &mut Context, other: &Self) -> Completion<()> {
        let bytes = other.storage.borrow().buckets.len() * Self::BYTES_FOR_ENTRY;
        cx.reserve(bytes)?;
        self.storage.replace(other.storage.borrow().clone());
        self.weight.set(bytes);
        Ok(())
    }

    /// The key and the value of the entry after `cursor`, which moves on to it.
    #[inline]
    pub fn next(&self, cursor: &mut Cursor) -> Option<(Value, Value)> {
        let storage = self.storage.borrow();
        let start = storage.resume_at(*cursor);
        let (position, entry) = (start..).zip(storage.entries.get(start..)?).find(|(_, entry)| !entry.key.is_hole())?;
        *cursor = Cursor { position, serial: entry.serial };
        Some((entry.key.get(), entry.payload.value(&entry.key)))
    }

    /// How many entries come after `cursor`.
    pub fn count_after(&self, cursor: Cursor) -> usize {
        let storage = self.storage.borrow();
        let passed = &storage.entries[storage.first..storage.resume_at(cursor)];
        storage.length - passed.iter().filter(|entry| !entry.key.is_hole()).count()
    }
}
