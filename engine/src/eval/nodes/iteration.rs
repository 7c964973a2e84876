//! `for…of`, `for await` and `for…in`, and the opening and closing of iterators.

use super::callee_text::is_not;
use super::prelude::*;
use super::unwinding::Pending;
use crate::builtins::async_iterator;
use crate::heap::Gc;
use crate::object::{Enumeration, Iter};
use crate::syntax::tree::{DeclarationKind, ForEach, ForEachKind};

/// Starts to iterate over the value of the expression at `span`.
#[inline]
pub(super) fn open(cx: &mut Context, frame: Frame, iterable: &Value, span: Span) -> Completion<Iter> {
    frame.at(span);
    Iter::try_open(cx, iterable)?.ok_or_else(|| is_not(cx, frame, span, "iterable"))
}

/// The step that starts an iteration in two slots. `span` is that of the iterable itself if `names_it`.
pub(super) fn open_into(iteration: SlotIndex, iterable: Op, span: Span, names_it: bool) -> Stmt {
    let iterable = iterable.input();
    statement(move |cx, frame| {
        let iterable = iterable.evaluate(cx, frame)?;
        frame.at(span);
        *frame.iteration(iteration) =
            if names_it { open(cx, frame, &iterable, span)? } else { Iter::open(cx, &iterable)? };
        Ok(())
    })
}

/// Runs `body`, and then closes the iteration unless that has ended or failed.
pub(super) fn closing(iteration: SlotIndex, body: Stmt) -> Stmt {
    flowing(move |cx, frame| {
        let result = body.execute(cx, frame);
        let iteration = frame.iteration(iteration);
        match (result, cx.abrupt) {
            (Ok(flow), _) => iteration.close(cx).map(|()| flow),
            (Err(thrown), Abrupt::Throw) => Err(iteration.close_for(cx, thrown)),
            (Err(_), Abrupt::Return) => {
                let value = std::mem::take(&mut cx.pending);
                iteration.close(cx).and_then(|()| Err(cx.unwind(Abrupt::Return, value)))
            }
            (Err(thrown), _) => Err(thrown),
        }
    })
}

impl Builder<'_> {
    pub(super) fn for_each(&mut self, header: &ForEach, names: Vec<Name>) -> Stmt {
        let (mut steps, span) = (Steps::default(), header.subject.span);
        let (state, current) = (self.slots(2), self.slot());
        header.scope.iter().for_each(|scope| self.enter(&mut steps, scope, &[]));
        let subject = self.expression(&header.subject);
        header.scope.iter().for_each(|_| self.leave());
        self.next_slot = current + 1;
        let node = match header.kind {
            ForEachKind::In => {
                let subject = subject.input();
                let start =
                    expression(move |cx, frame| subject.evaluate(cx, frame).and_then(|it| Enumeration::start(cx, &it)));
                steps.push(self, start.into_store(state));
                let enumeration = move |frame: Frame| Gc::<Enumeration>::from_value(frame.get(state)).map(Gc::read);
                let rounds = self.each(header, names, current, move |cx, frame| {
                    enumeration(frame).map_or(Ok(None), |enumeration| enumeration.step(cx))
                });
                flowing(move |cx, frame| {
                    let result = rounds.execute(cx, frame);
                    if result.is_ok() || cx.abrupt != Abrupt::Suspend {
                        enumeration(frame).into_iter().for_each(Enumeration::close);
                    }
                    result
                })
            }
            ForEachKind::Of => {
                steps.push(self, open_into(state, subject, span, true));
                let next = move |cx: &mut Context, frame: Frame| {
                    frame.at(span);
                    frame.iteration(state).step(cx)
                };
                closing(state, self.without_tail_calls(|this| this.each(header, names, current, next)))
            }
            ForEachKind::AwaitOf => {
                steps.push(self, open_async_into(state, subject, span));
                self.each_awaited(header, names, state, current)
            }
        };
        steps.push(self, node);
        self.block_of(steps)
    }

    /// The loop that puts what `next` gives in the slot `current`, and runs a round for it.
    fn each(
        &mut self,
        header: &ForEach,
        names: Vec<Name>,
        current: SlotIndex,
        next: impl Fn(&mut Context, Frame) -> Completion<Option<Value>> + 'static,
    ) -> Stmt {
        let test =
            move |cx: &mut Context, frame: Frame| Ok(next(cx, frame)?.map(|value| frame.set(current, value)).is_some());
        self.rounds(names, false, |this| this.round(header, current)).repeat(test, |_, _| Ok(()), header.subject.span)
    }

    /// Binds the value in the slot `current`, and runs the body.
    fn round(&mut self, header: &ForEach, current: SlotIndex) -> Stmt {
        let mut steps = Steps::default();
        let given = match &header.target {
            tree::Pattern::Name(name) => Some((name.name.clone(), current, super::scopes::State::Uninitialized)),
            _ => None,
        };
        header.scope.iter().for_each(|scope| self.enter(&mut steps, scope, given.as_slice()));
        self.with_resources(&mut steps, header.declaration.into_iter(), |this, steps| {
            let kind = header.declaration.unwrap_or(DeclarationKind::Var);
            let value = this.used(kind, Op::Local(current), header.subject.span);
            this.bind(steps, &header.target, None, None, kind != DeclarationKind::Var, |_| value);
            this.statement(&header.body).into_iter().for_each(|body| steps.push(this, body));
        });
        header.scope.iter().for_each(|_| self.leave());
        self.block_of(steps)
    }

    fn each_awaited(&mut self, header: &ForEach, names: Vec<Name>, state: SlotIndex, current: SlotIndex) -> Stmt {
        let (span, must_close, pending) = (header.subject.span, self.slot(), Pending::new(self));
        let request = expression(move |cx, frame| {
            frame.set(must_close, false);
            frame.at(span);
            frame.get(state + 1).require_function(cx)?.call(cx, frame.get(state), &[])
        });
        let result = self.await_value(request.into(), span).node();
        let test = move |cx: &mut Context, frame: Frame| {
            let result = result.evaluate(cx, frame)?;
            let result = Iter::require_result(cx, &result)?;
            if result.get(cx, key!("done"))?.to_boolean() {
                return Ok(false);
            }
            frame.set(current, result.get(cx, key!("value"))?);
            frame.set(must_close, true);
            Ok(true)
        };
        let rounds = self.rounds(names, false, |this| this.round(header, current)).repeat(test, |_, _| Ok(()), span);
        pending.finally(self, rounds, |this| {
            let (method, exception, replay) = (this.slot(), this.slot(), this.replay);
            let has_method = condition(move |cx, frame| {
                if replay.target(frame) == 0 {
                    let is_open = frame.get(must_close).to_boolean();
                    frame.set(method, if is_open { frame.get(state).get_method(cx, key!("return"))? } else { None });
                }
                Ok(frame.get(method).is_object())
            });
            let call = expression(move |cx, frame| frame.object(method).call(cx, frame.get(state), &[]));
            let result = this.await_value(call.into(), span).node();
            let check = statement(move |cx, frame| {
                result.evaluate(cx, frame).and_then(|it| Iter::require_result(cx, &it).map(drop))
            });
            let rethrow =
                statement(
                    move |cx, frame| {
                        if pending.is_throw(frame) { Ok(()) } else { Err(cx.throw(frame.take(exception))) }
                    },
                );
            this.try_catch(has_method.into_if(check, None), this.points, exception, rethrow)
        })
    }
}

/// The step that puts an async iterator and its `next` in two slots.
pub(super) fn open_async_into(iteration: SlotIndex, iterable: Op, span: Span) -> Stmt {
    let iterable = iterable.input();
    statement(move |cx, frame| {
        let iterable = iterable.evaluate(cx, frame)?;
        frame.at(span);
        let opened = async_iterator::try_open(cx, &iterable)?;
        *frame.iteration(iteration) = opened.ok_or_else(|| is_not(cx, frame, span, "async iterable"))?;
        Ok(())
    })
}
