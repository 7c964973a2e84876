//! `Temporal.Instant`.

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use temporal_rs::TimeZone;
use temporal_rs::options::{RoundingOptions, Unit};

use super::class::construct;
use super::duration_like::to_whole_number;
use super::prelude::*;
use super::time_zone::zone_id;

impl Class for Instant {
    const CONSTRUCTOR: Constructor = Constructor {
        name: "Instant",
        length: 1,
        function: new,
        intrinsics: (Intrinsic::Instant, Intrinsic::InstantPrototype),
        parents: BASE,
        statics: &[
            method("from", 1, from::<Self>),
            method("fromEpochMilliseconds", 1, |cx, call| from_milliseconds(cx, call.arg(0))),
            method("fromEpochNanoseconds", 1, |cx, call| from_nanoseconds(cx, call.arg(0)).map(|it| create(cx, it))),
            method("compare", 2, |cx, call| compare(cx, call, Self::cmp)),
        ],
        members: &[
            reads!(Self, "epochMilliseconds", |it| it.epoch_milliseconds()),
            reads!(Self, "epochNanoseconds", |it| BigInt::from(it.as_i128())),
            method("round", 1, Self::round_method),
            method("equals", 1, equals::<Self>),
            method("toZonedDateTimeISO", 1, to_zoned_date_time),
            method("toString", 0, to_string),
            method("toLocaleString", 0, to_locale_string::<Self>),
        ],
    };
    const SHARED: &[&[Member]] = &[&arithmetic::<Self>()];

    /// <https://tc39.es/proposal-temporal/#sec-temporal-totemporalinstant>
    fn convert(cx: &mut Context, item: &Value, _options: &Value) -> Completion<Self> {
        if let Some(own) = slots::<Self>(item).copied().or_else(|| slots(item).map(ZonedDateTime::to_instant)) {
            return Ok(own);
        }
        let item = item.to_primitive(cx, Hint::String)?;
        text_of::<Self>(cx, &item)?.parse::<Self>().or_throw(cx, || invalid::<Self>(&item))
    }

    fn text(&self) -> String {
        self.to_ixdtf_string_with_provider(None, Default::default(), &Database).unwrap_or_default()
    }
}

impl Arithmetic for Instant {
    const OVERFLOWS: bool = false;

    fn plus(&self, duration: &Duration, _: Overflow) -> TemporalResult<Self> {
        self.add(duration)
    }

    fn until(&self, other: &Self, settings: DifferenceSettings) -> TemporalResult<Duration> {
        self.until(other, settings)
    }

    fn since(&self, other: &Self, settings: DifferenceSettings) -> TemporalResult<Duration> {
        self.since(other, settings)
    }
}

impl Rounded for Instant {
    fn rounded(&self, options: RoundingOptions) -> TemporalResult<Self> {
        self.round(options)
    }
}

pub(super) fn from_nanoseconds(cx: &mut Context, value: &Value) -> Completion<Instant> {
    let nanoseconds = value.to_bigint(cx)?;
    Instant::try_new(nanoseconds.to_i128().unwrap_or(i128::MAX))
        .or_throw(cx, || format!("Invalid epochNanoseconds {}", nanoseconds.as_value().describe()))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.instant.fromepochmilliseconds>
pub(crate) fn from_milliseconds(cx: &mut Context, value: &Value) -> Completion<Value> {
    let milliseconds = to_whole_number(cx, value, "epochMilliseconds")?;
    let instant = Instant::from_epoch_milliseconds(milliseconds as i64)
        .or_throw(cx, || format!("Invalid epochMilliseconds {}", value.describe()))?;
    Ok(create(cx, instant))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.instant>
fn new(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    call.require_new(cx)?;
    let instant = from_nanoseconds(cx, call.arg(0))?;
    construct(cx, call, instant)
}

pub(super) fn in_zone(cx: &mut Context, instant: Instant, zone: TimeZone) -> Completion<ZonedDateTime> {
    let zoned = instant.to_zoned_date_time_iso_with_provider(zone, &Database);
    zoned.or_throw(cx, || format!("Cannot place {} in {}", instant.text(), zone_id(&zone)))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.instant.prototype.tozoneddatetimeiso>
fn to_zoned_date_time(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<Instant>(cx, call)?;
    let zone = to_time_zone(cx, call.arg(0))?;
    in_zone(cx, *this, zone).map(|zoned| create(cx, zoned))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.instant.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<Instant>(cx, call)?;
    let options = Options::new(cx, call.arg(0))?;
    let precision = options.precision(cx)?;
    let rounding = options.text_rounding(cx)?;
    // The error for a wrong unit comes before that for a wrong zone.
    let is_unit_fit = rounding.smallest.is_none_or(|unit| (Unit::Nanosecond..=Unit::Minute).contains(&unit));
    let zone = options.get(cx, key!("timeZone"))?.filter(|_| is_unit_fit);
    let zone = zone.map(|zone| to_time_zone(cx, &zone)).transpose()?;
    let text = this.to_ixdtf_string_with_provider(zone, rounding.for_text(precision), &Database);
    Ok(text.or_throw(cx, || rounding.unwritable(this))?.into())
}
