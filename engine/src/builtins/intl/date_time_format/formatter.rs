//! Settles a request: its locale, calendar and hour cycle, and the pattern for each kind of value.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use icu_calendar::AnyCalendar;
use icu_locale::Locale;
use icu_locale::extensions::unicode::key as keyword;
use icu_provider::DataLocale;

use super::calendar::Calendar;
use super::catalog::Catalog;
use super::numerals::Digits;
use super::pattern::{Field, Pattern, Skeleton, Unit};
use super::request::{HourCycle, Request, Shown};
use super::writer::Template;
use crate::builtins::intl::cache::cached;
use crate::builtins::intl::negotiate::resolve_locale;
use crate::builtins::intl::number_format::NumberingSystem;
use crate::builtins::intl::options::Choice;
use crate::builtins::prelude::*;

/// The type of a value that is formatted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "temporal"), allow(dead_code, reason = "all but the first are types of Temporal"))]
pub(super) enum ValueType {
    Number,
    Instant,
    ZonedDateTime,
    PlainDateTime,
    PlainDate,
    PlainYearMonth,
    PlainMonthDay,
    PlainTime,
}

impl ValueType {
    /// Whether it is a reading of a calendar or a clock, which no zone applies to.
    pub fn is_plain(self) -> bool {
        !matches!(self, Self::Number | Self::Instant | Self::ZonedDateTime)
    }

    fn has(self, unit: Unit) -> bool {
        match self {
            Self::Number | Self::Instant | Self::ZonedDateTime => true,
            Self::PlainDateTime => unit != Unit::Zone,
            Self::PlainDate => unit.is_of_date(),
            Self::PlainYearMonth => unit <= Unit::Month,
            Self::PlainMonthDay => matches!(unit, Unit::Month | Unit::Day),
            Self::PlainTime => !unit.is_of_date() && unit != Unit::Zone,
        }
    }
}

/// How the values of one type are written.
pub(super) struct Format {
    pub skeleton: Skeleton,
    pub template: Template,
    /// For each unit that has been the largest in which the ends of a range differ.
    pub ranges: RefCell<Vec<(Unit, Template)>>,
}

pub(super) struct Formatter {
    pub request: Request,
    pub locale: Locale,
    pub catalog: Rc<Catalog>,
    pub arithmetic: AnyCalendar,
    pub digits: Digits,
    pub hour_cycle: HourCycle,
    formats: [OnceCell<Option<Box<Format>>>; ValueType::PlainTime as usize + 1],
    _weight: Weight,
}

/// About what a formatter holds once it has been used.
const FORMATTER_BYTES: usize = 2048;

fn hour_cycle_named(name: &str) -> Option<HourCycle> {
    HourCycle::ALL.iter().copied().find(|cycle| cycle.name() == name)
}

impl Formatter {
    pub fn for_request(cx: &mut Context, request: Request) -> Completion<Rc<Self>> {
        cached(cx, request, Self::new)
    }

    fn new(cx: &mut Context, request: &Request) -> Completion<Self> {
        let mut resolved = resolve_locale(cx, &request.locales);
        let data_locale = DataLocale::from(&resolved.locale.id);

        let option = request.calendar.as_deref();
        let calendar = resolved.keyword(keyword!("ca"), option, &|name| Calendar::named(name).is_some());
        let calendar = calendar.as_deref().and_then(Calendar::named);
        let calendar = calendar.unwrap_or_else(|| Calendar::of_locale(&resolved.locale));
        let catalog = cached(cx, (data_locale, calendar), |_, key| Ok(Catalog::new(key.0, key.1)))?;

        let twelve = if data_locale.language.as_str() == "ja" { HourCycle::H11 } else { HourCycle::H12 };
        let of_clock = |has_twelve_hours| if has_twelve_hours { twelve } else { HourCycle::H23 };
        let hour_cycle = request.hour12.map(of_clock).or_else(|| {
            let option = request.hour_cycle.map(HourCycle::name);
            hour_cycle_named(&resolved.keyword(keyword!("hc"), option, &|name| hour_cycle_named(name).is_some())?)
        });
        let system =
            resolved.keyword(keyword!("nu"), request.numbering_system.as_deref(), &NumberingSystem::is_supported);
        Ok(Self {
            request: request.clone(),
            digits: Digits::new(&resolved.locale.id, system.as_deref()),
            locale: resolved.locale,
            arithmetic: calendar.arithmetic(),
            hour_cycle: hour_cycle.unwrap_or_else(|| of_clock(catalog.prefers_twelve_hours())),
            catalog,
            formats: Default::default(),
            _weight: Weight::new(FORMATTER_BYTES + size_of_val(&request.locales[..])),
        })
    }

    /// There is none if values of the type have none of the fields that were asked for.
    pub fn format(&self, of: ValueType) -> Option<&Format> {
        let make = || {
            let pattern = if self.request.has_style() { self.by_styles(of) } else { self.by_components(of) }?;
            let template = Template::new(&self.catalog, &pattern);
            Some(Box::new(Format { skeleton: pattern.skeleton(), template, ranges: RefCell::default() }))
        };
        self.formats[of as usize].get_or_init(make).as_deref()
    }

    /// <https://tc39.es/proposal-temporal/#sec-adjustdatetimestyleformat>
    fn by_styles(&self, of: ValueType) -> Option<Pattern> {
        let date = self.request.date_style.filter(|_| of.has(Unit::Month));
        let time = self.request.time_style.filter(|_| of.has(Unit::Hour));
        date.or(time)?;
        let pattern = self.catalog.styled_pattern(date, time, self.hour_cycle);
        if pattern.fields().all(|field| of.has(field.unit)) {
            return Some(pattern);
        }
        Some(self.catalog.best_pattern(&pattern.skeleton().only(|unit| of.has(unit))))
    }

    /// <https://tc39.es/proposal-temporal/#sec-getdatetimeformat>
    fn by_components(&self, of: ValueType) -> Option<Pattern> {
        let asked = self.request.components;
        let mut skeleton = asked.only(|unit| of.has(unit));
        let choices = |skeleton: &Skeleton| skeleton.only(|unit| !matches!(unit, Unit::Era | Unit::Zone));
        let (chosen, defaults) = match (of, self.request.shown) {
            (ValueType::Number, Shown::Any) => (choices(&skeleton), "yMd"),
            (ValueType::Number, Shown::Date) => (choices(&skeleton).date(), "yMd"),
            (ValueType::Number, Shown::Time) => (choices(&skeleton).time(), "Hms"),
            (ValueType::ZonedDateTime, _) => (choices(&skeleton), "yMdHmsz"),
            _ => (choices(&skeleton), "yMdHms"),
        };
        if chosen.is_empty() {
            if of.is_plain() && !choices(&asked).is_empty() {
                return None;
            }
            Skeleton::parse(defaults).fields().filter(|field| of.has(field.unit)).for_each(|field| skeleton.add(field));
        }
        if let Some(hour) = &mut skeleton.0[Unit::Hour as usize] {
            *hour = Field::new(self.hour_cycle.letter(), hour.width);
        }
        Some(self.catalog.best_pattern(&skeleton))
    }
}
