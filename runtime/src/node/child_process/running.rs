//! A child that has been started, and the thread that reaps it.
//!
//! The thread needs no handler for `SIGCHLD`, which belongs to the embedder, and outlives the runtime if the child does.

use std::io::{self, PipeReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Arc, Mutex, mpsc};

use espalier_engine::Value;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::host::lock;

pub(super) struct Running {
    pub pid: u32,
    /// It is reaped only under the lock, so no signal can reach a later owner of its number.
    child: Arc<Mutex<Child>>,
    /// It reaches its end when the child has been reaped.
    pub ended: PipeReader,
}

/// Waits until the child may have ended, and leaves it unreaped.
#[cfg(target_os = "linux")]
fn await_end(pid: u32) {
    use nix::sys::wait::{Id, WaitPidFlag, waitid};
    // Whatever it says, the caller looks for itself.
    let _ = waitid(Id::Pid(Pid::from_raw(pid.cast_signed())), WaitPidFlag::WEXITED | WaitPidFlag::WNOWAIT);
}

#[cfg(not(target_os = "linux"))]
fn await_end(_pid: u32) {
    std::thread::sleep(std::time::Duration::from_millis(2));
}

impl Running {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        let (ended, announcement) = io::pipe()?;
        let (sender, receiver) = mpsc::channel::<(u32, Arc<Mutex<Child>>)>();
        // The thread comes first, so that no child is left without one.
        std::thread::Builder::new().name("reaper".into()).stack_size(64 << 10).spawn(move || {
            let Ok((pid, child)) = receiver.recv() else { return };
            while matches!(lock(&child).try_wait(), Ok(None)) {
                await_end(pid);
            }
            drop(announcement);
        })?;
        let child = command.spawn()?;
        let pid = child.id();
        let child = Arc::new(Mutex::new(child));
        drop(sender.send((pid, Arc::clone(&child))));
        Ok(Self { pid, child, ended })
    }

    /// Sends a signal, or with 0 only checks that it could. It does nothing to a child that has ended.
    pub fn signal(&self, number: i32) -> io::Result<()> {
        let signal = if number == 0 { None } else { Some(Signal::try_from(number)?) };
        let mut child = lock(&self.child);
        if matches!(child.try_wait(), Ok(None)) {
            kill(Pid::from_raw(self.pid.cast_signed()), signal)?;
        }
        Ok(())
    }

    /// The exit code and the number of the signal, of which at least one is `null`. Both are if the embedder has
    /// reaped the child itself.
    pub fn status(&self) -> [Value; 2] {
        let status: Option<ExitStatus> = lock(&self.child).try_wait().ok().flatten();
        [status.and_then(|status| status.code()), status.and_then(|status| status.signal())]
            .map(|number| number.map_or(Value::NULL, Value::from))
    }
}
