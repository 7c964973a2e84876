//! The `espalier` command.

mod allocator;
mod arguments;
mod memory;
mod node_flags;
mod prompt;
mod run;
mod supervisor;
mod timeout;

use std::io::IsTerminal;
use std::sync::Arc;

use crate::arguments::{Input, Mode, Options};

fn main() {
    let options = Arc::new(Options::parse());
    if let Some(size) = memory::stack_sizes().next().filter(|_| memory::is_unlimited()) {
        // Switching stacks is quicker than starting a thread, but cannot survive a refusal.
        return stacker::grow(size, || work(&options));
    }
    for size in memory::stack_sizes() {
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

fn work(options: &Options) {
    let lacks_input = options.mode == Mode::Program && matches!(options.input, Input::Unspecified);
    if options.interactive || lacks_input && std::io::stdin().is_terminal() {
        if options.check || options.dump_tree || options.timeout.is_some() {
            arguments::refuse("name a file to run, or give code with -e");
        }
        std::process::exit(prompt::run(options));
    }
    let mut runtime = run::build_runtime(options);
    // The runtime is never dropped: the system frees its heap much faster than the collector would.
    std::process::exit(run::run(&mut runtime, options));
}
