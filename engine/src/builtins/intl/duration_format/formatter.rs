//! Writes a duration as a list of amounts with their units, of which the last may be a clock such as `1:05:30`.

use std::cell::OnceCell;

use icu_experimental::duration::provider::DigitalDurationDataV1;
use icu_experimental::provider::Baked;
use icu_locale::Locale;
use icu_locale::extensions::unicode::key as keyword;
use icu_provider::prelude::*;

use super::amounts::{Amounts, FIELD_COUNT, Field};
use super::{BaseStyle, Display, FieldStyle, Request, Styles};
use crate::builtins::intl::list_format::{ListFormat, ListType};
use crate::builtins::intl::negotiate::resolve_locale;
use crate::builtins::intl::number_format::{
    DigitRange, Grouping, NumberFormatter, NumberingSystem, Numeric, RoundingMode, Settings, Style, Unit,
};
use crate::builtins::intl::options::{Choice, Width};
use crate::builtins::intl::parts::Parts;
use crate::builtins::prelude::*;

/// Objects that were made from equal requests share one.
pub(super) struct Formatter {
    pub locale: Locale,
    pub numbering_system: &'static str,
    pub styles: Styles,
    clock_separator: String,
    list: ListFormat,
    numbers: [OnceCell<Box<NumberFormatter>>; FIELD_COUNT],
    weight: Weight,
}

impl Formatter {
    pub fn new(cx: &mut Context, request: &Request) -> Completion<Self> {
        let mut resolved = resolve_locale(cx, &request.locales);
        let numbering =
            resolved.keyword(keyword!("nu"), request.numbering_system.as_deref(), &NumberingSystem::is_supported);
        let locale = resolved.locale;
        let numbering = numbering.as_deref().and_then(NumberingSystem::named);
        let list_style = match request.styles.base {
            BaseStyle::Long => Width::Long,
            BaseStyle::Short | BaseStyle::Digital => Width::Short,
            BaseStyle::Narrow => Width::Narrow,
        };
        Ok(Self {
            numbering_system: numbering.unwrap_or_else(|| NumberingSystem::of_locale(&locale.id)).name,
            styles: request.styles,
            clock_separator: clock_separator(&locale),
            list: ListFormat::new(cx, locale.clone(), ListType::Unit, list_style)?,
            numbers: Default::default(),
            locale,
            weight: Weight::new(size_of::<Self>()),
        })
    }

    /// <https://tc39.es/ecma402/#sec-partitiondurationformatpattern>
    pub fn partition(&self, amounts: &Amounts) -> Parts {
        let mut elements: Vec<Parts> = Vec::new();
        let mut is_in_clock = false;
        for &field in Field::ALL {
            let is_between_on_clock = is_in_clock && field == Field::Minutes && self.shows(amounts, Field::Seconds);
            if is_between_on_clock || self.shows(amounts, field) {
                let (digits, places) = self.value(amounts, field);
                let mut number = Numeric::from_decimal(&format!("{digits}e-{places}"));
                number.is_negative = elements.is_empty() && amounts.is_negative();
                let mut element = elements.pop_if(|_| is_in_clock).unwrap_or_default();
                if is_in_clock {
                    element.literal(&self.clock_separator);
                }
                let numbers = self.numbers_for(field);
                element.append(&numbers.parts(&numbers.round(number)), Some(field.name()));
                elements.push(element);
                is_in_clock = self.style(field).is_digits();
            }
            if self.has_fraction(field) {
                break;
            }
        }
        let gaps = self.list.gaps(elements.len(), elements.last().map_or("", Parts::text));
        let mut parts = Parts::default();
        for (index, element) in elements.iter().enumerate() {
            parts.literal(gaps.before(index));
            parts.append(element, None);
        }
        parts.literal(gaps.before(elements.len()));
        parts
    }

    fn style(&self, field: Field) -> FieldStyle {
        self.styles.fields[field as usize].style
    }

    fn shows(&self, amounts: &Amounts, field: Field) -> bool {
        self.styles.fields[field as usize].display == Display::Always || self.value(amounts, field).0 != 0
    }

    /// <https://tc39.es/ecma402/#sec-nextunitfractional>
    fn has_fraction(&self, field: Field) -> bool {
        field >= Field::Seconds && field.smaller().first().is_some_and(|&next| self.style(next).is_digits())
    }

    /// The digits of an amount with any fraction that it takes in, and how many of them follow the point.
    fn value(&self, amounts: &Amounts, field: Field) -> (u128, usize) {
        let fraction = if self.has_fraction(field) { field.smaller() } else { &[] };
        let digits =
            fraction.iter().fold(amounts.magnitude(field), |sum, &field| sum * 1000 + amounts.magnitude(field));
        (digits, 3 * fraction.len())
    }

    fn numbers_for(&self, field: Field) -> &NumberFormatter {
        self.numbers[field as usize].get_or_init(|| {
            // A number formatter's affixes take about as much again as it does.
            let count = 1 + self.numbers.iter().filter_map(OnceCell::get).count();
            self.weight.set(size_of::<Self>() + count * 2 * size_of::<NumberFormatter>());
            Box::new(NumberFormatter::new(&self.locale.id, Some(self.numbering_system), self.settings_for(field)))
        })
    }

    fn settings_for(&self, field: Field) -> Settings {
        let named = |width| Style::Unit(Unit::parse(field.name()).expect("each field is a sanctioned unit"), width);
        let mut settings = Settings::default();
        match self.style(field) {
            FieldStyle::Long => settings.style = named(Width::Long),
            FieldStyle::Short => settings.style = named(Width::Short),
            FieldStyle::Narrow => settings.style = named(Width::Narrow),
            FieldStyle::Numeric => settings.grouping = Grouping::Never,
            FieldStyle::TwoDigit => {
                settings.grouping = Grouping::Never;
                settings.digits.minimum_integer = 2;
            }
        }
        if self.has_fraction(field) {
            let places = self.styles.fractional_digits;
            settings.digits.fraction = Some(DigitRange(places.unwrap_or(0), places.unwrap_or(9)));
            settings.digits.mode = RoundingMode::Trunc;
        }
        settings
    }
}

fn clock_separator(locale: &Locale) -> String {
    let locale = DataLocale::from(&locale.id);
    let request = DataRequest { id: DataIdentifierBorrowed::for_locale(&locale), ..Default::default() };
    let response = DataProvider::<DigitalDurationDataV1>::load(&Baked, request);
    response.expect("the root locale has a clock").payload.get().separator.to_string()
}
