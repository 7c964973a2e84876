//! A panic in the host's code passes through the engine, and leaves the context fit for use.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use espalier_engine::{Context, Event, Module, ModuleStatus, Object, Observer, Source};

use crate::hosts::OnDrop;
use crate::script::outcome_in;

/// Panics, and prints nothing.
fn boom<T>() -> T {
    resume_unwind(Box::new("boom"))
}

fn context() -> Context {
    let mut cx = Context::new();
    let function = cx.closure("boom", 0, &[], |_, _| boom());
    cx.define_global("boom", function).unwrap();
    cx
}

#[track_caller]
fn assert_panics<T>(work: impl FnOnce() -> T) {
    let payload = catch_unwind(AssertUnwindSafe(work)).err().expect("it did not panic");
    assert_eq!(payload.downcast_ref(), Some(&"boom"));
}

#[test]
fn a_panic_releases_what_the_running_calls_held() {
    for script in [
        "boom(token())",
        "boom.call(token())",
        "Object(token(), boom())",
        "new Object(token(), boom())",
        "new Map([token()], 0, boom())",
        "new Number({ held: token(), valueOf: boom })",
        "const f = (held, go) => go && boom(); f(); f(token(), true)",
        "(function (...rest) { const held = token(); boom() })()",
        "class A { constructor(held) { this.held = held; boom() } } new (class extends A {})(token())",
        "for (const held of [token()]) [1].map(() => boom())",
        "globalThis.kept = (function* (held) { yield; boom() })(token()); kept.next(); kept.next()",
        "(async (held) => { await 0; boom() })(token())",
        "(globalThis.kept = (async function* (held) { boom() })(token())).next()",
    ] {
        let (mut cx, is_freed) = (context(), Rc::new(Cell::new(false)));
        let flag = Rc::clone(&is_freed);
        let token = cx.closure("token", 0, &[], move |_, _| {
            let flag = Rc::clone(&flag);
            Ok(Object::with_host_data(None, OnDrop(move || flag.set(true))).into())
        });
        cx.define_global("token", token).unwrap();
        assert_panics(|| cx.eval(script));
        assert!(cx.call_sites(10).is_empty(), "{script}");
        cx.collect_garbage();
        assert!(is_freed.get(), "{script}");
    }
}

#[test]
fn a_panic_in_another_realm_returns_to_the_first() {
    let mut cx = context();
    let (first, second) = (cx.realm(), cx.create_realm());
    let function = cx.in_realm(&second, |cx| cx.closure("foreign", 0, &[], |_, _| boom()));
    cx.define_global("foreign", function).unwrap();
    assert_panics(|| cx.eval("foreign()"));
    assert!(cx.realm() == first);
}

#[test]
fn nothing_counts_as_running_after_a_panic() {
    for (script, after, expected) in [
        ("var it = (function* () { boom() })(); it.next()", "it.next().done", "true"),
        ("var it = (function* () { yield* (function* () { boom() })() })(); [...it]", "it.next().done", "true"),
        ("var it = [1, 2].values().map(boom); it.next()", "it.next().done", "true"),
        (
            "var it = Iterator.from({ next: Object, return: boom }).take(5); it.next(); it.return()",
            "it.next().done",
            "true",
        ),
        ("var list = [{ toString: boom }]; list.join()", "list[0] = 1; list.join()", "1"),
        ("Error.prepareStackTrace = boom; Error().stack", "Error.prepareStackTrace = () => 7; Error().stack", "7"),
        (
            "(async () => { for (const a of [1]) try { await 0; boom() } finally {} })()",
            "[...(function* () { yield 1 })()]",
            "1",
        ),
    ] {
        let mut cx = context();
        assert_panics(|| cx.eval(script));
        assert_eq!(outcome_in(&mut cx, after), expected, "{script}");
    }
}

#[test]
fn a_module_that_panics_has_failed() {
    for text in ["boom()", "await 0; boom()"] {
        let mut cx = context();
        let module = cx.enter(|cx| Module::parse(cx, &Source::new("main", text))).unwrap();
        assert_panics(|| cx.enter(|cx| module.run(cx).and_then(|_| cx.run_jobs())));
        // After an `await` it is left waiting, as it is by an interrupt.
        assert_eq!(module.status(), if text == "boom()" { ModuleStatus::Failed } else { ModuleStatus::Waiting });
    }
}

#[test]
fn a_host_function_can_catch_a_panic_and_its_caller_goes_on() {
    let mut cx = context();
    let shield = cx.closure("shield", 1, &[], |cx, call| {
        assert_panics(|| call.arg(0).as_object().unwrap().call(cx, call.this(), &[]));
        Ok(cx.call_sites(10).len().into())
    });
    cx.define_global("shield", shield).unwrap();
    let script = "function* g() { const kept = [1]; yield shield(() => [{}].map(() => boom())); yield kept } [...g()]";
    assert_eq!(outcome_in(&mut cx, script), "2,1");
}

#[test]
fn an_observer_starts_afresh_after_a_panic() {
    #[derive(Default)]
    struct Depths(RefCell<Vec<usize>>);
    impl Observer for Depths {
        fn wants_events(&self) -> bool {
            true
        }

        fn event(&self, _: &mut Context, event: &Event) {
            self.0.borrow_mut().push(event.depth);
        }
    }
    let (mut cx, depths) = (context(), Rc::new(Depths::default()));
    cx.set_observer(depths.clone());
    assert_panics(|| cx.eval("new (class { x = boom() })"));
    depths.0.take();
    cx.eval("new (class {})").unwrap();
    assert_eq!(depths.0.borrow().first(), Some(&0));
}

#[test]
fn a_drop_that_panics_stops_neither_other_drops_nor_later_collections() {
    let (mut cx, drops) = (Context::new(), Rc::new(Cell::new(0)));
    for _ in 0..2 {
        for _ in 0..3 {
            let drops = Rc::clone(&drops);
            let panics = OnDrop(move || {
                drops.set(drops.get() + 1);
                boom()
            });
            drop(Object::with_host_data(None, panics));
        }
        assert_panics(|| cx.eval("for (let i = 0; i < 1e5; i++) globalThis.last = {};"));
        assert_eq!(drops.take(), 3);
    }
}
