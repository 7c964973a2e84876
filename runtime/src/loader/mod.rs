//! Finds, reads and runs ES modules, CommonJS and JSON, as Node does.

mod commonjs;
mod exports;
mod format;
mod import;
mod paths;
mod problem;
mod program;
mod resolve;
pub(crate) mod scanner;
mod text;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use espalier_engine::Context;

pub(crate) use self::commonjs::create_module_class;
use self::problem::{Problem, nearest};
pub use self::program::Program;
pub(crate) use self::program::expose_require;

/// What a context knows of its modules.
#[derive(Default)]
struct Loader {
    resolvers: resolve::Resolvers,
    types: format::PackageTypes,
    registry: import::Registry,
    commonjs: commonjs::Registry,
}

pub(crate) fn install(cx: &mut Context) {
    cx.set_module_loader(Rc::new(import::Hooks));
}

/// If the working folder has gone, the root stands in for it.
fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| Path::new("/").join(path))
}
