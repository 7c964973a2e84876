//! A set of characters in the form that the matcher tests quickly.

use super::charset::{CharSet, MAX_POINT};
use super::text::{FewBytes, Unit, char_after, char_before};

pub(super) struct Class {
    latin1: [bool; 256],
    /// The Latin-1 characters that are not members, if there are few.
    stops: Option<FewBytes>,
    set: CharSet,
    /// Whether a surrogate pair must be read as one character.
    pub(super) pairs: bool,
}

impl Class {
    pub(super) fn new(set: CharSet, unicode: bool) -> Self {
        let mut latin1 = [false; 256];
        for &(first, last) in set.ranges().iter().take_while(|range| range.0 < 256) {
            latin1[first as usize..=last.min(255) as usize].fill(true);
        }
        let pairs = unicode && (set.overlaps(0xD800, 0xDFFF) || set.overlaps(0x10000, MAX_POINT));
        Self { stops: FewBytes::of(&latin1, false), latin1, set, pairs }
    }

    pub(super) fn size(&self) -> usize {
        size_of::<Self>() + size_of_val(self.set.ranges())
    }

    #[inline(always)]
    fn contains(&self, char: u32) -> bool {
        self.latin1.get(char as usize).copied().unwrap_or_else(|| self.set.contains(char))
    }

    /// The end of the member that starts at `at`.
    #[inline(always)]
    pub(super) fn step<U: Unit>(&self, text: &[U], at: usize) -> Option<usize> {
        match self.latin1.get(text.get(at)?.value() as usize) {
            Some(member) => member.then_some(at + 1),
            None => self.step_high(text, at),
        }
    }

    #[inline(never)]
    fn step_high<U: Unit>(&self, text: &[U], at: usize) -> Option<usize> {
        char_after(text, at, self.pairs).filter(|&(char, _)| self.set.contains(char)).map(|(_, end)| end)
    }

    /// The start of the member that ends at `at`.
    pub(super) fn step_back<U: Unit>(&self, text: &[U], at: usize) -> Option<usize> {
        char_before(text, at, self.pairs).filter(|&(char, _)| self.contains(char)).map(|(_, start)| start)
    }

    /// Takes `min` to `max` members from `at`. Gives the ends of the shortest and of the longest such run.
    #[inline(always)]
    pub(super) fn run<U: Unit>(&self, text: &[U], at: usize, min: u32, max: u32) -> Option<(usize, usize)> {
        if U::WIDE && self.pairs {
            return self.run_of_points(text, at, min, max);
        }
        let rest = text.get(at..)?;
        let rest = &rest[..rest.len().min(max as usize)];
        let length = match (U::as_bytes(rest), self.stops) {
            (Some(bytes), Some(stops)) => stops.find(bytes),
            _ => rest.iter().position(|unit| !self.contains(unit.value())),
        };
        let length = length.unwrap_or(rest.len());
        (length >= min as usize).then(|| (at + min as usize, at + length))
    }

    #[inline(never)]
    fn run_of_points<U: Unit>(&self, text: &[U], at: usize, min: u32, max: u32) -> Option<(usize, usize)> {
        let shortest = (0..min).try_fold(at, |at, _| self.step(text, at))?;
        let mut longest = shortest;
        for _ in min..max {
            let Some(end) = self.step(text, longest) else { break };
            longest = end;
        }
        Some((shortest, longest))
    }
}
