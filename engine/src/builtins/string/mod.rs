//! `String`: the constructor, and the table of its methods.

mod access;
mod build;
mod case;
mod collate;
mod find;
mod html;
mod iterator;
mod patterns;
mod rewrite;
mod unicode;

pub(crate) use patterns::Pieces;
pub(crate) use rewrite::{Match, Replacement, Rewriter};
pub(crate) use unicode::{advance, code_points};

use super::prelude::*;

const STRING: Constructor = Constructor {
    name: "String",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::String, Intrinsic::StringPrototype),
    parents: BASE,
    statics: &[
        method("fromCharCode", 1, build::from_char_code),
        method("fromCodePoint", 1, build::from_code_point),
        method("raw", 1, build::raw),
    ],
    members: &[
        method("at", 1, access::at),
        method("charAt", 1, access::char_at),
        method("charCodeAt", 1, access::char_code_at),
        method("codePointAt", 1, access::code_point_at),
        method("concat", 1, build::concat),
        method("endsWith", 1, find::ends_with),
        method("includes", 1, find::includes),
        method("indexOf", 1, find::index_of),
        method("isWellFormed", 0, unicode::is_well_formed),
        method("lastIndexOf", 1, find::last_index_of),
        method("localeCompare", 1, collate::locale_compare),
        method("match", 1, patterns::match_),
        method("matchAll", 1, patterns::match_all),
        method("normalize", 0, unicode::normalize),
        method("padEnd", 1, build::pad_end),
        method("padStart", 1, build::pad_start),
        method("repeat", 1, build::repeat),
        method("replace", 2, patterns::replace),
        method("replaceAll", 2, patterns::replace_all),
        method("search", 1, patterns::search),
        method("slice", 2, access::slice),
        method("split", 2, patterns::split),
        method("substr", 2, access::substr),
        method("substring", 2, access::substring),
        method("startsWith", 1, find::starts_with),
        method("toString", 0, |cx, call| this_string_value(cx, call, "toString")),
        method("toWellFormed", 0, unicode::to_well_formed),
        method("trim", 0, access::trim),
        method("trimStart", 0, access::trim_start),
        alias("trimLeft", "trimStart"),
        method("trimEnd", 0, access::trim_end),
        alias("trimRight", "trimEnd"),
        method("toLocaleLowerCase", 0, case::to_locale_lower_case),
        method("toLocaleUpperCase", 0, case::to_locale_upper_case),
        method("toLowerCase", 0, case::to_lower_case),
        method("toUpperCase", 0, case::to_upper_case),
        method("valueOf", 0, |cx, call| this_string_value(cx, call, "valueOf")),
        method("[Symbol.iterator]", 0, iterator::iterate),
    ],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    let prototype = PrimitiveData::wrap(&cx.intrinsic(Intrinsic::ObjectPrototype), JsString::empty().as_value());
    STRING.create_around(cx, &prototype);
    install(cx, &prototype, html::MEMBERS);
}

pub(super) fn create_iterator_prototype(cx: &mut Context) {
    namespace(cx, Intrinsic::StringIteratorPrototype, Intrinsic::IteratorPrototype, iterator::MEMBERS);
}

/// <https://tc39.es/ecma262/#sec-string-constructor-string-value>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let string = match call.arg(0).as_symbol() {
        _ if call.args().is_empty() => JsString::empty(),
        Some(symbol) if call.new_target().is_none() => {
            let description = symbol.description().cloned().unwrap_or_default();
            text!("Symbol(").concat(cx, description)?.concat(cx, text!(")"))?
        }
        _ => call.arg(0).to_string(cx)?,
    };
    if call.new_target().is_none() {
        return Ok(string.into());
    }
    Ok(PrimitiveData::wrap(&call.prototype_for_new(cx, Intrinsic::StringPrototype)?, string.as_value()).into())
}

/// <https://tc39.es/ecma262/#sec-thisstringvalue>
fn this_string_value(cx: &mut Context, call: Call<'_>, method: &str) -> Completion<Value> {
    match PrimitiveData::unwrap(call.this()) {
        string if string.is_string() => Ok(string.clone()),
        _ => Err(cx.type_error(format!("String.prototype.{method} requires that 'this' be a String"))),
    }
}

/// The `this` of a method, converted to a string.
#[inline(always)]
fn this_string(cx: &mut Context, call: Call<'_>, method: &str) -> Completion<JsString> {
    match call.this().as_string() {
        Some(string) => Ok(string.clone()),
        None => convert_this(cx, call.this(), method),
    }
}

#[cold]
fn convert_this(cx: &mut Context, this: &Value, method: &str) -> Completion<JsString> {
    require_this(cx, this, method)?;
    this.to_string(cx)
}

#[inline]
fn require_this(cx: &mut Context, this: &Value, method: &str) -> Completion<()> {
    if this.is_nullish() {
        return Err(cx.type_error(format!("String.prototype.{method} called on null or undefined")));
    }
    Ok(())
}

/// An argument as an integer, with the infinities at the ends of the range.
#[inline(always)]
fn to_integer(cx: &mut Context, value: &Value) -> Completion<i64> {
    match value.as_int() {
        Some(integer) => Ok(integer.into()),
        None => Ok(value.to_number(cx)? as i64),
    }
}

/// An argument as an index from 0 to `length`, and `default` if it is undefined.
#[inline(always)]
fn to_position(cx: &mut Context, value: &Value, length: usize, default: usize) -> Completion<usize> {
    Ok(if value.is_undefined() { default } else { to_integer(cx, value)?.clamp(0, length as i64) as usize })
}
