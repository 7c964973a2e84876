//! `WebAssembly`. Scripts here have `wat(text)` for a module's bytes, and `make(text, imports)` for an instance's exports.

mod calls;
mod compiling;
mod limits;
mod sharing;

use espalier_engine::{Context, Object};

use crate::script::outcome_in;

const PRELUDE: &str = "
    var { Module, Instance, Memory, Table, Global } = WebAssembly;
    var compile = (text) => new Module(wat(text));
    var make = (text, js) => new Instance(compile(text), { js }).exports;
    var failure = (work) => { try { work() } catch (error) { return String(error) } };
";

fn context() -> Context {
    let mut cx = Context::new();
    let wat = cx.function("wat", 1, |cx, call| {
        let bytes = wat::parse_str(format!("(module {})", call.arg(0).to_string(cx)?)).unwrap();
        Ok(Object::new_uint8_array(cx, bytes).into())
    });
    let gc = cx.function("gc", 0, |cx, _| {
        cx.collect_garbage();
        Ok(cx.heap_size().into())
    });
    cx.define_global("wat", wat).unwrap();
    cx.define_global("gc", gc).unwrap();
    cx.eval(PRELUDE).unwrap();
    cx
}

/// Asserts the outcome of `script`, also when every safe point collects.
#[track_caller]
fn check(script: &str, expected: &str) {
    for stress in [false, true] {
        let mut cx = context();
        cx.set_collection_stress(stress);
        let outcome = outcome_in(&mut cx, script);
        cx.set_collection_stress(false);
        assert_eq!(outcome, expected, "{script}");
    }
}
