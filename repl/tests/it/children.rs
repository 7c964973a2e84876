//! Child processes and signals: what only shows from outside.
#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;

use crate::sandbox::{Run, espalier, run_command, run_commonjs, run_files};

fn numbers(count: u32) -> String {
    (0..count).map(|number| format!("{number}\n")).collect()
}

#[test]
fn buffered_output_comes_before_a_childs() {
    let run = run_commonjs(
        "for (let i = 0; i < 500; i++) console.log(i);
         require('child_process').execSync('echo 500', { stdio: 'inherit' });",
    );
    assert_eq!(run.stdout, numbers(501));
}

#[test]
fn the_time_limit_ends_a_blocking_wait() {
    let run = run_command(&["--timeout", "3", "-e", "require('child_process').spawnSync('sleep', ['600'])"]);
    run.fails(1, &["time limit"]);
    assert!(!run.stderr.contains("cannot be interrupted"), "{}", run.stderr);
}

#[test]
fn a_childs_output_counts_against_the_heap_limit() {
    let code = "require('child_process').spawnSync('cat', ['/dev/zero'], { maxBuffer: Infinity })";
    run_command(&["--max-heap", "32", "-e", code]).fails(1, &["heap limit"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_child_has_only_the_descriptors_that_it_is_given() {
    run_commonjs(
        "const { execSync, spawn } = require('child_process');
         const other = spawn('cat');
         require('fs').openSync(__filename);
         console.log(`${execSync('ls /proc/$$/fd; true')}`.trim());
         other.stdin.end();",
    )
    .prints(&["0", "1", "2"]);
}

#[test]
#[cfg(target_os = "linux")]
fn an_unreferenced_child_is_reaped_while_the_script_computes() {
    let code = "const child = require('child_process').spawn('true', { stdio: 'ignore' });
        child.unref();
        while (require('fs').existsSync(`/proc/${child.pid}`));
        console.log('gone');";
    run_command(&["--timeout", "60", "-e", code]).prints(&["gone"]);
}

#[test]
fn a_script_can_use_the_further_pipes_of_its_parent() {
    run_files(&[
        (
            "main.cjs",
            "const stdio = ['ignore', 'inherit', 'inherit', 'pipe'];
             console.log(`${require('child_process').spawnSync(process.execPath, ['child.cjs'], { stdio }).output[3]}`);",
        ),
        ("child.cjs", "require('fs').writeSync(3, 'three');"),
    ])
    .prints(&["three"]);
}

#[test]
fn a_signal_kills_again_when_its_last_listener_has_gone_and_no_output_is_lost() {
    let code = "setInterval(() => {}, 1000);
        let left = 2;
        process.once('SIGTERM', function again() {
          if (--left > 0) process.once('SIGTERM', again);
          else for (let i = 0; i < 500; i++) console.log(i);
          process.kill(process.pid);
        });
        process.kill(process.pid);";
    let output = espalier().args(["--timeout", "60", "-e", code]).output().unwrap();
    assert_eq!(output.status.signal(), Some(Signal::SIGTERM as i32));
    assert_eq!(Run::from(output).stdout, numbers(500));
}

#[test]
fn a_script_that_listens_hears_of_a_closed_pipe() {
    for write in ["process.stdout.write('y\\n')", "console.log('y')"] {
        let code = format!(
            "process.stdout.on('error', (error) => {{ console.error(error.code); process.exit(5) }});
             setInterval(() => {write}, 1);"
        );
        let mut child = espalier().args(["--timeout", "60", "-e", &code]).spawn().unwrap();
        assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "y");
        Run::from(child.wait_with_output().unwrap()).fails(5, &["EPIPE"]);
    }
}
