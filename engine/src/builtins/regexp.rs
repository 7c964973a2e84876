//! The `regexp` built-ins.

use super::prelude::*;

pub(super) fn create_intrinsics(_cx: &mut Context) {
    todo!()
}

/// What a literal keeps between its evaluations.
#[derive(Default)]
pub(crate) struct LiteralCache;

/// Evaluates a literal, which the syntax pass has validated.
pub(crate) fn from_literal(
    _cx: &mut Context,
    _pattern: &JsString,
    _flags: &JsString,
    _cache: &LiteralCache,
) -> Completion<Object> {
    todo!()
}
