//! Loops.

use super::builder::{Target, keeps};
use super::comparisons::slot_order;
use super::operators::UpdateSlot;
use super::prelude::*;
use crate::eval::environment::Environment;
use crate::syntax::tree::{BinaryOp, DeclarationKind, StatementKind};

/// The body of a loop, and the labels of its `break` and `continue`.
pub(super) struct Rounds {
    body: Stmt,
    exit: Label,
    next_round: Label,
    replay: Replay,
    /// The latest suspension point before the body.
    before: u32,
}

impl Rounds {
    /// Runs the body, and gives the flow with which the loop ends, if it does.
    #[inline(always)]
    fn run(&self, cx: &mut Context, frame: Frame) -> Completion<Option<Flow>> {
        let flow = self.body.execute(cx, frame)?;
        if flow.is_normal() || flow.goes_to(self.next_round) {
            return Ok(None);
        }
        Ok(Some(if flow.goes_to(self.exit) { Flow::NORMAL } else { flow }))
    }

    /// The loop that runs `update` after each round, while `test` holds.
    #[inline(always)]
    pub fn repeat(
        self,
        test: impl Fn(&mut Context, Frame) -> Completion<bool> + 'static,
        update: impl Fn(&mut Context, Frame) -> Completion<()> + 'static,
        span: Span,
    ) -> Stmt {
        flowing(move |cx, frame| {
            let mut is_past_test = self.replay.target(frame) > self.before;
            while std::mem::take(&mut is_past_test) || test(cx, frame)? {
                if let Some(flow) = self.run(cx, frame)? {
                    return Ok(flow);
                }
                update(cx, frame)?;
                back_edge(cx, frame, span)?;
            }
            Ok(Flow::NORMAL)
        })
    }
}

#[inline(always)]
fn back_edge(cx: &mut Context, frame: Frame, span: Span) -> Completion<()> {
    if !crate::heap::stack::needs_attention() {
        return Ok(());
    }
    frame.at(span);
    cx.attend()
}

struct Counting<'a> {
    step: UpdateSlot<false>,
    limit: &'a tree::Expr,
    span: Span,
    build: fn(Rounds, UpdateSlot<false>, Op, Span) -> Stmt,
}

fn count<const LESS: bool, const OR_EQUAL: bool>(
    rounds: Rounds,
    step: UpdateSlot<false>,
    limit: Op,
    span: Span,
) -> Stmt {
    with_operand!(int limit, |limit| {
        let test = slot_order::<LESS, OR_EQUAL>(step.slot, limit, span);
        rounds.repeat(
            #[inline(always)]
            move |cx, frame| test.test(cx, frame),
            #[inline(always)]
            move |cx, frame| step.perform(cx, frame),
            span,
        )
    })
}

impl Builder<'_> {
    /// Builds the body of a loop. A replay passes over it on the way to a later part of the loop.
    pub(super) fn rounds(
        &mut self,
        names: Vec<Name>,
        later_suspends: bool,
        build: impl FnOnce(&mut Self) -> Stmt,
    ) -> Rounds {
        let (exit, next_round) = (self.label(), self.label());
        let before = self.points;
        let body = self.targeted(Target { names, takes_plain_break: true, exit, next_round: Some(next_round) }, build);
        let body = if later_suspends { self.skipped_after(self.points, body) } else { body };
        Rounds { body, exit, next_round, replay: self.replay, before }
    }

    /// A `while` or the rest of a `for`. Each round gets a copy of the environment in the slot `renewed`.
    pub(super) fn conditional_loop(
        &mut self,
        test: Option<&tree::Expr>,
        body: &tree::Statement,
        update: Option<&tree::Expr>,
        renewed: Option<SlotIndex>,
        names: Vec<Name>,
    ) -> Stmt {
        if let (Some(test), Some(update), None) = (test, update, renewed)
            && let Some(counted) = self.counting(test, update)
        {
            return self.counted_loop(counted, body, names);
        }
        let update_suspends = update.is_some_and(|update| update.suspends);
        let span = test.or(update).map(|part| part.span).unwrap_or_default();
        let test = test.map_or(Op::Constant(Value::TRUE), |test| self.expression(test)).node();
        let rounds = self.rounds(names, update_suspends, |this| this.body(body));
        let mut steps = Steps::default();
        renewed.into_iter().for_each(|slot| steps.push(self, renew(slot)));
        update.into_iter().for_each(|update| self.effect(&mut steps, update));
        let update = (!steps.is_empty()).then(|| self.block_of(steps));
        let advance = move |cx: &mut Context, frame| {
            update.as_ref().map_or(Ok(()), |update| update.execute(cx, frame).map(std::mem::forget))
        };
        rounds.repeat(move |cx, frame| test.test(cx, frame), advance, span)
    }

    /// The parts of a loop's head, if it is like `i < limit; i++` with `i` in a slot.
    fn counting<'a>(&self, test: &'a tree::Expr, update: &tree::Expr) -> Option<Counting<'a>> {
        let (ExprKind::Binary(operator, left, limit), ExprKind::Update { increment, target, .. }) =
            (&test.kind, &update.kind)
        else {
            return None;
        };
        let (ExprKind::Name(name), ExprKind::Name(updated)) = (&left.kind, &target.kind) else { return None };
        let build = match operator {
            BinaryOp::Less => count::<true, false>,
            BinaryOp::LessOrEqual => count::<true, true>,
            BinaryOp::Greater => count::<false, false>,
            BinaryOp::GreaterOrEqual => count::<false, true>,
            _ => return None,
        };
        let resolution = self.resolve(name);
        let is_plain = name == updated && resolution.objects.is_empty() && !test.suspends && keeps(limit, name);
        let slot = resolution.place.filter(|_| is_plain)?.writable_slot()?;
        let step = UpdateSlot { slot, step: if *increment { 1 } else { -1 }, span: target.span };
        Some(Counting { step, limit, span: test.span, build })
    }

    /// Such a loop is one node with its test and its update.
    fn counted_loop(&mut self, counting: Counting<'_>, body: &tree::Statement, names: Vec<Name>) -> Stmt {
        let limit = self.expression(counting.limit);
        let rounds = self.rounds(names, false, |this| this.body(body));
        (counting.build)(rounds, counting.step, limit, counting.span)
    }

    pub(super) fn do_while(&mut self, body: &tree::Statement, test: &tree::Expr, names: Vec<Name>) -> Stmt {
        let rounds = self.rounds(names, test.suspends, |this| this.body(body));
        let (span, test) = (test.span, self.expression(test).node());
        flowing(move |cx, frame| {
            loop {
                if let Some(flow) = rounds.run(cx, frame)? {
                    return Ok(flow);
                } else if !test.test(cx, frame)? {
                    return Ok(Flow::NORMAL);
                }
                back_edge(cx, frame, span)?;
            }
        })
    }

    pub(super) fn for_loop(&mut self, header: &tree::For, names: Vec<Name>) -> Stmt {
        let mut steps = Steps::default();
        header.scope.iter().for_each(|scope| self.enter(&mut steps, scope, &[]));
        let kind = match header.init.as_ref().map(|init| &init.kind) {
            Some(StatementKind::Declaration(declaration)) => Some(declaration.kind),
            _ => None,
        };
        let is_captured = header.scope.as_ref().is_some_and(|scope| scope.cells() > 0);
        let renewed = (is_captured && kind == Some(DeclarationKind::Let)).then(|| self.scopes.environment());
        self.with_resources(&mut steps, kind.into_iter(), |this, steps| {
            let completion = this.completion.take();
            this.statements(steps, header.init.as_slice());
            this.completion = completion;
            renewed.into_iter().for_each(|slot| steps.push(this, renew(slot)));
            let rounds =
                this.conditional_loop(header.test.as_ref(), &header.body, header.update.as_ref(), renewed, names);
            steps.push(this, rounds);
        });
        header.scope.iter().for_each(|_| self.leave());
        self.block_of(steps)
    }
}

fn renew(slot: SlotIndex) -> Stmt {
    action(move |_, frame| frame.set(slot, Environment::of(frame.get(slot)).duplicate()))
}
