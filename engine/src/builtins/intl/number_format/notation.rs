//! Scales a number as compact, scientific and engineering notation ask, and rounds it.

use icu_decimal::provider::{Baked, CompactPatterns, DecimalCompactLongV1, DecimalCompactShortV1};
use icu_pattern::SinglePlaceholder;
use icu_plurals::{PluralCategory, PluralOperands, RawPluralOperands};

use super::affixes::{Affixes, number_pattern};
use super::data::LocaleData;
use super::digits::DigitOptions;
use super::numeric::{Magnitude, Numeric};
use super::plural_forms::{ByPlural, Forms, welsh};
use crate::builtins::intl::options::choices;
use crate::builtins::number::Decimal;

choices!(pub(crate) Notation {
    Standard = "standard", Scientific = "scientific", Engineering = "engineering", Compact = "compact",
});

choices!(pub(crate) CompactDisplay { Short = "short", Long = "long" });

/// A magnitude as it is shown: `digits × 10^exponent`, with `places` digits after the point.
#[derive(PartialEq)]
pub(super) struct Shown {
    pub digits: Decimal,
    pub places: i64,
    pub exponent: i64,
}

#[derive(PartialEq)]
pub(crate) struct Rounded {
    pub(super) is_negative: bool,
    pub(super) magnitude: Magnitude<Shown>,
}

impl Shown {
    /// What plural rules look at, for the digits times `10^exponent`.
    pub fn operands(&self, exponent: i64) -> PluralOperands {
        /// Rules ask only for remainders and small values, so a flag can stand for the digits that do not fit.
        const KEPT: i64 = 18;
        let read = |low: i64, high: i64| {
            let powers = (low..=high.min(low + KEPT - 1)).rev();
            powers.fold(0, |sum, power| sum * 10 + u64::from(self.digits.digit_at(power - exponent)))
        };
        let top = self.digits.exponent() + exponent;
        let shown = (self.places - exponent).max(0);
        let needed = if self.digits.is_zero() { 0 } else { (-self.digits.last_exponent() - exponent).max(0) };
        PluralOperands::from(RawPluralOperands {
            i: read(0, top) + if top >= KEPT { 10_u64.pow(KEPT as u32) } else { 0 },
            v: shown as usize,
            w: needed as usize,
            f: read(-shown, -1),
            t: read(-needed, -1),
            c: exponent.unsigned_abs() as usize,
        })
    }
}

impl Rounded {
    /// What plural rules look at. NaN and the infinities have none, and count as `other`.
    pub fn operands(&self) -> Option<PluralOperands> {
        let Magnitude::Finite(shown) = &self.magnitude else { return None };
        Some(shown.operands(shown.exponent))
    }
}

/// How compact notation writes the numbers from `10^from` up to the next step.
pub(super) struct CompactStep {
    from: i64,
    exponent: i64,
    words: ByPlural,
    /// For a 1 that has a word of its own, such as the French "mille".
    exactly_one: Option<Affixes>,
}

impl CompactStep {
    pub fn words(&self, is_one: bool, category: impl FnOnce() -> PluralCategory) -> &Affixes {
        self.exactly_one.as_ref().filter(|_| is_one).unwrap_or_else(|| self.words.get(category))
    }
}

fn steps_of(patterns: &CompactPatterns<'_, SinglePlaceholder>) -> Vec<CompactStep> {
    let steps = patterns.0.iter().map(|step| {
        let zeros = step.variable.get_default().0.get();
        let forms = Forms::unpack(&|operands, rules| number_pattern(step.variable.get(operands, rules).1));
        let for_one = number_pattern(step.variable.get(1.into(), welsh().rules()).1);
        CompactStep {
            from: step.sized.into(),
            exponent: i64::from(step.sized) - i64::from(zeros),
            words: ByPlural::new(&forms, "compact"),
            exactly_one: (for_one != forms.singular()).then(|| Affixes::around(&for_one, "compact")),
        }
    });
    steps.collect()
}

#[inline(never)]
fn compact_steps(locale: &LocaleData, display: CompactDisplay) -> Option<Vec<CompactStep>> {
    Some(match display {
        CompactDisplay::Short => steps_of(locale.load::<DecimalCompactShortV1>(&Baked, "")?.get()),
        CompactDisplay::Long => steps_of(locale.load::<DecimalCompactLongV1>(&Baked, "")?.get()),
    })
}

/// The part of formatting that `Intl.PluralRules` shares.
pub(crate) struct Rounder {
    pub digits: DigitOptions,
    pub notation: Notation,
    steps: Vec<CompactStep>,
}

impl Rounder {
    pub fn new(locale: &LocaleData, digits: DigitOptions, notation: Notation, display: CompactDisplay) -> Self {
        let steps = if notation == Notation::Compact { compact_steps(locale, display) } else { None };
        Self { digits, notation, steps: steps.unwrap_or_default() }
    }

    fn step_at(&self, power: i64) -> Option<&CompactStep> {
        self.steps.iter().rfind(|step| step.from <= power)
    }

    pub(super) fn compact_step(&self, shown: &Shown) -> Option<&CompactStep> {
        self.step_at(shown.digits.exponent() + shown.exponent)
    }

    /// <https://tc39.es/ecma402/#sec-computeexponentformagnitude>
    fn exponent_for(&self, power: i64) -> i64 {
        match self.notation {
            Notation::Standard => 0,
            Notation::Scientific => power,
            Notation::Engineering => power.div_euclid(3) * 3,
            Notation::Compact => self.step_at(power).map_or(0, |step| step.exponent),
        }
    }

    /// <https://tc39.es/ecma402/#sec-computeexponent>
    fn show(&self, magnitude: Decimal, is_negative: bool) -> Shown {
        let round = |magnitude: Decimal, exponent: i64| {
            let (digits, places) = self.digits.round(magnitude.shifted(-exponent), is_negative);
            Shown { digits, places, exponent }
        };
        if self.notation == Notation::Standard {
            return round(magnitude, 0);
        }
        let power = magnitude.exponent();
        let shown = round(magnitude.clone(), self.exponent_for(power));
        if shown.digits.is_zero() || shown.digits.exponent() + shown.exponent == power {
            return shown;
        }
        // Rounding has carried, perhaps into the next step, as from 999.9K to 1M.
        round(magnitude, self.exponent_for(power + 1))
    }

    pub fn round(&self, Numeric { is_negative, magnitude }: Numeric) -> Rounded {
        let magnitude = match magnitude {
            Magnitude::Finite(digits) => Magnitude::Finite(self.show(digits, is_negative)),
            Magnitude::Infinite => Magnitude::Infinite,
            Magnitude::NotANumber => Magnitude::NotANumber,
        };
        Rounded { is_negative, magnitude }
    }
}
