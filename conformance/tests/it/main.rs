//! Tests of the runner, which run the command on tiny made-up suites.

// A mismatch shows a diff, in every module.
#[macro_use(assert_eq)]
extern crate similar_asserts;

mod engines;
mod expectations;
mod fetch;
mod hosting;
mod interpreting;
mod page;
mod reports;
mod selection;
mod suite;
