//! Errors that carry one of Node's codes.

use espalier_engine::{Completion, Context, ErrorKind, Object, Thrown, Value, Variant, key};

/// A new error with a `code` property.
pub(crate) fn coded_error(cx: &mut Context, kind: ErrorKind, code: &str, message: &str) -> Completion<Object> {
    let error = cx.new_error(kind, message);
    error.create_property(cx, key!("code"), code)?;
    Ok(error)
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
            let mut shown = crate::inspect(cx, value, &Default::default())?;
            if shown.chars().count() > 28 {
                shown = shown.chars().take(25).chain("...".chars()).collect();
            }
            format!("type {} ({shown})", value.type_name())
        }
    })
}
