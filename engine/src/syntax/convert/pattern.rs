//! Converts the targets of declarations and assignments.

use boa_ast::declaration::Binding;
use boa_ast::expression::access::PropertyAccess;
use boa_ast::pattern::{ArrayPatternElement as InArray, ObjectPatternElement as InObject};
use boa_ast::property::PropertyName;
use boa_ast::{Expression, expression, pattern};

use super::Converter;
use crate::syntax::error::{Parsed, fail};
use crate::syntax::messages::INVALID_PATTERN;
use crate::syntax::tree::{
    ArrayPattern, Expr, ExprKind, FunctionName, Identifier, ObjectPattern, Pattern, PatternElement, Span,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Assign,
    Var,
    /// The names have been declared already.
    Declared,
}

/// The parser has one variant for each pairing of a target with a position.
#[derive(Clone, Copy)]
pub(super) enum Target<'n> {
    Name(expression::Identifier),
    Access(&'n PropertyAccess),
    Pattern(&'n pattern::Pattern),
}

struct Element<'n> {
    key: Option<&'n PropertyName>,
    target: Target<'n>,
    default: Option<&'n Expression>,
    is_rest: bool,
}

impl<'n> From<&'n Binding> for Target<'n> {
    fn from(binding: &'n Binding) -> Self {
        match binding {
            Binding::Identifier(name) => Self::Name(*name),
            Binding::Pattern(pattern) => Self::Pattern(pattern),
        }
    }
}

/// `None` is an elision.
fn elements(pattern: &pattern::Pattern) -> Vec<Option<Element<'_>>> {
    fn element<'n>(
        key: Option<&'n PropertyName>,
        target: Target<'n>,
        default: &'n Option<Expression>,
    ) -> Option<Element<'n>> {
        Some(Element { key, target, default: default.as_ref(), is_rest: false })
    }
    let rest = |target| Some(Element { key: None, target, default: None, is_rest: true });
    match pattern {
        pattern::Pattern::Array(array) => Vec::from_iter(array.bindings().iter().map(|node| match node {
            InArray::Elision => None,
            InArray::SingleName { ident, default_init } => element(None, Target::Name(*ident), default_init),
            InArray::PropertyAccess { access, default_init } => element(None, Target::Access(access), default_init),
            InArray::Pattern { pattern, default_init } => element(None, Target::Pattern(pattern), default_init),
            InArray::SingleNameRest { ident } => rest(Target::Name(*ident)),
            InArray::PropertyAccessRest { access } => rest(Target::Access(access)),
            InArray::PatternRest { pattern } => rest(Target::Pattern(pattern)),
        })),
        pattern::Pattern::Object(object) => Vec::from_iter(object.bindings().iter().map(|node| match node {
            InObject::SingleName { name, ident, default_init } => {
                element(Some(name), Target::Name(*ident), default_init)
            }
            InObject::AssignmentPropertyAccess { name, access, default_init } => {
                element(Some(name), Target::Access(access), default_init)
            }
            InObject::Pattern { name, pattern, default_init } => {
                element(Some(name), Target::Pattern(pattern), default_init)
            }
            InObject::RestProperty { ident } => rest(Target::Name(*ident)),
            InObject::AssignmentRestPropertyAccess { access } => rest(Target::Access(access)),
        })),
    }
}

/// <https://tc39.es/ecma262/#sec-static-semantics-containsexpression>
pub(super) fn holds_expression(target: Target<'_>) -> bool {
    let Target::Pattern(pattern) = target else { return false };
    elements(pattern).iter().flatten().any(|element| {
        element.default.is_some()
            || matches!(element.key, Some(PropertyName::Computed(_)))
            || holds_expression(element.target)
    })
}

impl Pattern {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Name(identifier) => identifier.span,
            Self::Expr(expr) => expr.span,
            Self::Array(array) => array.span,
            Self::Object(object) => object.span,
        }
    }
}

impl Converter<'_> {
    /// <https://tc39.es/ecma262/#sec-static-semantics-boundnames>
    pub(super) fn each_bound_name(
        &mut self,
        target: Target<'_>,
        visit: &mut impl FnMut(&mut Self, Identifier) -> Parsed<()>,
    ) -> Parsed<()> {
        match target {
            Target::Name(name) => {
                let identifier = self.binding_name(name)?;
                visit(self, identifier)
            }
            Target::Access(_) => Ok(()),
            Target::Pattern(pattern) => elements(pattern).iter().flatten().try_for_each(|element| {
                if self.is_split_key(element) { Ok(()) } else { self.each_bound_name(element.target, visit) }
            }),
        }
    }

    /// Whether this is the first half of what a repair has made `[k]: @7, @: target`.
    fn is_split_key(&mut self, element: &Element<'_>) -> bool {
        element.key.is_some() && matches!(element.target, Target::Name(name) if self.names.is_filler(name.sym()))
    }

    pub(super) fn target(&mut self, target: Target<'_>, mode: Mode) -> Parsed<Pattern> {
        Ok(match (target, mode) {
            (Target::Name(name), Mode::Declared) => Pattern::Name(self.binding_name(name)?),
            (Target::Name(name), Mode::Assign) => Pattern::Name(self.reference(name, true)?),
            (Target::Name(name), Mode::Var) => {
                let identifier = self.reference(name, true)?;
                self.resolver.declare_variable(&identifier, false)?;
                Pattern::Name(identifier)
            }
            (Target::Access(access), Mode::Assign) => self.access_pattern(access, false, INVALID_PATTERN)?,
            (Target::Access(access), _) => return fail(INVALID_PATTERN, self.access(access)?.span),
            (Target::Pattern(pattern), _) => self.deeper(|this| this.pattern(pattern, mode))?,
        })
    }

    pub(super) fn access_pattern(
        &mut self,
        access: &PropertyAccess,
        allows_call: bool,
        message: &str,
    ) -> Parsed<Pattern> {
        let target = self.written_access(access, allows_call, message)?;
        Ok(match &target.kind {
            ExprKind::Name(name) => Pattern::Name(Identifier { name: name.clone(), span: target.span }),
            _ => Pattern::Expr(target.into()),
        })
    }

    /// The initialiser, default or right-hand side that goes with a target.
    pub(super) fn value_for(&mut self, target: &Pattern, value: &Expression) -> Parsed<Expr> {
        match target {
            Pattern::Name(identifier) if !self.is_parenthesized(identifier.span) => {
                self.named(value, || FunctionName::Known(identifier.name.clone()))
            }
            _ => self.expression(value),
        }
    }

    /// A target with its default, and where they end.
    pub(super) fn element(
        &mut self,
        target: Target<'_>,
        default: Option<&Expression>,
        mode: Mode,
    ) -> Parsed<(PatternElement, u32)> {
        let target = self.target(target, mode)?;
        let span = target.span();
        let Some(node) = default else { return Ok((PatternElement { target, default: None }, span.end)) };
        // The parser takes any assignment for an arrow's parameter with a default.
        if mode != Mode::Assign && self.text.next_byte(span.end) != b'=' {
            return fail(INVALID_PATTERN, span);
        }
        let default = self.value_for(&target, node)?;
        let end = self.extent(node, &default).end;
        Ok((PatternElement { target, default: Some(default) }, end))
    }

    pub(super) fn pattern(&mut self, node: &pattern::Pattern, mode: Mode) -> Parsed<Pattern> {
        let span = self.span(node);
        let (mut items, mut properties, mut rest, mut split_key) = (Vec::new(), Vec::new(), None, None);
        for element in elements(node) {
            let Some(element) = element else {
                items.push(None);
                continue;
            };
            if self.is_split_key(&element) {
                split_key = element.key;
                continue;
            }
            let key = split_key.take().or(element.key).map(|key| self.key(key)).transpose()?;
            let (converted, end) = self.element(element.target, element.default, mode)?;
            // The parser needs no comma between elements, and allows one after an object's rest.
            let mut next = self.text.skip_trivia(end);
            while self.text.byte(next) == b')' {
                next = self.text.skip_trivia(next + 1);
            }
            match self.text.byte(next) {
                b',' if element.is_rest => return fail("Rest element must be last element", converted.target.span()),
                b',' | b']' | b'}' => {}
                _ => return Err(self.unexpected(next)),
            }
            match key {
                Some((key, _)) => properties.push((key, converted)),
                None if element.is_rest => rest = Some(converted.target),
                None => items.push(Some(converted)),
            }
        }
        items.shrink_to_fit();
        properties.shrink_to_fit();
        Ok(match node {
            pattern::Pattern::Array(_) => Pattern::Array(ArrayPattern { elements: items, rest, span }.into()),
            pattern::Pattern::Object(_) => Pattern::Object(ObjectPattern { properties, rest, span }.into()),
        })
    }
}
