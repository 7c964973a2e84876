//! Throwing and catching.

use super::{CallSite, Context, Termination};
use crate::{Value, builtins};

/// The result of something that may throw. The exception waits in the [`Context`].
pub type Completion<T> = Result<T, Thrown>;

/// Says that an exception, or a [`Termination`], is waiting in the [`Context`]. Pass it on, or [catch](Context::catch) it.
///
/// It belongs to the context that gave it. Passed on in another one, it becomes a TypeError there.
#[derive(Debug)]
#[must_use]
pub struct Thrown(pub(crate) ());

/// Why the code is unwinding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Abrupt {
    /// It is not: the last exception has been caught.
    Nothing,
    Throw,
    Terminate(Termination),
    /// A coroutine is on its way out to wait. This and those below never leave the evaluator.
    Suspend,
    /// A generator was told to return.
    Return,
    /// An optional chain has met null or undefined.
    ShortCircuit,
    /// A function is on its way out, for its caller to make its last call.
    TailCall,
}

/// The built-in kinds of error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// `Error`.
    Error,
    /// `EvalError`.
    Eval,
    /// `RangeError`.
    Range,
    /// `ReferenceError`.
    Reference,
    /// `SyntaxError`.
    Syntax,
    /// `TypeError`.
    Type,
    /// `URIError`.
    Uri,
}

impl Context {
    /// Throws `value`.
    pub fn throw(&mut self, value: impl Into<Value>) -> Thrown {
        self.unwind(Abrupt::Throw, value.into())
    }

    #[inline]
    pub(crate) fn unwind(&mut self, why: Abrupt, value: Value) -> Thrown {
        self.abrupt = why;
        self.pending = value;
        Thrown(())
    }

    /// Throws a new error.
    #[cold]
    #[inline(never)]
    pub fn throw_error(&mut self, kind: ErrorKind, message: &str) -> Thrown {
        let error = builtins::error::create(self, kind, message.into());
        self.throw(error)
    }

    /// Throws a new TypeError.
    #[cold]
    pub fn type_error(&mut self, message: impl AsRef<str>) -> Thrown {
        self.throw_error(ErrorKind::Type, message.as_ref())
    }

    /// Throws a new RangeError.
    #[cold]
    pub fn range_error(&mut self, message: impl AsRef<str>) -> Thrown {
        self.throw_error(ErrorKind::Range, message.as_ref())
    }

    #[cold]
    pub(crate) fn syntax_error(&mut self, message: impl AsRef<str>) -> Thrown {
        self.throw_error(ErrorKind::Syntax, message.as_ref())
    }

    #[cold]
    pub(crate) fn reference_error(&mut self, message: impl AsRef<str>) -> Thrown {
        self.throw_error(ErrorKind::Reference, message.as_ref())
    }

    /// The TypeError for a built-in method, named as in `Map.prototype.get`, that got the wrong kind of `this`.
    #[cold]
    pub(crate) fn incompatible_receiver(&mut self, method: &str, this: &Value) -> Thrown {
        let thrown =
            self.type_error(format!("Method {method} called on incompatible receiver {}", this.describe_bare()));
        self.with_help(thrown, |_| crate::explain::help::proxied_receiver(this))
    }

    /// Where the latest `throw` statement was, if it threw `value`. That is all there is to say about a thrown value
    /// that is not an error.
    pub fn throw_site(&self, value: &Value) -> Option<CallSite> {
        self.last_throw.as_ref().filter(|(_, bits)| *bits == value.bits()).map(|(site, _)| site.clone())
    }

    /// Takes the exception. A [`Termination`] cannot be caught, and is passed on.
    #[inline]
    pub fn catch(&mut self, thrown: Thrown) -> Completion<Value> {
        let thrown = if self.abrupt == Abrupt::Nothing { self.claim(thrown) } else { thrown };
        if self.abrupt != Abrupt::Throw {
            return Err(thrown);
        }
        self.abrupt = Abrupt::Nothing;
        Ok(std::mem::take(&mut self.pending))
    }

    /// Checks a mark that the host's code has returned. That of another context would pass for whatever this one
    /// unwound for last, such as a `yield`.
    #[cold]
    #[inline(never)]
    pub(crate) fn claim(&mut self, thrown: Thrown) -> Thrown {
        match self.abrupt {
            Abrupt::Throw | Abrupt::Terminate(_) => thrown,
            _ => self.type_error(
                "A host function passed on an exception that this context does not hold: catch it in the context that threw it",
            ),
        }
    }

    /// Runs `work`, and gives what it returned or the exception that it threw.
    #[inline]
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Completion<T>) -> Completion<Result<T, Value>> {
        match work(self) {
            Ok(result) => Ok(Ok(result)),
            Err(thrown) => {
                let thrown = self.claim(thrown);
                self.catch(thrown).map(Err)
            }
        }
    }

    /// Runs `clean_up` while an exception is on its way, which goes on whatever `clean_up` throws.
    pub(crate) fn despite(&mut self, thrown: Thrown, clean_up: impl FnOnce(&mut Self) -> Completion<()>) -> Thrown {
        match self.catch(thrown).and_then(|exception| self.attempt(clean_up).map(|_| exception)) {
            Ok(exception) => self.throw(exception),
            Err(termination) => termination,
        }
    }
}
