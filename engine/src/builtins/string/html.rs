//! The old methods that wrap a string in an HTML element.

use super::this_string;
use crate::builtins::prelude::*;

macro_rules! element {
    ($name:literal, $tag:literal) => {
        method($name, 0, |cx, call| wrap(cx, call, $name, $tag, None))
    };
    ($name:literal, $tag:literal, $attribute:literal) => {
        method($name, 1, |cx, call| wrap(cx, call, $name, $tag, Some($attribute)))
    };
}

pub(super) const MEMBERS: &[Member] = &[
    element!("anchor", "a", "name"),
    element!("big", "big"),
    element!("blink", "blink"),
    element!("bold", "b"),
    element!("fixed", "tt"),
    element!("fontcolor", "font", "color"),
    element!("fontsize", "font", "size"),
    element!("italics", "i"),
    element!("link", "a", "href"),
    element!("small", "small"),
    element!("strike", "strike"),
    element!("sub", "sub"),
    element!("sup", "sup"),
];

/// <https://tc39.es/ecma262/#sec-createhtml>
fn wrap(cx: &mut Context, call: Call<'_>, method: &str, tag: &str, attribute: Option<&str>) -> Completion<Value> {
    let content = this_string(cx, call, method)?;
    let mut out = StringBuilder::default();
    out.push_str(&format!("<{tag}"));
    if let Some(attribute) = attribute {
        out.push_str(&format!(" {attribute}=\""));
        for unit in call.arg(0).to_string(cx)?.units().iter() {
            if unit == u16::from(b'"') {
                out.push_str("&quot;")
            } else {
                out.push_unit(unit)
            }
            out.poll(cx)?;
        }
        out.push_str("\"");
    }
    out.push_str(">");
    out.push(&content);
    out.push_str(&format!("</{tag}>"));
    Ok(out.finish(cx)?.into())
}
