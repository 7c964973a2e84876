//! The `tty` module.

use std::io::IsTerminal;

use espalier_engine::{Call, Completion, Context, Value};

use crate::host::declare::{Method, object_with};
use crate::host::grants::Grant;
use crate::host::output::Stream;

/// For modules that colour their text. `hasColors` is `undefined` for what is not standard output or error.
pub(crate) const COLOR_NATIVES: &[Method] =
    &[("hasColors", 1, |cx, call| Ok(output_stream(call.arg(0)).map(|stream| stream.has_colors(cx)).into()))];

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    Ok(object_with(cx, &[("isatty", 1, isatty)])?.into())
}

fn output_stream(descriptor: &Value) -> Option<Stream> {
    match descriptor.as_number()? {
        1.0 => Some(Stream::Out),
        2.0 => Some(Stream::Err),
        _ => None,
    }
}

fn isatty(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(match output_stream(call.arg(0)) {
        Some(stream) => stream.is_terminal(cx),
        None => {
            call.arg(0).as_number() == Some(0.0) && Grant::Environment.is_given(cx) && std::io::stdin().is_terminal()
        }
    }
    .into())
}
