//! Which names the scopes bind and capture.

use super::script;
use super::walk::Walk;
use crate::syntax::scope::Scope;

/// Captured names have a `*`.
fn describe(scope: &Scope) -> String {
    let bindings = scope.bindings();
    let names =
        bindings.iter().map(|binding| format!("{}{}", binding.name, if binding.cell.is_some() { "*" } else { "" }));
    format!("{:?}({})", scope.kind, names.collect::<Vec<_>>().join(" "))
}

/// All but the script's own.
fn scopes(source: &str) -> String {
    Walk::of(&script(source).body).scopes[1..].iter().map(|scope| describe(scope)).collect::<Vec<_>>().join(" ")
}

#[test]
fn only_what_an_inner_function_reaches_is_captured() {
    assert_eq!(scopes("function f(a, b) { () => a + c; b; var c }"), "Function(a* b c* %this) Function()");
    assert_eq!(
        scopes("function f(a) { a => a; { let a; () => a } }"),
        "Function(a %this) Function(a) Block(a*) Function()"
    );
    assert_eq!(scopes("function f() { () => this + new.target }"), "Function(%this* %new.target*) Function()");
}

#[test]
fn parameter_expressions_give_the_body_its_own_scope() {
    assert_eq!(scopes("function f(a, b = () => a) { var a }"), "Function(a* b %this) Function() Body(a)");
    assert_eq!(scopes("function f([a], ...b) { var a, c }"), "Function(a b c %this)");
}

#[test]
fn a_mapped_arguments_object_captures_the_parameters() {
    assert_eq!(scopes("function f(a) { arguments }"), "Function(a* %this arguments)");
    assert_eq!(scopes("function f(a) { var arguments }"), "Function(a* arguments %this)");
    assert_eq!(scopes("function f(a) { 'use strict'; arguments }"), "Function(a %this arguments)");
    assert_eq!(scopes("function f(a) { let arguments; arguments }"), "Function(a arguments %this)");
    assert_eq!(scopes("function f(a = 1) { var arguments }"), "Function(a %this arguments) Body(arguments)");
}

#[test]
fn a_function_expression_binds_its_name_only_if_used() {
    assert_eq!(scopes("(function f() { f })"), "Function(%this f)");
    assert_eq!(scopes("(function f() {})"), "Function(%this)");
}

#[test]
fn a_direct_eval_captures_all_that_it_sees() {
    let all = "Function(a* %eval* %this* %new.target* %function* arguments*) Block(b*) Block(c)";
    assert_eq!(scopes("function f(a) { { let b; eval('') } { let c } }"), all);
    assert_eq!(scopes("function f(a) { eval?.('') }"), "Function(a %this)");
}

#[test]
fn a_class_body_binds_private_names_and_computed_keys() {
    let found = scopes("(class { #a; get #b() {} static #c() {} [k] = 1 })");
    assert!(found.starts_with("ClassBody(#a* %brand* %get#b* #b* %static_brand* #c* %key0*)"), "{found}");
}

#[test]
fn a_function_in_a_block_gets_a_variable_unless_it_would_clash() {
    let variables = |source| script(source).block_function_vars.iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(variables("{ function a() {} function* b() {} function c() {} } let c"), ["a"]);
    assert_eq!(variables("try {} catch (a) { { function a() {} } }"), ["a"]);
    assert_eq!(variables("try {} catch ([a]) { { function a() {} } }"), [""; 0]);
    assert_eq!(variables("'use strict'; { function a() {} }"), [""; 0]);
}
