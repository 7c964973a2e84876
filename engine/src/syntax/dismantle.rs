//! Drops trees and scope chains of any depth without overflowing the stack.
//!
//! Every cycle of ownership among the tree's types passes through one of the types here.

use std::mem;
use std::rc::Rc;

use super::scope::Scope;
use super::tree::{ArrayPattern, Expr, ExprKind, Function, ObjectPattern, Statement, StatementKind};

const LOW: usize = 32 << 10;
const SEGMENT: usize = 1 << 20;

/// Unless the stack is low this does nothing, and the children are dropped in the ordinary way.
#[inline]
fn drop_elsewhere_if_low<T>(take_children: impl FnOnce() -> T) {
    if stacker::remaining_stack().is_some_and(|left| left < LOW) {
        drop_elsewhere(take_children());
    }
}

#[cold]
#[inline(never)]
fn drop_elsewhere<T>(children: T) {
    stacker::grow(SEGMENT, || drop(children));
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, ExprKind::Name(_) | ExprKind::Number(_) | ExprKind::String(_) | ExprKind::This) {
            drop_elsewhere_if_low(|| mem::replace(&mut self.kind, ExprKind::Null));
        }
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        drop_elsewhere_if_low(|| mem::replace(&mut self.kind, StatementKind::Empty));
    }
}

impl Drop for ArrayPattern {
    fn drop(&mut self) {
        drop_elsewhere_if_low(|| (mem::take(&mut self.elements), self.rest.take()));
    }
}

impl Drop for ObjectPattern {
    fn drop(&mut self) {
        drop_elsewhere_if_low(|| mem::take(&mut self.properties));
    }
}

impl Drop for Function {
    fn drop(&mut self) {
        drop_elsewhere_if_low(|| self.contents.take());
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut scope) = next.and_then(Rc::into_inner) {
            next = scope.parent.take();
        }
    }
}
