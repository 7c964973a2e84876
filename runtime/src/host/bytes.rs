//! Bytes and text on their way between scripts and native code.

use std::borrow::Cow;
use std::ops::Range;

use espalier_engine::{Completion, Context, ErrorKind, JsString, ObjectKind, Thrown, Units, Value};

use crate::host::declare::Method;
use crate::host::errors::{invalid_argument, throw_coded};

/// For `encodings.js`.
pub(crate) const NATIVES: &[Method] = &[
    ("isRawBuffer", 1, |_, call| {
        let kind = call.arg(0).as_object().map(|object| object.kind());
        Ok(matches!(kind, Some(ObjectKind::ArrayBuffer | ObjectKind::SharedArrayBuffer)).into())
    }),
    ("checkMutable", 1, |cx, call| {
        if is_immutable(call.arg(0)) { Err(not_writable(cx, call.arg(0))) } else { Ok(Value::UNDEFINED) }
    }),
];

/// Whether it is an immutable buffer, or a view of one.
fn is_immutable(value: &Value) -> bool {
    let buffer = value.as_object().map(|object| object.view_info().map_or_else(|| object.clone(), |view| view.buffer));
    buffer.and_then(|buffer| buffer.buffer_info()).is_some_and(|info| info.is_immutable)
}

fn not_writable(cx: &mut Context, value: &Value) -> Thrown {
    if is_immutable(value) {
        return throw_coded(cx, ErrorKind::Type, "ERR_INVALID_ARG_VALUE", "Cannot write into an immutable ArrayBuffer");
    }
    not_bytes(cx, value)
}

fn not_bytes(cx: &mut Context, value: &Value) -> Thrown {
    invalid_argument(cx, "buffer", "an instance of ArrayBuffer, Buffer, TypedArray, or DataView", value)
}

/// Shows `read` the bytes of a buffer or a view.
pub(crate) fn read<T>(cx: &mut Context, value: &Value, read: impl FnOnce(&[u8]) -> T) -> Completion<T> {
    value.as_object().and_then(|object| object.with_bytes(read)).ok_or_else(|| not_bytes(cx, value))
}

/// Lets `change` write to the bytes of a buffer or a view.
pub(crate) fn change<T>(cx: &mut Context, value: &Value, change: impl FnOnce(&mut [u8]) -> T) -> Completion<T> {
    value.as_object().and_then(|object| object.with_bytes_mut(change)).ok_or_else(|| not_writable(cx, value))
}

/// As [`read`], for as much of `part` as exists. Shared memory is copied to be read, so ask for no more than is needed.
pub(crate) fn read_part<T>(
    cx: &mut Context,
    value: &Value,
    part: Range<usize>,
    read: impl FnOnce(&[u8]) -> T,
) -> Completion<T> {
    value.as_object().and_then(|object| object.with_bytes_in(part, read)).ok_or_else(|| not_bytes(cx, value))
}

/// Copies `source` to `offset`, as far as it fits, and touches no other byte.
pub(crate) fn write_at(cx: &mut Context, value: &Value, offset: usize, source: &[u8]) -> Completion<()> {
    let part = offset..offset.saturating_add(source.len());
    let copy = |target: &mut [u8]| target.copy_from_slice(&source[..target.len()]);
    value.as_object().and_then(|object| object.with_bytes_mut_in(part, copy)).ok_or_else(|| not_writable(cx, value))
}

/// The number of bytes in a view.
pub(crate) fn view_length(cx: &mut Context, value: &Value) -> Completion<usize> {
    let view = value.as_object().and_then(|object| object.view_info());
    view.map(|view| view.byte_length).ok_or_else(|| not_bytes(cx, value))
}

/// Shows `show` the bytes of a buffer or a view, or a string as UTF-8.
pub(crate) fn read_data<T>(cx: &mut Context, value: &Value, show: impl FnOnce(&[u8]) -> T) -> Completion<T> {
    match value.as_string() {
        Some(text) => Ok(show(utf8(text).as_bytes())),
        None => read(cx, value, show),
    }
}

/// A string as UTF-8, in which a lone surrogate becomes U+FFFD.
pub(crate) fn utf8(text: &JsString) -> Cow<'_, str> {
    units_as_utf8(text.units())
}

pub(crate) fn units_as_utf8(units: Units<'_>) -> Cow<'_, str> {
    match units {
        Units::Latin1(bytes) => encoding_rs::mem::decode_latin1(bytes),
        Units::Utf16(units) => String::from_utf16_lossy(units).into(),
    }
}

/// Refuses a length that no string can have.
pub(crate) fn check_text_length(cx: &mut Context, length: usize) -> Completion<()> {
    if length > JsString::MAX_LENGTH {
        let message = format!("Cannot create a string longer than {:#x} characters", JsString::MAX_LENGTH);
        return Err(throw_coded(cx, ErrorKind::Error, "ERR_STRING_TOO_LONG", &message));
    }
    cx.reserve(length)
}

/// A number that JavaScript has already checked, as a size or a position.
pub(crate) fn size(value: &Value) -> usize {
    value.as_number().map_or(0, |number| number as usize)
}
