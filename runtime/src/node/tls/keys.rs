//! Private keys, and the certificates that go with them.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use espalier_engine::{Call, Completion, Context, Object, Value};
use pkcs8::EncryptedPrivateKeyInfoRef;
use rustls::pki_types::PrivateKeyDer;
use rustls::pki_types::pem::PemObject;
use rustls::sign::{CertifiedKey, SigningKey};
use x509_cert::der::Encode;

use super::certificate::Certificate;
use super::data_of;
use super::settings::PROVIDER;
use crate::host::bytes;

fn decode(text: &[u8], passphrase: &[u8]) -> Result<PrivateKeyDer<'static>, &'static str> {
    let text = String::from_utf8_lossy(text);
    let Some((_, rest)) = text.split_once("-----BEGIN ENCRYPTED PRIVATE KEY-----") else {
        if text.contains("Proc-Type: 4,ENCRYPTED") {
            return Err("legacy");
        }
        return PrivateKeyDer::from_pem_slice(text.as_bytes()).map_err(|_| "malformed");
    };
    let digits: String =
        rest.chars().take_while(|&digit| digit != '-').filter(|digit| !digit.is_whitespace()).collect();
    let der = STANDARD.decode(digits).map_err(|_| "malformed")?;
    let encrypted = EncryptedPrivateKeyInfoRef::try_from(&der[..]).map_err(|_| "legacy")?;
    let key = encrypted.decrypt(passphrase).map_err(|_| "passphrase")?;
    Ok(PrivateKeyDer::Pkcs8(key.as_bytes().to_vec().into()))
}

/// `(text, passphrase)` gives a key, or a word for what is wrong: `malformed`, `passphrase`, `legacy` or `type`.
pub(super) fn read_key(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let passphrase = bytes::read_data(cx, call.arg(1), <[u8]>::to_vec)?;
    let der = bytes::read_data(cx, call.arg(0), |text| decode(text, &passphrase))?;
    let key = der.and_then(|der| PROVIDER.key_provider.load_private_key(der).map_err(|_| "type"));
    Ok(key.map_or_else(Value::from, |key| Object::with_host_data(None, key).into()))
}

/// A certificate that stands alone is sent with those of its issuers that are at hand.
fn add_issuers(chain: &mut Vec<Certificate>, mut authorities: Vec<Certificate>) {
    while let Some(last) = chain.last().filter(|last| !last.names_as_issuer(last))
        && let Some(at) = authorities.iter().position(|other| last.names_as_issuer(other) && last.is_signed_by(other))
    {
        chain.push(authorities.swap_remove(at));
    }
}

/// `(key, chain, authorities)` gives what a session presents, or `undefined` if the chain is for another key.
pub(super) fn identity(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let key = data_of::<Arc<dyn SigningKey>>(cx, call.arg(0))?;
    let mut chain = Certificate::parse_list(cx, call.arg(1))?;
    if chain.len() == 1 {
        add_issuers(&mut chain, Certificate::parse_list(cx, call.arg(2))?);
    }
    let certified = chain.first().and_then(|own| own.fields().subject_public_key_info().to_der().ok());
    let belongs = key.public_key().zip(certified).is_some_and(|(public, certified)| *public == *certified);
    let chain = chain.into_iter().map(|certificate| certificate.der).collect();
    Ok(belongs.then(|| Object::with_host_data(None, Arc::new(CertifiedKey::new(chain, Arc::clone(key))))).into())
}
