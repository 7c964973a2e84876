//! Matches one file's name against a pattern with `*`, `?` and `[…]`.

use espalier_engine::{Completion, Context, Value};

use crate::host::declare::Method;
use crate::host::errors::string_argument;

/// For `patterns.js`.
pub(crate) const NATIVES: &[Method] = &[("matchesName", 2, |cx, call| matches_name(cx, call.arg(0), call.arg(1)))];

fn matches_name(cx: &mut Context, pattern: &Value, name: &Value) -> Completion<Value> {
    let pattern = string_argument(cx, "pattern", pattern)?;
    let name = string_argument(cx, "name", name)?;
    let mut wide: Vec<char> = pattern.chars().chain(name.chars()).filter(|c| !c.is_ascii()).collect();
    wide.sort_unstable();
    wide.dedup();
    if wide.is_empty() || wide.len() > 128 {
        return Ok(fast_glob::glob_match(pattern, name).into());
    }
    // The crate counts bytes, so each character gets one byte, in the same order.
    let narrow = |text: &str| -> Vec<u8> {
        text.chars().map(|c| wide.binary_search(&c).map_or(c as u8, |rank| 0x80 + rank as u8)).collect()
    };
    Ok(fast_glob::glob_match(narrow(&pattern), narrow(&name)).into())
}
