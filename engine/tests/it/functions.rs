//! `call`, `apply`, `bind`, `caller` and the text of functions.

use crate::script::{check, check_json, outcome};

#[test]
fn a_bound_function_takes_its_name_and_length_from_its_target() {
    assert_eq!(outcome("var b = function f(a, b, c) {}.bind(null, 1); b.name + b.length"), "bound f2");
    assert_eq!(
        outcome(
            "function f() {}; Object.defineProperty(f, 'length', { value: Infinity }); f.bind(0, 1).bind().name + f.bind(0, 1).length"
        ),
        "bound bound fInfinity"
    );
}

#[test]
fn apply_reads_holes_and_array_likes() {
    assert_eq!(outcome("Array.prototype[1] = 'x'; ((...a) => a.join()).apply(null, [1, , 3])"), "1,x,3");
    assert_eq!(outcome("((...a) => a.join()).apply(null, { 0: 'a', 1: 'b', length: 1 })"), "a");
    assert_eq!(outcome("((...a) => a.length).apply(null, { length: 9 })"), "9");
}

#[test]
fn only_sloppy_functions_may_be_asked_for_their_caller() {
    assert_eq!(outcome("(function () {}).caller == null"), "true");
    assert_eq!(
        outcome("(function () { 'use strict' }).caller"),
        "TypeError: 'caller', 'callee', and 'arguments' properties may not be accessed on strict mode functions or the arguments objects for calls to them"
    );
}

#[test]
fn a_built_in_function_shows_no_source() {
    assert_eq!(
        outcome("Math.max.toString() + (() => {}).bind()"),
        "function max() { [native code] }function () { [native code] }"
    );
}

#[test]
fn a_sloppy_function_names_its_caller_unless_that_is_strict_or_a_coroutine() {
    let script = "function who() { return who.caller?.name ?? String(who.caller); }
        function sloppy() { return [who(), who.call(), eval('who()'), (function strict() { 'use strict'; return who(); })()]; }
        [sloppy(), who(), who.caller, who['arguments']].map(String).join(' ')";
    check(script, "sloppy,sloppy,sloppy,null null null null");
    check("function who() { return who.caller; } (function* () { yield who(); })().next().value", "null");
}

#[test]
fn a_sloppy_function_shows_a_copy_of_the_arguments_of_its_latest_call() {
    let f = "function f(a, b) { let local = 0; a = 'new'; f.arguments[1] = local; return [...f.arguments]; }";
    let calls = "[f(), f(1), f(1, 2, 3), f.apply(0, [1, 2, 3, 4]), new f(1, 2, 3), f(...Array(30).keys()).length]";
    check_json(
        &format!("(() => {{ {f} return {calls}; }})()"),
        r#"[[],["new"],["new",2,3],["new",2,3,4],["new",2,3],30]"#,
    );
    check("function f(n) { return n ? f(n - 1, 'inner') : [...f.arguments]; } f(1, 'outer')", "0,inner");
}

#[test]
fn only_sloppy_functions_have_a_caller() {
    let script = "[() => {}, function* () {}, class {}, Math.max, function () { 'use strict'; }]
        .filter((f) => { try { f.caller; } catch (error) { return error instanceof TypeError; } }).length";
    check(script, "5");
    check(
        "function f() {} Object.defineProperty(Function.prototype, 'caller', { get: () => 'mine' }); f.caller",
        "mine",
    );
}
