//! Short descriptions of values for error messages. They never run a script.

use super::{Value, Variant, number};
use crate::object::Peek;
use crate::{Object, key};

impl Value {
    /// The value as V8's messages show it: `42`, `"text"`, `#<Cart>`.
    pub(crate) fn describe(&self) -> String {
        match self.variant() {
            Variant::Undefined => "undefined".into(),
            Variant::Null => "null".into(),
            Variant::Bool(truth) => truth.to_string(),
            Variant::Number(value) => number::to_string(value).to_string(),
            Variant::String(string) if string.len() > 80 => format!("\"{}…\"", string.slice(0, 80)),
            Variant::String(string) => format!("\"{string}\""),
            Variant::Symbol(symbol) => symbol.to_string(),
            Variant::BigInt(bigint) if bigint.bits() > 1024 => "a very large BigInt".into(),
            Variant::BigInt(bigint) => bigint.to_str_radix(10),
            Variant::Object(object) if object.is_array_object() => "[object Array]".into(),
            Variant::Object(object) if object.is_callable() => match object.peek_name() {
                Some(name) => format!("function {name}"),
                None => "function".into(),
            },
            Variant::Object(object) => format!("#<{}>", object.peek_class_name().as_deref().unwrap_or("Object")),
        }
    }

    /// As [`describe`](Self::describe), but a string has no quotes.
    pub(crate) fn describe_bare(&self) -> String {
        self.as_string().map_or_else(|| self.describe(), |string| string.slice(0, 200).to_string())
    }
}

impl Object {
    /// A function's non-empty `name`, if that is a plain string.
    pub(crate) fn peek_name(&self) -> Option<String> {
        let Peek::Data(name) = self.peek(key!("name")) else { return None };
        name.as_string().filter(|name| !name.is_empty()).map(ToString::to_string)
    }

    /// The name of the object's `constructor`, if both are plain properties.
    pub(crate) fn peek_class_name(&self) -> Option<String> {
        let Peek::Data(constructor) = self.peek(key!("constructor")) else { return None };
        constructor.as_object()?.peek_name()
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.describe())
    }
}
