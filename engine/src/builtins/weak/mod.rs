//! The built-ins that do not keep their keys or targets alive, and what they leave to do at the end of a turn.

mod collections;
mod reference;
mod registry;

pub(super) use collections::{WeakMap, WeakSet};
pub(super) use reference::WeakRef;
pub(super) use registry::Registry;

use super::map::wrong_receiver;
use super::prelude::*;

pub(super) fn create_intrinsics(cx: &mut Context) {
    for class in [collections::WEAK_MAP, collections::WEAK_SET, reference::WEAK_REF, registry::REGISTRY] {
        class.create(cx);
    }
}

/// Lets go of the targets that `WeakRef`s have handed out, and queues the clean-up for those that were collected.
pub(crate) fn end_turn(cx: &mut Context) {
    reference::release_targets(cx);
    registry::queue_clean_up(cx);
}

/// <https://tc39.es/ecma262/#sec-canbeheldweakly>
fn can_be_held_weakly(value: &Value) -> bool {
    value.is_object() || value.as_symbol().is_some_and(|symbol| !symbol.is_registered())
}

/// Throws `complaint` unless `value` can be held weakly.
#[inline]
fn require_weak<'a>(cx: &mut Context, value: &'a Value, complaint: &str) -> Completion<&'a Value> {
    if can_be_held_weakly(value) { Ok(value) } else { Err(cx.type_error(complaint)) }
}

#[inline]
fn this_data<'a, T: ObjectData>(cx: &mut Context, call: Call<'a>, class: &str, method: &str) -> Completion<&'a T> {
    call.this().data().ok_or_else(|| wrong_receiver(cx, call.this(), class, method))
}
