//! The `tty` module, and the standard streams of `process`.

mod input;
#[cfg(unix)]
mod raw_mode;
mod standard;
mod writing;

use std::io::IsTerminal;

use espalier_engine::{Attributes, Completion, Context, Value, key};

pub(crate) use self::input::NATIVES as INPUT_NATIVES;
pub(crate) use self::standard::add_standard_streams;
pub(crate) use self::writing::NATIVES as OUTPUT_NATIVES;
use crate::host::declare::{Method, object_with};
use crate::host::grants::Grant;
use crate::host::modules;
use crate::host::output::Stream;

/// For modules that colour their text. `hasColors` is `undefined` for what is not standard output or error.
pub(crate) const COLOR_NATIVES: &[Method] =
    &[("hasColors", 1, |cx, call| Ok(output_stream(call.arg(0)).map(|stream| stream.has_colors(cx)).into()))];

const ISATTY: Method = ("isatty", 1, |cx, call| Ok(is_terminal(cx, call.arg(0)).into()));

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    let module = object_with(cx, &[ISATTY])?;
    module.define_lazy(cx, key!("ReadStream"), Attributes::ALL, |cx| {
        modules::load(cx, "node/tty/input")?.get(cx, key!("ReadStream"))
    })?;
    module.define_lazy(cx, key!("WriteStream"), Attributes::ALL, |cx| {
        modules::load(cx, "node/tty/output")?.get(cx, key!("WriteStream"))
    })?;
    Ok(module.into())
}

fn output_stream(descriptor: &Value) -> Option<Stream> {
    match descriptor.as_number()? {
        1.0 => Some(Stream::Out),
        2.0 => Some(Stream::Err),
        _ => None,
    }
}

/// One of the context's descriptors.
#[cfg(unix)]
fn file_of(cx: &mut Context, descriptor: &Value) -> std::io::Result<std::sync::Arc<std::fs::File>> {
    let number = descriptor.as_number().filter(|number| number.fract() == 0.0).map_or(-1, |number| number as i64);
    cx.state::<crate::host::descriptors::Descriptors>().get(number)
}

fn is_terminal(cx: &mut Context, descriptor: &Value) -> bool {
    match output_stream(descriptor) {
        Some(stream) => stream.is_terminal(cx),
        None if descriptor.as_number() == Some(0.0) => {
            Grant::Environment.is_given(cx) && std::io::stdin().is_terminal()
        }
        #[cfg(unix)]
        None => file_of(cx, descriptor).is_ok_and(|file| file.is_terminal()),
        #[cfg(not(unix))]
        None => false,
    }
}
