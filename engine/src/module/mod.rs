//! Modules: records, linking, and evaluation with top-level await.

mod copies;
mod cycle;
mod defer;
mod evaluate;
mod exports;
mod import;
mod lazy;
mod link;
mod load;
mod namespace;
mod record;
mod source_object;
mod stall;

use std::collections::BTreeMap;
use std::rc::Rc;

pub(crate) use copies::Copies;
pub(crate) use cycle::help_for_early_use;
pub(crate) use import::{import_dynamically, import_meta};
pub use load::{ImportRequest, ModuleLoader};
pub(crate) use namespace::Namespace;
pub use record::{Module, ModuleStatus};
pub(crate) use source_object::create_abstract_module_source;
pub use stall::{Stall, Wait};

/// What a context keeps about its modules.
#[derive(Default)]
pub(crate) struct Modules {
    loader: Option<Rc<dyn ModuleLoader>>,
    /// The last number that was given out to put things in order.
    clock: u64,
    /// The modules whose evaluation waits for something, by their `async_order`.
    waiting: BTreeMap<u64, Module>,
    /// The `import()` calls that are not settled, oldest first.
    imports: BTreeMap<u64, import::PendingImport>,
}

impl Modules {
    fn tick(&mut self) -> u64 {
        self.clock += 1;
        self.clock
    }
}
