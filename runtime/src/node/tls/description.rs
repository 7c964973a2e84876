//! The fields of a certificate, for `getPeerCertificate`.

use std::net::IpAddr;

use espalier_engine::{Call, Completion, Context, JsString, Object, Value};
use sha1::Sha1;
use sha2::{Digest, Sha256, Sha512};
use x509_cert::der::asn1::{Any, UintRef};
use x509_cert::der::oid::ObjectIdentifier;
use x509_cert::der::{Decode, Encode, Tag, Tagged};
use x509_cert::ext::pkix::name::GeneralName;
use x509_cert::ext::pkix::{AuthorityInfoAccessSyntax, BasicConstraints, ExtendedKeyUsage, SubjectAltName};
use x509_cert::name::Name;
use x509_cert::time::Time;

use super::array_of_bytes;
use super::certificate::Certificate;
use crate::host::bytes;

fn list(cx: &mut Context, values: impl IntoIterator<Item = impl Into<Value>>) -> Value {
    let values: Vec<Value> = values.into_iter().map(Into::into).collect();
    Object::new_array(cx, values).into()
}

fn text_of(value: &Any) -> JsString {
    match value.tag() {
        Tag::Utf8String => String::from_utf8_lossy(value.value()).as_ref().into(),
        Tag::BmpString => {
            let units: Vec<_> = value.value().as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)).collect();
            JsString::from_utf16(&units)
        }
        _ => JsString::from_latin1(value.value()),
    }
}

/// Pairs of an object identifier and a text.
fn name(cx: &mut Context, name: &Name) -> Value {
    let pairs: Vec<_> =
        name.iter().map(|part| list(cx, [Value::from(part.oid.to_string()), text_of(&part.value).into()])).collect();
    list(cx, pairs)
}

fn address(bytes: &[u8]) -> String {
    if let Ok(short) = <[u8; 4]>::try_from(bytes) {
        return IpAddr::from(short).to_string();
    }
    if bytes.len() != 16 {
        return format!("<invalid length={}>", bytes.len());
    }
    let groups: Vec<_> = bytes.as_chunks().0.iter().map(|&pair| format!("{:X}", u16::from_be_bytes(pair))).collect();
    groups.join(":")
}

/// `[type, text]`
fn general_name(cx: &mut Context, general: &GeneralName) -> Value {
    let (label, text): (_, Value) = match general {
        GeneralName::DnsName(host) => ("DNS", host.to_string().into()),
        GeneralName::Rfc822Name(mailbox) => ("email", mailbox.to_string().into()),
        GeneralName::UniformResourceIdentifier(uri) => ("URI", uri.to_string().into()),
        GeneralName::IpAddress(bytes) => ("IP Address", address(bytes.as_bytes()).into()),
        GeneralName::DirectoryName(directory) => ("DirName", directory.to_string().into()),
        GeneralName::RegisteredId(id) => ("Registered ID", id.to_string().into()),
        GeneralName::OtherName(_) => ("othername", "<unsupported>".into()),
        GeneralName::EdiPartyName(_) => ("EdiPartyName", "<unsupported>".into()),
    };
    list(cx, [label.into(), text])
}

fn milliseconds(time: Time) -> Value {
    (time.to_unix_duration().as_millis() as f64).into()
}

/// `(der)` gives an object that `certificate.js` puts into Node's form.
pub(super) fn describe(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(certificate) = bytes::read(cx, call.arg(0), Certificate::parse)? else { return Ok(Value::UNDEFINED) };
    let fields = certificate.fields();
    let key_info = fields.subject_public_key_info();
    let key = key_info.subject_public_key.raw_bytes();
    let curve = key_info.algorithm.parameters.as_ref().and_then(|curve| curve.decode_as::<ObjectIdentifier>().ok());
    let rsa = Vec::<UintRef<'_>>::from_der(key).ok().filter(|numbers| numbers.len() == 2);
    let alternatives = certificate.extension::<SubjectAltName>().map(|names| {
        let names: Vec<_> = names.0.iter().map(|one| general_name(cx, one)).collect();
        list(cx, names)
    });
    let access = certificate.extension::<AuthorityInfoAccessSyntax>().map(|places| {
        let mut pairs = Vec::new();
        for place in &places.0 {
            let location = general_name(cx, &place.access_location);
            pairs.push(list(cx, [place.access_method.to_string().into(), location]));
        }
        list(cx, pairs)
    });
    let purposes = certificate.extension::<ExtendedKeyUsage>();
    let der = &*certificate.der;
    let properties: [(&str, Value); 16] = [
        ("subject", name(cx, fields.subject())),
        ("issuer", name(cx, fields.issuer())),
        ("alternatives", alternatives.into()),
        ("hasAlternatives", certificate.has::<SubjectAltName>().into()),
        ("access", access.into()),
        ("isAuthority", certificate.extension::<BasicConstraints>().is_some_and(|own| own.ca).into()),
        ("isSelfIssued", certificate.names_as_issuer(&certificate).into()),
        ("rsa", rsa.map(|numbers| array_of_bytes(cx, numbers.iter().map(UintRef::as_bytes))).into()),
        ("curve", curve.map(|curve| curve.to_string()).into()),
        ("key", Object::new_uint8_array(cx, key).into()),
        ("keyInfo", Object::new_uint8_array(cx, key_info.to_der().unwrap_or_default()).into()),
        ("notBefore", milliseconds(fields.validity().not_before)),
        ("notAfter", milliseconds(fields.validity().not_after)),
        ("digests", array_of_bytes(cx, [&Sha1::digest(der)[..], &Sha256::digest(der)[..], &Sha512::digest(der)[..]])),
        ("purposes", purposes.map(|purposes| list(cx, purposes.0.iter().map(ToString::to_string))).into()),
        ("serial", Object::new_uint8_array(cx, fields.serial_number().as_bytes()).into()),
    ];
    let description = Object::new(cx);
    for (key, value) in properties {
        description.create_property(cx, &key.into(), value)?;
    }
    Ok(description.into())
}
