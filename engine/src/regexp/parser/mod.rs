//! Pattern text to a [`Tree`]: groups, alternatives and quantifiers.
//!
//! <https://tc39.es/ecma262/#sec-patterns>, with <https://tc39.es/ecma262/#sec-regular-expressions-patterns>

mod class;
mod escape;

use std::mem;

use foldhash::HashMap;

use super::Flags;
use super::case::Folding;
use super::charset::{CharSet, Union};
use super::text::{char_after, is_lead, is_trail};
use super::tree::{Assertion, GroupName, Node, NodeId, Repeat, Target, Tree, UNBOUNDED};

/// The error is the reason, in V8's words.
type Parsed<T> = Result<T, &'static str>;

/// The most code units that a pattern may have, and the most nodes and ranges that it may expand to.
pub(crate) const MAX_SIZE: usize = 1 << 21;
/// The most ranges and strings that a pattern's property escapes may bring in, repeats included. It bounds the time.
const MAX_PROPERTY_SIZE: usize = 1 << 22;
const MAX_GROUPS: u32 = 1 << 16;
const TOO_LARGE: &str = "Regular expression too large";
const NOTHING_TO_REPEAT: &str = "Nothing to repeat";

pub(super) fn parse(pattern: &[u16], flags: Flags) -> Parsed<Tree> {
    if pattern.len() > MAX_SIZE {
        return Err(TOO_LARGE);
    }
    let unicode = flags.either_unicode();
    let (total_groups, has_names) = survey_groups(pattern, flags);
    let tree = Tree {
        nodes: Vec::with_capacity(pattern.len() + 1),
        root: 0,
        sets: Vec::new(),
        names: Vec::new(),
        group_count: 1,
        unicode,
        has_references: false,
    };
    let parser = Parser {
        pattern,
        at: 0,
        flags,
        unicode,
        total_groups,
        has_names: has_names || unicode,
        tree,
        group: Group::new(Kind::Plain, flags, 1),
        enclosing: Vec::new(),
        set_ids: HashMap::default(),
        range_count: 0,
        property_size: 0,
        name_ids: HashMap::default(),
        named_references: Vec::new(),
    };
    parser.pattern()
}

/// Counts the capturing groups and sees whether any has a name: what `\1` and `\k` mean depends on both.
fn survey_groups(pattern: &[u16], flags: Flags) -> (u32, bool) {
    let byte = |at: usize| pattern.get(at).and_then(|&unit| u8::try_from(unit).ok());
    let (mut count, mut has_names, mut class_depth, mut at) = (0, false, 0, 0);
    while at < pattern.len() {
        match byte(at) {
            Some(b'\\') => at += 1,
            Some(b'[') if class_depth == 0 || flags.has(Flags::UNICODE_SETS) => class_depth += 1,
            Some(b']') if class_depth > 0 => class_depth -= 1,
            Some(b'(') if class_depth == 0 => {
                let marked = byte(at + 1) == Some(b'?');
                let named = marked && byte(at + 2) == Some(b'<') && !matches!(byte(at + 3), Some(b'=' | b'!'));
                count += u32::from(named || !marked);
                has_names |= named;
            }
            _ => {}
        }
        at += 1;
    }
    (count, has_names)
}

#[derive(Clone, Copy)]
enum Kind {
    Plain,
    Capture(u32),
    Look { behind: bool, negated: bool },
}

/// A group whose `)` is still to come, or the whole pattern.
struct Group {
    kind: Kind,
    outer_flags: Flags,
    alternatives: Vec<NodeId>,
    terms: Vec<NodeId>,
    /// The number that the first capturing group inside this one gets.
    first_inner: u32,
    /// The same for the current alternative.
    first_of_alternative: u32,
}

impl Group {
    fn new(kind: Kind, outer_flags: Flags, first_inner: u32) -> Self {
        let (alternatives, terms) = (Vec::new(), Vec::new());
        Self { kind, outer_flags, alternatives, terms, first_inner, first_of_alternative: first_inner }
    }
}

struct Parser<'a> {
    pattern: &'a [u16],
    at: usize,
    /// The flags in force here, after modifiers.
    flags: Flags,
    unicode: bool,
    total_groups: u32,
    /// Whether `\k` starts a reference.
    has_names: bool,
    tree: Tree,
    group: Group,
    enclosing: Vec<Group>,
    set_ids: HashMap<CharSet, u32>,
    range_count: usize,
    property_size: usize,
    name_ids: HashMap<Vec<u16>, u32>,
    /// References may come before their groups, so they are resolved last.
    named_references: Vec<(NodeId, Vec<u16>)>,
}

impl Parser<'_> {
    fn pattern(mut self) -> Parsed<Tree> {
        while self.at < self.pattern.len() {
            self.term()?;
            if self.tree.nodes.len() + self.range_count > MAX_SIZE {
                return Err(TOO_LARGE);
            }
        }
        if !self.enclosing.is_empty() {
            return Err("Unterminated group");
        }
        self.tree.root = self.end_disjunction();
        for (node, name) in &self.named_references {
            let id = *self.name_ids.get(name).ok_or("Invalid named capture referenced")?;
            if let Node::Reference { target, .. } = &mut self.tree.nodes[*node] {
                *target = Target::Name(id);
            }
        }
        Ok(self.tree)
    }

    fn term(&mut self) -> Parsed<()> {
        let multiline = self.flags.has(Flags::MULTILINE);
        let mut first_group = self.tree.group_count;
        let start = self.at;
        let byte = self.peek();
        self.at += 1;
        let atom = match byte {
            Some(b'|') => {
                self.end_alternative();
                return Ok(());
            }
            Some(b'(') => return self.open_group(),
            Some(b'^') => return self.assertion(if multiline { Assertion::LineStart } else { Assertion::TextStart }),
            Some(b'$') => return self.assertion(if multiline { Assertion::LineEnd } else { Assertion::TextEnd }),
            Some(b'\\') if matches!(self.peek(), Some(b'b' | b'B')) => {
                let negated = self.peek() == Some(b'B');
                self.at += 1;
                let folded = self.folding() == Some(Folding::Unicode);
                return self.assertion(Assertion::WordBoundary { negated, folded });
            }
            Some(b'\\') => self.atom_escape()?,
            Some(b')') => {
                let (kind, first_inner) = (self.group.kind, self.group.first_inner);
                first_group = if let Kind::Capture(group) = kind { group } else { first_inner };
                let node = self.close_group()?;
                let repeatable = !matches!(kind, Kind::Look { behind, .. } if behind || self.unicode);
                if !repeatable && self.quantify(node, first_group)? != node {
                    return Err("Invalid quantifier");
                }
                node
            }
            Some(b'.') if self.flags.has(Flags::DOT_ALL) => self.add_set(CharSet::all()),
            Some(b'.') => self.add_set(CharSet::line_terminators().complement()),
            Some(b'[') => self.class()?,
            Some(b'*' | b'+' | b'?') => return Err(NOTHING_TO_REPEAT),
            Some(b'{') if self.braces(start).is_some() => return Err(NOTHING_TO_REPEAT),
            Some(b'{' | b'}' | b']') if self.unicode => return Err("Lone quantifier brackets"),
            _ => {
                self.at = start;
                let char = self.next_char().ok_or(NOTHING_TO_REPEAT)?;
                self.add_char(char)
            }
        };
        let term = self.quantify(atom, first_group)?;
        self.group.terms.push(term);
        Ok(())
    }

    fn assertion(&mut self, assertion: Assertion) -> Parsed<()> {
        let node = self.add(Node::Assertion(assertion));
        self.group.terms.push(node);
        Ok(())
    }

    fn quantify(&mut self, body: NodeId, first_group: u32) -> Parsed<NodeId> {
        let (min, max, end) = match self.peek() {
            Some(b'*') => (0, u64::MAX, self.at + 1),
            Some(b'+') => (1, u64::MAX, self.at + 1),
            Some(b'?') => (0, 1, self.at + 1),
            Some(b'{') => match self.braces(self.at) {
                Some(braces) => braces,
                None if self.unicode => return Err("Incomplete quantifier"),
                None => return Ok(body),
            },
            _ => return Ok(body),
        };
        if min > max {
            return Err("numbers out of order in {} quantifier");
        }
        self.at = end;
        let greedy = !self.eat(b'?');
        let [min, max] = [min, max].map(|count| u32::try_from(count).unwrap_or(UNBOUNDED));
        Ok(self.add(Node::Repeat(Repeat { body, min, max, greedy, groups: first_group..self.tree.group_count })))
    }

    /// The bounds and the end of the `{n}`, `{n,}` or `{n,m}` whose brace is at `at`.
    fn braces(&self, at: usize) -> Option<(u64, u64, usize)> {
        let (min, at) = self.decimal(at + 1)?;
        let (max, at) = match self.byte_at(at)? {
            b',' => self.decimal(at + 1).unwrap_or((u64::MAX, at + 1)),
            _ => (min, at),
        };
        (self.byte_at(at)? == b'}').then_some((min, max, at + 1))
    }

    /// The number that starts at `start`, and its end.
    fn decimal(&self, start: usize) -> Option<(u64, usize)> {
        let (mut value, mut at) = (0u64, start);
        while let Some(digit @ b'0'..=b'9') = self.byte_at(at) {
            value = value.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
            at += 1;
        }
        (at > start).then_some((value, at))
    }

    fn open_group(&mut self) -> Parsed<()> {
        let outer_flags = self.flags;
        let kind = if !self.eat(b'?') {
            Kind::Capture(self.new_capture()?)
        } else {
            let behind = self.eat(b'<');
            if self.eat(b'=') {
                Kind::Look { behind, negated: false }
            } else if self.eat(b'!') {
                Kind::Look { behind, negated: true }
            } else if behind {
                let name = self.group_name()?;
                let group = self.new_capture()?;
                self.declare_name(name, group)?;
                Kind::Capture(group)
            } else {
                self.modifiers()?;
                Kind::Plain
            }
        };
        let inner = Group::new(kind, outer_flags, self.tree.group_count);
        self.enclosing.push(mem::replace(&mut self.group, inner));
        Ok(())
    }

    fn new_capture(&mut self) -> Parsed<u32> {
        if self.tree.group_count == MAX_GROUPS {
            return Err("Too many captures");
        }
        self.tree.group_count += 1;
        Ok(self.tree.group_count - 1)
    }

    /// Reads and applies the `ims-ims:` after `(?`, all of which but the colon may be missing.
    fn modifiers(&mut self) -> Parsed<()> {
        let (mut seen, mut removing) = (Flags::default(), false);
        loop {
            let byte = self.peek();
            self.at += 1;
            let flag = match byte {
                Some(b':') if removing && seen == Flags::default() => return Err("Invalid flag group"),
                Some(b':') => return Ok(()),
                Some(b'-') if removing => return Err("Multiple dashes in flag group"),
                Some(b'-') => {
                    removing = true;
                    continue;
                }
                Some(b'i') => Flags::IGNORE_CASE,
                Some(b'm') => Flags::MULTILINE,
                Some(b's') => Flags::DOT_ALL,
                _ => return Err("Invalid group"),
            };
            if seen.has(flag) {
                return Err("Repeated flag in flag group");
            }
            seen = seen.with(flag);
            self.flags = if removing { self.flags.without(flag) } else { self.flags.with(flag) };
        }
    }

    fn declare_name(&mut self, name: Vec<u16>, group: u32) -> Parsed<()> {
        let names = &mut self.tree.names;
        let id = *self.name_ids.entry(name).or_insert_with_key(|name| {
            names.push(GroupName { name: name.clone(), groups: Vec::new() });
            names.len() as u32 - 1
        });
        let groups = &mut names[id as usize].groups;
        // A group that cannot match together with its latest namesake cannot with any earlier one.
        if let Some(&namesake) = groups.last() {
            let shared = if self.group.first_inner <= namesake {
                &self.group
            } else {
                &self.enclosing[self.enclosing.partition_point(|open| open.first_inner <= namesake) - 1]
            };
            if namesake >= shared.first_of_alternative {
                return Err("Duplicate capture group name");
            }
        }
        groups.push(group);
        Ok(())
    }

    fn close_group(&mut self) -> Parsed<NodeId> {
        let outer = self.enclosing.pop().ok_or("Unmatched ')'")?;
        let body = self.end_disjunction();
        let closed = mem::replace(&mut self.group, outer);
        self.flags = closed.outer_flags;
        Ok(match closed.kind {
            Kind::Plain => body,
            Kind::Capture(group) => self.add(Node::Capture { group, body }),
            Kind::Look { behind, negated } => self.add(Node::Look { behind, negated, body }),
        })
    }

    fn end_alternative(&mut self) {
        let terms = mem::take(&mut self.group.terms);
        let node = if let [only] = terms[..] { only } else { self.add(Node::Sequence(terms)) };
        self.group.alternatives.push(node);
        self.group.first_of_alternative = self.tree.group_count;
    }

    fn end_disjunction(&mut self) -> NodeId {
        self.end_alternative();
        let alternatives = mem::take(&mut self.group.alternatives);
        if let [only] = alternatives[..] {
            return only;
        }
        // Alternatives of one character each are a class, which needs no backtracking.
        let mut union = Union::default();
        for &alternative in &alternatives {
            match self.tree.nodes[alternative] {
                Node::Char(char) => union.add(&[(char, char)]),
                Node::Set(set) => union.add(self.tree.sets[set as usize].ranges()),
                _ => return self.add(Node::Alternatives(alternatives)),
            }
        }
        self.add_set(union.finish())
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.tree.nodes.push(node);
        self.tree.nodes.len() - 1
    }

    /// A node for `char` in every case that the flags allow.
    fn add_char(&mut self, char: u32) -> NodeId {
        if self.folding().is_none() && self.is_literal(char) {
            return self.add(Node::Char(char));
        }
        self.add_set(self.fold(CharSet::single(char)))
    }

    /// A node for exactly the members of `set`.
    fn add_set(&mut self, set: CharSet) -> NodeId {
        if let Some(char) = set.only_member().filter(|&char| self.is_literal(char)) {
            return self.add(Node::Char(char));
        }
        let id = *self.set_ids.entry(set).or_insert_with_key(|set| {
            self.range_count += set.ranges().len();
            self.tree.sets.push(set.clone());
            self.tree.sets.len() as u32 - 1
        });
        self.add(Node::Set(id))
    }

    /// Whether equal code units mean an equal character. Among code points, half of a pair is not a lone surrogate.
    fn is_literal(&self, char: u32) -> bool {
        if self.unicode { !is_lead(char) && !is_trail(char) } else { char <= 0xFFFF }
    }

    fn folding(&self) -> Option<Folding> {
        self.flags.has(Flags::IGNORE_CASE).then_some(if self.unicode { Folding::Unicode } else { Folding::Legacy })
    }

    /// `set` in every case that the flags allow.
    fn fold(&self, set: CharSet) -> CharSet {
        match self.folding() {
            Some(folding) => folding.close(&set),
            None => set,
        }
    }

    /// The unit at `at`. All syntax is ASCII, so every unit above Latin-1 reads as `0xFF`.
    fn byte_at(&self, at: usize) -> Option<u8> {
        self.pattern.get(at).map(|&unit| u8::try_from(unit).unwrap_or(u8::MAX))
    }

    fn peek(&self) -> Option<u8> {
        self.byte_at(self.at)
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn sees(&self, bytes: &[u8]) -> bool {
        bytes.iter().zip(self.at..).all(|(&byte, at)| self.byte_at(at) == Some(byte))
    }

    fn eat_all(&mut self, bytes: &[u8]) -> bool {
        let found = self.sees(bytes);
        self.at += if found { bytes.len() } else { 0 };
        found
    }

    fn next_char(&mut self) -> Option<u32> {
        let (char, end) = char_after(self.pattern, self.at, self.unicode)?;
        self.at = end;
        Some(char)
    }
}
