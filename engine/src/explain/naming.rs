//! Names for classes, prototypes, keys and functions, found without running a script.

use crate::object::Peek;
use crate::{CallSite, Object, PropertyKey, key};

pub(crate) const ANONYMOUS: &str = "(anonymous)";
/// Longer chains of proxies or of prototypes are not followed to their end.
const MOST_LINKS: usize = 256;

/// The object behind any proxies.
pub(super) fn unwrapped(object: &Object) -> Object {
    let targets = std::iter::successors(Some(object.clone()), |object| object.proxy_parts()?.0.into_object());
    targets.take(MOST_LINKS).last().unwrap_or_else(|| object.clone())
}

/// The prototypes of an object, nearest first, up to any proxy.
pub(super) fn prototypes(object: &Object) -> impl Iterator<Item = Object> + use<> {
    std::iter::successors(object.direct_prototype(), Object::direct_prototype).take(MOST_LINKS)
}

pub(super) fn has_own(object: &Object, key: &PropertyKey) -> bool {
    object.shape().find(key).is_some()
}

/// The name that a class or a function has in the source, or else its `name`.
pub(super) fn function_name(function: &Object) -> Option<String> {
    let function = unwrapped(function);
    let written = function.as_closure().map(|closure| closure.name()).filter(|name| !name.is_empty());
    written.map(|name| name.to_string()).or_else(|| function.peek_name())
}

pub(super) fn class_name(class: &Object) -> String {
    function_name(class).unwrap_or_else(|| ANONYMOUS.into())
}

/// The class whose `prototype` this is.
pub(super) fn class_of_prototype(prototype: &Object) -> Option<Object> {
    let Peek::Data(class) = prototype.peek(key!("constructor")) else { return None };
    class.into_object().filter(|_| has_own(prototype, key!("constructor")))
}

/// A link of a prototype chain: `Row.prototype`, or a class.
pub(super) fn link_name(link: &Object) -> String {
    match class_of_prototype(link) {
        Some(class) => format!("{}.prototype", class_name(&class)),
        None if link.is_callable() => class_name(link),
        None => link.as_value().preview(),
    }
}

/// What sort of object it is, with its article: `a Cart`, `the class Cart`.
pub(super) fn sort_of(object: &Object) -> String {
    if object.as_closure().is_some_and(|closure| closure.is_class()) {
        return format!("the class {}", class_name(object));
    } else if object.is_callable() {
        return "a function".into();
    } else if class_of_prototype(object).is_some() {
        return link_name(object);
    }
    match prototypes(object).find_map(|link| class_of_prototype(&link)).map(|class| function_name(&class)) {
        Some(None) => "an instance of an anonymous class".into(),
        Some(Some(name)) if name != "Object" => with_article(&name),
        _ => "a plain object".into(),
    }
}

pub(super) fn with_article(name: &str) -> String {
    format!("{} {name}", if name.starts_with(['A', 'E', 'I', 'O']) { "an" } else { "a" })
}

pub(super) fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// A key as a class would declare it: `size`, `'data-id'`, `[Symbol(id)]`.
pub(crate) fn key_name(key: &PropertyKey) -> String {
    let Some(name) = key.as_string() else {
        return if key.as_index().is_some() { key.to_string() } else { format!("[{key}]") };
    };
    let short = (1..=80).contains(&name.len()).then(|| name.to_string());
    short.filter(|name| name.chars().all(is_name_part)).unwrap_or_else(|| key.to_value().preview())
}

/// How code reaches the property with this [`key_name`]: `this.size`, `this['data-id']`, `this[0]`.
pub(super) fn on_this(name: &str) -> String {
    match name.chars().next() {
        Some('[') => format!("this{name}"),
        Some('\'' | '0'..='9') => format!("this[{name}]"),
        _ => format!("this.{name}"),
    }
}

/// The words that a function or a class starts with, up to its parameters or its body.
pub(super) fn head_of(function: &Object) -> Option<CallSite> {
    let closure = function.as_closure()?;
    let (source, span) = (closure.source(), closure.span()?);
    let is_bracket = |&at: &u32| source.text().get(at as usize).is_some_and(|unit| matches!(unit, 0x28 | 0x7B));
    let end = (span.start..span.end.min(span.start + 80)).find(is_bracket).unwrap_or(span.start + 1);
    Some(CallSite::at(source, span.start..end))
}
