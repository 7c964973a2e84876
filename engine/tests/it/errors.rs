//! Errors, their stacks and the stack trace API.

use espalier_engine::{Context, ErrorKind, Source};

use crate::script::outcome;

#[test]
fn the_stack_comes_first_and_is_not_enumerable() {
    assert_eq!(
        outcome("Object.getOwnPropertyNames(new AggregateError([], 'm', { cause: 1 })).join()"),
        "stack,message,cause,errors"
    );
    assert_eq!(outcome("JSON.stringify(new Error('m'))"), "{}");
}

#[test]
fn the_header_of_a_stack_is_fixed_when_it_is_first_read() {
    assert_eq!(
        outcome(
            r"class A extends Error { constructor(m) { super(m); this.name = 'A' } }; new A('m').stack.split('\n')[0]"
        ),
        "A: m"
    );
    assert_eq!(outcome(r"var e = new Error('a'); e.stack; e.message = 'b'; e.stack.split('\n')[0]"), "Error: a");
}

#[test]
fn the_constructors_of_a_subclass_are_not_in_the_stack() {
    assert_eq!(
        outcome(
            r"class A extends Error { constructor() { super() } }; class B extends A {}; function make() { return new B() }; make().stack.split('\n')[1].split(' (')[0]"
        ),
        "    at make"
    );
}

#[test]
fn capturing_a_stack_leaves_out_the_given_function() {
    assert_eq!(
        outcome(
            "function inner(o) { Error.captureStackTrace(o, inner) }; function outer(o) { inner(o) }; var o = { name: 'N' }; outer(o); o.stack.split(' (')[0]"
        ),
        "N\n    at outer"
    );
    assert_eq!(
        outcome("Error.captureStackTrace(Object.freeze({}))"),
        "TypeError: Cannot define property stack, object is not extensible"
    );
}

#[test]
fn the_limit_bounds_the_frames() {
    assert_eq!(
        outcome(
            r"Error.stackTraceLimit = 3; function f(n) { return n ? f(n - 1) : new Error() }; f(20).stack.split('\n').length"
        ),
        "4"
    );
    assert_eq!(outcome("Error.stackTraceLimit = 0; new TypeError('m').stack"), "TypeError: m");
}

#[test]
fn a_script_can_prepare_the_stack_from_call_sites() {
    assert_eq!(
        outcome(
            "Error.prepareStackTrace = (e, sites) => sites; function f() { return new Error().stack[0] }; [f().getFunctionName(), f().getLineNumber(), f().isNative()].join()"
        ),
        "f,1,false"
    );
    assert_eq!(
        outcome(
            r"Error.prepareStackTrace = (e) => 'my ' + e.stack.split('\n')[0]; var e = new Error('m'); e.stack + '|' + e.stack"
        ),
        "my Error: m|my Error: m"
    );
}

#[test]
fn the_stack_can_be_assigned_and_deleted() {
    assert_eq!(outcome("var e = new Error(); e.stack = 1; e.stack"), "1");
    assert_eq!(outcome("var e = new Error(); delete e.stack; 'stack' in e"), "false");
}

#[test]
fn the_host_sees_where_an_error_was_made_even_if_its_stack_is_replaced() {
    let mut cx = Context::new();
    let source = Source::new("a.js", "function f() {\n  return new Error();\n}\nvar e = f(); e.stack = ''; e");
    let error = cx.run_script(&source).unwrap().into_object().unwrap();
    assert_eq!(error.error_sites()[0].to_string(), "f (a.js:2:10)");
    assert!(error.is_error() && cx.new_error(ErrorKind::Range, "m").is_error() && !cx.global().is_error());
}

#[test]
fn a_name_that_reads_the_stack_does_not_overflow_the_native_one() {
    let script = "var e = new Error(); Object.defineProperty(e, 'name', { get() { return e.stack } }); typeof e.stack";
    assert_eq!(outcome(script), "string");
}

#[test]
fn each_line_terminator_counts_once_in_narrow_and_wide_texts() {
    for (breaks, place) in [("\n\r\n\r\r\n\n\r", "text:7:2"), ("\r\n\u{2028}\r\u{2029}\n", "text:6:2")] {
        let mut cx = espalier_engine::Context::new();
        let source = espalier_engine::Source::new("text", format!("{breaks} new Error().stack\r"));
        let stack = cx.enter(|cx| cx.run_script(&source)?.to_string(cx)).unwrap().to_string();
        assert!(stack.contains(place), "{stack}");
    }
}
