//! The ways to go from a module to its result in one step (`import()`, and the host's two), and `import.meta`.

use std::cell::Cell;

use super::load::{Asker, Request};
use super::{ImportRequest, Module, ModuleStatus};
use crate::builtins::promise::{Outcome, promising};
use crate::{CallSite, Completion, Context, ErrorKind, ImportPhase, JsString, Object, Promise, Source, Value, key};

/// An `import()` or a [`Module::run`] that is not settled.
pub(super) struct PendingImport {
    pub promise: Promise,
    /// The specifier and the place, unless the host has started it.
    pub call: Option<(JsString, CallSite)>,
    /// `None` until the loader has answered.
    pub module: Option<Module>,
    phase: ImportPhase,
    /// How many modules an `import.defer()` still waits for.
    unfinished: usize,
}

impl PendingImport {
    fn new(promise: &Promise, call: Option<(JsString, CallSite)>, phase: ImportPhase) -> Self {
        Self { promise: promise.clone(), call, module: None, phase, unfinished: 0 }
    }
}

fn pending<'a>(cx: &'a mut Context, number: &Value) -> Option<&'a mut PendingImport> {
    cx.modules.imports.get_mut(&(number.as_number()? as u64))
}

impl Module {
    /// [Loads](Self::load), [links](Self::link) and [evaluates](Self::evaluate) it. The work is done by
    /// [jobs](Context::run_jobs); the promise is fulfilled with `undefined`, or rejected with the error of any step.
    pub fn run(&self, cx: &mut Context) -> Completion<Promise> {
        let (promise, number) = (Promise::new(cx), cx.modules.tick());
        cx.modules.imports.insert(number, PendingImport::new(&promise, None, ImportPhase::Evaluation));
        proceed(cx, number, Ok(self.clone()))?;
        Ok(promise)
    }

    /// Loads, links and evaluates it at once, as `require` does, and gives its [namespace](Self::namespace).
    ///
    /// It throws before anything runs if the loader answers later, if the graph has a top-level `await` that is not
    /// over, or if a module of the graph is running now. The `code` of the last two errors is Node's.
    pub fn run_now(&self, cx: &mut Context) -> Completion<Object> {
        let name = self.source().name();
        let loading = self.load(cx)?;
        self.expect_settled(cx, &loading)?;
        self.link(cx)?;
        let unfinished = self.graph(|module| {
            let prerequisites = || module.prerequisites().into_iter().map(|(_, module)| module).collect();
            (module.status() < ModuleStatus::Evaluated).then(prerequisites)
        });
        if let Some(running) = unfinished.iter().rfind(|module| module.status() == ModuleStatus::Evaluating) {
            let message =
                format!("Cannot require() ES Module {name} in a cycle: {} is running", running.source().name());
            return Err(refuse(cx, "ERR_REQUIRE_CYCLE_MODULE", message));
        } else if let Some(waiting) = unfinished.iter().find(|module| module.has_top_level_await()) {
            let message = format!(
                "require() cannot be used on an ESM graph with top-level await. Use import() instead. The await is in {}",
                waiting.source().name()
            );
            return Err(refuse(cx, "ERR_REQUIRE_ASYNC_MODULE", message));
        }
        let evaluation = self.evaluate(cx)?;
        self.expect_settled(cx, &evaluation)?;
        Ok(self.namespace(cx))
    }

    pub(super) fn expect_settled(&self, cx: &mut Context, promise: &Promise) -> Completion<()> {
        promise.mark_handled();
        match promise.outcome() {
            Some(outcome) => outcome.map(drop).map_err(|error| cx.throw(error)),
            None => {
                let message =
                    format!("The module {} cannot be had at once. Use import() instead", self.source().name());
                Err(refuse(cx, "ERR_REQUIRE_ASYNC_MODULE", message))
            }
        }
    }
}

fn refuse(cx: &mut Context, code: &str, message: String) -> crate::Thrown {
    let error = crate::builtins::error::create(cx, ErrorKind::Error, message.into());
    error.insert(key!("code"), code, crate::Attributes::ALL);
    cx.throw(error)
}

/// `import(specifier, options)` in code from `source`. `module` is what its `ModuleBody` was given, or `undefined`.
///
/// <https://tc39.es/ecma262/#sec-evaluate-import-call>
pub(crate) fn import_dynamically(
    cx: &mut Context,
    source: &Source,
    module: &Value,
    phase: ImportPhase,
    specifier: &Value,
    options: &Value,
) -> Completion<Value> {
    let site = cx.call_sites(1).pop().unwrap_or_else(|| CallSite::at(source, 0..0));
    promising(cx, |cx, promise| {
        let specifier = specifier.to_string(cx)?;
        let attributes = read_attributes(cx, options)?;
        if let Some(import) = source.importer() {
            if phase != ImportPhase::Evaluation {
                let name = if phase == ImportPhase::Source { "source" } else { "defer" };
                return Err(
                    cx.type_error(format!("import.{name}() is not supported in code with an importer of its own"))
                );
            }
            let namespace = import(cx, specifier, attributes).map_err(|thrown| cx.claim(thrown))?;
            return promise.resolve(cx, namespace);
        }
        let number = cx.modules.tick();
        let call = Some((specifier.clone(), site.clone()));
        cx.modules.imports.insert(number, PendingImport::new(promise, call, phase));
        let request = Request {
            referrer: source.clone(),
            module: Module::from_value(module).map(|module| module.original()),
            realm: cx.realm(),
            specifier,
            attributes,
            phase,
            site,
            asker: Asker::Call(number),
            is_finished: Cell::new(false),
        };
        ImportRequest::send(cx, request)
    })
}

fn read_attributes(cx: &mut Context, options: &Value) -> Completion<Vec<(JsString, JsString)>> {
    let mut attributes = Vec::new();
    if options.is_undefined() {
        return Ok(attributes);
    } else if !options.is_object() {
        return Err(cx.type_error("The second argument of import() must be an object"));
    }
    let mut with = options.get(cx, key!("with"))?;
    if with.is_undefined() {
        // The older name, which Node 20 still takes.
        with = options.get(cx, key!("assert"))?;
    }
    if with.is_undefined() {
        return Ok(attributes);
    }
    let Some(with) = with.as_object() else { return Err(cx.type_error("The 'with' option must be an object")) };
    let mut entries = Vec::new();
    for key in with.own_keys(cx)?.into_iter().filter(|key| key.as_symbol().is_none()) {
        if with.own_attributes(cx, &key)?.is_some_and(crate::Attributes::enumerable) {
            entries.push((with.get(cx, &key)?, key));
        }
    }
    for (value, key) in entries {
        let Some(value) = value.as_string() else {
            return Err(cx.type_error("Import attribute value must be a string"));
        };
        attributes.push((key.to_value().to_string(cx)?, value.clone()));
    }
    attributes.sort_unstable();
    Ok(attributes)
}

/// <https://tc39.es/ecma262/#sec-ContinueDynamicImport>
pub(super) fn proceed(cx: &mut Context, number: u64, result: Result<Module, Value>) -> Completion<()> {
    let module = match result {
        Ok(module) => module,
        Err(error) => return conclude(cx, [Value::UNDEFINED, number.into()], Err(error)),
    };
    if let Some(import) = cx.modules.imports.get_mut(&number) {
        import.module = Some(module.clone());
        if let (ImportPhase::Source, Some((_, site))) = (import.phase, import.call.clone()) {
            let outcome = cx.attempt(|cx| module.require_source_object(cx, site.clone()))?;
            if outcome.is_ok() {
                module.tell_phase(cx, ImportPhase::Source, site);
            }
            return conclude(cx, [Value::UNDEFINED, number.into()], outcome.map(Value::from));
        }
    }
    module.load(cx)?.subscribe(cx, link_and_evaluate, [module.0.as_value(), &number.into()]);
    Ok(())
}

fn link_and_evaluate(cx: &mut Context, data: [Value; 2], loaded: Outcome) -> Completion<()> {
    let (Some(module), Ok(_)) = (Module::from_value(&data[0]), &loaded) else { return conclude(cx, data, loaded) };
    let deferral = pending(cx, &data[1]).filter(|import| import.phase == ImportPhase::Defer);
    let deferral = deferral.and_then(|import| import.call.clone());
    let evaluation = cx.attempt(|cx| {
        cx.in_realm(&module.realm(), |cx| module.link(cx))?;
        let Some((_, site)) = deferral else { return module.evaluate(cx).map(Some) };
        module.tell_phase(cx, ImportPhase::Defer, site);
        evaluate_all(cx, &module.awaiting_modules(), &data[1])
    })?;
    match evaluation {
        Ok(Some(evaluation)) => evaluation.subscribe(cx, conclude, data.each_ref()),
        Ok(None) => conclude(cx, data, Ok(Value::UNDEFINED))?,
        Err(error) => conclude(cx, data, Err(error))?,
    }
    Ok(())
}

/// Runs `modules` for the import with this number, and gives the promise of their ends if there are any.
fn evaluate_all(cx: &mut Context, modules: &[Module], number: &Value) -> Completion<Option<Promise>> {
    let Some(import) = pending(cx, number).filter(|_| !modules.is_empty()) else { return Ok(None) };
    import.unfinished = modules.len();
    let all = Promise::new(cx);
    let evaluations = modules.iter().map(|module| module.evaluate(cx)).collect::<Completion<Vec<_>>>()?;
    for evaluation in evaluations {
        evaluation.subscribe(cx, count_down, [all.as_value(), number]);
    }
    Ok(Some(all))
}

fn count_down(cx: &mut Context, [all, number]: [Value; 2], outcome: Outcome) -> Completion<()> {
    let (Some(all), Some(import)) = (Promise::from_value(&all), pending(cx, &number)) else { return Ok(()) };
    import.unfinished -= 1;
    if all.outcome().is_none() && (outcome.is_err() || import.unfinished == 0) {
        all.complete(cx, outcome)?;
    }
    Ok(())
}

fn conclude(cx: &mut Context, [_, number]: [Value; 2], outcome: Outcome) -> Completion<()> {
    let import = number.as_number().and_then(|number| cx.modules.imports.remove(&(number as u64)));
    let Some(PendingImport { promise, call, module, phase, .. }) = import else { return Ok(()) };
    let outcome = outcome.map(|_| call.and(module).map(|module| module.in_phase(cx, phase)).into());
    promise.complete(cx, outcome)
}

/// `import.meta`. `module` is what the `ModuleBody` was given.
pub(crate) fn import_meta(cx: &mut Context, module: &Value) -> Completion<Value> {
    let Some(module) = Module::from_value(module) else {
        return Err(cx.syntax_error("Cannot use 'import.meta' outside a module"));
    };
    if module.0.read().meta.peek().is_undefined() {
        let meta = Object::with_prototype(None);
        if let Some(loader) = cx.modules.loader.clone() {
            loader.fill_import_meta(cx, &module.original(), &meta).map_err(|thrown| cx.claim(thrown))?;
        }
        module.0.meta.set(meta);
    }
    Ok(module.0.read().meta.get())
}
