//! The list of named properties behind a shape.

use hashbrown::HashTable;

use super::Attributes;
use crate::PropertyKey;
use crate::heap::Weight;

/// Up to this many entries are searched one by one.
const MOST_UNINDEXED: usize = 8;

/// An entry's position is that of its slot. A deleted one has no key.
pub(super) type Entry = (Option<PropertyKey>, Attributes);

#[derive(Default)]
pub(super) struct Table {
    entries: Vec<Entry>,
    index: HashTable<u32>,
    deleted: usize,
    /// All entries before this one are deleted.
    first: usize,
    weight: Weight,
}

#[inline(always)]
fn hash(key: &PropertyKey) -> u64 {
    key.bits().wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(32)
}

impl Table {
    pub fn from_entries(entries: impl Iterator<Item = Entry>) -> Self {
        let mut table = Self::default();
        table.entries.reserve(entries.size_hint().0 + 1);
        table.weight.set(table.entries.capacity() * 24);
        entries.filter_map(|(key, attributes)| Some((key?, attributes))).for_each(|(key, bits)| table.push(key, bits));
        table
    }

    #[inline(always)]
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    #[inline]
    pub fn find(&self, key: &PropertyKey) -> Option<(usize, Attributes)> {
        let position = if self.index.is_empty() {
            self.entries.iter().position(|entry| entry.0.as_ref() == Some(key))?
        } else {
            *self.index.find(hash(key), |&at| self.entries[at as usize].0.as_ref() == Some(key))? as usize
        };
        Some((position, self.entries[position].1))
    }

    pub fn push(&mut self, key: PropertyKey, attributes: Attributes) {
        let is_full = self.entries.len() == self.entries.capacity();
        self.entries.push((Some(key), attributes));
        if is_full {
            self.weight.set(self.entries.capacity() * 24);
        }
        if self.index.is_empty() && self.entries.len() <= MOST_UNINDEXED {
            return;
        }
        let hash_at = |&at: &u32| self.entries[at as usize].0.as_ref().map_or(0, hash);
        let first = if self.index.is_empty() { 0 } else { self.entries.len() - 1 };
        for at in (first..self.entries.len()).filter(|&at| self.entries[at].0.is_some()) {
            self.index.insert_unique(hash_at(&(at as u32)), at as u32, hash_at);
        }
    }

    pub fn set_attributes(&mut self, position: usize, attributes: Attributes) {
        self.entries[position].1 = attributes;
    }

    pub fn delete(&mut self, position: usize) {
        let Some(key) = self.entries[position].0.take() else { return };
        self.deleted += 1;
        self.first += self.entries[self.first..].iter().take_while(|(key, _)| key.is_none()).count();
        if let Ok(entry) = self.index.find_entry(hash(&key), |&at| at as usize == position) {
            entry.remove();
        }
    }

    pub fn pop(&mut self) {
        self.delete(self.entries.len() - 1);
        self.deleted -= 1;
        self.entries.pop();
        self.first = self.first.min(self.entries.len());
    }

    pub fn first_position(&self) -> usize {
        self.first
    }

    pub fn is_mostly_deleted(&self) -> bool {
        self.deleted > MOST_UNINDEXED && self.deleted * 2 > self.entries.len()
    }
}
