//! The evaluator: a function's syntax tree becomes a tree of executable nodes on its first call.
//!
//! This folder holds what running code needs around it: frames, environments, calls and coroutines. `nodes/` has the
//! nodes, each beside the code that builds it.

mod arguments;
mod callers;
mod code;
mod coroutine;
mod dump;
mod environment;
mod frame;
mod invoke;
mod module_body;
mod nodes;
mod prepared;
mod reflection;
mod replay;
mod script;

pub(crate) use callers::{names_a_running_call, of_running_function};
pub(crate) use code::Closure;
pub(crate) use coroutine::{Coroutine, Resume, Signals, Step, unroot_coroutines};
pub use dump::TreeGoal;
pub(crate) use environment::{Variable, trace_environment};
pub(crate) use frame::Frame;
pub(crate) use invoke::{call_closure, construct_closure};
pub(crate) use module_body::ModuleBody;
pub use prepared::Script;
pub(crate) use reflection::{Activation, DeclaredField};
pub use script::Entry;
pub(crate) use script::{GlobalLexical, dynamic_function, eval_in_realm, indirect_eval};
