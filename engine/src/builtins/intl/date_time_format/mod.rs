//! `Intl.DateTimeFormat`, and the `toLocale…String` methods of dates.
//!
//! Options become a skeleton (`request`), which is matched (`matcher`) against a locale's patterns (`catalog`). The
//! best is written (`writer`) with ICU4X's names and calendars. ICU4X's own formatters offer too few sets of fields.

mod calendar;
mod catalog;
mod data;
mod formatter;
mod matcher;
mod numerals;
mod pattern;
mod periods;
mod range;
mod request;
#[cfg(feature = "temporal")]
mod temporal;
mod writer;
mod zone_names;

use std::rc::Rc;

use formatter::{Format, Formatter, ValueType};
use pattern::Unit;
pub(crate) use request::Shown;
use request::{COMPONENTS, HourCycle, Request, ZONE_NAME, ZoneSource};
#[cfg(feature = "temporal")]
pub(crate) use temporal::temporal_to_locale_string;
use writer::Reading;
use zone_names::Place;
pub(crate) use zone_names::english_zone_name;

use super::negotiate::SUPPORTED_LOCALES_OF;
use super::options::Choice;
use super::parts::Parts;
use super::{bound_function, chain, prototype_with_or_without_new, record, this_data, unwrap};
use crate::builtins::date::zone::Zone;
use crate::builtins::date::zone_id::ZoneId;
use crate::builtins::date::{clip, now};
use crate::builtins::prelude::*;

const CLASS: &str = "Intl.DateTimeFormat";

struct DateTimeFormat {
    formatter: Rc<Formatter>,
    place: Place,
    bound_format: Slot,
}
traced!(DateTimeFormat { bound_format });
impl ObjectData for DateTimeFormat {}

const DATE_TIME_FORMAT: Constructor = Constructor {
    name: "DateTimeFormat",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::DateTimeFormat, Intrinsic::DateTimeFormatPrototype),
    parents: BASE,
    statics: &[SUPPORTED_LOCALES_OF],
    members: &[
        method("resolvedOptions", 0, resolved_options),
        method("formatToParts", 1, format_to_parts),
        getter("format", get_format),
        method("formatRange", 2, |cx, call| Ok(range_parts(cx, call)?.text().into())),
        method("formatRangeToParts", 2, |cx, call| range_parts(cx, call)?.to_array(cx, Some(key!("source")))),
        tag(CLASS),
    ],
};

/// The names of the calendars that it formats.
pub(super) const CALENDARS: &[&str] = calendar::Calendar::NAMES;

pub(crate) fn create_intrinsics(cx: &mut Context) {
    DATE_TIME_FORMAT.create(cx);
}

/// <https://tc39.es/ecma402/#sec-intl.datetimeformat>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = prototype_with_or_without_new(cx, call, Intrinsic::DateTimeFormatPrototype)?;
    let (request, zone) = Request::read(cx, call, CLASS, Shown::Any, ZoneSource::Options)?;
    let place = zone.map_or_else(|| Place { zone: Zone::local(cx), id: Some(ZoneId::local(cx)) }, Place::of);
    let data =
        DateTimeFormat { formatter: Formatter::for_request(cx, request)?, place, bound_format: Slot::undefined() };
    chain(cx, call, Intrinsic::DateTimeFormatPrototype, Object::with_data(Some(&prototype), data))
}

/// The place for one use of `formatter`. The name of the local zone is looked up only if it may be shown.
fn place_for(cx: &mut Context, formatter: &Formatter, zone: Option<ZoneId>) -> Place {
    let may_name_zone = formatter.request.time_style.is_some() || formatter.request.components.has(Unit::Zone);
    zone.map_or_else(|| Place { zone: Zone::local(cx), id: may_name_zone.then(|| ZoneId::local(cx)) }, Place::of)
}

/// What `toLocaleString` and its kin give for a valid date.
pub(crate) fn date_to_locale_string(cx: &mut Context, call: Call<'_>, time: i64, shown: Shown) -> Completion<Value> {
    let service = match shown {
        Shown::Date => "Date.prototype.toLocaleDateString",
        Shown::Time => "Date.prototype.toLocaleTimeString",
        Shown::Any | Shown::Both => "Date.prototype.toLocaleString",
    };
    let (request, zone) = Request::read(cx, call, service, shown, ZoneSource::Options)?;
    let formatter = Formatter::for_request(cx, request)?;
    let place = place_for(cx, &formatter, zone);
    Ok(Subject::at(time).write(cx, &formatter, &place)?.text().into())
}

/// A value that can be formatted.
#[derive(Clone, Copy)]
struct Subject {
    of: ValueType,
    /// Milliseconds since 1970. For a plain type, this is the time at which UTC has its fields.
    time: i64,
    calendar: Option<&'static str>,
}

/// An argument after <https://tc39.es/proposal-temporal/#sec-todatetimeformattable>.
enum Formattable {
    Number(f64),
    #[cfg(feature = "temporal")]
    Temporal(Subject),
}

impl Formattable {
    fn new(cx: &mut Context, value: &Value) -> Completion<Self> {
        #[cfg(feature = "temporal")]
        if let Some(subject) = temporal::subject(value) {
            return Ok(Self::Temporal(subject));
        }
        value.to_number(cx).map(Self::Number)
    }

    fn of(&self) -> ValueType {
        match self {
            Self::Number(_) => ValueType::Number,
            #[cfg(feature = "temporal")]
            Self::Temporal(subject) => subject.of,
        }
    }

    fn check(self, cx: &mut Context) -> Completion<Subject> {
        match self {
            Self::Number(time) if clip(time).is_nan() => Err(cx.range_error("Invalid time value")),
            Self::Number(time) => Ok(Subject::at(time as i64)),
            #[cfg(feature = "temporal")]
            Self::Temporal(Subject { of: ValueType::ZonedDateTime, .. }) => Err(cx.type_error(
                "Intl.DateTimeFormat cannot format a Temporal.ZonedDateTime: use its toLocaleString() or toInstant()",
            )),
            #[cfg(feature = "temporal")]
            Self::Temporal(subject) => Ok(subject),
        }
    }
}

impl Subject {
    fn at(time: i64) -> Self {
        Self { of: ValueType::Number, time, calendar: None }
    }

    /// <https://tc39.es/proposal-temporal/#sec-temporal-handledatetimevalue>
    fn format<'a>(&self, cx: &mut Context, formatter: &'a Formatter) -> Completion<&'a Format> {
        let shown_in = formatter.catalog.calendar.name();
        let is_whole_date = !matches!(self.of, ValueType::PlainYearMonth | ValueType::PlainMonthDay);
        if let Some(calendar) = self.calendar
            && calendar != shown_in
            && !(is_whole_date && calendar == "iso8601")
        {
            let of = self.of;
            return Err(cx.range_error(format!(
                "Mismatched calendars: the Temporal.{of:?} has {calendar}, and the format has {shown_in}"
            )));
        }
        let lacks_fields = || format!("A Temporal.{:?} has none of the fields that the format shows", self.of);
        formatter.format(self.of).ok_or_else(|| cx.type_error(lacks_fields()))
    }

    fn read<'a>(&self, formatter: &Formatter, place: &'a Place) -> Reading<'a> {
        static NO_ZONE: Place = Place { zone: Zone::UTC, id: None };
        Reading::new(formatter, if self.of.is_plain() { &NO_ZONE } else { place }, self.time)
    }

    fn write(&self, cx: &mut Context, formatter: &Formatter, place: &Place) -> Completion<Parts> {
        let format = self.format(cx, formatter)?;
        let reading = self.read(formatter, place);
        Ok(format.template.write(formatter, &reading, &reading))
    }
}

impl DateTimeFormat {
    /// <https://tc39.es/ecma402/#sec-partitiondatetimepattern>
    fn parts(&self, cx: &mut Context, value: &Value) -> Completion<Parts> {
        let subject = if value.is_undefined() { Subject::at(now()) } else { Formattable::new(cx, value)?.check(cx)? };
        subject.write(cx, &self.formatter, &self.place)
    }
}

fn data_of<'a>(cx: &mut Context, call: Call<'_>, object: &'a Value) -> Completion<&'a DateTimeFormat> {
    object.data().ok_or_else(|| call.wrong_receiver(cx, CLASS))
}

/// <https://tc39.es/ecma402/#sec-intl.datetimeformat.prototype.format>
fn get_format(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let object = unwrap::<DateTimeFormat>(cx, call, Intrinsic::DateTimeFormatPrototype, CLASS)?;
    let this = data_of(cx, call, object.as_value())?;
    Ok(bound_function(cx, &this.bound_format, &object, 1, |cx, call| {
        let owner = call.capture(0);
        Ok(data_of(cx, call, &owner)?.parts(cx, call.arg(0))?.text().into())
    }))
}

/// <https://tc39.es/ecma402/#sec-Intl.DateTimeFormat.prototype.formatToParts>
fn format_to_parts(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this_data::<DateTimeFormat>(cx, call, CLASS)?.parts(cx, call.arg(0))?.to_array(cx, None)
}

/// <https://tc39.es/ecma402/#sec-intl.datetimeformat.prototype.formatRange>
fn range_parts(cx: &mut Context, call: Call<'_>) -> Completion<Parts> {
    let DateTimeFormat { formatter, place, .. } = this_data(cx, call, CLASS)?;
    if call.arg(0).is_undefined() || call.arg(1).is_undefined() {
        return Err(cx.type_error("Invalid time value: a range needs a start and an end"));
    }
    let start = Formattable::new(cx, call.arg(0))?;
    let end = Formattable::new(cx, call.arg(1))?;
    if start.of() != end.of() {
        return Err(cx.type_error("The start and the end of a range must be of the same type"));
    }
    let start = start.check(cx)?;
    let format = start.format(cx, formatter)?;
    let end = end.check(cx)?;
    end.format(cx, formatter)?;
    Ok(format.write_range(formatter, &start.read(formatter, place), &end.read(formatter, place)))
}

/// <https://tc39.es/ecma402/#sec-intl.datetimeformat.prototype.resolvedoptions>
fn resolved_options(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let object = unwrap::<DateTimeFormat>(cx, call, Intrinsic::DateTimeFormatPrototype, CLASS)?;
    let DateTimeFormat { formatter, place, .. } = data_of(cx, call, object.as_value())?;
    let shown = Subject::at(0).format(cx, formatter)?.skeleton;
    let hour_cycle = shown.has(Unit::Hour).then_some(formatter.hour_cycle);
    let components = shown.only(|_| !formatter.request.has_style());
    let head = [
        (key!("locale"), formatter.locale.to_string().into()),
        (key!("calendar"), formatter.catalog.calendar.into()),
        (key!("numberingSystem"), formatter.digits.system.name.into()),
        (key!("timeZone"), place.id.map(|id| id.to_string()).into()),
        (key!("hourCycle"), hour_cycle.into()),
        (key!("hour12"), hour_cycle.map(|cycle| matches!(cycle, HourCycle::H11 | HourCycle::H12)).into()),
    ];
    let fields = COMPONENTS.iter().map(|component| ((component.key)(), component.resolved(&components).into()));
    let tail = [
        (key!("fractionalSecondDigits"), components.get(Unit::Fraction).map(|field| i32::from(field.width)).into()),
        (key!("timeZoneName"), ZONE_NAME.resolved(&components).into()),
        (key!("dateStyle"), formatter.request.date_style.into()),
        (key!("timeStyle"), formatter.request.time_style.into()),
    ];
    record(cx, head.into_iter().chain(fields).chain(tail))
}
