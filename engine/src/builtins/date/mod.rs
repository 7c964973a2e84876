//! `Date`.

mod calendar;
mod format;
mod parse;
pub(crate) mod zone;
#[cfg(any(feature = "intl", feature = "temporal"))]
pub(crate) mod zone_id;

use std::cell::Cell;
use std::ops::Range;

pub(crate) use calendar::clip;
use calendar::{Civil, Fields, MINUTE, full_year, make_time};
use zone::Zone;

#[cfg(feature = "intl")]
use super::intl::date_time_format::{Shown, date_to_locale_string};
use super::prelude::*;

/// The time value: whole milliseconds since 1970, or NaN.
struct DateData(Cell<f64>);
traced!(DateData {});

impl ObjectData for DateData {}

/// The zone in which a method reads and writes the fields.
#[derive(Clone, Copy)]
enum Clock {
    Local,
    Utc,
}

impl Clock {
    fn zone(self, cx: &mut Context) -> Zone {
        match self {
            Self::Local => Zone::local(cx),
            Self::Utc => Zone::UTC,
        }
    }
}

macro_rules! reads {
    ($name:literal, $clock:ident, $field:ident) => {
        method($name, 0, |cx, call| get(cx, call, Clock::$clock, |civil| civil.$field))
    };
}

/// A method whose arguments are this range of [`Fields`].
macro_rules! writes {
    ($name:literal, $clock:ident, $first:literal..$end:literal) => {
        method($name, $end - $first, |cx, call| set(cx, call, Clock::$clock, $first..$end, |first| first))
    };
}

/// A `toLocale…String` method: what it shows with `Intl`, and the text that it gives without.
macro_rules! in_locale {
    ($name:literal, $shown:ident, $plain:ident) => {
        method($name, 0, |cx, call| {
            #[cfg(feature = "intl")]
            return locale_text(cx, call, Shown::$shown);
            #[cfg(not(feature = "intl"))]
            local_text(cx, call, format::$plain)
        })
    };
}

const MEMBERS: &[Member] = &[
    method("toString", 0, |cx, call| local_text(cx, call, format::date_and_time)),
    method("toDateString", 0, |cx, call| local_text(cx, call, format::date)),
    method("toTimeString", 0, |cx, call| local_text(cx, call, format::time)),
    method("toISOString", 0, to_iso_string),
    method("toUTCString", 0, |cx, call| to_text(cx, call, |_, time| Ok(format::utc(time)))),
    alias("toGMTString", "toUTCString"),
    reads!("getDate", Local, day),
    writes!("setDate", Local, 2..3),
    reads!("getDay", Local, weekday),
    reads!("getFullYear", Local, year),
    writes!("setFullYear", Local, 0..3),
    reads!("getHours", Local, hour),
    writes!("setHours", Local, 3..7),
    reads!("getMilliseconds", Local, millisecond),
    writes!("setMilliseconds", Local, 6..7),
    reads!("getMinutes", Local, minute),
    writes!("setMinutes", Local, 4..7),
    reads!("getMonth", Local, month),
    writes!("setMonth", Local, 1..3),
    reads!("getSeconds", Local, second),
    writes!("setSeconds", Local, 5..7),
    method("getTime", 0, get_time),
    method("setTime", 1, set_time),
    method("getTimezoneOffset", 0, get_timezone_offset),
    reads!("getUTCDate", Utc, day),
    writes!("setUTCDate", Utc, 2..3),
    reads!("getUTCDay", Utc, weekday),
    reads!("getUTCFullYear", Utc, year),
    writes!("setUTCFullYear", Utc, 0..3),
    reads!("getUTCHours", Utc, hour),
    writes!("setUTCHours", Utc, 3..7),
    reads!("getUTCMilliseconds", Utc, millisecond),
    writes!("setUTCMilliseconds", Utc, 6..7),
    reads!("getUTCMinutes", Utc, minute),
    writes!("setUTCMinutes", Utc, 4..7),
    reads!("getUTCMonth", Utc, month),
    writes!("setUTCMonth", Utc, 1..3),
    reads!("getUTCSeconds", Utc, second),
    writes!("setUTCSeconds", Utc, 5..7),
    method("valueOf", 0, get_time),
    method("getYear", 0, |cx, call| get(cx, call, Clock::Local, |civil| civil.year - 1900)),
    method("setYear", 1, |cx, call| set(cx, call, Clock::Local, 0..1, full_year)),
    method("toJSON", 1, to_json),
    #[cfg(feature = "temporal")]
    method("toTemporalInstant", 0, |cx, call| {
        let time = this_time(cx, call)?.ok_or_else(|| cx.range_error("Invalid time value"))?;
        super::temporal::instant_from_milliseconds(cx, &time.into())
    }),
    in_locale!("toLocaleString", Both, date_and_time),
    in_locale!("toLocaleDateString", Date, date),
    in_locale!("toLocaleTimeString", Time, time),
    method("[Symbol.toPrimitive]", 1, to_primitive).attributes(Attributes::CONFIGURABLE),
];

const DATE: Constructor = Constructor {
    name: "Date",
    length: 7,
    function: construct,
    intrinsics: (Intrinsic::Date, Intrinsic::DatePrototype),
    parents: BASE,
    statics: &[method("now", 0, |_, _| Ok(now().into())), method("parse", 1, parse), method("UTC", 7, utc)],
    members: MEMBERS,
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    DATE.create(cx);
}

pub(crate) fn now() -> i64 {
    jiff::Timestamp::now().as_millisecond()
}

fn create(prototype: &Object, time: f64) -> Object {
    Object::with_data(Some(prototype), DateData(Cell::new(clip(time))))
}

/// <https://tc39.es/ecma262/#sec-date>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.new_target().is_none() {
        return Ok(format::date_and_time(&Zone::local(cx), now()).into());
    }
    let time = match call.args() {
        [] => now() as f64,
        [value] => to_time(cx, value)?,
        _ => Zone::local(cx).to_utc(time_from_arguments(cx, call)?),
    };
    Ok(create(&call.prototype_for_new(cx, Intrinsic::DatePrototype)?, time).into())
}

fn to_time(cx: &mut Context, value: &Value) -> Completion<f64> {
    if let Some(time) = value.as_object().and_then(Object::date_value) {
        return Ok(time);
    }
    let primitive = value.to_primitive(cx, Hint::Default)?;
    match primitive.as_string() {
        Some(text) => Ok(parse::parse(cx, text)),
        None => primitive.to_number(cx),
    }
}

fn time_from_arguments(cx: &mut Context, call: Call<'_>) -> Completion<f64> {
    let mut fields: Fields = [f64::NAN, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0];
    for (field, argument) in fields.iter_mut().zip(call.args()) {
        *field = argument.to_number(cx)?;
    }
    fields[0] = full_year(fields[0]);
    Ok(make_time(fields))
}

/// <https://tc39.es/ecma262/#sec-date.parse>
fn parse(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = call.arg(0).to_string(cx)?;
    Ok(clip(parse::parse(cx, &text)).into())
}

/// <https://tc39.es/ecma262/#sec-date.utc>
fn utc(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(clip(time_from_arguments(cx, call)?).into())
}

fn this_date<'a>(cx: &mut Context, call: Call<'a>) -> Completion<&'a Cell<f64>> {
    call.this().data::<DateData>().map(|date| &date.0).ok_or_else(|| cx.type_error("this is not a Date object."))
}

/// The time value of `this`, unless the date is invalid.
fn this_time(cx: &mut Context, call: Call<'_>) -> Completion<Option<i64>> {
    let time = this_date(cx, call)?.get();
    Ok((!time.is_nan()).then_some(time as i64))
}

/// <https://tc39.es/ecma262/#sec-date.prototype.gethours>, and the other getters of fields.
#[inline]
fn get(cx: &mut Context, call: Call<'_>, clock: Clock, field: fn(Civil) -> i64) -> Completion<Value> {
    Ok(this_time(cx, call)?.map_or(Value::NAN, |time| field(clock.zone(cx).civil(time)).into()))
}

/// <https://tc39.es/ecma262/#sec-date.prototype.sethours>, and the other setters of fields.
fn set(
    cx: &mut Context,
    call: Call<'_>,
    clock: Clock,
    range: Range<usize>,
    adjust_first: fn(f64) -> f64,
) -> Completion<Value> {
    let (date, old, zone) = (this_date(cx, call)?, this_time(cx, call)?, clock.zone(cx));
    let mut fields = old.map_or(Civil::from_time(0), |time| zone.civil(time)).fields();
    fields[range.start] = adjust_first(call.arg(0).to_number(cx)?);
    for (field, argument) in fields[range.start + 1..range.end].iter_mut().zip(call.args_from(1)) {
        *field = argument.to_number(cx)?;
    }
    // Only a year can make an invalid date valid.
    if old.is_none() && range.start > 0 {
        return Ok(Value::NAN);
    }
    date.set(clip(zone.to_utc(make_time(fields))));
    Ok(date.get().into())
}

/// <https://tc39.es/ecma262/#sec-date.prototype.gettime>
fn get_time(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_date(cx, call)?.get().into())
}

/// <https://tc39.es/ecma262/#sec-date.prototype.settime>
fn set_time(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let date = this_date(cx, call)?;
    date.set(clip(call.arg(0).to_number(cx)?));
    Ok(date.get().into())
}

/// <https://tc39.es/ecma262/#sec-date.prototype.gettimezoneoffset>
fn get_timezone_offset(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_time(cx, call)?.map_or(f64::NAN, |time| (-Zone::local(cx).offset(time)) as f64 / MINUTE as f64).into())
}

fn to_text(
    cx: &mut Context,
    call: Call<'_>,
    write: impl FnOnce(&mut Context, i64) -> Completion<String>,
) -> Completion<Value> {
    this_time(cx, call)?.map_or_else(|| Ok(text!("Invalid Date").into()), |time| write(cx, time).map(Value::from))
}

fn local_text(cx: &mut Context, call: Call<'_>, write: fn(&Zone, i64) -> String) -> Completion<Value> {
    to_text(cx, call, |cx, time| Ok(write(&Zone::local(cx), time)))
}

/// <https://tc39.es/ecma402/#sup-date.prototype.tolocalestring>
#[cfg(feature = "intl")]
fn locale_text(cx: &mut Context, call: Call<'_>, shown: Shown) -> Completion<Value> {
    match this_time(cx, call)? {
        Some(time) => date_to_locale_string(cx, call, time, shown),
        None => Ok(text!("Invalid Date").into()),
    }
}

/// <https://tc39.es/ecma262/#sec-date.prototype.toisostring>
fn to_iso_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this_time(cx, call)?.map(|time| format::iso(time).into()).ok_or_else(|| cx.range_error("Invalid time value"))
}

/// <https://tc39.es/ecma262/#sec-date.prototype.tojson>
fn to_json(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let object = Value::from(call.this().to_object(cx)?);
    if object.to_primitive(cx, Hint::Number)?.as_number().is_some_and(|time| !time.is_finite()) {
        return Ok(Value::NULL);
    }
    object.invoke(cx, key!("toISOString"), &[])
}

/// <https://tc39.es/ecma262/#sec-date.prototype-%symbol.toprimitive%>
fn to_primitive(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(object) = call.this().as_object() else {
        return Err(cx.incompatible_receiver("Date.prototype [ @@toPrimitive ]", call.this()));
    };
    match call.arg(0).as_string() {
        Some(hint) if hint == "number" => object.ordinary_to_primitive(cx, Hint::Number),
        Some(hint) if hint == "string" || hint == "default" => object.ordinary_to_primitive(cx, Hint::String),
        _ => Err(cx.type_error(format!("Invalid hint: {}", call.arg(0).describe_bare()))),
    }
}

impl Context {
    /// A date for a time in milliseconds since 1970. It is invalid if the time is NaN or out of range.
    pub fn new_date(&mut self, time: f64) -> Object {
        create(&self.intrinsic(Intrinsic::DatePrototype), time)
    }
}

impl Object {
    /// The milliseconds since 1970 of a date, which are NaN if it is invalid.
    pub fn date_value(&self) -> Option<f64> {
        self.data::<DateData>().map(|date| date.0.get())
    }

    /// A valid date as the built-in `toISOString` writes it.
    pub fn iso_date(&self) -> Option<String> {
        self.date_value().filter(|time| !time.is_nan()).map(|time| format::iso(time as i64))
    }
}
