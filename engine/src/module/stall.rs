//! Tells which modules wait for a top-level `await`, and why.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Module;
use crate::{CallSite, Context, JsString, Promise};

/// A module whose evaluation has begun and cannot go on for now.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stall {
    /// The module.
    pub module: Module,
    /// Whether its own code stands at an `await`. If not, that has not started, and it waits for its dependencies.
    pub is_awaiting: bool,
    /// The place of that `await`.
    pub site: Option<CallSite>,
    /// The modules that it waits for. If there are none, it awaits some other promise.
    pub waits_for: Vec<Wait>,
}

/// A module that a [`Stall`] waits for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Wait {
    /// One that it imports with a declaration, or that ends a cycle which it imports.
    Dependency(Module),
    /// An `import()` whose promise it awaits: directly, or through `then`, async functions and `Promise.all`.
    Import {
        /// The argument of the call.
        specifier: JsString,
        /// The place of the call.
        site: CallSite,
        /// The module, unless the loader has not answered yet.
        module: Option<Module>,
    },
}

impl Context {
    /// The modules that wait, each after those that it imports. When no job and no work of the host is left, they
    /// will wait for ever.
    pub fn stalled_modules(&self) -> Vec<Stall> {
        let mut stalls = Vec::new();
        let (mut by_module, mut by_promise) = (FxHashMap::default(), FxHashMap::default());
        for module in self.modules.waiting.values() {
            let running = module.0.read().evaluation.running.object();
            let is_awaiting = running.is_some();
            by_module.insert(module.0.id(), stalls.len());
            by_promise.extend(running.map(|promise| (promise.as_value().bits(), stalls.len())));
            let site = module.0.read().body.as_ref().and_then(|body| body.get().read().await_site());
            stalls.push(Stall { module: module.clone(), is_awaiting, site, waits_for: Vec::new() });
        }
        for module in self.modules.waiting.values() {
            let mut parents = module.waiting_parents();
            parents.dedup();
            for &index in parents.iter().filter_map(|parent| by_module.get(&parent.0.id())) {
                stalls[index].waits_for.push(Wait::Dependency(module.clone()));
            }
        }
        for import in self.modules.imports.values() {
            let Some((specifier, site)) = &import.call else { continue };
            for &index in all_dependents(&import.promise).iter().filter_map(|promise| by_promise.get(promise)) {
                let (specifier, site, module) = (specifier.clone(), site.clone(), import.module.clone());
                stalls[index].waits_for.push(Wait::Import { specifier, site, module });
            }
        }
        stalls
    }
}

/// The identities of the promises that wait for `promise`, at any distance.
fn all_dependents(promise: &Promise) -> FxHashSet<u64> {
    let mut found = FxHashSet::default();
    let mut work = promise.dependents();
    while let Some(promise) = work.pop() {
        if found.insert(promise.as_value().bits()) {
            work.extend(promise.dependents());
        }
    }
    found
}
