//! Finds, reads and runs ES modules, CommonJS and JSON, as Node does.

mod commonjs;
mod exports;
mod format;
mod import;
mod paths;
mod preload;
mod problem;
mod program;
mod resolve;
pub(crate) mod scanner;
mod text;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use espalier_engine::Context;

pub(crate) use self::commonjs::create_module_class;
pub use self::preload::Preload;
use self::problem::{Problem, nearest};
pub use self::program::Program;
pub(crate) use self::program::expose_require;

type LoadListener = Box<dyn FnMut(&Path)>;

/// What the embedder has said about loading.
#[derive(Default)]
pub(crate) struct Settings {
    pub conditions: Vec<String>,
    pub on_load: Option<LoadListener>,
}

/// What a context knows of its modules.
#[derive(Default)]
struct Loader {
    resolvers: resolve::Resolvers,
    types: format::PackageTypes,
    registry: import::Registry,
    commonjs: commonjs::Registry,
    on_load: RefCell<Option<LoadListener>>,
}

impl Loader {
    /// The text of a module's file.
    fn read(&self, path: &Path) -> Result<String, Problem> {
        if let Some(listener) = &mut *self.on_load.borrow_mut() {
            listener(path);
        }
        text::read(path)
    }
}

pub(crate) fn install(cx: &mut Context, settings: Settings) {
    let loader = cx.state::<Loader>();
    loader.resolvers.conditions.replace(settings.conditions);
    loader.on_load.replace(settings.on_load);
    cx.set_module_loader(Rc::new(import::Hooks));
}

/// If the working folder has gone, the root stands in for it.
fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| Path::new("/").join(path))
}
