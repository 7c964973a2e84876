//! What an embedder's grants mean for child processes, signals and `process`.
#![cfg(unix)]

use espalier_runtime::{Builder, Runtime, parse_env};

use crate::capture::Captured;

fn printed(builder: Builder, code: &str) -> String {
    let mut captured = Captured::new(builder);
    captured.run(code);
    captured.text()
}

#[test]
fn no_other_grant_lets_a_script_start_signal_or_change_a_process() {
    let code = "import { spawn, spawnSync, execSync, fork } from 'node:child_process';
        const attempts = [
          () => spawn('true'), () => spawnSync('true'), () => execSync('true'), () => fork('none'),
          () => process.kill(process.pid, 0), () => process.umask(process.umask()),
          () => process.setuid(process.getuid()), () => process.execve('/no/such/program'),
        ];
        for (const attempt of attempts) try { attempt() } catch (error) { console.log(error.code) }";
    assert_eq!(printed(Runtime::builder().allow_all(), code), "ERR_ACCESS_DENIED\n".repeat(8));
}

#[cfg(target_os = "linux")]
fn is_caught(signal: u32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
    u64::from_str_radix(mask.trim(), 16).unwrap() >> (signal - 1) & 1 == 1
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_is_taken_only_with_the_grant_and_given_back_with_the_runtime() {
    const SIGHUP: u32 = 1;
    for is_granted in [false, true] {
        let mut captured = Captured::new(Runtime::builder().allow_all().allow_processes(is_granted));
        captured.run("process.on('SIGHUP', () => {})");
        assert_eq!(is_caught(SIGHUP), is_granted);
        drop(captured);
        assert!(!is_caught(SIGHUP));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_child_is_reaped_after_its_runtime_is_dropped() {
    let code = "import { spawn } from 'node:child_process';
        const child = spawn('cat', { stdio: ['pipe', 'ignore', 'ignore'] });
        child.unref();
        child.stdin.unref();
        console.log(child.pid);";
    let folder = format!("/proc/{}", printed(Runtime::builder().allow_all().allow_processes(true), code).trim());
    let is_gone = || {
        std::thread::sleep(std::time::Duration::from_millis(10));
        !std::fs::exists(&folder).unwrap()
    };
    assert!((0..6000).any(|_| is_gone()));
}

#[test]
fn the_embedders_flags_and_variables_reach_the_script() {
    let variables = parse_env("A=1\nA=2\nPATH=from the file");
    let builder = || Runtime::builder().exec_arguments(["--x"]).environment_flags(["--y-z"]);
    let code = "console.log(process.execArgv, process.allowedNodeEnvironmentFlags.has('y_z=1'), process.env.A,
        process.env.PATH === 'from the file')";
    assert_eq!(printed(builder().default_variables(variables.clone()), code), "[ '--x' ] true 2 true\n");
    assert_eq!(printed(builder().default_variables(variables).allow_all(), code), "[ '--x' ] true 2 false\n");
}
