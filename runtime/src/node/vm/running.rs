//! What surrounds a run of `vm`'s: the time limit, and the source line at the top of an error's stack.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use espalier_engine::{CallSite, Completion, Context, ErrorKind, Object, PropertyKey, Value, key};

/// Runs `work`, and stops it with an error that its caller can catch once it has taken so long.
pub(super) fn within(
    cx: &mut Context,
    milliseconds: u64,
    work: impl FnOnce(&mut Context) -> Completion<Value>,
) -> Completion<Value> {
    let async_context = cx.async_context();
    let result = cx.interruptible(|cx, handle| {
        let (_running, ended) = channel::<()>();
        let watch = move || {
            if ended.recv_timeout(Duration::from_millis(milliseconds)) == Err(RecvTimeoutError::Timeout) {
                handle.interrupt();
            }
        };
        match std::thread::Builder::new().stack_size(64 << 10).spawn(watch) {
            Ok(_) => work(cx),
            Err(error) => Err(cx.throw_error(ErrorKind::Error, &format!("Cannot watch the script's time: {error}"))),
        }
    })?;
    result.ok_or_else(|| {
        // No `finally` has run.
        cx.replace_async_context(async_context);
        let message = format!("Script execution timed out after {milliseconds}ms");
        let error = cx.new_error(ErrorKind::Error, &message);
        let coded = error.create_property(cx, key!("code"), "ERR_SCRIPT_EXECUTION_TIMEOUT");
        coded.map_or_else(|thrown| thrown, |()| cx.throw(error))
    })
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
