//! Evaluation: runs the modules of a graph in order, around cycles and top-level `await`.

use std::cell::{Cell, OnceCell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::record::Record;
use super::{Module, ModuleStatus};
use crate::builtins::error;
use crate::builtins::promise::Outcome;
use crate::heap::{GcSlot, Slot, traced};
use crate::{Completion, Context, ErrorKind, Promise, Value};

/// The part of a module's record that evaluation keeps.
#[derive(Default)]
pub(super) struct Evaluation {
    /// When the search reached it, and the earliest such time of a module in a cycle with it.
    reached: Cell<u64>,
    earliest: Cell<u64>,
    cycle_root: OnceCell<GcSlot<Record>>,
    /// Its place among the modules that wait, while it is one of them.
    async_order: Cell<Option<u64>>,
    pending_dependencies: Cell<usize>,
    waiting_parents: RefCell<Vec<GcSlot<Record>>>,
    /// The promise that `evaluate` gave.
    promise: Slot,
    /// The promise of the end of its code, while that waits.
    pub running: Slot,
    error: Slot,
}
traced!(Evaluation { cycle_root, waiting_parents, promise, running, error });

/// One depth-first search, which finds the cycles as Tarjan's algorithm does.
struct Search {
    /// The modules that have been reached, and whose cycle is not complete.
    open: Vec<Module>,
    /// A running module that was reached before this belongs to an outer search, from whose code this one was started.
    start: u64,
}

/// A module on the path of a search.
struct Visit {
    module: Module,
    prerequisites: Vec<(usize, Module)>,
    /// How many of them have been searched.
    done: usize,
}

impl Module {
    /// Runs a [linked](Self::link) module, after what it imports. Each module runs only once. The promise tells how it
    /// ended; without a top-level `await` in the graph, it is already settled.
    ///
    /// <https://tc39.es/ecma262/#sec-moduleevaluation>
    pub fn evaluate(&self, cx: &mut Context) -> Completion<Promise> {
        if self.status() < ModuleStatus::Linked {
            return Err(self.not_ready(cx, "linked"));
        }
        let module = self.cycle_root();
        if let Some(promise) = module.promise() {
            return Ok(promise);
        }
        let promise = Promise::new(cx);
        module.0.evaluation.promise.set(promise.clone());
        match module.status() {
            ModuleStatus::Linked => module.search(cx)?,
            _ => module.announce(cx)?,
        }
        Ok(promise)
    }

    /// What it threw, if it has [failed](ModuleStatus::Failed).
    pub fn error(&self) -> Option<Value> {
        (self.status() == ModuleStatus::Failed).then(|| self.0.read().evaluation.error.get())
    }

    fn promise(&self) -> Option<Promise> {
        Promise::from_value(self.0.read().evaluation.promise.peek())
    }

    /// The module of its cycle that is the last to run.
    pub(super) fn cycle_root(&self) -> Self {
        self.0.read().evaluation.cycle_root.get().map_or_else(|| self.clone(), |root| Self(root.get()))
    }

    /// Whether a module that imports this one has to wait for it.
    pub(super) fn is_awaited(&self) -> bool {
        self.cycle_root().0.read().evaluation.async_order.get().is_some()
    }

    pub(super) fn waiting_parents(&self) -> Vec<Self> {
        self.0.read().evaluation.waiting_parents.borrow().iter().map(|parent| Self(parent.get())).collect()
    }

    /// Settles the promise that `evaluate` gave, if there is one and the module has ended.
    fn announce(&self, cx: &mut Context) -> Completion<()> {
        match self.promise().filter(|_| self.status() >= ModuleStatus::Evaluated) {
            Some(promise) => promise.complete(cx, self.error().map_or(Ok(Value::UNDEFINED), Err)),
            None => Ok(()),
        }
    }

    fn end(&self, cx: &mut Context, error: Option<&Value>) -> Completion<()> {
        let evaluation = &self.0.evaluation;
        if let Some(order) = evaluation.async_order.take() {
            cx.modules.waiting.remove(&order);
        }
        if let Some(error) = error.filter(|_| !self.has_started()) {
            self.tell_never_starts(cx, error);
        }
        self.0.status.set(if error.is_some() { ModuleStatus::Failed } else { ModuleStatus::Evaluated });
        evaluation.error.set(error);
        evaluation.running.set(Value::UNDEFINED);
        self.announce(cx)
    }

    fn search(&self, cx: &mut Context) -> Completion<()> {
        let mut search = Search { open: Vec::new(), start: cx.modules.tick() };
        let (error, result) = match cx.attempt(|cx| search.run_or_abandon(cx, self)) {
            Ok(Ok(())) => return Ok(()),
            Ok(Err(error)) => (error, Ok(())),
            Err(termination) => (self.stopped(cx), Err(termination)),
        };
        for module in &search.open {
            module.end(cx, Some(&error))?;
        }
        result
    }

    /// The error that a module keeps if the host has stopped it halfway. The host knows, so it is no news to report.
    fn stopped(&self, cx: &mut Context) -> Value {
        self.promise().inspect(Promise::mark_handled);
        let message = format!("The evaluation of the module '{}' was stopped", self.source().name());
        error::create(cx, ErrorKind::Error, message.into()).into()
    }

    /// <https://tc39.es/ecma262/#sec-source-text-module-record-execute-module>, and
    /// <https://tc39.es/ecma262/#sec-execute-async-module> if it awaits.
    fn execute(&self, cx: &mut Context) -> Completion<()> {
        cx.poll()?;
        let supplier = self.0.supplier.take();
        let result = cx.in_realm(&self.realm(), |cx| match (&self.0.body, supplier) {
            (Some(body), _) => body.get().execute(cx),
            (None, Some(supplier)) => supplier.into_inner()(cx, self).map(|()| Value::UNDEFINED),
            (None, None) => Ok(Value::UNDEFINED),
        })?;
        if let Some(promise) = Promise::from_value(&result) {
            promise.subscribe(cx, code_ended, [self.0.as_value(), &Value::UNDEFINED]);
            self.0.evaluation.running.set(result);
        }
        Ok(())
    }

    /// <https://tc39.es/ecma262/#sec-async-module-execution-fulfilled>
    fn fulfil(&self, cx: &mut Context) -> Completion<()> {
        if self.status() == ModuleStatus::Failed {
            return Ok(());
        }
        self.end(cx, None)?;
        for module in self.ready_ancestors() {
            if module.status() == ModuleStatus::Failed {
                continue;
            }
            let ended = catch_unwind(AssertUnwindSafe(|| cx.attempt(|cx| module.execute(cx))));
            match ended.unwrap_or_else(|payload| {
                let error = module.stopped(cx);
                drop(module.fail(cx, &error));
                resume_unwind(payload)
            }) {
                Ok(Ok(())) if module.has_top_level_await() => {}
                Ok(Ok(())) => module.end(cx, None)?,
                Ok(Err(error)) => module.fail(cx, &error)?,
                Err(termination) => {
                    let error = module.stopped(cx);
                    return module.fail(cx, &error).and(Err(termination));
                }
            }
        }
        Ok(())
    }

    /// <https://tc39.es/ecma262/#sec-gather-available-ancestors>, in the order in which they are to run.
    fn ready_ancestors(&self) -> Vec<Self> {
        let mut ready = Vec::new();
        let mut work = self.waiting_parents();
        while let Some(parent) = work.pop() {
            if parent.status() == ModuleStatus::Failed || parent.cycle_root().status() == ModuleStatus::Failed {
                continue;
            }
            let pending = &parent.0.read().evaluation.pending_dependencies;
            if pending.replace(pending.get().saturating_sub(1)) == 1 {
                if !parent.has_top_level_await() {
                    work.extend(parent.waiting_parents());
                }
                ready.push(parent);
            }
        }
        ready.sort_unstable_by_key(|module| module.0.read().evaluation.async_order.get());
        ready
    }

    /// <https://tc39.es/ecma262/#sec-async-module-execution-rejected>
    fn fail(&self, cx: &mut Context, error: &Value) -> Completion<()> {
        let mut work = vec![self.clone()];
        while let Some(module) = work.pop() {
            if module.status() < ModuleStatus::Evaluated {
                module.end(cx, Some(error))?;
                work.extend(module.waiting_parents().into_iter().rev());
            }
        }
        Ok(())
    }
}

fn code_ended(cx: &mut Context, [module, _]: [Value; 2], outcome: Outcome) -> Completion<()> {
    let Some(module) = Module::from_value(&module) else { return Ok(()) };
    match outcome {
        Ok(_) => module.fulfil(cx),
        Err(error) => module.fail(cx, &error),
    }
}

impl Search {
    /// If the host's code panics, the modules that are half done fail as they do when they are stopped.
    fn run_or_abandon(&mut self, cx: &mut Context, root: &Module) -> Completion<()> {
        catch_unwind(AssertUnwindSafe(|| self.run(cx, root))).unwrap_or_else(|payload| {
            let error = root.stopped(cx);
            self.open.iter().for_each(|module| drop(module.end(cx, Some(&error))));
            resume_unwind(payload)
        })
    }

    /// <https://tc39.es/ecma262/#sec-innermoduleevaluation>
    fn run(&mut self, cx: &mut Context, root: &Module) -> Completion<()> {
        let mut path = vec![self.reach(cx, root.clone())];
        while let Some(mut visit) = path.pop() {
            match visit.prerequisites.get(visit.done).cloned() {
                Some((_, dependency)) if dependency.status() == ModuleStatus::Linked => {
                    path.extend([visit, self.reach(cx, dependency)]);
                }
                Some((request, dependency)) => {
                    if cx.wants_events() && path.iter().any(|importer| importer.module == dependency) {
                        visit.module.tell_cycle(cx, request, &dependency);
                    }
                    self.depend(cx, &visit.module, dependency)?;
                    visit.done += 1;
                    path.push(visit);
                }
                None => self.leave(cx, &visit)?,
            }
        }
        Ok(())
    }

    fn reach(&mut self, cx: &mut Context, module: Module) -> Visit {
        let (record, now) = (module.0.read(), cx.modules.tick());
        record.status.set(ModuleStatus::Evaluating);
        record.evaluation.reached.set(now);
        record.evaluation.earliest.set(now);
        self.open.push(module.clone());
        if cx.wants_events() {
            for (request, import) in module.requested() {
                import.tell_phase(cx, module.phase(request), module.site(record.requests[request].span));
            }
        }
        Visit { prerequisites: module.prerequisites(), module, done: 0 }
    }

    /// Takes note of how far a dependency that has been searched has come.
    fn depend(&self, cx: &mut Context, module: &Module, mut dependency: Module) -> Completion<()> {
        let evaluation = &module.0.read().evaluation;
        if dependency.status() == ModuleStatus::Evaluating {
            let earliest = dependency.0.read().evaluation.earliest.get();
            if earliest < self.start {
                return Ok(());
            }
            evaluation.earliest.update(|own| own.min(earliest));
        } else if let Some(error) = dependency.error().or_else(|| dependency.cycle_root().error()) {
            return Err(cx.throw(error));
        } else {
            dependency = dependency.cycle_root();
        }
        if dependency.0.read().evaluation.async_order.get().is_some() {
            evaluation.pending_dependencies.update(|count| count + 1);
            dependency.0.evaluation.waiting_parents.borrow_mut().push(GcSlot::new(&module.0));
        }
        Ok(())
    }

    /// Runs a module whose dependencies have all been searched, or has it wait; and closes its cycle if it is the root.
    fn leave(&mut self, cx: &mut Context, Visit { module, prerequisites, .. }: &Visit) -> Completion<()> {
        let evaluation = &module.0.read().evaluation;
        let is_blocked = evaluation.pending_dependencies.get() > 0;
        if is_blocked || module.has_top_level_await() {
            let order = cx.modules.tick();
            evaluation.async_order.set(Some(order));
            cx.modules.waiting.insert(order, module.clone());
        }
        if is_blocked {
            module.tell_waits(cx, prerequisites);
        } else {
            module.execute(cx)?;
        }
        if evaluation.earliest.get() < evaluation.reached.get() {
            return Ok(());
        }
        while let Some(member) = self.open.pop() {
            member.0.evaluation.cycle_root.get_or_init(|| GcSlot::new(&module.0));
            match member.0.read().evaluation.async_order.get() {
                Some(_) => member.0.status.set(ModuleStatus::Waiting),
                None if member.status() == ModuleStatus::Evaluating => member.end(cx, None)?,
                None => {}
            }
            if member == *module {
                break;
            }
        }
        Ok(())
    }
}
