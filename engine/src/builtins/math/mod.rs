//! `Math`. A function comes from the `libm` crate if that gives Node's digits or rounds correctly. Otherwise it comes
//! from `pxfm`, which rounds correctly. Both give the same digits on every platform.

mod sum;

use std::cell::RefCell;
use std::f64::consts;
use std::hash::{BuildHasher, RandomState};

use super::prelude::*;
use crate::value::number;

macro_rules! unary {
    ($name:literal, $function:expr) => {
        method($name, 1, |cx, call| Ok($function(call.arg(0).to_number(cx)?).into()))
    };
}

const MEMBERS: &[Member] = &[
    method("abs", 1, abs),
    unary!("acos", libm::acos),
    unary!("acosh", pxfm::f_acosh),
    unary!("asin", libm::asin),
    unary!("asinh", pxfm::f_asinh),
    unary!("atan", libm::atan),
    unary!("atanh", pxfm::f_atanh),
    method("atan2", 2, |cx, call| binary(cx, call, atan2)),
    method("ceil", 1, |cx, call| to_whole(cx, call, |number| -floor(-number))),
    unary!("cbrt", libm::cbrt),
    unary!("expm1", libm::expm1),
    method("clz32", 1, |cx, call| Ok(call.arg(0).to_uint32(cx)?.leading_zeros().into())),
    unary!("cos", pxfm::f_cos),
    unary!("cosh", pxfm::f_cosh),
    unary!("exp", exp),
    method("floor", 1, |cx, call| to_whole(cx, call, floor)),
    unary!("fround", single_precision),
    unary!("f16round", half_precision),
    method("hypot", 2, hypot),
    method("imul", 2, imul),
    unary!("log", pxfm::f_log),
    unary!("log1p", pxfm::f_log1p),
    unary!("log2", libm::log2),
    unary!("log10", pxfm::f_log10),
    method("max", 2, extreme::<true>),
    method("min", 2, extreme::<false>),
    method("pow", 2, |cx, call| binary(cx, call, number::power)),
    method("random", 0, random),
    method("round", 1, |cx, call| to_whole(cx, call, round)),
    unary!("sign", sign),
    unary!("sin", pxfm::f_sin),
    unary!("sinh", pxfm::f_sinh),
    unary!("sqrt", f64::sqrt),
    method("sumPrecise", 1, sum::sum_precise),
    unary!("tan", libm::tan),
    unary!("tanh", pxfm::f_tanh),
    method("trunc", 1, |cx, call| to_whole(cx, call, |number| floor(number.abs()).copysign(number))),
    constant("E", consts::E),
    constant("LN10", consts::LN_10),
    constant("LN2", consts::LN_2),
    constant("LOG10E", consts::LOG10_E),
    constant("LOG2E", consts::LOG2_E),
    constant("PI", consts::PI),
    constant("SQRT1_2", consts::FRAC_1_SQRT_2),
    constant("SQRT2", consts::SQRT_2),
    tag("Math"),
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    namespace(cx, Intrinsic::Math, Intrinsic::ObjectPrototype, MEMBERS);
}

#[inline(always)]
fn binary(cx: &mut Context, call: Call<'_>, function: impl Fn(f64, f64) -> f64) -> Completion<Value> {
    Ok(function(call.arg(0).to_number(cx)?, call.arg(1).to_number(cx)?).into())
}

#[inline(always)]
fn to_whole(cx: &mut Context, call: Call<'_>, round: impl Fn(f64) -> f64) -> Completion<Value> {
    match call.arg(0).as_int() {
        Some(integer) => Ok(Value::int(integer)),
        None => Ok(round(call.arg(0).to_number(cx)?).into()),
    }
}

/// <https://tc39.es/ecma262/#sec-math.floor>. On baseline x86-64, `f64::floor` is a call into the C library.
#[inline(always)]
fn floor(number: f64) -> f64 {
    const ALL_WHOLE: f64 = (1u64 << 52) as f64;
    if number.abs() < ALL_WHOLE {
        let truncated = number as i64 as f64;
        (if truncated > number { truncated - 1.0 } else { truncated }).copysign(number)
    } else {
        number
    }
}

/// <https://tc39.es/ecma262/#sec-math.round>
#[inline(always)]
fn round(number: f64) -> f64 {
    let below = floor(number);
    (if number - below >= 0.5 { below + 1.0 } else { below }).copysign(number)
}

/// <https://tc39.es/ecma262/#sec-math.abs>
fn abs(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    match call.arg(0).as_int() {
        Some(integer) => Ok(integer.unsigned_abs().into()),
        None => Ok(call.arg(0).to_number(cx)?.abs().into()),
    }
}

/// <https://tc39.es/ecma262/#sec-math.atan2>
fn atan2(y: f64, x: f64) -> f64 {
    const UPRIGHT: f64 = (1u64 << 60) as f64;
    // On the left of the axis, `libm` subtracts such an angle from π, and ends one digit too high.
    if (y / x).abs() > UPRIGHT { consts::FRAC_PI_2.copysign(y) } else { libm::atan2(y, x) }
}

/// <https://tc39.es/ecma262/#sec-math.exp>. Node has the algorithm of `libm`, and makes the same exception to it.
fn exp(number: f64) -> f64 {
    if number == 1.0 { consts::E } else { libm::exp(number) }
}

/// <https://tc39.es/ecma262/#sec-math.sign>
fn sign(number: f64) -> f64 {
    if number == 0.0 { number } else { number.signum() }
}

/// <https://tc39.es/ecma262/#sec-math.fround>
fn single_precision(number: f64) -> f64 {
    (number as f32).into()
}

/// <https://tc39.es/ecma262/#sec-math.f16round>
fn half_precision(number: f64) -> f64 {
    super::typed_array::to_float16(number).into()
}

/// <https://tc39.es/ecma262/#sec-math.hypot>
fn hypot(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let sides = call.args().iter().map(|side| Ok(side.to_number(cx)?.abs())).collect::<Completion<Vec<_>>>()?;
    let longest = sides.iter().copied().fold(0.0, f64::max);
    if longest.is_infinite() {
        return Ok(longest.into());
    }
    // Scaling keeps the squares from overflowing, and `lost` gives back what each addition rounded away.
    let scale = if longest == 0.0 { 1.0 } else { longest };
    let (sum, _) = sides.iter().fold((0.0, 0.0), |(sum, lost): (f64, f64), side| {
        let term = (side / scale) * (side / scale) - lost;
        (sum + term, (sum + term - sum) - term)
    });
    Ok((sum.sqrt() * scale).into())
}

/// <https://tc39.es/ecma262/#sec-math.imul>
fn imul(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(Value::int(call.arg(0).to_int32(cx)?.wrapping_mul(call.arg(1).to_int32(cx)?)))
}

/// <https://tc39.es/ecma262/#sec-math.max>, and `min`.
fn extreme<const IS_MAX: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let [left, right] = call.args()
        && let (Some(left), Some(right)) = (left.as_int(), right.as_int())
    {
        return Ok(Value::int(if IS_MAX { left.max(right) } else { left.min(right) }));
    }
    let mut best = if IS_MAX { f64::NEG_INFINITY } else { f64::INFINITY };
    for argument in call.args() {
        let number = argument.to_number(cx)?;
        let is_better = if IS_MAX { number > best } else { number < best };
        if is_better || number.is_nan() || number == best && number.is_sign_positive() == IS_MAX {
            best = number;
        }
    }
    Ok(best.into())
}

/// <https://tc39.es/ecma262/#sec-math.random>
fn random(_cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    thread_local! {
        /// The keys of a `RandomState` come from the operating system's entropy.
        static GENERATOR: RefCell<fastrand::Rng> = RefCell::new(fastrand::Rng::with_seed(RandomState::new().hash_one(())));
    }
    let bits = GENERATOR.with_borrow_mut(|generator| generator.u64(..)) >> 11;
    Ok(Value::double(bits as f64 / (1u64 << 53) as f64))
}
