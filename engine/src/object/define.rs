//! The ordinary internal methods that look at one object alone.

use super::layout::{FIXED_LENGTH, NOT_EXTENSIBLE};
use super::{Attributes, Descriptor, Object, Property};
use crate::{Completion, Context, PropertyKey, key};

impl Object {
    #[inline]
    fn is_array_length(&self, key: &PropertyKey) -> bool {
        self.is_array_object() && key == key!("length")
    }

    /// <https://tc39.es/ecma262/#sec-ordinarysetprototypeof>
    pub(crate) fn ordinary_set_prototype(&self, prototype: Option<&Self>) -> bool {
        if self.direct_prototype().as_ref() == prototype {
            return true;
        }
        let is_fixed = self.shape().dictionary().is_some_and(|dictionary| dictionary.fixed_prototype.get());
        // Only a prototype can be in another object's chain.
        let depth = if self.shape().is_shared() { 1 } else { usize::MAX };
        let mut chain = std::iter::successors(prototype.cloned(), Self::direct_prototype).take(depth);
        if is_fixed || !self.ordinary_is_extensible() || chain.any(|link| link == *self) {
            return false;
        }
        self.replace_prototype(prototype);
        true
    }

    #[inline(always)]
    pub(crate) fn ordinary_is_extensible(&self) -> bool {
        !self.raw().has(NOT_EXTENSIBLE)
    }

    pub(crate) fn ordinary_prevent_extensions(&self) {
        self.complete_function();
        self.raw().raise(NOT_EXTENSIBLE);
        self.raw().room.set(0);
    }

    /// <https://tc39.es/ecma262/#sec-ordinarygetownproperty>
    pub(crate) fn ordinary_own_property(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<Property>> {
        if let Some(index) = key.as_index() {
            return Ok(self
                .stored_element(index)
                .map(|(stored, attributes)| Property::from_stored(stored, attributes)));
        } else if self.hides(key) && self.is_array_object() {
            return Ok(Some(self.length_property()));
        }
        let Some((position, attributes)) = self.shape().find(key) else { return Ok(None) };
        if attributes.has(Attributes::LAZY) {
            self.force(cx, key)?;
            return self.ordinary_own_property(cx, key);
        }
        Ok(Some(Property::from_stored(self.slot(position).get(), attributes)))
    }

    /// The attributes of an ordinary own property, without making a lazy value.
    #[inline]
    pub(crate) fn ordinary_attributes(&self, key: &PropertyKey) -> Option<Attributes> {
        match key.as_index() {
            Some(index) => self.stored_element(index).map(|(_, attributes)| attributes),
            None if self.hides(key) && self.is_array_object() => Some(self.length_property().attributes),
            None => self.shape().find(key).map(|(_, attributes)| attributes),
        }
    }

    /// <https://tc39.es/ecma262/#sec-ordinarydefineownproperty>, and the same for arrays.
    pub(crate) fn ordinary_define(&self, cx: &mut Context, key: &PropertyKey, changes: Descriptor) -> Completion<bool> {
        if self.is_array_length(key) {
            return self.define_length(cx, changes);
        }
        let current = self.ordinary_own_property(cx, key)?;
        let is_allowed = current.as_ref().map_or_else(|| self.may_add(key), |old| changes.is_compatible_with(old));
        if is_allowed {
            let (stored, attributes) = changes.apply_to(current).into_stored();
            self.insert(key, stored, attributes);
        }
        Ok(is_allowed)
    }

    #[inline]
    pub(super) fn may_add(&self, key: &PropertyKey) -> bool {
        let is_past_end = || key.as_index().is_some_and(|index| index >= self.array_length());
        self.ordinary_is_extensible() && !(self.raw().has(FIXED_LENGTH) && is_past_end())
    }

    /// <https://tc39.es/ecma262/#sec-ordinarydelete>
    pub(crate) fn ordinary_delete(&self, key: &PropertyKey) -> bool {
        let Some(attributes) = self.ordinary_attributes(key) else { return true };
        if !attributes.configurable() {
            return false;
        } else if let Some(index) = key.as_index() {
            self.remove_element(index);
        } else if let Some((position, _)) = self.shape().find(key) {
            self.remove_at(position);
        }
        true
    }

    /// <https://tc39.es/ecma262/#sec-ordinaryownpropertykeys>
    pub(crate) fn ordinary_own_keys(&self) -> Vec<PropertyKey> {
        self.complete_function();
        let mut keys: Vec<_> = self.element_indices().into_iter().map(|(index, _)| PropertyKey::from(index)).collect();
        self.push_named_keys(&mut keys);
        keys
    }

    pub(super) fn push_named_keys(&self, keys: &mut Vec<PropertyKey>) {
        if self.is_array_object() {
            keys.push(key!("length").clone());
        }
        let entries = self.shape().entries();
        let named = entries.iter().filter_map(|(key, _)| key.as_ref());
        keys.extend(named.clone().filter(|key| key.as_symbol().is_none()).cloned());
        keys.extend(named.filter(|key| key.as_symbol().is_some_and(|symbol| !symbol.is_private())).cloned());
    }
}
