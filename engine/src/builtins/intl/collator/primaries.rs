//! The fast path of a collator, for Latin text that differs in a base letter.
//!
//! It has no rules of its own: the collator sorts the characters once, and their ranks are kept. Whatever the ranks cannot
//! settle, such as accents, case and letters that combine, goes to the collator.

use std::cmp::Ordering;

use icu_collator::CollatorBorrowed;
use icu_collator::preferences::CollationNumericOrdering;
use icu_collator::provider::{Baked, CollationData, CollationRootV1};
use icu_normalizer::DecomposingNormalizerBorrowed;
use icu_provider::prelude::*;

use crate::Units;

/// The characters up to the end of Latin Extended-A have a rank.
const COUNT: usize = 0x180;

/// The character sorts as several letters, or depends on its neighbours.
const UNRANKED: u16 = u16::MAX;
/// The character has no base letter.
const IGNORED: u16 = u16::MAX - 1;
/// What follows the last character.
const END: u16 = 0;

/// ICU4X treats a longer run of digits as several numbers.
const MOST_DIGITS: usize = 254;

pub(super) struct Primaries {
    ranks: [u16; COUNT],
    is_numeric: bool,
}

impl Primaries {
    /// `collator` must look at base letters alone. `tailoring` is its data, if it has other than the root's.
    pub fn derive(collator: &CollatorBorrowed<'_>, tailoring: Option<&CollationData<'_>>) -> Self {
        let root = DataProvider::<CollationRootV1>::load(&Baked, DataRequest::default());
        let root = root.expect("the root collation is compiled in").payload;
        let stands_alone = |unit: &u16| {
            let decomposed =
                DecomposingNormalizerBorrowed::new_nfd().normalize_iter(char::from_u32((*unit).into()).into_iter());
            let mut points = decomposed.map(u32::from).chain([u32::from(*unit)]);
            !points.any(|point| tailoring.into_iter().chain([root.get()]).any(|data| depends_on_letters(data, point)))
        };
        let mut units: Vec<u16> = (0..COUNT as u16).filter(stands_alone).collect();
        units.sort_by(|&left, &right| collator.compare_utf16(&[left], &[right]));

        let mut ranks = [UNRANKED; COUNT];
        let mut latest: Option<(u16, u16)> = None;
        for unit in units {
            let is_at_most = |other: &[u16]| collator.compare_utf16(&[unit], other).is_le();
            ranks[usize::from(unit)] = match latest {
                None if is_at_most(&[]) => IGNORED,
                Some((letter, rank)) if is_at_most(&[letter]) => rank,
                // U+FFFF sorts after everything, so this character starts as that letter does, and goes on: `ß`, `½`.
                Some((letter, _)) if is_at_most(&[letter, 0xFFFF]) => UNRANKED,
                _ => latest.insert((unit, latest.map_or(END, |(_, rank)| rank) + 1)).1,
            };
        }
        Self { ranks, is_numeric: collator.resolved_options().numeric == CollationNumericOrdering::True }
    }

    /// The order of two strings, if their base letters settle it.
    #[inline]
    pub fn compare(&self, left: Units<'_>, right: Units<'_>) -> Option<Ordering> {
        match (left, right) {
            (Units::Latin1(left), Units::Latin1(right)) => self.compare_units(left, right),
            (Units::Latin1(left), Units::Utf16(right)) => self.compare_units(left, right),
            (Units::Utf16(left), Units::Latin1(right)) => self.compare_units(left, right),
            (Units::Utf16(left), Units::Utf16(right)) => self.compare_units(left, right),
        }
    }

    fn compare_units<L: Unit, R: Unit>(&self, mut left: &[L], mut right: &[R]) -> Option<Ordering> {
        loop {
            let (left_rank, right_rank) = (self.next_rank(&mut left)?, self.next_rank(&mut right)?);
            let (order, left_length, right_length) =
                if self.is_numeric && starts_with_digit(left) && starts_with_digit(right) {
                    compare_numbers(left, right)?
                } else if left_rank == END || right_rank == END {
                    return Some(left_rank.cmp(&right_rank)).filter(|order| order.is_ne());
                } else {
                    (left_rank.cmp(&right_rank), 1, 1)
                };
            (left, right) = (&left[left_length..], &right[right_length..]);
            if order.is_ne() {
                // A combining mark may make another letter of the last one, and a digit of another script a longer number.
                return (starts_in_range(left) && starts_in_range(right)).then_some(order);
            }
        }
    }

    /// Drops what is ignored from the start of `text`, and gives the rank of what comes then.
    #[inline(always)]
    fn next_rank<U: Unit>(&self, text: &mut &[U]) -> Option<u16> {
        while let Some(&unit) = text.first() {
            match *self.ranks.get(unit.into())? {
                UNRANKED => return None,
                IGNORED => *text = &text[1..],
                rank => return Some(rank),
            }
        }
        Some(END)
    }
}

trait Unit: Copy + Into<usize> {}
impl Unit for u8 {}
impl Unit for u16 {}

fn is_digit(unit: impl Unit) -> bool {
    matches!(unit.into(), 0x30..=0x39)
}

fn starts_with_digit(text: &[impl Unit]) -> bool {
    text.first().is_some_and(|&unit| is_digit(unit))
}

fn starts_in_range(text: &[impl Unit]) -> bool {
    text.first().is_none_or(|&unit| unit.into() < COUNT)
}

/// The order of the numbers that two texts start with, and the length of each.
fn compare_numbers(left: &[impl Unit], right: &[impl Unit]) -> Option<(Ordering, usize, usize)> {
    let (left_length, left) = leading_number(left)?;
    let (right_length, right) = leading_number(right)?;
    Some((left.len().cmp(&right.len()).then_with(|| left.cmp(right)), left_length, right_length))
}

/// How many digits `text` starts with, and those of them that come after any zeros.
fn leading_number<U: Unit>(text: &[U]) -> Option<(usize, impl ExactSizeIterator<Item = usize>)> {
    let length = text.iter().take_while(|&&unit| is_digit(unit)).count();
    let zeros = text.iter().take_while(|&&unit| unit.into() == 0x30).count();
    (length <= MOST_DIGITS && starts_in_range(&text[length..]))
        .then(|| (length, text[zeros..length].iter().map(|&unit| unit.into())))
}

/// Whether a character's weight may depend on a letter beside it, as that of `c` does in Czech `ch`.
///
/// This reads ICU's 32-bit collation element: a low byte of `0xC0` and a tag marks a special one.
fn depends_on_letters(data: &CollationData<'_>, point: u32) -> bool {
    const PREFIX: u32 = 0xC8;
    const CONTRACTION: u32 = 0xC9;
    const SUFFIX_HAS_STARTER: u32 = 0x800;
    let element = data.trie.get32(point);
    let tag = element & 0xCF;
    tag == PREFIX || tag == CONTRACTION && element & SUFFIX_HAS_STARTER != 0
}
