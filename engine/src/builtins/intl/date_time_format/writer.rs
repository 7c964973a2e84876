//! Writes a time in a pattern.

use std::fmt::Write;

use icu_calendar::types::{LeapStatus, MonthInfo, RataDie, YearInfo};
use icu_calendar::{Date, Ref};
use icu_datetime::provider::fields::FieldNumericOverrides;
use icu_datetime::provider::names::{DatetimeNamesWeekdayV1, MonthNames, WeekdayNames, YearNames};
use icu_pattern::SinglePlaceholderPattern;

use super::calendar::Calendar;
use super::catalog::Catalog;
use super::data::load;
use super::formatter::Formatter;
use super::numerals::{Digits, write_numerals};
use super::pattern::{Field, Item, Pattern, Unit};
use super::periods::Periods;
use super::zone_names::{Place, ZoneNames};
use crate::builtins::intl::parts::Parts;

const DAY: i64 = 86_400_000;
/// The first of January 1970.
const EPOCH: RataDie = RataDie::new(719_163);
/// CLDR has this before `PM` and the like. Node writes a plain space, since programs take these texts apart.
const NARROW_SPACE: char = '\u{202f}';

/// What the calendars and clocks of a place show at a time.
pub(super) struct Reading<'a> {
    place: &'a Place,
    time: i64,
    /// Since 1970.
    pub days: i64,
    pub year: YearInfo,
    pub month: MonthInfo,
    day: u8,
    pub hour: i32,
    pub minute: i32,
    pub second: i32,
    pub millisecond: i32,
}

impl<'a> Reading<'a> {
    pub fn new(formatter: &Formatter, place: &'a Place, time: i64) -> Self {
        let local = time + place.zone.offset(time);
        let (days, clock) = (local.div_euclid(DAY), local.rem_euclid(DAY) as i32);
        let date = Date::from_rata_die(EPOCH + days, Ref(&formatter.arithmetic));
        Self {
            place,
            time,
            days,
            year: date.year(),
            month: date.month(),
            day: date.day_of_month().0,
            hour: clock / 3_600_000,
            minute: clock / 60_000 % 60,
            second: clock / 1000 % 60,
            millisecond: clock % 1000,
        }
    }

    fn number(&self, field: Field, calendar: Calendar) -> i32 {
        match field.letter {
            b'y' | b'Y' if field.width == 2 => self.year.era_year_or_related_iso() % 100,
            b'M' | b'L' if calendar == Calendar::Hebrew => self.month.ordinal.into(),
            b'M' | b'L' => self.month.number().into(),
            b'd' | b'D' => self.day.into(),
            b'h' => (self.hour + 11) % 12 + 1,
            b'K' => self.hour % 12,
            b'H' => self.hour,
            b'k' => (self.hour + 23) % 24 + 1,
            b'm' => self.minute,
            b's' => self.second,
            b'S' => self.millisecond / 10_i32.pow(3 - u32::from(field.width.min(3))),
            _ => self.year.era_year_or_related_iso(),
        }
    }
}

/// The names that a field is written with.
enum Names {
    None,
    Years(&'static YearNames<'static>),
    Months(&'static MonthNames<'static>),
    Weekdays(&'static WeekdayNames<'static>),
    Periods(Periods),
    Zones(Box<ZoneNames>),
}

impl Names {
    fn load(catalog: &Catalog, field: Field) -> Option<Self> {
        let locale = &catalog.locale;
        let [within_text, alone] = match field.width {
            _ if field.is_numeric() => ["1", "1"],
            4 => ["5", "5s"],
            5 => ["4", "4s"],
            6 => ["6", "6s"],
            _ => ["3", "3s"],
        };
        let form = if matches!(field.letter, b'L' | b'c') { alone } else { within_text };
        match field.unit {
            Unit::Era | Unit::Year if !field.is_numeric() => {
                catalog.calendar.year_names()(locale, form).map(Self::Years)
            }
            Unit::Month => catalog.calendar.month_names()(locale, form).map(Self::Months),
            Unit::Weekday => load::<DatetimeNamesWeekdayV1>(locale, form).map(Self::Weekdays),
            Unit::DayPeriod => Periods::load(catalog, field, form).map(Self::Periods),
            Unit::Zone => ZoneNames::load(catalog, field).map(|names| Self::Zones(Box::new(names))),
            _ => None,
        }
    }
}

enum Step {
    Literal(String),
    Field(Field, Names),
}

/// A pattern with its names at hand.
pub(super) struct Template {
    steps: Vec<Step>,
    /// In a range, the first step that shows the end: that of the first field which comes a second time.
    end_of_range: usize,
    has_minutes: bool,
    has_seconds: bool,
}

/// The `type` of a field's part.
fn part_type(field: Field) -> &'static str {
    match field.unit {
        Unit::Era => "era",
        Unit::Year if field.letter == b'r' => "relatedYear",
        Unit::Year if field.letter == b'U' => "yearName",
        Unit::Year => "year",
        Unit::Month => "month",
        Unit::Weekday => "weekday",
        Unit::Day => "day",
        Unit::DayPeriod => "dayPeriod",
        Unit::Hour => "hour",
        Unit::Minute => "minute",
        Unit::Second => "second",
        Unit::Fraction => "fractionalSecond",
        Unit::Zone => "timeZoneName",
    }
}

impl Template {
    pub fn new(catalog: &Catalog, pattern: &Pattern) -> Self {
        // The first year of an era has a name of its own.
        let names_first_year = catalog.calendar == Calendar::Japanese
            && catalog.locale.language.as_str() == "ja"
            && pattern.0.contains(&Item::Literal('年'));
        let mut steps = Vec::new();
        let mut end_of_range = None;
        for &item in &pattern.0 {
            match item {
                Item::Literal(character) => {
                    let character = if character == NARROW_SPACE { ' ' } else { character };
                    match steps.last_mut() {
                        Some(Step::Literal(text)) => text.push(character),
                        _ => steps.push(Step::Literal(character.into())),
                    }
                }
                Item::Field(mut field) => {
                    let is_same =
                        |step: &Step| matches!(step, Step::Field(seen, _) if part_type(*seen) == part_type(field));
                    if end_of_range.is_none() && steps.iter().any(is_same) {
                        end_of_range = Some(steps.len());
                    }
                    if names_first_year && field.letter == b'y' {
                        field.numerals = Some(FieldNumericOverrides::Jpnyear);
                    }
                    steps.push(Step::Field(field, Names::load(catalog, field).unwrap_or(Names::None)));
                }
                Item::Hole(_) => {}
            }
        }
        Self {
            end_of_range: end_of_range.unwrap_or(steps.len()),
            steps,
            has_minutes: pattern.find(Unit::Minute).is_some(),
            has_seconds: pattern.find(Unit::Second).is_some(),
        }
    }

    /// For a single time, `start` and `end` are the same.
    pub fn write(&self, formatter: &Formatter, start: &Reading, end: &Reading) -> Parts {
        let mut parts = Parts::default();
        let mut text = String::new();
        let mut follows_seconds = false;
        for (index, step) in self.steps.iter().enumerate() {
            match step {
                Step::Literal(literal) => parts.literal(literal),
                Step::Field(field, names) => {
                    if follows_seconds && field.unit == Unit::Fraction {
                        parts.literal(&formatter.digits.decimal_separator);
                    }
                    text.clear();
                    let reading = if index < self.end_of_range { start } else { end };
                    self.write_field(&mut text, formatter, *field, names, reading);
                    if !text.is_ascii() && text.contains(NARROW_SPACE) {
                        text = text.replace(NARROW_SPACE, " ");
                    }
                    parts.push(part_type(*field), &text);
                }
            }
            follows_seconds = matches!(step, Step::Field(field, _) if field.unit == Unit::Second);
        }
        parts
    }

    fn write_field(&self, text: &mut String, formatter: &Formatter, field: Field, names: &Names, reading: &Reading) {
        let digits = &formatter.digits;
        let calendar = formatter.catalog.calendar;
        let name = match names {
            Names::Years(YearNames::FixedEras(eras)) => {
                reading.year.era().and_then(|year| eras.get(year.era_index?.into()))
            }
            Names::Years(YearNames::Cyclic(years)) => {
                reading.year.cyclic().and_then(|year| years.get(usize::from(year.year) - 1))
            }
            Names::Weekdays(weekdays) => weekdays.names.get((reading.days + 4).rem_euclid(7) as usize),
            Names::Periods(periods) => {
                let is_sharp = (!self.has_minutes || reading.minute == 0) && (!self.has_seconds || reading.second == 0);
                periods.name(reading.hour, is_sharp)
            }
            Names::Zones(zones) => return zones.write(text, digits, reading.place, reading.time),
            Names::Months(months) if write_month(text, digits, months, field, reading.month).is_some() => return,
            _ => None,
        };
        if let Some(name) = name {
            return text.push_str(name);
        }
        if field.unit == Unit::Era {
            return text.push_str(reading.year.era().as_ref().map_or("", |year| &year.era));
        }
        let number = reading.number(field, calendar);
        if !field.numerals.is_some_and(|numerals| write_numerals(text, numerals, number)) {
            digits.write(text, number, if field.is_numeric() { field.width } else { 1 });
        }
    }
}

/// Gives `None` if the month is a plain number.
fn write_month(text: &mut String, digits: &Digits, names: &MonthNames, field: Field, month: MonthInfo) -> Option<()> {
    let index = usize::from(month.number()) - 1;
    match names {
        MonthNames::Linear(names) => text.push_str(names.get(index)?),
        // The last two are the patterns for a leap month and for the month that it doubles.
        MonthNames::LeapPattern(names) => {
            let name = names.get(index)?;
            let from_end = match month.leap_status() {
                LeapStatus::Leap => 2,
                LeapStatus::Base => 1,
                _ => return text.write_str(name).ok(),
            };
            let pattern = SinglePlaceholderPattern::from_ref_store(names.get(names.len() - from_end)?).ok()?;
            write!(text, "{}", pattern.interpolate([name])).ok()?;
        }
        MonthNames::LeapNumeric(pattern) if month.leap_status() == LeapStatus::Leap => {
            let mut number = String::new();
            digits.write(&mut number, month.number().into(), field.width);
            write!(text, "{}", pattern.interpolate([number.as_str()])).ok()?;
        }
        _ => return None,
    }
    Some(())
}
