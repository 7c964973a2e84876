//! `RegExp.escape`.

use crate::builtins::prelude::*;
use crate::builtins::string::code_points;
use crate::value::number::is_space;

/// <https://tc39.es/ecma262/#sec-regexp.escape>
pub(super) fn escape(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(string) = call.arg(0).as_string() else {
        return Err(cx.type_error(format!("RegExp.escape needs a string, not {}", call.arg(0).describe())));
    };
    let mut out = StringBuilder::with_capacity(string.len());
    for point in code_points(string.units()) {
        match char::from_u32(point) {
            Some(char) if "^$\\.*+?()[]{}|/".contains(char) => out.push_units(Units::Latin1(&[b'\\', char as u8])),
            Some('\t'..='\r') => out.push_units(Units::Latin1(&[b'\\', b"tnvfr"[point as usize - 0x09]])),
            Some(char) if !needs_number(char, out.len() == 0) => out.push_code_point(point),
            _ if point <= 0xFF => out.push_str(&format!("\\x{point:02x}")),
            _ => out.push_str(&format!("\\u{point:04x}")),
        }
        out.poll(cx)?;
    }
    Ok(out.finish(cx)?.into())
}

/// A letter or digit at the start could lengthen an escape that comes before it.
fn needs_number(char: char, is_first: bool) -> bool {
    (is_first && char.is_ascii_alphanumeric())
        || ",-=<>#&!%:;@~'`\"".contains(char)
        || u16::try_from(char).is_ok_and(is_space)
}
