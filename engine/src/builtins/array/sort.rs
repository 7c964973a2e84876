//! `sort` and `toSorted`.

use super::merge_sort::merge_sort;
use super::output::reserve_values;
use super::receiver::{ArrayLike, skip_gap};
use crate::builtins::prelude::*;

/// The first argument of a sorting method.
pub(crate) fn comparator<'a>(cx: &mut Context, call: Call<'a>) -> Completion<Option<&'a Object>> {
    match call.arg(0).as_function() {
        None if !call.arg(0).is_undefined() => {
            Err(cx.type_error("The comparison function must be either a function or undefined"))
        }
        function => Ok(function),
    }
}

pub(crate) fn sort_with(cx: &mut Context, values: &mut [Value], comparator: &Object) -> Completion<()> {
    merge_sort(values, |later, earlier| {
        let order = comparator.call(cx, Value::undefined_ref(), &[later.clone(), earlier.clone()])?;
        order.as_int().map_or_else(|| order.to_number(cx).map(|order| order < 0.0), |order| Ok(order < 0))
    })
}

/// Each value is converted only once.
fn sort_as_strings(cx: &mut Context, values: &mut [Value]) -> Completion<()> {
    reserve_values(cx, values.len() as u64 * 2)?;
    let mut keyed = Vec::with_capacity(values.len());
    for value in values.iter_mut() {
        cx.poll()?;
        keyed.push((Some(value.to_string(cx)?), std::mem::take(value)));
    }
    merge_sort(&mut keyed, |later, earlier| cx.poll().map(|()| later.0 < earlier.0))?;
    values.iter_mut().zip(keyed).for_each(|(value, (_, sorted))| *value = sorted);
    Ok(())
}

/// The order of <https://tc39.es/ecma262/#sec-comparearrayelements>.
fn sort_values(cx: &mut Context, values: &mut Vec<Value>, comparator: Option<&Object>) -> Completion<()> {
    let count = values.len();
    values.retain(|value| !value.is_undefined());
    match comparator {
        _ if values.len() < 2 => {}
        Some(comparator) => sort_with(cx, values, comparator)?,
        None => sort_as_strings(cx, values)?,
    }
    values.resize(count, Value::UNDEFINED);
    Ok(())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.sort>
pub(super) fn sort(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (comparator, this) = (comparator(cx, call)?, ArrayLike::of(cx, call)?);
    let (mut values, mut rest) = (Vec::with_capacity(this.object.dense_len()), this.all());
    while let Some((_, value)) = this.next::<false>(cx, &mut rest)? {
        if values.len() == values.capacity() {
            reserve_values(cx, values.len() as u64 * 2)?;
        }
        cx.poll()?;
        values.push(value);
    }
    sort_values(cx, &mut values, comparator)?;
    if this.is_plain() {
        let mut sorted = values.into_iter();
        this.object.dense_mut(|slots| slots.fill_with(|| sorted.next().map_or(Slot::hole(), Slot::new)));
        return Ok(this.object.into());
    }
    let mut rest = values.len() as u64..this.length;
    (0..).zip(values).try_for_each(|(index, value)| this.put(cx, index, Some(value)))?;
    while let Some(index) = rest.next() {
        this.put(cx, index, None)?;
        skip_gap::<false>(&this.object, &mut rest);
    }
    Ok(this.object.into())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.tosorted>
pub(super) fn to_sorted(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (comparator, this) = (comparator(cx, call)?, ArrayLike::of(cx, call)?);
    let mut values = this.values(cx)?;
    sort_values(cx, &mut values, comparator)?;
    Ok(Object::new_array(cx, values).into())
}
