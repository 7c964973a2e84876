//! The record of one module, and the ways to make one.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;

use rustc_hash::FxHashSet;

use super::evaluate::Evaluation;
use super::exports::{Export, Exports};
use super::lazy::LazyExports;
use crate::context::RealmData;
use crate::eval::{ModuleBody, Variable};
use crate::heap::{Gc, GcSlot, Hosted, Slot, Weight, traced};
use crate::syntax::tree::{ExportSource, Import, ModuleRequest, Span};
use crate::{CallSite, Completion, Context, ImportPhase, JsString, Realm, Source, Value};

/// An ES module, a JSON module, or one whose exports the host supplies. It compares and hashes by identity.
#[derive(Clone, PartialEq, Eq)]
pub struct Module(pub(super) Gc<Record>);

/// How far a [`Module`] has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ModuleStatus {
    /// What it imports has not all been loaded.
    New,
    /// It and all that it imports are loaded.
    Loaded,
    /// Its imports are bound.
    Linked,
    /// It or something that it imports is running.
    Evaluating,
    /// It waits for a top-level `await`, its own or that of something that it imports.
    Waiting,
    /// It has run to its end.
    Evaluated,
    /// It has thrown, or something that it imports has.
    Failed,
}

type Supplier = Box<dyn FnOnce(&mut Context, &Module) -> Completion<()>>;

pub(super) struct Record {
    pub source: Source,
    realm: GcSlot<RealmData>,
    /// `None` for a synthetic module.
    pub body: Option<GcSlot<ModuleBody>>,
    pub supplier: RefCell<Option<Hosted<Supplier>>>,
    pub requests: Vec<ModuleRequest>,
    /// The module for each request.
    pub loaded: Box<[OnceCell<GcSlot<Record>>]>,
    pub imports: Vec<Import>,
    pub exports: Exports,
    pub lazy_exports: LazyExports,
    pub awaits: bool,
    pub status: Cell<ModuleStatus>,
    pub evaluation: Evaluation,
    pub namespace: Slot,
    pub deferred_namespace: Slot,
    pub source_object: Slot,
    pub meta: Slot,
    /// For a module of a shadow realm, the one that it is a copy of.
    pub original: OnceCell<GcSlot<Record>>,
    _weight: Weight,
}
traced!(Record {
    realm,
    body,
    loaded,
    exports,
    lazy_exports,
    evaluation,
    namespace,
    deferred_namespace,
    source_object,
    meta,
    original
});

impl Record {
    fn new(cx: &Context, source: &Source, exports: Exports) -> Self {
        Self {
            source: source.clone(),
            realm: GcSlot::new(&cx.realm.0),
            body: None,
            supplier: RefCell::default(),
            requests: Vec::new(),
            loaded: Box::default(),
            imports: Vec::new(),
            _weight: Weight::new(exports.own.len() * 64),
            exports,
            lazy_exports: LazyExports::default(),
            awaits: false,
            status: Cell::new(ModuleStatus::Loaded),
            evaluation: Evaluation::default(),
            namespace: Slot::undefined(),
            deferred_namespace: Slot::undefined(),
            source_object: Slot::undefined(),
            meta: Slot::undefined(),
            original: OnceCell::new(),
        }
    }
}

impl Module {
    /// Parses an ES module for the current realm, and throws its SyntaxError.
    pub fn parse(cx: &mut Context, source: &Source) -> Completion<Self> {
        let (body, tables) = ModuleBody::parse(cx, source)?;
        let own = tables.exports.into_iter().filter_map(|export| {
            let binding = match export.source {
                ExportSource::Local(local) => Export::Local(body.variable(&local)?, local),
                ExportSource::Other { request, imported: None } => Export::Whole(request),
                ExportSource::Other { request, imported: Some(name) } => {
                    Export::Indirect { request, name, span: export.exported.span }
                }
            };
            Some((export.exported.name, binding))
        });
        let exports = Exports::new(own.collect(), tables.star_exports);
        Ok(Self(Gc::new(Record {
            body: Some(GcSlot::new(&body)),
            loaded: tables.requests.iter().map(|_| OnceCell::new()).collect(),
            requests: tables.requests,
            imports: tables.imports,
            awaits: tables.awaits,
            status: Cell::new(ModuleStatus::New),
            ..Record::new(cx, source, exports)
        })))
    }

    /// Parses a JSON module, whose only export is `default`, and throws its SyntaxError.
    pub fn json(cx: &mut Context, source: &Source) -> Completion<Self> {
        let value = cx.parse_json_source(source)?;
        Ok(Self::with_default(cx, source, value))
    }

    /// A module with no code, whose only export is `default`. `source` gives it its name; the text may be empty.
    pub fn with_default(cx: &mut Context, source: &Source, value: impl Into<Value>) -> Self {
        let module = Self::synthetic(cx, source, ["default"], |_, _| Ok(()));
        module.set_export("default", value);
        module
    }

    /// A module with these exports and no code. They are `undefined` until they are [set](Self::set_export), which
    /// `evaluate` is meant to do when the module's turn comes. `source` gives it its name; the text may be empty.
    pub fn synthetic(
        cx: &mut Context,
        source: &Source,
        names: impl IntoIterator<Item = impl Into<JsString>>,
        evaluate: impl FnOnce(&mut Context, &Self) -> Completion<()> + 'static,
    ) -> Self {
        Self::synthetic_with_imports(cx, source, &[], names, evaluate)
    }

    /// A [synthetic](Self::synthetic) module whose turn comes after that of the modules which the loader gives for
    /// `specifiers`. `evaluate` finds them with [`imported_modules`](Self::imported_modules).
    pub fn synthetic_with_imports(
        cx: &mut Context,
        source: &Source,
        specifiers: &[&str],
        names: impl IntoIterator<Item = impl Into<JsString>>,
        evaluate: impl FnOnce(&mut Context, &Self) -> Completion<()> + 'static,
    ) -> Self {
        // The host's iterator might collect garbage, so it is spent before the first variable is made.
        let names: Vec<JsString> = names.into_iter().map(Into::into).collect();
        let own: HashMap<_, _, _> = names
            .into_iter()
            .map(|name| (name.clone(), Export::Local(Variable::new(Value::UNDEFINED), name)))
            .collect();
        let request = |&specifier: &&str| ModuleRequest {
            specifier: specifier.into(),
            attributes: Vec::new(),
            phase: ImportPhase::Evaluation,
            span: Span { start: 0, end: 0 },
        };
        let record = Record {
            requests: specifiers.iter().map(request).collect(),
            loaded: specifiers.iter().map(|_| OnceCell::new()).collect(),
            status: Cell::new(if specifiers.is_empty() { ModuleStatus::Loaded } else { ModuleStatus::New }),
            ..Record::new(cx, source, Exports::new(own, Vec::new()))
        };
        record.supplier.replace(Some(Hosted::new(Box::new(evaluate))));
        Self(Gc::new(record))
    }

    /// Sets an export of a synthetic module, and tells whether this is one that has such an export.
    pub fn set_export(&self, name: impl Into<JsString>, value: impl Into<Value>) -> bool {
        let name = name.into();
        let Some(Export::Local(variable, _)) = self.0.exports.own.get(&name).filter(|_| self.0.body.is_none()) else {
            return false;
        };
        variable.set(value.into());
        self.0.lazy_exports.cancel(&name);
        true
    }

    /// The specifier and the module of each thing that it imports, in order, as far as they are loaded.
    pub fn imported_modules(&self) -> Vec<(JsString, Self)> {
        self.requested().map(|(request, module)| (self.0.read().requests[request].specifier.clone(), module)).collect()
    }

    /// The source that it was made from.
    pub fn source(&self) -> &Source {
        &self.0.read().source
    }

    /// How far it has come.
    pub fn status(&self) -> ModuleStatus {
        self.0.read().status.get()
    }

    /// Whether its own code has a top-level `await`.
    pub fn has_top_level_await(&self) -> bool {
        self.0.read().awaits
    }

    pub(super) fn from_value(value: &Value) -> Option<Self> {
        Gc::from_value(value).cloned().map(Self)
    }

    pub(super) fn realm(&self) -> Realm {
        Realm(self.0.read().realm.get())
    }

    pub(super) fn site(&self, span: Span) -> CallSite {
        CallSite::at(self.source(), span.start..span.end)
    }

    /// The module for one of its requests, if there is such a request and it has been loaded.
    pub(super) fn dependency(&self, request: usize) -> Option<Self> {
        self.0.read().loaded.get(request)?.get().map(|record| Self(record.get()))
    }

    pub(super) fn phase(&self, request: usize) -> ImportPhase {
        self.0.read().requests[request].phase
    }

    /// The module of each request, in order, as far as they are loaded.
    pub(super) fn requested(&self) -> impl Iterator<Item = (usize, Self)> {
        (0..).map_while(|request| Some((request, self.dependency(request)?)))
    }

    /// The modules that it is linked with: all that it imports, unless it takes only their source.
    pub(super) fn dependencies(&self) -> Vec<Self> {
        let linked = self.requested().filter(|&(request, _)| self.phase(request) != ImportPhase::Source);
        linked.map(|(_, module)| module).collect()
    }

    /// This module and those that `next` leads to at any depth, each after those that it leads to. A module for which
    /// `next` gives `None` is left out.
    pub(super) fn graph(&self, next: impl Fn(&Self) -> Option<Vec<Self>>) -> Vec<Self> {
        let enter = |module: Self| next(&module).map(|rest| (module, rest.into_iter()));
        let mut order = Vec::new();
        let mut seen = FxHashSet::from_iter([self.0.id()]);
        let mut path = Vec::from_iter(enter(self.clone()));
        while let Some((_, rest)) = path.last_mut() {
            match rest.find(|module| seen.insert(module.0.id())) {
                Some(module) => path.extend(enter(module)),
                None => order.extend(path.pop().map(|(module, _)| module)),
            }
        }
        order
    }
}

impl std::hash::Hash for Module {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.id());
    }
}

impl std::fmt::Debug for Module {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Module({:?}, {:?})", self.source().name(), self.status())
    }
}
