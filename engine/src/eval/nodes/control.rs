//! Nodes that run others in order or by choice: blocks, function bodies, logical operators and `switch`.

use rustc_hash::FxHashMap;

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

/// Finds the statement at which a `switch` starts.
enum Cases {
    /// For each integer from `lowest` on.
    Integers {
        lowest: i32,
        starts: Box<[u32]>,
    },
    Strings(FxHashMap<JsString, u32>),
    Tests(Box<[(Expr, u32)]>),
}

impl Cases {
    fn new(cases: Vec<(Op, u32)>, default: u32) -> Self {
        let integers: Option<Vec<_>> = cases.iter().map(|(test, start)| Some((test.as_int()?, *start))).collect();
        let bounds = |all: &[(i32, u32)]| Some((all.iter().min()?.0, all.iter().max()?.0));
        if let Some((integers, (lowest, highest))) = integers.and_then(|all| bounds(&all).map(|bounds| (all, bounds)))
            && (highest.abs_diff(lowest) as usize) < 256 + integers.len() * 8
        {
            let mut starts = vec![default; highest.abs_diff(lowest) as usize + 1];
            integers.iter().rev().for_each(|&(case, start)| starts[case.abs_diff(lowest) as usize] = start);
            return Self::Integers { lowest, starts: starts.into() };
        }
        let string = |(test, start): &(Op, u32)| match test {
            Op::Constant(value) => Some((value.as_string()?.clone(), *start)),
            _ => None,
        };
        match cases.iter().rev().map(string).collect() {
            Some(strings) if cases.len() > 2 => Self::Strings(strings),
            _ => Self::Tests(cases.into_iter().map(|(test, start)| (test.node(), start)).collect()),
        }
    }

    #[inline(always)]
    fn find(&self, cx: &mut Context, frame: Frame, subject: &Value) -> Completion<Option<u32>> {
        Ok(match self {
            Self::Integers { lowest, starts } => {
                let exact = || subject.as_double().and_then(|double| crate::value::number::as_exact_int(double + 0.0));
                let integer = subject.as_int().or_else(exact);
                integer.and_then(|integer| starts.get(integer.wrapping_sub(*lowest) as u32 as usize)).copied()
            }
            Self::Strings(starts) => subject.as_string().and_then(|string| starts.get(string)).copied(),
            Self::Tests(tests) => {
                for (test, start) in tests {
                    if test.evaluate(cx, frame)?.strictly_equals(subject) {
                        return Ok(Some(*start));
                    }
                }
                None
            }
        })
    }
}

impl Builder<'_> {
    pub(super) fn switch(&mut self, switch: &tree::Switch, names: Vec<Name>) -> Stmt {
        let tests = || switch.cases.iter().filter_map(|(test, _)| test.as_ref());
        let suspends = tests().any(|test| test.suspends) || switch.body.statements.iter().any(|each| each.suspends);
        let mut steps = Steps::default();
        let subject = self.operand_before(&switch.subject, tests());
        let needs_slot = suspends || switch.body.scope.is_some();
        let subject = if needs_slot { Op::Local(self.spill(&mut steps, subject)) } else { subject }.input();
        self.enter_block(&mut steps, &switch.body);
        self.forget_initializations(&mut steps, &switch.body, true);

        let end = switch.body.statements.len();
        let default = switch.cases.iter().find(|(test, _)| test.is_none()).map_or(end, |(_, start)| *start) as u32;
        let mut cases = Vec::new();
        for (test, start) in switch.cases.iter().filter_map(|(test, start)| Some((test.as_ref()?, *start as u32))) {
            let test = self.expression(test);
            cases.push((self.remembered_if(suspends, test), start));
        }
        let cases = Cases::new(cases, default);

        let (statements, exit) = self.breakable(names, |this| {
            let mut starts = switch.cases.iter().map(|(_, start)| *start).peekable();
            let build = |(index, statement)| {
                while starts.next_if_eq(&index).is_some() {
                    this.forget_initializations(&mut Steps::default(), &switch.body, false);
                }
                let built = this.statement(statement).unwrap_or_else(|| block(Vec::new()));
                if suspends { super::builder::skipped_after(this.points, built) } else { built }
            };
            switch.body.statements.iter().enumerate().map(build).collect::<Box<[Stmt]>>()
        });
        let node = flowing(move |cx, frame| {
            let subject = subject.evaluate(cx, frame)?;
            let start = cases.find(cx, frame, &subject)?.unwrap_or(default);
            drop(subject);
            for statement in &statements[start as usize..] {
                let flow = statement.execute(cx, frame)?;
                if !flow.is_normal() {
                    return Ok(if flow.goes_to(exit) { Flow::NORMAL } else { flow });
                }
            }
            Ok(Flow::NORMAL)
        });
        steps.push(self, node);
        self.leave_block(&switch.body);
        self.block_of(steps)
    }
}
