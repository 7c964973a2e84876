//! `.wasm` files as modules and as programs.

use crate::sandbox::Sandbox;

const COUNTER: &str = r#"(import "./log.mjs" "log" (func $log (param i32))) (start $next)
    (global $count (export "count") (mut i32) (i32.const 0)) (memory (export "the memory") 1)
    (func $next (export "next") (global.set $count (i32.add (global.get $count) (i32.const 1))) (call $log (global.get $count)))"#;

fn sandbox(main: &str, modules: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(&[("main.mjs", main), ("log.mjs", "await 0; export const log = console.log")]);
    for (name, text) in [("counter.wasm", COUNTER)].iter().chain(modules) {
        sandbox.write(name, wat::parse_str(format!("(module {text})")).unwrap());
    }
    sandbox
}

#[test]
fn an_imported_file_runs_once_after_what_it_imports() {
    let main = "import * as counter from './counter.wasm';
        counter.next(); console.log(Object.keys(counter), counter.count, counter === await import('./counter.wasm'))";
    let run = sandbox(main, &[]).run(&["main.mjs"]);
    run.prints(&["1", "2", "[ 'count', 'next', 'the memory' ] 1 true"]);
    assert!(run.stderr.contains("ExperimentalWarning: Importing WebAssembly module instances"), "{}", run.stderr);
}

#[test]
fn one_file_imports_the_global_of_another_and_not_its_value() {
    let reader =
        r#"(import "./counter.wasm" "count" (global (mut i32))) (func (export "read") (result i32) global.get 0)"#;
    let main =
        "import { read } from './reader.wasm'; import { next } from './counter.wasm'; next(); console.log(read())";
    sandbox(main, &[("reader.wasm", reader)]).run(&["main.mjs"]).prints(&["1", "2", "2"]);
}

#[test]
fn a_source_import_gives_a_module_that_has_not_run() {
    let main = "import source module from './counter.wasm';
        console.log(module, Object.getPrototypeOf(WebAssembly.Module).name, module === await import.source('./counter.wasm'));
        new WebAssembly.Instance(module, { './log.mjs': { log: (count) => console.log('own', count) } })";
    sandbox(main, &[]).run(&["main.mjs"]).prints(&["WebAssembly.Module {} AbstractModuleSource true", "own 1"]);
}

#[test]
fn a_module_is_known_by_its_bytes_or_its_type_and_passes_through_hooks() {
    let main = "import { readFileSync } from 'node:fs'; import { registerHooks } from 'node:module';
        console.log((await import('./bare')).seven);
        console.log((await import('data:application/wasm;base64,' + readFileSync('bare', 'base64'))).seven);
        registerHooks({ load(url, context, next) { const loaded = next(url, context); console.log(loaded.format); return loaded } });
        await import('./counter.wasm')";
    let sandbox = sandbox(main, &[("bare", r#"(global (export "seven") i32 (i32.const 7))"#)]);
    sandbox.run(&["main.mjs"]).prints(&["7", "7", "wasm", "module", "1"]);
}

#[test]
fn a_file_can_be_the_program_but_cannot_be_required() {
    let sandbox = sandbox("", &[]);
    sandbox.run(&["counter.wasm"]).prints(&["1"]);
    sandbox.write("main.cjs", "require('./counter.wasm')");
    sandbox.run(&["main.cjs"]).fails(1, &["SyntaxError", "is WebAssembly", "use import"]);
}

#[test]
fn a_bad_file_is_named_in_its_error() {
    let sandbox = sandbox("import './bad.wasm'", &[("bad.wasm", "(tag)")]);
    sandbox.run(&["main.mjs"]).fails(1, &["CompileError: ROOT/bad.wasm: ", "exception handling"]);
    sandbox.write("bad.wasm", wat::parse_str(r#"(module (import "./absent.mjs" "f" (func)))"#).unwrap());
    sandbox.run(&["main.mjs"]).fails(1, &["Cannot find module './absent.mjs' imported from ROOT/bad.wasm"]);
}

#[test]
fn the_time_limit_stops_a_start_function() {
    let sandbox = sandbox("", &[("spin.wasm", "(func (loop br 0)) (start 0)")]);
    sandbox.run(&["--timeout", "0.2", "spin.wasm"]).fails(1, &["--timeout"]);
}
