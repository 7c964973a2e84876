//! `Array.fromAsync`.

use std::cell::Cell;

use super::output::{Maker, create_element, set_length};
use super::receiver::Callback;
use crate::builtins::async_iterator;
use crate::builtins::prelude::*;
use crate::builtins::promise::{Outcome, Promise, await_value, promising};

/// What is being awaited.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// The result of the iterator's `next`.
    Step,
    /// An element of something like an array.
    Element,
    /// The mapper's answer.
    Mapped,
    /// The result of the iterator's `return`, after a failure.
    Closing,
}

struct Collector {
    promise: Slot,
    result: Slot,
    /// An iterator, or something like an array.
    source: Slot,
    next: Slot,
    /// `None` for an iterator.
    length: Option<u64>,
    mapper: Slot,
    mapper_this: Slot,
    index: Cell<u64>,
    stage: Cell<Stage>,
}
traced!(Collector { promise, result, source, next, mapper, mapper_this });

/// <https://tc39.es/ecma262/#sec-array.fromasync>
pub(super) fn from_async(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    promising(cx, |cx, promise| {
        let (items, maker) = (call.arg(0), Maker::for_static(cx, call.this()));
        Callback::for_mapping(cx, call)?;
        let asynchronous = items.get_method(cx, WellKnown::AsyncIterator.key())?;
        let is_asynchronous = asynchronous.is_some();
        let method = if is_asynchronous { asynchronous } else { items.get_method(cx, WellKnown::Iterator.key())? };
        let (result, source, next, length) = if let Some(method) = method {
            let result = maker.make_empty(cx)?;
            let iterator = if is_asynchronous {
                async_iterator::from_method(cx, items, &method)?
            } else {
                let synchronous = Iter::from_method(cx, items, &method)?;
                async_iterator::from_sync(cx, &synchronous)?
            };
            let (source, next) = iterator.parts().expect("an iteration is not done before its first step");
            (result, source.clone(), next.clone(), None)
        } else {
            let source = items.to_object(cx)?;
            let length = source.length(cx)?;
            (maker.make(cx, length)?, source, Value::UNDEFINED, Some(length))
        };
        let collector = Gc::new(Collector {
            promise: Slot::copy_of(promise.as_value()),
            result: Slot::new(result),
            source: Slot::new(source),
            next: Slot::new(next),
            length,
            mapper: Slot::copy_of(call.arg(1)),
            mapper_this: Slot::copy_of(call.arg(2)),
            index: Cell::new(0),
            stage: Cell::new(Stage::Step),
        });
        collector.fetch(cx)
    })
}

fn resume(cx: &mut Context, [collector, failure]: [Value; 2], outcome: Outcome) -> Completion<()> {
    let Some(collector) = Gc::<Collector>::from_value(&collector) else { return Ok(()) };
    let progress = match outcome {
        _ if collector.stage.get() == Stage::Closing => Err(failure),
        Ok(value) => cx.attempt(|cx| collector.accept(cx, value))?,
        Err(reason) => Err(reason),
    };
    progress.or_else(|reason| collector.fail(cx, reason))
}

impl Gc<Collector> {
    fn wait(&self, cx: &mut Context, stage: Stage, value: Value) -> Completion<()> {
        self.stage.set(stage);
        await_value(cx, value, resume, [self.as_value(), &Value::UNDEFINED])
    }

    fn fetch(&self, cx: &mut Context) -> Completion<()> {
        let (source, index) = (self.source.get(), self.index.get());
        self.stage.set(if self.length.is_some() { Stage::Element } else { Stage::Step });
        let value = match self.length {
            Some(length) if index >= length => return self.finish(cx),
            Some(_) => source.get(cx, &index.into())?,
            None => self.next.get().require_function(cx)?.call(cx, &source, &[])?,
        };
        self.wait(cx, self.stage.get(), value)
    }

    fn accept(&self, cx: &mut Context, mut value: Value) -> Completion<()> {
        if self.stage.get() == Stage::Step {
            let step = Iter::require_result(cx, &value)?;
            if step.get(cx, key!("done"))?.to_boolean() {
                return self.finish(cx);
            }
            value = step.get(cx, key!("value"))?;
        }
        let is_mapped = self.stage.replace(Stage::Mapped) == Stage::Mapped;
        if let Some(mapper) = self.mapper.object().filter(|_| !is_mapped) {
            let answer = mapper.call(cx, &self.mapper_this.get(), &[value, self.index.get().into()])?;
            return self.wait(cx, Stage::Mapped, answer);
        }
        let result = self.result.get().to_object(cx)?;
        create_element(cx, &result, self.index.replace(self.index.get() + 1), value)?;
        self.fetch(cx)
    }

    fn finish(&self, cx: &mut Context) -> Completion<()> {
        let result = self.result.get().to_object(cx)?;
        set_length(cx, &result, self.index.get())?;
        self.settle(cx, Ok(result.into()))
    }

    /// Rejects, after closing the iterator unless the failure was its own.
    fn fail(&self, cx: &mut Context, reason: Value) -> Completion<()> {
        if self.length.is_none() && self.stage.replace(Stage::Closing) == Stage::Mapped {
            let is_waiting = cx.attempt(|cx| {
                let iterator = self.source.get();
                let Some(close) = iterator.get_method(cx, key!("return"))? else { return Ok(false) };
                let answer = close.call(cx, &iterator, &[])?;
                await_value(cx, answer, resume, [self.as_value(), &reason]).map(|()| true)
            })?;
            if matches!(is_waiting, Ok(true)) {
                return Ok(());
            }
        }
        self.settle(cx, Err(reason))
    }

    fn settle(&self, cx: &mut Context, outcome: Outcome) -> Completion<()> {
        Promise::from_value(&self.promise.get()).map_or(Ok(()), |promise| promise.complete(cx, outcome))
    }
}
