//! The `error` built-ins.

use super::prelude::*;

pub(super) fn create_intrinsics(_cx: &mut Context) {
    todo!()
}

/// A new error of the current realm, with the present stack.
pub(crate) fn create(_cx: &mut Context, _kind: ErrorKind, _message: JsString) -> Object {
    todo!()
}

/// A new error whose stack starts at `site`, as that of a syntax error does.
pub(crate) fn create_at(_cx: &mut Context, _kind: ErrorKind, _message: JsString, _site: CallSite) -> Object {
    todo!()
}

/// The SuppressedError for `error`, which was thrown while `suppressed` was on its way.
pub(crate) fn create_suppressed(_cx: &mut Context, _error: Value, _suppressed: Value) -> Object {
    todo!()
}
