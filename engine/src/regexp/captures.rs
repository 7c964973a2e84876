//! Where the groups of a match lie.

use std::ops::Range;

/// The bound of a group that has not taken part.
pub(super) const UNSET: u32 = u32::MAX;

/// The start and the end of each group in turn. Group 0 is the whole match.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Captures<'a>(pub(crate) &'a [u32]);

impl Captures<'_> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        self.0.len() / 2
    }

    #[inline]
    pub(crate) fn get(self, group: usize) -> Option<Range<usize>> {
        let &[start, end] = self.0.get(2 * group..2 * group + 2)? else { return None };
        (start != UNSET && end != UNSET).then_some(start as usize..end as usize)
    }

    #[inline]
    pub(crate) fn iter(self) -> impl ExactSizeIterator<Item = Option<Range<usize>>> {
        (0..self.len()).map(move |group| self.get(group))
    }

    /// The range of the whole match.
    #[inline]
    pub(crate) fn whole(self) -> Range<usize> {
        self.get(0).unwrap_or_default()
    }

    /// Whichever of `groups`, which share a name, took part.
    pub(crate) fn participant(self, groups: &[u32]) -> Option<usize> {
        groups.iter().map(|&group| group as usize).find(|&group| self.get(group).is_some())
    }
}
