//! Numbers to and from text, `Math` and `BigInt`.

use espalier_engine::{Context, Value};
use num_bigint::BigUint;

use crate::script::outcome;

#[test]
fn fixed_notation_rounds_the_exact_value_with_ties_going_up() {
    assert_eq!(
        outcome("[0.5, 1.5, 2.5, -2.5, -0.1, 99.5, 1e21].map((n) => n.toFixed()).join()"),
        "1,2,3,-3,-0,100,1e+21"
    );
    assert_eq!(
        outcome("[1.005, 1.125, 8.345, 0.004, 0.005, 0, 9.999].map((n) => n.toFixed(2)).join()"),
        "1.00,1.13,8.35,0.00,0.01,0.00,10.00"
    );
    assert_eq!(outcome("(0.1).toFixed(30)"), "0.100000000000000005551115123126");
    assert_eq!(outcome("(1).toFixed(101)"), "RangeError: toFixed() digits argument must be between 0 and 100");
}

#[test]
fn precision_switches_to_an_exponent_at_both_ends() {
    assert_eq!(
        outcome("[123.456, 999.5, 0.000001234, 0.0000001234, 0, 1.125, 1e21].map((n) => n.toPrecision(3)).join()"),
        "123,1.00e+3,0.00000123,1.23e-7,0.00,1.13,1.00e+21"
    );
    assert_eq!(
        outcome("[0, 123456, 0.00015, 25].map((n) => n.toExponential() + ' ' + n.toExponential(0)).join()"),
        "0e+0 0e+0,1.23456e+5 1e+5,1.5e-4 1e-4,2.5e+1 3e+1"
    );
}

#[test]
fn other_radices_give_the_shortest_fraction() {
    assert_eq!(
        outcome("[(0.1).toString(2), (0.5).toString(3), (-255.5).toString(16), (2 ** 70).toString(32)].join()"),
        "0.0001100110011001100110011001100110011001100110011001101,0.1111111111111111111111111111111112,-ff.8,100000000000000"
    );
}

#[test]
fn locale_strings_are_those_of_american_english() {
    assert_eq!(
        outcome(
            "[1234567.891, -0, 1.0005, 1e21, -Infinity, 12345678901234567890n].map((n) => n.toLocaleString()).join(' ')"
        ),
        "1,234,567.891 -0 1.001 1,000,000,000,000,000,000,000 -∞ 12,345,678,901,234,567,890"
    );
    assert_eq!(
        outcome(
            "(1234.5).toLocaleString('en-US', { minimumFractionDigits: 2 }) + ' ' + (1.005).toLocaleString('en-US', { maximumFractionDigits: 2 })"
        ),
        "1,234.50 1.01"
    );
    assert_eq!(
        outcome(
            "(-1234.5).toLocaleString('en-US', { style: 'currency', currency: 'USD' }) + ' ' + (0.256).toLocaleString('en-US', { style: 'percent' })"
        ),
        "-$1,234.50 26%"
    );
}

#[test]
fn parsing_reads_the_longest_prefix() {
    assert_eq!(
        outcome("['12px', ' -0x1f', '', '1e3', '123456789012345678901234567890'].map((s) => parseInt(s)).join()"),
        "12,-31,NaN,1,1.2345678901234568e+29"
    );
    assert_eq!(
        outcome("['1.5e3x', '.5.', '1e', '-Infinityx', '.', '1.e2'].map(parseFloat).join()"),
        "1500,0.5,1,-Infinity,NaN,100"
    );
}

#[test]
fn rounding_keeps_the_sign_of_zero() {
    assert_eq!(
        outcome(
            "[Math.round(-0.5), Math.ceil(-0.2), Math.trunc(-0.9), Math.min(0, -0), Math.max(-0, 0), Math.floor(0.2)].map((n) => 1 / n).join()"
        ),
        "-Infinity,-Infinity,-Infinity,-Infinity,Infinity,Infinity"
    );
    assert_eq!(
        outcome("[Math.round(0.49999999999999994), Math.round(2.5), Math.abs(-(2 ** 31)), Math.floor(-1e-300)].join()"),
        "0,3,2147483648,-1"
    );
}

#[test]
fn bigints_wrap_to_a_width() {
    assert_eq!(
        outcome(
            "[BigInt.asIntN(8, 128n), BigInt.asUintN(64, -1n), BigInt.asIntN(100, 2n ** 99n), BigInt.asIntN(0, -1n)].join()"
        ),
        "-128,18446744073709551615,-633825300114114700748351602688,0"
    );
    assert_eq!(
        outcome("BigInt(1.5)"),
        "RangeError: The number 1.5 cannot be converted to a BigInt because it is not an integer"
    );
}

#[test]
fn a_precise_sum_rounds_once() {
    assert_eq!(
        outcome("[[1e308, 1e308, 0.1, -1e308, -1e308], [1, 2 ** -53, 5e-324]].map(Math.sumPrecise)"),
        "0.1,1.0000000000000002"
    );
}

#[test]
fn half_precision_rounds_once() {
    assert_eq!(
        outcome("[1 + 2 ** -11, 1 + 2 ** -11 + 2 ** -50, 65519.9, 65520].map(Math.f16round)"),
        "1,1.0009765625,65504,Infinity"
    );
}

fn text(cx: &mut Context, number: f64, method: &str, argument: Option<u32>) -> Value {
    Value::from(number).invoke(cx, &method.into(), &[argument.into()]).unwrap()
}

/// Doubles of every size, short decimals, and fractions that end exactly in a 5.
fn samples(seed: u64) -> impl Iterator<Item = f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let sample = move |round: u32| match round % 3 {
        0 => f64::from_bits(random.u64(1..f64::INFINITY.to_bits())),
        1 => f64::from(random.u32(1..1_000_000)) / 1000.0,
        _ => f64::from(random.u32(1..1_000_000)) / f64::from(1 << random.u32(0..12)),
    };
    (0..3000).map(sample)
}

#[test]
fn every_full_text_of_a_number_reads_back_as_it() {
    let mut cx = Context::new();
    for number in samples(1) {
        for (method, argument) in [("toString", None), ("toExponential", None), ("toPrecision", Some(17))] {
            let text = text(&mut cx, number, method, argument);
            assert_eq!(text.to_number(&mut cx).unwrap(), number, "{method}");
            assert_eq!(cx.parse_json(text.as_string().unwrap()).unwrap().as_number(), Some(number), "{method}");
        }
    }
}

#[test]
fn fixed_notation_agrees_with_exact_arithmetic() {
    let mut cx = Context::new();
    for (number, places) in samples(2).filter(|&number| number.is_normal() && number < 1e15).zip((0..13).cycle()) {
        let (mantissa, shift) = (number.to_bits() & ((1 << 52) - 1) | 1 << 52, 1075 - (number.to_bits() >> 52));
        let halves = (BigUint::from(mantissa) * 10u64.pow(places)) >> (shift - 1);
        let digits = text(&mut cx, number, "toFixed", Some(places)).as_string().unwrap().to_string().replace('.', "");
        assert_eq!(digits.parse::<BigUint>().unwrap(), (halves + 1u32) >> 1, "{number} to {places} places");
    }
}
