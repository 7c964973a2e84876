//! `Number`.

mod decimal;
mod radix;

pub(super) use decimal::Decimal;

use super::prelude::*;
use crate::value::number::{self, MAX_SAFE_INTEGER};

const NUMBER: Constructor = Constructor {
    name: "Number",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::Number, Intrinsic::NumberPrototype),
    parents: BASE,
    statics: &[
        method("isFinite", 1, |_, call| is_number_and(call, f64::is_finite)),
        method("isInteger", 1, |_, call| is_number_and(call, is_integer)),
        method("isNaN", 1, |_, call| is_number_and(call, f64::is_nan)),
        method("isSafeInteger", 1, |_, call| is_number_and(call, is_safe_integer)),
        link("parseFloat", Intrinsic::ParseFloat),
        link("parseInt", Intrinsic::ParseInt),
        constant("MAX_VALUE", f64::MAX),
        constant("MIN_VALUE", f64::from_bits(1)),
        constant("NaN", f64::NAN),
        constant("NEGATIVE_INFINITY", f64::NEG_INFINITY),
        constant("POSITIVE_INFINITY", f64::INFINITY),
        constant("MAX_SAFE_INTEGER", MAX_SAFE_INTEGER as f64),
        constant("MIN_SAFE_INTEGER", -(MAX_SAFE_INTEGER as f64)),
        constant("EPSILON", f64::EPSILON),
    ],
    members: &[
        method("toExponential", 1, to_exponential),
        method("toFixed", 1, to_fixed),
        method("toPrecision", 1, to_precision),
        method("toString", 1, to_string),
        method("valueOf", 0, |cx, call| Ok(this_number(cx, call, "valueOf")?.into())),
        method("toLocaleString", 0, to_locale_string),
    ],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    let prototype = PrimitiveData::wrap(&cx.intrinsic(Intrinsic::ObjectPrototype), &Value::int(0));
    NUMBER.create_around(cx, &prototype);
}

/// <https://tc39.es/ecma262/#sec-number-constructor-number-value>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut number = call.args().first().map_or(Ok(Value::int(0)), |value| value.to_numeric(cx))?;
    if let Some(bigint) = number.as_bigint() {
        number = num_traits::ToPrimitive::to_f64(&**bigint).unwrap_or(f64::NAN).into();
    }
    if call.new_target().is_none() {
        return Ok(number);
    }
    Ok(PrimitiveData::wrap(&call.prototype_for_new(cx, Intrinsic::NumberPrototype)?, &number).into())
}

#[inline]
fn is_number_and(call: Call<'_>, test: impl Fn(f64) -> bool) -> Completion<Value> {
    Ok(call.arg(0).as_number().is_some_and(test).into())
}

pub(super) fn is_integer(number: f64) -> bool {
    is_safe_integer(number) || number.is_finite() && number.abs() > MAX_SAFE_INTEGER as f64
}

fn is_safe_integer(number: f64) -> bool {
    number.abs() <= MAX_SAFE_INTEGER as f64 && number as i64 as f64 == number
}

fn this_number(cx: &mut Context, call: Call<'_>, method: &str) -> Completion<f64> {
    let number = PrimitiveData::unwrap(call.this()).as_number();
    number.ok_or_else(|| cx.type_error(format!("Number.prototype.{method} requires that 'this' be a Number")))
}

fn digit_count(cx: &mut Context, count: f64, least: u8, what: &str) -> Completion<usize> {
    if (least.into()..=100.0).contains(&count) {
        return Ok(count as usize);
    }
    Err(cx.range_error(format!("{what} argument must be between {least} and 100")))
}

fn with_sign(number: f64, mut magnitude: String) -> Value {
    if number < 0.0 {
        magnitude.insert(0, '-');
    }
    magnitude.into()
}

/// <https://tc39.es/ecma262/#sec-number.prototype.toexponential>
fn to_exponential(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (number, places) = (this_number(cx, call, "toExponential")?, call.arg(0).to_integer(cx)?);
    if !number.is_finite() {
        return Ok(number::to_string(number).into());
    }
    let places = digit_count(cx, places, 0, "toExponential()")?;
    let decimal =
        if call.arg(0).is_undefined() { Decimal::shortest(number) } else { Decimal::significant(number, places + 1) };
    Ok(with_sign(number, decimal.to_exponential(places)))
}

/// <https://tc39.es/ecma262/#sec-number.prototype.tofixed>
fn to_fixed(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (number, places) = (this_number(cx, call, "toFixed")?, call.arg(0).to_integer(cx)?);
    let places = digit_count(cx, places, 0, "toFixed() digits")?;
    if number.is_nan() || number.abs() >= 1e21 {
        return Ok(number::to_string(number).into());
    }
    Ok(with_sign(number, Decimal::fixed(number, places).to_positional(places)))
}

/// <https://tc39.es/ecma262/#sec-number.prototype.toprecision>
fn to_precision(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (number, precision) = (this_number(cx, call, "toPrecision")?, call.arg(0).to_integer(cx)?);
    if call.arg(0).is_undefined() || !number.is_finite() {
        return Ok(number::to_string(number).into());
    }
    let precision = digit_count(cx, precision, 1, "toPrecision()")?;
    let decimal = Decimal::significant(number, precision);
    let text = match usize::try_from(precision as i64 - 1 - decimal.exponent()) {
        Ok(places) if decimal.exponent() >= -6 => decimal.to_positional(places),
        _ => decimal.to_exponential(precision - 1),
    };
    Ok(with_sign(number, text))
}

/// The argument of the `toString` of numbers and BigInts.
pub(super) fn to_radix(cx: &mut Context, radix: &Value) -> Completion<u32> {
    match if radix.is_undefined() { 10 } else { radix.to_integer(cx)? as u32 } {
        radix @ 2..=36 => Ok(radix),
        _ => Err(cx.range_error("toString() radix argument must be between 2 and 36")),
    }
}

/// <https://tc39.es/ecma262/#sec-number.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (number, radix) = (this_number(cx, call, "toString")?, to_radix(cx, call.arg(0))?);
    if radix == 10 || !number.is_finite() {
        return Ok(number::to_string(number).into());
    }
    Ok(with_sign(number, radix::format(number.abs(), radix)))
}

/// <https://tc39.es/ecma402/#sup-number.prototype.tolocalestring>
fn to_locale_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let number = this_number(cx, call, "toLocaleString")?;
    #[cfg(feature = "intl")]
    return super::intl::number_format::to_locale_string(cx, call, number.into());
    #[cfg(not(feature = "intl"))]
    Ok(number::to_string(number).into())
}
