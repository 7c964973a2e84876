//! The `async_generator` built-ins.

use super::prelude::*;

pub(super) fn create_intrinsics(_cx: &mut Context) {
    todo!()
}

/// The async generator object for a coroutine whose parameters are bound and whose body has not started.
pub(crate) fn create(_prototype: &Object, _coroutine: &Gc<Coroutine>) -> Object {
    todo!()
}
