//! The state of building one function: its slots, its suspension points, and the order of its operands.

use std::rc::Rc;

use super::prelude::*;
use super::scopes::Scopes;
use super::{InstanceElements, control};
use crate::eval::code::{Built, Unit};
use crate::eval::replay::REPLAY_SLOTS;
use crate::heap::{Gc, stack};
use crate::syntax::scope::Scope;

/// A node that checks the native stack goes in at every so many levels of nesting.
const LEVELS_PER_CHECK: u32 = 48;
/// How much of an expression is searched for an assignment, before it is taken to have one.
const SEARCH_BUDGET: u32 = 96;

/// A statement that `break` or `continue` can name.
pub(super) struct Target {
    pub names: Vec<Name>,
    /// Whether a `break` with no name goes here.
    pub takes_plain_break: bool,
    pub exit: Label,
    pub next_round: Option<Label>,
}

pub(super) struct Builder<'a> {
    pub cx: &'a mut Context,
    pub unit: Gc<Unit>,
    pub strict: bool,
    pub is_async_generator: bool,
    pub scopes: Scopes,
    /// The scope of the function that is being built.
    pub own_scope: Option<Rc<Scope>>,
    pub instance_elements: Option<Rc<InstanceElements>>,
    /// The first free slot. Slots are given back in the reverse order of their taking.
    pub next_slot: SlotIndex,
    /// Slots from here on have not been used yet, and so are undefined.
    pub most_slots: SlotIndex,
    /// The number of the latest suspension point.
    pub points: u32,
    pub replay: Replay,
    pub depth: u32,
    pub targets: Vec<Target>,
    labels: u32,
    /// Where a script or an `eval` keeps its completion value.
    pub completion: Option<SlotIndex>,
    /// Where the innermost block keeps the resources of its `using` declarations.
    pub resources: Option<SlotIndex>,
    /// Where the key is that names the function or class about to be built.
    pub naming_key: Option<SlotIndex>,
    /// Whether a `return` here leaves nothing more to do, in a function with proper tail calls.
    pub may_tail_call: bool,
    pub has_tail_calls: bool,
    pub uses_this: bool,
}

/// Statements that run one after another, each with the latest suspension point when it was built.
#[derive(Default)]
pub(super) struct Steps(Vec<(Stmt, u32)>);

impl Steps {
    pub fn push(&mut self, builder: &Builder<'_>, step: Stmt) {
        self.0.push((step, builder.points));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Keeps a deep tree from overflowing the stack, both when it runs and when it is dropped.
struct Guarded<T>(Option<T>, Replay);

impl<T> Drop for Guarded<T> {
    fn drop(&mut self) {
        stack::with_room(|| drop(self.0.take()));
    }
}

impl<T> Guarded<T> {
    fn enter(&self, cx: &mut Context, frame: Frame) -> Completion<&T> {
        if stack::is_low() {
            self.1.abandon(frame);
            cx.attend()?;
        }
        Ok(self.0.as_ref().expect("it is taken only on drop"))
    }
}

impl<'a> Builder<'a> {
    pub fn new(cx: &'a mut Context, unit: Gc<Unit>, scopes: Scopes, strict: bool) -> Self {
        Self {
            cx,
            unit,
            strict,
            is_async_generator: false,
            scopes,
            own_scope: None,
            instance_elements: None,
            next_slot: 1,
            most_slots: 1,
            points: 0,
            replay: Replay::default(),
            depth: 0,
            targets: Vec::new(),
            labels: 0,
            completion: None,
            resources: None,
            naming_key: None,
            may_tail_call: false,
            has_tail_calls: false,
            uses_this: false,
        }
    }

    /// The function, as one with no parameters.
    pub fn finish(self, body: Expr) -> Built {
        Built {
            body,
            slots: self.most_slots as u32,
            parameters: 0,
            coerces_this: self.uses_this && !self.strict,
            has_tail_calls: self.has_tail_calls,
            new_target: None,
            rest: None,
            arguments: None,
            shows_callee: false,
            replay: self.replay,
            scope: self.own_scope,
        }
    }

    /// The first of `count` slots, which are free again after the enclosing expression, statement or scope.
    pub fn slots(&mut self, count: SlotIndex) -> SlotIndex {
        self.next_slot += count;
        self.most_slots = self.most_slots.max(self.next_slot);
        self.next_slot - count
    }

    pub fn slot(&mut self) -> SlotIndex {
        self.slots(1)
    }

    /// Takes the slots that the body of a coroutine needs in order to suspend.
    pub fn prepare_replay(&mut self) {
        self.replay = Replay::in_slots(self.slots(REPLAY_SLOTS));
    }

    pub fn point(&mut self) -> Point {
        self.points += 1;
        self.replay.point(self.points)
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    /// Builds one level deeper, and gives back the slots taken there. It tells whether this level needs a guard.
    fn nest<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let first_free = self.next_slot;
        self.depth += 1;
        let built = stack::with_room(|| build(self));
        self.depth -= 1;
        self.next_slot = first_free;
        (built, self.depth % LEVELS_PER_CHECK == LEVELS_PER_CHECK - 1)
    }

    pub fn nest_expression(&mut self, build: impl FnOnce(&mut Self) -> Op) -> Op {
        match self.nest(build) {
            (built, true) if built.again().is_none() => {
                let guarded = Guarded(Some(built.node()), self.replay);
                expression(move |cx, frame| guarded.enter(cx, frame)?.evaluate(cx, frame)).into()
            }
            (built, _) => built,
        }
    }

    pub fn nest_statement(&mut self, build: impl FnOnce(&mut Self) -> Option<Stmt>) -> Option<Stmt> {
        match self.nest(build) {
            (Some(node), true) => {
                let guarded = Guarded(Some(node), self.replay);
                Some(flowing(move |cx, frame| guarded.enter(cx, frame)?.execute(cx, frame)))
            }
            (built, _) => built,
        }
    }

    /// Builds an operand whose value is needed only after `later` has been evaluated.
    pub fn operand_before<'e>(&mut self, operand: &tree::Expr, later: impl IntoIterator<Item = &'e tree::Expr>) -> Op {
        let built = self.expression(operand);
        self.kept_across(operand, built, later)
    }

    /// The same, for an operand that has just been built.
    pub fn kept_across<'e>(
        &mut self,
        operand: &tree::Expr,
        built: Op,
        later: impl IntoIterator<Item = &'e tree::Expr>,
    ) -> Op {
        let (mut suspends, mut assigns, mut budget) = (false, false, SEARCH_BUDGET);
        let name = match (&operand.kind, &built) {
            (ExprKind::Name(name), Op::Local(_)) => Some(name),
            _ => None,
        };
        for later in later {
            suspends |= later.suspends;
            assigns = assigns || name.is_some_and(|name| may_assign(later, name, &mut budget));
        }
        let built = if assigns { built.node().into() } else { built };
        // A slot that nothing writes meanwhile can simply be read again.
        if suspends && !matches!(built, Op::Local(_)) { self.remembered(built) } else { built }
    }

    /// Makes a node that has just been built give its value again in a replay, in place of running twice.
    pub fn remembered(&mut self, built: Op) -> Op {
        if matches!(built, Op::Constant(_)) {
            return built;
        }
        let (node, slot, last, replay) = (built.node(), self.slot(), self.points, self.replay);
        Op::Node(expression(move |cx, frame| {
            if replay.target(frame) <= last {
                frame.set(slot, node.evaluate(cx, frame)?);
            }
            Ok(frame.get(slot).clone())
        }))
    }

    pub fn remembered_if(&mut self, later_suspends: bool, built: Op) -> Op {
        if later_suspends { self.remembered(built) } else { built }
    }

    /// Evaluates `built` into a slot of its own as a step.
    pub fn spill(&mut self, steps: &mut Steps, built: Op) -> SlotIndex {
        let slot = self.slot();
        steps.push(self, built.node().into_store(slot));
        slot
    }

    /// An operand that can be read any number of times, by way of a step if need be.
    pub fn settle(&mut self, steps: &mut Steps, built: Op) -> Op {
        if built.again().is_some() { built } else { Op::Local(self.spill(steps, built)) }
    }

    /// The steps, with those that a replay must pass over marked so.
    pub fn ordered(&self, steps: Steps) -> Vec<Stmt> {
        let (mut groups, mut ends) = (Vec::new(), Vec::new());
        let mut steps = steps.0.into_iter().peekable();
        while let Some((step, last)) = steps.next_if(|(_, last)| *last < self.points) {
            let mut group = vec![step];
            while let Some((next, _)) = steps.next_if(|next| next.1 == last) {
                group.push(next);
            }
            groups.push(control::block(group));
            ends.push(last);
        }
        let earlier = match ends[..] {
            [] => None,
            [last] => groups.pop().map(|group| self.skipped_after(last, group)),
            _ => {
                let parts = Parts::new(self.replay, ends);
                Some(flowing(move |cx, frame| {
                    for group in &groups[parts.finished(frame)..] {
                        proceed!(group.execute(cx, frame));
                    }
                    Ok(Flow::NORMAL)
                }))
            }
        };
        earlier.into_iter().chain(steps.map(|(step, _)| step)).collect()
    }

    /// Passes over `inner` in a replay that is heading for a point after `last`.
    pub fn skipped_after(&self, last: u32, inner: Stmt) -> Stmt {
        let replay = self.replay;
        flowing(move |cx, frame| if replay.target(frame) > last { Ok(Flow::NORMAL) } else { inner.execute(cx, frame) })
    }

    pub fn block_of(&self, steps: Steps) -> Stmt {
        control::block(self.ordered(steps))
    }

    /// The steps, then `result`.
    pub fn sequence(&self, steps: Steps, result: Op) -> Op {
        if steps.is_empty() { result } else { control::body(self.ordered(steps), result).into() }
    }
}

/// Whether evaluating `expr` is sure to leave the variable `name` alone, which no closure can reach.
pub(super) fn keeps(expr: &tree::Expr, name: &Name) -> bool {
    !may_assign(expr, name, &mut { SEARCH_BUDGET })
}

/// Whether evaluating `expr` may write the variable `name`, which no closure can reach.
fn may_assign(expr: &tree::Expr, name: &Name, budget: &mut u32) -> bool {
    use ExprKind::*;
    let Some(left) = budget.checked_sub(1) else { return true };
    *budget = left;
    let is_it = |target: &tree::Expr| matches!(&target.kind, Name(target) if target == name);
    let mut any = |operands: &[&tree::Expr]| operands.iter().any(|operand| may_assign(operand, name, budget));
    match &expr.kind {
        Null
        | Bool(_)
        | Number(_)
        | BigInt(_)
        | String(_)
        | RegExp { .. }
        | Data
        | Function(_)
        | Name(_)
        | This
        | NewTarget => false,
        Member(one, _) | Private(one, _) | Unary(_, one) | Chain(one) | Optional(one) | Await(one) => any(&[one]),
        Index(left, right) | Binary(_, left, right) | Logical(_, left, right) => any(&[left, right]),
        Conditional(test, left, right) => any(&[test, left, right]),
        Update { target, .. } => is_it(target) || any(&[target]),
        Compound(_, target, value) | LogicalAssign(_, target, value) => is_it(target) || any(&[target, value]),
        Assign(target, value) => match &**target {
            tree::Pattern::Name(target) => target.name == *name || any(&[value]),
            tree::Pattern::Expr(target) => any(&[target, value]),
            _ => true,
        },
        Call(callee, items) | New(callee, items) => {
            any(&[callee]) || items.iter().filter_map(operand_of).any(|item| any(&[item]))
        }
        Array(items) => items.iter().filter_map(operand_of).any(|item| any(&[item])),
        _ => true,
    }
}

pub(super) fn operand_of(argument: &tree::Argument) -> Option<&tree::Expr> {
    match argument {
        tree::Argument::Value(operand) | tree::Argument::Spread(operand) => Some(operand),
        tree::Argument::Hole => None,
    }
}
