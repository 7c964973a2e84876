//! A descriptor that is read and written without blocking, and without changing it for the processes that share it.

use std::fs::{File, OpenOptions};
use std::io::{self, IoSlice, IsTerminal, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::sync::Arc;

use espalier_engine::{Call, Completion, Context, Value};
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::libc;
use nix::sys::socket::{MsgFlags, recv};
use socket2::{SockRef, Type};

use super::integer;
use crate::host::descriptors::Descriptors;

#[derive(Clone, Copy)]
enum Mode {
    /// Each call says that it must not wait.
    Socket,
    NonBlocking,
    /// `O_NONBLOCK` is set for the length of each call.
    Shared(OFlag),
}

pub(super) struct Endpoint {
    pub file: Arc<File>,
    mode: Mode,
}

impl Endpoint {
    pub fn of_socket(file: impl Into<Arc<File>>) -> Self {
        Self { file: file.into(), mode: Mode::Socket }
    }

    /// Takes `descriptor` out of the table. Of a standard stream it takes a copy.
    pub fn adopt(descriptors: &Descriptors, descriptor: i32) -> io::Result<Self> {
        let file = descriptors.take(descriptor.into())?;
        if file.metadata()?.file_type().is_socket() {
            return Ok(Self::of_socket(file));
        }
        let flags = OFlag::from_bits_retain(fcntl(&*file, FcntlArg::F_GETFL)?);
        if flags.contains(OFlag::O_NONBLOCK) {
            return Ok(Self { file, mode: Mode::NonBlocking });
        }
        if descriptor <= 2
            && let Ok(own) = reopen(&file, flags)
        {
            return Ok(Self { file: own.into(), mode: Mode::NonBlocking });
        }
        Ok(Self { file, mode: Mode::Shared(flags) })
    }

    pub fn number(&self) -> i32 {
        self.file.as_raw_fd()
    }

    pub fn is_tcp(&self) -> bool {
        matches!(self.mode, Mode::Socket) && self.socket().local_addr().is_ok_and(|name| name.as_socket().is_some())
    }

    pub fn socket(&self) -> SockRef<'_> {
        SockRef::from(&*self.file)
    }

    pub fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        self.without_waiting(|| match self.mode {
            Mode::Socket => Ok(recv(self.number(), buffer, MsgFlags::MSG_DONTWAIT)?),
            _ => (&*self.file).read(buffer),
        })
    }

    /// Gives the number of bytes that the system has taken, which is 0 if it has no room.
    pub fn write(&self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        let result = self.without_waiting(|| match self.mode {
            Mode::Socket => self.socket().send_vectored_with_flags(parts, libc::MSG_DONTWAIT | libc::MSG_NOSIGNAL),
            _ => (&*self.file).write_vectored(parts),
        });
        match result {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(0),
            other => other,
        }
    }

    /// Runs `act` again for as long as a signal interrupts it.
    fn without_waiting(&self, mut act: impl FnMut() -> io::Result<usize>) -> io::Result<usize> {
        if let Mode::Shared(flags) = self.mode {
            fcntl(&*self.file, FcntlArg::F_SETFL(flags | OFlag::O_NONBLOCK))?;
        }
        let mut result = act();
        while result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::Interrupted) {
            result = act();
        }
        if let Mode::Shared(flags) = self.mode {
            fcntl(&*self.file, FcntlArg::F_SETFL(flags))?;
        }
        result
    }
}

/// The same pipe or terminal, with flags of its own.
fn reopen(file: &File, flags: OFlag) -> io::Result<File> {
    let access = flags & OFlag::O_ACCMODE;
    OpenOptions::new()
        .read(access != OFlag::O_WRONLY)
        .write(access != OFlag::O_RDONLY)
        .custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY)
        .open(format!("/proc/self/fd/{}", file.as_raw_fd()))
}

/// `(descriptor)` gives `TCP`, `PIPE`, `TTY`, `FILE`, `UDP` or `UNKNOWN`.
pub(super) fn descriptor_type(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let file = cx.state::<Descriptors>().get(integer(call.arg(0)).into());
    Ok(file.and_then(|file| type_of(&file)).unwrap_or("UNKNOWN").into())
}

fn type_of(file: &File) -> io::Result<&'static str> {
    let file_type = file.metadata()?.file_type();
    if file_type.is_socket() {
        let socket = SockRef::from(file);
        return Ok(match (socket.r#type()? == Type::STREAM, socket.local_addr()?.is_unix()) {
            (true, true) => "PIPE",
            (true, false) => "TCP",
            (false, true) => "UNKNOWN",
            (false, false) => "UDP",
        });
    }
    if file.is_terminal() {
        return Ok("TTY");
    }
    Ok(if file_type.is_fifo() { "PIPE" } else { "FILE" })
}
