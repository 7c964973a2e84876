//! Tests of the engine through its public API, one module for each topic.

mod array_model;
mod arrays;
mod buffers;
mod caches;
mod embedding;
mod memory;
mod recursion;
mod regexps;
mod script;
mod strings;
