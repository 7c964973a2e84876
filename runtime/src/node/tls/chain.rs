//! Whether a peer's certificate leads to a trusted root, with OpenSSL's code for why not.
//!
//! webpki has the last word on every chain that it can read. It cannot read a peer's certificate that is of version 1
//! or is also a CA, and it says little about a refusal, so the path is first built and checked here.

use std::sync::Arc;
use std::time::SystemTime;

use espalier_engine::{Call, Completion, Context, Object, Value};
use rustls::RootCertStore;
use rustls::client::verify_server_cert_signed_by_trust_anchor;
use rustls::pki_types::UnixTime;
use rustls::server::{ParsedCertificate, WebPkiClientVerifier};
use x509_cert::Version;
use x509_cert::der::oid::db::rfc5280::{ID_KP_CLIENT_AUTH, ID_KP_SERVER_AUTH};
use x509_cert::der::oid::{AssociatedOid, ObjectIdentifier};
use x509_cert::ext::pkix::name::GeneralName;
use x509_cert::ext::pkix::{
    BasicConstraints, CertificatePolicies, ExtendedKeyUsage, KeyUsage, NameConstraints, SubjectAltName,
};

use super::certificate::Certificate;
use super::roots::Trust;
use super::settings::PROVIDER;
use super::{array_of_bytes, byte_lists, data_of};

const LONGEST_PATH: usize = 10;
/// A peer could otherwise make us check a signature for each pair of its certificates.
const MOST_PRESENTED: usize = 16;
const UNDERSTOOD_EXTENSIONS: [ObjectIdentifier; 6] = [
    BasicConstraints::OID,
    CertificatePolicies::OID,
    ExtendedKeyUsage::OID,
    KeyUsage::OID,
    NameConstraints::OID,
    SubjectAltName::OID,
];

/// An error is a code of OpenSSL's.
type Verdict = Result<(), &'static str>;

#[derive(Clone, Copy, PartialEq)]
enum Peer {
    Server,
    Client,
}

fn require(holds: bool, code: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(code) }
}

fn check_dates(certificate: &Certificate) -> Verdict {
    let validity = certificate.fields().validity();
    let now = SystemTime::now();
    require(validity.not_before.to_system_time() <= now, "CERT_NOT_YET_VALID")?;
    require(now <= validity.not_after.to_system_time(), "CERT_HAS_EXPIRED")
}

fn is_authority(certificate: &Certificate) -> bool {
    certificate.extension::<BasicConstraints>().is_some_and(|constraints| constraints.ca)
}

/// The certificates from the peer's own towards a root.
struct Path<'a> {
    certificates: Vec<&'a Certificate>,
    peer: Peer,
}

impl<'a> Path<'a> {
    /// Adds issuers for as long as there are any. A trusted one comes before one that the peer has sent.
    fn extend(&mut self, presented: &'a [Certificate], trust: &'a Trust, may_be_partial: bool) -> Verdict {
        while let Some(&last) = self.certificates.last() {
            let is_first = self.certificates.len() == 1;
            let is_trusted = trust.certificates().any(|root| root.der == last.der);
            if is_trusted && (may_be_partial || last.names_as_issuer(last)) {
                return Ok(());
            }
            if last.is_self_signed() {
                return Err(if is_first { "DEPTH_ZERO_SELF_SIGNED_CERT" } else { "SELF_SIGNED_CERT_IN_CHAIN" });
            }
            require(self.certificates.len() < LONGEST_PATH, "CERT_CHAIN_TOO_LONG")?;
            let candidates = trust.certificates().chain(presented);
            let named: Vec<_> =
                candidates.filter(|other| last.names_as_issuer(other) && other.der != last.der).collect();
            let signers = named.iter().filter(|issuer| last.is_signed_by(issuer));
            match signers.min_by_key(|issuer| check_dates(issuer).is_err()) {
                Some(issuer) => self.certificates.push(issuer),
                None if !named.is_empty() => return Err("CERT_SIGNATURE_FAILURE"),
                None if is_first => return Err("UNABLE_TO_VERIFY_LEAF_SIGNATURE"),
                None if is_trusted => return Err("UNABLE_TO_GET_ISSUER_CERT"),
                None => return Err("UNABLE_TO_GET_ISSUER_CERT_LOCALLY"),
            }
        }
        Ok(())
    }

    fn check_extensions(&self) -> Verdict {
        let purpose = if self.peer == Peer::Server { ID_KP_SERVER_AUTH } else { ID_KP_CLIENT_AUTH };
        for (depth, certificate) in self.certificates.iter().enumerate() {
            let mut critical = certificate.extensions().iter().filter(|extension| extension.critical);
            let is_understood = critical.all(|extension| UNDERSTOOD_EXTENSIONS.contains(&extension.extn_id));
            require(is_understood, "UNHANDLED_CRITICAL_EXTENSION")?;
            let has_purpose = certificate.extension::<ExtendedKeyUsage>().is_some_and(|uses| uses.0.contains(&purpose));
            require(has_purpose || !certificate.has::<ExtendedKeyUsage>(), "INVALID_PURPOSE")?;
            let may = |use_it: fn(&KeyUsage) -> bool| {
                !certificate.has::<KeyUsage>() || certificate.extension().as_ref().is_some_and(use_it)
            };
            if depth == 0 {
                let suits =
                    |uses: &KeyUsage| uses.digital_signature() || uses.key_encipherment() || uses.key_agreement();
                require(may(suits), "INVALID_PURPOSE")?;
                continue;
            }
            let is_old_root = certificate.fields().version() == Version::V1
                && depth + 1 == self.certificates.len()
                && certificate.names_as_issuer(certificate);
            require((is_authority(certificate) || is_old_root) && may(KeyUsage::key_cert_sign), "INVALID_PURPOSE")?;
            let limit = certificate.extension::<BasicConstraints>().and_then(|own| own.path_len_constraint);
            require(limit.is_none_or(|limit| depth - 1 <= limit.into()), "PATH_LENGTH_EXCEEDED")?;
        }
        Ok(())
    }

    fn ask_webpki(&self) -> Verdict {
        let [own, between @ .., root] = &self.certificates[..] else { return Ok(()) };
        let has_constraints = self.certificates[1..].iter().any(|issuer| issuer.has::<NameConstraints>());
        if own.fields().version() != Version::V3 || own.extensions().is_empty() || is_authority(own) {
            return require(!has_constraints, "PERMITTED_VIOLATION");
        }
        // With no such name the common name stands for the host, and webpki does not hold that to the constraints.
        let names = own.extension::<SubjectAltName>().map(|names| names.0).unwrap_or_default();
        let has_host = names.iter().any(|name| matches!(name, GeneralName::DnsName(_)));
        require(!has_constraints || has_host || self.peer == Peer::Client, "PERMITTED_VIOLATION")?;
        let mut roots = RootCertStore::empty();
        roots.add(root.der.clone()).map_err(|_| "INVALID_CA")?;
        let between: Vec<_> = between.iter().map(|certificate| certificate.der.clone()).collect();
        let result = match self.peer {
            Peer::Server => ParsedCertificate::try_from(&own.der).and_then(|own| {
                let algorithms = PROVIDER.signature_verification_algorithms.all;
                verify_server_cert_signed_by_trust_anchor(&own, &roots, &between, UnixTime::now(), algorithms)
            }),
            Peer::Client => {
                let verifier = WebPkiClientVerifier::builder_with_provider(roots.into(), Arc::clone(&PROVIDER)).build();
                verifier.map_err(|_| "INVALID_CA")?.verify_client_cert(&own.der, &between, UnixTime::now()).map(drop)
            }
        };
        result.map_err(|_| if has_constraints { "PERMITTED_VIOLATION" } else { "CERT_REJECTED" })
    }

    fn check(&mut self, presented: &'a [Certificate], trust: &'a Trust, may_be_partial: bool) -> Verdict {
        let is_anchored = self.extend(presented, trust, may_be_partial);
        // OpenSSL reports the last fault that it finds, and looks at the dates last.
        self.certificates.iter().try_for_each(|certificate| check_dates(certificate))?;
        is_anchored?;
        self.check_extensions()?;
        self.ask_webpki()
    }
}

/// `(certificates, trust, isOfServer, mayBePartial)` gives `[path, code]`, with no code if the peer is trusted.
pub(super) fn verify(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let sent = byte_lists(cx, call.arg(0))?;
    let trust = data_of::<Trust>(cx, call.arg(1))?;
    let own = sent.first().and_then(|der| Certificate::parse(der));
    let others: Vec<_> = sent.iter().skip(1).take(MOST_PRESENTED).filter_map(|der| Certificate::parse(der)).collect();
    let peer = if call.arg(2).to_boolean() { Peer::Server } else { Peer::Client };
    let mut path = Path { certificates: own.iter().collect(), peer };
    let verdict = require(own.is_some(), "UNABLE_TO_GET_ISSUER_CERT")
        .and_then(|()| path.check(&others, trust, call.arg(3).to_boolean()));
    let path = array_of_bytes(cx, path.certificates.iter().map(|certificate| &*certificate.der));
    Ok(Object::new_array(cx, [path, verdict.err().into()]).into())
}
