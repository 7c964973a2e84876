//! The `typed_array` built-ins.

use super::prelude::*;

pub(super) fn create_intrinsics(_cx: &mut Context) {
    todo!()
}

/// The evaluator's fast `array[index]`, for an object of `Class::TypedArray`. `None` means "ask the long way".
#[inline(always)]
pub(crate) fn read_element(_array: &Object, _index: usize) -> Option<Value> {
    todo!()
}

/// The evaluator's fast `array[index] = value`, for an object of `Class::TypedArray`. False means "ask the long way".
#[inline(always)]
pub(crate) fn write_element(_array: &Object, _index: usize, _value: &Value) -> bool {
    todo!()
}
