//! Operands: the children of a node, in forms that it can read without a call.

use std::mem::ManuallyDrop;
use std::ops::Deref;

use super::prelude::*;

/// A value that an operand has produced: owned, or borrowed from a slot that nothing writes while it is held.
pub(super) trait Held: Deref<Target = Value> {
    fn into_value(self) -> Value;
}

pub(super) struct Owned(Value);

pub(super) struct Borrowed(ManuallyDrop<Value>);

impl Borrowed {
    #[inline(always)]
    fn of(value: &Value) -> Self {
        // SAFETY: the copy is never dropped, and the original outlives it.
        Self(ManuallyDrop::new(unsafe { Value::from_bits(value.bits()) }))
    }
}

impl Deref for Owned {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        &self.0
    }
}

impl Deref for Borrowed {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        &self.0
    }
}

impl Held for Owned {
    #[inline(always)]
    fn into_value(self) -> Value {
        self.0
    }
}

impl Held for Borrowed {
    #[inline(always)]
    fn into_value(self) -> Value {
        Value::clone(&self.0)
    }
}

pub(super) trait Operand: 'static {
    type Held: Held;

    fn fetch(&self, cx: &mut Context, frame: Frame) -> Completion<Self::Held>;

    #[inline(always)]
    fn value(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        self.fetch(cx, frame).map(Held::into_value)
    }

    #[inline(always)]
    fn truth(&self, cx: &mut Context, frame: Frame) -> Completion<bool> {
        Ok(self.fetch(cx, frame)?.to_boolean())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Local(pub SlotIndex);

impl Operand for Local {
    type Held = Borrowed;

    #[inline(always)]
    fn fetch(&self, _cx: &mut Context, frame: Frame) -> Completion<Borrowed> {
        Ok(Borrowed::of(frame.get(self.0)))
    }
}

impl Expression for Local {
    #[inline(always)]
    fn evaluate(&self, _cx: &mut Context, frame: Frame) -> Completion<Value> {
        Ok(frame.get(self.0).clone())
    }

    #[inline(always)]
    fn test(&self, _cx: &mut Context, frame: Frame) -> Completion<bool> {
        Ok(frame.get(self.0).to_boolean())
    }
}

pub(super) struct Int(pub i32);

impl Operand for Int {
    type Held = Borrowed;

    #[inline(always)]
    fn fetch(&self, _cx: &mut Context, _frame: Frame) -> Completion<Borrowed> {
        Ok(Borrowed(ManuallyDrop::new(Value::int(self.0))))
    }
}

pub(super) struct Double(pub f64);

impl Operand for Double {
    type Held = Borrowed;

    #[inline(always)]
    fn fetch(&self, _cx: &mut Context, _frame: Frame) -> Completion<Borrowed> {
        Ok(Borrowed(ManuallyDrop::new(Value::double(self.0))))
    }
}

/// A primitive, or an object that a constant of the module or of the realm keeps alive.
pub(super) struct Constant(pub Slot);

impl Operand for Constant {
    type Held = Borrowed;

    #[inline(always)]
    fn fetch(&self, _cx: &mut Context, _frame: Frame) -> Completion<Borrowed> {
        Ok(Borrowed::of(self.0.peek()))
    }
}

impl Expression for Constant {
    #[inline(always)]
    fn evaluate(&self, _cx: &mut Context, _frame: Frame) -> Completion<Value> {
        Ok(self.0.get())
    }
}

impl Operand for Expr {
    type Held = Owned;

    #[inline(always)]
    fn fetch(&self, cx: &mut Context, frame: Frame) -> Completion<Owned> {
        self.evaluate(cx, frame).map(Owned)
    }

    #[inline(always)]
    fn truth(&self, cx: &mut Context, frame: Frame) -> Completion<bool> {
        self.test(cx, frame)
    }
}

struct Stored(Expr, SlotIndex);

impl Expression for Stored {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let value = self.0.evaluate(cx, frame)?;
        frame.set(self.1, &value);
        Ok(value)
    }
}

/// A built expression, before its parent has chosen how to hold it.
pub(super) enum Op {
    Local(SlotIndex),
    Constant(Value),
    Node(Expr),
    /// A node whose value also goes to a slot.
    Stored(Expr, SlotIndex),
}

impl Op {
    pub const UNDEFINED: Self = Self::Constant(Value::UNDEFINED);

    pub fn node(self) -> Expr {
        match self {
            Self::Local(slot) => Box::new(Local(slot)),
            Self::Constant(value) => Box::new(Constant(Slot::new(value))),
            Self::Node(node) => node,
            Self::Stored(node, slot) => Box::new(Stored(node, slot)),
        }
    }

    /// The statement that evaluates it for its effects.
    pub fn statement(self) -> Stmt {
        match self {
            Self::Stored(node, slot) => node.into_store(slot),
            other => other.node().into_statement(),
        }
    }

    /// Leaves a copy of the value in `slot`.
    pub fn stored_in(self, slot: SlotIndex) -> Self {
        Self::Stored(self.node(), slot)
    }

    pub fn input(self) -> Input {
        match self {
            Self::Local(slot) => Input::Local(slot),
            Self::Constant(value) => Input::Constant(Slot::new(value)),
            other => Input::Node(other.node()),
        }
    }

    /// A second reader of a slot or a constant.
    pub fn again(&self) -> Option<Self> {
        match self {
            Self::Local(slot) => Some(Self::Local(*slot)),
            Self::Constant(value) => Some(Self::Constant(value.clone())),
            Self::Node(_) | Self::Stored(..) => None,
        }
    }

    pub fn as_int(&self) -> Option<i32> {
        match self {
            Self::Constant(value) => value.as_int(),
            _ => None,
        }
    }
}

impl From<Expr> for Op {
    fn from(node: Expr) -> Self {
        Self::Node(node)
    }
}

/// An operand of a node that is too large to be compiled for each kind. It tells the kinds apart by a branch.
pub(super) enum Input {
    Local(SlotIndex),
    Constant(Slot),
    Node(Expr),
}

impl Input {
    #[inline(always)]
    pub fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        match self {
            Self::Local(slot) => Ok(frame.get(*slot).clone()),
            Self::Constant(value) => Ok(value.get()),
            Self::Node(node) => node.evaluate(cx, frame),
        }
    }
}

/// Compiles `$body` for each kind of operand, with `$name` as the one that `$op` is. `int` and `constant` add kinds.
macro_rules! with_operand {
    ($op:expr, |$name:ident| $body:expr) => {
        match $op {
            Op::Local(slot) => {
                let $name = Local(slot);
                $body
            }
            other => {
                let $name = other.node();
                $body
            }
        }
    };
    (int $op:expr, |$name:ident| $body:expr) => {{
        let op: Op = $op;
        match op.as_int() {
            Some(integer) => {
                let $name = super::operand::Int(integer);
                $body
            }
            None => with_operand!(op, |$name| $body),
        }
    }};
    (constant $op:expr, |$name:ident| $body:expr) => {
        match $op {
            Op::Constant(value) => {
                let $name = super::operand::Constant(Slot::new(value));
                $body
            }
            other => with_operand!(other, |$name| $body),
        }
    };
}
pub(super) use with_operand;
