//! Looks at what an object stores, for hosts that show or copy values. No script runs, so a proxy shows nothing.

use super::Object;
use crate::{JsString, PropertyKey, Value};

impl Object {
    /// The own keys that are not array indices, without the cost of listing those that are.
    pub fn named_keys(&self) -> Vec<PropertyKey> {
        self.complete_function();
        let mut keys = Vec::new();
        self.push_named_keys(&mut keys);
        keys
    }

    /// The lowest index from `start` on at which an array has an element.
    pub fn next_index(&self, start: u32) -> Option<u32> {
        match self.sparse() {
            Some(sparse) => sparse.entries.borrow().range(start..).next().map(|(&index, _)| index),
            None => {
                self.dense().get(start as usize..)?.iter().position(|slot| !slot.is_hole()).map(|at| start + at as u32)
            }
        }
    }

    /// The names, with their `#`, and the values of the private fields. This is for debuggers: a script that could
    /// reach the result would see what the language hides from it.
    pub fn private_fields(&self) -> Vec<(JsString, Value)> {
        self.private_slots(|name| name.get(0) == Some(b'#'.into()))
    }

    /// The names of the classes whose private methods and accessors the object has.
    pub fn private_brands(&self) -> Vec<JsString> {
        let brands = self.private_slots(|name| name.get(0).is_some_and(|first| first != u16::from(b'#')));
        brands.into_iter().map(|(class, _)| class).collect()
    }

    fn private_slots(&self, is_wanted: fn(&JsString) -> bool) -> Vec<(JsString, Value)> {
        let entries = self.shape().entries();
        let slots = entries.iter().enumerate().filter_map(|(position, (key, _))| {
            let name = key.as_ref()?.as_symbol().filter(|symbol| symbol.is_private())?.description()?;
            is_wanted(name).then(|| (name.clone(), self.slot(position).get()))
        });
        slots.collect()
    }
}
