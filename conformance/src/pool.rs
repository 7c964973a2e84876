//! Running many tests at once, and the worker processes seen from outside. Each runs test after test, and is replaced
//! when one hangs or crashes.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::progress::Progress;
use crate::results::{Failure, FailureKind, Outcome, TestResult};
use crate::{Fallible, worker};

/// Fills in the outcome and the time of each test. Each job gets its own function that runs a test from `new_job`.
pub fn run_all<Job: FnMut(&str) -> Fallible<Outcome>>(
    tests: &mut [TestResult],
    jobs: usize,
    new_job: impl Fn() -> Job + Sync,
) -> Fallible<()> {
    let jobs = jobs.min(tests.len());
    let progress = Mutex::new(Progress::new(tests.len()));
    let queue = Mutex::new(tests.iter_mut());
    let next = || lock(&queue).next();
    let drive = || {
        let mut run = new_job();
        while let Some(test) = next() {
            let start = Instant::now();
            // After an error, the other jobs find nothing left to do.
            test.outcome = run(&test.name).inspect_err(|_| lock(&queue).by_ref().for_each(drop))?;
            test.time = start.elapsed();
            lock(&progress).advance(test.failure().is_some());
        }
        Ok(())
    };
    thread::scope(|scope| {
        let drivers: Vec<_> = (0..jobs).map(|_| scope.spawn(drive)).collect();
        drivers.into_iter().try_for_each(|driver| driver.join().expect("driving a worker does not panic"))
    })
}

/// A job that hands its tests to a worker. `command` makes the command that starts one.
pub fn in_worker(command: impl Fn() -> Command, timeout: Duration) -> impl FnMut(&str) -> Fallible<Outcome> {
    let mut idle = None;
    move |name| {
        let worker = idle.take().map_or_else(|| Worker::start(command()), Ok)?;
        let outcome;
        (outcome, idle) = worker.run(name, timeout);
        Ok(outcome)
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Worker {
    process: Child,
    requests: ChildStdin,
    replies: Receiver<String>,
    /// Gives all that the process wrote to standard error, once it has ended.
    last_words: Option<JoinHandle<Vec<u8>>>,
}

impl Worker {
    fn start(mut command: Command) -> Fallible<Self> {
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut process = piped.spawn().map_err(|error| format!("cannot start a worker process: {error}"))?;
        let pipes = (process.stdin.take(), process.stdout.take(), process.stderr.take());
        let (Some(requests), Some(output), Some(mut errors)) = pipes else { unreachable!("all three are piped") };
        let (sender, replies) = mpsc::channel();
        thread::spawn(move || BufReader::new(output).lines().map_while(Result::ok).try_for_each(|it| sender.send(it)));
        let last_words = thread::spawn(move || {
            let mut bytes = Vec::new();
            let _ = errors.read_to_end(&mut bytes);
            bytes
        });
        Ok(Self { process, requests, replies, last_words: Some(last_words) })
    }

    /// Gives the worker back if it is fit for another test.
    fn run(mut self, name: &str, timeout: Duration) -> (Outcome, Option<Self>) {
        // If the process has died, the missing reply tells.
        let _ = self.requests.write_all(worker::request(name).as_bytes());
        let failure = match self.replies.recv_timeout(timeout) {
            Ok(reply) => match worker::read_reply(&reply) {
                Some((outcome, is_reusable)) => return (outcome, is_reusable.then_some(self)),
                None => Failure::new(FailureKind::Crash, &format!("crashed: the worker printed {reply}")),
            },
            Err(RecvTimeoutError::Timeout) => Failure::timeout(timeout),
            Err(RecvTimeoutError::Disconnected) => Failure::new(FailureKind::Crash, &self.cause_of_death()),
        };
        (Outcome::Failed(failure), None)
    }

    fn cause_of_death(&mut self) -> String {
        let status = self.process.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        let words = self.last_words.take().and_then(|reader| reader.join().ok()).unwrap_or_default();
        match String::from_utf8_lossy(&words)
            .lines()
            .rfind(|line| !line.trim().is_empty() && !line.starts_with("note:"))
        {
            Some(line) => format!("crashed: {line} ({status})"),
            None => format!("crashed ({status})"),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_crash_fails_its_own_test_with_the_reason() {
        let script = r#"while read name; do case $name in
            *panic*) echo 'panicked at here.rs:1: no' >&2; exit 101;;
            *signal*) kill -KILL $$;;
            *) echo '{"reusable":true}';;
        esac; done"#;
        let mut tests = ["first", "panic", "signal", "last"].map(|name| TestResult {
            name: name.into(),
            features: Vec::new(),
            edition: String::new(),
            exclusion: None,
            known_cause: None,
            outcome: Outcome::Skipped(String::new()),
            time: Duration::ZERO,
        });
        let worker = || {
            let mut command = Command::new("sh");
            command.args(["-c", script]);
            command
        };
        run_all(&mut tests, 1, || in_worker(worker, Duration::from_secs(600))).unwrap();
        let crash = |message| Outcome::Failed(Failure::new(FailureKind::Crash, message));
        let expected = [
            Outcome::Passed,
            crash("crashed: panicked at here.rs:1: no (exit status: 101)"),
            crash("crashed (signal: 9 (SIGKILL))"),
            Outcome::Passed,
        ];
        assert_eq!(tests.map(|test| test.outcome), expected);
    }
}
