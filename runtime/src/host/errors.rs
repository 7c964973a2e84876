//! Errors that carry one of Node's codes.

use espalier_engine::{Attributes, Completion, Context, Descriptor, ErrorKind, Object, Thrown, Value, Variant, key};

use super::declare::Method;

/// Node makes these errors in its native code, which leaves the code out of their text.
const UNSHOWN_CODES: &[&str] = &["ERR_ACCESS_DENIED", "ERR_INVALID_URL", "ERR_STRING_TOO_LONG"];

/// For `validate.js`.
pub(crate) const NATIVES: &[Method] = &[
    ("addCode", 2, |cx, call| {
        let error = call.arg(0).to_object(cx)?;
        let code = string_argument(cx, "code", call.arg(1))?;
        add_code(cx, &error, &code).map(|()| Value::UNDEFINED)
    }),
    ("show", 2, |cx, call| Ok((super::assembly(cx).show)(cx, call.arg(0), call.arg(1))?.into())),
];

/// A new error with a `code` property.
pub(crate) fn coded_error(cx: &mut Context, kind: ErrorKind, code: &str, message: &str) -> Completion<Object> {
    let error = cx.new_error(kind, message);
    add_code(cx, &error, code)?;
    Ok(error)
}

/// Gives an error its `code`. Most of those that start with `ERR_` also show in its `stack` and its `toString()`.
pub(crate) fn add_code(cx: &mut Context, error: &Object, code: &str) -> Completion<()> {
    error.create_property(cx, key!("code"), code)?;
    if !code.starts_with("ERR_") || UNSHOWN_CODES.contains(&code) {
        return Ok(());
    }
    error.set_error_code(code);
    let to_string = cx.function("toString", 0, |cx, call| {
        let mut part = |key| call.this().get(cx, key)?.to_string(cx);
        Ok(format!("{} [{}]: {}", part(key!("name"))?, part(key!("code"))?, part(key!("message"))?).into())
    });
    error.define(cx, key!("toString"), Descriptor::data(to_string, Attributes::METHOD))
}

/// Throws a new error with a `code` property.
pub(crate) fn throw_coded(cx: &mut Context, kind: ErrorKind, code: &str, message: &str) -> Thrown {
    coded_error(cx, kind, code, message).map_or_else(|thrown| thrown, |error| cx.throw(error))
}

/// Throws `ERR_INVALID_ARG_TYPE`. `expected` follows "must be", as in `of type function`.
pub(crate) fn invalid_argument(cx: &mut Context, name: &str, expected: &str, actual: &Value) -> Thrown {
    match received(cx, actual) {
        Ok(received) => {
            let message = format!("The \"{name}\" argument must be {expected}. Received {received}");
            throw_coded(cx, ErrorKind::Type, "ERR_INVALID_ARG_TYPE", &message)
        }
        Err(thrown) => thrown,
    }
}

/// The argument `name` as a function.
pub(crate) fn function_argument(cx: &mut Context, name: &str, value: &Value) -> Completion<Object> {
    value.as_function().cloned().ok_or_else(|| invalid_argument(cx, name, "of type function", value))
}

/// The argument `name`, which must be a string already.
pub(crate) fn string_argument(cx: &mut Context, name: &str, value: &Value) -> Completion<String> {
    value.as_string().map(ToString::to_string).ok_or_else(|| invalid_argument(cx, name, "of type string", value))
}

fn received(cx: &mut Context, value: &Value) -> Completion<String> {
    Ok(match value.variant() {
        Variant::Undefined => "undefined".into(),
        Variant::Null => "null".into(),
        Variant::Object(function) if function.is_callable() => {
            format!("function {}", function.get(cx, key!("name"))?.to_string(cx)?)
        }
        Variant::Object(object) => match object.get(cx, key!("constructor"))?.as_object() {
            Some(constructor) => format!("an instance of {}", constructor.get(cx, key!("name"))?.to_string(cx)?),
            None => "[Object: null prototype] {}".into(),
        },
        _ => {
            let mut shown = (super::assembly(cx).show)(cx, value, &Value::UNDEFINED)?;
            if shown.chars().count() > 28 {
                shown = shown.chars().take(25).chain("...".chars()).collect();
            }
            format!("type {} ({shown})", value.type_name())
        }
    })
}
