//! Large literals that are only data. Most are evaluated once, straight from the text; the second time, the steps are kept.

use std::borrow::Borrow;
use std::cell::{Cell, OnceCell};

use super::literals::with_new_key;
use super::prelude::*;
use crate::heap::Weight;
use crate::object::{Class, Family, Shape};
use crate::syntax::{Datum, read_data};

/// The steps of a longer literal would take too much memory, so it is read each time.
const LONGEST_KEPT: usize = 64 << 10;

/// Each puts a value on a stack. An array or an object first takes its own values off.
enum Step {
    Primitive(Value),
    Array {
        length: usize,
    },
    Shaped(Shape),
    /// An object that has no shared shape.
    Keyed(Box<[PropertyKey]>),
}

struct Data {
    text: JsString,
    span: Span,
    array_root: Shape,
    object_root: Shape,
    was_evaluated: Cell<bool>,
    kept: OnceCell<(Box<[Step]>, Weight)>,
}

impl Data {
    fn read_steps(&self) -> impl Iterator<Item = Step> {
        // Those of the objects that are still open.
        let mut keys = Vec::new();
        read_data(&self.text, self.span).filter_map(move |datum| match datum {
            Datum::Primitive(value) => Some(Step::Primitive(value)),
            Datum::Array { length } => Some(Step::Array { length }),
            Datum::Key(key) => {
                keys.push(PropertyKey::from(&key));
                None
            }
            Datum::Object { length } => {
                let own = keys.drain(keys.len() - length..);
                let shape =
                    own.as_slice().iter().try_fold(self.object_root.clone(), |shape, key| with_new_key(&shape, key));
                Some(shape.filter(|_| length > 0).map_or_else(|| Step::Keyed(own.collect()), Step::Shaped))
            }
        })
    }

    fn create(&self, cx: &mut Context, steps: impl Iterator<Item = impl Borrow<Step>>) -> Completion<Value> {
        let mut stack: Vec<Value> = Vec::with_capacity(32);
        for step in steps {
            let value = match *step.borrow() {
                Step::Primitive(ref value) => value.clone(),
                Step::Array { length } => {
                    cx.reserve(length * size_of::<Slot>())?;
                    let array = Object::with_element_room(Class::Array, self.array_root.clone(), length);
                    array.extend_elements(stack.drain(stack.len() - length..).map(Slot::new));
                    array.into()
                }
                Step::Shaped(ref shape) => {
                    let first = stack.len() - shape.len();
                    let object = Object::from_shape(shape, |index| Slot::copy_of(&stack[first + index]));
                    stack.truncate(first);
                    object.into()
                }
                Step::Keyed(ref keys) => {
                    let object = Object::with_room(self.object_root.clone(), keys.len() + 3);
                    for (key, value) in keys.iter().zip(stack.drain(stack.len() - keys.len()..)) {
                        object.create_property(cx, key, value)?;
                    }
                    object.into()
                }
            };
            stack.push(value);
            cx.poll()?;
        }
        Ok(stack.pop().into())
    }
}

impl Expression for Data {
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        frame.at(self.span);
        if !self.was_evaluated.replace(true) || self.span.len() > LONGEST_KEPT {
            return self.create(cx, self.read_steps());
        }
        let (steps, _) = self.kept.get_or_init(|| {
            let steps: Box<[Step]> = self.read_steps().collect();
            let weight = Weight::new(size_of_val(&*steps));
            (steps, weight)
        });
        self.create(cx, steps.iter())
    }
}

impl Builder<'_> {
    pub(super) fn data(&mut self, span: Span) -> Op {
        Op::Node(Box::new(Data {
            text: self.unit.read().source.text().clone(),
            span,
            array_root: Shape::root(Some(&self.cx.intrinsic(Intrinsic::ArrayPrototype)), Family::ARRAY),
            object_root: Shape::root(Some(&self.cx.intrinsic(Intrinsic::ObjectPrototype)), Family::PLAIN),
            was_evaluated: Cell::new(false),
            kept: OnceCell::new(),
        }))
    }
}
