//! Converts literals: primitives, regular expressions, templates, arrays and objects.

use boa_ast::Expression;
use boa_ast::expression::TaggedTemplate;
use boa_ast::expression::literal::{
    ArrayLiteral, Literal, LiteralKind, ObjectLiteral, PropertyDefinition, TemplateElement, TemplateLiteral,
};
use boa_ast::property::PropertyName;
use boa_interner::Sym;

use super::function::Method;
use super::{Converter, map_all};
use crate::syntax::error::{Parsed, fail};
use crate::syntax::screen::check_escapes;
use crate::syntax::text::Text;
use crate::syntax::tree::{Argument, Expr, ExprKind, FunctionName, Key, Property, Span};
use crate::value::{JsString, Units};

impl Key {
    /// The name of an anonymous function that is this key's value.
    pub(super) fn function_name(&self) -> FunctionName {
        match self {
            Self::Fixed(name) | Self::Private(name) => FunctionName::Known(name.clone()),
            Self::Computed(_) => FunctionName::FromKey,
        }
    }

    pub(super) fn is(&self, spelling: &str) -> bool {
        matches!(self, Self::Fixed(name) if *name == *spelling)
    }
}

impl Converter<'_> {
    pub(super) fn literal(&mut self, node: &Literal) -> Parsed<Expr> {
        let span = self.span(node);
        if self.context.strict && self.text.byte(span.start) == b'0' && self.text.byte(span.start + 1).is_ascii_digit()
        {
            return fail("Octal literals are not allowed in strict mode.", span);
        }
        let kind = match node.kind() {
            LiteralKind::String(value) => ExprKind::String(self.string(*value, span)?),
            LiteralKind::Num(value) => ExprKind::Number(*value),
            LiteralKind::Int(value) => ExprKind::Number(f64::from(*value)),
            LiteralKind::BigInt(value) => ExprKind::BigInt(value.clone()),
            LiteralKind::Bool(value) => ExprKind::Bool(*value),
            LiteralKind::Null => ExprKind::Null,
            LiteralKind::Undefined => return Err(self.unexpected(span.start)),
        };
        Ok(Expr { kind, span, suspends: false })
    }

    fn string(&mut self, value: Sym, span: Span) -> Parsed<JsString> {
        let string = self.names.string(value);
        if string.len() + 2 != (span.end - span.start) as usize {
            check_escapes(self.text, span, self.context.strict)?;
        }
        Ok(string)
    }

    pub(super) fn regexp(&self, literal: Span) -> ExprKind {
        let (pattern, flags) = self.text.regexp_parts(literal);
        let [pattern, flags] = [pattern, flags].map(|part| JsString::intern_units(self.text.slice(part)));
        ExprKind::RegExp { pattern, flags }
    }

    pub(super) fn template(&mut self, node: &TemplateLiteral) -> Parsed<ExprKind> {
        let whole = self.span(node);
        let (mut head, mut pending) = (JsString::intern(""), None);
        let mut tail = Vec::with_capacity(node.elements().len() / 2);
        let mut start = whole.start;
        for element in node.elements() {
            match element {
                TemplateElement::String(cooked) => {
                    check_escapes(self.text, Span { start, end: piece_end(self.text, start + 1) }, true)?;
                    match pending.take() {
                        Some(substitution) => tail.push((substitution, self.names.string(*cooked))),
                        None => head = self.names.string(*cooked),
                    }
                }
                TemplateElement::Expr(substitution) => {
                    let (substitution, extent) = self.operand(substitution)?;
                    start = self.text.skip_trivia(extent.end);
                    pending = Some(substitution);
                }
            }
        }
        Ok(ExprKind::Template(head, tail.into()))
    }

    pub(super) fn template_object(&mut self, node: &TaggedTemplate) -> ExprKind {
        let strings = node.cookeds().iter().zip(node.raws()).map(|(cooked, &raw)| {
            let text = Text(Units::Utf16(self.names.units(raw)));
            let is_valid = check_escapes(text, Span { start: 0, end: text.len() }, true).is_ok();
            (cooked.filter(|_| is_valid).map(|cooked| self.names.string(cooked)), self.names.string(raw))
        });
        ExprKind::TemplateObject(strings.collect())
    }

    pub(super) fn array(&mut self, node: &ArrayLiteral) -> Parsed<ExprKind> {
        let elements = map_all(node.as_ref(), |element| {
            element.as_ref().map_or(Ok(Argument::Hole), |element| self.argument(element))
        })?;
        Ok(ExprKind::Array(elements.into()))
    }

    /// A key, and its span without any brackets.
    pub(super) fn key(&mut self, node: &PropertyName) -> Parsed<(Key, Span)> {
        match node {
            PropertyName::Literal(name) => {
                let span = self.span(name);
                let is_string = matches!(self.text.byte(span.start), b'"' | b'\'');
                Ok((
                    Key::Fixed(if is_string { self.string(name.sym(), span)? } else { self.names.name(name.sym()) }),
                    span,
                ))
            }
            PropertyName::Computed(node) => {
                let (key, span) = self.operand(node)?;
                let key = match &key.kind {
                    _ if !matches!(node, Expression::Literal(_)) => Key::Computed(key),
                    ExprKind::Number(number) => Key::Fixed(JsString::intern(ryu_js::Buffer::new().format(*number))),
                    ExprKind::BigInt(number) => Key::Fixed(JsString::intern(&number.to_string())),
                    _ => Key::Computed(key),
                };
                Ok((key, span))
            }
        }
    }

    pub(super) fn object(&mut self, node: &ObjectLiteral) -> Parsed<ExprKind> {
        let mut properties = Vec::with_capacity(node.properties().len());
        let (mut has_prototype, mut split_key) = (false, None);
        for definition in node.properties() {
            properties.push(match definition {
                PropertyDefinition::IdentifierReference(name) => {
                    let value = self.expression(&Expression::Identifier(*name))?;
                    Property::Value(Key::Fixed(self.names.name(name.sym())), value)
                }
                PropertyDefinition::Property(key, Expression::Identifier(value))
                    if self.names.is_filler(value.sym()) =>
                {
                    split_key = Some(key);
                    continue;
                }
                PropertyDefinition::Property(key, value) => {
                    let (key, span) = self.key(split_key.take().unwrap_or(key))?;
                    if !key.is("__proto__") {
                        let value = self.named(value, || key.function_name())?;
                        Property::Value(key, value)
                    } else if std::mem::replace(&mut has_prototype, true) {
                        return fail("Duplicate __proto__ fields are not allowed in object literals", span);
                    } else {
                        Property::Prototype(self.expression(value)?)
                    }
                }
                PropertyDefinition::MethodDefinition(method) => {
                    let (key, span) = self.key(method.name())?;
                    let start = self.input.linear_offset(method.linear_span().start());
                    // The parser lets a string stand for `get` or `set`.
                    if start < span.start && matches!(self.text.byte(start), b'"' | b'\'') {
                        return Err(self.unexpected(span.start));
                    }
                    let parts =
                        Method { kind: method.kind(), parameters: method.parameters(), body: method.body(), start };
                    let (kind, function) = self.method(&key, &parts)?;
                    Property::Method(key, kind, function)
                }
                PropertyDefinition::SpreadObject(source) => Property::Spread(self.expression(source)?),
                PropertyDefinition::CoverInitializedName(name, _) => {
                    return fail("Invalid shorthand property initializer", self.span(name));
                }
            });
        }
        Ok(ExprKind::Object(properties.into()))
    }
}

/// The end of the characters of a template that start at `at`.
fn piece_end(text: Text<'_>, mut at: u32) -> u32 {
    while at < text.len() && text.byte(at) != b'`' && !text.has(at, "${") {
        at += 1 + u32::from(text.byte(at) == b'\\');
    }
    at
}
