//! `Object` and its static functions.

mod enumerate;
mod prototype;

use super::prelude::*;
use crate::object::Integrity;

const OBJECT: Constructor = Constructor {
    name: "Object",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::Object, Intrinsic::ObjectPrototype),
    parents: BASE,
    statics: &[
        method("assign", 2, enumerate::assign),
        method("getOwnPropertyDescriptor", 2, get_own_property_descriptor),
        method("getOwnPropertyDescriptors", 1, get_own_property_descriptors),
        method("getOwnPropertyNames", 1, |cx, call| own_keys(cx, call, false)),
        method("getOwnPropertySymbols", 1, |cx, call| own_keys(cx, call, true)),
        method("hasOwn", 2, has_own),
        method("is", 2, is),
        method("preventExtensions", 1, prevent_extensions),
        method("seal", 1, |cx, call| restrict(cx, call, Integrity::Sealed)),
        method("create", 2, create),
        method("defineProperties", 2, define_properties),
        method("defineProperty", 3, define_property),
        method("freeze", 1, |cx, call| restrict(cx, call, Integrity::Frozen)),
        method("getPrototypeOf", 1, get_prototype_of),
        method("setPrototypeOf", 2, set_prototype_of),
        method("isExtensible", 1, is_extensible),
        method("isFrozen", 1, |cx, call| is_restricted(cx, call, Integrity::Frozen)),
        method("isSealed", 1, |cx, call| is_restricted(cx, call, Integrity::Sealed)),
        method("keys", 1, enumerate::keys),
        method("entries", 1, enumerate::entries),
        method("fromEntries", 1, from_entries),
        method("values", 1, enumerate::values),
        method("groupBy", 2, group_by),
    ],
    members: prototype::MEMBERS,
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    let prototype = cx.intrinsic(Intrinsic::ObjectPrototype);
    OBJECT.create_around(cx, &prototype);
}

/// <https://tc39.es/ecma262/#sec-object-value>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let object = if call.new_target().is_some_and(|target| target != call.callee) {
        Object::with_prototype(Some(&call.prototype_for_new(cx, Intrinsic::ObjectPrototype)?))
    } else if call.arg(0).is_nullish() {
        Object::new(cx)
    } else {
        call.arg(0).to_object(cx)?
    };
    Ok(object.into())
}

/// A prototype as scripts see it.
pub(super) fn object_or_null(object: Option<Object>) -> Value {
    object.map_or(Value::NULL, Value::from)
}

/// A prototype as scripts give it.
pub(super) fn require_prototype<'a>(cx: &mut Context, value: &'a Value) -> Completion<Option<&'a Object>> {
    if value.is_object() || value.is_null() {
        return Ok(value.as_object());
    }
    Err(cx.type_error(format!("Object prototype may only be an Object or null: {}", value.describe_bare())))
}

/// The first argument of the function `name`, which must be an object.
pub(super) fn require_target<'a>(cx: &mut Context, call: Call<'a>, name: &str) -> Completion<&'a Object> {
    call.arg(0).as_object().ok_or_else(|| cx.type_error(format!("{name} called on non-object")))
}

/// The descriptor object of an own property, or `undefined`.
pub(super) fn describe_property(cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<Value> {
    Ok(object.own_property(cx, key)?.map(|property| Descriptor::from(property).into_object(cx)).into())
}

/// <https://tc39.es/ecma262/#sec-object.getownpropertydescriptor>
fn get_own_property_descriptor(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (object, key) = (call.arg(0).to_object(cx)?, call.arg(1).to_property_key(cx)?);
    describe_property(cx, &object, &key)
}

/// <https://tc39.es/ecma262/#sec-object.getownpropertydescriptors>
fn get_own_property_descriptors(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (object, descriptors) = (call.arg(0).to_object(cx)?, Object::new(cx));
    for key in object.own_keys(cx)? {
        cx.poll()?;
        let descriptor = describe_property(cx, &object, &key)?;
        if !descriptor.is_undefined() {
            descriptors.insert(&key, descriptor, Attributes::ALL);
        }
    }
    Ok(descriptors.into())
}

/// <https://tc39.es/ecma262/#sec-getownpropertykeys>
fn own_keys(cx: &mut Context, call: Call<'_>, symbols: bool) -> Completion<Value> {
    let keys = call.arg(0).to_object(cx)?.own_keys(cx)?;
    cx.reserve(if symbols { 0 } else { keys.len() * 32 })?;
    let keys = keys.iter().filter(|key| key.as_symbol().is_some() == symbols);
    Ok(Object::new_array(cx, keys.map(PropertyKey::to_value)).into())
}

/// <https://tc39.es/ecma262/#sec-object.hasown>
fn has_own(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (object, key) = (call.arg(0).to_object(cx)?, call.arg(1).to_property_key(cx)?);
    Ok(object.has_own_property(cx, &key)?.into())
}

/// <https://tc39.es/ecma262/#sec-object.is>
fn is(_cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(call.arg(0).same_value(call.arg(1)).into())
}

#[cold]
fn stays_extensible(cx: &mut Context, object: &Object) -> Thrown {
    let by_trap = object.exotic().is_some_and(|exotic| exotic.intercepts_prototype());
    cx.type_error(if by_trap {
        "'preventExtensions' on proxy: trap returned falsish"
    } else {
        "Cannot prevent extensions"
    })
}

/// <https://tc39.es/ecma262/#sec-object.preventextensions>
fn prevent_extensions(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    match call.arg(0).as_object() {
        Some(object) if !object.prevent_extensions(cx)? => Err(stays_extensible(cx, object)),
        _ => Ok(call.arg(0).clone()),
    }
}

/// <https://tc39.es/ecma262/#sec-object.freeze>, and `seal`.
fn restrict(cx: &mut Context, call: Call<'_>, level: Integrity) -> Completion<Value> {
    match call.arg(0).as_object() {
        Some(object) if !object.set_integrity(cx, level)? => Err(stays_extensible(cx, object)),
        _ => Ok(call.arg(0).clone()),
    }
}

/// <https://tc39.es/ecma262/#sec-object.isextensible>
fn is_extensible(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(call.arg(0).as_object().map_or(Ok(false), |object| object.is_extensible(cx))?.into())
}

/// <https://tc39.es/ecma262/#sec-object.isfrozen>, and the same for `isSealed`.
fn is_restricted(cx: &mut Context, call: Call<'_>, level: Integrity) -> Completion<Value> {
    Ok(call.arg(0).as_object().map_or(Ok(true), |object| object.has_integrity(cx, level))?.into())
}

/// <https://tc39.es/ecma262/#sec-object.create>
fn create(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let object = Object::with_prototype(require_prototype(cx, call.arg(0))?);
    if !call.arg(1).is_undefined() {
        define_all(cx, &object, call.arg(1))?;
    }
    Ok(object.into())
}

/// <https://tc39.es/ecma262/#sec-object.defineproperties>
fn define_properties(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let object = require_target(cx, call, "Object.defineProperties")?;
    define_all(cx, object, call.arg(1))?;
    Ok(object.into())
}

/// <https://tc39.es/ecma262/#sec-objectdefineproperties>
fn define_all(cx: &mut Context, object: &Object, properties: &Value) -> Completion<()> {
    let (properties, mut descriptors) = (properties.to_object(cx)?, Vec::new());
    enumerate::for_each(cx, &properties, true, |cx, key, descriptor| {
        descriptors.push((key.clone(), Descriptor::from_value(cx, &descriptor)?));
        Ok(())
    })?;
    descriptors.into_iter().try_for_each(|(key, descriptor)| object.define(cx, &key, descriptor))
}

/// <https://tc39.es/ecma262/#sec-object.defineproperty>
fn define_property(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let object = require_target(cx, call, "Object.defineProperty")?;
    let (key, descriptor) = (call.arg(1).to_property_key(cx)?, Descriptor::from_value(cx, call.arg(2))?);
    object.define(cx, &key, descriptor)?;
    Ok(object.into())
}

/// <https://tc39.es/ecma262/#sec-object.getprototypeof>
fn get_prototype_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(object_or_null(call.arg(0).to_object(cx)?.prototype(cx)?))
}

/// <https://tc39.es/ecma262/#sec-object.setprototypeof>
fn set_prototype_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.arg(0).is_nullish() {
        return Err(cx.type_error("Object.setPrototypeOf called on null or undefined"));
    }
    let prototype = require_prototype(cx, call.arg(1))?;
    if let Some(object) = call.arg(0).as_object() {
        change_prototype(cx, object, prototype)?;
    }
    Ok(call.arg(0).clone())
}

fn change_prototype(cx: &mut Context, object: &Object, prototype: Option<&Object>) -> Completion<()> {
    if object.set_prototype(cx, prototype)? {
        return Ok(());
    }
    let reason = if object.exotic().is_some_and(|exotic| exotic.intercepts_prototype()) {
        "'setPrototypeOf' on proxy: trap returned falsish".into()
    } else if !object.is_extensible(cx)? {
        format!("{} is not extensible", object.as_value().describe())
    } else if std::iter::successors(prototype.cloned(), Object::direct_prototype).any(|link| link == *object) {
        "Cyclic __proto__ value".into()
    } else {
        "Immutable prototype object 'Object.prototype' cannot have their prototype set".into()
    };
    Err(cx.type_error(reason))
}

/// <https://tc39.es/ecma262/#sec-object.fromentries>
fn from_entries(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.arg(0).is_nullish() {
        return Err(cx.type_error(format!("{} is not iterable", call.arg(0).describe())));
    }
    let object = Object::new(cx);
    Iter::open(cx, call.arg(0))?.for_each(cx, |cx, entry| {
        let Some(entry) = entry.as_object() else {
            return Err(cx.type_error(format!("Iterator value {} is not an entry object", entry.describe_bare())));
        };
        let (key, value) = (entry.get_index(cx, 0)?, entry.get_index(cx, 1)?);
        object.insert(&key.to_property_key(cx)?, value, Attributes::ALL);
        Ok(())
    })?;
    Ok(object.into())
}

/// <https://tc39.es/ecma262/#sec-object.groupby>
fn group_by(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.arg(0).is_nullish() {
        return Err(cx.type_error("Object.groupBy called on null or undefined"));
    }
    let choose = call.arg(1).require_function(cx)?;
    let (groups, mut index) = (Object::with_prototype(None), 0u64);
    Iter::open(cx, call.arg(0))?.for_each(cx, |cx, item| {
        let key = choose.call(cx, &Value::UNDEFINED, &[item.clone(), index.into()])?.to_property_key(cx)?;
        index += 1;
        match groups.get(cx, &key)?.as_object() {
            Some(group) => group.push_element(item),
            None => groups.insert(&key, Object::new_array(cx, [item]), Attributes::ALL),
        }
        Ok(())
    })?;
    Ok(groups.into())
}
