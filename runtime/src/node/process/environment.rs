//! `process.env`: a copy of the environment, behind a proxy that keeps its values strings and watches `TZ`.

use espalier_engine::{Call, Completion, Context, ErrorKind, Value, key};

use crate::host::declare::{Method, object_with};
use crate::host::errors::throw_coded;
use crate::host::grants::Grant;
use crate::host::{cloning, modules};

const TRAPS: &[Method] = &[
    ("set", 3, |cx, call| assign(cx, call, call.arg(2))),
    ("defineProperty", 3, define),
    ("deleteProperty", 2, delete),
];

/// They tell of a channel to the parent, which this process's own children do not have.
const CHANNEL_VARIABLES: [&str; 2] = ["NODE_CHANNEL_FD", "NODE_CHANNEL_SERIALIZATION_MODE"];

/// Without the grant, it has only what the embedder has given.
pub(super) fn create(cx: &mut Context) -> Completion<Value> {
    let variables = Grant::Environment.is_given(cx).then(std::env::vars_os).into_iter().flatten();
    let text = |text: std::ffi::OsString| text.to_string_lossy().into_owned();
    let variables = variables.map(|(name, value)| (text(name), text(value)));
    let defaults = cx.state::<super::Launch>().variables.take();
    let all = defaults.into_iter().chain(variables.filter(|(name, _)| !CHANNEL_VARIABLES.contains(&name.as_str())));
    let target = super::record(cx, all)?;
    let handler = object_with(cx, TRAPS)?;
    handler.set_prototype(cx, None)?;
    let environment = modules::original(cx, "Proxy")?.construct(cx, &[target, handler.into()])?;
    cloning::treat_as_record(cx, &environment);
    Ok(environment.into())
}

/// Without the grant, the zone stays the one that the embedder chose.
fn follow_zone(cx: &mut Context, name: &Value, value: Option<&str>) {
    if name.as_string().is_some_and(|name| *name == "TZ") && Grant::Environment.is_given(cx) {
        cx.set_time_zone_variable(value);
    }
}

/// `call` is that of a trap, and starts with the target and the key.
fn assign(cx: &mut Context, call: Call<'_>, value: &Value) -> Completion<Value> {
    let name = call.arg(1).to_string(cx)?;
    let value = value.to_string(cx)?;
    // No environment can hold a variable without a name.
    if !name.is_empty() {
        call.arg(0).to_object(cx)?.create_property(cx, &name.into(), value.clone())?;
    }
    follow_zone(cx, call.arg(1), Some(&value.to_string()));
    Ok(true.into())
}

fn define(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let descriptor = call.arg(2).to_object(cx)?;
    let refuse = |cx: &mut Context, reason: &str| {
        throw_coded(cx, ErrorKind::Type, "ERR_INVALID_OBJECT_DEFINE_PROPERTY", &format!("'process.env' {reason}"))
    };
    if descriptor.has_own_property(cx, key!("get"))? || descriptor.has_own_property(cx, key!("set"))? {
        return Err(refuse(cx, "does not accept an accessor(getter/setter) descriptor"));
    }
    for key in [key!("configurable"), key!("writable"), key!("enumerable")] {
        if !descriptor.get(cx, key)?.to_boolean() {
            return Err(refuse(cx, "only accepts a configurable, writable, and enumerable data descriptor"));
        }
    }
    let value = descriptor.get(cx, key!("value"))?;
    assign(cx, call, &value)
}

fn delete(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let target = call.arg(0).to_object(cx)?;
    let key = call.arg(1).to_property_key(cx)?;
    if target.has_own_property(cx, &key)? {
        target.delete(cx, &key)?;
        follow_zone(cx, call.arg(1), None);
    }
    Ok(true.into())
}
