//! Strings as code points: reading them, well-formedness and normalisation.

use std::borrow::Cow;

use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};

use super::this_string;
use crate::builtins::prelude::*;

/// <https://tc39.es/ecma262/#sec-codepointat>
#[inline]
pub(super) fn point_at(units: Units<'_>, index: usize) -> Option<u32> {
    let first = u32::from(units.get(index)?);
    if (0xD800..=0xDBFF).contains(&first)
        && let Some(second @ 0xDC00..=0xDFFF) = units.get(index + 1)
    {
        return Some(0x10000 + ((first - 0xD800) << 10) + u32::from(second - 0xDC00));
    }
    Some(first)
}

/// The index after the code point at `index`, which may be the end.
#[inline]
pub(crate) fn advance(units: Units<'_>, index: usize) -> usize {
    index + 1 + usize::from(point_at(units, index).is_some_and(|point| point > 0xFFFF))
}

/// Each code point in turn, lone surrogates included.
pub(crate) fn code_points(units: Units<'_>) -> impl Iterator<Item = u32> {
    char::decode_utf16(units.iter()).map(|char| char.map_or_else(|lone| lone.unpaired_surrogate().into(), u32::from))
}

/// Rewrites each well-formed stretch of `string`, and keeps the lone surrogates between them.
pub(super) fn map_text(
    cx: &mut Context,
    string: &JsString,
    change: impl Fn(&str) -> Cow<'_, str>,
) -> Completion<JsString> {
    cx.reserve(string.len().saturating_mul(4))?;
    let (mut out, mut stretch) = (StringBuilder::default(), String::with_capacity(string.len()));
    for char in char::decode_utf16(string.units().iter()) {
        match char {
            Ok(char) => stretch.push(char),
            Err(lone) => {
                out.push_str(&change(&stretch));
                out.push_unit(lone.unpaired_surrogate());
                stretch.clear();
            }
        }
        cx.poll()?;
    }
    out.push_str(&change(&stretch));
    out.finish(cx)
}

fn has_lone_surrogate(string: &JsString) -> bool {
    matches!(string.units(), Units::Utf16(units) if char::decode_utf16(units.iter().copied()).any(|char| char.is_err()))
}

/// <https://tc39.es/ecma262/#sec-string.prototype.iswellformed>
pub(super) fn is_well_formed(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok((!has_lone_surrogate(&this_string(cx, call, "isWellFormed")?)).into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.towellformed>
pub(super) fn to_well_formed(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "toWellFormed")?;
    if !has_lone_surrogate(&string) {
        return Ok(string.into());
    }
    let mut out = StringBuilder::default();
    for char in char::decode_utf16(string.units().iter()) {
        out.push_code_point(char.unwrap_or(char::REPLACEMENT_CHARACTER).into());
        out.poll(cx)?;
    }
    Ok(out.finish(cx)?.into())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.normalize>
pub(super) fn normalize(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = this_string(cx, call, "normalize")?;
    let form = if call.arg(0).is_undefined() { text!("NFC") } else { call.arg(0).to_string(cx)? };
    let Some(form) = ["NFC", "NFD", "NFKC", "NFKD"].into_iter().find(|name| form == *name) else {
        return Err(cx.range_error("The normalization form should be one of NFC, NFD, NFKC, NFKD."));
    };
    if matches!(string.units(), Units::Latin1(bytes) if form == "NFC" || bytes.is_ascii()) {
        return Ok(string.into());
    }
    // One character can become eighteen, so the result is checked as it grows.
    let mut out = StringBuilder::with_capacity(string.len());
    let mut rest = char::decode_utf16(string.units().iter());
    loop {
        let mut lone = None;
        let stretch =
            rest.by_ref().map_while(|char| char.map_err(|error| lone = Some(error.unpaired_surrogate())).ok());
        let stretch = stretch.fuse();
        let push = |char: char| {
            out.push_code_point(char.into());
            out.poll(cx)
        };
        match form {
            "NFC" => ComposingNormalizerBorrowed::new_nfc().normalize_iter(stretch).try_for_each(push),
            "NFKC" => ComposingNormalizerBorrowed::new_nfkc().normalize_iter(stretch).try_for_each(push),
            "NFD" => DecomposingNormalizerBorrowed::new_nfd().normalize_iter(stretch).try_for_each(push),
            _ => DecomposingNormalizerBorrowed::new_nfkd().normalize_iter(stretch).try_for_each(push),
        }?;
        let Some(lone) = lone else { return Ok(out.finish(cx)?.into()) };
        out.push_unit(lone);
    }
}
