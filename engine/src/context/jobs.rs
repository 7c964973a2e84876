//! The queue of jobs (microtasks), and the rejections that nothing has handled.

use std::collections::VecDeque;

use super::{Completion, Context};
use crate::builtins::promise::{self, Continuation, Outcome, Promise};
use crate::builtins::weak;
use crate::heap::Weight;
use crate::{Object, Value};

type HostJob = Box<dyn FnOnce(&mut Context) -> Completion<()>>;

pub(crate) enum Job {
    /// Runs a handler that was given to `then`, if there is one, and settles the capability `derived`.
    Handle {
        handler: Value,
        derived: Value,
        outcome: Outcome,
    },
    /// Goes on with the engine's own work, such as an async function.
    Continue {
        run: Continuation,
        data: [Value; 2],
        outcome: Outcome,
    },
    /// Makes `promise` follow `thenable`.
    Follow {
        promise: Promise,
        thenable: Object,
        then: Object,
    },
    Callback(Object),
    Host(HostJob),
}

#[derive(Default)]
pub(crate) struct Jobs {
    queue: VecDeque<Job>,
    weight: Weight,
    /// Promises that had no handler when they were rejected.
    rejected: Vec<Promise>,
}

impl Jobs {
    #[inline]
    pub fn push(&mut self, job: Job) {
        if self.queue.len() == self.queue.capacity() {
            self.grow();
        }
        self.queue.push_back(job);
    }

    #[cold]
    fn grow(&mut self) {
        self.queue.reserve(16);
        self.weight.set(self.queue.capacity() * size_of::<Job>());
    }

    fn shrink(&mut self) {
        if self.queue.capacity() > 4096 {
            self.queue.shrink_to(1024);
            self.weight.set(self.queue.capacity() * size_of::<Job>());
        }
    }

    pub fn note_rejection(&mut self, promise: &Promise) {
        if self.rejected.len() == self.rejected.capacity() {
            self.rejected.retain(|promise| !promise.is_handled());
            self.rejected.reserve(self.rejected.len());
        }
        self.rejected.push(promise.clone());
    }
}

impl Context {
    /// Runs jobs until there are none: promise reactions, what the host has queued, and the callbacks of
    /// `FinalizationRegistry`. It ends a turn, so the targets of `WeakRef`s are free to be collected afterwards.
    ///
    /// If a job throws or is stopped, the others stay queued.
    pub fn run_jobs(&mut self) -> Completion<()> {
        self.check_interrupt()?;
        self.entered(Self::drain_jobs)
    }

    fn drain_jobs(&mut self) -> Completion<()> {
        loop {
            self.poll()?;
            match self.jobs.queue.pop_front() {
                Some(Job::Handle { handler, derived, outcome }) => promise::handle(self, &handler, derived, outcome)?,
                Some(Job::Continue { run, data, outcome }) => run(self, data, outcome)?,
                Some(Job::Follow { promise, thenable, then }) => promise.follow(self, &thenable, &then)?,
                Some(Job::Callback(callback)) => drop(callback.call(self, &Value::UNDEFINED, &[])?),
                Some(Job::Host(job)) => job(self).map_err(|thrown| self.claim(thrown))?,
                None => {
                    self.jobs.shrink();
                    weak::end_turn(self);
                    if !self.has_jobs() {
                        return Ok(());
                    }
                }
            }
        }
    }

    /// Whether any job is queued.
    pub fn has_jobs(&self) -> bool {
        !self.jobs.queue.is_empty()
    }

    /// Drops the queued jobs, so that a script that was stopped does not go on with the next [`run_jobs`](Self::run_jobs).
    pub fn discard_jobs(&mut self) {
        self.jobs.queue.clear();
        self.jobs.shrink();
    }

    /// Queues a call of `callback`, as `queueMicrotask` does.
    pub fn enqueue_callback(&mut self, callback: &Object) {
        self.jobs.push(Job::Callback(callback.clone()));
    }

    /// Queues a Rust closure as a job.
    pub fn enqueue_job(&mut self, job: impl FnOnce(&mut Self) -> Completion<()> + 'static) {
        self.jobs.push(Job::Host(Box::new(job)));
    }

    /// The promises that were rejected since the last call and still have no handler, oldest first.
    ///
    /// Call it after [`run_jobs`](Self::run_jobs). Until then the context keeps them alive.
    pub fn take_unhandled_rejections(&mut self) -> Vec<Promise> {
        let mut rejected = std::mem::take(&mut self.jobs.rejected);
        rejected.retain(|promise| !promise.is_handled());
        rejected
    }
}
