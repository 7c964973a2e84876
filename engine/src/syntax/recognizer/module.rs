//! Recognises the top level of a module.
//!
//! It only finds the end of each clause. `clauses.rs` judges them when the top level is parsed, before anything runs.

use super::bindings::Declaration;
use super::expression::In;
use super::token::Symbol;
use super::{Recognizer, Sure, require};
use crate::syntax::tree::Span;

impl Recognizer<'_> {
    pub(super) fn module_items(&mut self) -> Sure {
        while !self.at(Symbol::End) {
            if self.eat(Symbol::Export) {
                self.export()?;
            } else if self.at(Symbol::Import)
                && !matches!(self.lexer.peek().symbol, Symbol::OpenParenthesis | Symbol::Dot)
            {
                self.request()?;
            } else {
                self.item()?;
            }
        }
        Ok(())
    }

    /// The first two tokens of a clause, if one starts here.
    #[inline]
    pub(super) fn clause_start(&mut self) -> Option<Span> {
        let next = matches!(self.symbol(), Symbol::Import | Symbol::Export).then(|| self.lexer.peek())?;
        let is_clause =
            next.symbol.is_word() || matches!(next.symbol, Symbol::OpenBrace | Symbol::Star | Symbol::String);
        (is_clause && self.lexer.text.byte(next.span.end) != b'\\')
            .then(|| Span { start: self.start(), end: next.span.end })
    }

    fn export(&mut self) -> Sure {
        match self.symbol() {
            Symbol::Star => self.request(),
            Symbol::OpenBrace => {
                self.skip_braces()?;
                if self.is_spelled("from") { self.request() } else { self.end_statement() }
            }
            Symbol::Default => {
                self.advance();
                self.default_export()
            }
            Symbol::Var | Symbol::Let | Symbol::Const | Symbol::Class => self.item(),
            _ => {
                require(self.at_function())?;
                self.item()
            }
        }
    }

    fn default_export(&mut self) -> Sure {
        if self.at_function() {
            let modifiers = self.function_modifiers();
            self.declared_function(modifiers, Declaration::Lexical)
        } else if self.at(Symbol::Class) {
            self.class().map(drop)
        } else {
            self.assignment(In::Operator)?;
            self.end_statement()
        }
    }

    /// Passes over the rest of a clause that names another module.
    fn request(&mut self) -> Sure {
        let mut follows_as = false;
        while follows_as || !self.eat(Symbol::String) {
            if self.at(Symbol::OpenBrace) {
                self.skip_braces()?;
                continue;
            }
            require(self.symbol().is_word() || matches!(self.symbol(), Symbol::Star | Symbol::Comma | Symbol::String))?;
            follows_as = self.is_spelled("as");
            self.advance();
        }
        if self.at(Symbol::With) || self.is_spelled("assert") && !self.starts_line() {
            self.advance();
            self.skip_braces()?;
        }
        self.end_statement()
    }

    fn skip_braces(&mut self) -> Sure {
        self.expect(Symbol::OpenBrace)?;
        while !self.eat(Symbol::CloseBrace) {
            require(
                self.symbol().is_word() || matches!(self.symbol(), Symbol::Comma | Symbol::Colon | Symbol::String),
            )?;
            self.advance();
        }
        Ok(())
    }
}
