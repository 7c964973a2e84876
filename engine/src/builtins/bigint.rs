//! `BigInt`.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, One, Signed};

#[cfg(feature = "intl")]
use super::intl::number_format::{self, Numeric};
use super::number::{is_integer, to_radix};
use super::prelude::*;

const BIGINT: Constructor = Constructor {
    name: "BigInt",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::BigInt, Intrinsic::BigIntPrototype),
    parents: BASE,
    statics: &[method("asUintN", 2, as_uint_n), method("asIntN", 2, as_int_n)],
    members: &[
        method("toLocaleString", 0, to_locale_string),
        method("toString", 0, to_string),
        method("valueOf", 0, |cx, call| Ok(this_bigint(cx, call, "valueOf")?.into())),
        tag("BigInt"),
    ],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    BIGINT.create(cx);
}

/// <https://tc39.es/ecma262/#sec-bigint-constructor-number-value>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.new_target().is_some() {
        return Err(cx.type_error("BigInt is not a constructor"));
    }
    let primitive = call.arg(0).to_primitive(cx, Hint::Number)?;
    let Some(number) = primitive.as_number() else { return Ok(primitive.to_bigint(cx)?.into()) };
    BigInt::from_f64(number).filter(|_| is_integer(number)).map(Value::from).ok_or_else(|| {
        let shown = primitive.describe();
        cx.range_error(format!("The number {shown} cannot be converted to a BigInt because it is not an integer"))
    })
}

fn low_bits(value: &BigInt, bits: u64) -> BigInt {
    if bits <= 64 {
        let low = value.iter_u64_digits().next().unwrap_or(0);
        let low = if value.is_negative() { low.wrapping_neg() } else { low };
        return (u128::from(low) & ((1 << bits) - 1)).into();
    }
    value & ((BigInt::one() << bits) - 1)
}

/// <https://tc39.es/ecma262/#sec-bigint.asuintn>
fn as_uint_n(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (bits, value) = (call.arg(0).to_index(cx, "number of bits")?, call.arg(1).to_bigint(cx)?);
    if !value.is_negative() && value.bits() <= bits {
        return Ok(value.into());
    }
    JsBigInt::check_size(cx, bits)?;
    Ok(low_bits(&value, bits).into())
}

/// <https://tc39.es/ecma262/#sec-bigint.asintn>
fn as_int_n(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (bits, value) = (call.arg(0).to_index(cx, "number of bits")?, call.arg(1).to_bigint(cx)?);
    if value.bits() < bits {
        return Ok(value.into());
    }
    let low = low_bits(&value, bits);
    Ok(if bits > 0 && low.bit(bits - 1) { low - (BigInt::one() << bits) } else { low }.into())
}

fn this_bigint<'a>(cx: &mut Context, call: Call<'a>, method: &str) -> Completion<&'a JsBigInt> {
    let bigint = PrimitiveData::unwrap(call.this()).as_bigint();
    bigint.ok_or_else(|| cx.type_error(format!("BigInt.prototype.{method} requires that 'this' be a BigInt")))
}

/// <https://tc39.es/ecma402/#sup-bigint.prototype.tolocalestring>
fn to_locale_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let value = this_bigint(cx, call, "toLocaleString")?;
    #[cfg(feature = "intl")]
    return number_format::to_locale_string(cx, call, Numeric::from_bigint(value));
    #[cfg(not(feature = "intl"))]
    Ok(value.to_str_radix(10).into())
}

/// <https://tc39.es/ecma262/#sec-bigint.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_bigint(cx, call, "toString")?.to_str_radix(to_radix(cx, call.arg(0))?).into())
}
