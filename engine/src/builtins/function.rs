//! `Function`.

use super::prelude::*;
use crate::eval::{self, Closure};
use crate::object::{Bound, Family, Integrity};

const FUNCTION: Constructor = Constructor {
    name: "Function",
    length: 1,
    function: |cx, call| eval::dynamic_function(cx, call, false, false),
    intrinsics: (Intrinsic::Function, Intrinsic::FunctionPrototype),
    parents: BASE,
    statics: &[],
    members: &[
        method("apply", 2, apply).known_as(Intrinsic::FunctionApply),
        method("bind", 1, bind),
        method("call", 1, call).known_as(Intrinsic::FunctionCall),
        method("toString", 0, to_string),
        method("[Symbol.hasInstance]", 1, has_instance)
            .attributes(Attributes::NONE)
            .known_as(Intrinsic::FunctionHasInstance),
    ],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    let prototype = cx.intrinsic(Intrinsic::FunctionPrototype);
    let thrower = Native::new(cx, JsString::empty(), 0, throw_type_error).build(cx);
    thrower.set_integrity(cx, Integrity::Frozen).expect("freezing an ordinary object runs nothing");
    cx.register(Intrinsic::ThrowTypeError, &thrower);
    for key in [key!("arguments"), key!("caller")] {
        prototype.insert_accessor(key, Some(thrower.clone()), Some(thrower.clone()), Attributes::CONFIGURABLE);
    }
    FUNCTION.create_around(cx, &prototype);
}

/// <https://tc39.es/ecma262/#sec-%throwtypeerror%>. It spares sloppy functions: see `eval/callers.rs`.
fn throw_type_error(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.this().as_object().and_then(Object::as_closure).is_some_and(Closure::is_sloppy_function) {
        return Ok(Value::UNDEFINED);
    }
    Err(cx.type_error(
        "'caller', 'callee', and 'arguments' properties may not be accessed on strict mode functions or the arguments \
         objects for calls to them",
    ))
}

#[inline]
fn this_function<'a>(cx: &mut Context, call: Call<'a>, method: &str) -> Completion<&'a Object> {
    let function = call.this().as_function();
    function.ok_or_else(|| cx.type_error(format!("Function.prototype.{method} requires that 'this' be a Function")))
}

/// <https://tc39.es/ecma262/#sec-function.prototype.apply>
fn apply(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let function = this_function(cx, call, "apply")?;
    if call.arg(1).is_nullish() {
        return function.call(cx, call.arg(0), &[]);
    }
    call_with_list(cx, function, call.arg(0), call.arg(1))
}

/// Calls `function` with the elements of an array-like object. A short list needs no allocation.
pub(super) fn call_with_list(cx: &mut Context, function: &Object, this: &Value, list: &Value) -> Completion<Value> {
    const FEW: usize = 6;
    if let Some(object) = list.as_object().filter(|object| object.dense_len() <= FEW)
        && (object.is_array_object() && object.array_length() as usize == object.dense_len()
            || object.peek_is(key!("length"), &object.dense_len().into()))
        && !object.dense().iter().any(Slot::is_hole)
    {
        let arguments: [Value; FEW] = std::array::from_fn(|index| object.element(index).unwrap_or_default());
        return function.call(cx, this, &arguments[..object.dense_len()]);
    }
    let arguments = list.to_list(cx)?;
    function.call(cx, this, &arguments)
}

/// <https://tc39.es/ecma262/#sec-function.prototype.call>
fn call(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this_function(cx, call, "call")?.call(cx, call.arg(0), call.args_from(1))
}

/// <https://tc39.es/ecma262/#sec-function.prototype.bind>
fn bind(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let function = call.this().as_function().ok_or_else(|| cx.type_error("Bind must be called on a function"))?;
    let arguments = call.args_from(1);
    let bound = Bound::create(cx, function, call.arg(0), arguments)?;
    let (length, name) = length_and_name(cx, function)?;
    let length = (length - arguments.len() as f64).max(0.0) + 0.0;
    bound.append(key!("length"), length.into(), Attributes::CONFIGURABLE);
    bound.append(key!("name"), text!("bound ").concat(cx, name)?.into(), Attributes::CONFIGURABLE);
    Ok(bound.into())
}

pub(super) fn length_and_name(cx: &mut Context, function: &Object) -> Completion<(f64, JsString)> {
    // Asking a fresh function for them would make its `prototype` too.
    if let Some(closure) = function.as_closure().filter(|_| function.shape().family() == Family::FRESH_FUNCTION) {
        return Ok((closure.length().into(), closure.name()));
    }
    let length =
        function.has_own_property(cx, key!("length"))?.then(|| function.get(cx, key!("length"))).transpose()?;
    let length =
        length.filter(|length| length.as_number().is_some()).map_or(Ok(0.0), |length| length.to_integer(cx))?;
    Ok((length, function.get(cx, key!("name"))?.as_string().cloned().unwrap_or_default()))
}

/// <https://tc39.es/ecma262/#sec-function.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let function = this_function(cx, call, "toString")?;
    if let Some(closure) = function.as_closure() {
        return Ok(closure.source_text().into());
    }
    // The text must parse, which a name such as that of the getter of `RegExp["$&"]` would not.
    let parses = |name: &String| name.chars().all(|letter| letter.is_alphanumeric() || "$_ [.]".contains(letter));
    let name = function.as_native().map(|native| native.name.to_string()).filter(parses).unwrap_or_default();
    Ok(format!("function {name}() {{ [native code] }}").into())
}

/// <https://tc39.es/ecma262/#sec-function.prototype-%symbol.hasinstance%>
fn has_instance(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let function = call.this().as_object();
    Ok(function.map_or(Ok(false), |function| function.ordinary_has_instance(cx, call.arg(0)))?.into())
}
