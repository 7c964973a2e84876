//! The algorithms behind `node:crypto` and `crypto.subtle`. Their JavaScript checks the arguments and words most errors.

mod aes;
mod curves;
mod derivation;
mod formats;
mod hashes;
mod jobs;
mod keys;
mod rsa;

use espalier_engine::{Attributes, Call, Completion, Context, ErrorKind, Value};
use subtle::ConstantTimeEq;

use crate::host::bytes;
use crate::host::declare::{Method, define_methods, object_with};

pub(crate) const NATIVES: &[Method] = &[
    ("algorithms", 0, hashes::list),
    ("areEqual", 2, are_equal),
    ("randomize", 1, randomize),
    ("start", 2, hashes::start),
];

/// The module `web/crypto/primitives`. A function whose first parameter is `callback` blocks if that is `undefined`.
pub(crate) fn create_primitives(cx: &mut Context) -> Completion<Value> {
    let exports = object_with(cx, NATIVES)?;
    for table in [aes::NATIVES, derivation::NATIVES, formats::NATIVES, keys::NATIVES] {
        define_methods(cx, &exports, table, Attributes::ALL)?;
    }
    Ok(exports.into())
}

fn randomize(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    match bytes::change(cx, call.arg(0), getrandom::fill)? {
        Ok(()) => Ok(call.arg(0).clone()),
        Err(error) => Err(cx.throw_error(ErrorKind::Error, &format!("The system gives no random bytes: {error}"))),
    }
}

fn are_equal(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let left = bytes::read(cx, call.arg(0), <[u8]>::to_vec)?;
    bytes::read(cx, call.arg(1), |right| bool::from(left.ct_eq(right)).into())
}
