//! Failures of the file system, as the errors that Node throws.

use std::io;
use std::path::Path;

use espalier_engine::{Completion, Context, ErrorKind, Object, key};

use crate::host::errors::coded_error;
use crate::host::system_errors::SystemError;

/// The most that is read into one buffer.
pub(super) const LARGEST_READ: u64 = (1 << 31) - 1;

pub(super) enum Failure {
    /// The paths are the `path` and the `dest`, as far as the call has them.
    System {
        cause: SystemError,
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
            let paths = paths.iter().map(|path| path.to_string_lossy().into_owned()).collect();
            Failure::System { cause: SystemError::of(&error.into()), syscall, paths }
        })
    }
}

impl Failure {
    pub fn into_error(self, cx: &mut Context) -> Completion<Object> {
        let (cause, syscall, paths) = match self {
            Self::System { cause, syscall, paths } => (cause, syscall, paths),
            Self::TooLarge(size) => {
                let message = format!("File size ({size}) is greater than 2 GiB");
                return coded_error(cx, ErrorKind::Range, "ERR_FS_FILE_TOO_LARGE", &message);
            }
        };
        let places: Vec<_> = paths.iter().map(|path| format!(" '{path}'")).collect();
        let message = format!("{}: {}, {syscall}{}", cause.code, cause.text, places.join(" ->"));
        let error = cause.to_error(cx, syscall, &message)?;
        for (key, path) in [key!("path"), key!("dest")].into_iter().zip(paths) {
            error.create_property(cx, key, path)?;
        }
        Ok(error)
    }
}
