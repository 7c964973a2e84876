//! An X.509 certificate of any version, and the signatures that its key has made.

use espalier_engine::{Call, Completion, Context, Value};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, SignatureVerificationAlgorithm};
use x509_cert::der::asn1::AnyRef;
use x509_cert::der::oid::AssociatedOid;
use x509_cert::der::{Decode, Encode, Reader, SliceReader};
use x509_cert::ext::Extension;
use x509_cert::spki::AlgorithmIdentifierOwned;
use x509_cert::{Certificate as Parsed, TbsCertificate};

use super::settings::PROVIDER;
use crate::host::bytes;

#[derive(Clone)]
pub(super) struct Certificate {
    pub der: CertificateDer<'static>,
    parsed: Parsed,
}

/// What is inside the `SEQUENCE` of an algorithm's identifier, which is how rustls names one.
fn contents(algorithm: &AlgorithmIdentifierOwned) -> Option<Vec<u8>> {
    Some(AnyRef::from_der(&algorithm.to_der().ok()?).ok()?.value().to_vec())
}

impl Certificate {
    pub fn parse(der: &[u8]) -> Option<Self> {
        Some(Self { parsed: Parsed::from_der(der).ok()?, der: der.to_vec().into() })
    }

    /// The certificates of a PEM text, without those that cannot be read.
    pub fn parse_pem(text: &[u8]) -> Vec<Self> {
        CertificateDer::pem_slice_iter(text).map_while(Result::ok).filter_map(|der| Self::parse(&der)).collect()
    }

    /// The certificates of an array of DER, without those that cannot be read.
    pub fn parse_list(cx: &mut Context, list: &Value) -> Completion<Vec<Self>> {
        Ok(super::byte_lists(cx, list)?.iter().filter_map(|der| Self::parse(der)).collect())
    }

    pub fn fields(&self) -> &TbsCertificate {
        self.parsed.tbs_certificate()
    }

    pub fn extensions(&self) -> &[Extension] {
        self.fields().extensions().map_or(&[], |extensions| extensions)
    }

    pub fn has<T: AssociatedOid>(&self) -> bool {
        self.extensions().iter().any(|extension| extension.extn_id == T::OID)
    }

    /// It is `None` too if the extension is malformed, or is there twice.
    pub fn extension<'a, T: Decode<'a> + AssociatedOid>(&'a self) -> Option<T> {
        Some(self.fields().get_extension().ok()??.1)
    }

    /// Whether its key has made `signature`, by the one of `algorithms` that is for such a key.
    pub fn has_signed(
        &self,
        algorithms: &[&dyn SignatureVerificationAlgorithm],
        message: &[u8],
        signature: &[u8],
    ) -> bool {
        let info = self.fields().subject_public_key_info();
        let (Some(key_type), Some(key)) = (contents(&info.algorithm), info.subject_public_key.as_bytes()) else {
            return false;
        };
        let algorithm = algorithms.iter().find(|algorithm| *algorithm.public_key_alg_id() == *key_type);
        algorithm.is_some_and(|algorithm| algorithm.verify_signature(key, message, signature).is_ok())
    }

    /// The known algorithms that its signature may be of.
    fn signature_algorithms(&self) -> Vec<&'static dyn SignatureVerificationAlgorithm> {
        let own = contents(self.parsed.signature_algorithm()).unwrap_or_default();
        let all = PROVIDER.signature_verification_algorithms.all.iter().copied();
        all.filter(|algorithm| *algorithm.signature_alg_id() == *own).collect()
    }

    /// The bytes that were signed. Encoding the fields again might give others.
    fn signed_part(&self) -> Option<&[u8]> {
        SliceReader::new(AnyRef::from_der(&self.der).ok()?.value()).ok()?.tlv_bytes().ok()
    }

    pub fn names_as_issuer(&self, issuer: &Self) -> bool {
        self.fields().issuer() == issuer.fields().subject()
    }

    pub fn is_signed_by(&self, issuer: &Self) -> bool {
        let (Some(message), Some(signature)) = (self.signed_part(), self.parsed.signature().as_bytes()) else {
            return false;
        };
        self.parsed.signature_algorithm() == self.fields().signature()
            && issuer.has_signed(&self.signature_algorithms(), message, signature)
    }

    /// Old roots have signed themselves with SHA-1. That goes unchecked, since it is not why they are trusted.
    pub fn is_self_signed(&self) -> bool {
        self.names_as_issuer(self) && (self.signature_algorithms().is_empty() || self.is_signed_by(self))
    }
}

/// `(text)` gives the DER of each certificate in a PEM text.
pub(super) fn read_certificates(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let certificates = bytes::read_data(cx, call.arg(0), Certificate::parse_pem)?;
    Ok(super::array_of_bytes(cx, certificates.iter().map(|certificate| &*certificate.der)))
}
