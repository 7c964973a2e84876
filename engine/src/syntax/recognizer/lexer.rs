//! Reads one token at a time. The grammar says where a regular expression or the rest of a template starts.

use icu_properties::CodePointSetData;
use icu_properties::props::{IdContinue, IdStart};

use super::token::{Spelling, Symbol, Token};
use super::{Sure, Unsure, require};
use crate::Units;
use crate::syntax::outline::Comment;
use crate::syntax::text::{Text, is_line_break, is_space};
use crate::syntax::tree::Span;

/// Shorter comments are not worth leaving out of what the parser reads.
const LEAST_COMMENT: usize = 16;
const LONGEST_KEYWORD: usize = 10;

const WORD_PARTS: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 0x80 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$';
        byte += 1;
    }
    table
};

/// A code unit, in either of the forms that a text can have.
trait Unit: Copy + Into<u16> {
    fn symbol_of(word: &[Self]) -> Symbol;
    fn find_line_break(units: &[Self]) -> Option<usize>;
    fn find_slash(units: &[Self]) -> Option<usize>;

    /// All that are not ASCII are 0x80 or more.
    #[inline(always)]
    fn byte(self) -> u8 {
        self.into().min(0xFF) as u8
    }
}

impl Unit for u8 {
    #[inline]
    fn symbol_of(word: &[u8]) -> Symbol {
        Symbol::of_word(word)
    }

    fn find_line_break(units: &[u8]) -> Option<usize> {
        memchr::memchr2(b'\n', b'\r', units)
    }

    fn find_slash(units: &[u8]) -> Option<usize> {
        memchr::memchr(b'/', units)
    }
}

impl Unit for u16 {
    #[inline]
    fn symbol_of(word: &[u16]) -> Symbol {
        let mut bytes = [0; LONGEST_KEYWORD];
        bytes.iter_mut().zip(word).for_each(|(byte, &unit)| *byte = unit as u8);
        Symbol::of_word(&bytes[..word.len()])
    }

    fn find_line_break(units: &[u16]) -> Option<usize> {
        units.iter().position(|&unit| is_line_break(unit))
    }

    fn find_slash(units: &[u16]) -> Option<usize> {
        units.iter().position(|&unit| unit == u16::from(b'/'))
    }
}

#[inline(always)]
fn byte_at<U: Unit>(units: &[U], at: usize) -> u8 {
    units.get(at).map_or(0, |unit| unit.byte())
}

/// A tagged template may hold any escape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TemplateKind {
    Plain,
    Tagged,
}

/// How a piece of a template ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PieceEnd {
    Template,
    Substitution,
}

pub(super) struct Lexer<'a> {
    pub text: Text<'a>,
    pub token: Token,
    pub previous_end: u32,
    /// In order, however often the text is read.
    pub comments: Vec<Comment>,
}

impl<'a> Lexer<'a> {
    /// At the first token from `start` on.
    pub fn new(text: Text<'a>, start: u32) -> Self {
        let token =
            Token { symbol: Symbol::Unknown, spelling: Spelling::Plain, starts_line: false, span: Span::default() };
        let mut lexer = Self { text, token, previous_end: start, comments: Vec::new() };
        lexer.resume(start);
        lexer
    }

    #[inline]
    pub fn advance(&mut self) {
        self.resume(self.token.span.end);
    }

    /// Goes to the first token from `at` on.
    #[inline]
    pub fn resume(&mut self, at: u32) {
        self.previous_end = at;
        match self.text.0 {
            Units::Latin1(units) => self.read(units, at as usize),
            Units::Utf16(units) => self.read(units, at as usize),
        }
    }

    /// The token after the present one, which must be a word.
    pub fn peek(&mut self) -> Token {
        let (token, previous_end) = (self.token, self.previous_end);
        self.advance();
        self.previous_end = previous_end;
        std::mem::replace(&mut self.token, token)
    }

    fn read<U: Unit>(&mut self, units: &[U], mut at: usize) {
        let (gap, mut starts_line, mut has_comment) = (at, false, false);
        let mut spelling = Spelling::Plain;
        let (symbol, end) = loop {
            let Some(&unit) = units.get(at) else { break (Symbol::End, at) };
            match unit.byte() {
                b' ' | b'\t' => at += 1,
                b'\n' | b'\r' => {
                    starts_line = true;
                    at += 1;
                    while byte_at(units, at) == b' ' {
                        at += 1;
                    }
                }
                b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' => break self.word(units, at, &mut spelling),
                b'(' => break (Symbol::OpenParenthesis, at + 1),
                b')' => break (Symbol::CloseParenthesis, at + 1),
                b'[' => break (Symbol::OpenBracket, at + 1),
                b']' => break (Symbol::CloseBracket, at + 1),
                b'{' => break (Symbol::OpenBrace, at + 1),
                b'}' => break (Symbol::CloseBrace, at + 1),
                b',' => break (Symbol::Comma, at + 1),
                b';' => break (Symbol::Semicolon, at + 1),
                b':' => break (Symbol::Colon, at + 1),
                b'`' => break (Symbol::Backtick, at + 1),
                b'~' => break (Symbol::Not, at + 1),
                b'"' | b'\'' => break self.string(units, at, &mut spelling).map_or((Symbol::Unknown, at), string_to),
                b'.' if !byte_at(units, at + 1).is_ascii_digit() => {
                    let is_ellipsis = byte_at(units, at + 1) == b'.' && byte_at(units, at + 2) == b'.';
                    break if is_ellipsis { (Symbol::Ellipsis, at + 3) } else { (Symbol::Dot, at + 1) };
                }
                b'0'..=b'9' | b'.' => {
                    break number(units, at, &mut spelling).map_or((Symbol::Unknown, at), |end| (Symbol::Number, end));
                }
                b'/' if byte_at(units, at + 1) == b'/' => {
                    has_comment = true;
                    at = U::find_line_break(&units[at..]).map_or(units.len(), |length| at + length);
                }
                b'/' if byte_at(units, at + 1) == b'*' => {
                    let Some(end) = comment_end(units, at) else { break (Symbol::Unknown, at) };
                    starts_line = starts_line || U::find_line_break(&units[at..end]).is_some();
                    has_comment = true;
                    at = end;
                }
                b'#' if self.starts_word(at + 1) => break (Symbol::Private, self.word(units, at + 1, &mut spelling).1),
                _ if is_space(unit.into()) => at += 1,
                _ if is_line_break(unit.into()) => {
                    starts_line = true;
                    at += 1;
                }
                b'\\' | 0x80.. if self.starts_word(at) => break self.word(units, at, &mut spelling),
                _ => break operator(units, at, starts_line || gap == 0),
            }
        };
        if has_comment && at - gap >= LEAST_COMMENT {
            self.note_comment(Span { start: gap as u32, end: at as u32 }, starts_line);
        }
        self.token = Token { symbol, spelling, starts_line, span: Span { start: at as u32, end: end as u32 } };
    }

    fn note_comment(&mut self, span: Span, breaks_line: bool) {
        if self.comments.last().is_none_or(|last| last.span.end <= span.start) {
            self.comments.push(Comment { span, breaks_line });
        }
    }

    #[inline(always)]
    fn word<U: Unit>(&self, units: &[U], start: usize, spelling: &mut Spelling) -> (Symbol, usize) {
        let rest = &units[start..];
        let length = rest.iter().position(|unit| !WORD_PARTS[usize::from(unit.byte())]).unwrap_or(rest.len());
        if matches!(byte_at(rest, length), b'\\' | 0x80..) && self.word_end(start) > start + length {
            *spelling = Spelling::Coded;
            return (Symbol::Name, self.word_end(start));
        }
        let may_be_keyword = (2..=LONGEST_KEYWORD).contains(&length);
        (if may_be_keyword { U::symbol_of(&rest[..length]) } else { Symbol::Name }, start + length)
    }

    /// The character of a word at `at`, and its end. An escape for one of ASCII could hide a keyword, and gives `None`.
    fn letter(&self, at: usize) -> Option<(char, usize)> {
        let (text, start) = (self.text, at as u32);
        if let Some((point, end)) = text.unicode_escape(start) {
            return Some((char::from_u32(point).filter(|letter| !letter.is_ascii())?, end as usize));
        }
        let letter = char::decode_utf16([text.unit(start), text.unit(start + 1)]).next()?.ok()?;
        Some((letter, at + letter.len_utf16()))
    }

    fn starts_word(&self, at: usize) -> bool {
        self.letter(at).is_some_and(|(letter, _)| match letter {
            '$' | '_' | 'a'..='z' | 'A'..='Z' => true,
            _ => CodePointSetData::new::<IdStart>().contains(letter),
        })
    }

    /// Where a word stops short, what is left of it is a token that nothing accepts.
    fn word_end(&self, mut at: usize) -> usize {
        let is_part = |&(letter, _): &(char, usize)| match u8::try_from(letter) {
            Ok(byte @ ..0x80) => WORD_PARTS[usize::from(byte)],
            _ => CodePointSetData::new::<IdContinue>().contains(letter),
        };
        while let Some((_, end)) = self.letter(at).filter(is_part) {
            at = end;
        }
        at
    }

    #[inline]
    fn string<U: Unit>(&self, units: &[U], start: usize, spelling: &mut Spelling) -> Option<usize> {
        let (quote, mut at) = (units[start].byte(), start + 1);
        loop {
            match units.get(at)?.byte() {
                byte if byte == quote => return Some(at + 1),
                b'\n' | b'\r' => return None,
                b'\\' => {
                    let (kind, end) = self.escape(at as u32)?;
                    *spelling = kind.max(*spelling);
                    at = end as usize;
                }
                _ => at += 1,
            }
        }
    }

    /// The sort and the end of the escape at `at`, if it is well-formed.
    fn escape(&self, at: u32) -> Option<(Spelling, u32)> {
        let text = self.text;
        let end = match text.byte(at + 1) {
            b'u' => text.unicode_escape(at)?.1,
            b'x' => {
                (text.byte(at + 2).is_ascii_hexdigit() && text.byte(at + 3).is_ascii_hexdigit()).then_some(at + 4)?
            }
            b'0' if !text.byte(at + 2).is_ascii_digit() => at + 2,
            b'0'..=b'9' => return Some((Spelling::Legacy, at + 2)),
            b'\r' if text.byte(at + 2) == b'\n' => at + 3,
            _ => at + 2,
        };
        Some((Spelling::Coded, end))
    }

    /// Reads the characters of a template after the present token, which is a backtick or a brace.
    pub fn template_piece(&mut self, kind: TemplateKind) -> Sure<PieceEnd> {
        let (text, mut at) = (self.text, self.token.span.end);
        while at < text.len() {
            match text.byte(at) {
                b'`' => {
                    self.resume(at + 1);
                    return Ok(PieceEnd::Template);
                }
                b'$' if text.byte(at + 1) == b'{' => {
                    self.resume(at + 2);
                    return Ok(PieceEnd::Substitution);
                }
                b'\\' => match self.escape(at) {
                    Some((Spelling::Coded, end)) => at = end,
                    _ if kind == TemplateKind::Tagged => at += 2,
                    _ => return Err(Unsure),
                },
                _ => at += 1,
            }
        }
        Err(Unsure)
    }

    /// Reads again, as a regular expression, the present token, which starts with a slash. Gives its span.
    pub fn regular_expression(&mut self) -> Sure<Span> {
        let (text, start) = (self.text, self.token.span.start);
        let (mut at, mut in_class) = (start + 1, false);
        loop {
            require(at < text.len() && !is_line_break(text.unit(at)))?;
            match text.byte(at) {
                b'\\' if !is_line_break(text.unit(at + 1)) => at += 1,
                b'[' => in_class = true,
                b']' => in_class = false,
                b'/' if !in_class => break,
                _ => {}
            }
            at += 1;
        }
        let end = self.word_end(at as usize + 1) as u32;
        self.resume(end);
        Ok(Span { start, end })
    }
}

fn string_to(end: usize) -> (Symbol, usize) {
    (Symbol::String, end)
}

fn comment_end<U: Unit>(units: &[U], start: usize) -> Option<usize> {
    let mut at = start + 3;
    loop {
        at += U::find_slash(units.get(at..)?)? + 1;
        if units[at - 2].byte() == b'*' {
            return Some(at);
        }
    }
}

/// The end of one or more digits, with separators only between them.
#[inline]
fn digits<U: Unit>(units: &[U], mut at: usize, radix: u32, spelling: &mut Spelling) -> Option<usize> {
    let is_digit = |at| char::from(byte_at(units, at)).is_digit(radix);
    loop {
        is_digit(at).then_some(())?;
        while is_digit(at) {
            at += 1;
        }
        if byte_at(units, at) != b'_' {
            return Some(at);
        }
        *spelling = Spelling::Rare;
        at += 1;
    }
}

fn number<U: Unit>(units: &[U], start: usize, spelling: &mut Spelling) -> Option<usize> {
    /// With its prefix, so that the value is exact.
    const LONGEST_HEXADECIMAL: usize = 15;
    let byte = |at| byte_at(units, at);
    let mut end = match (byte(start), byte(start + 1).to_ascii_lowercase()) {
        (b'0', prefix @ (b'x' | b'o' | b'b')) => {
            let radix = match prefix {
                b'x' => 16,
                b'o' => 8,
                _ => 2,
            };
            let end = digits(units, start + 2, radix, spelling)?;
            let is_usual = radix == 16 && end - start <= LONGEST_HEXADECIMAL;
            *spelling = (*spelling).max(if is_usual { Spelling::Coded } else { Spelling::Rare });
            end
        }
        (b'0', b'_') => return None,
        (b'0', b'0'..=b'9') => {
            *spelling = Spelling::Legacy;
            (start..).find(|&at| !byte(at).is_ascii_digit()).filter(|&end| !matches!(byte(end), b'.' | b'n'))?
        }
        (first, _) => {
            let whole = if first == b'.' { start } else { digits(units, start, 10, spelling)? };
            let mut end = whole;
            if byte(end) == b'.' {
                end = if byte(end + 1).is_ascii_digit() { digits(units, end + 1, 10, spelling)? } else { end + 1 };
            }
            if matches!(byte(end), b'e' | b'E') {
                end = digits(units, end + 1 + usize::from(matches!(byte(end + 1), b'+' | b'-')), 10, spelling)?;
            }
            (end == whole || byte(end) != b'n').then_some(end)?
        }
    };
    if byte(end) == b'n' {
        *spelling = Spelling::Rare;
        end += 1;
    }
    (!WORD_PARTS[usize::from(byte(end))] && byte(end) < 0x80).then_some(end)
}

/// The comments of HTML are unknown tokens, since modules and scripts read them differently.
#[inline]
fn operator<U: Unit>(units: &[U], at: usize, starts_line: bool) -> (Symbol, usize) {
    let byte = |offset: usize| byte_at(units, at + offset);
    let (symbol, length) = match (byte(0), byte(1)) {
        (b'=', b'>') => return (Symbol::Arrow, at + 2),
        (b'=' | b'!', b'=') => return (Symbol::Operator, at + 2 + usize::from(byte(2) == b'=')),
        (b'=', _) => return (Symbol::Assign, at + 1),
        (b'!', _) => return (Symbol::Not, at + 1),
        (b'-', b'-') if starts_line && byte(2) == b'>' => return (Symbol::Unknown, at),
        (b'<', b'!') if byte(2) == b'-' && byte(3) == b'-' => return (Symbol::Unknown, at),
        (b'+', b'+') | (b'-', b'-') => return (Symbol::Update, at + 2),
        (b'<' | b'>', b'=') => return (Symbol::Operator, at + 2),
        (b'/', b'=') => return (Symbol::SlashAssign, at + 2),
        (b'?', b'?') => (Symbol::Coalesce, 2),
        (b'?', b'.') if !byte(2).is_ascii_digit() => return (Symbol::QuestionDot, at + 2),
        (b'?', _) => return (Symbol::Question, at + 1),
        (b'&', b'&') | (b'|', b'|') => (Symbol::Logical, 2),
        (b'*', b'*') => (Symbol::Power, 2),
        (b'<', b'<') => (Symbol::Operator, 2),
        (b'>', b'>') => (Symbol::Operator, 2 + usize::from(byte(2) == b'>')),
        (b'+', _) => (Symbol::Plus, 1),
        (b'-', _) => (Symbol::Minus, 1),
        (b'*', _) => (Symbol::Star, 1),
        (b'/', _) => (Symbol::Slash, 1),
        (b'<' | b'>' | b'%' | b'&' | b'|' | b'^', _) => (Symbol::Operator, 1),
        _ => return (Symbol::Unknown, at),
    };
    if byte(length) == b'=' { (Symbol::OtherAssign, at + length + 1) } else { (symbol, at + length) }
}
