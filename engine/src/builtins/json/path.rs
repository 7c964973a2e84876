//! The objects that `stringify` is inside of, and the error for meeting one of them again.

use rustc_hash::FxHashSet;

use crate::builtins::prelude::*;

/// The first so many objects are searched one by one. Deeper ones are also in a set.
const SEARCHED: usize = 16;

#[derive(Default)]
pub(super) struct Path {
    /// Each object, with the key that led to it.
    steps: Vec<(PropertyKey, Object)>,
    deep: FxHashSet<u64>,
}

impl Path {
    pub fn depth(&self) -> usize {
        self.steps.len()
    }

    #[inline]
    pub fn enter(&mut self, cx: &mut Context, key: &PropertyKey, object: &Object) -> Completion<()> {
        if self.steps.iter().take(SEARCHED).any(|step| step.1 == *object)
            || self.steps.len() >= SEARCHED && !self.deep.insert(object.as_value().bits())
        {
            return Err(cx.type_error(self.describe_circle(key, object)));
        }
        self.steps.push((key.clone(), object.clone()));
        Ok(())
    }

    #[inline]
    pub fn leave(&mut self) {
        if let Some((_, object)) = self.steps.pop().filter(|_| self.steps.len() >= SEARCHED) {
            self.deep.remove(&object.as_value().bits());
        }
    }

    #[cold]
    fn describe_circle(&self, closing: &PropertyKey, start: &Object) -> String {
        let line = |(key, object): &(PropertyKey, Object)| {
            format!("\n    |     {} -> {}", describe_key(key), describe_object(object))
        };
        let first = self.steps.iter().position(|step| step.1 == *start).map_or(0, |start| start + 1);
        let middle = match &self.steps[first..] {
            [first, second, _, .., last] => format!("{}{}\n    |     ...{}", line(first), line(second), line(last)),
            few => few.iter().map(line).collect(),
        };
        let (start, closing) = (describe_object(start), describe_key(closing));
        format!(
            "Converting circular structure to JSON\n    --> starting at {start}{middle}\n    --- {closing} closes the circle"
        )
    }
}

fn describe_key(key: &PropertyKey) -> String {
    match key.as_string() {
        None => format!("index {key}"),
        Some(name) if name.is_empty() => "<anonymous>".into(),
        Some(name) => format!("property '{name}'"),
    }
}

fn describe_object(object: &Object) -> String {
    format!("object with constructor '{}'", object.peek_class_name().as_deref().unwrap_or("Object"))
}
