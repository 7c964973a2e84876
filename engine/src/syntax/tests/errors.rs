//! What an error says, and where.

use super::{excerpt, verdict};

/// The blamed text is between `«` and `»`.
fn assert_error(is_module: bool, marked: &str, message: &str) {
    let source = marked.replace(['«', '»'], "");
    let error = verdict(is_module, &source).expect_err(marked);
    let before = excerpt(&source, crate::syntax::tree::Span { start: 0, end: error.span.start });
    let blamed = excerpt(&source, error.span);
    let found = format!("{before}«{blamed}»{}", &source[before.len() + blamed.len()..]);
    assert_eq!((&*found, &*error.message), (marked, message));
}

#[test]
fn script_errors_have_the_words_of_v8_and_blame_the_right_token() {
    for (marked, message) in [
        ("'😀';\r\na «b»", "Unexpected identifier 'b'"),
        ("async(using); a «1»", "Unexpected number"),
        ("a; «}»", "Unexpected token '}'"),
        ("f(«1» 2)", "missing ) after argument list"),
        ("a;\nx = «'abc»\n", "Invalid or unexpected token"),
        ("let a; { let b; let «b» }", "Identifier 'b' has already been declared"),
        ("function f(a) { var b; let «b» }", "Identifier 'b' has already been declared"),
        ("for (;;) { break }\n«break»", "Illegal break statement"),
        ("a: for (;;) { continue «b» }", "Undefined label 'b'"),
        ("function f() { return }\nif (a) «return»", "Illegal return statement"),
        ("({a = 1} = b); f({a «=» 1})", "Invalid shorthand property initializer"),
        ("function f() { «await» a }", "await is only valid in async functions and the top level bodies of modules"),
        ("«import» a from 'b'", "Cannot use import statement outside a module"),
        ("class A { m() { this.«#a» } }", "Private field '#a' must be declared in an enclosing class"),
        ("function f() { «super».a }", "'super' keyword unexpected here"),
        ("var {a «b»} = c", "Unexpected identifier 'b'"),
        ("var «[a]»;", "Missing initializer in destructuring declaration"),
        ("a = «/(/»", "Invalid regular expression: /(/: Unterminated group"),
        ("async () => { for await (a«;»;); }", "Unexpected token ';'"),
    ] {
        assert_error(false, marked, message);
    }
}

#[test]
fn module_errors_have_the_words_of_v8_and_blame_the_right_token() {
    for (marked, message) in [
        ("export {«a»}", "Export 'a' is not defined in module"),
        ("export let a; export {a as «a»}", "Duplicate export of 'a'"),
        ("import a from 'a'; let «a»", "Identifier 'a' has already been declared"),
        ("import {a «b»} from 'a'", "Unexpected identifier 'b'"),
        ("if (a) «import» 'a'", "Unexpected token 'import'"),
        ("{ «export» let a }", "Unexpected token 'export'"),
        ("export default 1«,» a = 2", "Unexpected token ','"),
        ("function f() { let «await» }", "Unexpected reserved word"),
    ] {
        assert_error(true, marked, message);
    }
}

#[test]
fn input_is_incomplete_only_if_more_could_finish_it() {
    let is_incomplete = |source| verdict(false, source).unwrap_err().incomplete;
    for source in ["function f() {", "a +", "[async(1),", "`a${b}", "/* a", "'a\\", "if (a)", "class A {"] {
        assert!(is_incomplete(source), "{source}");
    }
    for source in ["'a", "a b {", "/a", "}", "let a, a"] {
        assert!(!is_incomplete(source), "{source}");
    }
}
