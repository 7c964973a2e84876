//! `--timeout`, `--max-heap` and the stack.

use crate::sandbox::run_command;

#[test]
fn the_time_limit_cannot_be_caught_and_says_where() {
    let code = "process.on('exit', console.log); function spin() { for (;;); }\ntry { spin() } finally { console.log('finally') }";
    let run = run_command(&["--timeout", "1", "-e", code]);
    run.ends(1, &[]);
    run.fails(1, &["time limit (--timeout 1)", "at spin ([eval]:1:"]);
}

#[test]
fn the_time_limit_stops_every_kind_of_waiting_and_working() {
    for code in [
        "setTimeout(() => {}, 1e9)",
        "(function again() { Promise.resolve().then(again) })()",
        "(function again() { process.nextTick(again) })()",
        "(function again() { setImmediate(again) })()",
        "/(a+)+b/.test('a'.repeat(99) + 'cb')",
        "for (;;) await 0",
    ] {
        let run = run_command(&["--timeout", "0.2", "-e", code]);
        run.fails(1, &["time limit"]);
        assert!(!run.stderr.contains("cannot be interrupted"), "{code}");
    }
}

#[test]
fn a_program_that_ends_does_not_wait_for_the_time_limit() {
    run_command(&["--timeout", "1e6", "-p", "1"]).prints(&["1"]);
}

#[test]
fn the_heap_limit_counts_live_data_of_every_kind() {
    for item in [
        "new Array(1e4).fill(0)",
        "new ArrayBuffer(1e5)",
        "'x'.repeat(1e5).toUpperCase()",
        "1n << 800000n",
        "Function('a+'.repeat(500) + 1)",
    ] {
        let code = format!("const all = []; for (;;) try {{ all.push({item}) }} catch {{}}");
        run_command(&["--max-heap", "16", "-e", &code]).fails(1, &["heap limit (--max-heap 16)", "[eval]:1:"]);
    }
    run_command(&["--max-heap", "16", "-p", "for (let i = 0; i < 200; i++) new ArrayBuffer(1e6); 'ok'"])
        .prints(&["ok"]);
}

#[test]
fn text_that_is_too_large_to_parse_meets_the_heap_limit_first() {
    run_command(&["--max-heap", "64", "-e", "eval('1+'.repeat(5e6) + 1)"]).fails(1, &["heap limit"]);
}

#[test]
fn the_heap_limit_counts_queued_callbacks() {
    for queue in ["process.nextTick", "queueMicrotask", "setImmediate", "setTimeout"] {
        run_command(&["--max-heap", "4", "-e", &format!("for (;;) {queue}(Object)")]).fails(1, &["heap limit"]);
    }
}

#[test]
fn recursion_goes_deep_and_ends_in_a_range_error() {
    let code =
        "const down = (n) => n ? 1 + down(n - 1) : 0; try { down(1e9) } catch (error) { [error.name, down(1e4)] }";
    run_command(&["-p", code]).prints(&["[ 'RangeError', 10000 ]"]);
}

#[test]
fn collection_stress_changes_no_result() {
    let code = "process.nextTick((a) => setTimeout((b) => console.log(a, b), 1, { b: 2 }), [1])";
    run_command(&["--gc-stress", "-e", code]).prints(&["[ 1 ] { b: 2 }"]);
}
