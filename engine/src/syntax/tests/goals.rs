//! Modules, `eval`, dynamic functions, wrapped files and interactive input.

use super::walk::Walk;
use super::with_terms;
use super::{script, verdict};
use crate::syntax::tree::ExportSource;
use crate::syntax::{parse_dynamic_function, parse_eval, parse_function_body, parse_interactive, parse_module};
use crate::value::JsString;

#[test]
fn a_module_lists_its_requests_imports_and_exports() {
    let source = "import a, {'b\\x20' as c} from 'm'; import * as d from 'm' assert {type: 'json'}
        export {c as e}; export * from 'm'; export const [f, g] = await a; export default function () { import.meta }";
    let module = with_terms(|terms| parse_module(&terms, &source.into())).unwrap();
    assert_eq!(module.requests.iter().map(|request| request.attributes.len()).collect::<Vec<_>>(), [0, 1]);
    let imports =
        module.imports.iter().map(|import| (import.request, import.imported.as_ref().map(ToString::to_string)));
    assert!(imports.eq([(0, Some("default".into())), (0, Some("b ".into())), (1, None)]));
    let exports = module.exports.iter().map(|export| match &export.source {
        ExportSource::Local(name) => format!("{}={name}", export.exported.name),
        ExportSource::Other { request, imported } => {
            format!("{}={request}.{}", export.exported.name, imported.as_ref().unwrap())
        }
    });
    assert_eq!(exports.collect::<Vec<_>>(), ["e=0.b ", "f=f", "g=g", "default=%default"]);
    assert_eq!((&*module.star_exports, module.awaits), (&[0][..], true));
    assert_eq!(Walk::of(&module.body).functions[0].0, "default");
}

#[test]
fn a_clause_may_follow_a_brace_directly() {
    assert_eq!(verdict(true, "function a(){}export{a}"), Ok(()));
    assert!(verdict(true, "let a}export{a}").is_err());
}

#[test]
fn a_module_has_no_html_comments() {
    assert_eq!(verdict(true, "a <!--b"), Ok(()));
    assert!(verdict(true, "a <!-- b c").is_err());
    assert!(verdict(true, "a;\n--> b").is_err());
}

#[test]
fn what_an_eval_may_do_depends_on_its_caller() {
    for (caller, code, is_valid) in [
        ("eval()", "new.target", false),
        ("function f() { () => eval() }", "new.target", true),
        ("function f() { eval() }", "super.a", false),
        ("({ m() { eval() } })", "super.a", true),
        ("({ m() { eval() } })", "super()", false),
        ("class A extends B { constructor() { eval() } }", "() => super()", true),
        ("class A { a = eval() }", "arguments", false),
        ("class A { #a = eval() }", "this.#a", true),
        ("class A { #a = eval() }", "this.#b", false),
        ("function f() { let a; { eval() } }", "var a", false),
        ("function f() { let a; () => eval() }", "var a", true),
        ("function f() { let a; eval() }", "'use strict'; var a", true),
        ("function f(a) { eval() }", "var a", true),
        ("function f(a = eval()) {}", "var arguments", false),
        ("try {} catch (a) { eval() }", "var a", true),
    ] {
        let scopes = Walk::of(&script(caller).body).scopes;
        let scope = scopes.iter().rfind(|scope| !scope.parent.as_ref().is_some_and(|parent| parent.has_body));
        assert_eq!(
            with_terms(|terms| parse_eval(&terms, &code.into(), scope.cloned(), false)).is_ok(),
            is_valid,
            "{code} in {caller}"
        );
    }
}

#[test]
fn only_a_strict_eval_binds_its_variables() {
    for (strict, outer, own) in [(false, 1, 1), (true, 0, 2)] {
        let script = with_terms(|terms| parse_eval(&terms, &"var a; let b".into(), None, strict)).unwrap();
        assert_eq!((script.vars.len(), script.body.scope.unwrap().bindings().len()), (outer, own));
    }
}

#[test]
fn a_dynamic_function_needs_parameters_and_a_body_that_are_valid_alone() {
    let parse = |parameters: &str, body: &str| {
        with_terms(|terms| parse_dynamic_function(&terms, &parameters.into(), &body.into(), true, false))
    };
    let (text, function) = parse("a, b // c", "await a").unwrap();
    assert_eq!((&*text.to_string(), function.length), ("async function anonymous(a, b // c\n) {\nawait a\n}", 2));
    for (parameters, body) in [("/*", "*/) {"), ("a) {}; function b(", ""), ("", "}; {"), ("", "} function b() {")] {
        assert!(parse(parameters, body).is_err(), "{parameters} {body}");
    }
}

#[test]
fn a_wrapped_file_may_return_but_not_close_its_wrapper() {
    let parse = |text: &str| {
        with_terms(|terms| parse_function_body(&terms, &text.into(), &["exports"])).map(|function| function.length)
    };
    assert_eq!(parse("#!/bin/sh\nvar exports; return new.target"), Ok(1));
    assert_eq!(parse("a }, function () {").unwrap_err().span.start, 2);
    assert_eq!(parse("let exports").unwrap_err().message, "Identifier 'exports' has already been declared");
}

#[test]
fn interactive_input_may_await_and_import() {
    let parse = |text: &str| {
        with_terms(|terms| parse_interactive(&terms, &JsString::from(text)))
            .map(|script| (script.awaits, script.lexicals.len()))
    };
    assert_eq!(parse("import a, * as b from 'm'; let c"), Ok((true, 3)));
    assert_eq!(parse("for await (a of b) with (a);"), Ok((true, 0)));
    assert_eq!(parse("async () => await a"), Ok((false, 0)));
    assert_eq!(parse("var await"), Ok((false, 0)));
    assert!(parse("import {a,").unwrap_err().incomplete);
    assert!(parse("export let a").is_err());
}
