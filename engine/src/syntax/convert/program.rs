//! Converts the goals other than modules: scripts, `eval` code, and text that is a function.

use std::rc::Rc;

use boa_ast::StatementListItem;
use boa_ast::function::FunctionBody;

use super::Converter;
use super::statement::Place;
use crate::syntax::error::{Parsed, fail};
use crate::syntax::parse::Goal;
use crate::syntax::resolver::Outer;
use crate::syntax::scope::{Scope, ScopeKind};
use crate::syntax::tree::{Contents, Function, FunctionKind, FunctionName, Identifier, Script, Span};
use crate::value::JsString;

impl Converter<'_> {
    pub fn script(&mut self, node: &FunctionBody, kind: ScopeKind, caller: Option<Rc<Scope>>) -> Parsed<Script> {
        self.context.strict |= node.strict();
        let strict = self.context.strict;
        let scope = self.resolver.open_outermost(kind, caller, strict);
        let body = if self.goal == Goal::Interactive {
            self.interactive_body(scope, node.statements())?
        } else {
            self.declare_lexicals(node.statements(), Place::Script)?;
            self.statement_list(Some(scope), node.statements(), Place::Script)?
        };
        self.resolver.close();
        let Outer { vars, block_function_vars, lexicals, .. } = std::mem::take(&mut self.resolver.outer);
        Ok(Script {
            strict,
            body,
            vars,
            block_function_vars,
            lexicals,
            awaits: self.context.suspensions > 0,
            size: self.size,
        })
    }

    /// The parameters and the body are each valid alone if the function's own braces are the ones that were put there.
    pub fn dynamic_function(&mut self, node: &FunctionBody, brace: u32) -> Parsed<Rc<Function>> {
        let parts = match node.statements().first() {
            Some(StatementListItem::Declaration(declaration)) => self.declaration_parts(declaration),
            _ => None,
        };
        let Some(parts) = parts else { return Err(self.unexpected(0)) };
        let body = self.span(parts.body);
        if body.start != brace {
            return fail("Arg string terminates parameters early", Span { start: body.start, end: body.start + 1 });
        }
        if body.end != self.text.len() {
            return Err(self.unexpected(body.end - 1));
        }
        self.resolver.open_outermost(ScopeKind::Script, None, false);
        let contents = Contents { size: self.size, ..self.contents(&parts, None)? };
        let (name, span) = (FunctionName::Known(JsString::intern("anonymous")), Span { start: 0, end: body.end });
        Ok(Rc::new(Function::new(parts.kind, name, span, contents).with_modifiers(&parts)))
    }

    pub fn wrapped_function(&mut self, node: &FunctionBody, names: &[&str], withs: usize) -> Parsed<Rc<Function>> {
        let (kind, strict) = (FunctionKind::Normal, node.strict());
        (self.context.strict, self.context.can_return, self.context.has_arguments) = (strict, true, true);
        self.resolver.open_outermost(ScopeKind::Script, None, false);
        for _ in 0..withs {
            self.resolver.open(ScopeKind::With);
            self.resolver.declare_internal("%with");
        }
        let scope = self.resolver.open_function(kind, false);
        let names = names.iter().map(|name| Identifier { name: JsString::intern(name), span: Span::default() });
        let parameters = self.plain_parameters(names, false)?;
        let body = self.function_body(node, false)?;
        self.resolver.close_function(kind, None, !strict, self.declares_arguments(&body));
        (0..withs).for_each(|_| self.resolver.close());
        let contents = Contents { scope, parameters, rest: None, body, strict, size: self.size };
        let span = Span { start: 0, end: self.text.len() };
        Ok(Rc::new(Function::new(kind, FunctionName::Known(JsString::empty()), span, contents)))
    }
}
