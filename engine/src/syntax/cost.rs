//! Estimates the memory that source text takes: while it is parsed, and for as long as its code lives.
//!
//! The figures are those of real programs. The densest texts take up to three times as much, which is what
//! the limit leaves for working space.

use super::error::Parsed;
use super::terms::Terms;
use super::text::Text;
use super::tokens::{Kind, Next, Tokens};
use super::tree::Span;
use crate::Units;
use crate::regexp::COMPILER_BYTES_PER_UNIT;

/// For the copies of the text.
const PER_UNIT: usize = 6;
/// For the parser's tree and ours.
const PER_TOKEN: usize = 300;
/// Stack, for each token of the longest chain such as `a.b.c…` or `1+1+…`, which is a deep tree.
const PER_LINK: usize = 1024;
/// Stack, for each pair of brackets inside another.
const PER_LEVEL: usize = 24 << 10;
/// A text that fits at both of these rates is not split into tokens.
const AMPLE_PER_UNIT: usize = 384;
const AMPLE_PER_MARK: usize = 1536;
/// What finding the tokens may take for each unit.
const SCANNING_PER_UNIT: usize = 64;
/// For our tree and its nodes, which outlast the parsing; or for each mark, if that comes to more.
const KEPT_PER_UNIT: usize = 8;
const KEPT_PER_MARK: usize = 64;
/// The same for the dense code that a script may generate, so that it cannot pass the heap limit by far in that way.
const KEPT_PER_GENERATED_UNIT: usize = 48;

/// How much text has become a tree.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    units: u32,
    /// How many of them are punctuation or end a line. There are about as many nodes in its trees.
    marks: u32,
}

impl Size {
    pub(super) fn of(text: Text<'_>) -> Self {
        let is_mark = |byte: u8| byte.is_ascii_punctuation() | (byte == b'\n') | (byte == b'\r');
        let marks = match text.0 {
            Units::Latin1(bytes) => bytes.iter().filter(|&&byte| is_mark(byte)).count(),
            Units::Utf16(units) => units.iter().filter(|&&unit| is_mark(unit.min(0xFF) as u8)).count(),
        };
        Self { units: text.len(), marks: marks as u32 }
    }

    /// About the bytes that its code takes.
    pub fn kept(self) -> usize {
        (self.units as usize * KEPT_PER_UNIT).max(self.marks as usize * KEPT_PER_MARK)
    }

    /// The same, for a text that a script has made.
    pub fn kept_if_generated(self) -> usize {
        self.kept().max(self.units as usize * KEPT_PER_GENERATED_UNIT)
    }
}

/// Gives up unless the heap limit has room for the parser to read `text`, which is of that size.
pub(super) fn check_room(text: Text<'_>, size: Size, terms: &Terms<'_>) -> Parsed<()> {
    let length = size.units as usize;
    if (length * AMPLE_PER_UNIT).max(size.marks as usize * AMPLE_PER_MARK) <= terms.room() {
        return Ok(());
    }
    // The tokens of the whole text might not fit either, so a longer start of it is tried each time.
    let (copies, most) = (length * PER_UNIT, terms.most_room());
    let (mut cost, mut end) = (copies, 0);
    while cost <= most && end < length {
        end = length.min(end + most / SCANNING_PER_UNIT);
        cost = copies + of_tokens(&Tokens::scan(Text(text.slice(Span { start: 0, end: end as u32 })), 0, true));
    }
    if terms.has_room(cost) { Ok(()) } else { terms.check() }
}

fn of_tokens(tokens: &Tokens<'_>) -> usize {
    let (mut links, mut outer_links) = (0, Vec::new());
    let (mut most_links, mut most_levels, mut longest_pattern) = (0, 0, 0);
    for index in tokens.indices() {
        match tokens.kind(index) {
            Kind::Open(_) => outer_links.push(std::mem::take(&mut links)),
            Kind::Close => links = outer_links.pop().unwrap_or(0) + 2,
            Kind::RegExp => longest_pattern = longest_pattern.max(tokens.text.slice(tokens.span(index)).len()),
            _ if starts_chain(tokens, index) => links = 0,
            // The parser itself recurses at a prefix operator, which takes more.
            Kind::Punctuator | Kind::Keyword if tokens.at(index - 1).next == Next::Operand => links += 3,
            _ => links += 1,
        }
        most_links = most_links.max(links);
        most_levels = most_levels.max(outer_links.len());
    }
    tokens.indices().len() * PER_TOKEN
        + most_links * PER_LINK
        + most_levels * PER_LEVEL
        // Each regular expression is checked by itself.
        + longest_pattern * COMPILER_BYTES_PER_UNIT
}

/// Whether the token parts two items of a list, or starts a statement where none has been ended.
fn starts_chain(tokens: &Tokens<'_>, index: usize) -> bool {
    let (previous, token) = (tokens.at(index - 1), tokens.at(index));
    match token.kind {
        Kind::Punctuator => tokens.is(index, ",") || tokens.is(index, ";") && !tokens.is(index + 1, "else"),
        Kind::Word | Kind::Keyword => {
            let follows_end = tokens.is(index - 1, "}") || previous.next == Next::Operator && token.starts_line;
            follows_end && !tokens.is_any(index, &["else", "in", "instanceof"])
        }
        _ => false,
    }
}
