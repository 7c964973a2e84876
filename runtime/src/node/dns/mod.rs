//! Name look-ups through the system's resolver, on the thread pool.

use std::net::SocketAddr;

use dns_lookup::{AddrInfoHints, LookupError, LookupErrorKind, getaddrinfo, getnameinfo};
use espalier_engine::{Call, Completion, Context, Object, Value};
use nix::libc;

use crate::event_loop::tasks;
use crate::host::declare::Method;
use crate::host::errors::{function_argument, string_argument};
use crate::host::grants::Grant;
use crate::host::ip;
use crate::host::system_errors::SystemError;

pub(crate) const NATIVES: &[Method] = &[
    ("hints", 0, |cx, _| Ok(Object::new_array(cx, [libc::AI_ADDRCONFIG, libc::AI_ALL, libc::AI_V4MAPPED]).into())),
    ("lookUp", 4, look_up),
    ("lookUpService", 3, look_up_service),
];

fn error_of(error: LookupError) -> SystemError {
    match error.kind() {
        LookupErrorKind::Again => SystemError::named("EAI_AGAIN"),
        LookupErrorKind::NoName => SystemError::named("EAI_NONAME"),
        LookupErrorKind::NoData => SystemError::named("EAI_NODATA"),
        LookupErrorKind::System | LookupErrorKind::IO => SystemError::of(&error.into()),
        _ => SystemError::named("EAI_FAIL"),
    }
}

/// Calls `callback` with the texts that `work` gives, or with an error's number.
fn start(
    cx: &mut Context,
    callback: &Value,
    work: impl FnOnce() -> Result<Vec<String>, SystemError> + Send + 'static,
) -> Completion<Value> {
    Grant::Network.require(cx)?;
    let callback = function_argument(cx, "callback", callback)?;
    let finish = move |cx: &mut Context, found: Result<Vec<String>, SystemError>| {
        let result = found.map_or_else(|error| error.errno.into(), |texts| Object::new_array(cx, texts).into());
        callback.call(cx, &Value::UNDEFINED, &[result]).map(drop)
    };
    tasks::spawn(cx, |_| work(), finish);
    Ok(Value::UNDEFINED)
}

/// `(name, family, hints, callback)`
fn look_up(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let name = string_argument(cx, "hostname", call.arg(0))?;
    let address = match call.arg(1).to_number(cx)? as i32 {
        4 => libc::AF_INET,
        6 => libc::AF_INET6,
        _ => libc::AF_UNSPEC,
    };
    let flags = call.arg(2).to_number(cx)? as i32;
    start(cx, call.arg(3), move || {
        let name = if name.is_ascii() { Ok(name) } else { idna::domain_to_ascii(&name) };
        let name = name.map_err(|_| SystemError::named("EINVAL"))?;
        let hints = AddrInfoHints { flags, address, socktype: libc::SOCK_STREAM, protocol: 0 };
        let found = getaddrinfo(Some(&name), None, Some(hints)).map_err(error_of)?;
        let addresses: Vec<_> = found.flatten().map(|entry| entry.sockaddr.ip().to_string()).collect();
        if addresses.is_empty() { Err(SystemError::named("EAI_NODATA")) } else { Ok(addresses) }
    })
}

/// `(address, port, callback)`
fn look_up_service(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let address = ip::parse(&string_argument(cx, "address", call.arg(0))?).map(|(address, _)| address);
    let port = call.arg(1).to_number(cx)? as u16;
    start(cx, call.arg(2), move || {
        let address = SocketAddr::new(address.ok_or_else(|| SystemError::named("EINVAL"))?, port);
        getnameinfo(&address, libc::NI_NAMEREQD).map(|(host, service)| vec![host, service]).map_err(error_of)
    })
}
