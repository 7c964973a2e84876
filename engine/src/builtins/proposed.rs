//! The members that proposals add to standard built-in objects.

use super::prelude::*;
use super::{array_buffer, declare, error, iterator, promise};

const ADDITIONS: [(Intrinsic, &[Member]); 4] = [
    (Intrinsic::ArrayBufferPrototype, array_buffer::PROPOSED),
    (Intrinsic::ErrorPrototype, error::PROPOSED),
    (Intrinsic::IteratorPrototype, iterator::PROPOSED),
    (Intrinsic::Promise, promise::PROPOSED),
];

/// Gives an object that has just been made its proposed members, if proposals are on.
pub(super) fn complete(cx: &mut Context, object: &Object, members: &[Member]) {
    if cx.has_proposals() {
        install(cx, object, members);
    }
}

/// Adds or removes them in the objects that were made before proposals were turned on or off.
pub(crate) fn update_proposed_members(cx: &mut Context) {
    for (which, members) in ADDITIONS {
        match cx.realm.existing(which) {
            Some(object) if cx.has_proposals() => install(cx, &object, members),
            Some(object) => declare::uninstall(&object, members),
            None => {}
        }
    }
}
