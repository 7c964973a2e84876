//! Sets of code points, and their algebra.

use std::collections::BTreeSet;

pub(super) const MAX_POINT: u32 = 0x10_FFFF;

/// Inclusive ranges that are sorted, and neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct CharSet(Vec<(u32, u32)>);

impl CharSet {
    /// The union of `ranges`, which may come in any order.
    pub(super) fn new(mut ranges: Vec<(u32, u32)>) -> Self {
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1 + 1;
            if joins {
                kept.1 = kept.1.max(next.1);
            }
            joins
        });
        Self(ranges)
    }

    pub(super) fn single(point: u32) -> Self {
        Self(vec![(point, point)])
    }

    pub(super) fn all() -> Self {
        Self(vec![(0, MAX_POINT)])
    }

    pub(super) fn digits() -> Self {
        Self(vec![(0x30, 0x39)])
    }

    pub(super) fn word_characters() -> Self {
        Self(vec![(0x30, 0x39), (0x41, 0x5A), (0x5F, 0x5F), (0x61, 0x7A)])
    }

    pub(super) fn line_terminators() -> Self {
        Self(vec![(0x0A, 0x0A), (0x0D, 0x0D), (0x2028, 0x2029)])
    }

    pub(super) fn white_space() -> Self {
        let singles = [0x20, 0xA0, 0x1680, 0x202F, 0x205F, 0x3000, 0xFEFF].map(|point| (point, point));
        Self::new([&[(0x09, 0x0D), (0x2000, 0x200A), (0x2028, 0x2029)], &singles[..]].concat())
    }

    pub(super) fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    /// The member of a set that has just one.
    pub(super) fn only_member(&self) -> Option<u32> {
        match self.0[..] {
            [(first, last)] if first == last => Some(first),
            _ => None,
        }
    }

    pub(super) fn contains(&self, point: u32) -> bool {
        self.overlaps(point, point)
    }

    pub(super) fn overlaps(&self, first: u32, last: u32) -> bool {
        self.0.get(self.0.partition_point(|range| range.1 < first)).is_some_and(|range| range.0 <= last)
    }

    pub(super) fn complement(&self) -> Self {
        let mut gaps = Vec::with_capacity(self.0.len() + 1);
        let mut from = 0;
        for &(first, last) in &self.0 {
            if first > from {
                gaps.push((from, first - 1));
            }
            from = last + 1;
        }
        if from <= MAX_POINT {
            gaps.push((from, MAX_POINT));
        }
        Self(gaps)
    }

    pub(super) fn union(&self, other: &Self) -> Self {
        Self::new([&self.0[..], &other.0[..]].concat())
    }

    pub(super) fn difference(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        self.difference(&other.complement())
    }
}

/// Gathers a union piece by piece, in time and space that stay close to the size of the pieces and the result.
#[derive(Default)]
pub(super) struct Union {
    ranges: Vec<(u32, u32)>,
    /// How many ranges there were when they were last merged.
    merged: usize,
}

impl Union {
    pub(super) fn add(&mut self, ranges: &[(u32, u32)]) {
        self.ranges.extend_from_slice(ranges);
        if self.ranges.len() > 2 * self.merged + 1024 {
            self.ranges = CharSet::new(std::mem::take(&mut self.ranges)).0;
            self.merged = self.ranges.len();
        }
    }

    pub(super) fn finish(self) -> CharSet {
        CharSet::new(self.ranges)
    }
}

/// What a class denotes under the `v` flag.
#[derive(Clone, Default)]
pub(super) struct StringSet {
    pub(super) chars: CharSet,
    /// The members that are not exactly one character long.
    pub(super) strings: BTreeSet<Vec<u32>>,
    /// The syntactic judgement that forbids negation. It can hold while `strings` is empty.
    pub(super) may_contain_strings: bool,
}

impl From<CharSet> for StringSet {
    fn from(chars: CharSet) -> Self {
        Self { chars, ..Self::default() }
    }
}
