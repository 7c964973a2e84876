//! The iterators of arrays and typed arrays.

use std::cell::Cell;

use super::receiver::this_object;
use crate::builtins::prelude::*;
use crate::builtins::typed_array::this_array;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Yields {
    Keys,
    Values,
    Entries,
}

struct ArrayIterator {
    /// `undefined` after the end.
    source: Slot,
    index: Cell<u64>,
    yields: Yields,
}
traced!(ArrayIterator { source });
impl ObjectData for ArrayIterator {}

pub(super) const MEMBERS: &[Member] =
    &[method("next", 0, next).stepping(step).known_as(Intrinsic::ArrayIteratorNext), tag("Array Iterator")];

/// <https://tc39.es/ecma262/#sec-createarrayiterator>
fn create(cx: &mut Context, call: Call<'_>, typed: bool, yields: Yields) -> Completion<Value> {
    if typed {
        this_array(cx, call)?;
    }
    let iterator = ArrayIterator { source: Slot::new(this_object(cx, call)?), index: Cell::new(0), yields };
    Ok(Object::with_data(Some(&cx.intrinsic(Intrinsic::ArrayIteratorPrototype)), iterator).into())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.keys>
pub(crate) fn keys<const TYPED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    create(cx, call, TYPED, Yields::Keys)
}

/// <https://tc39.es/ecma262/#sec-array.prototype.values>
pub(crate) fn values<const TYPED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    create(cx, call, TYPED, Yields::Values)
}

/// <https://tc39.es/ecma262/#sec-array.prototype.entries>
pub(crate) fn entries<const TYPED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    create(cx, call, TYPED, Yields::Entries)
}

/// <https://tc39.es/ecma262/#sec-%arrayiteratorprototype%.next>
fn next(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let value = step(cx, call.this())?;
    let done = value.is_none();
    Ok(iterator_result(cx, value.unwrap_or_default(), done).into())
}

fn step(cx: &mut Context, this: &Value) -> Completion<Option<Value>> {
    const NAME: &str = "Array Iterator.prototype.next";
    let iterator = this.data::<ArrayIterator>().ok_or_else(|| cx.incompatible_receiver(NAME, this))?;
    let Some(source) = iterator.source.object() else { return Ok(None) };
    let (index, typed) = (iterator.index.get(), source.as_typed_array());
    let length = match typed {
        Some(array) => array.length().ok_or_else(|| array.window.out_of_bounds(cx, NAME))? as u64,
        None => source.length(cx)?,
    };
    if index >= length {
        iterator.source.take();
        return Ok(None);
    }
    iterator.index.set(index + 1);
    let value = match typed {
        _ if iterator.yields == Yields::Keys => index.into(),
        Some(array) => array.element(index as usize).unwrap_or_default(),
        None => source.get_index(cx, index)?,
    };
    Ok(Some(if iterator.yields == Yields::Entries {
        Object::new_array(cx, [index.into(), value]).into()
    } else {
        value
    }))
}
