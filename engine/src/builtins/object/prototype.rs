//! `Object.prototype`.

use super::{change_prototype, object_or_null};
use crate::builtins::prelude::*;
use crate::builtins::regexp::RegExpData;

pub(super) const MEMBERS: &[Member] = &[
    method("__defineGetter__", 2, |cx, call| define_accessor(cx, call, Half::Getter)),
    method("__defineSetter__", 2, |cx, call| define_accessor(cx, call, Half::Setter)),
    method("hasOwnProperty", 1, has_own_property),
    method("__lookupGetter__", 1, |cx, call| look_up_accessor(cx, call, Half::Getter)),
    method("__lookupSetter__", 1, |cx, call| look_up_accessor(cx, call, Half::Setter)),
    method("isPrototypeOf", 1, is_prototype_of),
    method("propertyIsEnumerable", 1, property_is_enumerable),
    method("toString", 0, to_string).known_as(Intrinsic::ObjectToString),
    method("valueOf", 0, value_of),
    accessor("__proto__", get_proto, set_proto),
    method("toLocaleString", 0, to_locale_string),
];

#[derive(Clone, Copy, Debug)]
enum Half {
    Getter,
    Setter,
}

/// <https://tc39.es/ecma262/#sec-object.prototype.__defineGetter__>, and the same for setters.
fn define_accessor(cx: &mut Context, call: Call<'_>, half: Half) -> Completion<Value> {
    let object = call.this().to_object(cx)?;
    let Some(function) = call.arg(1).as_function() else {
        return Err(cx.type_error(format!("Object.prototype.__define{half:?}__: Expecting function")));
    };
    let mut changes = Descriptor { enumerable: Some(true), configurable: Some(true), ..Descriptor::default() };
    match half {
        Half::Getter => changes.get = Some(Some(function.clone())),
        Half::Setter => changes.set = Some(Some(function.clone())),
    }
    let key = call.arg(0).to_property_key(cx)?;
    object.define(cx, &key, changes)?;
    Ok(Value::UNDEFINED)
}

/// <https://tc39.es/ecma262/#sec-object.prototype.__lookupGetter__>, and the same for setters.
fn look_up_accessor(cx: &mut Context, call: Call<'_>, half: Half) -> Completion<Value> {
    let (mut link, key) = (Some(call.this().to_object(cx)?), call.arg(0).to_property_key(cx)?);
    while let Some(holder) = link {
        cx.poll()?;
        match (holder.own_property(cx, &key)?.map(|property| property.kind), half) {
            (Some(PropertyKind::Accessor { get, .. }), Half::Getter) => return Ok(get.into()),
            (Some(PropertyKind::Accessor { set, .. }), Half::Setter) => return Ok(set.into()),
            (Some(PropertyKind::Data(_)), _) => break,
            (None, _) => link = holder.prototype(cx)?,
        }
    }
    Ok(Value::UNDEFINED)
}

/// <https://tc39.es/ecma262/#sec-object.prototype.hasownproperty>
fn has_own_property(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let (Some(object), Some(key)) = (call.this().as_object(), PropertyKey::view(call.arg(0))) {
        return Ok(object.has_own_property(cx, key)?.into());
    }
    let key = call.arg(0).to_property_key(cx)?;
    Ok(call.this().to_object(cx)?.has_own_property(cx, &key)?.into())
}

/// <https://tc39.es/ecma262/#sec-object.prototype.isprototypeof>
fn is_prototype_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(object) = call.arg(0).as_object() else { return Ok(Value::FALSE) };
    let ancestor = call.this().to_object(cx)?;
    Ok(object.inherits_from(cx, &ancestor)?.into())
}

/// <https://tc39.es/ecma262/#sec-object.prototype.propertyisenumerable>
fn property_is_enumerable(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let key = call.arg(0).to_property_key(cx)?;
    Ok(call.this().to_object(cx)?.own_attributes(cx, &key)?.is_some_and(Attributes::enumerable).into())
}

/// <https://tc39.es/ecma262/#sec-object.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = call.this();
    if this.is_nullish() {
        return Ok(if this.is_null() { text!("[object Null]") } else { text!("[object Undefined]") }.into());
    }
    let (built_in, key) = (built_in_description(cx, this)?, WellKnown::ToStringTag.key());
    if cx.prototype_of_primitive(this).is_some_and(|prototype| matches!(prototype.peek(key), Peek::Absent)) {
        return Ok(built_in.into());
    }
    let tag = this.to_object(cx)?.get(cx, key)?;
    let Some(tag) = tag.as_string() else { return Ok(built_in.into()) };
    Ok(text!("[object ").concat(cx, tag.clone())?.concat(cx, text!("]"))?.into())
}

/// What `toString` gives where there is no `Symbol.toStringTag`.
fn built_in_description(cx: &mut Context, value: &Value) -> Completion<JsString> {
    Ok(match PrimitiveData::unwrap(value).variant() {
        Variant::String(_) => text!("[object String]"),
        Variant::Number(_) => text!("[object Number]"),
        Variant::Bool(_) => text!("[object Boolean]"),
        Variant::Object(object) if object.is_array(cx)? => text!("[object Array]"),
        Variant::Object(object) if object.is_callable() => text!("[object Function]"),
        Variant::Object(object) if object.is_error() => text!("[object Error]"),
        Variant::Object(object) if object.is::<RegExpData>() => text!("[object RegExp]"),
        Variant::Object(object) if object.date_value().is_some() => text!("[object Date]"),
        Variant::Object(object) if object.is_arguments() => text!("[object Arguments]"),
        _ => text!("[object Object]"),
    })
}

/// <https://tc39.es/ecma262/#sec-object.prototype.tolocalestring>
fn to_locale_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.this().is_nullish() {
        return Err(cx.type_error("Object.prototype.toLocaleString called on null or undefined"));
    }
    call.this().invoke(cx, key!("toString"), &[])
}

/// <https://tc39.es/ecma262/#sec-object.prototype.valueof>
fn value_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(call.this().to_object(cx)?.into())
}

/// <https://tc39.es/ecma262/#sec-get-object.prototype.__proto__>
fn get_proto(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(object_or_null(call.this().to_object(cx)?.prototype(cx)?))
}

/// <https://tc39.es/ecma262/#sec-set-object.prototype.__proto__>
fn set_proto(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.this().is_nullish() {
        return Err(cx.type_error("set Object.prototype.__proto__ called on null or undefined"));
    }
    let prototype = call.arg(0);
    if let Some(object) = call.this().as_object().filter(|_| prototype.is_object() || prototype.is_null()) {
        change_prototype(cx, object, prototype.as_object())?;
    }
    Ok(Value::UNDEFINED)
}
