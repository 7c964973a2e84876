//! Showing one property: its name, and its value or its accessors.

use espalier_engine::{Attributes, Completion, Object, ObjectKind, Property, PropertyKey, PropertyKind, Value, key};

use super::naming::is_built_in_class;
use super::primitive::{push_escaped, quote};
use super::style::Style;
use super::text::{line_break, width};
use super::{Compact, Getters, Inspector, string_of};

/// How many prototypes give their properties to `showHidden`.
const PROTOTYPES_SHOWN: usize = 3;

impl Inspector<'_> {
    /// The own keys to show. With `named_only`, the indices are not even listed.
    pub(super) fn keys(&mut self, object: &Object, named_only: bool) -> Completion<Vec<PropertyKey>> {
        let keys = if named_only { object.named_keys() } else { object.own_keys(self.cx)? };
        // Asking about an export that is not yet initialised would throw.
        let is_namespace = object.kind() == ObjectKind::ModuleNamespace;
        let mut shown = Vec::with_capacity(keys.len());
        for key in keys {
            if self.options.show_hidden
                || (is_namespace && key.as_symbol().is_none())
                || object.own_property(self.cx, &key)?.is_some_and(|property| property.attributes.enumerable())
            {
                shown.push(key);
            }
        }
        Ok(shown)
    }

    /// `name: value`, for a key that need not be the object's own.
    pub(super) fn property(
        &mut self,
        object: &Object,
        key: &PropertyKey,
        in_list: bool,
        level: u32,
    ) -> Completion<String> {
        let property = match self.cx.attempt(|cx| object.own_property(cx, key))? {
            Ok(Some(property)) => property,
            Ok(None) => Property { kind: PropertyKind::Data(object.get(self.cx, key)?), attributes: Attributes::ALL },
            Err(_) if object.kind() == ObjectKind::ModuleNamespace => {
                return Ok(format!("{}: {}", self.name(key, true), self.special("<uninitialized>")));
            }
            Err(error) => return Err(self.cx.throw(error)),
        };
        self.entry(object, key, &property, in_list, level)
    }

    fn entry(
        &mut self,
        object: &Object,
        key: &PropertyKey,
        property: &Property,
        in_list: bool,
        level: u32,
    ) -> Completion<String> {
        let mut text = self.name(key, property.attributes.enumerable());
        self.hold(text.len())?;
        let is_tight = self.options.compact == Compact::Always && !in_list;
        let value = self.content(object, &property.kind, if is_tight { 3 } else { 2 }, level)?;
        text.push(':');
        if is_tight && width(&value) > self.options.break_length {
            text.push_str(&line_break(self.indent + 3));
        } else {
            text.push(' ');
        }
        Ok([text, value].concat())
    }

    fn name(&self, key: &PropertyKey, is_enumerable: bool) -> String {
        let escaped = || {
            let mut text = String::new();
            push_escaped(&mut text, key.to_string().encode_utf16(), '\'');
            text
        };
        let name = key.to_value();
        let Some(name) = name.as_string() else { return format!("[{}]", self.palette.paint(escaped(), Style::Symbol)) };
        let is_word = |unit| u8::try_from(unit).is_ok_and(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let starts_well = name.units().iter().next().is_some_and(|unit| unit > u16::from(b'9'));
        if key == key!("__proto__") {
            "['__proto__']".into()
        } else if !is_enumerable {
            format!("[{}]", escaped())
        } else if starts_well && name.units().iter().all(is_word) {
            self.palette.paint(name.units().iter().map(|unit| char::from(unit as u8)).collect::<String>(), Style::Name)
        } else {
            self.palette.paint(quote(&name.units().iter().collect::<Vec<_>>()), Style::String)
        }
    }

    /// What a property of `object` holds, indented by `step` more.
    pub(super) fn content(
        &mut self,
        object: &Object,
        kind: &PropertyKind,
        step: usize,
        level: u32,
    ) -> Completion<String> {
        let (getter, has_setter) = match kind {
            PropertyKind::Data(value) => return self.indented(step, |this| this.value(value, level)),
            PropertyKind::Accessor { get: None, set: None } => return self.primitive(&Value::UNDEFINED),
            PropertyKind::Accessor { get: None, .. } => return Ok(self.special("[Setter]")),
            PropertyKind::Accessor { get: Some(getter), set } => (getter, set.is_some()),
        };
        let (label, wanted) =
            if has_setter { ("Getter/Setter", Getters::WithSetter) } else { ("Getter", Getters::WithoutSetter) };
        if ![Getters::All, wanted].contains(&self.options.getters) {
            return Ok(self.special(format!("[{label}]")));
        }
        let result = match self.cx.attempt(|cx| getter.call(cx, object.as_value(), &[]))? {
            Ok(value) if value.as_object().is_some() => {
                return Ok(format!("{} {}", self.special(format!("[{label}]")), self.child(&value, level)?));
            }
            Ok(value) => self.child(&value, level)?,
            Err(error) => {
                let message = if error.is_nullish() { error } else { error.get(self.cx, key!("message"))? };
                format!("<Inspection threw ({})>", string_of(self.cx, &message)?)
            }
        };
        Ok(format!("{} {result}{}", self.special(format!("[{label}:")), self.special("]")))
    }

    /// The properties other than methods that the object inherits from a script's own classes.
    pub(super) fn inherited(&mut self, object: &Object, level: u32) -> Completion<Vec<String>> {
        let (mut entries, mut nearer) = (Vec::new(), vec![object.clone()]);
        while nearer.len() <= PROTOTYPES_SHOWN
            && let Some(prototype) = nearer[nearer.len() - 1].prototype(self.cx)?
            && !is_built_in_class(self.cx, &prototype)?
        {
            'keys: for key in prototype.own_keys(self.cx)?.iter().filter(|key| *key != key!("constructor")) {
                for link in &nearer {
                    if link.has_own_property(self.cx, key)? {
                        continue 'keys;
                    }
                }
                let Some(property) = prototype.own_property(self.cx, key)? else { continue };
                if !matches!(&property.kind, PropertyKind::Data(value) if value.as_function().is_some()) {
                    let entry = self.inside(object, |this| this.entry(object, key, &property, false, level))?;
                    entries.push(if self.options.colors { format!("\x1b[2m{entry}\x1b[22m") } else { entry });
                }
            }
            nearer.push(prototype);
        }
        Ok(entries)
    }
}
