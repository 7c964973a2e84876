//! The global functions `eval`, `isFinite`, `isNaN`, `parseFloat` and `parseInt`.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::prelude::*;
use crate::value::number::is_space;
use crate::{NativeFn, eval};

const FUNCTIONS: [(Intrinsic, &str, u32, NativeFn); 5] = [
    (Intrinsic::Eval, "eval", 1, eval::indirect_eval),
    (Intrinsic::IsFinite, "isFinite", 1, |cx, call| Ok(call.arg(0).to_number(cx)?.is_finite().into())),
    (Intrinsic::IsNaN, "isNaN", 1, |cx, call| Ok(call.arg(0).to_number(cx)?.is_nan().into())),
    (Intrinsic::ParseFloat, "parseFloat", 1, parse_float),
    (Intrinsic::ParseInt, "parseInt", 2, parse_int),
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    for (intrinsic, name, length, function) in FUNCTIONS {
        let function = Native::new(cx, name.into(), length, function).build(cx);
        cx.register(intrinsic, &function);
    }
}

/// The text after any white space and a sign, and that sign as a factor.
fn split_sign(units: Units<'_>) -> (f64, Units<'_>) {
    let start = units.iter().position(|unit| !is_space(unit)).unwrap_or(units.len());
    let (sign, start) = match ascii_at(units, start) {
        b'-' => (-1.0, start + 1),
        b'+' => (1.0, start + 1),
        _ => (1.0, start),
    };
    (sign, units.slice(start, units.len()))
}

/// The unit at `index`, or zero if there is none or it is not ASCII.
#[inline]
fn ascii_at(units: Units<'_>, index: usize) -> u8 {
    units.get(index).filter(|&unit| unit < 0x80).unwrap_or(0) as u8
}

/// Reads a prefix of `units` that is known to be a decimal number.
fn decimal(units: Units<'_>, end: usize) -> f64 {
    let number = match units.slice(0, end) {
        Units::Latin1(bytes) => std::str::from_utf8(bytes).ok().and_then(|text| text.parse().ok()),
        Units::Utf16(wide) => String::from_utf16_lossy(wide).parse().ok(),
    };
    number.unwrap_or(f64::NAN)
}

/// <https://tc39.es/ecma262/#sec-parsefloat-string>
fn parse_float(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = call.arg(0).to_string(cx)?;
    let (sign, units) = split_sign(text.units());
    if units.iter().take(8).eq("Infinity".encode_utf16()) {
        return Ok((sign * f64::INFINITY).into());
    }
    let skip_digits = |from: usize| from + (from..).take_while(|&at| ascii_at(units, at).is_ascii_digit()).count();
    let mut end = skip_digits(0);
    if ascii_at(units, end) == b'.' {
        end = skip_digits(end + 1);
    }
    if matches!(ascii_at(units, end), b'e' | b'E') {
        let digits = end + 1 + usize::from(matches!(ascii_at(units, end + 1), b'+' | b'-'));
        end = Some(skip_digits(digits)).filter(|&after| after > digits).unwrap_or(end);
    }
    Ok((sign * decimal(units, end)).into())
}

/// <https://tc39.es/ecma262/#sec-parseint-string-radix>
fn parse_int(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.arg(0).as_int().is_some() && (call.arg(1).is_undefined() || call.arg(1).as_int() == Some(10)) {
        return Ok(call.arg(0).clone());
    }
    let (text, radix) = (call.arg(0).to_string(cx)?, call.arg(1).to_uint32(cx)?);
    let (sign, mut units) = split_sign(text.units());
    let radix = match (radix, ascii_at(units, 0), ascii_at(units, 1)) {
        (0 | 16, b'0', b'x' | b'X') => {
            units = units.slice(2, units.len());
            16
        }
        (0, ..) => 10,
        (2..=36, ..) => radix,
        _ => return Ok(Value::NAN),
    };
    let digits = (0..units.len()).map_while(|at| char::from(ascii_at(units, at)).to_digit(radix));
    if digits.clone().next().is_none() {
        return Ok(Value::NAN);
    }
    let small = digits.clone().try_fold(0u64, |sum, digit| sum.checked_mul(radix.into())?.checked_add(digit.into()));
    let magnitude = small.map(|small| small as f64).or_else(|| {
        // More significant digits than this are beyond the largest double in any radix.
        let digits: Vec<_> = digits.skip_while(|&digit| digit == 0).take(1100).map(|digit| digit as u8).collect();
        BigUint::from_radix_be(&digits, radix)?.to_f64()
    });
    Ok((sign * magnitude.unwrap_or(f64::INFINITY)).into())
}
