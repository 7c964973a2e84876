//! Converts classes.

use std::rc::Rc;

use boa_ast::function::{
    ClassDeclaration, ClassElement as Element, ClassElementName, ClassExpression, ClassMethodDefinition,
    FunctionExpression, PrivateName,
};
use boa_ast::property::{MethodDefinitionKind, PropertyName};
use boa_ast::{Expression, expression};

use super::function::{Method, Parts};
use super::names::Role;
use super::{Context, Converter};
use crate::syntax::cost::Size;
use crate::syntax::error::{Parsed, fail};
use crate::syntax::scope::{BindingKind, Scope, ScopeKind};
use crate::syntax::tree::{
    Block, Class, ClassElement, ClassElementKind, Contents, Expr, ExprKind, Field, Function, FunctionKind,
    FunctionName, Identifier, Key, Name, Span,
};
use crate::value::JsString;

struct ClassParts<'n> {
    own_name: Option<expression::Identifier>,
    heritage: Option<&'n Expression>,
    constructor: Option<&'n FunctionExpression>,
    elements: &'n [Element],
    start: u32,
    /// The end of the name, or of the word `class`.
    head_end: u32,
}

/// An instance field whose initialiser waits for the scope that all of them share.
struct WaitingField<'n> {
    /// Among the class's elements.
    index: usize,
    key: Key,
    key_binding: Option<Name>,
    span: Span,
    value: Option<&'n Expression>,
}

#[derive(Default)]
struct Members<'n> {
    elements: Vec<Option<ClassElement>>,
    waiting: Vec<WaitingField<'n>>,
    constructor: Option<Parts<'n>>,
    computed_keys: usize,
    /// Only punctuation lies between here and the closing brace.
    end: u32,
}

impl Converter<'_> {
    pub(super) fn class_expression(&mut self, node: &ClassExpression, name: FunctionName) -> Parsed<Expr> {
        let (before, start) = (self.context.suspensions, self.span(node).start);
        // The parser also puts inferred names in `name`.
        let own_name = node.name().filter(|_| node.name_scope().is_some());
        let head_end = own_name.map_or(start + 5, |name| self.span(&name).end);
        let (heritage, constructor, elements) = (node.super_ref(), node.constructor(), node.elements());
        let class = self.class(&ClassParts { own_name, heritage, constructor, elements, start, head_end }, name)?;
        let span = class.span;
        Ok(self.expr(ExprKind::Class(class), span, before))
    }

    pub(super) fn class_declaration(&mut self, node: &ClassDeclaration) -> Parsed<(Identifier, Box<Class>)> {
        let identifier = self.binding_name(node.name())?;
        let Span { start: name_start, end: head_end } = identifier.span;
        let is_keyword = |&at: &u32| self.text.has(at, "class") && self.text.skip_trivia(at + 5) == name_start;
        let start = (0..name_start).rfind(is_keyword).unwrap_or(name_start);
        let own_name = Some(node.name()).filter(|name| self.names.role(name.sym()) != Role::Default);
        let (heritage, constructor, elements) = (node.super_ref(), node.constructor(), node.elements());
        let parts = ClassParts { own_name, heritage, constructor, elements, start, head_end };
        Ok((identifier, self.class(&parts, FunctionName::Known(JsString::intern("default")))?))
    }

    fn class(&mut self, parts: &ClassParts<'_>, mut name: FunctionName) -> Parsed<Box<Class>> {
        let was_strict = std::mem::replace(&mut self.context.strict, true);
        let mut own_name = None;
        if let Some(node) = parts.own_name {
            let identifier = self.binding_name(node)?;
            let scope = self.resolver.open(ScopeKind::ClassName);
            self.resolver.declare(&identifier, BindingKind::Const)?;
            name = FunctionName::Known(identifier.name.clone());
            own_name = Some((identifier, scope));
        }
        let (heritage, extent) = parts.heritage.map(|node| self.operand(node)).transpose()?.unzip();
        let kind = if heritage.is_some() { FunctionKind::DerivedConstructor } else { FunctionKind::BaseConstructor };

        let scope = self.resolver.open(ScopeKind::ClassBody);
        self.declare_private_names(parts.elements)?;
        let mut members = Members { end: extent.map_or(parts.head_end, |extent| extent.end), ..Members::default() };
        if let Some(node) = parts.constructor {
            let span = self.span(node);
            members.constructor = Some(Parts::new(kind, node.parameters().as_ref(), node.body(), span.start));
            members.end = span.end;
        }
        for node in parts.elements {
            self.class_element(node, kind, &mut members)?;
        }
        let (instance_scope, ()) = self.in_initializer(|this, scope| {
            for WaitingField { index, key, key_binding, span, value } in std::mem::take(&mut members.waiting) {
                let value = this.field_value(&key, value, &mut members.end)?;
                let field = Rc::new(Field { key, key_binding, scope: scope.clone(), value, span });
                members.elements[index] =
                    Some(ClassElement { is_static: false, kind: ClassElementKind::Field(field), span });
            }
            Ok(())
        })?;

        let span = Span { start: parts.start, end: self.text.after_next(members.end, b'}') };
        let has_constructor = members.constructor.is_some();
        let constructor = match members.constructor {
            Some(parts) => self.function(&Parts { span: Some(span), ..parts }, name.clone())?,
            None => self.default_constructor(kind, name.clone(), span),
        };
        self.resolver.close();
        if own_name.is_some() {
            self.resolver.close();
        }
        self.context.strict = was_strict;
        let mut elements = Vec::with_capacity(members.elements.len());
        elements.extend(members.elements.into_iter().flatten());
        Ok(Box::new(Class {
            name,
            own_name,
            heritage,
            scope,
            constructor,
            has_constructor,
            elements,
            instance_scope,
            span,
        }))
    }

    fn default_constructor(&mut self, kind: FunctionKind, name: FunctionName, span: Span) -> Rc<Function> {
        let scope = self.resolver.open_function(kind, false);
        if kind == FunctionKind::DerivedConstructor {
            self.resolver.refer_to_all_that_super_call_needs();
        }
        self.resolver.close_function(kind, None, false, false);
        let body = Block::with_capacity(None, 0);
        let contents =
            Contents { scope, parameters: Vec::new(), rest: None, body, strict: true, size: Size::default() };
        Rc::new(Function::new(kind, name, span, contents))
    }

    fn private_identifier(&mut self, node: PrivateName) -> Identifier {
        Identifier { name: self.names.private_name(node.description()), span: self.span(&node) }
    }

    /// The parser has checked that only a getter and a setter share a name.
    fn declare_private_names(&mut self, elements: &[Element]) -> Parsed<()> {
        for element in elements {
            let (name, method) = match element {
                Element::PrivateFieldDefinition(field) | Element::PrivateStaticFieldDefinition(field) => {
                    (field.name(), None)
                }
                Element::MethodDefinition(method) => match method.name() {
                    ClassElementName::PrivateName(name) => (name, Some(method)),
                    ClassElementName::PropertyName(_) => continue,
                },
                _ => continue,
            };
            let identifier = self.private_identifier(*name);
            if identifier.name == *"#constructor" {
                return fail("Classes may not have a field named '#constructor'", identifier.span);
            }
            let Some(method) = method else {
                self.resolver.declare(&identifier, BindingKind::PrivateField)?;
                continue;
            };
            let is_static = method.is_static();
            self.resolver.declare_internal(if is_static { "%static_brand" } else { "%brand" });
            let prefix = match method.kind() {
                MethodDefinitionKind::Get => "%get",
                MethodDefinitionKind::Set => "%set",
                _ => {
                    self.resolver.declare(&identifier, BindingKind::PrivateMethod { is_static })?;
                    continue;
                }
            };
            self.resolver.declare_internal(&format!("{prefix}{}", identifier.name));
            if self.resolver.scope().find(&identifier.name).is_none() {
                self.resolver.declare(&identifier, BindingKind::PrivateAccessor { is_static })?;
            }
        }
        Ok(())
    }

    fn private_key(&mut self, node: PrivateName) -> (Key, Span) {
        let Identifier { name, span } = self.private_identifier(node);
        (Key::Private(name), span)
    }

    fn class_element<'n>(
        &mut self,
        node: &'n Element,
        constructor: FunctionKind,
        members: &mut Members<'n>,
    ) -> Parsed<()> {
        let is_static = matches!(node, Element::StaticFieldDefinition(_) | Element::PrivateStaticFieldDefinition(_));
        let ((key, span), value) = match node {
            Element::MethodDefinition(method) => return self.class_method(method, constructor, members),
            Element::StaticBlock(block) => {
                let brace = self.span(block.statements()).start;
                let is_keyword = |&at: &u32| self.text.has(at, "static") && self.text.skip_trivia(at + 6) == brace;
                let start = (0..brace).rfind(is_keyword).unwrap_or(brace);
                let parts = Parts::new(FunctionKind::ClassInitializer, &[], block.statements(), start);
                let function = self.function(&parts, FunctionName::Known(JsString::intern("")))?;
                members.end = members.end.max(function.span.end);
                let (kind, span) = (ClassElementKind::StaticBlock(function), Span { start, end: start + 6 });
                members.elements.push(Some(ClassElement { is_static: true, kind, span }));
                return Ok(());
            }
            Element::FieldDefinition(field) | Element::StaticFieldDefinition(field) => {
                (self.field_key(field.name())?, field.initializer())
            }
            Element::PrivateFieldDefinition(field) | Element::PrivateStaticFieldDefinition(field) => {
                (self.private_key(*field.name()), field.initializer())
            }
        };
        members.end = members.end.max(span.end);
        let key_binding = matches!(key, Key::Computed(_)).then(|| {
            members.computed_keys += 1;
            self.resolver.declare_internal(&format!("%key{}", members.computed_keys - 1))
        });
        if is_static {
            let (scope, value) = self.in_initializer(|this, _| this.field_value(&key, value, &mut members.end))?;
            let kind = ClassElementKind::Field(Rc::new(Field { key, key_binding, scope, value, span }));
            members.elements.push(Some(ClassElement { is_static, kind, span }));
        } else {
            members.waiting.push(WaitingField { index: members.elements.len(), key, key_binding, span, value });
            members.elements.push(None);
        }
        Ok(())
    }

    /// The parser gives a field named `get` or `set` the position of the token after it.
    fn field_key(&mut self, node: &PropertyName) -> Parsed<(Key, Span)> {
        let (key, mut span) = self.key(node)?;
        if (key.is("get") || key.is("set")) && self.text.byte(span.start) == b'*' {
            let start = (0..span.start).rfind(|&at| self.text.has(at + 1, "et")).unwrap_or(span.start);
            span = Span { start, end: start + 3 };
        }
        Ok((key, span))
    }

    fn class_method<'n>(
        &mut self,
        node: &'n ClassMethodDefinition,
        constructor: FunctionKind,
        members: &mut Members<'n>,
    ) -> Parsed<()> {
        let (key, span) = match node.name() {
            ClassElementName::PropertyName(name) => self.key(name)?,
            ClassElementName::PrivateName(name) => self.private_key(*name),
        };
        let start = self.input.linear_offset(node.linear_span().start());
        members.end = members.end.max(self.span(node.body()).end);
        // The parser knows the constructor only by a bare name, not by a string.
        if key.is("constructor") && !node.is_static() {
            if node.kind() != MethodDefinitionKind::Ordinary {
                return fail("Class constructor may not be an accessor, a generator or async", span);
            }
            let parts = Parts::new(constructor, node.parameters().as_ref(), node.body(), start);
            return match members.constructor.replace(parts) {
                Some(_) => fail("A class may only have one constructor", span),
                None => Ok(()),
            };
        }
        let method = Method { kind: node.kind(), parameters: node.parameters(), body: node.body(), start };
        let (kind, function) = self.method(&key, &method)?;
        let kind = ClassElementKind::Method(key, kind, function);
        members.elements.push(Some(ClassElement { is_static: node.is_static(), kind, span }));
        Ok(())
    }

    fn field_value(&mut self, key: &Key, node: Option<&Expression>, end: &mut u32) -> Parsed<Option<Expr>> {
        let Some(node) = node else { return Ok(None) };
        let value = self.named(node, || key.function_name())?;
        *end = self.extent(node, &value).end.max(*end);
        Ok(Some(value))
    }

    fn in_initializer<T>(&mut self, work: impl FnOnce(&mut Self, &Rc<Scope>) -> Parsed<T>) -> Parsed<(Rc<Scope>, T)> {
        let outer = std::mem::replace(&mut self.context, Context { strict: true, ..Context::default() });
        let scope = self.resolver.open_function(FunctionKind::ClassInitializer, false);
        let result = work(self, &scope)?;
        self.resolver.close_function(FunctionKind::ClassInitializer, None, false, false);
        self.context = outer;
        Ok((scope, result))
    }
}
