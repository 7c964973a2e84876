//! The network's interfaces and the priorities of processes.

use std::net::IpAddr;

use espalier_engine::{Call, Completion, Context, Object, Value};
use nix::errno::Errno;
use nix::libc;
use nix::net::if_::InterfaceFlags;
use nix::sys::socket::SockaddrStorage;

use super::unavailable;
use crate::host::grants::Grant;
use crate::host::system_errors::SystemError;

fn ip_of(address: Option<&SockaddrStorage>) -> Option<IpAddr> {
    let address = address?;
    address.as_sockaddr_in().map(|v4| v4.ip().into()).or_else(|| Some(address.as_sockaddr_in6()?.ip().into()))
}

/// Rows of `[name, address, netmask, prefixLength, mac, isInternal, scopeId]`. Only IPv6 has the last.
pub(super) fn interfaces(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    let all: Vec<_> = nix::ifaddrs::getifaddrs().map_err(|error| unavailable(cx, "its interfaces", error))?.collect();
    let mut rows = Vec::new();
    for entry in all.iter().filter(|entry| entry.flags.contains(InterfaceFlags::IFF_UP | InterfaceFlags::IFF_RUNNING)) {
        let (Some(address), Some(mask)) = (ip_of(entry.address.as_ref()), ip_of(entry.netmask.as_ref())) else {
            continue;
        };
        let prefix_length = match mask {
            IpAddr::V4(mask) => mask.to_bits().leading_ones(),
            IpAddr::V6(mask) => mask.to_bits().leading_ones(),
        };
        // An alias such as `eth0:1` has the hardware of `eth0`.
        let device = entry.interface_name.split(':').next();
        let mut same_device = all.iter().filter(|other| Some(&*other.interface_name) == device);
        let mac = same_device.find_map(|other| other.address?.as_link_addr()?.addr()).unwrap_or_default();
        let row: [Value; 7] = [
            entry.interface_name.as_str().into(),
            address.to_string().into(),
            mask.to_string().into(),
            prefix_length.into(),
            mac.map(|byte| format!("{byte:02x}")).join(":").into(),
            entry.flags.contains(InterfaceFlags::IFF_LOOPBACK).into(),
            entry.address.and_then(|address| Some(address.as_sockaddr_in6()?.scope_id())).into(),
        ];
        rows.push(Object::new_array(cx, row));
    }
    Ok(Object::new_array(cx, rows).into())
}

/// `(pid, priority)` sets a priority, and `(pid)` reads it. It gives `[errno, priority]`.
pub(super) fn priority(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let new = call.arg(1).as_number().map(|priority| priority as i32);
    if new.is_some() { Grant::Processes } else { Grant::Environment }.require(cx)?;
    let pid = call.arg(0).to_number(cx)? as i32;
    let pair = match exchange_priority(pid as libc::id_t, new) {
        Ok(priority) => [0, priority],
        Err(error) => [SystemError::of(&error.into()).errno, 0],
    };
    Ok(Object::new_array(cx, pair).into())
}

#[expect(unsafe_code)]
fn exchange_priority(pid: libc::id_t, new: Option<i32>) -> nix::Result<i32> {
    // A priority may be -1, so only `errno` tells of a failure.
    Errno::clear();
    // SAFETY: both calls take plain numbers and touch no memory.
    let result = unsafe {
        match new {
            Some(priority) => libc::setpriority(libc::PRIO_PROCESS, pid, priority),
            None => libc::getpriority(libc::PRIO_PROCESS, pid),
        }
    };
    if result == -1 && Errno::last_raw() != 0 { Err(Errno::last()) } else { Ok(result) }
}
