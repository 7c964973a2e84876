//! The short way for a Rust program to use the engine: a builder, evaluation that gives a `Result`, and Rust classes.

mod builder;
mod class;
mod error;
mod evaluate;
#[cfg(feature = "serde")]
mod serde;

pub use builder::ContextBuilder;
pub use class::ClassBuilder;
pub use error::Error;
