//! The `disposable` built-ins.

use super::prelude::*;

pub(super) fn create_intrinsics(_cx: &mut Context) {
    todo!()
}

/// What `using` or `await using` calls to dispose of `value`; `None` if that is null or undefined.
pub(crate) fn dispose_method(_cx: &mut Context, _value: &Value, _is_async: bool) -> Completion<Option<Object>> {
    todo!()
}
