//! The words that OpenSSL has for a failure, from which Node makes its codes.

use rustls::{AlertDescription, CertificateError, Error, InvalidMessage, PeerIncompatible};

pub(super) fn reason(error: &Error) -> String {
    use InvalidMessage::{InvalidContentType, MessageTooLarge, UnknownProtocolVersion};
    use PeerIncompatible::{
        NoCipherSuitesInCommon, NoKxGroupsInCommon, ServerDoesNotSupportTls12Or13,
        ServerTlsVersionIsDisabledByOurConfig, SupportedVersionsExtensionRequired, Tls12NotOffered,
        Tls12NotOfferedOrEnabled,
    };
    let reason = match error {
        Error::AlertReceived(alert) => return alert_reason(*alert),
        Error::InvalidMessage(InvalidContentType | UnknownProtocolVersion) => "wrong version number",
        Error::InvalidMessage(MessageTooLarge) => "packet length too long",
        Error::InvalidMessage(_) => "bad packet",
        Error::InappropriateMessage { .. } | Error::InappropriateHandshakeMessage { .. } => "unexpected message",
        Error::DecryptError => "decryption failed or bad record mac",
        Error::NoCertificatesPresented => "peer did not return a certificate",
        Error::NoApplicationProtocol => "no application protocol",
        Error::InvalidCertificate(CertificateError::BadSignature) => "bad signature",
        Error::InvalidCertificate(_) => "bad certificate",
        Error::PeerIncompatible(NoCipherSuitesInCommon) => "no shared cipher",
        Error::General(text) if text.contains("no server certificate") => "no shared cipher",
        Error::PeerIncompatible(NoKxGroupsInCommon) => "no suitable key share",
        Error::PeerIncompatible(
            ServerDoesNotSupportTls12Or13
            | ServerTlsVersionIsDisabledByOurConfig
            | SupportedVersionsExtensionRequired
            | Tls12NotOffered
            | Tls12NotOfferedOrEnabled,
        ) => "unsupported protocol",
        _ => "handshake failure",
    };
    reason.into()
}

fn alert_reason(alert: AlertDescription) -> String {
    let family = match u8::from(alert) {
        ..=47 => "ssl/tls",
        109 | 116 => "tlsv13",
        _ => "tlsv1",
    };
    let mut reason = format!("{family} alert");
    let mut follows_capital = false;
    for letter in alert.as_str().unwrap_or("Unknown").chars() {
        if letter.is_ascii_uppercase() && !follows_capital {
            reason.push(' ');
        }
        follows_capital = letter.is_ascii_uppercase();
        reason.push(letter.to_ascii_lowercase());
    }
    reason
}
