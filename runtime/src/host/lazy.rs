//! The module `host/lazy`: exports whose file is parsed only when they are used.
//!
//! Each function takes `(exports, load, names)`, where `load()` gives an object that has the real values.

use espalier_engine::{Attributes, Call, Completion, Context, Object, Value, key};

use super::declare::{Method, object_with};
use super::errors::function_argument;
use super::held::Held;

const FUNCTIONS: &[Method] = &[("defineLazily", 3, define_lazily), ("forwardLazily", 3, forward_lazily)];

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    Ok(object_with(cx, FUNCTIONS)?.into())
}

fn arguments(cx: &mut Context, call: &Call<'_>) -> Completion<(Object, Object, Vec<String>)> {
    let count = super::bytes::size(&call.arg(2).get(cx, key!("length"))?) as u32;
    let names = (0..count).map(|at| Ok(call.arg(2).get(cx, &at.into())?.to_string(cx)?.to_string()));
    let names = names.collect::<Completion<_>>()?;
    Ok((call.arg(0).to_object(cx)?, function_argument(cx, "load", call.arg(1))?, names))
}

/// Loads a value when its property is first read, which an `import` of the module does too.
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
