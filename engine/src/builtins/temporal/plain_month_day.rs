//! `Temporal.PlainMonthDay`.

use temporal_rs::parsed_intermediates::ParsedDate;

use super::calendar::{calendar_argument, dated_text_of};
use super::class::construct;
use super::fields::{integers, to_integer};
use super::plain_date;
use super::prelude::*;

/// A leap year, so that it has every day of the ISO calendar.
const REFERENCE_YEAR: f64 = 1972.0;

impl Class for PlainMonthDay {
    const CONSTRUCTOR: Constructor = Constructor {
        name: "PlainMonthDay",
        length: 2,
        function: new,
        intrinsics: (Intrinsic::PlainMonthDay, Intrinsic::PlainMonthDayPrototype),
        parents: BASE,
        statics: &[method("from", 1, from::<Self>)],
        members: &[
            reads!(Self, "calendarId", |it| it.calendar_id()),
            reads!(Self, "monthCode", |it| it.month_code().as_str()),
            reads!(Self, "day", |it| it.day()),
            method("with", 1, with),
            method("equals", 1, equals::<Self>),
            method("toPlainDate", 1, to_plain_date),
            method("toString", 0, to_string),
            method("toLocaleString", 0, to_locale_string::<Self>),
        ],
    };
    const SHARED: &[&[Member]] = &[];

    /// <https://tc39.es/proposal-temporal/#sec-temporal-totemporalmonthday>
    fn convert(cx: &mut Context, item: &Value, options: &Value) -> Completion<Self> {
        if let Some(own) = slots::<Self>(item) {
            return Options::overflow_of(cx, options).map(|_| own.clone());
        }
        if let Some(object) = item.as_object() {
            let fields = Fields::of_item(cx, object, Wanted::DATE)?;
            let overflow = Options::overflow_of(cx, options)?;
            return from_fields(cx, &fields, overflow);
        }
        let text = dated_text_of::<Self>(cx, item)?;
        let parsed = ParsedDate::month_day_from_utf8(text.as_bytes()).or_throw(cx, || invalid::<Self>(item))?;
        Options::overflow_of(cx, options)?;
        Self::from_parsed(parsed).or_throw(cx, || invalid::<Self>(item))
    }

    fn text(&self) -> String {
        self.to_ixdtf_string(Default::default())
    }
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-calendarmonthdayfromfields>
fn from_fields(cx: &mut Context, fields: &Fields, overflow: Overflow) -> Completion<PlainMonthDay> {
    // Outside the ISO calendar, which month has a number may depend on the year.
    let needed = if fields.month.is_some() && !fields.calendar.is_iso() { Wanted::DATE } else { Wanted::MONTH_DAY };
    let date = fields.date(cx, needed)?;
    fields.calendar.month_day_from_fields(date, overflow).or_throw(cx, || fields.invalid::<PlainMonthDay>())
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plainmonthday>
fn new(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let [month, day] = integers(cx, call, ["month", "day"])?;
    let calendar = calendar_argument(cx, call.arg(2))?;
    let year =
        if call.arg(3).is_undefined() { REFERENCE_YEAR } else { to_integer(cx, call.arg(3), "referenceISOYear")? };
    let made = PlainMonthDay::new_with_overflow(month as u8, day as u8, calendar, Overflow::Reject, Some(year as i32))
        .or_throw(cx, || Fields::of_date(year, month, day).invalid::<PlainMonthDay>())?;
    construct(cx, call, made)
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plainmonthday.prototype.with>
fn with(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainMonthDay>(cx, call)?;
    let mut fields = Fields::of_changes(cx, call.arg(0), this.calendar(), Wanted::DATE)?;
    let overflow = Options::overflow_of(cx, call.arg(1))?;
    fields.day.get_or_insert(this.day().into());
    if fields.month.is_none() {
        fields.month_code.get_or_insert(this.month_code());
    }
    from_fields(cx, &fields, overflow).map(|changed| create(cx, changed))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plainmonthday.prototype.toplaindate>
fn to_plain_date(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainMonthDay>(cx, call)?;
    let Some(item) = call.arg(0).as_object() else {
        return Err(cx.type_error(format!("toPlainDate() takes an object with a year, not {}", call.arg(0).describe())));
    };
    let mut fields = Fields::read(cx, item, this.calendar().clone(), Wanted::YEAR)?;
    fields.month_code = Some(this.month_code());
    fields.day = Some(this.day().into());
    plain_date::from_fields(cx, &fields, Overflow::Constrain).map(|date| create(cx, date))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plainmonthday.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainMonthDay>(cx, call)?;
    Ok(this.to_ixdtf_string(Options::new(cx, call.arg(0))?.show_calendar(cx)?).into())
}
