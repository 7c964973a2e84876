//! `Temporal.PlainDateTime`.

use temporal_rs::fields::DateTimeFields;
use temporal_rs::options::RoundingOptions;
use temporal_rs::parsed_intermediates::ParsedDateTime;
use temporal_rs::partial::PartialDateTime;

use super::calendar::{calendar_argument, dated_text_of, day_getters, month_getters, to_calendar};
use super::class::{construct, part};
use super::fields::integers;
use super::plain_date::at_time;
use super::plain_time::{self, optional_time, time_getters};
use super::prelude::*;
use super::time_zone::zone_id;

impl Class for PlainDateTime {
    const CONSTRUCTOR: Constructor = Constructor {
        name: "PlainDateTime",
        length: 3,
        function: new,
        intrinsics: (Intrinsic::PlainDateTime, Intrinsic::PlainDateTimePrototype),
        parents: BASE,
        statics: &[
            method("from", 1, from::<Self>),
            method("compare", 2, |cx, call| compare(cx, call, Self::compare_iso)),
        ],
        members: &[
            method("with", 1, with),
            method("withPlainTime", 0, with_plain_time),
            method("withCalendar", 1, with_calendar),
            method("round", 1, Self::round_method),
            method("equals", 1, equals::<Self>),
            method("toPlainDate", 0, |cx, call| part(cx, call, |this: &Self| Ok(this.to_plain_date()))),
            method("toPlainTime", 0, |cx, call| part(cx, call, |this: &Self| Ok(this.to_plain_time()))),
            method("toZonedDateTime", 1, to_zoned_date_time),
            method("toString", 0, to_string),
            method("toLocaleString", 0, to_locale_string::<Self>),
        ],
    };
    const SHARED: &[&[Member]] =
        &[month_getters!(Self), day_getters!(Self), time_getters!(Self), &arithmetic::<Self>()];

    /// <https://tc39.es/proposal-temporal/#sec-temporal-totemporaldatetime>
    fn convert(cx: &mut Context, item: &Value, options: &Value) -> Completion<Self> {
        if let Some(own) = slots::<Self>(item).cloned().or_else(|| slots(item).map(ZonedDateTime::to_plain_date_time)) {
            return Options::overflow_of(cx, options).map(|_| own);
        }
        if let Some(date) = slots::<PlainDate>(item) {
            Options::overflow_of(cx, options)?;
            return at_time(cx, date, None);
        }
        if let Some(object) = item.as_object() {
            let given = Fields::of_item(cx, object, Wanted::DATE_TIME)?;
            let overflow = Options::overflow_of(cx, options)?;
            let fields = DateTimeFields { calendar_fields: given.date(cx, Wanted::DATE)?, time: given.time(overflow) };
            let partial = PartialDateTime { fields, calendar: given.calendar.clone() };
            return Self::from_partial(partial, Some(overflow)).or_throw(cx, || given.invalid::<Self>());
        }
        let text = dated_text_of::<Self>(cx, item)?;
        let parsed = ParsedDateTime::from_utf8(text.as_bytes()).or_throw(cx, || invalid::<Self>(item))?;
        Options::overflow_of(cx, options)?;
        Self::from_parsed(parsed).or_throw(cx, || invalid::<Self>(item))
    }

    fn text(&self) -> String {
        self.to_ixdtf_string(Default::default(), Default::default()).unwrap_or_default()
    }
}

impl Arithmetic for PlainDateTime {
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

impl Rounded for PlainDateTime {
    fn rounded(&self, options: RoundingOptions) -> TemporalResult<Self> {
        self.round(options)
    }
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindatetime>
fn new(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let [year, month, day] = integers(cx, call, ["year", "month", "day"])?;
    let mut fields = Fields::of_date(year, month, day);
    fields.read_time_arguments(cx, call.args_from(3))?;
    let calendar = calendar_argument(cx, call.arg(9))?;
    let joined = PlainDate::try_new(year as i32, month as u8, day as u8, calendar)
        .and_then(|date| date.to_plain_date_time(Some(plain_time::from_fields(&fields, Overflow::Reject)?)))
        .or_throw(cx, || fields.invalid::<PlainDateTime>())?;
    construct(cx, call, joined)
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindatetime.prototype.with>
fn with(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainDateTime>(cx, call)?;
    let given = Fields::of_changes(cx, call.arg(0), this.calendar(), Wanted::DATE_TIME)?;
    let overflow = Options::overflow_of(cx, call.arg(1))?;
    let fields = DateTimeFields { calendar_fields: given.date_changes(cx)?, time: given.time(overflow) };
    let changed = this.with(fields, Some(overflow)).or_throw(cx, || given.unfit(this))?;
    Ok(create(cx, changed))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindatetime.prototype.withplaintime>
fn with_plain_time(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let date = this::<PlainDateTime>(cx, call)?.to_plain_date();
    let time = optional_time(cx, call.arg(0))?;
    at_time(cx, &date, time).map(|joined| create(cx, joined))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindatetime.prototype.withcalendar>
fn with_calendar(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let changed = this::<PlainDateTime>(cx, call)?.with_calendar(to_calendar(cx, call.arg(0))?);
    Ok(create(cx, changed))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindatetime.prototype.tozoneddatetime>
fn to_zoned_date_time(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainDateTime>(cx, call)?;
    let zone = to_time_zone(cx, call.arg(0))?;
    let disambiguation = Options::new(cx, call.arg(1))?.disambiguation(cx)?;
    let zoned = this
        .to_zoned_date_time_with_provider(zone, disambiguation, &Database)
        .or_throw(cx, || format!("Cannot place {this} in {}", zone_id(&zone)))?;
    Ok(create(cx, zoned))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaindatetime.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainDateTime>(cx, call)?;
    let options = Options::new(cx, call.arg(0))?;
    let calendar = options.show_calendar(cx)?;
    let precision = options.precision(cx)?;
    let rounding = options.text_rounding(cx)?;
    Ok(this.to_ixdtf_string(rounding.for_text(precision), calendar).or_throw(cx, || rounding.unwritable(this))?.into())
}
