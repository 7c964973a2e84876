//! Converts `for`, `for…in` and `for…of`.

use boa_ast::statement::iteration::{
    ForInLoop, ForLoop, ForLoopInitializer, ForOfLoop, IterableLoopInitializer as Head,
};
use boa_ast::{self as ast, Expression};

use super::Converter;
use super::pattern::{Mode, Target};
use super::statement::Place;
use crate::syntax::error::{Parsed, fail};
use crate::syntax::scope::ScopeKind;
use crate::syntax::tree::{Block, DeclarationKind, For, ForEach, ForEachKind, Pattern, StatementKind};

const INVALID_HEAD: &str = "Invalid left-hand side in for-loop";

impl Converter<'_> {
    pub(super) fn for_loop(&mut self, node: &ForLoop) -> Parsed<StatementKind> {
        let (before, mut scope) = (self.context.suspensions, None);
        let init = match node.init() {
            None => None,
            Some(ForLoopInitializer::Expression(expression)) => {
                Some(StatementKind::Expression(self.expression(expression)?))
            }
            Some(ForLoopInitializer::Var(list)) => Some(self.declaration(DeclarationKind::Var, list.0.as_ref())?),
            Some(ForLoopInitializer::Lexical(lexical)) => {
                scope = Some(self.resolver.open(ScopeKind::Block));
                self.declare_lexical(lexical.declaration())?;
                Some(self.lexical_declaration(lexical.declaration(), Place::Block)?)
            }
        };
        let init = init.map(|kind| self.statement_since(kind, before));
        let test = node.condition().map(|test| self.expression(test)).transpose()?;
        let update = node.final_expr().map(|update| self.expression(update)).transpose()?;
        let body = self.statement(node.body())?;
        if scope.is_some() {
            self.resolver.close();
        }
        Ok(StatementKind::For(For { scope, init, test, update, body }.into()))
    }

    pub(super) fn for_in(&mut self, node: &ForInLoop) -> Parsed<StatementKind> {
        let initialized = match node.initializer() {
            Head::Var(variable) if variable.init().is_some() => variable,
            head => return self.for_each(ForEachKind::In, head, node.target(), node.body()),
        };
        // <https://tc39.es/ecma262/#sec-initializers-in-forin-statement-heads>
        let mut block = Block::with_capacity(None, 2);
        let before = self.context.suspensions;
        let declaration = self.declaration(DeclarationKind::Var, std::slice::from_ref(initialized))?;
        if let (true, StatementKind::Declaration(declaration)) = (self.context.strict, &declaration) {
            let span = declaration.declarators.first().map(|(target, _)| target.span()).unwrap_or_default();
            return fail("for-in loop variable declaration may not have an initializer.", span);
        }
        block.statements.push(self.statement_since(declaration, before));
        let before = self.context.suspensions;
        let each = self.for_each(ForEachKind::In, node.initializer(), node.target(), node.body())?;
        block.statements.push(self.statement_since(each, before));
        Ok(StatementKind::Block(block.into()))
    }

    pub(super) fn for_of(&mut self, node: &ForOfLoop) -> Parsed<StatementKind> {
        let kind = if node.r#await() { ForEachKind::AwaitOf } else { ForEachKind::Of };
        self.for_each(kind, node.initializer(), node.iterable(), node.body())
    }

    fn for_each(
        &mut self,
        kind: ForEachKind,
        head: &Head,
        subject: &Expression,
        body: &ast::Statement,
    ) -> Parsed<StatementKind> {
        let mut scope = None;
        let (declaration, target) = match head {
            Head::Identifier(name) => (None, self.target(Target::Name(*name), Mode::Assign)?),
            Head::Access(access) => (None, self.access_pattern(access, true, INVALID_HEAD)?),
            Head::Pattern(pattern) => (None, self.pattern(pattern, Mode::Assign)?),
            Head::Var(variable) => (Some(DeclarationKind::Var), self.target(variable.binding().into(), Mode::Var)?),
            Head::Let(binding) | Head::Const(binding) => {
                let is_let = matches!(head, Head::Let(_));
                scope = Some(self.resolver.open(ScopeKind::Block));
                self.declare_binding(binding, is_let)?;
                let declaration = if is_let { DeclarationKind::Let } else { self.constant_kind(binding)? };
                (Some(declaration), self.target(binding.into(), Mode::Declared)?)
            }
        };
        self.check_loop_target(kind, declaration, &target)?;
        if kind == ForEachKind::AwaitOf {
            self.note_await(target.span())?;
        }
        let (subject, body) = (self.expression(subject)?, self.statement(body)?);
        if scope.is_some() {
            self.resolver.close();
        }
        Ok(StatementKind::ForEach(ForEach { kind, scope, declaration, target, subject, body }.into()))
    }

    /// <https://tc39.es/ecma262/#prod-ForInOfStatement>
    fn check_loop_target(
        &self,
        kind: ForEachKind,
        declaration: Option<DeclarationKind>,
        target: &Pattern,
    ) -> Parsed<()> {
        let span = target.span();
        let is_bare = !self.is_parenthesized(span);
        let message = match (declaration, target) {
            (Some(DeclarationKind::Using | DeclarationKind::AwaitUsing), _) if kind == ForEachKind::In => {
                "A using declaration is not allowed in a for-in loop"
            }
            (Some(_), _) => return Ok(()),
            (None, Pattern::Array(_) | Pattern::Object(_)) if !is_bare => INVALID_HEAD,
            _ if kind != ForEachKind::In && is_bare && self.text.has_word(span.start, "let") => {
                "The left-hand side of a for-of loop may not be 'let'."
            }
            (None, Pattern::Name(_))
                if kind == ForEachKind::Of && is_bare && self.text.has_word(span.start, "async") =>
            {
                "The left-hand side of a for-of loop may not be 'async'."
            }
            _ => return Ok(()),
        };
        fail(message, span)
    }
}
