//! The `weak` built-ins.

use super::prelude::*;

pub(super) fn create_intrinsics(_cx: &mut Context) {
    todo!()
}

pub(crate) fn end_turn(_cx: &mut Context) {}
