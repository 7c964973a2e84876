//! Positions and function names.

use super::walk::Walk;
use super::{excerpt, script};

fn functions(source: &str) -> Vec<(String, String)> {
    Walk::of(&script(source).body).functions.into_iter().map(|(name, span)| (name, excerpt(source, span))).collect()
}

#[test]
fn an_expression_spans_its_first_token_to_its_last() {
    #[rustfmt::skip]
    let expressions = [
        "a.b(c)", "(a)[b /* ] */ ]", "(a + b) * (c)", "new a[0]", "-a[0]", "++a[0]", "(a) = b[0]", "a?.[0](1).b", "f()`x${y}`",
        "x => `${x}`", "() => a[0]", "class { a = [1]; }", "async(1)[2]", "f()++", "({[k]: a = 1} = o).b", "a ? b : c[0]",
    ];
    for expression in expressions {
        let source = format!("x = '😀\\\r\n😀', [{expression}]");
        let spans = Walk::of(&script(&source).body).expressions;
        assert_eq!(excerpt(&source, spans[4]), expression);
    }
}

#[test]
fn a_function_spans_the_text_that_to_string_gives() {
    for (before, text, after) in [
        ("", "async function /* a */ * f(a) { }", " // b"),
        ("", "class /* class */ A extends (B) { ; /* } */ }", ""),
        ("x = {", "get [a]() {}", "}"),
        ("x = {", "async *a() {}", "}"),
        ("class A { static ", "set #a(b) {}", "}"),
        ("using(async), ", "async a => a[0]", ";"),
    ] {
        let found = functions(&format!("'😀';{before}{text}{after}"));
        assert_eq!(found.last().unwrap().1, text);
    }
}

#[test]
fn large_wrapped_functions_keep_their_spans() {
    let function = format!("function () {{ {} }}", "a;".repeat(1000));
    for source in [format!("({function})()"), format!("({function}()).a"), format!("({function}).call(this)")] {
        let walk = Walk::of(&script(&source).body);
        assert_eq!(excerpt(&source, walk.expressions[0]), source);
        assert_eq!(excerpt(&source, walk.functions[0].1), function);
    }
}

#[test]
fn anonymous_functions_take_the_name_of_their_target() {
    for (source, name) in [
        ("var a = (function () {})", "a"),
        ("a ??= () => {}", "a"),
        ("[a = class {}] = b", "a"),
        ("({[k]: async = () => {}} = b)", "async"),
        ("a = function b() {}", "b"),
        ("x = {0x10: () => {}}", "16"),
        ("x = {get 'a b'() {}}", "get a b"),
        ("x = {[a]: () => {}}", "?"),
        ("class A { #a = () => {} }", "#a"),
        ("(a) = () => {}", ""),
        ("a += () => {}", ""),
        ("a.b = () => {}", ""),
        ("a = (0, () => {})", ""),
        ("x = {__proto__: () => {}}", ""),
    ] {
        assert_eq!(functions(source).last().unwrap().0, name, "{source}");
    }
}
