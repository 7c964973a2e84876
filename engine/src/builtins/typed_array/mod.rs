//! `%TypedArray%` and its twelve subclasses.

mod kind;
mod object;

pub(crate) use kind::{Kind, to_float16};
pub(crate) use object::{TypedArray, read_element, write_element};

use super::prelude::*;

pub(super) fn create_intrinsics(_cx: &mut Context) {
    todo!()
}
