//! The hashes and the randomness behind `crypto`.

use std::cell::RefCell;

use espalier_engine::{Call, Completion, Context, ErrorKind, Object, Value};
use hmac::digest::block_api::BlockSizeUser;
use hmac::digest::{Digest, FixedOutput, Update};
use hmac::{KeyInit, SimpleHmac};
use subtle::ConstantTimeEq;

use crate::host::bytes;
use crate::host::declare::Method;

pub(crate) const NATIVES: &[Method] = &[
    ("algorithms", 0, |cx, _| Ok(Object::new_array(cx, ALGORITHMS.iter().map(|&(name, _)| name)).into())),
    ("areEqual", 2, are_equal),
    ("randomize", 1, randomize),
    ("start", 2, start),
];

type Start = fn(Option<&[u8]>) -> Option<Box<dyn Hasher>>;

const ALGORITHMS: &[(&str, Start)] = &[
    ("md5", begin::<md5::Md5>),
    ("sha1", begin::<sha1::Sha1>),
    ("sha224", begin::<sha2::Sha224>),
    ("sha256", begin::<sha2::Sha256>),
    ("sha384", begin::<sha2::Sha384>),
    ("sha512", begin::<sha2::Sha512>),
    ("sha512-224", begin::<sha2::Sha512_224>),
    ("sha512-256", begin::<sha2::Sha512_256>),
];

/// A hash or an HMAC under way.
trait Hasher {
    fn add(&mut self, bytes: &[u8]);
    fn result(&self) -> Vec<u8>;
    fn copy(&self) -> Box<dyn Hasher>;
}

impl<T: Update + FixedOutput + Clone + 'static> Hasher for T {
    fn add(&mut self, bytes: &[u8]) {
        self.update(bytes);
    }

    fn result(&self) -> Vec<u8> {
        self.clone().finalize_fixed().to_vec()
    }

    fn copy(&self) -> Box<dyn Hasher> {
        Box::new(self.clone())
    }
}

fn begin<D: Digest + BlockSizeUser + Hasher + Clone + 'static>(key: Option<&[u8]>) -> Option<Box<dyn Hasher>> {
    Some(match key {
        Some(key) => Box::new(SimpleHmac::<D>::new_from_slice(key).ok()?),
        None => Box::new(D::new()),
    })
}

/// `(algorithm, key)`, where a hash has no key. It gives `undefined` for an unknown algorithm.
fn start(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let wanted = call.arg(0).to_string(cx)?;
    let Some((_, begin)) = ALGORITHMS.iter().find(|&&(name, _)| wanted == name) else { return Ok(Value::UNDEFINED) };
    let hasher = match call.arg(1) {
        key if key.is_undefined() => begin(None),
        key => bytes::read_data(cx, key, |key| begin(Some(key)))?,
    };
    Ok(hasher.map(|hasher| handle(cx, hasher)).into())
}

/// A function that owns `hasher`: `('add', data)`, `('copy')` or `('result')`.
fn handle(cx: &mut Context, hasher: Box<dyn Hasher>) -> Object {
    let hasher = RefCell::new(hasher);
    cx.closure("hasher", 2, &[], move |cx, call| match call.arg(0).as_string().map(bytes::utf8).as_deref() {
        Some("add") => {
            bytes::read_data(cx, call.arg(1), |data| hasher.borrow_mut().add(data)).map(|()| Value::UNDEFINED)
        }
        Some("copy") => Ok(handle(cx, hasher.borrow().copy()).into()),
        _ => Ok(Object::new_array_buffer(cx, hasher.borrow().result()).into()),
    })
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
