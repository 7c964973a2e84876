//! The operators whose result is a boolean.

use std::cmp::Ordering;

use super::cache::{MethodCache, ReadCache};
use super::prelude::*;
use crate::WellKnown;

/// Decides something about two values.
trait Relation: 'static {
    fn holds(&self, cx: &mut Context, frame: Frame, left: impl Held, right: impl Held) -> Completion<bool>;
}

struct Related<T, L, R> {
    left: L,
    right: R,
    relation: T,
}

impl<T: Relation, L: Operand, R: Operand> Expression for Related<T, L, R> {
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        self.test(cx, frame).map(Value::from)
    }

    #[inline(always)]
    fn test(&self, cx: &mut Context, frame: Frame) -> Completion<bool> {
        let (left, right) = (self.left.fetch(cx, frame)?, self.right.fetch(cx, frame)?);
        self.relation.holds(cx, frame, left, right)
    }
}

fn relate(relation: impl Relation, left: Op, right: Op) -> Op {
    Op::Node(with_operand!(left, |left| with_operand!(int right, |right| Box::new(Related { left, right, relation }))))
}

/// Decides something about one value.
fn check(operand: Op, holds: impl Fn(&Value) -> bool + 'static) -> Op {
    Op::Node(with_operand!(operand, |operand| condition(move |cx, frame| Ok(holds(&*operand.fetch(cx, frame)?)))))
}

struct Order<const LESS: bool, const OR_EQUAL: bool>(Span);

impl<const LESS: bool, const OR_EQUAL: bool> Order<LESS, OR_EQUAL> {
    #[inline(always)]
    fn between<T: PartialOrd>(left: T, right: T) -> bool {
        match (LESS, OR_EQUAL) {
            (true, false) => left < right,
            (true, true) => left <= right,
            (false, false) => left > right,
            (false, true) => left >= right,
        }
    }

    #[inline(never)]
    fn between_any(cx: &mut Context, left: impl Held, right: impl Held) -> Completion<bool> {
        Ok(left.compare(cx, &right)?.is_some_and(|order| Self::between(order, Ordering::Equal)))
    }
}

impl<const LESS: bool, const OR_EQUAL: bool> Relation for Order<LESS, OR_EQUAL> {
    #[inline(always)]
    fn holds(&self, cx: &mut Context, frame: Frame, left: impl Held, right: impl Held) -> Completion<bool> {
        let holds = if let Some(left) = left.as_int()
            && let Some(right) = right.as_int()
        {
            Self::between(left, right)
        } else if let Some(left) = left.as_number()
            && let Some(right) = right.as_number()
        {
            Self::between(left, right)
        } else {
            frame.at(self.0);
            return Self::between_any(cx, left, right);
        };
        std::mem::forget((left, right));
        Ok(holds)
    }
}

pub(super) fn order<const LESS: bool, const OR_EQUAL: bool>(left: Op, right: Op, span: Span) -> Op {
    relate(Order::<LESS, OR_EQUAL>(span), left, right)
}

/// The node of `slot < limit` or a sibling, for a parent that is compiled for its type.
pub(super) fn slot_order<const LESS: bool, const OR_EQUAL: bool>(
    slot: SlotIndex,
    limit: impl Operand,
    span: Span,
) -> impl Expression {
    Related { left: Local(slot), right: limit, relation: Order::<LESS, OR_EQUAL>(span) }
}

struct Strict<const EQUAL: bool>;

impl<const EQUAL: bool> Relation for Strict<EQUAL> {
    #[inline(always)]
    fn holds(&self, _cx: &mut Context, _frame: Frame, left: impl Held, right: impl Held) -> Completion<bool> {
        if let (Some(first), Some(second)) = (left.as_int(), right.as_int()) {
            std::mem::forget((left, right));
            return Ok((first == second) == EQUAL);
        }
        Ok(left.strictly_equals(&right) == EQUAL)
    }
}

/// Puts a constant on the right, where the order does not matter.
fn constant_last(left: Op, right: Op) -> (Op, Op) {
    if matches!(&left, Op::Constant(value) if !value.is_object()) { (right, left) } else { (left, right) }
}

pub(super) fn strict<const EQUAL: bool>(left: Op, right: Op, _span: Span) -> Op {
    match constant_last(left, right) {
        (left, Op::Constant(constant)) if constant.as_number().is_none() && !constant.is_counted_primitive() => {
            let bits = constant.bits();
            check(left, move |value| (value.bits() == bits) == EQUAL)
        }
        (left, Op::Constant(constant)) if let Some(string) = constant.as_string().cloned() => {
            check(left, move |value| (value.as_string() == Some(&string)) == EQUAL)
        }
        (left, right) => relate(Strict::<EQUAL>, left, right),
    }
}

struct Loose<const EQUAL: bool>(Span);

impl<const EQUAL: bool> Relation for Loose<EQUAL> {
    #[inline(always)]
    fn holds(&self, cx: &mut Context, frame: Frame, left: impl Held, right: impl Held) -> Completion<bool> {
        #[inline(never)]
        fn on_any(cx: &mut Context, left: impl Held, right: impl Held) -> Completion<bool> {
            match (left.as_string(), right.as_string(), left.as_number().zip(right.as_number())) {
                (Some(left), Some(right), _) => Ok(left == right),
                (.., Some((left, right))) => Ok(left == right),
                _ if left.bits() == right.bits() => Ok(true),
                _ => left.loosely_equals(cx, &right),
            }
        }
        if let (Some(first), Some(second)) = (left.as_int(), right.as_int()) {
            std::mem::forget((left, right));
            return Ok((first == second) == EQUAL);
        } else if let (Some(left), Some(right)) = (left.as_object(), right.as_object()) {
            return Ok((left == right) == EQUAL);
        }
        frame.at(self.0);
        on_any(cx, left, right).map(|is_equal| is_equal == EQUAL)
    }
}

pub(super) fn loose<const EQUAL: bool>(left: Op, right: Op, span: Span) -> Op {
    match constant_last(left, right) {
        (left, Op::Constant(constant)) if constant.is_nullish() => {
            check(left, |value| value.is_loosely_null() == EQUAL)
        }
        (left, right) => relate(Loose::<EQUAL>(span), left, right),
    }
}

/// `typeof operand === name`, or with `is_equal` false its opposite.
pub(super) fn type_is(operand: Op, name: &JsString, is_equal: bool) -> Op {
    let name = name.to_string();
    match name.as_str() {
        "string" => check(operand, move |value| value.is_string() == is_equal),
        "number" => check(operand, move |value| value.as_number().is_some() == is_equal),
        "function" => {
            check(operand, move |value| value.as_function().is_some_and(|it| !it.emulates_undefined()) == is_equal)
        }
        "undefined" => check(operand, move |value| (value.is_loosely_null() && !value.is_null()) == is_equal),
        "object" => check(operand, move |value| {
            value.as_object().map_or(value.is_null(), |it| !it.is_callable() && !it.emulates_undefined()) == is_equal
        }),
        _ => check(operand, move |value| (value.type_name() == name) == is_equal),
    }
}

#[cold]
pub(super) fn nothing_to_search(cx: &mut Context, key: &str, target: &Value) -> Thrown {
    cx.type_error(format!("Cannot use 'in' operator to search for '{key}' in {}", target.describe_bare()))
}

pub(super) fn has_property(key: Op, target: Op, span: Span) -> Op {
    let (key, target) = (key.input(), target.input());
    Op::Node(condition(move |cx, frame| {
        let (key, target) = (key.evaluate(cx, frame)?, target.evaluate(cx, frame)?);
        frame.at(span);
        let Some(object) = target.as_object() else { return Err(nothing_to_search(cx, &key.describe_bare(), &target)) };
        let key = key.to_property_key(cx)?;
        object.has_property(cx, &key)
    }))
}

struct InstanceOf {
    has_instance: MethodCache,
    prototype: ReadCache,
    /// The encoding of the built-in `Symbol.hasInstance` method, once a target has been seen to have it.
    built_in: std::cell::Cell<u64>,
    span: Span,
}

impl InstanceOf {
    #[inline(never)]
    fn miss(&self, cx: &mut Context, frame: Frame, value: &Value, target: &Value) -> Completion<bool> {
        frame.at(self.span);
        let built_in = cx.intrinsic(Intrinsic::FunctionHasInstance);
        if let Some(function) = target.as_function().filter(|function| function.exotic().is_none())
            && matches!(function.peek(key!("prototype")), crate::object::Peek::Data(_))
            && function.peek_is(&self.has_instance.finder.key, built_in.as_value())
        {
            self.built_in.set(built_in.as_value().bits());
            self.prototype.get(cx, function)?;
            self.has_instance.read(cx, function, target)?;
        }
        value.instance_of(cx, target)
    }
}

impl Relation for InstanceOf {
    #[inline(always)]
    fn holds(&self, cx: &mut Context, frame: Frame, value: impl Held, target: impl Held) -> Completion<bool> {
        if let Some(function) = target.as_function()
            && self.has_instance.hit(function).is_some_and(|method| method.peek().bits() == self.built_in.get())
            && let Some(prototype) = self.prototype.hit(function).and_then(|slot| slot.peek().as_object())
            && let Some(answer) =
                value.as_object().map_or(Some(false), |object| object.plainly_inherits_from(prototype))
        {
            return Ok(answer);
        }
        self.miss(cx, frame, &value, &target)
    }
}

pub(super) fn instance_of(left: Op, right: Op, span: Span) -> Op {
    let has_instance = MethodCache::new(WellKnown::HasInstance.key().clone());
    let relation =
        InstanceOf { has_instance, prototype: ReadCache::new(key!("prototype").clone()), built_in: 0.into(), span };
    Op::Node(with_operand!(left, |left| Box::new(Related { left, right: right.node(), relation })))
}
