//! `espalier --test`. What the tests in a file do is held by the cases `host/test-*.mjs`.

use crate::sandbox::{Run, Sandbox};

const PASSING: &str = "require('node:test')('passes', () => {})";
const FAILING: &str = "require('node:test')('fails', () => { throw new Error('wrong') })";
const SHAPES: &str = "class Shape { side = 1 } require('node:test')('makes', () => void new Shape())";

fn verdicts(run: &Run) -> Vec<&str> {
    run.stdout.lines().filter(|line| line.starts_with("ok") || line.starts_with("not ok")).collect()
}

fn run_tap(sandbox: &Sandbox, arguments: &[&str]) -> Run {
    sandbox.run(&[&["--test", "--test-reporter=tap"], arguments].concat())
}

#[test]
fn files_are_found_by_their_names_outside_packages() {
    let names = ["a.test.js", "b_test.mjs", "latest.js", "node_modules/c.test.js", "test-d.cjs", "x/test/e/f.js"];
    let sandbox = Sandbox::with(&names.map(|name| (name, "")));
    let all = ["ok 1 - a.test.js", "ok 2 - b_test.mjs", "ok 3 - test-d.cjs", "ok 4 - x/test/e/f.js"];
    assert_eq!(verdicts(&run_tap(&sandbox, &[])), all);
    assert_eq!(verdicts(&run_tap(&sandbox, &["--test-isolation=none"])), all);
    assert_eq!(verdicts(&run_tap(&sandbox, &["l*.js"])), ["ok 1 - latest.js"]);
    assert_eq!(verdicts(&run_tap(&sandbox, &["--test-shard=2/2"])), ["ok 1 - b_test.mjs", "ok 2 - x/test/e/f.js"]);
    sandbox.run(&["--test", "latest.js", "absent.js"]).fails(1, &["Could not find 'absent.js'"]);
}

#[test]
fn any_failure_is_status_1() {
    let late = "require('node:test')('ends early', () => void setTimeout(() => { throw 1 }))";
    let never = "require('node:test')('never ends', () => new Promise(() => {}))";
    let hook = "const { after, test } = require('node:test'); after(() => { throw 1 }); test()";
    let broken = format!("{PASSING}; throw 1");
    for (code, status) in [(PASSING, 0), (FAILING, 1), (late, 1), (never, 1), (hook, 1), (&broken, 1), ("(", 1)] {
        let sandbox = Sandbox::with(&[("test.js", code)]);
        for arguments in [&["test.js"][..], &["--test"], &["--test", "--test-isolation=none"]] {
            assert_eq!(sandbox.run(arguments).status, Some(status), "{arguments:?} on {code}");
        }
    }
}

#[test]
fn a_file_that_throws_while_it_loads_gets_the_usual_report() {
    let sandbox = Sandbox::with(&[("test.mjs", "import test from 'node:test'; test('a');\nnull.x;")]);
    sandbox.run(&["test.mjs"]).fails(1, &["TypeError", "--> test.mjs:2:"]);
}

#[test]
fn patterns_select_tests_by_name() {
    let code = "const { suite, it } = require('node:test'); suite('s', () => { it('one'); it('two'); }); it('TWO')";
    let sandbox = Sandbox::with(&[("test.js", code)]);
    assert_eq!(verdicts(&run_tap(&sandbox, &["--test-name-pattern=s one"])), ["ok 1 - s"]);
    assert_eq!(verdicts(&run_tap(&sandbox, &["--test-name-pattern=/two/i", "--test-skip-pattern=^s"])), ["ok 1 - TWO"]);
    run_tap(&sandbox, &["--test-name-pattern=("]).fails(1, &["--test-name-pattern", "invalid regular expression"]);
}

#[test]
fn each_reporter_writes_to_its_own_destination() {
    let custom = "export default async function* (events) { for await (const e of events) if (e.type === 'test:fail') yield e.data.name }";
    let sandbox = Sandbox::with(&[("test.js", FAILING), ("custom.mjs", custom)]);
    let flags = ["--test-reporter=junit", "--test-reporter-destination=out.xml", "--test-reporter=./custom.mjs"];
    sandbox.run(&[&flags[..], &["--test-reporter-destination=stdout", "--test"]].concat()).ends(1, &["fails"]);
    assert!(std::fs::read_to_string(sandbox.path().join("out.xml")).unwrap().contains("message=\"wrong\""));
    sandbox.run(&[&flags[..], &["--test"]].concat()).fails(1, &["must match the number"]);
}

#[test]
fn a_reporter_that_throws_fails_the_run() {
    let sandbox = Sandbox::with(&[
        ("test.js", PASSING),
        ("bad.mjs", "export default async function* () { throw new Error('mute') }"),
    ]);
    sandbox.run(&["--test-reporter=./bad.mjs", "test.js"]).fails(1, &["Error: mute"]);
    sandbox.run(&["--test-reporter=./absent.mjs", "--test"]).fails(1, &["absent.mjs"]);
}

#[test]
fn xml_holds_no_character_that_it_forbids() {
    let sandbox = Sandbox::with(&[("test.js", r"require('node:test')('\x1b&amp;', () => { throw ']]>\0' })")]);
    let xml = sandbox.run(&["--test-reporter=junit", "test.js"]).stdout;
    assert!(
        xml.contains("name=\"\u{FFFD}&amp;amp;\"") && !xml.contains(['\0', '\x1b']) && !xml.contains("]]>"),
        "{xml}"
    );
}

#[test]
fn a_failure_keeps_its_advice_in_each_report() {
    let sandbox = Sandbox::with(&[("test.mjs", "import test from 'node:test'; test('a', () => __dirname)")]);
    for reporter in ["spec", "tap", "dot", "junit"] {
        let run = sandbox.run(&["--test", "--test-reporter", reporter]);
        assert!(run.stdout.contains("help: ") && run.stdout.contains("import.meta.dirname"), "{run:?}");
    }
}

#[test]
fn a_limit_stops_one_file_and_is_reported_whatever_the_reporter() {
    let sandbox = Sandbox::with(&[("a.test.js", "for (const all = []; ; ) all.push({})"), ("b.test.js", PASSING)]);
    let run = run_tap(&sandbox, &["--max-heap", "32"]);
    assert_eq!(verdicts(&run), ["not ok 1 - a.test.js", "ok 2 - passes"]);
    assert!(run.stdout.contains("heap limit (--max-heap 32)"), "{run:?}");
    sandbox.write("a.test.js", "for (;;);");
    sandbox.run(&["--test", "--test-reporter=dot", "--timeout=0.2", "a.test.js"]).fails(1, &["time limit"]);
}

#[test]
fn explaining_reaches_each_file_and_one_log_holds_them_all() {
    let sandbox = Sandbox::with(&[("a.test.js", SHAPES), ("b.test.js", SHAPES)]);
    let run = sandbox.run(&["--test", "--test-concurrency=2", "--explain", "--explain-json", "log"]);
    assert_eq!(run.stdout.matches("new Shape").count(), 2, "{run:?}");
    let log = std::fs::read_to_string(sandbox.path().join("log")).unwrap();
    let count = |event: &str| log.matches(&format!("\"event\":\"{event}\"")).count();
    assert_eq!([count("format"), count("test-file"), count("construct")], [1, 2, 2], "{log}");
    assert!(log.lines().next().unwrap().contains("format"));
}

#[test]
fn force_exit_ends_a_file_that_would_stay() {
    let sandbox = Sandbox::with(&[("test.js", &format!("setInterval(() => {{}}, 1000); {PASSING}"))]);
    for isolation in ["--test-isolation=process", "--test-isolation=none"] {
        assert_eq!(verdicts(&run_tap(&sandbox, &["--test-force-exit", isolation])), ["ok 1 - passes"]);
    }
}

#[test]
fn a_snapshot_is_written_on_request_and_compared_after() {
    let test = |value: &str| format!("require('node:test')('a', (t) => t.assert.snapshot({value}))");
    let sandbox = Sandbox::with(&[("test.js", &test(r"'`${\\'"))]);
    let statuses =
        [&["--test"][..], &["--test", "--test-update-snapshots"], &["--test"]].map(|flags| sandbox.run(flags).status);
    assert_eq!(statuses, [Some(1), Some(0), Some(0)]);
    let stored = std::fs::read_to_string(sandbox.path().join("test.js.snapshot")).unwrap();
    assert_eq!(stored, "exports[`a 1`] = `\n\"\\`\\${\\\\\\\\\"\n`;\n");
    sandbox.write("test.js", test("2"));
    assert_eq!(sandbox.run(&["--test"]).status, Some(1));
}

#[test]
fn the_global_setup_surrounds_the_run() {
    let setup =
        "export const globalSetup = () => { process.env.READY = 1 }, globalTeardown = () => console.error('down')";
    let sandbox = Sandbox::with(&[("setup.mjs", setup), ("test.js", "require('assert')(process.env.READY)")]);
    sandbox.run(&["--test", "--test-global-setup=setup.mjs"]).fails(0, &["down"]);
}

#[test]
fn fake_timers_do_not_reach_built_in_modules() {
    let code = "require('node:test').mock.timers.enable({ apis: ['setTimeout'] });
        setTimeout(console.log, 1, 'fake');
        require('child_process').execFile('sleep', ['60'], { timeout: 1 }, (error) => console.log(error.signal));";
    Sandbox::with(&[]).run(&["-e", code]).prints(&["SIGTERM"]);
}

#[test]
fn coverage_and_module_mocks_are_lacking_by_name() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run(&["--test", "--experimental-test-coverage"]).fails(2, &["--experimental-test-coverage"]);
    sandbox.run(&["-e", "require('node:test').run({ coverage: true })"]).fails(1, &["\"coverage\""]);
    sandbox.run(&["-e", "require('node:test').mock.module('fs')"]).fails(1, &["mock.module"]);
}
