//! The methods that look for one element.

use std::ops::Range;

use super::receiver::{Receiver, skip_gap};
use crate::builtins::prelude::*;

/// The index that the argument of `at` or `with` stands for, which may be past the end.
#[inline]
pub(crate) fn absolute_index(relative: f64, length: u64) -> Option<u64> {
    if relative < 0.0 { length.checked_sub(-relative as u64) } else { Some(relative as u64) }
}

/// <https://tc39.es/ecma262/#sec-array.prototype.at>
pub(crate) fn at<const TYPED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = Receiver::<TYPED>::of(cx, call)?;
    let index = absolute_index(call.arg(0).to_integer(cx)?, this.length).filter(|&index| index < this.length);
    index.map_or(Ok(Value::UNDEFINED), |index| this.get(cx, index))
}

fn clip(range: &Range<u64>, length: usize) -> Range<usize> {
    let end = range.end.min(length as u64);
    range.start.min(end) as usize..end as usize
}

#[inline(always)]
fn scan<const BACKWARD: bool>(slots: &[Slot], matches: impl Fn(&Value) -> bool) -> Option<usize> {
    let mut values = slots.iter().map(Slot::peek);
    if BACKWARD { values.rposition(matches) } else { values.position(matches) }
}

/// The first or last index in `rest` of an element that is strictly equal to `wanted`, if that can be told without
/// running anything.
#[inline]
fn find_directly<const TYPED: bool, const BACKWARD: bool>(
    this: &Receiver<TYPED>,
    wanted: &Value,
    rest: &Range<u64>,
) -> Option<Option<usize>> {
    if let Some(array) = this.object.as_typed_array().filter(|_| TYPED) {
        return Some(array.index_of(wanted, clip(rest, array.len()), BACKWARD));
    }
    let slots = this.only_elements()?;
    let range = clip(rest, slots.len());
    let slots = &slots[range.clone()];
    let found = match wanted.variant() {
        Variant::Number(number) => scan::<BACKWARD>(slots, |value| value.as_number() == Some(number)),
        Variant::String(string) => scan::<BACKWARD>(slots, |value| value.as_string() == Some(string)),
        Variant::BigInt(_) => scan::<BACKWARD>(slots, |value| value.strictly_equals(wanted)),
        _ => scan::<BACKWARD>(slots, |value| value.bits() == wanted.bits()),
    };
    Some(found.map(|position| range.start + position))
}

/// <https://tc39.es/ecma262/#sec-array.prototype.indexof>, and `lastIndexOf`.
pub(crate) fn index_of<const TYPED: bool, const BACKWARD: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (this, wanted) = (Receiver::<TYPED>::of(cx, call)?, call.arg(0));
    let mut rest = match call.args().get(1).filter(|_| this.length > 0) {
        None => this.all(),
        Some(from) if BACKWARD => {
            0..absolute_index(from.to_integer(cx)?, this.length).map_or(0, |last| last.min(this.length - 1) + 1)
        }
        Some(from) => from.to_relative_index(cx, this.length, 0)?..this.length,
    };
    if let Some(found) = find_directly::<TYPED, BACKWARD>(&this, wanted, &rest) {
        return Ok(found.map_or(Value::int(-1), Value::from));
    }
    while let Some((index, value)) = this.next::<BACKWARD>(cx, &mut rest)? {
        if value.strictly_equals(wanted) {
            return Ok(index.into());
        }
        cx.poll()?;
    }
    Ok(Value::int(-1))
}

/// <https://tc39.es/ecma262/#sec-array.prototype.includes>
pub(crate) fn includes<const TYPED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (this, wanted) = (Receiver::<TYPED>::of(cx, call)?, call.arg(0));
    if this.length == 0 {
        return Ok(Value::FALSE);
    }
    let mut rest = call.arg(1).to_relative_index(cx, this.length, 0)?..this.length;
    // Only for these two does the method differ from `indexOf`.
    let is_special = wanted.is_undefined() || wanted.as_double().is_some_and(f64::is_nan);
    if !is_special && let Some(found) = find_directly::<TYPED, false>(&this, wanted, &rest) {
        return Ok(found.is_some().into());
    }
    while let Some(index) = rest.next() {
        cx.poll()?;
        let value = this.get(cx, index)?;
        if value.same_value_zero(wanted) {
            return Ok(Value::TRUE);
        } else if value.is_undefined() {
            skip_gap::<false>(&this.object, &mut rest);
        }
    }
    Ok(Value::FALSE)
}
