//! The host for Espalier: event loop, module loader, console, web and Node APIs.
//!
//! ```
//! use espalier_runtime::Runtime;
//!
//! // The script may read files, but has no network and does not see the environment.
//! let mut runtime = Runtime::builder().allow_files(true).build();
//! ```
//!
//! # Adding to the host
//!
//! All of the host's state lives in the context (`cx.state::<T>()`), so a native function needs nothing but its `cx`.
//! Nothing is made before a script touches it, and start-up parses no JavaScript.
//!
//! | to | see |
//! | --- | --- |
//! | add a built-in module, in Rust or JavaScript | the table in `node/mod.rs` |
//! | add a global | the table in `globals.rs` |
//! | declare native functions | `declare.rs` |
//! | throw an error with Node's `code` | `errors.rs` |
//! | touch files, the network or the environment | `grants.rs` |
//! | do blocking work off the loop | `event_loop/tasks.rs` |
//! | write to standard output or error | `output.rs` |

#![deny(missing_docs)]
#![forbid(unsafe_code)]
#![allow(dead_code)]

mod console;
mod declare;
mod errors;
mod event_loop;
mod globals;
mod grants;
mod inspect;
mod node;
mod output;
mod runtime;

pub use event_loop::Waker;
pub use inspect::inspect;
pub use output::Stream;
pub use runtime::{Builder, Runtime};
