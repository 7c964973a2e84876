//! Edits to the text that the parser reads, and the way back from its positions to the user's.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::cmp::Reverse;

use boa_ast::{LinearPosition, Position};
use rustc_hash::FxHashMap;

use super::text::{Text, is_line_break};
use super::tree::{DeclarationKind, Span};
use crate::Units;

/// Stands for the mark in the text of an edit.
const MARK: u8 = b'@';

struct Edit {
    replaced: Span,
    /// ASCII.
    text: Cow<'static, str>,
}

/// A set of edits. Each repair holds the mark, a letter that the user's text lacks, so that none can pass for the
/// user's own.
#[derive(Default)]
pub(super) struct Patch {
    edits: Vec<Edit>,
    needs_mark: bool,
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

    /// Of insertions at one place the earlier comes first, and an edit that lies inside another is ignored.
    pub fn replace(&mut self, replaced: Span, text: impl Into<Cow<'static, str>>) {
        let text = text.into();
        self.needs_mark |= text.bytes().any(|byte| byte == MARK);
        self.edits.push(Edit { replaced, text });
    }

    pub fn insert(&mut self, at: u32, text: impl Into<Cow<'static, str>>) {
        self.replace(Span { start: at, end: at }, text);
    }

    /// `None` until an edit that holds it has been applied.
    pub fn mark(&self) -> Option<Mark> {
        self.mark.get().copied()
    }

    /// A part of the text, with the edits.
    pub fn apply(&mut self, text: Text<'_>, part: Span) -> Input {
        self.edits.sort_by_key(|Edit { replaced, .. }| (replaced.start, replaced.len() > 0, Reverse(replaced.end)));
        let mut kept = Vec::with_capacity(self.edits.len() + 1);
        let mut copied = part.start;
        for edit in &self.edits {
            if edit.replaced.start >= copied {
                kept.push((Span { start: copied, end: edit.replaced.start }, Some(edit)));
                copied = edit.replaced.end;
            }
        }
        kept.push((Span { start: copied, end: part.end }, None));
        let spans = || kept.iter().map(|(span, _)| *span);
        let mark = if self.needs_mark { self.mark.get_or_init(|| unused_letter(text, spans())).letter } else { 0 };

        let mut input = Input {
            bytes: Vec::with_capacity(spans().map(|span| span.len() + 4).sum::<usize>() + 32),
            line_starts: vec![0],
            shifts: Vec::with_capacity(kept.len()),
            ..Input::default()
        };
        input.shifts.push((Span::default(), Span { start: part.start, end: part.start }));
        for &(span, edit) in &kept {
            input.append(text.slice(span));
            let Some(edit) = edit else { break };
            let start = input.units;
            for (index, plain) in edit.text.as_bytes().split(|&byte| byte == MARK).enumerate() {
                input.append(Units::Utf16(&[mark][..index.min(1)]));
                input.append(Units::Latin1(plain));
            }
            input.shifts.push((Span { start, end: input.units }, edit.replaced));
        }
        input
    }
}

fn unused_letter(text: Text<'_>, parts: impl Iterator<Item = Span>) -> Mark {
    let mut used: Vec<u32> = parts
        .flat_map(|part| part.start..part.end)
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
    pub fn from_units(units: Units<'_>) -> Self {
        let mut input = Self::default();
        input.append(units);
        input
    }

    /// Copies the printable ASCII at the start, and gives its length.
    #[inline]
    fn append_plain(&mut self, units: Units<'_>) -> usize {
        let before = self.bytes.len();
        match units {
            Units::Latin1(bytes) => {
                let length = bytes.iter().position(|byte| !(0x20..0x80).contains(byte)).unwrap_or(bytes.len());
                self.bytes.extend_from_slice(&bytes[..length]);
            }
            Units::Utf16(units) => {
                let length = units.iter().position(|unit| !(0x20..0x80).contains(unit)).unwrap_or(units.len());
                self.bytes.extend(units[..length].iter().map(|&unit| unit as u8));
            }
        }
        self.bytes.len() - before
    }

    fn append(&mut self, units: Units<'_>) {
        let mut index = 0;
        loop {
            index += self.append_plain(units.slice(index, units.len()));
            let Some(unit) = units.get(index) else { break };
            index += 1;
            let points = self.units + index as u32 - self.pairs.len() as u32;
            let following = units.get(index).unwrap_or(0);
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
