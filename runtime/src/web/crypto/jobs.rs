//! How an operation gets its arguments, where it runs, and how it reports.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use espalier_engine::{Completion, Context, ErrorKind, Object, Thrown, Value, key};

use super::keys::Key;
use crate::event_loop::tasks;
use crate::host::{bytes, lacking};

#[derive(Clone, Copy)]
pub(super) enum Failure {
    /// Node's code, which may be empty, and a message.
    Refused(&'static str, &'static str),
    Lacking(&'static str),
}

pub(super) type Attempt<T> = Result<T, Failure>;

pub(super) const NO_RANDOMNESS: Failure = Failure::Refused("", "The system gives no random bytes");
pub(super) const CANCELLED: Failure = Failure::Refused("", "The operation was cancelled");

impl Failure {
    fn to_error(self, cx: &mut Context) -> Completion<Object> {
        match self {
            Self::Lacking(what) => lacking::error(cx, what),
            Self::Refused(code, message) => {
                let error = cx.new_error(ErrorKind::Error, message);
                if !code.is_empty() {
                    error.create_property(cx, key!("code"), code)?;
                }
                Ok(error)
            }
        }
    }

    pub fn throw(self, cx: &mut Context) -> Thrown {
        self.to_error(cx).map_or_else(|thrown| thrown, |error| cx.throw(error))
    }
}

pub(super) enum Product {
    Bytes(Vec<u8>),
    Verdict(bool),
    Key(Key),
}

pub(super) fn deliver(cx: &mut Context, result: Attempt<Product>) -> Completion<Value> {
    Ok(match result.map_err(|failure| failure.throw(cx))? {
        Product::Bytes(bytes) => Object::new_uint8_array(cx, bytes).into(),
        Product::Verdict(verdict) => verdict.into(),
        Product::Key(key) => Object::with_host_data(None, Arc::new(key)).into(),
    })
}

/// It is given a function that tells whether its result is no longer wanted.
pub(super) type Work = Box<dyn FnOnce(&dyn Fn() -> bool) -> Attempt<Product> + Send>;

/// Does `work` on the thread pool and calls `callback(error, result)`. With no callback, it gives the result at once.
pub(super) fn run(cx: &mut Context, callback: &Value, work: Work) -> Completion<Value> {
    let Some(callback) = callback.as_function().cloned() else { return deliver(cx, work(&|| false)) };
    tasks::spawn(
        cx,
        move |cancellation| work(&|| cancellation.is_cancelled()),
        move |cx, result| {
            let arguments = match result {
                Ok(product) => vec![Value::NULL, deliver(cx, Ok(product))?],
                Err(failure) => vec![failure.to_error(cx)?.into()],
            };
            callback.call(cx, &Value::UNDEFINED, &arguments).map(drop)
        },
    );
    Ok(Value::UNDEFINED)
}

/// As [`run`], for work that takes as long as the script says. It blocks on another thread, so an interrupt ends the wait.
pub(super) fn run_long(cx: &mut Context, callback: &Value, work: Work) -> Completion<Value> {
    if callback.as_function().is_some() {
        return run(cx, callback, work);
    }
    let (sender, receiver) = mpsc::channel();
    let is_abandoned = Arc::new(AtomicBool::new(false));
    let seen = Arc::clone(&is_abandoned);
    let thread = std::thread::Builder::new().spawn(move || drop(sender.send(work(&|| seen.load(Ordering::Relaxed)))));
    thread.map_err(|error| cx.throw_error(ErrorKind::Error, &format!("Cannot start a thread: {error}")))?;
    loop {
        match receiver.recv_timeout(Duration::from_millis(10)) {
            Ok(result) => return deliver(cx, result),
            Err(RecvTimeoutError::Timeout) => cx.poll().inspect_err(|_| is_abandoned.store(true, Ordering::Relaxed))?,
            Err(RecvTimeoutError::Disconnected) => return Err(CANCELLED.throw(cx)),
        }
    }
}

/// A copy of the bytes of a buffer, a view or a string.
pub(super) fn copied(cx: &mut Context, value: &Value) -> Completion<Vec<u8>> {
    cx.reserve(value.as_object().and_then(Object::view_info).map_or(0, |view| view.byte_length))?;
    bytes::read_data(cx, value, <[u8]>::to_vec)
}

pub(super) fn copied_if_given(cx: &mut Context, value: &Value) -> Completion<Option<Vec<u8>>> {
    if value.is_undefined() { Ok(None) } else { copied(cx, value).map(Some) }
}

/// A word of our own JavaScript's, such as the name of a mode. It is empty for what is no string.
pub(super) fn word(value: &Value) -> String {
    value.as_string().map(ToString::to_string).unwrap_or_default()
}

pub(super) fn random_bytes<const N: usize>() -> Attempt<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|_| NO_RANDOMNESS)?;
    Ok(bytes)
}
