//! `toLocaleString` for numbers and BigInts: always for en-US, with the everyday options of `Intl.NumberFormat`.

use std::ops::RangeInclusive;

use super::Decimal;
use crate::builtins::prelude::*;

/// The currencies that have a sign of their own, and their digits after the point.
const CURRENCIES: &[(&str, &str, usize)] = &[
    ("AUD", "A$", 2),
    ("BRL", "R$", 2),
    ("CAD", "CA$", 2),
    ("CNY", "CN¥", 2),
    ("EUR", "€", 2),
    ("GBP", "£", 2),
    ("HKD", "HK$", 2),
    ("ILS", "₪", 2),
    ("INR", "₹", 2),
    ("JPY", "¥", 0),
    ("KRW", "₩", 0),
    ("MXN", "MX$", 2),
    ("NZD", "NZ$", 2),
    ("USD", "$", 2),
    ("VND", "₫", 0),
];

pub(crate) struct NumberFormat {
    currency_sign: String,
    is_percent: bool,
    is_grouped: bool,
    least_whole_digits: usize,
    places: RangeInclusive<usize>,
    /// Takes the place of `places`.
    significant: Option<RangeInclusive<usize>>,
}

fn count_option(cx: &mut Context, options: &Object, name: &str, least: u8, most: u8) -> Completion<Option<usize>> {
    let value = options.get(cx, &name.into())?;
    if value.is_undefined() {
        return Ok(None);
    }
    match value.to_number(cx)? {
        count if (least.into()..=most.into()).contains(&count) => Ok(Some(count as usize)),
        _ => Err(cx.range_error(format!("{name} value is out of range."))),
    }
}

/// The range between the options `minimum…` and `maximum…`, where one that is missing gives way to the other.
fn range_option(
    cx: &mut Context,
    options: &Object,
    name: &str,
    (least, most): (u8, u8),
    default: &RangeInclusive<usize>,
) -> Completion<Option<RangeInclusive<usize>>> {
    let low = count_option(cx, options, &format!("minimum{name}"), least, most)?;
    let high = count_option(cx, options, &format!("maximum{name}"), low.map_or(least, |low| low as u8), most)?;
    Ok(match (low, high) {
        (None, None) => None,
        (Some(low), high) => Some(low..=high.unwrap_or(low.max(*default.end()))),
        (None, Some(high)) => Some(high.min(*default.start())..=high),
    })
}

/// The sign of the currency in the options, and its digits after the point.
fn currency_option(cx: &mut Context, options: &Object) -> Completion<(String, usize)> {
    let code = options.get(cx, key!("currency"))?;
    if code.is_undefined() {
        return Err(cx.type_error("Currency code is required with currency style."));
    }
    let code = code.to_string(cx)?.to_string();
    if code.len() != 3 || !code.bytes().all(|letter| letter.is_ascii_alphabetic()) {
        return Err(cx.range_error(format!("Invalid currency code : {code}")));
    }
    let code = code.to_ascii_uppercase();
    let known = CURRENCIES.iter().find(|currency| currency.0 == code);
    Ok(known.map_or_else(|| (code + "\u{a0}", 2), |&(_, sign, places)| (sign.into(), places)))
}

impl NumberFormat {
    pub fn from_options(cx: &mut Context, options: &Value) -> Completion<Self> {
        let options = if options.is_undefined() { Object::with_prototype(None) } else { options.to_object(cx)? };
        let style = options.get(cx, key!("style"))?;
        let has_style = |name: &str| style.as_string().is_some_and(|style| style == name);
        let (currency_sign, places) = if has_style("currency") {
            currency_option(cx, &options).map(|(sign, places)| (sign, places..=places))?
        } else {
            (String::new(), 0..=if has_style("percent") { 0 } else { 3 })
        };
        let least_whole_digits = count_option(cx, &options, "minimumIntegerDigits", 1, 21)?.unwrap_or(1);
        let places = range_option(cx, &options, "FractionDigits", (0, 100), &places)?.unwrap_or(places);
        let significant = range_option(cx, &options, "SignificantDigits", (1, 21), &(1..=21))?;
        let grouping = options.get(cx, key!("useGrouping"))?;
        let is_grouped = grouping.is_undefined() || grouping.to_boolean();
        Ok(Self {
            currency_sign,
            is_percent: has_style("percent"),
            is_grouped,
            least_whole_digits,
            places,
            significant,
        })
    }

    pub fn format_number(&self, number: f64) -> String {
        if number.is_finite() {
            return self.format(number.is_sign_negative(), Decimal::shortest(number));
        }
        self.decorate(number < 0.0, if number.is_nan() { "NaN" } else { "∞" })
    }

    pub fn format(&self, is_negative: bool, magnitude: Decimal) -> String {
        let magnitude = magnitude.shifted(if self.is_percent { 2 } else { 0 });
        let text = match &self.significant {
            Some(digits) => {
                let rounded = magnitude.round_to_digits(*digits.end() as i64);
                rounded.to_positional((*digits.start() as i64 - 1 - rounded.exponent()).max(0) as usize)
            }
            None => magnitude.round_to_places(*self.places.end()).to_positional(*self.places.start()),
        };
        let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
        let whole = "0".repeat(self.least_whole_digits.saturating_sub(whole.len())) + whole;
        let mut grouped = String::new();
        for (index, digit) in whole.char_indices() {
            if self.is_grouped && index > 0 && (whole.len() - index).is_multiple_of(3) {
                grouped.push(',');
            }
            grouped.push(digit);
        }
        self.decorate(is_negative, &(grouped + fraction))
    }

    fn decorate(&self, is_negative: bool, magnitude: &str) -> String {
        let (minus, percent) = (if is_negative { "-" } else { "" }, if self.is_percent { "%" } else { "" });
        format!("{minus}{}{magnitude}{percent}", self.currency_sign)
    }
}
