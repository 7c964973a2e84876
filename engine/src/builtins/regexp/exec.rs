//! One match of a RegExp: `exec`, `test`, and the result array.

use std::ops::Range;

use super::pattern::Compiled;
use super::search::{Search, group_value};
use super::untouched::{self, set_last_index};
use super::{RegExpData, incompatible, this_object};
use crate::builtins::prelude::*;
use crate::context::Layout;
use crate::regexp::{Captures, Flags};

/// <https://tc39.es/ecma262/#sec-regexp.prototype.exec>
pub(super) fn exec(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (Some(regexp), Some(data)) = (call.this().as_object(), call.this().data()) else {
        return Err(incompatible(cx, "exec", call.this()));
    };
    let subject = call.arg(0).to_string(cx)?;
    Ok(builtin_exec(cx, regexp, data, &subject, result_array)?.map_or(Value::NULL, Value::from))
}

/// <https://tc39.es/ecma262/#sec-regexp.prototype.test>
pub(super) fn test(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let regexp = this_object(cx, call, "test")?;
    let subject = call.arg(0).to_string(cx)?;
    let found = match regexp.data() {
        Some(data) if untouched::has_own_exec(cx, regexp) => {
            builtin_exec(cx, regexp, data, &subject, |_, _| ())?.is_some()
        }
        _ => exec_any(cx, regexp, &subject)?.is_some(),
    };
    Ok(found.into())
}

/// <https://tc39.es/ecma262/#sec-regexpexec>
pub(super) fn exec_any(cx: &mut Context, regexp: &Object, subject: &JsString) -> Completion<Option<Object>> {
    let method = regexp.get(cx, key!("exec"))?;
    match (method.as_function(), regexp.data()) {
        (Some(method), _) => match method.call(cx, regexp.as_value(), &[subject.clone().into()])? {
            result if result.is_null() || result.is_object() => Ok(result.into_object()),
            result => Err(cx.type_error(format!("{} is not an object or null", result.describe_bare()))),
        },
        (None, Some(data)) => builtin_exec(cx, regexp, data, subject, result_array),
        (None, None) => Err(incompatible(cx, "exec", regexp.as_value())),
    }
}

/// <https://tc39.es/ecma262/#sec-regexpbuiltinexec>, with `result` to make what the caller needs of a match.
#[inline]
pub(super) fn builtin_exec<T>(
    cx: &mut Context,
    regexp: &Object,
    data: &RegExpData,
    subject: &JsString,
    result: impl FnOnce(&mut Context, &Search<'_>) -> T,
) -> Completion<Option<T>> {
    let last_index = match regexp.slot(0).peek().as_int() {
        Some(index) => index.max(0) as usize,
        None => usize::try_from(regexp.slot(0).get().to_length(cx)?).unwrap_or(usize::MAX),
    };
    // Converting `lastIndex` may have called `compile`.
    let pattern = data.pattern();
    let moves = pattern.flags.has(Flags::GLOBAL.with(Flags::STICKY));
    let mut search = Search::new(cx, &pattern, subject)?;
    let found = search.find(cx, if moves { last_index } else { 0 })?;
    if moves {
        set_last_index(cx, regexp, found.as_ref().map_or(0, |whole| whole.end))?;
    }
    Ok(found.map(|_| result(cx, &search)))
}

pub(super) fn result_array(cx: &mut Context, search: &Search<'_>) -> Object {
    let (captures, subject) = (search.captures(), search.subject);
    let shape = cx.layout(Layout::MatchResult, |cx| {
        let sample = Object::empty_array(cx, 0);
        for key in [key!("index"), key!("input"), key!("groups")] {
            sample.append(key, Value::UNDEFINED, Attributes::ALL);
        }
        sample
    });
    let array = Object::empty_array(cx, captures.len());
    array.extend_elements(captures.iter().map(|group| Slot::new(group_value(subject, group))));
    let groups = named_groups(search.code, captures, |group| array.element(group));
    array.fill_shape(&shape, [captures.whole().start.into(), subject.clone().into(), groups.into()]);
    if search.flags.has(Flags::HAS_INDICES) {
        array.append(key!("indices"), indices(cx, search.code, captures).into(), Attributes::ALL);
    }
    array
}

/// <https://tc39.es/ecma262/#sec-makematchindicesindexpairarray>
fn indices(cx: &mut Context, code: &Compiled, captures: Captures<'_>) -> Object {
    let array = Object::empty_array(cx, captures.len());
    for group in captures.iter() {
        array.push_element(group.map(|Range { start, end }| Object::new_array(cx, [start, end])));
    }
    let groups = named_groups(code, captures, |group| array.element(group));
    array.append(key!("groups"), groups.into(), Attributes::ALL);
    array
}

/// The `groups` object, if the pattern has names. `value` gives what stands for a group that took part.
#[inline]
pub(super) fn named_groups(
    code: &Compiled,
    captures: Captures<'_>,
    value: impl Fn(usize) -> Option<Value>,
) -> Option<Object> {
    let object = code.has_names().then(|| Object::with_prototype(None))?;
    for (key, groups) in code.names() {
        object.append(key, captures.participant(groups).and_then(&value).into(), Attributes::ALL);
    }
    Some(object)
}
