//! Making and filling the array that a method gives.

use crate::builtins::prelude::*;
use crate::value::number::MAX_SAFE_INTEGER;

#[cold]
pub(super) fn invalid_length(cx: &mut Context) -> Thrown {
    cx.range_error("Invalid array length")
}

/// Refuses a length that even an object which is no array cannot have.
pub(super) fn check_safe_length(cx: &mut Context, length: u64) -> Completion<u64> {
    if length <= MAX_SAFE_INTEGER { Ok(length) } else { Err(cx.type_error("Invalid array length")) }
}

/// Comes before storing `count` values side by side.
#[inline]
pub(crate) fn reserve_values(cx: &mut Context, count: u64) -> Completion<usize> {
    let bytes = u32::try_from(count).ok().and_then(|count| size_of::<Value>().checked_mul(count as usize));
    let bytes = bytes.filter(|&bytes| cx.could_allocate(bytes)).ok_or_else(|| invalid_length(cx))?;
    cx.reserve(bytes)?;
    Ok(count as usize)
}

/// An empty array, into which `count` elements are about to be pushed.
#[inline]
pub(super) fn array_with_room(cx: &mut Context, count: u64) -> Completion<Object> {
    let capacity = reserve_values(cx, count)?;
    Ok(Object::empty_array(cx, capacity))
}

/// <https://tc39.es/ecma262/#sec-arraycreate>
#[inline]
pub(super) fn array_of_holes(cx: &mut Context, prototype: &Object, length: u64) -> Completion<Object> {
    let length = u32::try_from(length).map_err(|_| invalid_length(cx))?;
    let capacity = if length <= Object::MOST_HOLES { reserve_values(cx, length.into())? } else { 0 };
    let array = Object::array_with_prototype(prototype, capacity);
    array.set_array_length(length);
    Ok(array)
}

/// What makes the result of a method. `None` is this realm's `Array`, whose work no script can watch.
pub(super) struct Maker(Option<Object>);

impl Maker {
    /// The first half of <https://tc39.es/ecma262/#sec-arrayspeciescreate>.
    #[inline]
    pub fn species_of(cx: &mut Context, original: &Object) -> Completion<Self> {
        let array = cx.intrinsic(Intrinsic::Array);
        let is_unpatched = original.is_array_object()
            && original.peek_is(key!("constructor"), array.as_value())
            && matches!(array.peek(WellKnown::Species.key()),
                Peek::Accessor(getter) if getter == cx.realm.existing(Intrinsic::ArraySpecies));
        if is_unpatched { Ok(Self(None)) } else { Self::look_up_species(cx, original) }
    }

    fn look_up_species(cx: &mut Context, original: &Object) -> Completion<Self> {
        if !original.is_array(cx)? {
            return Ok(Self(None));
        }
        let mut species = original.get(cx, key!("constructor"))?;
        if let Some(constructor) = species.as_object() {
            if constructor.is_constructor() {
                let realm = constructor.function_realm(cx)?;
                if realm != cx.realm && realm.existing(Intrinsic::Array).as_ref() == Some(constructor) {
                    return Ok(Self(None));
                }
            }
            species = Some(constructor.get(cx, WellKnown::Species.key())?).filter(|found| !found.is_null()).into();
        }
        if !species.is_undefined() && !species.as_object().is_some_and(Object::is_constructor) {
            return Err(cx.type_error("object.constructor[Symbol.species] is not a constructor"));
        }
        Ok(Self::for_static(cx, &species))
    }

    /// For a function such as `Array.of`, given its `this`.
    pub fn for_static(cx: &mut Context, this: &Value) -> Self {
        Self(this.as_object().filter(|this| this.is_constructor() && **this != cx.intrinsic(Intrinsic::Array)).cloned())
    }

    #[inline]
    pub fn is_default(&self) -> bool {
        self.0.is_none()
    }

    #[inline]
    pub fn make(&self, cx: &mut Context, length: u64) -> Completion<Object> {
        match &self.0 {
            Some(constructor) => constructor.construct(cx, &[length.into()]),
            None => {
                let prototype = cx.intrinsic(Intrinsic::ArrayPrototype);
                array_of_holes(cx, &prototype, length)
            }
        }
    }

    /// For a result whose length is not yet known.
    pub fn make_empty(&self, cx: &mut Context) -> Completion<Object> {
        match &self.0 {
            Some(constructor) => constructor.construct(cx, &[]),
            None => Ok(Object::empty_array(cx, 0)),
        }
    }

    /// For a result that is about to get every one of its elements, in order.
    pub fn make_to_fill(&self, cx: &mut Context, length: u64) -> Completion<Object> {
        if self.is_default() { array_with_room(cx, length) } else { self.make(cx, length) }
    }
}

/// <https://tc39.es/ecma262/#sec-createdatapropertyorthrow>
#[inline]
pub(super) fn create_element(cx: &mut Context, target: &Object, index: u64, value: Value) -> Completion<()> {
    let count = target.dense_len() as u64;
    if !target.is_plain_array() || index > count {
        return target.create_property(cx, &index.into(), value);
    } else if index == count {
        target.push_element(value);
    } else {
        target.dense_mut(|slots| slots[index as usize].set(value));
    }
    Ok(())
}

#[inline]
pub(super) fn set_length(cx: &mut Context, target: &Object, length: u64) -> Completion<()> {
    if target.is_plain_array() && target.dense_len() as u64 == length {
        return Ok(());
    }
    target.set(cx, key!("length"), length)
}
