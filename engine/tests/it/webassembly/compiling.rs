//! Modules, and what is said of bad ones.

use espalier_engine::Object;

use super::{check, context};
use crate::script::outcome_in;

#[test]
fn a_module_that_needs_a_lacking_feature_names_it() {
    for (text, feature) in [
        ("(tag)", "exception handling"),
        ("(func try catch_all end)", "exception handling"),
        ("(type (struct (field i32)))", "garbage collection (GC)"),
        ("(func (param anyref))", "garbage collection (GC)"),
        ("(func (param (ref extern)))", "typed function references"),
        ("(memory 1 1 shared)", "threads (shared memory and atomics)"),
        ("(tag) (memory 1 1 shared)", "exception handling and threads (shared memory and atomics)"),
    ] {
        let said = outcome_in(&mut context(), &format!("if (!WebAssembly.validate(wat('{text}'))) compile('{text}')"));
        let expected = format!("CompileError: WebAssembly.Module(): the module needs {feature}, which ");
        assert!(said.starts_with(&expected), "{said}");
    }
}

#[test]
fn a_function_that_is_never_called_is_still_validated() {
    check(
        "compile('(func (result i32) i64.const 1)')",
        "CompileError: WebAssembly.Module(): type mismatch: expected i32, found i64 @+26",
    );
}

#[test]
fn every_damaged_module_is_refused_or_runs() {
    let script = r#"
        const bytes = wat(`(import "js" "f" (func $f (param i32))) (memory (export "m") 1 2) (table 2 funcref)
            (global (mut i64) (i64.const 1)) (elem (i32.const 0) $f $g) (data (i32.const 3) "ab") (start $g)
            (func $g (export "g") (call_indirect (param i32) (i32.load (i32.const 3)) (i32.const 0)))`);
        const seen = new Set();
        const attempt = (bytes) => seen.add(failure(() => new Instance(new Module(bytes), { js: { f() {} } }))?.split(':')[0]);
        for (let at = 0; at < bytes.length; at++) {
            attempt(bytes.subarray(0, at));
            for (const byte of [0, 1, 2, 4, 0x40, 0x6f, 0x70, 0x7b, 0x7f, 0x80, 0xff]) attempt(bytes.with(at, byte));
        }
        ['CompileError', 'LinkError', 'RuntimeError', undefined].every((name) => seen.has(name))"#;
    assert_eq!(outcome_in(&mut context(), script), "true");
}

#[test]
fn sizes_that_are_valid_but_too_large_are_range_errors() {
    for text in ["(memory i64 0x1000000000000)", "(memory i64 0x10000000000)", "(table 0xffffffff funcref)"] {
        check(&format!("failure(() => make('{text}')).split(':')[0]"), "RangeError");
    }
}

#[test]
fn imports_and_exports_keep_the_order_of_the_module() {
    check(
        r#"const text = `(import "js" "g" (global i32)) (import "js" "f" (func $f (result i32))) (import "js" "h" (global i32))
            (func (export "z") (result i32 i32 i32) global.get 0 call $f global.get 1) (memory (export "a") 0)`;
        const exports = make(text, { f: () => 2, g: 1, h: 3 });
        [Module.imports(compile(text)).map((it) => it.name), Object.keys(exports), exports.z()].join(' ')"#,
        "g,f,h z,a 1,2,3",
    );
}

#[test]
fn string_constants_are_not_asked_of_the_script() {
    check(
        r#"const bytes = wat(`(import "text" "é" (global externref)) (export "g" (global 0))`);
        const module = new Module(bytes, { importedStringConstants: 'text' });
        [Module.imports(module).length, new Instance(module).exports.g.value]"#,
        "0,é",
    );
}

#[test]
fn what_is_lacking_in_the_api_says_so() {
    check("new WebAssembly.Tag({})", "TypeError: WebAssembly.Tag(): exception handling is not supported");
    check("new Error() instanceof WebAssembly.Exception", "false");
    check(
        "new Memory({ initial: 1, maximum: 1, shared: true })",
        "TypeError: WebAssembly.Memory(): Property 'shared' needs threads, which are not supported",
    );
    check(
        r#"new Module(wat('(import "wasm:js-string" "test" (func))'), { builtins: ['js-string'] })"#,
        r#"CompileError: WebAssembly.Module(): the module needs the js-string builtins, which are not supported: "test""#,
    );
}

#[test]
fn a_compiled_module_can_go_to_another_thread() {
    let module = context().eval(r#"compile('(func (export "f") (result i32) i32.const 7)')"#).unwrap();
    let module = module.as_object().and_then(Object::wasm_module).unwrap();
    let elsewhere = std::thread::spawn(move || {
        let mut cx = context();
        let module = Object::new_wasm_module(&mut cx, &module);
        cx.define_global("module", module).unwrap();
        outcome_in(&mut cx, "new Instance(module).exports.f()")
    });
    assert_eq!(elsewhere.join().unwrap(), "7");
}
