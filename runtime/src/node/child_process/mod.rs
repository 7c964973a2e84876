//! The `child_process` module.

mod blocking;
pub(crate) mod channel;
mod launch;
mod running;

use std::cell::Cell;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::rc::Rc;

use espalier_engine::{Call, Completion, Context, Object, Value, key};
use mio::Interest;
use mio::unix::SourceFd;
use nix::sys::signal::Signal;
use nix::sys::socket::MsgFlags;

use self::launch::Plan;
use self::running::Running;
use crate::event_loop::poller::{self, Watch};
use crate::host::declare::Method;
use crate::host::descriptors::Descriptors;
use crate::host::errors::function_argument;
use crate::host::system_errors::SystemError;

/// An embedder need not ignore `SIGPIPE`.
#[cfg(target_os = "linux")]
const SEND_FLAGS: MsgFlags = MsgFlags::MSG_NOSIGNAL;
#[cfg(not(target_os = "linux"))]
const SEND_FLAGS: MsgFlags = MsgFlags::empty();

/// For `blocking.js`.
pub(crate) const BLOCKING_NATIVES: &[Method] = &[("run", 5, blocking::run)];

/// For `child.js`.
pub(crate) const NATIVES: &[Method] = &[("start", 2, start), ("signal", 2, signal), ("keepAlive", 2, keep_alive)];

/// A child whose end the loop waits for.
struct Watched {
    running: Running,
    watch: Cell<Option<Watch>>,
}

fn code_of(error: &io::Error) -> &'static str {
    SystemError::of(error).code
}

/// `(options, onExit)` gives `{ handle, pid, pipes, failure }`. `pipes` has the parent's descriptors, even if the child
/// could not be started. `onExit` gets the exit code and the number of the signal.
fn start(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let plan = Plan::read(cx, call.arg(0))?;
    let on_exit = function_argument(cx, "onExit", call.arg(1))?;
    let result = Object::with_prototype(None);
    let started = match plan.make_pipes() {
        Ok((ours, theirs)) => {
            let descriptors = cx.state::<Descriptors>();
            let add = |pipe| Value::from(descriptors.add(OwnedFd::from(pipe).into()));
            let pipes = Object::new_array(cx, ours.into_iter().map(|pipe| pipe.map_or(Value::NULL, add)));
            result.create_property(cx, key!("pipes"), pipes)?;
            plan.start(theirs).and_then(|running| watch(cx, running, on_exit))
        }
        Err(error) => Err(error),
    };
    match started {
        Ok(child) => {
            result.create_property(cx, key!("pid"), child.running.pid)?;
            // The watch alone holds the child, so that its descriptor is closed when it ends.
            result.create_property(cx, key!("handle"), Object::with_host_data(None, Rc::downgrade(&child)))?;
        }
        Err(error) => result.create_property(cx, key!("failure"), code_of(&error))?,
    }
    Ok(result.into())
}

fn watch(cx: &mut Context, running: Running, on_exit: Object) -> io::Result<Rc<Watched>> {
    let descriptor = running.ended.as_raw_fd();
    let child = Rc::new(Watched { running, watch: Cell::new(None) });
    let held = Rc::clone(&child);
    let is_due = Cell::new(false);
    let watch = poller::watch(cx, &mut SourceFd(&descriptor), Interest::READABLE, move |cx, readiness| {
        let Some(watch) = held.watch.get() else { return Ok(()) };
        // Scripts count on having the child's last output by then, and that may come later in this round.
        if !is_due.replace(true) {
            watch.again(cx, readiness);
            return Ok(());
        }
        watch.stop(cx, &mut SourceFd(&descriptor));
        held.watch.set(None);
        on_exit.call(cx, &Value::UNDEFINED, &held.running.status()).map(drop)
    });
    child.watch.set(Some(watch.inspect_err(|_| drop(child.running.signal(Signal::SIGKILL as i32)))?));
    Ok(child)
}

fn child_of(handle: &Value) -> Option<Rc<Watched>> {
    handle.as_object()?.host_data::<std::rc::Weak<Watched>>()?.upgrade()
}

/// `(handle, number)` gives the code of the error, if there is one.
fn signal(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let number = call.arg(1).to_int32(cx)?;
    let failure = child_of(call.arg(0)).and_then(|child| child.running.signal(number).err());
    Ok(failure.map_or(Value::UNDEFINED, |error| code_of(&error).into()))
}

/// `(handle, isWanted)`
fn keep_alive(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Some(watch) = child_of(call.arg(0)).and_then(|child| child.watch.get()) {
        watch.set_keeps_alive(cx, call.arg(1).to_boolean());
    }
    Ok(Value::UNDEFINED)
}
