//! What explanations need to know about functions, classes and running calls.

use super::Closure;
use super::environment::Environment;
use crate::syntax::scope::{Scope, ScopeKind};
use crate::syntax::tree::{Field, FunctionKind, Key, Name, Span};
use crate::{CallSite, Object, PropertyKey, Source, Value};

/// A public field as one evaluation of its class has it.
pub(crate) struct DeclaredField {
    pub key: PropertyKey,
    pub site: CallSite,
    /// Whether it has an initialiser.
    pub has_value: bool,
}

/// The value of a binding of a class body, whose environment is `environment`.
fn class_cell(body: &Scope, environment: &Value, name: &Name) -> Option<Value> {
    Some(Environment::of_checked(body, environment)?.cell(body.find(name)?.1.cell?).get())
}

impl Environment {
    fn of_checked(scope: &Scope, environment: &Value) -> Option<Self> {
        (scope.cells() > 0).then(|| Self::of(environment))
    }
}

impl Closure {
    pub fn source(&self) -> &Source {
        &self.code.unit().source
    }

    /// `None` for a script, a module or an `eval`.
    pub fn span(&self) -> Option<Span> {
        self.code.function.as_ref().map(|function| function.span)
    }

    /// For a class, the `prototype` that it was made with.
    pub fn home(&self) -> Option<Object> {
        self.home.object()
    }

    /// The scope of the class body, if this is a class. The closure's environment is that scope's.
    fn class_body(&self) -> Option<&Scope> {
        self.code.instance_elements.as_ref().filter(|_| self.is_class()).map(|elements| &*elements.body)
    }

    /// Those of this class's `fields` that are public. Its computed keys must have been evaluated.
    pub(super) fn declared<'a>(&self, fields: impl Iterator<Item = &'a Field>) -> Vec<DeclaredField> {
        let declared = fields.filter_map(|field| {
            let key = match (&field.key, &field.key_binding) {
                (Key::Fixed(name), _) => name.into(),
                (_, binding) => {
                    plain_key(&class_cell(self.class_body()?, self.environment.peek(), binding.as_ref()?)?)?
                }
            };
            let site = CallSite::at(self.source(), field.span.start..field.span.end);
            Some(DeclaredField { key, site, has_value: field.value.is_some() })
        });
        declared.collect()
    }

    /// The public fields that a class gives each instance, in order.
    pub fn instance_fields(&self) -> Vec<DeclaredField> {
        let elements = self.code.instance_elements.iter().filter(|_| self.is_class());
        self.declared(elements.flat_map(|elements| &elements.fields).map(|field| &**field))
    }

    /// Whether this is the evaluation of a class that has made the private `key`.
    pub fn declares_private(&self, key: &PropertyKey) -> bool {
        let holds = |body: &Scope, name| {
            class_cell(body, self.environment.peek(), name).is_some_and(|it| it.bits() == key.bits())
        };
        let Some(body) = self.class_body() else { return false };
        let names: Vec<_> = body.bindings().iter().map(|binding| binding.name.clone()).collect();
        names.iter().any(|name| holds(body, name))
    }
}

/// The key that a string, a symbol or an index is. Converting anything else might run a script.
pub(super) fn plain_key(value: &Value) -> Option<PropertyKey> {
    let index = || u32::try_from(value.as_int()?).ok().map(PropertyKey::from);
    let symbol = || value.as_symbol().cloned().map(PropertyKey::from);
    value.as_string().map(PropertyKey::from).or_else(symbol).or_else(index)
}

/// A call that is running.
pub(crate) struct Activation {
    /// Tells it from the other running calls.
    pub id: usize,
    pub callee: Object,
    /// What it was called with. A derived constructor may have none even after its `super()`.
    pub this: Value,
    pub is_construction: bool,
    /// What it is doing.
    pub position: Span,
}

impl Activation {
    fn kind(&self) -> Option<FunctionKind> {
        self.callee.as_closure()?.code.function.as_ref().map(|function| function.kind)
    }

    fn scope(&self) -> Option<&Scope> {
        self.callee.as_closure()?.code.built.get()?.scope.as_deref()
    }

    pub fn site(&self) -> Option<CallSite> {
        Some(CallSite::at(self.callee.as_closure()?.source(), self.position.start..self.position.end))
    }

    /// A part of its source.
    pub fn text(&self, start: u32, end: u32) -> String {
        let Some(text) = self.callee.as_closure().map(|closure| closure.source().text()) else { return String::new() };
        text.slice(text.len().min(start as usize), text.len().min(end as usize)).to_string()
    }

    /// The record of its module, or `undefined`.
    pub fn module(&self) -> Value {
        let body = self.callee.as_closure().and_then(|closure| closure.code.unit().module.as_ref());
        body.map(|body| body.peek().read().record.get()).into()
    }

    /// Whether it is a script, a module or an `eval`.
    pub fn is_program(&self) -> bool {
        self.kind().is_none()
    }

    pub fn is_method(&self) -> bool {
        self.kind() == Some(FunctionKind::Method)
    }

    pub fn is_static_block(&self) -> bool {
        self.kind() == Some(FunctionKind::ClassInitializer)
    }

    /// Whether only arrows lie between it and the top level.
    pub fn is_outside_functions(&self) -> bool {
        self.scope().is_none_or(|scope| scope.home.is_none())
    }

    /// Whether the code of `inner` means this call's `this`, as far as the source tells.
    pub fn gives_this_to(&self, inner: &Self) -> bool {
        let binds_this = |scope: &&Scope| scope.find(&crate::value::text!("%this")).is_some();
        let owner = inner.scope().and_then(|scope| scope.chain().find(binds_this));
        owner.zip(self.scope()).is_some_and(|(owner, own)| std::ptr::eq(owner, own))
    }

    /// Whether it is a constructor that waits for its parent. One that is left out stands at the word `class`.
    pub fn is_in_super_call(&self) -> bool {
        let Span { start, end } = self.position;
        self.kind() == Some(FunctionKind::DerivedConstructor)
            && matches!(&*self.text(start, end.min(start + 6)), "super" | "class")
    }

    /// The name after `class`, if it is a method of a class that has one.
    pub fn class_name(&self) -> Option<Name> {
        let body = self.scope()?.parent.as_deref().filter(|body| body.kind == ScopeKind::ClassBody)?;
        let own = body.parent.as_deref().filter(|own| own.kind == ScopeKind::ClassName)?;
        own.bindings().first().map(|binding| binding.name.clone())
    }
}
