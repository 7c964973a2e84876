//! Turns the crate's errors, which name no value, into ones that say what was asked and why it failed.

use temporal_rs::error::ErrorKind as Kind;
use temporal_rs::{TemporalError, TemporalResult};

use crate::builtins::prelude::*;

const OUT_OF_RANGE: &str = "dates must lie within 100,000,000 days of 1970";
const NO_SUCH_DATE: &str = "there is no such date";
const NO_SUCH_DAY: &str = "the month has no such day";
const NO_SUCH_MONTH: &str = "the year has no such month";
const MONTHS_DISAGREE: &str = "month and monthCode disagree";
const NOT_PLAIN: &str = "Z marks an exact time, which Temporal.Instant reads";
const SMALLEST_TOO_LARGE: &str = "smallestUnit is larger than largestUnit";
const TOO_LONG: &str = "the duration is too long";
const UNIT_UNFIT: &str = "the unit cannot be used here";

/// Our words for the crate's messages, by how those start. Any other is passed on.
const REASONS: &[(&str, &str)] = &[
    ("Instant nanoseconds are not", OUT_OF_RANGE),
    ("Intermediate ISO datetime", OUT_OF_RANGE),
    ("Date is not within", OUT_OF_RANGE),
    ("DateTime is not within", OUT_OF_RANGE),
    ("IsoDateTime not within", OUT_OF_RANGE),
    ("Not in a valid ISO day range", OUT_OF_RANGE),
    ("epoch days exceed", OUT_OF_RANGE),
    ("Exceeded valid range", OUT_OF_RANGE),
    ("Overflow during addition", OUT_OF_RANGE),
    ("Date error", OUT_OF_RANGE),
    ("not a valid ISO date", NO_SUCH_DATE),
    ("DateTime strings must contain a valid", NO_SUCH_DATE),
    ("day value is not", NO_SUCH_DAY),
    ("Day out of range", NO_SUCH_DAY),
    ("Parsed day value", NO_SUCH_DAY),
    ("Month out of range", NO_SUCH_MONTH),
    ("Month code not in", NO_SUCH_MONTH),
    ("MonthCode was not valid", NO_SUCH_MONTH),
    ("Parsed month value", NO_SUCH_MONTH),
    ("Month does not match", MONTHS_DISAGREE),
    ("Inconsistent month", MONTHS_DISAGREE),
    ("Inconsistent year", "year, era and eraYear disagree"),
    ("Unknown era", "the calendar has no such era"),
    ("IsoTime is not valid", "there is no such time of day"),
    ("MonthDay was not valid", NO_SUCH_DATE),
    ("Invalid character while parsing year", "it must start with a year of four digits, as in 2024-03-04"),
    ("Invalid character while parsing month", "the month must have two digits"),
    ("Invalid character while parsing day", "the day must have two digits"),
    ("Invalid character while parsing hour", "the hour must be two digits from 00 to 23"),
    ("Invalid duration designator", "it must start with P, as in P1Y2M3DT4H5M6S"),
    ("PlainTime can only be parsed", "it has no time"),
    ("Unit is required", "smallestUnit is required"),
    ("Parsing ended abruptly", "the text ends too soon"),
    ("UTC designator is not valid", NOT_PLAIN),
    ("Required fields missing from Instant", "it needs a date, a time, and Z or an offset"),
    ("Time zone annotation is required", "it needs a time zone in brackets, such as [Europe/Lisbon]"),
    ("Rejecting ambiguous", "the zone's clocks skip that time or show it twice, and disambiguation is \"reject\""),
    ("Offsets could not be determined", "the zone does not have that offset at that time"),
    ("Timezones must be the same", "days and larger units need both to be in one time zone"),
    ("Largest unit cannot be a date unit", "an instant has no calendar, so use hours or smaller units"),
    ("Largest unit cannot be a calendar unit", "years, months and weeks have no fixed length, so add them to a date"),
    ("Can only add years or months", "only years and months can be added to a month"),
    ("Unit was not part of the date", "the units must be days or larger"),
    ("Unit was not part of the time", "the unit is too large"),
    ("Weeks and days are not allowed", "the units must be years or months"),
    ("smallestUnit must be a valid time", UNIT_UNFIT),
    ("string rounding options cannot", UNIT_UNFIT),
    ("smallestUnit was larger", SMALLEST_TOO_LARGE),
    ("smallestUnit is larger", SMALLEST_TOO_LARGE),
    ("smallestUnit and largestUnit cannot both", "give smallestUnit or largestUnit"),
    ("roundingIncrement exceeds", "roundingIncrement is too large for the unit"),
    ("dividend is not divisible", "roundingIncrement must divide the next larger unit evenly"),
    ("roundingIncrement > 1", "with such a roundingIncrement, largestUnit must be smallestUnit"),
    ("Duration was not valid", TOO_LONG),
    ("Invalid DateDuration", TOO_LONG),
    ("TimeDuration exceeds", TOO_LONG),
    ("SubtractTimeDuration exceeded", TOO_LONG),
];

pub(super) trait OrThrow<T> {
    /// `what` says what was asked, as in `Cannot add P1D to 2024-03-04`.
    fn or_throw(self, cx: &mut Context, what: impl Fn() -> String) -> Completion<T>;
}

impl<T> OrThrow<T> for TemporalResult<T> {
    #[inline]
    fn or_throw(self, cx: &mut Context, what: impl Fn() -> String) -> Completion<T> {
        self.map_err(|error| throw(cx, error, &what))
    }
}

#[cold]
fn throw(cx: &mut Context, error: TemporalError, what: &dyn Fn() -> String) -> Thrown {
    let message = format!("{}: {}", what(), reason(error));
    if error.kind() == Kind::Type { cx.type_error(message) } else { cx.range_error(message) }
}

fn reason(error: TemporalError) -> String {
    let message = error.into_message();
    if let Some((_, reason)) = REASONS.iter().find(|(start, _)| message.starts_with(start)) {
        return (*reason).into();
    }
    // The crate's failed assertions have no message, or the name of a file.
    if message.is_empty() || error.kind() == Kind::Assert {
        return "there is no such result".into();
    }
    let mut reason = message.trim_end_matches('.').to_owned();
    if reason.split(' ').next().is_some_and(|word| word.bytes().skip(1).all(|byte| byte.is_ascii_lowercase()))
        && let Some(initial) = reason.get_mut(..1)
    {
        initial.make_ascii_lowercase();
    }
    reason
}
