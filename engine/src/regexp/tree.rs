//! A parsed pattern. The flags are already worked into its nodes.

use std::ops::Range;

use super::case::Folding;
use super::charset::CharSet;

/// An index into [`Tree::nodes`].
pub(super) type NodeId = usize;

/// The upper bound of `*` and `+`. No text is this long, so larger counts are cut down to it.
pub(super) const UNBOUNDED: u32 = u32::MAX;

pub(super) struct Tree {
    /// Children come before their parents, so one forward pass sees the tree from the bottom up.
    pub(super) nodes: Vec<Node>,
    pub(super) root: NodeId,
    pub(super) sets: Vec<CharSet>,
    pub(super) names: Vec<GroupName>,
    /// How many groups there are, counting the whole match.
    pub(super) group_count: u32,
    pub(super) unicode: bool,
    pub(super) has_references: bool,
}

/// A name, and the groups that bear it. At most one of them takes part in a match.
pub(crate) struct GroupName {
    pub(crate) name: Vec<u16>,
    pub(crate) groups: Vec<u32>,
}

pub(super) enum Node {
    /// A character that is matched by comparing its code units.
    Char(u32),
    /// Any one member of a set in [`Tree::sets`].
    Set(u32),
    Sequence(Vec<NodeId>),
    Alternatives(Vec<NodeId>),
    Capture {
        group: u32,
        body: NodeId,
    },
    Look {
        behind: bool,
        negated: bool,
        body: NodeId,
    },
    Repeat(Repeat),
    Assertion(Assertion),
    Reference {
        target: Target,
        folding: Option<Folding>,
    },
}

pub(super) struct Repeat {
    pub(super) body: NodeId,
    pub(super) min: u32,
    pub(super) max: u32,
    pub(super) greedy: bool,
    /// The groups inside the body.
    pub(super) groups: Range<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Assertion {
    TextStart,
    TextEnd,
    LineStart,
    LineEnd,
    /// With `folded`, the two non-ASCII characters that fold to `s` and `k` are word characters.
    WordBoundary {
        negated: bool,
        folded: bool,
    },
}

/// What a back reference names.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target {
    Group(u32),
    /// An index into [`Tree::names`].
    Name(u32),
}
