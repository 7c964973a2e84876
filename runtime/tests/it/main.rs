//! Tests of the runtime through its public API.

mod capture;
mod embedding;
mod inspection;
