//! Nodes that run others in order or by choice: blocks, function bodies and logical operators.

use super::prelude::*;
use crate::syntax::tree::LogicalOp;

/// A list of statements.
trait Statements: 'static {
    fn execute_all(&self, cx: &mut Context, frame: Frame) -> Completion<Flow>;
}

impl Statements for Box<[Stmt]> {
    #[inline(always)]
    fn execute_all(&self, cx: &mut Context, frame: Frame) -> Completion<Flow> {
        for statement in self {
            proceed!(statement.execute(cx, frame));
        }
        Ok(Flow::NORMAL)
    }
}

/// A short list has a call for each statement, which the processor predicts better than one call in a loop.
impl<const LENGTH: usize> Statements for [Stmt; LENGTH] {
    #[inline(always)]
    fn execute_all(&self, cx: &mut Context, frame: Frame) -> Completion<Flow> {
        macro_rules! execute {
            ($($index:literal)*) => {$(
                if let Some(statement) = self.get($index) {
                    proceed!(statement.execute(cx, frame));
                }
            )*};
        }
        const { assert!(LENGTH <= 8) };
        execute!(0 1 2 3 4 5 6 7);
        Ok(Flow::NORMAL)
    }
}

/// Compiles `$body` for lists of each short length and for long ones.
macro_rules! with_length {
    ($list:expr, |$name:ident| $body:expr) => {
        with_length!($list, [1 2 3 4 5 6 7 8], |$name| $body)
    };
    ($list:expr, [$($length:literal)*], |$name:ident| $body:expr) => {{
        let list: Vec<Stmt> = $list;
        match list.len() {
            $($length => {
                let Ok($name) = <[Stmt; $length]>::try_from(list) else { unreachable!("its length has been checked") };
                $body
            })*
            _ => {
                let $name = list.into_boxed_slice();
                $body
            }
        }
    }};
}

pub(super) fn block(mut statements: Vec<Stmt>) -> Stmt {
    let Some(last) = statements.pop() else { return action(|_, _| {}) };
    if statements.is_empty() {
        return last;
    }
    with_length!(statements, |first| flowing(move |cx, frame| {
        proceed!(first.execute_all(cx, frame));
        last.execute(cx, frame)
    }))
}

struct Body<S> {
    statements: S,
    result: Input,
}

impl<S: Statements> Expression for Body<S> {
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let flow = self.statements.execute_all(cx, frame)?;
        if flow.is_normal() { self.result.evaluate(cx, frame) } else { Ok(flow.0) }
    }
}

struct Procedure<S>(S);

impl<S: Statements> Expression for Procedure<S> {
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let flow = self.0.execute_all(cx, frame)?;
        Ok(if flow.is_normal() { Value::UNDEFINED } else { flow.0 })
    }
}

/// Statements that may return, and then `result` if none did.
pub(super) fn body(statements: Vec<Stmt>, result: Op) -> Expr {
    match result {
        result if statements.is_empty() => result.node(),
        Op::Constant(value) if value.is_undefined() => with_length!(statements, |list| Box::new(Procedure(list))),
        result => with_length!(statements, |statements| Box::new(Body { statements, result: result.input() })),
    }
}

/// `&&` if `STOPS_AT` is false, and `||` if it is true.
struct ShortCircuit<const STOPS_AT: bool>(Expr, Expr);

impl<const STOPS_AT: bool> Expression for ShortCircuit<STOPS_AT> {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let left = self.0.evaluate(cx, frame)?;
        if left.to_boolean() == STOPS_AT {
            return Ok(left);
        }
        drop(left);
        self.1.evaluate(cx, frame)
    }

    #[inline(always)]
    fn test(&self, cx: &mut Context, frame: Frame) -> Completion<bool> {
        if self.0.test(cx, frame)? == STOPS_AT { Ok(STOPS_AT) } else { self.1.test(cx, frame) }
    }

    #[inline(always)]
    fn perform(&self, cx: &mut Context, frame: Frame) -> Completion<()> {
        if self.0.test(cx, frame)? == STOPS_AT { Ok(()) } else { self.1.perform(cx, frame) }
    }
}

pub(super) fn logical(operator: LogicalOp, left: Op, right: Op) -> Op {
    let (left, right) = (left.node(), right.node());
    Op::Node(match operator {
        LogicalOp::And => Box::new(ShortCircuit::<false>(left, right)),
        LogicalOp::Or => Box::new(ShortCircuit::<true>(left, right)),
        LogicalOp::Coalesce => expression(move |cx, frame| {
            let left = left.evaluate(cx, frame)?;
            if left.is_nullish() { right.evaluate(cx, frame) } else { Ok(left) }
        }),
    })
}

pub(super) fn conditional(test: Op, then: Op, otherwise: Op) -> Op {
    let (test, then, otherwise) = (test.node(), then.input(), otherwise.input());
    expression(move |cx, frame| if test.test(cx, frame)? { &then } else { &otherwise }.evaluate(cx, frame)).into()
}
