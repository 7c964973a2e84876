//! The methods that show each element to a callback.

use super::output::{Maker, create_element};
use super::receiver::{ArrayLike, Callback, Receiver, take};
use crate::builtins::prelude::*;

/// Shows elements to the callback until `stops` likes its answer, and tells whether that happened.
#[inline(always)]
fn visit_until<const TYPED: bool>(cx: &mut Context, call: Call<'_>, stops: impl Fn(Value) -> bool) -> Completion<bool> {
    let (this, callback) = (Receiver::<TYPED>::of(cx, call)?, Callback::of(cx, call)?);
    let mut rest = this.all();
    while let Some((index, value)) = this.next::<false>(cx, &mut rest)? {
        if stops(this.show(cx, callback, index, value)?) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// <https://tc39.es/ecma262/#sec-array.prototype.foreach>
pub(crate) fn for_each<const TYPED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    visit_until::<TYPED>(cx, call, |_| false).map(|_| Value::UNDEFINED)
}

/// <https://tc39.es/ecma262/#sec-array.prototype.every>
pub(crate) fn every<const TYPED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    visit_until::<TYPED>(cx, call, |answer| !answer.to_boolean()).map(|stopped| (!stopped).into())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.some>
pub(crate) fn some<const TYPED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    visit_until::<TYPED>(cx, call, |answer| answer.to_boolean()).map(Value::from)
}

/// <https://tc39.es/ecma262/#sec-findviapredicate>
fn find_entry<const TYPED: bool, const BACKWARD: bool>(
    cx: &mut Context,
    call: Call<'_>,
) -> Completion<Option<(u64, Value)>> {
    let (this, callback) = (Receiver::<TYPED>::of(cx, call)?, Callback::of(cx, call)?);
    let mut rest = this.all();
    while let Some(index) = take::<BACKWARD>(&mut rest) {
        let value = this.get(cx, index)?;
        if this.show(cx, callback, index, value.clone())?.to_boolean() {
            return Ok(Some((index, value)));
        }
    }
    Ok(None)
}

/// <https://tc39.es/ecma262/#sec-array.prototype.find>, and `findLast`.
pub(crate) fn find<const TYPED: bool, const BACKWARD: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(find_entry::<TYPED, BACKWARD>(cx, call)?.map(|(_, value)| value).into())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.findindex>, and `findLastIndex`.
pub(crate) fn find_index<const TYPED: bool, const BACKWARD: bool>(
    cx: &mut Context,
    call: Call<'_>,
) -> Completion<Value> {
    Ok(find_entry::<TYPED, BACKWARD>(cx, call)?.map_or(Value::int(-1), |(index, _)| index.into()))
}

/// <https://tc39.es/ecma262/#sec-array.prototype.reduce>, and `reduceRight`.
pub(crate) fn reduce<const TYPED: bool, const BACKWARD: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (this, function) = (Receiver::<TYPED>::of(cx, call)?, call.arg(0).require_function(cx)?);
    let mut rest = this.all();
    let mut total = match call.args().get(1) {
        Some(initial) => initial.clone(),
        None => match this.next::<BACKWARD>(cx, &mut rest)? {
            Some((_, first)) => first,
            None => return Err(cx.type_error("Reduce of empty array with no initial value")),
        },
    };
    while let Some((index, value)) = this.next::<BACKWARD>(cx, &mut rest)? {
        total = function.call(cx, Value::undefined_ref(), &[total, value, index.into(), this.object.clone().into()])?;
    }
    Ok(total)
}

/// <https://tc39.es/ecma262/#sec-array.prototype.map>
pub(super) fn map(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (this, callback) = (ArrayLike::of(cx, call)?, Callback::of(cx, call)?);
    let result = Maker::species_of(cx, &this.object)?.make(cx, this.length)?;
    let mut rest = this.all();
    while let Some((index, value)) = this.next::<false>(cx, &mut rest)? {
        let mapped = this.show(cx, callback, index, value)?;
        create_element(cx, &result, index, mapped)?;
    }
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.filter>
pub(super) fn filter(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (this, callback) = (ArrayLike::of(cx, call)?, Callback::of(cx, call)?);
    let result = Maker::species_of(cx, &this.object)?.make(cx, 0)?;
    let (mut rest, mut count) = (this.all(), 0);
    while let Some((index, value)) = this.next::<false>(cx, &mut rest)? {
        if this.show(cx, callback, index, value.clone())?.to_boolean() {
            create_element(cx, &result, count, value)?;
            count += 1;
        }
    }
    Ok(result.into())
}
