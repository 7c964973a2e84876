//! `Temporal.PlainYearMonth`.

use temporal_rs::options::Unit;
use temporal_rs::parsed_intermediates::ParsedDate;

use super::calendar::{calendar_argument, dated_text_of, month_getters};
use super::class::construct;
use super::fields::{integers, to_integer};
use super::plain_date;
use super::prelude::*;

impl Class for PlainYearMonth {
    const CONSTRUCTOR: Constructor = Constructor {
        name: "PlainYearMonth",
        length: 2,
        function: new,
        intrinsics: (Intrinsic::PlainYearMonth, Intrinsic::PlainYearMonthPrototype),
        parents: BASE,
        statics: &[
            method("from", 1, from::<Self>),
            method("compare", 2, |cx, call| compare(cx, call, Self::compare_iso)),
        ],
        members: &[
            method("with", 1, with),
            method("equals", 1, equals::<Self>),
            method("toPlainDate", 1, to_plain_date),
            method("toString", 0, to_string),
            method("toLocaleString", 0, to_locale_string::<Self>),
        ],
    };
    const SHARED: &[&[Member]] = &[month_getters!(Self), &arithmetic::<Self>()];

    /// <https://tc39.es/proposal-temporal/#sec-temporal-totemporalyearmonth>
    fn convert(cx: &mut Context, item: &Value, options: &Value) -> Completion<Self> {
        if let Some(own) = slots::<Self>(item) {
            return Options::overflow_of(cx, options).map(|_| own.clone());
        }
        if let Some(object) = item.as_object() {
            let given = Fields::of_item(cx, object, Wanted::YEAR_MONTH)?;
            let overflow = Options::overflow_of(cx, options)?;
            let fields = given.date(cx, Wanted::YEAR_MONTH)?.into();
            return given.calendar.year_month_from_fields(fields, overflow).or_throw(cx, || given.invalid::<Self>());
        }
        let text = dated_text_of::<Self>(cx, item)?;
        let parsed = ParsedDate::year_month_from_utf8(text.as_bytes()).or_throw(cx, || invalid::<Self>(item))?;
        Options::overflow_of(cx, options)?;
        Self::from_parsed(parsed).or_throw(cx, || invalid::<Self>(item))
    }

    fn text(&self) -> String {
        self.to_ixdtf_string(Default::default())
    }
}

impl Arithmetic for PlainYearMonth {
    const LARGEST_UNIT: Unit = Unit::Year;

    fn plus(&self, duration: &Duration, overflow: Overflow) -> TemporalResult<Self> {
        self.add(duration, overflow)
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

/// <https://tc39.es/proposal-temporal/#sec-temporal.plainyearmonth>
fn new(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let [year, month] = integers(cx, call, ["year", "month"])?;
    let calendar = calendar_argument(cx, call.arg(2))?;
    let day = if call.arg(3).is_undefined() { 1.0 } else { to_integer(cx, call.arg(3), "referenceISODay")? };
    let made = PlainYearMonth::try_new(year as i32, month as u8, Some(day as u8), calendar)
        .or_throw(cx, || Fields::of_date(year, month, day).invalid::<PlainYearMonth>())?;
    construct(cx, call, made)
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plainyearmonth.prototype.with>
fn with(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainYearMonth>(cx, call)?;
    let fields = Fields::of_changes(cx, call.arg(0), this.calendar(), Wanted::YEAR_MONTH)?;
    let overflow = Options::overflow_of(cx, call.arg(1))?;
    let changed = this.with(fields.date_changes(cx)?.into(), Some(overflow)).or_throw(cx, || fields.unfit(this))?;
    Ok(create(cx, changed))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plainyearmonth.prototype.toplaindate>
fn to_plain_date(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainYearMonth>(cx, call)?;
    let Some(item) = call.arg(0).as_object() else {
        return Err(cx.type_error(format!("toPlainDate() takes an object with a day, not {}", call.arg(0).describe())));
    };
    let mut fields = Fields::read(cx, item, this.calendar().clone(), Wanted::DAY)?;
    fields.year = Some(this.year().into());
    fields.month_code = Some(this.month_code());
    plain_date::from_fields(cx, &fields, Overflow::Constrain).map(|date| create(cx, date))
}

/// <https://tc39.es/proposal-temporal/#sec-temporal.plainyearmonth.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this::<PlainYearMonth>(cx, call)?;
    Ok(this.to_ixdtf_string(Options::new(cx, call.arg(0))?.show_calendar(cx)?).into())
}
