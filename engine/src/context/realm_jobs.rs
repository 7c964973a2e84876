//! Realms whose promise jobs wait until the host asks for them.
//!
//! Such a job passes through the context's one queue with a label, and is set aside when its turn comes.

use std::collections::VecDeque;

use super::{Completion, Context, Job, Realm};
use crate::Object;

impl Job {
    #[cold]
    pub fn of_realm(self, realm: Realm) -> Self {
        Self::OfRealm(Box::new((realm, self)))
    }
}

impl Context {
    /// From now on, the promise jobs of the current realm run only in [`run_realm_jobs`](Self::run_realm_jobs). A job
    /// belongs to the realm of its handler, or else to the one that asked for it. While it waits, it keeps that alive.
    pub fn set_realm_jobs_apart(&mut self) {
        self.realm.0.read().has_jobs_apart.set(true);
        self.jobs.are_any_apart = true;
    }

    /// Runs the jobs of the current realm that were [set apart](Self::set_realm_jobs_apart), until there are none.
    pub fn run_realm_jobs(&mut self) -> Completion<()> {
        let outer = self.async_context();
        loop {
            let jobs = self.take_realm_jobs();
            if jobs.is_empty() {
                return Ok(());
            }
            for job in jobs {
                self.poll()?;
                self.jobs.async_context = None;
                let result = self.entered(|cx| cx.run_job_out_of_line(job));
                self.jobs.async_context = outer.clone();
                result?;
            }
        }
    }

    fn take_realm_jobs(&mut self) -> Vec<Job> {
        let mut jobs = self.jobs.apart.remove(&self.realm.0.id()).map(|(_, jobs)| jobs).unwrap_or_default();
        let is_ours = |job: &Job| matches!(job, Job::OfRealm(labelled) if labelled.0 == self.realm);
        if self.jobs.queue.iter().any(is_ours) {
            let mut others = VecDeque::with_capacity(self.jobs.queue.capacity());
            for job in self.jobs.queue.drain(..) {
                match job {
                    Job::OfRealm(labelled) if labelled.0 == self.realm => jobs.push(labelled.1),
                    other => others.push_back(other),
                }
            }
            self.jobs.queue = others;
        }
        jobs
    }

    #[cold]
    pub(super) fn set_job_aside(&mut self, realm: Realm, job: Job) {
        self.jobs.apart.entry(realm.0.id()).or_insert_with(|| (realm, Vec::new())).1.push(job);
    }

    /// The realm that a job of this handler belongs to, if its jobs are set apart.
    #[cold]
    pub(crate) fn realm_apart(&self, handler: Option<&Object>) -> Option<Realm> {
        let realm = handler.and_then(Object::own_realm).unwrap_or_else(|| self.realm());
        realm.0.read().has_jobs_apart.get().then_some(realm)
    }

    /// Queues a job of a promise.
    #[inline]
    pub(crate) fn push_promise_job(&mut self, job: Job) {
        if self.jobs.are_any_apart { self.push_sorted(job) } else { self.jobs.push(job) }
    }

    #[cold]
    #[inline(never)]
    fn push_sorted(&mut self, job: Job) {
        let realm = self.realm_apart(if let Job::Follow { then, .. } = &job { Some(then) } else { None });
        let Some(realm) = realm else { return self.jobs.push(job) };
        let job = match self.async_context() {
            Some(async_context) => job.within(async_context),
            None => job,
        };
        self.jobs.push_as_it_is(job.of_realm(realm));
    }
}
