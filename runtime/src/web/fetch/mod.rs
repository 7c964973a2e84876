//! The HTTP exchanges behind `fetch`, each on a thread of the pool. Redirects are left to JavaScript.

use std::cell::{OnceCell, RefCell};
use std::io::{self, Read};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use espalier_engine::{Call, Completion, Context, ErrorKind, JsString, Object, Thrown, Value, key};
use ureq::http::{self, Uri};
use ureq::tls::{Certificate, PemItem, RootCerts, TlsConfig};
use ureq::{Agent, Body, BodyReader};

use crate::event_loop::tasks::{self, Task};
use crate::host::bytes::{self, size};
use crate::host::declare::Method;
use crate::host::errors::{coded_error, string_argument, throw_coded};
use crate::host::grants::Grant;

pub(crate) const NATIVES: &[Method] = &[("cancel", 1, cancel), ("readDataUrl", 1, read_data_url), ("send", 4, send)];

/// These limits are Node's. They also free the thread of a request that was aborted.
const LONGEST_CONNECT: Duration = Duration::from_secs(10);
const LONGEST_SILENCE: Duration = Duration::from_secs(300);
const CHUNK_SIZE: usize = 1 << 16;

/// A context's pool of connections.
#[derive(Default)]
struct Client(OnceCell<Agent>);

/// Mozilla's roots, and those in the file that `NODE_EXTRA_CA_CERTS` names.
fn trusted_roots(cx: &mut Context) -> Completion<RootCerts> {
    let Some(path) = std::env::var_os("NODE_EXTRA_CA_CERTS").filter(|path| !path.is_empty()) else {
        return Ok(RootCerts::WebPki);
    };
    let extra = std::fs::read(&path).map_err(ureq::Error::from).and_then(|text| ureq::tls::parse_pem(&text).collect());
    let extra: Vec<_> = match extra {
        Ok(items) => items,
        Err(error) => {
            let message = format!("Ignoring the extra certificates in {}: {error}", path.display());
            return crate::host::warn(cx, "Warning", message).map(|()| RootCerts::WebPki);
        }
    };
    let extra = extra.into_iter().filter_map(|item| if let PemItem::Certificate(it) = item { Some(it) } else { None });
    Ok(webpki_root_certs::TLS_SERVER_ROOT_CERTS.iter().map(|root| Certificate::from_der(root)).chain(extra).into())
}

fn agent(cx: &mut Context) -> Completion<Agent> {
    let client = cx.state::<Client>();
    if let Some(agent) = client.0.get() {
        return Ok(agent.clone());
    }
    let roots = trusted_roots(cx)?;
    Ok(client.0.get_or_init(|| new_agent(roots)).clone())
}

fn new_agent(roots: RootCerts) -> Agent {
    #[expect(deprecated, reason = "ring has no post-quantum key exchange, but builds with a C compiler alone")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    Agent::config_builder()
        .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(provider).root_certs(roots).build())
        .http_status_as_error(false)
        .max_redirects(0)
        .allow_non_standard_methods(true)
        // As in Node, `HTTP_PROXY` and its like have no effect.
        .proxy(None)
        .user_agent(concat!("espalier/", env!("CARGO_PKG_VERSION")))
        .timeout_connect(Some(LONGEST_CONNECT))
        .timeout_per_read(Some(LONGEST_SILENCE))
        .timeout_per_write(Some(LONGEST_SILENCE))
        .build()
        .new_agent()
}

fn cancel(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Task(size(call.arg(0)) as u32).cancel(cx);
    Ok(Value::UNDEFINED)
}

/// The media type and the bytes, or `undefined` for a bad URL.
fn read_data_url(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = string_argument(cx, "url", call.arg(0))?;
    let Ok(url) = data_url::DataUrl::process(&text) else { return Ok(Value::UNDEFINED) };
    let Ok((bytes, _fragment)) = url.decode_to_vec() else { return Ok(Value::UNDEFINED) };
    let parts = [Value::from(url.mime_type().to_string()), Object::new_uint8_array(cx, bytes).into()];
    Ok(Object::new_array(cx, parts).into())
}

fn started(cx: &mut Context, (promise, task): (Object, Task)) -> Value {
    Object::new_array(cx, [Value::from(promise), task.0.into()]).into()
}

/// `(method, url, [name, value, ...], bytes)` gives a promise and its task. The promise is for what [`reply`] makes.
fn send(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Network.require(cx)?;
    let (method, url) = (string_argument(cx, "method", call.arg(0))?, string_argument(cx, "url", call.arg(1))?);
    let mut builder = http::Request::builder().method(&*method).uri(url);
    let fields = call.arg(2).to_object(cx)?;
    for index in (0..fields.length(cx)?).step_by(2) {
        let name = fields.get_index(cx, index)?.to_string(cx)?.to_string();
        let value = fields.get_index(cx, index + 1)?.to_string(cx)?;
        builder = builder.header(name, value.units().iter().map(|unit| unit as u8).collect::<Vec<_>>());
    }
    let body = match call.arg(3) {
        // Servers want to be told that these have an empty body.
        absent if absent.is_undefined() => matches!(&*method, "POST" | "PUT" | "PATCH").then(Vec::new),
        body => Some(bytes::read(cx, body, <[u8]>::to_vec)?),
    };
    let request = builder.body(()).map_err(|error| cx.type_error(format!("Cannot send this request: {error}")))?;
    let (uri, agent) = (request.uri().clone(), agent(cx)?);
    let work = move |_: &_| match body {
        Some(body) => agent.run(request.map(|()| body)),
        None => agent.run(request),
    };
    let task = tasks::spawn_promise(cx, work, move |cx, outcome| match outcome {
        Ok(response) => Ok(reply(cx, response)),
        Err(error) => Err(throw_failure(cx, &error, &uri)),
    })?;
    Ok(started(cx, task))
}

/// The status, its text, the headers, and the function that [`body_reader`] makes.
fn reply(cx: &mut Context, response: http::Response<Body>) -> Value {
    let (head, body) = response.into_parts();
    let mut headers = Vec::new();
    for (name, value) in &head.headers {
        headers.push(Object::new_array(cx, [name.as_str().into(), JsString::from_latin1(value.as_bytes())]));
    }
    let (headers, read) = (Object::new_array(cx, headers), body_reader(cx, body.into_reader()));
    let text = head.status.canonical_reason().unwrap_or_default();
    Object::new_array(cx, [Value::from(head.status.as_u16()), text.into(), headers.into(), read.into()]).into()
}

/// A function that, given `true`, gives a promise for the next chunk and its task. Given `false`, it hangs up.
fn body_reader(cx: &mut Context, reader: BodyReader<'static>) -> Object {
    let idle = Rc::new(RefCell::new(Some(reader)));
    cx.closure("read", 1, &[], move |cx, call| {
        let Some(mut reader) = idle.take().filter(|_| call.arg(0).to_boolean()) else { return Ok(Value::UNDEFINED) };
        let work = move |_: &_| {
            let mut chunk = vec![0; CHUNK_SIZE];
            reader.read(&mut chunk).map(|count| (reader, chunk[..count].to_vec()))
        };
        let idle = Rc::clone(&idle);
        let task = tasks::spawn_promise(cx, work, move |cx, outcome| {
            let (reader, chunk) =
                outcome.map_err(|error| throw_coded(cx, ErrorKind::Error, socket_code(&error), &error.to_string()))?;
            idle.replace(Some(reader));
            Ok(Object::new_uint8_array(cx, chunk).into())
        })?;
        Ok(started(cx, task))
    })
}

fn socket_code(error: &io::Error) -> &'static str {
    match error.kind() {
        io::ErrorKind::ConnectionRefused => "ECONNREFUSED",
        io::ErrorKind::ConnectionReset => "ECONNRESET",
        io::ErrorKind::BrokenPipe => "EPIPE",
        io::ErrorKind::TimedOut => "ETIMEDOUT",
        io::ErrorKind::HostUnreachable => "EHOSTUNREACH",
        io::ErrorKind::NetworkUnreachable => "ENETUNREACH",
        io::ErrorKind::InvalidData if error.get_ref().is_some_and(|inner| inner.is::<rustls::Error>()) => "ERR_TLS",
        _ => "UND_ERR_SOCKET",
    }
}

/// Throws what becomes the `cause` of the TypeError.
fn throw_failure(cx: &mut Context, error: &ureq::Error, uri: &Uri) -> Thrown {
    let host = uri.host().unwrap_or_default();
    let port = uri.port_u16().unwrap_or(if uri.scheme_str() == Some("https") { 443 } else { 80 });
    let code = match error {
        // The standard library has no kind for a failed look-up.
        ureq::Error::Io(error) if error.to_string().contains("failed to lookup address") => "ENOTFOUND",
        ureq::Error::HostNotFound => "ENOTFOUND",
        ureq::Error::Io(error) => socket_code(error),
        ureq::Error::Timeout(_) => "ETIMEDOUT",
        ureq::Error::Tls(_) | ureq::Error::Rustls(_) => "ERR_TLS",
        _ => "UND_ERR_SOCKET",
    };
    let (syscall, message) = match code {
        "ENOTFOUND" => (Some("getaddrinfo"), format!("getaddrinfo {code} {host}")),
        "ECONNREFUSED" | "EHOSTUNREACH" | "ENETUNREACH" => (Some("connect"), format!("connect {code} {host}:{port}")),
        _ => (None, format!("{error} ({host}:{port})")),
    };
    let cause = coded_error(cx, ErrorKind::Error, code, &message).and_then(|cause| {
        syscall.map(|syscall| cause.create_property(cx, key!("syscall"), syscall)).transpose()?;
        Ok(cause)
    });
    cause.map_or_else(|thrown| thrown, |cause| cx.throw(cause))
}
