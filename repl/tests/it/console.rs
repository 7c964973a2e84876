//! What the case folders cannot show of the console and its modules: standard error, the environment, and CommonJS.

use crate::sandbox::{Run, espalier, run_command, run_commonjs, run_module};

fn run_with(variables: &[(&str, &str)], code: &str) -> Run {
    Run::from(espalier().env_remove("NO_COLOR").envs(variables.iter().copied()).args(["-e", code]).output().unwrap())
}

#[test]
fn warnings_and_failed_assertions_go_to_standard_error() {
    let run = run_module("console.group(); console.warn('a\\nb'); console.error([1]); console.assert(0, '%d', 2)");
    assert_eq!((&*run.stdout, &*run.stderr), ("", "  a\n  b\n  [ 1 ]\n  Assertion failed: 2\n"));
}

#[test]
fn a_trace_names_its_caller() {
    let run = run_module("function caller() { console.trace('at %s', 'last'); }\ncaller();");
    assert!(run.stderr.starts_with("Trace: at last\n    at caller ("), "{run:?}");
}

#[test]
fn a_missing_timer_or_counter_is_a_warning() {
    run_module("console.timeEnd('t'); console.countReset('c')")
        .fails(0, &["Warning: No such label 't' for console.timeEnd()", "Warning: Count for 'c' does not exist"]);
}

#[test]
fn force_color_colours_a_pipe() {
    let code = "console.log('text', 1, ['a'])";
    run_with(&[("FORCE_COLOR", "1")], code).prints(&["text \x1b[33m1\x1b[39m [ \x1b[32m'a'\x1b[39m ]"]);
    run_with(&[("FORCE_COLOR", "0")], code).prints(&["text 1 [ 'a' ]"]);
}

#[test]
fn node_debug_chooses_the_sections_that_log() {
    let code = "for (const name of ['net', 'app-db']) process.getBuiltinModule('util').debuglog(name)('%d rows', 2)";
    let run = run_with(&[("NODE_DEBUG", "other,app*")], code);
    assert!(run.stderr.starts_with("APP-DB ") && run.stderr.ends_with(": 2 rows\n"), "{run:?}");
}

#[test]
fn a_failed_assertion_in_commonjs_quotes_its_call() {
    let code = "const assert = require('assert');\ntry {\n  assert.ok([].includes(')'));\n} catch (e) { console.log(e.message) }";
    run_commonjs(code).prints(&["The expression evaluated to a falsy value:", "", "  assert.ok([].includes(')'))", ""]);
}

#[test]
fn the_text_of_a_value_counts_against_the_heap_limit_while_it_is_made() {
    // No single part of these texts is as large as the limit. The last entry is reached only if they are all made.
    let prelude = "const word = 'x'.repeat(5000), row = Array(100).fill(word);
                   const last = { [Symbol.for('nodejs.util.inspect.custom')]() { console.log('reached'); return '' } };";
    for code in [
        "console.log([...Array(90).fill(row), last])",
        "console.log([...Array(90).fill(new Map(row.entries())), last])",
        "console.log([...Array(90).fill(Array(100).fill({ [word]: 1 })), last])",
        "console.dir([...Array(5e5).keys(), last], { maxArrayLength: null })",
        "console.table([...Array(9000).fill([word]), [last]])",
    ] {
        let run = run_command(&["--max-heap", "16", "-e", &format!("{prelude} {code}")]);
        run.fails(1, &["heap limit"]);
        run.ends(1, &[]);
    }
    run_command(&["--max-heap", "16", "-p", &format!("{prelude} util.inspect(Array(4).fill(row)).length")])
        .prints(&["2003234"]);
}

#[test]
fn call_sites_follow_a_source_map_when_asked() {
    // Its one entry takes the first line to the fifth of `original.ts`.
    let map = r#"{"version":3,"sources":["original.ts"],"names":[],"mappings":"AAIA"}"#;
    let code =
        "for (const sourceMap of [true, false]) console.log(require('util').getCallSites({ sourceMap })[0].lineNumber)
//# sourceMappingURL=main.map";
    let sandbox = crate::sandbox::Sandbox::with(&[("main.cjs", code), ("main.map", map)]);
    sandbox.run(&["--enable-source-maps", "main.cjs"]).prints(&["5", "1"]);
}
