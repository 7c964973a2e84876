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
        let entries = self.shape().entries();
        let fields = entries.iter().enumerate().filter_map(|(position, (key, attributes))| {
            let name = key.as_ref()?.as_symbol().filter(|symbol| symbol.is_private())?.description()?;
            let is_field = name.get(0) == Some(b'#'.into()) && attributes.writable();
            is_field.then(|| (name.clone(), self.slot(position).get()))
        });
        fields.collect()
    }
}
