//! The queue of jobs (microtasks), and the rejections that nothing has handled.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Completion, Context, Realm};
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
    /// A job that was asked for under an [async context](Context::async_context). The others do not pay for one.
    Within(Box<(Object, Job)>),
    /// A job of a realm whose jobs are [set apart](Context::set_realm_jobs_apart).
    OfRealm(Box<(Realm, Job)>),
}

#[derive(Default)]
pub(crate) struct Jobs {
    pub(super) queue: VecDeque<Job>,
    /// The jobs that were set aside, by the id of their realm.
    pub(super) apart: FxHashMap<u64, (Realm, Vec<Job>)>,
    pub are_any_apart: bool,
    weight: Weight,
    /// Promises that had no handler when they were rejected, each with the async context of that moment.
    rejected: Vec<(Promise, Option<Object>)>,
    pub async_context: Option<Object>,
}

impl Job {
    #[cold]
    pub fn within(self, async_context: Object) -> Self {
        Self::Within(Box::new((async_context, self)))
    }
}

impl Jobs {
    /// Queues a job, to run under the present async context.
    #[inline]
    pub fn push(&mut self, job: Job) {
        match &self.async_context {
            None => self.push_as_it_is(job),
            Some(async_context) => self.push_as_it_is(job.within(async_context.clone())),
        }
    }

    #[inline]
    pub fn push_as_it_is(&mut self, job: Job) {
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
            self.rejected.retain(|(promise, _)| !promise.is_handled());
            self.rejected.reserve(self.rejected.len());
        }
        self.rejected.push((promise.clone(), self.async_context.clone()));
    }
}

impl Context {
    /// Runs jobs until there are none: promise reactions, what the host has queued, and the callbacks of
    /// `FinalizationRegistry`. It ends a turn, so the targets of `WeakRef`s are free to be collected afterwards.
    ///
    /// If a job throws or is stopped, the others stay queued, and its [async context](Self::async_context) stays set.
    pub fn run_jobs(&mut self) -> Completion<()> {
        self.check_interrupt()?;
        let outer = self.jobs.async_context.take();
        self.entered(Self::drain_jobs)?;
        self.jobs.async_context = outer;
        Ok(())
    }

    fn drain_jobs(&mut self) -> Completion<()> {
        loop {
            self.poll()?;
            match self.jobs.queue.pop_front() {
                Some(job) => {
                    self.run_job(job)?;
                    self.jobs.async_context = None;
                }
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

    #[inline(always)]
    fn run_job(&mut self, job: Job) -> Completion<()> {
        match job {
            Job::Handle { handler, derived, outcome } => promise::handle(self, &handler, derived, outcome),
            Job::Continue { run, data, outcome } => run(self, data, outcome),
            Job::Follow { promise, thenable, then } => promise.follow(self, &thenable, &then),
            Job::Callback(callback) => callback.call(self, &Value::UNDEFINED, &[]).map(drop),
            Job::Host(job) => job(self).map_err(|thrown| self.claim(thrown)),
            Job::Within(within) => self.run_job_within(within.0, within.1),
            Job::OfRealm(labelled) => {
                self.set_job_aside(labelled.0, labelled.1);
                Ok(())
            }
        }
    }

    #[inline(never)]
    pub(super) fn run_job_out_of_line(&mut self, job: Job) -> Completion<()> {
        self.run_job(job)
    }

    #[inline(never)]
    fn run_job_within(&mut self, async_context: Object, job: Job) -> Completion<()> {
        self.jobs.async_context = Some(async_context);
        self.run_job_out_of_line(job)
    }

    /// An object of the host's that follows a chain of asynchronous work, as the store of an `AsyncLocalStorage` does.
    ///
    /// A job runs under the one that was set when it was asked for: by `then`, by `await`, or by queueing it.
    pub fn async_context(&self) -> Option<Object> {
        self.jobs.async_context.clone()
    }

    /// Sets the [async context](Self::async_context) for the rest of the present job, and gives the one before.
    pub fn replace_async_context(&mut self, async_context: Option<Object>) -> Option<Object> {
        std::mem::replace(&mut self.jobs.async_context, async_context)
    }

    /// Whether any job is queued.
    pub fn has_jobs(&self) -> bool {
        !self.jobs.queue.is_empty()
    }

    /// Drops the queued jobs, so that a script that was stopped does not go on with the next [`run_jobs`](Self::run_jobs).
    pub fn discard_jobs(&mut self) {
        self.jobs.queue.clear();
        self.jobs.apart.clear();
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
        self.take_unhandled_rejections_with_contexts().into_iter().map(|(promise, _)| promise).collect()
    }

    /// As [`take_unhandled_rejections`](Self::take_unhandled_rejections), each with the
    /// [async context](Self::async_context) under which it was rejected.
    pub fn take_unhandled_rejections_with_contexts(&mut self) -> Vec<(Promise, Option<Object>)> {
        let mut rejected = std::mem::take(&mut self.jobs.rejected);
        rejected.retain(|(promise, _)| !promise.is_handled());
        rejected
    }
}
