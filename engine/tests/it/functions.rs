//! `call`, `apply`, `bind` and the text of functions.

use crate::script::outcome;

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
