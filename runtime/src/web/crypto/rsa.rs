//! RSA keys, and the paddings of their signatures and ciphers.

use getrandom::SysRng;
use pkcs8::der::Decode;
use rsa::pkcs1::{EncodeRsaPrivateKey, RsaPrivateKeyRef, RsaPublicKeyRef};
use rsa::traits::PublicKeyParts;
use rsa::{BoxedUint, Pkcs1v15Encrypt, Pkcs1v15Sign, PrivateKey, PublicKey, hazmat};

use super::formats::UNREADABLE;
use super::hashes::Hash;
use super::jobs::{Attempt, Failure};

const BITS: std::ops::RangeInclusive<usize> = 512..=16384;
const NOT_PRIVATE: Failure = Failure::Refused("ERR_CRYPTO_INVALID_KEY_OBJECT_TYPE", "The key is not a private one");
const TOO_LARGE: Failure = Failure::Refused(
    "ERR_OSSL_RSA_DATA_TOO_LARGE_FOR_KEY_SIZE",
    "error:0200006E:rsa routines::data too large for key size",
);
const TOO_SMALL: Failure = Failure::Refused(
    "ERR_OSSL_RSA_DATA_TOO_SMALL_FOR_KEY_SIZE",
    "error:0200007A:rsa routines::data too small for key size",
);
const PAST_MODULUS: Failure = Failure::Refused(
    "ERR_OSSL_RSA_DATA_TOO_LARGE_FOR_MODULUS",
    "error:02000084:rsa routines::data too large for modulus",
);
const DIGEST_TOO_BIG: Failure = Failure::Refused(
    "ERR_OSSL_RSA_DIGEST_TOO_BIG_FOR_RSA_KEY",
    "error:02000070:rsa routines::digest too big for rsa key",
);
const BAD_OAEP: Failure =
    Failure::Refused("ERR_OSSL_RSA_OAEP_DECODING_ERROR", "error:02000079:rsa routines::oaep decoding error");
const BAD_PADDING: Failure =
    Failure::Refused("ERR_OSSL_RSA_INVALID_PADDING", "error:0200008A:rsa routines::invalid padding");

pub(super) struct RsaKey {
    pub public: PublicKey,
    pub private: Option<PrivateKey>,
}

#[derive(Clone, Copy)]
pub(super) enum SignaturePadding {
    Pkcs1,
    /// With no length, the salt of a new signature is as long as fits, and that of an old one may be any.
    Pss(Option<usize>),
}

pub(super) enum CipherPadding {
    None,
    /// That of a message to the key's owner.
    Pkcs1,
    /// That of a message from the key's owner.
    Pkcs1Signature,
    Oaep(&'static Hash, Vec<u8>),
}

fn number(digits: &[u8]) -> Attempt<BoxedUint> {
    if digits.is_empty() || digits.len() > BITS.end() / 8 + 1 {
        return Err(UNREADABLE);
    }
    BoxedUint::from_be_slice(digits, digits.len() as u32 * 8).map_err(|_| UNREADABLE)
}

impl RsaKey {
    pub fn generate(bits: usize, exponent: u64) -> Attempt<Self> {
        if bits < *BITS.start() {
            return Err(Failure::Refused(
                "ERR_OSSL_KEY_SIZE_TOO_SMALL",
                "error:1C8000AB:Provider routines::key size too small",
            ));
        } else if bits > *BITS.end() {
            return Err(Failure::Lacking("RSA keys of more than 16,384 bits"));
        } else if exponent < 3 || exponent.is_multiple_of(2) {
            return Err(Failure::Refused(
                "ERR_OSSL_RSA_PUB_EXPONENT_OUT_OF_RANGE",
                "error:020000B2:rsa routines::pub exponent out of range",
            ));
        }
        let key = PrivateKey::new_with_exp_unchecked(&mut SysRng, bits, exponent.into());
        let key = key.map_err(|_| Failure::Refused("", "The RSA key could not be generated"))?;
        Ok(Self { public: key.to_public_key(), private: Some(key) })
    }

    /// From `n` and `e`, and for a private key `d`, `p` and `q`.
    pub fn from_numbers(numbers: &[&[u8]]) -> Attempt<Self> {
        let [n, e, secrets @ ..] = numbers else { return Err(UNREADABLE) };
        let public = PublicKey::new_with_size_limits(number(n)?, number(e)?, BITS).map_err(|_| UNREADABLE)?;
        let [d, p, q] = secrets else { return Ok(Self { public, private: None }) };
        let primes = vec![number(p)?, number(q)?];
        let private = PrivateKey::from_components_with_wide_primes(number(n)?, number(e)?, number(d)?, primes);
        Ok(Self { public, private: Some(private.map_err(|_| UNREADABLE)?) })
    }

    /// From either structure of PKCS #1.
    pub fn from_der(der: &[u8]) -> Attempt<Self> {
        if let Ok(key) = RsaPublicKeyRef::from_der(der) {
            return Self::from_numbers(&[key.modulus.as_bytes(), key.public_exponent.as_bytes()]);
        }
        let key = RsaPrivateKeyRef::from_der(der).map_err(|_| UNREADABLE)?;
        let numbers = [key.modulus, key.public_exponent, key.private_exponent, key.prime1, key.prime2];
        Self::from_numbers(&numbers.each_ref().map(|number| number.as_bytes()))
    }

    /// In the order of a JWK: `n`, `e`, `d`, `p`, `q`, `dp`, `dq` and `qi`.
    pub fn numbers(&self) -> Attempt<Vec<Vec<u8>>> {
        let mut numbers = vec![self.public.n_bytes().into(), self.public.e_bytes().into()];
        if let Some(private) = &self.private {
            let der = private.to_pkcs1_der().map_err(|_| UNREADABLE)?;
            let key = RsaPrivateKeyRef::from_der(der.as_bytes()).map_err(|_| UNREADABLE)?;
            let secrets = [key.private_exponent, key.prime1, key.prime2, key.exponent1, key.exponent2, key.coefficient];
            numbers.extend(secrets.map(|number| number.as_bytes().to_vec()));
        }
        Ok(numbers)
    }

    fn secret(&self) -> Attempt<&PrivateKey> {
        self.private.as_ref().ok_or(NOT_PRIVATE)
    }

    fn longest_salt(&self, hash: &Hash) -> Option<usize> {
        (self.public.n().bit_width() as usize - 1).div_ceil(8).checked_sub((hash.size)() + 2)
    }

    pub fn sign(&self, hash: &Hash, digest: &[u8], padding: SignaturePadding) -> Attempt<Vec<u8>> {
        let SignaturePadding::Pss(salt) = padding else {
            return self.secret()?.sign_with_rng(&mut SysRng, (hash.pkcs1)(), digest).map_err(|_| DIGEST_TOO_BIG);
        };
        let longest = self.longest_salt(hash).filter(|&longest| salt <= Some(longest)).ok_or(TOO_LARGE)?;
        (hash.sign_pss)(self.secret()?, digest, salt.unwrap_or(longest)).map_err(|_| TOO_LARGE)
    }

    pub fn verify(&self, hash: &Hash, digest: &[u8], signature: &[u8], padding: SignaturePadding) -> bool {
        match padding {
            SignaturePadding::Pkcs1 => self.public.verify((hash.pkcs1)(), digest, signature).is_ok(),
            SignaturePadding::Pss(salt) => {
                self.longest_salt(hash).is_some_and(|longest| salt <= Some(longest))
                    && (hash.verify_pss)(&self.public, digest, signature, salt)
            }
        }
    }

    /// The bare operation, on a number as long as the modulus.
    fn raise(&self, data: &[u8], operate: impl FnOnce(&BoxedUint) -> rsa::Result<BoxedUint>) -> Attempt<Vec<u8>> {
        let size = self.public.size();
        if data.len() != size {
            return Err(if data.len() < size { TOO_SMALL } else { TOO_LARGE });
        }
        let input = BoxedUint::from_be_slice(data, self.public.n_bits_precision()).map_err(|_| PAST_MODULUS)?;
        if input >= *self.public.n().as_ref() {
            return Err(PAST_MODULUS);
        }
        let output = operate(&input).map_err(|_| PAST_MODULUS)?.to_be_bytes();
        Ok(output[output.len().saturating_sub(size)..].to_vec())
    }

    pub fn apply_public(&self, padding: &CipherPadding, data: &[u8]) -> Attempt<Vec<u8>> {
        match padding {
            CipherPadding::None => self.raise(data, |input| hazmat::rsa_encrypt(&self.public, input)),
            CipherPadding::Pkcs1 => self.public.encrypt(&mut SysRng, Pkcs1v15Encrypt, data).map_err(|_| TOO_LARGE),
            CipherPadding::Oaep(hash, label) => (hash.encrypt_oaep)(&self.public, label, data).map_err(|_| TOO_LARGE),
            CipherPadding::Pkcs1Signature => {
                let padded = self.apply_public(&CipherPadding::None, data)?;
                let filled = padded.strip_prefix(&[0, 1]).ok_or(BAD_PADDING)?;
                let filling = filled.iter().take_while(|&&byte| byte == 0xff).count();
                filled[filling..].strip_prefix(&[0]).filter(|_| filling >= 8).map(Vec::from).ok_or(BAD_PADDING)
            }
        }
    }

    pub fn apply_private(&self, padding: &CipherPadding, data: &[u8]) -> Attempt<Vec<u8>> {
        let key = self.secret()?;
        match padding {
            CipherPadding::None => {
                self.raise(data, |input| hazmat::rsa_decrypt_and_check(key, Some(&mut SysRng), input))
            }
            CipherPadding::Pkcs1 => key.decrypt_blinded(&mut SysRng, Pkcs1v15Encrypt, data).map_err(|_| BAD_PADDING),
            CipherPadding::Oaep(hash, label) => (hash.decrypt_oaep)(key, label, data).map_err(|_| BAD_OAEP),
            CipherPadding::Pkcs1Signature => {
                key.sign_with_rng(&mut SysRng, Pkcs1v15Sign::new_unprefixed(), data).map_err(|_| TOO_LARGE)
            }
        }
    }
}
