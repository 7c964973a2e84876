//! A function is parsed at its first call, and nothing but time and memory tells.

use espalier_engine::{Context, Script, Source, Termination, Value};

use crate::script::outcome_in;

fn context(is_eager: bool) -> Context {
    let mut cx = Context::new();
    cx.set_eager_parsing(is_eager);
    cx
}

#[track_caller]
fn check_both_ways(script: &str, expected: &str) {
    for is_eager in [false, true] {
        assert_eq!(outcome_in(&mut context(is_eager), script), expected, "{script}");
    }
}

#[test]
fn an_error_in_a_function_that_is_never_called_comes_before_anything_runs() {
    for (body, message, column) in [
        ("let a; var a", "Identifier 'a' has already been declared", 40),
        ("return /(/", "Invalid regular expression: /(/: Unterminated group", 36),
        ("() => this.#a", "Private field '#a' must be declared in an enclosing class", 40),
        ("'use strict'; 010", "Octal literals are not allowed in strict mode.", 43),
        ("({ a = 1 })", "Invalid shorthand property initializer", 34),
        ("super.a", "'super' keyword unexpected here", 29),
    ] {
        let mut cx = Context::new();
        let error = cx.eval(&format!("ran = 1; function unused() {{{body}}}")).unwrap_err();
        assert_eq!((error.name(), error.message()), (Some("SyntaxError"), message));
        let script = format!(
            "try {{ eval({:?}) }} catch (error) {{ error.stack }}",
            format!("ran = 1; function unused() {{{body}}}")
        );
        let [lazy, eager] = [false, true].map(|is_eager| outcome_in(&mut context(is_eager), &script));
        assert_eq!(lazy, eager);
        assert!(lazy.contains(&format!(":1:{column}")), "{lazy}");
        assert_eq!(outcome_in(&mut cx, "typeof ran"), "undefined");
    }
}

#[test]
fn a_late_function_sees_the_scopes_that_an_early_one_would() {
    for (script, expected) in [
        ("function f() { let a = 1, b = 2; return () => () => eval('a + b') } f()()()", "3"),
        ("function f() { const g = () => a; eval('var a = 4'); return g() } f()", "4"),
        ("var a = 1; function f(o) { with (o) return () => a } `${f({ a: 2 })()}${f({})()}`", "21"),
        ("function f(g = () => a) { var a = 2; return g() } var a = 1; f()", "1"),
        ("function f() { let g = 1; return () => { { function g() {} } return typeof g } } f()()", "function"),
        ("function f() { let g = 1; return () => { { let g; { function g() {} } } return g } } f()()", "1"),
        ("function f() { return () => [this, new.target, arguments[0]] } f.call('a', 'b')().join()", "a,,b"),
        ("class A { #a = 1; m() { return () => eval('() => this.#a')() } } new A().m()()", "1"),
        ("class A extends Array { a = 2; constructor() { (() => (() => super(1, 2))())() } } new A().a", "2"),
        ("const o = { __proto__: { a: 5 }, m() { return () => super.a } }; o.m()()", "5"),
        ("const f = function g(n) { return n ? () => g(n - 1) : 'end' }; f(2)()()", "end"),
        ("const tag = (t) => t, f = () => tag`a`; f() === f()", "true"),
        ("switch (1) { case [1].find((a) => a): let a = 2; a }", "2"),
    ] {
        check_both_ways(script, expected);
    }
}

#[test]
fn a_function_has_its_name_length_and_text_before_and_after_its_first_call() {
    let script = "
        const o = { async *'a b'(a, b = 1, c) { /* a comment of some length */ }, set c(d) {}, e: (f, ...g) => (f) };
        const all = [o['a b'], Object.getOwnPropertyDescriptor(o, 'c').set, o.e, Function('h', 'i', '')];
        const describe = () => all.map((f) => `${f.name}|${f.length}|${f}`).join(';');
        const before = describe();
        all.forEach((f) => f());
        before === describe() && before";
    let expected = "a b|1|async *'a b'(a, b = 1, c) { /* a comment of some length */ };set c|1|set c(d) {};\
        e|1|(f, ...g) => (f);anonymous|2|function anonymous(h,i\n) {\n\n}";
    check_both_ways(script, expected);
}

#[test]
fn a_trace_has_the_places_of_the_text_after_comments_and_holes() {
    let script =
        "const a = { b: '😀', c() { /* 😀 a comment\r\n of some length */ const d = /=/, e = () => {}; d.e.f } };
        try { (function g() { a.c() })() } catch (error) { error.stack.split('\\n').slice(1, 3).join() }";
    check_both_ways(script, "    at Object.c (test.js:2:53),    at g (test.js:3:33)");
}

#[test]
fn a_first_call_at_the_end_of_the_stack_is_a_range_error_and_a_later_one_works() {
    let script = format!(
        "const fresh = [() => {0}1{1}, function* () {{ yield 1 }}, class {{ constructor() {{ this.a = 1 }} }}];
        const uses = [() => fresh[0](), () => fresh[1]().next(), () => new fresh[2]()];
        const results = uses.map((use) => {{
            let failures = 0;
            const dive = () => {{
                try {{ return dive() }} catch {{}}
                try {{ return use() }} catch (error) {{ failures += error instanceof RangeError ? 1 : NaN; throw error }}
            }};
            return [JSON.stringify(dive()).replaceAll(/[[\\]]/g, ''), failures > 0];
        }});
        results.join()",
        "[".repeat(200),
        "]".repeat(200)
    );
    let run = move || outcome_in(&mut Context::new(), &script);
    let outcome = std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap();
    assert_eq!(outcome, r#"1,true,{"value":1,"done":false},true,{"a":1},true"#);
}

/// The bytes that the heap keeps for having run a script.
fn kept_by(cx: &mut Context, source: &Source) -> usize {
    cx.collect_garbage();
    let before = cx.heap_size();
    cx.run_script(source).unwrap();
    cx.collect_garbage();
    cx.heap_size().saturating_sub(before)
}

#[test]
fn code_counts_towards_the_heap_only_once_it_is_parsed() {
    let source = Source::new("large.js", format!("function f(a) {{ {} }}", "a = a + 1;".repeat(20_000)));
    let early = kept_by(&mut context(true), &source);
    let mut cx = context(false);
    assert!(kept_by(&mut cx, &source) < early / 100);
    assert!(kept_by(&mut cx, &Source::new("call.js", "f(1)")) > early / 2);
}

#[test]
fn a_function_too_large_for_the_heap_limit_stops_its_first_call_alone() {
    let mut cx = Context::new();
    cx.set_max_heap(cx.heap_size() + (8 << 20));
    cx.eval(&format!("function f(a) {{ {} return a }}", "a = a + 1;".repeat(30_000))).unwrap();
    assert_eq!(cx.eval("f(0)").unwrap_err().termination(), Some(Termination::HeapLimit));
    cx.set_max_heap(1 << 30);
    assert_eq!(outcome_in(&mut cx, "f(0)"), "30000");
}

#[test]
fn an_interrupt_ends_the_reading_of_a_long_text() {
    // Parsing to the end would give a SyntaxError. The first is too long for the recogniser, the second for the parser.
    for (statements, is_eager) in [(100_000, false), (10_000, false), (10_000, true)] {
        let mut cx = context(is_eager);
        let source = Source::new("long.js", "a = b;".repeat(statements) + "@");
        cx.interrupt_handle().interrupt();
        let thrown = cx.check_script(&source).unwrap_err();
        assert_eq!(cx.termination(&thrown).map(|(why, _)| why), Some(Termination::Interrupted));
    }
}

#[test]
fn a_prepared_script_runs_its_late_functions_in_each_realm() {
    let mut cx = Context::new();
    let source =
        Source::new("each.js", "(function () { return () => class { #a = []; static is = (o) => #a in o } })()()");
    let script = Script::parse(&mut cx, &source).unwrap();
    for name in ["A", "B"] {
        let realm = cx.create_realm();
        let class: Value = cx.in_realm(&realm, |cx| script.run(cx)).unwrap();
        cx.define_global(name, class).unwrap();
    }
    assert_eq!(outcome_in(&mut cx, "[A.is(new A()), A.is(new B()), B.is(new B())]"), "true,false,true");
}

#[test]
fn a_large_literal_of_data_is_what_the_parser_would_make_of_it() {
    let wide: String = (0..300).map(|index| format!("k{index}: {index},")).collect();
    let script = format!(
        r#"const make = () => [
            {{ b: 1, 2: 'two', a: -0, b: 0x1F, 1e21: !0, 'é\u{{1F600}}': '\x41\
', if: null, 1.50: .5e1 }}, {{}}, [], [[-1.5, true]], {{ {wide} }},
        ];
        const [once, first] = [make(), make()];
        first[3][0].push(1);
        const second = make();
        if (JSON.stringify(once) !== JSON.stringify(second)) throw once;
        JSON.stringify([second.slice(0, 4), Object.is(second[0].a, -0), Object.values(second[4]).at(-1), first[1] === second[1]])"#
    );
    let expected =
        r#"[[{"2":"two","b":31,"a":0,"1e+21":true,"é😀":"A","if":null,"1.5":5},{},[],[[-1.5,true]]],true,299,false]"#;
    check_both_ways(&script, expected);
    let padding = "1,".repeat(100);
    check_both_ways(&format!("[{{ '__proto__': null }}, {padding}][0] instanceof Object"), "false");
    check_both_ways(&format!("0 in [, {padding}]"), "false");
}
