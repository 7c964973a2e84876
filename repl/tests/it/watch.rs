//! `--watch`, with and without `--test`.

use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::sandbox::{Sandbox, espalier};

const PATIENCE: Duration = Duration::from_secs(60);

struct Watching(Child, Receiver<String>);

impl Watching {
    fn start(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        let mut child = espalier().args(arguments).current_dir(sandbox.path()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let (sender, receiver) = channel();
        std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self(child, receiver)
    }

    /// Gives the lines before the one with `text`.
    #[track_caller]
    fn wait_for(&self, text: &str) -> Vec<String> {
        let lines = std::iter::repeat_with(|| self.1.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("no {text:?}")));
        lines.take_while(|line| !line.contains(text)).collect()
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        drop(self.0.kill());
        drop(self.0.wait());
    }
}

#[test]
fn a_change_to_any_loaded_file_restarts_the_program() {
    let main = "import a from './lib/a.cjs'; console.log('got', a, process.env.X)";
    let sandbox = Sandbox::with(&[("main.mjs", main), ("lib/a.cjs", "module.exports = 1"), ("env", "X=a")]);
    let watching = Watching::start(&sandbox, &["--watch", "--env-file=env", "main.mjs"]);
    assert_eq!(watching.wait_for("Completed running 'main.mjs'"), ["got 1 a"]);
    sandbox.write("lib/a.cjs", "(");
    watching.wait_for("Failed running");
    sandbox.write("new", "module.exports = 2");
    std::fs::rename(sandbox.path().join("new"), sandbox.path().join("lib/a.cjs")).unwrap();
    watching.wait_for("got 2 a");
    sandbox.write("env", "X=b");
    watching.wait_for("got 2 b");
}

#[test]
fn a_watched_path_covers_all_below_it() {
    let main = "console.log(require('fs').readFileSync('data/deep/text', 'utf8')); setInterval(() => {}, 1000)";
    let sandbox = Sandbox::with(&[("main.js", main), ("data/deep/text", "first")]);
    let watching = Watching::start(&sandbox, &["--watch-path=data", "main.js"]);
    watching.wait_for("first");
    sandbox.write("data/deep/text", "second");
    watching.wait_for("second");
}

#[test]
#[cfg(target_os = "linux")]
fn no_child_outlives_the_watcher() {
    let sandbox = Sandbox::with(&[("main.js", "console.log('up'); setInterval(() => {}, 1000)")]);
    for signal in [Signal::SIGTERM, Signal::SIGKILL] {
        let watching = Watching::start(&sandbox, &["--watch", "main.js"]);
        watching.wait_for("up");
        kill(Pid::from_raw(watching.0.id().cast_signed()), signal).unwrap();
        // The pipe ends only when the child has gone too.
        assert_eq!(watching.1.recv_timeout(PATIENCE), Err(RecvTimeoutError::Disconnected));
    }
}

#[test]
fn only_the_tests_that_a_change_touches_run_again() {
    let sandbox = Sandbox::with(&[("a.test.js", "require('./lib.js')"), ("b.test.js", ""), ("lib.js", "")]);
    let watching = Watching::start(&sandbox, &["--test", "--watch"]);
    watching.wait_for("tests 2");
    sandbox.write("lib.js", "throw 1");
    assert!(watching.wait_for("tests 1").iter().any(|line| line.starts_with("✖ a.test.js")));
    sandbox.write("c.test.js", "");
    watching.wait_for("✔ c.test.js");
}
