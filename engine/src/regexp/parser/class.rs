//! Character classes, in the plain syntax and in that of the `v` flag.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::mem;

use super::escape::Place;
use super::{Kind, Parsed, Parser};
use crate::regexp::Flags;
use crate::regexp::charset::{CharSet, StringSet, Union};
use crate::regexp::tree::{Node, NodeId};

const UNTERMINATED: &str = "Unterminated character class";
const OUT_OF_ORDER: &str = "Range out of order in character class";
const INVALID_CLASS: &str = "Invalid character class";
const INVALID_CHARACTER: &str = "Invalid character in character class";
const INVALID_OPERATION: &str = "Invalid set operation in character class";

enum Atom {
    Char(u32),
    Set(CharSet),
}

impl Atom {
    fn add_to(&self, union: &mut Union) {
        match self {
            Self::Char(char) => union.add(&[(*char, *char)]),
            Self::Set(set) => union.add(set.ranges()),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Operator {
    #[default]
    Union,
    Intersection,
    Subtraction,
}

/// A `v` class whose `]` is still to come.
#[derive(Default)]
struct OpenClass {
    negated: bool,
    operator: Operator,
    operands: usize,
    /// Whether the last thing read was `&&` or `--`.
    needs_operand: bool,
    chars: Union,
    strings: BTreeSet<Vec<u32>>,
    may_contain_strings: bool,
}

impl OpenClass {
    fn combine(&mut self, operand: StringSet) {
        self.operands += 1;
        match self.operator {
            Operator::Union => {
                self.chars.add(operand.chars.ranges());
                self.strings.extend(operand.strings);
                self.may_contain_strings |= operand.may_contain_strings;
            }
            Operator::Intersection => {
                let chars = mem::take(&mut self.chars).finish().intersection(&operand.chars);
                self.chars.add(chars.ranges());
                self.strings.retain(|string| operand.strings.contains(string));
                self.may_contain_strings &= operand.may_contain_strings;
            }
            Operator::Subtraction => {
                let chars = mem::take(&mut self.chars).finish().difference(&operand.chars);
                self.chars.add(chars.ranges());
                for string in &operand.strings {
                    self.strings.remove(string);
                }
            }
        }
    }

    fn finish(self) -> Parsed<StringSet> {
        let Self { negated, chars, strings, may_contain_strings, .. } = self;
        match (negated, may_contain_strings) {
            (true, true) => Err("Negated character class may contain strings"),
            (true, false) => Ok(chars.finish().complement().into()),
            (false, _) => Ok(StringSet { chars: chars.finish(), strings, may_contain_strings }),
        }
    }
}

impl Parser<'_> {
    /// A class whose `[` has been read.
    pub(super) fn class(&mut self) -> Parsed<NodeId> {
        let set = if self.flags.has(Flags::UNICODE_SETS) { self.set_expression()? } else { self.plain_class()?.into() };
        Ok(self.add_string_set(set))
    }

    fn plain_class(&mut self) -> Parsed<CharSet> {
        let negated = self.eat(b'^');
        let mut union = Union::default();
        while !self.eat(b']') {
            let first = self.class_atom()?;
            if self.sees(b"-]") || !self.eat(b'-') {
                first.add_to(&mut union);
                continue;
            }
            match (first, self.class_atom()?) {
                (Atom::Char(first), Atom::Char(last)) if first > last => return Err(OUT_OF_ORDER),
                (Atom::Char(first), Atom::Char(last)) => union.add(&[(first, last)]),
                _ if self.unicode => return Err(INVALID_CLASS),
                (first, last) => [first, Atom::Char(b'-'.into()), last].iter().for_each(|atom| atom.add_to(&mut union)),
            }
        }
        let set = self.fold(union.finish());
        Ok(if negated { set.complement() } else { set })
    }

    fn class_atom(&mut self) -> Parsed<Atom> {
        if !self.eat(b'\\') {
            return self.next_char().map(Atom::Char).ok_or(UNTERMINATED);
        }
        Ok(match self.class_escape(Place::Class)? {
            Some(set) => Atom::Set(set.chars),
            None => Atom::Char(self.character_escape(Place::Class)?),
        })
    }

    fn set_expression(&mut self) -> Parsed<StringSet> {
        let mut class = self.open_class();
        let mut enclosing = Vec::new();
        loop {
            let (operand, is_range) = if self.eat(b'[') {
                enclosing.push(mem::replace(&mut class, self.open_class()));
                continue;
            } else if !class.needs_operand && self.eat(b']') {
                let Some(outer) = enclosing.pop() else { return class.finish() };
                (mem::replace(&mut class, outer).finish()?, false)
            } else {
                self.set_operand()?
            };
            let operator = if self.eat_all(b"&&") {
                Operator::Intersection
            } else if self.eat_all(b"--") {
                Operator::Subtraction
            } else {
                Operator::Union
            };
            class.combine(operand);
            class.needs_operand = operator != Operator::Union;
            let ends = !class.needs_operand && matches!(self.peek(), None | Some(b']'));
            if !ends && class.operands == 1 {
                class.operator = operator;
            }
            if (!ends && operator != class.operator) || (is_range && class.operator != Operator::Union) {
                return Err(INVALID_OPERATION);
            }
            if operator == Operator::Intersection && self.peek() == Some(b'&') {
                return Err(INVALID_CHARACTER);
            }
        }
    }

    fn open_class(&mut self) -> OpenClass {
        OpenClass { negated: self.eat(b'^'), ..OpenClass::default() }
    }

    /// Any operand but a nested class, and whether it is a range.
    fn set_operand(&mut self) -> Parsed<(StringSet, bool)> {
        if self.eat_all(b"\\q{") {
            return Ok((self.string_alternatives()?, false));
        }
        if self.eat(b'\\') {
            match self.class_escape(Place::Class)? {
                Some(set) => return Ok((set, false)),
                None => self.at -= 1,
            }
        }
        let first = self.set_character()?;
        let is_range = !self.sees(b"--") && self.eat(b'-');
        let last = if is_range { self.set_character()? } else { first };
        if first > last {
            return Err(OUT_OF_ORDER);
        }
        Ok((self.fold(CharSet::new(vec![(first, last)])).into(), is_range))
    }

    fn set_character(&mut self) -> Parsed<u32> {
        if self.eat(b'\\') {
            return self.character_escape(Place::Class);
        }
        let byte = self.peek().ok_or(UNTERMINATED)?;
        if b"()[]{}/-|".contains(&byte) {
            return Err(INVALID_CHARACTER);
        }
        if b"&!#$%*+,.:;<=>?@^`~".contains(&byte) && self.sees(&[byte, byte]) {
            return Err(INVALID_OPERATION);
        }
        self.next_char().ok_or(UNTERMINATED)
    }

    /// The rest of a `\q{…}`.
    fn string_alternatives(&mut self) -> Parsed<StringSet> {
        let (mut chars, mut strings) = (Vec::new(), BTreeSet::new());
        loop {
            let mut string = Vec::new();
            while !matches!(self.peek(), Some(b'|' | b'}')) {
                string.push(self.set_character()?);
            }
            if let [char] = string[..] {
                chars.push((char, char));
            } else {
                strings.insert(string);
            }
            if self.eat(b'}') {
                let may_contain_strings = !strings.is_empty();
                return Ok(self.fold_strings(StringSet { chars: CharSet::new(chars), strings, may_contain_strings }));
            }
            self.at += 1;
        }
    }

    /// Brings `set` to a form in which set operations ignore case, if the flags say so.
    pub(super) fn fold_strings(&self, set: StringSet) -> StringSet {
        let Some(folding) = self.folding() else { return set };
        let fold = |string: &Vec<u32>| string.iter().map(|&char| folding.canonicalize(char)).collect();
        StringSet { chars: folding.close(&set.chars), strings: set.strings.iter().map(fold).collect(), ..set }
    }

    /// A node that tries the members of `set`, longest first.
    pub(super) fn add_string_set(&mut self, set: StringSet) -> NodeId {
        let chars = self.add_set(set.chars);
        if set.strings.is_empty() {
            return chars;
        }
        let (empty, mut strings): (Vec<_>, Vec<_>) = set.strings.into_iter().partition(Vec::is_empty);
        strings.sort_by_key(|string| Reverse(string.len()));
        let mut alternatives = Vec::new();
        if !strings.is_empty() {
            alternatives.push(self.add_strings(&strings));
        }
        alternatives.push(chars);
        if !empty.is_empty() {
            alternatives.push(self.add(Node::Sequence(Vec::new())));
        }
        self.add(Node::Alternatives(alternatives))
    }

    fn add_strings(&mut self, strings: &[Vec<u32>]) -> NodeId {
        let mut alternatives = Vec::new();
        for string in strings {
            let chars = string.iter().map(|&char| self.add_char(char)).collect();
            alternatives.push(self.add(Node::Sequence(chars)));
        }
        let any = self.add(Node::Alternatives(alternatives));
        if strings.len() < 16 || self.is_in_lookbehind() {
            return any;
        }
        // There are thousands of emoji. One look at the next character spares trying them all.
        let initials = CharSet::new(strings.iter().map(|string| (string[0], string[0])).collect());
        let body = self.add_set(self.fold(initials));
        let check = self.add(Node::Look { behind: false, negated: false, body });
        self.add(Node::Sequence(vec![check, any]))
    }

    fn is_in_lookbehind(&self) -> bool {
        self.enclosing.iter().chain([&self.group]).any(|open| matches!(open.kind, Kind::Look { behind: true, .. }))
    }
}
