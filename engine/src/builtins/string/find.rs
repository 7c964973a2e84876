//! Looking for one string in another, in time that is linear in both.

use memchr::memmem;

use super::{this_string, to_position};
use crate::builtins::prelude::*;
use crate::builtins::regexp::is_regexp;

/// In UTF-16 text, a needle up to this long is simply compared wherever its first unit occurs.
const SHORT_NEEDLE: usize = 16;

/// <https://tc39.es/ecma262/#sec-stringindexof>
#[inline]
pub(super) fn find(text: Units<'_>, needle: Units<'_>, from: usize) -> Option<usize> {
    let last_start = text.len().checked_sub(needle.len()).filter(|&last| from <= last)?;
    let offset = match (text.slice(from, text.len()), needle) {
        _ if needle.len() == 0 => Some(0),
        (Units::Latin1(rest), Units::Latin1(&[byte])) => memchr::memchr(byte, rest),
        (Units::Latin1(rest), Units::Latin1(needle)) => memmem::find(rest, needle),
        (Units::Latin1(rest), Units::Utf16(_)) => memmem::find(rest, &narrow(needle)?),
        (Units::Utf16(rest), _) if needle.len() <= SHORT_NEEDLE => find_short(rest, needle, last_start - from),
        (Units::Utf16(rest), _) => find_long(rest.iter().copied(), &needle.iter().collect::<Vec<_>>()),
    };
    Some(from + offset?)
}

/// The last occurrence that starts at or before `from`.
fn find_last(text: Units<'_>, needle: Units<'_>, from: usize) -> Option<usize> {
    let from = from.min(text.len().checked_sub(needle.len())?);
    match (text.slice(0, from + needle.len()), needle) {
        _ if needle.len() == 0 => Some(from),
        (Units::Latin1(head), Units::Latin1(&[byte])) => memchr::memrchr(byte, head),
        (Units::Latin1(head), Units::Latin1(needle)) => memmem::rfind(head, needle),
        (Units::Latin1(head), Units::Utf16(_)) => memmem::rfind(head, &narrow(needle)?),
        (Units::Utf16(head), _) if needle.len() <= SHORT_NEEDLE => {
            (0..=from).rfind(|&start| head[start] == needle.at(0) && occurs_at(text, needle, start))
        }
        (Units::Utf16(head), _) => {
            Some(from - find_long(head.iter().rev().copied(), &needle.iter().rev().collect::<Vec<_>>())?)
        }
    }
}

fn narrow(units: Units<'_>) -> Option<Vec<u8>> {
    units.iter().map(|unit| u8::try_from(unit).ok()).collect()
}

#[inline]
fn occurs_at(text: Units<'_>, needle: Units<'_>, start: usize) -> bool {
    let end = start + needle.len();
    end <= text.len() && text.slice(start, end) == needle
}

fn find_short(text: &[u16], needle: Units<'_>, last_start: usize) -> Option<usize> {
    const BLOCK: usize = 16;
    let first = needle.at(0);
    // Testing a whole block without a branch compiles to vector instructions.
    let has_first = |block: &[u16]| block.iter().fold(false, |found, &unit| found | (unit == first));
    let mut blocks = text[..=last_start].chunks(BLOCK).enumerate().filter(|(_, block)| has_first(block));
    blocks.find_map(|(index, block)| {
        let mut starts = index * BLOCK..index * BLOCK + block.len();
        starts.find(|&start| text[start] == first && occurs_at(Units::Utf16(text), needle, start))
    })
}

/// Knuth, Morris and Pratt's search.
fn find_long(mut text: impl Iterator<Item = u16>, needle: &[u16]) -> Option<usize> {
    let extend = |borders: &[u32], mut matched: usize, unit: u16| {
        while matched > 0 && needle[matched] != unit {
            matched = borders[matched - 1] as usize;
        }
        matched + usize::from(needle[matched] == unit)
    };
    let mut borders = vec![0; needle.len()];
    for index in 1..needle.len() {
        borders[index] = extend(&borders, borders[index - 1] as usize, needle[index]) as u32;
    }
    let mut matched = 0;
    let last = text.position(|unit| {
        matched = extend(&borders, matched, unit);
        matched == needle.len()
    })?;
    Some(last + 1 - needle.len())
}

fn index_value(index: Option<usize>) -> Value {
    index.map_or(Value::int(-1), Value::from)
}

/// <https://tc39.es/ecma262/#sec-string.prototype.indexof>
pub(super) fn index_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "indexOf")?;
    let needle = call.arg(0).to_string(cx)?;
    let from = to_position(cx, call.arg(1), string.len(), 0)?;
    Ok(index_value(find(string.units(), needle.units(), from)))
}

/// <https://tc39.es/ecma262/#sec-string.prototype.lastindexof>
pub(super) fn last_index_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "lastIndexOf")?;
    let needle = call.arg(0).to_string(cx)?;
    let from = call.arg(1).to_number(cx)?;
    Ok(index_value(find_last(string.units(), needle.units(), if from.is_nan() { usize::MAX } else { from as usize })))
}

/// The `this` and the first argument of a method that refuses a regular expression.
#[inline(always)]
fn text_and_needle(cx: &mut Context, call: Call<'_>, method: &str) -> Completion<(JsString, JsString)> {
    let string = this_string(cx, call, method)?;
    if is_regexp(cx, call.arg(0))? {
        return Err(
            cx.type_error(format!("First argument to String.prototype.{method} must not be a regular expression"))
        );
    }
    Ok((string, call.arg(0).to_string(cx)?))
}

/// <https://tc39.es/ecma262/#sec-string.prototype.includes>
pub(super) fn includes(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (string, needle) = text_and_needle(cx, call, "includes")?;
    let from = to_position(cx, call.arg(1), string.len(), 0)?;
    Ok(find(string.units(), needle.units(), from).is_some().into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.startswith>
pub(super) fn starts_with(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (string, needle) = text_and_needle(cx, call, "startsWith")?;
    let start = to_position(cx, call.arg(1), string.len(), 0)?;
    Ok(occurs_at(string.units(), needle.units(), start).into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.endswith>
pub(super) fn ends_with(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (string, needle) = text_and_needle(cx, call, "endsWith")?;
    let end = to_position(cx, call.arg(1), string.len(), string.len())?;
    Ok(end.checked_sub(needle.len()).is_some_and(|start| occurs_at(string.units(), needle.units(), start)).into())
}
