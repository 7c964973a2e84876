//! The code and the variables of a module.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::code::{Code, Unit};
use super::environment::{Environment, MOST_CELLS};
use super::{Coroutine, Variable, nodes, script};
use crate::builtins::async_function;
use crate::heap::{Gc, GcSlot, Slot, traced};
use crate::syntax::scope::{BindingKind, Scope};
use crate::syntax::{self, tree};
use crate::{CallSite, Completion, Context, JsString, Realm, Source, Value};

pub(crate) struct ModuleBody {
    /// Taken when the module runs.
    block: RefCell<Option<tree::Block>>,
    scope: Rc<Scope>,
    awaits: bool,
    unit: RefCell<Option<GcSlot<Unit>>>,
    environment: Slot,
    imports: RefCell<FxHashMap<JsString, Variable>>,
    pub(super) record: Slot,
    /// The run of a body with top-level await.
    coroutine: Slot,
}
traced!(ModuleBody { unit, environment, imports, record, coroutine });

/// The tables of a module's imports and exports.
pub(crate) struct ModuleTables {
    pub requests: Vec<tree::ModuleRequest>,
    pub imports: Vec<tree::Import>,
    pub exports: Vec<tree::Export>,
    pub star_exports: Vec<usize>,
    pub awaits: bool,
}

impl ModuleBody {
    /// Parses a module of the current realm, and throws its SyntaxError.
    pub fn parse(cx: &mut Context, source: &Source) -> Completion<(Gc<Self>, ModuleTables)> {
        let module = script::parse_source(cx, source, |terms| syntax::parse_module(terms, source.text()))?;
        let tree::Module { body, requests, imports, exports, star_exports, awaits, size } = module;
        let scope = Rc::clone(body.scope.as_ref().expect("a module has a scope"));
        if scope.cells() > MOST_CELLS {
            return Err(cx.range_error(nodes::TOO_MANY_VARIABLES));
        }
        let environment = Environment::create(Value::undefined_ref(), scope.cells(), |_| Slot::hole());
        let body = Gc::new(Self {
            block: RefCell::new(Some(body)),
            scope,
            awaits,
            unit: RefCell::default(),
            environment: Slot::new(environment),
            imports: RefCell::default(),
            record: Slot::undefined(),
            coroutine: Slot::undefined(),
        });
        let unit = Unit::new(cx, source, Some(GcSlot::new(&body)), size);
        body.unit.replace(Some(GcSlot::new(&unit)));
        Ok((body, ModuleTables { requests, imports, exports, star_exports, awaits }))
    }

    fn unit(&self) -> Gc<Unit> {
        self.unit.borrow().as_ref().expect("it was set on parsing").get()
    }

    /// One of its own top-level bindings. It exists from the start; a namespace import is `set` through it.
    pub fn variable(&self, local: &JsString) -> Option<Variable> {
        Some(Variable::within(self.environment.peek(), self.scope.find(local)?.1.cell?))
    }

    /// What code in the module reads for `local`: its own variable, or the one that it imports.
    pub fn resolve(&self, local: &JsString) -> Option<Variable> {
        self.imports.borrow().get(local).cloned().or_else(|| self.variable(local))
    }

    /// Makes the import `local` read `target`. Every import must be bound before any code of the graph runs.
    pub fn bind_import(&self, local: &JsString, target: Variable) {
        self.imports.borrow_mut().insert(local.clone(), target);
    }

    /// Initialises its `var`s and hoisted functions. `module` comes back in `import_meta` and `import_dynamically`.
    pub fn initialize(&self, cx: &mut Context, module: &Value) {
        self.record.set(module);
        let environment = self.environment.get();
        for binding in self.scope.bindings().iter().filter(|binding| binding.kind == BindingKind::Var) {
            binding.cell.into_iter().for_each(|cell| Environment::of(&environment).set(cell, Slot::undefined()));
        }
        let unit = self.unit();
        cx.in_realm(&Realm(unit.realm.get()), |cx| {
            for (name, function) in self.block.borrow().iter().flat_map(|block| &block.functions) {
                let code = Code::of_function(&unit, function, None);
                let function = code.close_over(code.closure_shape(cx), &environment, Value::undefined_ref());
                self.variable(&name.name).into_iter().for_each(|variable| variable.set((&function).into()));
            }
        });
    }

    /// Runs the body, once. With top-level await, that gives the promise of its end; without, `undefined`.
    pub fn execute(&self, cx: &mut Context) -> Completion<Value> {
        let Some(block) = self.block.take() else { return Ok(Value::UNDEFINED) };
        let unit = self.unit();
        cx.in_realm(&Realm(unit.realm.get()), |cx| {
            let built = nodes::build_module(cx, &unit, &block, self.awaits);
            drop(block);
            let program = script::as_function(&Code::of_program(&unit, built, self.awaits), &self.environment.get());
            let Some(closure) = program.as_closure().filter(|_| self.awaits) else {
                return program.call(cx, Value::undefined_ref(), &[]);
            };
            let coroutine = Coroutine::new(cx, (&program, closure), Value::undefined_ref(), &[])?;
            self.coroutine.set(coroutine.clone());
            Ok(async_function::start(cx, &coroutine)?.into())
        })
    }

    pub fn has_started(&self) -> bool {
        self.block.borrow().is_none()
    }

    /// The top-level `await` at which the body stands.
    pub fn await_site(&self) -> Option<CallSite> {
        Gc::<Coroutine>::from_value(self.coroutine.peek())?.read().site()
    }
}
