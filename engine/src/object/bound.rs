//! Bound functions.

use super::{Class, Exotic, Object, ObjectData};
use crate::heap::{Slot, Weight, traced};
use crate::{Completion, Context, PropertyKey, Value};

pub(crate) struct Bound {
    function: Slot,
    this: Slot,
    arguments: Box<[Slot]>,
    is_constructor: bool,
    _weight: Weight,
}
traced!(Bound { function, this, arguments });

impl Bound {
    /// <https://tc39.es/ecma262/#sec-boundfunctioncreate>
    pub fn create(cx: &mut Context, function: &Object, this: &Value, arguments: &[Value]) -> Completion<Object> {
        let prototype = function.prototype(cx)?;
        let bound = Self {
            function: Slot::new(function),
            this: Slot::copy_of(this),
            arguments: arguments.iter().map(Slot::copy_of).collect(),
            is_constructor: function.is_constructor(),
            _weight: Weight::new(size_of_val(arguments)),
        };
        Ok(Object::with_data(prototype.as_ref(), bound))
    }

    pub fn function(&self) -> Object {
        self.function.object().expect("only functions are bound")
    }

    fn with_arguments<T>(&self, more: &[Value], run: impl FnOnce(&[Value]) -> T) -> T {
        if self.arguments.is_empty() {
            return run(more);
        }
        run(&self.arguments.iter().map(Slot::get).chain(more.iter().cloned()).collect::<Vec<_>>())
    }
}

impl ObjectData for Bound {
    fn class(&self) -> Class {
        Class::CallableData
    }

    fn as_exotic(&self) -> Option<&dyn Exotic> {
        Some(self)
    }
}

impl Exotic for Bound {
    fn intercepts(&self, _key: &PropertyKey) -> bool {
        false
    }

    fn is_constructor(&self) -> bool {
        self.is_constructor
    }

    fn call(&self, cx: &mut Context, _object: &Object, _this: &Value, arguments: &[Value]) -> Completion<Value> {
        self.with_arguments(arguments, |arguments| self.function().call(cx, &self.this.get(), arguments))
    }

    fn construct(&self, cx: &mut Context, object: &Object, more: &[Value], new_target: &Object) -> Completion<Object> {
        let function = self.function();
        let new_target = if new_target == object { &function } else { new_target };
        self.with_arguments(more, |arguments| function.construct_with(cx, arguments, new_target))
    }

    fn target(&self, _cx: &mut Context) -> Completion<Option<Object>> {
        Ok(Some(self.function()))
    }
}
