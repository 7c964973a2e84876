//! Failures of the file system, as the errors that Node throws.

use std::io;
use std::path::Path;

use espalier_engine::{Completion, Context, ErrorKind, Object, key};
use nix::errno::Errno;

use crate::host::errors::coded_error;

/// The most that is read into one buffer.
pub(super) const LARGEST_READ: u64 = (1 << 31) - 1;

pub(super) enum Failure {
    /// The paths are the `path` and the `dest`, as far as the call has them.
    System {
        errno: Errno,
        syscall: &'static str,
        paths: Vec<String>,
    },
    TooLarge(u64),
}

pub(super) trait During<T> {
    /// Says which call the failure, if any, belongs to.
    fn during(self, syscall: &'static str, paths: &[&Path]) -> Result<T, Failure>;
}

impl<T, E: Into<io::Error>> During<T> for Result<T, E> {
    fn during(self, syscall: &'static str, paths: &[&Path]) -> Result<T, Failure> {
        self.map_err(|error| {
            let error: io::Error = error.into();
            let other = if error.kind() == io::ErrorKind::OutOfMemory { Errno::ENOMEM } else { Errno::EINVAL };
            let paths = paths.iter().map(|path| path.to_string_lossy().into_owned()).collect();
            Failure::System { errno: error.raw_os_error().map_or(other, Errno::from_raw), syscall, paths }
        })
    }
}

/// Node's wording, which is mostly the system's.
fn describe(errno: Errno) -> String {
    match errno {
        Errno::EEXIST => "file already exists",
        Errno::EISDIR => "illegal operation on a directory",
        Errno::EBADF => "bad file descriptor",
        Errno::ENAMETOOLONG => "name too long",
        Errno::EXDEV => "cross-device link not permitted",
        Errno::EBUSY => "resource busy or locked",
        Errno::EAGAIN => "resource temporarily unavailable",
        Errno::ESPIPE => "invalid seek",
        other => other.desc(),
    }
    .to_lowercase()
}

impl Failure {
    pub fn into_error(self, cx: &mut Context) -> Completion<Object> {
        let (errno, syscall, paths) = match self {
            Self::System { errno, syscall, paths } => (errno, syscall, paths),
            Self::TooLarge(size) => {
                let message = format!("File size ({size}) is greater than 2 GiB");
                return coded_error(cx, ErrorKind::Range, "ERR_FS_FILE_TOO_LARGE", &message);
            }
        };
        let code = format!("{errno:?}");
        let places: Vec<_> = paths.iter().map(|path| format!(" '{path}'")).collect();
        let message = format!("{code}: {}, {syscall}{}", describe(errno), places.join(" ->"));
        let error = cx.new_error(ErrorKind::Error, &message);
        error.create_property(cx, key!("errno"), -(errno as i32))?;
        error.create_property(cx, key!("code"), code)?;
        error.create_property(cx, key!("syscall"), syscall)?;
        for (key, path) in [key!("path"), key!("dest")].into_iter().zip(paths) {
            error.create_property(cx, key, path)?;
        }
        Ok(error)
    }
}
