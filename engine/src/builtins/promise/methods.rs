//! The `Promise` constructor and its prototype.

use super::capability::Capability;
use super::combinators::{Kind, combine, combine_keyed};
use super::{Outcome, Promise, anonymous};
use crate::builtins::prelude::*;

const PROMISE: Constructor = Constructor {
    name: "Promise",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::Promise, Intrinsic::PromisePrototype),
    parents: BASE,
    statics: &[
        method("all", 1, |cx, call| combine(cx, call, Kind::All)),
        method("allSettled", 1, |cx, call| combine(cx, call, Kind::AllSettled)),
        method("any", 1, |cx, call| combine(cx, call, Kind::Any)),
        method("resolve", 1, resolve).known_as(Intrinsic::PromiseResolve),
        method("withResolvers", 0, with_resolvers),
        method("race", 1, |cx, call| combine(cx, call, Kind::Race)),
        method("reject", 1, reject),
        method("try", 1, try_call),
        SPECIES.known_as(Intrinsic::PromiseSpecies),
    ],
    members: &[
        method("then", 2, then).known_as(Intrinsic::PromiseThen),
        method("catch", 1, catch),
        method("finally", 1, finally),
        tag("Promise"),
    ],
};

pub(crate) const PROPOSED: &[Member] = &[
    method("allKeyed", 1, |cx, call| combine_keyed(cx, call, Kind::All)),
    method("allSettledKeyed", 1, |cx, call| combine_keyed(cx, call, Kind::AllSettled)),
];

pub(crate) fn create_intrinsics(cx: &mut Context) {
    let (constructor, _) = PROMISE.create(cx);
    crate::builtins::proposed::complete(cx, &constructor, PROPOSED);
}

/// <https://tc39.es/ecma262/#sec-promise-executor>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.new_target().is_none() {
        return Err(cx.type_error("Promise constructor cannot be invoked without 'new'"));
    }
    let Some(executor) = call.arg(0).as_function() else {
        return Err(cx.type_error(format!("Promise resolver {} is not a function", call.arg(0).describe_bare())));
    };
    let promise = Promise::with_prototype(&call.prototype_for_new(cx, Intrinsic::PromisePrototype)?);
    let functions = promise.resolving_functions(cx, 0);
    if let Err(reason) = cx.attempt(|cx| executor.call(cx, &Value::UNDEFINED, &functions))? {
        promise.reject(cx, reason);
    }
    Ok(promise.into())
}

/// The capability for a static method, whose `this` is the constructor.
pub(super) fn capability_for(cx: &mut Context, call: Call<'_>, method: &str) -> Completion<Capability> {
    if !call.this().is_object() {
        return Err(cx.type_error(format!("Promise.{method} called on non-object")));
    }
    Capability::new(cx, call.this())
}

fn completed(cx: &mut Context, capability: &Capability, outcome: Outcome) -> Completion<Value> {
    capability.complete(cx, outcome)?;
    Ok(capability.promise())
}

/// <https://tc39.es/ecma262/#sec-promise-resolve>
fn promise_resolve(cx: &mut Context, constructor: &Value, value: &Value) -> Completion<Value> {
    if Promise::from_value(value).is_some() && value.get(cx, key!("constructor"))?.same_value(constructor) {
        return Ok(value.clone());
    }
    let capability = Capability::new(cx, constructor)?;
    completed(cx, &capability, Ok(value.clone()))
}

/// <https://tc39.es/ecma262/#sec-promise.resolve>
fn resolve(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if !call.this().is_object() {
        return Err(cx.type_error("PromiseResolve called on non-object"));
    }
    promise_resolve(cx, call.this(), call.arg(0))
}

/// <https://tc39.es/ecma262/#sec-promise.reject>
fn reject(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let capability = capability_for(cx, call, "reject")?;
    completed(cx, &capability, Err(call.arg(0).clone()))
}

/// <https://tc39.es/ecma262/#sec-promise.try>
fn try_call(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let capability = capability_for(cx, call, "try")?;
    let outcome = cx.attempt(|cx| call.arg(0).require_function(cx)?.call(cx, &Value::UNDEFINED, call.args_from(1)))?;
    completed(cx, &capability, outcome)
}

/// <https://tc39.es/ecma262/#sec-promise.withResolvers>
fn with_resolvers(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let capability = capability_for(cx, call, "withResolvers")?;
    let [resolve, reject] = capability.functions(cx);
    let result = Object::new(cx);
    result.append(key!("promise"), capability.promise(), Attributes::ALL);
    result.append(key!("resolve"), resolve, Attributes::ALL);
    result.append(key!("reject"), reject, Attributes::ALL);
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-promise.prototype.then>
fn then(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(promise) = Promise::from_value(call.this()) else {
        return Err(cx.incompatible_receiver("Promise.prototype.then", call.this()));
    };
    let handlers = [call.arg(0).as_function(), call.arg(1).as_function()];
    if promise.has_builtin_species(cx) {
        return Ok(promise.then(cx, handlers[0], handlers[1]).into());
    }
    let species = promise.as_object().species_constructor(cx, Intrinsic::Promise)?;
    let derived = Capability::new(cx, species.as_value())?;
    promise.add_handlers(cx, handlers, &derived);
    Ok(derived.promise())
}

/// <https://tc39.es/ecma262/#sec-promise.prototype.catch>
fn catch(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    call.this().invoke(cx, key!("then"), &[Value::UNDEFINED, call.arg(0).clone()])
}

/// <https://tc39.es/ecma262/#sec-promise.prototype.finally>
fn finally(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(promise) = call.this().as_object() else {
        return Err(cx.type_error("Promise.prototype.finally called on a non-object"));
    };
    let species = promise.species_constructor(cx, Intrinsic::Promise)?;
    let handlers = if call.arg(0).as_function().is_some() {
        let captures = [call.arg(0).clone(), species.into()];
        [
            anonymous(cx, 1, &captures, |cx, call| run_finally(cx, call, |_, call| Ok(call.capture(0)))),
            anonymous(cx, 1, &captures, |cx, call| run_finally(cx, call, |cx, call| Err(cx.throw(call.capture(0))))),
        ]
    } else {
        [call.arg(0).clone(), call.arg(0).clone()]
    };
    call.this().invoke(cx, key!("then"), &handlers)
}

/// Runs the callback of `finally`, waits for it, and then has `restore` bring back the first outcome.
fn run_finally(cx: &mut Context, call: Call<'_>, restore: crate::NativeFn) -> Completion<Value> {
    let result = call.capture(0).require_function(cx)?.call(cx, &Value::UNDEFINED, &[])?;
    let promise = promise_resolve(cx, &call.capture(1), &result)?;
    let restore = anonymous(cx, 0, std::slice::from_ref(call.arg(0)), restore);
    promise.invoke(cx, key!("then"), &[restore])
}
