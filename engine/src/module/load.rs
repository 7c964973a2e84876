//! Loading: asks the host for each module of a graph.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Module, ModuleStatus};
use crate::builtins::error;
use crate::heap::GcSlot;
use crate::{CallSite, Completion, Context, ErrorKind, ImportPhase, JsString, Object, Promise, Realm, Source, Value};

/// Finds modules for a [`Context`].
pub trait ModuleLoader {
    /// Gives the module that `request` names, or throws. To answer later, keep a clone of the request, give `None`,
    /// and [finish](ImportRequest::finish) it when the module is there.
    ///
    /// The loader keeps the cache: all requests that mean the same module must get the same [`Module`].
    fn load(&self, cx: &mut Context, request: &ImportRequest) -> Completion<Option<Module>>;

    /// Adds properties to a module's `import.meta`, when that is first used.
    fn fill_import_meta(&self, _cx: &mut Context, _module: &Module, _meta: &Object) -> Completion<()> {
        Ok(())
    }

    /// Whether `key` may stand in `with { … }`. By default only `type` may.
    fn supports_attribute(&self, key: &JsString) -> bool {
        *key == "type"
    }
}

/// An `import` declaration or an `import()` call that needs its module.
#[derive(Clone)]
pub struct ImportRequest(Rc<Request>);

pub(super) struct Request {
    pub referrer: Source,
    /// The module that imports, as the loader knows it.
    pub module: Option<Module>,
    pub realm: Realm,
    pub specifier: JsString,
    pub attributes: Vec<(JsString, JsString)>,
    pub phase: ImportPhase,
    pub site: CallSite,
    pub asker: Asker,
    pub is_finished: Cell<bool>,
}

pub(super) enum Asker {
    /// The request with this index, of a module in a graph.
    Graph(Rc<GraphLoad>, Module, usize),
    /// The `import()` with this number.
    Call(u64),
}

impl ImportRequest {
    /// The specifier as it is written, such as `./cart.js`.
    pub fn specifier(&self) -> &JsString {
        &self.0.specifier
    }

    /// The keys and values of `with { … }`, sorted by key.
    pub fn attributes(&self) -> &[(JsString, JsString)] {
        &self.0.attributes
    }

    /// The value of one attribute, such as `type`.
    pub fn attribute(&self, key: &str) -> Option<&JsString> {
        self.attributes().iter().find(|(name, _)| *name == key).map(|(_, value)| value)
    }

    /// How far the module will be taken. The answer must be the same module in every phase.
    pub fn phase(&self) -> ImportPhase {
        self.0.phase
    }

    /// The source of the module or script that imports.
    pub fn referrer(&self) -> &Source {
        &self.0.referrer
    }

    /// The module that imports, unless a script does.
    pub fn referring_module(&self) -> Option<&Module> {
        self.0.module.as_ref()
    }

    /// The place of the import.
    pub fn site(&self) -> &CallSite {
        &self.0.site
    }

    /// Whether it is an `import()` call.
    pub fn is_dynamic(&self) -> bool {
        matches!(self.0.asker, Asker::Call(_))
    }

    /// Answers with the module, or with the reason why there is none. Only the first answer counts. The loader may be
    /// asked for further modules at once; no module runs before the next [`run_jobs`](Context::run_jobs).
    pub fn finish(&self, cx: &mut Context, result: Result<Module, Value>) -> Completion<()> {
        if self.0.is_finished.replace(true) {
            return Ok(());
        }
        let result = super::copies::localize(cx, self, &self.0.realm, result)?;
        match &self.0.asker {
            Asker::Call(number) => super::import::proceed(cx, *number, result),
            Asker::Graph(load, referrer, request) => {
                load.unanswered.update(|count| count - 1);
                match result {
                    Ok(module) => load.add(referrer, *request, &module),
                    Err(error) => load.promise.reject(cx, error),
                }
                load.proceed(cx)
            }
        }
    }

    /// <https://tc39.es/ecma262/#sec-HostLoadImportedModule>
    pub(super) fn send(cx: &mut Context, request: Request) -> Completion<()> {
        let request = Self(Rc::new(request));
        let answer = cx.attempt(|cx| {
            cx.poll()?;
            match request.0.realm.of_loader() {
                own if own.0 == request.0.realm.0 => request.ask(cx),
                host => cx.in_realm(&host, |cx| request.ask(cx)),
            }
        })?;
        answer.transpose().map_or(Ok(()), |result| request.finish(cx, result))
    }

    fn ask(&self, cx: &mut Context) -> Completion<Option<Module>> {
        let (kind, message) = match cx.modules.loader.clone() {
            None => {
                (ErrorKind::Type, format!("Cannot import '{}': this context has no module loader", self.specifier()))
            }
            Some(loader) => match self.attributes().iter().find(|(key, _)| !loader.supports_attribute(key)) {
                None => return loader.load(cx, self),
                Some((key, value)) => (
                    if self.is_dynamic() { ErrorKind::Type } else { ErrorKind::Syntax },
                    format!("Import attribute \"{key}\" with value \"{value}\" is not supported"),
                ),
            },
        };
        let error = error::create_at(cx, kind, message.into(), self.site().clone());
        Err(cx.throw(error))
    }
}

/// The loading of one graph.
pub(super) struct GraphLoad {
    promise: Promise,
    visited: RefCell<FxHashSet<Module>>,
    /// The modules being gone through, each with its next request.
    path: RefCell<Vec<(Module, usize)>>,
    unanswered: Cell<usize>,
    /// Keeps a loader that answers at once from recursing.
    is_proceeding: Cell<bool>,
}

impl GraphLoad {
    fn visit(&self, module: &Module) {
        if module.status() == ModuleStatus::New && self.visited.borrow_mut().insert(module.clone()) {
            self.path.borrow_mut().push((module.clone(), 0));
        }
    }

    fn add(&self, referrer: &Module, request: usize, module: &Module) {
        let first = referrer.0.loaded[request].get_or_init(|| GcSlot::new(&module.0));
        if referrer.phase(request) != ImportPhase::Source {
            self.visit(&Module(first.get()));
        }
    }

    /// <https://tc39.es/ecma262/#sec-InnerModuleLoading>
    fn proceed(self: &Rc<Self>, cx: &mut Context) -> Completion<()> {
        if self.is_proceeding.replace(true) {
            return Ok(());
        }
        let result = self.send_requests(cx);
        self.is_proceeding.set(false);
        result?;
        if self.unanswered.get() == 0 && self.promise.outcome().is_none() {
            for module in self.visited.take() {
                module.0.status.update(|status| status.max(ModuleStatus::Loaded));
            }
            self.promise.resolve(cx, Value::UNDEFINED)?;
        }
        Ok(())
    }

    fn send_requests(self: &Rc<Self>, cx: &mut Context) -> Completion<()> {
        while self.promise.outcome().is_none() {
            let Some((module, index)) = self.path.borrow_mut().pop() else { break };
            let Some(request) = module.0.read().requests.get(index) else { continue };
            self.path.borrow_mut().push((module.clone(), index + 1));
            if let Some(dependency) = module.dependency(index) {
                self.add(&module, index, &dependency);
                continue;
            }
            self.unanswered.update(|count| count + 1);
            let request = Request {
                referrer: module.source().clone(),
                module: Some(module.original()),
                realm: module.realm(),
                specifier: request.specifier.clone(),
                attributes: request.attributes.clone(),
                phase: request.phase,
                site: module.site(request.span),
                asker: Asker::Graph(Rc::clone(self), module.clone(), index),
                is_finished: Cell::new(false),
            };
            ImportRequest::send(cx, request)?;
        }
        Ok(())
    }
}

impl Module {
    /// Has the [loader](Context::set_module_loader) load all that this module imports, at any depth. If the loader
    /// answers at once, the promise is already settled.
    ///
    /// <https://tc39.es/ecma262/#sec-LoadRequestedModules>
    pub fn load(&self, cx: &mut Context) -> Completion<Promise> {
        let load = Rc::new(GraphLoad {
            promise: Promise::new(cx),
            visited: RefCell::default(),
            path: RefCell::default(),
            unanswered: Cell::new(0),
            is_proceeding: Cell::new(false),
        });
        load.visit(self);
        load.proceed(cx)?;
        Ok(load.promise.clone())
    }
}

impl Context {
    /// Sets what finds the modules for `import` and `import()`. Without a loader, every import fails.
    pub fn set_module_loader(&mut self, loader: Rc<dyn ModuleLoader>) {
        self.modules.loader = Some(loader);
    }
}
