//! The methods that change an array in place, other than `sort`.

use super::copy::copy_part;
use super::output::{check_safe_length, reserve_values, set_length};
use super::receiver::{ArrayLike, present};
use crate::builtins::prelude::*;

#[inline(always)]
fn plain_this(call: Call<'_>) -> Option<&Object> {
    call.this().as_object().filter(|array| array.is_plain_array())
}

impl ArrayLike {
    /// Moves `count` elements or gaps, starting with the last one if `backward`.
    fn move_elements(&self, cx: &mut Context, from: u64, to: u64, count: u64, backward: bool) -> Completion<()> {
        (0..count).map(|step| if backward { count - 1 - step } else { step }).try_for_each(|step| {
            let value = present(cx, &self.object, from + step)?;
            self.put(cx, to + step, value)
        })
    }

    /// Replaces the `removed` elements at `start` by `inserted`, and gives the new length.
    fn replace(&self, cx: &mut Context, start: u64, removed: u64, inserted: &[Value]) -> Completion<u64> {
        let added = inserted.len() as u64;
        let length = check_safe_length(cx, self.length - removed + added)?;
        if self.is_plain() {
            self.object.splice_elements(start as usize, removed as usize, inserted);
            return Ok(length);
        } else if added != removed {
            self.move_elements(cx, start + removed, start + added, self.length - start - removed, added > removed)?;
        }
        (length..self.length).rev().try_for_each(|index| self.put(cx, index, None))?;
        (start..).zip(inserted).try_for_each(|(index, value)| self.put(cx, index, Some(value.clone())))?;
        set_length(cx, &self.object, length).map(|()| length)
    }
}

/// <https://tc39.es/ecma262/#sec-array.prototype.push>
pub(super) fn push(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let (Some(array), [value]) = (plain_this(call), call.args()) {
        array.push_slot(Slot::copy_of(value));
        return Ok(array.dense_len().into());
    }
    push_to_any(cx, call)
}

#[inline(never)]
fn push_to_any(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = ArrayLike::of(cx, call)?;
    this.replace(cx, this.length, 0, call.args()).map(Value::from)
}

/// <https://tc39.es/ecma262/#sec-array.prototype.unshift>
pub(super) fn unshift(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    ArrayLike::of(cx, call)?.replace(cx, 0, 0, call.args()).map(Value::from)
}

/// <https://tc39.es/ecma262/#sec-array.prototype.pop>
pub(super) fn pop(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    match plain_this(call) {
        Some(array) => Ok(array.pop_element().unwrap_or_default()),
        None => remove_end(cx, call, true),
    }
}

/// <https://tc39.es/ecma262/#sec-array.prototype.shift>
pub(super) fn shift(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    remove_end(cx, call, false)
}

#[inline(never)]
fn remove_end(cx: &mut Context, call: Call<'_>, last: bool) -> Completion<Value> {
    let this = ArrayLike::of(cx, call)?;
    if this.length == 0 {
        return set_length(cx, &this.object, 0).map(|()| Value::UNDEFINED);
    }
    let index = if last { this.length - 1 } else { 0 };
    let value = this.get(cx, index)?;
    this.replace(cx, index, 1, &[]).map(|_| value)
}

/// Where `splice` or `toSpliced` starts, and how many elements it takes out.
pub(super) fn splice_arguments(cx: &mut Context, call: Call<'_>, length: u64) -> Completion<(u64, u64)> {
    let start = call.arg(0).to_relative_index(cx, length, 0)?;
    let removed = match call.args() {
        [] => 0,
        [_] => length - start,
        [_, count, ..] => (count.to_integer(cx)? as u64).min(length - start),
    };
    check_safe_length(cx, length - removed + call.args_from(2).len() as u64)?;
    Ok((start, removed))
}

/// <https://tc39.es/ecma262/#sec-array.prototype.splice>
pub(super) fn splice(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = ArrayLike::of(cx, call)?;
    let (start, removed) = splice_arguments(cx, call, this.length)?;
    let result = copy_part(cx, &this, start, removed)?;
    this.replace(cx, start, removed, call.args_from(2))?;
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.reverse>
pub(super) fn reverse(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = ArrayLike::of(cx, call)?;
    if this.is_plain() {
        this.object.dense_mut(<[Slot]>::reverse);
        return Ok(this.object.into());
    }
    for (lower, upper) in (0..this.length / 2).zip(this.all().rev()) {
        let (first, last) = (present(cx, &this.object, lower)?, present(cx, &this.object, upper)?);
        if first.is_some() || last.is_some() {
            this.put(cx, lower, last)?;
            this.put(cx, upper, first)?;
        }
    }
    Ok(this.object.into())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.fill>
pub(super) fn fill(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (this, value) = (ArrayLike::of(cx, call)?, call.arg(0));
    let start = call.arg(1).to_relative_index(cx, this.length, 0)?;
    let end = call.arg(2).to_relative_index(cx, this.length, this.length)?.max(start);
    let is_same_array = this.object.is_array_object() && u64::from(this.object.array_length()) == this.length;
    if is_same_array && !this.object.has_only_dense_elements() && end - start > this.length / 2 {
        reserve_values(cx, this.length)?;
        this.object.try_to_become_dense();
    }
    if this.is_plain() {
        this.object.dense_mut(|slots| slots[start as usize..end as usize].fill_with(|| Slot::copy_of(value)));
    } else {
        (start..end).try_for_each(|index| this.put(cx, index, Some(value.clone())))?;
    }
    Ok(this.object.into())
}

/// From where `copyWithin` copies, to where, and how many elements.
pub(crate) fn copy_within_arguments(cx: &mut Context, call: Call<'_>, length: u64) -> Completion<(u64, u64, u64)> {
    let to = call.arg(0).to_relative_index(cx, length, 0)?;
    let from = call.arg(1).to_relative_index(cx, length, 0)?;
    let end = call.arg(2).to_relative_index(cx, length, length)?;
    Ok((from, to, end.saturating_sub(from).min(length - to)))
}

/// <https://tc39.es/ecma262/#sec-array.prototype.copywithin>
pub(super) fn copy_within(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = ArrayLike::of(cx, call)?;
    let (from, to, count) = copy_within_arguments(cx, call, this.length)?;
    if this.is_plain() {
        let (from, to, count) = (from as usize, to as usize, count as usize);
        let steps = (0..count).map(|step| if from < to { count - 1 - step } else { step });
        this.object.dense_mut(|slots| steps.for_each(|step| slots[to + step] = slots[from + step].clone()));
    } else {
        this.move_elements(cx, from, to, count, from < to && to < from + count)?;
    }
    Ok(this.object.into())
}
