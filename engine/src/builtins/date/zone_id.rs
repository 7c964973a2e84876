//! The identifiers of time zones, and the one database that `Date`, `Temporal` and `Intl` look them up in.

#![allow(dead_code, reason = "Intl and Temporal each use a part, and either may be left out")]

use std::fmt;
use std::sync::{LazyLock, OnceLock};

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone, TimeZoneDatabase};
use timezone_provider::CompiledNormalizer;
use timezone_provider::provider::{NormalizedId, TimeZoneNormalizer};

use super::calendar::MINUTE;
use super::zone::{CYCLE, Zone, milliseconds, timestamp};
use crate::Context;

/// The table of names has this one from the database's `backzone` file, which is not part of the database proper.
const NOT_A_ZONE: &str = "Asia/Hanoi";

/// One of the names of the IANA database, such as `Asia/Kolkata` or its alias `Asia/Calcutta`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ZoneName(pub NormalizedId);

impl ZoneName {
    /// The name that `text` is, in any case.
    pub fn find(text: &str) -> Option<Self> {
        CompiledNormalizer.normalized(text.as_bytes()).ok().map(Self).filter(|name| name.as_str() != NOT_A_ZONE)
    }

    fn all() -> impl Iterator<Item = Self> {
        (0..).map(NormalizedId).take_while(|&id| CompiledNormalizer.identifier(id).is_ok()).map(Self)
    }

    /// <https://tc39.es/ecma402/#sec-availableprimarytimezoneidentifiers>, which are sorted.
    pub fn primaries() -> impl Iterator<Item = Self> {
        Self::all().filter(|&name| name.primary() == name && name.as_str() != NOT_A_ZONE)
    }

    /// The name, in the database's case.
    pub fn as_str(self) -> &'static str {
        CompiledNormalizer.identifier(self.0).unwrap_or("UTC")
    }

    /// The name that this one is an alias of, or itself. That of `Etc/UTC` and `GMT` is `UTC`.
    pub fn primary(self) -> Self {
        CompiledNormalizer.canonicalized(self.0).map_or(self, Self)
    }

    /// The rules: the system's, or the bundled ones if the system lacks them. They are read once in a process.
    pub fn zone(self) -> &'static Zone {
        static ZONES: LazyLock<Vec<OnceLock<Zone>>> =
            LazyLock::new(|| ZoneName::all().map(|_| OnceLock::new()).collect());
        ZONES[self.0.0].get_or_init(|| match self.primary().as_str() {
            "UTC" => Zone::UTC,
            name => TimeZone::get(name).or_else(|_| TimeZoneDatabase::bundled().get(name)).map_or(Zone::UTC, Zone),
        })
    }
}

/// What a script can name a zone by. It displays as `Europe/Lisbon` or `+05:30`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ZoneId {
    Named(ZoneName),
    /// Minutes ahead of UTC.
    Offset(i16),
}

impl ZoneId {
    /// A name, or an offset in one of the forms `+05`, `+0530` and `+05:30`.
    pub fn parse(text: &str) -> Option<Self> {
        let (sign, digits) = match text.as_bytes() {
            [b'+', digits @ ..] => (1, digits),
            [b'-', digits @ ..] => (-1, digits),
            _ => return ZoneName::find(text).map(Self::Named),
        };
        let pair = |tens: u8, ones: u8| {
            (tens.is_ascii_digit() && ones.is_ascii_digit()).then(|| i16::from((tens - b'0') * 10 + (ones - b'0')))
        };
        let (hours, minutes) = match *digits {
            [a, b] => (pair(a, b)?, 0),
            [a, b, c, d] | [a, b, b':', c, d] => (pair(a, b)?, pair(c, d)?),
            _ => return None,
        };
        (hours < 24 && minutes < 60).then_some(Self::Offset(sign * (hours * 60 + minutes)))
    }

    /// <https://tc39.es/ecma262/#sec-systemtimezoneidentifier>. A zone that has no name, such as a POSIX rule, goes by
    /// its present offset.
    pub fn local(cx: &mut Context) -> Self {
        let zone = Zone::local(cx);
        // `/etc/localtime` may be a copy of a zone's file, and not a link to it.
        let by_rules = || ZoneName::primaries().find(|name| name.zone().has_rules_of(&zone));
        match zone.0.iana_name().and_then(ZoneName::find).or_else(by_rules) {
            Some(name) => Self::Named(name.primary()),
            None => Self::Offset((zone.offset(super::now()) / MINUTE) as i16),
        }
    }

    pub fn zone(self) -> Zone {
        match self {
            Self::Named(name) => name.zone().clone(),
            Self::Offset(minutes) => {
                Offset::from_seconds(i32::from(minutes) * 60).map_or(Zone::UTC, |offset| Zone(offset.to_time_zone()))
            }
        }
    }
}

impl fmt::Display for ZoneId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Named(name) => formatter.write_str(name.as_str()),
            Self::Offset(minutes) => {
                let sign = if minutes < 0 { '-' } else { '+' };
                write!(formatter, "{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60)
            }
        }
    }
}

impl Zone {
    /// Whether both have the same offsets for centuries. `==` also compares the names.
    fn has_rules_of(&self, other: &Self) -> bool {
        fn history(zone: &Zone) -> impl Iterator<Item = (Timestamp, Offset)> {
            zone.0.following(Timestamp::MIN).take(1000).map(|transition| (transition.timestamp(), transition.offset()))
        }
        self.offset(0) == other.offset(0) && history(self).eq(history(other))
    }

    /// Whether the database calls the time that is in force at `time` daylight-saving time.
    pub fn is_daylight_saving(&self, time: i64) -> bool {
        self.0.to_offset_info(timestamp(time)).dst().is_dst()
    }

    /// The first time after the second that `time` is in at which the offset changes.
    pub fn next_transition(&self, time: i64) -> Option<i64> {
        let near = timestamp(time);
        self.first_change(self.0.following(near).map(|transition| transition.timestamp()), time, near)
    }

    /// The last time before the second that `time` is in at which the offset changed.
    pub fn previous_transition(&self, time: i64) -> Option<i64> {
        let near = timestamp(time);
        self.first_change(self.0.preceding(near).map(|transition| transition.timestamp()), time, near)
    }

    /// The first of `transitions` that changes more than the abbreviation. They start from `near`, the stand-in for `time`.
    fn first_change(&self, transitions: impl Iterator<Item = Timestamp>, time: i64, near: Timestamp) -> Option<i64> {
        let offset = |time| Timestamp::from_millisecond(time).map(|time| milliseconds(self.0.to_offset(time))).ok();
        let found = transitions.map(Timestamp::as_millisecond).find(|&at| offset(at - 1000) != offset(at))?;
        // Only a yearly rule reaches so far. What the database lists one by one does not repeat.
        let repeats = found > 10 * CYCLE;
        Some(if repeats { found + (time - time.rem_euclid(1000) - near.as_millisecond()) } else { found })
    }
}
