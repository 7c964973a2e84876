//! Finds, reads and runs ES modules, CommonJS and JSON, as Node does.

mod asset;
pub(crate) mod class;
mod commonjs;
mod compile;
mod exports;
mod format;
pub(crate) mod hooks;
mod import;
mod lookup;
mod packages;
mod paths;
mod preload;
mod problem;
mod program;
mod real_paths;
mod resolve;
pub(crate) mod scanner;
mod steps;
mod text;
#[cfg(feature = "webassembly")]
mod wasm;
mod wrappers;

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use espalier_engine::{Context, Object, Value};

pub(crate) use self::class::create_module_class;
pub(crate) use self::commonjs::add_main_module;
pub(crate) use self::paths::join;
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
    packages: packages::Packages,
    global_folders: lookup::GlobalFolders,
    registry: import::Registry,
    commonjs: commonjs::Registry,
    steps: steps::Steps,
    has_started_a_program: Cell<bool>,
    hooks: RefCell<Option<Object>>,
    on_load: RefCell<Option<LoadListener>>,
}

impl Loader {
    fn announce(&self, path: &Path) {
        if let Some(listener) = &mut *self.on_load.borrow_mut() {
            listener(path);
        }
    }

    /// The text of a module's file.
    fn read(&self, path: &Path) -> Result<String, Problem> {
        self.announce(path);
        text::read(path)
    }
}

pub(crate) fn install(cx: &mut Context, settings: Settings) {
    let loader = cx.state::<Loader>();
    loader.resolvers.conditions.replace(settings.conditions);
    loader.on_load.replace(settings.on_load);
    cx.set_module_loader(Rc::new(import::Hooks));
}

fn path_value(path: &Path) -> Value {
    path.to_string_lossy().as_ref().into()
}

/// The conditions that the embedder has added.
pub(crate) fn conditions(cx: &mut Context) -> Vec<String> {
    cx.state::<Loader>().resolvers.conditions.borrow().clone()
}

/// If the working folder has gone, the root stands in for it.
fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| Path::new("/").join(path))
}
