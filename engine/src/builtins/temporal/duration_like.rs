//! Makes a duration of what a script gives: a `Temporal.Duration`, an object with some of its fields, or a text.

use temporal_rs::TemporalError;

use super::prelude::*;

/// The fields of a duration, from years to nanoseconds. Each is a whole number.
pub(super) type Amounts = [f64; 10];

pub(super) const AMOUNT_NAMES: [&str; 10] =
    ["years", "months", "weeks", "days", "hours", "minutes", "seconds", "milliseconds", "microseconds", "nanoseconds"];

const TOO_LONG: &str = "the days and the time together must be under 2^53 seconds";

pub(super) fn amounts_of(duration: &Duration) -> Amounts {
    [
        duration.years() as f64,
        duration.months() as f64,
        duration.weeks() as f64,
        duration.days() as f64,
        duration.hours() as f64,
        duration.minutes() as f64,
        duration.seconds() as f64,
        duration.milliseconds() as f64,
        duration.microseconds() as f64,
        duration.nanoseconds() as f64,
    ]
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-createtemporalduration>
pub(super) fn from_amounts(cx: &mut Context, amounts: Amounts) -> Completion<Duration> {
    // A cast saturates, and the crate refuses each saturated value.
    let [years, months, weeks, days, hours, minutes, seconds, milliseconds, ..] = amounts.map(|amount| amount as i64);
    let [.., microseconds, nanoseconds] = amounts;
    Duration::new(
        years,
        months,
        weeks,
        days,
        hours,
        minutes,
        seconds,
        milliseconds,
        microseconds as _,
        nanoseconds as _,
    )
    .map_err(|_| refuse(cx, amounts))
}

#[cold]
fn refuse(cx: &mut Context, amounts: Amounts) -> Thrown {
    let reason = if amounts.iter().any(|&amount| amount < 0.0) && amounts.iter().any(|&amount| amount > 0.0) {
        "its fields must all have the same sign"
    } else if amounts[..3].iter().any(|amount| amount.abs() > u32::MAX.into()) {
        "years, months and weeks must each be under 2^32"
    } else {
        TOO_LONG
    };
    let given = AMOUNT_NAMES.iter().zip(amounts).filter(|&(_, amount)| amount != 0.0);
    let given: Vec<_> = given.map(|(name, amount)| format!("{name}: {}", Value::from(amount).describe())).collect();
    cx.range_error(format!("Invalid Temporal.Duration {{ {} }}: {reason}", given.join(", ")))
}

/// <https://tc39.es/proposal-temporal/#sec-tointegerifintegral>
pub(super) fn to_whole_number(cx: &mut Context, value: &Value, name: &str) -> Completion<f64> {
    let number = value.to_number(cx)?;
    if number.fract() != 0.0 {
        return Err(cx.range_error(format!("{name} must be an integer, not {}", value.describe())));
    }
    Ok(number)
}

/// Replaces those of `amounts` that `item` has.
///
/// <https://tc39.es/proposal-temporal/#sec-temporal-totemporalpartialdurationrecord>
pub(super) fn with_fields_of(cx: &mut Context, item: &Value, mut amounts: Amounts) -> Completion<Duration> {
    let Some(object) = item.as_object() else {
        return Err(cx.type_error(format!("Expected an object with the fields of a duration, not {}", item.describe())));
    };
    let in_alphabetical_order = [
        (key!("days"), 3),
        (key!("hours"), 4),
        (key!("microseconds"), 8),
        (key!("milliseconds"), 7),
        (key!("minutes"), 5),
        (key!("months"), 1),
        (key!("nanoseconds"), 9),
        (key!("seconds"), 6),
        (key!("weeks"), 2),
        (key!("years"), 0),
    ];
    let mut has_any = false;
    for (key, position) in in_alphabetical_order {
        let value = object.get(cx, key)?;
        if !value.is_undefined() {
            amounts[position] = to_whole_number(cx, &value, AMOUNT_NAMES[position])?;
            has_any = true;
        }
    }
    if !has_any {
        let names = AMOUNT_NAMES.join(", ");
        return Err(cx.type_error(format!("{} has none of the fields of a duration: {names}", item.describe())));
    }
    from_amounts(cx, amounts)
}

/// <https://tc39.es/proposal-temporal/#sec-temporal-totemporalduration>
pub(crate) fn to_temporal_duration(cx: &mut Context, item: &Value) -> Completion<Duration> {
    if let Some(duration) = slots::<Duration>(item) {
        return Ok(*duration);
    }
    if item.is_object() {
        return with_fields_of(cx, item, Amounts::default());
    }
    let text = text_of::<Duration>(cx, item)?;
    parse(&text).or_throw(cx, || invalid::<Duration>(item))
}

fn parse(text: &str) -> TemporalResult<Duration> {
    // The crate reads 64 bits without a sign, and then takes the top one for a sign.
    let mut numbers = text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse::<u64>().ok());
    if numbers.any(|number| number >> 53 > 0) {
        return Err(TemporalError::range().with_message(TOO_LONG));
    }
    let duration = Duration::from_utf8(text.as_bytes())?;
    // It also lets a unit come twice in a row, and keeps the later amount.
    let letters = text.bytes().filter(u8::is_ascii_alphabetic);
    if letters.clone().zip(letters.skip(1)).any(|(letter, next)| letter.eq_ignore_ascii_case(&next)) {
        return Err(TemporalError::range().with_message("a unit is given twice"));
    }
    Ok(duration)
}
