//! `WeakMap` and `WeakSet`.

use super::{require_weak, this_data};
use crate::builtins::map::{add_entries, add_values};
use crate::builtins::prelude::*;
use crate::heap::WeakTable;

#[derive(Default)]
pub(crate) struct WeakMap(WeakTable);
traced!(WeakMap { 0 });
impl ObjectData for WeakMap {}

#[derive(Default)]
pub(crate) struct WeakSet(WeakTable);
traced!(WeakSet { 0 });
impl ObjectData for WeakSet {}

pub(super) const WEAK_MAP: Constructor = Constructor {
    name: "WeakMap",
    length: 0,
    function: construct_map,
    intrinsics: (Intrinsic::WeakMap, Intrinsic::WeakMapPrototype),
    parents: BASE,
    statics: &[],
    members: &[
        method("delete", 1, |cx, call| Ok(this_map(cx, call, "delete")?.remove(call.arg(0)).into())),
        method("get", 1, |cx, call| Ok(this_map(cx, call, "get")?.get(call.arg(0)).into())),
        method("set", 2, set),
        method("has", 1, |cx, call| Ok(this_map(cx, call, "has")?.get(call.arg(0)).is_some().into())),
        method("getOrInsert", 2, get_or_insert),
        method("getOrInsertComputed", 2, get_or_insert_computed),
        tag("WeakMap"),
    ],
};

pub(super) const WEAK_SET: Constructor = Constructor {
    name: "WeakSet",
    length: 0,
    function: construct_set,
    intrinsics: (Intrinsic::WeakSet, Intrinsic::WeakSetPrototype),
    parents: BASE,
    statics: &[],
    members: &[
        method("delete", 1, |cx, call| Ok(this_set(cx, call, "delete")?.remove(call.arg(0)).into())),
        method("has", 1, |cx, call| Ok(this_set(cx, call, "has")?.get(call.arg(0)).is_some().into())),
        method("add", 1, add),
        tag("WeakSet"),
    ],
};

const INVALID_KEY: &str = "Invalid value used as weak map key";

fn this_map<'a>(cx: &mut Context, call: Call<'a>, method: &str) -> Completion<&'a WeakTable> {
    this_data(cx, call, "WeakMap", method).map(|WeakMap(table)| table)
}

fn this_set<'a>(cx: &mut Context, call: Call<'a>, method: &str) -> Completion<&'a WeakTable> {
    this_data(cx, call, "WeakSet", method).map(|WeakSet(table)| table)
}

/// <https://tc39.es/ecma262/#sec-weakmap-iterable>
fn construct_map(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let map = Object::with_data(Some(&call.prototype_for_new(cx, Intrinsic::WeakMapPrototype)?), WeakMap::default());
    add_entries(cx, map.into(), call.arg(0))
}

/// <https://tc39.es/ecma262/#sec-weakmap.prototype.set>
fn set(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this_map(cx, call, "set")?.insert(require_weak(cx, call.arg(0), INVALID_KEY)?, call.arg(1).clone());
    Ok(call.this().clone())
}

/// <https://tc39.es/ecma262/#sec-weakmap.prototype.getorinsert>
fn get_or_insert(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (map, key) = (this_map(cx, call, "getOrInsert")?, require_weak(cx, call.arg(0), INVALID_KEY)?);
    Ok(map.get(key).unwrap_or_else(|| {
        map.insert(key, call.arg(1).clone());
        call.arg(1).clone()
    }))
}

/// <https://tc39.es/ecma262/#sec-weakmap.prototype.getorinsertcomputed>
fn get_or_insert_computed(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (map, key) = (this_map(cx, call, "getOrInsertComputed")?, require_weak(cx, call.arg(0), INVALID_KEY)?);
    let compute = call.arg(1).require_function(cx)?;
    if let Some(value) = map.get(key) {
        return Ok(value);
    }
    let value = compute.call(cx, &Value::UNDEFINED, std::slice::from_ref(key))?;
    map.insert(key, value.clone());
    Ok(value)
}

/// <https://tc39.es/ecma262/#sec-weakset-iterable>
fn construct_set(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let set = Object::with_data(Some(&call.prototype_for_new(cx, Intrinsic::WeakSetPrototype)?), WeakSet::default());
    add_values(cx, set.into(), call.arg(0))
}

/// <https://tc39.es/ecma262/#sec-weakset.prototype.add>
fn add(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let set = this_set(cx, call, "add")?;
    set.insert(require_weak(cx, call.arg(0), "Invalid value used in weak set")?, Value::UNDEFINED);
    Ok(call.this().clone())
}
