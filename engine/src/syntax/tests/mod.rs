//! Tests of the front end, whose entry points are not public.

mod depth;
mod errors;
mod goals;
mod repairs;
mod scopes;
mod spans;
mod walk;

use super::tree::{Script, Span};
use super::{SyntaxError, parse_module, parse_script};
use crate::syntax::Dialect::Standard;
use crate::value::JsString;

fn script(source: &str) -> Script {
    parse_script(Standard, &JsString::from(source)).unwrap_or_else(|error| panic!("{source}: {}", error.message))
}

fn verdict(is_module: bool, source: &str) -> Result<(), SyntaxError> {
    let text = JsString::from(source);
    if is_module { parse_module(Standard, &text).map(drop) } else { parse_script(Standard, &text).map(drop) }
}

fn excerpt(source: &str, span: Span) -> String {
    let units: Vec<u16> = source.encode_utf16().collect();
    String::from_utf16_lossy(&units[span.start as usize..span.end as usize])
}

#[test]
fn verdicts_agree_with_other_engines() {
    let cases = include_str!("../../../tests/data/syntax.jsonl");
    let is_wrong = |line: &&str| {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        verdict(case["goal"] == "module", case["source"].as_str().unwrap()).is_ok() != case["valid"]
    };
    assert_eq!(cases.lines().filter(is_wrong).collect::<Vec<_>>(), [""; 0]);
}
