//! Explains the order in which modules run: who waits for whom, and which cycle made a binding come too late.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Module, ModuleStatus};
use crate::explain::{Outcome, Step};
use crate::{Context, JsString, Value};

/// Of a longer cycle, only both ends are named.
const MOST_NAMED: usize = 12;

impl Module {
    pub(super) fn name(&self) -> String {
        self.source().name().into()
    }

    pub(super) fn has_started(&self) -> bool {
        self.0.read().body.as_ref().is_none_or(|body| body.get().read().has_started())
    }

    /// Tells an observer which of its prerequisites keep this module from starting.
    pub(super) fn tell_waits(&self, cx: &mut Context, prerequisites: &[(usize, Self)]) {
        cx.tell(|_| {
            let imports = prerequisites.iter().map(|(_, import)| import);
            let imports = imports.filter(|import| *import != self && import.is_awaited());
            (Step::ModuleWaits { module: self.name(), imports: imports.map(Self::name).collect() }, None)
        });
    }

    /// Tells an observer that the module of this request is one that has led here.
    pub(super) fn tell_cycle(&self, cx: &mut Context, request: usize, import: &Self) {
        let site = self.0.read().requests.get(request).map(|request| request.span);
        cx.tell(|_| (Step::ModuleCycle { module: self.name(), import: import.name() }, site.map(|it| self.site(it))));
    }

    pub(super) fn tell_never_starts(&self, cx: &mut Context, error: &Value) {
        cx.tell(|_| (Step::ModuleEnds(self.name(), Outcome::Threw(error.clone())), None));
    }

    /// The shortest chain of imports from this module to `goal`, without `goal` itself.
    fn path_to(&self, goal: &Self) -> Option<Vec<Self>> {
        let (mut importers, mut work) = (FxHashMap::<Self, Self>::default(), VecDeque::from([self.clone()]));
        while let Some(module) = work.pop_front() {
            for import in module.dependencies() {
                if import == *goal {
                    let back = std::iter::successors(Some(module.clone()), |link| importers.get(link).cloned());
                    return Some(back.collect::<Vec<_>>().into_iter().rev().collect());
                } else if import != *self && !importers.contains_key(&import) {
                    importers.insert(import.clone(), module.clone());
                    work.push_back(import);
                }
            }
        }
        None
    }

    /// Help for a read of this module's export `name`, which is not initialised.
    pub(super) fn help_for_early_export(&self, cx: &Context, name: &JsString) -> Option<String> {
        self.resolve_export(name).ok()?.module.help_for_early_binding(cx, name)
    }

    /// Help for a read of a binding that this module declares and has not initialised.
    fn help_for_early_binding(&self, cx: &Context, name: &JsString) -> Option<String> {
        let modules = || {
            cx.activations().take(256).filter_map(|function| Some((Self::from_value(&function.module())?, function)))
        };
        let (reader, _) = modules().find(|(_, function)| function.is_program()).or_else(|| modules().last())?;
        let what =
            if *name == "default" || *name == "%default" { "the default export".into() } else { format!("`{name}`") };
        let mut cycle = self.path_to(&reader).filter(|_| reader != *self)?;
        let middle = cycle.len();
        cycle.extend(reader.path_to(self).unwrap_or_else(|| vec![reader.clone()]));
        cycle.push(self.clone());
        let mut names = without_common_folder(&cycle);
        let (owner, reader) = (names[0].clone(), names[middle].clone());
        if names.len() > MOST_NAMED {
            names.splice(MOST_NAMED / 2..names.len() - MOST_NAMED / 2, ["…".to_string()]);
        }
        let state = match self.status() {
            ModuleStatus::Failed => "has failed before its declaration",
            _ if self.has_started() => "has not reached its declaration",
            _ => "has not run yet",
        };
        Some(format!(
            "{what} comes from {owner}, which {state}: in the import cycle {}, {reader} runs first; use it only in a \
             function that is called later, or move it to a module outside the cycle",
            names.join(" -> ")
        ))
    }
}

/// Help for the running function, which has used the variable `name` before it was initialised.
pub(crate) fn help_for_early_use(cx: &Context, name: &JsString) -> Option<String> {
    let function = cx.activations().next()?;
    let module = Module::from_value(&function.module())?;
    let record = module.0.read();
    if record.body.as_ref()?.get().read().resolve(name)?.get().is_some() {
        // It was a variable of the same name in an inner scope.
        return None;
    }
    match record.imports.iter().find(|import| import.local.name == *name) {
        Some(import) => module.dependency(import.request)?.help_for_early_export(cx, import.imported.as_ref()?),
        None => module.help_for_early_binding(cx, name),
    }
}

fn without_common_folder(modules: &[Module]) -> Vec<String> {
    let names: Vec<&str> = modules.iter().map(|module| module.source().name()).collect();
    let first = names.first().copied().unwrap_or_default();
    let mut folders = first.rmatch_indices(['/', '\\']).map(|(at, _)| &first[..=at]);
    let common = folders.find(|folder| names.iter().all(|name| name.starts_with(folder))).map_or(0, str::len);
    names.iter().map(|name| name[common..].into()).collect()
}
