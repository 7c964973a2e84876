//! Promises: their state, and how they are resolved.

mod capability;
mod combinators;
mod methods;
mod reaction;

use std::cell::{Cell, RefCell};

pub(super) use methods::{PROPOSED, create_intrinsics};
pub(crate) use reaction::{Continuation, await_value, handle};

use self::reaction::Reactions;
use super::prelude::*;
use crate::context::Job;

/// The value that a promise was fulfilled with, or the reason why it was rejected.
pub(crate) type Outcome = Result<Value, Value>;

/// A JavaScript promise. It compares by identity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Promise(Object);

/// How far a [`Promise`] has come.
#[derive(Clone, Debug)]
pub enum PromiseState {
    /// It is not settled yet.
    Pending,
    /// It has this value.
    Fulfilled(Value),
    /// It has failed for this reason.
    Rejected(Value),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Pending,
    Fulfilled,
    Rejected,
}

#[derive(Default)]
pub(crate) struct PromiseData {
    status: Cell<Status>,
    is_handled: Cell<bool>,
    /// How often it has been resolved. Only one pair of resolving functions is unused at any time, so a pair that
    /// remembers this number needs no flag of its own.
    round: Cell<u32>,
    result: Slot,
    reactions: RefCell<Reactions>,
}
traced!(PromiseData { result, reactions });
impl ObjectData for PromiseData {}

impl Promise {
    /// A pending promise, for the caller to [resolve](Self::resolve) or [reject](Self::reject).
    #[inline]
    pub fn new(cx: &mut Context) -> Self {
        Self::with_prototype(&cx.intrinsic(Intrinsic::PromisePrototype))
    }

    #[inline]
    fn with_prototype(prototype: &Object) -> Self {
        Self(Object::with_data(Some(prototype), PromiseData::default()))
    }

    /// `Promise.resolve(value)`.
    pub fn resolved(cx: &mut Context, value: impl Into<Value>) -> Completion<Self> {
        let value = value.into();
        if let Some(promise) = Self::from_value(&value)
            && promise.has_builtin_constructor(cx)?
        {
            return Ok(promise);
        }
        let promise = Self::new(cx);
        promise.resolve(cx, value)?;
        Ok(promise)
    }

    /// `Promise.reject(reason)`.
    pub fn rejected(cx: &mut Context, reason: impl Into<Value>) -> Self {
        let promise = Self::new(cx);
        promise.reject(cx, reason);
        promise
    }

    /// The promise, if `value` is one.
    #[inline]
    pub fn from_value(value: &Value) -> Option<Self> {
        value.as_object().filter(|object| object.is::<PromiseData>()).cloned().map(Self)
    }

    /// The same thing as an [`Object`].
    pub fn as_object(&self) -> &Object {
        &self.0
    }

    /// The same thing as a [`Value`].
    pub fn as_value(&self) -> &Value {
        self.0.as_value()
    }

    #[inline(always)]
    fn data(&self) -> &PromiseData {
        self.0.data().expect("a `Promise` is made only of a promise")
    }

    /// Its state now.
    pub fn state(&self) -> PromiseState {
        match self.outcome() {
            None => PromiseState::Pending,
            Some(Ok(value)) => PromiseState::Fulfilled(value),
            Some(Err(reason)) => PromiseState::Rejected(reason),
        }
    }

    #[inline]
    pub(crate) fn outcome(&self) -> Option<Outcome> {
        let data = self.data();
        match data.status.get() {
            Status::Pending => None,
            Status::Fulfilled => Some(Ok(data.result.get())),
            Status::Rejected => Some(Err(data.result.get())),
        }
    }

    /// Keeps it out of the [unhandled rejections](Context::take_unhandled_rejections).
    pub fn mark_handled(&self) {
        self.data().is_handled.set(true);
    }

    /// Whether anything has ever waited for it.
    pub fn is_handled(&self) -> bool {
        self.data().is_handled.get()
    }

    /// Fulfils it with `value`, or makes it follow `value` if that has a `then` method. Only the first `resolve` or
    /// `reject` counts. It fails only if the script is stopped in a getter of `then`.
    #[inline]
    pub fn resolve(&self, cx: &mut Context, value: impl Into<Value>) -> Completion<()> {
        self.conclude(cx, 0, Ok(value.into()))
    }

    /// Rejects it. Only the first `resolve` or `reject` counts.
    pub fn reject(&self, cx: &mut Context, reason: impl Into<Value>) {
        if self.claim(0) {
            self.settle(cx, Err(reason.into()));
        }
    }

    /// Resolves or rejects it.
    #[inline]
    pub(crate) fn complete(&self, cx: &mut Context, outcome: Outcome) -> Completion<()> {
        self.conclude(cx, 0, outcome)
    }

    #[inline]
    fn claim(&self, round: u32) -> bool {
        let current = &self.data().round;
        let is_unused = current.get() == round;
        if is_unused {
            current.set(round.checked_add(1).unwrap_or(1));
        }
        is_unused
    }

    /// <https://tc39.es/ecma262/#sec-promise-resolve-functions>, and the reject function, of the pair for `round`.
    fn conclude(&self, cx: &mut Context, round: u32, outcome: Outcome) -> Completion<()> {
        if !self.claim(round) {
            return Ok(());
        }
        let Some(object) = outcome.as_ref().ok().and_then(Value::as_object) else {
            self.settle(cx, outcome);
            return Ok(());
        };
        let then = cx.attempt(|cx| {
            if *object == self.0 {
                return Err(cx.type_error("Chaining cycle detected for promise #<Promise>"));
            }
            then_method(cx, object)
        })?;
        match then {
            Ok(Some(then)) => {
                cx.push_promise_job(Job::Follow { promise: self.clone(), thenable: object.clone(), then })
            }
            Ok(None) => self.settle(cx, outcome),
            Err(reason) => self.settle(cx, Err(reason)),
        }
        Ok(())
    }

    /// <https://tc39.es/ecma262/#sec-fulfillpromise> and <https://tc39.es/ecma262/#sec-rejectpromise>
    fn settle(&self, cx: &mut Context, outcome: Outcome) {
        let data = self.data();
        data.status.set(if outcome.is_ok() { Status::Fulfilled } else { Status::Rejected });
        if outcome.is_err() && !data.is_handled.get() {
            cx.jobs.note_rejection(self);
        }
        data.reactions.take().trigger(cx, &outcome);
        let (Ok(result) | Err(result)) = outcome;
        data.result.set(result);
    }

    /// <https://tc39.es/ecma262/#sec-newpromiseresolvethenablejob>
    pub(crate) fn follow(&self, cx: &mut Context, thenable: &Object, then: &Object) -> Completion<()> {
        let round = self.data().round.get();
        if let Some(leader) = Self::with_builtin_then(cx, thenable.as_value(), then.as_value()) {
            leader.subscribe(cx, adopt, [self.as_value(), &Value::UNDEFINED]);
            return Ok(());
        }
        let realm = cx.attempt(|cx| then.function_realm(cx))?.unwrap_or_else(|_| cx.realm());
        let functions = cx.in_realm(&realm, |cx| self.resolving_functions(cx, round));
        match cx.attempt(|cx| then.call(cx, thenable.as_value(), &functions))? {
            Ok(_) => Ok(()),
            Err(reason) => self.conclude(cx, round, Err(reason)),
        }
    }

    /// <https://tc39.es/ecma262/#sec-createresolvingfunctions>
    fn resolving_functions(&self, cx: &mut Context, round: u32) -> [Value; 2] {
        fn conclude(cx: &mut Context, call: Call<'_>, outcome: Outcome) -> Completion<Value> {
            if let (Some(promise), Some(round)) = (Promise::from_value(&call.capture(0)), call.capture(1).as_int()) {
                promise.conclude(cx, round.cast_unsigned(), outcome)?;
            }
            Ok(Value::UNDEFINED)
        }
        let captures = [self.as_value().clone(), Value::int(round.cast_signed())];
        [
            anonymous(cx, 1, &captures, |cx, call| conclude(cx, call, Ok(call.arg(0).clone()))),
            anonymous(cx, 1, &captures, |cx, call| conclude(cx, call, Err(call.arg(0).clone()))),
        ]
    }

    #[inline]
    fn has_builtin_constructor(&self, cx: &mut Context) -> Completion<bool> {
        Ok(self.0.get(cx, key!("constructor"))?.as_object() == Some(&cx.intrinsic(Intrinsic::Promise)))
    }

    /// Whether looking up its species would run nothing, and find this realm's `Promise`.
    #[inline]
    fn has_builtin_species(&self, cx: &mut Context) -> bool {
        let constructor = cx.intrinsic(Intrinsic::Promise);
        self.0.peek_is(key!("constructor"), constructor.as_value())
            && matches!(
                constructor.peek(WellKnown::Species.key()),
                Peek::Accessor(Some(getter)) if getter == cx.intrinsic(Intrinsic::PromiseSpecies)
            )
    }

    /// The promise `value`, if calling `then` on it would do nothing that a script can see but add a reaction.
    #[inline]
    fn with_builtin_then(cx: &mut Context, value: &Value, then: &Value) -> Option<Self> {
        let is_builtin = then.as_object() == Some(&cx.intrinsic(Intrinsic::PromiseThen));
        Self::from_value(value).filter(|promise| is_builtin && promise.has_builtin_species(cx))
    }
}

impl From<Promise> for Value {
    #[inline]
    fn from(promise: Promise) -> Self {
        promise.0.into()
    }
}

impl From<Promise> for Object {
    #[inline]
    fn from(promise: Promise) -> Self {
        promise.0
    }
}

#[inline]
fn then_method(cx: &mut Context, object: &Object) -> Completion<Option<Object>> {
    Ok(object.get(cx, key!("then"))?.into_object().filter(Object::is_callable))
}

/// Passes the outcome of the promise that was followed on to its follower.
fn adopt(cx: &mut Context, [follower, _]: [Value; 2], outcome: Outcome) -> Completion<()> {
    let Some(follower) = Promise::from_value(&follower) else { return Ok(()) };
    follower.conclude(cx, follower.data().round.get(), outcome)
}

/// A function with no name.
#[inline]
pub(crate) fn anonymous(cx: &mut Context, length: u32, captures: &[Value], function: crate::NativeFn) -> Value {
    Native::new(cx, JsString::empty(), length, function).capturing(captures).build(cx).into()
}

/// A new promise that `work` is to settle, now or later. What `work` throws rejects it.
pub(crate) fn promising(
    cx: &mut Context,
    work: impl FnOnce(&mut Context, &Promise) -> Completion<()>,
) -> Completion<Value> {
    let promise = Promise::new(cx);
    if let Err(reason) = cx.attempt(|cx| work(cx, &promise))? {
        promise.reject(cx, reason);
    }
    Ok(promise.into())
}
