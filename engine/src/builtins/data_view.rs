//! `DataView`.

use super::array_buffer::{Buffer, Window};
use super::prelude::*;
use super::typed_array::Kind;

pub(crate) struct DataView {
    pub window: Window,
}
traced!(DataView { window });
impl ObjectData for DataView {}

macro_rules! members {
    ($($kind:ident)*) => {
        &[
            getter("buffer", buffer),
            getter("byteLength", byte_length),
            getter("byteOffset", byte_offset),
            $(
                method(concat!("get", stringify!($kind)), 1, |cx, call| get(cx, call, Kind::$kind)),
                method(concat!("set", stringify!($kind)), 2, |cx, call| set(cx, call, Kind::$kind)),
            )*
            tag("DataView"),
        ]
    };
}

const DATA_VIEW: Constructor = Constructor {
    name: "DataView",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::DataView, Intrinsic::DataViewPrototype),
    parents: BASE,
    statics: &[],
    members: members!(Int8 Uint8 Int16 Uint16 Int32 Uint32 Float16 Float32 Float64 BigInt64 BigUint64),
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    DATA_VIEW.create(cx);
}

/// <https://tc39.es/ecma262/#sec-dataview-buffer-byteoffset-bytelength>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    call.require_new(cx)?;
    let Some((object, buffer)) = call.arg(0).as_object().zip(call.arg(0).data::<Buffer>()) else {
        return Err(cx.type_error("First argument to DataView constructor must be an ArrayBuffer"));
    };
    let offset = call.arg(1).to_index(cx, "DataView offset")?;
    let room = |cx: &mut Context| {
        if buffer.is_detached() {
            return Err(cx.type_error("Cannot perform DataView on a detached ArrayBuffer"));
        }
        let room = (buffer.len() as u64).checked_sub(offset);
        room.ok_or_else(|| cx.range_error(format!("Start offset {offset} is outside the bounds of the buffer")))
    };
    let require_fit = |cx: &mut Context, length: Option<u64>, room: u64| match length {
        Some(length) if length > room => Err(cx.range_error(format!("Invalid DataView length {length}"))),
        _ => Ok(()),
    };
    let first_room = room(cx)?;
    let length = match call.arg(2) {
        length if length.is_undefined() => buffer.max_length.is_none().then_some(first_room),
        length => Some(length.to_index(cx, "DataView length")?),
    };
    require_fit(cx, length, first_room)?;
    let prototype = call.prototype_for_new(cx, Intrinsic::DataViewPrototype)?;
    // A getter of `prototype` may have detached or shrunk the buffer.
    let last_room = room(cx)?;
    require_fit(cx, length, last_room)?;
    let window = Window::new(object, offset as usize, length.map(|length| length as usize));
    Ok(Object::with_data(Some(&prototype), DataView { window }).into())
}

#[inline]
fn this_window<'a>(cx: &mut Context, call: Call<'a>) -> Completion<&'a Window> {
    call.this().data::<DataView>().map(|view| &view.window).ok_or_else(|| call.wrong_receiver(cx, "DataView"))
}

#[inline]
fn require_length(cx: &mut Context, call: Call<'_>, window: &Window) -> Completion<usize> {
    window.byte_length().ok_or_else(|| window.out_of_bounds(cx, &call.method_name("DataView")))
}

/// <https://tc39.es/ecma262/#sec-get-dataview.prototype.buffer>
fn buffer(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_window(cx, call)?.object().into())
}

/// <https://tc39.es/ecma262/#sec-get-dataview.prototype.bytelength>
fn byte_length(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let window = this_window(cx, call)?;
    Ok(require_length(cx, call, window)?.into())
}

/// <https://tc39.es/ecma262/#sec-get-dataview.prototype.byteoffset>
fn byte_offset(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let window = this_window(cx, call)?;
    require_length(cx, call, window)?;
    Ok(window.offset.into())
}

#[cold]
fn outside(cx: &mut Context) -> Thrown {
    cx.range_error("Offset is outside the bounds of the DataView")
}

#[inline]
fn requested_offset(cx: &mut Context, call: Call<'_>) -> Completion<u64> {
    let offset = match call.arg(0).as_int() {
        Some(offset) => offset.into(),
        None => call.arg(0).to_integer(cx)? as i64,
    };
    u64::try_from(offset).ok().filter(|&offset| offset < 1 << 53).ok_or_else(|| outside(cx))
}

/// Where in the buffer the number at `offset` starts.
#[inline]
fn locate(cx: &mut Context, call: Call<'_>, window: &Window, offset: u64, kind: Kind) -> Completion<usize> {
    let fits = offset + kind.size() as u64 <= require_length(cx, call, window)? as u64;
    if fits { Ok(window.offset + offset as usize) } else { Err(outside(cx)) }
}

#[inline]
fn in_order(bits: u64, kind: Kind, little_endian: &Value) -> u64 {
    if little_endian.to_boolean() { bits } else { bits.swap_bytes() >> (64 - kind.size() * 8) }
}

/// <https://tc39.es/ecma262/#sec-getviewvalue>
fn get(cx: &mut Context, call: Call<'_>, kind: Kind) -> Completion<Value> {
    let (window, offset) = (this_window(cx, call)?, requested_offset(cx, call)?);
    let bits = window.buffer().load(locate(cx, call, window, offset, kind)?, kind.size());
    Ok(kind.decode(in_order(bits, kind, call.arg(1))))
}

/// <https://tc39.es/ecma262/#sec-setviewvalue>
fn set(cx: &mut Context, call: Call<'_>, kind: Kind) -> Completion<Value> {
    let window = this_window(cx, call)?;
    window.buffer().require_mutable(cx, call, "DataView")?;
    let offset = requested_offset(cx, call)?;
    let bits = in_order(kind.encode(cx, call.arg(1))?, kind, call.arg(2));
    window.buffer().store(locate(cx, call, window, offset, kind)?, kind.size(), bits);
    Ok(Value::UNDEFINED)
}
