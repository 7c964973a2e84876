//! Shows a value in a few words, without running a script.

use super::naming::{class_name, class_of_prototype, function_name, key_name, prototypes, unwrapped};
use crate::object::Peek;
use crate::{JsString, Object, ObjectKind, Value, Variant, key};

const LONGEST_STRING: usize = 40;
const LONGEST_MESSAGE: usize = 100;
const LONGEST_QUOTE: usize = 1000;
/// Taking the start of a longer string might have to flatten it first.
const LONGEST_READ: usize = 1 << 16;
const MOST_MEMBERS: usize = 4;
/// How many of an object's entries are searched for ones to show.
const MOST_ENTRIES: usize = 64;

impl Value {
    /// One short line that shows the value much as `console.log` does. No getter, trap or other script runs.
    pub fn preview(&self) -> String {
        show(self, true)
    }

    /// As [`preview`](Self::preview), with as much of an error's message as may stand in that of another.
    pub(crate) fn summary(&self) -> String {
        match self.as_object().filter(|object| object.is_error()) {
            Some(error) => show_error(error, LONGEST_QUOTE),
            None => self.preview(),
        }
    }
}

fn show(value: &Value, with_members: bool) -> String {
    match value.variant() {
        Variant::String(string) => format!("'{}'", clipped(string, LONGEST_STRING).replace('\'', "\\'")),
        Variant::Number(number) if number == 0.0 && number.is_sign_negative() => "-0".into(),
        Variant::BigInt(bigint) if bigint.bits() <= 128 => value.describe() + "n",
        Variant::BigInt(bigint) => format!("a BigInt of {} bits", bigint.bits()),
        Variant::Object(object) => show_object(object, with_members),
        _ => value.describe(),
    }
}

fn clipped(string: &JsString, limit: usize) -> String {
    if string.len() > LONGEST_READ {
        return format!("… {} characters", string.len());
    }
    let mut shown = String::new();
    for character in string.slice(0, limit.min(string.len())).to_string().chars() {
        if character.is_control() { shown.extend(character.escape_debug()) } else { shown.push(character) }
    }
    if string.len() > limit { shown + "…" } else { shown }
}

fn class_of(object: &Object) -> Option<String> {
    prototypes(object).find_map(|link| class_of_prototype(&link)).map(|class| class_name(&class))
}

fn show_error(error: &Object, limit: usize) -> String {
    let message = match error.peek(key!("message")) {
        Peek::Data(message) => message.as_string().filter(|message| !message.is_empty()).cloned(),
        _ => None,
    };
    let message = message.map_or(String::new(), |message| format!(": {}", clipped(&message, limit)));
    format!("{}{message}", class_of(error).as_deref().unwrap_or("Error"))
}

fn show_object(object: &Object, with_members: bool) -> String {
    if object.proxy_parts().is_some() {
        let target = unwrapped(object);
        let inside = if target.proxy_parts().is_some() { "…".into() } else { show_object(&target, with_members) };
        return format!("Proxy({inside})");
    } else if object.as_closure().is_some_and(|closure| closure.is_class()) {
        return format!("[class {}]", class_name(object));
    } else if object.is_callable() {
        return function_name(object).map_or("[Function]".into(), |name| format!("[Function: {name}]"));
    }
    let lead = class_of(object).filter(|class| !matches!(class.as_str(), "Object" | "Array"));
    let lead = lead.map_or(String::new(), |class| format!("{class} "));
    if object.is_array_object() {
        let length = object.array_length() as usize;
        let elements = (0..length.min(if with_members { MOST_MEMBERS } else { 0 }))
            .map_while(|index| Some(show(&object.element(index)?, false)));
        let elements: Vec<_> = elements.collect();
        return list(&lead, ['[', ']'], elements.len() < length, elements);
    } else if let Some((_, text)) = object.temporal_parts() {
        return lead + &text;
    } else if object.is_error() {
        return show_error(object, LONGEST_MESSAGE);
    }
    let (mut members, mut has_more) = (Vec::new(), object.dense_len() > 0 || object.kind() != ObjectKind::Ordinary);
    // Showing a member may turn this object's shape into a dictionary, so the entries are not kept borrowed.
    let entries: Vec<_> = object.shape().entries().iter().take(MOST_ENTRIES).cloned().collect();
    for (position, (key, attributes)) in entries.into_iter().enumerate() {
        let Some(key) = key.filter(|key| attributes.enumerable() && !key.is_private()) else { continue };
        if !with_members || members.len() == MOST_MEMBERS {
            has_more = true;
            break;
        }
        members.push((key, attributes.is_plain().then(|| object.slot(position).get())));
    }
    let members = members.iter().map(|(key, value)| {
        format!("{}: {}", key_name(key), value.as_ref().map_or("[Accessor]".into(), |value| show(value, false)))
    });
    list(&lead, ['{', '}'], has_more, members.collect())
}

fn list(lead: &str, [open, close]: [char; 2], has_more: bool, items: Vec<String>) -> String {
    match (items.is_empty(), has_more) {
        (true, false) => format!("{lead}{open}{close}"),
        (true, true) => format!("{lead}{open}…{close}"),
        (false, false) => format!("{lead}{open} {} {close}", items.join(", ")),
        (false, true) => format!("{lead}{open} {}, … {close}", items.join(", ")),
    }
}
