//! The options that say how many digits are shown, and the rounding that they ask for.

use std::cmp::Ordering;

use crate::builtins::intl::options::{Options, choices, integer_between};
use crate::builtins::number::Decimal;
use crate::builtins::prelude::*;

choices!(pub(crate) RoundingMode {
    Ceil = "ceil", Floor = "floor", Expand = "expand", Trunc = "trunc", HalfCeil = "halfCeil", HalfFloor = "halfFloor",
    HalfExpand = "halfExpand", HalfTrunc = "halfTrunc", HalfEven = "halfEven",
});

choices!(pub(crate) Priority { Auto = "auto", More = "morePrecision", Less = "lessPrecision" });

choices!(pub(crate) TrailingZeros { Auto = "auto", StripIfInteger = "stripIfInteger" });

const INCREMENTS: [u16; 15] = [1, 2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000, 2000, 2500, 5000];

/// The least and the most digits of one kind.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct DigitRange(pub u16, pub u16);

/// At least one of `fraction` and `significant` is there, and both are unless `priority` is `Auto`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct DigitOptions {
    pub minimum_integer: u16,
    pub fraction: Option<DigitRange>,
    pub significant: Option<DigitRange>,
    pub increment: u16,
    pub mode: RoundingMode,
    pub priority: Priority,
    pub trailing_zeros: TrailingZeros,
}

impl Default for DigitOptions {
    fn default() -> Self {
        Self {
            minimum_integer: 1,
            fraction: Some(DigitRange(0, 3)),
            significant: None,
            increment: 1,
            mode: RoundingMode::HalfExpand,
            priority: Priority::Auto,
            trailing_zeros: TrailingZeros::Auto,
        }
    }
}

/// A pair of options as they were read. They are converted later, and only if they are used.
struct Bounds {
    keys: [&'static PropertyKey; 2],
    least: Option<Value>,
    most: Option<Value>,
}

impl Bounds {
    fn read(cx: &mut Context, options: &Options, keys: [&'static PropertyKey; 2]) -> Completion<Self> {
        Ok(Self { keys, least: options.get(cx, keys[0])?, most: options.get(cx, keys[1])? })
    }

    fn is_given(&self) -> bool {
        self.least.is_some() || self.most.is_some()
    }

    /// A bound that is missing gives way to the other.
    fn resolve(&self, cx: &mut Context, allowed: DigitRange, default: DigitRange) -> Completion<DigitRange> {
        let mut convert = |value: &Option<Value>, key, least| {
            value.as_ref().map(|value| integer_between(cx, key, value, least, allowed.1)).transpose()
        };
        let least = convert(&self.least, self.keys[0], allowed.0)?;
        let most = convert(&self.most, self.keys[1], least.unwrap_or(allowed.0))?;
        let least = least.unwrap_or(default.0.min(most.unwrap_or(u16::MAX)));
        Ok(DigitRange(least, most.unwrap_or(default.1.max(least))))
    }
}

impl RoundingMode {
    /// Whether an inexact magnitude grows. `side` compares what is cut off with half a step.
    fn goes_up(self, is_negative: bool, side: Ordering, is_odd: bool) -> bool {
        match self {
            Self::Ceil => !is_negative,
            Self::Floor => is_negative,
            Self::Expand => true,
            Self::Trunc => false,
            _ if side.is_ne() => side.is_gt(),
            Self::HalfCeil => !is_negative,
            Self::HalfFloor => is_negative,
            Self::HalfExpand => true,
            Self::HalfTrunc => false,
            Self::HalfEven => is_odd,
        }
    }
}

impl DigitOptions {
    /// <https://tc39.es/ecma402/#sec-setnfdigitoptions>
    pub fn read(cx: &mut Context, options: &Options, mut default: DigitRange, is_compact: bool) -> Completion<Self> {
        let minimum_integer = options.integer(cx, key!("minimumIntegerDigits"), 1, 21)?.unwrap_or(1);
        let places = Bounds::read(cx, options, [key!("minimumFractionDigits"), key!("maximumFractionDigits")])?;
        let figures = Bounds::read(cx, options, [key!("minimumSignificantDigits"), key!("maximumSignificantDigits")])?;
        let increment = options.integer(cx, key!("roundingIncrement"), 1, 5000)?.unwrap_or(1);
        if !INCREMENTS.contains(&increment) {
            return Err(cx.range_error("roundingIncrement value is out of range."));
        }
        let mode = options.choice(cx, key!("roundingMode"))?.unwrap_or(RoundingMode::HalfExpand);
        let mut priority = options.choice(cx, key!("roundingPriority"))?.unwrap_or(Priority::Auto);
        let trailing_zeros = options.choice(cx, key!("trailingZeroDisplay"))?.unwrap_or(TrailingZeros::Auto);

        if increment != 1 {
            default.1 = default.0;
        }
        let mut significant = None;
        if priority != Priority::Auto || figures.is_given() {
            significant = Some(figures.resolve(cx, DigitRange(1, 21), DigitRange(1, 21))?);
        }
        let mut fraction = None;
        if priority != Priority::Auto || !figures.is_given() && (places.is_given() || !is_compact) {
            fraction = Some(places.resolve(cx, DigitRange(0, 100), default)?);
        }
        if significant.is_none() && fraction.is_none() {
            fraction = Some(DigitRange(0, 0));
            significant = Some(DigitRange(1, 2));
            priority = Priority::More;
        }
        if increment != 1 && significant.is_some() {
            return Err(cx.type_error("RoundingType is not fractionDigits"));
        }
        if increment != 1 && fraction.is_some_and(|DigitRange(least, most)| least != most) {
            return Err(cx.range_error("maximumFractionDigits value is out of range."));
        }
        Ok(Self { minimum_integer, fraction, significant, increment, mode, priority, trailing_zeros })
    }

    /// What `resolvedOptions` shows of the counts of digits.
    pub fn counts(&self) -> [(&'static PropertyKey, Value); 5] {
        let show = |count: Option<u16>| Value::from(count.map(u32::from));
        [
            (key!("minimumIntegerDigits"), show(Some(self.minimum_integer))),
            (key!("minimumFractionDigits"), show(self.fraction.map(|range| range.0))),
            (key!("maximumFractionDigits"), show(self.fraction.map(|range| range.1))),
            (key!("minimumSignificantDigits"), show(self.significant.map(|range| range.0))),
            (key!("maximumSignificantDigits"), show(self.significant.map(|range| range.1))),
        ]
    }

    /// What `resolvedOptions` shows of the way to round.
    pub fn rounding(&self) -> [(&'static PropertyKey, Value); 4] {
        [
            (key!("roundingIncrement"), u32::from(self.increment).into()),
            (key!("roundingMode"), self.mode.into()),
            (key!("roundingPriority"), self.priority.into()),
            (key!("trailingZeroDisplay"), self.trailing_zeros.into()),
        ]
    }

    /// The rounded magnitude, and how many digits it shows after the point.
    ///
    /// <https://tc39.es/ecma402/#sec-formatnumberstring>
    pub(super) fn round(&self, magnitude: Decimal, is_negative: bool) -> (Decimal, i64) {
        let goes_up = |side, is_odd| self.mode.goes_up(is_negative, side, is_odd);
        let by_fraction = |magnitude: Decimal, DigitRange(least, most)| {
            (magnitude.round_to_multiple(-i64::from(most), self.increment.into(), &goes_up), i64::from(least))
        };
        let by_significant = |magnitude: Decimal, DigitRange(least, most)| {
            let last = magnitude.exponent() + 1 - i64::from(most);
            let rounded = magnitude.round_to_multiple(last, 1, &goes_up);
            let places = i64::from(least) - 1 - rounded.exponent();
            (rounded, places)
        };
        let (rounded, least_places) = match (self.fraction, self.significant) {
            (Some(fraction), Some(significant)) => {
                let result = by_significant(magnitude.clone(), significant);
                let fraction_is_finer = -i64::from(fraction.1) < result.0.exponent() + 1 - i64::from(significant.1);
                if fraction_is_finer == (self.priority == Priority::More) {
                    by_fraction(magnitude, fraction)
                } else {
                    result
                }
            }
            (Some(fraction), None) => by_fraction(magnitude, fraction),
            (None, Some(significant)) => by_significant(magnitude, significant),
            (None, None) => (magnitude, 0),
        };
        let places = match rounded.places() {
            0 if self.trailing_zeros == TrailingZeros::StripIfInteger => 0,
            places => places.max(least_places),
        };
        (rounded, places)
    }
}
