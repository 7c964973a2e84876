//! The internal methods of any object: an exotic one's own, or the ordinary ones along the prototype chain.

use super::{Accessor, Attributes, Descriptor, Location, Object, Property, PropertyKind};
use crate::eval::of_running_function;
use crate::heap::Slot;
use crate::{Completion, Context, PropertyKey, Value};

impl Property {
    /// The value, or what the getter gives for `receiver`.
    pub(crate) fn read(self, cx: &mut Context, receiver: &Value) -> Completion<Value> {
        match self.kind {
            PropertyKind::Data(value) => Ok(value),
            PropertyKind::Accessor { get, .. } => get.map_or(Ok(Value::UNDEFINED), |get| get.call(cx, receiver, &[])),
        }
    }
}

/// Runs the getter of the accessor in `slot`.
#[inline(never)]
pub(super) fn call_getter(cx: &mut Context, slot: &Slot, receiver: &Value) -> Completion<Value> {
    let getter = Accessor::of(slot.peek()).and_then(Accessor::getter);
    getter.map_or(Ok(Value::UNDEFINED), |getter| getter.call(cx, receiver, &[]))
}

fn call_setter(cx: &mut Context, setter: Option<Object>, value: Value, receiver: &Value) -> Completion<bool> {
    setter.map_or(Ok(false), |setter| setter.call(cx, receiver, &[value]).map(|_| true))
}

impl Object {
    /// `Reflect.getPrototypeOf`.
    #[inline]
    pub fn prototype(&self, cx: &mut Context) -> Completion<Option<Self>> {
        match self.exotic() {
            Some(exotic) => exotic.get_prototype(cx, self),
            None => Ok(self.direct_prototype()),
        }
    }

    /// `Reflect.setPrototypeOf`.
    pub fn set_prototype(&self, cx: &mut Context, prototype: Option<&Self>) -> Completion<bool> {
        match self.exotic() {
            Some(exotic) => exotic.set_prototype(cx, self, prototype),
            None => Ok(self.ordinary_set_prototype(prototype)),
        }
    }

    /// `Reflect.isExtensible`.
    pub fn is_extensible(&self, cx: &mut Context) -> Completion<bool> {
        self.exotic().map_or(Ok(self.ordinary_is_extensible()), |exotic| exotic.is_extensible(cx, self))
    }

    pub(crate) fn prevent_extensions(&self, cx: &mut Context) -> Completion<bool> {
        if let Some(exotic) = self.exotic() {
            return exotic.prevent_extensions(cx, self);
        }
        self.ordinary_prevent_extensions();
        Ok(true)
    }

    /// `Reflect.getOwnPropertyDescriptor`.
    pub fn own_property(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<Property>> {
        match self.exotic_for(key) {
            Some(exotic) => exotic.own_property(cx, self, key),
            None => self.ordinary_own_property(cx, key),
        }
    }

    /// The attributes of an own property. It is cheaper than [`own_property`](Self::own_property).
    #[inline]
    pub(crate) fn own_attributes(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<Attributes>> {
        match self.exotic_for(key) {
            Some(exotic) => Ok(exotic.own_property(cx, self, key)?.map(|property| property.attributes)),
            None => Ok(self.ordinary_attributes(key)),
        }
    }

    /// `Reflect.defineProperty`.
    pub(crate) fn try_define(&self, cx: &mut Context, key: &PropertyKey, changes: Descriptor) -> Completion<bool> {
        match self.exotic_for(key) {
            Some(exotic) => exotic.define(cx, self, key, changes),
            None => self.ordinary_define(cx, key, changes),
        }
    }

    /// `Reflect.deleteProperty`.
    pub fn delete(&self, cx: &mut Context, key: &PropertyKey) -> Completion<bool> {
        match self.exotic_for(key) {
            Some(exotic) => exotic.delete(cx, self, key),
            None => Ok(self.ordinary_delete(key)),
        }
    }

    /// `Reflect.ownKeys`.
    pub fn own_keys(&self, cx: &mut Context) -> Completion<Vec<PropertyKey>> {
        match self.exotic() {
            Some(exotic) => exotic.own_keys(cx, self),
            None => Ok(self.ordinary_own_keys()),
        }
    }

    /// The `in` operator.
    pub fn has_property(&self, cx: &mut Context, key: &PropertyKey) -> Completion<bool> {
        if key.as_index().is_none() {
            match self.locate(key) {
                Location::Opaque => {}
                location => return Ok(!matches!(location, Location::Absent)),
            }
        }
        for holder in std::iter::successors(Some(self.clone()), Self::direct_prototype) {
            if let Some(exotic) = holder.exotic_for(key) {
                cx.poll()?;
                return exotic.has(cx, &holder, key);
            } else if holder.ordinary_attributes(key).is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads a property.
    #[inline]
    pub fn get(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Value> {
        self.get_with(cx, key, self.as_value())
    }

    /// `Reflect.get`.
    pub(crate) fn get_with(&self, cx: &mut Context, key: &PropertyKey, receiver: &Value) -> Completion<Value> {
        if let Some(index) = key.as_index() {
            return match self.element(index as usize) {
                Some(value) => Ok(value),
                None if self.has_only_dense_elements() && self.inherits_no_elements() => Ok(Value::UNDEFINED),
                None => self.get_along_chain(cx, key, receiver),
            };
        }
        self.get_at(cx, self.locate(key), key, receiver)
    }

    /// Reads a property whose location has just been found.
    #[inline(always)]
    pub(crate) fn get_at(&self, cx: &mut Context, at: Location, key: &PropertyKey, this: &Value) -> Completion<Value> {
        match self.slot_at(at) {
            Some((slot, attributes)) if attributes.is_plain() => Ok(slot.get()),
            Some((slot, _)) => call_getter(cx, slot, this),
            None if matches!(at, Location::Absent) => Ok(Value::UNDEFINED),
            None => self.get_along_chain(cx, key, this),
        }
    }

    #[inline(never)]
    fn get_along_chain(&self, cx: &mut Context, key: &PropertyKey, receiver: &Value) -> Completion<Value> {
        for holder in std::iter::successors(Some(self.clone()), Self::direct_prototype) {
            if let Some(exotic) = holder.exotic_for(key) {
                cx.poll()?;
                return exotic.get(cx, &holder, key, receiver);
            } else if let Some(property) = holder.ordinary_own_property(cx, key)? {
                return of_running_function(cx, receiver, key, &property)
                    .map_or_else(|| property.read(cx, receiver), Ok);
            }
        }
        Ok(Value::UNDEFINED)
    }

    /// `Reflect.set`.
    pub(crate) fn set_with(&self, cx: &mut Context, key: &PropertyKey, value: Value, this: &Value) -> Completion<bool> {
        if this.bits() == self.as_value().bits() {
            let Some(index) = key.as_index() else { return self.set_at(cx, self.locate(key), key, value) };
            if self.has_plain_elements() {
                self.store_element(index, value, Attributes::ALL);
                return Ok(true);
            }
            let Err(value) = self.assign_sparse_element(index, value) else { return Ok(true) };
            return self.set_along_chain(cx, key, value, this);
        }
        self.set_along_chain(cx, key, value, this)
    }

    /// Assigns to a property of this object whose location has just been found.
    #[inline]
    pub(crate) fn set_at(&self, cx: &mut Context, at: Location, key: &PropertyKey, value: Value) -> Completion<bool> {
        match (at, self.slot_at(at)) {
            (Location::Opaque, _) => return self.set_along_chain(cx, key, value, self.as_value()),
            (_, Some((slot, attributes))) if !attributes.is_plain() => {
                return call_setter(cx, Accessor::of(slot.peek()).and_then(Accessor::setter), value, self.as_value());
            }
            (_, Some((_, attributes))) if !attributes.writable() => return Ok(false),
            (Location::Own(position, _), _) => self.set_slot(position as usize, Slot::new(value)),
            _ if self.ordinary_is_extensible() => self.append(key, value, Attributes::ALL),
            _ => return Ok(false),
        }
        Ok(true)
    }

    #[inline(never)]
    fn set_along_chain(&self, cx: &mut Context, key: &PropertyKey, value: Value, this: &Value) -> Completion<bool> {
        match self.exotic_for(key) {
            Some(exotic) => exotic.set(cx, self, key, value, this),
            None => self.ordinary_set(cx, key, value, this),
        }
    }

    /// <https://tc39.es/ecma262/#sec-ordinaryset>
    pub(crate) fn ordinary_set(
        &self,
        cx: &mut Context,
        key: &PropertyKey,
        value: Value,
        this: &Value,
    ) -> Completion<bool> {
        let mut holder = self.clone();
        let found = loop {
            let found = holder.own_property(cx, key)?;
            let Some(prototype) = holder.direct_prototype().filter(|_| found.is_none()) else { break found };
            holder = prototype;
            if let Some(exotic) = holder.exotic_for(key) {
                cx.poll()?;
                return exotic.set(cx, &holder, key, value, this);
            }
        };
        match found {
            Some(Property { kind: PropertyKind::Accessor { set, .. }, .. }) => {
                return call_setter(cx, set, value, this);
            }
            Some(Property { attributes, .. }) if !attributes.writable() => return Ok(false),
            _ => {}
        }
        let Some(receiver) = this.as_object() else { return Ok(false) };
        match receiver.own_attributes(cx, key)? {
            Some(attributes) if !attributes.writable() => Ok(false),
            Some(_) => receiver.try_define(cx, key, Descriptor { value: Some(value), ..Descriptor::default() }),
            None => receiver.try_create_property(cx, key, value),
        }
    }

    /// <https://tc39.es/ecma262/#sec-createdataproperty>
    pub(crate) fn try_create_property(&self, cx: &mut Context, key: &PropertyKey, value: Value) -> Completion<bool> {
        if self.exotic().is_some() || self.ordinary_attributes(key).is_some() {
            return self.try_define(cx, key, Descriptor::data(value, Attributes::ALL));
        }
        let is_allowed = self.may_add(key);
        match key.as_index() {
            _ if !is_allowed => {}
            Some(index) => self.store_element(index, value, Attributes::ALL),
            None => self.append(key, value, Attributes::ALL),
        }
        Ok(is_allowed)
    }
}
