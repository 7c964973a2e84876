//! `ArrayBuffer` and `SharedArrayBuffer`. A function with a `SHARED` parameter serves both.

mod bytes;
mod host;
mod immutable;
mod shared;
mod storage;

pub use host::{BufferInfo, ViewInfo};
pub(super) use immutable::{PROPOSED, refuse_immutable};
pub use shared::SharedMemory;
pub(crate) use storage::{Buffer, Window, bits_of, put_bits, zeroed};
use storage::{allocation_failed, check_size};

use super::data_view::DataView;
use super::prelude::*;

const ARRAY_BUFFER: Constructor = Constructor {
    name: "ArrayBuffer",
    length: 1,
    function: construct::<false>,
    intrinsics: (Intrinsic::ArrayBuffer, Intrinsic::ArrayBufferPrototype),
    parents: BASE,
    statics: &[method("isView", 1, is_view), SPECIES],
    members: &[
        getter("byteLength", byte_length::<false>),
        method("slice", 2, slice::<false>),
        getter("maxByteLength", max_byte_length::<false>),
        getter("resizable", can_grow::<false>),
        method("resize", 1, resize),
        method("transfer", 0, |cx, call| transfer(cx, call, Transferred::Alike)),
        method("transferToFixedLength", 0, |cx, call| transfer(cx, call, Transferred::FixedLength)),
        getter("detached", detached),
        tag("ArrayBuffer"),
    ],
};

const SHARED_ARRAY_BUFFER: Constructor = Constructor {
    name: "SharedArrayBuffer",
    length: 1,
    function: construct::<true>,
    intrinsics: (Intrinsic::SharedArrayBuffer, Intrinsic::SharedArrayBufferPrototype),
    parents: BASE,
    statics: &[SPECIES],
    members: &[
        getter("byteLength", byte_length::<true>),
        method("slice", 2, slice::<true>),
        getter("maxByteLength", max_byte_length::<true>),
        getter("growable", can_grow::<true>),
        method("grow", 1, grow),
        tag("SharedArrayBuffer"),
    ],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    let (_, prototype) = ARRAY_BUFFER.create(cx);
    super::proposed::complete(cx, &prototype, PROPOSED);
    SHARED_ARRAY_BUFFER.create(cx);
}

const fn class(shared: bool) -> &'static Constructor {
    if shared { &SHARED_ARRAY_BUFFER } else { &ARRAY_BUFFER }
}

fn as_buffer(value: &Value, shared: bool) -> Option<&Buffer> {
    value.data::<Buffer>().filter(|buffer| buffer.shared.is_some() == shared)
}

fn this_buffer<'a>(cx: &mut Context, call: Call<'a>, shared: bool) -> Completion<&'a Buffer> {
    as_buffer(call.this(), shared).ok_or_else(|| call.wrong_receiver(cx, class(shared).name))
}

fn require_attached(cx: &mut Context, call: Call<'_>, buffer: &Buffer) -> Completion<()> {
    if buffer.is_detached() {
        let method = call.method_name("ArrayBuffer");
        return Err(cx.type_error(format!("Cannot perform {method} on a detached ArrayBuffer")));
    }
    Ok(())
}

/// <https://tc39.es/ecma262/#sec-arraybuffer-length>, <https://tc39.es/ecma262/#sec-sharedarraybuffer-length>
fn construct<const SHARED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    call.require_new(cx)?;
    let length = call.arg(0).to_index(cx, "array buffer length")?;
    let most = call.arg(1).as_object().map(|options| options.get(cx, key!("maxByteLength"))).transpose()?;
    let most = most.filter(|most| !most.is_undefined());
    let most = most.map(|most| most.to_index(cx, "array buffer max length")).transpose()?;
    if most.is_some_and(|most| length > most) {
        return Err(cx.range_error("Invalid array buffer max length"));
    }
    let prototype = call.prototype_for_new(cx, class(SHARED).intrinsics.1)?;
    let most = most.map(|most| check_size(cx, most)).transpose()?;
    let buffer = if SHARED {
        let length = check_size(cx, length)?;
        cx.reserve(length)?;
        Buffer::sharing(SharedMemory::try_new(length, most).ok_or_else(|| allocation_failed(cx))?)
    } else {
        Buffer::new(zeroed(cx, length)?, most)
    };
    Ok(Object::with_data(Some(&prototype), buffer).into())
}

/// <https://tc39.es/ecma262/#sec-arraybuffer.isview>
fn is_view(_cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(call.arg(0).as_object().is_some_and(|view| view.as_typed_array().is_some() || view.is::<DataView>()).into())
}

/// <https://tc39.es/ecma262/#sec-get-arraybuffer.prototype.bytelength>
fn byte_length<const SHARED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_buffer(cx, call, SHARED)?.len().into())
}

/// <https://tc39.es/ecma262/#sec-get-arraybuffer.prototype.maxbytelength>
fn max_byte_length<const SHARED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let buffer = this_buffer(cx, call, SHARED)?;
    Ok(buffer.max_length.filter(|_| !buffer.is_detached()).unwrap_or(buffer.len()).into())
}

/// <https://tc39.es/ecma262/#sec-get-arraybuffer.prototype.resizable>
fn can_grow<const SHARED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_buffer(cx, call, SHARED)?.max_length.is_some().into())
}

/// <https://tc39.es/ecma262/#sec-get-arraybuffer.prototype.detached>
fn detached(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_buffer(cx, call, false)?.is_detached().into())
}

/// <https://tc39.es/ecma262/#sec-arraybuffer.prototype.slice>
fn slice<const SHARED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let source = this_buffer(cx, call, SHARED)?;
    require_attached(cx, call, source)?;
    let length = source.len() as u64;
    let start = call.arg(0).to_relative_index(cx, length, 0)? as usize;
    let count = (call.arg(1).to_relative_index(cx, length, length)? as usize).saturating_sub(start);
    let Constructor { name, intrinsics, .. } = class(SHARED);
    let constructor = call.this().to_object(cx)?.species_constructor(cx, intrinsics.0)?;
    let result = Value::from(constructor.construct(cx, &[count.into()])?);
    let target =
        as_buffer(&result, SHARED).ok_or_else(|| cx.incompatible_receiver(&call.method_name(name), &result))?;
    require_attached(cx, call, target)?;
    target.require_mutable(cx, call, name)?;
    if source.has_same_bytes(target) {
        return Err(cx.type_error(format!("{name} subclass returned this from species constructor")));
    } else if target.len() < count {
        return Err(cx.type_error(format!("{name} subclass constructor returned a buffer that is too small")));
    }
    // The conversions and the constructor may have detached or shrunk the source.
    require_attached(cx, call, source)?;
    target.copy_from(0, source, start.min(source.len())..(start + count).min(source.len()));
    Ok(result)
}

fn invalid_length(cx: &mut Context, call: Call<'_>, shared: bool) -> Thrown {
    cx.range_error(format!("{}: Invalid length parameter", call.method_name(class(shared).name)))
}

/// <https://tc39.es/ecma262/#sec-arraybuffer.prototype.resize>
fn resize(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let buffer = this_buffer(cx, call, false)?;
    let most = buffer.max_length.ok_or_else(|| call.wrong_receiver(cx, "ArrayBuffer"))?;
    let length = call.arg(0).to_index(cx, "array buffer length")?;
    require_attached(cx, call, buffer)?;
    if length > most as u64 {
        return Err(invalid_length(cx, call, false));
    }
    #[cfg(feature = "webassembly")]
    if let Some(memory) = buffer.owner() {
        return super::webassembly::resize_buffer(cx, &memory, length).map(|()| Value::UNDEFINED);
    }
    buffer.resize(cx, length)?;
    Ok(Value::UNDEFINED)
}

/// <https://tc39.es/ecma262/#sec-sharedarraybuffer.prototype.grow>
fn grow(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let buffer = this_buffer(cx, call, true)?;
    let Some((memory, most)) = buffer.shared.as_ref().zip(buffer.max_length) else {
        return Err(call.wrong_receiver(cx, "SharedArrayBuffer"));
    };
    let length = usize::try_from(call.arg(0).to_index(cx, "array buffer length")?).unwrap_or(usize::MAX);
    if length <= most {
        cx.reserve(length.saturating_sub(memory.len()))?;
    }
    if !memory.grow(length) {
        return Err(invalid_length(cx, call, true));
    }
    buffer.weigh();
    Ok(Value::UNDEFINED)
}

/// The kind of buffer that a transfer gives.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Transferred {
    /// Resizable if the old one was.
    Alike,
    FixedLength,
    Immutable,
}

/// <https://tc39.es/ecma262/#sec-arraybuffercopyanddetach>
fn transfer(cx: &mut Context, call: Call<'_>, kind: Transferred) -> Completion<Value> {
    let buffer = this_buffer(cx, call, false)?;
    let length = match call.arg(0) {
        length if length.is_undefined() => buffer.len() as u64,
        length => length.to_index(cx, "array buffer length")?,
    };
    require_attached(cx, call, buffer)?;
    buffer.require_mutable(cx, call, "ArrayBuffer")?;
    if buffer.owner().is_some() {
        let method = call.method_name("ArrayBuffer");
        return Err(cx.type_error(format!("{method}: the buffer of a WebAssembly.Memory is not detachable")));
    }
    let most = buffer.max_length.filter(|_| kind == Transferred::Alike);
    if most.is_some_and(|most| length > most as u64) {
        return Err(invalid_length(cx, call, false));
    }
    buffer.resize(cx, length)?;
    let prototype = cx.intrinsic(Intrinsic::ArrayBufferPrototype);
    let bytes = buffer.detach();
    let moved = if kind == Transferred::Immutable { Buffer::immutable(bytes) } else { Buffer::new(bytes, most) };
    Ok(Object::with_data(Some(&prototype), moved).into())
}
