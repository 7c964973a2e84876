//! Finds the calendar that a script names, and declares the getters that a calendar answers.

use temporal_rs::TemporalError;
use temporal_rs::parsers::parse_allowed_calendar_formats;

use super::iso_text::{annotations, flaw};
use super::prelude::*;

/// The crate also takes names that are not calendars of Temporal, such as `islamic`, and gives others for them.
const CALENDARS: &[(&str, Calendar)] = &[
    ("iso8601", Calendar::ISO),
    ("buddhist", Calendar::BUDDHIST),
    ("chinese", Calendar::CHINESE),
    ("coptic", Calendar::COPTIC),
    ("dangi", Calendar::DANGI),
    ("ethioaa", Calendar::ETHIOPIAN_AMETE_ALEM),
    ("ethiopic", Calendar::ETHIOPIAN),
    ("ethiopic-amete-alem", Calendar::ETHIOPIAN_AMETE_ALEM),
    ("gregory", Calendar::GREGORIAN),
    ("hebrew", Calendar::HEBREW),
    ("indian", Calendar::INDIAN),
    ("islamic-civil", Calendar::HIJRI_TABULAR_FRIDAY),
    ("islamic-tbla", Calendar::HIJRI_TABULAR_THURSDAY),
    ("islamic-umalqura", Calendar::HIJRI_UMM_AL_QURA),
    ("islamicc", Calendar::HIJRI_TABULAR_FRIDAY),
    ("japanese", Calendar::JAPANESE),
    ("persian", Calendar::PERSIAN),
    ("roc", Calendar::ROC),
];

/// <https://tc39.es/proposal-temporal/#sec-temporal-canonicalizecalendar>
fn named(cx: &mut Context, name: &str) -> Completion<Calendar> {
    let found = CALENDARS.iter().find(|known| known.0.eq_ignore_ascii_case(name));
    found.map(|known| known.1.clone()).ok_or_else(|| {
        let names = CALENDARS.iter().filter(|known| known.0 == known.1.identifier()).map(|known| known.0);
        let names = names.collect::<Vec<_>>().join(", ");
        cx.range_error(format!("Unknown calendar {}: the calendars are {names}", Value::from(name).describe()))
    })
}

fn name_of(cx: &mut Context, value: &Value) -> Completion<String> {
    let name = value.as_string().map(ToString::to_string);
    name.ok_or_else(|| cx.type_error(format!("A calendar must be a string, not {}", value.describe())))
}

/// The argument of a constructor, which can only be a name.
pub(super) fn calendar_argument(cx: &mut Context, value: &Value) -> Completion<Calendar> {
    if value.is_undefined() {
        return Ok(Calendar::ISO);
    }
    name_of(cx, value).and_then(|name| named(cx, &name))
}

/// The calendar of a Temporal object that has one.
pub(super) fn own_calendar(value: &Value) -> Option<&Calendar> {
    slots(value)
        .map(PlainDate::calendar)
        .or_else(|| slots(value).map(PlainDateTime::calendar))
        .or_else(|| slots(value).map(PlainMonthDay::calendar))
        .or_else(|| slots(value).map(PlainYearMonth::calendar))
        .or_else(|| slots(value).map(ZonedDateTime::calendar))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-totemporalcalendaridentifier>
pub(super) fn to_calendar(cx: &mut Context, value: &Value) -> Completion<Calendar> {
    if let Some(calendar) = own_calendar(value) {
        return Ok(calendar.clone());
    }
    let text = name_of(cx, value)?;
    match parse_allowed_calendar_formats(text.as_bytes()).filter(|_| flaw(&text).is_none()) {
        Some([]) => Ok(Calendar::ISO),
        Some(name) => named(cx, &String::from_utf8_lossy(name)),
        None => named(cx, &text),
    }
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-gettemporalcalendarslotvaluewithisodefault>
pub(super) fn calendar_of_item(cx: &mut Context, item: &Object) -> Completion<Calendar> {
    if let Some(calendar) = own_calendar(item.as_value()) {
        return Ok(calendar.clone());
    }
    let calendar = item.get(cx, key!("calendar"))?;
    if calendar.is_undefined() { Ok(Calendar::ISO) } else { to_calendar(cx, &calendar) }
}

/// The text of an item that is not an object, if any calendar that it names is known.
pub(super) fn dated_text_of<T: Stored>(cx: &mut Context, item: &Value) -> Completion<String> {
    let text = text_of::<T>(cx, item)?;
    if let Some(name) = annotations(&text).find_map(|annotation| annotation.strip_prefix("u-ca=")) {
        named(cx, name)?;
    }
    Ok(text)
}

fn is_east_asian(calendar: &Calendar) -> bool {
    [Calendar::CHINESE.kind(), Calendar::DANGI.kind()].contains(&calendar.kind())
}

pub(super) fn has_eras(calendar: &Calendar) -> bool {
    !calendar.is_iso() && !is_east_asian(calendar)
}

/// The most years whose months are counted in the Chinese and the Korean calendar. ICU4X's time for that grows with the
/// square of the years, to a quarter of an hour, and it cannot be interrupted.
const MOST_YEARS_IN_LUNAR_MONTHS: f64 = 10_000.0;

/// Refuses to count the months of so many years that it would all but hang.
pub(super) fn check_month_count(calendar: &Calendar, years: impl FnOnce() -> f64) -> TemporalResult<()> {
    if is_east_asian(calendar) && years().abs() > MOST_YEARS_IN_LUNAR_MONTHS {
        let reason = "in this calendar, months can be the largest unit of at most 10,000 years";
        return Err(TemporalError::range().with_message(reason));
    }
    Ok(())
}

/// The getters of a class that has a year and a month.
macro_rules! month_getters {
    ($type:ty) => {
        &[
            reads!($type, "calendarId", |it| it.calendar().identifier()),
            reads!($type, "era", |it| it.era().as_deref()),
            reads!($type, "eraYear", |it| it.era_year()),
            reads!($type, "year", |it| it.year()),
            reads!($type, "month", |it| it.month()),
            reads!($type, "monthCode", |it| it.month_code().as_str()),
            reads!($type, "daysInMonth", |it| it.days_in_month()),
            reads!($type, "daysInYear", |it| it.days_in_year()),
            reads!($type, "monthsInYear", |it| it.months_in_year()),
            reads!($type, "inLeapYear", |it| it.in_leap_year()),
        ]
    };
}
pub(super) use month_getters;

/// The further getters of a class that has a whole date.
macro_rules! day_getters {
    ($type:ty) => {
        &[
            reads!($type, "day", |it| it.day()),
            reads!($type, "dayOfWeek", |it| it.day_of_week()),
            reads!($type, "dayOfYear", |it| it.day_of_year()),
            reads!($type, "weekOfYear", |it| it.week_of_year()),
            reads!($type, "yearOfWeek", |it| it.year_of_week()),
            reads!($type, "daysInWeek", |it| it.days_in_week()),
        ]
    };
}
pub(super) use day_getters;
