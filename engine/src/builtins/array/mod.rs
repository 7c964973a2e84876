//! The `array` built-ins.

use super::prelude::*;

pub(super) fn create_intrinsics(_cx: &mut Context) {
    todo!()
}
