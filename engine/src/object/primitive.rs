//! The objects that wrap a boolean, a number, a string, a symbol or a BigInt.

use super::{Attributes, Descriptor, Exotic, Object, ObjectData, Property};
use crate::heap::traced;
use crate::{Completion, Context, JsString, PropertyKey, Value, key};

pub(crate) struct PrimitiveData(Value);
traced!(PrimitiveData {});

impl PrimitiveData {
    pub fn wrap(prototype: &Object, primitive: &Value) -> Object {
        let object = Object::with_data(Some(prototype), Self(primitive.clone()));
        if let Some(string) = primitive.as_string() {
            object.append(key!("length"), string.len().into(), Attributes::NONE);
        }
        object
    }

    /// The primitive in a wrapper, or else `value` itself.
    #[inline]
    pub fn unwrap(value: &Value) -> &Value {
        value.data::<Self>().map_or(value, |wrapper| &wrapper.0)
    }

    fn character(&self, key: &PropertyKey) -> Option<Property> {
        let unit = self.0.as_string()?.get(key.as_index()? as usize)?;
        Some(Property::data(JsString::from_unit(unit), Attributes::ENUMERABLE))
    }
}

impl ObjectData for PrimitiveData {
    fn as_exotic(&self) -> Option<&dyn Exotic> {
        self.0.is_string().then_some(self)
    }
}

/// <https://tc39.es/ecma262/#sec-string-exotic-objects>
impl Exotic for PrimitiveData {
    fn intercepts(&self, key: &PropertyKey) -> bool {
        key.as_index().zip(self.0.as_string()).is_some_and(|(index, string)| (index as usize) < string.len())
    }

    fn own_property(&self, _cx: &mut Context, _object: &Object, key: &PropertyKey) -> Completion<Option<Property>> {
        Ok(self.character(key))
    }

    fn define(&self, _cx: &mut Context, _object: &Object, key: &PropertyKey, changes: Descriptor) -> Completion<bool> {
        Ok(self.character(key).is_some_and(|character| changes.is_compatible_with(&character)))
    }

    fn delete(&self, _cx: &mut Context, _object: &Object, _key: &PropertyKey) -> Completion<bool> {
        Ok(false)
    }

    fn own_keys(&self, cx: &mut Context, object: &Object) -> Completion<Vec<PropertyKey>> {
        let length = self.0.as_string().map_or(0, JsString::len);
        cx.reserve(length * size_of::<PropertyKey>())?;
        Ok((0..length).map(PropertyKey::from).chain(object.ordinary_own_keys()).collect())
    }
}
