//! Tests of the front end, whose entry points are not public.

mod depth;
mod differential;
mod errors;
mod generate;
mod goals;
mod literals;
mod repairs;
mod scopes;
mod spans;
mod walk;

use super::tree::{Script, Span};
use super::{Parsed, SyntaxError, Terms, parse_module, parse_script};
use crate::Context;
use crate::value::JsString;

fn with_terms<T>(work: impl FnOnce(Terms<'_>) -> T) -> T {
    thread_local!(static CONTEXT: &'static Context = Box::leak(Box::new(Context::new())));
    CONTEXT.with(|cx| work(Terms::of(cx)))
}

fn script(source: &str) -> Script {
    with_terms(|terms| parse_script(&terms, &JsString::from(source)))
        .unwrap_or_else(|error| panic!("{source}: {}", error.message))
}

fn verdict(is_module: bool, source: &str) -> Result<(), SyntaxError> {
    let text = JsString::from(source);
    let parse = |is_eager| {
        with_terms(|mut terms| {
            terms.is_eager = is_eager;
            Ok(if is_module { parse_module(&terms, &text)?.body } else { parse_script(&terms, &text)?.body })
        })
    };
    let verdict = parse(true).map(drop);
    assert_eq!(parse(false).map(drop), verdict, "{source}");
    verdict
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
