//! The `async_function` built-ins.

use super::prelude::*;

pub(super) fn create_intrinsics(_cx: &mut Context) {
    todo!()
}

/// Runs the coroutine of an async function or module to its first `await`, and gives the promise of its result.
pub(crate) fn start(_cx: &mut Context, _coroutine: &Gc<Coroutine>) -> Completion<Object> {
    todo!()
}
