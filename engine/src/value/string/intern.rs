//! The table of interned strings, which holds none of them alive.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use std::mem::ManuallyDrop;
use std::sync::LazyLock;

use hashbrown::HashTable;

use super::storage::{ATOM, HASH_SHIFT, KEY, SLICE, StringData};
use super::{JsString, Units, units};

/// Scripts choose the keys, so the hash is seeded.
static HASHER: LazyLock<foldhash::fast::RandomState> = LazyLock::new(Default::default);

thread_local! {
    /// Never dropped, since strings in other thread-local storage may outlive it.
    static ATOMS: ManuallyDrop<RefCell<HashTable<*mut StringData>>> =
        const { ManuallyDrop::new(RefCell::new(HashTable::new())) };
    /// The strings of one Latin-1 unit, then the empty string.
    static SMALL: [Cell<*mut StringData>; 257] = const { [const { Cell::new(std::ptr::null_mut()) }; 257] };
}

/// A non-zero hash that fits above the flags, and is the same for both forms of a string.
fn short_hash(units: Units<'_>) -> u32 {
    let hash = match units {
        Units::Latin1(bytes) => HASHER.hash_one(bytes),
        Units::Utf16(wide) if units.needs_wide() => HASHER.hash_one(wide),
        Units::Utf16(wide) if wide.len() <= 64 => {
            let mut bytes = [0; 64];
            bytes.iter_mut().zip(wide).for_each(|(byte, &unit)| *byte = unit as u8);
            HASHER.hash_one(&bytes[..wide.len()])
        }
        Units::Utf16(wide) => HASHER.hash_one(wide.iter().map(|&unit| unit as u8).collect::<Vec<_>>().as_slice()),
    };
    ((hash >> 32) as u32 >> HASH_SHIFT).max(1)
}

#[inline(always)]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

fn stored_hash(atom: *mut StringData) -> u32 {
    // SAFETY: an atom leaves the table before it is freed.
    unsafe { &*atom }.flags.get() >> HASH_SHIFT
}

/// The atom for `units`. If there is none, `create` gives the flat string that becomes it.
#[inline]
fn find_or_add(units: Units<'_>, hash: u32, create: impl FnOnce() -> JsString) -> JsString {
    ATOMS.with(|atoms| {
        // SAFETY: an atom is flat, and leaves the table before it is freed.
        let is_equal = |&atom: &*mut StringData| stored_hash(atom) == hash && unsafe { &*atom }.units() == units;
        if let Some(&atom) = atoms.borrow().find(spread(hash), is_equal) {
            // SAFETY: as above.
            return unsafe { JsString::retain(atom) };
        }
        let atom = create();
        let key = if units.as_array_index().is_some() { 0 } else { KEY };
        atom.data().flags.update(|flags| flags | ATOM | key | hash << HASH_SHIFT);
        atoms.borrow_mut().insert_unique(spread(hash), atom.0.pointer(), |&atom| spread(stored_hash(atom)));
        atom
    })
}

pub(super) fn forget(dead: *mut StringData) {
    ATOMS.with(|atoms| {
        if let Ok(entry) = atoms.borrow_mut().find_entry(spread(stored_hash(dead)), |&atom| atom == dead) {
            entry.remove();
        }
    });
}

/// The string of the Latin-1 unit `index`, or for 256 the empty string.
#[inline]
pub(super) fn small(index: usize) -> JsString {
    #[cold]
    fn create(index: usize) -> *mut StringData {
        let unit = [index as u8];
        let data = JsString::intern_units(Units::Latin1(&unit[..usize::from(index < 256)])).into_data();
        SMALL.with(|small| small[index].set(data));
        data
    }
    let data = SMALL.with(|small| small[index].get());
    // SAFETY: the table keeps one count for ever.
    unsafe { JsString::retain(if data.is_null() { create(index) } else { data }) }
}

impl JsString {
    pub(crate) fn intern(text: &str) -> Self {
        units::with_units(text, Self::intern_units)
    }

    pub(crate) fn intern_utf16(units: &[u16]) -> Self {
        Self::intern_units(Units::Utf16(units))
    }

    pub(crate) fn intern_units(units: Units<'_>) -> Self {
        find_or_add(units, short_hash(units), || Self::copy(units))
    }

    /// The one interned string that equals this.
    pub(crate) fn interned(&self) -> Self {
        let (units, data) = (self.units(), self.data());
        if data.has(ATOM) {
            return self.clone();
        } else if data.has(SLICE) {
            return find_or_add(units, self.cached_hash(), || Self::copy(units));
        } else if !data.link.get().is_null() {
            // SAFETY: a flat string holds a count of the atom that it links to.
            return unsafe { Self::retain(data.link.get()) };
        }
        let atom = find_or_add(units, self.cached_hash(), || self.clone());
        if !data.has(ATOM) {
            data.link.set(atom.clone().into_data());
        }
        atom
    }

    #[inline]
    fn cached_hash(&self) -> u32 {
        let flags = &self.data().flags;
        if flags.get() >> HASH_SHIFT == 0 {
            let hash = short_hash(self.units());
            flags.update(|flags| flags | hash << HASH_SHIFT);
        }
        flags.get() >> HASH_SHIFT
    }

    /// A seeded hash of the code units, computed once for each string.
    #[inline]
    pub(crate) fn content_hash(&self) -> u64 {
        spread(self.cached_hash())
    }
}
