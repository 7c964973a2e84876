//! The table of elliptic curves. Secrets, points and signatures come and go as bytes.

use pkcs8::{AssociatedOid, EncodePrivateKey, ObjectIdentifier};
use rsa::signature::hazmat::{PrehashSigner, PrehashVerifier};
use rsa::signature::{Signer, Verifier};

use super::jobs::{Attempt, Failure, random_bytes};

pub(super) const BAD_POINT: Failure =
    Failure::Refused("ERR_CRYPTO_ECDH_INVALID_PUBLIC_KEY", "Public key is not valid for specified curve");
pub(super) const BAD_SECRET: Failure =
    Failure::Refused("ERR_CRYPTO_INVALID_KEYTYPE", "Private key is not valid for specified curve.");
pub(super) const WRONG_KIND: Failure = Failure::Refused(
    "ERR_OSSL_EVP_OPERATION_NOT_SUPPORTED_FOR_THIS_KEYTYPE",
    "error:03000096:digital envelope routines::operation not supported for this keytype",
);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SignatureForm {
    Der,
    /// The two numbers at their full lengths, as in IEEE P1363.
    Fixed,
}

pub(super) trait Curve: Sync {
    fn name(&self) -> &'static str;
    fn oid(&self) -> ObjectIdentifier;
    /// A secret at its full length, and its point.
    fn complete(&self, secret: &[u8]) -> Attempt<(Vec<u8>, Vec<u8>)>;
    /// A point that is on the curve, uncompressed.
    fn check_point(&self, point: &[u8]) -> Attempt<Vec<u8>>;

    fn new_secret(&self) -> Attempt<Vec<u8>> {
        Ok(random_bytes::<32>()?.to_vec())
    }

    /// The formats of SEC 1, which the curves of RFC 8410 do not use.
    fn sec1(&self) -> Option<&dyn Sec1> {
        None
    }

    /// ECDSA takes a digest, and Ed25519 the whole message.
    fn sign(&self, _secret: &[u8], _message: &[u8], _form: SignatureForm) -> Attempt<Vec<u8>> {
        Err(WRONG_KIND)
    }

    fn verify(&self, _point: &[u8], _message: &[u8], _signature: &[u8], _form: SignatureForm) -> Attempt<bool> {
        Err(WRONG_KIND)
    }

    fn agree(&self, _secret: &[u8], _point: &[u8]) -> Attempt<Vec<u8>> {
        Err(WRONG_KIND)
    }
}

pub(super) trait Sec1 {
    fn read(&self, der: &[u8]) -> Option<Vec<u8>>;
    fn write(&self, secret: &[u8]) -> Option<Vec<u8>>;
    fn write_pkcs8(&self, secret: &[u8]) -> Option<Vec<u8>>;
}

pub(super) static CURVES: [&dyn Curve; 5] = [&p256::NistP256, &p384::NistP384, &p521::NistP521, &Ed25519, &X25519];

macro_rules! nist_curve {
    ($crate_name:ident, $curve:ident, $name:literal, $bits:literal) => {
        impl Curve for $crate_name::$curve {
            fn name(&self) -> &'static str {
                $name
            }

            fn oid(&self) -> ObjectIdentifier {
                Self::OID
            }

            fn complete(&self, secret: &[u8]) -> Attempt<(Vec<u8>, Vec<u8>)> {
                let digits = &secret[secret.iter().take_while(|&&byte| byte == 0).count()..];
                let mut full = vec![0; usize::div_ceil($bits, 8).checked_sub(digits.len()).ok_or(BAD_SECRET)?];
                full.extend(digits);
                let key = $crate_name::SecretKey::from_slice(&full).map_err(|_| BAD_SECRET)?;
                Ok((full, key.public_key().to_sec1_bytes().into()))
            }

            fn check_point(&self, point: &[u8]) -> Attempt<Vec<u8>> {
                Ok($crate_name::PublicKey::from_sec1_bytes(point).map_err(|_| BAD_POINT)?.to_sec1_bytes().into())
            }

            fn new_secret(&self) -> Attempt<Vec<u8>> {
                use $crate_name::elliptic_curve::Generate;
                let key = $crate_name::SecretKey::try_generate().map_err(|_| super::jobs::NO_RANDOMNESS)?;
                Ok(key.to_bytes().to_vec())
            }

            fn sec1(&self) -> Option<&dyn Sec1> {
                Some(self)
            }

            fn sign(&self, secret: &[u8], digest: &[u8], form: SignatureForm) -> Attempt<Vec<u8>> {
                let key = $crate_name::ecdsa::SigningKey::from_slice(secret).map_err(|_| BAD_SECRET)?;
                let signature: $crate_name::ecdsa::Signature = key.sign_prehash(digest).map_err(|_| WRONG_KIND)?;
                Ok(match form {
                    SignatureForm::Der => signature.to_der().as_bytes().to_vec(),
                    SignatureForm::Fixed => signature.to_bytes().to_vec(),
                })
            }

            fn verify(&self, point: &[u8], digest: &[u8], signature: &[u8], form: SignatureForm) -> Attempt<bool> {
                let key = $crate_name::ecdsa::VerifyingKey::from_sec1_bytes(point).map_err(|_| BAD_POINT)?;
                let signature = match form {
                    SignatureForm::Der => $crate_name::ecdsa::Signature::from_der(signature),
                    SignatureForm::Fixed => $crate_name::ecdsa::Signature::from_slice(signature),
                };
                Ok(signature.is_ok_and(|signature| key.verify_prehash(digest, &signature).is_ok()))
            }

            fn agree(&self, secret: &[u8], point: &[u8]) -> Attempt<Vec<u8>> {
                let own = $crate_name::SecretKey::from_slice(secret).map_err(|_| BAD_SECRET)?;
                let other = $crate_name::PublicKey::from_sec1_bytes(point).map_err(|_| BAD_POINT)?;
                Ok(own.diffie_hellman(&other).raw_secret_bytes().to_vec())
            }
        }

        impl Sec1 for $crate_name::$curve {
            fn read(&self, der: &[u8]) -> Option<Vec<u8>> {
                Some($crate_name::SecretKey::from_sec1_der(der).ok()?.to_bytes().to_vec())
            }

            fn write(&self, secret: &[u8]) -> Option<Vec<u8>> {
                Some($crate_name::SecretKey::from_slice(secret).ok()?.to_sec1_der().ok()?.to_vec())
            }

            fn write_pkcs8(&self, secret: &[u8]) -> Option<Vec<u8>> {
                Some($crate_name::SecretKey::from_slice(secret).ok()?.to_pkcs8_der().ok()?.as_bytes().to_vec())
            }
        }
    };
}

nist_curve!(p256, NistP256, "P-256", 256);
nist_curve!(p384, NistP384, "P-384", 384);
nist_curve!(p521, NistP521, "P-521", 521);

fn fixed(bytes: &[u8], failure: Failure) -> Attempt<[u8; 32]> {
    bytes.try_into().map_err(|_| failure)
}

struct Ed25519;

impl Curve for Ed25519 {
    fn name(&self) -> &'static str {
        "Ed25519"
    }

    fn oid(&self) -> ObjectIdentifier {
        const { ObjectIdentifier::new_unwrap("1.3.101.112") }
    }

    fn complete(&self, secret: &[u8]) -> Attempt<(Vec<u8>, Vec<u8>)> {
        let key = ed25519_dalek::SigningKey::from_bytes(&fixed(secret, BAD_SECRET)?);
        Ok((secret.to_vec(), key.verifying_key().to_bytes().to_vec()))
    }

    fn check_point(&self, point: &[u8]) -> Attempt<Vec<u8>> {
        fixed(point, BAD_POINT).map(Vec::from)
    }

    fn sign(&self, secret: &[u8], message: &[u8], _form: SignatureForm) -> Attempt<Vec<u8>> {
        Ok(ed25519_dalek::SigningKey::from_bytes(&fixed(secret, BAD_SECRET)?).sign(message).to_bytes().to_vec())
    }

    fn verify(&self, point: &[u8], message: &[u8], signature: &[u8], _form: SignatureForm) -> Attempt<bool> {
        let key = ed25519_dalek::VerifyingKey::from_bytes(&fixed(point, BAD_POINT)?);
        let signature = ed25519_dalek::Signature::from_slice(signature);
        // A key of small order would accept one signature for many messages.
        Ok(
            matches!((key, signature), (Ok(key), Ok(signature)) if !key.is_weak() && key.verify(message, &signature).is_ok()),
        )
    }
}

struct X25519;

impl Curve for X25519 {
    fn name(&self) -> &'static str {
        "X25519"
    }

    fn oid(&self) -> ObjectIdentifier {
        const { ObjectIdentifier::new_unwrap("1.3.101.110") }
    }

    fn complete(&self, secret: &[u8]) -> Attempt<(Vec<u8>, Vec<u8>)> {
        let key = x25519_dalek::StaticSecret::from(fixed(secret, BAD_SECRET)?);
        Ok((secret.to_vec(), x25519_dalek::PublicKey::from(&key).to_bytes().to_vec()))
    }

    fn check_point(&self, point: &[u8]) -> Attempt<Vec<u8>> {
        fixed(point, BAD_POINT).map(Vec::from)
    }

    fn agree(&self, secret: &[u8], point: &[u8]) -> Attempt<Vec<u8>> {
        let own = x25519_dalek::StaticSecret::from(fixed(secret, BAD_SECRET)?);
        let shared = own.diffie_hellman(&fixed(point, BAD_POINT)?.into());
        shared.was_contributory().then(|| shared.to_bytes().to_vec()).ok_or(Failure::Refused(
            "ERR_OSSL_FAILED_DURING_DERIVATION",
            "error:1C8000A4:Provider routines::failed during derivation",
        ))
    }
}
