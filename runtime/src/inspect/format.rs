//! `util.format`: a template with `%` placeholders, and the values left over.

use espalier_engine::{Completion, Context, JsString, Object, Value, Variant, WellKnown, key};

use super::naming::is_built_in_class;
use super::primitive::push_primitive;
use super::text::push_string;
use super::{Compact, InspectOptions, inspect, string_of};
use crate::host::modules::original;

/// The line that `console.log(...values)` prints.
pub(crate) fn format(cx: &mut Context, values: &[Value], options: &InspectOptions) -> Completion<String> {
    let (mut out, mut rest) = (String::new(), values.iter());
    let Some(first) = rest.next() else { return Ok(out) };
    push_value(cx, &mut out, first, options)?;
    if values.len() > 1 && first.as_string().is_some() && out.contains('%') {
        out = fill(cx, &out, &mut rest, options)?;
    }
    for value in rest {
        out.push(' ');
        push_value(cx, &mut out, value, options)?;
        cx.reserve(out.len())?;
    }
    Ok(out)
}

fn push_value(cx: &mut Context, out: &mut String, value: &Value, options: &InspectOptions) -> Completion<()> {
    match value.variant() {
        Variant::String(string) => push_string(out, string),
        Variant::Object(_) if out.is_empty() => *out = inspect(cx, value, options)?,
        _ if options.colors || value.as_object().is_some() => out.push_str(&inspect(cx, value, options)?),
        _ => push_primitive(cx, out, value, options.numeric_separator)?,
    }
    Ok(())
}

fn fill(
    cx: &mut Context,
    template: &str,
    values: &mut std::slice::Iter<'_, Value>,
    options: &InspectOptions,
) -> Completion<String> {
    let (mut out, mut characters) = (String::new(), template.chars());
    while let Some(c) = characters.next() {
        let Some(letter) = (c == '%').then(|| characters.next()).flatten() else {
            out.push(c);
            continue;
        };
        match "sdifjoOc".contains(letter).then(|| values.next()).flatten() {
            Some(value) => substitute(cx, &mut out, letter, value, options)?,
            None if letter == '%' => out.push('%'),
            None => out.extend(['%', letter]),
        }
        cx.reserve(out.len())?;
    }
    Ok(out)
}

fn substitute(
    cx: &mut Context,
    out: &mut String,
    letter: char,
    value: &Value,
    options: &InspectOptions,
) -> Completion<()> {
    let mut push_number = |cx: &mut Context, number: &Value| push_primitive(cx, out, number, options.numeric_separator);
    let text = match (letter, value.variant()) {
        ('s', Variant::Number(_)) | ('s' | 'd' | 'i', Variant::BigInt(_)) => return push_number(cx, value),
        ('d' | 'i' | 'f', Variant::Symbol(_)) => "NaN".into(),
        ('d' | 'i' | 'f', _) => {
            let number = match letter {
                'd' => value.to_number(cx)?.into(),
                'i' => original(cx, "parseInt")?.call(cx, &Value::UNDEFINED, std::slice::from_ref(value))?,
                _ => original(cx, "parseFloat")?.call(cx, &Value::UNDEFINED, std::slice::from_ref(value))?,
            };
            return push_number(cx, &number);
        }
        ('s', Variant::Object(object)) if !object.is_callable() && !converts_itself(cx, object)? => {
            let brief =
                InspectOptions { depth: Some(0.0), colors: false, compact: Compact::Levels(3), ..options.clone() };
            inspect(cx, value, &brief)?
        }
        ('s', _) => string_of(cx, value)?,
        ('j', _) => json(cx, value)?.to_string(),
        ('o', _) => inspect(
            cx,
            value,
            &InspectOptions { show_hidden: true, show_proxy: true, depth: Some(4.0), ..options.clone() },
        )?,
        ('O', _) => inspect(cx, value, options)?,
        _ => return Ok(()),
    };
    out.push_str(&text);
    Ok(())
}

fn json(cx: &mut Context, value: &Value) -> Completion<JsString> {
    let json = Value::from(original(cx, "JSON")?);
    match cx.attempt(|cx| json.invoke(cx, key!("stringify"), std::slice::from_ref(value)))? {
        Ok(text) => text.to_string(cx),
        Err(error) if string_of(cx, &error)?.starts_with("TypeError: Converting circular") => Ok("[Circular]".into()),
        Err(error) => Err(cx.throw(error)),
    }
}

/// Whether a script has given the object its own conversion to a string.
fn converts_itself(cx: &mut Context, object: &Object) -> Completion<bool> {
    let Some(object) = super::behind_proxies(object) else { return Ok(false) };
    if object.deferred_module().is_some() {
        return Ok(false);
    }
    let mut link = Some(object.clone());
    while let Some(holder) = link {
        cx.poll()?;
        for key in [WellKnown::ToPrimitive.key(), key!("toString")] {
            if holder.has_own_property(cx, key)? && object.get(cx, key)?.as_function().is_some() {
                return Ok(holder == object || !is_built_in_class(cx, &holder)?);
            }
        }
        link = holder.prototype(cx)?;
    }
    Ok(false)
}
