//! `Atomics`.

mod wait;
mod waiters;

use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use waiters::Place;
pub(crate) use waiters::WaitLists;

use super::array_buffer::refuse_immutable;
use super::prelude::*;
use super::typed_array::{Kind, TypedArray};

const MEMBERS: &[Member] = &[
    method("load", 2, load),
    method("store", 3, store),
    method("add", 3, |cx, call| combine(cx, call, u64::wrapping_add)),
    method("sub", 3, |cx, call| combine(cx, call, u64::wrapping_sub)),
    method("and", 3, |cx, call| combine(cx, call, |old, operand| old & operand)),
    method("or", 3, |cx, call| combine(cx, call, |old, operand| old | operand)),
    method("xor", 3, |cx, call| combine(cx, call, |old, operand| old ^ operand)),
    method("exchange", 3, |cx, call| combine(cx, call, |_, operand| operand)),
    method("compareExchange", 4, compare_exchange),
    method("isLockFree", 1, is_lock_free),
    method("wait", 4, wait),
    method("waitAsync", 4, wait_async),
    method("notify", 3, notify),
    method("pause", 0, pause),
    tag("Atomics"),
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    namespace(cx, Intrinsic::Atomics, Intrinsic::ObjectPrototype, MEMBERS);
}

/// The element that the first two arguments name.
struct Access<'a> {
    call: Call<'a>,
    array: &'a TypedArray,
    index: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Reading,
    Writing,
    Notifying,
    Waiting,
}

fn require_length(cx: &mut Context, call: Call<'_>, array: &TypedArray) -> Completion<usize> {
    array.length().ok_or_else(|| array.window.out_of_bounds(cx, &format!("Atomics.{}", call.callee_name())))
}

fn require_below(cx: &mut Context, index: u64, length: usize) -> Completion<usize> {
    if index < length as u64 { Ok(index as usize) } else { Err(cx.range_error("Invalid atomic access index")) }
}

impl<'a> Access<'a> {
    /// <https://tc39.es/ecma262/#sec-validateatomicaccessonintegertypedarray>
    fn new(cx: &mut Context, call: Call<'a>, purpose: Purpose) -> Completion<Self> {
        let refuse = |cx: &mut Context, what| cx.type_error(format!("{} is not {what}.", call.arg(0).describe_bare()));
        let array = call.arg(0).as_object().and_then(Object::as_typed_array);
        let array = array.ok_or_else(|| refuse(cx, "an integer typed array"))?;
        let length = require_length(cx, call, array)?;
        if purpose == Purpose::Writing && array.buffer().is_immutable {
            return Err(refuse_immutable(cx, &format!("Atomics.{}", call.callee_name())));
        } else if matches!(purpose, Purpose::Notifying | Purpose::Waiting)
            && !matches!(array.kind, Kind::Int32 | Kind::BigInt64)
        {
            return Err(refuse(cx, "an int32 or BigInt64 typed array"));
        } else if array.kind.is_float() || array.kind == Kind::Uint8Clamped {
            return Err(refuse(cx, "an integer typed array"));
        } else if purpose == Purpose::Waiting && array.buffer().shared.is_none() {
            return Err(refuse(cx, "a shared typed array"));
        }
        let index = call.arg(1).to_index(cx, "atomic access index")?;
        Ok(Self { call, array, index: require_below(cx, index, length)? })
    }

    /// <https://tc39.es/ecma262/#sec-revalidateatomicaccess>
    fn revalidate(&self, cx: &mut Context) -> Completion<()> {
        let length = require_length(cx, self.call, self.array)?;
        require_below(cx, self.index as u64, length).map(drop)
    }

    /// Changes the element in one step, and gives what it was.
    fn update(&self, cx: &mut Context, change: impl Fn(u64) -> u64) -> Completion<Value> {
        self.revalidate(cx)?;
        let Self { array, index, .. } = *self;
        Ok(array.kind.decode(match &array.buffer().shared {
            Some(memory) => memory.update_part(array.position(index), array.kind.size(), SeqCst, change),
            None => {
                let old = array.load(index);
                array.store(index, change(old));
                old
            }
        }))
    }

    fn place(&self) -> Option<Place> {
        let memory = self.array.buffer().shared.clone()?;
        Some(Place { memory, position: self.array.position(self.index), size: self.array.kind.size() })
    }
}

/// <https://tc39.es/ecma262/#sec-atomics.load>
fn load(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let access @ Access { array, index, .. } = Access::new(cx, call, Purpose::Reading)?;
    access.revalidate(cx)?;
    Ok(array.kind.decode(match &array.buffer().shared {
        Some(memory) => memory.load_part(array.position(index), array.kind.size(), SeqCst),
        None => array.load(index),
    }))
}

/// <https://tc39.es/ecma262/#sec-atomics.store>
fn store(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let access = Access::new(cx, call, Purpose::Writing)?;
    let kind = access.array.kind;
    let value = if kind.is_bigint() { call.arg(2).to_bigint(cx)?.into() } else { call.arg(2).to_integer(cx)?.into() };
    let bits = kind.encode(cx, &value)?;
    access.update(cx, |_| bits)?;
    Ok(value)
}

/// <https://tc39.es/ecma262/#sec-atomicreadmodifywrite>
fn combine(cx: &mut Context, call: Call<'_>, operation: fn(u64, u64) -> u64) -> Completion<Value> {
    let access = Access::new(cx, call, Purpose::Writing)?;
    let operand = access.array.kind.encode(cx, call.arg(2))?;
    access.update(cx, |old| operation(old, operand))
}

/// <https://tc39.es/ecma262/#sec-atomics.compareexchange>
fn compare_exchange(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let access = Access::new(cx, call, Purpose::Writing)?;
    let kind = access.array.kind;
    let (expected, replacement) = (kind.encode(cx, call.arg(2))?, kind.encode(cx, call.arg(3))?);
    access.update(cx, |old| if (old ^ expected) << (64 - kind.size() * 8) == 0 { replacement } else { old })
}

/// <https://tc39.es/ecma262/#sec-atomics.islockfree>
fn is_lock_free(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok([1.0, 2.0, 4.0, 8.0].contains(&call.arg(0).to_integer(cx)?).into())
}

/// The start of <https://tc39.es/ecma262/#sec-dowait>: where to wait, for what bits, and for how long.
fn wait_arguments(cx: &mut Context, call: Call<'_>) -> Completion<(Place, u64, Option<Duration>)> {
    let access = Access::new(cx, call, Purpose::Waiting)?;
    let place = access.place().expect("an access for waiting is to shared memory");
    let expected = access.array.kind.encode(cx, call.arg(2))?;
    let milliseconds = call.arg(3).to_number(cx)?;
    let seconds = if milliseconds <= 0.0 { 0.0 } else { milliseconds / 1000.0 };
    Ok((place, expected, Duration::try_from_secs_f64(seconds).ok()))
}

/// <https://tc39.es/ecma262/#sec-atomics.wait>
fn wait(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (place, expected, timeout) = wait_arguments(cx, call)?;
    Ok(wait::block(cx, &place, expected, timeout)?.into())
}

/// <https://tc39.es/ecma262/#sec-atomics.waitasync>
fn wait_async(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (place, expected, timeout) = wait_arguments(cx, call)?;
    let outcome = wait::begin(cx, &place, expected, timeout)?;
    let result = Object::new(cx);
    result.insert(key!("async"), outcome.is_object(), Attributes::ALL);
    result.insert(key!("value"), outcome, Attributes::ALL);
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-atomics.notify>
fn notify(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let access = Access::new(cx, call, Purpose::Notifying)?;
    let count = if call.arg(2).is_undefined() { usize::MAX } else { call.arg(2).to_integer(cx)? as usize };
    let woken = access.place().map_or(0, |place| place.notify(count));
    if woken > 0 {
        wait::settle_notified(cx)?;
    }
    Ok(woken.into())
}

/// <https://tc39.es/ecma262/#sec-atomics.pause>
fn pause(_cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    std::hint::spin_loop();
    Ok(Value::UNDEFINED)
}
