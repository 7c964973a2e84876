//! What surrounds a run of `vm`'s: the time limit, SIGINT, and the source line at the top of an error's stack.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use espalier_engine::{
    Attributes, Call, CallSite, Completion, Context, Descriptor, ErrorKind, Object, PropertyKey, Value, key,
};

use crate::host::errors::function_argument;

/// Runs `work`, while a thread runs `watch`. If that answers true, `work` is stopped with an error that can be caught.
fn watched(
    cx: &mut Context,
    watch: impl FnOnce() -> bool + Send + 'static,
    (code, message): (&str, &str),
    work: impl FnOnce(&mut Context) -> Completion<Value>,
) -> Completion<Value> {
    let async_context = cx.async_context();
    let result = cx.interruptible(|cx, handle| {
        match std::thread::Builder::new().stack_size(64 << 10).spawn(move || watch().then(|| handle.interrupt())) {
            Ok(_) => work(cx),
            Err(error) => Err(cx.throw_error(ErrorKind::Error, &format!("Cannot watch the script: {error}"))),
        }
    })?;
    if let Some(value) = result {
        return Ok(value);
    }
    // No `finally` has run.
    cx.replace_async_context(async_context);
    let error = cx.new_error(ErrorKind::Error, message);
    error.create_property(cx, key!("code"), code)?;
    Err(cx.throw(error))
}

/// Runs `work` for at most so long.
pub(super) fn within(
    cx: &mut Context,
    milliseconds: u64,
    work: impl FnOnce(&mut Context) -> Completion<Value>,
) -> Completion<Value> {
    let (_running, ended) = channel::<()>();
    let watch = move || ended.recv_timeout(Duration::from_millis(milliseconds)) == Err(RecvTimeoutError::Timeout);
    let message = format!("Script execution timed out after {milliseconds}ms");
    watched(cx, watch, ("ERR_SCRIPT_EXECUTION_TIMEOUT", &message), work)
}

/// `(run)` calls that function until the process gets SIGINT. Where scripts hear no signals, nothing stops it.
pub(super) fn until_sigint(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let run = function_argument(cx, "run", call.arg(0))?;
    #[cfg(unix)]
    if let Some((_claim, mut signals)) = crate::node::process::signals::sigints(cx)? {
        let watch = move || std::io::Read::read_exact(&mut signals, &mut [0]).is_ok();
        let error = ("ERR_SCRIPT_EXECUTION_INTERRUPTED", "Script execution was interrupted by `SIGINT`");
        return watched(cx, watch, error, |cx| run.call(cx, &Value::UNDEFINED, &[]));
    }
    run.call(cx, &Value::UNDEFINED, &[])
}

/// Marks the errors whose stack already shows a place.
struct Shown(PropertyKey);

impl Default for Shown {
    fn default() -> Self {
        Self(PropertyKey::new_hidden())
    }
}

/// Runs `work`. The stack of an error that it throws gets the line of source on top, as `displayErrors` asks.
pub(super) fn showing_place<T>(cx: &mut Context, work: impl FnOnce(&mut Context) -> Completion<T>) -> Completion<T> {
    let thrown = match cx.attempt(work)? {
        Ok(result) => return Ok(result),
        Err(thrown) => thrown,
    };
    let shown = cx.state::<Shown>();
    if let Some(error) = thrown.as_object().filter(|error| error.is_error() && error.hidden(&shown.0).is_none()) {
        error.set_hidden(&shown.0, true);
        // A frozen error, or one whose stack throws, goes on as it is.
        drop(cx.attempt(|cx| show_place(cx, error))?);
    }
    Err(cx.throw(thrown))
}

fn show_place(cx: &mut Context, error: &Object) -> Completion<()> {
    let statement = cx.throw_site(error.as_value());
    let is_statement = statement.is_some();
    let site = statement.into_iter().chain(error.error_sites()).find(|site| !site.source().is_built_in());
    let stack = error.get(cx, key!("stack"))?;
    let (Some(site), Some(stack)) = (site, stack.as_string()) else { return Ok(()) };
    let stack = format!("{}\n\n{stack}", underlined(&site, is_statement));
    if cx.has_proposals() && !error.has_own_property(cx, key!("stack"))? {
        // The inherited setter would make it enumerable.
        return error.define(cx, key!("stack"), Descriptor::data(stack, Attributes::METHOD));
    }
    error.set(cx, key!("stack"), stack)
}

fn underlined(site: &CallSite, only_start: bool) -> String {
    let (line, range) = site.excerpt();
    // The place of a `throw` statement is that of its operand.
    let before = &line[..range.start];
    let before = before.trim_end().strip_suffix("throw").filter(|_| only_start).unwrap_or(before);
    let indent: String = before.chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
    let width = if only_start { 1 } else { line[range].chars().count().max(1) };
    format!("{}:{}\n{line}\n{indent}{}", site.source().name(), site.line(), "^".repeat(width))
}
