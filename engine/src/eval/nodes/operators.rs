//! The arithmetic and unary operators.

use num_bigint::BigInt;

use super::comparisons;
use super::operand::Double;
use super::prelude::*;
use crate::syntax::tree::{BinaryOp, UnaryOp};
use crate::value::number::to_int32;
use crate::value::operators::Arithmetic;

struct Binary<const OPERATOR: u8, L, R> {
    left: L,
    right: R,
    span: Span,
}

impl<const OPERATOR: u8, L: Operand, R: Operand> Expression for Binary<OPERATOR, L, R> {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let operator = const { Arithmetic::ALL[OPERATOR as usize] };
        let (left, right) = (self.left.fetch(cx, frame)?, self.right.fetch(cx, frame)?);
        let result = if let Some(left) = left.as_int()
            && let Some(right) = right.as_int()
        {
            operator.on_ints(left, right)
        } else if const { OPERATOR > Arithmetic::Divide as u8 } {
            // Inline, the conversions would cost the integers a larger frame.
            frame.at(self.span);
            return on_others::<OPERATOR>(cx, left.into_value(), right.into_value());
        } else if let Some(left) = left.as_number()
            && let Some(right) = right.as_number()
        {
            operator.on_doubles(left, right)
        } else {
            frame.at(self.span);
            return on_any(cx, operator, left.into_value(), right.into_value());
        };
        // Numbers need no drop, but the compiler does not always see that.
        std::mem::forget((left, right));
        Ok(result)
    }
}

#[inline(never)]
fn on_others<const OPERATOR: u8>(cx: &mut Context, left: Value, right: Value) -> Completion<Value> {
    let operator = const { Arithmetic::ALL[OPERATOR as usize] };
    if let Some(first) = left.as_number()
        && let Some(second) = right.as_number()
    {
        std::mem::forget((left, right));
        return Ok(operator.on_doubles(first, second));
    }
    on_any(cx, operator, left, right)
}

#[inline(never)]
fn on_any(cx: &mut Context, operator: Arithmetic, left: Value, right: Value) -> Completion<Value> {
    if let (Some(left), Some(right)) = (left.as_bigint(), right.as_bigint()) {
        return operator.on_bigints(cx, left, right);
    }
    match (left.into_string(), right.into_string()) {
        (Ok(left), Ok(right)) if operator == Arithmetic::Add => left.concat(cx, right).map(Value::from),
        (left, right) => operator.apply(
            cx,
            left.map_or_else(|other| other, Value::from),
            right.map_or_else(|other| other, Value::from),
        ),
    }
}

fn arithmetic<const OPERATOR: u8>(left: Op, right: Op, span: Span) -> Op {
    if let (Op::Constant(left), Op::Constant(right)) = (&left, &right)
        && let (Some(left), Some(right)) = (left.as_number(), right.as_number())
    {
        return Op::Constant(Arithmetic::ALL[OPERATOR as usize].on_doubles(left, right).as_number().into());
    }
    let is_number = |operand: &Op| matches!(operand, Op::Constant(value) if value.as_number().is_some());
    let commutes =
        OPERATOR == Arithmetic::Multiply as u8 || (Arithmetic::And as u8..=Arithmetic::Xor as u8).contains(&OPERATOR);
    let (left, right) = if commutes && is_number(&left) { (right, left) } else { (left, right) };
    if const { OPERATOR <= Arithmetic::Divide as u8 }
        && let Op::Constant(constant) = &right
        && let Some(double) = constant.as_double()
    {
        let right = Double(double);
        return Op::Node(with_operand!(left, |left| Box::new(Binary::<OPERATOR, _, _> { left, right, span })));
    }
    Op::Node(with_operand!(
        left,
        |left| with_operand!(int right, |right| Box::new(Binary::<OPERATOR, _, _> { left, right, span }))
    ))
}

pub(super) fn binary(operator: BinaryOp, left: Op, right: Op, span: Span) -> Op {
    let build = match operator {
        BinaryOp::Add => arithmetic::<{ Arithmetic::Add as u8 }>,
        BinaryOp::Subtract => arithmetic::<{ Arithmetic::Subtract as u8 }>,
        BinaryOp::Multiply => arithmetic::<{ Arithmetic::Multiply as u8 }>,
        BinaryOp::Divide => arithmetic::<{ Arithmetic::Divide as u8 }>,
        BinaryOp::Remainder => arithmetic::<{ Arithmetic::Remainder as u8 }>,
        BinaryOp::Power => arithmetic::<{ Arithmetic::Power as u8 }>,
        BinaryOp::BitAnd => arithmetic::<{ Arithmetic::And as u8 }>,
        BinaryOp::BitOr => arithmetic::<{ Arithmetic::Or as u8 }>,
        BinaryOp::BitXor => arithmetic::<{ Arithmetic::Xor as u8 }>,
        BinaryOp::ShiftLeft => arithmetic::<{ Arithmetic::ShiftLeft as u8 }>,
        BinaryOp::ShiftRight => arithmetic::<{ Arithmetic::ShiftRight as u8 }>,
        BinaryOp::ShiftRightUnsigned => arithmetic::<{ Arithmetic::ShiftRightUnsigned as u8 }>,
        BinaryOp::Equal => comparisons::loose::<true>,
        BinaryOp::NotEqual => comparisons::loose::<false>,
        BinaryOp::StrictEqual => comparisons::strict::<true>,
        BinaryOp::StrictNotEqual => comparisons::strict::<false>,
        BinaryOp::Less => comparisons::order::<true, false>,
        BinaryOp::LessOrEqual => comparisons::order::<true, true>,
        BinaryOp::Greater => comparisons::order::<false, false>,
        BinaryOp::GreaterOrEqual => comparisons::order::<false, true>,
        BinaryOp::In => comparisons::has_property,
        BinaryOp::InstanceOf => comparisons::instance_of,
    };
    build(left, right, span)
}

/// The numeric form of `value`, and that plus `step`.
#[cold]
#[inline(never)]
fn step_any(cx: &mut Context, value: &Value, step: i32) -> Completion<(Value, Value)> {
    let old = value.to_numeric(cx)?;
    let new = match old.as_bigint() {
        Some(bigint) => Arithmetic::Add.on_bigints(cx, bigint, &step.into())?,
        None => Arithmetic::Add.on_doubles(old.to_number(cx)?, step.into()),
    };
    Ok((old, new))
}

pub(super) struct UpdateSlot<const GIVES_OLD: bool> {
    pub slot: SlotIndex,
    pub step: i32,
    pub span: Span,
}

impl<const GIVES_OLD: bool> UpdateSlot<GIVES_OLD> {
    #[cold]
    #[inline(never)]
    fn update_any(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        frame.at(self.span);
        let (old, new) = step_any(cx, frame.get(self.slot), self.step)?;
        frame.set(self.slot, &new);
        Ok(if GIVES_OLD { old } else { new })
    }
}

impl<const GIVES_OLD: bool> Expression for UpdateSlot<GIVES_OLD> {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let old = frame.get(self.slot).as_int();
        let Some((old, new)) = old.and_then(|old| Some((old, old.checked_add(self.step)?))) else {
            return self.update_any(cx, frame);
        };
        std::mem::forget(frame.replace(self.slot, Value::int(new)));
        Ok(Value::int(if GIVES_OLD { old } else { new }))
    }
}

pub(super) fn update_slot(slot: SlotIndex, step: i32, gives_old: bool, span: Span) -> Op {
    Op::Node(match gives_old {
        true => Box::new(UpdateSlot::<true> { slot, step, span }),
        false => Box::new(UpdateSlot::<false> { slot, step, span }),
    })
}

/// The numeric form of `old` plus `step`. The slot `kept` gets the numeric form itself.
pub(super) fn stepped(old: Op, step: i32, kept: Option<SlotIndex>, span: Span) -> Op {
    let old = old.node();
    Op::Node(expression(move |cx, frame| {
        let old = old.evaluate(cx, frame)?;
        let (old, new) = match old.as_int().and_then(|old| old.checked_add(step)) {
            Some(new) => (old, Value::int(new)),
            None => {
                frame.at(span);
                step_any(cx, &old, step)?
            }
        };
        kept.into_iter().for_each(|kept| frame.set(kept, &old));
        Ok(new)
    }))
}

/// An operator on one number or BigInt.
fn numeric(
    operand: Op,
    span: Span,
    on_number: impl Fn(&Value) -> Option<Value> + 'static,
    on_bigint: fn(&BigInt) -> BigInt,
) -> Op {
    if let Op::Constant(constant) = &operand
        && let Some(result) = on_number(constant)
    {
        return Op::Constant(result);
    }
    let operand = operand.input();
    Op::Node(expression(move |cx, frame| {
        let value = operand.evaluate(cx, frame)?;
        if let Some(result) = on_number(&value) {
            return Ok(result);
        }
        frame.at(span);
        let value = value.to_numeric(cx)?;
        Ok(on_number(&value).unwrap_or_else(|| value.as_bigint().map(|bigint| on_bigint(bigint)).into()))
    }))
}

fn negate(value: &Value) -> Option<Value> {
    match value.as_int() {
        Some(integer) if integer & i32::MAX != 0 => Some(Value::int(-integer)),
        _ => value.as_number().map(|number| Value::double(-number)),
    }
}

fn type_name(value: &Value) -> JsString {
    match value.type_name() {
        "undefined" => text!("undefined"),
        "boolean" => text!("boolean"),
        "number" => text!("number"),
        "string" => text!("string"),
        "symbol" => text!("symbol"),
        "bigint" => text!("bigint"),
        "function" => text!("function"),
        _ => text!("object"),
    }
}

struct Not<E>(E);

impl<E: Operand> Expression for Not<E> {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        self.test(cx, frame).map(Value::from)
    }

    #[inline(always)]
    fn test(&self, cx: &mut Context, frame: Frame) -> Completion<bool> {
        self.0.truth(cx, frame).map(|truth| !truth)
    }
}

impl Builder<'_> {
    pub(super) fn unary(&mut self, steps: &mut Steps, operator: UnaryOp, operand: &tree::Expr, span: Span) -> Op {
        match operator {
            UnaryOp::Delete => self.delete(steps, operand),
            UnaryOp::Void => {
                self.effect(steps, operand);
                Op::UNDEFINED
            }
            UnaryOp::TypeOf => {
                let operand = self.operand_of_typeof(operand).input();
                Op::Node(expression(move |cx, frame| Ok(type_name(&operand.evaluate(cx, frame)?).into())))
            }
            UnaryOp::Not => match self.expression(operand) {
                Op::Constant(constant) => Op::Constant((!constant.to_boolean()).into()),
                operand => Op::Node(with_operand!(operand, |operand| Box::new(Not(operand)))),
            },
            UnaryOp::Minus => match self.expression(operand) {
                Op::Constant(constant) if let Some(negated) = negate(&constant) => Op::Constant(negated),
                operand => numeric(operand, span, negate, |bigint| -bigint),
            },
            UnaryOp::BitNot => {
                let invert =
                    |value: &Value| Some(Value::int(!value.as_int().or_else(|| value.as_double().map(to_int32))?));
                numeric(self.expression(operand), span, invert, |bigint| !bigint)
            }
            UnaryOp::Plus => {
                let operand = self.expression(operand).input();
                Op::Node(expression(move |cx, frame| {
                    let value = operand.evaluate(cx, frame)?;
                    if value.as_number().is_some() {
                        return Ok(value);
                    }
                    frame.at(span);
                    value.to_number(cx).map(Value::from)
                }))
            }
        }
    }

    /// Builds an expression in which a name that does not exist is `undefined`.
    pub(super) fn operand_of_typeof(&mut self, operand: &tree::Expr) -> Op {
        let ExprKind::Name(name) = &operand.kind else { return self.expression(operand) };
        let resolution = self.resolve(name);
        if resolution.place.is_some() {
            return self.expression(operand);
        }
        let used = || super::variables::Use { name: name.clone(), span: operand.span };
        let (mut steps, global) = (Steps::default(), super::globals::Global::new(used()).into_lenient());
        match self.find_holder(&mut steps, name, resolution.objects) {
            Some(dynamic) => self.sequence(steps, dynamic.read(&used(), global, self.strict)),
            None => global,
        }
    }
}
