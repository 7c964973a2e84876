//! The arithmetic operators on values of any type.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::number::{self, to_int32};
use super::{Hint, JsBigInt, Value};
use crate::{Completion, Context};

/// An operator that takes two numbers or two BigInts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
}

impl Arithmetic {
    /// Each operator at the position of its number.
    pub const ALL: [Self; 12] = {
        use Arithmetic::*;
        [Add, Subtract, Multiply, Divide, Remainder, Power, And, Or, Xor, ShiftLeft, ShiftRight, ShiftRightUnsigned]
    };

    #[inline(always)]
    pub fn on_ints(self, left: i32, right: i32) -> Value {
        let exact = match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right).filter(|&product| product != 0 || left | right >= 0),
            Self::Remainder if left >= 0 && right > 0 => Some((left as u32 % right as u32) as i32),
            Self::Divide | Self::Remainder | Self::Power => None,
            Self::And => Some(left & right),
            Self::Or => Some(left | right),
            Self::Xor => Some(left ^ right),
            Self::ShiftLeft => Some(left.wrapping_shl(right as u32)),
            Self::ShiftRight => Some(left.wrapping_shr(right as u32)),
            Self::ShiftRightUnsigned => return (left as u32).wrapping_shr(right as u32).into(),
        };
        // A closure here would not be inlined into every node.
        match exact {
            Some(integer) => Value::int(integer),
            None => self.on_doubles(left.into(), right.into()),
        }
    }

    #[inline(always)]
    pub fn on_doubles(self, left: f64, right: f64) -> Value {
        let shift = || to_int32(right) as u32;
        match self {
            Self::Add => Value::double(left + right),
            Self::Subtract => Value::double(left - right),
            Self::Multiply => Value::double(left * right),
            Self::Divide => (left / right).into(),
            Self::Remainder => remainder(left, right).into(),
            Self::Power => number::power(left, right).into(),
            Self::And => Value::int(to_int32(left) & to_int32(right)),
            Self::Or => Value::int(to_int32(left) | to_int32(right)),
            Self::Xor => Value::int(to_int32(left) ^ to_int32(right)),
            Self::ShiftLeft => Value::int(to_int32(left).wrapping_shl(shift())),
            Self::ShiftRight => Value::int(to_int32(left).wrapping_shr(shift())),
            Self::ShiftRightUnsigned => (to_int32(left) as u32).wrapping_shr(shift()).into(),
        }
    }

    /// <https://tc39.es/ecma262/#sec-applystringornumericbinaryoperator>
    pub fn apply(self, cx: &mut Context, mut left: Value, mut right: Value) -> Completion<Value> {
        if self == Self::Add {
            if left.is_object() || right.is_object() {
                (left, right) = (left.to_primitive(cx, Hint::Default)?, right.to_primitive(cx, Hint::Default)?);
            }
            if left.is_string() || right.is_string() {
                let (left, right) = (left.to_string(cx)?, right.to_string(cx)?);
                return Ok(left.concat(cx, right)?.into());
            }
        }
        let (left, right) = (left.to_numeric(cx)?, right.to_numeric(cx)?);
        if let (Some(left), Some(right)) = (left.as_number(), right.as_number()) {
            return Ok(self.on_doubles(left, right));
        }
        match (left.as_bigint(), right.as_bigint()) {
            (Some(left), Some(right)) => self.on_bigints(cx, left, right),
            _ => Err(cx.type_error("Cannot mix BigInt and other types, use explicit conversions")),
        }
    }

    #[inline]
    pub fn on_bigints(self, cx: &mut Context, left: &BigInt, right: &BigInt) -> Completion<Value> {
        match small(left).zip(small(right)).and_then(|(left, right)| self.on_small_bigints(left, right)) {
            Some(result) => Ok(i64::try_from(result).map_or_else(|_| BigInt::from(result), BigInt::from).into()),
            None => self.on_any_bigints(cx, left, right).map(Value::from),
        }
    }

    /// The result for magnitudes below 2⁶⁴, if it is quick to find.
    #[inline(always)]
    fn on_small_bigints(self, left: i128, right: i128) -> Option<i128> {
        let count = || u32::try_from(right).ok().filter(|&count| count < 63);
        match self {
            Self::Add => Some(left + right),
            Self::Subtract => Some(left - right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            Self::Remainder => left.checked_rem(right),
            Self::And => Some(left & right),
            Self::Or => Some(left | right),
            Self::Xor => Some(left ^ right),
            Self::ShiftLeft => Some(left << count()?),
            Self::ShiftRight => Some(left >> count()?),
            Self::Power | Self::ShiftRightUnsigned => None,
        }
    }

    #[inline(never)]
    fn on_any_bigints(self, cx: &mut Context, left: &BigInt, right: &BigInt) -> Completion<BigInt> {
        let count = right.magnitude().to_u64().unwrap_or(u64::MAX);
        // What is sure to be too large is refused before the work, and a near miss after it.
        let result = match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => {
                JsBigInt::check_size(cx, (left.bits() + right.bits()).saturating_sub(1))?;
                left * right
            }
            Self::Divide | Self::Remainder if right.is_zero() => return Err(cx.range_error("Division by zero")),
            Self::Divide => left / right,
            Self::Remainder => left % right,
            Self::Power if right.is_negative() => return Err(cx.range_error("Exponent must be non-negative")),
            Self::Power if right.is_zero() => BigInt::one(),
            Self::Power if left.bits() <= 1 => left.pow(if right.bit(0) { 1 } else { 2 }),
            Self::Power => {
                JsBigInt::check_size(cx, (log2(left) * count as f64) as u64)?;
                left.pow(count as u32)
            }
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::ShiftLeft | Self::ShiftRight if left.is_zero() => BigInt::ZERO,
            Self::ShiftLeft | Self::ShiftRight if (self == Self::ShiftLeft) == right.is_negative() => {
                left >> count.min(left.bits())
            }
            Self::ShiftLeft | Self::ShiftRight => {
                JsBigInt::check_size(cx, left.bits().saturating_add(count))?;
                left << count
            }
            Self::ShiftRightUnsigned => {
                return Err(cx.type_error("BigInts have no unsigned right shift, use >> instead"));
            }
        };
        JsBigInt::check_size(cx, result.bits())?;
        Ok(result)
    }
}

/// The logarithm of a magnitude, which may fall short by up to a thousandth.
fn log2(bigint: &BigInt) -> f64 {
    match bigint.magnitude().to_f64() {
        Some(magnitude) if magnitude.is_finite() => libm::log2(magnitude),
        _ => (bigint.bits() - 1) as f64,
    }
}

/// The value of a BigInt whose magnitude is below 2⁶⁴.
#[inline(always)]
fn small(bigint: &BigInt) -> Option<i128> {
    let mut digits = bigint.iter_u64_digits();
    let magnitude = i128::from(digits.next().unwrap_or(0));
    (digits.len() == 0).then(|| if bigint.is_negative() { -magnitude } else { magnitude })
}

/// `%`. The library's routine is slow for the large whole numbers of hashes and random generators.
fn remainder(left: f64, right: f64) -> f64 {
    let (whole_left, whole_right) = (left as i64, right as i64);
    let are_whole = whole_left as f64 == left && whole_right as f64 == right;
    if are_whole && (1..i64::MAX).contains(&whole_left) && (1..i64::MAX).contains(&whole_right) {
        return (whole_left % whole_right) as f64;
    }
    left % right
}
