//! Estimates the memory that source text takes. Parsing has no safe point, so the heap limit is asked beforehand.
//!
//! The figures are those of real programs. The densest texts take up to three times as much, which is what
//! the limit leaves for working space.

use super::text::Text;
use super::tokens::{Kind, Next, Tokens};
use crate::regexp::COMPILER_BYTES_PER_UNIT;
use crate::{JsString, Units};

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
/// This much goes uncounted, so that a small heap limit still lets the host's own modules load.
const UNCOUNTED: usize = 8 << 20;

/// What the heap limit must have room for before `text` is parsed. `room` is what it has now: where the answer is
/// clearly less it is zero, and where it is more than `most`, it is not worked out to the end.
pub(crate) fn of_parsing(text: &JsString, room: usize, most: usize) -> usize {
    let fits = |count: usize, rate: usize| count * rate <= room.saturating_add(UNCOUNTED);
    if fits(text.len(), AMPLE_PER_MARK) || fits(text.len(), AMPLE_PER_UNIT) && fits(marks(text), AMPLE_PER_MARK) {
        return 0;
    }
    let (copies, most) = (text.len() * PER_UNIT, most.saturating_add(UNCOUNTED));
    if copies > most {
        return copies - UNCOUNTED;
    }
    // The tokens of the whole text might not fit either, so a longer start of it is tried each time.
    let (units, mut end) = (text.to_utf16(), 0);
    loop {
        end = units.len().min(end + most / SCANNING_PER_UNIT);
        let cost = copies + of_tokens(&Tokens::scan(Text(&units[..end]), 0, true));
        if cost > most || end == units.len() {
            return cost.saturating_sub(UNCOUNTED);
        }
    }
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

/// How many units of `text` are punctuation or end a line. There are about as many nodes in its trees.
pub(crate) fn marks(text: &JsString) -> usize {
    let is_mark = |byte: u8| byte.is_ascii_punctuation() | (byte == b'\n') | (byte == b'\r');
    match text.units() {
        Units::Latin1(bytes) => bytes.iter().filter(|&&byte| is_mark(byte)).count(),
        Units::Utf16(units) => units.iter().filter(|&&unit| is_mark(unit.min(0xFF) as u8)).count(),
    }
}
