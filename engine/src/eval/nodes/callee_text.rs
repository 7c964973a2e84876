//! Names an expression in an error message, from its source text: `cart.items(...).total`.

use super::prelude::*;

const UNNAMED: &str = "(intermediate value)";

/// The expression at `span` of the running function's source, without its spaces, comments and arguments.
#[cold]
pub(super) fn text_of(frame: Frame, span: Span) -> String {
    let source =
        frame.callee().as_closure().map(|closure| closure.code.unit().source.text().clone()).unwrap_or_default();
    let text = source.slice(span.start as usize, span.end as usize).to_string();
    let (mut shown, mut rest) = (String::new(), text.trim_start());
    if ["function", "class", "new ", "async ", "await ", "{"].iter().any(|start| rest.starts_with(start))
        && rest.contains([' ', '(', '{'])
    {
        let member = rest.rsplit_once('.').map(|(_, name)| name).filter(|name| name.chars().all(is_name_part));
        return member.map_or(UNNAMED.into(), |name| format!("{UNNAMED}.{name}"));
    }
    while let Some(first) = rest.chars().next() {
        let (part, after) = rest.split_at(token_length(rest));
        match first {
            '(' if shown.is_empty() => {
                shown += if part.len() < 60 && !part.contains(['{', '\n']) && !part.contains("await") {
                    part
                } else {
                    UNNAMED
                }
            }
            '(' | '`' if !shown.is_empty() => shown += "(...)",
            '[' if let Some(name) = quoted_name(part).filter(|_| !shown.is_empty()) => shown += &format!(".{name}"),
            '[' if part.len() > 60 => shown += "[...]",
            '\'' => shown += &format!("\"{}\"", part.trim_matches('\'')),
            '/' if part.len() > 1 => {}
            _ if first.is_whitespace() => {}
            _ => shown += part,
        }
        rest = after;
    }
    shown
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$' | '#')
}

fn quoted_name(brackets: &str) -> Option<&str> {
    brackets.strip_prefix('[')?.strip_suffix(']')?.strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])
}

/// The length of the comment, the string, the bracketed group or else the character that `text` starts with.
fn token_length(text: &str) -> usize {
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    if let Some(end) = [("//", "\n"), ("/*", "*/")].iter().find(|(start, _)| text.starts_with(start)).map(|pair| pair.1)
    {
        return text.find(end).map_or(text.len(), |at| at + end.len());
    }
    for (at, character) in text.char_indices() {
        match (quote, character) {
            (Some(_), _) if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| character != open),
            (None, '"' | '\'' | '`') => quote = Some(character),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) => {}
        }
        if depth == 0 && quote.is_none() {
            return at + character.len_utf8();
        }
    }
    text.len()
}

/// The TypeError that says what the expression at `span` is not.
#[cold]
#[inline(never)]
pub(super) fn is_not(cx: &mut Context, frame: Frame, span: Span, what: &str) -> Thrown {
    let text = text_of(frame, span);
    let thrown = cx.type_error(format!("{text} is not {what}"));
    cx.with_help(thrown, |cx| crate::explain::help::not_a_method(cx, &text))
}
