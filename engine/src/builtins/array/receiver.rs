//! The `this` of a method, with the length that it had at the start.
//!
//! Functions with a `TYPED` parameter serve both `Array` and `%TypedArray%`. For the latter, `this` must be a typed
//! array, its `length` property is not consulted, and no element counts as missing.

use std::ops::Range;

use super::output::reserve_values;
use crate::builtins::prelude::*;
use crate::builtins::typed_array::this_array;

pub(crate) struct Receiver<const TYPED: bool> {
    pub object: Object,
    pub length: u64,
}

/// An array or anything like one.
pub(super) type ArrayLike = Receiver<false>;

#[inline]
pub(super) fn this_object(cx: &mut Context, call: Call<'_>) -> Completion<Object> {
    #[cold]
    fn convert(cx: &mut Context, call: Call<'_>) -> Completion<Object> {
        if call.this().is_nullish() {
            return Err(cx.type_error(format!("{} called on null or undefined", call.method_name("Array"))));
        }
        call.this().to_object(cx)
    }
    call.this().as_object().cloned().map_or_else(|| convert(cx, call), Ok)
}

impl<const TYPED: bool> Receiver<TYPED> {
    #[inline]
    pub fn of(cx: &mut Context, call: Call<'_>) -> Completion<Self> {
        let typed_length = if TYPED { Some(this_array(cx, call)?.1 as u64) } else { None };
        let object = this_object(cx, call)?;
        Ok(Self { length: typed_length.map_or_else(|| object.length(cx), Ok)?, object })
    }

    #[inline]
    pub fn all(&self) -> Range<u64> {
        0..self.length
    }

    /// Reads an element without asking whether it is there.
    #[inline]
    pub fn get(&self, cx: &mut Context, index: u64) -> Completion<Value> {
        match self.object.as_typed_array().filter(|_| TYPED) {
            Some(array) => Ok(array.element(index as usize).unwrap_or_default()),
            None => self.object.get_index(cx, index),
        }
    }

    /// Reads every element in that way.
    pub fn values(&self, cx: &mut Context) -> Completion<Vec<Value>> {
        let mut values = Vec::with_capacity(reserve_values(cx, self.length)?);
        for index in self.all() {
            cx.poll()?;
            values.push(self.get(cx, index)?);
        }
        Ok(values)
    }

    /// Takes indices from one end of `rest` until there is an element at one, and gives both.
    #[inline(always)]
    pub fn next<const BACKWARD: bool>(
        &self,
        cx: &mut Context,
        rest: &mut Range<u64>,
    ) -> Completion<Option<(u64, Value)>> {
        while let Some(index) = take::<BACKWARD>(rest) {
            let value = if TYPED { Some(self.get(cx, index)?) } else { present(cx, &self.object, index)? };
            match value {
                Some(value) => return Ok(Some((index, value))),
                None => skip_gap::<BACKWARD>(&self.object, rest),
            }
        }
        Ok(None)
    }

    /// Calls a callback such as that of `forEach`.
    #[inline(always)]
    pub fn show(&self, cx: &mut Context, to: Callback<'_>, index: u64, value: Value) -> Completion<Value> {
        to.function.call(cx, to.this, &[value, index.into(), self.object.clone().into()])
    }

    /// The dense elements, if the object has no others and inherits none. Not to be kept across a call.
    #[inline]
    pub fn only_elements(&self) -> Option<&[Slot]> {
        let object = &self.object;
        let is_complete = !TYPED && self.length <= u32::MAX.into() && object.has_only_dense_elements();
        (is_complete && object.inherits_no_elements()).then(|| object.dense())
    }
}

impl ArrayLike {
    pub fn new(cx: &mut Context, object: Object) -> Completion<Self> {
        Ok(Self { length: object.length(cx)?, object })
    }

    /// Whether it is, after whatever has run since the start, a plain array of the same length.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.object.is_plain_array() && self.object.dense_len() as u64 == self.length
    }

    /// Assigns to an element, or deletes it for `None`.
    pub fn put(&self, cx: &mut Context, index: u64, value: Option<Value>) -> Completion<()> {
        cx.poll()?;
        match value {
            Some(value) => self.object.set(cx, &index.into(), value),
            None => self.object.delete_or_throw(cx, &index.into()),
        }
    }
}

/// The first two arguments of a method such as `forEach`.
#[derive(Clone, Copy)]
pub(crate) struct Callback<'a> {
    pub function: &'a Object,
    pub this: &'a Value,
}

impl<'a> Callback<'a> {
    #[inline]
    pub fn of(cx: &mut Context, call: Call<'a>) -> Completion<Self> {
        Ok(Self { function: call.arg(0).require_function(cx)?, this: call.arg(1) })
    }

    /// The second and third arguments of a function such as `Array.from`.
    pub fn for_mapping(cx: &mut Context, call: Call<'a>) -> Completion<Option<Self>> {
        if call.arg(1).is_undefined() {
            return Ok(None);
        }
        Ok(Some(Self { function: call.arg(1).require_function(cx)?, this: call.arg(2) }))
    }

    /// What a function such as `Array.from` stores for `value`.
    #[inline]
    pub fn map(mapper: Option<Self>, cx: &mut Context, index: u64, value: Value) -> Completion<Value> {
        match mapper {
            Some(mapper) => mapper.function.call(cx, mapper.this, &[value, index.into()]),
            None => cx.poll().map(|()| value),
        }
    }
}

#[inline(always)]
pub(super) fn take<const BACKWARD: bool>(rest: &mut Range<u64>) -> Option<u64> {
    if BACKWARD { rest.next_back() } else { rest.next() }
}

/// Drops from one end of `rest` the indices that are known to be empty. A script may yet fill those at the other end.
#[inline(never)]
pub(super) fn skip_gap<const BACKWARD: bool>(object: &Object, rest: &mut Range<u64>) {
    match object.occupied_part(rest.clone()) {
        occupied if occupied.is_empty() => rest.start = rest.end,
        occupied if BACKWARD => rest.end = occupied.end,
        occupied => rest.start = occupied.start,
    }
}

/// The element at `index`, if the object has or inherits one.
#[inline(always)]
pub(super) fn present(cx: &mut Context, object: &Object, index: u64) -> Completion<Option<Value>> {
    #[inline(never)]
    fn ask(cx: &mut Context, object: &Object, index: u64) -> Completion<Option<Value>> {
        cx.poll()?;
        if index < u32::MAX.into() && object.has_only_dense_elements() && object.inherits_no_elements() {
            return Ok(None);
        }
        let key = index.into();
        object.has_property(cx, &key)?.then(|| object.get(cx, &key)).transpose()
    }
    match usize::try_from(index).ok().and_then(|index| object.element(index)) {
        Some(value) => Ok(Some(value)),
        None => ask(cx, object, index),
    }
}
