//! The functions that put a new string together.

use super::this_string;
use crate::builtins::prelude::*;

/// A longer repetition is a rope of shared halves, which takes no memory until it is read.
const LONGEST_FLAT_REPEAT: usize = 1 << 12;

/// <https://tc39.es/ecma262/#sec-string.fromcharcode>
pub(super) fn from_char_code(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let [code] = call.args() {
        return Ok(JsString::from_unit(code.to_int32(cx)? as u16).into());
    }
    let mut out = StringBuilder::with_capacity(call.args().len());
    for code in call.args() {
        out.push_unit(code.to_int32(cx)? as u16);
    }
    Ok(out.finish(cx)?.into())
}

/// <https://tc39.es/ecma262/#sec-string.fromcodepoint>
pub(super) fn from_code_point(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut out = StringBuilder::with_capacity(call.args().len());
    for code in call.args() {
        let number = code.to_number(cx)?;
        let point = number as u32;
        if f64::from(point) != number || point > u32::from(char::MAX) {
            return Err(cx.range_error(format!("Invalid code point {}", code.describe_bare())));
        }
        out.push_code_point(point);
    }
    Ok(out.finish(cx)?.into())
}

/// <https://tc39.es/ecma262/#sec-string.raw>
pub(super) fn raw(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let literals = call.arg(0).to_object(cx)?.get(cx, key!("raw"))?.to_object(cx)?;
    let count = literals.length(cx)?;
    let mut substitutions = call.args_from(1).iter();
    let mut out = StringBuilder::default();
    for index in 0..count {
        out.push(&literals.get_index(cx, index)?.to_string(cx)?);
        if let Some(substitution) = substitutions.next().filter(|_| index + 1 < count) {
            out.push(&substitution.to_string(cx)?);
        }
        out.poll(cx)?;
    }
    Ok(out.finish(cx)?.into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.concat>
pub(super) fn concat(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut string = this_string(cx, call, "concat")?;
    for part in call.args() {
        let part = part.to_string(cx)?;
        string = string.concat(cx, part)?;
    }
    Ok(string.into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.repeat>
pub(super) fn repeat(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "repeat")?;
    let count = call.arg(0).to_integer(cx)?;
    if count < 0.0 || count.is_infinite() {
        return Err(cx.range_error(format!("Invalid count value: {}", call.arg(0).describe_bare())));
    }
    Ok(repeated(cx, &string, count as usize)?.into())
}

fn repeated(cx: &mut Context, string: &JsString, count: usize) -> Completion<JsString> {
    let length = string.len().saturating_mul(count);
    cx.check_string_length(length)?;
    if length == 0 {
        Ok(JsString::empty())
    } else if count == 1 {
        Ok(string.clone())
    } else if length <= LONGEST_FLAT_REPEAT {
        Ok(match string.units() {
            Units::Latin1(bytes) => JsString::from_latin1(&bytes.repeat(count)),
            Units::Utf16(units) => JsString::from_utf16(&units.repeat(count)),
        })
    } else {
        let half = repeated(cx, string, count / 2)?;
        let even = half.clone().concat(cx, half)?;
        if count.is_multiple_of(2) { Ok(even) } else { even.concat(cx, string.clone()) }
    }
}

/// <https://tc39.es/ecma262/#sec-string.prototype.padstart>
pub(super) fn pad_start(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "padStart")?;
    Ok(padding(cx, call, &string)?.concat(cx, string)?.into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.padend>
pub(super) fn pad_end(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "padEnd")?;
    let padding = padding(cx, call, &string)?;
    Ok(string.concat(cx, padding)?.into())
}

/// <https://tc39.es/ecma262/#sec-stringpaddingbuiltinsimpl>
fn padding(cx: &mut Context, call: Call<'_>, string: &JsString) -> Completion<JsString> {
    let missing = usize::try_from(call.arg(0).to_length(cx)?).unwrap_or(usize::MAX).saturating_sub(string.len());
    if missing == 0 {
        return Ok(JsString::empty());
    }
    let filler = if call.arg(1).is_undefined() { text!(" ") } else { call.arg(1).to_string(cx)? };
    if filler.is_empty() {
        return Ok(filler);
    }
    repeated(cx, &filler, missing / filler.len())?.concat(cx, filler.slice(0, missing % filler.len()))
}
