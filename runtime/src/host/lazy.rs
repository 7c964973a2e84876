//! The module `host/lazy`: exports whose file is parsed only when they are used.
//!
//! - `defineLazily` and `forwardLazily` take `(exports, load, names)`, where `load()` gives an object that has the real
//!   values.
//! - `later(make)` marks a function that gives the same value whenever it is called. `assignLazily(exports, members)`
//!   copies properties, and makes a lazy one of each whose value is so marked. A getter that is so marked is not called
//!   merely because the module is imported.

use std::cell::RefCell;
use std::collections::HashSet;

use espalier_engine::{
    Attributes, Call, Completion, Context, Descriptor, Object, PropertyKey, PropertyKind, Value, key,
};

use super::declare::{Method, object_with};
use super::errors::function_argument;
use super::held::Held;

const FUNCTIONS: &[Method] = &[
    ("assignLazily", 2, assign_lazily),
    ("defineLazily", 3, define_lazily),
    ("forwardLazily", 3, forward_lazily),
    ("later", 1, later),
];

/// The functions that have been given to `later`.
#[derive(Default)]
struct Marked(RefCell<HashSet<Object>>);

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    Ok(object_with(cx, FUNCTIONS)?.into())
}

fn arguments(cx: &mut Context, call: &Call<'_>) -> Completion<(Object, Object, Vec<String>)> {
    let count = super::bytes::size(&call.arg(2).get(cx, key!("length"))?) as u32;
    let names = (0..count).map(|at| Ok(call.arg(2).get(cx, &at.into())?.to_string(cx)?.to_string()));
    let names = names.collect::<Completion<_>>()?;
    Ok((call.arg(0).to_object(cx)?, function_argument(cx, "load", call.arg(1))?, names))
}

fn later(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let make = function_argument(cx, "make", call.arg(0))?;
    cx.state::<Marked>().0.borrow_mut().insert(make.clone());
    Ok(make.into())
}

fn marked(cx: &mut Context, function: Option<&Object>) -> Option<Object> {
    function.filter(|function| cx.state::<Marked>().0.borrow().contains(function)).cloned()
}

fn assign_lazily(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let exports = call.arg(0).to_object(cx)?;
    let members = call.arg(1).to_object(cx)?;
    for key in members.own_keys(cx)? {
        let Some(property) = members.own_property(cx, &key)? else { continue };
        let value = if let PropertyKind::Data(value) = &property.kind { value.as_object() } else { None };
        match marked(cx, value) {
            Some(make) => {
                let make = Held::new(cx, make);
                exports
                    .define_lazy(cx, &key, Attributes::ALL, move |cx| make.get(cx)?.call(cx, &Value::UNDEFINED, &[]))?;
            }
            None => exports.define(cx, &key, Descriptor::from(property))?,
        }
    }
    Ok(exports.into())
}

/// If a member may not have been loaded yet, a function that gives the value which it stands for now.
pub(crate) fn unmade(cx: &mut Context, exports: &Object, key: &PropertyKey) -> Completion<Option<Object>> {
    if let Some(make) = exports.lazy_value(cx, key) {
        return Ok(Some(make));
    }
    Ok(match exports.own_property(cx, key)?.map(|property| property.kind) {
        Some(PropertyKind::Accessor { get, .. }) => marked(cx, get.as_ref()),
        _ => None,
    })
}

/// Loads a value when its property is first read.
fn define_lazily(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (exports, load, names) = arguments(cx, &call)?;
    for name in names {
        let load = Held::new(cx, load.clone());
        exports.define_lazy(cx, &name.as_str().into(), Attributes::ALL, move |cx| {
            load.get(cx)?.call(cx, &Value::UNDEFINED, &[])?.get(cx, &name.as_str().into())
        })?;
    }
    Ok(Value::UNDEFINED)
}

/// Loads a plain function when it is first called.
fn forward_lazily(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (exports, load, names) = arguments(cx, &call)?;
    for name in names {
        let forward = cx.closure(&name, 0, &[(&load).into(), name.as_str().into()], |cx, call| {
            let load = call.capture(0).to_object(cx)?;
            let name = call.capture(1).to_property_key(cx)?;
            load.call(cx, &Value::UNDEFINED, &[])?.invoke(cx, &name, call.args())
        });
        exports.create_property(cx, &name.as_str().into(), forward)?;
    }
    Ok(Value::UNDEFINED)
}
