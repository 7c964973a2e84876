//! `Temporal.PlainTime`.

use temporal_rs::options::RoundingOptions;
use temporal_rs::parsed_intermediates::ParsedDate;

use super::class::construct;
use super::iso_text::without_annotations;
use super::prelude::*;

/// The getters of a class that has a time of day.
macro_rules! time_getters {
    ($type:ty) => {
        &[
            reads!($type, "hour", |it| it.hour()),
            reads!($type, "minute", |it| it.minute()),
            reads!($type, "second", |it| it.second()),
            reads!($type, "millisecond", |it| it.millisecond()),
            reads!($type, "microsecond", |it| it.microsecond()),
            reads!($type, "nanosecond", |it| it.nanosecond()),
        ]
    };
}
pub(super) use time_getters;

impl Class for PlainTime {
    const CONSTRUCTOR: Constructor = Constructor {
        name: "PlainTime",
        length: 0,
        function: new,
        intrinsics: (Intrinsic::PlainTime, Intrinsic::PlainTimePrototype),
        parents: BASE,
        statics: &[method("from", 1, from::<Self>), method("compare", 2, |cx, call| compare(cx, call, Self::cmp))],
        members: &[
            method("with", 1, with),
            method("round", 1, Self::round_method),
            method("equals", 1, equals::<Self>),
            method("toString", 0, to_string),
            method("toLocaleString", 0, to_locale_string::<Self>),
        ],
    };
    const SHARED: &[&[Member]] = &[time_getters!(Self), &arithmetic::<Self>()];

    /// <https://tc39.es/proposal-temporal/#sec-temporal-totemporaltime>
    fn convert(cx: &mut Context, item: &Value, options: &Value) -> Completion<Self> {
        let own = slots::<Self>(item)
            .copied()
            .or_else(|| slots(item).map(PlainDateTime::to_plain_time))
            .or_else(|| slots(item).map(ZonedDateTime::to_plain_time));
        let time = match (own, item.as_object()) {
            (Some(time), _) => time,
            (None, Some(object)) => {
                let fields = Fields::read(cx, object, Calendar::ISO, Wanted::TIME)?;
                fields.require_any(cx, item, Wanted::TIME)?;
                let overflow = Options::overflow_of(cx, options)?;
                return from_fields(&fields, overflow).or_throw(cx, || fields.invalid::<Self>());
            }
            (None, None) => parse(&text_of::<Self>(cx, item)?).or_throw(cx, || invalid::<Self>(item))?,
        };
        Options::overflow_of(cx, options).map(|_| time)
    }

    fn text(&self) -> String {
        self.to_ixdtf_string(Default::default()).unwrap_or_default()
    }
}

impl Arithmetic for PlainTime {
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

impl Rounded for PlainTime {
    fn rounded(&self, options: RoundingOptions) -> TemporalResult<Self> {
        self.round(options)
    }
}

/// A time without a `T` must not also be a month or a day. The crate refuses one that only starts as those do.
fn parse(text: &str) -> TemporalResult<PlainTime> {
    text.parse().or_else(|error| {
        let body = without_annotations(text).as_bytes();
        let is_date = ParsedDate::year_month_from_utf8(body).is_ok() || ParsedDate::month_day_from_utf8(body).is_ok();
        if is_date { Err(error) } else { format!("T{text}").parse().map_err(|_| error) }
    })
}

/// The time of `fields`, in which what is left out is 0.
pub(super) fn from_fields(fields: &Fields, overflow: Overflow) -> TemporalResult<PlainTime> {
    let time = fields.time(overflow);
    if time.is_empty() { Ok(PlainTime::default()) } else { PlainTime::from_partial(time, Some(overflow)) }
}

pub(super) fn optional_time(cx: &mut Context, item: &Value) -> Completion<Option<PlainTime>> {
    if item.is_undefined() { Ok(None) } else { PlainTime::of(cx, item).map(Some) }
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaintime>
fn new(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    call.require_new(cx)?;
    let mut fields = Fields::default();
    fields.read_time_arguments(cx, call.args())?;
    let time = from_fields(&fields, Overflow::Reject).or_throw(cx, || fields.invalid::<PlainTime>())?;
    construct(cx, call, time)
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaintime.prototype.with>
fn with(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainTime>(cx, call)?;
    let fields = Fields::of_changes(cx, call.arg(0), &Calendar::ISO, Wanted::TIME)?;
    let overflow = Options::overflow_of(cx, call.arg(1))?;
    let time = this.with(fields.time(overflow), Some(overflow)).or_throw(cx, || fields.unfit(this))?;
    Ok(create(cx, time))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plaintime.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainTime>(cx, call)?;
    let options = Options::new(cx, call.arg(0))?;
    let precision = options.precision(cx)?;
    let rounding = options.text_rounding(cx)?;
    Ok(this.to_ixdtf_string(rounding.for_text(precision)).or_throw(cx, || rounding.unwritable(this))?.into())
}
