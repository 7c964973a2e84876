//! Blocking work, which runs on another thread and is finished on the loop.
//!
//! ```text
//! let (promise, _task) = tasks::spawn_promise(cx, move |_| std::fs::read_to_string(path), |cx, text| match text {
//!     Ok(text) => Ok(text.into()),
//!     Err(error) => Err(cx.type_error(error.to_string())),
//! })?;
//! ```
//!
//! A stream of events, such as lines or chunks, is one task after another.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::{HashMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use espalier_engine::{Completion, Context, ErrorKind, Object, Promise, Value};

use super::{Waker, pool};

/// `None` if the work panicked.
type Outcome = Option<Box<dyn Any + Send>>;
type Finish = Box<dyn FnOnce(&mut Context, Outcome) -> Completion<()>>;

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
    finish: Finish,
    cancellation: Cancellation,
    keeps_alive: bool,
}

#[derive(Default)]
pub(super) struct Tasks {
    pub waker: Waker,
    last: Cell<u32>,
    pending: RefCell<HashMap<Task, Pending>>,
    keeping_alive: Cell<usize>,
    done: Arc<Mutex<VecDeque<(Task, Outcome)>>>,
}

/// Runs `work` on another thread, and then `finish` on the loop. What `finish` throws is an uncaught exception.
pub(crate) fn spawn<T: Send + 'static>(
    cx: &mut Context,
    work: impl FnOnce(&Cancellation) -> T + Send + 'static,
    finish: impl FnOnce(&mut Context, T) -> Completion<()> + 'static,
) -> Task {
    let tasks = cx.state::<Tasks>();
    tasks.last.set(tasks.last.get().wrapping_add(1));
    let (task, cancellation) = (Task(tasks.last.get()), Cancellation::default());
    let finish: Finish = Box::new(|cx, outcome| match outcome.and_then(|result| result.downcast().ok()) {
        Some(result) => finish(cx, *result),
        None => Err(cx.throw_error(ErrorKind::Error, "Background work has failed with a panic")),
    });
    tasks.pending.borrow_mut().insert(task, Pending { finish, cancellation: cancellation.clone(), keeps_alive: true });
    tasks.keeping_alive.update(|count| count + 1);
    let (done, waker) = (Arc::clone(&tasks.done), tasks.waker.clone());
    pool::run(Box::new(move || {
        if !cancellation.is_cancelled() {
            let outcome = catch_unwind(AssertUnwindSafe(|| Box::new(work(&cancellation)) as Box<dyn Any + Send>));
            done.lock().unwrap_or_else(PoisonError::into_inner).push_back((task, outcome.ok()));
            waker.wake();
        }
    }));
    task
}

/// As [`spawn`], with a promise for what `finish` returns or throws. If the task is cancelled, it never settles.
pub(crate) fn spawn_promise<T: Send + 'static>(
    cx: &mut Context,
    work: impl FnOnce(&Cancellation) -> T + Send + 'static,
    finish: impl FnOnce(&mut Context, T) -> Completion<Value> + 'static,
) -> Completion<(Object, Task)> {
    let promise = Promise::new(cx);
    let object = promise.as_object().clone();
    let task = spawn(cx, work, move |cx, result| {
        match cx.attempt(|cx| finish(cx, result))? {
            Ok(value) => promise.resolve(cx, value)?,
            Err(error) => promise.reject(cx, error),
        }
        Ok(())
    });
    Ok((object, task))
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
        self.remove(task).map_or(Ok(()), |pending| (pending.finish)(cx, outcome))
    }
}

impl Drop for Tasks {
    fn drop(&mut self) {
        for pending in self.pending.get_mut().values() {
            pending.cancellation.0.store(true, Ordering::Relaxed);
        }
    }
}
