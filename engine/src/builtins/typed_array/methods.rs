//! The methods of typed arrays that work on bytes, and so are not those of `Array`.
//!
//! Converting an argument can detach or shrink the buffer, so each asks for the length again before it touches bytes.

use std::ops::Range;

use num_traits::ToPrimitive;

use super::create::{Made, require_same_content};
use super::{CLASS, Kind, TypedArray, require_length, this_array, this_data, this_mutable_array};
use crate::builtins::array::search::absolute_index;
use crate::builtins::array::{Callback, Receiver, copy_within_arguments};
use crate::builtins::array_buffer::{bits_of, put_bits};
use crate::builtins::prelude::*;

impl TypedArray {
    /// Copies elements that exist, of the same content type, to where there is room. The two may overlap.
    pub(super) fn copy_from(
        &self,
        cx: &mut Context,
        start: usize,
        source: &Self,
        part: Range<usize>,
    ) -> Completion<()> {
        let (from, to) = (source.kind, self.kind);
        let keeps_bits = from.size() == to.size() && !from.is_float() && !to.is_float() && to != Kind::Uint8Clamped;
        if part.is_empty() {
            return Ok(());
        } else if from == to || keeps_bits {
            self.buffer().copy_from(self.position(start), source.buffer(), source.bytes(part));
            return Ok(());
        }
        cx.reserve(part.len() * from.size())?;
        let originals = source.buffer().read(source.bytes(part.clone()), <[u8]>::to_vec);
        self.buffer().modify(self.bytes(start..start + part.len()), |bytes| {
            for (target, original) in bytes.chunks_exact_mut(to.size()).zip(originals.chunks_exact(from.size())) {
                put_bits(target, to.encode_number(from.decode(bits_of(original)).as_number().unwrap_or_default()));
            }
        });
        Ok(())
    }

    /// Stores the elements of something like an array, one by one.
    pub(super) fn assign(
        &self,
        cx: &mut Context,
        start: usize,
        source: &Receiver<false>,
        mapper: Option<Callback<'_>>,
    ) -> Completion<()> {
        source.all().try_for_each(|index| {
            let value = source.get(cx, index)?;
            let value = Callback::map(mapper, cx, index, value)?;
            self.set_element(cx, start + index as usize, &value)
        })
    }

    /// The first or last index, among some that exist, of an element that is strictly equal to `wanted`.
    pub fn index_of(&self, wanted: &Value, part: Range<usize>, backward: bool) -> Option<usize> {
        let (kind, size) = (self.kind, self.kind.size());
        let bits = match wanted.variant() {
            Variant::Number(number) if !kind.is_bigint() => kind.encode_number(number),
            Variant::BigInt(bigint) => bigint.to_i128()? as u64,
            _ => return None,
        };
        if part.is_empty() || !kind.decode(bits).strictly_equals(wanted) {
            return None;
        }
        let ignores_sign = kind.is_float() && wanted.as_number() == Some(0.0);
        let mask = u64::MAX >> (64 - size * 8 + usize::from(ignores_sign));
        let matches = |element: &[u8]| (bits_of(element) ^ bits) & mask == 0;
        let search = |block: Range<usize>| {
            let found = self.buffer().read(self.bytes(block.clone()), |bytes| match (size, backward) {
                (1, false) => memchr::memchr(bits as u8, bytes),
                (1, true) => memchr::memrchr(bits as u8, bytes),
                (_, false) => bytes.chunks_exact(size).position(matches),
                (_, true) => bytes.chunks_exact(size).rposition(matches),
            });
            found.map(|position| block.start + position)
        };
        if backward { self.blocks(part).rev().find_map(search) } else { self.blocks(part).find_map(search) }
    }

    /// Cuts a range of elements up, so that little shared memory is copied at a time and a long job has safe points.
    fn blocks(&self, part: Range<usize>) -> impl DoubleEndedIterator<Item = Range<usize>> {
        let step = if self.buffer().shared.is_some() { 1 << 8 } else { 1 << 20 };
        part.clone().step_by(step).map(move |start| start..part.end.min(start + step))
    }

    fn reverse(&self, length: usize) {
        self.buffer().modify(self.bytes(0..length), |bytes| match self.kind.size() {
            1 => bytes.reverse(),
            2 => bytes.as_chunks_mut::<2>().0.reverse(),
            4 => bytes.as_chunks_mut::<4>().0.reverse(),
            _ => bytes.as_chunks_mut::<8>().0.reverse(),
        });
    }
}

/// A start and an end, as `slice` takes them. The range may be inverted.
fn relative_range(cx: &mut Context, start: &Value, end: &Value, length: usize) -> Completion<Range<usize>> {
    let length = length as u64;
    Ok(start.to_relative_index(cx, length, 0)? as usize..end.to_relative_index(cx, length, length)? as usize)
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.copywithin>
pub(super) fn copy_within(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (array, length) = this_mutable_array(cx, call)?;
    let (from, to, count) = copy_within_arguments(cx, call, length as u64)?;
    if count > 0 {
        let (from, to) = (from as usize, to as usize);
        let count = require_length(cx, call, array)?.saturating_sub(from.max(to)).min(count as usize);
        array.copy_from(cx, to, array, from..from + count)?;
    }
    Ok(call.this().clone())
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.fill>
pub(super) fn fill(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (array, length) = this_mutable_array(cx, call)?;
    let bits = array.kind.encode(cx, call.arg(0))?;
    let Range { start, end } = relative_range(cx, call.arg(1), call.arg(2), length)?;
    let end = end.min(require_length(cx, call, array)?);
    for block in array.blocks(start..end) {
        cx.poll()?;
        array.buffer().modify(array.bytes(block), |bytes| match array.kind.size() {
            1 => bytes.fill(bits as u8),
            2 => bytes.as_chunks_mut().0.fill((bits as u16).to_le_bytes()),
            4 => bytes.as_chunks_mut().0.fill((bits as u32).to_le_bytes()),
            _ => bytes.as_chunks_mut().0.fill(bits.to_le_bytes()),
        });
    }
    Ok(call.this().clone())
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.reverse>
pub(super) fn reverse(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (array, length) = this_mutable_array(cx, call)?;
    array.reverse(length);
    Ok(call.this().clone())
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.toreversed>
pub(super) fn to_reversed(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (array, length) = this_array(cx, call)?;
    let result = Made::copy_of(cx, array, length)?;
    result.reverse(length);
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.set>
pub(super) fn set(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let array = this_data(cx, call)?;
    array.buffer().require_mutable(cx, call, CLASS)?;
    let offset = call.arg(1).to_integer(cx)?;
    let outside = |cx: &mut Context| cx.range_error("offset is out of bounds");
    if offset < 0.0 {
        return Err(outside(cx));
    }
    let room = require_length(cx, call, array)? as f64 - offset;
    let require_fit = |cx: &mut Context, count: u64| if count as f64 <= room { Ok(()) } else { Err(outside(cx)) };
    let source = call.arg(0).to_object(cx)?;
    if let Some(source) = source.as_typed_array() {
        let count = require_length(cx, call, source)?;
        require_fit(cx, count as u64)?;
        require_same_content(cx, array.kind, source.kind)?;
        array.copy_from(cx, offset as usize, source, 0..count)?;
    } else {
        let source = Receiver::<false>::new(cx, source)?;
        require_fit(cx, source.length)?;
        array.assign(cx, offset as usize, &source, None)?;
    }
    Ok(Value::UNDEFINED)
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.slice>
pub(super) fn slice(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (array, length) = this_array(cx, call)?;
    let part = relative_range(cx, call.arg(0), call.arg(1), length)?;
    let result = Made::by_species(cx, call, array.kind, &[part.len().into()])?.for_writing(cx)?;
    if part.is_empty() {
        return Ok(result.into());
    }
    let part = part.start..part.end.min(require_length(cx, call, array)?);
    if result.buffer().has_same_bytes(array.buffer()) {
        // Here each element is written before the next is read.
        for (to, from) in part.enumerate() {
            cx.poll()?;
            result.copy_from(cx, to, array, from..from + 1)?;
        }
    } else {
        result.copy_from(cx, 0, array, part)?;
    }
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.subarray>
pub(super) fn subarray(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let array = this_data(cx, call)?;
    let part = relative_range(cx, call.arg(0), call.arg(1), array.len())?;
    let arguments = [array.window.object().into(), array.position(part.start).into(), part.len().into()];
    let tracks_length = array.window.length.is_none() && call.arg(1).is_undefined();
    Made::by_species(cx, call, array.kind, if tracks_length { &arguments[..2] } else { &arguments }).map(Value::from)
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.with>
pub(super) fn with(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (array, length) = this_array(cx, call)?;
    let index = absolute_index(call.arg(0).to_integer(cx)?, length as u64);
    let bits = array.kind.encode(cx, call.arg(1))?;
    let Some(index) = index.filter(|&index| index < array.len() as u64) else {
        return Err(cx.range_error("Invalid typed array index"));
    };
    let result = Made::copy_of(cx, array, length)?;
    (array.len()..length).try_for_each(|lost| result.set_element(cx, lost, &Value::UNDEFINED))?;
    result.store(index as usize, bits);
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.map>
pub(super) fn map(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (kind, this) = (this_data(cx, call)?.kind, Receiver::<true>::of(cx, call)?);
    let callback = Callback::of(cx, call)?;
    let result = Made::by_species(cx, call, kind, &[this.length.into()])?.for_writing(cx)?;
    for index in this.all() {
        let value = this.get(cx, index)?;
        let mapped = this.show(cx, callback, index, value)?;
        result.set_element(cx, index as usize, &mapped)?;
    }
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.filter>
pub(super) fn filter(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (kind, this) = (this_data(cx, call)?.kind, Receiver::<true>::of(cx, call)?);
    // As an array, so that the heap limit counts it.
    let (callback, kept) = (Callback::of(cx, call)?, Object::empty_array(cx, 0));
    for index in this.all() {
        let value = this.get(cx, index)?;
        if this.show(cx, callback, index, value.clone())?.to_boolean() {
            kept.push_element(value);
        }
    }
    let kept = Receiver::<false>::new(cx, kept)?;
    let result = Made::by_species(cx, call, kind, &[kept.length.into()])?.for_writing(cx)?;
    result.assign(cx, 0, &kept, None)?;
    Ok(result.into())
}
