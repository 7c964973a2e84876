//! `--proposals`, and the proposals that concern modules, classes and realms.

use crate::sandbox::{Run, Sandbox, run_files, run_module};

const HEAVY: (&str, &str) = ("heavy.mjs", "console.log('heavy runs'); export const x = 1;");
const USES_HEAVY: &str = "import defer * as ns from './heavy.mjs'; console.log('first'); console.log(ns.x);";

/// Runs the first of these files with the flag.
fn run_proposed(files: &[(&str, &str)]) -> Run {
    Sandbox::with(files).run(&["--proposals", files[0].0])
}

#[test]
fn without_the_flag_an_error_names_the_proposal_and_the_flag() {
    let cases = [
        ("main.mjs", USES_HEAVY, "Deferred Import Evaluation"),
        ("main.js", USES_HEAVY, "Deferred Import Evaluation"),
        ("main.js", "require('fs'); import.defer('./heavy.mjs');", "Deferred Import Evaluation"),
        ("main.cjs", "new Function('import.defer(0)');", "Deferred Import Evaluation"),
        ("main.mjs", "import text from './heavy.mjs' with { type: 'text' };", "Import Text"),
        ("main.mjs", "import bytes from './heavy.mjs' with { type: 'bytes' };", "Import Bytes"),
    ];
    for (name, code, proposal) in cases {
        run_files(&[(name, code), HEAVY]).fails(1, &[proposal, "--proposals turns it on"]);
    }
}

#[test]
fn without_the_flag_programs_keep_their_meaning() {
    let code = "import defer from './one.mjs'; import source, * as all from './one.mjs';
        class Stamp extends class { constructor(object) { return object; } } { #x; static has = (it) => #x in it; }
        console.log(defer, source, Stamp.has(new Stamp(Object.freeze({}))), 'ShadowRealm' in globalThis);";
    run_files(&[("main.mjs", code), ("one.mjs", "export default 1")]).prints(&["1 1 true false"]);
}

#[test]
fn a_source_import_needs_no_flag_and_refuses_javascript() {
    let parts = ["SyntaxError", "Source phase import object is not defined for module", "main.js:1", "= help"];
    let run = run_files(&[("main.js", "import source code from './heavy.mjs';"), HEAVY]);
    run.fails(1, &parts);
    assert_eq!(run.stdout, "");
    run_module("console.log(await import.source('node:fs').catch((error) => error.code))")
        .prints(&["ERR_SOURCE_PHASE_NOT_DEFINED"]);
}

#[test]
fn a_phase_cannot_be_written_with_escapes() {
    run_module(r"import.s\u006Furce('a')").fails(1, &["SyntaxError: Keyword must not contain escaped characters"]);
}

#[test]
fn a_deferred_module_of_either_kind_runs_on_first_use() {
    run_proposed(&[("main.js", USES_HEAVY), HEAVY]).prints(&["first", "heavy runs", "1"]);
    let commonjs = ("heavy.cjs", "console.log('heavy runs'); exports.x = 1;");
    run_proposed(&[("main.mjs", &USES_HEAVY.replace(".mjs", ".cjs")), commonjs]).prints(&["first", "heavy runs", "1"]);
}

#[test]
fn require_accepts_a_module_that_defers_one_which_is_running() {
    run_proposed(&[
        ("main.mjs", "import './middle.cjs';"),
        ("middle.cjs", "console.log(require('./last.mjs').x);"),
        ("last.mjs", "import defer * as main from './main.mjs'; export const x = 1;"),
    ])
    .prints(&["1"]);
}

#[test]
fn printing_a_deferred_namespace_does_not_run_it() {
    let code = "import defer * as ns from './heavy.mjs'; import defer * as bad from './bad.mjs';
        import defer * as own from './main.mjs';
        console.log('%s', ns); ns.x; console.log(ns);
        try { bad.x; } catch {}
        console.log(bad); console.log(own);";
    run_proposed(&[("main.mjs", code), HEAVY, ("bad.mjs", "throw 1")]).prints(&[
        "[Module: null prototype] [Deferred Module] { <not run yet> }",
        "heavy runs",
        "[Module: null prototype] [Deferred Module] { x: 1 }",
        "[Module: null prototype] [Deferred Module] { <failed> }",
        "[Module: null prototype] [Deferred Module] { <running> }",
    ]);
}

#[test]
fn a_deferred_module_that_needs_a_running_one_names_it() {
    run_proposed(&[("main.mjs", USES_HEAVY), ("heavy.mjs", "import './main.mjs';")])
        .fails(1, &["TypeError: Cannot use the deferred module 'ROOT/heavy.mjs' yet: it needs 'ROOT/main.mjs', which"]);
}

#[test]
fn the_log_has_the_deferral_and_the_use_that_ends_it() {
    let code = "const ns = await import.defer('./heavy.mjs');\n'x' in ns; ns.x;";
    let sandbox = Sandbox::with(&[("main.mjs", code), HEAVY]);
    sandbox.run(&["--proposals", "--explain-json", "log", "main.mjs"]).prints(&["heavy runs"]);
    let log = std::fs::read_to_string(sandbox.path().join("log")).unwrap();
    let count = |parts: &[&str]| log.lines().filter(|line| parts.iter().all(|part| line.contains(part))).count();
    assert_eq!(count(&["module-deferred", "heavy.mjs", r#""line":1"#]), 1, "{log}");
    assert_eq!(count(&["module-needed", r#""access":"has""#, r#""name":"x""#, r#""line":2"#]), 1, "{log}");
    assert_eq!(count(&["module-needed"]), 1, "{log}");
}

#[test]
fn the_prompt_takes_a_deferred_import() {
    let input = "import defer * as ns from './heavy.mjs'\nns\nconsole.log('later')\nns.x\n";
    let run = Sandbox::with(&[HEAVY]).feed(&["--proposals", "-i"], input);
    let places = ["<not run yet>", "later", "heavy runs"].map(|text| run.stdout.find(text));
    assert!(places[0].is_some() && places.is_sorted(), "{run:?}");
}

#[test]
#[cfg(unix)]
fn workers_forks_and_test_files_inherit_the_flag() {
    let sandbox = Sandbox::with(&[
        ("child.mjs", "import defer * as os from 'node:os'; console.log(typeof ShadowRealm);"),
        ("worker.cjs", "new (require('worker_threads').Worker)('./child.mjs');"),
        ("own.cjs", "new (require('worker_threads').Worker)('./child.mjs', { execArgv: ['--proposals'] });"),
        ("fork.cjs", "require('child_process').fork('./child.mjs');"),
    ]);
    sandbox.run(&["--proposals", "worker.cjs"]).prints(&["function"]);
    sandbox.run(&["own.cjs"]).prints(&["function"]);
    sandbox.run(&["--proposals", "fork.cjs"]).prints(&["function"]);
    assert_eq!(sandbox.run(&["--proposals", "--test", "child.mjs"]).status, Some(0));
    assert_eq!(sandbox.run(&["--test", "child.mjs"]).status, Some(1));
}

#[test]
fn any_file_is_imported_as_text_with_or_without_hooks() {
    let code =
        "if (process.argv[2]) (await import('node:module')).registerHooks({ load: (url, context, next) => next(url) });
        for (const name of ['./odd.txt', './heavy.mjs', 'data:text/plain,a%20b', 'node:fs']) {
            console.log(await import(name, { with: { type: 'text' } }).then((it) => it.default, (error) => error.code));
        }";
    let sandbox = Sandbox::with(&[("main.mjs", code), HEAVY]);
    sandbox.write("odd.txt", b"\xEF\xBB\xBFa\xFFb");
    let lines = ["a\u{FFFD}b", HEAVY.1, "a b", "ERR_IMPORT_ATTRIBUTE_TYPE_INCOMPATIBLE"];
    sandbox.run(&["--proposals", "main.mjs"]).prints(&lines);
    sandbox.run(&["--proposals", "main.mjs", "hooks"]).prints(&lines);
    sandbox.run(&["--experimental-import-text", "main.mjs"]).prints(&lines);
}

#[test]
fn imported_bytes_are_exact_shared_and_immutable() {
    let code =
        "if (process.argv[2]) (await import('node:module')).registerHooks({ load: (url, _, next) => next(url) });
        const load = async () => (await import('./odd.bin', { with: { type: 'bytes' } })).default;
        const bytes = await load();
        console.log(bytes, bytes === await load(), bytes.buffer.immutable, Reflect.set(bytes, 0, 1));";
    let sandbox = Sandbox::with(&[("main.mjs", code)]);
    sandbox.write("odd.bin", b"\xEF\xBB\xBF\0");
    let lines = ["Uint8Array(4) [ 239, 187, 191, 0 ] true true false"];
    sandbox.run(&["--proposals", "main.mjs"]).prints(&lines);
    sandbox.run(&["--proposals", "main.mjs", "hooks"]).prints(&lines);
}

#[test]
fn the_help_says_who_closed_an_object_to_private_members() {
    let cases = [
        (
            "class A { constructor() { Object.freeze(this); } } class B extends A { #x; } new B",
            ["Cannot define property #x, object is not extensible", "the A constructor or a field's initialiser"],
        ),
        (
            "class A { constructor(it) { return it; } } class B extends A { #m() {} } new B({});
             new B(Object.seal({}))",
            ["Cannot define private methods of class B", "the A constructor has returned"],
        ),
        ("class A { #x = Object.seal(this); } new A", ["#x", "help: a field's initialiser"]),
        ("class A { static { Object.freeze(this); } static #x; }", ["#x", "before this static field"]),
    ];
    for (code, parts) in cases {
        run_proposed(&[("main.mjs", code)]).fails(1, &parts);
    }
}

#[test]
fn a_proxy_is_asked_before_each_private_member() {
    let code = "class Stamp extends class { constructor(object) { return object; } } { #x; }
        new Stamp(new Proxy({}, {}));
        new Stamp(new Proxy({}, {}));
        new Stamp(new Proxy(Object.freeze({}), {}));";
    run_proposed(&[("main.mjs", code)]).fails(1, &["object is not extensible", "main.mjs:4"]);
}

#[test]
fn each_shadow_realm_has_modules_of_its_own() {
    let counter = "import { step } from './step.mjs'; import data from './data.json' with { type: 'json' };
        let count = data.start;
        export const next = () => `${count += step} ${data instanceof Object} ${typeof process}`;
        export const refusal = (say) => void import('node:fs').catch((error) => say(error instanceof TypeError));";
    let code = "import { next } from './counter.mjs';
        const [first, second] = [new ShadowRealm(), new ShadowRealm()];
        console.log(next());
        for (const realm of [first, first, second]) console.log((await realm.importValue('./counter.mjs', 'next'))());
        console.log(await new Promise(await first.importValue('./counter.mjs', 'refusal')));";
    let others = [("counter.mjs", counter), ("step.mjs", "export const step = 1;"), ("data.json", r#"{"start":10}"#)];
    let sandbox = Sandbox::with(&others);
    sandbox.write("main.mjs", code);
    let lines = ["11 true object", "11 true undefined", "12 true undefined", "11 true undefined", "true"];
    sandbox.run(&["--proposals", "main.mjs"]).prints(&lines);
    sandbox.run(&["--proposals", "--gc-stress", "main.mjs"]).prints(&lines);
}

#[test]
fn an_error_leaves_a_shadow_realm_as_a_type_error_with_its_message() {
    let run = run_proposed(&[("main.mjs", "new ShadowRealm().evaluate('throw RangeError(`a`.repeat(300))')")]);
    run.fails(1, &[&format!("TypeError: ShadowRealm evaluate threw (RangeError: {})", "a".repeat(300))]);
}
