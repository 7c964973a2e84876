//! The web's clients of the network, which stand on Node's `http`.

#[cfg(feature = "network")]
pub(crate) mod fetch;
