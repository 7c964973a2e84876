//! TLS on rustls. It turns bytes into bytes, and JavaScript carries them over whatever stream it has.

mod certificate;
mod chain;
mod description;
mod failure;
mod keys;
mod roots;
mod session;
mod settings;

use espalier_engine::{Completion, Context, Object, Value};

use crate::host::bytes;
use crate::host::declare::Method;

pub(crate) const CONTEXT_NATIVES: &[Method] = &[
    ("identity", 3, keys::identity),
    ("readCertificates", 1, certificate::read_certificates),
    ("readKey", 2, keys::read_key),
];

pub(crate) const ROOT_NATIVES: &[Method] = &[
    ("defaultTrust", 0, roots::default_trust),
    ("listRoots", 1, roots::list),
    ("readCertificates", 1, certificate::read_certificates),
    ("trust", 2, roots::trust),
];

pub(crate) const SESSION_NATIVES: &[Method] = &[
    ("accept", 2, session::accept),
    ("agreed", 1, session::agreed),
    ("client", 1, session::client),
    ("close", 1, session::close),
    ("decrypt", 2, session::decrypt),
    ("encrypt", 2, session::encrypt),
    ("exportKey", 4, session::export_key),
    ("hello", 1, session::hello),
    ("output", 1, session::output),
    ("sayGoodbye", 1, session::say_goodbye),
    ("server", 0, session::server),
    ("status", 1, session::status),
    ("verify", 4, chain::verify),
];

pub(crate) const DESCRIPTION_NATIVES: &[Method] = &[("describe", 1, description::describe)];

fn elements(cx: &mut Context, list: &Value) -> Completion<Vec<Value>> {
    let list = list.to_object(cx)?;
    (0..list.length(cx)?).map(|index| list.get_index(cx, index)).collect()
}

fn byte_lists(cx: &mut Context, list: &Value) -> Completion<Vec<Vec<u8>>> {
    elements(cx, list)?.iter().map(|element| bytes::read_data(cx, element, <[u8]>::to_vec)).collect()
}

fn array_of_bytes<'a>(cx: &mut Context, lists: impl IntoIterator<Item = &'a [u8]>) -> Value {
    let views: Vec<_> = lists.into_iter().map(|bytes| Object::new_uint8_array(cx, bytes)).collect();
    Object::new_array(cx, views).into()
}

/// The Rust data of an object that another of these functions has made.
fn data_of<'a, T: 'static>(cx: &mut Context, value: &'a Value) -> Completion<&'a T> {
    value.as_object().and_then(Object::host_data).ok_or_else(|| cx.type_error("The value is not a TLS object"))
}
