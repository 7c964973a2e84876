//! The methods of iterators that read them at once.

use super::{open_this, open_with_callback};
use crate::builtins::prelude::*;
use crate::value::number::MAX_SAFE_INTEGER;

/// The first value that passes `test`, which also gets its index. The iterator is closed if there is one.
fn search(
    cx: &mut Context,
    mut iter: Iter,
    mut test: impl FnMut(&mut Context, &Value, u64) -> Completion<bool>,
) -> Completion<Option<Value>> {
    let mut index = 0;
    while let Some(value) = iter.step(cx)? {
        if test(cx, &value, index).map_err(|thrown| iter.close_for(cx, thrown))? {
            iter.close(cx)?;
            return Ok(Some(value));
        }
        index += 1;
    }
    Ok(None)
}

/// The first value for which the callback's answer is `wanted`; with `None`, there is never one.
fn search_by_callback(
    cx: &mut Context,
    call: Call<'_>,
    method: &str,
    wanted: Option<bool>,
) -> Completion<Option<Value>> {
    let (iter, callback) = open_with_callback(cx, call, method)?;
    search(cx, iter, |cx, value, index| {
        Ok(Some(callback.call(cx, &Value::UNDEFINED, &[value.clone(), index.into()])?.to_boolean()) == wanted)
    })
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.foreach>
pub(super) fn for_each(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(search_by_callback(cx, call, "forEach", None)?.into())
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.some>
pub(super) fn some(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(search_by_callback(cx, call, "some", Some(true))?.is_some().into())
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.every>
pub(super) fn every(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(search_by_callback(cx, call, "every", Some(false))?.is_none().into())
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.find>
pub(super) fn find(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(search_by_callback(cx, call, "find", Some(true))?.into())
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.includes>
pub(super) fn includes(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (iter, skipped) = open_this(cx, call, "includes", |cx| {
        let count = call.arg(1);
        match if count.is_undefined() { Some(0.0) } else { count.as_number().filter(|count| count.trunc() == *count) } {
            None => Err(cx.type_error(format!("The number to skip must be an integer, not {}", count.describe()))),
            Some(count) if is_count(count) => Ok(count as u64),
            Some(_) => Err(cx.range_error(format!("The number to skip is out of range: {}", count.describe()))),
        }
    })?;
    let found = search(cx, iter, |_, value, index| Ok(index >= skipped && value.same_value_zero(call.arg(0))))?;
    Ok(found.is_some().into())
}

/// Whether an integer can be counted up to, or means "all".
pub(super) fn is_count(integer: f64) -> bool {
    (0.0..=MAX_SAFE_INTEGER as f64).contains(&integer) || integer == f64::INFINITY
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.reduce>
pub(super) fn reduce(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (iter, callback) = open_with_callback(cx, call, "reduce")?;
    let mut total = call.args().get(1).cloned();
    search(cx, iter, |cx, value, index| {
        total = Some(match total.take() {
            Some(total) => callback.call(cx, &Value::UNDEFINED, &[total, value.clone(), index.into()])?,
            None => value.clone(),
        });
        Ok(false)
    })?;
    total.ok_or_else(|| cx.type_error("Reduce of a done iterator with no initial value"))
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.toarray>
pub(super) fn to_array(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let values = open_this(cx, call, "toArray", |_| Ok(()))?.0.collect(cx)?;
    Ok(Object::new_array(cx, values).into())
}

/// <https://tc39.es/proposal-iterator-join/#sec-iterator.prototype.join>
pub(super) fn join(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (iter, separator) = open_this(cx, call, "join", |cx| match call.arg(0) {
        separator if separator.is_undefined() => Ok(text!(",")),
        separator => separator.to_string(cx),
    })?;
    let mut text = StringBuilder::default();
    search(cx, iter, |cx, value, index| {
        if index > 0 {
            text.push(&separator);
        }
        if !value.is_nullish() {
            text.push(&value.to_string(cx)?);
        }
        text.poll(cx).map(|()| false)
    })?;
    Ok(text.finish(cx)?.into())
}
