//! The methods that give one character of a string, or a part of it.

use super::unicode::point_at;
use super::{this_string, to_integer, to_position};
use crate::builtins::prelude::*;
use crate::value::number::is_space;

/// The unit that `charAt` and `charCodeAt` look at.
#[inline(always)]
fn unit_at(cx: &mut Context, call: Call<'_>, method: &str) -> Completion<Option<u16>> {
    match (call.this().as_string(), call.arg(0).as_int()) {
        (Some(string), Some(index)) => Ok(string.get(index as usize)),
        _ => convert_and_read(cx, call, method),
    }
}

#[inline(never)]
fn convert_and_read(cx: &mut Context, call: Call<'_>, method: &str) -> Completion<Option<u16>> {
    let string = this_string(cx, call, method)?;
    Ok(usize::try_from(to_integer(cx, call.arg(0))?).ok().and_then(|index| string.get(index)))
}

/// <https://tc39.es/ecma262/#sec-string.prototype.charat>
pub(super) fn char_at(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(unit_at(cx, call, "charAt")?.map_or_else(JsString::empty, JsString::from_unit).into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.charcodeat>
pub(super) fn char_code_at(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(unit_at(cx, call, "charCodeAt")?.map_or(Value::NAN, Value::from))
}

/// <https://tc39.es/ecma262/#sec-string.prototype.codepointat>
pub(super) fn code_point_at(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "codePointAt")?;
    Ok(usize::try_from(to_integer(cx, call.arg(0))?).ok().and_then(|index| point_at(string.units(), index)).into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.at>
pub(super) fn at(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "at")?;
    let index = to_integer(cx, call.arg(0))?;
    let index = if index < 0 { index + string.len() as i64 } else { index };
    Ok(usize::try_from(index).ok().and_then(|index| string.get(index)).map(JsString::from_unit).into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.slice>
pub(super) fn slice(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "slice")?;
    let length = string.len() as u64;
    let start = call.arg(0).to_relative_index(cx, length, 0)?;
    let end = call.arg(1).to_relative_index(cx, length, length)?;
    Ok(string.slice(start as usize, end as usize).into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.substring>
pub(super) fn substring(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "substring")?;
    let start = to_position(cx, call.arg(0), string.len(), 0)?;
    let end = to_position(cx, call.arg(1), string.len(), string.len())?;
    Ok(string.slice(start.min(end), start.max(end)).into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.substr>
pub(super) fn substr(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "substr")?;
    let start = call.arg(0).to_relative_index(cx, string.len() as u64, 0)? as usize;
    let length = to_position(cx, call.arg(1), string.len(), string.len())?;
    Ok(string.slice(start, start + length).into())
}

fn content_start(string: &JsString) -> usize {
    string.units().iter().position(|unit| !is_space(unit)).unwrap_or(string.len())
}

fn content_end(string: &JsString) -> usize {
    string.units().iter().rposition(|unit| !is_space(unit)).map_or(0, |last| last + 1)
}

/// <https://tc39.es/ecma262/#sec-string.prototype.trim>
pub(super) fn trim(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "trim")?;
    Ok(string.slice(content_start(&string), content_end(&string)).into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.trimstart>
pub(super) fn trim_start(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "trimStart")?;
    Ok(string.slice(content_start(&string), string.len()).into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.trimend>
pub(super) fn trim_end(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "trimEnd")?;
    Ok(string.slice(0, content_end(&string)).into())
}
