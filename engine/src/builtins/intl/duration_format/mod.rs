//! `Intl.DurationFormat`: its options, and the objects that scripts see.

mod amounts;
mod formatter;

use std::rc::Rc;

use icu_locale::Locale;

use self::amounts::{Amounts, FIELD_COUNT, Field};
use self::formatter::Formatter;
use super::cache::cached;
use super::negotiate::SUPPORTED_LOCALES_OF;
use super::options::{Choice, Options, choices};
use super::parts::Parts;
use super::tag::requested_locales;
use super::{record, this_data};
use crate::builtins::prelude::*;

const NAME: &str = "Intl.DurationFormat";

const DURATION_FORMAT: Constructor = Constructor {
    name: "DurationFormat",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::DurationFormat, Intrinsic::DurationFormatPrototype),
    parents: BASE,
    statics: &[SUPPORTED_LOCALES_OF],
    members: &[
        method("resolvedOptions", 0, resolved_options),
        method("format", 1, format),
        method("formatToParts", 1, format_to_parts),
        tag(NAME),
    ],
};

pub(crate) fn create_intrinsics(cx: &mut Context) {
    DURATION_FORMAT.create(cx);
}

choices!(BaseStyle { Long = "long", Short = "short", Narrow = "narrow", Digital = "digital" });

choices!(
    /// Below seconds, `Numeric` means that the amount is a fraction of the unit above.
    FieldStyle { Long = "long", Short = "short", Narrow = "narrow", Numeric = "numeric", TwoDigit = "2-digit" }
);

choices!(Display { Auto = "auto", Always = "always" });

impl FieldStyle {
    fn is_digits(self) -> bool {
        matches!(self, Self::Numeric | Self::TwoDigit)
    }
}

#[derive(Clone, Copy, PartialEq)]
struct FieldOptions {
    style: FieldStyle,
    display: Display,
}

#[derive(Clone, Copy, PartialEq)]
struct Styles {
    base: BaseStyle,
    fields: [FieldOptions; FIELD_COUNT],
    fractional_digits: Option<u16>,
}

#[derive(PartialEq)]
struct Request {
    styles: Styles,
    locales: Vec<Locale>,
    numbering_system: Option<String>,
}

struct DurationFormat(Rc<Formatter>);
traced!(DurationFormat {});
impl ObjectData for DurationFormat {}

/// <https://tc39.es/ecma402/#sec-getdurationunitoptions>
fn read_field(
    cx: &mut Context,
    options: &Options,
    field: Field,
    base: BaseStyle,
    previous: FieldStyle,
) -> Completion<FieldOptions> {
    let is_on_clock = (Field::Hours..=Field::Seconds).contains(&field);
    let is_subsecond = field > Field::Seconds;
    let last_allowed = match field {
        _ if is_on_clock => FieldStyle::TwoDigit,
        _ if is_subsecond => FieldStyle::Numeric,
        _ => FieldStyle::Narrow,
    };
    let given = options.position(cx, field.key(), &FieldStyle::NAMES[..=last_allowed as usize])?;
    let style = match (given, base) {
        (Some(position), _) => FieldStyle::ALL[position],
        (None, BaseStyle::Digital) if field >= Field::Hours => FieldStyle::Numeric,
        (None, _) if previous.is_digits() => FieldStyle::Numeric,
        (None, BaseStyle::Long) => FieldStyle::Long,
        (None, BaseStyle::Short | BaseStyle::Digital) => FieldStyle::Short,
        (None, BaseStyle::Narrow) => FieldStyle::Narrow,
    };
    let is_fraction = is_subsecond && style.is_digits();
    let shows_zero = !is_fraction && (given.is_some() || style.is_digits());
    let default_display = if shows_zero { Display::Always } else { Display::Auto };
    let display = options.choice(cx, field.display_key())?.unwrap_or(default_display);
    if is_fraction && display == Display::Always {
        let (unit, option) = (field.key(), field.display_key());
        return Err(cx.range_error(format!("{option} cannot be always, since numeric {unit} are shown as a fraction")));
    }
    if previous.is_digits() && !style.is_digits() {
        return Err(cx.range_error(format!("{} cannot be {} after a numeric unit", field.key(), style.name())));
    }
    Ok(FieldOptions { style: if is_on_clock && previous.is_digits() { FieldStyle::TwoDigit } else { style }, display })
}

/// <https://tc39.es/ecma402/#sec-Intl.DurationFormat>
fn formatter_for(cx: &mut Context, locales: &Value, options: &Value) -> Completion<Rc<Formatter>> {
    let locales = requested_locales(cx, locales)?;
    let options = Options::new(cx, options, NAME)?;
    options.check_locale_matcher(cx)?;
    let numbering_system = options.keyword(cx, key!("numberingSystem"))?;
    let base = options.choice(cx, key!("style"))?.unwrap_or(BaseStyle::Short);
    let mut previous = FieldOptions { style: FieldStyle::Short, display: Display::Auto };
    let mut fields = [previous; FIELD_COUNT];
    for &field in Field::ALL {
        previous = read_field(cx, &options, field, base, previous.style)?;
        fields[field as usize] = previous;
    }
    let fractional_digits = options.integer(cx, key!("fractionalDigits"), 0, 9)?;
    let request = Request { styles: Styles { base, fields, fractional_digits }, locales, numbering_system };
    cached(cx, request, Formatter::new)
}

fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = call.prototype_for_new(cx, Intrinsic::DurationFormatPrototype)?;
    let formatter = formatter_for(cx, call.arg(0), call.arg(1))?;
    Ok(Object::with_data(Some(&prototype), DurationFormat(formatter)).into())
}

/// <https://tc39.es/ecma402/#sec-Intl.DurationFormat.prototype.resolvedOptions>
fn resolved_options(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let DurationFormat(formatter) = this_data(cx, call, NAME)?;
    let styles = &formatter.styles;
    let mut entries = vec![
        (key!("locale"), formatter.locale.to_string().into()),
        (key!("numberingSystem"), formatter.numbering_system.into()),
        (key!("style"), styles.base.into()),
    ];
    for (field, options) in Field::ALL.iter().zip(styles.fields) {
        entries.extend([(field.key(), options.style.into()), (field.display_key(), options.display.into())]);
    }
    entries.push((key!("fractionalDigits"), styles.fractional_digits.map(i32::from).into()));
    record(cx, entries)
}

fn partition_argument(cx: &mut Context, call: Call<'_>) -> Completion<Parts> {
    let DurationFormat(formatter) = this_data(cx, call, NAME)?;
    Ok(formatter.partition(&Amounts::from_value(cx, call.arg(0))?))
}

/// <https://tc39.es/ecma402/#sec-Intl.DurationFormat.prototype.format>
fn format(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(partition_argument(cx, call)?.text().into())
}

/// <https://tc39.es/ecma402/#sec-Intl.DurationFormat.prototype.formatToParts>
fn format_to_parts(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    partition_argument(cx, call)?.to_array(cx, Some(key!("unit")))
}

/// <https://tc39.es/proposal-temporal/#sup-temporal.duration.prototype.tolocalestring>
#[cfg(feature = "temporal")]
pub(crate) fn to_locale_string(
    cx: &mut Context,
    call: Call<'_>,
    duration: &temporal_rs::Duration,
) -> Completion<Value> {
    Ok(formatter_for(cx, call.arg(0), call.arg(1))?.partition(&duration.into()).text().into())
}
