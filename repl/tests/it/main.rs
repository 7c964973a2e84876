//! Tests that run the `espalier` command.

// A mismatch shows a diff, in every module.
#[macro_use(assert_eq)]
extern crate similar_asserts;

mod cases;
mod children;
mod command;
mod compression;
mod console;
mod crypto;
mod encodings;
mod event_loop;
mod explain;
mod fetch;
mod input;
mod limits;
mod loading;
mod locale;
mod manual;
#[cfg(target_os = "linux")]
mod memory;
mod node_flags;
mod output;
mod process;
mod prompt;
mod proposals;
mod proposed_members;
mod reports;
mod sandbox;
#[cfg(target_os = "linux")]
mod sockets;
mod source_maps;
mod terminal;
#[cfg(unix)]
mod test_runner;
mod threads;
#[cfg(unix)]
mod watch;
mod webassembly;
