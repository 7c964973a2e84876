//! The table of a context's open streams, and what each does when the poller reports it.

use std::cell::{Cell, RefCell};
use std::io;
use std::rc::Rc;

use espalier_engine::{Call, Completion, Context, Object, PropertyKey, Value, key};
use mio::Interest;
use mio::unix::SourceFd;

use super::endpoint::Endpoint;
use super::listener::Listener;
use super::writing::Backlog;
use super::{errno, integer, number_or_errno};
use crate::event_loop;
use crate::event_loop::poller::{self, Readiness, Watch};
use crate::host::descriptors::Descriptors;
use crate::host::grants::Grant;

const READ_SIZE: usize = 64 * 1024;
/// How often one stream may read or accept before the others have their turn.
const STEPS_AT_ONCE: usize = 32;
const READABLE: Readiness = Readiness { is_readable: true, is_writable: false };

#[derive(Default)]
pub(super) struct Streams {
    /// By descriptor.
    open: RefCell<Vec<Option<Rc<Stream>>>>,
    read_buffer: RefCell<Vec<u8>>,
    pub write_buffer: RefCell<Vec<u8>>,
}

pub(super) enum Role {
    Connecting,
    Connected,
    Listening(Listener),
}

pub(super) struct Stream {
    /// It is taken out to be closed, since a stream may be closed from inside its own callback.
    endpoint: RefCell<Option<Endpoint>>,
    /// The object whose `oninput`, `onwritten`, `onconnect` and `onaccept` are called.
    handle: Object,
    watch: Watch,
    listener: Option<Listener>,
    is_connecting: Cell<bool>,
    is_reading: Cell<bool>,
    /// Whether a read might give something. The poller says so only once.
    may_have_input: Cell<bool>,
    is_tcp: bool,
    has_ref: Cell<bool>,
    keeps_alive: Cell<bool>,
    bytes_read: Cell<u64>,
    pub backlog: RefCell<Backlog>,
}

impl Streams {
    pub fn get(&self, number: i32) -> io::Result<Rc<Stream>> {
        let found = self.open.borrow().get(number as usize).cloned().flatten();
        found.ok_or_else(|| nix::Error::EBADF.into())
    }
}

/// The stream that is the first argument.
pub(super) fn receiver(cx: &mut Context, call: Call<'_>) -> io::Result<Rc<Stream>> {
    cx.state::<Streams>().get(integer(call.arg(0)))
}

/// Puts `endpoint` on the poller, and gives its number.
pub(super) fn start(cx: &mut Context, handle: Object, endpoint: Endpoint, role: Role) -> io::Result<i32> {
    let number = endpoint.number();
    let is_tcp = endpoint.is_tcp();
    let interest = Interest::READABLE | Interest::WRITABLE;
    let watch = poller::watch(cx, &mut SourceFd(&number), interest, move |cx, readiness| {
        let Ok(stream) = cx.state::<Streams>().get(number) else { return Ok(()) };
        // A host may go on after an uncaught exception, and the poller would not say it again.
        stream.proceed(cx, readiness).inspect_err(|_| stream.watch.again(cx, readiness))
    })?;
    cx.state::<Descriptors>().lend(&endpoint.file);
    let stream = Stream {
        endpoint: Some(endpoint).into(),
        handle,
        watch,
        is_connecting: matches!(role, Role::Connecting).into(),
        is_reading: matches!(role, Role::Listening(_)).into(),
        listener: if let Role::Listening(listener) = role { Some(listener) } else { None },
        may_have_input: false.into(),
        is_tcp,
        has_ref: true.into(),
        keeps_alive: true.into(),
        bytes_read: 0.into(),
        backlog: RefCell::default(),
    };
    stream.review(cx);
    let streams = cx.state::<Streams>();
    let mut open = streams.open.borrow_mut();
    let length = open.len().max(number as usize + 1);
    open.resize(length, None);
    open[number as usize] = Some(Rc::new(stream));
    Ok(number)
}

impl Stream {
    pub fn with_endpoint<T>(&self, act: impl FnOnce(&Endpoint) -> io::Result<T>) -> io::Result<T> {
        self.endpoint.borrow().as_ref().map_or_else(|| Err(nix::Error::EBADF.into()), act)
    }

    /// A stream that is not being read lets the program end. One with work in hand does not, even after `unref`.
    pub fn review(&self, cx: &mut Context) {
        let is_busy = self.is_connecting.get() || !self.backlog.borrow().is_empty();
        let keeps_alive = is_busy || (self.has_ref.get() && self.is_reading.get());
        if self.keeps_alive.replace(keeps_alive) != keeps_alive {
            self.watch.set_keeps_alive(cx, keeps_alive);
        }
    }

    /// Calls a method of the handle as a callback of its own, which ticks and microtasks follow.
    fn tell(&self, cx: &mut Context, method: &PropertyKey, value: Value) -> Completion<()> {
        let async_context = cx.async_context();
        event_loop::invoke(cx, |cx| {
            let method = self.handle.get(cx, method)?.to_object(cx)?;
            method.call(cx, self.handle.as_value(), &[value]).map(drop)
        })?;
        cx.replace_async_context(async_context);
        Ok(())
    }

    fn proceed(&self, cx: &mut Context, readiness: Readiness) -> Completion<()> {
        if readiness.is_readable {
            self.may_have_input.set(true);
        }
        if self.is_connecting.get() {
            if !readiness.is_writable {
                return Ok(());
            }
            let failure = self.with_endpoint(|endpoint| endpoint.socket().take_error()).unwrap_or_else(Some);
            self.is_connecting.set(false);
            self.review(cx);
            self.tell(cx, key!("onconnect"), failure.as_ref().map_or(0.into(), errno))?;
        }
        self.take_input(cx)?;
        if readiness.is_writable && !self.backlog.borrow().is_empty() {
            let result = self.with_endpoint(|endpoint| self.backlog.borrow_mut().flush(endpoint));
            if self.backlog.borrow().is_empty() {
                self.review(cx);
                self.tell(cx, key!("onwritten"), number_or_errno(result.map(|()| 0)))?;
            }
        }
        Ok(())
    }

    fn take_input(&self, cx: &mut Context) -> Completion<()> {
        for _ in 0..STEPS_AT_ONCE {
            if !(self.is_reading.get() && self.may_have_input.get()) {
                return Ok(());
            }
            match &self.listener {
                Some(listener) => self.accept(cx, listener)?,
                None => self.read(cx)?,
            }
        }
        self.watch.again(cx, READABLE);
        Ok(())
    }

    fn accept(&self, cx: &mut Context, listener: &Listener) -> Completion<()> {
        let result = self.with_endpoint(|endpoint| listener.accept(endpoint));
        self.may_have_input.set(result.is_ok());
        match result {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(()),
            Ok(None) => Ok(()),
            Ok(Some(file)) => {
                let descriptor = cx.state::<Descriptors>().add(file);
                self.tell(cx, key!("onaccept"), descriptor.into())
            }
            Err(error) => self.tell(cx, key!("onaccept"), errno(&error)),
        }
    }

    /// Gives the handle an `ArrayBuffer`, or 0 at the end, or an error's number.
    fn read(&self, cx: &mut Context) -> Completion<()> {
        let streams = cx.state::<Streams>();
        let mut buffer = streams.read_buffer.borrow_mut();
        buffer.resize(READ_SIZE, 0);
        let value = match self.with_endpoint(|endpoint| endpoint.read(&mut buffer)) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                self.may_have_input.set(false);
                return Ok(());
            }
            Ok(count @ 1..) => {
                // A short read of TCP shows that no data is left, which saves asking. Its end may be, though.
                self.may_have_input.set(count == READ_SIZE || !self.is_tcp || self.watch.has_hung_up(cx));
                self.bytes_read.update(|total| total + count as u64);
                Object::new_array_buffer(cx, &buffer[..count]).into()
            }
            last => {
                self.is_reading.set(false);
                self.review(cx);
                number_or_errno(last.map(|_| 0))
            }
        };
        drop(buffer);
        self.tell(cx, key!("oninput"), value)
    }
}

/// `(handle, descriptor, isAccepted)`
pub(super) fn open(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let handle = call.arg(0).to_object(cx)?;
    let descriptor = integer(call.arg(1));
    // A terminal gives its input through any of the three.
    if (0..=2).contains(&descriptor) {
        Grant::Environment.require(cx)?;
    }
    let descriptors = cx.state::<Descriptors>();
    let endpoint = if call.arg(2).to_boolean() {
        descriptors.take(descriptor.into()).map(Endpoint::of_socket)
    } else {
        Endpoint::adopt(&descriptors, descriptor)
    };
    Ok(number_or_errno(endpoint.and_then(|endpoint| start(cx, handle, endpoint, Role::Connected))))
}

/// `(stream)`
pub(super) fn close(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let number = integer(call.arg(0));
    let removed = cx.state::<Streams>().open.borrow_mut().get_mut(number as usize).and_then(Option::take);
    if let Some(stream) = removed {
        stream.watch.stop(cx, &mut SourceFd(&number));
        cx.state::<Descriptors>().recall(number);
        stream.is_reading.set(false);
        stream.backlog.take();
        stream.endpoint.take();
        if let Some(listener) = &stream.listener {
            listener.remove_path();
        }
    }
    Ok(Value::UNDEFINED)
}

/// `(stream, isOn)`
pub(super) fn set_reading(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let is_on = call.arg(1).to_boolean();
    if let Ok(stream) = receiver(cx, call)
        && stream.is_reading.replace(is_on) != is_on
    {
        stream.review(cx);
        if is_on && stream.may_have_input.get() {
            stream.watch.again(cx, READABLE);
        }
    }
    Ok(Value::UNDEFINED)
}

/// `(stream, isOn)`
pub(super) fn set_ref(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Ok(stream) = receiver(cx, call) {
        stream.has_ref.set(call.arg(1).to_boolean());
        stream.review(cx);
    }
    Ok(Value::UNDEFINED)
}

/// `(stream)`
pub(super) fn adopt_async_context(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Ok(stream) = receiver(cx, call) {
        stream.watch.adopt_async_context(cx);
    }
    Ok(Value::UNDEFINED)
}

/// `(stream, which)` gives the bytes that have been read (0), that were given to be written (1), or that wait (2).
pub(super) fn count(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let bytes = receiver(cx, call).map_or(0, |stream| match integer(call.arg(1)) {
        0 => stream.bytes_read.get(),
        1 => stream.backlog.borrow().bytes_given,
        _ => stream.backlog.borrow().bytes_waiting(),
    });
    Ok((bytes as f64).into())
}
