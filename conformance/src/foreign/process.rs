//! One process of another engine. It leads a process group, so that nothing that it starts outlives it.

use std::io::{BufRead, BufReader, PipeReader, Read};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use super::transcript::Transcript;
use crate::Fallible;
use crate::pool::lock;

/// The rest of a longer line is dropped.
const LONGEST_LINE: u64 = 4096;
/// How long the output may stay open once the group is gone: a process that has left the group may hold it.
const LAST_OUTPUT_TIME: Duration = Duration::from_secs(2);

/// The ids of the groups that are running.
static GROUPS: Mutex<Vec<u32>> = Mutex::new(Vec::new());

pub enum Ending {
    Exited(ExitStatus),
    TimedOut,
}

pub fn run(command: Command, deadline: Option<Instant>) -> Fallible<(Ending, Transcript)> {
    let program = command.get_program().to_string_lossy().into_owned();
    let cannot_run = |error| format!("cannot run the engine {program}: {error}");
    let (mut child, output) = start(command).map_err(cannot_run)?;
    let transcript = Arc::new(Mutex::new(Transcript::default()));
    let (open, closed) = mpsc::channel::<()>();
    let shared = transcript.clone();
    thread::spawn(move || {
        read_lines(output, &shared);
        drop(open);
    });
    let ending = loop {
        match child.try_wait() {
            Ok(None) if deadline.is_some_and(|deadline| deadline <= Instant::now()) => break Ok(Ending::TimedOut),
            Ok(None) => {}
            Ok(Some(status)) => break Ok(Ending::Exited(status)),
            Err(error) => break Err(cannot_run(error)),
        }
        // The output nearly always closes just before the process ends.
        if closed.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Disconnected) {
            thread::sleep(Duration::from_micros(500));
        }
    };
    kill_group(child.id());
    lock(&GROUPS).retain(|&group| group != child.id());
    let _ = child.kill();
    let _ = child.wait();
    let _ = closed.recv_timeout(LAST_OUTPUT_TIME);
    let transcript = std::mem::take(&mut *lock(&transcript));
    Ok((ending?, transcript))
}

/// Standard output and standard error share the pipe. The command is taken, since it holds the writing end.
fn start(mut command: Command) -> std::io::Result<(Child, PipeReader)> {
    let (output, writer) = std::io::pipe()?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).env("NO_COLOR", "1");
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut groups = lock(&GROUPS);
    let child = command.spawn()?;
    groups.push(child.id());
    Ok((child, output))
}

fn read_lines(output: PipeReader, transcript: &Mutex<Transcript>) {
    let mut output = BufReader::new(output);
    let mut line = Vec::new();
    while output.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).is_ok_and(|count| count > 0) {
        lock(transcript).take_line(String::from_utf8_lossy(&line).trim_end());
        if !line.ends_with(b"\n") {
            let _ = output.skip_until(b'\n');
        }
        line.clear();
    }
}

#[cfg(unix)]
fn kill_group(leader: u32) {
    let _ = nix::sys::signal::killpg(nix::unistd::Pid::from_raw(leader.cast_signed()), nix::sys::signal::SIGKILL);
}

#[cfg(not(unix))]
fn kill_group(_leader: u32) {}

/// A terminal's Ctrl-C does not reach other groups, so the runner ends them, and removes `folder`, before it ends.
#[cfg(unix)]
pub fn clean_up_on_signals(folder: PathBuf) -> Fallible<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM]);
    let mut signals = signals.map_err(|error| format!("cannot watch for signals: {error}"))?;
    thread::spawn(move || {
        for signal in signals.forever() {
            // While the list is locked, no process starts.
            let groups = lock(&GROUPS);
            groups.iter().copied().for_each(kill_group);
            let _ = std::fs::remove_dir_all(&folder);
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    Ok(())
}

#[cfg(not(unix))]
pub fn clean_up_on_signals(_folder: PathBuf) -> Fallible<()> {
    Ok(())
}
