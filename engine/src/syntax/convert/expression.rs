//! Converts expressions: the dispatch, and the operators.

use boa_ast::Expression;
use boa_ast::expression::access::PropertyAccess;
use boa_ast::expression::operator::assign::{AssignOp, AssignTarget};
use boa_ast::expression::operator::binary::{ArithmeticOp, BinaryOp as Operator, BitwiseOp, RelationalOp};
use boa_ast::expression::operator::update::{UpdateOp, UpdateTarget};
use boa_ast::expression::operator::{Assign, Binary, Unary, Update, binary, unary};
use boa_ast::expression::{Await, Yield};
use boa_ast::function::PrivateName;

use super::Converter;
use super::pattern::Mode;
use crate::syntax::error::{Parsed, fail};
use crate::syntax::messages::{INVALID_TARGET, MISPLACED_AWAIT};
use crate::syntax::tree::{BinaryOp, Expr, ExprKind, FunctionName, LogicalOp, Pattern, Span, UnaryOp};
use crate::value::JsString;

pub(super) fn between(first: Span, last: Span) -> Span {
    Span { start: first.start, end: last.end }
}

impl Converter<'_> {
    pub(super) fn expression(&mut self, node: &Expression) -> Parsed<Expr> {
        match node {
            Expression::Identifier(name) => {
                let identifier = self.reference(*name, false)?;
                Ok(Expr { kind: ExprKind::Name(identifier.name), span: identifier.span, suspends: false })
            }
            Expression::Literal(literal) => {
                self.hole(literal, || FunctionName::Known(JsString::empty())).map_or_else(|| self.literal(literal), Ok)
            }
            _ => self.deeper(|this| this.compound_expression(node)),
        }
    }

    /// An expression, and its span with any parentheses around it.
    pub(super) fn operand(&mut self, node: &Expression) -> Parsed<(Expr, Span)> {
        let expr = self.expression(node)?;
        let extent = self.extent(node, &expr);
        Ok((expr, extent))
    }

    pub(super) fn extent(&self, node: &Expression, converted: &Expr) -> Span {
        match node {
            Expression::Parenthesized(parentheses) => self.span(parentheses),
            Expression::Call(call) if self.inside_filler_call(call).is_some() => self.span(call),
            Expression::PropertyAccess(PropertyAccess::Private(access))
                if self.names.is_mark(access.field().description()) =>
            {
                self.extent(access.target(), converted)
            }
            _ => converted.span,
        }
    }

    /// <https://tc39.es/ecma262/#sec-runtime-semantics-namedevaluation>
    pub(super) fn named(&mut self, node: &Expression, name: impl FnOnce() -> FunctionName) -> Parsed<Expr> {
        match node.flatten() {
            inner @ (Expression::FunctionExpression(_)
            | Expression::GeneratorExpression(_)
            | Expression::AsyncFunctionExpression(_)
            | Expression::AsyncGeneratorExpression(_)
            | Expression::ArrowFunction(_)
            | Expression::AsyncArrowFunction(_)
            | Expression::ClassExpression(_)) => self.deeper(|this| this.definition(inner, name())),
            Expression::Literal(literal) => self.hole(literal, name).map_or_else(|| self.literal(literal), Ok),
            _ => self.expression(node),
        }
    }

    fn compound_expression(&mut self, node: &Expression) -> Parsed<Expr> {
        let before = self.context.suspensions;
        let (kind, span) = match node {
            Expression::Identifier(_) | Expression::Literal(_) | Expression::Parenthesized(_) => {
                return self.expression(node.flatten());
            }
            Expression::FunctionExpression(_)
            | Expression::GeneratorExpression(_)
            | Expression::AsyncFunctionExpression(_)
            | Expression::AsyncGeneratorExpression(_)
            | Expression::ArrowFunction(_)
            | Expression::AsyncArrowFunction(_)
            | Expression::ClassExpression(_) => {
                return self.definition(node, FunctionName::Known(JsString::intern("")));
            }
            Expression::PropertyAccess(access) => return self.access(access),
            Expression::Binary(binary) => return self.binary(binary),
            Expression::This(this) => {
                self.resolver.refer_implicit(|names| &names.this);
                (ExprKind::This, self.span(this))
            }
            Expression::NewTarget(node) => {
                if self.resolver.scope().home.is_none() {
                    return fail("new.target expression is not allowed here", self.span(node));
                }
                self.resolver.refer_implicit(|names| &names.new_target);
                (ExprKind::NewTarget, self.span(node))
            }
            Expression::ImportMeta(node) => (ExprKind::ImportMeta, self.span(node)),
            Expression::Spread(node) => return Err(self.unexpected(self.span(node).start)),
            Expression::RegExpLiteral(node) => {
                let span = self.span(node);
                self.regexps.push(span);
                (self.regexp(span), span)
            }
            Expression::ArrayLiteral(node) => (self.array(node)?, self.span(node)),
            Expression::ObjectLiteral(node) => (self.object(node)?, self.span(node)),
            Expression::TemplateLiteral(node) => (self.template(node)?, self.span(node)),
            Expression::TaggedTemplate(node) => self.tagged_template(node)?,
            Expression::New(node) => self.construction(node)?,
            Expression::Call(node) => match self.inside_filler_call(node) {
                Some(inner) => return self.expression(inner),
                None => self.call(node)?,
            },
            Expression::SuperCall(node) => (self.super_call(node.arguments(), self.span(node).start)?, self.span(node)),
            Expression::ImportCall(node) => (self.import_call(node)?, self.span(node)),
            Expression::Optional(node) => self.optional_chain(node)?,
            Expression::Assign(node) => self.assignment(node)?,
            Expression::Unary(node) => self.unary(node)?,
            Expression::Update(node) => self.update(node)?,
            Expression::BinaryInPrivate(node) => self.private_in(*node.lhs(), node.rhs())?,
            Expression::Conditional(node) => {
                let (test, first) = self.operand(node.condition())?;
                let then = self.expression(node.if_true())?;
                let (otherwise, last) = self.operand(node.if_false())?;
                (ExprKind::Conditional(test.into(), then.into(), otherwise.into()), between(first, last))
            }
            Expression::Await(node) => self.await_expression(node)?,
            Expression::Yield(node) => self.yield_expression(node)?,
        };
        Ok(self.expr(kind, span, before))
    }

    /// Checks that the code may wait here, and counts the suspension.
    pub(super) fn note_await(&mut self, span: Span) -> Parsed<()> {
        if !self.context.is_async {
            return fail(MISPLACED_AWAIT, span);
        }
        if self.context.in_parameters {
            return fail("Illegal await-expression in formal parameters of an async function", span);
        }
        self.context.suspensions += 1;
        Ok(())
    }

    fn await_expression(&mut self, node: &Await) -> Parsed<(ExprKind, Span)> {
        let start = self.span(node).start;
        self.note_await(Span { start, end: start + 5 })?;
        let (operand, last) = self.operand(node.target())?;
        Ok((ExprKind::Await(operand.into()), Span { start, end: last.end }))
    }

    fn yield_expression(&mut self, node: &Yield) -> Parsed<(ExprKind, Span)> {
        let start = self.span(node).start;
        let word = Span { start, end: start + 5 };
        if self.context.in_parameters {
            return fail("Yield expression not allowed in formal parameter", word);
        }
        if !self.context.is_generator {
            return fail("yield is only valid in generator functions", word);
        }
        self.context.suspensions += 1;
        let Some(target) = node.target() else { return Ok((ExprKind::Yield(None), word)) };
        let (operand, last) = self.operand(target)?;
        let kind =
            if node.delegate() { ExprKind::YieldAll(operand.into()) } else { ExprKind::Yield(Some(operand.into())) };
        Ok((kind, between(word, last)))
    }

    fn unary(&mut self, node: &Unary) -> Parsed<(ExprKind, Span)> {
        let (operand, last) = self.operand(node.target())?;
        let operator = match node.op() {
            unary::UnaryOp::Minus => UnaryOp::Minus,
            unary::UnaryOp::Plus => UnaryOp::Plus,
            unary::UnaryOp::Not => UnaryOp::Not,
            unary::UnaryOp::Tilde => UnaryOp::BitNot,
            unary::UnaryOp::TypeOf => UnaryOp::TypeOf,
            unary::UnaryOp::Void => UnaryOp::Void,
            unary::UnaryOp::Delete => UnaryOp::Delete,
        };
        if operator == UnaryOp::Delete {
            let target = if let ExprKind::Chain(chain) = &operand.kind { chain } else { &operand };
            match target.kind {
                ExprKind::Name(_) if self.context.strict => {
                    return fail("Delete of an unqualified identifier in strict mode.", operand.span);
                }
                ExprKind::Private(..) => return fail("Private fields can not be deleted", operand.span),
                _ => {}
            }
        }
        Ok((ExprKind::Unary(operator, operand.into()), between(self.span(node), last)))
    }

    fn update(&mut self, node: &Update) -> Parsed<(ExprKind, Span)> {
        let prefix = matches!(node.op(), UpdateOp::IncrementPre | UpdateOp::DecrementPre);
        let increment = matches!(node.op(), UpdateOp::IncrementPre | UpdateOp::IncrementPost);
        let target = match node.target() {
            UpdateTarget::Identifier(name) => self.written_name(*name)?,
            UpdateTarget::PropertyAccess(access) if prefix => {
                self.written_access(access, true, "Invalid left-hand side expression in prefix operation")?
            }
            UpdateTarget::PropertyAccess(access) => {
                self.written_access(access, true, "Invalid left-hand side expression in postfix operation")?
            }
        };
        let recorded = self.span(node);
        let span = Span { start: recorded.start.min(target.span.start), end: recorded.end.max(target.span.end) };
        Ok((ExprKind::Update { increment, prefix, target: target.into() }, span))
    }

    fn written_name(&mut self, node: boa_ast::expression::Identifier) -> Parsed<Expr> {
        let identifier = self.reference(node, true)?;
        Ok(Expr { kind: ExprKind::Name(identifier.name), span: identifier.span, suspends: false })
    }

    /// A target that the parser takes for a property access. After a repair it may be anything.
    pub(super) fn written_access(&mut self, access: &PropertyAccess, allows_call: bool, message: &str) -> Parsed<Expr> {
        if let Some(Expression::Identifier(name)) = self.behind_filler(access).map(Expression::flatten) {
            return self.written_name(*name);
        }
        let target = self.access(access)?;
        let is_valid = match &target.kind {
            ExprKind::Member(..) | ExprKind::Index(..) | ExprKind::Private(..) | ExprKind::SuperMember(_) => true,
            ExprKind::Call(..) | ExprKind::EvalCall(..) => {
                allows_call && !self.context.strict && self.text.byte(target.span.end - 1) == b')'
            }
            _ => false,
        };
        if is_valid { Ok(target) } else { fail(message, target.span) }
    }

    fn assignment(&mut self, node: &Assign) -> Parsed<(ExprKind, Span)> {
        let operator = match node.op() {
            AssignOp::Assign => return self.plain_assignment(node),
            AssignOp::BoolAnd => Err(LogicalOp::And),
            AssignOp::BoolOr => Err(LogicalOp::Or),
            AssignOp::Coalesce => Err(LogicalOp::Coalesce),
            AssignOp::Add => Ok(BinaryOp::Add),
            AssignOp::Sub => Ok(BinaryOp::Subtract),
            AssignOp::Mul => Ok(BinaryOp::Multiply),
            AssignOp::Div => Ok(BinaryOp::Divide),
            AssignOp::Mod => Ok(BinaryOp::Remainder),
            AssignOp::Exp => Ok(BinaryOp::Power),
            AssignOp::And => Ok(BinaryOp::BitAnd),
            AssignOp::Or => Ok(BinaryOp::BitOr),
            AssignOp::Xor => Ok(BinaryOp::BitXor),
            AssignOp::Shl => Ok(BinaryOp::ShiftLeft),
            AssignOp::Shr => Ok(BinaryOp::ShiftRight),
            AssignOp::Ushr => Ok(BinaryOp::ShiftRightUnsigned),
        };
        let target = match node.lhs() {
            AssignTarget::Identifier(name) => self.written_name(*name)?,
            AssignTarget::Access(access) => self.written_access(access, operator.is_ok(), INVALID_TARGET)?,
            AssignTarget::Pattern(pattern) => return fail(INVALID_TARGET, self.span(pattern)),
        };
        let value = match &target.kind {
            ExprKind::Name(name) if operator.is_err() && !self.is_parenthesized(target.span) => {
                self.named(node.rhs(), || FunctionName::Known(name.clone()))?
            }
            _ => self.expression(node.rhs())?,
        };
        let span = between(self.with_parentheses(target.span), self.extent(node.rhs(), &value));
        Ok(match operator {
            Ok(operator) => (ExprKind::Compound(operator, target.into(), value.into()), span),
            Err(operator) => (ExprKind::LogicalAssign(operator, target.into(), value.into()), span),
        })
    }

    fn plain_assignment(&mut self, node: &Assign) -> Parsed<(ExprKind, Span)> {
        let target = match node.lhs() {
            AssignTarget::Identifier(name) => Pattern::Name(self.reference(*name, true)?),
            AssignTarget::Access(access) => self.access_pattern(access, true, INVALID_TARGET)?,
            AssignTarget::Pattern(pattern) => self.pattern(pattern, Mode::Assign)?,
        };
        let value = self.value_for(&target, node.rhs())?;
        let span = between(self.with_parentheses(target.span()), self.extent(node.rhs(), &value));
        Ok((ExprKind::Assign(target.into(), value.into()), span))
    }

    /// Whether a target that an operator follows has parentheses, of which the parser keeps no record.
    pub(super) fn is_parenthesized(&self, target: Span) -> bool {
        self.text.next_byte(target.end) == b')'
    }

    fn with_parentheses(&self, mut target: Span) -> Span {
        while self.is_parenthesized(target) {
            let opener = (0..target.start).rfind(|&at| self.text.byte(at) == b'(');
            target = Span { start: opener.unwrap_or(target.start), end: self.text.after_next(target.end, b')') };
        }
        target
    }

    fn private_in(&mut self, name: PrivateName, object: &Expression) -> Parsed<(ExprKind, Span)> {
        let name = self.private_reference(name)?;
        let (object, last) = self.operand(object)?;
        let span = between(name.span, last);
        Ok((ExprKind::PrivateIn(name, object.into()), span))
    }

    /// The name in what a repair has made of `#name in`.
    fn repaired_private_in(&mut self, node: &Binary) -> Option<PrivateName> {
        let Expression::PropertyAccess(PropertyAccess::Private(access)) = node.lhs() else { return None };
        let Expression::Identifier(target) = access.target() else { return None };
        (node.op() == Operator::Relational(RelationalOp::In) && self.names.is_filler(target.sym()))
            .then(|| access.field())
    }

    /// Walks a chain of operators from its left end, without recursion.
    fn binary(&mut self, last: &Binary) -> Parsed<Expr> {
        let before = self.context.suspensions;
        let (mut first, mut rest) = (last, Vec::new());
        while let Expression::Binary(inner) = first.lhs() {
            rest.push(std::mem::replace(&mut first, inner));
        }
        let (mut left, mut span, first) = if let Some(name) = self.repaired_private_in(first) {
            let (kind, span) = self.private_in(name, first.rhs())?;
            (self.expr(kind, span, before), span, None)
        } else {
            let (left, span) = self.operand(first.lhs())?;
            (left, span, Some(first))
        };
        // The comma binds least, so once it appears there is no other operator.
        let mut sequence = Vec::new();
        for link in first.into_iter().chain(rest.into_iter().rev()) {
            let (right, extent) = self.operand(link.rhs())?;
            span.end = extent.end;
            let kind = match link.op() {
                Operator::Comma => {
                    sequence.push(std::mem::replace(&mut left, right));
                    continue;
                }
                Operator::Logical(binary::LogicalOp::And) => {
                    ExprKind::Logical(LogicalOp::And, left.into(), right.into())
                }
                Operator::Logical(binary::LogicalOp::Or) => ExprKind::Logical(LogicalOp::Or, left.into(), right.into()),
                Operator::Logical(binary::LogicalOp::Coalesce) => {
                    ExprKind::Logical(LogicalOp::Coalesce, left.into(), right.into())
                }
                Operator::Arithmetic(operator) => ExprKind::Binary(arithmetic(operator), left.into(), right.into()),
                Operator::Bitwise(operator) => ExprKind::Binary(bitwise(operator), left.into(), right.into()),
                Operator::Relational(operator) => ExprKind::Binary(relational(operator), left.into(), right.into()),
            };
            left = self.expr(kind, span, before);
        }
        if sequence.is_empty() {
            return Ok(left);
        }
        sequence.push(left);
        Ok(self.expr(ExprKind::Sequence(sequence.into()), span, before))
    }
}

fn arithmetic(operator: ArithmeticOp) -> BinaryOp {
    match operator {
        ArithmeticOp::Add => BinaryOp::Add,
        ArithmeticOp::Sub => BinaryOp::Subtract,
        ArithmeticOp::Div => BinaryOp::Divide,
        ArithmeticOp::Mul => BinaryOp::Multiply,
        ArithmeticOp::Exp => BinaryOp::Power,
        ArithmeticOp::Mod => BinaryOp::Remainder,
    }
}

fn bitwise(operator: BitwiseOp) -> BinaryOp {
    match operator {
        BitwiseOp::And => BinaryOp::BitAnd,
        BitwiseOp::Or => BinaryOp::BitOr,
        BitwiseOp::Xor => BinaryOp::BitXor,
        BitwiseOp::Shl => BinaryOp::ShiftLeft,
        BitwiseOp::Shr => BinaryOp::ShiftRight,
        BitwiseOp::UShr => BinaryOp::ShiftRightUnsigned,
    }
}

fn relational(operator: RelationalOp) -> BinaryOp {
    match operator {
        RelationalOp::Equal => BinaryOp::Equal,
        RelationalOp::NotEqual => BinaryOp::NotEqual,
        RelationalOp::StrictEqual => BinaryOp::StrictEqual,
        RelationalOp::StrictNotEqual => BinaryOp::StrictNotEqual,
        RelationalOp::GreaterThan => BinaryOp::Greater,
        RelationalOp::GreaterThanOrEqual => BinaryOp::GreaterOrEqual,
        RelationalOp::LessThan => BinaryOp::Less,
        RelationalOp::LessThanOrEqual => BinaryOp::LessOrEqual,
        RelationalOp::In => BinaryOp::In,
        RelationalOp::InstanceOf => BinaryOp::InstanceOf,
    }
}
