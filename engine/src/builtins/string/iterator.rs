//! The iterator over a string's code points.

use std::cell::Cell;

use super::this_string;
use super::unicode::advance;
use crate::builtins::prelude::*;

pub(super) const MEMBERS: &[Member] = &[method("next", 0, next).stepping(step), tag("String Iterator")];

struct CodePoints {
    string: JsString,
    index: Cell<usize>,
}
traced!(CodePoints {});

impl ObjectData for CodePoints {}

/// <https://tc39.es/ecma262/#sec-string.prototype-%symbol.iterator%>
pub(super) fn iterate(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let data = CodePoints { string: this_string(cx, call, "[Symbol.iterator]")?, index: Cell::new(0) };
    Ok(Object::with_data(Some(&cx.intrinsic(Intrinsic::StringIteratorPrototype)), data).into())
}

/// <https://tc39.es/ecma262/#sec-%stringiteratorprototype%.next>
fn next(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let value = step(cx, call.this())?;
    let done = value.is_none();
    Ok(iterator_result(cx, value.into(), done).into())
}

fn step(cx: &mut Context, this: &Value) -> Completion<Option<Value>> {
    let Some(CodePoints { string, index }) = this.data() else {
        return Err(cx.incompatible_receiver("String Iterator.prototype.next", this));
    };
    let (units, start) = (string.units(), index.get());
    if start == units.len() {
        return Ok(None);
    }
    index.set(advance(units, start));
    Ok(Some(JsString::from_units(units.slice(start, index.get())).into()))
}
