//! Language tags, and the `locales` argument.

use icu_locale::{Locale, LocaleCanonicalizer};

use crate::builtins::prelude::*;

/// The canonical form of a well-formed tag.
pub(crate) fn parse(tag: &str) -> Option<Locale> {
    let mut locale = Locale::try_from_str(tag).ok()?;
    LocaleCanonicalizer::new_extended().canonicalize(&mut locale);
    Some(locale)
}

fn parse_or_throw(cx: &mut Context, tag: &JsString) -> Completion<Locale> {
    parse(&tag.to_string()).ok_or_else(|| cx.range_error(format!("Invalid language tag: {tag}")))
}

/// <https://tc39.es/ecma402/#sec-canonicalizelocalelist>
pub(crate) fn requested_locales(cx: &mut Context, locales: &Value) -> Completion<Vec<Locale>> {
    let list = match locales.variant() {
        Variant::Undefined => return Ok(Vec::new()),
        Variant::String(tag) => return Ok(vec![parse_or_throw(cx, tag)?]),
        _ => locales.to_object(cx)?,
    };
    let mut requested = Vec::new();
    for index in 0..list.length(cx)? {
        cx.poll()?;
        let key = Value::from(index as f64).to_property_key(cx)?;
        if !list.has_property(cx, &key)? {
            continue;
        }
        let item = list.get(cx, &key)?;
        if !item.is_object() && item.as_string().is_none() {
            return Err(cx.type_error("Language ID should be string or object."));
        }
        let tag = item.to_string(cx)?;
        let locale = parse_or_throw(cx, &tag)?;
        if !requested.contains(&locale) {
            requested.push(locale);
        }
    }
    Ok(requested)
}

/// <https://tc39.es/ecma402/#sec-intl.getcanonicallocales>
pub(super) fn get_canonical_locales(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let locales = requested_locales(cx, call.arg(0))?;
    Ok(Object::new_array(cx, locales.iter().map(Locale::to_string)).into())
}
