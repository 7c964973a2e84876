//! Converts statement lists, declarations, and the statements that are not loops.

use std::rc::Rc;

use boa_ast::declaration::{Binding, LexicalDeclaration, Variable};
use boa_ast::statement::{self as node, LabelledItem};
use boa_ast::{self as ast, StatementListItem as Item};
use rustc_hash::FxHashSet;

use super::function::Parts;
use super::pattern::{Mode, Target};
use super::{Converter, map_all};
use crate::syntax::error::{Parsed, fail};
use crate::syntax::locate;
use crate::syntax::scope::{BindingKind, Scope, ScopeKind};
use crate::syntax::tree::{
    Block, Catch, Declaration, DeclarationKind, FunctionName, Identifier, Name, Span, Statement, StatementKind, Switch,
    Try,
};
use crate::value::JsString;

/// Where a list of statements stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// Also the top of an `eval`.
    Script,
    Module,
    Function,
    Block,
    Case,
}

impl Place {
    fn has_lexical_functions(self) -> bool {
        !matches!(self, Self::Script | Self::Function)
    }
}

/// The function declaration behind any labels.
fn labelled_function(mut statement: &ast::Statement) -> Option<&ast::function::FunctionDeclaration> {
    loop {
        let ast::Statement::Labelled(labelled) = statement else { return None };
        match labelled.item() {
            LabelledItem::FunctionDeclaration(function) => return Some(function),
            LabelledItem::Statement(inner) => statement = inner,
        }
    }
}

fn declares_something(item: &Item) -> bool {
    match item {
        Item::Declaration(_) => true,
        Item::Statement(statement) => labelled_function(statement).is_some(),
    }
}

impl Block {
    pub(super) fn with_capacity(scope: Option<Rc<Scope>>, statements: usize) -> Self {
        Self { scope, functions: Vec::new(), statements: Vec::with_capacity(statements) }
    }

    /// Keeps only the last function of each name.
    pub(super) fn finish(mut self) -> Self {
        if self.functions.len() > 1 {
            let mut seen = FxHashSet::default();
            self.functions.reverse();
            self.functions.retain(|(identifier, _)| seen.insert(identifier.name.clone()));
            self.functions.reverse();
        }
        self.functions.shrink_to_fit();
        self.statements.shrink_to_fit();
        self
    }
}

impl Converter<'_> {
    fn function_item<'n>(&self, item: &'n Item) -> Option<Parts<'n>> {
        match item {
            Item::Declaration(declaration) => self.declaration_parts(declaration),
            Item::Statement(statement) => labelled_function(statement).map(|function| self.plain_parts(function)),
        }
    }

    /// Declares, in the innermost scope, the lexical names of a list.
    pub(super) fn declare_lexicals<'n>(
        &mut self,
        items: impl IntoIterator<Item = &'n Item>,
        place: Place,
    ) -> Parsed<()> {
        let mut repeatable = FxHashSet::<Name>::default();
        for item in items {
            if place.has_lexical_functions()
                && let Some(Parts { written_name: Some(name), is_async, is_generator, .. }) = self.function_item(item)
            {
                let identifier = self.binding_name(name)?;
                let may_repeat = !self.context.strict && !is_async && !is_generator;
                if !may_repeat || repeatable.insert(identifier.name.clone()) {
                    self.resolver.declare(&identifier, BindingKind::Let)?;
                }
            } else if let Item::Declaration(declaration) = item {
                match &**declaration {
                    ast::Declaration::ClassDeclaration(class) => {
                        let identifier = self.binding_name(class.name())?;
                        self.resolver.declare(&identifier, BindingKind::Let)?;
                    }
                    ast::Declaration::Lexical(lexical) => self.declare_lexical(lexical)?,
                    _ => {}
                }
            }
        }
        Ok(())
    }

    pub(super) fn declare_lexical(&mut self, node: &LexicalDeclaration) -> Parsed<()> {
        let is_let = matches!(node, LexicalDeclaration::Let(_));
        node.variable_list().as_ref().iter().try_for_each(|variable| self.declare_binding(variable.binding(), is_let))
    }

    pub(super) fn declare_binding(&mut self, binding: &Binding, is_let: bool) -> Parsed<()> {
        self.each_bound_name(binding.into(), &mut |this, identifier| {
            if identifier.name == *"let" {
                return fail("let is disallowed as a lexically bound name", identifier.span);
            }
            this.resolver.declare(&identifier, if is_let { BindingKind::Let } else { BindingKind::Const })
        })
    }

    /// Converts a list whose lexical names have been declared.
    pub(super) fn statement_list(&mut self, scope: Option<Rc<Scope>>, items: &[Item], place: Place) -> Parsed<Block> {
        let mut block = Block::with_capacity(scope, items.len());
        items.iter().try_for_each(|item| self.item(item, place, &mut block))?;
        Ok(block.finish())
    }

    pub(super) fn item(&mut self, item: &Item, place: Place, block: &mut Block) -> Parsed<()> {
        let before = self.context.suspensions;
        if let Some(parts) = self.function_item(item) {
            if let Item::Statement(statement) = item {
                self.check_function_labels(statement, &parts)?;
            }
            return self.deeper(|this| this.function_declaration(&parts, place, block));
        }
        let kind = match item {
            Item::Statement(statement) => self.statement_kind(statement)?,
            Item::Declaration(declaration) => match &**declaration {
                ast::Declaration::ClassDeclaration(class) => {
                    let (identifier, class) = self.deeper(|this| this.class_declaration(class))?;
                    StatementKind::Class(identifier, class)
                }
                ast::Declaration::Lexical(lexical) => self.lexical_declaration(lexical, place)?,
                _ => StatementKind::Empty,
            },
        };
        block.statements.push(self.statement_since(kind, before));
        Ok(())
    }

    fn check_function_labels(&mut self, mut statement: &ast::Statement, function: &Parts<'_>) -> Parsed<()> {
        if self.context.strict {
            let message = "In strict mode code, functions can only be declared at top level or inside a block.";
            return fail(message, Span { start: function.start, end: function.start + 8 });
        }
        while let ast::Statement::Labelled(labelled) = statement {
            self.label(labelled.label())?;
            let LabelledItem::Statement(inner) = labelled.item() else { break };
            statement = inner;
        }
        Ok(())
    }

    fn function_declaration(&mut self, parts: &Parts<'_>, place: Place, block: &mut Block) -> Parsed<()> {
        let Some(name) = parts.written_name else { return Ok(()) };
        let identifier = self.binding_name(name)?;
        if !place.has_lexical_functions() {
            self.resolver.declare_variable(&identifier, true)?;
        } else if !self.context.strict
            && !parts.is_async
            && !parts.is_generator
            && self.resolver.declare_block_function_variable(&identifier, self.context.has_arguments)
        {
            block
                .statements
                .push(Statement { kind: StatementKind::CopyBlockFunction(identifier.clone()), suspends: false });
        }
        let function = self.function(parts, FunctionName::Known(JsString::intern("")))?;
        block.functions.push((identifier, function));
        Ok(())
    }

    /// The kind that the user wrote for a `const` with this first binding.
    pub(super) fn constant_kind(&mut self, first: &Binding) -> Parsed<DeclarationKind> {
        let Binding::Identifier(name) = first else { return Ok(DeclarationKind::Const) };
        let span = self.span(name);
        let kind = self.patch.usings.get(&span.start).copied().unwrap_or(DeclarationKind::Const);
        if kind == DeclarationKind::AwaitUsing {
            self.note_await(span)?;
        }
        Ok(kind)
    }

    pub(super) fn lexical_declaration(&mut self, node: &LexicalDeclaration, place: Place) -> Parsed<StatementKind> {
        let variables: &[Variable] = node.variable_list().as_ref();
        let Some(first) = variables.first().map(Variable::binding) else { return Ok(StatementKind::Empty) };
        let span = match first {
            Binding::Identifier(name) => self.span(name),
            Binding::Pattern(pattern) => self.span(pattern),
        };
        let kind = match node {
            LexicalDeclaration::Let(_) => DeclarationKind::Let,
            LexicalDeclaration::Const(_) => self.constant_kind(first)?,
            // The parser takes too much for one of these. Failing brings in the repair that knows the rules.
            LexicalDeclaration::Using(_) | LexicalDeclaration::AwaitUsing(_) => return Err(self.unexpected(span.start)),
        };
        if matches!(kind, DeclarationKind::Using | DeclarationKind::AwaitUsing) {
            match place {
                Place::Script => return fail("A using declaration is not allowed at the top level of a script", span),
                Place::Case => return fail("A using declaration in a case clause needs a block around it", span),
                _ => {}
            }
        }
        self.declaration(kind, variables)
    }

    pub(super) fn declaration(&mut self, kind: DeclarationKind, variables: &[Variable]) -> Parsed<StatementKind> {
        let mode = if kind == DeclarationKind::Var { Mode::Var } else { Mode::Declared };
        let declarators = map_all(variables, |variable| {
            let target = self.target(variable.binding().into(), mode)?;
            let is_pattern = matches!(variable.binding(), Binding::Pattern(_));
            match variable.init() {
                _ if is_pattern && matches!(kind, DeclarationKind::Using | DeclarationKind::AwaitUsing) => {
                    fail("A using declaration may not have a binding pattern", target.span())
                }
                None if is_pattern => fail("Missing initializer in destructuring declaration", target.span()),
                None => Ok((target, None)),
                Some(value) => self.value_for(&target, value).map(|value| (target, Some(value))),
            }
        })?;
        Ok(StatementKind::Declaration(Declaration { kind, declarators }))
    }

    pub(super) fn statement(&mut self, node: &ast::Statement) -> Parsed<Statement> {
        let before = self.context.suspensions;
        let kind = self.statement_kind(node)?;
        Ok(self.statement_since(kind, before))
    }

    fn statement_kind(&mut self, node: &ast::Statement) -> Parsed<StatementKind> {
        use ast::Statement as Node;
        self.deeper(|this| {
            Ok(match node {
                Node::Empty | Node::Debugger => StatementKind::Empty,
                Node::Expression(expression) => StatementKind::Expression(this.expression(expression)?),
                Node::Var(declaration) => this.declaration(DeclarationKind::Var, declaration.0.as_ref())?,
                Node::Block(block) => StatementKind::Block(this.block(block, false)?.into()),
                Node::If(node) => {
                    let (test, then) = (this.expression(node.cond())?, this.statement(node.body())?);
                    let otherwise = node.else_node().map(|node| this.statement(node)).transpose()?;
                    StatementKind::If(test, then.into(), otherwise.map(Box::new))
                }
                Node::WhileLoop(node) => {
                    StatementKind::While(this.expression(node.condition())?, this.statement(node.body())?.into())
                }
                Node::DoWhileLoop(node) => {
                    StatementKind::DoWhile(this.statement(node.body())?.into(), this.expression(node.cond())?)
                }
                Node::ForLoop(node) => this.for_loop(node)?,
                Node::ForInLoop(node) => this.for_in(node)?,
                Node::ForOfLoop(node) => this.for_of(node)?,
                Node::Switch(node) => this.switch(node)?,
                Node::Continue(node) => StatementKind::Continue(node.label().map(|label| this.names.name(label))),
                Node::Break(node) => StatementKind::Break(node.label().map(|label| this.names.name(label))),
                Node::Return(node) => this.return_statement(node)?,
                Node::Labelled(node) => this.labelled(node)?,
                Node::Throw(node) => StatementKind::Throw(this.expression(node.target())?),
                Node::Try(node) => this.try_statement(node)?,
                Node::With(node) => this.with(node)?,
            })
        })
    }

    fn block(&mut self, node: &node::Block, follows_parameter: bool) -> Parsed<Block> {
        let items = node.statement_list().statements();
        if !items.iter().any(declares_something) {
            return self.statement_list(None, items, Place::Block);
        }
        let scope = self.resolver.open(ScopeKind::Block);
        self.declare_lexicals(items, Place::Block)?;
        if follows_parameter {
            self.resolver.check_against_parameters()?;
        }
        let block = self.statement_list(Some(scope), items, Place::Block)?;
        self.resolver.close();
        Ok(block)
    }

    fn return_statement(&mut self, node: &node::Return) -> Parsed<StatementKind> {
        if !self.context.can_return {
            let tokens = self.tokens();
            return fail(
                "Illegal return statement",
                tokens.span(locate::return_outside_function(&tokens).unwrap_or(1)),
            );
        }
        let value = node.target().map(|value| self.expression(value)).transpose()?;
        if value.is_some() && self.context.is_async && self.context.is_generator {
            self.context.suspensions += 1;
        }
        Ok(StatementKind::Return(value))
    }

    fn labelled(&mut self, node: &node::Labelled) -> Parsed<StatementKind> {
        let label = self.label(node.label())?;
        let inner = match node.item() {
            LabelledItem::Statement(inner) => inner,
            LabelledItem::FunctionDeclaration(function) => {
                return Err(self.unexpected(self.plain_parts(function).start));
            }
        };
        let mut body = self.statement(inner)?;
        // A loop that has become a block keeps its label, for `continue`.
        if let StatementKind::Block(block) = &mut body.kind
            && !matches!(inner, ast::Statement::Block(_))
            && let Some(last) = block.statements.pop()
        {
            block
                .statements
                .push(Statement { suspends: last.suspends, kind: StatementKind::Labelled(label, last.into()) });
            return Ok(std::mem::replace(&mut body.kind, StatementKind::Empty));
        }
        Ok(StatementKind::Labelled(label, body.into()))
    }

    fn switch(&mut self, node: &node::Switch) -> Parsed<StatementKind> {
        let subject = self.expression(node.val())?;
        let items = || node.cases().iter().flat_map(|case| case.body().statements());
        let scope = items().any(declares_something).then(|| self.resolver.open(ScopeKind::Block));
        self.declare_lexicals(items(), Place::Case)?;
        let mut body = Block::with_capacity(scope, items().count());
        let cases = map_all(node.cases(), |case| {
            let entry = (case.condition().map(|test| self.expression(test)).transpose()?, body.statements.len());
            case.body().statements().iter().try_for_each(|item| self.item(item, Place::Case, &mut body))?;
            Ok(entry)
        })?;
        if body.scope.is_some() {
            self.resolver.close();
        }
        Ok(StatementKind::Switch(Switch { subject, body: body.finish(), cases }.into()))
    }

    fn try_statement(&mut self, node: &node::Try) -> Parsed<StatementKind> {
        let body = self.block(node.block(), false)?;
        let catch = node.catch().map(|catch| self.catch(catch)).transpose()?;
        let finally = node.finally().map(|finally| self.block(finally.block(), false)).transpose()?;
        Ok(StatementKind::Try(Try { body, catch, finally }.into()))
    }

    fn catch(&mut self, node: &node::Catch) -> Parsed<Catch> {
        let Some(target) = node.parameter().map(Target::from) else {
            return Ok(Catch { parameter: None, body: self.block(node.block(), false)? });
        };
        let scope = self.resolver.open(ScopeKind::Catch);
        let kind = if matches!(target, Target::Name(_)) { BindingKind::CatchName } else { BindingKind::Let };
        self.each_bound_name(target, &mut |this, identifier: Identifier| this.resolver.declare(&identifier, kind))?;
        let parameter = self.target(target, Mode::Declared)?;
        let body = self.block(node.block(), true)?;
        self.resolver.close();
        Ok(Catch { parameter: Some((parameter, scope)), body })
    }

    fn with(&mut self, node: &node::With) -> Parsed<StatementKind> {
        let object = self.expression(node.expression())?;
        if self.context.strict {
            return fail("Strict mode code may not include a with statement", object.span);
        }
        let scope = self.resolver.open(ScopeKind::With);
        self.resolver.declare_internal("%with");
        let body = self.statement(node.statement())?;
        self.resolver.close();
        Ok(StatementKind::With(object, scope, body.into()))
    }
}
