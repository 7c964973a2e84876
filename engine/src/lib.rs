//! A tree-walking JavaScript interpreter with a traced collector. It is the language alone, with no I/O.
//!
//! ```
//! let mut cx = espalier_engine::Context::new();
//! let double = cx.closure("double", 1, &[], |cx, call| Ok((call.arg(0).to_number(cx)? * 2.0).into()));
//! cx.define_global("double", double)?;
//! assert_eq!(cx.eval("double(21)")?.as_number(), Some(42.0));
//! # Ok::<(), espalier_engine::Error>(())
//! ```
//!
//! Start with [`Context`]. Operations that may throw give a [`Completion`], and [`Context::enter`] turns that into a
//! `Result` with an [`Error`].

#![deny(missing_docs)]

#[cfg(not(target_pointer_width = "64"))]
compile_error!("espalier-engine needs a 64-bit target: values, frames and heap boxes are laid out in 8-byte words");

mod builtins;
mod context;
mod embed;
mod eval;
mod explain;
mod heap;
mod module;
mod object;
mod regexp;
mod syntax;
mod value;

pub use builtins::array_buffer::{BufferInfo, SharedMemory, ViewInfo};
pub use builtins::kind::{Entries, ObjectKind};
pub use builtins::promise::{Promise, PromiseState};
#[cfg(feature = "webassembly")]
pub use builtins::webassembly::{WasmItem, WasmModule};
pub use context::{
    CallSite, Completion, Context, ErrorKind, InterruptHandle, Realm, Source, SourceBuilder, Termination, Thrown,
};
pub use embed::{ClassBuilder, ContextBuilder, Error};
pub use eval::{Entry, Script, TreeGoal};
pub use explain::{Access, Demand, Event, Hazard, Label, Observer, Outcome, Step, Warning};
pub use module::{ImportRequest, Module, ModuleLoader, ModuleStatus, Stall, Wait};
pub use object::{Attributes, Call, Descriptor, NativeFn, Object, Property, PropertyKind};
pub use syntax::tree::ImportPhase;
pub use value::{JsBigInt, JsString, KeyCache, PropertyKey, Symbol, Units, Value, Variant, WellKnown};

pub(crate) use builtins::Intrinsic;
