//! Recognises classes, and checks their private names.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::bindings::Declaration;
use super::expression::In;
use super::function::Modifiers;
use super::literal::MemberHead;
use super::token::Symbol;
use super::{Recognizer, Sure, Unsure, require};
use crate::syntax::outline::NameId;
use crate::syntax::tree::{FunctionKind, MethodKind};

/// What a class body has declared so far.
struct Members {
    /// The kind that its constructor would have, until it has one.
    constructor: Option<FunctionKind>,
    /// For half of an accessor, whether it is static and the half that may still come.
    private_names: FxHashMap<NameId, Option<(bool, MethodKind)>>,
}

impl Recognizer<'_> {
    pub(super) fn class_declaration(&mut self) -> Sure {
        let name = self.class()?.ok_or(Unsure)?;
        self.bindings.declare(name, Declaration::Lexical);
        Ok(())
    }

    pub(super) fn class_expression(&mut self) -> Sure {
        self.class().map(drop)
    }

    /// Gives its name.
    pub(super) fn class(&mut self) -> Sure<Option<NameId>> {
        let was_strict = std::mem::replace(&mut self.body.strict, true);
        self.advance();
        let level = self.bindings.open();
        let name = if self.symbol().is_name() { Some(self.binding_name()?) } else { None };
        name.into_iter().for_each(|name| self.bindings.declare(name, Declaration::Lexical));
        let mut constructor = FunctionKind::BaseConstructor;
        if self.eat(Symbol::Extends) {
            self.left_hand_side()?;
            constructor = FunctionKind::DerivedConstructor;
        }

        let first_use = self.private_uses.len();
        let mut members = Members { constructor: Some(constructor), private_names: FxHashMap::default() };
        self.expect(Symbol::OpenBrace)?;
        while !self.eat(Symbol::CloseBrace) {
            if !self.eat(Symbol::Semicolon) {
                self.class_member(&mut members)?;
            }
        }
        self.private_uses.extract_if(first_use.., |(name, _)| members.private_names.contains_key(name)).for_each(drop);
        self.body.strict = was_strict;
        self.bindings.close_block(level)?;
        Ok(name)
    }

    fn class_member(&mut self, members: &mut Members) -> Sure {
        let is_static = self.at(Symbol::Static) && self.is_modifier()? && self.eat(Symbol::Static);
        if is_static && self.eat(Symbol::OpenBrace) {
            // They are variables, but the parser lets nothing else have their names.
            self.initializer(|this| this.function_statements(Declaration::Lexical))?;
            return self.expect(Symbol::CloseBrace);
        }
        let head = self.member_head()?;
        if head.key.symbol == Symbol::Private {
            self.declare_private(&head, is_static, members)?;
        }
        require(!is_static || !self.is_key(head.key, "prototype"))?;
        let is_method = self.at(Symbol::OpenParenthesis);
        if self.is_key(head.key, "constructor") && !(is_static && is_method) {
            require(is_method && head.is_plain())?;
            return self.method(&head, members.constructor.take().ok_or(Unsure)?);
        } else if is_method {
            return self.method(&head, FunctionKind::Method);
        }
        require(head.is_plain())?;
        if self.eat(Symbol::Assign) {
            self.initializer(|this| this.assignment(In::Operator).map(drop))?;
        }
        self.end_statement()
    }

    fn declare_private(&mut self, head: &MemberHead, is_static: bool, members: &mut Members) -> Sure {
        require(!self.is_key(head.key, "#constructor"))?;
        match members.private_names.entry(self.bindings.name(head.key)) {
            Entry::Occupied(mut earlier) => require(earlier.insert(None) == Some((is_static, head.kind))),
            Entry::Vacant(entry) => {
                entry.insert(match head.kind {
                    MethodKind::Method => None,
                    MethodKind::Getter => Some((is_static, MethodKind::Setter)),
                    MethodKind::Setter => Some((is_static, MethodKind::Getter)),
                });
                Ok(())
            }
        }
    }

    /// A field's value or a static block. Neither is a hole: they are parsed with their class.
    fn initializer(&mut self, read: impl FnOnce(&mut Self) -> Sure) -> Sure {
        let (outer, head) = self.enter(FunctionKind::ClassInitializer, Modifiers::default());
        let body = self.bindings.open();
        read(self)?;
        self.bindings.close_function(head, body)?;
        self.leave(outer);
        Ok(())
    }
}
