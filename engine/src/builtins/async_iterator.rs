//! The prototype of all async iterators, and the adapter that makes one of a sync iterator.

use super::declare::return_this;
use super::iterator::StoredIter;
use super::prelude::*;
use super::promise::{Outcome, Promise, await_value, promising};

const MEMBERS: &[Member] =
    &[method("[Symbol.asyncIterator]", 0, return_this), method("[Symbol.asyncDispose]", 0, dispose)];

const ADAPTER_MEMBERS: &[Member] = &[
    method("next", 1, |cx, call| adapt(cx, call, next)),
    method("return", 1, |cx, call| adapt(cx, call, close)),
    method("throw", 1, |cx, call| adapt(cx, call, throw)),
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    namespace(cx, Intrinsic::AsyncIteratorPrototype, Intrinsic::ObjectPrototype, MEMBERS);
    namespace(cx, Intrinsic::AsyncFromSyncIteratorPrototype, Intrinsic::AsyncIteratorPrototype, ADAPTER_MEMBERS);
}

/// <https://tc39.es/ecma262/#sec-%asynciteratorprototype%-%symbol.asyncdispose%>
fn dispose(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    promising(cx, |cx, promise| {
        let Some(method) = call.this().get_method(cx, key!("return"))? else {
            return promise.resolve(cx, Value::UNDEFINED);
        };
        let result = method.call(cx, call.this(), &[])?;
        await_value(cx, result, complete_without_value, [promise.as_value(), &Value::UNDEFINED])
    })
}

fn complete_without_value(cx: &mut Context, [promise, _]: [Value; 2], outcome: Outcome) -> Completion<()> {
    Promise::from_value(&promise).map_or(Ok(()), |promise| promise.complete(cx, outcome.map(|_| Value::UNDEFINED)))
}

/// <https://tc39.es/ecma262/#sec-getiterator> with the hint "async". `None` if the value is not iterable.
pub(crate) fn try_open(cx: &mut Context, iterable: &Value) -> Completion<Option<Iter>> {
    if iterable.is_nullish() {
        return Ok(None);
    }
    let method = iterable.get(cx, WellKnown::AsyncIterator.key())?;
    if method.is_nullish() {
        return Iter::try_open_real(cx, iterable)?.map(|sync| from_sync(cx, &sync)).transpose();
    }
    method.as_function().map(|method| from_method(cx, iterable, method)).transpose()
}

/// <https://tc39.es/ecma262/#sec-getiteratorfrommethod>, for a `Symbol.asyncIterator` method.
pub(crate) fn from_method(cx: &mut Context, iterable: &Value, method: &Object) -> Completion<Iter> {
    match method.call(cx, iterable, &[])?.into_object() {
        Some(iterator) => Iter::direct(cx, iterator),
        None => Err(cx.type_error("Result of the Symbol.asyncIterator method is not an object")),
    }
}

struct Adapter(StoredIter);
traced!(Adapter { 0 });
impl ObjectData for Adapter {}

/// <https://tc39.es/ecma262/#sec-createasyncfromsynciterator>, for an iteration that has a real iterator.
pub(crate) fn from_sync(cx: &mut Context, sync: &Iter) -> Completion<Iter> {
    let prototype = cx.intrinsic(Intrinsic::AsyncFromSyncIteratorPrototype);
    Iter::direct(cx, Object::with_data(Some(&prototype), Adapter(StoredIter::new(sync))))
}

type Operation = fn(&mut Context, &StoredIter, &[Value], &Promise) -> Completion<()>;

fn adapt(cx: &mut Context, call: Call<'_>, operation: Operation) -> Completion<Value> {
    promising(cx, |cx, promise| match call.this().data::<Adapter>() {
        Some(Adapter(sync)) => operation(cx, sync, call.args().get(..1).unwrap_or_default(), promise),
        None => Err(cx.incompatible_receiver("Async-from-Sync Iterator", call.this())),
    })
}

/// <https://tc39.es/ecma262/#sec-%asyncfromsynciteratorprototype%.next>
fn next(cx: &mut Context, sync: &StoredIter, arguments: &[Value], promise: &Promise) -> Completion<()> {
    let result = sync.call_next(cx, arguments)?;
    unwrap(cx, &result, promise, Some(sync))
}

/// <https://tc39.es/ecma262/#sec-%asyncfromsynciteratorprototype%.return>
fn close(cx: &mut Context, sync: &StoredIter, arguments: &[Value], promise: &Promise) -> Completion<()> {
    let iterator = sync.iterator();
    let Some(method) = iterator.get_method(cx, key!("return"))? else {
        let result = iterator_result(cx, arguments.first().into(), true);
        return promise.resolve(cx, result);
    };
    let result = method.call(cx, &iterator, arguments)?;
    unwrap(cx, &result, promise, None)
}

/// <https://tc39.es/ecma262/#sec-%asyncfromsynciteratorprototype%.throw>
fn throw(cx: &mut Context, sync: &StoredIter, arguments: &[Value], promise: &Promise) -> Completion<()> {
    let iterator = sync.iterator();
    let Some(method) = iterator.get_method(cx, key!("throw"))? else {
        sync.close(cx)?;
        return Err(cx.type_error("The iterator does not provide a 'throw' method"));
    };
    let result = method.call(cx, &iterator, arguments)?;
    unwrap(cx, &result, promise, Some(sync))
}

/// <https://tc39.es/ecma262/#sec-asyncfromsynciteratorcontinuation>. A rejection closes `open`, unless it is done.
fn unwrap(cx: &mut Context, result: &Value, promise: &Promise, open: Option<&StoredIter>) -> Completion<()> {
    let result = Iter::require_result(cx, result)?;
    let done = result.get(cx, key!("done"))?.to_boolean();
    let value = result.get(cx, key!("value"))?;
    match open.filter(|_| !done) {
        Some(open) => open.guard(cx, |cx| await_value(cx, value, deliver, [promise.as_value(), &open.iterator()])),
        None => await_value(cx, value, deliver, [promise.as_value(), &done.into()]),
    }
}

/// `then` is the iterator to close on a rejection, or else whether the iteration is done.
fn deliver(cx: &mut Context, [promise, then]: [Value; 2], outcome: Outcome) -> Completion<()> {
    if let Some(open) = then.as_object().filter(|_| outcome.is_err()) {
        // The rejection goes on, whatever closing throws.
        let _ = cx.attempt(|cx| Iter::from_parts(open.clone(), Value::UNDEFINED).close(cx))?;
    }
    let outcome = outcome.map(|value| iterator_result(cx, value, then.as_bool() == Some(true)).into());
    Promise::from_value(&promise).map_or(Ok(()), |promise| promise.complete(cx, outcome))
}
