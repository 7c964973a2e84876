//! `Boolean`.

use super::prelude::*;

const BOOLEAN: Constructor = Constructor {
    name: "Boolean",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::Boolean, Intrinsic::BooleanPrototype),
    parents: BASE,
    statics: &[],
    members: &[method("toString", 0, to_string), method("valueOf", 0, value_of)],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    let prototype = PrimitiveData::wrap(&cx.intrinsic(Intrinsic::ObjectPrototype), &Value::FALSE);
    BOOLEAN.create_around(cx, &prototype);
}

/// <https://tc39.es/ecma262/#sec-boolean-constructor-boolean-value>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let truth = Value::from(call.arg(0).to_boolean());
    if call.new_target().is_none() {
        return Ok(truth);
    }
    Ok(PrimitiveData::wrap(&call.prototype_for_new(cx, Intrinsic::BooleanPrototype)?, &truth).into())
}

fn this_boolean(cx: &mut Context, call: Call<'_>, method: &str) -> Completion<Value> {
    let truth = PrimitiveData::unwrap(call.this()).as_bool().map(Value::from);
    truth.ok_or_else(|| cx.type_error(format!("Boolean.prototype.{method} requires that 'this' be a Boolean")))
}

/// <https://tc39.es/ecma262/#sec-boolean.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_boolean(cx, call, "toString")?.to_string(cx)?.into())
}

/// <https://tc39.es/ecma262/#sec-boolean.prototype.valueof>
fn value_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this_boolean(cx, call, "valueOf")
}
