//! The executable nodes, each beside the code that builds it from syntax.
//!
//! A hot node is a struct that is generic over its [operands](operand). Its slow path is a function of its own, so that
//! the fast one stays small. A node that is seldom hot is a closure, through [`expression`] or [`statement`].

mod assignments;
mod builder;
mod cache;
mod callee_text;
mod calls;
mod chains;
mod classes;
mod comparisons;
mod construction;
mod control;
mod data;
mod disposal;
mod expressions;
mod fields;
mod functions;
mod globals;
mod iteration;
mod literals;
mod loops;
mod members;
mod observing;
mod operand;
mod operators;
mod patterns;
mod private;
mod scopes;
mod statements;
mod suspension;
mod switch;
mod unwinding;
mod variables;

pub(super) use fields::InstanceElements;
pub(super) use functions::{build_function, build_module, build_script};
pub(super) use scopes::{TOO_MANY_VARIABLES, variable_scope};
pub(super) use variables::this_before_super;

use super::frame::{Frame, SlotIndex};
use crate::{Completion, Context, Value};

pub(super) type Expr = Box<dyn Expression>;
type Stmt = Box<dyn Statement>;

pub(super) trait Expression: Fuse {
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value>;

    /// Evaluates it as a condition.
    #[inline(always)]
    fn test(&self, cx: &mut Context, frame: Frame) -> Completion<bool> {
        Ok(self.evaluate(cx, frame)?.to_boolean())
    }

    /// Evaluates it for its effects.
    #[inline(always)]
    fn perform(&self, cx: &mut Context, frame: Frame) -> Completion<()> {
        self.evaluate(cx, frame).map(drop)
    }
}

pub(super) trait Statement {
    fn execute(&self, cx: &mut Context, frame: Frame) -> Completion<Flow>;
}

/// How a statement ended, if it did not throw: normally, with a jump, or by returning the value that this is.
#[repr(transparent)]
pub(super) struct Flow(Value);

/// The target of a `break` or a `continue`, numbered within its function.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Label(u32);

impl Flow {
    const NORMAL: Self = Self(Value::marker(0));

    #[inline(always)]
    fn jump(label: Label) -> Self {
        Self(Value::marker(label.0 + 1))
    }

    #[inline(always)]
    fn is_normal(&self) -> bool {
        self.0.bits() == Self::NORMAL.0.bits()
    }

    #[inline(always)]
    fn goes_to(&self, label: Label) -> bool {
        self.0.bits() == Self::jump(label).0.bits()
    }
}

/// Ends the enclosing node with a statement's flow, unless that is normal.
macro_rules! proceed {
    ($completion:expr) => {
        let flow: Flow = $completion?;
        if !flow.is_normal() {
            return Ok(flow);
        }
    };
}
use proceed;

/// Makes the statements that consume an expression, each compiled for the expression's own type. That saves a call.
pub(super) trait Fuse {
    fn into_statement(self: Box<Self>) -> Stmt;
    fn into_store(self: Box<Self>, slot: SlotIndex) -> Stmt;
    fn into_return(self: Box<Self>) -> Stmt;
    fn into_if(self: Box<Self>, then: Stmt, otherwise: Option<Stmt>) -> Stmt;
}

impl<E: Expression + 'static> Fuse for E {
    fn into_statement(self: Box<Self>) -> Stmt {
        Box::new(Perform(*self))
    }

    fn into_store(self: Box<Self>, slot: SlotIndex) -> Stmt {
        Box::new(Store(*self, slot))
    }

    fn into_return(self: Box<Self>) -> Stmt {
        Box::new(Return(*self))
    }

    fn into_if(self: Box<Self>, then: Stmt, otherwise: Option<Stmt>) -> Stmt {
        Box::new(If { test: *self, then, otherwise })
    }
}

struct Perform<E>(E);

impl<E: Expression> Statement for Perform<E> {
    fn execute(&self, cx: &mut Context, frame: Frame) -> Completion<Flow> {
        self.0.perform(cx, frame).map(|()| Flow::NORMAL)
    }
}

struct Store<E>(E, SlotIndex);

impl<E: Expression> Statement for Store<E> {
    fn execute(&self, cx: &mut Context, frame: Frame) -> Completion<Flow> {
        frame.set(self.1, self.0.evaluate(cx, frame)?);
        Ok(Flow::NORMAL)
    }
}

struct Return<E>(E);

impl<E: Expression> Statement for Return<E> {
    fn execute(&self, cx: &mut Context, frame: Frame) -> Completion<Flow> {
        self.0.evaluate(cx, frame).map(Flow)
    }
}

struct If<E> {
    test: E,
    then: Stmt,
    otherwise: Option<Stmt>,
}

impl<E: Expression> Statement for If<E> {
    fn execute(&self, cx: &mut Context, frame: Frame) -> Completion<Flow> {
        match &self.otherwise {
            _ if self.test.test(cx, frame)? => self.then.execute(cx, frame),
            Some(otherwise) => otherwise.execute(cx, frame),
            None => Ok(Flow::NORMAL),
        }
    }
}

struct Evaluated<F>(F);

impl<F: Fn(&mut Context, Frame) -> Completion<Value> + 'static> Expression for Evaluated<F> {
    #[inline]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        self.0(cx, frame)
    }
}

fn expression(evaluate: impl Fn(&mut Context, Frame) -> Completion<Value> + 'static) -> Expr {
    Box::new(Evaluated(evaluate))
}

struct Tested<F>(F);

impl<F: Fn(&mut Context, Frame) -> Completion<bool> + 'static> Expression for Tested<F> {
    #[inline]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        self.0(cx, frame).map(Value::from)
    }

    #[inline(always)]
    fn test(&self, cx: &mut Context, frame: Frame) -> Completion<bool> {
        self.0(cx, frame)
    }
}

/// An expression whose value is a boolean.
fn condition(test: impl Fn(&mut Context, Frame) -> Completion<bool> + 'static) -> Expr {
    Box::new(Tested(test))
}

struct Executed<F>(F);

impl<F: Fn(&mut Context, Frame) -> Completion<Flow>> Statement for Executed<F> {
    fn execute(&self, cx: &mut Context, frame: Frame) -> Completion<Flow> {
        self.0(cx, frame)
    }
}

/// A statement that may jump or return.
fn flowing(execute: impl Fn(&mut Context, Frame) -> Completion<Flow> + 'static) -> Stmt {
    Box::new(Executed(execute))
}

/// A statement that ends normally or throws.
fn statement(execute: impl Fn(&mut Context, Frame) -> Completion<()> + 'static) -> Stmt {
    flowing(move |cx, frame| execute(cx, frame).map(|()| Flow::NORMAL))
}

/// A statement that cannot fail.
fn action(execute: impl Fn(&mut Context, Frame) + 'static) -> Stmt {
    flowing(move |cx, frame| {
        execute(cx, frame);
        Ok(Flow::NORMAL)
    })
}

/// What nearly every file of nodes needs.
mod prelude {
    pub(super) use super::builder::{Builder, Steps};
    pub(super) use super::operand::{Held, Input, Local, Op, Operand, with_operand};
    pub(super) use super::{
        Expr, Expression, Flow, Label, Statement, Stmt, action, condition, expression, flowing, proceed, statement,
    };
    pub(super) use crate::context::Abrupt;
    pub(super) use crate::eval::frame::{Frame, SlotIndex};
    pub(super) use crate::eval::replay::{Parts, Point, Replay};
    pub(super) use crate::heap::Slot;
    pub(super) use crate::syntax::tree::{self, ExprKind, Name, Span};
    pub(super) use crate::value::text;
    pub(super) use crate::{
        Attributes, Completion, Context, Intrinsic, JsString, Object, PropertyKey, Thrown, Value, key,
    };
}
