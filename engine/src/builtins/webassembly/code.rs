//! Translated code. A `wasmi` engine frees none of it before its own end, so each module starts with an engine of its own.

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;
use wasmi::{CompilationMode, Config, CustomFuelCosts, Engine};

use super::api::Api;
use super::binary::Binary;
use super::errors;
use crate::builtins::prelude::*;

/// What one call from JavaScript may use.
const MOST_FRAMES: usize = 50_000;
const MOST_STACK_BYTES: usize = 4 << 20;
const ENGINE_SIZE: usize = 4 << 10;

/// A module in an engine. The `Weak` keeps its address from being used again.
type Translation = (Weak<Binary>, wasmi::Module);

/// An engine, and the modules that it has been given.
pub(super) struct Code {
    pub engine: Engine,
    modules: RefCell<FxHashMap<*const Binary, Translation>>,
    weight: Weight,
}

impl Code {
    pub fn new() -> Self {
        // Fuel only marks the times at which to look for an interrupt, and running out of it in the first translation of
        // a call could not be resumed.
        let costs =
            CustomFuelCosts { bytes_copied_per_fuel: 64, fuel_per_bytes_translated: 0, fuel_per_bytes_validated: 0 };
        let mut config = Config::default();
        config.consume_fuel(true).fuel_cost(costs).compilation_mode(CompilationMode::LazyTranslation);
        config.set_max_recursion_depth(MOST_FRAMES).set_max_stack_height(MOST_STACK_BYTES).set_max_cached_stacks(4);
        Self { engine: Engine::new(&config), modules: RefCell::default(), weight: Weight::new(ENGINE_SIZE) }
    }

    pub fn module_count(&self) -> usize {
        self.modules.borrow().len()
    }

    /// The module in this engine. Each function is translated when it is first called.
    pub fn load(&self, cx: &mut Context, api: Api, binary: &Arc<Binary>) -> Completion<wasmi::Module> {
        if let Some((_, module)) = self.modules.borrow().get(&Arc::as_ptr(binary)) {
            return Ok(module.clone());
        }
        cx.reserve(binary.translated_size())?;
        self.weight.set(self.weight.get() + binary.translated_size());
        // SAFETY: the bytes were valid with the engine's features, and preparing them has only changed their exports, to
        // entities that exist and that include each function which was exported before.
        let module = unsafe { wasmi::Module::new_unchecked(&self.engine, &binary.prepared) };
        let module = module.map_err(|error| api.error(cx, errors::COMPILE, error))?;
        self.modules.borrow_mut().insert(Arc::as_ptr(binary), (Arc::downgrade(binary), module.clone()));
        Ok(module)
    }
}
