//! Chains that suspend, such as `await a + await b + …` and `else if`.
//!
//! As nested nodes, each resumption would walk down the chain again. So they are built as lists.

use super::literals::take;
use super::prelude::*;
use super::{control, operators};
use crate::syntax::tree::StatementKind;

/// One `if` of a chain.
struct Branch {
    test: Expr,
    /// The latest suspension point before `then`.
    last_of_test: u32,
    then: Stmt,
}

/// Whether `expr` is an operator with one like it beside it, which suspends.
pub(super) fn is_chain(expr: &tree::Expr) -> bool {
    match &expr.kind {
        ExprKind::Binary(_, left, _) => left.suspends && matches!(left.kind, ExprKind::Binary(..)),
        ExprKind::Logical(_, left, right) => {
            [left, right].iter().any(|side| side.suspends && matches!(side.kind, ExprKind::Logical(..)))
        }
        _ => false,
    }
}

impl Builder<'_> {
    /// Builds [a chain of operators](is_chain) as steps that keep the value so far in a slot.
    pub(super) fn operator_chain(&mut self, steps: &mut Steps, expr: &tree::Expr) -> Op {
        let (mut first, mut links) = (expr, Vec::new());
        while let ExprKind::Binary(_, left, _) | ExprKind::Logical(_, left, _) = &first.kind
            && first.suspends
        {
            links.push(first);
            first = left;
        }
        let first = self.expression(first);
        let slot = self.spill(steps, first);
        for link in links.into_iter().rev() {
            match &link.kind {
                ExprKind::Binary(operator, _, right) => {
                    let value = operators::binary(*operator, Op::Local(slot), self.expression(right), link.span);
                    steps.push(self, value.node().into_store(slot));
                }
                ExprKind::Logical(operator, _, right) => {
                    let mut rest = Some(&**right);
                    while let Some(operands) = rest.take() {
                        // `a || (b || c)` means `(a || b) || c`.
                        let next = match &operands.kind {
                            ExprKind::Logical(inner, next, after) if inner == operator => {
                                rest = Some(after);
                                next
                            }
                            _ => operands,
                        };
                        let value = control::logical(*operator, Op::Local(slot), self.expression(next));
                        steps.push(self, value.node().into_store(slot));
                    }
                }
                _ => unreachable!("only operators are links"),
            }
        }
        take(slot)
    }

    /// An `if` that suspends, with each `else if` after it. A replay goes by its point, and tests nothing again.
    pub(super) fn if_chain(&mut self, statement: &tree::Statement) -> Stmt {
        let (mut rest, mut branches, mut ends) = (Some(statement), Vec::new(), Vec::new());
        while let Some(tree::Statement { kind: StatementKind::If(test, then, otherwise), suspends: true }) = rest {
            let test = self.expression(test).node();
            branches.push(Branch { test, last_of_test: self.points, then: self.body(then) });
            ends.push(self.points);
            rest = otherwise.as_deref();
        }
        let otherwise = rest.and_then(|otherwise| self.statement(otherwise));
        let replay = self.replay;
        if let [last] = ends[..]
            && let Some(Branch { test, last_of_test, then }) = branches.pop()
        {
            let holds = condition(move |cx, frame| match replay.target(frame) {
                target if target > last_of_test => Ok(target <= last),
                _ => test.test(cx, frame),
            });
            return holds.into_if(then, otherwise);
        }
        let parts = Parts::new(replay, ends);
        flowing(move |cx, frame| {
            for branch in &branches[parts.finished(frame)..] {
                if replay.target(frame) > branch.last_of_test || branch.test.test(cx, frame)? {
                    return branch.then.execute(cx, frame);
                }
            }
            otherwise.as_ref().map_or(Ok(Flow::NORMAL), |otherwise| otherwise.execute(cx, frame))
        })
    }
}
