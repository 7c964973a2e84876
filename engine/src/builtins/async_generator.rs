//! Async generator objects with their queue of requests, and the constructor of async generator functions.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use super::generator::{FunctionKind, State};
use super::prelude::*;
use super::promise::{Outcome, Promise, await_value, promising};
use crate::eval::{self, Resume, Step};

const ASYNC_GENERATOR_FUNCTION: FunctionKind = FunctionKind {
    name: "AsyncGeneratorFunction",
    function: |cx, call| eval::dynamic_function(cx, call, true, true),
    intrinsics: (Intrinsic::AsyncGeneratorFunction, Intrinsic::AsyncGeneratorFunctionPrototype),
};

const MEMBERS: &[Member] = &[
    method("next", 1, |cx, call| enqueue(cx, call, "next", Resume::Next)),
    method("return", 1, |cx, call| enqueue(cx, call, "return", Resume::Return)),
    method("throw", 1, |cx, call| enqueue(cx, call, "throw", Resume::Throw)),
    tag("AsyncGenerator"),
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    let prototype = namespace(cx, Intrinsic::AsyncGeneratorPrototype, Intrinsic::AsyncIteratorPrototype, &[]);
    ASYNC_GENERATOR_FUNCTION.create(cx, Some(&prototype));
    install(cx, &prototype, MEMBERS);
}

/// A call of `next`, `return` or `throw` that has not been answered.
struct Request {
    how: fn(Value) -> Resume,
    value: Slot,
    promise: Slot,
}
traced!(Request { value, promise });

pub(crate) struct AsyncGenerator {
    /// It is `Running` as long as any request is unanswered, even after the body has ended.
    state: Cell<State>,
    /// `undefined` once the body has ended.
    coroutine: Slot,
    queue: RefCell<VecDeque<Request>>,
}
traced!(AsyncGenerator { coroutine, queue });
impl ObjectData for AsyncGenerator {}

/// The async generator object for a coroutine whose parameters are bound and whose body has not started.
pub(crate) fn create(prototype: &Object, coroutine: &Gc<Coroutine>) -> Object {
    let coroutine = Slot::copy_of(coroutine.as_value());
    let generator = AsyncGenerator { state: Cell::new(State::Unstarted), coroutine, queue: RefCell::default() };
    Object::with_data(Some(prototype), generator)
}

/// <https://tc39.es/ecma262/#sec-asyncgeneratorenqueue>
fn enqueue(cx: &mut Context, call: Call<'_>, method: &str, how: fn(Value) -> Resume) -> Completion<Value> {
    promising(cx, |cx, promise| {
        let Some(generator) = call.this().data::<AsyncGenerator>() else {
            let receiver = call.this().describe_bare();
            return Err(cx.type_error(format!("{method} method called on incompatible receiver {receiver}")));
        };
        let request = Request { how, value: Slot::copy_of(call.arg(0)), promise: Slot::copy_of(promise.as_value()) };
        generator.queue.borrow_mut().push_back(request);
        let how = how(call.arg(0).clone());
        match generator.state.replace(State::Running) {
            State::Running => return Ok(()),
            State::Unstarted if !matches!(how, Resume::Next(_)) => generator.coroutine.set(Value::UNDEFINED),
            _ => {}
        }
        generator.serve(cx, call.this(), Some(how))
    })
}

/// What became of the first request.
enum Progress {
    Answer { outcome: Outcome, done: bool },
    Await(Value),
}

impl AsyncGenerator {
    /// Answers requests until there are none, or one has to wait. `first` takes the place of the first one's own wish.
    fn serve(&self, cx: &mut Context, this: &Value, mut first: Option<Resume>) -> Completion<()> {
        if let Some(realm) =
            Gc::<Coroutine>::from_value(self.coroutine.peek()).and_then(|body| body.read().foreign_realm(cx))
        {
            return cx.in_realm(&realm, |cx| self.serve(cx, this, first));
        }
        loop {
            let wish = || self.queue.borrow().front().map(|request| (request.how)(request.value.get()));
            let Some(how) = first.take().or_else(wish) else {
                self.state.set(if self.has_ended() { State::Done } else { State::Suspended });
                return Ok(());
            };
            match self.advance(cx, how)? {
                Progress::Answer { outcome, done } => self.answer(cx, outcome, done)?,
                Progress::Await(value) => {
                    let promise = self.queue.borrow().front().map(|request| request.promise.get()).into();
                    match cx.attempt(|cx| await_value(cx, value, wake, [this, &promise]))? {
                        Ok(()) => return Ok(()),
                        Err(reason) => first = Some(Resume::Throw(reason)),
                    }
                }
            }
        }
    }

    fn has_ended(&self) -> bool {
        self.coroutine.peek().is_undefined()
    }

    /// <https://tc39.es/ecma262/#sec-asyncgeneratorresume>, or one round of
    /// <https://tc39.es/ecma262/#sec-asyncgeneratordrainqueue>.
    fn advance(&self, cx: &mut Context, how: Resume) -> Completion<Progress> {
        let coroutine = self.coroutine.get();
        let outcome = match (Gc::<Coroutine>::from_value(&coroutine), how) {
            (None, Resume::Next(_)) => Ok(Value::UNDEFINED),
            (None, Resume::Throw(reason)) => Err(reason),
            (None, Resume::Return(value)) => return Ok(Progress::Await(value)),
            (Some(coroutine), how) => match cx.attempt(|cx| coroutine.resume(cx, how))? {
                Ok(Step::Await(value)) => return Ok(Progress::Await(value)),
                Ok(Step::Yield(value) | Step::YieldResult(value)) => {
                    return Ok(Progress::Answer { outcome: Ok(value), done: false });
                }
                Ok(Step::Return(value)) => Ok(value),
                Err(reason) => Err(reason),
            },
        };
        self.coroutine.set(Value::UNDEFINED);
        Ok(Progress::Answer { outcome, done: true })
    }

    /// <https://tc39.es/ecma262/#sec-asyncgeneratorcompletestep>
    fn answer(&self, cx: &mut Context, outcome: Outcome, done: bool) -> Completion<()> {
        let promise = self.queue.borrow_mut().pop_front().and_then(|first| Promise::from_value(first.promise.peek()));
        let outcome = outcome.map(|value| iterator_result(cx, value, done).into());
        promise.map_or(Ok(()), |promise| promise.complete(cx, outcome))
    }
}

/// The second value is the promise of the first request, which is there for [`Promise::dependents`] to find.
fn wake(cx: &mut Context, [this, _]: [Value; 2], outcome: Outcome) -> Completion<()> {
    let Some(generator) = this.data::<AsyncGenerator>() else { return Ok(()) };
    if generator.has_ended() {
        generator.answer(cx, outcome, true)?;
        return generator.serve(cx, &this, None);
    }
    generator.serve(cx, &this, Some(outcome.map_or_else(Resume::Throw, Resume::Next)))
}
