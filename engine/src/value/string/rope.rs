//! Concatenation, which copies nothing until the result is read.

use super::JsString;
use super::storage::{self, BUFFER, ROPE, SLICE, StringData, WIDE};
use crate::{Completion, Context};

/// A result up to this long is copied at once.
const LONGEST_COPIED: usize = 24;
/// From this length on, a result is checked against the heap limit, since reading it will allocate all of it.
const LARGE: usize = 1 << 22;

impl JsString {
    /// This string followed by `right`, or a RangeError if that is too long.
    #[inline]
    pub(crate) fn concat(self, cx: &mut Context, right: Self) -> Completion<Self> {
        let length = self.len() + right.len();
        if right.is_empty() {
            return Ok(self);
        } else if self.is_empty() {
            return Ok(right);
        } else if length >= LARGE {
            cx.check_string_length(length)?;
        }
        let wide = (self.data().flags.get() | right.data().flags.get()) & WIDE;
        // SAFETY: a flat result is written whole before it is used; a rope takes over the counts of both sides.
        unsafe {
            let data;
            if length <= LONGEST_COPIED {
                data = storage::allocate(wide, length, length);
                (*data).write(0, self.units());
                (*data).write(self.len(), right.units());
            } else {
                data = storage::allocate(wide | ROPE, length, 0);
                (*data).start.set(self.into_data().cast());
                (*data).link.set(right.into_data());
            }
            Ok(Self::from_data(data))
        }
    }
}

/// Turns a rope into a slice of a buffer.
///
/// If the rope starts with the last thing that was flattened into a buffer, the rest is appended there. So a loop that
/// appends and reads in turn takes linear time.
#[cold]
#[inline(never)]
pub(super) fn flatten(rope: &StringData) {
    let length = rope.length.get() as usize;
    let wide = rope.flags.get() & WIDE;
    // SAFETY: the rope keeps all its parts alive until the end. Only the buffer's unused room is written to.
    unsafe {
        let mut first = rope;
        while first.is_rope() {
            first = &*first.start.get().cast::<StringData>();
        }
        let head = first.length.get() as usize;
        let earlier = first.link.get();
        let regrows = first.has(SLICE) && (*earlier).has(BUFFER) && (*earlier).length.get() as usize == head;
        let fits = regrows && (*earlier).flags.get() & WIDE == wide && (*earlier).link.get().addr() >= length;
        let (buffer, kept) = if fits {
            (*earlier).count.set((*earlier).count.get() + 1);
            (*earlier).length.set(length as u32);
            (earlier, head)
        } else {
            let capacity = if regrows { length + length / 2 } else { length };
            let buffer = storage::allocate(wide | BUFFER, length, capacity);
            (*buffer).link.set(std::ptr::without_provenance_mut(capacity));
            (buffer, 0)
        };

        let mut end = length;
        let mut part = rope;
        let mut lefts = Vec::new();
        while end > kept {
            while part.is_rope() {
                lefts.push(&*part.start.get().cast::<StringData>());
                part = &*part.link.get();
            }
            end -= part.length.get() as usize;
            (*buffer).write(end, part.units());
            let Some(left) = lefts.pop() else { break };
            part = left;
        }

        rope.flags.set(wide | SLICE);
        storage::release(rope.start.replace((*buffer).start.get()).cast());
        storage::release(rope.link.replace(buffer));
    }
}
