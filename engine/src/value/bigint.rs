//! BigInt values.

use std::cell::Cell;

use num_bigint::BigInt;
use num_traits::{Num, One};

use super::{BIGINT, JsString, Value, number, value_wrapper};
use crate::heap::Weight;
use crate::{Completion, Context};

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

    /// Throws if a BigInt of this many bits is too large.
    pub(crate) fn check_size(cx: &mut Context, bits: u64) -> Completion<()> {
        if bits > Self::MAX_BITS { Err(cx.range_error("Maximum BigInt size exceeded")) } else { Ok(()) }
    }

    /// <https://tc39.es/ecma262/#sec-stringtobigint>
    ///
    /// A text that is far too large is not read. It gives a stand-in that is also too large, and so compares with any
    /// BigInt as the text would. A caller that keeps the result must check its size.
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
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return None;
        }
        let digits = digits.trim_start_matches('0');
        let least_bits = digits.len().saturating_sub(1) as f64 * libm::log2(radix.into());
        let magnitude = if digits.is_empty() {
            BigInt::ZERO
        } else if least_bits > (Self::MAX_BITS + 1) as f64 {
            BigInt::one() << (Self::MAX_BITS + 1)
        } else if radix == 10 {
            read_decimal(digits)?
        } else {
            BigInt::from_str_radix(digits, radix).ok()?
        };
        Some(if negative { -magnitude } else { magnitude }.into())
    }
}

/// The library takes quadratic time over decimal digits. So it reads short runs, which are then joined in pairs.
fn read_decimal(digits: &str) -> Option<BigInt> {
    const LONGEST_RUN: usize = 2048;
    if digits.len() <= LONGEST_RUN {
        return BigInt::from_str_radix(digits, 10).ok();
    }
    // A power of two of runs keeps the halves even at each level.
    let mut width = digits.len().div_ceil(digits.len().div_ceil(LONGEST_RUN).next_power_of_two());
    let runs = digits.as_bytes().rchunks(width).map(|run| BigInt::parse_bytes(run, 10));
    let mut parts = runs.collect::<Option<Vec<_>>>()?;
    // A power of ten is a shorter power of five, and a shift.
    let mut fives = BigInt::from(5).pow(width as u32);
    loop {
        let join = |pair: &[BigInt]| match pair {
            [low, high] => ((high * &fives) << width) + low,
            _ => pair[0].clone(),
        };
        parts = parts.chunks(2).map(join).collect();
        if parts.len() == 1 {
            return parts.pop();
        }
        fives = &fives * &fives;
        width *= 2;
    }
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
