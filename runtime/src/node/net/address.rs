//! IP addresses as text.

use std::net::{IpAddr, SocketAddr, SocketAddrV6};

use espalier_engine::{Call, Completion, Context, Value};
use nix::net::if_::{if_indextoname, if_nametoindex};

use crate::host::declare::Method;
use crate::host::ip;

pub(crate) const NATIVES: &[Method] = &[("canonical", 1, canonical), ("digits", 1, digits)];

/// `text` may name an interface, as in `fe80::1%eth0`.
pub(super) fn resolve(text: &str, port: u16) -> Option<SocketAddr> {
    Some(match ip::parse(text)? {
        (IpAddr::V6(address), Some(zone)) => {
            let scope = if_nametoindex(zone).ok().or_else(|| zone.parse().ok()).unwrap_or(0);
            SocketAddrV6::new(address, port, 0, scope).into()
        }
        (address, _) => SocketAddr::new(address, port),
    })
}

pub(super) fn show(address: SocketAddr) -> String {
    if let SocketAddr::V6(address) = address
        && address.scope_id() != 0
        && let Ok(zone) = if_indextoname(address.scope_id())
    {
        return format!("{}%{}", address.ip(), zone.to_string_lossy());
    }
    address.ip().to_string()
}

fn argument(cx: &mut Context, call: Call<'_>) -> Completion<Option<IpAddr>> {
    Ok(ip::parse(&call.arg(0).to_string(cx)?.to_string()).map(|(address, _)| address))
}

/// The shortest form of an address, or `undefined` if it is none.
fn canonical(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(argument(cx, call)?.map(|address| address.to_string()).into())
}

/// The 32 hexadecimal digits of an address. One of IPv4 is mapped into IPv6.
fn digits(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let wide = argument(cx, call)?.map(|address| match address {
        IpAddr::V4(address) => address.to_ipv6_mapped(),
        IpAddr::V6(address) => address,
    });
    Ok(wide.map(|address| format!("{:032x}", address.to_bits())).into())
}
