//! Formats the objects of `Temporal`.

use temporal_rs::{Instant, PlainDate, PlainDateTime, PlainMonthDay, PlainTime, PlainYearMonth, ZonedDateTime};

use super::formatter::{Formatter, ValueType};
use super::request::{Request, Shown, ZoneSource};
use super::zone_names::Place;
use super::{Subject, place_for};
use crate::builtins::prelude::*;
use crate::builtins::temporal::{slots, zone_id};

/// `value`, if it is an object of `Temporal` other than a duration.
pub(super) fn subject(value: &Value) -> Option<Subject> {
    let at = |of, nanoseconds: i128, calendar: Option<&temporal_rs::Calendar>| Subject {
        of,
        time: nanoseconds.div_euclid(1_000_000) as i64,
        calendar: calendar.map(temporal_rs::Calendar::identifier),
    };
    Some(if let Some(date) = slots::<PlainDate>(value) {
        at(ValueType::PlainDate, date.epoch_ns_for_utc().as_i128(), Some(date.calendar()))
    } else if let Some(both) = slots::<PlainDateTime>(value) {
        at(ValueType::PlainDateTime, both.epoch_ns_for_utc().as_i128(), Some(both.calendar()))
    } else if let Some(month) = slots::<PlainYearMonth>(value) {
        at(ValueType::PlainYearMonth, month.epoch_ns_for_utc().as_i128(), Some(month.calendar()))
    } else if let Some(day) = slots::<PlainMonthDay>(value) {
        at(ValueType::PlainMonthDay, day.epoch_ns_for_utc().as_i128(), Some(day.calendar()))
    } else if let Some(time) = slots::<PlainTime>(value) {
        at(ValueType::PlainTime, time.epoch_ns_for_utc().as_i128(), None)
    } else if let Some(zoned) = slots::<ZonedDateTime>(value) {
        at(ValueType::ZonedDateTime, zoned.epoch_nanoseconds().as_i128(), Some(zoned.calendar()))
    } else {
        at(ValueType::Instant, slots::<Instant>(value)?.epoch_nanoseconds().as_i128(), None)
    })
}

/// The `toLocaleString` of each type but `Duration`. The caller has checked that `this` is of its type.
pub(crate) fn temporal_to_locale_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let subject = subject(call.this()).ok_or_else(|| call.wrong_receiver(cx, "Temporal"))?;
    let shown = match subject.of {
        ValueType::PlainDate | ValueType::PlainYearMonth | ValueType::PlainMonthDay => Shown::Date,
        ValueType::PlainTime => Shown::Time,
        _ => Shown::Both,
    };
    let own_zone = slots::<ZonedDateTime>(call.this()).map(|zoned| zone_id(zoned.time_zone()));
    let source = if own_zone.is_some() { ZoneSource::Value } else { ZoneSource::Options };
    let (request, zone) = Request::read(cx, call, "toLocaleString", shown, source)?;
    let formatter = Formatter::for_request(cx, request)?;
    let place = own_zone.map_or_else(|| place_for(cx, &formatter, zone), Place::of);
    Ok(subject.write(cx, &formatter, &place)?.text().into())
}
