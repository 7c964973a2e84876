//! References, which are what can be assigned to, and the operators that work on them.

use super::globals::{self, Dynamic};
use super::members::{self, SuperReference};
use super::prelude::*;
use super::scopes::Place;
use super::variables::Use;
use super::{control, operators};
use crate::syntax::tree::{BinaryOp, Identifier, LogicalOp};

pub(super) enum Reference {
    Name(Identifier, Option<Place>, Option<Dynamic>),
    Named(Op, Identifier),
    Index(Op, Op, Span),
    Private(Op, Identifier),
    Super(SuperReference),
    /// A call, which sloppy code may write as a target. Its step has already thrown.
    Invalid,
}

/// What is evaluated between a reference and its use.
#[derive(Clone, Copy)]
pub(super) enum Between<'a> {
    These(&'a [&'a tree::Expr]),
    /// The same, for a reference that is read and then written.
    Twice(&'a [&'a tree::Expr]),
    /// The rest of a pattern.
    Anything,
}

impl Reference {
    /// A second reference to the same, once its operands are [settled](Builder::settled_reference).
    fn again(&self) -> Self {
        let again = |op: &Op| op.again().expect("the reference is settled");
        match self {
            Self::Name(name, place, dynamic) => Self::Name(name.clone(), *place, *dynamic),
            Self::Named(object, name) => Self::Named(again(object), name.clone()),
            Self::Index(object, key, span) => Self::Index(again(object), again(key), *span),
            Self::Private(object, name) => Self::Private(again(object), name.clone()),
            Self::Super(SuperReference { this, key, base, span }) => {
                Self::Super(SuperReference { this: again(this), key: again(key), base: again(base), span: *span })
            }
            Self::Invalid => Self::Invalid,
        }
    }
}

impl From<&Identifier> for Use {
    fn from(name: &Identifier) -> Self {
        Self { name: name.name.clone(), span: name.span }
    }
}

impl Builder<'_> {
    pub(super) fn name_reference(&mut self, steps: &mut Steps, name: Identifier) -> Reference {
        let resolution = self.resolve(&name.name);
        let dynamic = self.find_holder(steps, &name.name, resolution.objects);
        Reference::Name(name, resolution.place, dynamic)
    }

    fn part(&mut self, steps: &mut Steps, part: &tree::Expr, next: Option<&tree::Expr>, between: Between<'_>) -> Op {
        match between {
            Between::These(later) | Between::Twice(later) => {
                self.operand_before(part, next.into_iter().chain(later.iter().copied()))
            }
            Between::Anything => {
                let built = self.expression(part);
                Op::Local(self.spill(steps, built))
            }
        }
    }

    fn object_part(
        &mut self,
        steps: &mut Steps,
        object: &tree::Expr,
        key: Option<&tree::Expr>,
        between: Between<'_>,
    ) -> Op {
        let built = self.part(steps, object, key, between);
        if matches!(between, Between::Twice(_)) { self.settle(steps, built) } else { built }
    }

    /// The reference that `target` is, or `None` if it is only a value.
    pub(super) fn try_reference(
        &mut self,
        steps: &mut Steps,
        target: &tree::Expr,
        between: Between<'_>,
    ) -> Option<Reference> {
        Some(match &target.kind {
            ExprKind::Name(name) => self.name_reference(steps, Identifier { name: name.clone(), span: target.span }),
            ExprKind::Member(object, name) => {
                Reference::Named(self.object_part(steps, object, None, between), name.clone())
            }
            ExprKind::Private(object, name) => {
                Reference::Private(self.object_part(steps, object, None, between), name.clone())
            }
            ExprKind::Index(object, key) => {
                let span = Span { start: object.span.end, end: target.span.end };
                Reference::Index(
                    self.object_part(steps, object, Some(key), between),
                    self.part(steps, key, None, between),
                    span,
                )
            }
            ExprKind::SuperMember(key) => {
                let this = self.this(target.span);
                let this = self.settle(steps, this);
                let (key, base) = (self.part(steps, key, None, between), self.super_base());
                let is_immediate = matches!(between, Between::These([]));
                let [key, base] = [key, base].map(|part| if is_immediate { part } else { self.settle(steps, part) });
                Reference::Super(SuperReference { this, key, base, span: target.span })
            }
            _ => return None,
        })
    }

    pub(super) fn reference(&mut self, steps: &mut Steps, target: &tree::Expr, between: Between<'_>) -> Reference {
        self.try_reference(steps, target, between).unwrap_or_else(|| {
            let (call, span) = (self.expression(target).node(), target.span);
            steps.push(
                self,
                statement(move |cx, frame| {
                    call.perform(cx, frame)?;
                    frame.at(span);
                    Err(cx.reference_error("Invalid left-hand side in assignment"))
                }),
            );
            Reference::Invalid
        })
    }

    /// A reference whose operands are in slots, so that it can be read and then written.
    fn settled_reference(&mut self, steps: &mut Steps, target: &tree::Expr, later: &[&tree::Expr]) -> Reference {
        let reference = self.reference(steps, target, Between::Twice(later));
        let settle_key = |this: &mut Self, steps: &mut Steps, object: &Op, key: Op, span| match (key, object.again()) {
            (Op::Constant(key), _) if !key.is_object() => Op::Constant(key),
            (key, object) => {
                Op::Local(this.spill(steps, members::settled_key(object.unwrap_or(Op::UNDEFINED), key, span)))
            }
        };
        match reference {
            Reference::Index(object, key, span) => {
                let key = settle_key(self, steps, &object, key, span);
                Reference::Index(object, key, span)
            }
            Reference::Super(SuperReference { this, key, base, span }) => {
                let key = settle_key(self, steps, &base, key, span);
                Reference::Super(SuperReference { this, key, base, span })
            }
            other => other,
        }
    }

    pub(super) fn read(&mut self, reference: Reference) -> Op {
        if self.cx.is_observed() && reference.is_public_property() {
            return self.observed_read(reference);
        }
        match reference {
            Reference::Name(name, place, dynamic) => {
                let read = match place {
                    Some(place) => place.read((&name).into()),
                    None => self.global_constant(&name.name).unwrap_or_else(|| globals::read((&name).into())),
                };
                match dynamic {
                    Some(dynamic) => dynamic.read(&(&name).into(), read, self.strict),
                    None => read,
                }
            }
            Reference::Named(object, name) => members::get_named(object, name.name.into(), name.span),
            Reference::Index(object, key, span) => members::get_index(object, key, span),
            Reference::Private(object, name) => self.get_private(object, &name),
            Reference::Super(reference) => reference.get(),
            Reference::Invalid => Op::UNDEFINED,
        }
    }

    pub(super) fn write(&mut self, steps: &mut Steps, reference: Reference, value: Op) -> Op {
        if self.cx.is_observed() && reference.is_public_property() {
            return self.observed_write(reference, value);
        }
        let strict = self.strict;
        match reference {
            Reference::Name(name, place, None) => match place {
                Some(place) => place.write((&name).into(), value, strict),
                None => globals::write((&name).into(), value, strict, self.replay),
            },
            Reference::Name(name, place, Some(dynamic)) => {
                let value = self.spill(steps, value);
                let otherwise = self.write(steps, Reference::Name(name.clone(), place, None), Op::Local(value));
                dynamic.write(&(&name).into(), value, otherwise, strict)
            }
            Reference::Named(object, name) => members::set_named(object, &name, value, strict),
            Reference::Index(object, key, span) => members::set_index(object, key, value, strict, span),
            Reference::Private(object, name) => self.set_private(object, &name, value),
            Reference::Super(reference) => reference.set(value, strict),
            Reference::Invalid => Op::UNDEFINED,
        }
    }

    pub(super) fn assign(&mut self, steps: &mut Steps, target: &tree::Pattern, value: &tree::Expr) -> Op {
        let reference = match target {
            tree::Pattern::Name(name) => self.name_reference(steps, name.clone()),
            tree::Pattern::Expr(target) => self.reference(steps, target, Between::These(&[value])),
            pattern => {
                let built = self.expression(value);
                let source = self.spill(steps, built);
                self.destructure(steps, pattern, source, Some(value.span), false);
                return Op::Local(source).node().into();
            }
        };
        let value = self.expression(value);
        self.write(steps, reference, value)
    }

    /// The settled reference, and the value that it has before `value` is evaluated.
    fn read_before(&mut self, steps: &mut Steps, target: &tree::Expr, value: &tree::Expr) -> (Reference, Op) {
        let reference = self.settled_reference(steps, target, &[value]);
        let old = self.read(reference.again());
        (reference, self.kept_across(target, old, [value]))
    }

    pub(super) fn compound(
        &mut self,
        steps: &mut Steps,
        operator: BinaryOp,
        target: &tree::Expr,
        value: &tree::Expr,
    ) -> Op {
        let (reference, old) = self.read_before(steps, target, value);
        let span = Span { start: target.span.start, end: value.span.end };
        let result = operators::binary(operator, old, self.expression(value), span);
        self.write(steps, reference, result)
    }

    pub(super) fn logical_assign(
        &mut self,
        steps: &mut Steps,
        operator: LogicalOp,
        target: &tree::Expr,
        value: &tree::Expr,
    ) -> Op {
        let (reference, old) = self.read_before(steps, target, value);
        let (mut writing, value) = (Steps::default(), self.expression(value));
        let written = self.write(&mut writing, reference, value);
        control::logical(operator, old, self.sequence(writing, written))
    }

    /// `++` and `--`. With `gives_old`, the result is the number from before.
    pub(super) fn update(&mut self, steps: &mut Steps, target: &tree::Expr, increment: bool, gives_old: bool) -> Op {
        let (step, span) = (if increment { 1 } else { -1 }, target.span);
        let reference = self.settled_reference(steps, target, &[]);
        if let Reference::Name(_, Some(place), None) = &reference
            && let Some(slot) = place.writable_slot()
        {
            return operators::update_slot(slot, step, gives_old, span);
        }
        let old = self.read(reference.again());
        let kept = gives_old.then(|| self.slot());
        let written = self.write(steps, reference, operators::stepped(old, step, kept, span));
        let Some(kept) = kept else { return written };
        steps.push(self, written.statement());
        Op::Local(kept)
    }

    pub(super) fn delete(&mut self, steps: &mut Steps, target: &tree::Expr) -> Op {
        if let ExprKind::Chain(chain) = &target.kind {
            let mut inner = Steps::default();
            let deletion = self.delete(&mut inner, chain);
            return super::expressions::chain(self.sequence(inner, deletion), Value::TRUE);
        }
        match self.try_reference(steps, target, Between::These(&[])) {
            Some(Reference::Name(name, place, dynamic)) => {
                let deletion = if place.is_some() { Op::Constant(Value::FALSE) } else { globals::delete(&name.name) };
                match dynamic {
                    Some(dynamic) => dynamic.delete(&name.name, deletion),
                    None => deletion,
                }
            }
            Some(Reference::Named(object, name)) => {
                members::delete(object, Op::Constant(name.name.into()), self.strict, name.span)
            }
            Some(Reference::Index(object, key, span)) => members::delete(object, key, self.strict, span),
            Some(Reference::Super(SuperReference { key, span, .. })) => {
                steps.push(self, key.statement());
                Op::Node(expression(move |cx, frame| {
                    frame.at(span);
                    Err(cx.reference_error("Unsupported reference to 'super'"))
                }))
            }
            _ => {
                self.effect(steps, target);
                Op::Constant(Value::TRUE)
            }
        }
    }

    /// The function that `callee` gives, and the `this` to call it with, which can be read after that.
    pub(super) fn callee_and_this(
        &mut self,
        steps: &mut Steps,
        callee: &tree::Expr,
        later: &[&tree::Expr],
    ) -> (Op, Op) {
        if let ExprKind::Optional(inner) | ExprKind::Chain(inner) = &callee.kind {
            let mut own = Steps::default();
            let (function, this) = self.callee_and_this(&mut own, inner, later);
            let function = self.sequence(own, function);
            return match callee.kind {
                ExprKind::Optional(_) => (super::expressions::optional(function), this),
                _ => (super::expressions::chain(function, Value::UNDEFINED), this),
            };
        }
        let slot = self.slot();
        let Some(mut reference) = self.try_reference(steps, callee, Between::These(later)) else {
            return (self.expression(callee), Op::UNDEFINED);
        };
        let this = match &mut reference {
            Reference::Name(_, _, Some(dynamic)) => Op::Local(dynamic.holder + 1),
            Reference::Name(..) | Reference::Invalid => Op::UNDEFINED,
            Reference::Named(object, _) | Reference::Index(object, ..) | Reference::Private(object, _) => {
                object.again().unwrap_or_else(|| {
                    *object = std::mem::replace(object, Op::UNDEFINED).stored_in(slot);
                    Op::Local(slot)
                })
            }
            Reference::Super(reference) => reference.this.again().unwrap_or(Op::UNDEFINED),
        };
        (self.read(reference), this)
    }
}
