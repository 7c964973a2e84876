//! `Temporal.Duration`.

use temporal_rs::options::{Disambiguation, OffsetDisambiguation, RelativeTo, Unit};

use super::calendar::check_month_count;
use super::class::{construct, part};
use super::duration_like::{AMOUNT_NAMES, Amounts, amounts_of, from_amounts, to_whole_number, with_fields_of};
use super::iso_text::zone_annotation;
use super::options::{Placing, Rounding, unit_name};
use super::prelude::*;
use super::{plain_date, to_temporal_duration, zoned_date_time};

impl Class for Duration {
    const CONSTRUCTOR: Constructor = Constructor {
        name: "Duration",
        length: 0,
        function: new,
        intrinsics: (Intrinsic::Duration, Intrinsic::DurationPrototype),
        parents: BASE,
        statics: &[method("from", 1, from::<Self>), method("compare", 2, compare)],
        members: &[
            reads!(Self, "years", |it| it.years()),
            reads!(Self, "months", |it| it.months()),
            reads!(Self, "weeks", |it| it.weeks()),
            reads!(Self, "days", |it| it.days()),
            reads!(Self, "hours", |it| it.hours()),
            reads!(Self, "minutes", |it| it.minutes()),
            reads!(Self, "seconds", |it| it.seconds()),
            reads!(Self, "milliseconds", |it| it.milliseconds()),
            reads!(Self, "microseconds", |it| it.microseconds() as f64),
            reads!(Self, "nanoseconds", |it| it.nanoseconds() as f64),
            reads!(Self, "sign", |it| it.sign() as i8),
            reads!(Self, "blank", |it| it.is_zero()),
            method("with", 1, with),
            method("negated", 0, |cx, call| part(cx, call, |this: &Self| Ok(this.negated()))),
            method("abs", 0, |cx, call| part(cx, call, |this: &Self| Ok(this.abs()))),
            method("add", 1, |cx, call| add(cx, call, |duration| *duration)),
            method("subtract", 1, |cx, call| add(cx, call, Self::negated)),
            method("round", 1, round),
            method("total", 1, total),
            method("toString", 0, to_string),
            #[cfg(not(feature = "intl"))]
            method("toLocaleString", 0, super::class::to_json::<Self>),
            #[cfg(feature = "intl")]
            method("toLocaleString", 0, |cx, call| {
                let duration = this::<Self>(cx, call)?;
                crate::builtins::intl::duration_format::to_locale_string(cx, call, duration)
            }),
        ],
    };
    const SHARED: &[&[Member]] = &[];

    fn convert(cx: &mut Context, item: &Value, _options: &Value) -> Completion<Self> {
        to_temporal_duration(cx, item)
    }

    fn text(&self) -> String {
        self.as_temporal_string(Default::default()).unwrap_or_default()
    }
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.duration>
fn new(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    call.require_new(cx)?;
    let mut amounts = Amounts::default();
    for ((amount, name), argument) in amounts.iter_mut().zip(AMOUNT_NAMES).zip(call.args()) {
        if !argument.is_undefined() {
            *amount = to_whole_number(cx, argument, name)?;
        }
    }
    let duration = from_amounts(cx, amounts)?;
    construct(cx, call, duration)
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-gettemporalrelativetooption>
fn relative_to(cx: &mut Context, options: &Options<'_>) -> Completion<Option<RelativeTo>> {
    let Some(item) = options.get(cx, key!("relativeTo"))? else { return Ok(None) };
    if let Some(zoned) = slots::<ZonedDateTime>(&item) {
        return Ok(Some(zoned.clone().into()));
    }
    if let Some(date) = plain_date::own_date(&item) {
        return Ok(Some(date.into()));
    }
    let Some(object) = item.as_object() else {
        let has_zone = item.as_string().is_some_and(|text| zone_annotation(&text.to_string()).is_some());
        return Ok(Some(if has_zone {
            ZonedDateTime::of(cx, &item)?.into()
        } else {
            PlainDate::of(cx, &item)?.into()
        }));
    };
    let fields = Fields::of_item(cx, object, zoned_date_time::ALL_FIELDS)?;
    let overflow = Overflow::Constrain;
    if fields.zone.is_none() {
        return Ok(Some(plain_date::from_fields(cx, &fields, overflow)?.into()));
    }
    let placing =
        Placing { disambiguation: Disambiguation::Compatible, offset: OffsetDisambiguation::Reject, overflow };
    Ok(Some(zoned_date_time::from_fields(cx, &fields, placing)?.into()))
}

fn has_calendar_units(duration: &Duration) -> bool {
    duration.years() != 0 || duration.months() != 0 || duration.weeks() != 0
}

/// Checks that `duration` can be balanced up to `largest` from `start`.
fn check_length(duration: &Duration, start: Option<&RelativeTo>, largest: Unit) -> TemporalResult<()> {
    let calendar = match start {
        Some(RelativeTo::PlainDate(date)) if largest == Unit::Month => date.calendar(),
        Some(RelativeTo::ZonedDateTime(zoned)) if largest == Unit::Month => zoned.calendar(),
        _ => return Ok(()),
    };
    // About how many of each unit there are in a year.
    let in_a_year = [1.0, 12.37, 52.18, 365.25, 8766.0, 5.26e5, 3.156e7, 3.156e10, 3.156e13, 3.156e16];
    check_month_count(calendar, || amounts_of(duration).iter().zip(in_a_year).map(|(amount, most)| amount / most).sum())
}

fn needs_relative_to(cx: &mut Context, what: String) -> Thrown {
    cx.range_error(format!("{what}: years, months and weeks have no fixed length, so give a date as relativeTo"))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.duration.compare>
fn compare(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let one = to_temporal_duration(cx, call.arg(0))?;
    let other = to_temporal_duration(cx, call.arg(1))?;
    let options = Options::new(cx, call.arg(2))?;
    let start = relative_to(cx, &options)?;
    let what = || format!("Cannot compare {one} and {other}");
    if start.is_none() && one != other && (has_calendar_units(&one) || has_calendar_units(&other)) {
        return Err(needs_relative_to(cx, what()));
    }
    Ok((one.compare_with_provider(&other, start, &Database).or_throw(cx, what)? as i8).into())
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.duration.prototype.with>
fn with(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let amounts = amounts_of(this(cx, call)?);
    with_fields_of(cx, call.arg(0), amounts).map(|duration| create(cx, duration))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-adddurations>
fn add(cx: &mut Context, call: Call<'_>, signed: fn(&Duration) -> Duration) -> Completion<Value> {
    let this = this::<Duration>(cx, call)?;
    let other = signed(&to_temporal_duration(cx, call.arg(0))?);
    let sum = this.add(&other).or_throw(cx, || format!("Cannot add {other} to {this}"))?;
    Ok(create(cx, sum))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.duration.prototype.round>
fn round(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<Duration>(cx, call)?;
    let options = Options::or_text(cx, call.arg(0), key!("smallestUnit"))?;
    let largest = options.unit(cx, key!("largestUnit"))?;
    let start = relative_to(cx, &options)?;
    let rounding = Rounding { largest, ..options.rounding(cx)? };
    let what = || format!("Cannot round {this}{rounding}");
    let asks_for_calendar_units = [largest, rounding.smallest].iter().flatten().any(Unit::is_calendar_unit);
    if start.is_none() && (has_calendar_units(this) || asks_for_calendar_units) {
        return Err(needs_relative_to(cx, what()));
    }
    let own_largest = if this.years() != 0 {
        Unit::Year
    } else if this.months() != 0 {
        Unit::Month
    } else {
        Unit::Week
    };
    check_length(this, start.as_ref(), rounding.largest_or(own_largest)).or_throw(cx, what)?;
    let rounded = this.round_with_provider(rounding.into(), start, &Database).or_throw(cx, what)?;
    Ok(create(cx, rounded))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.duration.prototype.total>
fn total(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<Duration>(cx, call)?;
    let options = Options::or_text(cx, call.arg(0), key!("unit"))?;
    let start = relative_to(cx, &options)?;
    let unit = options.definite_unit(cx, key!("unit"))?;
    let unit = unit.ok_or_else(|| cx.range_error(format!("Cannot total {this}: unit is required")))?;
    let what = || format!("Cannot total {this} in {}s", unit_name(unit));
    if start.is_none() && (has_calendar_units(this) || unit.is_calendar_unit()) {
        return Err(needs_relative_to(cx, what()));
    }
    check_length(this, start.as_ref(), unit).or_throw(cx, what)?;
    Ok(this.total_with_provider(unit, start, &Database).or_throw(cx, what)?.as_inner().into())
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.duration.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<Duration>(cx, call)?;
    let options = Options::new(cx, call.arg(0))?;
    let precision = options.precision(cx)?;
    let rounding = options.text_rounding(cx)?;
    Ok(this.as_temporal_string(rounding.for_text(precision)).or_throw(cx, || rounding.unwritable(this))?.into())
}
