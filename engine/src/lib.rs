//! A tree-walking JavaScript interpreter with a traced collector. It is the language alone, with no I/O.

#![deny(missing_docs)]
#![allow(dead_code, unused_imports)]

mod builtins;
mod context;
mod eval;
mod heap;
mod module;
mod object;
mod regexp;
mod syntax;
mod value;

pub use builtins::array_buffer::{BufferInfo, SharedMemory, ViewInfo};
pub use builtins::kind::{Entries, ObjectKind};
pub use builtins::promise::{Promise, PromiseState};
pub use context::{CallSite, Completion, Context, ErrorKind, InterruptHandle, Realm, Source, Termination, Thrown};
pub use eval::Entry;
pub use module::{ImportRequest, Module, ModuleLoader, ModuleStatus, Stall, Wait};
pub use object::{Attributes, Call, Descriptor, NativeFn, Object, Property, PropertyKind};
pub use value::{JsBigInt, JsString, KeyCache, PropertyKey, Symbol, Units, Value, Variant, WellKnown};

pub(crate) use builtins::Intrinsic;
