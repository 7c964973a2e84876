//! Questions about the characters of the user's text.

use super::tree::{Name, Span};
use crate::Units;

/// The user's text. Reading past its end gives NUL.
#[derive(Clone, Copy)]
pub(super) struct Text<'a>(pub Units<'a>);

pub(super) fn is_line_break(unit: u16) -> bool {
    matches!(unit, 0x0A | 0x0D | 0x2028 | 0x2029)
}

pub(super) fn is_space(unit: u16) -> bool {
    matches!(unit, 0x09 | 0x0B | 0x0C | 0x20 | 0xA0 | 0x1680 | 0x2000..=0x200A | 0x202F | 0x205F | 0x3000 | 0xFEFF)
}

/// Whether a unit may be part of a name. Outside ASCII this is generous: the parser is the judge.
pub(super) fn is_word_part(unit: u16) -> bool {
    if unit < 0x80 {
        matches!(unit as u8, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'$')
    } else {
        !is_space(unit) && !is_line_break(unit)
    }
}

/// The words that are never names.
pub(super) fn is_reserved(word: Units<'_>) -> bool {
    let mut bytes = [0; 10];
    let Some(bytes) = bytes.get_mut(..word.len()) else { return false };
    for (byte, unit) in bytes.iter_mut().zip(word.iter()) {
        *byte = unit.min(0xFF) as u8;
    }
    #[rustfmt::skip]
    let reserved = matches!(
        &*bytes,
        b"break" | b"case" | b"catch" | b"class" | b"const" | b"continue" | b"debugger" | b"default" | b"delete" | b"do"
            | b"else" | b"enum" | b"export" | b"extends" | b"false" | b"finally" | b"for" | b"function" | b"if"
            | b"import" | b"in" | b"instanceof" | b"new" | b"null" | b"return" | b"super" | b"switch" | b"this"
            | b"throw" | b"true" | b"try" | b"typeof" | b"var" | b"void" | b"while" | b"with"
    );
    reserved
}

pub(super) fn is_reserved_if_strict(word: Units<'_>) -> bool {
    ["implements", "interface", "let", "package", "private", "protected", "public", "static", "yield"]
        .iter()
        .any(|reserved| spells(word, reserved))
}

#[inline]
pub(super) fn spells(units: Units<'_>, ascii: &str) -> bool {
    units.len() == ascii.len() && units == Units::Latin1(ascii.as_bytes())
}

impl<'a> Text<'a> {
    pub fn len(self) -> u32 {
        self.0.len() as u32
    }

    /// The unit at `at`, with all that are not ASCII given as 0x80.
    #[inline]
    pub fn byte(self, at: u32) -> u8 {
        self.unit(at).min(0x80) as u8
    }

    #[inline]
    pub fn unit(self, at: u32) -> u16 {
        self.0.get(at as usize).unwrap_or(0)
    }

    #[inline]
    pub fn slice(self, span: Span) -> Units<'a> {
        let range = span.start as usize..span.end as usize;
        match self.0 {
            Units::Latin1(bytes) => Units::Latin1(bytes.get(range).unwrap_or_default()),
            Units::Utf16(units) => Units::Utf16(units.get(range).unwrap_or_default()),
        }
    }

    pub fn to_string(self, span: Span) -> String {
        char::decode_utf16(self.slice(span).iter()).map(|point| point.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    }

    /// The first place in `span` that has this character.
    #[inline]
    pub fn find(self, ascii: u8, span: Span) -> Option<u32> {
        let offset = match self.slice(span) {
            Units::Latin1(bytes) => memchr::memchr(ascii, bytes),
            Units::Utf16(units) => units.iter().position(|&unit| unit == u16::from(ascii)),
        };
        offset.map(|offset| span.start + offset as u32)
    }

    #[inline]
    pub fn has(self, at: u32, ascii: &str) -> bool {
        spells(self.slice(Span { start: at, end: at + ascii.len() as u32 }), ascii)
    }

    pub fn has_word(self, at: u32, word: &str) -> bool {
        let after = at + word.len() as u32;
        self.has(at, word) && !is_word_part(self.unit(after)) && self.byte(after) != b'\\'
    }

    pub fn line_end(self, mut at: u32) -> u32 {
        while at < self.len() && !is_line_break(self.unit(at)) {
            at += 1;
        }
        at
    }

    /// The end of the `/* */` comment that starts at `at`.
    pub fn comment_end(self, at: u32) -> Option<u32> {
        (at + 2..self.len()).find(|&at| self.has(at, "*/")).map(|at| at + 2)
    }

    /// The start of the next token, for callers who know that it is neither `<` nor `--`.
    pub fn skip_trivia(self, mut at: u32) -> u32 {
        loop {
            if is_space(self.unit(at)) || is_line_break(self.unit(at)) {
                at += 1;
            } else if self.has(at, "//") || self.has(at, "<!--") || self.has(at, "-->") {
                at = self.line_end(at);
            } else if self.has(at, "/*") {
                at = self.comment_end(at).unwrap_or(self.len());
            } else {
                return at;
            }
        }
    }

    /// The first character of the next token.
    pub fn next_byte(self, at: u32) -> u8 {
        self.byte(self.skip_trivia(at))
    }

    /// The position just after the next `closer` outside comments, where no literal lies before it.
    pub fn after_next(self, mut at: u32, closer: u8) -> u32 {
        loop {
            at = self.skip_trivia(at);
            if at >= self.len() {
                return self.len();
            }
            at += 1;
            if self.byte(at - 1) == closer {
                return at;
            }
        }
    }

    /// The pattern and the flags of a regular expression.
    pub fn regexp_parts(self, literal: Span) -> (Span, Span) {
        let slash = (literal.start + 1..literal.end).rfind(|&at| self.byte(at) == b'/').unwrap_or(literal.start + 1);
        (Span { start: literal.start + 1, end: slash }, Span { start: slash + 1, end: literal.end })
    }

    /// The value and the end of the well-formed `\u` escape at `at`.
    pub fn unicode_escape(self, at: u32) -> Option<(u32, u32)> {
        if !self.has(at, "\\u") {
            return None;
        }
        let digit = |at| char::from(self.byte(at)).to_digit(16);
        if self.byte(at + 2) != b'{' {
            return Some(((at + 2..at + 6).try_fold(0, |value, at| Some(value * 16 + digit(at)?))?, at + 6));
        }
        let (mut value, mut end) = (digit(at + 3)?, at + 4);
        while let Some(digit) = digit(end) {
            value = Some(value * 16 + digit).filter(|&value| value <= 0x10_FFFF)?;
            end += 1;
        }
        (self.byte(end) == b'}').then_some((value, end + 1))
    }

    /// The interned name that a word spells.
    pub fn name(self, word: Span) -> Name {
        if self.find(b'\\', word).is_some() {
            return Name::intern_utf16(&self.unescape(word));
        }
        Name::intern_units(self.slice(word))
    }

    /// A name with its escapes replaced.
    pub fn unescape(self, span: Span) -> Vec<u16> {
        let mut units = Vec::new();
        let mut at = span.start;
        while at < span.end {
            let (value, end) = self.unicode_escape(at).unwrap_or((u32::from(self.unit(at)), at + 1));
            match char::from_u32(value) {
                Some(character) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
                None => units.push(value as u16),
            }
            at = end;
        }
        units
    }
}
