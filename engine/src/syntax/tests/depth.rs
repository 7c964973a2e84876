//! Deep and long texts, on a small stack.

use super::{script, verdict, with_terms};
use crate::syntax::parse::{Goal, outline};
use crate::syntax::tree::{ExprKind, StatementKind};

/// Whether the text parses, as opposed to being too deep. Its tree is dropped on the same stack.
fn parses(source: String) -> bool {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(move || verdict(false, &source));
    thread.unwrap().join().unwrap().inspect_err(|error| assert!(error.too_deep, "{}", error.message)).is_ok()
}

fn nest(open: &str, close: &str, depth: usize) -> String {
    format!("{}a{}", open.repeat(depth), close.repeat(depth))
}

const NESTINGS: &[(&str, &str)] = &[
    ("(", ")"),
    ("[", "]"),
    ("{let b;", "}"),
    ("function f() {", "}"),
    ("a => ", ""),
    ("`${", "}`"),
    ("for (let b;;) ", ""),
];

#[test]
fn nesting_beyond_real_programs_parses() {
    for (open, close) in NESTINGS {
        assert!(parses(nest(open, close, 500)), "{open}");
    }
    assert!(parses(format!("var {} = b", nest("[", "]", 4000))));
}

#[test]
fn the_deepest_text_that_the_recognizer_is_sure_of_parses_both_early_and_late() {
    const FURTHER: &[(&str, &str)] = &[
        ("if (a) {", "}"),
        ("try {", "} finally {}"),
        ("if (a); else ", ""),
        ("a || ", ""),
        ("a ? b : ", ""),
        ("!", ""),
    ];
    for (open, close) in NESTINGS.iter().chain(FURTHER) {
        let text = move |depth| format!("(x = 1) => {{ {} }}", nest(open, close, depth));
        let is_sure =
            |&depth: &usize| with_terms(|terms| outline(&text(depth).into(), Goal::Script, None, &terms).is_ok());
        let deepest = Vec::from_iter(0..5000).partition_point(is_sure) - 1;
        assert!(deepest > 200 && parses(text(deepest)), "{open}");
        let parse_late = move || match &script(&text(deepest)).body.statements[0].kind {
            StatementKind::Expression(expr) if let ExprKind::Function(function) = &expr.kind => {
                with_terms(|terms| function.parse(&terms)).is_ok()
            }
            _ => false,
        };
        assert!(std::thread::Builder::new().stack_size(2 << 20).spawn(parse_late).unwrap().join().unwrap(), "{open}");
    }
}

#[test]
fn endless_nesting_is_too_deep() {
    for (open, close) in NESTINGS {
        assert!(!parses(nest(open, close, 100_000)), "{open}");
    }
    assert!(!parses((0..100_000).map(|label| format!("a{label}:")).collect::<String>() + ";"));
    assert!(!parses(nest("!", "", 4_000_000)));
}

#[test]
fn long_flat_chains_parse() {
    for link in ["+1", ".b", "()", ",a"] {
        assert!(parses(format!("(a{})", link.repeat(30_000))), "{link}");
    }
    assert!(parses(nest("if (a) b; else ", "", 10_000)));
    assert!(parses(nest("a || ", "", 10_000)));
}

#[test]
fn statements_in_a_row_do_not_count_as_nesting() {
    for statement in ["a = b => c\n", "for (;;) {}", "a: {}", "for (;;) a;"] {
        assert!(parses(statement.repeat(5000)), "{statement}");
    }
}
