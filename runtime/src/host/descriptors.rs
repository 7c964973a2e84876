//! The files that a context has open. A script reaches these and the standard streams, never the host's other files.

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nix::errno::Errno;

#[derive(Clone, Default)]
pub(crate) struct Descriptors(Arc<Mutex<HashMap<i64, Arc<File>>>>);

impl Descriptors {
    fn table(&self) -> MutexGuard<'_, HashMap<i64, Arc<File>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, file: File) -> i32 {
        let descriptor = file.as_raw_fd();
        self.table().insert(descriptor.into(), Arc::new(file));
        descriptor
    }

    pub fn get(&self, descriptor: i64) -> io::Result<Arc<File>> {
        let standard = match descriptor {
            0 => io::stdin().as_fd().try_clone_to_owned(),
            1 => io::stdout().as_fd().try_clone_to_owned(),
            2 => io::stderr().as_fd().try_clone_to_owned(),
            _ => return self.table().get(&descriptor).cloned().ok_or_else(|| Errno::EBADF.into()),
        };
        standard.map(|copy| Arc::new(copy.into()))
    }

    /// The standard streams belong to the host, and stay open.
    pub fn close(&self, descriptor: i64) -> io::Result<()> {
        let was_open = (0..=2).contains(&descriptor) || self.table().remove(&descriptor).is_some();
        if was_open { Ok(()) } else { Err(Errno::EBADF.into()) }
    }
}
