//! Keys in DER: PKCS #1, PKCS #8, SEC 1, SPKI and certificates.

use espalier_engine::{Call, Completion, Context, Value};
use pkcs8::der::asn1::{AnyRef, BitStringRef, OctetStringRef};
use pkcs8::der::{Decode, Encode, Tagged};
use pkcs8::pkcs5::pbes2::{EncryptionScheme, Parameters, Pbkdf2Params};
use pkcs8::{
    AlgorithmIdentifierRef, EncodePrivateKey, EncodePublicKey, EncryptedPrivateKeyInfoRef, ObjectIdentifier,
    PrivateKeyInfoRef, SubjectPublicKeyInfoRef,
};
use rsa::pkcs1::{self, EncodeRsaPrivateKey, EncodeRsaPublicKey};

use super::curves::{CURVES, Curve};
use super::jobs::{self, Attempt, Failure, Product, copied, random_bytes, word};
use super::keys::{Key, OTHER_CURVE};
use super::rsa::RsaKey;
use crate::host::bytes::size;
use crate::host::declare::Method;

pub(super) const NATIVES: &[Method] = &[
    ("decryptPkcs8", 2, decrypt_pkcs8),
    ("encryptPkcs8", 3, encrypt_pkcs8),
    ("exportDer", 2, export_der),
    ("importDer", 2, import_der),
];

pub(super) const UNREADABLE: Failure =
    Failure::Refused("ERR_OSSL_UNSUPPORTED", "error:1E08010C:DECODER routines::unsupported");
const OTHER_ENCRYPTION: Failure = Failure::Lacking("the cipher of this private key: only PBES2 with AES and SHA-2");
const EC_PUBLIC_KEY: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.10045.2.1");
/// As OpenSSL has them.
const ITERATIONS: u32 = 2048;
const MOST_SCRYPT_BYTES: u128 = 32 << 20;

fn curve_of(algorithm: &AlgorithmIdentifierRef<'_>) -> Attempt<&'static dyn Curve> {
    let is_sec1 = algorithm.oid == EC_PUBLIC_KEY;
    let oid = if is_sec1 { algorithm.parameters_oid().map_err(|_| OTHER_CURVE)? } else { algorithm.oid };
    CURVES.into_iter().find(|curve| curve.oid() == oid && curve.sec1().is_some() == is_sec1).ok_or(OTHER_CURVE)
}

fn read_spki(der: &[u8]) -> Attempt<Key> {
    let info = SubjectPublicKeyInfoRef::from_der(der).map_err(|_| UNREADABLE)?;
    let bytes = info.subject_public_key.as_bytes().ok_or(UNREADABLE)?;
    if info.algorithm.oid == pkcs1::ALGORITHM_OID {
        return Ok(RsaKey { private: None, ..RsaKey::from_der(bytes)? }.into());
    }
    Key::from_point(curve_of(&info.algorithm)?, bytes).map_err(|_| UNREADABLE)
}

fn read_pkcs8(der: &[u8]) -> Attempt<Key> {
    if EncryptedPrivateKeyInfoRef::from_der(der).is_ok() {
        return Err(Failure::Refused("ERR_MISSING_PASSPHRASE", "Passphrase required for encrypted key"));
    }
    let info = PrivateKeyInfoRef::from_der(der).map_err(|_| UNREADABLE)?;
    let bytes = info.private_key.as_bytes();
    if info.algorithm.oid == pkcs1::ALGORITHM_OID {
        let key = RsaKey::from_der(bytes)?;
        return if key.private.is_some() { Ok(key.into()) } else { Err(UNREADABLE) };
    }
    let curve = curve_of(&info.algorithm)?;
    let secret = match curve.sec1() {
        Some(sec1) => sec1.read(bytes),
        None => <&OctetStringRef>::from_der(bytes).ok().map(|secret| secret.as_bytes().to_vec()),
    };
    Key::from_secret(curve, &secret.ok_or(UNREADABLE)?).map_err(|_| UNREADABLE)
}

fn read_sec1(der: &[u8]) -> Attempt<Key> {
    let found = CURVES.into_iter().find_map(|curve| Some((curve, curve.sec1()?.read(der)?)));
    found.ok_or(UNREADABLE).and_then(|(curve, secret)| Key::from_secret(curve, &secret))
}

/// <https://www.rfc-editor.org/rfc/rfc5280#section-4.1>: after the version, the key is the sixth field.
fn spki_of_certificate(der: &[u8]) -> Option<Vec<u8>> {
    let signed = Vec::<AnyRef<'_>>::from_der(der).ok()?.first()?.to_der().ok()?;
    let fields = Vec::<AnyRef<'_>>::from_der(&signed).ok()?;
    fields.iter().skip_while(|field| field.tag().is_context_specific()).nth(5)?.to_der().ok()
}

/// `(type, der)`
fn import_der(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let der = copied(cx, call.arg(1))?;
    let key = match &*word(call.arg(0)) {
        "spki" => read_spki(&der),
        "pkcs1" => RsaKey::from_der(&der).map(Key::from),
        "sec1" => read_sec1(&der),
        "certificate" => spki_of_certificate(&der).ok_or(UNREADABLE).and_then(|spki| read_spki(&spki)),
        _ => read_pkcs8(&der),
    };
    jobs::deliver(cx, key.map(Product::Key))
}

fn write_rsa(key: &RsaKey, structure: &str) -> Option<Vec<u8>> {
    Some(match (structure, &key.private) {
        ("spki", _) => key.public.to_public_key_der().ok()?.into_vec(),
        ("pkcs1", None) => key.public.to_pkcs1_der().ok()?.into_vec(),
        ("pkcs1", Some(private)) => private.to_pkcs1_der().ok()?.as_bytes().to_vec(),
        (_, private) => private.as_ref()?.to_pkcs8_der().ok()?.as_bytes().to_vec(),
    })
}

fn write_curve(curve: &dyn Curve, point: &[u8], secret: Option<&[u8]>, structure: &str) -> Option<Vec<u8>> {
    let oid = curve.oid();
    let algorithm = match curve.sec1() {
        Some(_) => AlgorithmIdentifierRef { oid: EC_PUBLIC_KEY, parameters: Some((&oid).into()) },
        None => AlgorithmIdentifierRef { oid, parameters: None },
    };
    match (structure, curve.sec1()) {
        ("spki", _) => {
            let subject_public_key = BitStringRef::from_bytes(point).ok()?;
            SubjectPublicKeyInfoRef { algorithm, subject_public_key }.to_der().ok()
        }
        ("sec1", sec1) => sec1?.write(secret?),
        (_, Some(sec1)) => sec1.write_pkcs8(secret?),
        (_, None) => {
            let inner = OctetStringRef::new(secret?).ok()?.to_der().ok()?;
            PrivateKeyInfoRef::new(algorithm, OctetStringRef::new(&inner).ok()?).to_der().ok()
        }
    }
}

/// `(key, type)`
fn export_der(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let structure = word(call.arg(1));
    let der = match &*Key::of(cx, call.arg(0))? {
        Key::Rsa(key) => write_rsa(key, &structure),
        Key::Curve { curve, point, secret } => write_curve(*curve, point, secret.as_deref(), &structure),
    };
    jobs::deliver(cx, der.map(Product::Bytes).ok_or(UNREADABLE))
}

fn decrypted(der: Vec<u8>, passphrase: &[u8]) -> Attempt<Vec<u8>> {
    if PrivateKeyInfoRef::from_der(&der).is_ok() {
        return Ok(der);
    }
    let info = EncryptedPrivateKeyInfoRef::from_der(&der).map_err(|error| match error.kind() {
        pkcs8::der::ErrorKind::OidUnknown { .. } => OTHER_ENCRYPTION,
        _ => UNREADABLE,
    })?;
    let parameters = info.encryption_algorithm.pbes2().ok_or(OTHER_ENCRYPTION)?;
    if let Some(scrypt) = parameters.kdf.scrypt() {
        let blocks = u128::from(scrypt.cost_parameter) + u128::from(scrypt.parallelization);
        if blocks * 128 * u128::from(scrypt.block_size) > MOST_SCRYPT_BYTES {
            return Err(Failure::Refused(
                "ERR_OSSL_EVP_MEMORY_LIMIT_EXCEEDED",
                "The key's scrypt needs too much memory",
            ));
        }
    }
    match info.decrypt(passphrase) {
        Ok(document) => Ok(document.as_bytes().to_vec()),
        Err(pkcs8::Error::EncryptedPrivateKey(pkcs8::pkcs5::Error::UnsupportedAlgorithm { .. })) => {
            Err(OTHER_ENCRYPTION)
        }
        Err(_) => Err(Failure::Refused("ERR_OSSL_BAD_DECRYPT", "error:1C800064:Provider routines::bad decrypt")),
    }
}

/// `(der, passphrase)`. A key that is not encrypted comes back as it is.
fn decrypt_pkcs8(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let der = copied(cx, call.arg(0))?;
    let passphrase = copied(cx, call.arg(1))?;
    jobs::run_long(cx, &Value::UNDEFINED, Box::new(move |_| decrypted(der, &passphrase).map(Product::Bytes)))
}

fn encrypted(der: &[u8], passphrase: &[u8], key_length: usize) -> Attempt<Vec<u8>> {
    let iv = random_bytes()?;
    let encryption = match key_length {
        16 => EncryptionScheme::Aes128Cbc { iv },
        24 => EncryptionScheme::Aes192Cbc { iv },
        _ => EncryptionScheme::Aes256Cbc { iv },
    };
    let kdf = Pbkdf2Params::hmac_sha256(ITERATIONS, &random_bytes::<16>()?).map_err(|_| UNREADABLE)?.into();
    let info = PrivateKeyInfoRef::from_der(der).map_err(|_| UNREADABLE)?;
    let document = info.encrypt_with_params(Parameters { kdf, encryption }, passphrase).map_err(|_| UNREADABLE)?;
    Ok(document.as_bytes().to_vec())
}

/// `(der, passphrase, the length of a key for AES-CBC)`
fn encrypt_pkcs8(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let result = encrypted(&copied(cx, call.arg(0))?, &copied(cx, call.arg(1))?, size(call.arg(2)));
    jobs::deliver(cx, result.map(Product::Bytes))
}
