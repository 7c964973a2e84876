//! What a host can make of further realms: backed global objects, prepared code, jobs apart and interruptible parts.

use std::sync::mpsc::channel;

use espalier_engine::{Context, Object, Realm, Script, Source, Termination};

use crate::script::outcome_in;

fn object(cx: &mut Context, text: &str) -> Object {
    cx.eval(text).unwrap().into_object().unwrap()
}

fn realm_backed_by(cx: &mut Context, backing: &Object) -> Realm {
    let realm = cx.create_realm();
    cx.in_realm(&realm, |cx| cx.back_global_with(backing));
    realm
}

#[test]
fn a_backed_global_reads_and_writes_its_backing() {
    let mut cx = Context::new();
    let backing = object(&mut cx, "globalThis.box = { given: 1 }");
    let realm = realm_backed_by(&mut cx, &backing);
    let script =
        "var declared = given + 1; function read() { return given; } let lexical; this[3] = read(); typeof Map";
    assert_eq!(cx.in_realm(&realm, |cx| outcome_in(cx, script)), "function");
    assert_eq!(outcome_in(&mut cx, "Object.keys(box) + ' ' + box.declared"), "3,given,read,declared 2");
    assert_eq!(outcome_in(&mut cx, "box.given = 7; box.read()"), "7");
    assert_eq!(outcome_in(&mut cx, "delete box.given; box.read()"), "ReferenceError: given is not defined");
}

#[test]
fn a_realm_that_only_its_backing_leads_to_is_collected() {
    let mut cx = Context::new();
    let before = cx.realm_count();
    let backing = Object::new(&mut cx);
    let realm = realm_backed_by(&mut cx, &backing);
    cx.in_realm(&realm, |cx| outcome_in(cx, "function kept() { return this; }"));
    drop(realm);
    cx.collect_garbage();
    assert_eq!(cx.realm_count(), before + 1);
    drop(backing);
    cx.collect_garbage();
    assert_eq!(cx.realm_count(), before);
}

#[test]
fn a_parsed_script_runs_anew_in_each_realm() {
    let mut cx = Context::new();
    let text = "var count = (this.count ?? 0) + 1; new (class { #own = count; get = () => this.#own })().get()";
    let script = Script::parse(&mut cx, &Source::new("count.js", text)).unwrap();
    let realm = cx.create_realm();
    let counts = [script.run(&mut cx), script.run(&mut cx), cx.in_realm(&realm, |cx| script.run(cx))];
    assert_eq!(counts.map(|count| count.unwrap().as_number()), [Some(1.0), Some(2.0), Some(1.0)]);
}

#[test]
fn a_function_within_objects_finds_the_innermost_name() {
    let mut cx = Context::new();
    let scopes = [object(&mut cx, "({ a: 1, b: 2, c: 3 })"), object(&mut cx, "({ b: 20 })")];
    let source = Source::new("body.js", "'use strict'; return () => [a, b, c];");
    let function = cx.compile_function_within(&source, &["c"], &scopes).unwrap();
    cx.define_global("made", function).unwrap();
    assert_eq!(outcome_in(&mut cx, "made(300)()"), "1,20,300");
    assert_eq!(outcome_in(&mut cx, "made"), "function (c) {\n'use strict'; return () => [a, b, c];\n}");
}

#[test]
fn a_column_offset_moves_only_the_first_line() {
    let mut cx = Context::new();
    let source = Source::builder("page.html", "var a = Error().stack;\na + Error().stack").offset(10, 100).build();
    let stacks = cx.run_script(&source).unwrap().to_string(&mut cx).unwrap().to_string();
    assert_eq!(stacks, "Error\n    at page.html:11:109Error\n    at page.html:12:5");
}

#[test]
fn an_importer_answers_for_its_source_and_the_evals_in_it() {
    let mut cx = Context::new();
    let source = Source::builder("own.js", "eval('import(`x`, { with: { type: `y` } })')");
    let source = source.importer(|_, specifier, attributes| Ok(format!("{specifier} {}", attributes[0].1).into()));
    let promise = cx.run_script(&source.build()).unwrap();
    assert_eq!(cx.settle(&promise).unwrap().as_string().unwrap().to_string(), "x y");
}

#[test]
fn code_from_strings_is_refused_in_one_realm_alone() {
    let mut cx = Context::new();
    let realm = cx.create_realm();
    cx.in_realm(&realm, |cx| {
        cx.refuse_code_from_strings();
        for script in ["eval('1')", "(0, eval)('1')", "Function('')", "(async () => {}).constructor('')"] {
            assert_eq!(outcome_in(cx, script), "EvalError: Code generation from strings disallowed for this context");
        }
    });
    assert_eq!(outcome_in(&mut cx, "eval('1')"), "1");
}

#[test]
fn jobs_that_are_set_apart_wait_for_their_realm() {
    let mut cx = Context::new();
    let realm = cx.create_realm();
    outcome_in(&mut cx, "Promise.resolve().then(() => { globalThis.ran = true; })");
    let script = "var log = []; (async () => { await 0; log.push(1); await Promise.resolve(); log.push(2); })()";
    cx.in_realm(&realm, |cx| {
        cx.set_realm_jobs_apart();
        outcome_in(cx, script);
        cx.run_realm_jobs().unwrap();
        assert_eq!(outcome_in(cx, "Promise.resolve().then(() => log.push(3)); log"), "1,2");
    });
    assert_eq!(outcome_in(&mut cx, "globalThis.ran"), "undefined");
    cx.run_jobs().unwrap();
    assert_eq!(outcome_in(&mut cx, "ran"), "true");
    cx.in_realm(&realm, |cx| {
        assert_eq!(outcome_in(cx, "log"), "1,2");
        cx.run_realm_jobs().unwrap();
        assert_eq!(outcome_in(cx, "log"), "1,2,3");
    });
}

#[test]
fn an_interrupt_ends_the_part_that_it_belongs_to() {
    let mut cx = Context::new();
    let endless = Source::new("endless.js", "for (;;) try { for (;;); } catch {}");
    let inner_is_stopped = cx.interruptible(|cx, _| {
        cx.interruptible(|cx, inner| {
            inner.interrupt();
            cx.run_script(&endless)
        })
    });
    assert!(matches!(inner_is_stopped, Ok(Some(None))));
    let outer_is_stopped = cx.interruptible(|cx, outer| {
        outer.interrupt();
        cx.interruptible(|cx, _| cx.run_script(&endless))
    });
    assert!(matches!(outer_is_stopped, Ok(None)));
    let all_is_stopped = cx.interruptible(|cx, part| {
        part.interrupt();
        cx.interrupt_handle().interrupt();
        cx.run_script(&endless)
    });
    assert!(matches!(cx.termination(&all_is_stopped.unwrap_err()), Some((Termination::Interrupted, _))));
    assert_eq!(outcome_in(&mut cx, "1 + 1"), "2");
}

#[test]
fn a_notification_from_another_thread_rings_the_wait_alarm() {
    let mut cx = Context::new();
    let buffer = object(&mut cx, "var cells = new Int32Array(new SharedArrayBuffer(4)); cells.buffer");
    let promise = cx.eval("Atomics.waitAsync(cells, 0, 0).value").unwrap();
    let (ring, rung) = channel();
    cx.set_wait_alarm(move || ring.send(()).unwrap());
    let memory = buffer.shared_memory().unwrap();
    std::thread::spawn(move || {
        let mut cx = Context::new();
        let buffer = Object::new_shared_array_buffer(&mut cx, &memory);
        cx.define_global("buffer", buffer).unwrap();
        cx.eval("Atomics.notify(new Int32Array(buffer), 0)").map(drop).unwrap();
    });
    rung.recv().unwrap();
    assert!(cx.settle_waits(Some(std::time::Duration::ZERO)).unwrap());
    assert_eq!(cx.settle(&promise).unwrap().as_string().unwrap().to_string(), "ok");
}
