//! Steers the parser round the places where it is slow. Unlike the repairs, these edits precede the first parse.

use super::error::{Parsed, SyntaxError};
use super::patch::Patch;
use super::tokens::{Group, Kind, Next, Tokens};

/// How deeply brackets, arrows, labels and loops may nest. The parser walks each of them again at every level.
const DEEPEST_NESTING: u32 = 4096;
const LONGEST_CHAIN: u32 = 64;
const LARGE_FUNCTION: u32 = 1024;

pub(super) fn prepare(tokens: &Tokens<'_>, patch: &mut Patch) -> Parsed<()> {
    #[derive(Clone, Copy, Default)]
    struct Level {
        /// Just inside the brackets, and at the present token.
        base: u32,
        depth: u32,
        /// Property accesses in a row.
        links: u32,
    }
    let (mut level, mut outer) = (Level::default(), Vec::new());
    for index in tokens.indices() {
        if tokens.starts_statement(index) {
            level.depth = level.base;
        }
        let token = tokens.at(index);
        let links = std::mem::take(&mut level.links);
        match (token.kind, tokens.text.byte(token.span.start)) {
            (Kind::Open(group), _) => {
                if group == Group::Parentheses && wraps_large_function(tokens, index) {
                    // The parser copies all that is in parentheses, but not the argument of a call.
                    patch.insert(token.span.start, " @");
                }
                outer.push(Level { links, ..level });
                level = Level { base: level.depth + 1, depth: level.depth + 1, links: 0 };
            }
            (Kind::Close, closer) => {
                level = outer.pop().unwrap_or_default();
                level.links = if closer == b']' { level.links + 1 } else { 0 };
            }
            (Kind::Property, _) => level.links = links + 1,
            (Kind::Punctuator, b'.') => level.links = links,
            (Kind::Punctuator, b',') => level.depth = level.base,
            (Kind::Punctuator, b'=') => level.depth += u32::from(tokens.is(index, "=>")),
            (Kind::Punctuator, b':') => level.depth += u32::from(ends_label(tokens, index)),
            (Kind::Keyword, b'f') => level.depth += u32::from(tokens.is(index, "for")),
            _ => {}
        }
        if level.depth > DEEPEST_NESTING {
            return Err(SyntaxError::too_deep(token.span.start));
        }
        // At each link the parser walks back to the start of the chain, or to a private access, which records it.
        if level.links >= LONGEST_CHAIN && token.kind != Kind::Punctuator && tokens.is_any(index + 1, &[".", "["]) {
            patch.insert(token.span.end, ".#@ ");
            level.links = 0;
        }
    }
    Ok(())
}

fn ends_label(tokens: &Tokens<'_>, colon: usize) -> bool {
    tokens.at(colon).next == Next::Statement
        && tokens.kind(colon - 1) == Kind::Word
        && tokens.at(colon - 2).next != Next::Operand
}

/// Whether these are the parentheses of `(function () {…})()`, `(() => {…})()` or `(function () {…}())`.
fn wraps_large_function(tokens: &Tokens<'_>, open: usize) -> bool {
    let close = tokens.partner(open);
    if tokens.span(close).start - tokens.span(open).start < LARGE_FUNCTION
        || tokens.at(open - 1).next == Next::Operator
        || tokens.kind(open - 1) == Kind::Word
        || tokens.is_any(open - 1, &["new", "import", "?."])
    {
        return false;
    }
    let first = open + 1 + usize::from(tokens.is(open + 1, "async"));
    let body = if tokens.is(first, "function") {
        tokens.after(first + 1 + usize::from(tokens.kind(first + 1) == Kind::Word))
    } else if tokens.is(tokens.after(first), "=>") {
        tokens.after(first) + 1
    } else {
        return false;
    };
    let next = tokens.after(body);
    tokens.kind(body) == Kind::Open(Group::FunctionBody)
        && if next == close {
            tokens.is_any(close + 1, &["(", "."])
        } else {
            tokens.is(next, "(") && tokens.after(next) == close && !tokens.is(close + 1, "=>")
        }
}
