//! What a host can do with buffers and their views.

use std::ops::Range;

use super::{Buffer, SharedMemory};
use crate::builtins::data_view::DataView;
use crate::builtins::prelude::*;
use crate::builtins::typed_array::{Kind, TypedArray};

/// The state of an `ArrayBuffer` or a `SharedArrayBuffer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BufferInfo {
    /// Its present length, which is zero once it is detached.
    pub byte_length: usize,
    /// `None` if its length is fixed.
    pub max_byte_length: Option<usize>,
    /// Whether it is a `SharedArrayBuffer`.
    pub is_shared: bool,
    /// Whether its bytes have been taken away.
    pub is_detached: bool,
    /// Whether they may be: not if it is shared or immutable, or shows a `WebAssembly.Memory`.
    pub is_detachable: bool,
    /// Whether its bytes can never change.
    pub is_immutable: bool,
}

/// The state of a typed array or a `DataView`. The numbers are zero while it is out of bounds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ViewInfo {
    /// The name of its built-in constructor, such as `Uint8Array` or `DataView`.
    pub kind: &'static str,
    /// The `ArrayBuffer` or `SharedArrayBuffer` that it looks at.
    pub buffer: Object,
    /// Where in the buffer it starts.
    pub byte_offset: usize,
    /// How many bytes it sees.
    pub byte_length: usize,
    /// How many elements it has. For a `DataView` they are bytes.
    pub length: usize,
    /// Whether it grows and shrinks with its buffer.
    pub tracks_length: bool,
    /// Whether its buffer is detached, or has shrunk from under it.
    pub is_out_of_bounds: bool,
}

impl Object {
    /// An `ArrayBuffer` that takes these bytes over.
    pub fn new_array_buffer(cx: &mut Context, bytes: impl Into<Vec<u8>>) -> Self {
        Self::with_data(Some(&cx.intrinsic(Intrinsic::ArrayBufferPrototype)), Buffer::new(bytes.into(), None))
    }

    /// A `Uint8Array` over a new buffer that takes these bytes over.
    pub fn new_uint8_array(cx: &mut Context, bytes: impl Into<Vec<u8>>) -> Self {
        let prototype = cx.intrinsic(Intrinsic::Uint8ArrayPrototype);
        TypedArray::of_bytes(cx, &prototype, Kind::Uint8, bytes.into())
    }

    /// An `ArrayBuffer` that takes these bytes over, and whose bytes nothing can change or take away.
    pub fn new_immutable_array_buffer(cx: &mut Context, bytes: impl Into<Vec<u8>>) -> Self {
        Self::with_data(Some(&cx.intrinsic(Intrinsic::ArrayBufferPrototype)), Buffer::immutable(bytes.into()))
    }

    /// A `Uint8Array` over a new [immutable buffer](Self::new_immutable_array_buffer).
    pub fn new_immutable_uint8_array(cx: &mut Context, bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        let length = bytes.len();
        let buffer = Self::new_immutable_array_buffer(cx, bytes);
        TypedArray::over(&cx.intrinsic(Intrinsic::Uint8ArrayPrototype), Kind::Uint8, &buffer, 0, Some(length))
    }

    /// A `SharedArrayBuffer` for memory that may come from another thread.
    pub fn new_shared_array_buffer(cx: &mut Context, memory: &SharedMemory) -> Self {
        Self::with_data(Some(&cx.intrinsic(Intrinsic::SharedArrayBufferPrototype)), Buffer::sharing(memory.clone()))
    }

    /// The memory of a `SharedArrayBuffer`.
    pub fn shared_memory(&self) -> Option<SharedMemory> {
        self.data::<Buffer>()?.shared.clone()
    }

    /// The state of an `ArrayBuffer` or a `SharedArrayBuffer`; `None` for any other object.
    pub fn buffer_info(&self) -> Option<BufferInfo> {
        self.data::<Buffer>().map(|buffer| BufferInfo {
            byte_length: buffer.len(),
            max_byte_length: buffer.max_length,
            is_shared: buffer.shared.is_some(),
            is_detached: buffer.is_detached(),
            is_detachable: buffer.shared.is_none() && buffer.owner().is_none() && !buffer.is_immutable,
            is_immutable: buffer.is_immutable,
        })
    }

    /// The state of a typed array or a `DataView`; `None` for any other object.
    pub fn view_info(&self) -> Option<ViewInfo> {
        let (window, kind, size) = match self.as_typed_array() {
            Some(array) => (&array.window, array.kind.name(), array.kind.size()),
            None => (&self.data::<DataView>()?.window, "DataView", 1),
        };
        let length = window.byte_length().map(|bytes| bytes / size);
        Some(ViewInfo {
            kind,
            buffer: window.object().clone(),
            byte_offset: length.map_or(0, |_| window.offset),
            byte_length: length.unwrap_or(0) * size,
            length: length.unwrap_or(0),
            tracks_length: window.length.is_none(),
            is_out_of_bounds: length.is_none(),
        })
    }

    fn with_byte_range<T>(&self, part: Range<usize>, work: impl FnOnce(&Buffer, Range<usize>) -> T) -> Option<T> {
        let view = self.view_info();
        let buffer = view.as_ref().map_or(self, |view| &view.buffer).data::<Buffer>()?;
        let range = view.as_ref().map_or(0..buffer.len(), |view| view.byte_offset..view.byte_offset + view.byte_length);
        let end = part.end.min(range.len());
        Some(buffer.lend(|| work(buffer, range.start + part.start.min(end)..range.start + end)))
    }

    /// Shows `read` the bytes of a buffer, a typed array or a `DataView`; `None` for any other object. There are no
    /// bytes if it is detached or out of bounds, and shared memory is copied first.
    ///
    /// # Panics
    /// If `read` somehow changes the same buffer. It may read it again.
    pub fn with_bytes<T>(&self, read: impl FnOnce(&[u8]) -> T) -> Option<T> {
        self.with_bytes_in(0..usize::MAX, read)
    }

    /// As [`with_bytes`](Self::with_bytes), for as much of `part` as exists. Of shared memory, only that is copied.
    pub fn with_bytes_in<T>(&self, part: Range<usize>, read: impl FnOnce(&[u8]) -> T) -> Option<T> {
        self.with_byte_range(part, |buffer, range| buffer.read(range, read))
    }

    /// As [`with_bytes`](Self::with_bytes), to change them. Changes to shared memory are written when `change` returns.
    /// It also gives `None` if the buffer is [immutable](BufferInfo::is_immutable).
    ///
    /// # Panics
    /// If `change` somehow uses the same buffer, even through another view.
    pub fn with_bytes_mut<T>(&self, change: impl FnOnce(&mut [u8]) -> T) -> Option<T> {
        self.with_bytes_mut_in(0..usize::MAX, change)
    }

    /// As [`with_bytes_mut`](Self::with_bytes_mut), for as much of `part` as exists.
    pub fn with_bytes_mut_in<T>(&self, part: Range<usize>, change: impl FnOnce(&mut [u8]) -> T) -> Option<T> {
        self.with_byte_range(part, |buffer, range| (!buffer.is_immutable).then(|| buffer.modify(range, change)))?
    }

    /// Detaches an `ArrayBuffer` and gives its bytes, of which there are none the second time. `None` for any other
    /// object, and for a buffer that is not [detachable](BufferInfo::is_detachable).
    pub fn detach_buffer(&self) -> Option<Vec<u8>> {
        self.data::<Buffer>().filter(|_| self.buffer_info().is_some_and(|info| info.is_detachable)).map(Buffer::detach)
    }
}
