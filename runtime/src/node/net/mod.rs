//! The streams and listeners under `net`, which `handle.js` wraps.
//!
//! JavaScript knows each by a number. A function that can fail gives the negative number of the system's error.

mod address;
mod endpoint;
mod listener;
mod sockets;
mod stream;
mod writing;

use std::io;

use espalier_engine::Value;

pub(crate) use self::address::NATIVES as ADDRESS_NATIVES;
use crate::host::declare::Method;
use crate::host::grants::Grant;
use crate::host::system_errors::SystemError;

pub(crate) const NATIVES: &[Method] = &[
    ("adoptAsyncContext", 1, stream::adopt_async_context),
    ("bind", 4, sockets::bind),
    ("close", 1, stream::close),
    ("closeDescriptor", 1, sockets::close_descriptor),
    ("connect", 4, sockets::connect),
    ("count", 2, stream::count),
    ("descriptorType", 1, endpoint::descriptor_type),
    ("listen", 4, listener::listen),
    ("name", 2, sockets::name),
    ("open", 2, stream::open),
    ("option", 3, sockets::option),
    ("requireNetwork", 0, |cx, _| Grant::Network.require(cx).map(|()| Value::UNDEFINED)),
    ("setReading", 2, stream::set_reading),
    ("setRef", 2, stream::set_ref),
    ("shutdown", 1, sockets::shutdown),
    ("waitForWrites", 1, writing::wait_for_writes),
    ("write", 2, writing::write),
];

fn errno(error: &io::Error) -> Value {
    SystemError::of(error).errno.into()
}

fn number_or_errno(result: io::Result<i32>) -> Value {
    result.map_or_else(|error| errno(&error), Value::from)
}

/// A descriptor, a port or a count that JavaScript has already checked.
fn integer(value: &Value) -> i32 {
    value.as_number().map_or(-1, |number| number as i32)
}
