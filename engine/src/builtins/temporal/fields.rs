//! Reads the fields of a date or a time from an object, such as `{ year: 2024, month: 3, day: 4 }`.

use std::fmt;

use temporal_rs::fields::CalendarFields;
use temporal_rs::partial::PartialTime;
use temporal_rs::{MonthCode, TimeZone, TinyAsciiStr, UtcOffset};

use super::calendar::{calendar_of_item, has_eras, own_calendar};
use super::prelude::*;
use super::time_zone::zone_id;

const TIME_NAMES: [&str; 6] = ["hour", "minute", "second", "millisecond", "microsecond", "nanosecond"];

/// The groups of fields to read.
#[derive(Clone, Copy)]
pub(super) struct Wanted(u8);

impl Wanted {
    /// `year`, and `era` and `eraYear` in a calendar that has them.
    pub const YEAR: Self = Self(1);
    const MONTH: Self = Self(2);
    pub const DAY: Self = Self(4);
    pub const TIME: Self = Self(8);
    pub const OFFSET: Self = Self(16);
    pub const ZONE: Self = Self(32);
    /// With [`ZONE`](Self::ZONE): it must be there.
    pub const ZONE_REQUIRED: Self = Self(64);
    pub const YEAR_MONTH: Self = Self::YEAR.and(Self::MONTH);
    pub const MONTH_DAY: Self = Self::MONTH.and(Self::DAY);
    pub const DATE: Self = Self::YEAR_MONTH.and(Self::DAY);
    pub const DATE_TIME: Self = Self::DATE.and(Self::TIME);

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// The fields as they were given, of any size. For messages, it displays as an object literal.
#[derive(Default)]
pub(super) struct Fields {
    pub calendar: Calendar,
    era: Option<JsString>,
    era_year: Option<f64>,
    pub year: Option<f64>,
    pub month: Option<f64>,
    pub month_code: Option<MonthCode>,
    pub day: Option<f64>,
    pub time: [Option<f64>; 6],
    pub offset: Option<UtcOffset>,
    pub zone: Option<TimeZone>,
    /// Whether they were read from a `Date`, which has none of them.
    is_of_legacy_date: bool,
}

/// <https://tc39.es/proposal-temporal/#sec-tointegerwithtruncation>
pub(super) fn to_integer(cx: &mut Context, value: &Value, name: &str) -> Completion<f64> {
    let number = value.to_number(cx)?;
    if !number.is_finite() {
        return Err(cx.range_error(format!("{name} must be a finite number, not {}", value.describe())));
    }
    Ok(number.trunc())
}

/// The first arguments of a constructor, all of which must be given.
pub(super) fn integers<const N: usize>(cx: &mut Context, call: Call<'_>, names: [&str; N]) -> Completion<[f64; N]> {
    call.require_new(cx)?;
    let mut integers = [0.0; N];
    for (position, name) in names.into_iter().enumerate() {
        integers[position] = to_integer(cx, call.arg(position), name)?;
    }
    Ok(integers)
}

/// <https://tc39.es/proposal-temporal/#sec-topositiveintegerwithtruncation>
fn to_positive_integer(cx: &mut Context, value: &Value, name: &str) -> Completion<f64> {
    let integer = to_integer(cx, value, name)?;
    if integer < 1.0 {
        return Err(cx.range_error(format!("{name} must be 1 or more, not {}", value.describe())));
    }
    Ok(integer)
}

/// Reads a field that must be a string of the same form as `example`.
fn to_parsed<T>(
    cx: &mut Context,
    value: &Value,
    name: &str,
    example: &str,
    parse: fn(&str) -> Option<T>,
) -> Completion<T> {
    let value = value.to_primitive(cx, Hint::String)?;
    let message = || format!("{name} must be a string such as \"{example}\", not {}", value.describe());
    let Some(text) = value.as_string() else { return Err(cx.type_error(message())) };
    parse(&text.to_string()).ok_or_else(|| cx.range_error(message()))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-parsemonthcode>
fn to_month_code(cx: &mut Context, value: &Value, name: &str) -> Completion<MonthCode> {
    to_parsed(cx, value, name, "M03", |text| text.parse().ok().filter(|_| text != "M00"))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-tooffsetstring>
fn to_offset(cx: &mut Context, value: &Value, name: &str) -> Completion<UtcOffset> {
    to_parsed(cx, value, name, "+05:30", |text| text.parse().ok())
}

/// A year that the crate can take. One that is far out of range stays so, and stays a leap year or not.
fn narrow_year(year: f64) -> i32 {
    const FAR: f64 = 1_000_000.0;
    (if year.abs() < FAR { year } else { FAR.copysign(year) + year % 400.0 }) as i32
}

impl Fields {
    /// The calendar and the fields of an object that stands for a whole value.
    pub fn of_item(cx: &mut Context, item: &Object, wanted: Wanted) -> Completion<Self> {
        let calendar = calendar_of_item(cx, item)?;
        Self::read(cx, item, calendar, wanted)
    }

    /// The argument of `with`. See <https://tc39.es/proposal-temporal/#sec-temporal-ispartialtemporalobject>.
    pub fn of_changes(cx: &mut Context, item: &Value, calendar: &Calendar, wanted: Wanted) -> Completion<Self> {
        let is_whole = own_calendar(item).is_some() || slots::<PlainTime>(item).is_some();
        let Some(object) = item.as_object().filter(|_| !is_whole) else {
            return Err(cx.type_error(format!("with() takes a plain object of fields, not {}", item.describe())));
        };
        for (key, method) in [(key!("calendar"), "withCalendar"), (key!("timeZone"), "withTimeZone")] {
            if !object.get(cx, key)?.is_undefined() {
                return Err(cx.type_error(format!("with() cannot change the {key}: that is done by {method}()")));
            }
        }
        let fields = Self::read(cx, object, calendar.clone(), wanted)?;
        fields.require_any(cx, item, wanted)?;
        Ok(fields)
    }

    /// <https://tc39.es/proposal-temporal/#sec-temporal-preparecalendarfields>
    pub fn read(cx: &mut Context, object: &Object, calendar: Calendar, wanted: Wanted) -> Completion<Self> {
        let has_eras = wanted.has(Wanted::YEAR) && has_eras(&calendar);
        let mut fields = Self { calendar, is_of_legacy_date: object.date_value().is_some(), ..Self::default() };
        macro_rules! read {
            ($is_wanted:expr, $name:literal, $field:expr, $convert:expr) => {
                if $is_wanted {
                    let value = object.get(cx, key!($name))?;
                    if !value.is_undefined() {
                        $field = Some($convert(cx, &value, $name)?);
                    }
                }
            };
        }
        let has_time = wanted.has(Wanted::TIME);
        read!(wanted.has(Wanted::DAY), "day", fields.day, to_positive_integer);
        read!(has_eras, "era", fields.era, |cx, value, _| Value::to_string(value, cx));
        read!(has_eras, "eraYear", fields.era_year, to_integer);
        read!(has_time, "hour", fields.time[0], to_integer);
        read!(has_time, "microsecond", fields.time[4], to_integer);
        read!(has_time, "millisecond", fields.time[3], to_integer);
        read!(has_time, "minute", fields.time[1], to_integer);
        read!(wanted.has(Wanted::MONTH), "month", fields.month, to_positive_integer);
        read!(wanted.has(Wanted::MONTH), "monthCode", fields.month_code, to_month_code);
        read!(has_time, "nanosecond", fields.time[5], to_integer);
        read!(wanted.has(Wanted::OFFSET), "offset", fields.offset, to_offset);
        read!(has_time, "second", fields.time[2], to_integer);
        read!(wanted.has(Wanted::ZONE), "timeZone", fields.zone, |cx, value, _| to_time_zone(cx, value));
        if wanted.has(Wanted::ZONE_REQUIRED) && fields.zone.is_none() {
            return Err(cx.type_error(format!("{} has no timeZone", object.as_value().describe())));
        }
        read!(wanted.has(Wanted::YEAR), "year", fields.year, to_integer);
        Ok(fields)
    }

    pub fn require_any(&self, cx: &mut Context, item: &Value, wanted: Wanted) -> Completion<()> {
        let mut numbers = [self.era_year, self.year, self.month, self.day].into_iter().chain(self.time).flatten();
        if numbers.next().is_some() || self.era.is_some() || self.month_code.is_some() || self.offset.is_some() {
            return Ok(());
        }
        let groups = [
            (Wanted::YEAR, &["year"][..]),
            (Wanted::MONTH, &["month", "monthCode"]),
            (Wanted::DAY, &["day"]),
            (Wanted::TIME, &TIME_NAMES),
            (Wanted::OFFSET, &["offset"]),
        ];
        let names: Vec<_> = groups.iter().filter(|group| wanted.has(group.0)).map(|group| group.1.join(", ")).collect();
        Err(cx.type_error(format!("{} has none of the fields {}", item.describe(), names.join(", "))))
    }

    /// The fields of the date, among which must be those that are `needed`.
    ///
    /// <https://tc39.es/proposal-temporal/#sec-temporal-calendarresolvefields>
    pub fn date(&self, cx: &mut Context, needed: Wanted) -> Completion<CalendarFields> {
        let missing = [
            (self.era.is_some() && self.era_year.is_none(), "eraYear"),
            (self.era.is_none() && self.era_year.is_some(), "era"),
            (needed.has(Wanted::YEAR) && self.year.is_none() && self.era.is_none(), "year"),
            (needed.has(Wanted::MONTH) && self.month.is_none() && self.month_code.is_none(), "month or monthCode"),
            (needed.has(Wanted::DAY) && self.day.is_none(), "day"),
        ];
        if let Some((_, name)) = missing.into_iter().find(|missing| missing.0) {
            let advice = if self.is_of_legacy_date { ". Convert a Date with its toTemporalInstant()" } else { "" };
            return Err(cx.type_error(format!("The date {self} has no {name}{advice}")));
        }
        let era = self.era.as_ref().map(|era| TinyAsciiStr::try_from_str(&era.to_string())).transpose();
        Ok(CalendarFields {
            era: era.map_err(|_| cx.range_error(format!("Invalid date {self}: the calendar has no such era")))?,
            era_year: self.era_year.map(narrow_year),
            year: self.year.map(narrow_year),
            month: self.month.map(|month| month as u8),
            month_code: self.month_code,
            day: self.day.map(|day| day as u8),
        })
    }

    /// The fields of the date that `with` is to change.
    pub fn date_changes(&self, cx: &mut Context) -> Completion<CalendarFields> {
        self.date(cx, Wanted(0))
    }

    /// The fields of the time. The crate's have no sign, so one that is to be refused for being negative is too large.
    pub fn time(&self, overflow: Overflow) -> PartialTime {
        let unsigned = |number: f64| if number < 0.0 && overflow == Overflow::Reject { f64::MAX } else { number };
        let [hour, minute, second, millisecond, microsecond, nanosecond] = self.time.map(|field| field.map(unsigned));
        let [hour, minute, second] = [hour, minute, second].map(|field| field.map(|number| number as u8));
        let [millisecond, microsecond, nanosecond] =
            [millisecond, microsecond, nanosecond].map(|field| field.map(|number| number as u16));
        PartialTime { hour, minute, second, millisecond, microsecond, nanosecond }
    }

    pub fn of_date(year: f64, month: f64, day: f64) -> Self {
        Self { year: Some(year), month: Some(month), day: Some(day), ..Self::default() }
    }

    /// Reads the time from a constructor's arguments, in which any field may be left out.
    pub fn read_time_arguments(&mut self, cx: &mut Context, arguments: &[Value]) -> Completion<()> {
        for ((field, name), argument) in self.time.iter_mut().zip(TIME_NAMES).zip(arguments) {
            if !argument.is_undefined() {
                *field = Some(to_integer(cx, argument, name)?);
            }
        }
        Ok(())
    }

    /// The start of the message for fields that make no `T`.
    pub fn invalid<T: Stored>(&self) -> String {
        format!("Invalid {} {self}", T::CLASS)
    }

    /// The start of the message for fields that `this` cannot have.
    pub fn unfit(&self, this: &impl Class) -> String {
        format!("Cannot change {} with {self}", this.text())
    }
}

impl fmt::Display for Fields {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let date = [
            ("era", self.era.clone().into()),
            ("eraYear", self.era_year.into()),
            ("year", self.year.into()),
            ("month", self.month.into()),
            ("monthCode", self.month_code.as_ref().map(MonthCode::as_str).into()),
            ("day", self.day.into()),
        ];
        let rest = [
            ("offset", self.offset.map(|offset| offset.to_string()).into()),
            ("timeZone", self.zone.map(|zone| zone_id(&zone).to_string()).into()),
            ("calendar", (!self.calendar.is_iso()).then(|| self.calendar.identifier()).into()),
        ];
        let all = date.into_iter().chain(TIME_NAMES.into_iter().zip(self.time.map(Value::from))).chain(rest);
        let given = all.filter(|(_, value): &(_, Value)| !value.is_undefined());
        let given: Vec<_> = given.map(|(name, value)| format!(" {name}: {}", value.describe())).collect();
        write!(formatter, "{{{}{}}}", given.join(","), if given.is_empty() { "" } else { " " })
    }
}
