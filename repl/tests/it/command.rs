//! The command line and the exit status.

use crate::sandbox::{Sandbox, run_command, run_module};

#[test]
fn all_that_follows_the_file_goes_to_the_program() {
    let sandbox = Sandbox::with(&[("a.mjs", "console.log(process.argv.slice(1).join('|'))")]);
    sandbox.run(&["a.mjs", "--help", "-e", "two words"]).prints(&["ROOT/a.mjs|--help|-e|two words"]);
    sandbox.run(&["a.mjs", "--", "--check"]).prints(&["ROOT/a.mjs|--|--check"]);
    sandbox.run(&["-p", "process.argv.slice(1).join()", "a", "b"]).prints(&["a,b"]);
}

#[test]
fn eval_is_a_script_with_require_unless_its_syntax_makes_it_a_module() {
    run_command(&["-e", "var a = 1; console.log(globalThis.a, typeof require('timers'))"]).prints(&["1 object"]);
    run_command(&["-e", "import 'node:timers'; console.log(this, await 2)"]).prints(&["undefined 2"]);
    run_command(&["--module", "-e", "console.log(this)"]).prints(&["undefined"]);
}

#[test]
fn print_shows_the_completion_value() {
    run_command(&["-p", "const a = [1]; ({ a })"]).prints(&["{ a: [ 1 ] }"]);
    run_command(&["-p", "-1"]).prints(&["-1"]);
    run_command(&["-p", "'text'"]).prints(&["text"]);
    run_command(&["-p", "await Promise.resolve(5);"]).prints(&["5"]);
}

#[test]
fn standard_input_imports_from_the_working_folder() {
    let sandbox = Sandbox::with(&[("a.mjs", "export default 7")]);
    sandbox.feed(&["-", "x"], "import a from './a.mjs'; console.log(a, process.argv[2])").prints(&["7 x"]);
    sandbox.feed(&[], "console.log(8)").prints(&["8"]);
}

#[test]
fn a_classic_script_is_sloppy_and_global() {
    let code = "var a = 1; b = 2; console.log(this.a, this.b, typeof require); import('./m.mjs')";
    let sandbox = Sandbox::with(&[("dir/s.mjs", code), ("dir/m.mjs", "console.log('m'); export {}")]);
    sandbox.run(&["--script", "dir/s.mjs"]).prints(&["1 2 undefined", "m"]);
    sandbox.run(&["--script", "dir/m.mjs"]).fails(1, &["SyntaxError", "leave out --script"]);
}

#[test]
fn check_parses_and_runs_nothing() {
    let sandbox = Sandbox::with(&[("good.mjs", "import './absent.mjs'; console.log(1)"), ("bad.mjs", "1;\nlet a, a;")]);
    sandbox.run(&["--check", "good.mjs"]).prints(&[]);
    sandbox.run(&["--check", "bad.mjs"]).fails(1, &["SyntaxError", "bad.mjs:2:8"]);
    sandbox.run(&["--check", "--script", "good.mjs"]).fails(1, &["SyntaxError"]);
}

#[test]
fn dump_tree_shows_scopes_and_runs_nothing() {
    run_command(&["--dump-tree", "--module", "-e", "let a; { let b = await console.log(a); }"]).prints(&[
        "Block <Module: a: Let in cell 0>",
        "  Let",
        "    Name a (0 up)",
        "  Block <Block: b: Let> [suspends]",
        "    Let [suspends]",
        "      Name b (0 up)",
        "      value: Await @17..37 [suspends]",
        "        Call @23..37",
        "          Member log @23..34",
        "            Name console (global) @23..30",
        "          argument: Name a (1 up) @35..36",
    ]);
    run_command(&["--dump-tree", "-e", "let let"]).fails(1, &["SyntaxError"]);
}

#[test]
fn wrong_usage_is_status_2() {
    run_command(&["--no-such-flag"]).fails(2, &["--no-such-flag"]);
    run_command(&["-e"]).fails(2, &["CODE"]);
    run_command(&["--timeout", "soon", "-e", "1"]).fails(2, &["number of seconds"]);
    run_command(&["--timeout", "-1", "-e", "1"]).fails(2, &["number of seconds"]);
    run_command(&["--max-heap", "0", "-e", "1"]).fails(2, &["megabytes"]);
}

#[test]
fn help_and_version_go_to_standard_output() {
    run_command(&["--version"]).prints(&[concat!("espalier ", env!("CARGO_PKG_VERSION"))]);
    let help = run_command(&["--help"]);
    assert!(help.status == Some(0) && help.stdout.contains("--max-heap") && !help.stdout.contains("gc-stress"));
}

#[test]
fn an_unhandled_rejection_is_status_1_unless_it_is_handled_in_the_same_turn() {
    run_module("Promise.reject(new Error('lost')); setTimeout(() => console.log('late'))").ends(1, &[]);
    run_module("Promise.reject('plain')").fails(1, &["ERR_UNHANDLED_REJECTION", "plain"]);
    run_module("const p = Promise.reject(1); await 0; process.nextTick(() => p.catch(console.log))").prints(&["1"]);
    run_module("const p = Promise.reject(new Error); setTimeout(() => p.catch(console.log))").ends(1, &[]);
}

#[test]
fn an_await_that_cannot_settle_is_status_13() {
    let run =
        run_module("process.on('exit', console.log); setTimeout(console.log, 1, 'timer'); await new Promise(() => {})");
    run.ends(13, &["timer", "13"]);
    run_module("process.exitCode = 4; await new Promise(() => {})").ends(4, &[]);
}

#[test]
fn tail_calls_are_made_on_request() {
    let code = "'use strict'; const down = (n) => n ? down(n - 1) : 'done'; down(3e6)";
    run_command(&["--tail-calls", "-p", code]).prints(&["done"]);
    run_command(&["-p", code]).fails(1, &["RangeError: Maximum call stack size exceeded"]);
}
