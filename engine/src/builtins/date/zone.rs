//! The rules of time zones, and the local zone: the system's, or the one that `TZ` or the host names.

use std::cell::RefCell;

use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::calendar::{CYCLE_DAYS, Civil, DAY, LATEST, MINUTE};
use crate::Context;

/// Node's names, by the abbreviation and the offset in minutes that the time zone database gives. They serve for a zone
/// that is only a rule, and where there is no `Intl`.
const NAMES: &[(&str, i64, &str)] = &[
    ("UTC", 0, "Coordinated Universal Time"),
    ("GMT", 0, "Greenwich Mean Time"),
    ("BST", 60, "British Summer Time"),
    ("IST", 60, "Irish Standard Time"),
    ("WET", 0, "Western European Standard Time"),
    ("WEST", 60, "Western European Summer Time"),
    ("CET", 60, "Central European Standard Time"),
    ("CEST", 120, "Central European Summer Time"),
    ("EET", 120, "Eastern European Standard Time"),
    ("EEST", 180, "Eastern European Summer Time"),
    ("MSK", 180, "Moscow Standard Time"),
    ("WAT", 60, "West Africa Time"),
    ("CAT", 120, "Central Africa Time"),
    ("SAST", 120, "South Africa Standard Time"),
    ("EAT", 180, "East Africa Time"),
    ("IST", 120, "Israel Standard Time"),
    ("IDT", 180, "Israel Daylight Time"),
    ("PKT", 300, "Pakistan Standard Time"),
    ("IST", 330, "India Standard Time"),
    ("WIB", 420, "Western Indonesia Time"),
    ("CST", 480, "China Standard Time"),
    ("HKT", 480, "Hong Kong Standard Time"),
    ("PST", 480, "Philippine Standard Time"),
    ("JST", 540, "Japan Standard Time"),
    ("KST", 540, "Korean Standard Time"),
    ("AWST", 480, "Australian Western Standard Time"),
    ("ACST", 570, "Australian Central Standard Time"),
    ("ACDT", 630, "Australian Central Daylight Time"),
    ("AEST", 600, "Australian Eastern Standard Time"),
    ("AEDT", 660, "Australian Eastern Daylight Time"),
    ("NZST", 720, "New Zealand Standard Time"),
    ("NZDT", 780, "New Zealand Daylight Time"),
    ("HST", -600, "Hawaii-Aleutian Standard Time"),
    ("AKST", -540, "Alaska Standard Time"),
    ("AKDT", -480, "Alaska Daylight Time"),
    ("PST", -480, "Pacific Standard Time"),
    ("PDT", -420, "Pacific Daylight Time"),
    ("MST", -420, "Mountain Standard Time"),
    ("MDT", -360, "Mountain Daylight Time"),
    ("CST", -360, "Central Standard Time"),
    ("CDT", -300, "Central Daylight Time"),
    ("EST", -300, "Eastern Standard Time"),
    ("EDT", -240, "Eastern Daylight Time"),
    ("AST", -240, "Atlantic Standard Time"),
    ("ADT", -180, "Atlantic Daylight Time"),
    ("NST", -210, "Newfoundland Standard Time"),
    ("NDT", -150, "Newfoundland Daylight Time"),
    // These zones have no abbreviation of their own.
    ("America/Argentina/Buenos_Aires", -180, "Argentina Standard Time"),
    ("America/Bogota", -300, "Colombia Standard Time"),
    ("America/Lima", -300, "Peru Standard Time"),
    ("America/Santiago", -240, "Chile Standard Time"),
    ("America/Santiago", -180, "Chile Summer Time"),
    ("America/Sao_Paulo", -180, "Brasilia Standard Time"),
    ("America/Sao_Paulo", -120, "Brasilia Summer Time"),
    ("Asia/Bangkok", 420, "Indochina Time"),
    ("Asia/Dhaka", 360, "Bangladesh Standard Time"),
    ("Asia/Dubai", 240, "Gulf Standard Time"),
    ("Asia/Ho_Chi_Minh", 420, "Indochina Time"),
    ("Asia/Kathmandu", 345, "Nepal Time"),
    ("Asia/Kuala_Lumpur", 480, "Malaysia Time"),
    ("Asia/Riyadh", 180, "Arabian Standard Time"),
    ("Asia/Singapore", 480, "Singapore Standard Time"),
    ("Asia/Taipei", 480, "Taiwan Standard Time"),
    ("Asia/Tehran", 210, "Iran Standard Time"),
    ("Europe/Istanbul", 180, "Türkiye Standard Time"),
];

/// The rules of a zone. Times are in milliseconds since 1970.
#[derive(Clone)]
pub(crate) struct Zone(pub(super) TimeZone);

/// A context's zone, once it has been needed.
#[derive(Default)]
struct LocalZone(RefCell<Option<Zone>>);

/// The calendar, and so each yearly rule, repeats after this many milliseconds.
pub(super) const CYCLE: i64 = CYCLE_DAYS * DAY;

/// A time in the range of `jiff` that follows the same rules as `time`.
pub(super) fn timestamp(time: i64) -> Timestamp {
    let near = if time.abs() < 19 * CYCLE { time } else { time % CYCLE + time.signum() * 18 * CYCLE };
    Timestamp::from_second(near.div_euclid(1000)).unwrap_or_default()
}

pub(super) fn milliseconds(offset: Offset) -> i64 {
    i64::from(offset.seconds()) * 1000
}

impl Zone {
    pub const UTC: Self = Self(TimeZone::UTC);

    pub fn local(cx: &mut Context) -> Self {
        let initial = || Self::of_process().unwrap_or(Self::UTC);
        cx.state::<LocalZone>().0.borrow_mut().get_or_insert_with(initial).clone()
    }

    pub fn named(name: &str) -> Option<Self> {
        #[cfg(any(feature = "intl", feature = "temporal"))]
        if let Some(name) = super::zone_id::ZoneName::find(name) {
            return Some(name.zone().clone());
        }
        if name.eq_ignore_ascii_case("UTC") { Some(Self::UTC) } else { TimeZone::get(name).ok().map(Self) }
    }

    /// The zone that the process was started in. One with a name gets the rules that the name has everywhere else.
    fn of_process() -> Option<Self> {
        match TimeZone::try_system() {
            Ok(zone) => zone.iana_name().and_then(Self::named).or(Some(Self(zone))),
            Err(_) => Self::of_variable(&std::env::var("TZ").ok()?),
        }
    }

    /// The zone for a value of `TZ`: a name, a POSIX rule, or the path of a zone in a `zoneinfo` folder.
    fn of_variable(value: &str) -> Option<Self> {
        let value = value.strip_prefix(':').unwrap_or(value);
        let name = value.rsplit_once("zoneinfo/").map_or(value, |(_, name)| name);
        Self::named(name).or_else(|| TimeZone::posix(value).ok().map(Self))
    }

    /// The system's own, whatever `TZ` the process was started with.
    fn of_system() -> Option<Self> {
        if std::env::var_os("TZ").is_none() || cfg!(not(unix)) {
            return Self::of_process();
        }
        let path = std::fs::canonicalize("/etc/localtime").ok()?;
        Self::of_variable(path.to_str()?)
            .or_else(|| TimeZone::tzif("Local", &std::fs::read(&path).ok()?).ok().map(Self))
    }

    /// How far the clocks are ahead of UTC at `time`, in milliseconds.
    pub fn offset(&self, time: i64) -> i64 {
        milliseconds(self.0.to_offset(timestamp(time)))
    }

    /// What the clocks and calendars show at `time`.
    #[inline]
    pub(super) fn civil(&self, time: i64) -> Civil {
        Civil::from_time(time + self.offset(time))
    }

    /// <https://tc39.es/ecma262/#sec-utc-t>. A skipped or repeated hour is read by the rule from before the change.
    pub fn to_utc(&self, local: f64) -> f64 {
        if local.is_nan() || local.abs() > 2.0 * LATEST {
            return f64::NAN;
        }
        let (AmbiguousOffset::Unambiguous { offset }
        | AmbiguousOffset::Gap { before: offset, .. }
        | AmbiguousOffset::Fold { before: offset, .. }) = self.offsets_when_shown(local as i64);
        local - milliseconds(offset) as f64
    }

    /// The offsets that can be in force when the clocks show `local`.
    pub fn offsets_when_shown(&self, local: i64) -> AmbiguousOffset {
        self.0.to_ambiguous_timestamp(Offset::UTC.to_datetime(timestamp(local))).offset()
    }

    /// The offset at `time` as in `GMT+0530`, with `separator` between the hours and the minutes.
    pub fn offset_text(&self, time: i64, separator: &str) -> String {
        let offset = self.offset(time);
        let (sign, minutes) = (if offset < 0 { '-' } else { '+' }, offset.abs() / MINUTE);
        format!("GMT{sign}{:02}{separator}{:02}", minutes / 60, minutes % 60)
    }

    /// The English name of the time that is in force at `time`.
    pub fn name(&self, time: i64) -> String {
        #[cfg(feature = "intl")]
        if let Some(name) = self.0.iana_name().and_then(super::zone_id::ZoneName::find) {
            let known = crate::builtins::intl::date_time_format::english_zone_name(name, time);
            return known.map_or_else(|| self.offset_text(time, ":"), String::from);
        }
        let info = self.0.to_offset_info(timestamp(time));
        let find = |label| NAMES.iter().find(|name| name.0 == label && name.1 * MINUTE == milliseconds(info.offset()));
        let known = self.0.iana_name().and_then(find).or_else(|| find(info.abbreviation()));
        known.map_or_else(|| self.offset_text(time, ":"), |name| name.2.into())
    }
}

impl Context {
    /// Sets the local zone of `Date`, `Temporal` and `Intl` to one such as `Europe/Lisbon`, or to a POSIX rule such as
    /// `EST5EDT,M3.2.0,M11.1.0`, and tells whether there is such a zone. By default it is the one that `TZ` names, or
    /// else the system's.
    #[must_use]
    pub fn set_time_zone(&mut self, name: &str) -> bool {
        let zone = Zone::named(name).or_else(|| TimeZone::posix(name).ok().map(Zone));
        zone.map(|zone| self.state::<LocalZone>().0.replace(Some(zone))).is_some()
    }

    /// Sets the local zone as if the variable `TZ` had this value, or were not set. An unknown zone counts as UTC.
    pub fn set_time_zone_variable(&mut self, value: Option<&str>) {
        let zone = value.map_or_else(Zone::of_system, Zone::of_variable);
        self.state::<LocalZone>().0.replace(Some(zone.unwrap_or(Zone::UTC)));
    }
}
