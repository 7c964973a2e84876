//! Class definitions.

use std::rc::Rc;

use super::fields::InstanceElements;
use super::literals::key_in;
use super::prelude::*;
use crate::eval::code::Code;
use crate::object::{Family, Shape};
use crate::syntax::tree::{Class, ClassElement, ClassElementKind, FunctionName, Key, MethodKind};

/// What a class and its prototype inherit from.
fn parents(cx: &mut Context, heritage: Option<&Value>) -> Completion<(Object, Option<Object>)> {
    let Some(heritage) = heritage.filter(|heritage| !heritage.is_null()) else {
        return Ok((
            cx.intrinsic(Intrinsic::FunctionPrototype),
            heritage.is_none().then(|| cx.intrinsic(Intrinsic::ObjectPrototype)),
        ));
    };
    let Some(parent) = heritage.as_object().filter(|parent| parent.is_constructor()) else {
        return Err(
            cx.type_error(format!("Class extends value {} is not a constructor or null", heritage.describe_bare()))
        );
    };
    let prototype = parent.get(cx, key!("prototype"))?;
    if !prototype.is_object() && !prototype.is_null() {
        return Err(cx.type_error(format!(
            "Class extends value does not have valid prototype property {}",
            prototype.describe_bare()
        )));
    }
    Ok((parent.clone(), prototype.into_object()))
}

/// The slots of a class that is being defined.
#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub constructor: SlotIndex,
    pub prototype: SlotIndex,
}

impl Builder<'_> {
    pub(super) fn class(&mut self, steps: &mut Steps, class: &Class) -> Op {
        self.observed_class(steps, class, |this, steps| this.class_definition(steps, class))
    }

    /// <https://tc39.es/ecma262/#sec-runtime-semantics-classdefinitionevaluation>
    fn class_definition(&mut self, steps: &mut Steps, class: &Class) -> Op {
        let key = self.naming_key.take().filter(|_| matches!(class.name, FunctionName::FromKey));
        let definition = Definition { constructor: self.slot(), prototype: self.slot() };
        let was_strict = std::mem::replace(&mut self.strict, true);
        class.own_name.iter().for_each(|(_, scope)| self.enter(steps, scope, &[]));
        let heritage = class.heritage.as_ref().map(|heritage| {
            let value = self.expression(heritage);
            (self.spill(steps, value), heritage.span)
        });
        self.observe_heritage(steps, heritage);
        self.enter(steps, &class.scope, &[]);
        self.create_private_names(steps, class);
        let create = self.create_class(class, definition, heritage, key);
        steps.push(self, create);

        for element in &class.elements {
            let first_free = self.next_slot;
            self.class_element(steps, element, definition);
            self.next_slot = first_free;
        }
        self.observe_methods(steps, class, key);
        if let Some((name, _)) = &class.own_name {
            self.initialize(steps, &name.name, Op::Local(definition.constructor));
        }
        self.observed_statics(steps, class, definition.constructor, |this, steps| {
            this.add_static_elements(steps, class, definition)
        });
        self.leave();
        class.own_name.iter().for_each(|_| self.leave());
        self.strict = was_strict;
        steps.push(self, Op::UNDEFINED.node().into_store(definition.prototype));
        super::literals::take(definition.constructor)
    }

    fn create_class(
        &mut self,
        class: &Class,
        slots: Definition,
        heritage: Option<(SlotIndex, Span)>,
        key: Option<SlotIndex>,
    ) -> Stmt {
        let code = Code::of_function(&self.unit, &class.constructor, Some(Rc::new(InstanceElements::of(class))));
        let (environment, name) = (self.scopes.environment(), class.name.clone());
        statement(move |cx, frame| {
            heritage.into_iter().for_each(|(_, span)| frame.at(span));
            let (parent, parent_prototype) = parents(cx, heritage.map(|(slot, _)| frame.take(slot)).as_ref())?;
            let prototype = Object::with_prototype(parent_prototype.as_ref());
            prototype.make_dictionary();
            let shape = Shape::root(Some(&parent), Family::FRESH_FUNCTION);
            let constructor = code.close_over(shape, frame.get(environment), prototype.as_value());
            let name = match (&name, key) {
                (FunctionName::Known(name), _) => name.clone(),
                (_, key) => key
                    .map(|key| key_in(cx, frame, key))
                    .transpose()?
                    .map(|key| key.to_function_name(""))
                    .unwrap_or_default(),
            };
            constructor.insert(key!("name"), name, Attributes::CONFIGURABLE);
            constructor.insert(key!("prototype"), &prototype, Attributes::NONE);
            prototype.insert(key!("constructor"), &constructor, Attributes::METHOD);
            frame.set(slots.constructor, constructor);
            frame.set(slots.prototype, prototype);
            Ok(())
        })
    }

    /// What an element does while the class is defined: a method is created, and a computed key is evaluated.
    fn class_element(&mut self, steps: &mut Steps, element: &ClassElement, definition: Definition) {
        let home = if element.is_static { definition.constructor } else { definition.prototype };
        match &element.kind {
            ClassElementKind::Method(Key::Private(name), kind, function) => {
                let closure = self.closure(function, Some(home));
                self.initialize(steps, &private_function_binding(name, *kind), closure);
            }
            ClassElementKind::Method(key, kind, function) => {
                let slot = self.method(steps, home, key, *kind, function, Attributes::METHOD);
                self.observe_key(steps, key, slot);
            }
            ClassElementKind::Field(field) => {
                if let Some(binding) = &field.key_binding {
                    let key = self.key(steps, &field.key);
                    self.observe_key(steps, &field.key, key);
                    self.initialize(steps, binding, Op::Local(key));
                }
            }
            ClassElementKind::StaticBlock(_) => {}
        }
    }
}

/// The binding that holds a private method, getter or setter.
pub(super) fn private_function_binding(name: &Name, kind: MethodKind) -> Name {
    let prefix = ["", "%get", "%set"][kind as usize];
    JsString::intern_utf16(&prefix.encode_utf16().chain(name.units().iter()).collect::<Vec<_>>())
}
