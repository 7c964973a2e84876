//! `Temporal.Now`.

use temporal_rs::unix_time::EpochNanoseconds;

use super::instant::in_zone;
use super::prelude::*;
use super::time_zone::local_zone;
use crate::builtins::date::zone_id::ZoneId;

pub(super) const MEMBERS: &[Member] = &[
    method("timeZoneId", 0, |cx, _| Ok(ZoneId::local(cx).to_string().into())),
    method("instant", 0, |cx, _| Ok(create(cx, instant()))),
    method("plainDateTimeISO", 0, |cx, call| present(cx, call, ZonedDateTime::to_plain_date_time)),
    method("zonedDateTimeISO", 0, |cx, call| present(cx, call, ZonedDateTime::clone)),
    method("plainDateISO", 0, |cx, call| present(cx, call, ZonedDateTime::to_plain_date)),
    method("plainTimeISO", 0, |cx, call| present(cx, call, ZonedDateTime::to_plain_time)),
    tag("Temporal.Now"),
];

/// The clock of `Date.now`, with all its digits.
fn instant() -> Instant {
    EpochNanoseconds(jiff::Timestamp::now().as_nanosecond()).into()
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-systemdatetime>
fn present<T: Class>(cx: &mut Context, call: Call<'_>, part: fn(&ZonedDateTime) -> T) -> Completion<Value> {
    let zone = if call.arg(0).is_undefined() { local_zone(cx) } else { to_time_zone(cx, call.arg(0))? };
    in_zone(cx, instant(), zone).map(|zoned| create(cx, part(&zoned)))
}
