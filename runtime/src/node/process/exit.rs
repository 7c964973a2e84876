//! `process.exit`, `process.exitCode` and the `exit` event.

use std::cell::{Cell, RefCell};

use espalier_engine::{Attributes, Call, Completion, Context, Descriptor, ErrorKind, Object, Value, key};

use super::emit;
use crate::host::errors::{invalid_argument, throw_coded};
use crate::host::modules;

#[derive(Default)]
struct Exit {
    /// As the script gave it, which may be a string.
    given: RefCell<Value>,
    code: Cell<Option<i32>>,
    is_announced: Cell<bool>,
    has_listener_failed: Cell<bool>,
}

/// `process.exitCode`, if it has been set.
pub(crate) fn exit_code(cx: &mut Context) -> Option<i32> {
    cx.state::<Exit>().code.get()
}

pub(crate) fn set_exit_code(cx: &mut Context, code: i32) {
    let exit = cx.state::<Exit>();
    exit.given.replace(code.into());
    exit.code.set(Some(code));
}

/// Notes that a listener for an uncaught exception has thrown.
pub(super) fn note_listener_failure(cx: &mut Context) {
    cx.state::<Exit>().has_listener_failed.set(true);
}

/// Sets the status of a program that an exception has ended.
pub(crate) fn set_failure_code(cx: &mut Context) {
    let code = if cx.state::<Exit>().has_listener_failed.take() { 7 } else { 1 };
    set_exit_code(cx, code);
}

/// Emits `exit`, unless that has been done.
pub(crate) fn announce_exit(cx: &mut Context) -> Completion<()> {
    let exit = cx.state::<Exit>();
    if exit.is_announced.replace(true) {
        Ok(())
    } else {
        if let Some(process) = super::events::existing_process(cx) {
            // A frozen `process` refuses it.
            drop(cx.attempt(|cx| process.set(cx, key!("_exiting"), true))?);
        }
        emit(cx, "exit", &[exit.code.get().unwrap_or(0).into()]).map(drop)
    }
}

fn assign(cx: &mut Context, code: &Value) -> Completion<()> {
    let number = match code.as_string() {
        Some(text) if !text.is_empty() => Some(code.to_number(cx)?).filter(|number| !number.is_nan()),
        _ => code.as_number(),
    };
    let status = match number {
        None if code.is_nullish() => None,
        None => return Err(invalid_argument(cx, "code", "of type number", code)),
        Some(number) if number.fract() == 0.0 => Some(code.to_int32(cx)?),
        Some(_) => {
            let shown = code.to_string(cx)?;
            let message = format!("The value of \"code\" is out of range. It must be an integer. Received {shown}");
            return Err(throw_coded(cx, ErrorKind::Range, "ERR_OUT_OF_RANGE", &message));
        }
    };
    let exit = cx.state::<Exit>();
    exit.given.replace(code.clone());
    exit.code.set(status);
    Ok(())
}

pub(super) fn exit(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if !call.arg(0).is_undefined() {
        assign(cx, call.arg(0))?;
    }
    announce_exit(cx)?;
    // Libraries replace it, to run last.
    let code = exit_code(cx).unwrap_or(0);
    modules::load(cx, "process")?.invoke(cx, key!("reallyExit"), &[code.into()])
}

/// Ends the script without an `exit` event.
pub(super) fn really_exit(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let code = call.arg(0).to_int32(cx)?;
    set_exit_code(cx, code);
    cx.state::<Exit>().is_announced.set(true);
    Err(cx.terminate())
}

pub(super) fn define_exit_code(cx: &mut Context, process: &Object) -> Completion<()> {
    let get = cx.function("get", 0, |cx, _| Ok(cx.state::<Exit>().given.borrow().clone()));
    let set = cx.function("set", 1, |cx, call| assign(cx, call.arg(0)).map(|()| Value::UNDEFINED));
    process.define(cx, key!("exitCode"), Descriptor::accessor(Some(get), Some(set), Attributes::ENUMERABLE))
}
