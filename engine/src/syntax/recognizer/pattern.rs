//! Recognises the targets of declarations and assignments.

use super::bindings::Declaration;
use super::expression::In;
use super::token::Symbol;
use super::{Recognizer, Sure, require};

/// What a pattern does with its names.
#[derive(Clone, Copy)]
enum Purpose {
    Declare(Declaration),
    Assign,
}

impl Recognizer<'_> {
    #[inline]
    pub(super) fn binding_target(&mut self, declaration: Declaration) -> Sure {
        if self.at(Symbol::Name) { self.declare_name(declaration) } else { self.target(Purpose::Declare(declaration)) }
    }

    pub(super) fn assignment_target(&mut self) -> Sure {
        self.target(Purpose::Assign)
    }

    fn target(&mut self, purpose: Purpose) -> Sure {
        match self.symbol() {
            Symbol::OpenBracket => self.nested(|this| this.array_pattern(purpose)),
            Symbol::OpenBrace => self.nested(|this| this.object_pattern(purpose)),
            _ => self.simple_target(purpose),
        }
    }

    fn simple_target(&mut self, purpose: Purpose) -> Sure {
        let Purpose::Declare(declaration) = purpose else {
            let form = self.left_hand_side()?;
            require(self.lexer.text.byte(self.lexer.previous_end - 1) != b')')?;
            return self.check_target(form);
        };
        self.declare_name(declaration)
    }

    /// Reads a default, and tells whether there is one.
    pub(super) fn default_value(&mut self) -> Sure<bool> {
        let is_there = self.eat(Symbol::Assign);
        if is_there {
            self.assignment(In::Operator)?;
        }
        Ok(is_there)
    }

    fn array_pattern(&mut self, purpose: Purpose) -> Sure {
        self.advance();
        self.list(Symbol::CloseBracket, |this| {
            if this.at(Symbol::Comma) {
                return Ok(());
            }
            let is_rest = this.eat(Symbol::Ellipsis);
            this.target(purpose)?;
            if is_rest { require(this.at(Symbol::CloseBracket)) } else { this.default_value().map(drop) }
        })
    }

    fn object_pattern(&mut self, purpose: Purpose) -> Sure {
        self.advance();
        self.list(Symbol::CloseBrace, |this| {
            if this.eat(Symbol::Ellipsis) {
                require(!matches!(this.symbol(), Symbol::OpenBracket | Symbol::OpenBrace))?;
                this.simple_target(purpose)?;
                return require(this.at(Symbol::CloseBrace));
            }
            if !this.symbol().is_name() || this.lexer.peek().symbol == Symbol::Colon {
                this.key()?;
                this.expect(Symbol::Colon)?;
                this.target(purpose)?;
            } else if let Purpose::Declare(declaration) = purpose {
                this.declare_name(declaration)?;
            } else {
                let form = this.reference()?;
                this.check_target(form)?;
            }
            this.default_value().map(drop)
        })
    }
}
