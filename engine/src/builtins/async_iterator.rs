//! The `async_iterator` built-ins.

use super::prelude::*;

pub(super) fn create_intrinsics(_cx: &mut Context) {
    todo!()
}

/// <https://tc39.es/ecma262/#sec-getiterator> with the hint "async". `None` if the value is not iterable.
pub(crate) fn try_open(_cx: &mut Context, _iterable: &Value) -> Completion<Option<Iter>> {
    todo!()
}
