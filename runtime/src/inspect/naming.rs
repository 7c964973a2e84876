//! What an object is called: its class and its tag, and the labels of functions and classes.

use espalier_engine::{Completion, Context, Object, ObjectKind, PropertyKind, Value, WellKnown, key};

use super::{InspectOptions, Inspector, inspect, string_of};

/// The language's own classes, whose members say nothing about a particular object.
const BUILT_IN_CLASSES: &str = "Object Function Array Number Boolean String Symbol Date Promise RegExp Error \
    AggregateError EvalError RangeError ReferenceError SyntaxError TypeError URIError ArrayBuffer Uint8Array Int8Array \
    Uint16Array Int16Array Uint32Array Int32Array Float16Array Float32Array Float64Array Uint8ClampedArray \
    BigUint64Array BigInt64Array DataView Map BigInt Set WeakMap WeakSet Proxy FinalizationRegistry WeakRef";

/// The names that an object goes by.
pub(super) struct Identity {
    /// `None` if it has no prototype.
    pub class: Option<String>,
    /// Its `Symbol.toStringTag`, unless that is shown as a property.
    pub tag: String,
}

impl Identity {
    pub fn is(&self, class: &str) -> bool {
        self.class.as_deref() == Some(class)
    }

    /// As in `Registry(2) [Map]`. An object with no prototype is called by its `kind`.
    pub fn title(&self, kind: &str, size: Option<usize>) -> String {
        let size = size.map(|size| format!("({size})")).unwrap_or_default();
        match &self.class {
            Some(class) => [class.as_str(), &size, &self.tag_unless(class)].concat(),
            None => format!("[{kind}{size}: null prototype]{}", self.tag_unless(kind)),
        }
    }

    /// The tag in brackets after a space, if it says more than `name`.
    pub fn tag_unless(&self, name: &str) -> String {
        if self.tag.is_empty() || self.tag == name { String::new() } else { format!(" [{}]", self.tag) }
    }
}

/// The name of the built-in class that makes objects of this kind.
pub(super) fn kind_name(object: &Object) -> &'static str {
    match object.kind() {
        _ if object.is_callable() => "Function",
        ObjectKind::Array => "Array",
        ObjectKind::Map => "Map",
        ObjectKind::Set => "Set",
        ObjectKind::WeakMap => "WeakMap",
        ObjectKind::WeakSet => "WeakSet",
        ObjectKind::Promise => "Promise",
        ObjectKind::Error => "Error",
        ObjectKind::Date => "Date",
        ObjectKind::RegExp => "RegExp",
        ObjectKind::ArrayBuffer => "ArrayBuffer",
        ObjectKind::SharedArrayBuffer => "SharedArrayBuffer",
        ObjectKind::DataView => "DataView",
        ObjectKind::TypedArray => object.view_info().map_or("TypedArray", |view| view.kind),
        ObjectKind::Temporal => object.temporal_parts().map_or("Object", |(class, _)| class),
        _ => "Object",
    }
}

fn own_constructor(cx: &mut Context, object: &Object) -> Completion<Option<Object>> {
    Ok(match object.own_property(cx, key!("constructor"))?.map(|property| property.kind) {
        Some(PropertyKind::Data(value)) => value.as_function().cloned(),
        _ => None,
    })
}

/// Whether `prototype` is that of one of the language's own classes.
pub(super) fn is_built_in_class(cx: &mut Context, prototype: &Object) -> Completion<bool> {
    let Some(constructor) = own_constructor(cx, prototype)? else { return Ok(false) };
    let name = constructor.get(cx, key!("name"))?;
    Ok(name.as_string().is_some_and(|name| BUILT_IN_CLASSES.split(' ').any(|class| *name == class)))
}

impl Inspector<'_> {
    pub(super) fn identify(&mut self, object: &Object, level: u32) -> Completion<Identity> {
        let (class, key) = (self.class_name(object, level)?, WellKnown::ToStringTag.key());
        let tag = object.get(self.cx, key)?;
        let Some(tag) = tag.as_string() else { return Ok(Identity { class, tag: String::new() }) };
        // A class in one of these namespaces goes by its whole name.
        let whole = tag.to_string();
        if let Some(("Intl" | "Temporal" | "WebAssembly", name)) = whole.split_once('.')
            && class.as_deref() == Some(name)
        {
            return Ok(Identity { class: Some(whole), tag: String::new() });
        }
        let own = object.own_property(self.cx, key)?;
        let is_listed = own.is_some_and(|property| self.options.show_hidden || property.attributes.enumerable());
        Ok(Identity { class, tag: if is_listed { String::new() } else { whole } })
    }

    pub(super) fn is_instance(&mut self, object: &Object, class: &Value) -> Completion<bool> {
        Ok(self.cx.attempt(|cx| object.as_value().instance_of(cx, class))?.unwrap_or(false))
    }

    fn class_name(&mut self, object: &Object, level: u32) -> Completion<Option<String>> {
        let mut link = Some(object.clone());
        while let Some(holder) = link {
            self.cx.poll()?;
            if let Some(constructor) = own_constructor(self.cx, &holder)? {
                let name = constructor.get(self.cx, key!("name"))?;
                let name = string_of(self.cx, &name)?;
                if !name.is_empty() && self.is_instance(object, constructor.as_value())? {
                    return Ok(Some(name));
                }
            }
            link = holder.prototype(self.cx)?;
        }
        let Some(prototype) = object.prototype(self.cx)? else { return Ok(None) };
        let parent = if self.is_too_deep(level) {
            "Complex prototype".into()
        } else if let Some(name) = self.class_name(&prototype, level + 1)? {
            name
        } else {
            let closed = InspectOptions { custom_inspect: false, depth: Some(-1.0), ..self.options.clone() };
            inspect(self.cx, prototype.as_value(), &closed)?
        };
        Ok(Some(format!("{} <{parent}>", kind_name(object))))
    }

    pub(super) fn function_label(&mut self, function: &Object, identity: &Identity) -> Completion<String> {
        let kind = match function.kind() {
            ObjectKind::Class => return self.class_label(function, identity),
            ObjectKind::AsyncFunction => "AsyncFunction",
            ObjectKind::GeneratorFunction => "GeneratorFunction",
            ObjectKind::AsyncGeneratorFunction => "AsyncGeneratorFunction",
            _ => "Function",
        };
        let name = function.get(self.cx, key!("name"))?;
        let name = string_of(self.cx, &name)?;
        let name = if name.is_empty() { " (anonymous)".into() } else { format!(": {name}") };
        Ok(match identity.class.as_deref() {
            None => format!("[{kind} (null prototype){name}]{}", identity.tag_unless("")),
            Some(class) if class == kind => format!("[{kind}{name}]{}", identity.tag_unless(class)),
            Some(class) => format!("[{kind}{name}] {class}{}", identity.tag_unless(class)),
        })
    }

    fn class_label(&mut self, class: &Object, identity: &Identity) -> Completion<String> {
        let has_name = class.has_own_property(self.cx, key!("name"))?;
        let name = if has_name { self.name_of(class)? } else { None };
        let mut label = format!("[class {}", name.as_deref().unwrap_or("(anonymous)"));
        let metaclass = identity.class.as_deref().unwrap_or("Function");
        if metaclass != "Function" {
            label += &format!(" [{metaclass}]");
        }
        label += &identity.tag_unless(metaclass);
        let parent = match class.prototype(self.cx)? {
            Some(parent) => self.name_of(&parent)?,
            None => Some("[null prototype]".into()),
        };
        Ok(label + &parent.map_or_else(|| "]".into(), |parent| format!(" extends {parent}]")))
    }

    fn name_of(&mut self, class: &Object) -> Completion<Option<String>> {
        let name = class.get(self.cx, key!("name"))?;
        name.to_boolean().then(|| string_of(self.cx, &name)).transpose()
    }
}
