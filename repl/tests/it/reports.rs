//! What standard error says when a program fails.

use crate::sandbox::{run_files, run_module};

#[test]
fn an_uncaught_error_shows_its_line_its_stack_and_its_causes() {
    let run = run_module(
        "function open() { throw new RangeError('jammed', { cause: 7 }); }\n\
         try { open(); } catch (cause) { throw Object.assign(new Error('no entry', { cause }), { door: 2 }); }",
    );
    let lines: Vec<_> = run.stderr.lines().filter(|line| !line.starts_with("  |")).collect();
    assert_eq!(
        lines,
        [
            "Error: no entry",
            " --> main.mjs:2:53",
            "2 | try { open(); } catch (cause) { throw Object.assign(new Error('no entry', { cause }), { door: 2 }); }",
            "  = door: 2",
            "    at ROOT/main.mjs:2:53",
            "Caused by: RangeError: jammed",
            " --> main.mjs:1:25",
            "1 | function open() { throw new RangeError('jammed', { cause: 7 }); }",
            "    at open (ROOT/main.mjs:1:25)",
            "    at ROOT/main.mjs:2:7",
            "Caused by: 7",
        ]
    );
}

#[test]
fn carets_stand_under_the_place_after_tabs_and_wide_characters() {
    run_module("\t'漢字'; missing;").fails(1, &["1 |     '漢字'; missing;\n  |             ^^^^^^^\n"]);
}

#[test]
fn a_long_line_is_clipped_around_the_place() {
    let run = run_module(&format!("{0} missing; {0}", "0;".repeat(5000)));
    run.fails(1, &["main.mjs:1:10002", "…", "0; missing; 0;"]);
    assert!(run.stderr.len() < 500, "{}", run.stderr);
}

#[test]
fn odd_things_can_be_thrown() {
    run_module("throw { a: 1 }").fails(1, &["Uncaught { a: 1 }"]);
    run_module("const error = new Error('ring'); error.cause = error; throw error")
        .fails(1, &["Caused by: [shown above]"]);
    run_module("throw Object.defineProperty(new TypeError, 'message', { get() { throw 1 } })").fails(1, &["TypeError"]);
    run_module("class CartError extends Error {} throw new CartError('full')").fails(1, &["CartError: full"]);
    run_module("await Promise.any([Promise.reject(new URIError('a'))])").fails(1, &["Error 1 of 1: URIError: a"]);
}

#[test]
fn a_value_that_is_no_error_is_shown_where_it_was_thrown() {
    run_module("\nthrow 'text'").fails(1, &["Uncaught 'text'", "--> main.mjs:2:7"]);
    run_module("(async () => { throw 5 })()").fails(1, &["rejected with the reason 5", "--> main.mjs:1:22"]);
    assert_eq!(run_module("try { throw 1 } catch {} await Promise.reject(2)").stderr, "Uncaught 2\n");
}

#[test]
fn a_syntax_error_in_an_imported_file_is_shown_in_that_file() {
    run_files(&[("main.mjs", "import './a.js'"), ("a.js", "export const a = 1;\nlet b = ;")]).fails(1, &["a.js:2:9"]);
    run_files(&[("main.cjs", "require('./a.js')"), ("a.js", "with (a) b;\nlet b = ;")]).fails(1, &["a.js:2:9"]);
    run_files(&[("main.cjs", "require('./a')"), ("a.json", "{\n  \"a\": 1,\n}")])
        .fails(1, &["SyntaxError", "a.json:3:1"]);
}

#[test]
fn a_failed_import_names_the_likely_cause() {
    for (specifier, cause) in [
        ("./cart", "did you mean './cart.mjs'?"),
        ("./catr.mjs", "did you mean './cart.mjs'?"),
        ("./lib", "did you mean './lib/index.js'?"),
        ("cart.mjs", "did you mean './cart.mjs'?"),
        ("@scope/absent/part", "npm install @scope/absent"),
        ("pack/part", "did you mean 'pack/part.js'?"),
        ("./data.json", "with { type: 'json' }"),
        ("node:clustr", "did you mean 'node:cluster'?"),
    ] {
        let main = format!("import '{specifier}';");
        let files = [("cart.mjs", ""), ("lib/index.js", ""), ("data.json", "1"), ("node_modules/pack/part.js", "")];
        run_files(&[&[("main.mjs", &*main)][..], &files].concat()).fails(1, &[specifier, "--> main.mjs:1:", cause]);
    }
    run_files(&[("main.mjs", "import { totl } from './a.mjs'"), ("a.mjs", "export let total")]).fails(1, &["`total`"]);
}

#[test]
fn mixing_up_the_two_kinds_of_module_gets_advice() {
    run_module("require('fs')").fails(1, &["require is not defined", "createRequire"]);
    run_files(&[("main.cjs", "import 'fs'")]).fails(1, &["SyntaxError", "name it .mjs"]);
    run_files(&[("main.js", "export {}"), ("package.json", r#"{"type": "commonjs"}"#)])
        .fails(1, &["ROOT/package.json says"]);
}

#[test]
fn a_stalled_await_names_the_modules_and_the_cycle() {
    run_files(&[("main.mjs", "import './a.mjs'"), ("a.mjs", "\nawait new Promise(() => {})")]).fails(
        13,
        &["help: a.mjs", "awaits a promise that nothing will settle", "main.mjs waits for its import a.mjs"],
    );
    run_files(&[("main.mjs", "await import('./a.mjs')"), ("a.mjs", "import './main.mjs'")])
        .fails(13, &["in a cycle: a.mjs -> main.mjs -> a.mjs", "awaits import('./a.mjs')"]);
}

/// Node shows some of its inner functions.
#[test]
fn a_stack_starts_at_the_built_in_function_that_the_script_called() {
    run_module(
        "import fs from 'node:fs'; import { EventEmitter } from 'node:events';
         const names = (error) => error.stack.split('\\n').slice(1).map((line) => line.trim().split(' ')[1]).join();
         Error.stackTraceLimit = 2;
         function size() { Buffer.alloc(-1) }
         function listen() { new EventEmitter().once('a', 1) }
         function read() { fs.readFileSync('absent') }
         function clone() { structuredClone(new URL('a:b')) }
         try { clone() } catch (error) { console.log(names(error).split(',')[0]) }
         function own() { throw new Error() }
         for (const fail of [size, listen, read, () => new EventEmitter().on('a', own).emit('a')])
           try { fail() } catch (error) { console.log(names(error)) }",
    )
    .prints(&[
        "clone",
        "Buffer.alloc,size",
        "EventEmitter.once,listen",
        "Object.readFileSync,read",
        "EventEmitter.own,notify",
    ]);
}

#[test]
fn a_coded_error_shows_its_code_in_its_text() {
    run_module(
        "try { Buffer.from('', 'nope') } catch (error) {
           console.log(error.name, String(error), error.stack.startsWith(String(error)), Object.keys(error));
         }",
    )
    .prints(&["TypeError TypeError [ERR_UNKNOWN_ENCODING]: Unknown encoding: nope true [ 'code' ]"]);
}
