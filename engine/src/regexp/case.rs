//! Which characters the `i` flag treats as the same.

use std::sync::OnceLock;

use icu_casemap::CaseMapper;
use icu_properties::{CodePointSetData, props::ChangesWhenCasemapped};

use super::charset::CharSet;

/// The two notions of case: `u` and `v` bring simple case folding, and the rest compare upper-case code units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Folding {
    Legacy,
    Unicode,
}

impl Folding {
    /// <https://tc39.es/ecma262/#sec-runtime-semantics-canonicalize-ch>
    pub(super) fn canonicalize(self, point: u32) -> u32 {
        let Some(char) = char::from_u32(point) else { return point };
        match self {
            Self::Unicode => CaseMapper::new().simple_fold(char).into(),
            Self::Legacy => {
                let mut upper = char.to_uppercase().map(u32::from);
                match (upper.next(), upper.next()) {
                    (Some(upper), None) if upper <= 0xFFFF && (upper >= 0x80 || point < 0x80) => upper,
                    _ => point,
                }
            }
        }
    }

    /// `set` with every other case of its members.
    pub(super) fn close(self, set: &CharSet) -> CharSet {
        let mut ranges = set.ranges().to_vec();
        if self == Self::Legacy && ranges.last().is_none_or(|range| range.1 < 0x80) {
            for &(first, last) in set.ranges() {
                for letters in [(0x41, 0x5A), (0x61, 0x7A)] {
                    let (first, last) = (first.max(letters.0), last.min(letters.1));
                    if first <= last {
                        ranges.push((first ^ 0x20, last ^ 0x20));
                    }
                }
            }
            return CharSet::new(ranges);
        }
        let pairs = self.pairs();
        for &(first, last) in set.ranges() {
            let from = pairs.partition_point(|pair| pair.0 < first);
            let others = pairs[from..].iter().take_while(|pair| pair.0 <= last).map(|pair| pair.1);
            ranges.extend(others.filter(|other| !(first..=last).contains(other)).map(|other| (other, other)));
        }
        CharSet::new(ranges)
    }

    /// Every ordered pair of distinct characters that are the same but for case, sorted.
    fn pairs(self) -> &'static [(u32, u32)] {
        static TABLES: [OnceLock<Vec<(u32, u32)>>; 2] = [OnceLock::new(), OnceLock::new()];
        TABLES[self as usize].get_or_init(|| {
            let cased = CodePointSetData::new::<ChangesWhenCasemapped>().iter_ranges().flatten();
            let mut by_canon: Vec<_> = cased.map(|point| (self.canonicalize(point), point)).collect();
            by_canon.sort_unstable();
            let mut pairs = Vec::new();
            for same in by_canon.chunk_by(|a, b| a.0 == b.0) {
                for &(_, point) in same {
                    pairs.extend(same.iter().filter(|other| other.1 != point).map(|other| (point, other.1)));
                }
            }
            pairs.sort_unstable();
            pairs
        })
    }
}
