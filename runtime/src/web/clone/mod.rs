//! Copies of values: `structuredClone`, and the one walk that it shares with messages and `v8.serialize`.
//!
//! <https://html.spec.whatwg.org/multipage/structured-data.html>

mod message;
mod reader;
mod wire;
mod writer;

use espalier_engine::{Call, Completion, Context, ErrorKind, Thrown, Value, WellKnown, key};

pub(crate) use self::message::{Message, Parcel};
pub(crate) use self::reader::{Hosted, Reader, Receiver};
pub(crate) use self::writer::{Sender, Writer, Written, refuse_value};
use crate::host::errors::throw_coded;
use crate::host::modules;

pub(crate) fn structured_clone(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.args().is_empty() {
        return Err(throw_coded(cx, ErrorKind::Type, "ERR_MISSING_ARGS", "The value argument must be specified"));
    }
    let transfer = transfer_option(cx, call.arg(1))?;
    message::copy(cx, call.arg(0), &transfer)
}

fn transfer_option(cx: &mut Context, options: &Value) -> Completion<Vec<Value>> {
    let invalid = |cx: &mut Context, problem: &str| {
        let message = format!("Failed to execute 'structuredClone': {problem}");
        throw_coded(cx, ErrorKind::Type, "ERR_INVALID_ARG_TYPE", &message)
    };
    let list = match options.as_object() {
        Some(options) => options.get(cx, key!("transfer"))?,
        None if options.is_nullish() => Value::UNDEFINED,
        None => return Err(invalid(cx, "Options cannot be converted to a dictionary")),
    };
    if list.is_undefined() {
        Ok(Vec::new())
    } else if list.as_object().is_some() && list.get(cx, WellKnown::Iterator.key())?.as_function().is_some() {
        let items = list.iterate(cx)?;
        match items.iter().position(|item| item.as_object().is_none()) {
            Some(at) => Err(invalid(cx, &format!("transfer in Options[{at}] is not an object."))),
            None => Ok(items),
        }
    } else {
        Err(invalid(cx, "transfer in Options can not be converted to sequence."))
    }
}

/// The elements of an array of the host's, or none for `undefined`.
pub(crate) fn list_of(cx: &mut Context, array: &Value) -> Completion<Vec<Value>> {
    let Some(array) = array.as_object() else { return Ok(Vec::new()) };
    (0..array.length(cx)?).map(|index| array.get_index(cx, index)).collect()
}

/// Throws a `DataCloneError`.
fn refuse(cx: &mut Context, message: &str) -> Thrown {
    let error = modules::load(cx, "web/webidl/dom_exception").and_then(|exports| {
        exports.get(cx, key!("DOMException"))?.to_object(cx)?.construct(cx, &[message.into(), "DataCloneError".into()])
    });
    error.map_or_else(|thrown| thrown, |error| cx.throw(error))
}
