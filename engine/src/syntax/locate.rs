//! Finds the token to blame for the errors that come without a position.

use super::repair::pattern_openers;
use super::tokens::{Group, Kind, Tokens};

/// Finds the first of the tokens that `is_wanted` that no token before it in the same function `covers`. A token covers
/// the rest of its statement.
fn first_uncovered(
    tokens: &Tokens<'_>,
    covers: impl Fn(usize) -> bool,
    is_wanted: impl Fn(usize, bool) -> bool,
) -> Option<usize> {
    let (mut inherited, mut covered, mut outer) = (false, false, Vec::new());
    for index in tokens.indices() {
        if is_wanted(index, covered) {
            return Some(index);
        }
        match tokens.kind(index) {
            Kind::Open(group) => {
                outer.push((inherited, covered));
                covered &= group != Group::FunctionBody && group != Group::ClassBody;
                inherited = covered;
            }
            Kind::Close => (inherited, covered) = outer.pop().unwrap_or_default(),
            _ => covered |= covers(index),
        }
        let ends_block = tokens.is(index, "}") && tokens.kind(tokens.partner(index)) == Kind::Open(Group::Block);
        if (ends_block || tokens.is(index, ";")) && !tokens.is_any(index + 1, &["else", "catch", "finally"]) {
            covered = inherited;
        }
    }
    None
}

fn has_label(tokens: &Tokens<'_>, jump: usize) -> bool {
    tokens.kind(jump + 1) == Kind::Word && !tokens.at(jump + 1).starts_line
}

fn is_named(tokens: &Tokens<'_>, index: usize, name: &str) -> bool {
    tokens.kind(index) == Kind::Word && tokens.text.unescape(tokens.span(index)).into_iter().eq(name.encode_utf16())
}

fn is_label(tokens: &Tokens<'_>, index: usize, name: &str) -> bool {
    tokens.is(index + 1, ":") && is_named(tokens, index, name) && tokens.group(index) != Group::Object
}

/// A `break` or `continue` with nothing to leave.
pub(super) fn stray_jump(tokens: &Tokens<'_>, keyword: &str) -> Option<usize> {
    let is_break = keyword == "break";
    first_uncovered(
        tokens,
        |index| tokens.is_any(index, &["for", "while", "do"]) || (is_break && tokens.is(index, "switch")),
        |index, covered| {
            let is_statement = matches!(tokens.group(index), Group::Block | Group::FunctionBody);
            !covered && is_statement && tokens.is(index, keyword) && !(is_break && has_label(tokens, index))
        },
    )
}

/// A use of a label outside it or, failing that, any `continue` to it.
pub(super) fn undefined_label(tokens: &Tokens<'_>, name: &str) -> Option<usize> {
    let is_use = |index: usize, jumps| tokens.is_any(index - 1, jumps) && is_named(tokens, index, name);
    first_uncovered(
        tokens,
        |index| is_label(tokens, index, name),
        |index, covered| !covered && is_use(index, &["break", "continue"]),
    )
    .or_else(|| tokens.indices().find(|&index| is_use(index, &["continue"])))
}

pub(super) fn repeated_label(tokens: &Tokens<'_>, name: &str) -> Option<usize> {
    let is_label = |index| is_label(tokens, index, name);
    first_uncovered(tokens, is_label, |index, covered| covered && is_label(index))
}

pub(super) fn return_outside_function(tokens: &Tokens<'_>) -> Option<usize> {
    let mut index = 1;
    while index < tokens.indices().end && !tokens.is(index, "return") {
        index = if tokens.kind(index) == Kind::Open(Group::Block) { index + 1 } else { tokens.after(index) };
    }
    tokens.is(index, "return").then_some(index)
}

/// The `=` of `{a = 1}` in an object that is not a pattern.
pub(super) fn shorthand_initializer(tokens: &Tokens<'_>) -> Option<usize> {
    let is_pattern = pattern_openers(tokens);
    let is_parameter = |mut index: usize| {
        while matches!(tokens.group(index), Group::Object | Group::Brackets) {
            index = tokens.parent(index);
        }
        tokens.is(tokens.parent(index), "(") && tokens.is(tokens.after(tokens.parent(index)), "{")
    };
    tokens.indices().skip(1).find(|&index| {
        tokens.is(index, "=")
            && tokens.group(index) == Group::Object
            && tokens.is_any(index - 2, &["{", ","])
            && !is_pattern[tokens.parent(index)]
            && !is_parameter(index)
    })
}
