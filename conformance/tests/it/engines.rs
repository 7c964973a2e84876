//! `--engine`. The other engine is the `espalier` command, as it is or dressed as a poorer shell.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Duration;

use nix::sys::signal::{SIGTERM, kill};
use nix::unistd::Pid;

use crate::suite::{FAILS, PASSES, Suite};

/// The command, quoted. It is built already unless this crate is tested alone.
static ESPALIER: LazyLock<String> = LazyLock::new(|| {
    let file = Path::new(env!("CARGO_BIN_EXE_espalier-conformance")).with_file_name("espalier");
    if !file.exists() {
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["build", "--workspace", "--bin", "espalier"])
            .args((!cfg!(debug_assertions)).then_some("--release"));
        assert!(cargo.status().unwrap().success());
    }
    shlex::try_quote(file.to_str().unwrap()).unwrap().into()
});

/// A shell with `print` and no Node API. A first argument adds `load`, or a `$262` of its own.
const SHELL: &str = "
const [vm, fs, { argv }] = [require('node:vm'), require('node:fs'), process];
const importModuleDynamically = vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER;
const load = (filename) => vm.runInThisContext(fs.readFileSync(filename, 'utf8'), { filename, importModuleDynamically });
globalThis.print = (text) => fs.writeSync(1, `${text}\\n`);
if (argv[2] === 'load') globalThis.load = load;
if (argv[2] === 'own') globalThis.$262 = { agent: { start() {} } };
Object.defineProperty(globalThis, 'process', { value: undefined });
load(argv.at(-1));";

fn shell(suite: &Suite, argument: &str) -> String {
    suite.write("a shell.cjs", SHELL);
    format!("{} 'a shell.cjs' {argument}", *ESPALIER)
}

fn outcomes(suite: &Suite, engine: &str) -> BTreeMap<String, String> {
    suite.outcomes(&["--engine", engine, "--timeout", "300"])
}

fn negative(phase: &str, kind: &str, flags: &str) -> String {
    format!("flags: [{flags}]\nnegative:\n  phase: {phase}\n  type: {kind}")
}

/// Runs each rule of interpretation. The name of a test that must fail starts with `bad`.
fn interprets_tests(engine: impl Fn(&Suite) -> String) {
    let suite = Suite::new();
    suite.write("test262/harness/extra.js", "let included = 1;").test("one_FIXTURE", "", "export default 1;");
    suite.test("broken_FIXTURE", "", "0++;");
    let is_strict = "(function () { return !this; })()";
    for (name, front_matter, code) in [
        ("global `$(x)` 'q'", "includes: [extra.js]", "var own = included; assert(this.own === 1);"),
        ("bad-strict", "", &format!("assert(!{is_strict});")),
        ("strict", "flags: [onlyStrict]", &format!("assert({is_strict});")),
        ("raw", "flags: [raw]", &format!("'use strict'; if (this.assert || !{is_strict}) throw 1;")),
        ("bad-raw", "flags: [raw]", FAILS),
        ("rejection", "flags: [noStrict]", "Promise.reject(1);"),
        ("async", "flags: [async, noStrict]", "import('./one' + '_FIXTURE.js').then((it) => $DONE(it.default - 1));"),
        ("bad-async", "flags: [async]", "$DONE('no'); $DONE();"),
        ("bad-silent", "flags: [async]", PASSES),
        ("module", "flags: [module]", "import * as me from './module.js'; export let a = 1; assert(me.a && !this);"),
        ("bad-module", "flags: [module]", "await 0; throw new RangeError('late');"),
        ("parse", &negative("parse", "SyntaxError", ""), "let let;"),
        ("bad-parse", &negative("parse", "SyntaxError", ""), "throw new SyntaxError('late');"),
        ("runtime", &negative("runtime", "ReferenceError", "noStrict"), "missing;"),
        ("clash", &negative("runtime", "SyntaxError", "noStrict"), "let undefined;"),
        ("bad-early", &negative("runtime", "SyntaxError", ""), "let let;"),
        ("bad-type", &negative("runtime", "TypeError", ""), "throw new RangeError('TypeError: no');"),
        ("bad-nothing", &negative("runtime", "TypeError", ""), PASSES),
        ("module-parse", &negative("parse", "SyntaxError", "module"), "export { nothing };"),
        ("link", &negative("resolution", "SyntaxError", "module"), "import './broken_FIXTURE.js';"),
        ("bad-link", &negative("parse", "SyntaxError", "module"), "import { none } from './one_FIXTURE.js';"),
    ] {
        suite.test(name, front_matter, code);
    }
    let outcomes = outcomes(&suite, &engine(&suite));
    for (name, outcome) in &outcomes {
        assert_eq!(outcome == "passed", !name.starts_with("bad"), "{name}: {outcome}");
    }
    assert_eq!(outcomes["bad-strict"], "Error: untrue [strict mode only]");
    assert_eq!(outcomes["bad-module"], "RangeError: late");
    assert_eq!(outcomes["bad-silent"], "the test ended without calling $DONE");
    assert!(outcomes["bad-link"].contains("but the resolution phase threw SyntaxError"));
    assert_eq!(std::fs::read_dir(suite.0.join("temporary")).unwrap().count(), 0);
}

#[test]
fn a_host_in_the_manner_of_node_interprets_tests_rightly() {
    interprets_tests(|_| ESPALIER.clone());
}

#[test]
fn a_shell_that_can_load_files_interprets_tests_rightly() {
    interprets_tests(|suite| shell(suite, "load"));
}

#[test]
fn a_shell_that_only_prints_interprets_tests_rightly() {
    interprets_tests(|suite| shell(suite, "bare {}"));
}

#[test]
fn what_a_probe_finds_lacking_is_skipped_and_counts_as_not_passed() {
    let suite = Suite::new();
    suite.write("test262/harness/agents.js", "$262.agent.start('');").test("agent", "includes: [agents.js]", PASSES);
    suite.test("realm", "", "assert($262.createRealm().global.Array !== Array);");
    suite.test("block", "flags: [CanBlockIsFalse]", FAILS).test("prose", "info: no $262.agent", PASSES);
    let skipped = ["SKIP language/agent.js: the host lacks $262.agent", "lacks a main thread that cannot block (1)"];
    let output = suite.run(&["--engine", &ESPALIER, "--verbose"]);
    output.expect(0, &skipped);
    output.expect(0, &["Passed 2 of 4 files (50.00%)"]);
    let poorer = outcomes(&suite, &shell(&suite, "own"));
    assert_eq!([&poorer["agent"], &poorer["realm"]], ["passed", "skipped"]);
    assert!(suite.read("outcomes.json").contains(r#""skipReason":"the host lacks $262.createRealm""#));
}

#[test]
fn the_report_names_the_engine_and_leaves_our_expectations_alone() {
    let suite = Suite::new();
    suite.test("a", "", FAILS).write("conformance/expectations.txt", "version 1\nlanguage/a.js: ours");
    suite.run(&["--engine", &ESPALIER, "--json", "out.json"]).expect(1, &["(0 known)"]);
    let report: serde_json::Value = serde_json::from_str(&suite.read("out.json")).unwrap();
    assert_eq!([&report["engine"], &report["engineVersion"]], ["espalier", env!("CARGO_PKG_VERSION")]);
    suite.run(&["--engine", &ESPALIER, "--update"]).expect(2, &["--update needs --expectations"]);
    suite.run(&["--engine", &ESPALIER, "--update", "--expectations", "its.txt"]).expect(0, &["1 added"]);
    suite.run(&["--engine", &ESPALIER, "--expectations", "its.txt"]).expect(0, &["(1 known)"]);
}

#[test]
fn a_command_that_is_no_engine_is_refused_and_no_shell_reads_it() {
    let suite = Suite::new();
    suite.test("a", "", PASSES);
    suite.run(&["--engine", "./missing"]).expect(2, &["cannot run the engine ./missing"]);
    suite.run(&["--engine", " "]).expect(2, &["the command is empty"]);
    suite.run(&["--engine", "node 'x"]).expect(2, &["a quote is not closed"]);
    suite.run(&["--engine", "true ; touch made $(touch made)"]).expect(2, &["did not run a file as a global script"]);
    assert!(!suite.0.join("made").exists());
}

#[test]
fn a_failure_has_a_short_message_that_is_the_same_in_each_run() {
    let suite = Suite::new();
    suite.test("crash", "", "process.kill(process.pid, 'SIGKILL');").test("exit", "", "process.exit(0);");
    suite.test("flood", "", "for (let i = 0; i < 50; i++) print('x'.repeat(1e5)); throw Error('y'.repeat(1e6));");
    suite.test("lost", "flags: [module]", "throw Error(import.meta.filename);");
    let outcomes = outcomes(&suite, &ESPALIER);
    assert_eq!(outcomes["lost"], "Error: lost.js");
    assert_eq!(outcomes["crash"], "crashed (signal: 9 (SIGKILL))");
    assert_eq!(outcomes["exit"], "the engine ended before the test did");
    assert!(outcomes["flood"].starts_with("Error: yyy") && outcomes["flood"].len() < 5000);
}

/// An engine whose child holds the pipe `alive` open for ten minutes, in the run of a test that says `hang`.
fn hanging_engine(suite: &Suite) -> String {
    assert!(Command::new("mkfifo").arg(suite.0.join("alive")).status().unwrap().success());
    let script = format!("if grep -qs 'hang;' \"$1\"; then sleep 600 > alive & wait; fi; exec {} \"$1\"", *ESPALIER);
    suite.test("a", "", "hang;").write("engine.sh", &script);
    "sh engine.sh".into()
}

/// Calls `started` once the engine's child runs, and returns when that has ended.
fn outlive_child(suite: &Suite, started: impl FnOnce() + Send + 'static) {
    let (pipe, (sender, ended)) = (suite.0.join("alive"), std::sync::mpsc::channel());
    std::thread::spawn(move || {
        let pipe = std::fs::File::open(pipe).unwrap();
        started();
        sender.send(std::io::read_to_string(pipe).unwrap())
    });
    ended.recv_timeout(Duration::from_secs(120)).expect("the engine's child is ended");
}

#[test]
fn a_time_out_ends_the_children_of_the_engine() {
    let suite = Suite::new();
    let mut command = suite.command(&["--engine", &hanging_engine(&suite), "--timeout", "3"]);
    let runner = command.stdout(Stdio::piped()).spawn().unwrap();
    outlive_child(&suite, || {});
    assert!(
        String::from_utf8(runner.wait_with_output().unwrap().stdout).unwrap().contains("a.js: timed out after 3 s")
    );
}

#[test]
fn a_runner_that_is_told_to_end_leaves_no_process_or_file() {
    let suite = Suite::new();
    let mut runner = suite.command(&["--engine", &hanging_engine(&suite), "--timeout", "600"]).spawn().unwrap();
    let id = Pid::from_raw(runner.id().cast_signed());
    outlive_child(&suite, move || kill(id, SIGTERM).unwrap());
    assert_eq!(runner.wait().unwrap().code(), None);
    assert_eq!(std::fs::read_dir(suite.0.join("temporary")).unwrap().count(), 0);
}
