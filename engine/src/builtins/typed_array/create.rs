//! Making typed arrays: the constructors, `from`, `of`, and the results of methods.

use std::ops::Deref;

use super::{Kind, TypedArray, require_length};
use crate::builtins::array::{Callback, Receiver};
use crate::builtins::array_buffer::{Buffer, zeroed};
use crate::builtins::prelude::*;

/// An object that is known to be a typed array.
pub(super) struct Made(Object);

impl Deref for Made {
    type Target = TypedArray;

    #[inline]
    fn deref(&self) -> &TypedArray {
        self.0.as_typed_array().expect("only typed arrays are wrapped")
    }
}

impl From<Made> for Value {
    fn from(made: Made) -> Self {
        made.0.into()
    }
}

impl Made {
    /// <https://tc39.es/ecma262/#sec-allocatetypedarraybuffer>
    fn zeros(cx: &mut Context, prototype: &Object, kind: Kind, length: u64) -> Completion<Self> {
        let bytes = zeroed(cx, length.saturating_mul(kind.size() as u64))?;
        Ok(Self(TypedArray::of_bytes(cx, prototype, kind, bytes)))
    }

    /// <https://tc39.es/ecma262/#sec-typedarray-create-same-type>, with as many of the elements as both have.
    pub fn copy_of(cx: &mut Context, original: &TypedArray, length: usize) -> Completion<Self> {
        let prototype = cx.intrinsic(original.kind.intrinsics().1);
        let copy = Self::zeros(cx, &prototype, original.kind, length as u64)?;
        copy.copy_from(cx, 0, original, 0..length.min(original.len()))?;
        Ok(copy)
    }

    /// <https://tc39.es/ecma262/#sec-typedarraycreatefromctor>
    fn by(cx: &mut Context, call: Call<'_>, constructor: &Object, arguments: &[Value]) -> Completion<Self> {
        let object = constructor.construct(cx, arguments)?;
        let array =
            object.as_typed_array().ok_or_else(|| cx.type_error("The constructor did not give a typed array"))?;
        let length = require_length(cx, call, array)?;
        if arguments.first().and_then(Value::as_number).is_some_and(|wanted| wanted > length as f64) {
            return Err(cx.type_error("Derived TypedArray constructor created an array which was too small"));
        }
        Ok(Self(object))
    }

    /// <https://tc39.es/ecma262/#typedarray-species-create> for `this`, which is of this `kind`.
    pub fn by_species(cx: &mut Context, call: Call<'_>, kind: Kind, arguments: &[Value]) -> Completion<Self> {
        let constructor = call.this().to_object(cx)?.species_constructor(cx, kind.intrinsics().0)?;
        let result = Self::by(cx, call, &constructor, arguments)?;
        require_same_content(cx, kind, result.kind)?;
        Ok(result)
    }

    /// Refuses an array that a script's constructor has put on an immutable buffer.
    pub fn for_writing(self, cx: &mut Context) -> Completion<Self> {
        if self.buffer().is_immutable {
            return Err(cx.type_error("The constructor gave a typed array on an immutable ArrayBuffer"));
        }
        Ok(self)
    }

    /// Stores `values` from the first element on.
    pub fn with_values(self, cx: &mut Context, values: &[Value], mapper: Option<Callback<'_>>) -> Completion<Value> {
        for (index, value) in values.iter().enumerate() {
            let value = Callback::map(mapper, cx, index as u64, value.clone())?;
            self.set_element(cx, index, &value)?;
        }
        Ok(self.into())
    }
}

pub(super) fn require_same_content(cx: &mut Context, first: Kind, second: Kind) -> Completion<()> {
    if first.is_bigint() == second.is_bigint() {
        return Ok(());
    }
    Err(cx.type_error("Cannot mix BigInt and other types, use explicit conversions"))
}

/// Makes an array of the right length, and fills it from an iterable or from something like an array.
fn from_items(
    cx: &mut Context,
    items: &Value,
    mapper: Option<Callback<'_>>,
    make: impl FnOnce(&mut Context, u64) -> Completion<Made>,
) -> Completion<Value> {
    let iterator = if items.as_object().is_some_and(|array| array.iterates_as_array(cx)) {
        Some(Iter::open(cx, items)?)
    } else {
        let method = items.get_method(cx, WellKnown::Iterator.key())?;
        method.map(|method| Iter::from_method(cx, items, &method)).transpose()?
    };
    if let Some(iterator) = iterator {
        let values = iterator.collect(cx)?;
        return make(cx, values.len() as u64)?.with_values(cx, &values, mapper);
    }
    let object = items.to_object(cx)?;
    let source = Receiver::<false>::new(cx, object)?;
    let result = make(cx, source.length)?;
    result.assign(cx, 0, &source, mapper)?;
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-typedarray>
pub(super) fn construct(cx: &mut Context, call: Call<'_>, kind: Kind) -> Completion<Value> {
    call.require_new(cx)?;
    let Some(source) = call.arg(0).as_object() else {
        let length = call.arg(0).to_index(cx, "typed array length")?;
        let prototype = call.prototype_for_new(cx, kind.intrinsics().1)?;
        return Made::zeros(cx, &prototype, kind, length).map(Value::from);
    };
    let prototype = call.prototype_for_new(cx, kind.intrinsics().1)?;
    if let Some(buffer) = source.data::<Buffer>() {
        let (offset, length) = placement(cx, call, kind, buffer)?;
        Ok(TypedArray::over(&prototype, kind, source, offset, length).into())
    } else if let Some(original) = source.as_typed_array() {
        let length = require_length(cx, call, original)?;
        let result = Made::zeros(cx, &prototype, kind, length as u64)?;
        require_same_content(cx, kind, original.kind)?;
        result.copy_from(cx, 0, original, 0..length)?;
        Ok(result.into())
    } else {
        from_items(cx, call.arg(0), None, |cx, length| Made::zeros(cx, &prototype, kind, length))
    }
}

/// The offset and length of <https://tc39.es/ecma262/#sec-initializetypedarrayfromarraybuffer>.
fn placement(cx: &mut Context, call: Call<'_>, kind: Kind, buffer: &Buffer) -> Completion<(usize, Option<usize>)> {
    let (size, offset) = (kind.size() as u64, call.arg(1).to_index(cx, "typed array offset")?);
    let uneven =
        |cx: &mut Context, what| cx.range_error(format!("{what} of {} should be a multiple of {size}", kind.name()));
    if !offset.is_multiple_of(size) {
        return Err(uneven(cx, "start offset"));
    }
    let length = (!call.arg(2).is_undefined()).then(|| call.arg(2).to_index(cx, "typed array length")).transpose()?;
    if buffer.is_detached() {
        return Err(cx.type_error("Cannot perform Construct on a detached ArrayBuffer"));
    }
    let Some(room) = (buffer.len() as u64).checked_sub(offset) else {
        return Err(cx.range_error(format!("Start offset {offset} is outside the bounds of the buffer")));
    };
    match length {
        Some(length) if length * size > room => Err(cx.range_error(format!("Invalid typed array length: {length}"))),
        None if buffer.max_length.is_some() => Ok((offset as usize, None)),
        None if !room.is_multiple_of(size) => Err(uneven(cx, "byte length")),
        _ => Ok((offset as usize, Some(length.unwrap_or(room / size) as usize))),
    }
}

fn this_constructor<'a>(cx: &mut Context, call: Call<'a>) -> Completion<&'a Object> {
    let constructor = call.this().as_object().filter(|this| this.is_constructor());
    constructor.ok_or_else(|| cx.type_error(format!("{} is not a constructor", call.this().describe())))
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.from>
pub(super) fn from(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (constructor, mapper) = (this_constructor(cx, call)?, Callback::for_mapping(cx, call)?);
    if call.arg(0).is_nullish() {
        return Err(Iter::not_iterable(cx, call.arg(0)));
    }
    from_items(cx, call.arg(0), mapper, |cx, length| Made::by(cx, call, constructor, &[length.into()])?.for_writing(cx))
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.of>
pub(super) fn of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let constructor = this_constructor(cx, call)?;
    Made::by(cx, call, constructor, &[call.args().len().into()])?.for_writing(cx)?.with_values(cx, call.args(), None)
}
