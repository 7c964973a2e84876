//! Formatted text that knows what each stretch of it is, as `formatToParts` shows.

use crate::builtins::prelude::*;

/// What a stretch of the text is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Role {
    /// The part's `type`.
    pub kind: &'static str,
    /// The value of a third property, which is `unit` or `source`.
    pub detail: Option<&'static str>,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Parts {
    text: String,
    /// Where each part ends.
    ends: Vec<(Role, usize)>,
}

impl Parts {
    pub fn push(&mut self, kind: &'static str, text: &str) {
        self.push_role(Role { kind, detail: None }, text);
    }

    pub fn literal(&mut self, text: &str) {
        self.push("literal", text);
    }

    /// Empty text makes no part, and literals that meet become one.
    pub fn push_role(&mut self, role: Role, text: &str) {
        if text.is_empty() {
            return;
        }
        self.text.push_str(text);
        match self.ends.last_mut() {
            Some((last, end)) if *last == role && role.kind == "literal" => *end = self.text.len(),
            _ => self.ends.push((role, self.text.len())),
        }
    }

    /// Adds all of `other`. Those of its parts that have no detail get this one.
    pub fn append(&mut self, other: &Self, detail: Option<&'static str>) {
        for (role, text) in other.iter() {
            self.push_role(Role { kind: role.kind, detail: role.detail.or(detail) }, text);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Role, &str)> {
        let mut start = 0;
        self.ends.iter().map(move |&(role, end)| (role, &self.text[std::mem::replace(&mut start, end)..end]))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The array of `{ type, value }`, with each detail under `detail_key`.
    pub fn to_array(&self, cx: &mut Context, detail_key: Option<&PropertyKey>) -> Completion<Value> {
        let mut objects = Vec::with_capacity(self.ends.len());
        for (role, text) in self.iter() {
            let entries = [(key!("type"), role.kind.into()), (key!("value"), text.into())];
            let detail = detail_key.map(|key| (key, role.detail.into()));
            objects.push(super::record(cx, entries.into_iter().chain(detail))?);
        }
        Ok(Object::new_array(cx, objects).into())
    }
}
