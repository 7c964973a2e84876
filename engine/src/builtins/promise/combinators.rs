//! `Promise.all`, `allSettled`, `any` and `race`; and the proposed `allKeyed` and `allSettledKeyed`.

use std::cell::{Cell, RefCell};

use super::capability::Capability;
use super::methods::capability_for;
use super::{Outcome, Promise, anonymous};
use crate::builtins::error;
use crate::builtins::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    All,
    AllSettled,
    Any,
    Race,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::AllSettled => "allSettled",
            Self::Any => "any",
            Self::Race => "race",
        }
    }

    /// Whether such an outcome is put in the list. Any other settles the whole at once.
    fn collects(self, is_fulfilled: bool) -> bool {
        match self {
            Self::All => is_fulfilled,
            Self::AllSettled => true,
            Self::Any => !is_fulfilled,
            Self::Race => false,
        }
    }
}

/// Where a combinator's promises come from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Input {
    Iterable,
    /// The enumerable properties of an object. The result has the same keys.
    Dictionary,
}

/// One call of a combinator.
struct Combination {
    kind: Kind,
    input: Input,
    /// For a dictionary, the key of each result.
    keys: RefCell<Vec<PropertyKey>>,
    capability: Slot,
    /// A hole stands for an element that is not settled yet.
    results: RefCell<Vec<Slot>>,
    weight: Weight,
    /// The holes, and one more until the iteration has ended.
    remaining: Cell<usize>,
}
traced!(Combination { capability, results });

/// The capability that `value` is to settle, if it is a combination.
pub(super) fn capability_of(value: &Value) -> Option<Value> {
    Gc::<Combination>::from_value(value).map(|combination| combination.read().capability.get())
}

impl Combination {
    fn add_element(&self) -> usize {
        let mut results = self.results.borrow_mut();
        results.push(Slot::hole());
        self.weight
            .set(results.capacity() * size_of::<Slot>() + self.keys.borrow().capacity() * size_of::<PropertyKey>());
        self.remaining.update(|remaining| remaining + 1);
        results.len() - 1
    }

    /// Takes the outcome of an element, and gives that of the whole if it is known now.
    fn record(&self, cx: &mut Context, index: usize, outcome: Outcome) -> Option<Outcome> {
        if !self.kind.collects(outcome.is_ok()) {
            return Some(outcome);
        }
        let results = self.results.borrow();
        let result = results.get(index).filter(|result| result.is_hole())?;
        result.set(match outcome {
            Ok(value) if self.kind == Kind::AllSettled => settlement(cx, text!("fulfilled"), key!("value"), value),
            Err(reason) if self.kind == Kind::AllSettled => settlement(cx, text!("rejected"), key!("reason"), reason),
            Ok(value) | Err(value) => value,
        });
        drop(results);
        self.count_down(cx)
    }

    fn count_down(&self, cx: &mut Context) -> Option<Outcome> {
        self.remaining.update(|remaining| remaining - 1);
        if self.remaining.get() > 0 || self.kind == Kind::Race {
            return None;
        }
        let results = match self.input {
            Input::Iterable => Object::array_of_slots(cx, &self.results.take()),
            Input::Dictionary => dictionary(&self.keys.take(), &self.results.take()),
        };
        self.weight.set(0);
        Some(match self.kind {
            Kind::Any => Err(all_rejected(cx, results)),
            _ => Ok(results.into()),
        })
    }
}

fn dictionary(keys: &[PropertyKey], values: &[Slot]) -> Object {
    let object = Object::with_prototype(None);
    for (key, value) in keys.iter().zip(values) {
        object.insert(key, value.get(), Attributes::ALL);
    }
    object
}

fn all_rejected(cx: &mut Context, reasons: Object) -> Value {
    let error = error::create(cx, ErrorKind::Error, text!("All promises were rejected"));
    error.replace_prototype(Some(&cx.intrinsic(Intrinsic::AggregateErrorPrototype)));
    error.insert(key!("errors"), reasons, Attributes::METHOD);
    error.into()
}

fn settlement(cx: &mut Context, status: JsString, key: &PropertyKey, value: Value) -> Value {
    let object = Object::new(cx);
    object.append(key!("status"), status.into(), Attributes::ALL);
    object.append(key, value, Attributes::ALL);
    object.into()
}

fn settle_element(cx: &mut Context, [combination, index]: [Value; 2], outcome: Outcome) -> Completion<Value> {
    if let (Some(combination), Some(index)) = (Gc::<Combination>::from_value(&combination), index.as_number())
        && let Some(whole) = combination.record(cx, index as usize, outcome)
    {
        return Capability::from_value(combination.capability.get()).complete(cx, whole);
    }
    Ok(Value::UNDEFINED)
}

/// The function that a custom `then` gets for one outcome of one element.
fn element_function(cx: &mut Context, element: &[Value; 2], is_fulfilled: bool) -> Value {
    anonymous(cx, 1, &[element[0].clone(), element[1].clone(), is_fulfilled.into()], |cx, call| {
        let value = call.arg(0).clone();
        let outcome = if call.capture(2).to_boolean() { Ok(value) } else { Err(value) };
        settle_element(cx, [call.capture(0), call.capture(1)], outcome)
    })
}

/// <https://tc39.es/ecma262/#sec-promise.all> and its three siblings.
pub(super) fn combine(cx: &mut Context, call: Call<'_>, kind: Kind) -> Completion<Value> {
    let capability = capability_for(cx, call, kind.name())?;
    start(cx, call, kind, Input::Iterable, &capability)
}

/// <https://tc39.es/proposal-await-dictionary/#sec-promise.allkeyed>, and `allSettledKeyed`.
pub(super) fn combine_keyed(cx: &mut Context, call: Call<'_>, kind: Kind) -> Completion<Value> {
    let capability = capability_for(cx, call, &format!("{}Keyed", kind.name()))?;
    start(cx, call, kind, Input::Dictionary, &capability)
}

fn start(cx: &mut Context, call: Call<'_>, kind: Kind, input: Input, capability: &Capability) -> Completion<Value> {
    if let Err(reason) = cx.attempt(|cx| subscribe_to_all(cx, call, kind, input, capability))? {
        capability.complete(cx, Err(reason))?;
    }
    Ok(capability.promise())
}

/// <https://tc39.es/ecma262/#sec-performpromiseall> and its three siblings.
fn subscribe_to_all(
    cx: &mut Context,
    call: Call<'_>,
    kind: Kind,
    input: Input,
    capability: &Capability,
) -> Completion<()> {
    let resolve = call.this().get(cx, key!("resolve"))?;
    let Some(resolve) = resolve.as_function() else {
        return Err(cx.type_error("Promise resolve or reject function is not callable"));
    };
    let is_builtin = capability.is_builtin() && *resolve == cx.intrinsic(Intrinsic::PromiseResolve);
    let combination = Gc::new(Combination {
        kind,
        input,
        keys: RefCell::default(),
        capability: Slot::copy_of(capability.as_value()),
        results: RefCell::default(),
        weight: Weight::default(),
        remaining: Cell::new(1),
    });
    let mut functions = None;
    let mut subscribe = |cx: &mut Context, value: Value| {
        let element = [combination.as_value().clone(), combination.add_element().into()];
        let next =
            if is_builtin { Promise::resolved(cx, value)?.into() } else { resolve.call(cx, call.this(), &[value])? };
        let then = next.get(cx, key!("then"))?;
        if let Some(next) = Promise::with_builtin_then(cx, &next, &then).filter(|_| is_builtin) {
            next.subscribe(
                cx,
                |cx, element, outcome| settle_element(cx, element, outcome).map(drop),
                element.each_ref(),
            );
            return Ok(());
        }
        let [resolve, reject] = functions.get_or_insert_with(|| capability.functions(cx)).clone();
        let handlers = [(true, resolve), (false, reject)].map(|(is_fulfilled, direct)| {
            if kind.collects(is_fulfilled) { element_function(cx, &element, is_fulfilled) } else { direct }
        });
        then.require_function(cx)?.call(cx, &next, &handlers).map(drop)
    };
    match (input, call.arg(0).as_object()) {
        (Input::Iterable, _) => Iter::open(cx, call.arg(0))?.for_each(cx, subscribe)?,
        (Input::Dictionary, None) => {
            let given = call.arg(0).describe();
            return Err(cx.type_error(format!("Promise.{}Keyed needs an object, not {given}", kind.name())));
        }
        (Input::Dictionary, Some(object)) => {
            for key in object.own_keys(cx)? {
                cx.poll()?;
                if object.own_attributes(cx, &key)?.is_some_and(Attributes::enumerable) {
                    let value = object.get(cx, &key)?;
                    combination.keys.borrow_mut().push(key);
                    subscribe(cx, value)?;
                }
            }
        }
    }
    match combination.count_down(cx) {
        Some(Err(reason)) => Err(cx.throw(reason)),
        Some(whole) => capability.complete(cx, whole).map(drop),
        None => Ok(()),
    }
}
