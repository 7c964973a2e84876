//! Exports of a synthetic module whose values are made only when something needs them.

use std::cell::RefCell;
use std::collections::HashSet;

use super::Module;
use super::exports::ByName;
use crate::heap::{Slot, traced};
use crate::{Attributes, Completion, Context, JsString, Object, PropertyKey, Value, key};

#[derive(Default)]
pub(super) struct LazyExports {
    /// The function that gives each value which is still to be made. Until then, its variable is not initialised.
    makers: RefCell<ByName<Slot>>,
    /// Those that some module imports by name. It reads the variable itself, so they cannot wait.
    bound: RefCell<HashSet<JsString, foldhash::fast::RandomState>>,
}
traced!(LazyExports { makers });

impl LazyExports {
    pub fn cancel(&self, name: &JsString) {
        self.makers.borrow_mut().remove(name);
    }
}

impl Module {
    /// As [`set_export`](Self::set_export), with a function that gives the value. That is called when a module which
    /// imports the name is linked, or when the name is read from a namespace. If it throws, it is tried again next time.
    pub fn set_export_lazily(&self, cx: &mut Context, name: impl Into<JsString>, make: &Object) -> Completion<bool> {
        let name = name.into();
        if self.0.read().lazy_exports.bound.borrow().contains(&name) {
            return Ok(self.set_export(name, make.call(cx, &Value::UNDEFINED, &[])?));
        }
        let is_export = self.set_export(name.clone(), Value::HOLE);
        if is_export {
            self.0.lazy_exports.makers.borrow_mut().insert(name, Slot::new(make));
        }
        Ok(is_export)
    }

    /// Makes the value of one of its own exports, if that is still to be done.
    pub(super) fn make_export(&self, cx: &mut Context, name: &JsString) -> Completion<()> {
        let maker = || self.0.read().lazy_exports.makers.borrow().get(name).and_then(Slot::object);
        let Some(make) = maker() else { return Ok(()) };
        let value = make.call(cx, &Value::UNDEFINED, &[])?;
        // The call may have set the export anew.
        if maker() == Some(make) {
            self.set_export(name.clone(), value);
        }
        Ok(())
    }

    /// Sees to it that one of its own exports is never lazy from now on.
    pub(super) fn keep_export_made(&self, cx: &mut Context, name: &JsString) -> Completion<()> {
        if self.0.read().body.is_some() {
            return Ok(());
        }
        self.0.read().lazy_exports.bound.borrow_mut().insert(name.clone());
        self.make_export(cx, name)
    }
}

impl Object {
    /// If `key` is a [lazy](Self::define_lazy) property whose value has not been made, a function that gives that value,
    /// whatever becomes of the property.
    pub fn lazy_value(&self, cx: &mut Context, key: &PropertyKey) -> Option<Self> {
        let (make, attributes) = self.lazy_maker(key)?;
        if make.ordinary_attributes(key!("remembers")).is_some() {
            return Some(make);
        }
        let captures = [make.into(), self.into(), Self::with_prototype(None).into()];
        let remembering = cx.closure("", 0, &captures, |cx, call| {
            let memory = call.capture(2).to_object(cx)?;
            if !memory.has_own_property(cx, key!("value"))? {
                let value = call.capture(0).to_object(cx)?.call(cx, &call.capture(1), &[])?;
                memory.create_property(cx, key!("value"), value)?;
            }
            memory.get(cx, key!("value"))
        });
        remembering.insert(key!("remembers"), true, Attributes::NONE);
        self.insert_lazy(key, remembering.clone(), attributes);
        Some(remembering)
    }
}
