//! What can be wrong with a JSON text, in V8's words.

use crate::JsString;

/// How many units are shown on each side of an unexpected one.
const EXCERPT: usize = 10;

pub(super) enum Fault {
    /// The unit at the position, or the end of the text, cannot be there.
    Unexpected,
    /// Something follows the value.
    Trailing,
    Described(&'static str),
}

impl Fault {
    #[cold]
    pub fn message(self, text: &JsString, at: usize) -> String {
        let what = match (self, text.get(at).map(|unit| u8::try_from(unit).unwrap_or(0))) {
            (Self::Described(what), _) => what,
            (Self::Trailing, _) => return format!("Unexpected non-whitespace character after JSON at position {at}"),
            (Self::Unexpected, None) => return "Unexpected end of JSON input".into(),
            (Self::Unexpected, Some(b'"')) => "Unexpected string",
            (Self::Unexpected, Some(b'-' | b'0'..=b'9')) => "Unexpected number",
            (Self::Unexpected, Some(_)) => return unexpected_token(text, at),
        };
        format!("{what} in JSON at position {at}")
    }
}

fn unexpected_token(text: &JsString, at: usize) -> String {
    if ["undefined", "NaN", "Infinity", "[object Object]"].iter().any(|converted| text == converted) {
        return format!("\"{text}\" is not valid JSON");
    }
    let is_long = text.len() > 2 * EXCERPT;
    let (before, start) = if is_long && at >= EXCERPT { ("...", at - EXCERPT) } else { ("", 0) };
    let (after, end) = if is_long && at + EXCERPT < text.len() { ("...", at + EXCERPT) } else { ("", text.len()) };
    let (token, excerpt) = (text.slice(at, at + 1), text.slice(start, end));
    format!("Unexpected token '{token}', {before}\"{excerpt}\"{after} is not valid JSON")
}
