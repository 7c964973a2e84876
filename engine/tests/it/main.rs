//! Tests of the engine through its public API, one module for each topic.

// A mismatch shows a diff, in every module.
#[macro_use(assert_eq)]
extern crate similar_asserts;

mod array_model;
mod arrays;
mod buffers;
mod caches;
mod collections;
mod dates;
mod deferred;
mod embedding;
mod enumeration;
mod errors;
mod evaluation;
mod functions;
mod hosts;
mod iterators;
mod json;
#[cfg(feature = "intl")]
mod locales;
mod memory;
mod modules;
#[cfg(feature = "intl")]
mod number_formats;
mod numbers;
mod objects;
mod panics;
mod promises;
mod proposed;
mod proxies;
mod realms;
mod recursion;
mod regexps;
mod script;
mod second_gc_user;
mod strings;
mod suspension;
#[cfg(feature = "temporal")]
mod temporal;
mod weak;
#[cfg(feature = "webassembly")]
mod webassembly;
