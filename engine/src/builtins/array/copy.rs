//! The methods that make a new array from parts of others.

use std::ops::Range;

use super::mutate::splice_arguments;
use super::output::{Maker, array_with_room, check_safe_length, create_element, reserve_values, set_length};
use super::receiver::{ArrayLike, Callback, this_object};
use super::search::absolute_index;
use crate::builtins::prelude::*;

impl ArrayLike {
    /// A part of the elements, if all of it is dense. Not to be kept across a call.
    #[inline]
    fn dense_part(&self, range: &Range<u64>) -> Option<&[Slot]> {
        self.only_elements()?.get(range.start as usize..range.end as usize)
    }

    /// Copies a part to `target`, where it starts at `start`. Gaps stay gaps.
    fn copy_to(&self, cx: &mut Context, mut rest: Range<u64>, target: &Object, start: u64) -> Completion<()> {
        let appends = target.is_plain_array() && target.dense_len() as u64 == start && *target != self.object;
        if appends && self.dense_part(&rest).is_some() {
            reserve_values(cx, start + rest.end - rest.start)?;
            target.extend_elements(self.dense_part(&rest).unwrap_or_default().iter().cloned());
            return Ok(());
        }
        let first = rest.start;
        while let Some((index, value)) = self.next::<false>(cx, &mut rest)? {
            cx.poll()?;
            create_element(cx, target, start + index - first, value)?;
        }
        Ok(())
    }

    /// Pushes elements to an array that no script has seen yet. Gaps become `undefined`.
    fn push_to(&self, cx: &mut Context, mut indices: impl Iterator<Item = u64>, target: &Object) -> Completion<()> {
        indices.try_for_each(|index| {
            cx.poll()?;
            self.get(cx, index).map(|value| target.push_element(value))
        })
    }
}

/// The result of `slice` or `splice`.
pub(super) fn copy_part(cx: &mut Context, this: &ArrayLike, start: u64, count: u64) -> Completion<Object> {
    let (maker, range) = (Maker::species_of(cx, &this.object)?, start..start + count);
    if maker.is_default()
        && let Some(slots) = this.dense_part(&range)
    {
        return Ok(Object::array_of_slots(cx, slots));
    }
    let result = maker.make(cx, count)?;
    this.copy_to(cx, range, &result, 0)?;
    set_length(cx, &result, count).map(|()| result)
}

/// <https://tc39.es/ecma262/#sec-array.prototype.slice>
pub(super) fn slice(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = ArrayLike::of(cx, call)?;
    let start = call.arg(0).to_relative_index(cx, this.length, 0)?;
    let end = call.arg(1).to_relative_index(cx, this.length, this.length)?;
    copy_part(cx, &this, start, end.saturating_sub(start)).map(Value::from)
}

/// <https://tc39.es/ecma262/#sec-isconcatspreadable>
fn is_spreadable(cx: &mut Context, object: &Object) -> Completion<bool> {
    let choice = object.get(cx, WellKnown::IsConcatSpreadable.key())?;
    if choice.is_undefined() { object.is_array(cx) } else { Ok(choice.to_boolean()) }
}

/// <https://tc39.es/ecma262/#sec-array.prototype.concat>
pub(super) fn concat(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this_object(cx, call)?;
    let items = std::iter::once(this.as_value()).chain(call.args());
    let result = match Maker::species_of(cx, &this)? {
        maker if maker.is_default() => {
            let size = |item: &Value| item.as_object().map_or(1, |array| array.dense_len().max(1) as u64);
            array_with_room(cx, items.clone().map(size).sum())?
        }
        maker => maker.make(cx, 0)?,
    };
    let mut count = 0;
    for item in items {
        let start = count;
        match item.as_object() {
            Some(object) if is_spreadable(cx, object)? => {
                let part = ArrayLike::new(cx, object.clone())?;
                count = check_safe_length(cx, start + part.length)?;
                part.copy_to(cx, part.all(), &result, start)?;
            }
            _ => {
                count = check_safe_length(cx, start + 1)?;
                create_element(cx, &result, start, item.clone())?;
            }
        }
    }
    set_length(cx, &result, count).map(|()| result.into())
}

/// <https://tc39.es/ecma262/#sec-flattenintoarray>. It gives the index after the last element.
fn flatten(
    cx: &mut Context,
    source: &ArrayLike,
    (target, mut count): (&Object, u64),
    depth: u64,
    mapper: Option<Callback<'_>>,
) -> Completion<u64> {
    let mut rest = source.all();
    while let Some((index, mut value)) = source.next::<false>(cx, &mut rest)? {
        // This also ends a nesting that is too deep, or a cycle.
        cx.poll()?;
        if let Some(mapper) = mapper {
            value = source.show(cx, mapper, index, value)?;
        }
        match value.as_object() {
            Some(inner) if depth > 0 && inner.is_array(cx)? => {
                let inner = ArrayLike::new(cx, inner.clone())?;
                count = flatten(cx, &inner, (target, count), depth - 1, None)?;
            }
            _ => {
                create_element(cx, target, count, value)?;
                count += 1;
            }
        }
    }
    Ok(count)
}

/// <https://tc39.es/ecma262/#sec-array.prototype.flat>
pub(super) fn flat(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = ArrayLike::of(cx, call)?;
    let depth = if call.arg(0).is_undefined() { 1 } else { call.arg(0).to_length(cx)? };
    let result = Maker::species_of(cx, &this.object)?.make(cx, 0)?;
    flatten(cx, &this, (&result, 0), depth, None)?;
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.flatmap>
pub(super) fn flat_map(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (this, mapper) = (ArrayLike::of(cx, call)?, Callback::of(cx, call)?);
    let result = Maker::species_of(cx, &this.object)?.make(cx, 0)?;
    flatten(cx, &this, (&result, 0), 1, Some(mapper))?;
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.toreversed>
pub(super) fn to_reversed(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = ArrayLike::of(cx, call)?;
    let result = array_with_room(cx, this.length)?;
    this.push_to(cx, this.all().rev(), &result)?;
    Ok(result.into())
}

fn copy_replacing(cx: &mut Context, this: &ArrayLike, start: u64, removed: u64, new: &[Value]) -> Completion<Value> {
    let result = array_with_room(cx, this.length - removed + new.len() as u64)?;
    this.push_to(cx, 0..start, &result)?;
    result.extend_elements(new.iter().map(Slot::copy_of));
    this.push_to(cx, start + removed..this.length, &result)?;
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.tospliced>
pub(super) fn to_spliced(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = ArrayLike::of(cx, call)?;
    let (start, removed) = splice_arguments(cx, call, this.length)?;
    copy_replacing(cx, &this, start, removed, call.args_from(2))
}

/// <https://tc39.es/ecma262/#sec-array.prototype.with>
pub(super) fn with(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (this, relative) = (ArrayLike::of(cx, call)?, call.arg(0).to_integer(cx)?);
    let Some(index) = absolute_index(relative, this.length).filter(|&index| index < this.length) else {
        return Err(cx.range_error(format!("Invalid index : {}", Value::from(relative).describe())));
    };
    copy_replacing(cx, &this, index, 1, std::slice::from_ref(call.arg(1)))
}
