//! `Intl.Collator` and `localeCompare`: their arguments, and the objects that scripts see.

mod order;
mod primaries;

use std::rc::Rc;

use icu_locale::Locale;

use self::order::Order;
pub(super) use self::order::{COLLATIONS, collations_of};
use super::cache::cached;
use super::negotiate::SUPPORTED_LOCALES_OF;
use super::options::{Options, choices};
use super::tag::requested_locales;
use super::{bound_function, prototype_with_or_without_new, record, this_data};
use crate::builtins::prelude::*;

const NAME: &str = "Intl.Collator";

const COLLATOR: Constructor = Constructor {
    name: "Collator",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::Collator, Intrinsic::CollatorPrototype),
    parents: BASE,
    statics: &[SUPPORTED_LOCALES_OF],
    members: &[method("resolvedOptions", 0, resolved_options), getter("compare", get_compare), tag(NAME)],
};

pub(crate) fn create_intrinsics(cx: &mut Context) {
    COLLATOR.create(cx);
}

choices!(Usage { Sort = "sort", Search = "search" });
choices!(CaseFirst { Upper = "upper", Lower = "lower", Off = "false" });
choices!(Sensitivity { Base = "base", Accent = "accent", Case = "case", Variant = "variant" });

/// What a script has asked for.
#[derive(Default, PartialEq)]
struct Request {
    locales: Option<Rc<Vec<Locale>>>,
    usage: Option<Usage>,
    collation: Option<String>,
    numeric: Option<bool>,
    case_first: Option<CaseFirst>,
    sensitivity: Option<Sensitivity>,
    ignore_punctuation: Option<bool>,
}

/// The order for arguments that run no script when they are read, so that they can be the key themselves.
struct WithoutOptions(Rc<Order>);

/// <https://tc39.es/ecma402/#sec-intl.collator>
fn order_for(cx: &mut Context, locales: &Value, options: &Value) -> Completion<Rc<Order>> {
    let locales = match locales.variant() {
        Variant::Undefined => None,
        Variant::String(tag) => Some(cached(cx, tag.clone(), |cx, _| requested_locales(cx, locales))?),
        _ => Some(Rc::new(requested_locales(cx, locales)?)),
    };
    let mut request = Request { locales, ..Request::default() };
    if !options.is_undefined() {
        let options = Options::coerce(cx, options, NAME)?;
        request.usage = options.choice(cx, key!("usage"))?;
        options.check_locale_matcher(cx)?;
        request.collation = options.keyword(cx, key!("collation"))?;
        request.numeric = options.boolean(cx, key!("numeric"))?;
        request.case_first = options.choice(cx, key!("caseFirst"))?;
        request.sensitivity = options.choice(cx, key!("sensitivity"))?;
        request.ignore_punctuation = options.boolean(cx, key!("ignorePunctuation"))?;
    }
    cached(cx, request, Order::new)
}

struct Collator {
    order: Rc<Order>,
    compare: Slot,
}
traced!(Collator { compare });
impl ObjectData for Collator {}

fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = prototype_with_or_without_new(cx, call, Intrinsic::CollatorPrototype)?;
    let order = order_for(cx, call.arg(0), call.arg(1))?;
    Ok(Object::with_data(Some(&prototype), Collator { order, compare: Slot::undefined() }).into())
}

/// <https://tc39.es/ecma402/#sec-intl.collator.prototype.resolvedoptions>
fn resolved_options(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Collator { order, .. } = this_data(cx, call, NAME)?;
    let entries = [
        (key!("locale"), order.locale.to_string().into()),
        (key!("usage"), order.usage.into()),
        (key!("sensitivity"), order.sensitivity.into()),
        (key!("ignorePunctuation"), order.ignores_punctuation().into()),
        (key!("collation"), order.collation.as_str().into()),
        (key!("numeric"), order.is_numeric().into()),
        (key!("caseFirst"), order.case_first().into()),
    ];
    record(cx, entries)
}

/// <https://tc39.es/ecma402/#sec-intl.collator.prototype.compare>
fn get_compare(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let collator: &Collator = this_data(cx, call, NAME)?;
    let owner = call.this().to_object(cx)?;
    Ok(bound_function(cx, &collator.compare, &owner, 2, compare))
}

/// <https://tc39.es/ecma402/#sec-collator-compare-functions>
fn compare(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let left = call.arg(0).to_string(cx)?;
    let right = call.arg(1).to_string(cx)?;
    let owner = call.capture(0);
    let Collator { order, .. } = owner.data().expect("the function is bound to a collator");
    Ok(Value::int(order.compare(cx, &left, &right)? as i32))
}

/// <https://tc39.es/ecma402/#sup-String.prototype.localeCompare>, once both strings are converted.
pub(crate) fn locale_compare(
    cx: &mut Context,
    call: Call<'_>,
    left: &JsString,
    right: &JsString,
) -> Completion<std::cmp::Ordering> {
    let (locales, options) = (call.arg(1), call.arg(2));
    if options.is_undefined() && (locales.is_undefined() || locales.is_string()) {
        let order =
            cached(cx, locales.as_string().cloned(), |cx, _| order_for(cx, locales, options).map(WithoutOptions))?;
        return order.0.compare(cx, left, right);
    }
    order_for(cx, locales, options)?.compare(cx, left, right)
}
