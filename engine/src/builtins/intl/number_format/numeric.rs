//! The input of a formatter: a Number, a BigInt or a decimal string, with all its digits.

use num_traits::Signed;

use crate::builtins::number::Decimal;
use crate::builtins::prelude::*;
use crate::value::number;

/// <https://tc39.es/ecma402/#intl-mathematical-value>
#[derive(Clone)]
pub(crate) struct Numeric {
    pub is_negative: bool,
    pub(super) magnitude: Magnitude<Decimal>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Magnitude<T> {
    Finite(T),
    Infinite,
    NotANumber,
}

impl From<f64> for Numeric {
    fn from(number: f64) -> Self {
        if number.is_nan() {
            return Self { is_negative: false, magnitude: Magnitude::NotANumber };
        }
        let magnitude =
            if number.is_finite() { Magnitude::Finite(Decimal::shortest(number)) } else { Magnitude::Infinite };
        Self { is_negative: number.is_sign_negative(), magnitude }
    }
}

impl Numeric {
    /// Reads a well-formed decimal number, such as `-12.50` or `125e-9`.
    pub fn from_decimal(text: &str) -> Self {
        Self { is_negative: text.starts_with('-'), magnitude: Magnitude::Finite(Decimal::parse(text)) }
    }

    /// <https://tc39.es/ecma402/#sec-tointlmathematicalvalue>
    pub fn from_value(cx: &mut Context, value: &Value) -> Completion<Self> {
        if let Some(number) = value.as_number() {
            return Ok(number.into());
        }
        let primitive = value.to_primitive(cx, Hint::Number)?;
        match primitive.variant() {
            Variant::BigInt(bigint) => Ok(Self::from_bigint(bigint)),
            Variant::String(text) => Ok(Self::from_string(text)),
            _ => Ok(primitive.to_number(cx)?.into()),
        }
    }

    pub fn from_bigint(bigint: &JsBigInt) -> Self {
        let digits = Decimal::parse(&bigint.magnitude().to_str_radix(10));
        Self { is_negative: bigint.is_negative(), magnitude: Magnitude::Finite(digits) }
    }

    /// A string has the range of a Number, but keeps its digits.
    fn from_string(text: &JsString) -> Self {
        let nearest = number::parse(text);
        if !nearest.is_finite() || nearest == 0.0 {
            return nearest.into();
        }
        let units = text.units().iter().filter(|&unit| !number::is_space(unit));
        let ascii: String = units.map(|unit| char::from(unit as u8).to_ascii_lowercase()).collect();
        if ascii.contains(['x', 'o', 'b']) {
            return JsBigInt::parse(text).map_or_else(|| nearest.into(), |bigint| Self::from_bigint(&bigint));
        }
        Self::from_decimal(&ascii)
    }

    pub fn is_nan(&self) -> bool {
        self.magnitude == Magnitude::NotANumber
    }

    /// Makes sure that the heap has room for `bytes_per_digit` of output.
    pub(super) fn reserve(&self, cx: &mut Context, bytes_per_digit: usize) -> Completion<()> {
        let Magnitude::Finite(digits) = &self.magnitude else { return Ok(()) };
        cx.reserve(digits.exponent().max(0) as usize * bytes_per_digit)
    }

    /// The two ends of a range, which are the first arguments. Messages call them by `names`.
    pub fn range(cx: &mut Context, call: Call<'_>, names: [&str; 2]) -> Completion<[Self; 2]> {
        if let Some(end) = (0..2).find(|&end| call.arg(end).is_undefined()) {
            return Err(cx.type_error(format!("Invalid {} : undefined", names[end])));
        }
        let ends = [Self::from_value(cx, call.arg(0))?, Self::from_value(cx, call.arg(1))?];
        match ends.iter().position(Self::is_nan) {
            Some(end) => Err(cx.range_error(format!("Invalid {} : NaN", names[end]))),
            None => Ok(ends),
        }
    }
}
