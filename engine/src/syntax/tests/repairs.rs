//! Each repair is needed, works alone, and lets nothing invalid through.

use boa_interner::Interner;
use boa_parser::{Parser, Source};

use super::verdict;
use crate::syntax::patch::Patch;
use crate::syntax::repair::REPAIRS;
use crate::syntax::text::Text;
use crate::syntax::tokens::Tokens;
use crate::syntax::tree::Span;
use crate::value::JsString;

fn parser_accepts(bytes: &[u8]) -> bool {
    Parser::new(Source::from_bytes(bytes)).parse_function_body(&mut Interner::new(), false, false).is_ok()
}

#[test]
fn each_repair_is_still_needed() {
    let examples = REPAIRS.iter().flat_map(|repair| repair.examples);
    let accepted: Vec<_> = examples.filter(|example| parser_accepts(example.as_bytes())).collect();
    assert!(accepted.is_empty(), "boa_parser now accepts {accepted:?}: remove them, and any repair left without one");
}

#[test]
fn each_repair_mends_its_own_examples() {
    for repair in REPAIRS {
        for example in repair.examples {
            let string = JsString::from(*example);
            let text = Text(string.units());
            let mut patch = Patch::default();
            (repair.apply)(&Tokens::scan(text, 0, true), &mut patch);
            assert!(parser_accepts(&patch.apply(text, Span { start: 0, end: text.len() }).bytes), "{example}");
            assert_eq!(verdict(false, example), Ok(()), "{example}");
        }
    }
}

#[test]
fn no_repair_makes_invalid_text_valid() {
    #[rustfmt::skip]
    let sources = [
        "'use strict'; f() = 1", "f() &&= 1", "[f()] = a", "[(f())] = a", "new f() = 1", "a?.b() = 1", "[([a])] = b", "[(a + b)] = c",
        "([(a)]) => 1", "'use strict'; [(eval)] = a", "let {[k]: a = 1, b: a} = c", "[{__proto__: a, __proto__: b}.c] = d",
        "for (async of a);", "for (let.a of b);", "let l\\u0065t", "'use strict'; let: 1", "\\u0061sync () => {}",
        "using a = b", "{ using a }", "{ using a = b, [c] = d }", "{ await using a = b }", "for (using a in b);",
        "if (a) using b = c", "switch (a) { case 1: using b = c }", "super()", "class A { constructor() { super().a } }",
        "class A extends B { constructor() { new super() } }", "class A { a = arguments }", "class A { #a; m() { 1 + #a in b } }",
        "a = /(?<a>.)(?<a>.)/", "throw\n;", "async () => class { [await] }",
        "async () => class { a = async () => await; }", "async () => class { a = await 1 }", "class A { static { await; } }",
    ];
    for source in sources {
        assert!(
            verdict(false, &format!("async(1);{source}").replace("async(1);'use strict';", "'use strict';async(1);"))
                .is_err(),
            "{source}"
        );
    }
}

#[test]
fn a_division_may_start_the_line_after_a_contextual_keyword() {
    assert_eq!(super::script("a = async\n/b/g").body.statements.len(), 1);
    assert!(verdict(false, "let\n/=/").is_err());
}

#[test]
fn text_may_hold_the_letters_that_serve_as_marks() {
    let all: String = ('\u{3400}'..='\u{D7A3}').collect();
    for source in ["var \u{A000} = '\\uA001', \\u{A002}; async(\u{A000})".to_owned(), format!("async('{all}')")] {
        assert_eq!(verdict(false, &source), Ok(()));
    }
}

#[test]
fn files_may_start_with_a_byte_order_mark_and_a_hashbang() {
    for is_module in [false, true] {
        assert_eq!(verdict(is_module, "\u{FEFF}#!/bin/sh '\na"), Ok(()));
        assert!(verdict(is_module, " #!/bin/sh\na").is_err());
    }
}

#[test]
fn a_class_may_extend_a_class_expression_in_a_repaired_text() {
    for parent in ["class {}", "class extends class { async a() {} } {}", "new class {}().b", "function () {}"] {
        assert_eq!(
            verdict(false, &format!("async(1); class A extends {parent} {{ async m() {{}} }}")),
            Ok(()),
            "{parent}"
        );
    }
}

#[test]
fn a_regular_expression_may_start_the_line_after_what_no_operator_continues() {
    #[rustfmt::skip]
    let lines = [
        "import 'a'", "import a from 'a'", "import a from 'a' with { type: 'json' }", "export * from 'a'", "export {}",
        "export { a } from 'a'", "var a, b", "let a = f(1, 2), b",
    ];
    for line in lines {
        assert_eq!(verdict(true, &format!("{line}\n/[(]/.test('(')\nexport const c = 1")), Ok(()), "{line}");
    }
    assert_eq!(verdict(true, "var a; a, a\n/ (a / 2)\nexport const c = 1"), Ok(()));
}
