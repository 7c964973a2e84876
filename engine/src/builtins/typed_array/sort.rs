//! Sorting typed arrays.

use num_traits::AsPrimitive;

use super::create::Made;
use super::{Kind, TypedArray, this_array, this_mutable_array};
use crate::builtins::array::{Receiver, comparator, sort_with};
use crate::builtins::array_buffer::{bits_of, put_bits};
use crate::builtins::prelude::*;

/// More than this many keys are split before they are sorted, with a safe point between the parts.
const LONGEST_PART: usize = 1 << 20;

/// Turns the bits of elements into unsigned keys that are in the same order, and back.
#[derive(Clone, Copy)]
struct Order {
    /// The sign bit, or zero for an unsigned kind.
    sign: u64,
    /// The bits of infinity, for a floating-point kind.
    infinity: Option<u64>,
}

impl Order {
    fn of(kind: Kind) -> Self {
        let sign = u64::from(kind.is_signed() || kind.is_float()) << (kind.size() * 8 - 1);
        Self { sign, infinity: kind.is_float().then(|| kind.encode_number(f64::INFINITY)) }
    }

    #[inline]
    fn key(self, bits: u64) -> u64 {
        match self.infinity {
            // Every NaN comes last, whatever its sign.
            Some(infinity) if bits & !self.sign > infinity => bits | self.sign,
            Some(_) if bits & self.sign != 0 => !bits,
            _ => bits ^ self.sign,
        }
    }

    #[inline]
    fn bits(self, key: u64) -> u64 {
        if self.infinity.is_some() && key & self.sign == 0 { !key } else { key ^ self.sign }
    }
}

fn sort_keys<Key: Ord>(cx: &mut Context, keys: &mut [Key]) -> Completion<()> {
    cx.poll()?;
    if keys.len() <= LONGEST_PART {
        keys.sort_unstable();
        return Ok(());
    }
    let (low, _, high) = keys.select_nth_unstable(keys.len() / 2);
    sort_keys(cx, low)?;
    sort_keys(cx, high)
}

fn sort_by_bits<Key: Ord + AsPrimitive<u64>>(cx: &mut Context, array: &TypedArray, length: usize) -> Completion<()>
where
    u64: AsPrimitive<Key>,
{
    let (order, range, size) = (Order::of(array.kind), array.bytes(0..length), size_of::<Key>());
    cx.reserve(range.len())?;
    let key = |element| AsPrimitive::<Key>::as_(order.key(element));
    let mut keys: Vec<_> =
        array.buffer().read(range.clone(), |bytes| bytes.chunks_exact(size).map(bits_of).map(key).collect());
    sort_keys(cx, &mut keys)?;
    array.buffer().modify(range, |bytes| {
        bytes.chunks_exact_mut(size).zip(keys).for_each(|(element, key)| put_bits(element, order.bits(key.as_())));
    });
    Ok(())
}

/// Sorts the elements of `this` into `target`, which starts with the same ones.
fn sort_into(cx: &mut Context, call: Call<'_>, target: &TypedArray, comparator: Option<&Object>) -> Completion<()> {
    let Some(comparator) = comparator else {
        let sort = match target.kind.size() {
            1 => sort_by_bits::<u8>,
            2 => sort_by_bits::<u16>,
            4 => sort_by_bits::<u32>,
            _ => sort_by_bits::<u64>,
        };
        return sort(cx, target, target.len());
    };
    let mut values = Receiver::<true>::of(cx, call)?.values(cx)?;
    sort_with(cx, &mut values, comparator)?;
    values.iter().enumerate().try_for_each(|(index, value)| target.set_element(cx, index, value))
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.sort>
pub(super) fn sort(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (comparator, (array, _)) = (comparator(cx, call)?, this_mutable_array(cx, call)?);
    sort_into(cx, call, array, comparator)?;
    Ok(call.this().clone())
}

/// <https://tc39.es/ecma262/#sec-%typedarray%.prototype.tosorted>
pub(super) fn to_sorted(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (comparator, (array, length)) = (comparator(cx, call)?, this_array(cx, call)?);
    let result = Made::copy_of(cx, array, length)?;
    sort_into(cx, call, &result, comparator)?;
    Ok(result.into())
}
