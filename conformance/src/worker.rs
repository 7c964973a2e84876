//! A worker process: it reads one test's name from each line of standard input, and answers with a line of JSON.

use std::backtrace::Backtrace;
use std::io::Write;
use std::panic::Location;
use std::path::PathBuf;
use std::sync::mpsc;
use std::{process, thread};

use serde_json::{Value, json};

use crate::execute::{Executor, Settings};
use crate::results::{Failure, FailureKind, Outcome, printable};
use crate::suite::Suite;
use crate::{Fallible, Finding, host};

pub fn request(name: &str) -> String {
    format!("{}\n", Value::from(name))
}

/// The outcome, and whether the worker can take another test.
pub fn read_reply(line: &str) -> Option<(Outcome, bool)> {
    let reply: Value = serde_json::from_str(line).ok()?;
    let outcome = reply["message"].as_str().map_or(Outcome::Passed, |message| {
        let place = reply["place"].as_str().map(String::from);
        Outcome::Failed(Failure { place, ..Failure::new(FailureKind::Wrong, message) })
    });
    Some((outcome, reply["reusable"].as_bool()?))
}

/// A thread with room for the deepest recursion that the engine allows.
pub fn spawn_engine_thread(work: impl FnOnce() + Send + 'static) -> Fallible<thread::JoinHandle<()>> {
    thread::Builder::new().stack_size(128 << 20).spawn(work).map_err(|error| format!("cannot start a thread: {error}"))
}

/// A line of the standard library says little, so the innermost of our own functions stands in for it.
fn describe_place(place: &Location<'_>) -> String {
    let trace =
        if place.file().starts_with("/rustc/") { Backtrace::force_capture().to_string() } else { String::new() };
    let mut functions = trace.lines().filter_map(|line| Some(line.split_once(": ")?.1));
    let own = functions.find(|function| function.contains("espalier_") && !function.contains(module_path!()));
    own.map_or_else(|| format!(" at {place}"), |function| format!(" in {function}"))
}

pub fn serve(suite: PathBuf, settings: Settings) -> Fallible<Finding> {
    let suite = Suite::open(&suite)?;
    // After a panic on any thread, the engine's state is not to be trusted with another test.
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map_or_else(String::new, describe_place);
        eprintln!("panicked{place}: {}", printable(panic.payload_as_str().unwrap_or_default()));
        process::exit(101);
    }));
    let (sender, names) = mpsc::channel::<String>();
    spawn_engine_thread(move || {
        let mut executor = Executor::new(suite, settings);
        for name in names {
            let (message, place) = executor.run(&name).err().map(|failure| (failure.message, failure.place)).unzip();
            let reply = json!({ "message": message, "place": place, "reusable": !host::has_stray_agents() });
            let _ = std::io::stdout().write_all(format!("{reply}\n").as_bytes());
        }
    })?;
    // This thread only reads, so that the process ends with its parent even while a test hangs.
    for line in std::io::stdin().lines().map_while(Result::ok) {
        let _ = sender.send(serde_json::from_str(&line).map_err(|error| format!("bad request {line}: {error}"))?);
    }
    Ok(Finding { text: String::new(), is_good: true })
}
