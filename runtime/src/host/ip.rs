//! The module `host/ip`: what counts as an IP address, which `net`, `dns` and `tls` must agree on.

use std::net::IpAddr;

use espalier_engine::{Call, Completion, Context, Value};

use super::bytes;
use super::declare::object_with;

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    Ok(object_with(cx, &[("isIP", 1, version)])?.into())
}

/// An address, and the zone that may follow one of IPv6.
pub(crate) fn parse(text: &str) -> Option<(IpAddr, Option<&str>)> {
    let Some((address, zone)) = text.split_once('%') else { return Some((text.parse().ok()?, None)) };
    let is_zone = !zone.is_empty() && zone.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-.:".contains(&byte));
    is_zone.then_some((IpAddr::V6(address.parse().ok()?), Some(zone)))
}

/// 4, 6 or 0.
fn version(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = call.arg(0).to_string(cx)?;
    Ok(parse(&bytes::utf8(&text)).map_or(0, |(address, _)| if address.is_ipv4() { 4 } else { 6 }).into())
}
