//! `try`, `catch` and `finally`.

use super::prelude::*;
use super::scopes::State;
use crate::syntax::tree::{Catch, Pattern, Try};

const FLOWS: i32 = 0;
const THROWS: i32 = 1;
const RETURNS: i32 = 2;

/// Two slots that keep how some code ended, while its clean-up runs and perhaps suspends.
#[derive(Clone, Copy)]
pub(super) struct Pending(SlotIndex);

impl Pending {
    pub fn new(builder: &mut Builder<'_>) -> Self {
        Self(builder.slots(2))
    }

    fn set(self, frame: Frame, how: i32, value: Value) {
        frame.set(self.0, how);
        frame.set(self.0 + 1, value);
    }

    pub fn is_throw(self, frame: Frame) -> bool {
        frame.get(self.0).as_int() == Some(THROWS)
    }

    /// Makes the code end with the exception that `combine` gives for its earlier one, if any.
    pub fn throw(self, frame: Frame, combine: impl FnOnce(Option<Value>) -> Value) {
        self.set(frame, THROWS, combine(self.is_throw(frame).then(|| frame.take(self.0 + 1))));
    }

    /// Runs `body`, which has just been built, then the clean-up, and then ends as `body` did.
    pub fn finally(self, builder: &mut Builder<'_>, body: Stmt, build: impl FnOnce(&mut Builder<'_>) -> Stmt) -> Stmt {
        let (last, replay) = (builder.points, builder.replay);
        let clean_up = build(builder);
        flowing(move |cx, frame| {
            if replay.target(frame) <= last {
                match (body.execute(cx, frame), cx.abrupt) {
                    (Ok(flow), _) => self.set(frame, FLOWS, flow.0),
                    (Err(_), Abrupt::Throw) => self.set(frame, THROWS, std::mem::take(&mut cx.pending)),
                    (Err(_), Abrupt::Return) => self.set(frame, RETURNS, std::mem::take(&mut cx.pending)),
                    (Err(thrown), _) => return Err(thrown),
                }
            }
            proceed!(clean_up.execute(cx, frame));
            let value = frame.take(self.0 + 1);
            match frame.get(self.0).as_int() {
                Some(THROWS) => Err(cx.throw(value)),
                Some(RETURNS) => Err(cx.unwind(Abrupt::Return, value)),
                _ => Ok(Flow(value)),
            }
        })
    }
}

impl Builder<'_> {
    /// Runs `handler` with the exception of `body` in a slot. `last` is the last suspension point of `body`.
    pub(super) fn try_catch(&self, body: Stmt, last: u32, exception: SlotIndex, handler: Stmt) -> Stmt {
        let replay = self.replay;
        flowing(move |cx, frame| {
            if replay.target(frame) <= last {
                match body.execute(cx, frame) {
                    Ok(flow) => return Ok(flow),
                    Err(thrown) => frame.set(exception, cx.catch(thrown)?),
                }
            }
            handler.execute(cx, frame)
        })
    }

    pub(super) fn try_statement(&mut self, statement: &Try) -> Stmt {
        let Some(finally) = &statement.finally else { return self.try_and_catch(statement) };
        let pending = Pending::new(self);
        let body = self.without_tail_calls(|this| this.try_and_catch(statement));
        pending.finally(self, body, |this| {
            let mut steps = Steps::default();
            let kept = this.completion.map(|slot| (slot, this.spill(&mut steps, Op::Local(slot))));
            this.reset_completion(&mut steps);
            let block = this.block(finally);
            steps.push(this, block);
            kept.into_iter().for_each(|(slot, kept)| steps.push(this, Op::Local(kept).node().into_store(slot)));
            this.block_of(steps)
        })
    }

    fn try_and_catch(&mut self, statement: &Try) -> Stmt {
        let first_free = self.next_slot;
        let body = self.without_tail_calls(|this| this.block(&statement.body));
        self.next_slot = first_free;
        let Some(Catch { parameter, body: handler }) = &statement.catch else { return body };
        let (last, exception, mut steps) = (self.points, self.slot(), Steps::default());
        self.reset_completion(&mut steps);
        match parameter {
            Some((Pattern::Name(name), scope)) => {
                self.enter(&mut steps, scope, &[(name.name.clone(), exception, State::Initialized)])
            }
            Some((pattern, scope)) => {
                self.enter(&mut steps, scope, &[]);
                self.destructure(&mut steps, pattern, exception, None, true);
            }
            None => {}
        }
        let handler = self.block(handler);
        steps.push(self, handler);
        parameter.iter().for_each(|_| self.leave());
        self.try_catch(body, last, exception, self.block_of(steps))
    }
}
