//! What an embedder adds to a runtime: modules, asynchronous work and limits.

use std::sync::mpsc::{TryRecvError, channel};
use std::task::Poll;
use std::time::Duration;

use espalier_engine::{Completion, Context, Object, Value};
use espalier_runtime::{Program, Runtime, Stop, spawn_blocking, spawn_future};

use crate::capture::Captured;

fn exporting(cx: &mut Context, name: &str, value: impl Into<Value>) -> Completion<Value> {
    let exports = Object::new(cx);
    exports.create_property(cx, &name.into(), value)?;
    Ok(exports.into())
}

fn stop_of(runtime: &mut Runtime, code: &str) -> Stop {
    runtime.run(&Program::text("main.mjs", code)).expect_err("the program should be stopped")
}

#[test]
fn an_added_module_is_made_once_for_import_and_require() {
    let mut captured = Captured::new(Runtime::builder().module("app:config", |cx| exporting(cx, "port", 80)));
    captured.run(
        "import config, { port } from 'app:config';
         import { createRequire, isBuiltin } from 'node:module';
         console.log(port, createRequire('/')('app:config') === config, isBuiltin('app:config'));
         console.log((await import(import.meta.resolve('app:config'))).port);",
    );
    assert_eq!(captured.text(), "80 true true\n80\n");
}

#[test]
fn an_added_module_that_throws_is_tried_again() {
    let tries = std::cell::Cell::new(0);
    let mut captured = Captured::new(Runtime::builder().module("flaky", move |cx| match tries.replace(1) {
        0 => Err(cx.type_error("not yet")),
        _ => exporting(cx, "isReady", true),
    }));
    captured.run(
        "try { process.getBuiltinModule('flaky') } catch (error) { console.log(error.message) }
         console.log(process.getBuiltinModule('flaky'));",
    );
    assert_eq!(captured.text(), "not yet\n{ isReady: true }\n");
}

#[test]
#[should_panic(expected = "`node:fs` is a built-in module")]
fn an_added_module_cannot_take_the_name_of_a_built_in_one() {
    drop(Runtime::builder().module("node:fs", |_| Ok(Value::UNDEFINED)).build());
}

#[test]
fn blocking_work_settles_its_promise_on_the_loop() {
    let mut captured = Captured::new(Runtime::builder().module("work", |cx| {
        let parse = cx.function("parse", 1, |cx, call| {
            let text = call.arg(0).to_string(cx)?.to_string();
            let finish =
                |cx: &mut Context, number: Option<u32>| number.map(Value::from).ok_or_else(|| cx.range_error("no"));
            Ok(spawn_blocking(cx, move || text.parse().ok(), finish).as_value().clone())
        });
        exporting(cx, "parse", parse)
    }));
    captured.run("import { parse } from 'work'; console.log(await parse('7'), await parse('x').catch(String))");
    assert_eq!(captured.text(), "7 RangeError: no\n");
}

#[test]
fn a_future_is_polled_again_when_another_thread_wakes_it() {
    let mut captured = Captured::new(Runtime::builder().module("work", |cx| {
        let (sender, receiver) = channel();
        let mut sender = Some(sender);
        let future = std::future::poll_fn(move |task| match receiver.try_recv() {
            Err(TryRecvError::Empty) => {
                let waker = task.waker().clone();
                let sender = sender.take().expect("it is polled only when it has been woken");
                std::thread::spawn(move || sender.send(42_u32).map(|()| waker.wake()));
                Poll::Pending
            }
            answer => Poll::Ready(answer.unwrap()),
        });
        let promise = spawn_future(cx, future, |_, answer| Ok(answer.into()));
        exporting(cx, "answer", promise.as_value().clone())
    }));
    captured.run("import { answer } from 'work'; answer.then(console.log)");
    assert_eq!(captured.text(), "42\n");
}

#[test]
fn the_time_limit_stops_each_call_that_spins_or_waits() {
    let mut runtime = Runtime::builder().time_limit(Duration::from_millis(50)).build();
    for code in
        ["for (;;) {}", "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0)", "setTimeout(() => {}, 1e9)"]
    {
        assert!(matches!(stop_of(&mut runtime, code), Stop::Interrupted(_)), "{code}");
    }
}

#[test]
fn a_time_limit_that_passes_unnoticed_does_not_stop_the_next_call() {
    let mut runtime = Runtime::builder().time_limit(Duration::from_millis(1)).build();
    let sleep = |_: &mut Context| {
        std::thread::sleep(Duration::from_millis(100));
        Ok(())
    };
    runtime.enter(sleep).unwrap();
    assert!(!runtime.interrupter().cancel());
}

#[test]
fn the_heap_limit_is_set_on_the_builder() {
    let mut runtime = Runtime::builder().max_heap(16 << 20).build();
    assert!(matches!(stop_of(&mut runtime, "for (const all = []; ; ) all.push({})"), Stop::HeapLimit(_)));
}

#[test]
fn a_module_that_a_limit_has_stopped_does_not_stall_the_next_program() {
    let mut runtime = Runtime::builder().max_heap(16 << 20).build();
    assert!(matches!(stop_of(&mut runtime, "await 0; new ArrayBuffer(1e9)"), Stop::HeapLimit(_)));
    runtime.run(&Program::text("next", "1")).unwrap();
    assert!(matches!(stop_of(&mut runtime, "await new Promise(() => {})"), Stop::Stalled(_)));
}

#[test]
fn a_stop_is_an_error_with_one_line_of_text() {
    let text_of = |code| Box::<dyn std::error::Error>::from(stop_of(&mut Runtime::builder().build(), code)).to_string();
    assert_eq!(text_of("\nthrow new RangeError('too far')"), "Uncaught RangeError: too far, at main.mjs:2:7");
    assert_eq!(text_of("throw 'text'"), "Uncaught 'text'");
    assert_eq!(text_of("process.exit(3)"), "The script exited with status 3");
    assert_eq!(text_of("await new Promise(() => {})"), "A top-level await can never settle");
}
