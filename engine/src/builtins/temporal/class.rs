//! What the classes have in common, and the methods that are the same for all that have them.

use std::cmp::Ordering;

use temporal_rs::options::{RoundingOptions, Unit};

use super::calendar::check_month_count;
use super::prelude::*;
use super::slots::with_slots;
use super::to_temporal_duration;

pub(super) trait Class: Stored {
    const CONSTRUCTOR: Constructor;
    /// More members of the prototype, from tables that several classes use.
    const SHARED: &[&[Member]];

    /// The specification's `ToTemporal…`, which is also the class's `from`.
    fn convert(cx: &mut Context, item: &Value, options: &Value) -> Completion<Self>;

    /// What `toString` gives without options.
    fn text(&self) -> String;

    /// What a method makes of an argument.
    fn of(cx: &mut Context, item: &Value) -> Completion<Self> {
        Self::convert(cx, item, &Value::UNDEFINED)
    }
}

/// A class with `add`, `subtract`, `until` and `since`.
pub(super) trait Arithmetic: Class {
    /// Whether `add` and `subtract` take options.
    const OVERFLOWS: bool = true;
    /// The largest unit that a difference may have by default.
    const LARGEST_UNIT: Unit = Unit::Day;

    fn plus(&self, duration: &Duration, overflow: Overflow) -> TemporalResult<Self>;
    fn until(&self, other: &Self, settings: DifferenceSettings) -> TemporalResult<Duration>;
    fn since(&self, other: &Self, settings: DifferenceSettings) -> TemporalResult<Duration>;

    fn calendar(&self) -> &Calendar {
        const { &Calendar::ISO }
    }

    fn year(&self) -> i32 {
        0
    }
}

/// A class with the `round` of points in time.
pub(super) trait Rounded: Class {
    fn rounded(&self, options: RoundingOptions) -> TemporalResult<Self>;

    /// <https://tc39.es/proposal-temporal/#sec-temporal.plaintime.prototype.round>, and its like.
    fn round_method(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        let this = this::<Self>(cx, call)?;
        let rounding = Options::or_text(cx, call.arg(0), key!("smallestUnit"))?.rounding(cx)?;
        let rounded =
            this.rounded(rounding.into()).or_throw(cx, || format!("Cannot round {}{rounding}", this.text()))?;
        Ok(create(cx, rounded))
    }
}

pub(super) fn declare<T: Class>(cx: &mut Context) {
    let (_, prototype) = T::CONSTRUCTOR.create(cx);
    for members in T::SHARED {
        install(cx, &prototype, members);
    }
    install(cx, &prototype, &[method("toJSON", 0, to_json::<T>), method("valueOf", 0, value_of::<T>), tag(T::CLASS)]);
}

/// An object of the class itself. Methods give no instances of subclasses.
pub(super) fn create<T: Class>(cx: &mut Context, value: T) -> Value {
    with_slots(&cx.intrinsic(T::CONSTRUCTOR.intrinsics.1), value)
}

/// What a constructor gives.
pub(super) fn construct<T: Class>(cx: &mut Context, call: Call<'_>, value: T) -> Completion<Value> {
    Ok(with_slots(&call.prototype_for_new(cx, T::CONSTRUCTOR.intrinsics.1)?, value))
}

pub(super) fn this<'a, T: Stored>(cx: &mut Context, call: Call<'a>) -> Completion<&'a T> {
    slots(call.this()).ok_or_else(|| call.wrong_receiver(cx, T::CLASS))
}

/// A getter: `reads!(PlainTime, "hour", |time| time.hour())`.
macro_rules! reads {
    ($type:ty, $name:literal, |$this:ident| $value:expr) => {
        getter($name, |cx, call| this::<$type>(cx, call).map(|$this| $value.into()))
    };
}
pub(super) use reads;

pub(super) fn from<T: Class>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    T::convert(cx, call.arg(0), call.arg(1)).map(|value| create(cx, value))
}

pub(super) fn compare<T: Class>(cx: &mut Context, call: Call<'_>, order: fn(&T, &T) -> Ordering) -> Completion<Value> {
    let one = T::of(cx, call.arg(0))?;
    let other = T::of(cx, call.arg(1))?;
    Ok((order(&one, &other) as i8).into())
}

pub(super) fn equals<T: Class + PartialEq>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok((*this::<T>(cx, call)? == T::of(cx, call.arg(0))?).into())
}

/// A method without arguments that gives another Temporal object, such as `toPlainDate`.
pub(super) fn part<T: Class, U: Class>(
    cx: &mut Context,
    call: Call<'_>,
    take: fn(&T) -> TemporalResult<U>,
) -> Completion<Value> {
    let this = this::<T>(cx, call)?;
    let part = take(this).or_throw(cx, || format!("Cannot call {}() on {}", call.callee_name(), this.text()))?;
    Ok(create(cx, part))
}

pub(super) fn to_json<T: Class>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this::<T>(cx, call)?.text().into())
}

fn value_of<T: Class>(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    let has_order = T::CLASS != PlainMonthDay::CLASS;
    let comparison = if has_order { format!("{}.compare()", T::CLASS) } else { "equals()".into() };
    Err(cx.type_error(format!("A {} has no primitive value: use {comparison} to compare, or toString()", T::CLASS)))
}

pub(super) const fn arithmetic<T: Arithmetic>() -> [Member; 4] {
    [
        method("add", 1, |cx, call| add::<T>(cx, call, |duration| *duration)),
        method("subtract", 1, |cx, call| add::<T>(cx, call, Duration::negated)),
        method("until", 1, |cx, call| difference(cx, call, T::until)),
        method("since", 1, |cx, call| difference(cx, call, T::since)),
    ]
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-adddurationtodate>, and its like.
fn add<T: Arithmetic>(cx: &mut Context, call: Call<'_>, signed: fn(&Duration) -> Duration) -> Completion<Value> {
    let this = this::<T>(cx, call)?;
    let duration = signed(&to_temporal_duration(cx, call.arg(0))?);
    let overflow = if T::OVERFLOWS { Options::overflow_of(cx, call.arg(1))? } else { Overflow::Constrain };
    let sum = this.plus(&duration, overflow).or_throw(cx, || format!("Cannot add {duration} to {}", this.text()))?;
    Ok(create(cx, sum))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-differencetemporalplaindate>, and its like.
fn difference<T: Arithmetic>(
    cx: &mut Context,
    call: Call<'_>,
    operation: fn(&T, &T, DifferenceSettings) -> TemporalResult<Duration>,
) -> Completion<Value> {
    let this = this::<T>(cx, call)?;
    let other = T::of(cx, call.arg(0))?;
    let what = || format!("Cannot find the time between {} and {}", this.text(), other.text());
    if this.calendar() != other.calendar() {
        return Err(cx.range_error(format!("{}: their calendars differ", what())));
    }
    let rounding = Options::new(cx, call.arg(1))?.difference_settings(cx)?;
    let what = || format!("{}{rounding}", what());
    if rounding.largest_or(T::LARGEST_UNIT) == Unit::Month {
        check_month_count(this.calendar(), || (other.year() - this.year()).into()).or_throw(cx, what)?;
    }
    let duration = operation(this, &other, rounding.into()).or_throw(cx, what)?;
    Ok(create(cx, duration))
}
