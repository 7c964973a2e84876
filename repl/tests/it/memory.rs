//! What the process takes under a heap limit, and under a limit on its address space.

use std::process::Command;

use crate::sandbox::{Run, Sandbox, espalier, run_command};

/// Runs `code` under `--max-heap 32`, and asserts that the process took at most four times that, beyond its start.
#[track_caller]
fn run_within_bound(files: &[(&str, &str)], code: &str) -> Run {
    let sandbox = Sandbox::with(files);
    let waiting = format!("require('node:fs').readFileSync(0); {code}");
    let mut child = espalier().args(["--max-heap", "32", "-e", &waiting]).current_dir(sandbox.path()).spawn().unwrap();
    // The report of the limit runs no script, so the figure is read from outside, until the process has gone.
    let (status, mut stderr) = (format!("/proc/{}/status", child.id()), child.stderr.take().unwrap());
    let reader = std::thread::spawn(move || std::io::read_to_string(&mut stderr).unwrap());
    let read_peak = || {
        let status = std::fs::read_to_string(&status).ok()?;
        status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<usize>().ok()
    };
    let mut peak = read_peak().unwrap() >> 10;
    drop(child.stdin.take());
    while let Some(kilobytes) = read_peak() {
        peak = kilobytes >> 10;
        if peak > 4 * 32 + 16 {
            child.kill().unwrap();
            break;
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    let run = Run { stderr: reader.join().unwrap(), ..child.wait_with_output().unwrap().into() };
    assert!(peak <= 4 * 32 + 16, "{peak} MB: {code}");
    run
}

#[test]
fn the_working_space_of_built_ins_keeps_to_the_heap_limit() {
    for code in [
        "JSON.parse('['.repeat(2.5e7))",
        "JSON.parse('['.repeat(2e6) + ']'.repeat(2e6))",
        "JSON.parse('{\"\":'.repeat(7e6))",
        "JSON.parse('[' + '0,'.repeat(1e7) + '0]')",
        "JSON.parse('[' + '0,'.repeat(2e6) + '0]', (key, value) => value)",
        "JSON.stringify('\\0'.repeat(2.5e7))",
        "JSON.stringify({ ['\\0'.repeat(2.5e7)]: 1 })",
        "Object.getOwnPropertyNames(Array(3e6).fill(0))",
        "Reflect.ownKeys(Array(3e6).fill(0))",
        "RegExp('.'.repeat(2e6))",
        "const kept = new ArrayBuffer(2e7); Math.max.apply(0, { length: 4e6 })",
        "const list = Array(1e3).fill(0), all = []; for (;;) all.push(Object.bind(0, ...list))",
        "const list = Array(1e5).fill(0); (function again() { again(...list) })()",
        "eval(`(function again() { var ${Array.from({ length: 1e4 }, (_, n) => 'a' + n)}; again() })()`)",
    ] {
        run_within_bound(&[], code).fails(1, &["heap limit"]);
    }
}

#[test]
fn parsing_keeps_to_the_heap_limit() {
    let dense = ";".repeat(600_000);
    for code in [
        "eval(';'.repeat(6e5))",
        "Function(';'.repeat(6e5))()",
        "eval('('.repeat(2e6))",
        "eval('!'.repeat(8e4) + 1)",
        "eval('a' + '.a'.repeat(7e4))",
        "eval('if (0); else '.repeat(4e4) + 1)",
        "eval(`/${'.'.repeat(6e5)}/`)",
        "require('./dense.cjs')",
        "import('./dense.mjs')",
    ] {
        run_within_bound(&[("dense.cjs", &dense), ("dense.mjs", &dense)], code).fails(1, &["heap limit"]);
    }
    Sandbox::with(&[("dense.js", &dense)]).run(&["--max-heap", "32", "--script", "dense.js"]).fails(1, &["heap limit"]);
}

#[test]
fn a_tree_too_large_to_dump_ends_in_the_report_of_the_heap_limit() {
    let text = format!("function unused() {{ {} }}", ";".repeat(600_000));
    Sandbox::with(&[("dense.js", &text)])
        .run(&["--max-heap", "32", "--dump-tree", "dense.js"])
        .fails(1, &["heap limit"]);
}

#[test]
fn dense_code_that_stays_loaded_counts_against_the_heap_limit() {
    let code = "const all = [];
        for (;;) { all.push(require('./dense.cjs')); all.at(-1)(); delete require.cache[require.resolve('./dense.cjs')] }";
    let dense = format!("module.exports = () => {{ {} }}", "_=>_;".repeat(3000));
    run_within_bound(&[("dense.cjs", &dense)], code).fails(1, &["heap limit"]);
}

#[test]
fn long_text_with_little_code_in_it_parses_under_a_small_heap_limit() {
    let text = format!("/*{0}*/ console.log('{0}'.length)", "[a],".repeat(250_000));
    Sandbox::with(&[("long.js", &text)]).run(&["--max-heap", "128", "long.js"]).prints(&["1000000"]);
    run_command(&["--max-heap", "4", "-p", "typeof require('node:stream').pipeline"]).prints(&["function"]);
}

fn run_under_ulimit(option: &str, megabytes: usize, code: &str) -> Run {
    let script = format!("ulimit {option} {}; exec \"$0\" -e \"$1\"", megabytes << 10);
    Command::new("sh").args(["-c", &script]).arg(espalier().get_program()).arg(code).output().unwrap().into()
}

#[test]
fn a_flat_module_of_three_megabytes_of_data_loads_under_ulimit() {
    let rows = "{ id: 1, at: [1, 2], tag: 'a' },".repeat(100_000);
    let main = "import rows from './data.mjs'; console.log(rows.length)";
    let sandbox = Sandbox::with(&[("data.mjs", &format!("export default [{rows}]")), ("main.mjs", main)]);
    let code = format!("import({:?})", sandbox.path().join("main.mjs"));
    run_under_ulimit("-v", 400, &code).prints(&["100000"]);
}

#[test]
fn a_long_list_that_is_not_only_data_is_no_deep_tree_under_ulimit() {
    let code = "const a = 1; console.log(eval(`[${'a,'.repeat(300000)}]`).length)";
    run_under_ulimit("-v", 1400, code).prints(&["300000"]);
    let without_semicolons = "let a = 0; console.log(eval('a = a + a + a + a + 0\\n'.repeat(60000)))";
    run_under_ulimit("-v", 1800, without_semicolons).prints(&["0"]);
}

#[test]
fn endless_allocation_under_ulimit_ends_in_the_report_of_the_heap_limit() {
    for (option, megabytes) in [("-v", 256), ("-v", 400), ("-d", 300)] {
        for code in [
            "let list; for (;;) list = { list }",
            "const all = []; for (;;) all.push(1, 2, 3, 4)",
            "Math.max(...(function* () { for (;;) yield 1 })())",
            "const sparse = []; for (let n = 0; ; n++) sparse[n * 99] = n",
            "const all = []; for (;;) all.push(Function('_ => _;'.repeat(1e4)))",
            "const all = []; for (;;) all.push(new ArrayBuffer(1e6))",
            "const all = new Map(); for (let n = 0; ; n++) all.set(n, 'n' + n)",
            "for (let text = 'x'; ; ) text = (text + text).toUpperCase()",
            "for (let text = ';'; ; text += text) eval(text)",
        ] {
            run_under_ulimit(option, megabytes, code).fails(1, &["heap limit (--max-heap ", "ulimit allows"]);
        }
        let recursion = "try { (function again() { again() })() } catch (error) { console.log(error.name) }";
        run_under_ulimit(option, megabytes, recursion).prints(&["RangeError"]);
    }
}
