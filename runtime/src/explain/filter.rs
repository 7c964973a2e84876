//! Decides which events and warnings are shown: none from inside the host's modules, and maybe one class alone.

use espalier_engine::{Event, Step, Warning};

use crate::report::is_built_in;

#[derive(Default)]
pub(super) struct Filter {
    only: Option<String>,
    has_met_class: bool,
    /// Whether each open step is shown, innermost last.
    open: Vec<bool>,
    /// How many of them are.
    depth: usize,
}

/// The module that a step is about, if it is about one.
pub(super) fn module_of(step: &Step) -> Option<&str> {
    match step {
        Step::ModuleStarts(module)
        | Step::ModuleAwaits(module)
        | Step::ModuleResumes(module)
        | Step::ModuleEnds(module, _)
        | Step::ModuleSource(module)
        | Step::ModuleDeferred { module, .. }
        | Step::ModuleNeeded { module, .. }
        | Step::ModuleWaits { module, .. }
        | Step::ModuleCycle { module, .. } => Some(module),
        _ => None,
    }
}

impl Filter {
    pub fn new(only: Option<&str>) -> Self {
        Self { only: only.map(Into::into), ..Self::default() }
    }

    /// How many shown steps are open around the event, or `None` if it is hidden. It must see every event.
    pub fn depth_of(&mut self, event: &Event) -> Option<usize> {
        if let Step::End(_) = event.step {
            self.open.pop().filter(|&is_shown| is_shown)?;
            self.depth -= 1;
            return Some(self.depth);
        }
        let (is_shown, depth) = (self.shows(event), self.depth);
        if event.step.opens() {
            self.open.push(is_shown);
            self.depth += usize::from(is_shown);
        }
        is_shown.then_some(depth)
    }

    fn shows(&mut self, event: &Event) -> bool {
        if let Some(module) = module_of(&event.step) {
            return self.only.is_none() && !is_built_in(module);
        } else if event.site.as_ref().is_some_and(|site| is_built_in(site.source().name())) {
            return false;
        }
        let is_wanted = |name: &String| self.only.as_ref().is_none_or(|only| only == name);
        let is_wanted = match &event.step {
            Step::Class { class, .. } => is_wanted(class),
            Step::Construct { class, new_target, ancestors, .. } => {
                [class, new_target].into_iter().chain(ancestors).any(is_wanted)
            }
            _ => return self.open.last() == Some(&true),
        };
        self.has_met_class |= is_wanted;
        is_wanted || self.depth > 0
    }

    pub fn passes(&self, warning: &Warning) -> bool {
        let is_wanted = self.depth > 0 || self.only.as_ref().is_none_or(|only| *only == warning.class);
        is_wanted && !is_built_in(warning.field.site.source().name())
    }

    /// The name that was asked for, if no class has had it.
    pub fn unmet_name(&self) -> Option<&str> {
        self.only.as_deref().filter(|_| !self.has_met_class)
    }
}
