//! `Reflect`. Each function is [one internal method](https://tc39.es/ecma262/#sec-reflect-object) of its target.

use super::function::call_with_list;
use super::object::{describe_property, object_or_null, require_prototype, require_target};
use super::prelude::*;

const MEMBERS: &[Member] = &[
    method("defineProperty", 3, define_property),
    method("deleteProperty", 2, delete_property),
    method("apply", 3, apply),
    method("construct", 2, construct),
    method("get", 2, get),
    method("getOwnPropertyDescriptor", 2, get_own_property_descriptor),
    method("getPrototypeOf", 1, get_prototype_of),
    method("has", 2, has),
    method("isExtensible", 1, is_extensible),
    method("ownKeys", 1, own_keys),
    method("preventExtensions", 1, prevent_extensions),
    method("set", 3, set),
    method("setPrototypeOf", 2, set_prototype_of),
    tag("Reflect"),
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    namespace(cx, Intrinsic::Reflect, Intrinsic::ObjectPrototype, MEMBERS);
}

fn target_and_key<'a>(cx: &mut Context, call: Call<'a>, name: &str) -> Completion<(&'a Object, PropertyKey)> {
    Ok((require_target(cx, call, name)?, call.arg(1).to_property_key(cx)?))
}

fn require_constructor<'a>(cx: &mut Context, value: &'a Value) -> Completion<&'a Object> {
    let constructor = value.as_object().filter(|object| object.is_constructor());
    constructor.ok_or_else(|| cx.type_error(format!("{} is not a constructor", value.describe())))
}

fn apply(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let function = call.arg(0).require_function(cx)?;
    call_with_list(cx, function, call.arg(1), call.arg(2))
}

fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let constructor = require_constructor(cx, call.arg(0))?;
    let new_target = require_constructor(cx, call.args().get(2).unwrap_or(call.arg(0)))?;
    let arguments = call.arg(1).to_list(cx)?;
    Ok(constructor.construct_with(cx, &arguments, new_target)?.into())
}

fn define_property(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (target, key) = target_and_key(cx, call, "Reflect.defineProperty")?;
    let changes = Descriptor::from_value(cx, call.arg(2))?;
    Ok(target.try_define(cx, &key, changes)?.into())
}

fn delete_property(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (target, key) = target_and_key(cx, call, "Reflect.deleteProperty")?;
    Ok(target.delete(cx, &key)?.into())
}

fn get(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (target, key) = target_and_key(cx, call, "Reflect.get")?;
    target.get_with(cx, &key, call.args().get(2).unwrap_or(call.arg(0)))
}

fn get_own_property_descriptor(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (target, key) = target_and_key(cx, call, "Reflect.getOwnPropertyDescriptor")?;
    describe_property(cx, target, &key)
}

fn get_prototype_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(object_or_null(require_target(cx, call, "Reflect.getPrototypeOf")?.prototype(cx)?))
}

fn has(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (target, key) = target_and_key(cx, call, "Reflect.has")?;
    Ok(target.has_property(cx, &key)?.into())
}

fn is_extensible(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(require_target(cx, call, "Reflect.isExtensible")?.is_extensible(cx)?.into())
}

fn own_keys(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let keys = require_target(cx, call, "Reflect.ownKeys")?.own_keys(cx)?;
    cx.reserve(keys.len() * 32)?;
    Ok(Object::new_array(cx, keys.iter().map(PropertyKey::to_value)).into())
}

fn prevent_extensions(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(require_target(cx, call, "Reflect.preventExtensions")?.prevent_extensions(cx)?.into())
}

fn set(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (target, key) = target_and_key(cx, call, "Reflect.set")?;
    Ok(target.set_with(cx, &key, call.arg(2).clone(), call.args().get(3).unwrap_or(call.arg(0)))?.into())
}

fn set_prototype_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (target, prototype) =
        (require_target(cx, call, "Reflect.setPrototypeOf")?, require_prototype(cx, call.arg(1))?);
    Ok(target.set_prototype(cx, prototype)?.into())
}
