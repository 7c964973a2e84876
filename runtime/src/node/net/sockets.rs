//! Making sockets, and their names and options.

use std::fs::File;
use std::io;
use std::net::{Shutdown, SocketAddr};
use std::os::fd::OwnedFd;
use std::time::Duration;

use espalier_engine::{Call, Completion, Context, Object, Value, key};
use nix::libc;
use socket2::{SockAddr, SockRef, Socket, TcpKeepalive, Type};

use super::endpoint::Endpoint;
use super::stream::{self, Role, receiver};
use super::{address, errno, integer, number_or_errno};
use crate::host::descriptors::Descriptors;
use crate::host::grants::Grant;

/// An IP address and a port, or a path and `undefined`.
fn socket_address(cx: &mut Context, name: &Value, port: &Value) -> Completion<io::Result<SockAddr>> {
    let name = name.to_string(cx)?.to_string();
    Ok(match port.as_number() {
        Some(port) => address::resolve(&name, port as u16).map(SockAddr::from).ok_or(nix::Error::EINVAL.into()),
        None => SockAddr::unix(name),
    })
}

fn into_file(socket: Socket) -> File {
    OwnedFd::from(socket).into()
}

/// `(name, port, isIpv6Only, reusesPort)` gives a descriptor in the context's table.
pub(super) fn bind(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Network.require(cx)?;
    let address = socket_address(cx, call.arg(0), call.arg(1))?;
    Ok(number_or_errno(address.and_then(|address| {
        let socket = Socket::new(address.domain(), Type::STREAM, None)?;
        if !address.is_unix() {
            socket.set_reuse_address(true)?;
        }
        if address.is_ipv6() {
            socket.set_only_v6(call.arg(2).to_boolean())?;
        }
        if call.arg(3).to_boolean() {
            socket.set_reuse_port(true)?;
        }
        socket.bind(&address)?;
        Ok(cx.state::<Descriptors>().add(into_file(socket)))
    })))
}

/// `(descriptor)`, for one that `bind` gave.
pub(super) fn close_descriptor(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(number_or_errno(cx.state::<Descriptors>().close(integer(call.arg(0)).into()).map(|()| 0)))
}

/// `(handle, name, port, descriptor)`, where the last is one that `bind` gave, or is left out.
pub(super) fn connect(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Network.require(cx)?;
    let handle = call.arg(0).to_object(cx)?;
    let address = socket_address(cx, call.arg(1), call.arg(2))?;
    let bound = call.arg(3).as_number().map(|descriptor| cx.state::<Descriptors>().take(descriptor as i64));
    Ok(number_or_errno(address.and_then(|address| {
        let endpoint = match bound {
            Some(file) => Endpoint::of_socket(file?),
            None => Endpoint::of_socket(into_file(Socket::new(address.domain(), Type::STREAM, None)?)),
        };
        endpoint.socket().set_nonblocking(true)?;
        match endpoint.socket().connect(&address) {
            Err(error) if error.raw_os_error() != Some(libc::EINPROGRESS) => return Err(error),
            _ => {}
        }
        stream::start(cx, handle, endpoint, Role::Connecting)
    })))
}

/// `(stream)`
pub(super) fn shutdown(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let stream = receiver(cx, call);
    let result = stream.and_then(|stream| stream.with_endpoint(|endpoint| endpoint.socket().shutdown(Shutdown::Write)));
    Ok(number_or_errno(result.map(|()| 0)))
}

/// `(descriptor, isOfPeer)` gives `{ address, family, port }`, or a path.
pub(super) fn name(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let found = cx.state::<Descriptors>().get(integer(call.arg(0)).into()).and_then(|file| {
        let socket = SockRef::from(&*file);
        if call.arg(1).to_boolean() { socket.peer_addr() } else { socket.local_addr() }
    });
    let name = match found {
        Ok(name) => name,
        Err(error) => return Ok(errno(&error)),
    };
    let Some(address) = name.as_socket() else {
        return Ok(name.as_pathname().map_or(String::new(), |path| path.display().to_string()).into());
    };
    let object = Object::new(cx);
    object.create_property(cx, key!("address"), address::show(address))?;
    object.create_property(cx, key!("family"), if address.is_ipv4() { "IPv4" } else { "IPv6" })?;
    object.create_property(cx, key!("port"), i32::from(address.port()))?;
    Ok(object.into())
}

/// `(stream, name, ...values)` sets an option. `typeOfService` with no value reads it.
pub(super) fn option(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let name = call.arg(1).to_string(cx)?.to_string();
    let set = |endpoint: &Endpoint| {
        let socket = endpoint.socket();
        match &*name {
            "noDelay" => socket.set_tcp_nodelay(call.arg(2).to_boolean())?,
            "keepAlive" => set_keep_alive(&socket, call.args_from(2))?,
            "reset" => socket.set_linger(Some(Duration::ZERO))?,
            _ => return type_of_service(&socket, call.arg(2)).map(|value| value as i32),
        }
        Ok(0)
    };
    Ok(number_or_errno(receiver(cx, call).and_then(|stream| stream.with_endpoint(set))))
}

/// `values` are whether it is on, the seconds before the first probe and between probes, and the number of probes.
fn set_keep_alive(socket: &Socket, values: &[Value]) -> io::Result<()> {
    if !values.first().is_some_and(Value::to_boolean) {
        return socket.set_keepalive(false);
    }
    let positive = |at: usize| values.get(at).and_then(|value| u32::try_from(integer(value)).ok()).filter(|&n| n > 0);
    let seconds = |count: u32| Duration::from_secs(count.into());
    let mut probes = TcpKeepalive::new();
    if let Some(delay) = positive(1) {
        probes = probes.with_time(seconds(delay)).with_interval(seconds(1)).with_retries(10);
    }
    if let Some(interval) = positive(2) {
        probes = probes.with_interval(seconds(interval));
    }
    if let Some(count) = positive(3) {
        probes = probes.with_retries(count);
    }
    socket.set_tcp_keepalive(&probes)
}

fn type_of_service(socket: &Socket, value: &Value) -> io::Result<u32> {
    let is_ipv6 = matches!(socket.local_addr()?.as_socket(), Some(SocketAddr::V6(_)));
    match value.as_number() {
        Some(value) if is_ipv6 => socket.set_tclass_v6(value as u32).map(|()| 0),
        Some(value) => socket.set_tos_v4(value as u32).map(|()| 0),
        None if is_ipv6 => socket.tclass_v6(),
        None => socket.tos_v4(),
    }
}
