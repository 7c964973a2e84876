//! Follows an exported name through `export … from` and `export *` to the variable behind it.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;

use rustc_hash::FxHashSet;

use super::Module;
use super::record::Record;
use crate::eval::Variable;
use crate::heap::{GcSlot, Trace, Tracer, traced};
use crate::syntax::tree::Span;
use crate::{Context, ImportPhase, JsString};

pub(super) type ByName<T> = HashMap<JsString, T, foldhash::fast::RandomState>;

/// A module's `export *` clauses are searched this often before they are indexed.
const SEARCHES_BEFORE_INDEX: u8 = 8;

pub(super) enum Export {
    /// A variable, and its own name.
    Local(Variable, JsString),
    Indirect {
        request: usize,
        name: JsString,
        span: Span,
    },
    /// The namespace or the source object that a request gives.
    Whole(usize),
}

impl Trace for Export {
    fn trace(&self, tracer: &mut Tracer) {
        if let Self::Local(variable, _) = self {
            variable.trace(tracer);
        }
    }
}

/// Where an exported name ends.
pub(super) struct Binding {
    pub module: Module,
    part: Part,
}

#[derive(Clone, PartialEq)]
enum Part {
    /// One of the module's own exports.
    Export(JsString),
    /// What an import of the whole module gives in this phase.
    Whole(ImportPhase),
}

struct StoredBinding(GcSlot<Record>, Part);
traced!(StoredBinding { 0 });

pub(super) enum Unresolved {
    Missing,
    /// It leads only back to itself.
    Circular,
    Ambiguous(Module, Module),
}

pub(super) struct Exports {
    pub own: ByName<Export>,
    stars: Vec<usize>,
    /// The answers so far, which keep a long chain of re-exports from being walked once for each link.
    resolved: RefCell<ByName<StoredBinding>>,
    searches: Cell<u8>,
    /// Each name that the `export *` clauses lead to, with the module that declares it unless several do.
    star_index: OnceCell<ByName<Option<GcSlot<Record>>>>,
}
traced!(Exports { own, resolved, star_index });

impl Exports {
    pub fn new(own: ByName<Export>, stars: Vec<usize>) -> Self {
        Self { own, stars, resolved: RefCell::default(), searches: Cell::new(0), star_index: OnceCell::new() }
    }
}

impl Binding {
    /// Its name among the module's own exports, unless it stands for the whole module.
    pub fn export_name(&self) -> Option<&JsString> {
        if let Part::Export(name) = &self.part { Some(name) } else { None }
    }

    fn local(&self) -> Option<(&Variable, &JsString)> {
        match self.module.0.read().exports.own.get(self.export_name()?)? {
            Export::Local(variable, local) => Some((variable, local)),
            _ => None,
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        self.module == other.module
            && match self.local().zip(other.local()) {
                Some(((_, own), (_, others))) => own == others,
                None => self.part == other.part,
            }
    }

    /// The variable, which the caller must store before the next safe point.
    pub fn variable(&self, cx: &mut Context) -> Variable {
        match self.part {
            Part::Whole(phase) => Variable::new(self.module.in_phase(cx, phase)),
            Part::Export(_) => self.local().expect("a search ends only at a local export").0.clone(),
        }
    }
}

impl Module {
    fn star_modules(&self) -> impl DoubleEndedIterator<Item = Self> {
        self.0.read().exports.stars.iter().filter_map(|&request| self.dependency(request))
    }

    fn star_index(&self) -> &ByName<Option<GcSlot<Record>>> {
        self.0.exports.star_index.get_or_init(|| {
            let mut index = ByName::default();
            let mut seen = FxHashSet::from_iter([self.0.id()]);
            let mut work: Vec<Self> = self.star_modules().collect();
            while let Some(module) = work.pop() {
                if seen.insert(module.0.id()) {
                    for name in module.0.read().exports.own.keys().filter(|name| **name != "default") {
                        index.entry(name.clone()).and_modify(|one| *one = None).or_insert(Some(GcSlot::new(&module.0)));
                    }
                    work.extend(module.star_modules());
                }
            }
            index
        })
    }

    /// The modules to ask for a name that this one does not declare.
    fn star_candidates(&self, name: &JsString) -> Vec<Self> {
        let exports = &self.0.read().exports;
        if exports.stars.is_empty() || *name == "default" {
            return Vec::new();
        }
        exports.searches.update(|searches| searches.saturating_add(1));
        if exports.searches.get() > SEARCHES_BEFORE_INDEX {
            match self.star_index().get(name) {
                None => return Vec::new(),
                Some(Some(only)) => return vec![Self(only.get())],
                Some(None) => {}
            }
        }
        self.star_modules().rev().collect()
    }

    /// <https://tc39.es/ecma262/#sec-getexportednames>, sorted.
    pub(super) fn exported_names(&self) -> Vec<JsString> {
        let mut names: Vec<_> = self.0.read().exports.own.keys().chain(self.star_index().keys()).cloned().collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// <https://tc39.es/ecma262/#sec-resolveexport>
    pub(super) fn resolve_export(&self, name: &JsString) -> Result<Binding, Unresolved> {
        if let Some(Export::Local(..)) = self.0.read().exports.own.get(name) {
            return Ok(Binding { module: self.clone(), part: Part::Export(name.clone()) });
        }
        let binding = self.search_export(name)?;
        let stored = StoredBinding(GcSlot::new(&binding.module.0), binding.part.clone());
        self.0.exports.resolved.borrow_mut().insert(name.clone(), stored);
        Ok(binding)
    }

    fn search_export(&self, name: &JsString) -> Result<Binding, Unresolved> {
        let mut found: Option<Binding> = None;
        let mut failure = Unresolved::Missing;
        let mut seen = HashMap::<_, (), foldhash::fast::RandomState>::default();
        let mut work = vec![(self.clone(), name.clone())];
        while let Some((module, name)) = work.pop() {
            let exports = &module.0.read().exports;
            let own = exports.own.get(&name);
            if seen.insert((module.0.id(), name.clone()), ()).is_some() {
                if own.is_some() {
                    failure = Unresolved::Circular;
                }
                continue;
            }
            let binding = match (exports.resolved.borrow().get(&name), own) {
                (Some(known), _) => Some(Binding { module: Self(known.0.get()), part: known.1.clone() }),
                (_, Some(Export::Local(..))) => Some(Binding { module: module.clone(), part: Part::Export(name) }),
                (_, Some(&Export::Whole(request))) => {
                    let part = Part::Whole(module.phase(request));
                    module.dependency(request).map(|module| Binding { module, part })
                }
                (_, Some(Export::Indirect { request, name, .. })) => {
                    work.extend(module.dependency(*request).map(|next| (next, name.clone())));
                    None
                }
                (_, None) => {
                    work.extend(module.star_candidates(&name).into_iter().map(|next| (next, name.clone())));
                    None
                }
            };
            match (&found, binding) {
                (Some(first), Some(second)) if !first.is_same(&second) => {
                    return Err(Unresolved::Ambiguous(first.module.clone(), second.module));
                }
                (None, binding) => found = binding,
                _ => {}
            }
        }
        found.ok_or(failure)
    }
}
