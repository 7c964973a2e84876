//! The natives of `node:worker_threads`: the threads that a context has started, and what they tell it.
//!
//! What a thread runs is a whole runtime, which lies above this folder. So `workers.rs` hands that down to [`spawn`].

pub(crate) mod environment;

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use espalier_engine::{Completion, Context, ErrorKind, Object, Value};

use crate::event_loop::tasks::{self, Sender, Task};
use crate::event_loop::waker;
use crate::host::bytes;
use crate::host::declare::Method;
use crate::host::errors::throw_coded;
use crate::host::output::Stream;
use crate::web::clone::Message;
use crate::web::messaging::{Backlog, Share};

/// While its parent has more of its output to take, a worker pauses at each write. It may not wait, since the parent
/// may be waiting for it.
const OUTPUT_BEFORE_PAUSES: usize = 1 << 20;
const PAUSE: Duration = Duration::from_millis(1);

/// For `worker.js`. The first argument is the number that [`spawn`] gave.
pub(crate) const NATIVES: &[Method] = &[
    ("stop", 1, |cx, call| {
        if let Some(brake) = cx.state::<Running>().0.borrow().get(&Task(bytes::size(call.arg(0)) as u32)) {
            brake.pull(Ending::TERMINATED);
        }
        Ok(Value::UNDEFINED)
    }),
    ("setKeepsAlive", 2, |cx, call| {
        Task(bytes::size(call.arg(0)) as u32).set_keeps_alive(cx, call.arg(1).to_boolean());
        Ok(Value::UNDEFINED)
    }),
];

/// How a worker has ended.
#[derive(Clone, Copy)]
pub(crate) enum Ending {
    Status(i32),
    OutOfMemory,
}

impl Ending {
    pub const TERMINATED: Self = Self::Status(1);
}

enum Report {
    Online,
    Output(Stream, Vec<u8>, Share),
    /// What the worker threw, as `errors.js` packs it.
    Failure(Message),
    Exit(Ending),
}

/// Stops a worker from any thread, also before it has a runtime.
#[derive(Clone, Default)]
struct Brake(Arc<Mutex<BrakeState>>);

#[derive(Default)]
struct BrakeState {
    reason: Option<Ending>,
    interrupt: Option<Box<dyn Fn() + Send>>,
}

impl Brake {
    fn state(&self) -> MutexGuard<'_, BrakeState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn pull(&self, reason: Ending) {
        let mut state = self.state();
        state.reason.get_or_insert(reason);
        if let Some(interrupt) = &state.interrupt {
            interrupt();
        }
    }
}

#[derive(Default)]
struct Running(RefCell<HashMap<Task, Brake>>);

impl Running {
    fn stop(&self) {
        self.0.borrow().values().for_each(|brake| brake.pull(Ending::TERMINATED));
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Stops the context's workers, which stop theirs. It does not wait for them.
pub(crate) fn stop_all(cx: &mut Context) {
    cx.state::<Running>().stop();
}

/// A worker's line to its parent. Dropping it reports the end, also after a panic.
pub(crate) struct Link {
    parent: Sender<Report>,
    brake: Brake,
    ending: Ending,
}

impl Link {
    /// Says how to stop the worker's script.
    pub fn set_interrupt(&self, interrupt: impl Fn() + Send + 'static) {
        let mut state = self.brake.state();
        if state.reason.is_some() {
            interrupt();
        }
        state.interrupt = Some(Box::new(interrupt));
    }

    /// Why the worker was interrupted.
    pub fn reason_to_stop(&self) -> Option<Ending> {
        self.brake.state().reason
    }

    /// Takes the worker's output to the parent. If more than `most` bytes wait there, the worker is out of memory.
    pub fn sink(&self, most: usize) -> impl FnMut(Stream, &[u8]) + 'static {
        let (parent, brake) = (self.parent.clone(), self.brake.clone());
        let backlog = Backlog::default();
        move |stream, bytes| {
            match backlog.size() {
                waiting if waiting > most => return brake.pull(Ending::OutOfMemory),
                waiting if waiting > OUTPUT_BEFORE_PAUSES => std::thread::sleep(PAUSE),
                _ => {}
            }
            parent.send(Report::Output(stream, bytes.into(), backlog.add(size_of::<Report>() + bytes.len())));
        }
    }

    pub fn report_online(&self) {
        self.parent.send(Report::Online);
    }

    pub fn report_failure(&self, error: Message) {
        self.parent.send(Report::Failure(error));
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.parent.send(Report::Exit(self.ending));
    }
}

/// Lets `Atomics.notify` on another thread wake this one's loop for an `Atomics.waitAsync`.
pub(crate) fn wake_for_notifications(cx: &mut Context) {
    let waker = waker(cx);
    cx.set_wait_alarm(move || waker.wake());
}

/// Runs `work` on a new thread, and gives its number. The loop calls `listener(type, …)` with each of its reports.
pub(crate) fn spawn(
    cx: &mut Context,
    stack_size: usize,
    listener: Object,
    work: impl FnOnce(&Link) -> Ending + Send + 'static,
) -> Completion<Value> {
    let brake = Brake::default();
    let watched = brake.clone();
    let (task, parent) = tasks::listen(cx, move |cx, report| {
        let arguments = arguments_for(cx, &watched, report)?;
        listener.call(cx, &Value::UNDEFINED, &arguments).map(drop)
    });
    cx.state::<Running>().0.borrow_mut().insert(task, brake.clone());
    let run = move || {
        let mut link = Link { parent, brake, ending: Ending::TERMINATED };
        link.ending = work(&link);
        drop(link);
    };
    if let Err(error) = std::thread::Builder::new().name("worker".into()).stack_size(stack_size).spawn(run) {
        cx.state::<Running>().0.borrow_mut().remove(&task);
        task.cancel(cx);
        let message = format!("Worker initialization failure: {error}");
        return Err(throw_coded(cx, ErrorKind::Error, "ERR_WORKER_INIT_FAILED", &message));
    }
    wake_for_notifications(cx);
    Ok(task.0.into())
}

fn arguments_for(cx: &mut Context, brake: &Brake, report: Report) -> Completion<Vec<Value>> {
    Ok(match report {
        Report::Online => vec!["online".into()],
        Report::Output(stream, bytes, _share) => {
            let name = if stream == Stream::Out { "stdout" } else { "stderr" };
            vec![name.into(), Object::new_array_buffer(cx, bytes).into()]
        }
        Report::Failure(error) => vec!["failure".into(), error.unpack(cx)?.0],
        Report::Exit(ending) => {
            let running = cx.state::<Running>();
            let ended: Vec<_> = running.0.borrow_mut().extract_if(|_, it| Arc::ptr_eq(&it.0, &brake.0)).collect();
            ended.into_iter().for_each(|(task, _)| task.cancel(cx));
            match ending {
                Ending::Status(status) => vec!["exit".into(), status.into()],
                Ending::OutOfMemory => vec!["outOfMemory".into()],
            }
        }
    })
}
