//! Upper and lower case.

use icu_casemap::CaseMapper;
use icu_locale_core::LanguageIdentifier;

use super::this_string;
use super::unicode::map_text;
use crate::builtins::prelude::*;

/// <https://tc39.es/ecma262/#sec-string.prototype.tolowercase>
pub(super) fn to_lower_case(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "toLowerCase")?;
    lower(cx, &string).map(Value::from)
}

/// <https://tc39.es/ecma262/#sec-string.prototype.touppercase>
pub(super) fn to_upper_case(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "toUpperCase")?;
    upper(cx, &string).map(Value::from)
}

/// <https://tc39.es/ecma402/#sup-string.prototype.tolocalelowercase>
pub(super) fn to_locale_lower_case(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "toLocaleLowerCase")?;
    Ok(match language_with_own_rules(cx, call.arg(0))? {
        Some(language) => map_text(cx, &string, |text| CaseMapper::new().lowercase_to_string(text, &language))?.into(),
        None => lower(cx, &string)?.into(),
    })
}

/// <https://tc39.es/ecma402/#sup-string.prototype.tolocaleuppercase>
pub(super) fn to_locale_upper_case(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "toLocaleUpperCase")?;
    Ok(match language_with_own_rules(cx, call.arg(0))? {
        Some(language) => map_text(cx, &string, |text| CaseMapper::new().uppercase_to_string(text, &language))?.into(),
        None => upper(cx, &string)?.into(),
    })
}

/// <https://tc39.es/ecma402/#sec-transform-case>
#[cfg(feature = "intl")]
fn language_with_own_rules(cx: &mut Context, locales: &Value) -> Completion<Option<LanguageIdentifier>> {
    use crate::builtins::intl::{cache, negotiate, tag};

    let first_language = |cx: &mut Context| {
        Ok(tag::requested_locales(cx, locales)?
            .first()
            .map_or_else(|| negotiate::resolve_locale(cx, &[]).locale.id.language, |first| first.id.language))
    };
    let language = match locales.as_string() {
        Some(tag) => *cache::cached(cx, tag.clone(), |cx, _| first_language(cx))?,
        None => first_language(cx)?,
    };
    Ok(["az", "el", "lt", "tr"].contains(&language.as_str()).then(|| language.into()))
}

#[cfg(not(feature = "intl"))]
fn language_with_own_rules(_cx: &mut Context, _locales: &Value) -> Completion<Option<LanguageIdentifier>> {
    Ok(None)
}

fn lower(cx: &mut Context, string: &JsString) -> Completion<JsString> {
    match string.units() {
        Units::Latin1(bytes) if bytes.is_ascii() => map_ascii(cx, string, bytes, u8::to_ascii_lowercase),
        _ => map_text(cx, string, |text| text.to_lowercase().into()),
    }
}

fn upper(cx: &mut Context, string: &JsString) -> Completion<JsString> {
    match string.units() {
        Units::Latin1(bytes) if bytes.is_ascii() => map_ascii(cx, string, bytes, u8::to_ascii_uppercase),
        _ => map_text(cx, string, |text| text.to_uppercase().into()),
    }
}

#[inline]
fn map_ascii(cx: &mut Context, string: &JsString, bytes: &[u8], change: impl Fn(&u8) -> u8) -> Completion<JsString> {
    if bytes.iter().all(|byte| change(byte) == *byte) {
        return Ok(string.clone());
    }
    let mut short = [0; 64];
    if let Some(changed) = short.get_mut(..bytes.len()) {
        changed.iter_mut().zip(bytes).for_each(|(to, from)| *to = change(from));
        return Ok(JsString::from_latin1(changed));
    }
    cx.reserve(2 * bytes.len())?;
    Ok(JsString::from_latin1(&bytes.iter().map(change).collect::<Vec<_>>()))
}
