//! The flags of a regular expression.

use std::fmt::{self, Write};

/// The letter of each flag, in the order of their bits.
const LETTERS: &[u8; 8] = b"dgimsuvy";

/// A set of flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags(u8);

impl Flags {
    pub(crate) const HAS_INDICES: Self = Self(1);
    pub(crate) const GLOBAL: Self = Self(1 << 1);
    pub(crate) const IGNORE_CASE: Self = Self(1 << 2);
    pub(crate) const MULTILINE: Self = Self(1 << 3);
    pub(crate) const DOT_ALL: Self = Self(1 << 4);
    pub(crate) const UNICODE: Self = Self(1 << 5);
    pub(crate) const UNICODE_SETS: Self = Self(1 << 6);
    pub(crate) const STICKY: Self = Self(1 << 7);

    /// Reads flag letters. Unknown and repeated ones are refused, and so is `u` with `v`.
    pub(crate) fn parse(letters: impl IntoIterator<Item = u16>) -> Option<Self> {
        let mut flags = Self::default();
        for letter in letters {
            let flag = Self(1 << LETTERS.iter().position(|&known| u16::from(known) == letter)?);
            if flags.has(flag) {
                return None;
            }
            flags = flags.with(flag);
        }
        (!(flags.has(Self::UNICODE) && flags.has(Self::UNICODE_SETS))).then_some(flags)
    }

    /// Whether any of `flags` is set.
    pub(crate) const fn has(self, flags: Self) -> bool {
        self.0 & flags.0 != 0
    }

    pub(crate) const fn with(self, flags: Self) -> Self {
        Self(self.0 | flags.0)
    }

    pub(crate) const fn without(self, flags: Self) -> Self {
        Self(self.0 & !flags.0)
    }

    /// Whether the pattern and the text are read as code points.
    pub(crate) const fn either_unicode(self) -> bool {
        self.has(Self::UNICODE.with(Self::UNICODE_SETS))
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..LETTERS.len()).filter(|bit| self.0 >> bit & 1 != 0).try_for_each(|bit| out.write_char(LETTERS[bit].into()))
    }
}
