//! Checks the rules of ISO texts that the crate's parser misses.

use super::prelude::*;

/// What is in each pair of brackets, without the `!` that marks it as critical.
pub(super) fn annotations(text: &str) -> impl Iterator<Item = &str> {
    text.split('[').skip(1).filter_map(|rest| Some(rest.split_once(']')?.0.trim_start_matches('!')))
}

/// The annotation that names a time zone: the first, if it has no key.
pub(super) fn zone_annotation(text: &str) -> Option<&str> {
    annotations(text).next().filter(|annotation| !annotation.contains('='))
}

pub(super) fn without_annotations(text: &str) -> &str {
    text.split_once('[').map_or(text, |(body, _)| body)
}

/// Why `text` is no date or time, if the parser may take it all the same.
pub(super) fn flaw(text: &str) -> Option<&'static str> {
    let body = without_annotations(text);
    let is_name =
        |name: &str| name.split('/').all(|part| part.starts_with(|c| matches!(c, 'A'..='Z' | 'a'..='z' | '.' | '_')));
    let has_date_and_time = body.bytes().skip(1).any(|byte| matches!(byte, b'T' | b't' | b' '));
    if zone_annotation(text).is_some_and(|zone| !zone.starts_with(['+', '-']) && !is_name(zone)) {
        Some("the time zone in brackets is neither a name nor an offset")
    } else if body.split(['.', ',']).skip(1).any(|rest| rest.bytes().take_while(u8::is_ascii_digit).count() > 9) {
        Some("a fraction has at most nine digits")
    } else if body.ends_with(['Z', 'z']) && !has_date_and_time {
        Some("Z can only follow a date and a time")
    } else {
        None
    }
}

/// The text of an item that is not an object.
pub(super) fn text_of<T: Stored>(cx: &mut Context, item: &Value) -> Completion<String> {
    let Some(text) = item.as_string().map(ToString::to_string) else {
        let item = item.describe();
        return Err(cx.type_error(format!("Cannot convert {item} to a {}: give an object or an ISO string", T::CLASS)));
    };
    match flaw(&text) {
        Some(flaw) => Err(cx.range_error(format!("{}: {flaw}", invalid::<T>(item)))),
        None => Ok(text),
    }
}

/// The start of the message for an item that is no `T`.
pub(super) fn invalid<T: Stored>(item: &Value) -> String {
    format!("Invalid {} {}", T::CLASS, item.describe())
}
