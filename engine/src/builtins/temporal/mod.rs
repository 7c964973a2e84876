//! `Temporal`, on `temporal_rs`. The crate does the arithmetic, and this folder reads arguments and words errors.

mod calendar;
mod class;
mod duration;
mod duration_like;
mod failure;
mod fields;
mod instant;
mod iso_text;
mod locale;
mod now;
mod options;
mod plain_date;
mod plain_date_time;
mod plain_month_day;
mod plain_time;
mod plain_year_month;
mod slots;
mod time_zone;
mod zoned_date_time;

use temporal_rs::{
    Duration, Instant, PlainDate, PlainDateTime, PlainMonthDay, PlainTime, PlainYearMonth, ZonedDateTime,
};

use class::Class;
pub(crate) use duration_like::to_temporal_duration;
pub(super) use instant::from_milliseconds as instant_from_milliseconds;
pub(crate) use slots::slots;
#[allow(unused_imports, reason = "Intl may be left out")]
pub(crate) use time_zone::zone_id;

use super::prelude::*;

const MEMBERS: &[Member] = &[
    link("Now", Intrinsic::TemporalNow),
    link("PlainDate", Intrinsic::PlainDate),
    link("PlainTime", Intrinsic::PlainTime),
    link("PlainDateTime", Intrinsic::PlainDateTime),
    link("ZonedDateTime", Intrinsic::ZonedDateTime),
    link("Duration", Intrinsic::Duration),
    link("Instant", Intrinsic::Instant),
    link("PlainYearMonth", Intrinsic::PlainYearMonth),
    link("PlainMonthDay", Intrinsic::PlainMonthDay),
    tag("Temporal"),
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    class::declare::<Duration>(cx);
    class::declare::<Instant>(cx);
    class::declare::<PlainDate>(cx);
    class::declare::<PlainDateTime>(cx);
    class::declare::<PlainMonthDay>(cx);
    class::declare::<PlainTime>(cx);
    class::declare::<PlainYearMonth>(cx);
    class::declare::<ZonedDateTime>(cx);
    namespace(cx, Intrinsic::TemporalNow, Intrinsic::ObjectPrototype, now::MEMBERS);
    namespace(cx, Intrinsic::Temporal, Intrinsic::ObjectPrototype, MEMBERS);
}

/// The class of a Temporal object, and its ISO text.
pub(super) fn parts(value: &Value) -> Option<(&'static str, String)> {
    fn of<T: Class>(value: &Value) -> Option<(&'static str, String)> {
        slots::<T>(value).map(|held| (T::CLASS, held.text()))
    }
    of::<Duration>(value)
        .or_else(|| of::<Instant>(value))
        .or_else(|| of::<PlainDate>(value))
        .or_else(|| of::<PlainDateTime>(value))
        .or_else(|| of::<PlainMonthDay>(value))
        .or_else(|| of::<PlainTime>(value))
        .or_else(|| of::<PlainYearMonth>(value))
        .or_else(|| of::<ZonedDateTime>(value))
}

/// What the file of each class needs.
mod prelude {
    pub(super) use temporal_rs::options::{DifferenceSettings, Overflow};
    pub(super) use temporal_rs::{
        Calendar, Duration, Instant, PlainDate, PlainDateTime, PlainMonthDay, PlainTime, PlainYearMonth,
        TemporalResult, ZonedDateTime,
    };

    pub(super) use super::class::{Arithmetic, Class, Rounded, arithmetic, compare, create, equals, from, reads, this};
    pub(super) use super::failure::OrThrow;
    pub(super) use super::fields::{Fields, Wanted};
    pub(super) use super::iso_text::{invalid, text_of};
    pub(super) use super::locale::to_locale_string;
    pub(super) use super::options::Options;
    pub(super) use super::slots::{Stored, slots};
    pub(super) use super::time_zone::{Database, to_time_zone};
    pub(crate) use crate::builtins::prelude::*;
}
