//! Blocking work, which runs on another thread and is finished on the loop.
//!
//! ```text
//! let task = tasks::spawn(cx, move |_| std::fs::read_to_string(path).ok(), move |cx, text| {
//!     callback.call(cx, &Value::UNDEFINED, &[text.into()]).map(drop)
//! });
//! ```
//!
//! Another thread that has many things to tell, such as a worker or a watcher, gets a [`Sender`] from [`listen`].

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::{HashMap, VecDeque};
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use espalier_engine::{Completion, Context, ErrorKind, Object};

use super::{Waker, invoke_within, pool};

/// `None` if the work panicked.
type Outcome = Option<Box<dyn Any + Send>>;
type Finish = Box<dyn FnOnce(&mut Context, Outcome) -> Completion<()>>;
type Receive = Rc<dyn Fn(&mut Context, Outcome) -> Completion<()>>;
type Mailbox = Arc<Mutex<VecDeque<(Task, Outcome)>>>;

enum Receiver {
    Once(Finish),
    Often(Receive),
}

/// Work that has been started. It keeps the program alive until it is finished, cancelled or unreferenced.
///
/// The number may be handed to JavaScript; one that names no pending task is harmless.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Task(pub u32);

/// Tells long work that nobody wants its result any more.
#[derive(Clone, Default)]
pub(crate) struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

struct Pending {
    receiver: Receiver,
    async_context: Option<Object>,
    cancellation: Cancellation,
    keeps_alive: bool,
}

#[derive(Default)]
pub(super) struct Tasks {
    pub waker: Waker,
    last: Cell<u32>,
    pending: RefCell<HashMap<Task, Pending>>,
    pub(super) keeping_alive: Cell<usize>,
    done: Mailbox,
}

/// Hands values to a task on the loop, from any thread.
pub(crate) struct Sender<T> {
    task: Task,
    cancellation: Cancellation,
    mailbox: Mailbox,
    waker: Waker,
    sent: PhantomData<fn(T)>,
}

impl<T> Clone for Sender<T> {
    fn clone(&self) -> Self {
        let (cancellation, mailbox, waker) = (self.cancellation.clone(), Arc::clone(&self.mailbox), self.waker.clone());
        Self { task: self.task, cancellation, mailbox, waker, sent: PhantomData }
    }
}

impl<T: Send + 'static> Sender<T> {
    /// Tells whether the task is still there to receive it.
    pub fn send(&self, value: T) -> bool {
        self.deliver(Some(Box::new(value)))
    }

    fn deliver(&self, outcome: Outcome) -> bool {
        if self.cancellation.is_cancelled() {
            return false;
        }
        self.mailbox.lock().unwrap_or_else(PoisonError::into_inner).push_back((self.task, outcome));
        self.waker.wake();
        true
    }
}

fn open<T>(cx: &mut Context, receiver: Receiver) -> Sender<T> {
    let tasks = cx.state::<Tasks>();
    tasks.last.set(tasks.last.get().wrapping_add(1));
    let task = Task(tasks.last.get());
    let cancellation = Cancellation::default();
    let async_context = cx.async_context();
    let pending = Pending { receiver, async_context, cancellation: cancellation.clone(), keeps_alive: true };
    tasks.pending.borrow_mut().insert(task, pending);
    tasks.keeping_alive.update(|count| count + 1);
    Sender { task, cancellation, mailbox: Arc::clone(&tasks.done), waker: tasks.waker.clone(), sent: PhantomData }
}

fn unpack<T: 'static>(cx: &mut Context, outcome: Outcome) -> Completion<T> {
    match outcome.and_then(|result| result.downcast().ok()) {
        Some(result) => Ok(*result),
        None => Err(cx.throw_error(ErrorKind::Error, "Background work has failed with a panic")),
    }
}

/// Has the loop call `receive` with each value that is sent, in order, until the task is cancelled.
pub(crate) fn listen<T: Send + 'static>(
    cx: &mut Context,
    receive: impl Fn(&mut Context, T) -> Completion<()> + 'static,
) -> (Task, Sender<T>) {
    let receiver =
        Receiver::Often(Rc::new(move |cx, outcome| unpack(cx, outcome).and_then(|value| receive(cx, value))));
    let sender = open(cx, receiver);
    (sender.task, sender)
}

/// Runs `work` on another thread, and then `finish` on the loop. What `finish` throws is an uncaught exception.
pub(crate) fn spawn<T: Send + 'static>(
    cx: &mut Context,
    work: impl FnOnce(&Cancellation) -> T + Send + 'static,
    finish: impl FnOnce(&mut Context, T) -> Completion<()> + 'static,
) -> Task {
    let receiver = Receiver::Once(Box::new(|cx, outcome| unpack(cx, outcome).and_then(|result| finish(cx, result))));
    let sender = open::<T>(cx, receiver);
    let task = sender.task;
    pool::run(Box::new(move || {
        if !sender.cancellation.is_cancelled() {
            let work = AssertUnwindSafe(|| Box::new(work(&sender.cancellation)) as Box<dyn Any + Send>);
            sender.deliver(catch_unwind(work).ok());
        }
    }));
    task
}

impl Task {
    /// Forgets the task: its `finish` never runs, and its work is told to stop.
    pub fn cancel(self, cx: &mut Context) {
        if let Some(pending) = cx.state::<Tasks>().remove(self) {
            pending.cancellation.0.store(true, Ordering::Relaxed);
        }
    }

    /// Says whether the program waits for the task before it ends, as `ref` and `unref` do.
    pub fn set_keeps_alive(self, cx: &mut Context, on: bool) {
        let tasks = cx.state::<Tasks>();
        if let Some(pending) = tasks.pending.borrow_mut().get_mut(&self) {
            let was_on = std::mem::replace(&mut pending.keeps_alive, on);
            tasks.keeping_alive.update(|count| count + usize::from(on) - usize::from(was_on));
        }
    }
}

impl Tasks {
    fn remove(&self, task: Task) -> Option<Pending> {
        let pending = self.pending.borrow_mut().remove(&task)?;
        self.keeping_alive.update(|count| count - usize::from(pending.keeps_alive));
        Some(pending)
    }

    pub fn keep_alive(&self) -> bool {
        self.keeping_alive.get() > 0
    }

    /// How many tasks wait to be finished.
    pub fn ready(&self) -> usize {
        self.done.lock().unwrap_or_else(PoisonError::into_inner).len()
    }

    pub fn finish_next(&self, cx: &mut Context) -> Completion<()> {
        let next = self.done.lock().unwrap_or_else(PoisonError::into_inner).pop_front();
        let Some((task, outcome)) = next else { return Ok(()) };
        let listener = self.pending.borrow().get(&task).and_then(|pending| match &pending.receiver {
            Receiver::Often(receive) => Some((Rc::clone(receive), pending.async_context.clone())),
            Receiver::Once(_) => None,
        });
        if let Some((receive, async_context)) = listener {
            return invoke_within(cx, async_context, |cx| receive(cx, outcome));
        }
        let Some(Pending { receiver: Receiver::Once(finish), async_context, .. }) = self.remove(task) else {
            return Ok(());
        };
        invoke_within(cx, async_context, |cx| finish(cx, outcome))
    }
}

impl Drop for Tasks {
    fn drop(&mut self) {
        for pending in self.pending.get_mut().values() {
            pending.cancellation.0.store(true, Ordering::Relaxed);
        }
    }
}
