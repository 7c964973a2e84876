//! `Math.sumPrecise`: adds doubles exactly, and rounds once.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::builtins::prelude::*;

/// The exponents that share a bin. A term then has at most 69 bits, so a bin holds 2⁵⁸ of them.
const BIN_WIDTH: usize = 16;

/// A sum of finite doubles, in units of the smallest one.
struct ExactSum([i128; 2048 / BIN_WIDTH]);

impl ExactSum {
    fn add(&mut self, number: f64) {
        let (exponent, fraction) = ((number.abs().to_bits() >> 52) as usize, number.to_bits() & ((1 << 52) - 1));
        let (mantissa, shift) = if exponent == 0 { (fraction, 0) } else { (fraction | 1 << 52, exponent - 1) };
        let term = i128::from(mantissa) << (shift % BIN_WIDTH);
        self.0[shift / BIN_WIDTH] += if number < 0.0 { -term } else { term };
    }

    fn round(&self) -> f64 {
        let total = self.0.iter().rev().fold(BigInt::ZERO, |total, &bin| (total << BIN_WIDTH) + bin);
        let dropped = total.bits().saturating_sub(64);
        let is_inexact = total.trailing_zeros().is_some_and(|zeros| zeros < dropped);
        let top = (total.magnitude() >> dropped).to_u64().unwrap_or(u64::MAX) | u64::from(is_inexact);
        let magnitude = libm::scalbn(top as f64, dropped as i32 - 1074);
        if total.is_negative() { -magnitude } else { magnitude }
    }
}

/// <https://tc39.es/ecma262/#sec-math.sumprecise>
pub(super) fn sum_precise(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (mut finite, mut not_finite, mut is_minus_zero) = (ExactSum([0; _]), 0.0, true);
    Iter::open(cx, call.arg(0))?.for_each(cx, |cx, item| {
        let Some(number) = item.as_number() else {
            return Err(cx.type_error(format!("Math.sumPrecise can only add numbers, not {}", item.describe())));
        };
        is_minus_zero &= number == 0.0 && number.is_sign_negative();
        if number.is_finite() {
            finite.add(number);
        } else {
            not_finite += number;
        }
        Ok(())
    })?;
    Ok(match not_finite {
        _ if is_minus_zero => -0.0,
        0.0 => finite.round(),
        _ => not_finite,
    }
    .into())
}
