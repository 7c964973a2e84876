//! `Temporal.PlainDate`.

use temporal_rs::TimeZone;
use temporal_rs::parsed_intermediates::ParsedDate;

use super::calendar::{calendar_argument, dated_text_of, day_getters, month_getters, to_calendar};
use super::class::{construct, part};
use super::fields::integers;
use super::plain_time::optional_time;
use super::prelude::*;
use super::time_zone::zone_id;

impl Class for PlainDate {
    const CONSTRUCTOR: Constructor = Constructor {
        name: "PlainDate",
        length: 3,
        function: new,
        intrinsics: (Intrinsic::PlainDate, Intrinsic::PlainDatePrototype),
        parents: BASE,
        statics: &[
            method("from", 1, from::<Self>),
            method("compare", 2, |cx, call| compare(cx, call, Self::compare_iso)),
        ],
        members: &[
            method("with", 1, with),
            method("withCalendar", 1, with_calendar),
            method("equals", 1, equals::<Self>),
            method("toPlainYearMonth", 0, |cx, call| part(cx, call, Self::to_plain_year_month)),
            method("toPlainMonthDay", 0, |cx, call| part(cx, call, Self::to_plain_month_day)),
            method("toPlainDateTime", 0, to_plain_date_time),
            method("toZonedDateTime", 1, to_zoned_date_time),
            method("toString", 0, to_string),
            method("toLocaleString", 0, to_locale_string::<Self>),
        ],
    };
    const SHARED: &[&[Member]] = &[month_getters!(Self), day_getters!(Self), &arithmetic::<Self>()];

    /// <https://tc39.es/proposal-temporal/#sec-temporal-totemporaldate>
    fn convert(cx: &mut Context, item: &Value, options: &Value) -> Completion<Self> {
        if let Some(date) = own_date(item) {
            return Options::overflow_of(cx, options).map(|_| date);
        }
        if let Some(object) = item.as_object() {
            let fields = Fields::of_item(cx, object, Wanted::DATE)?;
            let overflow = Options::overflow_of(cx, options)?;
            return from_fields(cx, &fields, overflow);
        }
        let text = dated_text_of::<Self>(cx, item)?;
        let parsed = ParsedDate::from_utf8(text.as_bytes()).or_throw(cx, || invalid::<Self>(item))?;
        Options::overflow_of(cx, options)?;
        Self::from_parsed(parsed).or_throw(cx, || invalid::<Self>(item))
    }

    fn text(&self) -> String {
        self.to_ixdtf_string(Default::default())
    }
}

impl Arithmetic for PlainDate {
    fn plus(&self, duration: &Duration, overflow: Overflow) -> TemporalResult<Self> {
        self.add(duration, Some(overflow))
    }

    fn until(&self, other: &Self, settings: DifferenceSettings) -> TemporalResult<Duration> {
        self.until(other, settings)
    }

    fn since(&self, other: &Self, settings: DifferenceSettings) -> TemporalResult<Duration> {
        self.since(other, settings)
    }

    fn calendar(&self) -> &Calendar {
        self.calendar()
    }

    fn year(&self) -> i32 {
        self.year()
    }
}

/// The date of a Temporal object that has a whole one.
pub(super) fn own_date(item: &Value) -> Option<PlainDate> {
    slots::<PlainDate>(item)
        .cloned()
        .or_else(|| slots(item).map(PlainDateTime::to_plain_date))
        .or_else(|| slots(item).map(ZonedDateTime::to_plain_date))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-calendardatefromfields>
pub(super) fn from_fields(cx: &mut Context, fields: &Fields, overflow: Overflow) -> Completion<PlainDate> {
    let date = fields.date(cx, Wanted::DATE)?;
    fields.calendar.date_from_fields(date, overflow).or_throw(cx, || fields.invalid::<PlainDate>())
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindate>
fn new(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let [year, month, day] = integers(cx, call, ["year", "month", "day"])?;
    let calendar = calendar_argument(cx, call.arg(3))?;
    let date = PlainDate::try_new(year as i32, month as u8, day as u8, calendar)
        .or_throw(cx, || Fields::of_date(year, month, day).invalid::<PlainDate>())?;
    construct(cx, call, date)
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindate.prototype.with>
fn with(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainDate>(cx, call)?;
    let fields = Fields::of_changes(cx, call.arg(0), this.calendar(), Wanted::DATE)?;
    let overflow = Options::overflow_of(cx, call.arg(1))?;
    let date = this.with(fields.date_changes(cx)?, Some(overflow)).or_throw(cx, || fields.unfit(this))?;
    Ok(create(cx, date))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindate.prototype.withcalendar>
fn with_calendar(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let date = this::<PlainDate>(cx, call)?.with_calendar(to_calendar(cx, call.arg(0))?);
    Ok(create(cx, date))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-combineisodateandtimerecord>, within the limits.
pub(super) fn at_time(cx: &mut Context, date: &PlainDate, time: Option<PlainTime>) -> Completion<PlainDateTime> {
    date.to_plain_date_time(time).or_throw(cx, || format!("Cannot join {date} and {}", time.unwrap_or_default().text()))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindate.prototype.toplaindatetime>
fn to_plain_date_time(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainDate>(cx, call)?;
    let time = optional_time(cx, call.arg(0))?;
    at_time(cx, this, time).map(|joined| create(cx, joined))
}

fn zone_and_time(cx: &mut Context, item: &Value) -> Completion<(TimeZone, Option<PlainTime>)> {
    if let Some(object) = item.as_object() {
        let zone = object.get(cx, key!("timeZone"))?;
        if !zone.is_undefined() {
            let zone = to_time_zone(cx, &zone)?;
            let time = object.get(cx, key!("plainTime"))?;
            return Ok((zone, optional_time(cx, &time)?));
        }
    }
    Ok((to_time_zone(cx, item)?, None))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindate.prototype.tozoneddatetime>
fn to_zoned_date_time(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainDate>(cx, call)?;
    let (zone, time) = zone_and_time(cx, call.arg(0))?;
    let zoned = this
        .to_zoned_date_time_with_provider(zone, time, &Database)
        .or_throw(cx, || format!("Cannot place {this} in {}", zone_id(&zone)))?;
    Ok(create(cx, zoned))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindate.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainDate>(cx, call)?;
    Ok(this.to_ixdtf_string(Options::new(cx, call.arg(0))?.show_calendar(cx)?).into())
}
