//! What safe Rust may do round a context: allocate before it, run others inside it, and use them from a `Drop`.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use espalier_engine::{Completion, Context, ImportRequest, Module, ModuleLoader, Object, Source, Termination};
use espalier_engine::{Value, key};

use crate::script::outcome_in;

/// Runs a closure when it is dropped.
pub struct OnDrop<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

#[test]
fn objects_can_be_made_before_the_first_context() {
    let (key, mut chain) = (espalier_engine::PropertyKey::new_hidden(), Object::with_host_data(None, 0));
    for number in 1..100 {
        let link = Object::with_host_data(Some(&Object::with_prototype(None)), number);
        link.set_hidden(&key, chain);
        chain = link;
    }
    let mut cx = Context::new();
    cx.eval("for (let i = 0; i < 1e5; i++) globalThis.last = {};").unwrap();
    cx.collect_garbage();
    let links = std::iter::successors(Some(chain), |link| link.hidden(&key)?.into_object());
    assert_eq!(links.map(|link| *link.host_data::<i32>().unwrap()).sum::<i32>(), 4950);
}

#[test]
fn a_context_can_end_with_its_thread() {
    thread_local!(static KEPT: RefCell<Option<Context>> = const { RefCell::new(None) });
    let keep = || KEPT.with_borrow_mut(|kept| outcome_in(kept.insert(Context::new()), "1 + 1"));
    assert_eq!(std::thread::spawn(keep).join().unwrap(), "2");
}

#[test]
fn an_interrupt_waits_while_another_context_runs() {
    // The loops end, and make nothing that would lead to a safe point by itself.
    for script in ["nested(); for (let i = 0; i < 1e3; i++);", "nested(() => { for (let i = 0; i < 1e3; i++); })"] {
        let (mut cx, inner) = (Context::new(), RefCell::new(Context::new()));
        let handle = cx.interrupt_handle();
        let nested = cx.closure("nested", 1, &[], move |cx, call| {
            handle.interrupt();
            assert_eq!(outcome_in(&mut inner.borrow_mut(), "let n = 0; while (n < 9) n++; n"), "9");
            call.arg(0).as_function().map_or(Ok(Value::UNDEFINED), |back| back.call(cx, &Value::UNDEFINED, &[]))
        });
        cx.define_global("nested", nested).unwrap();
        let thrown = cx.run_script(&Source::new("main", script)).expect_err(script);
        assert_eq!(cx.termination(&thrown).unwrap().0, Termination::Interrupted);
        assert_eq!(outcome_in(&mut cx, "1 + 1"), "2");
    }
}

fn throw_elsewhere<T>() -> Completion<T> {
    Err(Context::new().type_error("elsewhere"))
}

const STRAY: &str = "TypeError: A host function passed on an exception that this context does not hold";

#[test]
fn the_exception_of_another_context_is_a_type_error() {
    // Each leaves another reason for unwinding behind.
    for before in [
        "",
        "try { throw 1 } catch {}",
        "null?.x",
        "(function* () { yield })().next()",
        "const g = (function* () { yield })(); g.next(); g.return()",
        "(function () { 'use strict'; return Object() })()",
    ] {
        let mut cx = Context::builder().tail_calls(true).build();
        let closure = cx.closure("closure", 0, &[], |_, _| throw_elsewhere());
        let function = cx.function("pointer", 0, |_, _| throw_elsewhere());
        cx.define_global("closure", closure).unwrap();
        cx.define_global("pointer", function).unwrap();
        for name in ["closure", "pointer"] {
            let outcome = outcome_in(&mut cx, &format!("(function* () {{ {before}; {name}()?.x }})().next()"));
            assert!(outcome.starts_with(STRAY), "{before}: {outcome}");
        }
        cx.eval(before).unwrap();
        let error = cx.enter(|_| throw_elsewhere::<()>()).unwrap_err();
        assert!(error.to_string().starts_with(STRAY), "{before}: {error}");
    }
}

#[test]
fn jobs_and_loaders_cannot_pass_on_the_exception_of_another_context() {
    struct Loader;
    impl ModuleLoader for Loader {
        fn load(&self, cx: &mut Context, request: &ImportRequest) -> Completion<Option<Module>> {
            match request.specifier().to_string().as_str() {
                "synthetic" => Ok(Some(Module::synthetic(cx, &Source::new("s", ""), ["a"], |_, _| throw_elsewhere()))),
                _ => throw_elsewhere(),
            }
        }

        fn fill_import_meta(&self, _: &mut Context, _: &Module, _: &Object) -> Completion<()> {
            throw_elsewhere()
        }
    }
    let mut cx = Context::builder().module_loader(Rc::new(Loader)).build();
    for module in ["await 0; await import('other')", "await 0; await import('synthetic')", "await 0; import.meta"] {
        let error = cx.eval_module(&Source::new("main", module)).unwrap_err();
        assert!(error.to_string().starts_with(STRAY), "{module}: {error}");
    }
    cx.enqueue_job(|_| throw_elsewhere());
    assert!(cx.eval("null?.x").unwrap_err().to_string().starts_with(STRAY));
}

#[test]
fn a_context_keeps_its_exception_while_another_throws() {
    let mut cx = Context::new();
    let thrown = cx.range_error("own");
    assert_eq!(Context::new().eval("throw 1").unwrap_err().message(), "1");
    assert_eq!(cx.enter::<()>(|_| Err(thrown)).unwrap_err().to_string(), "RangeError: own");
}

#[test]
fn the_drop_of_what_the_heap_holds_for_the_host_may_collect_and_run_scripts() {
    let (mut cx, other, drops) = (Context::new(), Rc::new(RefCell::new(Context::new())), Rc::new(Cell::new(0)));
    let busy = || {
        let (other, drops) = (Rc::clone(&other), Rc::clone(&drops));
        OnDrop(move || {
            other.borrow_mut().collect_garbage();
            assert_eq!(outcome_in(&mut other.borrow_mut(), "[{}, {}].length"), "2");
            drops.set(drops.get() + 1);
        })
    };
    let map = cx.eval("var map = new Map(); map").unwrap();
    let (in_closure, in_module) = (busy(), busy());
    drop(Object::with_host_data(None, busy()));
    drop(cx.closure("", 0, &[], move |_, _| Ok(size_of_val(&in_closure).into())));
    drop(Module::synthetic(&mut cx, &Source::new("", ""), ["a"], move |_, _| {
        drop(in_module);
        Ok(())
    }));
    cx.collect_garbage();
    assert_eq!(drops.get(), 3);
    // An old object that is in use must still be known to have changed.
    cx.eval("map.set(1, { n: 7 }); for (let i = 0; i < 1e5; i++) globalThis.last = { n: 0 };").unwrap();
    let kept = cx.enter(|cx| map.invoke(cx, key!("get"), &[1.into()])?.get(cx, key!("n"))).unwrap();
    assert_eq!(kept.as_number(), Some(7.0));
}
