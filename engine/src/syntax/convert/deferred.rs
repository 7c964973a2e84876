//! Converts what stands in for holes, and a deferred function once it is parsed.

use std::rc::Rc;

use boa_ast::expression::literal::{Literal, LiteralKind, PropertyDefinition};
use boa_ast::function::{FormalParameterList, FunctionBody};
use boa_ast::{Declaration, Expression, Statement, StatementListItem};

use super::Converter;
use super::function::Parts;
use crate::syntax::error::Parsed;
use crate::syntax::outline::{HoleKind, Summary};
use crate::syntax::recognizer::{data, plain_parameters};
use crate::syntax::scope::Scope;
use crate::syntax::tree::{Contents, Expr, ExprKind, Function, FunctionName, Name, Span};

impl Converter<'_> {
    /// What a literal stands for, if it is not the user's own. A function takes `name` unless it has one.
    pub(super) fn hole(&mut self, node: &Literal, name: impl FnOnce() -> FunctionName) -> Option<Expr> {
        let piece = self.piece.filter(|_| matches!(node.kind(), LiteralKind::Num(0.0) | LiteralKind::Int(0)))?;
        let index = piece.hole_at(self.span(node).start)?;
        let hole = &piece.outline.holes[index as usize];
        let kind = match &hole.kind {
            HoleKind::Function(summary) => {
                let own_name = summary.own_name.map(|id| FunctionName::Known(piece.outline.name(id).clone()));
                ExprKind::Function(self.deferred_function(index, own_name.unwrap_or_else(name), hole.span)?)
            }
            HoleKind::Data => ExprKind::Data,
            HoleKind::String => ExprKind::String(data::string(self.text, hole.span)),
            HoleKind::RegExp => self.regexp(hole.span),
            HoleKind::ImportMeta => ExprKind::ImportMeta,
        };
        Some(Expr { kind, span: hole.span, suspends: false })
    }

    /// The declaration or method that these parts stand in for, if they are not the user's own.
    pub(super) fn function_after_name(&mut self, parts: &Parts<'_>, inferred: &FunctionName) -> Option<Rc<Function>> {
        let body = self.span(parts.body);
        let index = self.piece?.hole_at(body.start)?;
        let name = self.function_name(parts, inferred);
        self.deferred_function(index, name, parts.span.unwrap_or(Span { start: parts.start, end: body.end }))
    }

    fn deferred_function(&mut self, hole: u32, name: FunctionName, span: Span) -> Option<Rc<Function>> {
        let outline = self.piece?.outline;
        let (_, summary) = outline.function(hole)?;
        self.resolver.note_deferred_function(outline.free_names(summary), summary.sees_eval);
        Some(Rc::new(Function::deferred(outline, hole, Rc::clone(self.resolver.scope()), name, span)))
    }

    /// `node` is what `piece.rs` has made of the function.
    pub fn late_contents(
        &mut self,
        node: &FunctionBody,
        function: &Summary,
        own_name: Option<&Name>,
        outer: &Rc<Scope>,
    ) -> Parsed<Contents> {
        let Summary { kind, is_async, is_generator, body_start, .. } = *function;
        let mut parts = Parts { is_async, is_generator, ..Parts::new(kind, &[], node, body_start) };
        if function.has_plain_parameters {
            parts.plain_parameters = plain_parameters(self.text, function.parameters);
        } else {
            let (parameters, body) = unwrap_function(node).ok_or_else(|| self.unexpected(body_start))?;
            (parts.parameters, parts.body) = (parameters.as_ref(), body);
        }
        self.resolver.reopen(Rc::clone(outer));
        let contents = self.contents(&parts, own_name)?;
        Ok(Contents { size: self.size, ..contents })
    }
}

fn unwrap_function(node: &FunctionBody) -> Option<(&FormalParameterList, &FunctionBody)> {
    let statement = match node.statements() {
        [StatementListItem::Statement(statement)] => statement,
        [StatementListItem::Declaration(declaration)] => {
            return match &**declaration {
                Declaration::FunctionDeclaration(node) => Some((node.parameters(), node.body())),
                Declaration::GeneratorDeclaration(node) => Some((node.parameters(), node.body())),
                Declaration::AsyncFunctionDeclaration(node) => Some((node.parameters(), node.body())),
                Declaration::AsyncGeneratorDeclaration(node) => Some((node.parameters(), node.body())),
                Declaration::ClassDeclaration(class) => class.constructor().map(|it| (it.parameters(), it.body())),
                Declaration::Lexical(_) => None,
            };
        }
        _ => return None,
    };
    match &**statement {
        Statement::Expression(Expression::ArrowFunction(node)) => Some((node.parameters(), node.body())),
        Statement::Expression(Expression::AsyncArrowFunction(node)) => Some((node.parameters(), node.body())),
        Statement::Expression(Expression::Unary(node))
            if let Expression::ObjectLiteral(object) = node.target()
                && let [PropertyDefinition::MethodDefinition(method)] = object.properties() =>
        {
            Some((method.parameters(), method.body()))
        }
        _ => None,
    }
}
