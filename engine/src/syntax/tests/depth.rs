//! Deep and long texts, on a small stack.

use super::verdict;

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
