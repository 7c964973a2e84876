//! The options of a number formatter as plain data: how they are read, and how `resolvedOptions` shows them.

use super::currency::{Currency, CurrencyDisplay, CurrencySign};
use super::digits::{DigitOptions, DigitRange};
use super::notation::{CompactDisplay, Notation};
use super::units::Unit;
use crate::builtins::intl::options::{Options, Width, choices};
use crate::builtins::prelude::*;

choices!(StyleName { Decimal = "decimal", Percent = "percent", Currency = "currency", Unit = "unit" });

choices!(pub(crate) SignDisplay {
    Auto = "auto", Never = "never", Always = "always", ExceptZero = "exceptZero", Negative = "negative",
});

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Decimal,
    Percent,
    Currency(Currency, CurrencyDisplay, CurrencySign),
    Unit(Unit, Width),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grouping {
    Never,
    Auto,
    Always,
    /// Only where the first group would have two digits or more.
    Min2,
}

/// The default is what `new Intl.NumberFormat()` has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Settings {
    pub style: Style,
    pub digits: DigitOptions,
    pub notation: Notation,
    pub compact_display: CompactDisplay,
    pub grouping: Grouping,
    pub sign_display: SignDisplay,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            style: Style::Decimal,
            digits: DigitOptions::default(),
            notation: Notation::Standard,
            compact_display: CompactDisplay::Short,
            grouping: Grouping::Auto,
            sign_display: SignDisplay::Auto,
        }
    }
}

/// <https://tc39.es/ecma402/#sec-setnumberformatunitoptions>
fn read_style(cx: &mut Context, options: &Options) -> Completion<Style> {
    let name = options.choice(cx, key!("style"))?.unwrap_or(StyleName::Decimal);
    let currency = match options.string(cx, key!("currency"))?.map(|code| code.to_string()) {
        Some(code) => {
            Some(Currency::parse(&code).ok_or_else(|| cx.range_error(format!("Invalid currency code : {code}")))?)
        }
        None if name == StyleName::Currency => {
            return Err(cx.type_error("Currency code is required with currency style."));
        }
        None => None,
    };
    let display = options.choice(cx, key!("currencyDisplay"))?.unwrap_or(CurrencyDisplay::Symbol);
    let sign = options.choice(cx, key!("currencySign"))?.unwrap_or(CurrencySign::Standard);
    let invalid_unit = |unit: &str| format!("Invalid unit argument for Intl.NumberFormat() '{unit}'");
    let unit = match options.string(cx, key!("unit"))?.map(|unit| unit.to_string()) {
        Some(unit) => Some(Unit::parse(&unit).ok_or_else(|| cx.range_error(invalid_unit(&unit)))?),
        None if name == StyleName::Unit => return Err(cx.type_error(invalid_unit(""))),
        None => None,
    };
    let width = options.choice(cx, key!("unitDisplay"))?.unwrap_or(Width::Short);
    Ok(match (name, currency, unit) {
        (StyleName::Percent, ..) => Style::Percent,
        (StyleName::Currency, Some(currency), _) => Style::Currency(currency, display, sign),
        (StyleName::Unit, _, Some(unit)) => Style::Unit(unit, width),
        _ => Style::Decimal,
    })
}

/// <https://tc39.es/ecma402/#sec-getbooleanorstringnumberformatoption>
fn read_grouping(cx: &mut Context, options: &Options, default: Grouping) -> Completion<Grouping> {
    let Some(value) = options.get(cx, key!("useGrouping"))? else { return Ok(default) };
    if !value.to_boolean() {
        return Ok(Grouping::Never);
    }
    if value.as_bool().is_some() {
        return Ok(Grouping::Always);
    }
    let text = value.to_string(cx)?;
    match text.to_string().as_str() {
        "min2" => Ok(Grouping::Min2),
        "auto" => Ok(Grouping::Auto),
        "always" => Ok(Grouping::Always),
        "true" | "false" => Ok(default),
        _ => Err(options.out_of_range(cx, key!("useGrouping"), &text)),
    }
}

impl Settings {
    /// Reads the options that follow `numberingSystem`.
    pub(super) fn read(cx: &mut Context, options: &Options) -> Completion<Self> {
        let style = read_style(cx, options)?;
        let notation = options.choice(cx, key!("notation"))?.unwrap_or(Notation::Standard);
        let places = match style {
            Style::Currency(currency, ..) if notation == Notation::Standard => {
                let digits = currency.digits();
                DigitRange(digits, digits)
            }
            Style::Percent => DigitRange(0, 0),
            _ => DigitRange(0, 3),
        };
        let is_compact = notation == Notation::Compact;
        Ok(Self {
            style,
            notation,
            digits: DigitOptions::read(cx, options, places, is_compact)?,
            compact_display: options.choice(cx, key!("compactDisplay"))?.unwrap_or(CompactDisplay::Short),
            grouping: read_grouping(cx, options, if is_compact { Grouping::Min2 } else { Grouping::Auto })?,
            sign_display: options.choice(cx, key!("signDisplay"))?.unwrap_or(SignDisplay::Auto),
        })
    }

    pub(super) fn resolved(&self) -> Vec<(&'static PropertyKey, Value)> {
        let mut entries = match self.style {
            Style::Decimal => vec![(key!("style"), StyleName::Decimal.into())],
            Style::Percent => vec![(key!("style"), StyleName::Percent.into())],
            Style::Currency(currency, display, sign) => vec![
                (key!("style"), StyleName::Currency.into()),
                (key!("currency"), currency.code().into()),
                (key!("currencyDisplay"), display.into()),
                (key!("currencySign"), sign.into()),
            ],
            Style::Unit(unit, width) => vec![
                (key!("style"), StyleName::Unit.into()),
                (key!("unit"), unit.name().into()),
                (key!("unitDisplay"), width.into()),
            ],
        };
        let grouping = match self.grouping {
            Grouping::Never => false.into(),
            Grouping::Auto => "auto".into(),
            Grouping::Always => "always".into(),
            Grouping::Min2 => "min2".into(),
        };
        entries.extend(self.digits.counts());
        entries.extend([
            (key!("useGrouping"), grouping),
            (key!("notation"), self.notation.into()),
            (key!("compactDisplay"), (self.notation == Notation::Compact).then_some(self.compact_display).into()),
            (key!("signDisplay"), self.sign_display.into()),
        ]);
        entries.extend(self.digits.rounding());
        entries
    }
}
