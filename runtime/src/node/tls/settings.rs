//! The configuration of rustls for one session.

use std::net::Ipv4Addr;
use std::sync::{Arc, LazyLock};

use espalier_engine::{Completion, Context, Object, Value};
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{ResolvesClientCert, Resumption};
use rustls::crypto::CryptoProvider;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::danger::{ClientCertVerified, ClientCertVerifier};
use rustls::server::{ClientHello, NoServerSessionStorage, ResolvesServerCert};
use rustls::sign::CertifiedKey;
use rustls::{
    CertificateError, ClientConfig, ClientConnection, DigitallySignedStruct, DistinguishedName, Error, ServerConfig,
    SignatureScheme, SupportedProtocolVersion,
};
use x509_cert::der::Encode;

use super::certificate::Certificate;
use super::roots::Trust;
use super::{byte_lists, data_of, elements};

#[expect(deprecated, reason = "ring has no post-quantum key exchange, but builds with a C compiler alone")]
pub(super) static PROVIDER: LazyLock<Arc<CryptoProvider>> =
    LazyLock::new(|| Arc::new(rustls::crypto::ring::default_provider()));

/// It makes the peer prove that it has the key of its certificate. Whether that certificate is trusted is settled by
/// `chain.rs` after the handshake and before any data passes, since a script may go on with an untrusted peer.
#[derive(Debug, Default)]
struct KeyProof {
    is_mandatory: bool,
    authorities: Vec<DistinguishedName>,
}

enum Version {
    Tls12,
    Tls13,
}

fn check_proof(
    version: Version,
    message: &[u8],
    certificate: &CertificateDer<'_>,
    proof: &DigitallySignedStruct,
) -> Result<HandshakeSignatureValid, Error> {
    use SignatureScheme::{RSA_PKCS1_SHA256, RSA_PKCS1_SHA384, RSA_PKCS1_SHA512};
    let certificate = Certificate::parse(certificate).ok_or(CertificateError::BadEncoding)?;
    let mut known = PROVIDER.signature_verification_algorithms.mapping.iter();
    let algorithms = known.find(|(scheme, _)| *scheme == proof.scheme).map_or(&[][..], |(_, algorithms)| algorithms);
    // In TLS 1.3 a scheme also names the curve, whose algorithm comes first, and PKCS #1 is for certificates alone.
    let algorithms = match (version, proof.scheme) {
        (Version::Tls12, _) => algorithms,
        (Version::Tls13, RSA_PKCS1_SHA256 | RSA_PKCS1_SHA384 | RSA_PKCS1_SHA512) => &[],
        (Version::Tls13, _) => &algorithms[..algorithms.len().min(1)],
    };
    if certificate.has_signed(algorithms, message, proof.signature()) {
        Ok(HandshakeSignatureValid::assertion())
    } else {
        Err(CertificateError::BadSignature.into())
    }
}

macro_rules! proof_methods {
    () => {
        fn verify_tls12_signature(
            &self,
            message: &[u8],
            certificate: &CertificateDer<'_>,
            proof: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, Error> {
            check_proof(Version::Tls12, message, certificate, proof)
        }

        fn verify_tls13_signature(
            &self,
            message: &[u8],
            certificate: &CertificateDer<'_>,
            proof: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, Error> {
            check_proof(Version::Tls13, message, certificate, proof)
        }

        fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
            PROVIDER.signature_verification_algorithms.supported_schemes()
        }
    };
}

impl ServerCertVerifier for KeyProof {
    proof_methods!();

    fn verify_server_cert(
        &self,
        _own: &CertificateDer<'_>,
        _others: &[CertificateDer<'_>],
        _name: &ServerName<'_>,
        _ocsp: &[u8],
        _now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        Ok(ServerCertVerified::assertion())
    }
}

impl ClientCertVerifier for KeyProof {
    proof_methods!();

    fn client_auth_mandatory(&self) -> bool {
        self.is_mandatory
    }

    fn root_hint_subjects(&self) -> &[DistinguishedName] {
        &self.authorities
    }

    fn verify_client_cert(
        &self,
        _own: &CertificateDer<'_>,
        _others: &[CertificateDer<'_>],
        _now: UnixTime,
    ) -> Result<ClientCertVerified, Error> {
        Ok(ClientCertVerified::assertion())
    }
}

#[derive(Debug)]
struct Identities(Vec<Arc<CertifiedKey>>);

impl Identities {
    fn choose(&self, schemes: &[SignatureScheme]) -> Option<Arc<CertifiedKey>> {
        self.0.iter().find(|identity| identity.key.choose_scheme(schemes).is_some()).cloned()
    }
}

impl ResolvesServerCert for Identities {
    fn resolve(&self, hello: ClientHello<'_>) -> Option<Arc<CertifiedKey>> {
        self.choose(hello.signature_schemes())
    }
}

impl ResolvesClientCert for Identities {
    fn resolve(&self, _authorities: &[&[u8]], schemes: &[SignatureScheme]) -> Option<Arc<CertifiedKey>> {
        self.choose(schemes)
    }

    fn has_certs(&self) -> bool {
        !self.0.is_empty()
    }
}

/// The object that `handle.js` gives. Its versions, ciphers and groups are the protocol's numbers.
pub(super) struct Settings(pub Object);

impl Settings {
    fn get(&self, cx: &mut Context, name: &str) -> Completion<Value> {
        self.0.get(cx, &name.into())
    }

    /// Those of `known` that the setting lists, in its order.
    fn chosen<T: Copy>(&self, cx: &mut Context, name: &str, known: &[T], number: fn(T) -> u16) -> Completion<Vec<T>> {
        let list = self.get(cx, name)?;
        let find = |wanted: &Value| known.iter().copied().find(|&one| Some(number(one).into()) == wanted.as_number());
        Ok(elements(cx, &list)?.iter().filter_map(find).collect())
    }

    fn provider(&self, cx: &mut Context) -> Completion<Arc<CryptoProvider>> {
        let cipher_suites = self.chosen(cx, "ciphers", &PROVIDER.cipher_suites, |suite| suite.suite().into())?;
        let kx_groups = self.chosen(cx, "groups", &PROVIDER.kx_groups, |group| group.name().into())?;
        Ok(Arc::new(CryptoProvider { cipher_suites, kx_groups, ..CryptoProvider::clone(&PROVIDER) }))
    }

    fn versions(&self, cx: &mut Context) -> Completion<Vec<&'static SupportedProtocolVersion>> {
        self.chosen(cx, "versions", rustls::ALL_VERSIONS, |version| version.version.into())
    }

    fn identities(&self, cx: &mut Context) -> Completion<Arc<Identities>> {
        let list = self.get(cx, "identities")?;
        let identities: Completion<_> = elements(cx, &list)?.iter().map(|one| data_of(cx, one).cloned()).collect();
        Ok(Arc::new(Identities(identities?)))
    }

    fn protocols(&self, cx: &mut Context) -> Completion<Vec<Vec<u8>>> {
        let list = self.get(cx, "protocols")?;
        let mut protocols = byte_lists(cx, &list)?;
        protocols.retain(|protocol| (1..=255).contains(&protocol.len()));
        Ok(protocols)
    }

    fn fragment_size(&self, cx: &mut Context) -> Completion<Option<usize>> {
        const HEADER_SIZE: usize = 5;
        Ok(self.get(cx, "fragmentSize")?.as_number().map(|size| size as usize + HEADER_SIZE))
    }

    pub fn client(&self, cx: &mut Context) -> Completion<Result<ClientConnection, Error>> {
        let builder = ClientConfig::builder_with_provider(self.provider(cx)?);
        let builder = match builder.with_protocol_versions(&self.versions(cx)?) {
            Ok(builder) => builder.dangerous().with_custom_certificate_verifier(Arc::new(KeyProof::default())),
            Err(error) => return Ok(Err(error)),
        };
        let mut config = builder.with_client_cert_resolver(self.identities(cx)?);
        config.alpn_protocols = self.protocols(cx)?;
        config.max_fragment_size = self.fragment_size(cx)?;
        config.resumption = Resumption::disabled();
        // rustls sends no name for an address.
        let name = match self.get(cx, "servername")?.as_string().map(ToString::to_string) {
            Some(name) => {
                ServerName::try_from(name.clone()).map_err(|_| Error::General(format!("invalid name {name:?}")))
            }
            None => Ok(ServerName::IpAddress(Ipv4Addr::UNSPECIFIED.into())),
        };
        Ok(name.and_then(|name| ClientConnection::new(config.into(), name)))
    }

    pub fn server(&self, cx: &mut Context) -> Completion<Result<ServerConfig, Error>> {
        let builder = ServerConfig::builder_with_provider(self.provider(cx)?);
        let builder = match builder.with_protocol_versions(&self.versions(cx)?) {
            Ok(builder) => builder,
            Err(error) => return Ok(Err(error)),
        };
        let builder = if self.get(cx, "requestCert")?.to_boolean() {
            let trust = self.get(cx, "trust")?;
            let named = data_of::<Trust>(cx, &trust)?.named_authorities().iter();
            let authorities = named.filter_map(|one| Some(one.fields().subject().to_der().ok()?.into())).collect();
            let is_mandatory = self.get(cx, "rejectUnauthorized")?.to_boolean();
            builder.with_client_cert_verifier(Arc::new(KeyProof { is_mandatory, authorities }))
        } else {
            builder.with_no_client_auth()
        };
        let mut config = builder.with_cert_resolver(self.identities(cx)?);
        config.alpn_protocols = self.protocols(cx)?;
        config.max_fragment_size = self.fragment_size(cx)?;
        config.ignore_client_order = self.get(cx, "honorCipherOrder")?.to_boolean();
        config.session_storage = Arc::new(NoServerSessionStorage {});
        config.send_tls13_tickets = 0;
        Ok(Ok(config))
    }
}
