//! A global object that keeps its properties on an object of the host's, as the contexts of Node's `vm` do.

use rustc_hash::FxHashSet;

use super::Context;
use crate::heap::{Slot, traced};
use crate::object::{Exotic, ObjectData, next_epoch};
use crate::{Attributes, Completion, Descriptor, Object, Property, PropertyKey, Value, key};

pub(crate) struct BackedGlobal {
    backing: Slot,
    /// The global object that the realm was made with. It has the built-ins and the declared names, and a copy of what
    /// scripts write, which shows if the backing refuses or loses it.
    original: Slot,
}
traced!(BackedGlobal { backing, original });

impl ObjectData for BackedGlobal {
    fn as_exotic(&self) -> Option<&dyn Exotic> {
        Some(self)
    }
}

impl Context {
    /// Gives the current realm a global object that looks for each property on `backing` first, and writes there.
    ///
    /// What the global object had until now stays visible behind that. Names are not cached in such a realm, so reading
    /// a global is slower there.
    pub fn back_global_with(&mut self, backing: &Object) {
        let original = self.global_for_declarations();
        let data = BackedGlobal { backing: Slot::new(backing), original: Slot::new(&original) };
        let global = Object::with_data(original.direct_prototype().as_ref(), data);
        original.insert(key!("globalThis"), &global, Attributes::METHOD);
        self.realm.0.global.set(&global);
        next_epoch();
    }

    /// The ordinary object on which a script's `var`s and functions are declared.
    pub(crate) fn global_for_declarations(&self) -> Object {
        let global = self.global();
        global.data::<BackedGlobal>().map(BackedGlobal::original).unwrap_or(global)
    }
}

/// Whether reading `key` finds anything. A proxy with a `get` trap answers for every key.
fn answers(cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<bool> {
    let mut link = Some(object.clone());
    while let Some(holder) = link {
        link = match holder.proxy_parts() {
            Some((_, handler)) if handler.is_nullish() || !handler.get(cx, key!("get"))?.is_nullish() => {
                return Ok(true);
            }
            Some((target, _)) => target.into_object(),
            None if holder.own_attributes(cx, key)?.is_some() => return Ok(true),
            None => holder.direct_prototype(),
        };
        cx.poll()?;
    }
    Ok(false)
}

fn is_read_only(attributes: Attributes) -> bool {
    !attributes.writable() && !attributes.has(Attributes::ACCESSOR)
}

impl BackedGlobal {
    fn backing(&self) -> Object {
        self.backing.object().expect("it is made with a backing")
    }

    pub fn original(&self) -> Object {
        self.original.object().expect("it is made with the original global object")
    }

    /// The value of a name, or `None` if nothing has it.
    pub fn find(
        &self,
        cx: &mut Context,
        global: &Object,
        key: &PropertyKey,
        this: &Value,
    ) -> Completion<Option<Value>> {
        let backing = self.backing();
        let value = if answers(cx, &backing, key)? {
            backing.get(cx, key)?
        } else if let Some(property) = self.original().ordinary_own_property(cx, key)? {
            property.read(cx, this)?
        } else {
            let Some(prototype) = global.direct_prototype() else { return Ok(None) };
            return prototype.has_property(cx, key)?.then(|| prototype.get_with(cx, key, this)).transpose();
        };
        // Inside the realm, the backing is known as the global object.
        Ok(Some(if value.as_object() == Some(&backing) { global.into() } else { value }))
    }
}

impl Exotic for BackedGlobal {
    fn intercepts(&self, _: &PropertyKey) -> bool {
        true
    }

    fn prevent_extensions(&self, _: &mut Context, _: &Object) -> Completion<bool> {
        Ok(false)
    }

    fn own_property(&self, cx: &mut Context, _: &Object, key: &PropertyKey) -> Completion<Option<Property>> {
        cx.poll()?;
        match self.backing().own_property(cx, key)? {
            None => self.original().ordinary_own_property(cx, key),
            found => Ok(found),
        }
    }

    fn define(&self, cx: &mut Context, _: &Object, key: &PropertyKey, changes: Descriptor) -> Completion<bool> {
        cx.poll()?;
        let (backing, original) = (self.backing(), self.original());
        let is_fixed = original.ordinary_attributes(key).is_some_and(|it| is_read_only(it) && !it.configurable());
        if !is_fixed {
            if backing.try_define(cx, key, changes.clone())? {
                let result = backing.own_property(cx, key)?.map_or(changes, Descriptor::from);
                return original.ordinary_define(cx, key, result).map(|_| true);
            } else if backing.has_own_property(cx, key)? {
                return Ok(false);
            }
        }
        original.ordinary_define(cx, key, changes)
    }

    fn get(&self, cx: &mut Context, global: &Object, key: &PropertyKey, receiver: &Value) -> Completion<Value> {
        Ok(self.find(cx, global, key, receiver)?.unwrap_or_default())
    }

    fn set(
        &self,
        cx: &mut Context,
        global: &Object,
        key: &PropertyKey,
        value: Value,
        this: &Value,
    ) -> Completion<bool> {
        cx.poll()?;
        if this.as_object() != Some(global) {
            return global.ordinary_set(cx, key, value, this);
        }
        let (backing, original) = (self.backing(), self.original());
        let declared = original.ordinary_attributes(key);
        let backed = backing.own_property(cx, key)?;
        let has_accessor = backed.as_ref().is_some_and(|property| property.value().is_none());
        let is_locked = !has_accessor && backed.is_some_and(|property| !property.attributes.writable());
        if is_locked || declared.is_some_and(is_read_only) {
            return Ok(false);
        }
        backing.set_with(cx, key, value.clone(), backing.as_value())?;
        match declared {
            _ if has_accessor => Ok(true),
            Some(_) => original.set_with(cx, key, value, original.as_value()),
            None => original.try_create_property(cx, key, value),
        }
    }

    fn delete(&self, cx: &mut Context, _: &Object, key: &PropertyKey) -> Completion<bool> {
        cx.poll()?;
        Ok(self.backing().delete(cx, key)? && self.original().ordinary_delete(key))
    }

    fn own_keys(&self, cx: &mut Context, _: &Object) -> Completion<Vec<PropertyKey>> {
        cx.poll()?;
        let backed = self.backing().own_keys(cx)?;
        let shadowed: FxHashSet<_> = backed.iter().collect();
        let mut keys = self.original().ordinary_own_keys();
        keys.retain(|key| !shadowed.contains(key));
        keys.extend(backed);
        keys.sort_by_key(|key| (key.as_symbol().is_some(), key.as_index().unwrap_or(u32::MAX)));
        Ok(keys)
    }
}
