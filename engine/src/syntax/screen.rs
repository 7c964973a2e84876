//! Rejects invalid text that the parser accepts and that leaves no trace in its tree.

use super::error::{Parsed, fail};
use super::text::{Text, spells};
use super::tokens::{Group, Kind, Tokens};
use super::tree::Span;
use crate::Units;

pub(super) fn check(tokens: &Tokens<'_>) -> Parsed<()> {
    for index in tokens.indices() {
        match tokens.kind(index) {
            Kind::Punctuator
                if tokens.group(index) == Group::ForHead
                    && tokens.is(index, ";")
                    && tokens.is(tokens.parent(index) - 1, "await") =>
            {
                return fail("Unexpected token ';'", tokens.span(index));
            }
            Kind::Word | Kind::Property | Kind::Private if tokens.is_escaped(index) => {
                check_escaped_word(tokens, index)?
            }
            _ => {}
        }
    }
    Ok(())
}

fn check_escaped_word(tokens: &Tokens<'_>, index: usize) -> Parsed<()> {
    let span = tokens.span(index);
    check_escapes(tokens.text, span, false)?;
    let word = tokens.text.unescape(span);
    let word = Units::Utf16(&word);
    let is_member = matches!(tokens.group(index), Group::Object | Group::ClassBody);
    let is_phase = tokens.kind(index) == Kind::Property && tokens.is(index - 2, "import");
    let is_keyword = tokens.kind(index) == Kind::Word
        && !is_member
        && (spells(word, "debugger") || spells(word, "var") || (spells(word, "await") && tokens.is(index - 1, "for")));
    if is_keyword || is_phase { fail("Keyword must not contain escaped characters", span) } else { Ok(()) }
}

/// Checks the escapes in a string or a name. The parser takes a sign for a hexadecimal digit, and reads a token or two
/// before it learns that the code is strict.
pub(super) fn check_escapes(text: Text<'_>, span: Span, strict: bool) -> Parsed<()> {
    let mut at = span.start;
    while at < span.end {
        if text.byte(at) != b'\\' {
            at += 1;
            continue;
        }
        let message = match text.byte(at + 1) {
            b'u' if text.unicode_escape(at).is_none() => "Invalid Unicode escape sequence",
            b'x' if !text.byte(at + 2).is_ascii_hexdigit() => "Invalid hexadecimal escape sequence",
            b'0' if !text.byte(at + 2).is_ascii_digit() => "",
            b'0'..=b'7' if strict => "Octal escape sequences are not allowed in strict mode.",
            b'8' | b'9' if strict => "\\8 and \\9 are not allowed in strict mode.",
            _ => "",
        };
        if !message.is_empty() {
            return fail(message, Span { start: at, end: at + 2 });
        }
        at += 2;
    }
    Ok(())
}

/// Has our own matcher judge the regular expression at `literal`. It measures the thread's own stack, so no further one
/// may be in use.
pub(super) fn check_regexp(text: Text<'_>, literal: Span) -> Parsed<()> {
    let (pattern, flags) = text.regexp_parts(literal);
    let pattern: Vec<u16> = text.slice(pattern).iter().collect();
    crate::regexp::validate(&pattern, &text.to_string(flags)).or_else(|message| fail(message, literal))
}
