//! Tests of the runtime through its public API.

// A mismatch shows a diff, in every module.
#[macro_use(assert_eq)]
extern crate similar_asserts;

mod capture;
mod embedding;
mod extending;
mod inspection;
mod preloading;
mod processes;
#[cfg(all(unix, feature = "network"))]
mod sockets;
mod workers;
