//! `JSON`.

mod fault;
mod parser;
mod path;
mod revive;
mod writer;

use super::prelude::*;
use crate::object::Integrity;

const MEMBERS: &[Member] = &[
    method("parse", 2, parse),
    method("stringify", 3, stringify),
    method("rawJSON", 1, raw_json),
    method("isRawJSON", 1, |_, call| Ok(call.arg(0).data::<RawJson>().is_some().into())),
    tag("JSON"),
];

/// A text that `stringify` copies as it is.
struct RawJson(JsString);
traced!(RawJson {});

impl ObjectData for RawJson {}

pub(super) fn create_intrinsics(cx: &mut Context) {
    namespace(cx, Intrinsic::Json, Intrinsic::ObjectPrototype, MEMBERS);
}

/// <https://tc39.es/ecma262/#sec-json.parse>
fn parse(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = call.arg(0).to_string(cx)?;
    match call.arg(1).as_function() {
        Some(reviver) => revive::parse(cx, &text, reviver),
        None => cx.parse_json(&text),
    }
}

/// <https://tc39.es/ecma262/#sec-json.stringify>
fn stringify(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(writer::stringify(cx, call.arg(0), call.arg(1), call.arg(2))?.into())
}

/// <https://tc39.es/ecma262/#sec-json.rawjson>
fn raw_json(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = call.arg(0).to_string(cx)?;
    let ends = [text.units().iter().next(), text.units().iter().next_back()];
    if ends.into_iter().any(|end| end.is_none_or(parser::is_space)) || cx.parse_json(&text)?.is_object() {
        return Err(cx.syntax_error("Invalid value for JSON.rawJSON"));
    }
    let raw = Object::with_data(None, RawJson(text.clone()));
    raw.append(key!("rawJSON"), text.into(), Attributes::ALL);
    raw.set_integrity(cx, Integrity::Frozen)?;
    Ok(raw.into())
}

/// The object in which a reviver or a replacer finds the outermost value.
fn root_holder(cx: &mut Context, value: &Value) -> Object {
    let holder = Object::new(cx);
    holder.append(key!(""), value.clone(), Attributes::ALL);
    holder
}

impl Context {
    /// `JSON.parse`, with no reviver.
    pub fn parse_json(&mut self, text: &JsString) -> Completion<Value> {
        parser::parse(self, text, None)
    }

    /// As [`parse_json`](Self::parse_json) for a file: the stack of a SyntaxError starts at the place in `source`.
    pub fn parse_json_source(&mut self, source: &crate::Source) -> Completion<Value> {
        parser::parse_source(self, source)
    }

    /// `JSON.stringify`, with no replacer and no indentation. `undefined`, a function or a symbol gives `None`.
    pub fn to_json(&mut self, value: &Value) -> Completion<Option<JsString>> {
        writer::stringify(self, value, &Value::UNDEFINED, &Value::UNDEFINED)
    }
}
