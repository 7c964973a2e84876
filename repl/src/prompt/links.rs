//! Looks at objects and their prototypes without running a getter, a trap or a deferred module.

use espalier_engine::{Completion, Context, Object, ObjectKind, Property, PropertyKey, PropertyKind, Value, key};
use espalier_runtime::{InspectOptions, inspect};

/// `object` and its prototypes. A proxy ends the chain, since only its trap knows what comes next.
pub fn chain(cx: &mut Context, object: &Object) -> Completion<Vec<Object>> {
    let mut links = vec![object.clone()];
    while let Some(last) = links.last().filter(|last| !is_proxy(last)) {
        let Some(next) = last.prototype(cx)? else { break };
        links.push(next);
    }
    Ok(links)
}

pub fn is_proxy(object: &Object) -> bool {
    object.proxy_parts().is_some()
}

pub fn own(cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<Option<Property>> {
    if is_proxy(object) || object.deferred_module().is_some() {
        return Ok(None);
    }
    // The export of a module that has not run throws.
    Ok(cx.attempt(|cx| object.own_property(cx, key))?.ok().flatten())
}

/// The own keys that are not array indices.
pub fn names(cx: &mut Context, object: &Object) -> Completion<Vec<PropertyKey>> {
    match object.kind() {
        ObjectKind::Proxy => Ok(Vec::new()),
        ObjectKind::ModuleNamespace if object.deferred_module().is_none() => object.own_keys(cx),
        _ => Ok(object.named_keys()),
    }
}

/// The value that reading `key` gives, if a data property has it.
pub fn data(cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<Option<Value>> {
    for link in chain(cx, object)? {
        match own(cx, &link, key)?.map(|property| property.kind) {
            Some(PropertyKind::Data(value)) => return Ok(Some(value)),
            Some(PropertyKind::Accessor { .. }) => break,
            None => {}
        }
    }
    Ok(None)
}

fn function_name(cx: &mut Context, function: &Object) -> Completion<String> {
    let name = data(cx, function, key!("name"))?.and_then(|name| name.as_string().map(ToString::to_string));
    Ok(name.filter(|name| !name.is_empty()).unwrap_or_else(|| "(anonymous)".into()))
}

/// What to call a link: `B.prototype`, `B`, or `B instance`.
pub fn title(cx: &mut Context, object: &Object) -> Completion<String> {
    if is_proxy(object) {
        return Ok("Proxy".into());
    }
    let constructor = data(cx, object, key!("constructor"))?.and_then(Value::into_object);
    if let Some(constructor) = &constructor
        && data(cx, constructor, key!("prototype"))?.is_some_and(|it| it.same_value(object.as_value()))
    {
        return Ok(format!("{}.prototype", function_name(cx, constructor)?));
    } else if object.is_callable() {
        return function_name(cx, object);
    }
    let class = constructor.map(|constructor| function_name(cx, &constructor)).transpose()?;
    Ok(class.filter(|class| class != "Object").map_or("plain object".into(), |class| format!("{class} instance")))
}

/// The key as a class body would write it.
pub fn key_text(key: &PropertyKey) -> String {
    match key.as_symbol().and_then(|symbol| symbol.description()) {
        Some(description) => format!("[{description}]"),
        None => key.to_string(),
    }
}

/// A value in a few words.
pub fn preview(cx: &mut Context, value: &Value) -> String {
    let shown = match value.as_object() {
        Some(function) if function.is_callable() => title(cx, function).map(|name| format!("function {name}")),
        Some(_) => Ok(value.preview()),
        None => inspect(cx, value, &InspectOptions { max_string_length: 40, ..InspectOptions::default() }),
    };
    shown.unwrap_or_default()
}
