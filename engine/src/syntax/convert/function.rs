//! Converts functions of every kind.

use std::cell::OnceCell;
use std::rc::Rc;

use boa_ast::function::{FormalParameter, FormalParameterList, FunctionBody};
use boa_ast::property::MethodDefinitionKind;
use boa_ast::{Declaration, Expression, LinearSpan, StatementListItem, expression};

use super::pattern::{Mode, holds_expression};
use super::statement::Place;
use super::{Context, Converter};
use crate::syntax::cost::Size;
use crate::syntax::error::{Parsed, fail};
use crate::syntax::scope::{BindingKind, ScopeKind};
use crate::syntax::tree::{
    Block, Contents, Expr, ExprKind, Function, FunctionKind, FunctionName, Identifier, Key, MethodKind, Name, Pattern,
    PatternElement, Span, StatementKind,
};
use crate::value::{JsString, text};

/// What the parser's many kinds of function have in common.
pub(super) struct Parts<'n> {
    pub kind: FunctionKind,
    pub is_async: bool,
    pub is_generator: bool,
    /// The name after `function`.
    pub written_name: Option<expression::Identifier>,
    pub is_expression: bool,
    pub parameters: &'n [FormalParameter],
    /// Those of a late function, in place of the others, if the parser has not read them.
    pub plain_parameters: Vec<Identifier>,
    pub body: &'n FunctionBody,
    pub start: u32,
    /// For a constructor, the class's.
    pub span: Option<Span>,
}

pub(super) struct Method<'n> {
    pub kind: MethodDefinitionKind,
    pub parameters: &'n FormalParameterList,
    pub body: &'n FunctionBody,
    pub start: u32,
}

impl<'n> Parts<'n> {
    pub fn new(kind: FunctionKind, parameters: &'n [FormalParameter], body: &'n FunctionBody, start: u32) -> Self {
        let (is_async, is_generator, is_expression, plain_parameters) = Default::default();
        Self {
            kind,
            is_async,
            is_generator,
            written_name: None,
            is_expression,
            parameters,
            plain_parameters,
            body,
            start,
            span: None,
        }
    }
}

impl Function {
    /// One that has been parsed, and is neither async nor a generator.
    pub(super) fn new(kind: FunctionKind, name: FunctionName, span: Span, contents: Contents) -> Self {
        Self {
            kind,
            is_async: false,
            is_generator: false,
            strict: contents.strict,
            uses_home: contents.scope.find(&text!("%function")).is_some(),
            name,
            span,
            length: contents.parameters.iter().take_while(|parameter| parameter.default.is_none()).count() as u32,
            contents: OnceCell::from(Box::new(contents)),
            deferred: None,
        }
    }

    pub(super) fn with_modifiers(mut self, parts: &Parts<'_>) -> Self {
        self.is_async = parts.is_async;
        self.is_generator = parts.is_generator;
        self
    }
}

impl Converter<'_> {
    fn declared_parts<'n>(
        &self,
        (is_async, is_generator): (bool, bool),
        name: expression::Identifier,
        parameters: &'n FormalParameterList,
        body: &'n FunctionBody,
        span: LinearSpan,
    ) -> Parts<'n> {
        let parts = Parts::new(FunctionKind::Normal, parameters.as_ref(), body, self.input.linear_offset(span.start()));
        Parts { is_async, is_generator, written_name: Some(name), ..parts }
    }

    pub(super) fn plain_parts<'n>(&self, node: &'n boa_ast::function::FunctionDeclaration) -> Parts<'n> {
        self.declared_parts((false, false), node.name(), node.parameters(), node.body(), node.linear_span())
    }

    /// `None` unless a function is declared.
    pub(super) fn declaration_parts<'n>(&self, node: &'n Declaration) -> Option<Parts<'n>> {
        Some(match node {
            Declaration::FunctionDeclaration(node) => self.plain_parts(node),
            Declaration::GeneratorDeclaration(node) => {
                self.declared_parts((false, true), node.name(), node.parameters(), node.body(), node.linear_span())
            }
            Declaration::AsyncFunctionDeclaration(node) => {
                self.declared_parts((true, false), node.name(), node.parameters(), node.body(), node.linear_span())
            }
            Declaration::AsyncGeneratorDeclaration(node) => {
                self.declared_parts((true, true), node.name(), node.parameters(), node.body(), node.linear_span())
            }
            Declaration::ClassDeclaration(_) | Declaration::Lexical(_) => return None,
        })
    }

    /// A function or class expression, which takes `name` unless it has its own.
    pub(super) fn definition(&mut self, node: &Expression, name: FunctionName) -> Parsed<Expr> {
        macro_rules! parts {
            ($node:ident, $kind:ident, $is_async:expr, $is_generator:expr, $is_named:expr) => {
                Parts {
                    is_async: $is_async,
                    is_generator: $is_generator,
                    // The parser also puts inferred names here.
                    written_name: $node.name().filter(|_| $is_named),
                    is_expression: true,
                    ..Parts::new(FunctionKind::$kind, $node.parameters().as_ref(), $node.body(), self.span($node).start)
                }
            };
        }
        let parts = match node {
            Expression::FunctionExpression(node) => parts!(node, Normal, false, false, node.has_binding_identifier()),
            Expression::GeneratorExpression(node) => parts!(node, Normal, false, true, node.has_binding_identifier()),
            Expression::AsyncFunctionExpression(node) => {
                parts!(node, Normal, true, false, node.has_binding_identifier())
            }
            Expression::AsyncGeneratorExpression(node) => {
                parts!(node, Normal, true, true, node.has_binding_identifier())
            }
            Expression::ArrowFunction(node) => parts!(node, Arrow, false, false, false),
            Expression::AsyncArrowFunction(node) => parts!(node, Arrow, true, false, false),
            Expression::ClassExpression(node) => return self.class_expression(node, name),
            _ => return self.expression(node),
        };
        let function = self.function(&parts, name)?;
        Ok(Expr { span: function.span, kind: ExprKind::Function(function), suspends: false })
    }

    pub(super) fn method(&mut self, key: &Key, method: &Method<'_>) -> Parsed<(MethodKind, Rc<Function>)> {
        let parameters: &[FormalParameter] = method.parameters.as_ref();
        let (kind, prefix) = match method.kind {
            MethodDefinitionKind::Get => (MethodKind::Getter, "get "),
            MethodDefinitionKind::Set => (MethodKind::Setter, "set "),
            _ => (MethodKind::Method, ""),
        };
        let word = Span { start: method.start, end: method.start + 3 };
        match (kind, parameters) {
            (MethodKind::Getter, [_, ..]) => return fail("Getter must not have any formal parameters.", word),
            (MethodKind::Setter, [] | [_, _, ..]) => {
                return fail("Setter must have exactly one formal parameter.", word);
            }
            (MethodKind::Setter, [only]) if only.is_rest_param() => {
                return fail("Setter function argument must not be a rest parameter", word);
            }
            _ => {}
        }
        let name = match key.function_name() {
            FunctionName::Known(name) if !prefix.is_empty() => FunctionName::Known(JsString::intern_utf16(
                &Vec::from_iter(prefix.encode_utf16().chain(name.to_utf16())),
            )),
            name => name,
        };
        let parts = Parts {
            is_async: matches!(method.kind, MethodDefinitionKind::Async | MethodDefinitionKind::AsyncGenerator),
            is_generator: matches!(method.kind, MethodDefinitionKind::Generator | MethodDefinitionKind::AsyncGenerator),
            ..Parts::new(FunctionKind::Method, parameters, method.body, method.start)
        };
        Ok((kind, self.function(&parts, name)?))
    }

    pub(super) fn function(&mut self, parts: &Parts<'_>, inferred: FunctionName) -> Parsed<Rc<Function>> {
        if let Some(function) = self.function_after_name(parts, &inferred) {
            return Ok(function);
        }
        let own_name = parts.written_name.filter(|_| parts.is_expression).map(|name| self.names.name(name.sym()));
        let contents = self.contents(parts, own_name.as_ref())?;
        let span =
            parts.span.unwrap_or_else(|| Span { start: parts.start, end: self.body_end(parts.body, &contents.body) });
        let function = Function::new(parts.kind, self.function_name(parts, &inferred), span, contents);
        Ok(Rc::new(function.with_modifiers(parts)))
    }

    pub(super) fn function_name(&mut self, parts: &Parts<'_>, inferred: &FunctionName) -> FunctionName {
        // An anonymous default export has been given the name `default`.
        parts.written_name.map_or_else(|| inferred.clone(), |name| FunctionName::Known(self.names.name(name.sym())))
    }

    /// `own_name` is that of a function expression.
    pub(super) fn contents(&mut self, parts: &Parts<'_>, own_name: Option<&Name>) -> Parsed<Contents> {
        let outer = self.context;
        let is_arrow = parts.kind == FunctionKind::Arrow;
        self.context = Context {
            strict: outer.strict || parts.body.strict(),
            is_async: parts.is_async,
            is_generator: parts.is_generator,
            can_return: parts.kind != FunctionKind::ClassInitializer,
            has_arguments: !is_arrow,
            in_parameters: true,
            reserves_yield: is_arrow && (outer.is_generator || outer.reserves_yield),
            suspensions: 0,
        };
        let has_body = parts
            .parameters
            .iter()
            .any(|node| node.init().is_some() || holds_expression(node.variable().binding().into()));
        let is_simple =
            parts.parameters.iter().all(|node| node.is_identifier() && node.init().is_none() && !node.is_rest_param());
        if parts.body.strict() && !is_simple {
            let start = self.text.skip_trivia(self.span(parts.body).start + 1);
            let message = "Illegal 'use strict' directive in function with non-simple parameter list";
            return fail(message, Span { start, end: start + 12 });
        }

        let scope = self.resolver.open_function(parts.kind, has_body);
        let reserves_yield = std::mem::take(&mut self.context.reserves_yield);
        parts.written_name.map(|name| self.binding_name(name)).transpose()?;
        self.context.reserves_yield = reserves_yield;
        let may_repeat = is_simple && !self.context.strict && parts.kind == FunctionKind::Normal;
        let (mut parameters, rest) = self.parameters(parts.parameters, may_repeat)?;
        parameters.extend(self.plain_parameters(parts.plain_parameters.iter().cloned(), may_repeat)?);
        (self.context.in_parameters, self.context.reserves_yield) = (false, false);
        let body = self.function_body(parts.body, has_body)?;

        let hides_arguments = !has_body && self.declares_arguments(&body);
        let strict = self.context.strict;
        self.resolver.close_function(parts.kind, own_name, is_simple && !strict, hides_arguments);
        self.context = outer;
        Ok(Contents { scope, parameters, rest, body, strict, size: Size::default() })
    }

    pub(super) fn declares_arguments(&self, body: &Block) -> bool {
        body.functions.iter().any(|(identifier, _)| identifier.name == self.resolver.implicit.arguments)
    }

    /// An arrow's expression may end later than the parser has recorded.
    fn body_end(&self, node: &FunctionBody, body: &Block) -> u32 {
        let recorded = self.span(node).end;
        if let ([StatementListItem::Statement(only)], [converted]) = (node.statements(), &body.statements[..])
            && let (boa_ast::Statement::Return(node), StatementKind::Return(Some(value))) = (&**only, &converted.kind)
            && let Some(node) = node.target()
        {
            return recorded.max(self.extent(node, value).end);
        }
        recorded
    }

    pub(super) fn plain_parameters(
        &mut self,
        names: impl Iterator<Item = Identifier>,
        may_repeat: bool,
    ) -> Parsed<Vec<PatternElement>> {
        let declare = |name: Identifier| {
            self.declare_parameter(&name, may_repeat)?;
            Ok(PatternElement { target: Pattern::Name(name), default: None })
        };
        names.map(declare).collect()
    }

    fn declare_parameter(&mut self, identifier: &Identifier, may_repeat: bool) -> Parsed<()> {
        match self.resolver.declare(identifier, BindingKind::Parameter) {
            Err(_) if !may_repeat => fail("Duplicate parameter name not allowed in this context", identifier.span),
            _ => Ok(()),
        }
    }

    fn parameters(
        &mut self,
        nodes: &[FormalParameter],
        may_repeat: bool,
    ) -> Parsed<(Vec<PatternElement>, Option<Pattern>)> {
        let mut parameters = Vec::with_capacity(nodes.iter().filter(|node| !node.is_rest_param()).count());
        let mut rest = None;
        for node in nodes {
            let target = node.variable().binding().into();
            self.each_bound_name(target, &mut |this, identifier| this.declare_parameter(&identifier, may_repeat))?;
            let (element, _) = self.element(target, node.init(), Mode::Declared)?;
            if node.is_rest_param() {
                rest = Some(element.target);
            } else {
                parameters.push(element);
            }
        }
        Ok((parameters, rest))
    }

    pub(super) fn function_body(&mut self, node: &FunctionBody, has_own_scope: bool) -> Parsed<Block> {
        let scope = has_own_scope.then(|| self.resolver.open(ScopeKind::Body));
        self.declare_lexicals(node.statements(), Place::Function)?;
        if has_own_scope {
            self.resolver.check_against_parameters()?;
        }
        let body = self.statement_list(scope, node.statements(), Place::Function)?;
        if let Some(scope) = &body.scope {
            let starts_as_arguments = self.context.has_arguments
                && scope
                    .find(&self.resolver.implicit.arguments)
                    .is_some_and(|(_, binding)| binding.kind == BindingKind::Var);
            self.resolver.close();
            if starts_as_arguments {
                self.resolver.refer_implicit(|names| &names.arguments);
            }
        }
        Ok(body)
    }
}
