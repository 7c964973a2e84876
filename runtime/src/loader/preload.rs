//! Modules that run before the program, as with Node's `--require` and `--import`.

use std::path::{Path, PathBuf};

use espalier_engine::{Completion, Context, Module, Source};

use super::{absolute, commonjs};
use crate::event_loop;
use crate::host::output;

/// A module to [run before the program](crate::Runtime::preload). Its specifier is resolved in the working folder.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preload {
    /// As by `require`. The ticks and microtasks that it queues wait for the program's.
    Require(String),
    /// As by `import`. The event loop runs until its top-level `await` is over.
    Import(String),
}

/// The file that preloads are resolved from.
pub(super) fn importer() -> PathBuf {
    absolute(Path::new("[preload]"))
}

impl Preload {
    pub(crate) fn run(&self, cx: &mut Context) -> Completion<()> {
        let importer = importer();
        match self {
            Self::Require(specifier) => event_loop::guard(cx, |cx| commonjs::preload(cx, &importer, specifier)),
            Self::Import(specifier) => {
                let text = format!("import {};", serde_json::Value::from(specifier.as_str()));
                let promise = Module::parse(cx, &Source::new(importer.to_string_lossy(), text))?.run(cx)?;
                event_loop::watch_main(cx, promise);
                event_loop::drain(cx)?;
                while event_loop::main_is_pending(cx) && event_loop::is_alive(cx) {
                    event_loop::wait(cx, output::flush);
                    event_loop::turn(cx)?;
                }
                Ok(())
            }
        }
    }
}
