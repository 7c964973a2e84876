//! `espalier-conformance`: runs test262 on the engine or on another, and reports on it.

mod cli;
mod compare;
mod edition;
mod execute;
mod expectations;
mod fetch;
mod foreign;
mod host;
mod metadata;
mod origin;
mod pool;
mod progress;
mod report;
mod results;
mod run;
mod suite;
mod worker;

use std::io::Write;
use std::process::ExitCode;

use cli::Task;

/// A debug build keeps the system's allocator, which valgrind can follow.
#[cfg(not(debug_assertions))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The error is a message for the user, which says what to do where that is known.
type Fallible<T> = Result<T, String>;

/// What a command has to say, and whether it found all to be well.
struct Finding {
    text: String,
    is_good: bool,
}

fn main() -> ExitCode {
    let finding = match cli::parse() {
        Task::Run(options) => run::run(&options),
        Task::Compare(options) => compare::compare(&options),
        Task::Fetch { suite, repository, commit } => fetch::fetch(&suite, &repository, &commit),
        Task::Work { suite, settings } => worker::serve(suite, settings),
    };
    match finding {
        Ok(Finding { text, is_good }) => {
            // A reader such as `head` may have left; the status still tells the result.
            let _ = std::io::stdout().write_all(text.as_bytes());
            ExitCode::from(u8::from(!is_good))
        }
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::from(2)
        }
    }
}
