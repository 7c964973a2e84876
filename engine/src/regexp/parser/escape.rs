//! What follows a backslash, and group names.

use icu_properties::CodePointSetData;
use icu_properties::props::{IdContinue, IdStart};

use super::{MAX_PROPERTY_SIZE, Parsed, Parser, TOO_LARGE};
use crate::regexp::charset::{CharSet, MAX_POINT, StringSet};
use crate::regexp::text::{char_after, is_lead, is_trail, join_pair, push_point};
use crate::regexp::tree::{Node, NodeId, Target};
use crate::regexp::{Flags, property};

const INVALID_ESCAPE: &str = "Invalid escape";
const INVALID_UNICODE_ESCAPE: &str = "Invalid Unicode escape";
const INVALID_NAME: &str = "Invalid capture group name";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Atom,
    Class,
}

impl Parser<'_> {
    /// An escape outside a class. Here and below, the backslash has been read.
    pub(super) fn atom_escape(&mut self) -> Parsed<NodeId> {
        if self.peek() != Some(b'0')
            && let Some((group, end)) = self.decimal(self.at)
        {
            if group <= u64::from(self.total_groups) {
                self.at = end;
                return Ok(self.add_reference(group as u32));
            } else if self.unicode {
                return Err(INVALID_ESCAPE);
            }
        }
        if self.has_names && self.eat(b'k') {
            if !self.eat(b'<') {
                return Err("Invalid named reference");
            }
            let name = self.group_name()?;
            let node = self.add_reference(0);
            self.named_references.push((node, name));
            return Ok(node);
        }
        if let Some(set) = self.class_escape(Place::Atom)? {
            return Ok(self.add_string_set(set));
        }
        let char = self.character_escape(Place::Atom)?;
        Ok(self.add_char(char))
    }

    fn add_reference(&mut self, group: u32) -> NodeId {
        self.tree.has_references = true;
        self.add(Node::Reference { target: Target::Group(group), folding: self.folding() })
    }

    /// `\d`, `\p{…}` and their like, in every case that the flags allow.
    pub(super) fn class_escape(&mut self, place: Place) -> Parsed<Option<StringSet>> {
        let Some(letter) = self.peek() else { return Ok(None) };
        let negated = letter.is_ascii_uppercase();
        let set = match letter.to_ascii_lowercase() {
            b'd' => CharSet::digits(),
            b's' => CharSet::white_space(),
            b'w' => self.fold(CharSet::word_characters()),
            b'p' if self.unicode => {
                self.at += 1;
                let set = self.property(negated).ok_or(match place {
                    Place::Atom => "Invalid property name",
                    Place::Class => "Invalid property name in character class",
                })?;
                self.property_size += set.chars.ranges().len() + set.strings.iter().map(Vec::len).sum::<usize>();
                return if self.property_size > MAX_PROPERTY_SIZE { Err(TOO_LARGE) } else { Ok(Some(set)) };
            }
            _ => return Ok(None),
        };
        self.at += 1;
        Ok(Some(if negated { set.complement() } else { set }.into()))
    }

    fn property(&mut self, negated: bool) -> Option<StringSet> {
        if !self.eat(b'{') {
            return None;
        }
        let mut expression = String::new();
        while !self.eat(b'}') {
            expression.push(self.peek().filter(|&byte| byte.is_ascii_alphanumeric() || b"_=".contains(&byte))?.into());
            self.at += 1;
        }
        let sets = self.flags.has(Flags::UNICODE_SETS);
        let chars = match property::of_characters(&expression) {
            // `v` negates the folded set, where `u` folds the negated one.
            Some(chars) if negated && sets => self.fold(chars).complement(),
            Some(chars) if negated => self.fold(chars.complement()),
            Some(chars) => self.fold(chars),
            None if sets && !negated => return property::of_strings(&expression).map(|set| self.fold_strings(set)),
            None => return None,
        };
        Some(chars.into())
    }

    /// An escape that stands for one character.
    pub(super) fn character_escape(&mut self, place: Place) -> Parsed<u32> {
        let byte = self.peek().ok_or("\\ at end of pattern")?;
        let start = self.at;
        let char = self.next_char().unwrap_or_default();
        let in_class = place == Place::Class;
        Ok(match byte {
            b'b' if in_class => 0x08,
            b't' => 0x09,
            b'n' => 0x0A,
            b'v' => 0x0B,
            b'f' => 0x0C,
            b'r' => 0x0D,
            b'c' => match self.peek() {
                Some(letter)
                    if letter.is_ascii_alphabetic()
                        || (in_class && !self.unicode && (letter.is_ascii_digit() || letter == b'_')) =>
                {
                    self.at += 1;
                    u32::from(letter % 32)
                }
                _ if self.unicode => return Err(INVALID_UNICODE_ESCAPE),
                _ => {
                    self.at = start;
                    u32::from(b'\\')
                }
            },
            b'0' if !self.peek().is_some_and(|next| next.is_ascii_digit()) => 0,
            b'0'..=b'7' if self.unicode => {
                return Err(if in_class { "Invalid class escape" } else { "Invalid decimal escape" });
            }
            b'0'..=b'7' => self.octal(byte),
            b'x' => match self.hex(2) {
                Some(value) => value,
                None if self.unicode => return Err(INVALID_ESCAPE),
                None => char,
            },
            b'u' if self.unicode => self.code_point_escape().ok_or(INVALID_UNICODE_ESCAPE)?,
            b'u' => self.hex(4).unwrap_or(char),
            b'k' if self.has_names => return Err(INVALID_ESCAPE),
            b'-' if in_class => char,
            _ if !self.unicode || b"^$\\.*+?()[]{}|/".contains(&byte) => char,
            _ if in_class && self.flags.has(Flags::UNICODE_SETS) && b"&!#%,:;<=>@`~".contains(&byte) => char,
            _ => return Err(INVALID_ESCAPE),
        })
    }

    fn octal(&mut self, first: u8) -> u32 {
        let mut value = u32::from(first - b'0');
        for _ in 0..if first <= b'3' { 2 } else { 1 } {
            let Some(digit @ b'0'..=b'7') = self.peek() else { break };
            value = value * 8 + u32::from(digit - b'0');
            self.at += 1;
        }
        value
    }

    /// Reads exactly `digits` hexadecimal digits, or nothing.
    fn hex(&mut self, digits: usize) -> Option<u32> {
        let digit = |at| char::from(self.byte_at(at)?).to_digit(16);
        let value = (self.at..self.at + digits).try_fold(0, |value, at| Some(value * 16 + digit(at)?))?;
        self.at += digits;
        Some(value)
    }

    /// What follows `\u` where it may name any code point: braces, or four digits and perhaps a second half.
    fn code_point_escape(&mut self) -> Option<u32> {
        if self.eat(b'{') {
            let mut value = self.hex(1)?;
            while !self.eat(b'}') {
                value = Some(value * 16 + self.hex(1)?).filter(|&value| value <= MAX_POINT)?;
            }
            return Some(value);
        }
        let unit = self.hex(4)?;
        let end = self.at;
        if is_lead(unit)
            && self.eat_all(b"\\u")
            && let Some(trail) = self.hex(4).filter(|&trail| is_trail(trail))
        {
            return Some(join_pair(unit, trail));
        }
        self.at = end;
        Some(unit)
    }

    /// A name and its `>`. Names are made of code points, whatever the flags.
    pub(super) fn group_name(&mut self) -> Parsed<Vec<u16>> {
        let mut name = Vec::new();
        while name.is_empty() || !self.eat(b'>') {
            let point = if self.eat_all(b"\\u") {
                self.code_point_escape().ok_or(INVALID_UNICODE_ESCAPE)?
            } else {
                let (point, end) = char_after(self.pattern, self.at, true).ok_or(INVALID_NAME)?;
                self.at = end;
                point
            };
            let allowed = match point {
                0x24 | 0x5F => true,
                _ if name.is_empty() => CodePointSetData::new::<IdStart>().contains32(point),
                0x200C | 0x200D => true,
                _ => CodePointSetData::new::<IdContinue>().contains32(point),
            };
            if !allowed {
                return Err(INVALID_NAME);
            }
            push_point(&mut name, point);
        }
        Ok(name)
    }
}
