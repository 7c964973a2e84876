//! Values as text for people.

use espalier_engine::{Completion, Context, Value};

/// The value as `util.inspect` shows it by default.
pub fn inspect(_cx: &mut Context, value: &Value, _colors: bool) -> Completion<String> {
    Ok(format!("{value:?}"))
}
