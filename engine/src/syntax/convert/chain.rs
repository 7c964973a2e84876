//! Converts property accesses, calls and optional chains.

use boa_ast::Expression;

use boa_ast::expression::access::{PropertyAccess, PropertyAccessField};
use boa_ast::expression::{Call, ImportCall, ImportPhase, New, Optional, OptionalOperationKind, TaggedTemplate};
use boa_ast::function::PrivateName;

use super::expression::between;
use super::names::Role;
use super::{Converter, map_all};
use crate::syntax::error::{Parsed, fail};
use crate::syntax::tree::{self, Argument, Expr, ExprKind, FunctionKind, Span};

impl Converter<'_> {
    /// The `x` of what a repair has made `x.#@`.
    pub(super) fn behind_filler<'n>(&mut self, node: &'n PropertyAccess) -> Option<&'n Expression> {
        match node {
            PropertyAccess::Private(access) if self.names.is_filler(access.field().description()) => {
                Some(access.target())
            }
            _ => None,
        }
    }

    /// The `x` of what a shortcut has made `@(x)`.
    pub(super) fn inside_filler_call<'n>(&self, node: &'n Call) -> Option<&'n Expression> {
        match (node.function(), node.args()) {
            (Expression::Identifier(callee), [inner]) if self.names.is_mark(callee.sym()) => Some(inner),
            _ => None,
        }
    }

    /// The role and the start of an expression that is a bare name.
    fn role_of(&mut self, node: &Expression) -> Option<(Role, u32)> {
        let Expression::Identifier(name) = node else { return None };
        Some(self.names.role(name.sym())).filter(|&role| role != Role::Plain).map(|role| (role, self.span(name).start))
    }

    pub(super) fn access(&mut self, node: &PropertyAccess) -> Parsed<Expr> {
        if let Some(inner) = self.behind_filler(node) {
            return self.expression(inner);
        }
        let before = self.context.suspensions;
        let (kind, span) = match node {
            PropertyAccess::Simple(access) => match self.role_of(access.target()) {
                Some((Role::Super, start)) => self.super_member(access.field(), start)?,
                Some((Role::Import, start)) => {
                    (ExprKind::ImportMeta, Span { start, end: self.span(access.field()).end })
                }
                _ => {
                    let (object, first) = self.operand(access.target())?;
                    self.member(object, first.start, access.field())?
                }
            },
            PropertyAccess::Private(access) => {
                let (object, first) = self.operand(access.target())?;
                self.private_member(object, first.start, access.field())?
            }
            PropertyAccess::Super(access) => self.super_member(access.field(), self.span(access).start)?,
        };
        Ok(self.expr(kind, span, before))
    }

    fn member(&mut self, object: Expr, start: u32, field: &PropertyAccessField) -> Parsed<(ExprKind, Span)> {
        Ok(match field {
            PropertyAccessField::Const(name) => {
                let name = self.property_name(*name);
                let end = name.span.end;
                (ExprKind::Member(object.into(), name), Span { start, end })
            }
            PropertyAccessField::Expr(key) => {
                let (key, last) = self.operand(key)?;
                (ExprKind::Index(object.into(), key.into()), Span { start, end: self.text.after_next(last.end, b']') })
            }
        })
    }

    fn private_member(&mut self, object: Expr, start: u32, field: PrivateName) -> Parsed<(ExprKind, Span)> {
        let name = self.private_reference(field)?;
        let end = name.span.end;
        Ok((ExprKind::Private(object.into(), name), Span { start, end }))
    }

    fn super_member(&mut self, field: &PropertyAccessField, start: u32) -> Parsed<(ExprKind, Span)> {
        if matches!(self.resolver.scope().home, None | Some(FunctionKind::Normal)) {
            return misplaced_super(start);
        }
        self.resolver.refer_implicit(|names| &names.this);
        self.resolver.refer_implicit(|names| &names.function);
        let (key, end) = match field {
            PropertyAccessField::Const(name) => {
                let name = self.property_name(*name);
                (Expr { kind: ExprKind::String(name.name), span: name.span, suspends: false }, name.span.end)
            }
            PropertyAccessField::Expr(key) => {
                let (key, last) = self.operand(key)?;
                (key, self.text.after_next(last.end, b']'))
            }
        };
        Ok((ExprKind::SuperMember(key.into()), Span { start, end }))
    }

    pub(super) fn super_call(&mut self, arguments: &[Expression], start: u32) -> Parsed<ExprKind> {
        if self.resolver.scope().home != Some(FunctionKind::DerivedConstructor) {
            return misplaced_super(start);
        }
        self.resolver.refer_to_all_that_super_call_needs();
        Ok(ExprKind::SuperCall(self.arguments(arguments)?))
    }

    pub(super) fn argument(&mut self, node: &Expression) -> Parsed<Argument> {
        match node {
            Expression::Spread(spread) => self.expression(spread.target()).map(Argument::Spread),
            _ => self.expression(node).map(Argument::Value),
        }
    }

    fn arguments(&mut self, nodes: &[Expression]) -> Parsed<Box<[Argument]>> {
        Ok(map_all(nodes, |node| self.argument(node))?.into())
    }

    pub(super) fn call(&mut self, node: &Call) -> Parsed<(ExprKind, Span)> {
        let last = self.span(node);
        if let Some((Role::Super, start)) = self.role_of(node.function()) {
            return Ok((self.super_call(node.args(), start)?, Span { start, end: last.end }));
        }
        let (callee, first) = self.operand(node.function())?;
        let arguments = self.arguments(node.args())?;
        let kind = if let Some((Role::Eval, _)) = self.role_of(node.function().flatten()) {
            self.resolver.note_direct_eval(self.context.strict);
            ExprKind::EvalCall(callee.into(), arguments)
        } else {
            ExprKind::Call(callee.into(), arguments)
        };
        Ok((kind, between(first, last)))
    }

    pub(super) fn construction(&mut self, node: &New) -> Parsed<(ExprKind, Span)> {
        let (constructor, extent) = self.operand(node.constructor())?;
        let arguments = self.arguments(node.arguments())?;
        let recorded = self.span(node);
        Ok((ExprKind::New(constructor.into(), arguments), Span { end: recorded.end.max(extent.end), ..recorded }))
    }

    pub(super) fn import_call(&mut self, node: &ImportCall) -> Parsed<ExprKind> {
        let phase = match node.phase() {
            ImportPhase::Source => tree::ImportPhase::Source,
            ImportPhase::Defer => tree::ImportPhase::Defer,
            ImportPhase::Evaluation => tree::ImportPhase::Evaluation,
        };
        self.check_phase(phase, self.span(node))?;
        let specifier = self.expression(node.specifier())?;
        let options = node.options().map(|options| self.expression(options)).transpose()?;
        Ok(ExprKind::ImportCall(phase, specifier.into(), options.map(Box::new)))
    }

    pub(super) fn tagged_template(&mut self, node: &TaggedTemplate) -> Parsed<(ExprKind, Span)> {
        let (tag, first) = self.operand(node.tag())?;
        let span = self.span(node);
        let mut arguments = Vec::with_capacity(node.exprs().len() + 1);
        arguments.push(Argument::Value(Expr { kind: self.template_object(node), span, suspends: false }));
        for substitution in node.exprs() {
            arguments.push(Argument::Value(self.expression(substitution)?));
        }
        Ok((ExprKind::Call(tag.into(), arguments.into()), between(first, span)))
    }

    pub(super) fn optional_chain(&mut self, node: &Optional) -> Parsed<(ExprKind, Span)> {
        let before = self.context.suspensions;
        let (mut chain, mut span) = self.operand(node.target())?;
        if let (Expression::New(new), ExprKind::New(constructor, _)) = (node.target(), &chain.kind)
            && self.extent(new.constructor(), constructor).end == span.end
        {
            return fail("Invalid optional chain from new expression", Span { start: span.end, end: span.end + 2 });
        }
        for link in node.chain() {
            if link.shorted() {
                let operand = chain.span;
                chain = self.expr(ExprKind::Optional(chain.into()), operand, before);
            }
            let kind;
            (kind, span) = match link.kind() {
                OptionalOperationKind::SimplePropertyAccess { field } => self.member(chain, span.start, field)?,
                OptionalOperationKind::PrivatePropertyAccess { field } if self.names.is_filler(field.description()) => {
                    continue;
                }
                OptionalOperationKind::PrivatePropertyAccess { field } => {
                    self.private_member(chain, span.start, *field)?
                }
                OptionalOperationKind::Call { args } => {
                    (ExprKind::Call(chain.into(), self.arguments(args)?), between(span, self.span(link)))
                }
            };
            chain = self.expr(kind, span, before);
        }
        Ok((ExprKind::Chain(chain.into()), span))
    }
}

fn misplaced_super<T>(start: u32) -> Parsed<T> {
    fail("'super' keyword unexpected here", Span { start, end: start + 5 })
}
