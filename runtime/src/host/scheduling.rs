//! The module `host/loop`: how built-in JavaScript puts work on the loop, whatever a script has done to the globals.

use espalier_engine::{Call, Completion, Context, Value};

use super::declare::{Method, object_with};
use super::errors::function_argument;
use crate::event_loop;
use crate::event_loop::timers::{Timer, Timers};

const FUNCTIONS: &[Method] = &[
    ("asyncContext", 0, |cx, _| Ok(cx.async_context().map_or(Value::UNDEFINED, Value::from))),
    ("emitWarning", 1, |cx, call| (super::assembly(cx).emit_warning)(cx, call.args()).map(|()| Value::UNDEFINED)),
    ("nextTick", 1, next_tick),
    ("queueMicrotask", 1, queue_microtask),
    ("replaceAsyncContext", 1, |cx, call| {
        Ok(cx.replace_async_context(call.arg(0).as_object().cloned()).map_or(Value::UNDEFINED, Value::from))
    }),
    ("startIdleTimer", 2, start_idle_timer),
];

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    Ok(object_with(cx, FUNCTIONS)?.into())
}

pub(crate) fn next_tick(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let callback = function_argument(cx, "callback", call.arg(0))?;
    event_loop::next_tick(cx, callback, call.args_from(1))?;
    Ok(Value::UNDEFINED)
}

pub(crate) fn queue_microtask(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let callback = function_argument(cx, "callback", call.arg(0))?;
    cx.enqueue_callback(&callback);
    Ok(Value::UNDEFINED)
}

/// `(callback, milliseconds)`. The program does not wait for it.
fn start_idle_timer(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let callback = function_argument(cx, "callback", call.arg(0))?;
    let delay = call.arg(1).to_number(cx)?;
    let timers = cx.state::<Timers>();
    let timer = Timer {
        id: timers.next_number(),
        subject: callback,
        fire: |cx, timer| timer.subject.call(cx, &Value::UNDEFINED, &[]).map(drop),
        async_context: cx.async_context(),
        keeps_alive: false,
    };
    timers.schedule(timer, delay, std::time::Instant::now());
    Ok(Value::UNDEFINED)
}
