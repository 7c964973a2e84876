//! Recognises functions of every kind, and notes each as a hole.

use super::bindings::{Declaration, Level};
use super::expression::In;
use super::lexer::Lexer;
use super::literal::MemberHead;
use super::token::Symbol;
use super::{Body, Recognizer, Sure, require};
use crate::syntax::outline::{Hole, HoleKind, NameId, Placement, Summary};
use crate::syntax::text::Text;
use crate::syntax::tree::{FunctionKind, Identifier, MethodKind, Span};

/// Each level of nesting repeats the free names of those inside it. Beyond this many for each unit of text, it is enough.
const FREE_NAMES_PER_UNIT: usize = 2;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Modifiers {
    pub is_async: bool,
    pub is_generator: bool,
}

/// What is known of a function before its parameters.
#[derive(Clone, Copy)]
struct Head {
    /// That of its hole.
    start: u32,
    kind: FunctionKind,
    placement: Placement,
    modifiers: Modifiers,
    own_name: Option<NameId>,
    has_sloppy_name: bool,
}

impl Head {
    fn new(start: u32, kind: FunctionKind, placement: Placement, modifiers: Modifiers) -> Self {
        Self { start, kind, placement, modifiers, own_name: None, has_sloppy_name: false }
    }
}

/// The parameters at `span`, which must be plain names.
pub(in crate::syntax) fn plain_parameters(text: Text<'_>, span: Span) -> Vec<Identifier> {
    let mut lexer = Lexer::new(Text(text.0.slice(0, span.end as usize)), span.start);
    let mut names = Vec::new();
    while lexer.token.symbol != Symbol::End {
        if lexer.token.symbol.is_name() {
            names.push(Identifier { name: text.name(lexer.token.span), span: lexer.token.span });
        }
        lexer.advance();
    }
    names
}

struct Parameters {
    count: u32,
    /// How many come before the first default or rest.
    length: u32,
    has_rest: bool,
    are_simple: bool,
}

impl Recognizer<'_> {
    /// Reads from `async` or `function` up to the name.
    pub(super) fn function_modifiers(&mut self) -> Modifiers {
        let is_async = self.eat(Symbol::Async);
        self.advance();
        Modifiers { is_async, is_generator: self.eat(Symbol::Star) }
    }

    pub(super) fn function_declaration(&mut self, declaration: Declaration) -> Sure {
        let modifiers = self.function_modifiers();
        require(!self.at(Symbol::OpenParenthesis))?;
        self.declared_function(modifiers, declaration)
    }

    /// A declaration from its name on, which only a default export may lack.
    pub(super) fn declared_function(&mut self, modifiers: Modifiers, declaration: Declaration) -> Sure {
        let has_sloppy_name = self.is_sloppy_name();
        if !self.at(Symbol::OpenParenthesis) {
            require(!self.at(Symbol::Arguments))?;
            let name = self.name()?;
            self.bindings.declare(name, declaration);
        }
        let head = Head::new(self.start(), FunctionKind::Normal, Placement::AfterName, modifiers);
        self.function(Head { has_sloppy_name, ..head }, In::Operator).map(drop)
    }

    pub(super) fn function_expression(&mut self) -> Sure {
        let start = self.start();
        let modifiers = self.function_modifiers();
        let has_sloppy_name = self.is_sloppy_name();
        let own_name = if self.at(Symbol::OpenParenthesis) { None } else { Some(self.name()?) };
        let head = Head::new(start, FunctionKind::Normal, Placement::Operand, modifiers);
        self.function(Head { own_name, has_sloppy_name, ..head }, In::Operator).map(drop)
    }

    pub(super) fn arrow(&mut self, keyword_in: In) -> Sure {
        let start = self.start();
        let is_async = self.eat(Symbol::Async);
        require(!is_async || !self.starts_line())?;
        let modifiers = Modifiers { is_async, is_generator: false };
        self.function(Head::new(start, FunctionKind::Arrow, Placement::Operand, modifiers), keyword_in)?;
        if self.lexer.text.byte(self.lexer.previous_end - 1) == b'}' {
            self.open_end = self.lexer.previous_end;
        }
        // A semicolon may be inserted after an arrow, but not after what stands in for it.
        require(!self.symbol().continues_operand())
    }

    pub(super) fn method(&mut self, member: &MemberHead, kind: FunctionKind) -> Sure {
        let placement =
            if member.kind == MethodKind::Setter { Placement::AfterSetterName } else { Placement::AfterName };
        let parameters = self.function(Head::new(self.start(), kind, placement, member.modifiers), In::Operator)?;
        require(match member.kind {
            MethodKind::Method => true,
            MethodKind::Getter => parameters.count == 0,
            MethodKind::Setter => parameters.count == 1 && !parameters.has_rest,
        })
    }

    /// Starts a function or an initialiser, and gives the state of the one around it.
    pub(super) fn enter(&mut self, kind: FunctionKind, modifiers: Modifiers) -> (Body, Level) {
        let outer = self.body;
        self.body = Body {
            strict: outer.strict,
            is_async: modifiers.is_async,
            is_generator: modifiers.is_generator,
            can_return: kind != FunctionKind::ClassInitializer,
            home: if kind == FunctionKind::Arrow { outer.home } else { Some(kind) },
            first_label: self.labels.len(),
            ..Body::default()
        };
        let level = self.bindings.open();
        let implicit: &[NameId] = match kind {
            FunctionKind::Arrow => &[],
            FunctionKind::ClassInitializer => &[NameId::THIS, NameId::NEW_TARGET, NameId::FUNCTION],
            _ => &[NameId::THIS, NameId::NEW_TARGET, NameId::FUNCTION, NameId::ARGUMENTS],
        };
        implicit.iter().for_each(|&name| self.bindings.declare(name, Declaration::Implicit));
        (outer, level)
    }

    pub(super) fn leave(&mut self, outer: Body) {
        self.body = Body { sees_eval: outer.sees_eval || self.body.sees_eval, ..outer };
    }

    /// Reads from the parameters to the end.
    fn function(&mut self, head: Head, keyword_in: In) -> Sure<Parameters> {
        let (index, first_free_name) = (self.holes.len(), self.free_names.len() as u32);
        // It comes before the holes inside it, and is filled in at the end.
        self.holes.push(Hole { span: Span { start: head.start, end: head.start }, next: 0, kind: HoleKind::Data });
        let (outer, level) = self.enter(head.kind, head.modifiers);
        head.own_name.into_iter().for_each(|name| self.bindings.declare(name, Declaration::Implicit));

        let parameters_start = self.start();
        let parameters = self.parameters(head.kind)?;
        let parameters_span = self.span_from(parameters_start);
        let has_sloppy_name = head.has_sloppy_name || self.body.has_sloppy_name;
        if head.kind == FunctionKind::Arrow {
            require(!self.starts_line() && self.eat(Symbol::Arrow))?;
        }

        let (body_start, body) = (self.start(), self.bindings.open());
        if self.eat(Symbol::OpenBrace) {
            require(!self.directives()? || parameters.are_simple)?;
            self.function_statements(Declaration::Var)?;
            self.expect(Symbol::CloseBrace)?;
        } else {
            require(head.kind == FunctionKind::Arrow)?;
            self.assignment(keyword_in)?;
        }
        let closed = self.bindings.close_function(level, body)?;
        let Body { strict, sees_eval, .. } = self.body;
        let may_repeat = !strict && parameters.are_simple && head.kind == FunctionKind::Normal;
        require((may_repeat || !closed.repeats_parameter) && !(strict && has_sloppy_name))?;
        self.leave(outer);

        let free = self.bindings.free(level);
        self.free_names.extend_from_slice(free);
        require(self.free_names.len() <= self.lexer.text.len() as usize * FREE_NAMES_PER_UNIT)?;
        let summary = Summary {
            kind: head.kind,
            placement: head.placement,
            is_async: head.modifiers.is_async,
            is_generator: head.modifiers.is_generator,
            strict,
            sees_eval,
            uses_home: closed.uses_home,
            length: parameters.length,
            own_name: head.own_name,
            parameters: parameters_span,
            has_plain_parameters: parameters.are_simple,
            body_start,
            first_free_name,
            free_names: (self.free_names.len() - free.len()) as u32..self.free_names.len() as u32,
        };
        self.holes[index] =
            Hole { span: self.span_from(head.start), next: self.holes.len() as u32, kind: HoleKind::Function(summary) };
        Ok(parameters)
    }

    fn parameters(&mut self, kind: FunctionKind) -> Sure<Parameters> {
        if !self.eat(Symbol::OpenParenthesis) {
            require(kind == FunctionKind::Arrow)?;
            self.declare_name(Declaration::Parameter)?;
            return Ok(Parameters { count: 1, length: 1, has_rest: false, are_simple: true });
        }
        let mut read = Parameters { count: 0, length: 0, has_rest: false, are_simple: true };
        self.body.in_parameters = true;
        self.list(Symbol::CloseParenthesis, |this| {
            read.has_rest = this.eat(Symbol::Ellipsis);
            let is_name = this.symbol().is_name();
            this.binding_target(Declaration::Parameter)?;
            let is_optional = read.has_rest || this.default_value()?;
            read.are_simple &= is_name && !is_optional;
            read.length += u32::from(read.length == read.count && !is_optional);
            read.count += 1;
            require(!read.has_rest || this.at(Symbol::CloseParenthesis))
        })?;
        self.body.in_parameters = false;
        Ok(read)
    }
}
