//! Sockets that accept connections.

use std::cell::RefCell;
use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use espalier_engine::{Call, Completion, Context, Value};
use nix::libc;

use super::endpoint::Endpoint;
use super::stream::{self, Role};
use super::{integer, number_or_errno};
use crate::host::descriptors::Descriptors;
use crate::host::grants::Grant;

pub(super) struct Listener {
    /// A descriptor to give up when the process has none left, so that a client can be refused rather than left waiting.
    spare: RefCell<Option<File>>,
    /// The file that binding the socket has made.
    path: RefCell<Option<PathBuf>>,
}

impl Listener {
    /// Gives `None` for a client that has gone or was refused.
    pub fn accept(&self, endpoint: &Endpoint) -> io::Result<Option<File>> {
        let error = match endpoint.socket().accept() {
            Ok((socket, _)) => return Ok(Some(OwnedFd::from(socket).into())),
            Err(error) => error,
        };
        match error.raw_os_error() {
            Some(libc::ECONNABORTED | libc::EINTR | libc::EPROTO) => Ok(None),
            Some(libc::EMFILE | libc::ENFILE) if self.spare.take().is_some() => {
                let refused = endpoint.socket().accept().map(|_| None);
                self.spare.replace(open_spare());
                refused
            }
            _ => Err(error),
        }
    }

    pub fn remove_path(&self) {
        if let Some(path) = self.path.take() {
            // Somebody else may have removed it.
            _ = std::fs::remove_file(path);
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.remove_path();
    }
}

fn open_spare() -> Option<File> {
    File::open("/dev/null").ok()
}

/// `(handle, descriptor, backlog, mode)`. With a `mode`, which is added to its file's, the socket owns that file.
pub(super) fn listen(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Network.require(cx)?;
    let handle = call.arg(0).to_object(cx)?;
    let file = cx.state::<Descriptors>().take(integer(call.arg(1)).into());
    let mode = call.arg(3).as_number().map(|mode| mode as u32);
    Ok(number_or_errno(file.and_then(|file| {
        let endpoint = Endpoint::of_socket(file);
        let socket = endpoint.socket();
        let name = socket.local_addr()?;
        let path = mode.and(name.as_pathname());
        let listener = Listener { spare: open_spare().into(), path: path.map(std::path::absolute).transpose()?.into() };
        if let (Some(path), Some(mode @ 1..)) = (path, mode) {
            std::fs::set_permissions(path, PermissionsExt::from_mode(path.metadata()?.permissions().mode() | mode))?;
        }
        socket.set_nonblocking(true)?;
        socket.listen(integer(call.arg(2)))?;
        stream::start(cx, handle, endpoint, Role::Listening(listener))
    })))
}
