//! Recognises statements and declarations.

use super::bindings::Declaration;
use super::expression::{Form, In};
use super::token::{Spelling, Symbol};
use super::{LINK, Label, Recognizer, STATEMENT, Sure, Unsure, require};

/// What the declarators of a statement were like.
struct Declarators {
    /// One target with no value, as `for…in` and `for…of` need.
    is_loop_target: bool,
    /// Each that must have a value has one.
    is_complete: bool,
}

impl Recognizer<'_> {
    /// Reads a directive prologue, and tells whether it asks for strictness.
    pub(super) fn directives(&mut self) -> Sure<bool> {
        let mut has_use_strict = false;
        while self.at(Symbol::String) {
            require(self.lexer.token.spelling != Spelling::Legacy)?;
            let is_use_strict = self.is_spelled("'use strict'") || self.is_spelled("\"use strict\"");
            let checkpoint = self.checkpoint();
            self.advance();
            if self.symbol().continues_operand() || self.at(Symbol::Comma) {
                require(!is_use_strict)?;
                self.rewind(checkpoint)?;
                break;
            }
            self.end_statement()?;
            has_use_strict |= is_use_strict;
        }
        self.body.strict |= has_use_strict;
        Ok(has_use_strict)
    }

    /// The statements at the top of a function, where a function is declared in that way.
    pub(super) fn function_statements(&mut self, functions: Declaration) -> Sure {
        while !self.at(Symbol::CloseBrace) {
            self.top_statement(functions)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn top_statement(&mut self, functions: Declaration) -> Sure {
        if self.at_function() { self.nested(|this| this.function_declaration(functions)) } else { self.item() }
    }

    #[inline]
    pub(super) fn at_function(&mut self) -> bool {
        self.at(Symbol::Function)
            || self.at(Symbol::Async) && {
                let next = self.lexer.peek();
                next.symbol == Symbol::Function && !next.starts_line
            }
    }

    /// A statement or a declaration, in a block or a module.
    pub(super) fn item(&mut self) -> Sure {
        match self.symbol() {
            Symbol::Let | Symbol::Const => self.declaration_statement(Declaration::Lexical),
            Symbol::Class => self.nested(Self::class_declaration),
            _ if self.at_function() => {
                let is_plain = self.at(Symbol::Function) && self.lexer.peek().symbol != Symbol::Star;
                let kind =
                    if is_plain && !self.body.strict { Declaration::BlockFunction } else { Declaration::Lexical };
                self.nested(|this| this.function_declaration(kind))
            }
            _ => self.statement(),
        }
    }

    #[inline]
    pub(super) fn end_statement(&mut self) -> Sure {
        require(self.eat(Symbol::Semicolon) || self.may_end_statement())
    }

    fn may_end_statement(&self) -> bool {
        self.starts_line() || matches!(self.symbol(), Symbol::Semicolon | Symbol::CloseBrace | Symbol::End)
    }

    fn statement(&mut self) -> Sure {
        match self.symbol() {
            Symbol::Var => self.declaration_statement(Declaration::Var),
            Symbol::OpenBrace => self.nested_by(STATEMENT, Self::block),
            Symbol::If => self.nested_by(STATEMENT, Self::if_statement),
            Symbol::For => self.nested_by(STATEMENT, Self::for_statement),
            Symbol::Switch => self.nested_by(STATEMENT, Self::switch),
            Symbol::Try => self.nested_by(STATEMENT, Self::try_statement),
            Symbol::While => self.nested_by(STATEMENT, |this| {
                this.head()?;
                this.loop_body()
            }),
            Symbol::Do => self.nested_by(STATEMENT, |this| {
                this.advance();
                this.loop_body()?;
                require(this.at(Symbol::While))?;
                this.head()?;
                this.eat(Symbol::Semicolon);
                Ok(())
            }),
            Symbol::With if !self.body.strict => self.nested_by(STATEMENT, |this| {
                this.head()?;
                this.statement()
            }),
            Symbol::Return if self.body.can_return => {
                self.advance();
                if !self.may_end_statement() {
                    self.expression(In::Operator)?;
                }
                self.end_statement()
            }
            Symbol::Throw => {
                self.advance();
                require(!self.starts_line())?;
                self.expression(In::Operator)?;
                self.end_statement()
            }
            Symbol::Break | Symbol::Continue => self.jump(),
            Symbol::Semicolon => self.end_statement(),
            Symbol::Debugger => {
                self.advance();
                self.end_statement()
            }
            Symbol::Class => Err(Unsure),
            _ if self.at_function() => Err(Unsure),
            _ => self.expression_or_label(),
        }
    }

    fn expression_or_label(&mut self) -> Sure {
        let (first, checkpoint) = (self.lexer.token, self.checkpoint());
        let form = self.expression(In::Operator)?;
        let (Form::Name(name), Symbol::Colon, Symbol::Name | Symbol::Get | Symbol::Set | Symbol::Of) =
            (form, self.symbol(), first.symbol)
        else {
            return self.end_statement();
        };
        self.bindings.forget_uses(checkpoint.uses);
        self.advance();
        let statement = self.start();
        let is_loop = matches!(self.symbol(), Symbol::For | Symbol::While | Symbol::Do);
        for label in &mut self.labels[self.body.first_label..] {
            require(label.name != name)?;
            if label.statement == checkpoint.start {
                *label = Label { name: label.name, statement, is_loop };
            }
        }
        self.labels.push(Label { name, statement, is_loop });
        self.nested_by(STATEMENT, Self::statement)?;
        self.labels.pop();
        Ok(())
    }

    fn jump(&mut self) -> Sure {
        let is_break = self.at(Symbol::Break);
        self.advance();
        if self.may_end_statement() {
            require(if is_break { self.body.can_break } else { self.body.in_loop })?;
        } else {
            let name = self.name()?;
            let labels = &self.labels[self.body.first_label..];
            require(labels.iter().any(|label| label.name == name && (is_break || label.is_loop)))?;
        }
        self.end_statement()
    }

    /// A keyword, and the expression in parentheses after it.
    fn head(&mut self) -> Sure {
        self.advance();
        self.expect(Symbol::OpenParenthesis)?;
        self.expression(In::Operator)?;
        self.expect(Symbol::CloseParenthesis)
    }

    fn braced_items(&mut self) -> Sure {
        self.expect(Symbol::OpenBrace)?;
        while !self.eat(Symbol::CloseBrace) {
            self.item()?;
        }
        Ok(())
    }

    fn block(&mut self) -> Sure {
        let level = self.bindings.open();
        self.braced_items()?;
        self.bindings.close_block(level)
    }

    fn if_statement(&mut self) -> Sure {
        loop {
            self.head()?;
            self.statement()?;
            if !self.eat(Symbol::Else) {
                return Ok(());
            } else if !self.at(Symbol::If) {
                return self.statement();
            }
            self.deepen(LINK)?;
        }
    }

    fn loop_body(&mut self) -> Sure {
        let (in_loop, can_break) = (self.body.in_loop, self.body.can_break);
        (self.body.in_loop, self.body.can_break) = (true, true);
        self.statement()?;
        (self.body.in_loop, self.body.can_break) = (in_loop, can_break);
        Ok(())
    }

    pub(super) fn declaration_statement(&mut self, declaration: Declaration) -> Sure {
        require(self.declarators(declaration, In::Operator)?.is_complete)?;
        self.end_statement()
    }

    fn declarators(&mut self, declaration: Declaration, keyword_in: In) -> Sure<Declarators> {
        let is_constant = self.at(Symbol::Const);
        let mut read = Declarators { is_loop_target: true, is_complete: true };
        self.advance();
        loop {
            let needs_value = is_constant || !self.symbol().is_name();
            self.binding_target(declaration)?;
            if self.eat(Symbol::Assign) {
                self.assignment(keyword_in)?;
                read.is_loop_target = false;
            } else if needs_value {
                read.is_complete = false;
            }
            if !self.eat(Symbol::Comma) {
                return Ok(read);
            }
            read.is_loop_target = false;
        }
    }

    fn for_statement(&mut self) -> Sure {
        self.advance();
        let awaits = self.body.is_async && self.eat(Symbol::Await);
        self.expect(Symbol::OpenParenthesis)?;
        let level = self.bindings.open();
        if self.loop_start()? {
            if self.eat(Symbol::Of) {
                self.assignment(In::Operator)?;
            } else {
                require(!awaits && self.eat(Symbol::In))?;
                self.expression(In::Operator)?;
            }
        } else {
            require(!awaits)?;
            for end in [Symbol::Semicolon, Symbol::CloseParenthesis] {
                self.expect(Symbol::Semicolon)?;
                if !self.at(end) {
                    self.expression(In::Operator)?;
                }
            }
        }
        self.expect(Symbol::CloseParenthesis)?;
        self.loop_body()?;
        self.bindings.close_block(level)
    }

    /// Reads the first part of a `for`, and tells whether it is the target of a `for…in` or a `for…of`.
    fn loop_start(&mut self) -> Sure<bool> {
        let (first, checkpoint) = (self.symbol(), self.checkpoint());
        let is_each = |this: &Self| matches!(this.symbol(), Symbol::In | Symbol::Of);
        match first {
            Symbol::Semicolon => {}
            Symbol::Var | Symbol::Let | Symbol::Const => {
                let kind = if first == Symbol::Var { Declaration::Var } else { Declaration::Lexical };
                let declared = self.bindings.declaration_count();
                let read = self.declarators(kind, In::Loop)?;
                require(if is_each(self) { read.is_loop_target } else { read.is_complete })?;
                if first == Symbol::Var && self.at(Symbol::Of) {
                    self.bindings.make_loop_variables(declared);
                }
            }
            _ => {
                self.expression(In::Loop)?;
                if is_each(self) {
                    require(first != Symbol::Async)?;
                    self.rewind(checkpoint)?;
                    self.assignment_target()?;
                    require(is_each(self))?;
                }
            }
        }
        Ok(is_each(self))
    }

    fn switch(&mut self) -> Sure {
        self.head()?;
        self.expect(Symbol::OpenBrace)?;
        let level = self.bindings.open();
        let could_break = std::mem::replace(&mut self.body.can_break, true);
        let mut has_default = false;
        while !self.eat(Symbol::CloseBrace) {
            if self.eat(Symbol::Case) {
                self.expression(In::Operator)?;
            } else {
                require(!has_default && self.eat(Symbol::Default))?;
                has_default = true;
            }
            self.expect(Symbol::Colon)?;
            while !matches!(self.symbol(), Symbol::Case | Symbol::Default | Symbol::CloseBrace) {
                self.item()?;
            }
        }
        self.body.can_break = could_break;
        self.bindings.close_block(level)
    }

    fn try_statement(&mut self) -> Sure {
        self.advance();
        self.block()?;
        let has_catch = self.eat(Symbol::Catch);
        if has_catch {
            let head = self.bindings.open();
            if self.eat(Symbol::OpenParenthesis) {
                self.binding_target(if self.symbol().is_name() {
                    Declaration::CatchName
                } else {
                    Declaration::Lexical
                })?;
                self.expect(Symbol::CloseParenthesis)?;
            }
            let body = self.bindings.open();
            self.braced_items()?;
            self.bindings.close_catch(head, body)?;
        }
        if self.eat(Symbol::Finally) { self.block() } else { require(has_catch) }
    }
}
