//! CommonJS: `require`, its cache, and the `module` objects.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use espalier_engine::{Attributes, Completion, Context, Descriptor, ErrorKind, Object, Source, Value, key};

use super::format::Code;
use super::{Loader, hooks, lookup, path_value, resolve, steps};
use crate::host::errors::{string_argument, throw_coded};
use crate::host::modules;

#[derive(Default)]
pub(super) struct Registry {
    main: RefCell<Value>,
    /// The program's file, which is read whatever the grants are.
    pub main_path: RefCell<Option<PathBuf>>,
    /// `process`, once it has been made.
    process: RefCell<Option<Object>>,
    pub is_preloading: Cell<bool>,
    /// What each folder's specifiers have resolved to, so that a `require` in a hot function asks no file system.
    resolved: RefCell<HashMap<(String, String), Value>>,
    /// The files that had to be parsed before their turn, to tell their kind.
    pub parsed: RefCell<HashMap<PathBuf, (Source, Code)>>,
    /// Each file's module, and its exports when it had run. An `import` sees those.
    finished: RefCell<HashMap<String, (Value, Value)>>,
}

/// Gives a new `process` its `mainModule`, now or when there is one.
pub(crate) fn add_main_module(cx: &mut Context, process: Value) -> Completion<Value> {
    let loader = cx.state::<Loader>();
    loader.commonjs.process.replace(process.as_object().cloned());
    let main = loader.commonjs.main.borrow().clone();
    if main.as_object().is_some() {
        set_main(cx, main)?;
    }
    Ok(process)
}

pub(super) fn set_main(cx: &mut Context, module: Value) -> Completion<()> {
    let loader = cx.state::<Loader>();
    loader.commonjs.main.replace(module.clone());
    let process = loader.commonjs.process.borrow().clone();
    process.map_or(Ok(()), |process| process.create_property(cx, key!("mainModule"), module))
}

pub(super) fn is_main(cx: &mut Context, module: &Value) -> bool {
    cx.state::<Loader>().commonjs.main.borrow().strictly_equals(module)
}

/// A property of a module that may be missing or made by a script, if it is a string.
pub(super) fn text_field(cx: &mut Context, module: &Value, name: &str) -> Completion<Option<String>> {
    let value = module.as_object().map(|module| module.get(cx, &name.into())).transpose()?;
    Ok(value.and_then(|value| value.as_string().map(ToString::to_string)))
}

fn folder_of(filename: &str) -> Value {
    match Path::new(filename).parent() {
        Some(folder) if !folder.as_os_str().is_empty() => path_value(folder),
        _ => ".".into(),
    }
}

/// The body of `new Module(id, parent)`.
pub(super) fn initialize(cx: &mut Context, module: &Object, id: &str, parent: &Value) -> Completion<()> {
    let fields = [
        (key!("id"), id.into()),
        (key!("path"), folder_of(id)),
        (key!("exports"), Object::new(cx).into()),
        (key!("filename"), Value::NULL),
        (key!("loaded"), false.into()),
        (key!("children"), Object::new_array(cx, [Value::UNDEFINED; 0]).into()),
    ];
    for (key, value) in fields {
        module.create_property(cx, key, value)?;
    }
    module.define(cx, key!("parent"), Descriptor::data(parent, Attributes::METHOD))?;
    adopt(cx, parent, module.as_value())
}

fn new_module(cx: &mut Context, id: &str, parent: &Value) -> Completion<Object> {
    let module = Object::with_prototype(Some(&steps::prototype(cx)?));
    initialize(cx, &module, id, parent).map(|()| module)
}

fn set_place(cx: &mut Context, module: &Object, filename: &str) -> Completion<()> {
    module.set(cx, key!("filename"), filename)?;
    let paths = steps::NODE_MODULE_PATHS.call(cx, &[folder_of(filename)])?;
    module.create_property(cx, key!("paths"), paths)
}

/// A module that is never loaded, and only gives `require` a place to start from.
pub(super) fn module_at(cx: &mut Context, path: &Path) -> Completion<Object> {
    let filename = path.to_string_lossy();
    let module = new_module(cx, &filename, &Value::UNDEFINED)?;
    set_place(cx, &module, &filename).map(|()| module)
}

/// The `children` of `parent`, and where `child` is among them.
fn find_child(cx: &mut Context, parent: &Value, child: &Value) -> Completion<Option<(Value, Option<u64>)>> {
    let Some(parent) = parent.as_object() else { return Ok(None) };
    let Some(children) = parent.get(cx, key!("children"))?.into_object() else { return Ok(None) };
    for index in 0..children.length(cx)? {
        cx.poll()?;
        if children.get_index(cx, index)?.strictly_equals(child) {
            return Ok(Some((children.into(), Some(index))));
        }
    }
    Ok(Some((children.into(), None)))
}

fn adopt(cx: &mut Context, parent: &Value, child: &Value) -> Completion<()> {
    let Some((children, None)) = find_child(cx, parent, child)? else { return Ok(()) };
    let children = children.to_object(cx)?;
    let end = children.length(cx)?;
    // A script may have frozen the list.
    cx.attempt(|cx| children.create_property(cx, &end.into(), child.clone())).map(drop)
}

fn disown(cx: &mut Context, parent: &Value, child: &Value) -> Completion<()> {
    let Some((children, Some(index))) = find_child(cx, parent, child)? else { return Ok(()) };
    cx.attempt(|cx| children.invoke(cx, key!("splice"), &[(index as f64).into(), 1.into()])).map(drop)
}

/// The `require` function of a `module` object.
pub(super) fn new_require(cx: &mut Context, module: &Value) -> Completion<Object> {
    let captures = std::slice::from_ref(module);
    let function = cx.closure("require", 1, captures, |cx, call| {
        steps::REQUIRE.call_on(cx, &call.capture(0), &[call.arg(0).clone()])
    });
    let resolve = cx.closure("resolve", 2, captures, |cx, call| {
        string_argument(cx, "request", call.arg(0))?;
        resolve_request(cx, &[call.arg(0).clone(), call.capture(0), false.into(), call.arg(1).clone()])
    });
    let paths = cx.closure("paths", 1, captures, |cx, call| {
        string_argument(cx, "request", call.arg(0))?;
        steps::RESOLVE_LOOKUP_PATHS.call(cx, &[call.arg(0).clone(), call.capture(0)])
    });
    resolve.create_property(cx, key!("paths"), paths)?;
    let main = cx.state::<Loader>().commonjs.main.borrow().clone();
    let members = [
        (key!("resolve"), resolve.into()),
        (key!("main"), main),
        (key!("extensions"), steps::extensions(cx)?.into()),
        (key!("cache"), steps::cache(cx)?.into()),
    ];
    for (key, value) in members {
        function.create_property(cx, key, value)?;
    }
    Ok(function)
}

/// The arguments are those of `_resolveFilename`.
fn resolve_request(cx: &mut Context, arguments: &[Value]) -> Completion<Value> {
    match hooks::registered(cx) {
        Some(hooks) => hooks.invoke(cx, key!("resolveRequire"), arguments),
        None => steps::RESOLVE_FILENAME.call(cx, arguments),
    }
}

pub(super) fn preload(cx: &mut Context, importer: &Path, specifier: &str) -> Completion<()> {
    let parent = module_at(cx, importer)?;
    let loader = cx.state::<Loader>();
    loader.commonjs.is_preloading.set(true);
    let outcome = steps::REQUIRE.call_on(cx, parent.as_value(), &[specifier.into()]);
    loader.commonjs.is_preloading.set(false);
    outcome.map(drop)
}

/// `module.require(id)`
pub(super) fn require(cx: &mut Context, module: &Value, [id, ..]: &[Value; 4]) -> Completion<Value> {
    if string_argument(cx, "id", id)?.is_empty() {
        let message = "The argument 'id' must be a non-empty string. Received ''";
        return Err(throw_coded(cx, ErrorKind::Type, "ERR_INVALID_ARG_VALUE", message));
    }
    let arguments = [id.clone(), module.clone(), false.into()];
    if modules::is_loaded(cx, "diagnostics_channel") {
        let tracing = modules::load(cx, "loader/tracing")?;
        if tracing.invoke(cx, key!("isTraced"), &[])?.to_boolean() {
            let load = cx
                .closure("load", 0, &arguments, |cx, call| steps::LOAD.call(cx, &[0, 1, 2].map(|at| call.capture(at))));
            return tracing.invoke(cx, key!("traceRequire"), &[load.into(), id.clone(), module.clone()]);
        }
    }
    steps::LOAD.call(cx, &arguments)
}

/// The exports of the file's module, if that is in the cache. It becomes a child of `parent`.
fn cached(cx: &mut Context, filename: &Value, parent: &Value) -> Completion<Option<Value>> {
    let name = filename.to_property_key(cx)?;
    let module = steps::cache(cx)?.get(cx, &name)?;
    if module.as_object().is_none() {
        return Ok(None);
    }
    adopt(cx, parent, &module)?;
    module.get(cx, key!("exports")).map(Some)
}

/// `Module._load(request, parent, isMain)`
pub(super) fn load(cx: &mut Context, _: &Value, [request, parent, is_main, _]: &[Value; 4]) -> Completion<Value> {
    let loader = cx.state::<Loader>();
    let specifier = string_argument(cx, "request", request)?;
    let hooks = hooks::registered(cx);
    if hooks.is_none() && specifier.starts_with("node:") {
        let builtin = resolve::builtin(&modules::names(cx), &specifier);
        builtin.transpose().map_err(|problem| problem.throw(cx, None))?;
    }
    let question = text_field(cx, parent, "path")?.filter(|_| hooks.is_none()).map(|folder| (folder, specifier));
    let known = question.as_ref().and_then(|question| loader.commonjs.resolved.borrow().get(question).cloned());
    if let Some(filename) = known
        && let Some(exports) = cached(cx, &filename, parent)?
    {
        return Ok(exports);
    }
    let filename = resolve_request(cx, &[request.clone(), parent.clone(), is_main.clone()])?;
    let name = string_argument(cx, "filename", &filename)?;
    let builtin = if lookup::is_path(&name) { None } else { modules::names(cx).find(&name) };
    if let (Some(question), None) = (question, builtin) {
        loader.commonjs.resolved.borrow_mut().insert(question, filename.clone());
    }
    if !(builtin.is_some() && name.starts_with("node:"))
        && let Some(exports) = cached(cx, &filename, parent)?
    {
        return Ok(exports);
    }
    if let Some(builtin) = builtin {
        let is_replaced = match hooks {
            Some(hooks) => hooks.invoke(cx, key!("replacesBuiltin"), &[filename])?.to_boolean(),
            None => false,
        };
        if !is_replaced {
            return modules::load(cx, builtin);
        }
    }
    run_new(cx, &name, parent, is_main.to_boolean())
}

fn run_new(cx: &mut Context, filename: &str, parent: &Value, is_main: bool) -> Completion<Value> {
    let module = new_module(cx, filename, parent)?;
    if is_main {
        module.set(cx, key!("id"), ".")?;
        set_main(cx, module.clone().into())?;
    }
    let module = Value::from(module);
    let cache = steps::cache(cx)?;
    let name = filename.into();
    cache.set(cx, &name, module.clone())?;
    if let Err(error) = cx.attempt(|cx| steps::LOAD_FILE.call_on(cx, &module, &[filename.into()]))? {
        cache.delete(cx, &name)?;
        disown(cx, parent, &module)?;
        return Err(cx.throw(error));
    }
    let exports = module.get(cx, key!("exports"))?;
    cx.state::<Loader>().commonjs.finished.borrow_mut().insert(filename.into(), (module, exports.clone()));
    Ok(exports)
}

/// `module.load(filename)`
pub(super) fn load_file(cx: &mut Context, this: &Value, [filename, ..]: &[Value; 4]) -> Completion<Value> {
    let module = this.to_object(cx)?;
    let filename = string_argument(cx, "filename", filename)?;
    set_place(cx, &module, &filename)?;
    steps::read_by_extension(cx, this, &filename)?;
    // A module may have frozen itself.
    cx.attempt(|cx| module.set(cx, key!("loaded"), true))?.ok();
    Ok(Value::UNDEFINED)
}

/// The exports of a file that has been found and parsed, for an `import` or as the program.
pub(super) fn load_parsed(cx: &mut Context, path: &Path, source: Source, code: Code) -> Completion<Value> {
    let loader = cx.state::<Loader>();
    let filename = path.to_string_lossy();
    let module = steps::cache(cx)?.get(cx, &filename.as_ref().into())?;
    if module.as_object().is_some() {
        let finished = loader.commonjs.finished.borrow().get(&*filename).cloned();
        return match finished {
            Some((same, exports)) if same.strictly_equals(&module) => Ok(exports),
            _ => module.get(cx, key!("exports")),
        };
    }
    let is_main = loader.commonjs.main_path.borrow().as_deref() == Some(path);
    let parent = if is_main { Value::NULL } else { Value::UNDEFINED };
    let is_watched = steps::class(cx).map_or(Ok(false), |class| steps::LOAD.is_replaced_on(cx, class.as_value()))?;
    loader.commonjs.parsed.borrow_mut().insert(path.into(), (source, code));
    let exports = if is_watched && path.is_absolute() {
        steps::LOAD.call(cx, &[path_value(path), parent, is_main.into()])
    } else {
        run_new(cx, &filename, &parent, is_main)
    };
    loader.commonjs.parsed.borrow_mut().remove(path);
    exports
}
