//! `Temporal.ZonedDateTime`.

use num_bigint::BigInt;
use temporal_rs::fields::ZonedDateTimeFields;
use temporal_rs::options::{OffsetDisambiguation, RoundingOptions};
use temporal_rs::parsed_intermediates::ParsedZonedDateTime;
use temporal_rs::partial::PartialZonedDateTime;
use temporal_rs::provider::TransitionDirection;

use super::calendar::{calendar_argument, dated_text_of, day_getters, month_getters, to_calendar};
use super::class::{construct, part};
use super::instant::{from_nanoseconds, in_zone};
use super::options::Placing;
use super::plain_time::{optional_time, time_getters};
use super::prelude::*;
use super::time_zone::{time_zone_argument, zone_id};

pub(super) const ALL_FIELDS: Wanted = Wanted::DATE_TIME.and(Wanted::OFFSET).and(Wanted::ZONE);

impl Class for ZonedDateTime {
    const CONSTRUCTOR: Constructor = Constructor {
        name: "ZonedDateTime",
        length: 2,
        function: new,
        intrinsics: (Intrinsic::ZonedDateTime, Intrinsic::ZonedDateTimePrototype),
        parents: BASE,
        statics: &[
            method("from", 1, from::<Self>),
            method("compare", 2, |cx, call| compare(cx, call, Self::compare_instant)),
        ],
        members: &[
            reads!(Self, "timeZoneId", |it| zone_id(it.time_zone()).to_string()),
            reads!(Self, "epochMilliseconds", |it| it.epoch_milliseconds()),
            reads!(Self, "epochNanoseconds", |it| BigInt::from(it.epoch_nanoseconds().0)),
            reads!(Self, "offset", |it| it.offset()),
            reads!(Self, "offsetNanoseconds", |it| it.offset_nanoseconds()),
            getter("hoursInDay", hours_in_day),
            method("with", 1, with),
            method("withPlainTime", 0, with_plain_time),
            method("withTimeZone", 1, with_time_zone),
            method("withCalendar", 1, with_calendar),
            method("round", 1, Self::round_method),
            method("equals", 1, equals),
            method("startOfDay", 0, |cx, call| {
                part(cx, call, |this: &Self| this.start_of_day_with_provider(&Database))
            }),
            method("getTimeZoneTransition", 1, get_time_zone_transition),
            method("toInstant", 0, |cx, call| part(cx, call, |this: &Self| Ok(this.to_instant()))),
            method("toPlainDate", 0, |cx, call| part(cx, call, |this: &Self| Ok(this.to_plain_date()))),
            method("toPlainTime", 0, |cx, call| part(cx, call, |this: &Self| Ok(this.to_plain_time()))),
            method("toPlainDateTime", 0, |cx, call| part(cx, call, |this: &Self| Ok(this.to_plain_date_time()))),
            method("toString", 0, to_string),
            method("toLocaleString", 0, to_locale_string::<Self>),
        ],
    };
    const SHARED: &[&[Member]] =
        &[month_getters!(Self), day_getters!(Self), time_getters!(Self), &arithmetic::<Self>()];

    /// <https://tc39.es/proposal-temporal/#sec-temporal-totemporalzoneddatetime>
    fn convert(cx: &mut Context, item: &Value, options: &Value) -> Completion<Self> {
        let placing = |cx: &mut Context| Options::new(cx, options)?.placing(cx, OffsetDisambiguation::Reject);
        if let Some(own) = slots::<Self>(item) {
            return placing(cx).map(|_| own.clone());
        }
        if let Some(object) = item.as_object() {
            let fields = Fields::of_item(cx, object, ALL_FIELDS.and(Wanted::ZONE_REQUIRED))?;
            let placing = placing(cx)?;
            return from_fields(cx, &fields, placing);
        }
        let text = dated_text_of::<Self>(cx, item)?;
        let parsed = ParsedZonedDateTime::from_utf8_with_provider(text.as_bytes(), &Database)
            .or_throw(cx, || invalid::<Self>(item))?;
        let Placing { disambiguation, offset, .. } = placing(cx)?;
        Self::from_parsed_with_provider(parsed, disambiguation, offset, &Database)
            .or_throw(cx, || invalid::<Self>(item))
    }

    fn text(&self) -> String {
        self.to_string_with_provider(&Database).unwrap_or_default()
    }
}

impl Arithmetic for ZonedDateTime {
    fn plus(&self, duration: &Duration, overflow: Overflow) -> TemporalResult<Self> {
        self.add_with_provider(duration, Some(overflow), &Database)
    }

    fn until(&self, other: &Self, settings: DifferenceSettings) -> TemporalResult<Duration> {
        self.until_with_provider(other, settings, &Database)
    }

    fn since(&self, other: &Self, settings: DifferenceSettings) -> TemporalResult<Duration> {
        self.since_with_provider(other, settings, &Database)
    }

    fn calendar(&self) -> &Calendar {
        self.calendar()
    }

    fn year(&self) -> i32 {
        self.year()
    }
}

impl Rounded for ZonedDateTime {
    fn rounded(&self, options: RoundingOptions) -> TemporalResult<Self> {
        self.round_with_provider(options, &Database)
    }
}

pub(super) fn from_fields(cx: &mut Context, given: &Fields, placing: Placing) -> Completion<ZonedDateTime> {
    let Placing { disambiguation, offset, overflow } = placing;
    let calendar_fields = given.date(cx, Wanted::DATE)?;
    let fields = ZonedDateTimeFields { calendar_fields, time: given.time(overflow), offset: given.offset };
    let partial = PartialZonedDateTime { fields, timezone: given.zone, calendar: given.calendar.clone() };
    ZonedDateTime::from_partial_with_provider(partial, Some(overflow), Some(disambiguation), Some(offset), &Database)
        .or_throw(cx, || given.invalid::<ZonedDateTime>())
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.zoneddatetime>
fn new(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    call.require_new(cx)?;
    let instant = from_nanoseconds(cx, call.arg(0))?;
    let zone = time_zone_argument(cx, call.arg(1))?;
    let calendar = calendar_argument(cx, call.arg(2))?;
    let zoned = in_zone(cx, instant, zone)?.with_calendar(calendar);
    construct(cx, call, zoned)
}

/// <https://tc39.es/proposal-temporal/#sec-get-temporal.zoneddatetime.prototype.hoursinday>
fn hours_in_day(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<ZonedDateTime>(cx, call)?;
    let hours = this.hours_in_day_with_provider(&Database);
    Ok(hours.or_throw(cx, || format!("Cannot find the length of the day of {}", this.text()))?.into())
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.zoneddatetime.prototype.with>
fn with(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<ZonedDateTime>(cx, call)?;
    let given = Fields::of_changes(cx, call.arg(0), this.calendar(), Wanted::DATE_TIME.and(Wanted::OFFSET))?;
    let Placing { disambiguation, offset, overflow } =
        Options::new(cx, call.arg(1))?.placing(cx, OffsetDisambiguation::Prefer)?;
    let calendar_fields = given.date_changes(cx)?;
    let fields = ZonedDateTimeFields { calendar_fields, time: given.time(overflow), offset: given.offset };
    let changed = this
        .with_with_provider(fields, Some(disambiguation), Some(offset), Some(overflow), &Database)
        .or_throw(cx, || given.unfit(this))?;
    Ok(create(cx, changed))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.zoneddatetime.prototype.withplaintime>
fn with_plain_time(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<ZonedDateTime>(cx, call)?;
    let time = optional_time(cx, call.arg(0))?;
    let changed = this
        .with_plain_time_and_provider(time, &Database)
        .or_throw(cx, || format!("Cannot set {} to {}", this.text(), time.unwrap_or_default().text()))?;
    Ok(create(cx, changed))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.zoneddatetime.prototype.withtimezone>
fn with_time_zone(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<ZonedDateTime>(cx, call)?;
    let zone = to_time_zone(cx, call.arg(0))?;
    let changed = in_zone(cx, this.to_instant(), zone)?.with_calendar(this.calendar().clone());
    Ok(create(cx, changed))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.zoneddatetime.prototype.withcalendar>
fn with_calendar(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let changed = this::<ZonedDateTime>(cx, call)?.with_calendar(to_calendar(cx, call.arg(0))?);
    Ok(create(cx, changed))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.zoneddatetime.prototype.equals>
fn equals(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<ZonedDateTime>(cx, call)?;
    let other = ZonedDateTime::of(cx, call.arg(0))?;
    Ok((this.equals_with_provider(&other, &Database) == Ok(true)).into())
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.zoneddatetime.prototype.gettimezonetransition>
fn get_time_zone_transition(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<ZonedDateTime>(cx, call)?;
    let choices = &[("next", TransitionDirection::Next), ("previous", TransitionDirection::Previous)];
    let direction = Options::or_text(cx, call.arg(0), key!("direction"))?.choice(cx, key!("direction"), choices)?;
    let direction = direction.ok_or_else(|| cx.range_error("direction is required: \"next\" or \"previous\""))?;
    let transition = this
        .get_time_zone_transition_with_provider(direction, &Database)
        .or_throw(cx, || format!("Cannot find the {direction} transition from {}", this.text()))?;
    Ok(transition.map_or(Value::NULL, |transition| create(cx, transition)))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.zoneddatetime.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<ZonedDateTime>(cx, call)?;
    let options = Options::new(cx, call.arg(0))?;
    let calendar = options.show_calendar(cx)?;
    let precision = options.precision(cx)?;
    let offset = options.show_offset(cx)?;
    let rounding = options.text_rounding(cx)?;
    let zone = options.show_time_zone(cx)?;
    let text = this.to_ixdtf_string_with_provider(offset, zone, calendar, rounding.for_text(precision), &Database);
    Ok(text.or_throw(cx, || rounding.unwritable(this))?.into())
}
