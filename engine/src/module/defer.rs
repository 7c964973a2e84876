//! Deferred imports: which modules must run at once all the same, and running the rest when they are first needed.

use rustc_hash::FxHashSet;

use super::{Module, ModuleStatus};
use crate::explain::{Demand, Step};
use crate::{CallSite, Completion, Context, ImportPhase, PropertyKey};

/// How many frames of the host's own JavaScript may lie above the script that needs a module.
const MOST_FRAMES: usize = 32;

impl Module {
    /// The modules to run before this one, in order, each with the request that leads to it.
    pub(super) fn prerequisites(&self) -> Vec<(usize, Self)> {
        let mut list = Vec::new();
        for (request, import) in self.requested() {
            match self.phase(request) {
                ImportPhase::Evaluation => list.push((request, import)),
                ImportPhase::Defer => list.extend(import.awaiting_modules().into_iter().map(|it| (request, it))),
                ImportPhase::Source => {}
            }
        }
        list
    }

    /// Whether it and the rest of its cycle have ended, well or not.
    fn is_over(&self) -> bool {
        self.cycle_root().status() >= ModuleStatus::Evaluated
    }

    /// The first modules on each path from this one that `matches`. No path leads through one that is over, or that
    /// `skips`.
    fn nearest(&self, skips: impl Fn(&Self) -> bool, matches: impl Fn(&Self) -> bool) -> Vec<Self> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        let mut work = vec![self.clone()];
        while let Some(module) = work.pop() {
            if !seen.insert(module.0.id()) || module.is_over() || skips(&module) {
                continue;
            }
            if matches(&module) {
                found.push(module);
            } else {
                work.extend(module.dependencies().into_iter().rev());
            }
        }
        found
    }

    /// The modules of its graph that cannot be deferred, since a use of the namespace could not wait for them.
    ///
    /// <https://tc39.es/proposal-defer-import-eval/#sec-GatherAsynchronousTransitiveDependencies>
    pub(super) fn awaiting_modules(&self) -> Vec<Self> {
        self.nearest(|module| module.status() == ModuleStatus::Evaluating, Self::has_top_level_await)
    }

    /// A module of its graph that keeps it from running to its end at once.
    ///
    /// <https://tc39.es/proposal-defer-import-eval/#sec-ReadyForSyncExecution>
    fn obstacle(&self) -> Option<Self> {
        let is_busy = |module: &Self| matches!(module.status(), ModuleStatus::Evaluating | ModuleStatus::Waiting);
        self.nearest(|_| false, |module| is_busy(module) || module.has_top_level_await()).into_iter().next()
    }

    /// Runs the module for a use of its deferred namespace, or throws what it has thrown.
    ///
    /// <https://tc39.es/proposal-defer-import-eval/#sec-EvaluateModuleSync>
    pub(super) fn run_on_demand(&self, cx: &mut Context, demand: Demand, key: Option<&PropertyKey>) -> Completion<()> {
        if let Some(obstacle) = self.obstacle() {
            let (state, help) = match obstacle.status() {
                ModuleStatus::Evaluating => {
                    ("is still running", "use the namespace only in a function that is called later")
                }
                _ => ("has yet to get past a top-level await", "wait for it with `await import()` first"),
            };
            let subject =
                if obstacle == *self { "it".into() } else { format!("it needs '{}', which", obstacle.name()) };
            let thrown =
                cx.type_error(format!("Cannot use the deferred module '{}' yet: {subject} {state}", self.name()));
            return Err(cx.with_help(thrown, |_| Some(help.into())));
        }
        if self.status() == ModuleStatus::Linked {
            cx.tell(|cx| {
                let site = cx.call_sites(MOST_FRAMES).into_iter().find(|site| !site.source().is_built_in());
                (Step::ModuleNeeded { module: self.name(), demand, name: key.map(ToString::to_string) }, site)
            });
        }
        let evaluation = self.evaluate(cx)?;
        self.expect_settled(cx, &evaluation)
    }

    /// Tells an observer that the import at `site` does not run this module, if that is so.
    pub(super) fn tell_phase(&self, cx: &mut Context, phase: ImportPhase, site: CallSite) {
        match phase {
            ImportPhase::Source => cx.tell(|_| (Step::ModuleSource(self.name()), Some(site))),
            ImportPhase::Defer if self.status() == ModuleStatus::Linked => cx.tell(|_| {
                let awaiting = self.awaiting_modules().iter().map(Self::name).collect();
                (Step::ModuleDeferred { module: self.name(), awaiting }, Some(site))
            }),
            _ => {}
        }
    }
}
