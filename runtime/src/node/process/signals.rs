//! Sends signals, and brings those that a script listens for onto the loop.

use std::cell::{OnceCell, RefCell};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use espalier_engine::{Call, Completion, Context, Object, Value};
use mio::Interest;
use mio::unix::SourceFd;
use nix::sys::signal::Signal;
use nix::unistd::Pid;

use super::dispositions::Claim;
use crate::event_loop::poller::{self, Readiness, Watch};
use crate::host::declare::Method;
use crate::host::errors::function_argument;
use crate::host::grants::Grant;
use crate::host::output;
use crate::host::system_errors::SystemError;

/// For `signals.js`.
pub(crate) const NATIVES: &[Method] = &[("numbers", 0, numbers), ("listen", 2, listen), ("send", 2, send)];

/// A fault of the process's own, after which no script could run.
const FAULTS: [Signal; 4] = [Signal::SIGBUS, Signal::SIGFPE, Signal::SIGILL, Signal::SIGSEGV];

/// How many subscriptions each signal has, in all contexts.
static HEARD: [AtomicUsize; 32] = [const { AtomicUsize::new(0) }; 32];

/// Whether any script listens for the signal. A signal handler may ask.
pub(crate) fn is_heard(signal: Signal) -> bool {
    HEARD[signal as usize].load(Ordering::Relaxed) > 0
}

struct Subscription {
    signal: Signal,
    callback: Object,
    _claim: Claim,
}

impl Drop for Subscription {
    fn drop(&mut self) {
        HEARD[self.signal as usize].fetch_sub(1, Ordering::Relaxed);
    }
}

/// A handler writes the number of its signal to the socket, and the loop reads it.
#[derive(Default)]
struct Signals {
    socket: OnceCell<(Arc<UnixStream>, Watch)>,
    subscriptions: RefCell<Vec<Rc<Subscription>>>,
}

impl Signals {
    fn socket(&self, cx: &mut Context) -> io::Result<Arc<UnixStream>> {
        if let Some((socket, _)) = self.socket.get() {
            return Ok(Arc::clone(socket));
        }
        let (reader, writer) = UnixStream::pair()?;
        reader.set_nonblocking(true)?;
        writer.set_nonblocking(true)?;
        let descriptor = reader.as_raw_fd();
        let watch =
            poller::watch(cx, &mut SourceFd(&descriptor), Interest::READABLE, move |cx, _| deliver(cx, &reader))?;
        watch.set_keeps_alive(cx, false);
        Ok(Arc::clone(&self.socket.get_or_init(|| (Arc::new(writer), watch)).0))
    }
}

fn deliver(cx: &mut Context, mut reader: &UnixStream) -> Completion<()> {
    let signals = cx.state::<Signals>();
    let mut number = [0];
    let (Ok(1), Some((_, watch))) = (reader.read(&mut number), signals.socket.get()) else { return Ok(()) };
    watch.again(cx, Readiness { is_readable: true, is_writable: false });
    let is_meant = |it: &&Rc<Subscription>| it.signal as u8 == number[0];
    let callbacks: Vec<_> =
        signals.subscriptions.borrow().iter().filter(is_meant).map(|it| it.callback.clone()).collect();
    callbacks.iter().try_for_each(|callback| callback.call(cx, &Value::UNDEFINED, &[]).map(drop))
}

#[expect(unsafe_code, reason = "a signal handler")]
fn announce(signal: Signal, socket: Arc<UnixStream>) -> io::Result<Claim> {
    // SAFETY: the action makes one system call, which does not block.
    unsafe { Claim::new(signal as i32, move || drop((&*socket).write(&[signal as u8]))) }
}

/// Has the loop call `callback` for each such signal, and gives the function that ends this. The program does not wait.
pub(crate) fn subscribe(cx: &mut Context, signal: Signal, callback: Object) -> io::Result<Object> {
    let signals = cx.state::<Signals>();
    let claim = announce(signal, signals.socket(cx)?)?;
    HEARD[signal as usize].fetch_add(1, Ordering::Relaxed);
    let subscription = Rc::new(Subscription { signal, callback, _claim: claim });
    let own: Weak<_> = Rc::downgrade(&subscription);
    signals.subscriptions.borrow_mut().push(subscription);
    Ok(cx.closure("stop", 0, &[], move |cx, _| {
        cx.state::<Signals>().subscriptions.borrow_mut().retain(|other| Rc::as_ptr(other) != own.as_ptr());
        Ok(Value::UNDEFINED)
    }))
}

/// A socket that gets a byte for each SIGINT, and ends when the claim is dropped; or none if scripts hear no signals.
pub(crate) fn sigints(cx: &mut Context) -> Completion<Option<(Claim, UnixStream)>> {
    if !Grant::Processes.is_given(cx) || super::is_worker(cx) {
        return Ok(None);
    }
    let claimed = UnixStream::pair().and_then(|(reader, writer)| {
        writer.set_nonblocking(true)?;
        Ok((announce(Signal::SIGINT, Arc::new(writer))?, reader))
    });
    claimed.map(Some).map_err(|error| SystemError::of(&error).throw(cx, "uv_signal_start"))
}

/// The numbers of the signals, by name.
fn numbers(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    let numbers = Object::with_prototype(None);
    let aliases = [("SIGIOT", Signal::SIGABRT), ("SIGPOLL", Signal::SIGIO)];
    for (name, signal) in Signal::iterator().map(|signal| (signal.as_str(), signal)).chain(aliases) {
        numbers.create_property(cx, &name.into(), signal as i32)?;
    }
    Ok(numbers.into())
}

/// `(number, callback)` gives the function that stops it. Without the grant the signals stay the embedder's: a listener
/// is accepted, since libraries add them as they load, and never hears one.
fn listen(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let callback = function_argument(cx, "callback", call.arg(1))?;
    let signal = Signal::try_from(call.arg(0).to_int32(cx)?).ok().filter(|signal| !FAULTS.contains(signal));
    let Some(signal) = signal.filter(|_| Grant::Processes.is_given(cx) && !super::is_worker(cx)) else {
        return Ok(Value::UNDEFINED);
    };
    match subscribe(cx, signal, callback) {
        Ok(stop) => Ok(stop.into()),
        Err(error) => Err(SystemError::of(&error).throw(cx, "uv_signal_start")),
    }
}

/// `(pid, number)` gives 0, or the negative number of the error.
fn send(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Processes.require(cx)?;
    let pid = Pid::from_raw(call.arg(0).to_int32(cx)?);
    let number = call.arg(1).to_int32(cx)?;
    // It may be the end of this process.
    output::flush();
    let signal = if number == 0 { Ok(None) } else { Signal::try_from(number).map(Some) };
    let sent = signal.and_then(|signal| nix::sys::signal::kill(pid, signal));
    Ok(sent.map_or_else(|error| -(error as i32), |()| 0).into())
}
