//! Finds the time zone that a script names, and lets the crate use the database of `Date`.

use std::borrow::Cow;

use jiff::tz::{AmbiguousOffset, Offset};
use temporal_rs::unix_time::EpochNanoseconds;
use temporal_rs::{TimeZone, UtcOffset};
use timezone_provider::TimeZoneProviderError;
use timezone_provider::provider::{
    CandidateEpochNanoseconds, EpochNanosecondsAndOffset, GapEntryOffsets, IsoDateTime, ResolvedId, TimeZoneId,
    TimeZoneProvider, TransitionDirection, UtcOffsetSeconds,
};

use super::iso_text::flaw;
use super::prelude::*;
use crate::builtins::date::zone_id::{ZoneId, ZoneName};

const MILLISECOND: i128 = 1_000_000;
const SECOND: i128 = 1000 * MILLISECOND;

pub(super) struct Database;

type Answer<T> = Result<T, TimeZoneProviderError>;

fn id_of(name: ZoneName) -> TimeZoneId {
    TimeZoneId { normalized: name.0, resolved: ResolvedId::default() }
}

fn milliseconds(nanoseconds: i128) -> i64 {
    nanoseconds.div_euclid(MILLISECOND) as i64
}

fn nanoseconds(milliseconds: i64) -> EpochNanoseconds {
    EpochNanoseconds(i128::from(milliseconds) * MILLISECOND)
}

impl TimeZoneProvider for Database {
    fn get(&self, name: &[u8]) -> Answer<TimeZoneId> {
        let name = std::str::from_utf8(name).ok().and_then(ZoneName::find);
        name.map(id_of).ok_or(TimeZoneProviderError::Range("there is no such time zone"))
    }

    fn identifier(&self, id: TimeZoneId) -> Answer<Cow<'_, str>> {
        Ok(ZoneName(id.normalized).as_str().into())
    }

    fn canonicalized(&self, id: TimeZoneId) -> Answer<TimeZoneId> {
        Ok(id_of(ZoneName(id.normalized).primary()))
    }

    fn candidate_nanoseconds_for_local_epoch_nanoseconds(
        &self,
        id: TimeZoneId,
        local: IsoDateTime,
    ) -> Answer<CandidateEpochNanoseconds> {
        let zone = ZoneName(id.normalized).zone();
        let local = local.as_nanoseconds().0;
        let at = |offset: Offset| EpochNanosecondsAndOffset {
            ns: EpochNanoseconds(local - i128::from(offset.seconds()) * SECOND),
            offset: UtcOffsetSeconds(offset.seconds().into()),
        };
        Ok(match zone.offsets_when_shown(milliseconds(local)) {
            AmbiguousOffset::Unambiguous { offset } => CandidateEpochNanoseconds::One(at(offset)),
            AmbiguousOffset::Fold { before, after } => CandidateEpochNanoseconds::Two([at(before), at(after)]),
            AmbiguousOffset::Gap { before, after } => {
                let transition = zone.next_transition(milliseconds(at(after).ns.0));
                CandidateEpochNanoseconds::Zero(GapEntryOffsets {
                    offset_before: at(before).offset,
                    offset_after: at(after).offset,
                    transition_epoch: transition.map_or(at(before).ns, nanoseconds),
                })
            }
        })
    }

    fn transition_nanoseconds_for_utc_epoch_nanoseconds(&self, id: TimeZoneId, time: i128) -> Answer<UtcOffsetSeconds> {
        Ok(UtcOffsetSeconds(ZoneName(id.normalized).zone().offset(milliseconds(time)) / 1000))
    }

    fn get_time_zone_transition(
        &self,
        id: TimeZoneId,
        time: i128,
        direction: TransitionDirection,
    ) -> Answer<Option<EpochNanoseconds>> {
        let zone = ZoneName(id.normalized).zone();
        let transition = match direction {
            TransitionDirection::Next => zone.next_transition(milliseconds(time)),
            // A transition at the start of this second counts, unless that is the time itself.
            TransitionDirection::Previous => zone.previous_transition(milliseconds(time + SECOND - 1)),
        };
        Ok(transition.map(nanoseconds))
    }
}

fn from_id(id: ZoneId) -> TimeZone {
    match id {
        ZoneId::Named(name) => TimeZone::IanaIdentifier(id_of(name)),
        ZoneId::Offset(minutes) => TimeZone::UtcOffset(UtcOffset::from_minutes(minutes)),
    }
}

pub(crate) fn zone_id(zone: &TimeZone) -> ZoneId {
    match zone {
        TimeZone::IanaIdentifier(id) => ZoneId::Named(ZoneName(id.normalized)),
        TimeZone::UtcOffset(offset) => ZoneId::Offset(offset.minutes()),
    }
}

pub(super) fn local_zone(cx: &mut Context) -> TimeZone {
    from_id(ZoneId::local(cx))
}

fn find(cx: &mut Context, value: &Value, read: fn(&str) -> Option<TimeZone>) -> Completion<TimeZone> {
    let Some(text) = value.as_string() else {
        return Err(cx.type_error(format!("A time zone must be a string, not {}", value.describe())));
    };
    read(&text.to_string()).ok_or_else(|| {
        let text = value.describe();
        cx.range_error(format!(
            "Unknown time zone {text}: give a name such as Europe/Lisbon, or an offset such as +05:30"
        ))
    })
}

/// The argument of the constructor, which can only be a name or an offset.
pub(super) fn time_zone_argument(cx: &mut Context, value: &Value) -> Completion<TimeZone> {
    find(cx, value, |text| ZoneId::parse(text).map(from_id))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-totemporaltimezoneidentifier>
pub(super) fn to_time_zone(cx: &mut Context, value: &Value) -> Completion<TimeZone> {
    if let Some(zoned) = slots::<ZonedDateTime>(value) {
        return Ok(*zoned.time_zone());
    }
    find(cx, value, |text| {
        let of_iso_text =
            || TimeZone::try_from_str_with_provider(text, &Database).ok().filter(|_| flaw(text).is_none());
        ZoneId::parse(text).map(from_id).or_else(of_iso_text)
    })
}
