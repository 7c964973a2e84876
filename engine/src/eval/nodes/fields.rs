//! Fields and static blocks.
//!
//! A field's initialiser is not a function of its own. Its nodes are built into the constructor, or after each
//! `super()`, and run in that frame with a scope of their own. So a field costs what an assignment does.

use std::rc::Rc;

use super::cache::StoreCache;
use super::classes::Definition;
use super::literals::key_in;
use super::prelude::*;
use super::scopes::{Scopes, State};
use crate::syntax::scope::Scope;
use crate::syntax::tree::{Class, ClassElementKind, Field, Key};

/// What a class adds to each instance.
pub(in crate::eval) struct InstanceElements {
    pub(super) has_constructor: bool,
    pub(in crate::eval) body: Rc<Scope>,
    scope: Rc<Scope>,
    pub(in crate::eval) fields: Vec<Rc<Field>>,
    span: Span,
}

impl InstanceElements {
    pub(super) fn of(class: &Class) -> Self {
        let fields = class.elements.iter().filter_map(|element| match &element.kind {
            ClassElementKind::Field(field) if !element.is_static => Some(Rc::clone(field)),
            _ => None,
        });
        let (body, scope) = (Rc::clone(&class.scope), Rc::clone(&class.instance_scope));
        Self { has_constructor: class.has_constructor, body, scope, fields: fields.collect(), span: class.span }
    }
}

struct DefineNamed<V> {
    object: SlotIndex,
    value: V,
    cache: StoreCache,
    key: PropertyKey,
    span: Span,
}

impl<V: Operand> DefineNamed<V> {
    #[inline(never)]
    fn miss(&self, cx: &mut Context, frame: Frame, value: Value) -> Completion<()> {
        let object = frame.object(self.object);
        frame.at(self.span);
        self.cache.hit_any(object, value).or_else(|value| self.cache.define(cx, object, &self.key, value))
    }
}

impl<V: Operand> Statement for DefineNamed<V> {
    fn execute(&self, cx: &mut Context, frame: Frame) -> Completion<Flow> {
        let value = self.value.value(cx, frame)?;
        self.cache.hit(frame.object(self.object), value).or_else(|value| self.miss(cx, frame, value))?;
        Ok(Flow::NORMAL)
    }
}

/// Defines a data property on the object in a slot, whatever its prototypes have of that name.
pub(super) fn define_named(object: SlotIndex, name: &Name, value: Op, span: Span) -> Stmt {
    let key = PropertyKey::from(name);
    if key.as_index().is_some() {
        let value = value.input();
        return statement(move |cx, frame| {
            value.evaluate(cx, frame).and_then(|it| frame.object(object).create_property(cx, &key, it))
        });
    }
    with_operand!(constant value, |value| Box::new(DefineNamed { object, value, cache: StoreCache::new(), key, span }))
}

/// The same, for a key in a slot.
pub(super) fn define_keyed(object: SlotIndex, key: SlotIndex, value: Op, span: Span) -> Stmt {
    let value = value.input();
    statement(move |cx, frame| {
        let (value, key) = (value.evaluate(cx, frame)?, key_in(cx, frame, key)?);
        frame.at(span);
        frame.object(object).create_property(cx, &key, value)
    })
}

impl Builder<'_> {
    /// <https://tc39.es/ecma262/#sec-initializeinstanceelements>, on the object in the slot `instance`.
    pub(super) fn add_instance_elements(&mut self, steps: &mut Steps, instance: SlotIndex) {
        let Some(class) = self.instance_elements.clone() else { return };
        let path = self.scopes.chain().find(|(scope, _)| std::ptr::eq(*scope, &*class.body)).map(|(_, path)| path);
        let path = path.expect("a constructor is inside its class");
        let first_free = self.next_slot;
        let environment = match path.hops {
            0 => path.slot,
            _ => self.spill(steps, expression(move |_, frame| Ok(path.value(frame).clone())).into()),
        };
        let home = class.scope.find(&text!("%function")).map(|_| {
            let home = self.home_object();
            self.spill(steps, home)
        });
        self.in_initializer(steps, (&class.scope, environment), (instance, home), |this, steps| {
            this.add_brand(steps, &class.body, false, instance, class.span);
            class.fields.iter().for_each(|field| this.field(steps, field, instance));
        });
        self.next_slot = first_free;
    }

    /// Adds the static brand, then runs the static fields and blocks in order.
    pub(super) fn add_static_elements(
        &mut self,
        steps: &mut Steps,
        class: &Class,
        Definition { constructor, .. }: Definition,
    ) {
        self.add_brand(steps, &class.scope, true, constructor, class.span);
        for element in class.elements.iter().filter(|element| element.is_static) {
            let (first_free, span) = (self.next_slot, element.span);
            match &element.kind {
                ClassElementKind::Field(field) => {
                    let place = (&field.scope, self.scopes.environment());
                    self.in_initializer(steps, place, (constructor, Some(constructor)), |this, steps| {
                        this.field(steps, field, constructor)
                    });
                }
                ClassElementKind::StaticBlock(block) => {
                    let block = self.closure(block, Some(constructor)).node();
                    let run = statement(move |cx, frame| {
                        let block = block.evaluate(cx, frame)?;
                        frame.at(span);
                        block.require_function(cx)?.call(cx, frame.get(constructor), &[]).map(drop)
                    });
                    steps.push(self, self.observed_static_block(run, constructor, span));
                }
                ClassElementKind::Method(..) => {}
            }
            self.next_slot = first_free;
        }
    }

    /// Builds as if in a method whose scope is `scope`, which closes over the environment in a slot.
    fn in_initializer(
        &mut self,
        steps: &mut Steps,
        (scope, environment): (&Rc<Scope>, SlotIndex),
        (this, home): (SlotIndex, Option<SlotIndex>),
        build: impl FnOnce(&mut Self, &mut Steps),
    ) {
        let outer = std::mem::replace(&mut self.scopes, Scopes::inside_at(scope.parent.clone(), environment));
        let (was_strict, elements) = (std::mem::replace(&mut self.strict, true), self.instance_elements.take());
        let mut given = vec![(text!("%this"), this, State::Initialized)];
        given.extend(home.map(|home| (text!("%function"), home, State::Initialized)));
        if scope.find(&text!("%new.target")).is_some() {
            given.push((text!("%new.target"), self.spill(steps, Op::UNDEFINED), State::Initialized));
        }
        self.enter(steps, scope, &given);
        build(self, steps);
        (self.scopes, self.strict, self.instance_elements) = (outer, was_strict, elements);
    }

    /// <https://tc39.es/ecma262/#sec-definefield>
    fn field(&mut self, steps: &mut Steps, field: &Field, object: SlotIndex) {
        let first_free = self.next_slot;
        let key = field
            .key_binding
            .clone()
            .and_then(|binding| self.read_internal(binding, field.span))
            .map(|key| self.spill(steps, key));
        let value = match (&field.value, key) {
            (Some(value), Some(key)) => self.named_by(key, value),
            (Some(value), None) => self.expression(value),
            (None, _) => Op::UNDEFINED,
        };
        let value = self.observed_field(field, object, key, value);
        let step = match (&field.key, key) {
            (Key::Private(name), _) => self.add_private_field(object, name, value, field.span),
            (Key::Fixed(name), _) => define_named(object, name, value, field.span),
            (Key::Computed(_), key) => {
                define_keyed(object, key.expect("a computed key has a binding"), value, field.span)
            }
        };
        steps.push(self, step);
        self.next_slot = first_free;
    }
}
