//! Writes a literal that is only data in one form, from its tree or straight from its text, so that the two compare.

use crate::syntax::tree::{Argument, Expr, ExprKind, Key, Property, Span, UnaryOp};
use crate::syntax::{Datum, read_data};
use crate::{JsString, Value};

fn primitive(value: &Value) -> String {
    match (value.as_string(), value.as_number()) {
        (Some(string), _) => format!("{:?} ", string.to_utf16()),
        (_, Some(number)) => format!("{number:?} "),
        _ if value.is_null() => "null ".into(),
        _ => format!("{} ", value.to_boolean()),
    }
}

pub fn of_text(text: &JsString, span: Span) -> String {
    let form = |datum| match datum {
        Datum::Primitive(value) => primitive(&value),
        Datum::Key(key) => primitive(&key.into()) + ":",
        Datum::Array { length } => format!("[{length}] "),
        Datum::Object { length } => format!("{{{length}}} "),
    };
    read_data(text, span).map(form).collect()
}

/// `None` unless it is only data.
pub fn of_tree(expr: &Expr) -> Option<String> {
    Some(match &expr.kind {
        ExprKind::Null => primitive(&Value::NULL),
        ExprKind::Bool(truth) => primitive(&(*truth).into()),
        ExprKind::Number(number) => primitive(&(*number).into()),
        ExprKind::String(string) => primitive(&string.into()),
        ExprKind::Template(string, parts) if parts.is_empty() => primitive(&string.into()),
        ExprKind::Unary(operator, operand) => match (operator, &operand.kind) {
            (UnaryOp::Minus, ExprKind::Number(number)) => primitive(&(-number).into()),
            (UnaryOp::Not, ExprKind::Number(number)) => primitive(&(*number == 0.0).into()),
            _ => return None,
        },
        ExprKind::Array(items) => {
            let item = |item: &Argument| if let Argument::Value(value) = item { of_tree(value) } else { None };
            items.iter().map(item).collect::<Option<String>>()? + &format!("[{}] ", items.len())
        }
        ExprKind::Object(properties) => {
            let property = |property: &Property| match property {
                Property::Value(Key::Fixed(key), value) => Some(primitive(&key.into()) + ":" + &of_tree(value)?),
                _ => None,
            };
            properties.iter().map(property).collect::<Option<String>>()? + &format!("{{{}}} ", properties.len())
        }
        _ => return None,
    })
}
