//! `WebAssembly.Memory`, and the buffer that shows its bytes.

use std::rc::Rc;

use wasmi::{Memory, MemoryType};

use super::api::{ATTRIBUTE, Address, Api, Limits, operation};
use super::code::Code;
use super::group::{self, Group, Origin, Place};
use crate::builtins::array_buffer::Buffer;
use crate::builtins::prelude::*;

const PAGE_SIZE: u64 = 1 << 16;

pub(super) struct MemoryData {
    pub place: Place<Memory>,
    /// `undefined` until a script asks for it.
    buffer: Slot,
}
traced!(MemoryData { place, buffer });
impl ObjectData for MemoryData {}

pub(super) const MEMORY: Constructor = Constructor {
    name: "Memory",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::WasmMemory, Intrinsic::WasmMemoryPrototype),
    parents: BASE,
    statics: &[],
    members: &[
        operation("grow", 1, grow),
        getter("buffer", buffer).attributes(ATTRIBUTE),
        operation("toFixedLengthBuffer", 0, to_fixed_length_buffer),
        operation("toResizableBuffer", 0, to_resizable_buffer),
        tag("WebAssembly.Memory"),
    ],
};

fn most_pages(address: Address) -> u64 {
    if address == Address::I64 { 1 << 18 } else { 1 << 16 }
}

pub(super) fn create(prototype: &Object, group: &Gc<Group>, memory: Memory, origin: Origin) -> Object {
    let data = MemoryData { place: Place::new(group, memory), buffer: Slot::undefined() };
    let object = Object::with_data(Some(prototype), data);
    group.add_item(&object, memory, origin);
    object
}

impl MemoryData {
    /// Its present size, and the most that it may have.
    pub fn limits(&self) -> Limits {
        let (group, memory) = self.place.get();
        let (ty, minimum) = group.with_store(|store| (memory.ty(&store), memory.size(&store)));
        Limits { address: Address::of(ty.is_64()), minimum, maximum: ty.maximum() }
    }

    /// Detaches a buffer of fixed length if the memory has grown, and has any other show the bytes where they are now.
    pub fn refresh_buffer(&self) {
        let object = self.buffer.get();
        let Some(buffer) = object.data::<Buffer>() else { return };
        if buffer.max_length.is_none() && buffer.len() as u64 != self.limits().minimum * PAGE_SIZE {
            self.detach_buffer();
        } else {
            self.show_in(buffer);
        }
    }

    fn show_in(&self, buffer: &Buffer) {
        let (group, memory) = self.place.get();
        let (start, length) = group.with_store(|store| (memory.data_ptr(&store), memory.data_size(&store)));
        // SAFETY: the buffer keeps this object alive, and so the store. The bytes move only in `group::run`, which does
        // not start while they are lent, and in a merge. Both refresh the buffer before a script or the host runs.
        unsafe { buffer.show(start, length) };
    }

    fn detach_buffer(&self) {
        if let Some(buffer) = self.buffer.take().data::<Buffer>() {
            buffer.detach();
        }
    }

    /// Whether there is a buffer, and it is resizable.
    fn is_resizable(&self) -> Option<bool> {
        self.buffer.peek().data::<Buffer>().map(|buffer| buffer.max_length.is_some())
    }

    /// Gives a new buffer in place of the present one. `this` is the object of this data.
    fn replace_buffer(&self, cx: &mut Context, this: &Object, max_length: Option<usize>) -> Completion<Value> {
        group::require_no_loan(cx)?;
        self.detach_buffer();
        let buffer = Buffer::owned_by(this, max_length);
        self.show_in(&buffer);
        self.buffer.set(Object::with_data(Some(&cx.intrinsic(Intrinsic::ArrayBufferPrototype)), buffer));
        Ok(self.buffer.get())
    }

    /// <https://webassembly.github.io/spec/js-api/#grow-the-memory-buffer>
    fn grow(&self, cx: &mut Context, api: Api, pages: u64) -> Completion<u64> {
        let Limits { minimum, maximum, .. } = self.limits();
        if maximum.is_some_and(|maximum| pages > maximum - minimum) {
            return Err(api.range_error(cx, "Maximum memory size exceeded"));
        }
        let (group, memory) = self.place.get();
        let before = group::run(cx, &group, |store| memory.grow(store, pages))?;
        let before = before.map_err(|_| api.range_error(cx, "Unable to grow instance memory"))?;
        if self.is_resizable() == Some(false) {
            self.detach_buffer();
        }
        Ok(before)
    }
}

/// `resize` of a buffer that shows the memory `owner`, to a length within its maximum.
pub(crate) fn resize_buffer(cx: &mut Context, owner: &Object, length: u64) -> Completion<()> {
    let Some(memory) = owner.data::<MemoryData>() else { return Ok(()) };
    let pages = (length / PAGE_SIZE).checked_sub(memory.limits().minimum).filter(|_| length.is_multiple_of(PAGE_SIZE));
    let pages = pages.ok_or_else(|| cx.range_error("ArrayBuffer.prototype.resize: Invalid length parameter"))?;
    memory.grow(cx, Api("Memory.grow"), pages).map(drop)
}

/// <https://webassembly.github.io/spec/js-api/#dom-memory-memory>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Memory");
    let descriptor = api.descriptor(cx, call)?;
    let address = api.address(cx, descriptor)?;
    let limits = api.limits(cx, descriptor, address, [most_pages(address); 2])?;
    if descriptor.get(cx, key!("shared"))?.to_boolean() {
        return Err(api.type_error(cx, "Property 'shared' needs threads, which are not supported"));
    }
    let prototype = call.prototype_for_new(cx, Intrinsic::WasmMemoryPrototype)?;
    let mut ty = MemoryType::builder();
    ty.memory64(address == Address::I64).min(limits.minimum).max(limits.maximum);
    let group = Group::new(Rc::new(Code::new()));
    let memory = group::run(cx, &group, |store| Memory::new(store, ty.build()?))?;
    let memory = memory.map_err(|_| api.range_error(cx, "could not allocate memory"))?;
    Ok(create(&prototype, &group, memory, Origin::Script).into())
}

/// <https://webassembly.github.io/spec/js-api/#dom-memory-grow>
fn grow(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Memory.grow");
    let (_, memory) = api.this::<MemoryData>(cx, call)?;
    let address = memory.limits().address;
    let pages = api.index(cx, call.arg(0), address, "Argument 0")?;
    Ok(address.to_js(memory.grow(cx, api, pages)?))
}

/// <https://webassembly.github.io/spec/js-api/#dom-memory-buffer>
fn buffer(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (this, memory) = Api("Memory.buffer").this::<MemoryData>(cx, call)?;
    if memory.buffer.peek().is_undefined() { memory.replace_buffer(cx, this, None) } else { Ok(memory.buffer.get()) }
}

/// <https://webassembly.github.io/spec/js-api/#dom-memory-tofixedlengthbuffer>
fn to_fixed_length_buffer(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (this, memory) = Api("Memory.toFixedLengthBuffer").this::<MemoryData>(cx, call)?;
    if memory.is_resizable() == Some(false) { Ok(memory.buffer.get()) } else { memory.replace_buffer(cx, this, None) }
}

/// <https://webassembly.github.io/spec/js-api/#dom-memory-toresizablebuffer>
fn to_resizable_buffer(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Memory.toResizableBuffer");
    let (this, memory) = api.this::<MemoryData>(cx, call)?;
    if memory.is_resizable() == Some(true) {
        return Ok(memory.buffer.get());
    }
    let Limits { address, maximum, .. } = memory.limits();
    let pages = maximum.ok_or_else(|| api.type_error(cx, "Memory must have a maximum"))?;
    memory.replace_buffer(cx, this, Some((pages.min(most_pages(address)) * PAGE_SIZE) as usize))
}
