//! The `espalier` command.

mod arguments;
mod prompt;
mod run;
mod timeout;

use std::io::IsTerminal;
use std::sync::Arc;

use crate::arguments::{Input, Options};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The sizes to try for the stack of scripts. Only the pages that are touched cost memory.
const STACK_SIZES: [usize; 3] = [128 << 20, 32 << 20, 8 << 20];

fn main() {
    let options = Arc::new(Options::parse());
    if has_unlimited_address_space() {
        // Switching stacks is quicker than starting a thread, but cannot survive a refusal.
        return stacker::grow(STACK_SIZES[0], || work(&options));
    }
    for size in STACK_SIZES {
        let options = Arc::clone(&options);
        if let Ok(thread) =
            std::thread::Builder::new().name("script".into()).stack_size(size).spawn(move || work(&options))
        {
            // The thread ends the process itself, unless it panics.
            drop(thread.join());
            std::process::exit(101);
        }
    }
    work(&options);
}

#[cfg(target_os = "linux")]
fn has_unlimited_address_space() -> bool {
    use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
    [Resource::RLIMIT_AS, Resource::RLIMIT_DATA]
        .map(getrlimit)
        .iter()
        .all(|limit| matches!(limit, Ok((RLIM_INFINITY, _))))
}

#[cfg(not(target_os = "linux"))]
fn has_unlimited_address_space() -> bool {
    false
}

fn work(options: &Options) {
    if options.interactive || matches!(options.input, Input::Unspecified) && std::io::stdin().is_terminal() {
        if options.check || options.dump_tree || options.timeout.is_some() {
            arguments::refuse("name a file to run, or give code with -e");
        }
        std::process::exit(prompt::run(options));
    }
    let mut runtime = run::build_runtime(options);
    // The runtime is never dropped: the system frees its heap much faster than the collector would.
    std::process::exit(run::run(&mut runtime, options));
}
