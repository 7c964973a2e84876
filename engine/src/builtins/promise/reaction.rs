//! What waits for a promise: the handlers of `then`, and the engine's own continuations.

use super::capability::Capability;
use super::{Outcome, Promise, combinators, then_method};
use crate::Realm;
use crate::builtins::prelude::*;
use crate::context::{Job, RealmData};
use crate::heap::GcSlot;

/// What the engine does when a promise is settled. It gets the two values that it was subscribed with, and costs
/// neither a function object nor a further promise.
pub(crate) type Continuation = fn(&mut Context, [Value; 2], Outcome) -> Completion<()>;

pub(super) enum Reaction {
    Handlers {
        on_fulfilled: Slot,
        on_rejected: Slot,
        derived: Slot,
    },
    Continue(Continuation, [Slot; 2]),
    /// A reaction that was added under an async context.
    Within(Box<(Slot, Reaction, Weight)>),
    /// A reaction of a realm whose jobs are set apart.
    OfRealm(Box<(GcSlot<RealmData>, Reaction, Weight)>),
}

impl Reaction {
    #[cold]
    fn within(self, async_context: &Object) -> Self {
        let weight = Weight::new(size_of::<(Slot, Self, Weight)>());
        Self::Within(Box::new((Slot::copy_of(async_context.as_value()), self, weight)))
    }

    /// The slots that may hold the capability of a further promise.
    fn capabilities(&self) -> &[Slot] {
        match self {
            Self::Handlers { derived, .. } => std::slice::from_ref(derived),
            Self::Continue(_, data) => data,
            Self::Within(within) => within.1.capabilities(),
            Self::OfRealm(labelled) => labelled.1.capabilities(),
        }
    }

    #[cold]
    fn job_within(&self, async_context: &Slot, outcome: Outcome) -> Job {
        self.job(outcome).within(async_context.object().expect("an async context is an object"))
    }

    #[cold]
    fn job_of_realm(&self, realm: &GcSlot<RealmData>, outcome: Outcome) -> Job {
        self.job(outcome).of_realm(Realm(realm.get()))
    }

    #[inline]
    fn job(&self, outcome: Outcome) -> Job {
        match self {
            Self::Handlers { on_fulfilled, on_rejected, derived } => {
                let handler = if outcome.is_ok() { on_fulfilled } else { on_rejected };
                Job::Handle { handler: handler.get(), derived: derived.get(), outcome }
            }
            Self::Continue(run, [first, second]) => {
                Job::Continue { run: *run, data: [first.get(), second.get()], outcome }
            }
            Self::Within(within) => within.1.job_within(&within.0, outcome),
            Self::OfRealm(labelled) => labelled.1.job_of_realm(&labelled.0, outcome),
        }
    }
}

impl Trace for Reaction {
    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Self::Handlers { on_fulfilled, on_rejected, derived } => {
                [on_fulfilled, on_rejected, derived].into_iter().for_each(|slot| slot.trace(tracer));
            }
            Self::Continue(_, data) => data.trace(tracer),
            Self::Within(within) => {
                within.0.trace(tracer);
                within.1.trace(tracer);
            }
            Self::OfRealm(labelled) => {
                labelled.0.trace(tracer);
                labelled.1.trace(tracer);
            }
        }
    }
}

/// Most promises get one reaction, which then needs no allocation.
#[derive(Default)]
pub(super) enum Reactions {
    #[default]
    None,
    One(Reaction),
    Many(Box<(Vec<Reaction>, Weight)>),
}

impl Reactions {
    #[inline]
    fn push(&mut self, reaction: Reaction) {
        *self = match std::mem::take(self) {
            Self::None => Self::One(reaction),
            Self::One(first) => Self::Many(Box::new((vec![first, reaction], Weight::new(3 * size_of::<Reaction>())))),
            Self::Many(mut many) => {
                many.0.push(reaction);
                many.1.set(many.0.capacity() * size_of::<Reaction>());
                Self::Many(many)
            }
        };
    }

    #[inline]
    fn as_slice(&self) -> &[Reaction] {
        match self {
            Self::None => &[],
            Self::One(reaction) => std::slice::from_ref(reaction),
            Self::Many(many) => &many.0,
        }
    }

    /// <https://tc39.es/ecma262/#sec-triggerpromisereactions>
    #[inline]
    pub fn trigger(self, cx: &mut Context, outcome: &Outcome) {
        for reaction in self.as_slice() {
            cx.jobs.push_as_it_is(reaction.job(outcome.clone()));
        }
    }
}

impl Trace for Reactions {
    fn trace(&self, tracer: &mut Tracer) {
        self.as_slice().trace(tracer);
    }
}

impl Promise {
    /// <https://tc39.es/ecma262/#sec-performpromisethen>
    #[inline]
    fn react(&self, cx: &mut Context, reaction: Reaction) {
        let data = self.data();
        data.is_handled.set(true);
        if cx.jobs.are_any_apart {
            return self.react_by_realm(cx, reaction);
        }
        match (self.outcome(), &cx.jobs.async_context) {
            (Some(outcome), _) => cx.jobs.push(reaction.job(outcome)),
            (None, None) => data.reactions.borrow_mut().push(reaction),
            (None, Some(async_context)) => data.reactions.borrow_mut().push(reaction.within(async_context)),
        }
    }

    #[cold]
    #[inline(never)]
    fn react_by_realm(&self, cx: &mut Context, mut reaction: Reaction) {
        let handler = match &reaction {
            Reaction::Handlers { on_fulfilled, on_rejected, .. } => on_fulfilled.object().or(on_rejected.object()),
            _ => None,
        };
        if let Some(async_context) = &cx.jobs.async_context {
            reaction = reaction.within(async_context);
        }
        if let Some(realm) = cx.realm_apart(handler.as_ref()) {
            let weight = Weight::new(size_of::<(Slot, Reaction, Weight)>());
            reaction = Reaction::OfRealm(Box::new((GcSlot::new(&realm.0), reaction, weight)));
        }
        match self.outcome() {
            Some(outcome) => cx.jobs.push_as_it_is(reaction.job(outcome)),
            None => self.data().reactions.borrow_mut().push(reaction),
        }
    }

    #[inline]
    pub(super) fn add_handlers(&self, cx: &mut Context, handlers: [Option<&Object>; 2], derived: &Capability) {
        let [on_fulfilled, on_rejected] = handlers.map(Slot::new);
        self.react(cx, Reaction::Handlers { on_fulfilled, on_rejected, derived: Slot::copy_of(derived.as_value()) });
    }

    /// The `then` method as it is built in, whatever a script has done to `Promise`.
    pub fn then(&self, cx: &mut Context, on_fulfilled: Option<&Object>, on_rejected: Option<&Object>) -> Self {
        let derived = Self::new(cx);
        self.add_handlers(cx, [on_fulfilled, on_rejected], &derived.clone().into());
        derived
    }

    /// Has a job call `run` with `data` once this is settled.
    #[inline]
    pub(crate) fn subscribe(&self, cx: &mut Context, run: Continuation, data: [&Value; 2]) {
        self.react(cx, Reaction::Continue(run, data.map(Slot::copy_of)));
    }

    /// The promises that are known to wait for this one: through `then`, `await` or a combinator.
    pub(crate) fn dependents(&self) -> Vec<Self> {
        let reactions = self.data().reactions.borrow();
        let held = reactions.as_slice().iter().flat_map(Reaction::capabilities);
        let capabilities = held.map(|slot| combinators::capability_of(slot.peek()).unwrap_or_else(|| slot.get()));
        capabilities.filter_map(|capability| Self::from_value(&Capability::from_value(capability).promise())).collect()
    }
}

/// <https://tc39.es/ecma262/#sec-newpromisereactionjob>
#[inline]
pub(crate) fn handle(cx: &mut Context, handler: &Value, derived: Value, outcome: Outcome) -> Completion<()> {
    let outcome = match (handler.as_object(), outcome) {
        (Some(handler), Ok(value) | Err(value)) => cx.attempt(|cx| handler.call(cx, &Value::UNDEFINED, &[value]))?,
        (None, outcome) => outcome,
    };
    Capability::from_value(derived).complete(cx, outcome).map(drop)
}

/// <https://tc39.es/ecma262/#await>: has a job call `run` with `data` and the outcome of `value`.
///
/// If it throws, which only a getter of a promise's `constructor` can make it do, `run` is never called.
#[inline]
pub(crate) fn await_value(cx: &mut Context, value: Value, run: Continuation, data: [&Value; 2]) -> Completion<()> {
    if let Some(promise) = Promise::from_value(&value)
        && promise.has_builtin_constructor(cx)?
    {
        promise.subscribe(cx, run, data);
        return Ok(());
    }
    let outcome = match value.as_object() {
        None => Ok(value),
        Some(object) => match cx.attempt(|cx| then_method(cx, object))? {
            Ok(Some(then)) => {
                let promise = Promise::new(cx);
                promise.subscribe(cx, run, data);
                cx.push_promise_job(Job::Follow { promise, thenable: object.clone(), then });
                return Ok(());
            }
            Ok(None) => Ok(value),
            Err(reason) => Err(reason),
        },
    };
    cx.push_promise_job(Job::Continue { run, data: data.map(Value::clone), outcome });
    Ok(())
}
