//! What the next code unit must be for a part of a pattern to match.
//!
//! This one analysis picks the places where a search tries, prunes choices before they are pushed, and finds the
//! loops that never need to give a character back.

use std::array;
use std::ops::{BitAnd, BitOr};

use super::charset::CharSet;
use super::text::Unit;
use super::tree::{Assertion, Node, Tree};

/// The symbol for all units above Latin-1.
const HIGH: usize = 256;
/// The symbol for the end of the text.
const END: usize = 257;
pub(super) const SYMBOLS: usize = 258;

/// What comes next at `at`: a Latin-1 unit, [`HIGH`] or [`END`].
#[inline(always)]
pub(super) fn symbol_at<U: Unit>(text: &[U], at: usize) -> usize {
    text.get(at).map_or(END, |unit| (unit.value() as usize).min(HIGH))
}

/// A set of symbols.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Next([u64; 5]);

impl Next {
    pub(super) const NONE: Self = Self([0; 5]);
    pub(super) const ANY: Self = Self([!0, !0, !0, !0, 0b11]);

    fn of(symbols: impl IntoIterator<Item = usize>) -> Self {
        let mut next = Self::NONE;
        for symbol in symbols {
            next.0[symbol / 64] |= 1 << (symbol % 64);
        }
        next
    }

    fn of_set(set: &CharSet) -> Self {
        let symbol = |point: u32| (point as usize).min(HIGH);
        Self::of(set.ranges().iter().flat_map(|&(first, last)| symbol(first)..=symbol(last)))
    }

    #[inline(always)]
    pub(super) fn has(&self, symbol: usize) -> bool {
        self.0[symbol / 64] >> (symbol % 64) & 1 != 0
    }

    pub(super) fn has_high(&self) -> bool {
        self.has(HIGH)
    }

    pub(super) fn has_end(&self) -> bool {
        self.has(END)
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub(super) fn symbols(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().enumerate().flat_map(|(word, mut bits)| {
            std::iter::from_fn(move || {
                let symbol = (bits != 0).then(|| word * 64 + bits.trailing_zeros() as usize)?;
                bits &= bits - 1;
                Some(symbol)
            })
        })
    }
}

impl BitOr for Next {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitAnd for Next {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

/// The ways in which a node can match, read forwards. Both sets may be too large, and are never too small.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    /// What comes next when the node consumes something.
    pub(super) consumes: Next,
    /// What comes next when it matches the empty string.
    passes: Next,
    /// Whether it can match the empty string, in either direction.
    pub(super) may_be_empty: bool,
    /// Whether it can match nothing else.
    pub(super) always_empty: bool,
}

impl Summary {
    const fn consuming(consumes: Next) -> Self {
        Self { consumes, passes: Next::NONE, may_be_empty: false, always_empty: false }
    }

    const fn empty(passes: Next) -> Self {
        Self { consumes: Next::NONE, passes, may_be_empty: true, always_empty: true }
    }

    /// What must come next before the node, if `follow` must come next after it.
    pub(super) fn before(&self, follow: Next) -> Next {
        self.consumes | (self.passes & follow)
    }

    fn then(self, other: Self) -> Self {
        Self {
            consumes: self.before(other.consumes),
            passes: self.passes & other.passes,
            may_be_empty: self.may_be_empty && other.may_be_empty,
            always_empty: self.always_empty && other.always_empty,
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            consumes: self.consumes | other.consumes,
            passes: self.passes | other.passes,
            may_be_empty: self.may_be_empty || other.may_be_empty,
            always_empty: self.always_empty && other.always_empty,
        }
    }
}

/// Where in the text the nodes are assumed to be tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Anywhere,
    PastStart,
}

/// The summary of each node.
pub(super) fn summarize(tree: &Tree, position: Position) -> Vec<Summary> {
    const EMPTY: Summary = Summary::empty(Next::ANY);
    let sets: Vec<_> = tree.sets.iter().map(Next::of_set).collect();
    let mut done = Vec::<Summary>::with_capacity(tree.nodes.len());
    for node in &tree.nodes {
        done.push(match node {
            Node::Char(char) => Summary::consuming(Next::of([(*char as usize).min(HIGH)])),
            Node::Set(set) => Summary::consuming(sets[*set as usize]),
            Node::Sequence(terms) => terms.iter().map(|&term| done[term]).fold(EMPTY, Summary::then),
            Node::Alternatives(list) => list.iter().map(|&one| done[one]).reduce(Summary::or).unwrap_or(EMPTY),
            Node::Capture { body, .. } => done[*body],
            Node::Look { behind: false, negated: false, body } => Summary::empty(done[*body].before(Next::ANY)),
            Node::Repeat(repeat) if repeat.min == 0 => done[repeat.body].or(EMPTY),
            Node::Repeat(repeat) => done[repeat.body],
            Node::Assertion(Assertion::TextStart) if position == Position::PastStart => Summary::empty(Next::NONE),
            Node::Assertion(Assertion::TextEnd) => Summary::empty(Next::of([END])),
            Node::Assertion(Assertion::LineEnd) => Summary::empty(Next::of([0x0A, 0x0D, HIGH, END])),
            Node::Assertion(_) | Node::Look { .. } => EMPTY,
            Node::Reference { .. } => Summary::consuming(Next::ANY).or(EMPTY),
        });
    }
    done
}
