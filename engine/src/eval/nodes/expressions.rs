//! Chooses the nodes for each kind of expression.

use super::assignments::Between;
use super::prelude::*;
use super::{chains, comparisons, control, operators};
use crate::module;
use crate::syntax::tree::{BinaryOp, UnaryOp};

/// The operand before `?.`.
pub(super) fn optional(operand: Op) -> Op {
    let operand = operand.input();
    Op::Node(expression(move |cx, frame| {
        let value = operand.evaluate(cx, frame)?;
        if value.is_nullish() {
            cx.abrupt = Abrupt::ShortCircuit;
            return Err(Thrown(()));
        }
        Ok(value)
    }))
}

/// An optional chain, which gives the primitive `skipped` if it is cut short.
pub(super) fn chain(links: Op, skipped: Value) -> Op {
    let links = links.node();
    Op::Node(expression(move |cx, frame| match links.evaluate(cx, frame) {
        Err(_) if cx.abrupt == Abrupt::ShortCircuit => Ok(skipped.clone()),
        result => result,
    }))
}

/// The source of the running code, and the record of its module.
fn origin(frame: Frame) -> (crate::Source, Value) {
    let callee = frame.callee();
    let unit = callee.as_closure().expect("only closures have frames").code.unit();
    (unit.source.origin().clone(), unit.module.as_ref().map(|module| module.peek().read().record.get()).into())
}

impl Builder<'_> {
    pub(super) fn expression(&mut self, expr: &tree::Expr) -> Op {
        self.nest_expression(|this| {
            let mut steps = Steps::default();
            let result = this.expression_after(&mut steps, expr);
            this.sequence(steps, result)
        })
    }

    /// Adds the steps of an expression whose value is not used.
    pub(super) fn effect(&mut self, steps: &mut Steps, expr: &tree::Expr) {
        let result = match &expr.kind {
            ExprKind::Update { increment, target, .. } => self.update(steps, target, *increment, false),
            ExprKind::Sequence(items) if self.depth < 8 => return self.effects(steps, items),
            ExprKind::Unary(..) | ExprKind::Sequence(_) => self.expression(expr),
            _ => self.expression_after(steps, expr),
        };
        if result.again().is_none() {
            steps.push(self, result.statement());
        }
    }

    fn effects(&mut self, steps: &mut Steps, items: &[tree::Expr]) {
        self.depth += 1;
        for item in items {
            let first_free = self.next_slot;
            self.effect(steps, item);
            self.next_slot = first_free;
        }
        self.depth -= 1;
    }

    /// Builds an expression, which may need `steps` to run first.
    fn expression_after(&mut self, steps: &mut Steps, expr: &tree::Expr) -> Op {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Null => Op::Constant(Value::NULL),
            ExprKind::Bool(truth) => Op::Constant((*truth).into()),
            ExprKind::Number(number) => Op::Constant((*number).into()),
            ExprKind::BigInt(bigint) => Op::Constant((**bigint).clone().into()),
            ExprKind::String(string) => Op::Constant(string.into()),
            ExprKind::RegExp { pattern, flags } => super::literals::regexp(pattern, flags, span),
            ExprKind::Template(head, parts) => self.template(head, parts),
            ExprKind::TemplateObject(strings) => super::literals::template_object(strings, span),
            ExprKind::Array(items) => self.array(items),
            ExprKind::Object(properties) => self.object(steps, properties),
            ExprKind::Data => self.data(span),
            ExprKind::Function(function) => self.closure(function, None),
            ExprKind::Class(class) => self.class(steps, class),
            ExprKind::This => self.this(span),
            ExprKind::NewTarget => self.read_internal(text!("%new.target"), span).unwrap_or(Op::UNDEFINED),
            ExprKind::ImportMeta => expression(|cx, frame| module::import_meta(cx, &origin(frame).1)).into(),
            ExprKind::Name(_)
            | ExprKind::Member(..)
            | ExprKind::Index(..)
            | ExprKind::Private(..)
            | ExprKind::SuperMember(_) => {
                let reference = self.reference(steps, expr, Between::These(&[]));
                self.read(reference)
            }
            ExprKind::PrivateIn(name, object) => {
                let object = self.expression(object);
                self.has_private(object, name)
            }
            ExprKind::Call(callee, arguments) => self.call(steps, callee, arguments),
            ExprKind::EvalCall(callee, arguments) => self.special_call(steps, callee, arguments, true, false),
            ExprKind::SuperCall(arguments) => self.super_call(steps, arguments, span),
            ExprKind::New(callee, arguments) => self.new_expression(callee, arguments, span),
            ExprKind::ImportCall(phase, specifier, options) => {
                self.import_call(*phase, specifier, options.as_deref(), span)
            }
            ExprKind::Chain(links) => chain(self.expression(links), Value::UNDEFINED),
            ExprKind::Optional(operand) => optional(self.expression(operand)),
            ExprKind::Unary(operator, operand) => self.unary(steps, *operator, operand, span),
            ExprKind::Update { increment, prefix, target } => self.update(steps, target, *increment, !prefix),
            ExprKind::Binary(..) | ExprKind::Logical(..) if chains::is_chain(expr) => self.operator_chain(steps, expr),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right, span),
            ExprKind::Logical(operator, left, right) => {
                let left = self.condition_before(left, right.suspends);
                control::logical(*operator, left, self.expression(right))
            }
            ExprKind::Conditional(test, then, otherwise) => {
                let test = self.condition_before(test, then.suspends || otherwise.suspends);
                control::conditional(test, self.expression(then), self.expression(otherwise))
            }
            ExprKind::Assign(target, value) => self.assign(steps, target, value),
            ExprKind::Compound(operator, target, value) => self.compound(steps, *operator, target, value),
            ExprKind::LogicalAssign(operator, target, value) => self.logical_assign(steps, *operator, target, value),
            ExprKind::Sequence(items) => self.comma(steps, items, Self::expression),
            ExprKind::Yield(operand) => self.yield_value(operand.as_deref(), span),
            ExprKind::YieldAll(operand) => self.yield_all(steps, operand, span),
            ExprKind::Await(operand) => {
                let operand = self.expression(operand);
                self.await_value(operand, span)
            }
        }
    }

    /// An expression that chooses what runs next. A replay must make the same choice, whatever has been assigned since.
    fn condition_before(&mut self, test: &tree::Expr, later_suspends: bool) -> Op {
        let built = self.expression(test);
        self.remembered_if(later_suspends, built)
    }

    fn comma(&mut self, steps: &mut Steps, items: &[tree::Expr], build_last: fn(&mut Self, &tree::Expr) -> Op) -> Op {
        let Some((last, others)) = items.split_last() else { return Op::UNDEFINED };
        self.effects(steps, others);
        build_last(self, last).node().into()
    }

    fn binary(&mut self, operator: BinaryOp, left: &tree::Expr, right: &tree::Expr, span: Span) -> Op {
        let is_equal = matches!(operator, BinaryOp::Equal | BinaryOp::StrictEqual);
        if let (ExprKind::Unary(UnaryOp::TypeOf, operand), ExprKind::String(name))
        | (ExprKind::String(name), ExprKind::Unary(UnaryOp::TypeOf, operand)) = (&left.kind, &right.kind)
            && (is_equal || matches!(operator, BinaryOp::NotEqual | BinaryOp::StrictNotEqual))
        {
            return comparisons::type_is(self.operand_of_typeof(operand), name, is_equal);
        }
        let left = self.operand_before(left, [right]);
        operators::binary(operator, left, self.expression(right), span)
    }

    fn import_call(
        &mut self,
        phase: tree::ImportPhase,
        specifier: &tree::Expr,
        options: Option<&tree::Expr>,
        span: Span,
    ) -> Op {
        let inputs = self.inputs(std::iter::once(specifier).chain(options));
        Op::Node(expression(move |cx, frame| {
            let specifier = inputs[0].evaluate(cx, frame)?;
            let options = inputs.get(1).map_or(Ok(Value::UNDEFINED), |options| options.evaluate(cx, frame))?;
            frame.at(span);
            let (source, module) = origin(frame);
            module::import_dynamically(cx, &source, &module, phase, &specifier, &options)
        }))
    }

    /// Builds the operand of a `return`, in which the calls that come last are tail calls if those are on.
    pub(super) fn returned(&mut self, expr: &tree::Expr) -> Op {
        if !self.may_tail_call {
            return self.expression(expr);
        }
        self.nest_expression(|this| {
            let mut steps = Steps::default();
            let result = match &expr.kind {
                ExprKind::Call(callee, arguments) => this.special_call(&mut steps, callee, arguments, false, true),
                ExprKind::EvalCall(callee, arguments) => this.special_call(&mut steps, callee, arguments, true, true),
                ExprKind::Chain(links) => chain(this.returned(links), Value::UNDEFINED),
                ExprKind::Logical(operator, left, right) => {
                    control::logical(*operator, this.expression(left), this.returned(right))
                }
                ExprKind::Conditional(test, then, otherwise) => {
                    control::conditional(this.expression(test), this.returned(then), this.returned(otherwise))
                }
                ExprKind::Sequence(items) => this.comma(&mut steps, items, Self::returned),
                _ => this.expression_after(&mut steps, expr),
            };
            this.sequence(steps, result)
        })
    }
}
