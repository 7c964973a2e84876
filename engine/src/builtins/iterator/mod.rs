//! `Iterator`.

mod stored;

pub(crate) use stored::StoredIter;

use super::prelude::*;

pub(super) fn create_intrinsics(_cx: &mut Context) {
    todo!()
}
