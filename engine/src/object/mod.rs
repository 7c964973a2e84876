//! Objects: their layout, their properties, and the internal methods that the specification gives them.

mod array;
mod bound;
mod cursor;
mod data;
mod define;
mod descriptor;
mod elements;
mod enumeration;
mod function;
mod integrity;
mod internal;
mod iterate;
mod layout;
mod lookup;
mod named;
mod operations;
mod primitive;
mod refusal;
mod shape;
mod survey;
mod table;

pub(crate) use bound::Bound;
pub(crate) use data::{Exotic, ObjectData};
pub use descriptor::{Attributes, Descriptor, Property, PropertyKind};
pub(crate) use enumeration::Enumeration;
pub use function::{Call, NativeFn};
pub(crate) use function::{Native, StepFn};
pub(crate) use integrity::Integrity;
pub(crate) use iterate::{ArrayIteration, Iter, iterator_result};
pub(crate) use layout::{Class, trace_object};
pub(crate) use lookup::{Location, Peek, ShapeGuard, epoch, next_epoch};
pub(crate) use named::Accessor;
pub(crate) use primitive::PrimitiveData;
pub(crate) use shape::{Family, Shape};

use crate::Value;
use crate::value::value_wrapper;

/// A JavaScript object or function. It compares and hashes by identity.
#[derive(Clone)]
#[repr(transparent)]
pub struct Object(Value);
value_wrapper!(Object);

impl PartialEq for Object {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.0.bits() == other.0.bits()
    }
}

impl Eq for Object {}

impl std::hash::Hash for Object {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.bits());
    }
}
