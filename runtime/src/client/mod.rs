//! The web's clients of the network, which stand on Node's `http`.

#[cfg(feature = "network")]
pub(crate) mod fetch;
#[cfg(all(unix, feature = "network"))]
pub(crate) mod websocket;
