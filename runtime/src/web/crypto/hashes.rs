//! The table of hashes. The other algorithms reach a hash through its row, so each of them is compiled once.

use std::cell::RefCell;

use espalier_engine::{Call, Completion, Context, Object, Value};
use getrandom::SysRng;
use hmac::digest::block_api::BlockSizeUser;
use hmac::digest::{Digest, FixedOutput, FixedOutputReset, Update};
use hmac::{Hmac, KeyInit, SimpleHmac};
use pkcs8::AssociatedOid;
use rsa::{Oaep, Pkcs1v15Sign, PrivateKey, Pss, PublicKey};
use sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};
use sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512};

use super::jobs::{Failure, word};
use crate::host::bytes;

type Padded = rsa::Result<Vec<u8>>;
/// Tells whether that much output can be had.
type Hkdf = fn(key: &[u8], salt: &[u8], info: &[u8], output: &mut [u8]) -> bool;

pub(super) struct Hash {
    name: &'static str,
    pub size: fn() -> usize,
    /// With a key, it starts an HMAC.
    pub start: fn(Option<&[u8]>) -> Box<dyn Hasher>,
    pub hkdf: Hkdf,
    pub pkcs1: fn() -> Pkcs1v15Sign,
    /// `(key, digest, salt's length)`
    pub sign_pss: fn(&PrivateKey, &[u8], usize) -> Padded,
    /// `(key, digest, signature, salt's length)`
    pub verify_pss: fn(&PublicKey, &[u8], &[u8], Option<usize>) -> bool,
    /// `(key, label, data)`
    pub encrypt_oaep: fn(&PublicKey, &[u8], &[u8]) -> Padded,
    pub decrypt_oaep: fn(&PrivateKey, &[u8], &[u8]) -> Padded,
}

const fn hash<D, Mac>(name: &'static str) -> Hash
where
    D: Digest + FixedOutputReset + BlockSizeUser + AssociatedOid + Hasher + Clone + 'static,
    Mac: KeyInit + Hasher + 'static,
{
    Hash {
        name,
        size: <D as Digest>::output_size,
        start: |key| match key {
            Some(key) => Box::new(Mac::new_from_slice(key).expect("an HMAC takes a key of any length")),
            None => Box::new(D::new()),
        },
        hkdf: |key, salt, info, output| hkdf::SimpleHkdf::<D>::new(Some(salt), key).expand(info, output).is_ok(),
        pkcs1: Pkcs1v15Sign::new::<D>,
        sign_pss: |key, digest, salt| key.sign_with_rng(&mut SysRng, Pss::<D>::new_with_salt(salt), digest),
        verify_pss: |key, digest, signature, salt_len| {
            key.verify(Pss { salt_len, ..Pss::<D>::new() }, digest, signature).is_ok()
        },
        encrypt_oaep: |key, label, data| key.encrypt(&mut SysRng, Oaep::<D>::new_with_label(label), data),
        decrypt_oaep: |key, label, data| key.decrypt_blinded(&mut SysRng, Oaep::<D>::new_with_label(label), data),
    }
}

static HASHES: [Hash; 12] = [
    hash::<md5::Md5, Hmac<md5::Md5>>("md5"),
    hash::<sha1::Sha1, Hmac<sha1::Sha1>>("sha1"),
    hash::<Sha224, Hmac<Sha224>>("sha224"),
    hash::<Sha256, Hmac<Sha256>>("sha256"),
    hash::<Sha3_224, SimpleHmac<Sha3_224>>("sha3-224"),
    hash::<Sha3_256, SimpleHmac<Sha3_256>>("sha3-256"),
    hash::<Sha3_384, SimpleHmac<Sha3_384>>("sha3-384"),
    hash::<Sha3_512, SimpleHmac<Sha3_512>>("sha3-512"),
    hash::<Sha384, Hmac<Sha384>>("sha384"),
    hash::<Sha512, Hmac<Sha512>>("sha512"),
    hash::<Sha512_224, Hmac<Sha512_224>>("sha512-224"),
    hash::<Sha512_256, Hmac<Sha512_256>>("sha512-256"),
];

impl Hash {
    fn find(name: &Value) -> Option<&'static Self> {
        let name = word(name);
        HASHES.iter().find(|hash| hash.name == name)
    }

    pub fn named(cx: &mut Context, name: &Value) -> Completion<&'static Self> {
        Self::find(name).ok_or_else(|| Failure::Refused("ERR_CRYPTO_INVALID_DIGEST", "Invalid digest").throw(cx))
    }

    pub fn digest(&self, key: Option<&[u8]>, data: &[u8]) -> Vec<u8> {
        let mut hasher = (self.start)(key);
        hasher.add(data);
        hasher.result()
    }
}

/// A hash or an HMAC under way.
pub(super) trait Hasher {
    fn add(&mut self, bytes: &[u8]);
    fn result(&self) -> Vec<u8>;
    fn copy(&self) -> Box<dyn Hasher>;
    /// Replaces an earlier result with the one that adding it would give.
    fn iterate(&self, result: &mut [u8]);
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

    fn iterate(&self, result: &mut [u8]) {
        let next = self.clone().chain(&*result).finalize_fixed();
        result.copy_from_slice(&next);
    }
}

pub(super) fn list(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    Ok(Object::new_array(cx, HASHES.iter().map(|hash| hash.name)).into())
}

/// `(algorithm, key)`, where a hash has no key. It gives `undefined` for an unknown algorithm.
pub(super) fn start(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(hash) = Hash::find(call.arg(0)) else { return Ok(Value::UNDEFINED) };
    let hasher = match call.arg(1) {
        key if key.is_undefined() => (hash.start)(None),
        key => bytes::read_data(cx, key, |key| (hash.start)(Some(key)))?,
    };
    Ok(handle(cx, hasher).into())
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
