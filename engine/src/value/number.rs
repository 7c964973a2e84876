//! Numbers to and from text and integers.

use num_bigint::BigUint;
use num_traits::{Num, ToPrimitive};

use super::{JsString, Units};

pub(crate) const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

/// The number as an `i32`, if that loses nothing, the sign of zero included.
#[inline(always)]
pub(crate) fn as_exact_int(number: f64) -> Option<i32> {
    let integer = truncate(number) as i32;
    (f64::from(integer).to_bits() == number.to_bits()).then_some(integer)
}

/// Drops the fraction. The result is `i64::MIN` or `i64::MAX` when the number does not fit, or for NaN maybe zero.
#[inline(always)]
fn truncate(number: f64) -> i64 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE2. This is one instruction, where `as` must also saturate.
    unsafe {
        std::arch::x86_64::_mm_cvttsd_si64(std::arch::x86_64::_mm_set_sd(number))
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        number as i64
    }
}

/// <https://tc39.es/ecma262/#sec-toint32>
#[inline(always)]
pub(crate) fn to_int32(number: f64) -> i32 {
    #[cold]
    fn wrap(number: f64) -> i32 {
        (number % 4_294_967_296.0) as i64 as i32
    }
    match truncate(number) {
        i64::MIN | i64::MAX => wrap(number),
        integer => integer as i32,
    }
}

/// <https://tc39.es/ecma262/#sec-numeric-types-number-exponentiate>, with Node's digits: it too uses the system's
/// library, except for squares and square roots.
pub(crate) fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 {
        base * base
    } else if exponent == 0.5 && base > 0.0 {
        base.sqrt()
    } else if exponent.is_nan() || base.abs() == 1.0 && exponent.is_infinite() {
        f64::NAN
    } else {
        base.powf(exponent)
    }
}

/// <https://tc39.es/ecma262/#sec-numeric-types-number-tostring>, in base ten.
pub(crate) fn to_string(number: f64) -> JsString {
    match as_exact_int(number) {
        Some(integer) => JsString::from_integer(integer.into()),
        None => ryu_js::Buffer::new().format(number).into(),
    }
}

/// Whether `unit` is white space or a line terminator.
pub(crate) fn is_space(unit: u16) -> bool {
    matches!(
        unit,
        0x09..=0x0D | 0x20 | 0xA0 | 0x1680 | 0x2000..=0x200A | 0x2028 | 0x2029 | 0x202F | 0x205F | 0x3000 | 0xFEFF
    )
}

/// The radix and the digits of a text that starts with `0x`, `0o` or `0b`.
pub(super) fn split_radix(text: &str) -> Option<(u32, &str)> {
    let radix = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        _ => return None,
    };
    Some((radix, &text[2..]))
}

/// <https://tc39.es/ecma262/#sec-stringtonumber>
pub(crate) fn parse(text: &JsString) -> f64 {
    let units = text.units();
    let Some(start) = units.iter().position(|unit| !is_space(unit)) else { return 0.0 };
    let end = units.iter().rposition(|unit| !is_space(unit)).map_or(start, |last| last + 1);
    match units.slice(start, end) {
        Units::Latin1(bytes) => std::str::from_utf8(bytes).ok().and_then(parse_trimmed),
        Units::Utf16(wide) => String::from_utf16(wide).ok().and_then(|text| parse_trimmed(&text)),
    }
    .unwrap_or(f64::NAN)
}

fn parse_trimmed(text: &str) -> Option<f64> {
    if let Some((radix, digits)) = split_radix(text) {
        digits.chars().all(|digit| digit.is_digit(radix)).then_some(())?;
        return BigUint::from_str_radix(digits, radix).ok()?.to_f64();
    }
    // Rust also reads "inf" and "nan".
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_numeric =
        unsigned == "Infinity" || unsigned.starts_with(|first: char| first == '.' || first.is_ascii_digit());
    is_numeric.then(|| text.parse().ok())?
}
