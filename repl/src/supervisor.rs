//! The link to a process that has started this one for `--watch` or `--test`.

use std::fs::File;
use std::io::Write;
use std::path::Path;

/// It holds the supervisor's pid.
const VARIABLE: &str = "ESPALIER_SUPERVISOR";

pub struct Supervisor(File);

impl Supervisor {
    /// Call it before there is another thread.
    #[cfg(unix)]
    pub fn find() -> Option<Self> {
        use std::os::fd::{BorrowedFd, FromRawFd};

        use nix::fcntl::{FcntlArg, FdFlag, fcntl};

        const CHANNEL: i32 = 3;
        let pid = std::env::var_os(VARIABLE)?;
        // SAFETY: there is no other thread to read the environment.
        unsafe { std::env::remove_var(VARIABLE) };
        if pid != *std::os::unix::process::parent_id().to_string() {
            return None;
        }
        // SAFETY: nothing closes a descriptor during the call, which fails if this one is not open.
        fcntl(unsafe { BorrowedFd::borrow_raw(CHANNEL) }, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC)).ok()?;
        // Not even a supervisor that is killed leaves this process behind.
        #[cfg(target_os = "linux")]
        nix::sys::prctl::set_pdeathsig(nix::sys::signal::Signal::SIGKILL).ok();
        // SAFETY: it is open, and inherited, since this process has opened nothing yet.
        Some(Self(unsafe { File::from_raw_fd(CHANNEL) }))
    }

    #[cfg(not(unix))]
    pub fn find() -> Option<Self> {
        None
    }

    /// A supervisor that has stopped listening is no reason to stop the program.
    pub fn tell_of_load(&self, file: &Path) {
        drop((&self.0).write_all(&[file.as_os_str().as_encoded_bytes(), b"\0"].concat()));
    }
}
