//! What a script threw, or why it was stopped, as a Rust error.

use std::fmt::{self, Write};

use crate::context::Abrupt;
use crate::{Context, Object, PropertyKey, Termination, Thrown, Value, key};

/// A chain of causes is read this far.
const MOST_CAUSES: usize = 32;

/// What a script threw, or why it was stopped. It is only text, so it can outlive its context and leave its thread.
///
/// Its [`source`](std::error::Error::source) is the JavaScript error's `cause`. To get the thrown value itself, use
/// [`Context::attempt`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Details {
    name: Option<String>,
    message: String,
    stack: Option<String>,
    help: Option<String>,
    termination: Option<Termination>,
    cause: Option<Error>,
}

impl Error {
    /// Takes what is waiting in `cx`.
    pub(super) fn take(cx: &mut Context, thrown: Thrown) -> Self {
        match cx.catch(thrown) {
            Ok(exception) => Self::of_value(cx, &exception, &mut Vec::new()),
            Err(thrown) => {
                let error = Self::of_termination(cx, &thrown);
                cx.abrupt = Abrupt::Nothing;
                error
            }
        }
    }

    pub(super) fn with_message(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), ..Details::default() }))
    }

    fn of_termination(cx: &Context, thrown: &Thrown) -> Self {
        let (termination, sites) = cx.termination(thrown).unwrap_or((Termination::Requested, &[]));
        let mut error = Self::with_message(match termination {
            Termination::Interrupted => "the script was interrupted",
            Termination::HeapLimit => "the script reached the heap limit",
            Termination::Requested => "the host stopped the script",
        });
        let mut stack = error.0.message.clone();
        sites.iter().for_each(|site| write!(stack, "\n    at {site}").unwrap_or_default());
        (error.0.stack, error.0.termination) = (Some(stack), Some(termination));
        error
    }

    fn of_value(cx: &mut Context, value: &Value, seen: &mut Vec<Object>) -> Self {
        let Some(error) = value.as_object() else { return Self::with_message(value.describe_bare()) };
        seen.push(error.clone());
        // A getter that throws must not hide the error that is being read.
        let read = |cx: &mut Context, key: &PropertyKey| cx.attempt(|cx| error.get(cx, key)).ok()?.ok();
        let mut text = |key| read(cx, key)?.as_string().map(ToString::to_string);
        let (name, message, stack) = (text(key!("name")), text(key!("message")), text(key!("stack")));
        let is_new = |cause: &Value| !cause.is_undefined() && cause.as_object().is_none_or(|it| !seen.contains(it));
        let cause = read(cx, key!("cause")).filter(|cause| is_new(cause) && seen.len() < MOST_CAUSES);
        Self(Box::new(Details {
            name,
            message: message.unwrap_or_else(|| value.describe()),
            stack,
            help: error.error_help(),
            termination: None,
            cause: cause.map(|cause| Self::of_value(cx, &cause, seen)),
        }))
    }

    /// The error's `name`, such as `TypeError`. A thrown string has none.
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// The error's `message`, or a description of the value that was thrown.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The error's `stack`, or where the script was stopped.
    pub fn stack(&self) -> Option<&str> {
        self.0.stack.as_deref()
    }

    /// What the engine knows about the cause in this run.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Why the script was stopped, if it did not throw.
    pub fn termination(&self) -> Option<Termination> {
        self.0.termination
    }

    /// The error's `cause`.
    pub fn cause(&self) -> Option<&Self> {
        self.0.cause.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.name(), self.message()) {
            (Some(name), "") => formatter.write_str(name),
            (Some(name), message) => write!(formatter, "{name}: {message}"),
            (None, message) => formatter.write_str(message),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_ref().map(|cause| cause as _)
    }
}
