//! Array objects, and the rules of their `length`.

use super::layout::{FIXED_LENGTH, SEALED};
use super::{Attributes, Class, Descriptor, Family, Object, Property, Shape};
use crate::heap::Slot;
use crate::{Completion, Context, Intrinsic, Value};

impl Object {
    /// An array that is given a greater length becomes sparse.
    pub(crate) const MOST_HOLES: u32 = 1 << 25;

    /// An array of these values.
    pub fn new_array(cx: &mut Context, values: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        let values = values.into_iter();
        let array = Self::empty_array(cx, values.size_hint().0);
        values.for_each(|value| array.push_element(value));
        array
    }

    /// An array with room for `capacity` elements, which the caller knows to be a size that can be allocated.
    #[inline]
    pub(crate) fn empty_array(cx: &mut Context, capacity: usize) -> Self {
        Self::array_with_prototype(&cx.intrinsic(Intrinsic::ArrayPrototype), capacity)
    }

    #[inline]
    pub(crate) fn array_with_prototype(prototype: &Self, capacity: usize) -> Self {
        Self::with_element_room(Class::Array, Shape::root(Some(prototype), Family::ARRAY), capacity.max(2))
    }

    /// An array with copies of `slots`, holes included.
    #[inline]
    pub(crate) fn array_of_slots(cx: &mut Context, slots: &[Slot]) -> Self {
        let array = Self::empty_array(cx, slots.len());
        array.extend_elements(slots.iter().cloned());
        array
    }

    /// The length of an array object.
    #[inline(always)]
    pub(crate) fn array_length(&self) -> u32 {
        self.sparse().map_or(self.dense_len() as u32, |sparse| sparse.length.get())
    }

    pub(super) fn length_property(&self) -> Property {
        Property::data(self.array_length(), Attributes::NONE.with(Attributes::WRITABLE, !self.raw().has(FIXED_LENGTH)))
    }

    /// <https://tc39.es/ecma262/#sec-arraysetlength>
    pub(super) fn define_length(&self, cx: &mut Context, mut descriptor: Descriptor) -> Completion<bool> {
        let mut length = self.array_length();
        if let Some(value) = &mut descriptor.value {
            length = value.to_uint32(cx)?;
            if f64::from(length) != value.to_number(cx)? {
                return Err(cx.range_error("Invalid array length"));
            }
            *value = length.into();
        }
        if !descriptor.is_compatible_with(&self.length_property()) {
            return Ok(false);
        }
        let reached = self.set_array_length(length);
        if descriptor.writable == Some(false) {
            self.raw().raise(FIXED_LENGTH);
        }
        Ok(reached)
    }

    /// Sets an array's length, or comes as near as its non-configurable elements allow and answers false.
    pub(crate) fn set_array_length(&self, length: u32) -> bool {
        let old = self.array_length();
        if self.sparse().is_none() && !self.raw().has(SEALED) && (length <= old || length <= Self::MOST_HOLES) {
            self.resize_elements(length as usize);
            return true;
        } else if length == old {
            return true;
        }
        let sparse = self.as_sparse();
        let mut entries = sparse.entries.borrow_mut();
        let fixed = entries.range(length..).rev().find(|(_, (_, attributes))| !attributes.configurable());
        let reached = fixed.map_or(length, |(index, _)| index + 1);
        entries.split_off(&reached);
        sparse.length.set(reached);
        drop(entries);
        if reached == 0 {
            self.try_to_become_dense();
        }
        reached == length
    }
}
