//! The socket between a parent and a forked child, which carries bytes and descriptors. `channel.js` has the protocol.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{self, IoSlice, IoSliceMut};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd, RawFd};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use espalier_engine::{Call, Completion, Context, Object, Value, key};
use mio::Interest;
use mio::unix::SourceFd;
use nix::errno::Errno;
use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::sys::socket::{ControlMessage, ControlMessageOwned, MsgFlags, getsockopt, recvmsg, sendmsg, sockopt};

use super::{SEND_FLAGS, code_of};
use crate::event_loop::poller::{self, Readiness, Watch};
use crate::host::declare::Method;
use crate::host::descriptors::Descriptors;
use crate::host::errors::function_argument;
use crate::host::grants::Grant;
use crate::host::system_errors::SystemError;
use crate::host::{bytes, modules, output};

/// For `channel.js`.
pub(crate) const NATIVES: &[Method] =
    &[("open", 3, open), ("write", 3, write), ("keepAlive", 2, keep_alive), ("close", 1, close)];

struct Channel {
    socket: RefCell<Option<Arc<File>>>,
    watch: Cell<Option<Watch>>,
}

/// Gives `process` its `send` and the like, if a parent has left this process a channel. The first context to ask gets it.
pub(crate) fn connect_to_parent(cx: &mut Context) -> Completion<()> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    let Some(descriptor) = std::env::var("NODE_CHANNEL_FD").ok().and_then(|text| text.parse::<u16>().ok()) else {
        return Ok(());
    };
    if !Grant::Processes.is_given(cx) || IS_TAKEN.swap(true, Ordering::Relaxed) {
        return Ok(());
    }
    cx.state::<Descriptors>().inherit(descriptor.into());
    let mode = std::env::var("NODE_CHANNEL_SERIALIZATION_MODE").unwrap_or_default();
    let arguments = [u32::from(descriptor).into(), mode.as_str().into()];
    modules::load(cx, "node/child_process/channel")?.invoke(cx, key!("connectToParent"), &arguments).map(drop)
}

/// `(descriptor, onData, onWritable)` takes the socket out of the context's table, and gives a handle, or the code of
/// the error. `onData` gets bytes and the descriptors that came with them, or `null` at the end.
fn open(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let on_data = function_argument(cx, "onData", call.arg(1))?;
    let on_writable = function_argument(cx, "onWritable", call.arg(2))?;
    let number = bytes::size(call.arg(0)) as i64;
    let descriptors = cx.state::<Descriptors>();
    let opened = descriptors.take(number).and_then(|socket| {
        getsockopt(&*socket, sockopt::SockType)?;
        let descriptor = socket.as_raw_fd();
        descriptors.lend(&socket);
        let channel = Rc::new(Channel { socket: RefCell::new(Some(socket)), watch: Cell::new(None) });
        let held = Rc::clone(&channel);
        let on_ready = move |cx: &mut Context, readiness: Readiness| {
            if readiness.is_writable {
                on_writable.call(cx, &Value::UNDEFINED, &[])?;
            }
            held.deliver(cx, &on_data)
        };
        let interest = Interest::READABLE | Interest::WRITABLE;
        channel.watch.set(Some(poller::watch(cx, &mut SourceFd(&descriptor), interest, on_ready)?));
        Ok(channel)
    });
    Ok(match opened {
        Ok(channel) => Object::with_host_data(None, channel).into(),
        Err(error) => SystemError::of(&error).code.into(),
    })
}

#[expect(unsafe_code, reason = "`nix` gives received descriptors as numbers")]
fn own_received(descriptor: RawFd) -> OwnedFd {
    // SAFETY: the system has just opened it for this process, and nothing else knows of it.
    unsafe { OwnedFd::from_raw_fd(descriptor) }
}

fn receive(socket: &File) -> nix::Result<(Vec<u8>, Vec<OwnedFd>)> {
    let mut chunk = vec![0; 1 << 16];
    let mut space = nix::cmsg_space!([RawFd; 16]);
    let mut parts = [IoSliceMut::new(&mut chunk)];
    let message = recvmsg::<()>(socket.as_raw_fd(), &mut parts, Some(&mut space), MsgFlags::MSG_DONTWAIT)?;
    let mut received = Vec::new();
    for control in message.cmsgs().into_iter().flatten() {
        if let ControlMessageOwned::ScmRights(descriptors) = control {
            received.extend(descriptors.into_iter().map(own_received));
        }
    }
    for descriptor in &received {
        fcntl(descriptor, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC))?;
    }
    let count = message.bytes;
    Ok((chunk[..count].to_vec(), received))
}

impl Channel {
    fn deliver(&self, cx: &mut Context, on_data: &Object) -> Completion<()> {
        let (Some(socket), Some(watch)) = (self.socket.borrow().clone(), self.watch.get()) else { return Ok(()) };
        let again = Readiness { is_readable: true, is_writable: false };
        let arguments = match receive(&socket) {
            Err(Errno::EAGAIN) => return Ok(()),
            Ok((bytes, received)) if !bytes.is_empty() => {
                watch.again(cx, again);
                let descriptors = cx.state::<Descriptors>();
                let numbers = Object::new_array(cx, received.into_iter().map(|it| descriptors.add(it.into())));
                [Object::new_array_buffer(cx, bytes).into(), numbers.into()]
            }
            _ => [Value::NULL, Value::UNDEFINED],
        };
        on_data.call(cx, &Value::UNDEFINED, &arguments).map(drop)
    }
}

fn channel_of(handle: &Value) -> Option<Rc<Channel>> {
    handle.as_object()?.host_data::<Rc<Channel>>().cloned()
}

/// `(handle, bytes, descriptor)` gives how many bytes the socket took, or the code of the error. The descriptor goes
/// with the first of them.
fn write(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(socket) = channel_of(call.arg(0)).and_then(|channel| channel.socket.borrow().clone()) else {
        return Ok("EPIPE".into());
    };
    let passed = call.arg(2).as_number().map(|number| cx.state::<Descriptors>().get(number as i64)).transpose();
    // The other side may answer by printing, or by killing this process.
    output::flush();
    let sent: io::Result<usize> = bytes::read(cx, call.arg(1), |bytes| {
        let passed = passed?;
        let numbers: Vec<_> = passed.iter().map(|file| file.as_raw_fd()).collect();
        let control = [ControlMessage::ScmRights(&numbers)];
        let flags = SEND_FLAGS | MsgFlags::MSG_DONTWAIT;
        Ok(sendmsg::<()>(socket.as_raw_fd(), &[IoSlice::new(bytes)], &control[..numbers.len()], flags, None)?)
    })?;
    Ok(match sent {
        Ok(count) => count.into(),
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => 0.into(),
        Err(error) => code_of(&error).into(),
    })
}

/// `(handle, isWanted)`
fn keep_alive(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Some(watch) = channel_of(call.arg(0)).and_then(|channel| channel.watch.get()) {
        watch.set_keeps_alive(cx, call.arg(1).to_boolean());
    }
    Ok(Value::UNDEFINED)
}

fn close(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Some(channel) = channel_of(call.arg(0))
        && let (Some(socket), Some(watch)) = (channel.socket.take(), channel.watch.take())
    {
        watch.stop(cx, &mut SourceFd(&socket.as_raw_fd()));
        cx.state::<Descriptors>().recall(socket.as_raw_fd());
    }
    Ok(Value::UNDEFINED)
}
