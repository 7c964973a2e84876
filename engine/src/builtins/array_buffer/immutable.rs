//! Buffers whose bytes never change, after <https://tc39.es/proposal-immutable-arraybuffer/>.

use super::{Buffer, Transferred, require_attached, this_buffer, transfer, zeroed};
use crate::builtins::prelude::*;

pub(crate) const PROPOSED: &[Member] = &[
    method("sliceToImmutable", 2, slice_to_immutable),
    method("transferToImmutable", 0, |cx, call| transfer(cx, call, Transferred::Immutable)),
    getter("immutable", immutable),
];

impl Buffer {
    /// Throws if it is immutable. `class` is that of the method that wants to change it.
    #[inline]
    pub fn require_mutable(&self, cx: &mut Context, call: Call<'_>, class: &str) -> Completion<()> {
        if self.is_immutable { Err(refuse_immutable(cx, &call.method_name(class))) } else { Ok(()) }
    }
}

#[cold]
pub(crate) fn refuse_immutable(cx: &mut Context, method: &str) -> Thrown {
    cx.type_error(format!("Cannot perform {method} on an immutable ArrayBuffer"))
}

/// <https://tc39.es/proposal-immutable-arraybuffer/#sec-get-arraybuffer.prototype.immutable>
fn immutable(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_buffer(cx, call, false)?.is_immutable.into())
}

/// <https://tc39.es/proposal-immutable-arraybuffer/#sec-arraybuffer.prototype.slicetoimmutable>
fn slice_to_immutable(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let source = this_buffer(cx, call, false)?;
    require_attached(cx, call, source)?;
    let length = source.len() as u64;
    let start = call.arg(0).to_relative_index(cx, length, 0)? as usize;
    let end = call.arg(1).to_relative_index(cx, length, length)? as usize;
    // The conversions may have detached or shrunk the source.
    require_attached(cx, call, source)?;
    if source.len() < end {
        return Err(cx.range_error("ArrayBuffer.prototype.sliceToImmutable: the buffer has shrunk below the end"));
    }
    let part = start.min(end)..end;
    let mut bytes = zeroed(cx, part.len() as u64)?;
    source.read(part, |part| bytes.copy_from_slice(part));
    Ok(Object::new_immutable_array_buffer(cx, bytes).into())
}
