//! Recognises literals and the keys of properties, and notes the large literals that are only data.

use super::expression::{Form, In};
use super::function::Modifiers;
use super::lexer::{PieceEnd, TemplateKind};
use super::token::{Spelling, Symbol, Token};
use super::{Recognizer, Sure, Unsure, data, require};
use crate::syntax::outline::HoleKind;
use crate::syntax::text::spells;
use crate::syntax::tree::{FunctionKind, MethodKind, Span};

/// What a member of an object or a class starts with.
pub(super) struct MemberHead {
    pub modifiers: Modifiers,
    pub kind: MethodKind,
    /// For a computed key, the opening bracket.
    pub key: Token,
}

impl MemberHead {
    pub fn is_plain(&self) -> bool {
        self.kind == MethodKind::Method && self.modifiers == Modifiers::default()
    }
}

impl Recognizer<'_> {
    fn check_spelling(&self) -> Sure {
        require(self.lexer.token.spelling != Spelling::Legacy || !self.body.strict)
    }

    pub(super) fn primitive(&mut self) -> Sure<Form> {
        self.check_spelling()?;
        let token = self.lexer.token;
        self.advance();
        if token.spelling > Spelling::Coded {
            return Ok(Form::Other);
        } else if token.symbol == Symbol::String {
            return Ok(self.end_literal(token.span.start, true, HoleKind::String));
        }
        Ok(Form::Data)
    }

    fn end_literal(&mut self, start: u32, is_data: bool, kind: HoleKind) -> Form {
        if is_data && self.span_from(start).len() >= self.terms.least_data {
            self.add_hole(start, kind);
        }
        if is_data { Form::Data } else { Form::Other }
    }

    pub(super) fn template(&mut self, kind: TemplateKind) -> Sure<Form> {
        let (start, mut is_data) = (self.start(), kind == TemplateKind::Plain);
        while self.lexer.template_piece(kind)? == PieceEnd::Substitution {
            self.expression(In::Operator)?;
            require(self.at_closer(Symbol::CloseBrace))?;
            is_data = false;
        }
        Ok(self.end_literal(start, is_data, HoleKind::String))
    }

    pub(super) fn array(&mut self) -> Sure<Form> {
        let (start, mut is_data) = (self.start(), true);
        self.advance();
        self.list(Symbol::CloseBracket, |this| {
            if this.at(Symbol::Comma) {
                is_data = false;
                return Ok(());
            }
            is_data &= !this.eat(Symbol::Ellipsis);
            is_data &= this.assignment(In::Operator)? == Form::Data;
            Ok(())
        })?;
        Ok(self.end_literal(start, is_data, HoleKind::Data))
    }

    pub(super) fn object(&mut self) -> Sure<Form> {
        let (start, mut is_data, mut has_prototype) = (self.start(), true, false);
        self.advance();
        self.list(Symbol::CloseBrace, |this| {
            is_data &= this.object_member(&mut has_prototype)? == Form::Data;
            Ok(())
        })?;
        Ok(self.end_literal(start, is_data, HoleKind::Data))
    }

    fn object_member(&mut self, has_prototype: &mut bool) -> Sure<Form> {
        if self.eat(Symbol::Ellipsis) {
            return self.assignment(In::Operator).map(|_| Form::Other);
        }
        let head = self.member_head()?;
        require(head.key.symbol != Symbol::Private)?;
        if self.at(Symbol::OpenParenthesis) {
            return self.method(&head, FunctionKind::Method).map(|()| Form::Other);
        }
        require(head.is_plain())?;
        if !self.eat(Symbol::Colon) {
            self.lexer.resume(head.key.span.start);
            self.reference()?;
            if self.eat(Symbol::Assign) {
                self.covered += 1;
                self.assignment(In::Operator)?;
            }
            return Ok(Form::Other);
        }
        let value = self.assignment(In::Operator)?;
        if self.is_key(head.key, "__proto__") {
            self.covered += u32::from(std::mem::replace(has_prototype, true));
            return Ok(Form::Other);
        }
        let is_fixed = head.key.symbol != Symbol::OpenBracket && head.key.spelling <= Spelling::Coded;
        Ok(if is_fixed && value == Form::Data { Form::Data } else { Form::Other })
    }

    /// Reads any `async`, `*`, `get` or `set`, and the key.
    pub(super) fn member_head(&mut self) -> Sure<MemberHead> {
        let mut head = MemberHead { modifiers: Modifiers::default(), kind: MethodKind::Method, key: self.lexer.token };
        if matches!(self.symbol(), Symbol::Async | Symbol::Get | Symbol::Set) && self.is_modifier()? {
            match self.symbol() {
                Symbol::Get => head.kind = MethodKind::Getter,
                Symbol::Set => head.kind = MethodKind::Setter,
                _ => head.modifiers.is_async = true,
            }
            self.advance();
        }
        head.modifiers.is_generator = head.kind == MethodKind::Method && self.eat(Symbol::Star);
        head.key = self.lexer.token;
        if !self.eat(Symbol::Private) {
            self.key()?;
        }
        Ok(head)
    }

    /// Whether the present word says something of the member after it, and is not a key itself.
    pub(super) fn is_modifier(&mut self) -> Sure<bool> {
        use Symbol::{Number, OpenBrace, OpenBracket, Private, Star, String};
        let next = self.lexer.peek();
        let starts_member =
            next.symbol.is_word() || matches!(next.symbol, String | Number | OpenBracket | Private | Star | OpenBrace);
        require(!starts_member || !next.starts_line || self.at(Symbol::Static))?;
        Ok(starts_member)
    }

    /// <https://tc39.es/ecma262/#prod-PropertyName>
    pub(super) fn key(&mut self) -> Sure {
        match self.symbol() {
            symbol if symbol.is_word() => {}
            Symbol::String => require(self.lexer.token.spelling != Spelling::Legacy)?,
            Symbol::Number => self.check_spelling()?,
            Symbol::OpenBracket => {
                self.advance();
                self.assignment(In::Operator)?;
                require(self.at(Symbol::CloseBracket))?;
            }
            _ => return Err(Unsure),
        }
        self.advance();
        Ok(())
    }

    /// Whether a key has this name, however it is written.
    pub(super) fn is_key(&self, key: Token, name: &str) -> bool {
        let text = self.lexer.text;
        match (key.symbol, key.spelling) {
            (Symbol::String, Spelling::Plain) => {
                spells(text.slice(Span { start: key.span.start + 1, end: key.span.end - 1 }), name)
            }
            (Symbol::String, _) => data::string(text, key.span) == *name,
            _ => spells(text.slice(key.span), name),
        }
    }
}
