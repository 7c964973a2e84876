//! Writes one number, as text or as parts.
//!
//! Three layers stand around the digits. From the inside: the word of compact notation; the sign with the percent sign or
//! the currency's symbol; and the name of the unit or the currency.

use icu_locale::LanguageIdentifier;
use icu_plurals::PluralCategory;

use super::affixes::{Affixes, Layout, Sign, push_trimmed};
use super::currency::CurrencyDisplay;
use super::data::LocaleData;
use super::notation::{CompactDisplay, Notation, Rounded, Rounder, Shown};
use super::numbering::NumberingSystem;
use super::numeric::{Magnitude, Numeric};
use super::plural_forms::ByPlural;
use super::settings::{Grouping, Settings, SignDisplay, Style};
use super::symbols::{Symbols, percent_pattern};
use super::units::Unit;
use crate::builtins::intl::options::Width;
use crate::builtins::intl::parts::Parts;
use crate::builtins::intl::plural_rules::{PluralType, Plurals};

/// Where a formatter writes. Plain text skips the work of telling parts apart.
pub(super) trait Output {
    fn part(&mut self, kind: &'static str, text: &str);
    /// A part that may have marks of direction around it.
    fn symbol(&mut self, kind: &'static str, text: &str);
    fn digits(&mut self, kind: &'static str, digits: impl Iterator<Item = char>);
    fn affix(&mut self, parts: &Parts);
}

impl Output for String {
    fn part(&mut self, _: &'static str, text: &str) {
        self.push_str(text);
    }

    fn symbol(&mut self, _: &'static str, text: &str) {
        self.push_str(text);
    }

    fn digits(&mut self, _: &'static str, digits: impl Iterator<Item = char>) {
        self.extend(digits);
    }

    fn affix(&mut self, parts: &Parts) {
        self.push_str(parts.text());
    }
}

impl Output for Parts {
    fn part(&mut self, kind: &'static str, text: &str) {
        self.push(kind, text);
    }

    fn symbol(&mut self, kind: &'static str, text: &str) {
        push_trimmed(self, kind, text);
    }

    fn digits(&mut self, kind: &'static str, digits: impl Iterator<Item = char>) {
        self.push(kind, &digits.collect::<String>());
    }

    fn affix(&mut self, parts: &Parts) {
        self.append(parts, None);
    }
}

/// The two inner layers around one number.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Wrapping<'a> {
    pub signed: &'a Affixes,
    pub compact: Option<&'a Affixes>,
    /// NaN and the infinities need no space after a currency.
    has_digits: bool,
}

impl Wrapping<'_> {
    pub fn shows_number(self) -> bool {
        !self.compact.is_some_and(|compact| compact.replaces_number)
    }

    pub fn open(self, output: &mut impl Output) {
        output.affix(&self.signed.before);
        match self.compact {
            Some(compact) if !compact.before.text().is_empty() => output.affix(&compact.before),
            _ if self.signed.space_before && self.has_digits => output.part("literal", "\u{a0}"),
            _ => {}
        }
    }

    pub fn close(self, output: &mut impl Output) {
        match self.compact {
            Some(compact) if !compact.after.text().is_empty() => output.affix(&compact.after),
            _ if self.signed.space_after && self.has_digits => output.part("literal", "\u{a0}"),
            _ => {}
        }
        output.affix(&self.signed.after);
    }
}

pub(crate) struct NumberFormatter {
    pub(super) settings: Settings,
    pub(super) symbols: Symbols,
    pub(super) plurals: Plurals,
    pub(super) layout: Layout,
    rounder: Rounder,
    /// `layout` for each [`Sign`].
    signed: [Affixes; 3],
    pub(super) names: Option<ByPlural>,
    /// The least power of ten from which digits are grouped.
    grouped_from: i64,
}

impl NumberFormatter {
    /// Without a known `numbering_system`, the locale's own is used.
    pub fn new(id: &LanguageIdentifier, numbering_system: Option<&str>, settings: Settings) -> Self {
        let locale = &LocaleData::new(id);
        let numbering = numbering_system.and_then(NumberingSystem::named);
        let mut symbols = Symbols::new(locale, numbering.unwrap_or_else(|| NumberingSystem::of_data(locale)));
        if let Style::Currency(currency, ..) = settings.style {
            currency.adjust_separators(locale, &mut symbols);
        }
        let is_compact = settings.notation == Notation::Compact;
        let percent = || Layout::of(percent_pattern(locale, symbols.numbering.name));
        let (layout, names) = match settings.style {
            Style::Decimal => (Layout::plain(), None),
            Style::Percent if is_compact => (Layout::plain(), Some(Unit::PERCENT.names(locale, Width::Short))),
            Style::Percent => (percent(), None),
            Style::Currency(currency, CurrencyDisplay::Name, _) => (Layout::plain(), Some(currency.names(locale))),
            Style::Currency(currency, display, sign) => (currency.layout(locale, &symbols, display, sign), None),
            Style::Unit(unit, width) if unit.is_percent() && width != Width::Long && !is_compact => {
                (Layout { percent_kind: "unit", ..percent() }, None)
            }
            Style::Unit(unit, width) => (Layout::plain(), Some(unit.names(locale, width))),
        };
        let compact_display = match settings.style {
            // CLDR has only short words to go with a currency's symbol.
            Style::Currency(..) if names.is_none() => CompactDisplay::Short,
            _ => settings.compact_display,
        };
        let sizes = symbols.group_sizes;
        let grouped_from = match settings.grouping {
            _ if sizes.primary == 0 => i64::MAX,
            Grouping::Never => i64::MAX,
            Grouping::Always => sizes.primary.into(),
            Grouping::Auto => (sizes.primary + sizes.min_grouping.max(1) - 1).into(),
            Grouping::Min2 => (sizes.primary + sizes.min_grouping.max(2) - 1).into(),
        };
        Self {
            signed: [Sign::Hidden, Sign::Minus, Sign::Plus].map(|sign| layout.fill(&symbols, sign, "")),
            rounder: Rounder::new(locale, settings.digits, settings.notation, compact_display),
            plurals: Plurals::new(id, PluralType::Cardinal),
            settings,
            symbols,
            layout,
            names,
            grouped_from,
        }
    }

    pub fn numbering_system(&self) -> &'static str {
        self.symbols.numbering.name
    }

    /// The number as it will be shown.
    pub fn round(&self, mut number: Numeric) -> Rounded {
        if self.settings.style == Style::Percent
            && let Magnitude::Finite(digits) = number.magnitude
        {
            number.magnitude = Magnitude::Finite(digits.shifted(2));
        }
        self.rounder.round(number)
    }

    /// The locale's cardinal category for the digits that are shown.
    pub fn plural(&self, number: &Rounded) -> PluralCategory {
        self.plurals.select(number)
    }

    pub fn text(&self, number: &Rounded) -> String {
        let mut text = String::with_capacity(32);
        self.write(&mut text, number, &self.signed[self.sign(number) as usize]);
        text
    }

    /// <https://tc39.es/ecma402/#sec-partitionnumberpattern>
    pub fn parts(&self, number: &Rounded) -> Parts {
        let mut parts = Parts::default();
        self.write(&mut parts, number, &self.signed[self.sign(number) as usize]);
        parts
    }

    /// <https://tc39.es/ecma402/#sec-getnumberformatpattern>
    pub(super) fn sign(&self, number: &Rounded) -> Sign {
        let is_zero_or_nan = match &number.magnitude {
            Magnitude::Finite(shown) => shown.digits.is_zero(),
            Magnitude::Infinite => false,
            Magnitude::NotANumber => true,
        };
        match self.settings.sign_display {
            SignDisplay::Never => Sign::Hidden,
            SignDisplay::ExceptZero | SignDisplay::Negative if is_zero_or_nan => Sign::Hidden,
            _ if number.is_negative => Sign::Minus,
            SignDisplay::Always | SignDisplay::ExceptZero => Sign::Plus,
            SignDisplay::Auto | SignDisplay::Negative => Sign::Hidden,
        }
    }

    pub(super) fn wrapping(&self, number: &Rounded) -> Wrapping<'_> {
        self.wrapping_with(number, &self.signed[self.sign(number) as usize])
    }

    fn wrapping_with<'a>(&'a self, number: &Rounded, signed: &'a Affixes) -> Wrapping<'a> {
        let Magnitude::Finite(shown) = &number.magnitude else {
            return Wrapping { signed, compact: None, has_digits: false };
        };
        let compact = self.rounder.compact_step(shown).map(|step| {
            let is_one = !number.is_negative && shown.digits.is_one();
            step.words(is_one, || self.plurals.category(shown.operands(0)))
        });
        Wrapping { signed, compact, has_digits: true }
    }

    pub(super) fn write(&self, output: &mut impl Output, number: &Rounded, signed: &Affixes) {
        let name = self.names.as_ref().map(|names| names.get(|| self.plural(number)));
        if let Some(name) = name {
            output.affix(&name.before);
            if name.replaces_number {
                return;
            }
        }
        let wrapping = self.wrapping_with(number, signed);
        wrapping.open(output);
        if wrapping.shows_number() {
            self.write_magnitude(output, number);
        }
        wrapping.close(output);
        if let Some(name) = name {
            output.affix(&name.after);
        }
    }

    pub(super) fn write_magnitude(&self, output: &mut impl Output, number: &Rounded) {
        match &number.magnitude {
            Magnitude::Finite(shown) => self.write_digits(output, shown),
            Magnitude::Infinite => output.part("infinity", "∞"),
            Magnitude::NotANumber => output.part("nan", self.symbols.not_a_number),
        }
    }

    fn write_digits(&self, output: &mut impl Output, shown: &Shown) {
        let symbols = &self.symbols;
        let glyph = |digit: u8| symbols.numbering.digits[usize::from(digit)];
        let stretch = |low: i64, high: i64| (low..high + 1).rev().map(move |power| glyph(shown.digits.digit_at(power)));
        let mut top = shown.digits.exponent().max(i64::from(self.settings.digits.minimum_integer) - 1);
        if top >= self.grouped_from {
            let first = i64::from(symbols.group_sizes.primary);
            let later = if symbols.group_sizes.secondary == 0 { first } else { symbols.group_sizes.secondary.into() };
            while top >= first {
                let low = top - (top - first) % later;
                output.digits("integer", stretch(low, top));
                output.part("group", &symbols.group);
                top = low - 1;
            }
        }
        output.digits("integer", stretch(0, top));
        if shown.places > 0 {
            output.part("decimal", &symbols.decimal);
            output.digits("fraction", stretch(-shown.places, -1));
        }
        if self.has_exponent() {
            output.part("exponentSeparator", symbols.exponent);
            if shown.exponent < 0 {
                output.symbol("exponentMinusSign", &symbols.minus);
            }
            let mut buffer = itoa::Buffer::new();
            let digits = buffer.format(shown.exponent.unsigned_abs()).bytes();
            output.digits("exponentInteger", digits.map(|digit| glyph(digit - b'0')));
        }
    }

    pub(super) fn has_exponent(&self) -> bool {
        matches!(self.settings.notation, Notation::Scientific | Notation::Engineering)
    }
}
