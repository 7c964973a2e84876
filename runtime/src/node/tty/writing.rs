//! What the streams of `output.js` stand on.

use std::io;

use espalier_engine::{Call, Completion, Context, Object, Value};

use super::{ISATTY, output_stream};
use crate::host::bytes;
use crate::host::declare::Method;
use crate::host::errors::function_argument;
use crate::host::output::{self, Stream};
use crate::host::system_errors::SystemError;
use crate::web::console;

pub(crate) const NATIVES: &[Method] = &[
    ISATTY,
    ("write", 2, write),
    ("size", 1, size),
    ("adopt", 3, adopt),
    ("divertConsole", 2, divert_console),
    ("quit", 0, |cx, _| Err(cx.terminate())),
    ("close", 1, close),
    #[cfg(unix)]
    ("onResize", 1, on_resize),
];

/// `(descriptor, stringOrBytes)` gives the code of the error, if there is one.
fn write(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let data = bytes::read_data(cx, call.arg(1), <[u8]>::to_vec)?;
    let result = match output_stream(call.arg(0)) {
        Some(stream) => output::try_write(cx, stream, &data),
        None => write_elsewhere(cx, call.arg(0), &data),
    };
    Ok(result.map_or_else(|error| SystemError::of(&error).code.into(), |()| Value::UNDEFINED))
}

#[cfg(unix)]
fn write_elsewhere(cx: &mut Context, descriptor: &Value, data: &[u8]) -> io::Result<()> {
    output::send(&mut &*super::file_of(cx, descriptor)?, data)
}

#[cfg(not(unix))]
fn write_elsewhere(_: &mut Context, _: &Value, _: &[u8]) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// The standard streams stay open.
fn close(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    #[cfg(unix)]
    drop(cx.state::<crate::host::descriptors::Descriptors>().close(bytes::size(call.arg(0)) as i64));
    Ok(Value::UNDEFINED)
}

/// `(descriptor)` gives columns and rows.
fn size(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let size = match output_stream(call.arg(0)) {
        Some(Stream::Out) => terminal_size::terminal_size_of(io::stdout()),
        Some(Stream::Err) => terminal_size::terminal_size_of(io::stderr()),
        #[cfg(unix)]
        None => super::file_of(cx, call.arg(0)).ok().and_then(terminal_size::terminal_size_of),
        #[cfg(not(unix))]
        None => None,
    };
    Ok(Object::new_array(cx, size.map_or([80, 24], |(width, height)| [width.0, height.0]).map(u32::from)).into())
}

/// `(descriptor, write, onFailure)` tells of a standard stream's new `write`. `onFailure` gets the code of an error that
/// the console has met there, and tells whether it has dealt with it.
fn adopt(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let on_failure = function_argument(cx, "onFailure", call.arg(2))?;
    if let Some(stream) = output_stream(call.arg(0)) {
        console::trust(cx, stream, call.arg(1));
        output::offer_failures(cx, stream, on_failure);
    }
    Ok(Value::UNDEFINED)
}

/// `(descriptor, isOn)` makes the console write through the stream's object, which is holding text back.
fn divert_console(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Some(stream) = output_stream(call.arg(0)) {
        console::divert(cx, stream, call.arg(1).to_boolean());
    }
    Ok(Value::UNDEFINED)
}

/// `(callback)` gives the function that ends the calls.
#[cfg(unix)]
fn on_resize(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let callback = function_argument(cx, "callback", call.arg(0))?;
    match crate::node::process::signals::subscribe(cx, nix::sys::signal::Signal::SIGWINCH, callback) {
        Ok(stop) => Ok(stop.into()),
        Err(error) => Err(SystemError::of(&error).throw(cx, "uv_signal_start")),
    }
}
