//! The certificates that are trusted: Mozilla's, the system's, those of `NODE_EXTRA_CA_CERTS`, or a script's own.

use std::cell::OnceCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::LazyLock;

use espalier_engine::{Call, Completion, Context, Object, Value};
use webpki_root_certs::TLS_SERVER_ROOT_CERTS;

use super::certificate::Certificate;
use super::{array_of_bytes, data_of};
use crate::host;
use crate::host::errors::string_argument;
use crate::host::grants::Grant;

const SYSTEM_FILES: [&str; 4] = [
    "/etc/ssl/certs/ca-certificates.crt",
    "/etc/pki/tls/certs/ca-bundle.crt",
    "/etc/ssl/ca-bundle.pem",
    "/etc/ssl/cert.pem",
];

static BUNDLED: LazyLock<Vec<Certificate>> =
    LazyLock::new(|| TLS_SERVER_ROOT_CERTS.iter().filter_map(|der| Certificate::parse(der)).collect());

#[derive(Clone, Default)]
pub(super) struct Trust {
    has_bundled: bool,
    others: Vec<Certificate>,
}

impl Trust {
    pub fn certificates(&self) -> impl Iterator<Item = &Certificate> {
        self.others.iter().chain(if self.has_bundled { &BUNDLED[..] } else { &[] })
    }

    /// Those that a server names to its clients, when it asks for their certificates.
    pub fn named_authorities(&self) -> &[Certificate] {
        if self.has_bundled { &[] } else { &self.others }
    }
}

#[derive(Default)]
struct Extra(OnceCell<Rc<[Certificate]>>);

fn extra(cx: &mut Context) -> Completion<Rc<[Certificate]>> {
    let extra = cx.state::<Extra>();
    let path = std::env::var_os("NODE_EXTRA_CA_CERTS").filter(|path| !path.is_empty());
    let (None, Some(path)) = (extra.0.get(), path) else { return Ok(extra.0.get().cloned().unwrap_or_default()) };
    let found = std::fs::read(&path).map(|text| Certificate::parse_pem(&text));
    let certificates = Rc::clone(extra.0.get_or_init(|| found.as_deref().unwrap_or_default().into()));
    let problem = match found {
        Ok(found) if !found.is_empty() => return Ok(certificates),
        Ok(_) => "it holds no certificate".into(),
        Err(error) => error.to_string(),
    };
    host::warn(cx, "Warning", format!("Ignoring extra certs from `{}`, load failed: {problem}", path.display()))?;
    Ok(certificates)
}

fn system() -> Vec<Certificate> {
    let named = std::env::var_os("SSL_CERT_FILE").map(PathBuf::from);
    let text = named.into_iter().chain(SYSTEM_FILES.map(PathBuf::from)).find_map(|path| std::fs::read(path).ok());
    Certificate::parse_pem(&text.unwrap_or_default())
}

fn from_environment(cx: &mut Context) -> Completion<Trust> {
    let uses_system = match host::flags::given(cx).value("use-system-ca") {
        Some(is_on) => is_on == "true",
        None => std::env::var_os("NODE_USE_SYSTEM_CA").is_some_and(|value| value == "1"),
    };
    let mut others = if uses_system { system() } else { Vec::new() };
    others.extend_from_slice(&extra(cx)?);
    Ok(Trust { has_bundled: true, others })
}

pub(super) fn default_trust(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    Ok(Object::with_host_data(None, from_environment(cx)?).into())
}

/// `(certificates, base)` trusts those, and all that `base` does if there is one.
pub(super) fn trust(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut trust =
        if call.arg(1).is_undefined() { Trust::default() } else { data_of::<Trust>(cx, call.arg(1))?.clone() };
    trust.others.extend(Certificate::parse_list(cx, call.arg(0))?);
    Ok(Object::with_host_data(None, trust).into())
}

/// `(source)` gives the DER of the `bundled`, `system`, `extra` or `default` certificates.
pub(super) fn list(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let source = string_argument(cx, "type", call.arg(0))?;
    if source != "bundled" {
        Grant::Environment.require(cx)?;
    }
    let (has_bundled, others) = match &*source {
        "bundled" => (true, Vec::new()),
        "system" => (false, system()),
        "extra" => (false, extra(cx)?.to_vec()),
        _ => (true, from_environment(cx)?.others),
    };
    let bundled = if has_bundled { TLS_SERVER_ROOT_CERTS } else { &[] };
    Ok(array_of_bytes(cx, bundled.iter().chain(others.iter().map(|other| &other.der)).map(|der| &**der)))
}
