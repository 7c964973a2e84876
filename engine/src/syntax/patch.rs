//! Edits to the text that the parser reads, and the way back from its positions to the user's.

use std::cell::OnceCell;

use boa_ast::{LinearPosition, Position};
use rustc_hash::FxHashMap;

use super::text::{Text, is_line_break};
use super::tree::{DeclarationKind, Span};

/// Stands for the mark in the text of an edit.
const MARK: u8 = b'@';

struct Edit {
    replaced: Span,
    /// One line of ASCII.
    text: Box<str>,
}

/// A set of edits. Each holds the mark, a letter that the user's text lacks, so that none can pass for the user's own.
#[derive(Default)]
pub(super) struct Patch {
    edits: Vec<Edit>,
    mark: OnceCell<Mark>,
    /// The `const` declarations that stand for another kind, by the position of their first name.
    pub usings: FxHashMap<u32, DeclarationKind>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub letter: u16,
    /// False if the text has every letter that could serve.
    pub is_unique: bool,
}

impl Patch {
    pub fn len(&self) -> usize {
        self.edits.len()
    }

    /// Of edits at one place the earlier comes first, and one that lies inside another is ignored.
    pub fn replace(&mut self, replaced: Span, text: impl Into<Box<str>>) {
        self.edits.push(Edit { replaced, text: text.into() });
    }

    pub fn insert(&mut self, at: u32, text: impl Into<Box<str>>) {
        self.replace(Span { start: at, end: at }, text);
    }

    pub fn mark(&self, text: Text<'_>) -> Option<Mark> {
        (!self.edits.is_empty()).then(|| *self.mark.get_or_init(|| unused_letter(text)))
    }

    pub fn apply(&mut self, text: Text<'_>) -> Input {
        self.edits.sort_by_key(|edit| (edit.replaced.start, edit.replaced.end));
        let mark = self.mark(text).map_or(0, |mark| mark.letter);
        let mut input =
            Input { bytes: Vec::with_capacity(text.0.len() + 16), line_starts: vec![0], ..Input::default() };
        let mut copied = 0;
        for edit in &self.edits {
            if edit.replaced.start < copied {
                continue;
            }
            input.append(text.slice(Span { start: copied, end: edit.replaced.start }));
            let start = input.units;
            for byte in edit.text.bytes() {
                input.append(&[if byte == MARK { mark } else { u16::from(byte) }]);
            }
            input.shifts.push((Span { start, end: input.units }, edit.replaced));
            copied = edit.replaced.end;
        }
        input.append(text.slice(Span { start: copied, end: text.len() }));
        input
    }
}

fn unused_letter(text: Text<'_>) -> Mark {
    let mut used: Vec<u32> = (0..text.len())
        .filter_map(|at| match text.byte(at) {
            0x80 => Some(u32::from(text.unit(at))),
            b'\\' => text.unicode_escape(at).map(|(value, _)| value),
            _ => None,
        })
        .collect();
    used.sort_unstable();
    // Yi syllables, rare ideographs and Hangul syllables.
    let mut letters = (0xA000..=0xA48C_u16).chain(0x3400..=0x4DB5).chain(0xAC00..=0xD7A3);
    let unused = letters.find(|&letter| used.binary_search(&u32::from(letter)).is_err());
    Mark { letter: unused.unwrap_or(0xA000), is_unique: unused.is_some() }
}

/// The edited text.
#[derive(Default)]
pub(super) struct Input {
    /// WTF-8, which the parser's UTF-8 reader accepts.
    pub bytes: Vec<u8>,
    units: u32,
    /// In code points, as the parser's columns are.
    line_starts: Vec<u32>,
    /// The code points that take two units.
    pairs: Vec<u32>,
    /// Where each edit lies here and in the user's text.
    shifts: Vec<(Span, Span)>,
}

impl Input {
    pub fn from_units(units: &[u16]) -> Self {
        let mut input = Self::default();
        input.append(units);
        input
    }

    fn append(&mut self, units: &[u16]) {
        let mut index = 0;
        while let Some(&unit) = units.get(index) {
            index += 1;
            if (0x20..0x80).contains(&unit) {
                self.bytes.push(unit as u8);
                continue;
            }
            let points = self.units + index as u32 - self.pairs.len() as u32;
            let following = units.get(index).copied().unwrap_or(0);
            if is_line_break(unit) && (unit, following) != (0x0D, 0x0A) {
                self.line_starts.push(points);
            }
            match char::decode_utf16([unit, following]).next() {
                Some(Ok(character)) => {
                    self.bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
                    if character.len_utf16() == 2 {
                        self.pairs.push(points - 1);
                        index += 1;
                    }
                }
                _ => self.bytes.extend([0xED, 0x80 | (unit >> 6 & 0x3F) as u8, 0x80 | (unit & 0x3F) as u8]),
            }
        }
        self.units += units.len() as u32;
    }

    #[inline]
    pub fn offset(&self, position: Position) -> u32 {
        self.unshift(self.units_before(self.point(position)))
    }

    /// Whether the character before a position belongs to an edit.
    pub fn ends_in_edit(&self, position: Position) -> bool {
        let at = self.units_before(self.point(position));
        self.shifts.iter().any(|(here, _)| here.start < at && at <= here.end)
    }

    pub fn offset_of_byte(&self, byte: usize) -> u32 {
        let point = self.bytes.iter().take(byte).filter(|&&byte| byte & 0xC0 != 0x80).count();
        self.unshift(self.units_before(point as u32))
    }

    pub fn linear_offset(&self, position: LinearPosition) -> u32 {
        self.unshift(position.pos() as u32)
    }

    #[inline]
    pub fn span(&self, span: boa_ast::Span) -> Span {
        Span { start: self.offset(span.start()), end: self.offset(span.end()) }
    }

    #[inline]
    fn point(&self, position: Position) -> u32 {
        self.line_starts.get(position.line_number() as usize - 1).copied().unwrap_or(0) + position.column_number() - 1
    }

    #[inline]
    fn units_before(&self, point: u32) -> u32 {
        point + self.pairs.partition_point(|&pair| pair < point) as u32
    }

    #[inline]
    fn unshift(&self, at: u32) -> u32 {
        match self.shifts[..self.shifts.partition_point(|(here, _)| here.start <= at)].last() {
            None => at,
            Some((here, there)) if at < here.end => there.start,
            Some((here, there)) => there.end + (at - here.end),
        }
    }
}
