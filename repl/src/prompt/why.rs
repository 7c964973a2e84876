//! `.why`: where a read finds a property, and what an assignment would do.

use espalier_engine::{Completion, Context, Object, Property, PropertyKey, PropertyKind, Value};

use super::highlight::is_name_part;
use super::links;

pub enum Key<'a> {
    Named(&'a str),
    /// The expression between brackets.
    Computed(&'a str),
}

/// The object's expression and the key, of `a.b.c` or `a.b[c]`.
pub fn split(access: &str) -> Option<(&str, Key<'_>)> {
    let access = access.trim_end_matches([';', ' ']);
    let (object, key) = if let Some(inner) = access.strip_suffix(']') {
        let mut depth = 1;
        let opens = |character: char| {
            depth += i32::from(character == ']') - i32::from(character == '[');
            depth == 0
        };
        inner.rsplit_once(opens).map(|(object, key)| (object.trim_end_matches("?."), Key::Computed(key)))?
    } else {
        let (object, name) = access.rsplit_once('.')?;
        let is_name = !name.is_empty() && name.trim_start_matches('#').chars().all(is_name_part);
        is_name.then_some((object.trim_end_matches('?'), Key::Named(name)))?
    };
    (!object.is_empty()).then_some((object, key))
}

fn what_it_is(cx: &mut Context, property: &Property) -> String {
    match &property.kind {
        PropertyKind::Data(value) if property.attributes.writable() => links::preview(cx, value),
        PropertyKind::Data(value) => format!("{}, read-only", links::preview(cx, value)),
        PropertyKind::Accessor { get: Some(_), set: Some(_) } => "a getter and a setter".into(),
        PropertyKind::Accessor { get: Some(_), .. } => "a getter".into(),
        PropertyKind::Accessor { .. } => "a setter".into(),
    }
}

/// For `#name`, which is never inherited.
pub fn private(cx: &mut Context, object: &Value, name: &str) -> String {
    let fields = object.as_object().map(Object::private_fields).unwrap_or_default();
    let values: Vec<_> =
        fields.iter().filter(|(field, _)| *field == name).map(|(_, value)| links::preview(cx, value)).collect();
    if values.is_empty() {
        return format!(
            "The object has no private field {name}. Private members are not inherited, and do not pass through proxies."
        );
    }
    format!(
        "{name} is a private field of the object itself: {}\nOnly code in the class that declares it can read or assign it.",
        values.join(" and ")
    )
}

pub fn explain(cx: &mut Context, target: &Value, key: &PropertyKey) -> Completion<String> {
    if target.is_nullish() {
        return Ok(format!(
            "The object is {}, so both a read and an assignment throw a TypeError.",
            links::preview(cx, target)
        ));
    }
    let (object, name) = (target.to_object(cx)?, links::key_text(key));
    let (mut lines, mut found, mut proxy) = (vec![format!("A read of {name} looks in:")], None, false);
    for link in links::chain(cx, &object)? {
        let (title, property) = (links::title(cx, &link)?, links::own(cx, &link, key)?);
        match (property, &found) {
            (None, None) if links::is_proxy(&link) => {
                proxy = true;
                lines.push(format!("  {title}: its traps decide"));
            }
            (None, None) => lines.push(format!("  {title}: not there")),
            (None, Some(_)) => {}
            (Some(property), Some(_)) => lines.push(format!("  {title}: shadowed, {}", what_it_is(cx, &property))),
            (Some(property), None) => {
                lines.push(format!("  {title}: found, {}", what_it_is(cx, &property)));
                found = Some((property, title, link == object));
            }
        }
    }
    if proxy {
        lines.push(
            "A read runs the proxy's get trap, and an assignment its set trap. Without one, they go to its target."
                .into(),
        );
        return Ok(lines.join("\n"));
    }
    lines.push(match &found {
        Some((Property { kind: PropertyKind::Data(value), .. }, ..)) => {
            format!("It gives {}.", links::preview(cx, value))
        }
        Some((Property { kind: PropertyKind::Accessor { get: Some(_), .. }, .. }, title, _)) => {
            format!("It runs the getter of {title}.")
        }
        _ => "It gives undefined.".into(),
    });
    let fails = |why: &str| format!("fails, since {why}: a TypeError in strict code, and nothing in sloppy code");
    let outcome = match &found {
        Some((Property { kind: PropertyKind::Accessor { set: Some(_), .. }, .. }, title, _)) => {
            format!("runs the setter of {title}")
        }
        Some((Property { kind: PropertyKind::Accessor { .. }, .. }, title, _)) => {
            fails(&format!("{title} has a getter and no setter"))
        }
        Some((property, title, _)) if !property.attributes.writable() => fails(&format!("it is read-only on {title}")),
        _ if target.as_object().is_none() => fails("a primitive cannot have properties"),
        Some((_, _, true)) => "changes the object's own property".into(),
        _ if !object.is_extensible(cx)? => fails("the object is not extensible"),
        Some((_, title, false)) => format!("creates an own property, which shadows that of {title}"),
        None => "creates an own property".into(),
    };
    lines.push(format!("An assignment {outcome}."));
    Ok(lines.join("\n"))
}
