//! The global functions for percent-encoding: `encodeURI` and its siblings, `escape` and `unescape`.

use super::prelude::*;
use crate::NativeFn;

/// What no kind of URI encoding touches, beside letters and digits.
const MARKS: &[u8] = b"-_.!~*'()";
/// What separates the parts of a URI.
const RESERVED: &[u8] = b";/?:@&=+$,#";

const FUNCTIONS: [(&str, Intrinsic, NativeFn); 6] = [
    ("decodeURI", Intrinsic::DecodeUri, |cx, call| decode(cx, call, RESERVED)),
    ("decodeURIComponent", Intrinsic::DecodeUriComponent, |cx, call| decode(cx, call, b"")),
    ("encodeURI", Intrinsic::EncodeUri, |cx, call| encode(cx, call, RESERVED)),
    ("encodeURIComponent", Intrinsic::EncodeUriComponent, |cx, call| encode(cx, call, b"")),
    ("escape", Intrinsic::Escape, escape),
    ("unescape", Intrinsic::Unescape, unescape),
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    for (name, intrinsic, function) in FUNCTIONS {
        let function = Native::new(cx, name.into(), 1, function).build(cx);
        cx.register(intrinsic, &function);
    }
}

fn malformed(cx: &mut Context) -> Thrown {
    cx.throw_error(ErrorKind::Uri, "URI malformed")
}

fn hex_digits(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 0xF].map(|digit| b"0123456789ABCDEF"[usize::from(digit)])
}

fn push_escaped(out: &mut StringBuilder, byte: u8) {
    let [high, low] = hex_digits(byte);
    out.push_units(Units::Latin1(&[b'%', high, low]));
}

/// The number that the `digits` units at `at` spell in hexadecimal.
fn hex_at(units: Units<'_>, at: usize, digits: usize) -> Option<u16> {
    let digit = |at| char::from_u32(units.get(at)?.into())?.to_digit(16);
    (at..at + digits).try_fold(0, |value, at| Some(value * 16 + digit(at)? as u16))
}

/// The byte of the `%XX` at `at`.
fn escaped_byte(units: Units<'_>, at: usize) -> Option<u8> {
    hex_at(units, at + 1, 2).filter(|_| units.at(at) == u16::from(b'%')).map(|byte| byte as u8)
}

/// <https://tc39.es/ecma262/#sec-encode>
fn encode(cx: &mut Context, call: Call<'_>, kept: &[u8]) -> Completion<Value> {
    let string = call.arg(0).to_string(cx)?;
    let mut out = StringBuilder::with_capacity(string.len());
    for char in char::decode_utf16(string.units().iter()) {
        for byte in char.map_err(|_| malformed(cx))?.encode_utf8(&mut [0; 4]).bytes() {
            if byte.is_ascii_alphanumeric() || MARKS.contains(&byte) || kept.contains(&byte) {
                out.push_unit(byte.into());
            } else {
                push_escaped(&mut out, byte);
            }
        }
        out.poll(cx)?;
    }
    Ok(out.finish(cx)?.into())
}

/// <https://tc39.es/ecma262/#sec-decode>
fn decode(cx: &mut Context, call: Call<'_>, kept: &[u8]) -> Completion<Value> {
    let string = call.arg(0).to_string(cx)?;
    let units = string.units();
    let mut out = StringBuilder::with_capacity(string.len());
    let mut at = 0;
    while let Some(unit) = units.get(at) {
        let escaped = (unit == u16::from(b'%')).then(|| escaped_char(units, at).ok_or_else(|| malformed(cx)));
        match escaped.transpose()? {
            Some(char) if !(char.is_ascii() && kept.contains(&(char as u8))) => {
                out.push_code_point(char.into());
                at += 3 * char.len_utf8();
            }
            _ => {
                out.push_unit(unit);
                at += 1;
            }
        }
        cx.poll()?;
    }
    Ok(out.finish(cx)?.into())
}

/// The character whose UTF-8 bytes are escaped from `at` on.
fn escaped_char(units: Units<'_>, at: usize) -> Option<char> {
    let mut buffer = [0; 4];
    let bytes = buffer.get_mut(..escaped_byte(units, at)?.leading_ones().max(1) as usize)?;
    for (index, byte) in bytes.iter_mut().enumerate() {
        *byte = escaped_byte(units, at + 3 * index)?;
    }
    std::str::from_utf8(bytes).ok()?.chars().next()
}

/// <https://tc39.es/ecma262/#sec-escape-string>
fn escape(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = call.arg(0).to_string(cx)?;
    let mut out = StringBuilder::with_capacity(string.len());
    for unit in string.units().iter() {
        match unit.to_be_bytes() {
            [0, byte] if byte.is_ascii_alphanumeric() || b"@*_+-./".contains(&byte) => out.push_unit(unit),
            [0, byte] => push_escaped(&mut out, byte),
            [high, low] => out.push_units(Units::Latin1([*b"%u", hex_digits(high), hex_digits(low)].as_flattened())),
        }
        out.poll(cx)?;
    }
    Ok(out.finish(cx)?.into())
}

/// <https://tc39.es/ecma262/#sec-unescape-string>
fn unescape(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = call.arg(0).to_string(cx)?;
    let units = string.units();
    let mut out = StringBuilder::with_capacity(string.len());
    let mut at = 0;
    while let Some(unit) = units.get(at) {
        let escaped = if unit != u16::from(b'%') {
            None
        } else if units.get(at + 1) == Some(b'u'.into()) {
            hex_at(units, at + 2, 4).zip(Some(6))
        } else {
            hex_at(units, at + 1, 2).zip(Some(3))
        };
        let (unit, length) = escaped.unwrap_or((unit, 1));
        out.push_unit(unit);
        at += length;
        cx.poll()?;
    }
    Ok(out.finish(cx)?.into())
}
