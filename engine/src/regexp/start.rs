//! Where in a text a match can start, so that a search tries nowhere else.

use memchr::memmem::Finder;

use super::next::{Next, Position, Summary, summarize};
use super::text::{FewBytes, Unit};
use super::tree::{Assertion, Node, Tree, UNBOUNDED};

/// The shortest prefix for which a substring search beats a search for its first byte.
const MIN_PREFIX: usize = 3;

pub(super) struct Start {
    /// Whether a match can start only at the start of the text.
    pub(super) anchored: bool,
    /// What can come next at the very start of the text.
    pub(super) anywhere: Next,
    /// The same for every later place, and its Latin-1 part again as a table and as a short list.
    later: Next,
    table: [bool; 256],
    few: Option<FewBytes>,
    /// Latin-1 text that every match starts with.
    prefix: Option<Box<Finder<'static>>>,
    /// Latin-1 text that every match contains further in.
    required: Option<Box<Finder<'static>>>,
    /// The class of an unbounded loop that opens the pattern. A try that fails has covered the whole run.
    pub(super) leading_run: Option<u32>,
}

impl Start {
    pub(super) fn new(tree: &Tree, summaries: &[Summary]) -> Self {
        let anywhere = summaries[tree.root].before(Next::ANY);
        let later = if tree.nodes.iter().any(|node| matches!(node, Node::Assertion(Assertion::TextStart))) {
            summarize(tree, Position::PastStart)[tree.root].before(Next::ANY)
        } else {
            anywhere
        };
        let table = std::array::from_fn(|unit| later.has(unit));
        let terms = mandatory_terms(tree);
        let mut literals = terms.split(|term| latin1(term).is_none());
        let prefix = literals.next().filter(|prefix| prefix.len() >= MIN_PREFIX);
        let required = literals.max_by_key(|literal| literal.len()).filter(|literal| !literal.is_empty());
        let leading_run = match terms.first() {
            Some(Node::Repeat(repeat)) if repeat.max == UNBOUNDED && !tree.has_references => {
                if let Node::Set(class) = tree.nodes[repeat.body] { Some(class) } else { None }
            }
            _ => None,
        };
        Self {
            anchored: later == Next::NONE,
            anywhere,
            later,
            few: FewBytes::of(&table, true),
            table,
            prefix: prefix.map(finder),
            required: required.map(finder),
            leading_run,
        }
    }

    /// The first place at or after `from` that is worth a try. The start of the text gets no special regard.
    #[inline(always)]
    pub(super) fn candidate<U: Unit>(&self, text: &[U], from: usize) -> Option<usize> {
        let rest = text.get(from..)?;
        let admits = |unit: &U| self.table.get(unit.value() as usize).copied().unwrap_or(self.later.has_high());
        let offset = match (U::as_bytes(rest), &self.prefix, self.few) {
            (Some(bytes), Some(prefix), _) => prefix.find(bytes),
            (Some(bytes), None, Some(few)) => few.find(bytes),
            _ => rest.iter().position(admits),
        };
        offset.map(|offset| from + offset).or(self.later.has_end().then_some(text.len()))
    }

    /// Whether `rest` lacks something that every match contains.
    pub(super) fn rules_out<U: Unit>(&self, rest: &[U]) -> bool {
        match (U::as_bytes(rest), &self.required) {
            (Some(bytes), Some(required)) => required.find(bytes).is_none(),
            _ => false,
        }
    }
}

/// The nodes that every match passes through, in order.
fn mandatory_terms(tree: &Tree) -> Vec<&Node> {
    let (mut terms, mut pending) = (Vec::new(), vec![tree.root]);
    while let Some(node) = pending.pop() {
        match &tree.nodes[node] {
            Node::Sequence(inner) => pending.extend(inner.iter().rev()),
            Node::Capture { body, .. } => pending.push(*body),
            term => terms.push(term),
        }
    }
    terms
}

fn latin1(node: &Node) -> Option<u8> {
    if let Node::Char(char) = node { u8::try_from(*char).ok() } else { None }
}

fn finder(chars: &[&Node]) -> Box<Finder<'static>> {
    let bytes: Vec<u8> = chars.iter().filter_map(|node| latin1(node)).collect();
    Box::new(Finder::new(&bytes).into_owned())
}
