//! The event loop.

mod pool;
pub(crate) mod tasks;
mod waker;

pub use waker::Waker;
