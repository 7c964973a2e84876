//! Writes numbers in a radix other than ten.

use num_bigint::BigUint;
use num_traits::FromPrimitive;

/// The exact whole part of a finite magnitude, and as much of its fraction as tells it from its neighbours.
pub(super) fn format(magnitude: f64, radix: u32) -> String {
    let (fraction, carry) = fraction_digits(magnitude, radix);
    let whole = magnitude.trunc() + f64::from(u8::from(carry));
    let mut digits = whole_digits(whole, radix);
    let point = digits.len();
    digits.extend(&fraction);
    let mut text: String = digits.iter().filter_map(|&digit| char::from_digit(digit.into(), radix)).collect();
    if !fraction.is_empty() {
        text.insert(point, '.');
    }
    text
}

fn whole_digits(whole: f64, radix: u32) -> Vec<u8> {
    if whole >= u64::MAX as f64 {
        return BigUint::from_f64(whole).unwrap_or_default().to_radix_be(radix);
    }
    let radix = u64::from(radix);
    let rests = std::iter::successors(Some(whole as u64), |rest| Some(rest / radix).filter(|&rest| rest > 0));
    let mut digits: Vec<_> = rests.map(|rest| (rest % radix) as u8).collect();
    digits.reverse();
    digits
}

/// The digits after the point, and whether rounding them carried into the whole part.
fn fraction_digits(magnitude: f64, radix: u32) -> (Vec<u8>, bool) {
    let (mut digits, mut rest) = (Vec::new(), magnitude.fract());
    // Any text this near to the number reads back as it.
    let mut tolerance = ((magnitude.next_up() - magnitude) / 2.0).max(f64::from_bits(1));
    while rest >= tolerance {
        (rest, tolerance) = (rest * f64::from(radix), tolerance * f64::from(radix));
        let digit = rest as u8;
        digits.push(digit);
        rest -= f64::from(digit);
        let is_nearer_to_next = rest > 0.5 || rest == 0.5 && digit % 2 == 1;
        if is_nearer_to_next && rest + tolerance > 1.0 {
            while digits.pop_if(|digit| u32::from(*digit) + 1 == radix).is_some() {}
            let carries = digits.last_mut().map(|last| *last += 1).is_none();
            return (digits, carries);
        }
    }
    (digits, false)
}
