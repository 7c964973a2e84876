//! Tests of the runner, which run the command on tiny made-up suites.

mod expectations;
mod fetch;
mod hosting;
mod interpreting;
mod reports;
mod selection;
mod suite;
