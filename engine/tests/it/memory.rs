//! What is no longer used is freed, and what is used survives.

use espalier_engine::{Context, Source};

/// How much the heap grows over a second and a third run of `work`, once garbage is collected.
fn growth(cx: &mut Context, mut work: impl FnMut(&mut Context)) -> usize {
    let mut size_after = |cx: &mut Context| {
        work(cx);
        cx.collect_garbage();
        cx.collect_garbage();
        cx.heap_size()
    };
    let first = size_after(cx);
    size_after(cx);
    size_after(cx).saturating_sub(first)
}

#[test]
fn dropped_things_of_every_kind_are_freed() {
    let bodies = [
        "class A { #x = i; #m() {} static s = 1 } class B extends A { y = this } new B()",
        "const o = {}; o['name' + next++] = o",
        "new Function('return ' + next++)()",
        "eval('(() => `${' + next++ + '}`)')()",
        "const g = (function* () { const self = yield; yield self })(); g.next(); g.next(g)",
        "const p = new Promise(() => {}); (async () => { await p })()",
        "const key = {}; table.set(key, { key })",
        "Symbol.for('s' + next++); new RegExp('a{' + (i % 20) + '}').test('aaa')",
    ];
    for body in bodies {
        let mut cx = Context::new();
        cx.eval(&format!(
            "var next = 0, table = new WeakMap(); function run() {{ for (let i = 0; i < 2000; i++) {{ {body} }} }}"
        ))
        .unwrap();
        let grown = growth(&mut cx, |cx| drop(cx.eval("run()").unwrap()));
        // Keeping one object of each round would take 250 kB.
        assert!(grown < 150_000, "{body}: {grown} bytes");
    }
}

#[test]
fn ten_thousand_contexts_leave_memory_flat() {
    let source = Source::new("main", "export class A { #x = new Map([[1, /a/]]) } await new A()");
    let grown = growth(&mut Context::new(), |_| {
        for _ in 0..3334 {
            Context::new().eval_module(&source).unwrap();
        }
    });
    assert!(grown < 20_000, "{grown} bytes");
}

#[test]
fn old_holders_keep_their_young_values() {
    let mut cx = Context::new();
    let holders = "var object = { a: 0 }, array = [0], map = new Map(), weak = new WeakMap(), cell, global;
        var closure = (() => { let kept; return (value) => (value ? (kept = value) : kept) })();
        var generator = (function* () { const kept = yield; yield; yield kept })(); generator.next();
        let lexical; class P { static #p; static swap(value) { return value ? (P.#p = value) : P.#p } }";
    cx.eval(holders).unwrap();
    cx.collect_garbage();
    cx.set_collection_stress(true);
    let script = "const young = (n) => ({ n }), churn = () => { for (let i = 0; i < 20; i++) young(-1) };
        object.a = young(1); churn(); object.b = young(2); churn(); array[0] = young(3); churn(); array.push(young(4)); churn();
        map.set(1, young(5)); churn(); weak.set(object, young(6)); churn(); closure(young(7)); churn();
        generator.next(young(8)); churn(); global = young(9); churn(); lexical = young(10); churn(); P.swap(young(11)); churn();
        Object.setPrototypeOf(object, young(12)); churn();
        [object.a, object.b, ...array, map.get(1), weak.get(object), closure(), generator.next().value, global, lexical,
         P.swap(), object].map((it) => it.n).join()";
    let result = cx.eval(script).unwrap();
    cx.set_collection_stress(false);
    assert_eq!(result.as_string().unwrap().to_string(), "1,2,3,4,5,6,7,8,9,10,11,12");
}

#[test]
fn a_sliver_of_a_string_does_not_keep_the_whole_alive() {
    let mut cx = Context::new();
    cx.eval("var kept = []").unwrap();
    let grown = growth(&mut cx, |cx| drop(cx.eval("kept.push('x'.repeat(1e6).toUpperCase().slice(0, 80))").unwrap()));
    assert!(grown < 100_000, "{grown} bytes");
}
