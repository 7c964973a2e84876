//! Asymmetric keys, and what scripts do with them. A script holds a key through an opaque handle.

use std::sync::Arc;

use espalier_engine::{Call, Completion, Context, Object, Value};

use super::curves::{BAD_POINT, BAD_SECRET, CURVES, Curve, SignatureForm, WRONG_KIND};
use super::hashes::Hash;
use super::jobs::{self, Attempt, Failure, Product, Work, copied, copied_if_given, word};
use super::rsa::{CipherPadding, RsaKey, SignaturePadding};
use crate::host::bytes::size;
use crate::host::declare::Method;

pub(super) const NATIVES: &[Method] = &[
    ("agree", 3, agree),
    ("applyRsa", 7, apply_rsa),
    ("describeKey", 1, describe),
    ("generateKey", 4, generate),
    ("importCurveKey", 3, import_curve_key),
    ("importRsaKey", 5, import_rsa_key),
    ("keyParts", 1, parts),
    ("publicKeyOf", 1, public_key_of),
    ("signOrVerify", 8, sign_or_verify),
];

pub(super) const OTHER_CURVE: Failure =
    Failure::Lacking("keys of other kinds than RSA, P-256, P-384, P-521, Ed25519 and X25519");

pub(super) enum Key {
    Rsa(Box<RsaKey>),
    Curve { curve: &'static dyn Curve, point: Vec<u8>, secret: Option<Vec<u8>> },
}

impl Key {
    pub fn of(cx: &mut Context, handle: &Value) -> Completion<Arc<Self>> {
        handle.as_object().and_then(Object::host_data::<Arc<Self>>).cloned().ok_or_else(|| WRONG_KIND.throw(cx))
    }

    pub fn from_secret(curve: &'static dyn Curve, secret: &[u8]) -> Attempt<Self> {
        let (secret, point) = curve.complete(secret)?;
        Ok(Self::Curve { curve, point, secret: Some(secret) })
    }

    pub fn from_point(curve: &'static dyn Curve, point: &[u8]) -> Attempt<Self> {
        Ok(Self::Curve { curve, point: curve.check_point(point)?, secret: None })
    }
}

impl From<RsaKey> for Key {
    fn from(key: RsaKey) -> Self {
        Self::Rsa(Box::new(key))
    }
}

fn curve_named(name: &str) -> Attempt<&'static dyn Curve> {
    CURVES.into_iter().find(|curve| curve.name() == name).ok_or(OTHER_CURVE)
}

/// Gives `RSA` or the curve's name, and whether the key is private.
fn describe(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (name, is_private) = match &*Key::of(cx, call.arg(0))? {
        Key::Rsa(key) => ("RSA", key.private.is_some()),
        Key::Curve { curve, secret, .. } => (curve.name(), secret.is_some()),
    };
    Ok(Object::new_array(cx, [Value::from(name), is_private.into()]).into())
}

/// The numbers of an RSA key, or a point and any secret.
fn parts(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let parts = match &*Key::of(cx, call.arg(0))? {
        Key::Rsa(key) => key.numbers().map_err(|failure| failure.throw(cx))?,
        Key::Curve { point, secret, .. } => [point].into_iter().chain(secret).cloned().collect(),
    };
    let parts: Vec<_> = parts.into_iter().map(|part| Object::new_uint8_array(cx, part)).collect();
    Ok(Object::new_array(cx, parts).into())
}

fn public_key_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let key = match &*Key::of(cx, call.arg(0))? {
        Key::Rsa(key) => RsaKey { public: key.public.clone(), private: None }.into(),
        Key::Curve { curve, point, .. } => Key::Curve { curve: *curve, point: point.clone(), secret: None },
    };
    jobs::deliver(cx, Ok(Product::Key(key)))
}

/// `(curve, point, secret)`, where one of the last two is enough.
fn import_curve_key(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let given_point = copied_if_given(cx, call.arg(1))?;
    let secret = copied_if_given(cx, call.arg(2))?;
    let key = curve_named(&word(call.arg(0))).and_then(|curve| match secret {
        Some(secret) => match Key::from_secret(curve, &secret)? {
            Key::Curve { point, .. } if given_point.is_some_and(|given| given != point) => Err(BAD_POINT),
            key => Ok(key),
        },
        None => Key::from_point(curve, &given_point.unwrap_or_default()),
    });
    jobs::deliver(cx, key.map(Product::Key))
}

fn import_rsa_key(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let numbers = call.args().iter().map(|number| copied(cx, number)).collect::<Completion<Vec<_>>>()?;
    let key = RsaKey::from_numbers(&numbers.iter().map(Vec::as_slice).collect::<Vec<_>>());
    jobs::deliver(cx, key.map(|key| Product::Key(key.into())))
}

/// `(callback, 'RSA', bits, exponent)` or `(callback, curve)`
fn generate(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let name = word(call.arg(1));
    if name == "RSA" {
        let bits = size(call.arg(2));
        let exponent = size(call.arg(3)) as u64;
        let work: Work = Box::new(move |_| Ok(Product::Key(RsaKey::generate(bits, exponent)?.into())));
        return jobs::run_long(cx, call.arg(0), work);
    }
    let curve = curve_named(&name).map_err(|failure| failure.throw(cx))?;
    jobs::run(cx, call.arg(0), Box::new(move |_| Key::from_secret(curve, &curve.new_secret()?).map(Product::Key)))
}

/// `(callback, key, hash, message, isDigest, scheme, salt's length, signature)`. With a signature, it verifies.
///
/// The scheme is `pss` or `fixed`, or else the usual one. Ed25519 has no hash.
fn sign_or_verify(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let key = Key::of(cx, call.arg(1))?;
    let hash = if call.arg(2).is_undefined() { None } else { Some(Hash::named(cx, call.arg(2))?) };
    let mut message = copied(cx, call.arg(3))?;
    let is_digest = call.arg(4).to_boolean();
    let scheme = word(call.arg(5));
    let salt = call.arg(6).as_number().map(|length| length as usize);
    let padding = if scheme == "pss" { SignaturePadding::Pss(salt) } else { SignaturePadding::Pkcs1 };
    let form = if scheme == "fixed" { SignatureForm::Fixed } else { SignatureForm::Der };
    let signature = copied_if_given(cx, call.arg(7))?;
    let work: Work = Box::new(move |_| {
        if !is_digest && let Some(hash) = hash {
            message = hash.digest(None, &message);
        }
        Ok(match (&*key, signature) {
            (Key::Rsa(key), None) => Product::Bytes(key.sign(hash.ok_or(WRONG_KIND)?, &message, padding)?),
            (Key::Rsa(key), Some(signature)) => {
                Product::Verdict(key.verify(hash.ok_or(WRONG_KIND)?, &message, &signature, padding))
            }
            (Key::Curve { curve, secret, .. }, None) => {
                Product::Bytes(curve.sign(secret.as_ref().ok_or(BAD_SECRET)?, &message, form)?)
            }
            (Key::Curve { curve, point, .. }, Some(signature)) => {
                Product::Verdict(curve.verify(point, &message, &signature, form)?)
            }
        })
    });
    jobs::run(cx, call.arg(0), work)
}

/// `(callback, key, usesPrivateKey, padding, data, hash, label)`
fn apply_rsa(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let key = Key::of(cx, call.arg(1))?;
    let uses_private_key = call.arg(2).to_boolean();
    let padding = match &*word(call.arg(3)) {
        "none" => CipherPadding::None,
        "pkcs1" => CipherPadding::Pkcs1,
        "signature" => CipherPadding::Pkcs1Signature,
        _ => CipherPadding::Oaep(Hash::named(cx, call.arg(5))?, copied_if_given(cx, call.arg(6))?.unwrap_or_default()),
    };
    let data = copied(cx, call.arg(4))?;
    let work: Work = Box::new(move |_| match &*key {
        Key::Rsa(key) if uses_private_key => key.apply_private(&padding, &data).map(Product::Bytes),
        Key::Rsa(key) => key.apply_public(&padding, &data).map(Product::Bytes),
        Key::Curve { .. } => Err(WRONG_KIND),
    });
    jobs::run(cx, call.arg(0), work)
}

/// `(callback, privateKey, publicKey)`
fn agree(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let own = Key::of(cx, call.arg(1))?;
    let other = Key::of(cx, call.arg(2))?;
    let work: Work = Box::new(move |_| match (&*own, &*other) {
        (Key::Curve { curve, secret: Some(secret), .. }, Key::Curve { curve: theirs, point, .. })
            if curve.name() == theirs.name() =>
        {
            curve.agree(secret, point).map(Product::Bytes)
        }
        _ => Err(Failure::Refused(
            "ERR_OSSL_MISMATCHING_DOMAIN_PARAMETERS",
            "error:1C8000CB:Provider routines::mismatching domain parameters",
        )),
    });
    jobs::run(cx, call.arg(0), work)
}
