//! Array, object, template and regular expression literals.

use super::builder::operand_of;
use super::fields::define_named;
use super::iteration::open;
use super::prelude::*;
use crate::builtins::regexp;
use crate::object::{Class, Family, Integrity, Shape};
use crate::syntax::tree::{Argument, Key, MethodKind, Property};
use crate::value::StringBuilder;

pub(super) fn regexp(pattern: &JsString, flags: &JsString, span: Span) -> Op {
    let (pattern, flags, cache) = (pattern.clone(), flags.clone(), regexp::LiteralCache::default());
    Op::Node(expression(move |cx, frame| {
        frame.at(span);
        regexp::from_literal(cx, &pattern, &flags, &cache).map(Value::from)
    }))
}

/// <https://tc39.es/ecma262/#sec-gettemplateobject>
pub(super) fn template_object(strings: &[(Option<JsString>, JsString)], span: Span) -> Op {
    let strings = strings.to_vec();
    Op::Node(expression(move |cx, frame| {
        let unit = frame.callee().as_closure().expect("only closures have frames").code.unit.get();
        if let Some(template) = unit.read().templates.borrow().get(&span.start) {
            return Ok(template.get());
        }
        let template = Object::new_array(cx, strings.iter().map(|(cooked, _)| cooked.as_ref()));
        let raw = Object::new_array(cx, strings.iter().map(|(_, raw)| raw));
        template.insert(key!("raw"), &raw, Attributes::NONE);
        raw.set_integrity(cx, Integrity::Frozen)?;
        template.set_integrity(cx, Integrity::Frozen)?;
        unit.templates.borrow_mut().insert(span.start, Slot::new(&template));
        Ok(template.into())
    }))
}

/// The key in a slot that [`Builder::key`] filled.
pub(super) fn key_in(cx: &mut Context, frame: Frame, slot: SlotIndex) -> Completion<PropertyKey> {
    frame.get(slot).to_property_key(cx)
}

/// The shape with one more plain property, unless the key is an index or is there already, or the shape is full.
pub(super) fn with_new_key(shape: &Shape, key: &PropertyKey) -> Option<Shape> {
    (key.as_index().is_none() && shape.find(key).is_none()).then(|| shape.with(key, Attributes::ALL))?
}

impl Builder<'_> {
    pub(super) fn template(&mut self, head: &JsString, parts: &[(tree::Expr, JsString)]) -> Op {
        if parts.is_empty() {
            return Op::Constant(head.into());
        }
        if parts.iter().any(|(part, _)| part.suspends) {
            return self.template_in_steps(head, parts);
        }
        let head = head.clone();
        let parts: Box<[_]> =
            parts.iter().map(|(part, after)| (self.expression(part).input(), after.clone(), part.span)).collect();
        Op::Node(expression(move |cx, frame| {
            let (mut long, mut short) = (JsString::empty(), StringBuilder::with_capacity(64));
            short.push(&head);
            for (part, after, span) in &parts {
                let value = part.evaluate(cx, frame)?;
                frame.at(*span);
                let text = value.to_string(cx)?;
                // Copying a long part would make a template that extends a string quadratic.
                if text.len() > 256 {
                    let before = std::mem::take(&mut short).finish(cx)?;
                    long = long.concat(cx, before)?.concat(cx, text)?;
                } else {
                    short.push(&text);
                }
                short.push(after);
            }
            let rest = short.finish(cx)?;
            long.concat(cx, rest).map(Value::from)
        }))
    }

    /// Keeps the text so far in a slot, where it outlasts a suspension.
    fn template_in_steps(&mut self, head: &JsString, parts: &[(tree::Expr, JsString)]) -> Op {
        let mut steps = Steps::default();
        let text = self.spill(&mut steps, Op::Constant(head.into()));
        for (part, after) in parts {
            let (span, after, part) = (part.span, after.clone(), self.expression(part).input());
            let append = statement(move |cx, frame| {
                let value = part.evaluate(cx, frame)?;
                frame.at(span);
                let added = value.to_string(cx)?;
                frame.set(text, frame.take(text).to_string(cx)?.concat(cx, added)?.concat(cx, after.clone())?);
                Ok(())
            });
            steps.push(self, append);
        }
        self.sequence(steps, take(text))
    }

    pub(super) fn array(&mut self, items: &[Argument]) -> Op {
        let root = Shape::root(Some(&self.cx.intrinsic(Intrinsic::ArrayPrototype)), Family::ARRAY);
        // Each resumption would fill a plain one anew.
        let is_plain = items.iter().all(|item| matches!(item, Argument::Value(value) if !value.suspends));
        let inputs: Box<[Input]> =
            if is_plain { self.inputs(items.iter().filter_map(operand_of)).into() } else { Box::default() };
        let capacity = if is_plain && !items.is_empty() { items.len() } else { items.len() + 4 };
        let create = Op::Node(expression(move |cx, frame| {
            let array = Object::with_element_room(Class::Array, root.clone(), capacity);
            for input in &inputs {
                array.push_element(input.evaluate(cx, frame)?);
            }
            Ok(array.into())
        }));
        if is_plain {
            return create;
        }
        let mut steps = Steps::default();
        let array = self.spill(&mut steps, create);
        for item in items {
            let (value, span) = operand_of(item)
                .map_or((Op::Constant(Value::HOLE), Span::default()), |it| (self.expression(it), it.span));
            let (value, is_spread) = (value.input(), matches!(item, Argument::Spread(_)));
            steps.push(
                self,
                statement(move |cx, frame| {
                    let (value, array) = (value.evaluate(cx, frame)?, frame.object(array));
                    if is_spread {
                        return spread(cx, frame, array, &value, span);
                    }
                    array.push_element(value);
                    Ok(())
                }),
            );
        }
        self.sequence(steps, take(array))
    }

    /// Adds the step that puts a property's key in a slot.
    pub(super) fn key(&mut self, steps: &mut Steps, key: &Key) -> SlotIndex {
        let built = match key {
            Key::Fixed(name) | Key::Private(name) => Op::Constant(name.into()),
            Key::Computed(key) => {
                let (span, key) = (key.span, self.expression(key).input());
                Op::Node(expression(move |cx, frame| {
                    let key = key.evaluate(cx, frame)?;
                    frame.at(span);
                    Ok(key.to_property_key(cx)?.to_compact_value())
                }))
            }
        };
        self.spill(steps, built)
    }

    /// Builds a value that gets its name from the key in a slot, if it is an anonymous function or class.
    pub(super) fn named_by(&mut self, key: SlotIndex, value: &tree::Expr) -> Op {
        self.naming_key = matches!(value.kind, ExprKind::Function(_) | ExprKind::Class(_)).then_some(key);
        let built = self.expression(value);
        self.naming_key = None;
        built
    }

    /// The shape of a literal whose properties are all plain and distinct.
    fn fixed_shape(&mut self, properties: &[Property]) -> Option<Shape> {
        let root = Shape::root(Some(&self.cx.intrinsic(Intrinsic::ObjectPrototype)), Family::PLAIN);
        properties.iter().try_fold(root, |shape, property| {
            let key = match property {
                Property::Value(Key::Fixed(name), _) => PropertyKey::from(name),
                Property::Method(Key::Fixed(name), MethodKind::Method, function) if !function.uses_home => name.into(),
                _ => return None,
            };
            with_new_key(&shape, &key)
        })
    }

    pub(super) fn object(&mut self, steps: &mut Steps, properties: &[Property]) -> Op {
        let suspends =
            properties.iter().any(|property| matches!(property, Property::Value(_, value) if value.suspends));
        if let Some(shape) = self.fixed_shape(properties).filter(|_| !suspends && !properties.is_empty()) {
            let build = |property: &Property| match property {
                Property::Method(_, _, function) => self.closure(function, None).input(),
                Property::Value(_, value) | Property::Spread(value) | Property::Prototype(value) => {
                    self.expression(value).input()
                }
            };
            let values: Box<[Input]> = properties.iter().map(build).collect();
            return Op::Node(expression(move |cx, frame| {
                let object = Object::from_shape(&shape, |_| Slot::undefined());
                for (position, value) in values.iter().enumerate() {
                    object.set_slot(position, Slot::new(value.evaluate(cx, frame)?));
                }
                Ok(object.into())
            }));
        }
        let root = Shape::root(Some(&self.cx.intrinsic(Intrinsic::ObjectPrototype)), Family::PLAIN);
        let room = properties.len() + 3;
        let create = Op::Node(expression(move |_, _| Ok(Object::with_room(root.clone(), room).into())));
        if properties.is_empty() {
            return create;
        }
        let object = self.spill(steps, create);
        for property in properties {
            let first_free = self.next_slot;
            self.property(steps, object, property);
            self.next_slot = first_free;
        }
        take(object)
    }

    fn property(&mut self, steps: &mut Steps, object: SlotIndex, property: &Property) {
        let step = match property {
            Property::Value(Key::Fixed(name), value) => define_named(object, name, self.expression(value), value.span),
            Property::Value(key, value) => {
                let key = self.key(steps, key);
                super::fields::define_keyed(object, key, self.named_by(key, value), value.span)
            }
            Property::Method(key, kind, function) => {
                self.method(steps, object, key, *kind, function, Attributes::ALL);
                return;
            }
            Property::Spread(source) => {
                let (span, source) = (source.span, self.expression(source).input());
                statement(move |cx, frame| {
                    let source = source.evaluate(cx, frame)?;
                    frame.at(span);
                    frame.object(object).copy_properties(cx, &source, &[])
                })
            }
            Property::Prototype(value) => {
                let value = self.expression(value).input();
                statement(move |cx, frame| {
                    let value = value.evaluate(cx, frame)?;
                    if value.is_object() || value.is_null() {
                        frame.object(object).replace_prototype(value.as_object());
                    }
                    Ok(())
                })
            }
        };
        steps.push(self, step);
    }

    /// Defines a public method, getter or setter on the object in the slot `home`.
    pub(super) fn method(
        &mut self,
        steps: &mut Steps,
        home: SlotIndex,
        key: &Key,
        kind: MethodKind,
        function: &std::rc::Rc<tree::Function>,
        attributes: Attributes,
    ) -> SlotIndex {
        let (key, span) = (self.key(steps, key), function.span);
        let is_named_by_key = matches!(function.name, tree::FunctionName::FromKey);
        let function = self.closure(function, Some(home)).node();
        steps.push(
            self,
            statement(move |cx, frame| {
                let (key, function) = (key_in(cx, frame, key)?, function.evaluate(cx, frame)?);
                let mut changes = crate::Descriptor::accessor(None, None, attributes);
                let (function, prefix) = (function.into_object(), ["", "get ", "set "][kind as usize]);
                if let Some(function) = function.as_ref().filter(|_| is_named_by_key) {
                    function.insert(key!("name"), key.to_function_name(prefix), Attributes::CONFIGURABLE);
                }
                match kind {
                    MethodKind::Method => changes = crate::Descriptor::data(function, attributes),
                    MethodKind::Getter => (changes.get, changes.set) = (Some(function), None),
                    MethodKind::Setter => (changes.get, changes.set) = (None, Some(function)),
                }
                frame.at(span);
                frame.object(home).define(cx, &key, changes)
            }),
        );
        key
    }
}

/// Moves the value out of a temporary slot, so that the frame does not keep it alive.
pub(super) fn take(slot: SlotIndex) -> Op {
    Op::Node(expression(move |_, frame| Ok(frame.take(slot))))
}

fn spread(cx: &mut Context, frame: Frame, array: &Object, iterable: &Value, span: Span) -> Completion<()> {
    if let Some(source) = iterable.as_object().filter(|source| source.is_plain_array() && source.iterates_as_array(cx))
    {
        cx.reserve(source.dense_len() * size_of::<Slot>())?;
        array.extend_elements(
            source.dense().iter().map(|slot| if slot.is_hole() { Slot::undefined() } else { slot.clone() }),
        );
        return Ok(());
    }
    open(cx, frame, iterable, span)?.for_each(cx, |_, value| {
        array.push_element(value);
        Ok(())
    })
}
