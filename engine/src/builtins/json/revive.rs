//! Shows each parsed value to a reviver, with the text that it came from.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{parser, root_holder};
use crate::builtins::prelude::*;

/// What the parser made of one part of the text.
struct Origin {
    value: Value,
    /// Where the text of a primitive lies.
    source: Range<usize>,
}

/// The origin of each parsed value. They are known by their number, and the outermost is the last.
#[derive(Default)]
pub(super) struct Origins {
    all: Vec<Origin>,
    /// Those whose array or object is still open.
    waiting: Vec<usize>,
    children: FxHashMap<(usize, PropertyKey), usize>,
    weight: Weight,
}

impl Origins {
    pub fn add_primitive(&mut self, value: &Value, source: Range<usize>) {
        self.waiting.push(self.all.len());
        self.all.push(Origin { value: value.clone(), source });
        self.weight.set((self.all.capacity() + self.children.capacity()) * size_of::<Origin>());
    }

    /// Adds the holder of the last `count` waiting values. An array has no `keys`.
    pub fn add_container(&mut self, value: &Value, count: usize, keys: &[PropertyKey]) {
        for (index, child) in self.waiting.drain(self.waiting.len() - count..).enumerate() {
            self.children.insert((self.all.len(), keys.get(index).cloned().unwrap_or_else(|| index.into())), child);
        }
        self.add_primitive(value, 0..0);
    }
}

struct Reviver<'a> {
    text: &'a JsString,
    function: &'a Object,
    origins: Origins,
}

pub(super) fn parse(cx: &mut Context, text: &JsString, function: &Object) -> Completion<Value> {
    let mut origins = Origins::default();
    let value = parser::parse(cx, text, Some(&mut origins))?;
    let (holder, outermost) = (root_holder(cx, &value), origins.waiting.pop());
    Reviver { text, function, origins }.visit(cx, &holder, key!(""), outermost)
}

impl Reviver<'_> {
    /// <https://tc39.es/ecma262/#sec-internalizejsonproperty>
    fn visit(&self, cx: &mut Context, holder: &Object, key: &PropertyKey, origin: Option<usize>) -> Completion<Value> {
        cx.poll()?;
        let (value, context) = (holder.get(cx, key)?, Object::new(cx));
        // The reviver may have replaced the value while it saw an earlier one.
        let origin = origin.filter(|&origin| self.origins.all[origin].value.same_value(&value));
        match (value.as_object(), origin) {
            (Some(array), _) if array.is_array(cx)? => {
                (0..array.length(cx)?).try_for_each(|index| self.replace(cx, array, index.into(), origin))?;
            }
            (Some(object), _) => {
                object.enumerable_keys(cx)?.into_iter().try_for_each(|key| self.replace(cx, object, key, origin))?;
            }
            (None, Some(origin)) => {
                let source = &self.origins.all[origin].source;
                context.append(key!("source"), self.text.slice(source.start, source.end).into(), Attributes::ALL);
            }
            (None, None) => {}
        }
        self.function.call(cx, holder.as_value(), &[key.to_value(), value, context.into()])
    }

    fn replace(&self, cx: &mut Context, holder: &Object, key: PropertyKey, parent: Option<usize>) -> Completion<()> {
        let origin = parent.and_then(|parent| self.origins.children.get(&(parent, key.clone())).copied());
        let revived = self.visit(cx, holder, &key, origin)?;
        if revived.is_undefined() { holder.delete(cx, &key) } else { holder.try_create_property(cx, &key, revived) }?;
        Ok(())
    }
}
