//! BigInt values.

use std::cell::Cell;

use num_bigint::BigInt;
use num_traits::Num;

use super::{BIGINT, JsString, Value, number, value_wrapper};
use crate::heap::Weight;

#[repr(C)]
pub(super) struct BigIntData {
    count: Cell<usize>,
    value: BigInt,
    _weight: Weight,
}

/// A BigInt. It dereferences to [`num_bigint::BigInt`].
#[derive(Clone)]
#[repr(transparent)]
pub struct JsBigInt(Value);
value_wrapper!(JsBigInt);

impl JsBigInt {
    /// A larger result is a RangeError. Arithmetic cannot be interrupted, so this bounds the time of one operation.
    pub(crate) const MAX_BITS: u64 = 1 << 24;

    /// <https://tc39.es/ecma262/#sec-stringtobigint>
    pub(crate) fn parse(text: &JsString) -> Option<Self> {
        let text = text.to_string();
        let text = text.trim_matches(|c| u16::try_from(c as u32).is_ok_and(number::is_space));
        if text.is_empty() {
            return Some(BigInt::ZERO.into());
        }
        let (negative, radix, digits) = match number::split_radix(text) {
            Some((radix, digits)) => (false, radix, digits),
            None => (text.starts_with('-'), 10, text.strip_prefix(['+', '-']).unwrap_or(text)),
        };
        if digits.len() as u64 > Self::MAX_BITS / 4 || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return None;
        }
        let magnitude = read_digits(digits, radix)?;
        Some(if negative { -magnitude } else { magnitude }.into())
    }
}

/// The library takes quadratic time over decimal digits, so a long run of them is read by halves.
fn read_digits(digits: &str, radix: u32) -> Option<BigInt> {
    if radix != 10 || digits.len() < 4096 {
        return BigInt::from_str_radix(digits, radix).ok();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    Some(read_digits(high, radix)? * BigInt::from(radix).pow(low.len() as u32) + read_digits(low, radix)?)
}

/// # Safety
/// Nothing may refer to `data` any more.
pub(super) unsafe fn free(data: *mut BigIntData) {
    // SAFETY: it came from `Box::into_raw`.
    drop(unsafe { Box::from_raw(data) });
}

impl From<BigInt> for JsBigInt {
    fn from(value: BigInt) -> Self {
        let weight = Weight::new(size_of::<BigIntData>() + (value.bits() / 8) as usize);
        let data = Box::into_raw(Box::new(BigIntData { count: Cell::new(1), value, _weight: weight }));
        // SAFETY: this is the encoding of a BigInt, and it holds the one count.
        Self(unsafe { Value::from_bits(data.expose_provenance() as u64 | BIGINT) })
    }
}

impl From<BigInt> for Value {
    fn from(value: BigInt) -> Self {
        JsBigInt::from(value).into()
    }
}

impl std::ops::Deref for JsBigInt {
    type Target = BigInt;

    #[inline]
    fn deref(&self) -> &BigInt {
        // SAFETY: this handle keeps the data alive.
        &unsafe { &*self.0.pointer::<BigIntData>() }.value
    }
}
