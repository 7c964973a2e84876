//! `Intl`: ECMA-402 on ICU4X. Each constructor has a file or a folder, and what they share lies beside them.

mod aliases;
mod available;
pub(crate) mod cache;
pub(crate) mod collator;
pub(crate) mod date_time_format;
mod default_locale;
pub(super) mod display_names;
pub(crate) mod duration_format;
pub(crate) mod list_format;
pub(super) mod locale;
pub(crate) mod negotiate;
pub(crate) mod number_format;
pub(crate) mod options;
pub(crate) mod parts;
pub(crate) mod plural_rules;
pub(crate) mod relative_time_format;
pub(crate) mod segmenter;
mod supported_values;
pub(crate) mod tag;

use super::prelude::*;

const MEMBERS: &[Member] = &[
    method("getCanonicalLocales", 1, tag::get_canonical_locales),
    method("supportedValuesOf", 1, supported_values::supported_values_of),
    link("DateTimeFormat", Intrinsic::DateTimeFormat),
    link("NumberFormat", Intrinsic::NumberFormat),
    link("Collator", Intrinsic::Collator),
    link("PluralRules", Intrinsic::PluralRules),
    link("RelativeTimeFormat", Intrinsic::RelativeTimeFormat),
    link("ListFormat", Intrinsic::ListFormat),
    link("Locale", Intrinsic::Locale),
    link("DisplayNames", Intrinsic::DisplayNames),
    link("Segmenter", Intrinsic::Segmenter),
    link("DurationFormat", Intrinsic::DurationFormat),
    tag("Intl"),
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    namespace(cx, Intrinsic::Intl, Intrinsic::ObjectPrototype, MEMBERS);
}

/// The data of `this`, for a method of `class`, such as `Intl.Collator`.
#[inline]
fn this_data<'a, T: ObjectData>(cx: &mut Context, call: Call<'a>, class: &str) -> Completion<&'a T> {
    call.this().data().ok_or_else(|| call.wrong_receiver(cx, class))
}

/// The prototype for an object of a constructor that also works without `new`.
fn prototype_with_or_without_new(cx: &mut Context, call: Call<'_>, default: Intrinsic) -> Completion<Object> {
    if call.new_target().is_some() { call.prototype_for_new(cx, default) } else { Ok(cx.intrinsic(default)) }
}

/// The key under which an object that was passed as `this` to an old constructor keeps its formatter. Each realm has one.
fn fallback_symbol(cx: &mut Context) -> PropertyKey {
    let make = || Symbol::new(Some("IntlLegacyConstructedSymbol".into())).into();
    cx.realm.0.read().intl_fallback_symbol.get_or_init(make).clone()
}

/// What an old constructor gives for the formatter that it has `made`. `prototype` is that of its instances.
///
/// <https://tc39.es/ecma402/#sec-chainnumberformat>
fn chain(cx: &mut Context, call: Call<'_>, prototype: Intrinsic, made: Object) -> Completion<Value> {
    let prototype = cx.intrinsic(prototype);
    if call.new_target().is_none()
        && let Some(this) = call.this().as_object()
        && this.inherits_from(cx, &prototype)?
    {
        let key = fallback_symbol(cx);
        this.define(cx, &key, Descriptor::data(made, Attributes::NONE))?;
        return Ok(this.into());
    }
    Ok(made.into())
}

/// `this`, or the formatter that [`chain`] left in it. The result carries a `T`.
///
/// <https://tc39.es/ecma402/#sec-unwrapnumberformat>
fn unwrap<T: ObjectData>(cx: &mut Context, call: Call<'_>, prototype: Intrinsic, class: &str) -> Completion<Object> {
    let mut formatter = call.this().clone();
    if let Some(this) = call.this().as_object().filter(|this| !this.is::<T>()) {
        let prototype = cx.intrinsic(prototype);
        if this.inherits_from(cx, &prototype)? {
            let key = fallback_symbol(cx);
            formatter = this.get(cx, &key)?;
        }
    }
    formatter.as_object().filter(|object| object.is::<T>()).cloned().ok_or_else(|| call.wrong_receiver(cx, class))
}

/// The nameless function that a getter such as `format` gives, made once and kept in `slot`. Its capture 0 is `owner`.
fn bound_function(cx: &mut Context, slot: &Slot, owner: &Object, length: u32, function: crate::NativeFn) -> Value {
    if slot.object().is_none() {
        slot.set(Native::new(cx, JsString::empty(), length, function).capturing(&[owner.into()]).build(cx));
    }
    slot.get()
}

/// A plain object with these properties in this order, but for those that are undefined.
fn record<'a>(cx: &mut Context, entries: impl IntoIterator<Item = (&'a PropertyKey, Value)>) -> Completion<Value> {
    let object = Object::new(cx);
    for (key, value) in entries.into_iter().filter(|(_, value)| !value.is_undefined()) {
        object.create_property(cx, key, value)?;
    }
    Ok(object.into())
}
