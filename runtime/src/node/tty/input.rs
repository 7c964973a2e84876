//! Reads standard input or a terminal: on the poller where that can watch it, and else on another thread.

use std::io::{self, ErrorKind, Read};

use espalier_engine::{Call, Completion, Context, Object, Value};

use crate::event_loop::tasks::{self, Task};
use crate::host::bytes::size;
use crate::host::declare::Method;
use crate::host::errors::function_argument;
use crate::host::grants::Grant;
use crate::host::output;
use crate::host::system_errors::SystemError;

pub(crate) const NATIVES: &[Method] = &[
    super::ISATTY,
    ("readInBackground", 1, read_in_background),
    ("keepTaskAlive", 2, keep_task_alive),
    #[cfg(unix)]
    ("watch", 2, watched::watch),
    #[cfg(unix)]
    ("read", 1, watched::read),
    #[cfg(unix)]
    ("keepAlive", 2, watched::keep_alive),
    #[cfg(unix)]
    ("close", 2, watched::close),
    #[cfg(unix)]
    ("setRawMode", 2, super::raw_mode::set),
];

fn read_chunk(from: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut chunk = vec![0; 1 << 16];
    loop {
        match from.read(&mut chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            count => return count.map(|count| chunk[..count].to_vec()),
        }
    }
}

/// The bytes, of which there are none at the end, or the code of the error.
fn to_value(cx: &mut Context, chunk: io::Result<Vec<u8>>) -> Value {
    chunk.map_or_else(|error| SystemError::of(&error).code.into(), |bytes| Object::new_array_buffer(cx, bytes).into())
}

/// `(callback)` reads standard input once, and gives a task.
fn read_in_background(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    let callback = function_argument(cx, "callback", call.arg(0))?;
    output::flush();
    let finish = move |cx: &mut Context, chunk| {
        let chunk = to_value(cx, chunk);
        callback.call(cx, &Value::UNDEFINED, &[chunk]).map(drop)
    };
    Ok(tasks::spawn(cx, |_| read_chunk(&mut io::stdin()), finish).0.into())
}

/// `(task, isWanted)`
fn keep_task_alive(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Task(size(call.arg(0)) as u32).set_keeps_alive(cx, call.arg(1).to_boolean());
    Ok(Value::UNDEFINED)
}

#[cfg(unix)]
mod watched {
    use std::cell::RefCell;
    use std::fs::File;
    use std::os::fd::{AsFd, AsRawFd};
    use std::os::unix::fs::OpenOptionsExt;

    use mio::Interest;
    use mio::unix::SourceFd;
    use nix::libc::{O_NOCTTY, O_NONBLOCK};
    use nix::poll::{PollFd, PollFlags, poll};

    use super::{Call, Completion, Context, ErrorKind, Grant, Object, Value, function_argument, read_chunk, to_value};
    use crate::event_loop::poller::{self, Watch};
    use crate::host::descriptors::Descriptors;

    /// Other processes share the descriptor's mode, so it is never made non-blocking.
    struct Input(RefCell<Option<(File, Watch)>>);

    fn input_of(handle: &Value) -> Option<&Input> {
        handle.as_object()?.host_data()
    }

    /// A terminal is opened anew, so that a read cannot block when another reader has been quicker.
    fn own_copy(file: &File) -> std::io::Result<File> {
        let path = nix::unistd::ttyname(file).ok().filter(|path| !path.ends_with("ptmx"));
        let reopened = path.and_then(|it| File::options().read(true).custom_flags(O_NOCTTY | O_NONBLOCK).open(it).ok());
        reopened.map_or_else(|| file.try_clone(), Ok)
    }

    /// `(descriptor, onReady)` gives a handle, or `undefined` if it cannot be watched, as a file cannot.
    pub(super) fn watch(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        if call.arg(0).as_number().is_none_or(|descriptor| descriptor <= 2.0) {
            Grant::Environment.require(cx)?;
        }
        let callback = function_argument(cx, "onReady", call.arg(1))?;
        let watched = super::super::file_of(cx, call.arg(0)).and_then(|file| own_copy(&file)).and_then(|file| {
            let on_ready = move |cx: &mut Context, _| callback.call(cx, &Value::UNDEFINED, &[]).map(drop);
            let watch = poller::watch(cx, &mut SourceFd(&file.as_raw_fd()), Interest::READABLE, on_ready)?;
            Ok(Input(RefCell::new(Some((file, watch)))))
        });
        Ok(watched.map_or(Value::UNDEFINED, |input| Object::with_host_data(None, input).into()))
    }

    /// `(handle)` gives `undefined` if nothing has come yet.
    pub(super) fn read(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        let Some(input) = input_of(call.arg(0)) else { return Ok(Value::UNDEFINED) };
        let Some((file, _)) = &mut *input.0.borrow_mut() else { return Ok(Value::UNDEFINED) };
        if poll(&mut [PollFd::new(file.as_fd(), PollFlags::POLLIN)], 0u8) == Ok(0) {
            return Ok(Value::UNDEFINED);
        }
        Ok(match read_chunk(file) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => Value::UNDEFINED,
            chunk => to_value(cx, chunk),
        })
    }

    /// `(handle, isWanted)`
    pub(super) fn keep_alive(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        if let Some(watch) = input_of(call.arg(0)).and_then(|input| input.0.borrow().as_ref().map(|it| it.1)) {
            watch.set_keeps_alive(cx, call.arg(1).to_boolean());
        }
        Ok(Value::UNDEFINED)
    }

    /// `(handle, descriptor)`. The standard streams stay open.
    pub(super) fn close(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        if let Some((file, watch)) = input_of(call.arg(0)).and_then(|input| input.0.take()) {
            watch.stop(cx, &mut SourceFd(&file.as_raw_fd()));
        }
        drop(cx.state::<Descriptors>().close(super::size(call.arg(1)) as i64));
        Ok(Value::UNDEFINED)
    }
}
