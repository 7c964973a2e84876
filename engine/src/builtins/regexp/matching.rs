//! `Symbol.match` and `Symbol.search`, and the steps that the methods for any kind of object share.

use super::exec::{builtin_exec, exec_any, result_array};
use super::search::Search;
use super::this_object;
use super::untouched::{self, set_last_index};
use crate::builtins::prelude::*;
use crate::builtins::string::advance;
use crate::regexp::Flags;

/// What an object's `flags` property says.
pub(super) struct Letters(pub JsString);

impl Letters {
    pub fn of(cx: &mut Context, regexp: &Object) -> Completion<Self> {
        Ok(Self(regexp.get(cx, key!("flags"))?.to_string(cx)?))
    }

    pub fn has(&self, letter: u8) -> bool {
        self.0.units().iter().any(|unit| unit == u16::from(letter))
    }

    pub fn unicode(&self) -> bool {
        self.has(b'u') || self.has(b'v')
    }
}

/// The text of a match in a global search. If it is empty, `lastIndex` is moved on so that the search ends.
pub(super) fn take_matched(
    cx: &mut Context,
    regexp: &Object,
    result: &Object,
    subject: &JsString,
    unicode: bool,
) -> Completion<JsString> {
    let matched = result.get_index(cx, 0)?.to_string(cx)?;
    if matched.is_empty() {
        let index = regexp.get(cx, key!("lastIndex"))?.to_length(cx)?;
        let inside = unicode && index < subject.len() as u64;
        let next = if inside { advance(subject.units(), index as usize) as u64 } else { index + 1 };
        regexp.set(cx, key!("lastIndex"), next)?;
    }
    Ok(matched)
}

/// <https://tc39.es/ecma262/#sec-regexp.prototype-%symbol.match%>
pub(super) fn match_(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let regexp = this_object(cx, call, "@@match")?;
    let subject = call.arg(0).to_string(cx)?;
    let result = match (untouched::pattern(cx, regexp), regexp.data()) {
        (Some(pattern), _) if pattern.flags.has(Flags::GLOBAL) => {
            set_last_index(cx, regexp, 0)?;
            let search = Search::new(cx, &pattern, &subject)?;
            all_matched(cx, search)?
        }
        (Some(_), Some(data)) => builtin_exec(cx, regexp, data, &subject, result_array)?,
        _ => match_any(cx, regexp, &subject)?,
    };
    Ok(result.map_or(Value::NULL, Value::from))
}

fn all_matched(cx: &mut Context, mut search: Search<'_>) -> Completion<Option<Object>> {
    let (mut found, mut array) = (search.find(cx, 0)?, None);
    while let Some(whole) = found {
        let array = array.get_or_insert_with(|| Object::empty_array(cx, 4));
        array.push_element(search.subject.slice(whole.start, whole.end));
        found = search.find_after(cx, &whole)?;
    }
    Ok(array)
}

fn match_any(cx: &mut Context, regexp: &Object, subject: &JsString) -> Completion<Option<Object>> {
    let letters = Letters::of(cx, regexp)?;
    if !letters.has(b'g') {
        return exec_any(cx, regexp, subject);
    }
    regexp.set(cx, key!("lastIndex"), 0)?;
    let (unicode, mut array) = (letters.unicode(), None);
    while let Some(result) = exec_any(cx, regexp, subject)? {
        let matched = take_matched(cx, regexp, &result, subject, unicode)?;
        array.get_or_insert_with(|| Object::empty_array(cx, 4)).push_element(matched);
        cx.poll()?;
    }
    Ok(array)
}

/// <https://tc39.es/ecma262/#sec-regexp.prototype-%symbol.search%>
pub(super) fn search(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let regexp = this_object(cx, call, "@@search")?;
    let subject = call.arg(0).to_string(cx)?;
    if let Some(pattern) = untouched::pattern(cx, regexp) {
        let found = Search::new(cx, &pattern, &subject)?.find(cx, 0)?;
        return Ok(found.map_or(Value::int(-1), |whole| whole.start.into()));
    }
    let previous = regexp.get(cx, key!("lastIndex"))?;
    if !previous.same_value(&Value::int(0)) {
        regexp.set(cx, key!("lastIndex"), 0)?;
    }
    let result = exec_any(cx, regexp, &subject)?;
    if !regexp.get(cx, key!("lastIndex"))?.same_value(&previous) {
        regexp.set(cx, key!("lastIndex"), previous)?;
    }
    result.map_or(Ok(Value::int(-1)), |result| result.get(cx, key!("index")))
}
