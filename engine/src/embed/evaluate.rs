//! Runs code to its end, and gives a `Result`.

use super::Error;
use crate::{Attributes, Completion, Context, Descriptor, Module, Object, Promise, PromiseState, Source, Value};

impl Context {
    /// Runs `work`, and turns what it throws into an [`Error`].
    pub fn enter<T>(&mut self, work: impl FnOnce(&mut Self) -> Completion<T>) -> Result<T, Error> {
        self.check_interrupt().and_then(|()| self.entered(work)).map_err(|thrown| {
            let thrown = self.claim(thrown);
            if self.termination(&thrown).is_some() {
                // They would carry on what was stopped.
                self.discard_jobs();
            }
            Error::take(self, thrown)
        })
    }

    /// Runs a classic script and then the jobs that it queued, and gives the script's completion value.
    pub fn eval(&mut self, text: &str) -> Result<Value, Error> {
        let source = Source::new("<script>", text);
        self.enter(|cx| cx.run_script(&source).and_then(|value| cx.run_jobs().map(|()| value)))
    }

    /// Runs a module to its end, and gives the object with its exports.
    ///
    /// It fails if the module waits for something that no job settles. Use [`Module::run`] for one that waits for the host.
    pub fn eval_module(&mut self, source: &Source) -> Result<Object, Error> {
        let (module, end) =
            self.enter(|cx| Module::parse(cx, source).and_then(|module| Ok((module.clone(), module.run(cx)?))))?;
        self.settle(end.as_value())?;
        Ok(module.namespace(self))
    }

    /// Runs all jobs, and gives what `await value` would. It fails if that is still pending then.
    pub fn settle(&mut self, value: &Value) -> Result<Value, Error> {
        let settled = self.enter(|cx| {
            let promise = Promise::resolved(cx, value)?;
            promise.mark_handled();
            cx.run_jobs()?;
            match promise.state() {
                PromiseState::Pending => Ok(None),
                PromiseState::Fulfilled(value) => Ok(Some(value)),
                PromiseState::Rejected(reason) => Err(cx.throw(reason)),
            }
        });
        settled?.ok_or_else(|| Error::with_message("the promise is still pending, and no job is left to settle it"))
    }

    /// Defines a global as the built-in ones are: writable, configurable and not enumerable.
    pub fn define_global(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.enter(|cx| cx.global().define(cx, &name.into(), Descriptor::data(value, Attributes::METHOD)))
    }
}
