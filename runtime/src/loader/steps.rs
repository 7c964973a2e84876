//! The steps of `require`, each of which a script may replace on `Module`, on its prototype or in `require.extensions`.
//!
//! A step that has not been replaced is a plain call in Rust, and `Module` itself is made only when a script asks for it.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;

use espalier_engine::{Attributes, Completion, Context, Descriptor, Object, Value, key};

use super::{Loader, commonjs, compile, lookup};
use crate::host::modules;

/// `this`, and the arguments, of which no step has more than four.
pub(super) type Run = fn(&mut Context, &Value, &[Value; 4]) -> Completion<Value>;

pub(super) struct Step {
    name: &'static str,
    length: u32,
    run: Run,
}

const fn step(name: &'static str, length: u32, run: Run) -> Step {
    Step { name, length, run }
}

pub(super) const LOAD: Step = step("_load", 3, commonjs::load);
pub(super) const RESOLVE_FILENAME: Step = step("_resolveFilename", 4, lookup::resolve_filename);
pub(super) const RESOLVE_LOOKUP_PATHS: Step = step("_resolveLookupPaths", 2, lookup::resolve_lookup_paths);
pub(super) const FIND_PATH: Step = step("_findPath", 3, lookup::find_path);
pub(super) const NODE_MODULE_PATHS: Step = step("_nodeModulePaths", 1, lookup::node_module_paths);
pub(super) const RUN_MAIN: Step = step("runMain", 0, super::program::run_main);
const OF_THE_CLASS: &[Step] = &[FIND_PATH, NODE_MODULE_PATHS, RESOLVE_LOOKUP_PATHS, LOAD, RESOLVE_FILENAME, RUN_MAIN];

pub(super) const REQUIRE: Step = step("require", 1, commonjs::require);
pub(super) const LOAD_FILE: Step = step("load", 1, commonjs::load_file);
pub(super) const COMPILE: Step = step("_compile", 3, compile::compile);
const OF_A_MODULE: &[Step] = &[LOAD_FILE, REQUIRE, COMPILE];

const READ_JS: Step = step(".js", 2, compile::read_js);
const OF_EXTENSIONS: &[Step] = &[READ_JS, step(".json", 2, compile::read_json), step(".node", 2, compile::read_addon)];

#[derive(Default)]
pub(super) struct Steps {
    /// The function that each step starts as.
    originals: RefCell<HashMap<&'static str, Object>>,
    shared: OnceCell<Shared>,
    class: RefCell<Option<Object>>,
}

#[derive(Clone)]
struct Shared {
    cache: Object,
    extensions: Object,
    prototype: Object,
}

fn define(cx: &mut Context, holder: &Object, steps: &'static [Step]) -> Completion<()> {
    for step in steps {
        let function = cx.closure(step.name, step.length, &[], |cx, call| step.run_own(cx, call.this(), call.args()));
        holder.create_property(cx, &step.name.into(), &function)?;
        cx.state::<Loader>().steps.originals.borrow_mut().insert(step.name, function);
    }
    Ok(())
}

fn shared(cx: &mut Context) -> Completion<Shared> {
    let loader = cx.state::<Loader>();
    if let Some(shared) = loader.steps.shared.get() {
        return Ok(shared.clone());
    }
    let prototype = Object::new(cx);
    prototype.define_lazy(cx, key!("constructor"), Attributes::METHOD, |cx| modules::load(cx, "module"))?;
    let get = cx.function("get", 0, |cx, _| Ok(cx.state::<Loader>().commonjs.is_preloading.get().into()));
    prototype.define(cx, key!("isPreloading"), Descriptor::accessor(Some(get), None, Attributes::NONE))?;
    define(cx, &prototype, OF_A_MODULE)?;
    let extensions = Object::with_prototype(None);
    define(cx, &extensions, OF_EXTENSIONS)?;
    Ok(loader
        .steps
        .shared
        .get_or_init(|| Shared { cache: Object::with_prototype(None), extensions, prototype })
        .clone())
}

/// `Module`, if a script has asked for it.
pub(super) fn class(cx: &mut Context) -> Option<Object> {
    cx.state::<Loader>().steps.class.borrow().clone()
}

/// Makes `class` the holder of the steps.
pub(super) fn hand_over(cx: &mut Context, class: &Object) -> Completion<()> {
    let Shared { cache, extensions, prototype } = shared(cx)?;
    class.set(cx, key!("prototype"), prototype)?;
    class.create_property(cx, key!("_cache"), cache)?;
    class.create_property(cx, key!("_extensions"), extensions)?;
    define(cx, class, OF_THE_CLASS)?;
    cx.state::<Loader>().steps.class.replace(Some(class.clone()));
    Ok(())
}

/// Whether any script has had the means to replace a step.
pub(super) fn are_exposed(cx: &mut Context) -> bool {
    cx.state::<Loader>().steps.shared.get().is_some()
}

pub(super) fn prototype(cx: &mut Context) -> Completion<Object> {
    Ok(shared(cx)?.prototype)
}

pub(super) fn cache(cx: &mut Context) -> Completion<Object> {
    match class(cx) {
        Some(class) => class.get(cx, key!("_cache"))?.to_object(cx),
        None => Ok(shared(cx)?.cache),
    }
}

pub(super) fn extensions(cx: &mut Context) -> Completion<Object> {
    match class(cx) {
        Some(class) => class.get(cx, key!("_extensions"))?.to_object(cx),
        None => Ok(shared(cx)?.extensions),
    }
}

/// Has the handler of the file's longest known extension fill `module`.
pub(super) fn read_by_extension(cx: &mut Context, module: &Value, filename: &str) -> Completion<()> {
    let handlers = extensions(cx)?;
    let name = filename.rsplit(std::path::is_separator).next().unwrap_or(filename);
    let mut extension = READ_JS.name;
    for (at, _) in name.match_indices('.').filter(|&(at, _)| at > 0) {
        if handlers.get(cx, &name[at..].into())?.to_boolean() {
            extension = &name[at..];
            break;
        }
    }
    let arguments = [module.clone(), filename.into()];
    match OF_EXTENSIONS.iter().find(|step| step.name == extension) {
        Some(step) => step.call_on(cx, &handlers.into(), &arguments).map(drop),
        None => Value::from(handlers).invoke(cx, &extension.into(), &arguments).map(drop),
    }
}

impl Step {
    fn run_own(&self, cx: &mut Context, this: &Value, arguments: &[Value]) -> Completion<Value> {
        (self.run)(cx, this, &std::array::from_fn(|at| arguments.get(at).cloned().unwrap_or_default()))
    }

    pub fn is_replaced_on(&self, cx: &mut Context, holder: &Value) -> Completion<bool> {
        let current = holder.get(cx, &self.name.into())?;
        Ok(current.as_object() != cx.state::<Loader>().steps.originals.borrow().get(self.name))
    }

    pub fn call_on(&self, cx: &mut Context, holder: &Value, arguments: &[Value]) -> Completion<Value> {
        if self.is_replaced_on(cx, holder)? {
            return holder.invoke(cx, &self.name.into(), arguments);
        }
        self.run_own(cx, holder, arguments)
    }

    /// Calls a step of the class.
    pub fn call(&self, cx: &mut Context, arguments: &[Value]) -> Completion<Value> {
        match class(cx) {
            Some(class) => self.call_on(cx, &class.into(), arguments),
            None => self.run_own(cx, &Value::UNDEFINED, arguments),
        }
    }
}
