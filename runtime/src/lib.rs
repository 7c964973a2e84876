//! The host for Espalier: event loop, module loader, console, web and Node APIs.
//!
//! ```
//! use espalier_runtime::{Program, Runtime};
//!
//! // The script may read files, but has no network and does not see the environment.
//! let mut runtime = Runtime::builder().allow_files(true).build();
//! let program = Program::text("main.mjs", "setTimeout(() => { process.exitCode = 3; }, 1);");
//! let stop = runtime.run(&program).err();
//! assert_eq!(runtime.finish(stop.as_ref()).ok(), Some(3));
//! ```
//!
//! # Adding to the host
//!
//! All of the host's state lives in the context (`cx.state::<T>()`), so a native function needs nothing but its `cx`.
//! Nothing is made before a script touches it, and start-up parses no JavaScript.
//!
//! | to | see |
//! | --- | --- |
//! | add a built-in module, in Rust or JavaScript | the table in `modules.rs` |
//! | add a global | the table in `globals.rs` |
//! | declare native functions | `host/declare.rs` |
//! | throw an error with Node's `code` | `host/errors.rs` |
//! | touch files, the network or the environment | `host/grants.rs` |
//! | do blocking work off the loop | `event_loop/tasks.rs` |
//! | wait for a socket, a pipe or a signal | `event_loop/poller.rs` |
//! | say that something of Node's is lacking | the table in `gaps.rs`, and `host/lacking.js` |
//! | write to standard output or error | `host/output.rs` |

#![deny(missing_docs)]
#![deny(unsafe_code)]

mod client;
mod commands;
mod event_loop;
mod explain;
mod gaps;
mod globals;
mod host;
mod inspect;
#[cfg(test)]
mod layering;
mod loader;
mod modules;
mod node;
mod report;
mod runtime;
mod time_limit;
mod web;
mod workers;

pub use event_loop::{Waker, spawn_blocking, spawn_future};
pub use host::flags::{FlagError, NodeFlags};
pub use host::output::Stream;
pub use inspect::{Compact, Getters, InspectOptions, Sorted, inspect};
#[doc(hidden)]
pub use loader::scanner::{Lexeme, lexemes};
pub use loader::{Preload, Program};
pub use node::process::parse_env;
pub use report::{Stop, report_at, report_mapped};
pub use runtime::{Builder, Interrupter, Runtime};
