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

#[cfg(not(feature = "intl"))]
#[test]
fn without_intl_locale_strings_are_plain() {
    assert_eq!(outcome("[1234.5, 12345n].toLocaleString('de', { style: 'percent' })"), "1234.5,12345");
}

#[cfg(feature = "intl")]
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

/// What each expression gives, or the name of its error. `max` is the most bits, and `top` has only the highest set.
fn at_the_size_limit(expressions: &[&str]) -> String {
    let thunks = expressions.iter().map(|expression| format!("() => {expression}")).collect::<Vec<_>>().join(", ");
    outcome(&format!(
        "const max = 2 ** 24, top = 1n << BigInt(max - 1), all = top - 1n + top;
         [{thunks}].map((thunk) => {{ try {{ return thunk(); }} catch (error) {{ return error.name; }} }})"
    ))
}

#[test]
fn a_text_becomes_a_bigint_up_to_the_size_limit_in_every_radix() {
    let fitting = [
        "BigInt('0b' + '1'.repeat(max)) === all",
        "BigInt('0o1' + '7'.repeat((max - 1) / 3)) === all",
        "BigInt('0x' + 'f'.repeat(max / 4)) === all",
        "BigInt('0'.repeat(max) + '7') === 7n",
    ];
    assert_eq!(at_the_size_limit(&fitting), "true,true,true,true");
    let too_large = [
        "BigInt('0b1' + '0'.repeat(max))",
        "BigInt('0o2' + '0'.repeat((max - 1) / 3))",
        "BigInt('0x1' + '0'.repeat(max / 4))",
        "BigInt('1' + '0'.repeat(5050446))",
    ];
    assert_eq!(at_the_size_limit(&too_large), "RangeError,RangeError,RangeError,RangeError");
}

#[test]
fn a_text_beyond_the_size_limit_still_compares_with_a_bigint() {
    let comparisons = ["all < '9'.repeat(max)", "-all > '-' + '9'.repeat(max)", "all == '9'.repeat(max)"];
    assert_eq!(at_the_size_limit(&comparisons), "true,true,false");
}

#[test]
fn arithmetic_on_bigints_works_up_to_the_size_limit_and_no_further() {
    let fitting = ["all * 1n === all", "(top >> 1n) * 2n === top", "all - all === 0n", "all ** 1n === all"];
    assert_eq!(at_the_size_limit(&fitting), "true,true,true,true");
    let too_large = ["all + 1n", "-all - 1n", "(top - 1n) * 3n", "top << 1n", "3n ** 11000000n", "-all & -2n"];
    assert_eq!(at_the_size_limit(&too_large), ["RangeError"; 6].join(","));
}

#[test]
fn long_decimal_texts_read_back_as_their_bigints() {
    let script = "[2047, 2048, 2049, 4097, 6145, 40001].every((length) => {
        const text = String(7n ** BigInt(2 * length)).slice(0, length);
        return String(BigInt(text)) === text && BigInt('-1' + '0'.repeat(length)) === -(10n ** BigInt(length));
    })";
    assert_eq!(outcome(script), "true");
}

/// The values are those of MPFR.
#[test]
fn these_functions_are_correctly_rounded() {
    let cases = [
        ("Math.exp(1)", "2.718281828459045"),
        ("0.9999999999999999 ** 0.5", "0.9999999999999999"),
        ("Math.acosh(6.97)", "2.6295761666750708"),
        ("Math.asinh(-2.98)", "-1.8121028582817662"),
        ("Math.atanh(0.43)", "0.45989668121267857"),
        ("Math.atan2(-2e21, -167)", "-1.5707963267948966"),
        ("Math.cbrt(0.2)", "0.5848035476425733"),
        ("Math.cos(29.96)", "0.11461733837747297"),
        ("Math.cosh(12.3)", "109847.99433834481"),
        ("Math.log(5.53)", "1.7101878155342434"),
        ("Math.log1p(5.67)", "1.8976198599275322"),
        ("Math.log10(23.02)", "1.362105319293773"),
        ("Math.sin(-11.78)", "0.7077940734059963"),
        ("Math.sinh(-13.42)", "-336668.08716346393"),
        ("Math.tanh(-0.74)", "-0.6291451614140354"),
    ];
    for (expression, expected) in cases {
        assert_eq!(outcome(expression), expected, "{expression}");
    }
}

#[test]
fn powers_of_ten_have_whole_logarithms() {
    let script = "Array.from({ length: 616 }, (_, index) => index - 307)
        .filter((power) => Math.log10(`1e${power}`) !== power)";
    assert_eq!(outcome(script), "");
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
