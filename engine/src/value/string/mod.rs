//! Strings: counted, immutable sequences of UTF-16 code units, stored in one byte each where they can be.

mod builder;
mod intern;
mod rope;
mod storage;
mod units;

use std::fmt::Write;

pub(crate) use builder::StringBuilder;
pub(super) use storage::free;
use storage::{ATOM, KEY, StringData};
pub use units::Units;

use super::{Value, value_wrapper};

/// A part of a string up to this long is copied. A longer one shares the whole.
const LONGEST_COPIED_SLICE: usize = 24;
/// So is one up to this long, if it would keep a far larger string alive.
const LONGEST_COPIED_SLIVER: usize = 512;

/// A JavaScript string. It compares, orders and hashes by its code units.
#[derive(Clone)]
#[repr(transparent)]
pub struct JsString(Value);
value_wrapper!(JsString);

impl JsString {
    /// The longest string, in code units.
    pub const MAX_LENGTH: usize = (1 << 29) - 24;

    #[inline]
    pub(crate) fn empty() -> Self {
        intern::small(256)
    }

    /// The string of one code unit.
    #[inline]
    pub(crate) fn from_unit(unit: u16) -> Self {
        if unit < 256 { intern::small(unit.into()) } else { Self::copy(Units::Utf16(&[unit])) }
    }

    /// The string whose code units are these bytes.
    ///
    /// # Panics
    /// If it is longer than `u32::MAX`, as do the other constructors.
    #[inline]
    pub fn from_latin1(bytes: &[u8]) -> Self {
        Self::from_units(Units::Latin1(bytes))
    }

    /// The string of these code units, which need not be well-formed.
    pub fn from_utf16(units: &[u16]) -> Self {
        Self::from_units(Units::Utf16(units))
    }

    #[inline]
    pub(crate) fn from_units(units: Units<'_>) -> Self {
        match units.len() {
            0 => Self::empty(),
            1 => Self::from_unit(units.at(0)),
            _ => Self::copy(units),
        }
    }

    pub(crate) fn from_integer(integer: i64) -> Self {
        let mut digits = [0; 20];
        let mut start = digits.len();
        let mut rest = integer.unsigned_abs();
        loop {
            start -= 1;
            digits[start] = b'0' + (rest % 10) as u8;
            rest /= 10;
            if rest == 0 {
                break;
            }
        }
        if integer < 0 {
            start -= 1;
            digits[start] = b'-';
        }
        Self::from_latin1(&digits[start..])
    }

    #[inline(always)]
    fn data(&self) -> &StringData {
        // SAFETY: this handle keeps the data alive.
        unsafe { &*self.0.pointer() }
    }

    /// The number of code units.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.data().length.get() as usize
    }

    /// Whether it has no code units.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The code units. Two equal strings need not be in the same form.
    #[inline(always)]
    pub fn units(&self) -> Units<'_> {
        let data = self.data();
        if data.is_rope() {
            rope::flatten(data);
        }
        data.units()
    }

    /// The code unit at `index`.
    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Option<u16> {
        self.units().get(index)
    }

    pub(crate) fn to_utf16(&self) -> Vec<u16> {
        self.units().iter().collect()
    }

    /// The part from `start` to `end`, each of which is clamped to the string.
    pub(crate) fn slice(&self, start: usize, end: usize) -> Self {
        let end = end.min(self.len());
        let start = start.min(end);
        if end - start == self.len() {
            return self.clone();
        }
        let part = self.units().slice(start, end);
        let is_sliver = part.len() <= LONGEST_COPIED_SLIVER.min(self.len() / 64);
        if part.len() <= LONGEST_COPIED_SLICE || is_sliver { Self::from_units(part) } else { self.share(part) }
    }

    /// Whether it is interned and not an array index.
    #[inline(always)]
    pub(crate) fn is_key(&self) -> bool {
        self.data().has(KEY)
    }

    #[inline]
    pub(crate) fn as_array_index(&self) -> Option<u32> {
        if self.len() > 10 { None } else { self.units().as_array_index() }
    }
}

impl Default for JsString {
    fn default() -> Self {
        Self::empty()
    }
}

impl From<&str> for JsString {
    fn from(text: &str) -> Self {
        match text.is_ascii() {
            true => Self::from_latin1(text.as_bytes()),
            false if text.len() <= char::MAX_LEN_UTF8 => units::with_units(text, Self::from_units),
            false => Self::decode(text),
        }
    }
}

impl From<String> for JsString {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl PartialEq for JsString {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.bits() == other.0.bits()
            || self.len() == other.len()
                && !(self.data().has(ATOM) && other.data().has(ATOM))
                && self.units() == other.units()
    }
}

impl Eq for JsString {}

impl PartialEq<str> for JsString {
    fn eq(&self, other: &str) -> bool {
        self.len() <= other.len() && self.units().iter().eq(other.encode_utf16())
    }
}

impl PartialEq<&str> for JsString {
    fn eq(&self, other: &&str) -> bool {
        *self == **other
    }
}

impl Ord for JsString {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        match (self.units(), other.units()) {
            (Units::Latin1(left), Units::Latin1(right)) => left.cmp(right),
            (left, right) => left.iter().cmp(right.iter()),
        }
    }
}

impl PartialOrd for JsString {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl std::hash::Hash for JsString {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.content_hash());
    }
}

/// A lone surrogate is written as U+FFFD.
impl std::fmt::Display for JsString {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.units() {
            Units::Latin1(bytes) => match std::str::from_utf8(bytes) {
                Ok(text) if text.is_ascii() => formatter.write_str(text),
                _ => bytes.iter().try_for_each(|&byte| formatter.write_char(byte.into())),
            },
            Units::Utf16(units) => formatter.write_str(&String::from_utf16_lossy(units)),
        }
    }
}
