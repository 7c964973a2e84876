//! Turns the parser's symbols into interned strings, and checks the names that are not allowed everywhere.

use boa_ast as ast;
use boa_interner::{Interner, Sym};

use super::Converter;
use crate::syntax::error::{Parsed, fail};
use crate::syntax::messages::EVAL_OR_ARGUMENTS;
use crate::syntax::parse::Goal;
use crate::syntax::patch::Mark;
use crate::syntax::scope::ScopeKind;
use crate::syntax::text::{is_reserved_if_strict, spells};
use crate::syntax::tree::{FunctionKind, Identifier, Name};
use crate::value::{JsString, Units};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    Eval,
    Arguments,
    Await,
    Yield,
    Let,
    ReservedIfStrict,
    /// These three are names only because an edit has hidden them.
    Super,
    Import,
    Default,
    /// The mark alone, or with a number.
    Filler(usize),
}

pub(super) struct Names<'a> {
    interner: &'a Interner,
    mark: Option<Mark>,
    words: Vec<Option<(Name, Role)>>,
    strings: Vec<Option<JsString>>,
    /// An edit has landed inside a literal, so the tokens were wrong.
    pub found_mark_in_literal: bool,
}

fn slot<T>(cache: &mut Vec<Option<T>>, symbol: Sym) -> &mut Option<T> {
    if cache.len() <= symbol.get() {
        cache.resize_with(symbol.get() + 1, || None);
    }
    &mut cache[symbol.get()]
}

impl<'a> Names<'a> {
    pub fn new(interner: &'a Interner, mark: Option<Mark>) -> Self {
        Self { interner, mark, words: Vec::new(), strings: Vec::new(), found_mark_in_literal: false }
    }

    pub fn units(&self, symbol: Sym) -> &'a [u16] {
        self.interner.resolve(symbol).map_or(&[], |string| string.utf16())
    }

    /// The value of a literal.
    pub fn string(&mut self, symbol: Sym) -> JsString {
        if let Some(string) = slot(&mut self.strings, symbol) {
            return string.clone();
        }
        let units = self.units(symbol);
        self.found_mark_in_literal |= self.mark.is_some_and(|mark| mark.is_unique && units.contains(&mark.letter));
        slot(&mut self.strings, symbol).insert(JsString::intern_utf16(units)).clone()
    }

    pub fn name(&mut self, symbol: Sym) -> Name {
        self.word(symbol).0.clone()
    }

    pub fn role(&mut self, symbol: Sym) -> Role {
        self.word(symbol).1
    }

    pub fn is_filler(&mut self, symbol: Sym) -> bool {
        self.mark.is_some() && matches!(self.role(symbol), Role::Filler(_))
    }

    pub fn is_mark(&self, symbol: Sym) -> bool {
        self.mark.is_some_and(|mark| self.units(symbol) == [mark.letter])
    }

    pub fn private_name(&mut self, symbol: Sym) -> Name {
        JsString::intern_utf16(&[&[u16::from(b'#')], self.units(symbol)].concat())
    }

    #[inline]
    fn word(&mut self, symbol: Sym) -> &(Name, Role) {
        let (interner, mark) = (self.interner, self.mark);
        slot(&mut self.words, symbol)
            .get_or_insert_with(|| classify(interner.resolve(symbol).map_or(&[], |string| string.utf16()), mark))
    }
}

fn classify(mut units: &[u16], mark: Option<Mark>) -> (Name, Role) {
    const ROLES: &[(&str, Role)] = &[
        ("eval", Role::Eval),
        ("arguments", Role::Arguments),
        ("await", Role::Await),
        ("yield", Role::Yield),
        ("let", Role::Let),
        ("super", Role::Super),
        ("import", Role::Import),
        ("default", Role::Default),
    ];
    if let Some(mark) = mark {
        let mut number = None;
        while let [first, rest @ ..] = units {
            number = match (char::from((*first).min(0x80) as u8).to_digit(10), number) {
                _ if *first == mark.letter => Some(0_usize),
                (Some(digit), Some(number)) => Some(number.saturating_mul(10).saturating_add(digit as usize)),
                _ => break,
            };
            units = rest;
        }
        if let (Some(number), []) = (number, units) {
            return (JsString::intern(""), Role::Filler(number));
        }
    }
    let role = match ROLES.iter().find(|(word, _)| spells(Units::Utf16(units), word)) {
        Some(&(_, role)) => role,
        None if is_reserved_if_strict(Units::Utf16(units)) => Role::ReservedIfStrict,
        None => Role::Plain,
    };
    (JsString::intern_utf16(units), role)
}

impl Converter<'_> {
    /// A name after a dot, or any other that has no rules.
    pub(super) fn property_name(&mut self, node: ast::expression::Identifier) -> Identifier {
        Identifier { name: self.names.name(node.sym()), span: self.span(&node) }
    }

    /// <https://tc39.es/ecma262/#sec-identifiers-static-semantics-early-errors>
    #[inline]
    fn checked_name(&mut self, node: ast::expression::Identifier, is_written: bool) -> Parsed<Identifier> {
        let identifier = self.property_name(node);
        match self.names.role(node.sym()) {
            Role::Plain => Ok(identifier),
            role => self.check_role(role, &identifier, is_written).map(|()| identifier),
        }
    }

    pub(super) fn check_role(&self, role: Role, identifier: &Identifier, is_written: bool) -> Parsed<()> {
        let message = match role {
            Role::Eval | Role::Arguments if is_written && self.context.strict => EVAL_OR_ARGUMENTS,
            Role::Arguments if self.resolver.scope().home == Some(FunctionKind::ClassInitializer) => {
                "'arguments' is not allowed in class field initializer or static initialization block"
            }
            Role::Await if self.goal == Goal::Module => "Unexpected reserved word",
            Role::Yield | Role::Let | Role::ReservedIfStrict if self.context.strict => {
                "Unexpected strict mode reserved word"
            }
            Role::Yield if self.context.reserves_yield => "Unexpected identifier 'yield'",
            Role::Super => "'super' keyword unexpected here",
            Role::Import | Role::Default | Role::Filler(_) => return Err(self.unexpected(identifier.span.start)),
            _ => return Ok(()),
        };
        fail(message, identifier.span)
    }

    /// A name that is read or, if `is_written`, assigned.
    #[inline]
    pub(super) fn reference(&mut self, node: ast::expression::Identifier, is_written: bool) -> Parsed<Identifier> {
        let identifier = self.checked_name(node, is_written)?;
        self.resolver.refer(&identifier.name);
        Ok(identifier)
    }

    /// A name that is being declared.
    pub(super) fn binding_name(&mut self, node: ast::expression::Identifier) -> Parsed<Identifier> {
        if self.names.role(node.sym()) == Role::Default {
            return Ok(Identifier { name: JsString::intern("%default"), span: self.span(&node) });
        }
        self.checked_name(node, true)
    }

    /// The parser records no position for a label, so an error is put at its first use.
    pub(super) fn label(&mut self, symbol: Sym) -> Parsed<Name> {
        let name = self.names.name(symbol);
        let role = self.names.role(symbol);
        if matches!(role, Role::Plain | Role::Arguments) {
            return Ok(name);
        }
        let label = Identifier { name, span: Default::default() };
        self.check_role(role, &label, false).map_err(|mut error| {
            let (tokens, word) = (self.tokens(), label.name.to_string());
            let found = tokens.indices().find(|&index| tokens.is(index, &word) && tokens.is(index + 1, ":"));
            error.span = found.map_or(error.span, |index| tokens.span(index));
            error
        })?;
        Ok(label.name)
    }

    /// A use of a private name, which a class around it must declare.
    pub(super) fn private_reference(&mut self, node: ast::function::PrivateName) -> Parsed<Identifier> {
        let (name, span) = (self.names.private_name(node.description()), self.span(&node));
        if !self.resolver.scope().chain().any(|scope| scope.kind == ScopeKind::ClassBody && scope.find(&name).is_some())
        {
            return fail(format!("Private field '{name}' must be declared in an enclosing class"), span);
        }
        Ok(Identifier { name, span })
    }
}
