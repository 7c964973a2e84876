//! The evaluator. (For now only the signatures that the rest of the engine builds on.)

use crate::heap::{BoxRef, Gc, Tracer, traced};
use crate::{CallSite, Completion, Context, JsString, Object, Realm, Source, Value};

#[derive(Clone, Copy)]
pub(crate) struct Frame;

pub(crate) struct GlobalLexical;
traced!(GlobalLexical {});

pub(crate) fn trace_environment(_: BoxRef, _: &mut Tracer) {}

/// The data of a function written in JavaScript.
pub(crate) struct Closure;
traced!(Closure {});

impl Closure {
    pub fn is_constructor(&self) -> bool {
        todo!()
    }
    pub fn is_class(&self) -> bool {
        todo!()
    }
    pub fn is_async(&self) -> bool {
        todo!()
    }
    pub fn is_generator(&self) -> bool {
        todo!()
    }
    /// Whether it is a sloppy `function`, on which `caller` and `arguments` read as undefined and do not throw.
    pub fn is_sloppy_function(&self) -> bool {
        todo!()
    }
    pub fn source_text(&self) -> JsString {
        todo!()
    }
    pub fn realm(&self) -> Realm {
        todo!()
    }
    pub fn length(&self) -> u32 {
        todo!()
    }
    pub fn name(&self) -> JsString {
        todo!()
    }
    pub fn make_prototype(&self, _function: &Object) -> Option<Object> {
        todo!()
    }
}

pub(crate) fn call_closure(_: &mut Context, _: &Object, _: &Closure, _: &Value, _: &[Value]) -> Completion<Value> {
    todo!()
}

pub(crate) fn construct_closure(
    _: &mut Context,
    _: &Object,
    _: &Closure,
    _: &[Value],
    _: &Object,
) -> Completion<Object> {
    todo!()
}

/// <https://tc39.es/ecma262/#sec-createdynamicfunction>: the whole body of `Function` and its three siblings.
pub(crate) fn dynamic_function(
    _cx: &mut Context,
    _call: crate::Call<'_>,
    _is_async: bool,
    _is_generator: bool,
) -> Completion<Value> {
    todo!()
}

/// The whole body of the global `eval`.
pub(crate) fn indirect_eval(_cx: &mut Context, _call: crate::Call<'_>) -> Completion<Value> {
    todo!()
}

/// Whether it is an arguments object, mapped or not.
pub(crate) fn is_arguments(_object: &Object) -> bool {
    todo!()
}

/// A suspended call of a generator, an async function, an async generator or an async module.
pub(crate) struct Coroutine;
traced!(Coroutine {});

/// How a coroutine goes on. The value of its first `Next` is ignored; a first `Throw` or `Return` is the caller's to handle.
pub(crate) enum Resume {
    Next(Value),
    Throw(Value),
    /// Only at a `yield`. In an async generator the coroutine awaits the value itself.
    Return(Value),
}

/// Why a coroutine has stopped. After `Return` or an exception, it must not be resumed.
pub(crate) enum Step {
    /// In an async generator, the coroutine has already awaited the value if the specification says so.
    Yield(Value),
    /// A sync `yield*` passes the inner iterator's result object on as it is.
    YieldResult(Value),
    /// The operand of `await`, not yet made a promise. If making it one throws, resume with `Throw`.
    Await(Value),
    Return(Value),
}

impl Gc<Coroutine> {
    /// Runs to the next stop, in the coroutine's own realm. The caller keeps a running coroutine from being resumed.
    pub fn resume(&self, _cx: &mut Context, _how: Resume) -> Completion<Step> {
        todo!()
    }
}

/// The code and the variables of a module.
pub(crate) struct ModuleBody;
traced!(ModuleBody {});

/// The tables of a module's imports and exports: the fields of `syntax::tree::Module` other than `body`.
pub(crate) struct ModuleTables {
    pub requests: Vec<crate::syntax::tree::ModuleRequest>,
    pub imports: Vec<crate::syntax::tree::Import>,
    pub exports: Vec<crate::syntax::tree::Export>,
    pub star_exports: Vec<usize>,
    pub awaits: bool,
}

/// A variable of a module, as the heap stores it.
#[derive(Clone)]
pub(crate) struct Variable;
traced!(Variable {});

impl Variable {
    /// A variable of its own, for the exports of modules that have no code.
    pub fn new(_value: Value) -> Self {
        todo!()
    }
    /// The value, or `None` before it is initialised.
    pub fn get(&self) -> Option<Value> {
        todo!()
    }
    pub fn set(&self, _value: Value) {
        todo!()
    }
}

impl ModuleBody {
    /// Parses a module of the current realm, and throws its SyntaxError.
    pub fn parse(_cx: &mut Context, _source: &Source) -> Completion<(Gc<Self>, ModuleTables)> {
        todo!()
    }
    /// One of its own top-level bindings. It exists from the start; a namespace import is `set` through it.
    pub fn variable(&self, _local: &JsString) -> Option<Variable> {
        todo!()
    }
    /// Makes the import `local` read `target`. Every import must be bound before any code of the graph runs.
    pub fn bind_import(&self, _local: &JsString, _target: Variable) {
        todo!()
    }
    /// Initialises its `var`s and hoisted functions. `module` comes back in `import_meta` and `import_dynamically`.
    pub fn initialize(&self, _cx: &mut Context, _module: &Value) {
        todo!()
    }
    /// Runs the body. With top-level await, that gives the promise of its end; without, `undefined`.
    pub fn execute(&self, _cx: &mut Context) -> Completion<Value> {
        todo!()
    }
}

impl Context {
    /// The running JavaScript functions, innermost first, at most `limit` of them.
    pub fn call_sites(&self, limit: usize) -> Vec<CallSite> {
        self.call_sites_below(None, limit)
    }

    /// The same, from the caller of the innermost call of `function` on. It is empty if that is not running.
    pub(crate) fn call_sites_below(&self, _function: Option<&Object>, _limit: usize) -> Vec<CallSite> {
        Vec::new()
    }

    /// Runs a classic script in the current realm, and gives its completion value. It does not run jobs.
    pub fn run_script(&mut self, _source: &Source) -> Completion<Value> {
        todo!()
    }

    /// Throws the SyntaxError of a classic script, if it has one, and runs nothing.
    pub fn check_script(&mut self, _source: &Source) -> Completion<()> {
        todo!()
    }

    /// A sloppy function of the global scope whose body is the whole source, as a CommonJS module is.
    pub fn compile_function(&mut self, _source: &Source, _parameters: &[&str]) -> Completion<Object> {
        todo!()
    }
}
