//! Moves the descriptor of a `FileHandle` to another thread. If its message is lost on the way, it is closed.

use std::fs::File;
use std::sync::Arc;

use crate::host::bytes;
use crate::host::declare::Method;
use crate::host::descriptors::Descriptors;
use crate::host::system_errors::SystemError;
use crate::web::clone::Parcel;

/// For `file_handle.js`.
pub(crate) const NATIVES: &[Method] = &[
    ("wrap", 1, |cx, call| match cx.state::<Descriptors>().take(bytes::size(call.arg(0)) as i64) {
        Ok(file) => Ok(Parcel::wrap(Box::new(file)).into()),
        Err(error) => Err(SystemError::of(&error).throw(cx, "transfer")),
    }),
    ("unwrap", 1, |cx, call| {
        Ok(Parcel::open::<Arc<File>>(call.arg(0)).map_or(-1, |file| cx.state::<Descriptors>().adopt(file)).into())
    }),
];
