//! Async functions: their constructor, and driving a call from one `await` to the next.

use super::generator::FunctionKind;
use super::prelude::*;
use super::promise::{Outcome, Promise, await_value};
use crate::eval::{self, Resume, Step};

const ASYNC_FUNCTION: FunctionKind = FunctionKind {
    name: "AsyncFunction",
    function: |cx, call| eval::dynamic_function(cx, call, true, false),
    intrinsics: (Intrinsic::AsyncFunction, Intrinsic::AsyncFunctionPrototype),
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    ASYNC_FUNCTION.create(cx, None);
}

/// Runs the coroutine of an async function or module to its first `await`, and gives the promise of its result.
pub(crate) fn start(cx: &mut Context, coroutine: &Gc<Coroutine>) -> Completion<Object> {
    let promise = Promise::new(cx);
    drive(cx, coroutine, &promise, Ok(Value::UNDEFINED))?;
    Ok(promise.into())
}

/// <https://tc39.es/ecma262/#sec-asyncblockstart>
#[inline]
fn drive(cx: &mut Context, coroutine: &Gc<Coroutine>, promise: &Promise, mut outcome: Outcome) -> Completion<()> {
    loop {
        let how = outcome.map_or_else(Resume::Throw, Resume::Next);
        let awaited = match cx.attempt(|cx| coroutine.resume(cx, how))? {
            Ok(Step::Await(value)) => value,
            Ok(Step::Return(value) | Step::Yield(value) | Step::YieldResult(value)) => {
                return promise.resolve(cx, value);
            }
            Err(reason) => return promise.complete(cx, Err(reason)),
        };
        match cx.attempt(|cx| await_value(cx, awaited, wake, [coroutine.as_value(), promise.as_value()]))? {
            Ok(()) => return Ok(()),
            Err(reason) => outcome = Err(reason),
        }
    }
}

fn wake(cx: &mut Context, [coroutine, promise]: [Value; 2], outcome: Outcome) -> Completion<()> {
    let (Some(coroutine), Some(promise)) = (Gc::<Coroutine>::from_value(&coroutine), Promise::from_value(&promise))
    else {
        return Ok(());
    };
    match coroutine.read().foreign_realm(cx) {
        Some(realm) => cx.in_realm(&realm, |cx| drive(cx, coroutine, &promise, outcome)),
        None => drive(cx, coroutine, &promise, outcome),
    }
}
