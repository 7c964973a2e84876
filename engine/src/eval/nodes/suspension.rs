//! `await`, `yield` and `yield*`.

use super::callee_text::is_not;
use super::iteration::open_async_into;
use super::prelude::*;
use crate::builtins::generator;
use crate::eval::{Resume, Step};
use crate::object::Iter;

const NO_THROW_METHOD: &str = "The iterator does not provide a 'throw' method";

/// Passes a resumption on to the iterator in two slots. If that lacks the method, the resumption comes back.
fn send(cx: &mut Context, frame: Frame, iteration: SlotIndex, how: Resume) -> Completion<Result<Value, Resume>> {
    let iterator = frame.get(iteration);
    let (method, value) = match &how {
        Resume::Next(value) => (Some(frame.get(iteration + 1).require_function(cx)?.clone()), value),
        Resume::Throw(value) => (iterator.get_method(cx, key!("throw"))?, value),
        Resume::Return(value) => (iterator.get_method(cx, key!("return"))?, value),
    };
    Ok(match method {
        Some(method) => Ok(method.call(cx, iterator, std::slice::from_ref(value))?),
        None => Err(how),
    })
}

/// If the inner iterator is done, how `yield*` ends.
fn finished(cx: &mut Context, result: &Value, is_returning: bool) -> Completion<Option<Value>> {
    let result = Iter::require_result(cx, result)?;
    if !result.get(cx, key!("done"))?.to_boolean() {
        return Ok(None);
    }
    let value = result.get(cx, key!("value"))?;
    if is_returning { Err(cx.unwind(Abrupt::Return, value)) } else { Ok(Some(value)) }
}

fn delegate(cx: &mut Context, frame: Frame, iteration: SlotIndex, point: Point) -> Completion<Value> {
    let how = point.resumed(frame).unwrap_or(Resume::Next(Value::UNDEFINED));
    let is_returning = matches!(how, Resume::Return(_));
    let is_generator = frame.get(iteration + 1).as_object() == cx.realm.existing(Intrinsic::GeneratorNext).as_ref();
    let answer = match how {
        // Nobody could see the result objects that pass between two generators.
        Resume::Next(_) if is_generator => match generator::resume(cx, frame.get(iteration), "next", how)? {
            Step::Return(value) => return Ok(value),
            Step::YieldResult(result) => Ok(result),
            step => return Err(point.suspend(cx, frame, step)),
        },
        how => send(cx, frame, iteration, how)?,
    };
    match answer {
        Ok(result) => {
            finished(cx, &result, is_returning)?.ok_or_else(|| point.suspend(cx, frame, Step::YieldResult(result)))
        }
        Err(Resume::Throw(_)) => {
            frame.iteration(iteration).close(cx).and_then(|()| Err(cx.type_error(NO_THROW_METHOD)))
        }
        Err(how) => how.into_completion(cx),
    }
}

/// The points at which an async `yield*` waits.
#[derive(Clone, Copy)]
struct Waits {
    for_result: Point,
    for_last_result: Point,
    for_request: Point,
    for_returned_value: Point,
    for_final_value: Point,
    for_closing: Point,
}

impl Waits {
    /// If a replay is heading for one of them, ends it.
    fn resumed(&self, frame: Frame) -> Option<(Point, Resume)> {
        let Self { for_result, for_last_result, for_request, for_returned_value, for_final_value, for_closing } = *self;
        [for_result, for_request, for_last_result, for_returned_value, for_final_value, for_closing]
            .into_iter()
            .find_map(|point| Some((point, point.resumed(frame)?)))
    }
}

fn delegate_async(cx: &mut Context, frame: Frame, iteration: SlotIndex, waits: &Waits) -> Completion<Value> {
    let how = match waits.resumed(frame) {
        None => Resume::Next(Value::UNDEFINED),
        Some((point, how)) if point == waits.for_result || point == waits.for_last_result => {
            let result = how.into_completion(cx)?;
            if let Some(value) = finished(cx, &result, point == waits.for_last_result)? {
                return Ok(value);
            }
            let value = result.get(cx, key!("value"))?;
            return Err(waits.for_request.suspend(cx, frame, Step::Yield(value)));
        }
        Some((_, Resume::Return(value))) => {
            return Err(waits.for_returned_value.suspend(cx, frame, Step::Await(value)));
        }
        Some((point, Resume::Next(value))) if point == waits.for_returned_value => Resume::Return(value),
        Some((point, how)) if point == waits.for_final_value => {
            return how.into_completion(cx).and_then(|it| Resume::Return(it).into_completion(cx));
        }
        Some((point, how)) if point == waits.for_closing => {
            let result = how.into_completion(cx)?;
            Iter::require_result(cx, &result)?;
            return Err(cx.type_error(NO_THROW_METHOD));
        }
        Some((_, how)) => how,
    };
    let result_point = if matches!(how, Resume::Return(_)) { waits.for_last_result } else { waits.for_result };
    let (point, awaited) = match send(cx, frame, iteration, how)? {
        Ok(result) => (result_point, result),
        Err(Resume::Return(value)) => (waits.for_final_value, value),
        Err(_) => match frame.get(iteration).get_method(cx, key!("return"))? {
            Some(close) => (waits.for_closing, close.call(cx, frame.get(iteration), &[])?),
            None => return Err(cx.type_error(NO_THROW_METHOD)),
        },
    };
    Err(point.suspend(cx, frame, Step::Await(awaited)))
}

impl Builder<'_> {
    /// The node that stops with the value of `operand`, and gives what it is resumed with.
    pub(super) fn stop(&mut self, operand: Op, span: Span, step: impl Fn(Value) -> Step + 'static) -> Op {
        let (operand, point) = (operand.input(), self.point());
        Op::Node(expression(move |cx, frame| {
            if let Some(how) = point.resumed(frame) {
                return how.into_completion(cx);
            }
            let value = operand.evaluate(cx, frame)?;
            frame.at(span);
            Err(point.suspend(cx, frame, step(value)))
        }))
    }

    pub(super) fn await_value(&mut self, operand: Op, span: Span) -> Op {
        self.stop(operand, span, Step::Await)
    }

    pub(super) fn yield_value(&mut self, operand: Option<&tree::Expr>, span: Span) -> Op {
        let operand = operand.map_or(Op::UNDEFINED, |operand| self.expression(operand));
        if !self.is_async_generator {
            return self.stop(operand, span, Step::Yield);
        }
        let operand = self.await_value(operand, span).node();
        let (request, returned_value) = (self.point(), self.point());
        Op::Node(expression(move |cx, frame| {
            if let Some(how) = returned_value.resumed(frame) {
                return how.into_completion(cx).and_then(|value| Resume::Return(value).into_completion(cx));
            }
            match request.resumed(frame) {
                Some(Resume::Return(value)) => Err(returned_value.suspend(cx, frame, Step::Await(value))),
                Some(how) => how.into_completion(cx),
                None => {
                    operand.evaluate(cx, frame).and_then(|value| Err(request.suspend(cx, frame, Step::Yield(value))))
                }
            }
        }))
    }

    pub(super) fn yield_all(&mut self, steps: &mut Steps, operand: &tree::Expr, span: Span) -> Op {
        let (iteration, operand_span) = (self.slots(2), operand.span);
        let iterable = self.expression(operand);
        if self.is_async_generator {
            steps.push(self, open_async_into(iteration, iterable, operand_span));
            let [for_result, for_last_result, for_request, for_returned_value, for_final_value, for_closing] =
                [(); 6].map(|()| self.point());
            let waits =
                Waits { for_result, for_last_result, for_request, for_returned_value, for_final_value, for_closing };
            return expression(move |cx, frame| delegate_async(cx, frame, iteration, &waits)).into();
        }
        let iterable = iterable.input();
        steps.push(
            self,
            statement(move |cx, frame| {
                let iterable = iterable.evaluate(cx, frame)?;
                frame.at(span);
                let opened = Iter::try_open_real(cx, &iterable)?;
                *frame.iteration(iteration) = opened.ok_or_else(|| is_not(cx, frame, operand_span, "iterable"))?;
                Ok(())
            }),
        );
        let point = self.point();
        expression(move |cx, frame| delegate(cx, frame, iteration, point)).into()
    }
}
