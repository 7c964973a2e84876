//! `Intl.NumberFormat`, and the `toLocaleString` of numbers and BigInts.
//!
//! ICU4X's formatters give no parts for most styles and cannot be combined, so this one is built on their data.

mod affixes;
mod currency;
mod currency_codes;
mod data;
mod digits;
mod formatter;
mod notation;
mod numbering;
mod numeric;
mod plural_forms;
mod range;
mod settings;
mod symbols;
mod unit_names;
mod units;

use std::rc::Rc;

pub(crate) use currency::Currency;
pub(crate) use data::LocaleData;
pub(crate) use digits::{DigitOptions, DigitRange, RoundingMode};
pub(crate) use formatter::NumberFormatter;
use icu_locale::Locale;
use icu_locale::extensions::unicode::key as keyword;
pub(crate) use notation::{CompactDisplay, Notation, Rounded, Rounder};
pub(crate) use numbering::NumberingSystem;
pub(crate) use numeric::Numeric;
pub(crate) use settings::{Grouping, Settings, Style};
pub(crate) use units::Unit;

use super::cache::cached;
use super::negotiate::{SUPPORTED_LOCALES_OF, resolve_locale};
use super::options::Options;
use super::parts::Parts;
use super::{bound_function, chain, prototype_with_or_without_new, record, tag, this_data, unwrap};
use crate::builtins::prelude::*;

const CLASS: &str = "Intl.NumberFormat";

/// What a digit may take as text, and as its share of the objects of parts.
const TEXT_BYTES: usize = 12;
const PART_BYTES: usize = 128;

const NUMBER_FORMAT: Constructor = Constructor {
    name: "NumberFormat",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::NumberFormat, Intrinsic::NumberFormatPrototype),
    parents: BASE,
    statics: &[SUPPORTED_LOCALES_OF],
    members: &[
        method("resolvedOptions", 0, resolved_options),
        method("formatToParts", 1, format_to_parts),
        getter("format", get_format),
        method("formatRange", 2, |cx, call| Ok(format_range(cx, call, TEXT_BYTES)?.text().into())),
        method("formatRangeToParts", 2, |cx, call| {
            format_range(cx, call, PART_BYTES)?.to_array(cx, Some(key!("source")))
        }),
        tag(CLASS),
    ],
};

pub(crate) fn create_intrinsics(cx: &mut Context) {
    NUMBER_FORMAT.create(cx);
}

/// All that the arguments of the constructor say.
#[derive(PartialEq)]
struct Request {
    settings: Settings,
    locales: Vec<Locale>,
    numbering_system: Option<String>,
}

/// Objects that were made from equal requests share one.
struct Resolved {
    locale: Locale,
    formatter: NumberFormatter,
    _weight: Weight,
}

struct NumberFormat {
    resolved: Rc<Resolved>,
    bound_format: Slot,
}
traced!(NumberFormat { bound_format });
impl ObjectData for NumberFormat {}

fn resolve_request(cx: &mut Context, request: &Request) -> Completion<Resolved> {
    let mut resolved = resolve_locale(cx, &request.locales);
    let numbering =
        resolved.keyword(keyword!("nu"), request.numbering_system.as_deref(), &NumberingSystem::is_supported);
    let formatter = NumberFormatter::new(&resolved.locale.id, numbering.as_deref(), request.settings);
    // The affixes take about as much again.
    Ok(Resolved { locale: resolved.locale, formatter, _weight: Weight::new(2 * size_of::<Resolved>()) })
}

fn resolve(cx: &mut Context, locales: &Value, options: &Value) -> Completion<Rc<Resolved>> {
    let read = |cx: &mut Context| {
        let locales = tag::requested_locales(cx, locales)?;
        let options = Options::coerce(cx, options, CLASS)?;
        options.check_locale_matcher(cx)?;
        let numbering_system = options.keyword(cx, key!("numberingSystem"))?;
        let request = Request { locales, numbering_system, settings: Settings::read(cx, &options)? };
        cached(cx, request, resolve_request)
    };
    // Reading these arguments runs no script, so they can be the key themselves.
    if options.is_undefined() && (locales.is_undefined() || locales.as_string().is_some()) {
        let resolved = cached(cx, locales.as_string().cloned(), |cx, _| read(cx))?;
        return Ok(Rc::clone(&resolved));
    }
    read(cx)
}

/// <https://tc39.es/ecma402/#sec-intl.numberformat>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = prototype_with_or_without_new(cx, call, Intrinsic::NumberFormatPrototype)?;
    let resolved = resolve(cx, call.arg(0), call.arg(1))?;
    let made = Object::with_data(Some(&prototype), NumberFormat { resolved, bound_format: Slot::default() });
    chain(cx, call, Intrinsic::NumberFormatPrototype, made)
}

/// <https://tc39.es/ecma402/#sec-formatnumber>
fn format(cx: &mut Context, formatter: &NumberFormatter, number: Numeric) -> Completion<Value> {
    number.reserve(cx, TEXT_BYTES)?;
    Ok(formatter.text(&formatter.round(number)).into())
}

/// The `toLocaleString` of a Number or a BigInt.
pub(crate) fn to_locale_string(cx: &mut Context, call: Call<'_>, number: Numeric) -> Completion<Value> {
    let resolved = resolve(cx, call.arg(0), call.arg(1))?;
    format(cx, &resolved.formatter, number)
}

/// <https://tc39.es/ecma402/#sec-intl.numberformat.prototype.format>
fn get_format(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = unwrap::<NumberFormat>(cx, call, Intrinsic::NumberFormatPrototype, CLASS)?;
    let data: &NumberFormat = this.data().ok_or_else(|| call.wrong_receiver(cx, CLASS))?;
    Ok(bound_function(cx, &data.bound_format, &this, 1, bound_format))
}

/// <https://tc39.es/ecma402/#sec-number-format-functions>
fn bound_format(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let owner = call.capture(0);
    let data: &NumberFormat = owner.data().ok_or_else(|| call.wrong_receiver(cx, CLASS))?;
    let number = Numeric::from_value(cx, call.arg(0))?;
    format(cx, &data.resolved.formatter, number)
}

/// <https://tc39.es/ecma402/#sec-intl.numberformat.prototype.formattoparts>
fn format_to_parts(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let formatter = &this_data::<NumberFormat>(cx, call, CLASS)?.resolved.formatter;
    let number = Numeric::from_value(cx, call.arg(0))?;
    number.reserve(cx, PART_BYTES)?;
    formatter.parts(&formatter.round(number)).to_array(cx, None)
}

/// <https://tc39.es/ecma402/#sec-intl.numberformat.prototype.formatrange>
fn format_range(cx: &mut Context, call: Call<'_>, bytes_per_digit: usize) -> Completion<Parts> {
    let formatter = &this_data::<NumberFormat>(cx, call, CLASS)?.resolved.formatter;
    let ends = Numeric::range(cx, call, ["start", "end"])?;
    ends.iter().try_for_each(|end| end.reserve(cx, 2 * bytes_per_digit))?;
    let [start, end] = ends.map(|end| formatter.round(end));
    Ok(formatter.range_parts(&start, &end))
}

/// <https://tc39.es/ecma402/#sec-intl.numberformat.prototype.resolvedoptions>
fn resolved_options(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = unwrap::<NumberFormat>(cx, call, Intrinsic::NumberFormatPrototype, CLASS)?;
    let data: &NumberFormat = this.data().ok_or_else(|| call.wrong_receiver(cx, CLASS))?;
    let Resolved { locale, formatter, .. } = &*data.resolved;
    let first =
        [(key!("locale"), locale.to_string().into()), (key!("numberingSystem"), formatter.numbering_system().into())];
    record(cx, first.into_iter().chain(formatter.settings.resolved()))
}
