//! CommonJS: `require`, its cache, and the `module` objects.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use espalier_engine::{
    Attributes, Call, Completion, Context, Descriptor, ErrorKind, Module, Object, Source, Value, key,
};
use url::Url;

use super::format::{self, Code, Format};
use super::resolve::{self, Target};
use super::{Loader, Problem};
use crate::host::declare::{Method, class_prototype, define_methods};
use crate::host::errors::{string_argument, throw_coded};
use crate::host::grants::Grant;
use crate::host::modules;

#[derive(Default)]
pub(super) struct Registry {
    /// `require.cache`, and the prototype of `module` objects.
    objects: RefCell<Option<(Object, Object)>>,
    main: RefCell<Value>,
    /// What each file's specifiers have resolved to, so that a `require` in a hot function asks no file system.
    resolved: RefCell<HashMap<(PathBuf, String), PathBuf>>,
}

impl Registry {
    fn objects(&self, cx: &mut Context) -> Completion<(Object, Object)> {
        if let Some(objects) = self.objects.borrow().clone() {
            return Ok(objects);
        }
        let prototype =
            class_prototype(cx, "Module", &[("require", 1, |cx, call| require(cx, call.this(), call.arg(0)))])?;
        Ok(self.objects.borrow_mut().insert((Object::with_prototype(None), prototype)).clone())
    }
}

fn cache(cx: &mut Context) -> Completion<Object> {
    Ok(cx.state::<Loader>().commonjs.objects(cx)?.0)
}

fn path_value(path: &Path) -> Value {
    path.to_string_lossy().as_ref().into()
}

fn search_paths(cx: &mut Context, file: &Path) -> Object {
    let folders = file.ancestors().skip(1).filter(|folder| !folder.ends_with("node_modules"));
    Object::new_array(cx, folders.map(|folder| path_value(&folder.join("node_modules"))))
}

pub(super) fn new_module(cx: &mut Context, path: &Path, parent: &Value) -> Completion<Object> {
    let module = Object::with_prototype(Some(&cx.state::<Loader>().commonjs.objects(cx)?.1));
    let fields = [
        (key!("id"), path_value(path)),
        (key!("path"), path_value(path.parent().unwrap_or(path))),
        (key!("exports"), Object::new(cx).into()),
        (key!("filename"), path_value(path)),
        (key!("loaded"), false.into()),
        (key!("children"), Object::new_array(cx, [Value::UNDEFINED; 0]).into()),
        (key!("paths"), search_paths(cx, path).into()),
    ];
    for (key, value) in fields {
        module.create_property(cx, key, value)?;
    }
    module.define(cx, key!("parent"), Descriptor::data(parent, Attributes::METHOD))?;
    Ok(module)
}

/// The `require` function of a `module` object.
pub(super) fn new_require(cx: &mut Context, module: &Object) -> Completion<Object> {
    let captures = [module.into()];
    let function = cx.closure("require", 1, &captures, |cx, call| require(cx, &call.capture(0), call.arg(0)));
    let resolve = cx.closure("resolve", 2, &captures, require_resolve);
    let paths = cx.closure("paths", 1, &captures, |cx, call| {
        let specifier = string_argument(cx, "request", call.arg(0))?;
        match modules::names(cx).find(&specifier) {
            Some(_) => Ok(Value::NULL),
            None if resolve::is_relative(&specifier) => {
                call.capture(0).get(cx, key!("path")).map(|folder| Object::new_array(cx, [folder]).into())
            }
            None => call.capture(0).get(cx, key!("paths")),
        }
    });
    resolve.create_property(cx, key!("paths"), paths)?;
    let (main, cache) = (cx.state::<Loader>().commonjs.main.borrow().clone(), cache(cx)?);
    for (key, value) in [(key!("resolve"), resolve.into()), (key!("main"), main), (key!("cache"), cache.into())] {
        function.create_property(cx, key, value)?;
    }
    Ok(function)
}

fn file_of(cx: &mut Context, module: &Value) -> Completion<PathBuf> {
    Ok(module.get(cx, key!("filename"))?.to_string(cx)?.to_string().into())
}

fn find(cx: &mut Context, specifier: &str, importer: &Path) -> Completion<Target> {
    let found = match resolve::builtin(modules::names(cx), specifier) {
        _ if specifier.is_empty() => {
            let message = "The argument 'id' must be a non-empty string. Received ''";
            return Err(throw_coded(cx, ErrorKind::Type, "ERR_INVALID_ARG_VALUE", message));
        }
        Some(builtin) => builtin.map(Target::Builtin),
        None => {
            Grant::Files.require(cx)?;
            cx.state::<Loader>().resolvers.for_require(modules::names(cx), specifier, importer)
        }
    };
    found.map_err(|problem| problem.throw(cx, None))
}

fn require(cx: &mut Context, parent: &Value, specifier: &Value) -> Completion<Value> {
    let specifier = string_argument(cx, "id", specifier)?;
    let (loader, request) = (cx.state::<Loader>(), (file_of(cx, parent)?, specifier));
    let known = loader.commonjs.resolved.borrow().get(&request).cloned();
    if let Some(exports) = known.map_or(Ok(None), |path| cached(cx, &path))? {
        return Ok(exports);
    }
    match find(cx, &request.1, &request.0)? {
        Target::File(path, _) => {
            loader.commonjs.resolved.borrow_mut().insert(request, path.clone());
            load(cx, &path, parent, None)
        }
        target => modules::load(cx, &target.url()),
    }
}

pub(super) fn preload(cx: &mut Context, importer: &Path, specifier: &str) -> Completion<()> {
    let parent = new_module(cx, importer, &Value::UNDEFINED)?;
    require(cx, &parent.into(), &specifier.into()).map(drop)
}

fn require_resolve(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let specifier = string_argument(cx, "request", call.arg(0))?;
    let folders = call.arg(1).as_object().map_or(Ok(Value::UNDEFINED), |options| options.get(cx, key!("paths")))?;
    let mut importers = Vec::new();
    for folder in if folders.is_undefined() { Vec::new() } else { folders.iterate(cx)? } {
        importers.push(super::absolute(Path::new(&folder.to_string(cx)?.to_string())).join("[paths]"));
    }
    let last = importers.pop().map_or_else(|| file_of(cx, &call.capture(0)), Ok)?;
    let mut found = None;
    for importer in importers {
        if found.is_none() {
            found = cx.attempt(|cx| find(cx, &specifier, &importer))?.ok();
        }
    }
    Ok(match found.map_or_else(|| find(cx, &specifier, &last), Ok)? {
        Target::File(path, _) => path_value(&path),
        _ => call.arg(0).clone(),
    })
}

fn cached(cx: &mut Context, path: &Path) -> Completion<Option<Value>> {
    let module = cache(cx)?.get(cx, &path.to_string_lossy().as_ref().into())?;
    module.as_object().map(|module| module.get(cx, key!("exports"))).transpose()
}

/// The exports of a file, which is run unless it is in the cache. `code` is the file, if it has been parsed already.
pub(super) fn load(cx: &mut Context, path: &Path, parent: &Value, code: Option<Code>) -> Completion<Value> {
    if let Some(exports) = cached(cx, path)? {
        return Ok(exports);
    }
    let code = code.map_or_else(|| parse_file(cx, path), Ok)?;
    let module = new_module(cx, path, parent)?;
    if let Some(parent) = parent.as_object()
        && let Some(children) = parent.get(cx, key!("children"))?.as_object()
    {
        let end = children.length(cx)?;
        children.set(cx, &end.into(), &module)?;
    }
    run(cx, path, &module, code)
}

pub(super) fn run_main(cx: &mut Context, path: &Path, code: Code) -> Completion<()> {
    let module = new_module(cx, path, &Value::NULL)?;
    module.set(cx, key!("id"), ".")?;
    cx.state::<Loader>().commonjs.main.replace(module.clone().into());
    run(cx, path, &module, code).map(drop)
}

fn parse_file(cx: &mut Context, path: &Path) -> Completion<Code> {
    let loader = cx.state::<Loader>();
    let url = resolve::file_url(path);
    if let Some(module) = loader.registry.es_module(&url) {
        return Ok(Code::Module(module));
    }
    let read = || Ok::<_, Problem>((loader.types.format_of(path)?.unwrap_or(Format::Undeclared), loader.read(path)?));
    let (format, text) = read().map_err(|problem| problem.throw(cx, None))?;
    let code = format::parse(cx, &Source::new(path.to_string_lossy(), text), &format)?;
    if let Code::Module(module) = &code {
        loader.registry.add_es_module(url, Some(path), module);
    }
    Ok(code)
}

fn run(cx: &mut Context, path: &Path, module: &Object, code: Code) -> Completion<Value> {
    let (cache, name) = (cache(cx)?, path.to_string_lossy().as_ref().into());
    cache.set(cx, &name, module)?;
    let outcome = cx.attempt(|cx| match code {
        Code::Json(value) => module.set(cx, key!("exports"), value),
        Code::Module(es_module) => {
            required_namespace(cx, path, &es_module).and_then(|value| module.set(cx, key!("exports"), value))
        }
        Code::CommonJs(function) => {
            let (exports, require) = (module.get(cx, key!("exports"))?, new_require(cx, module)?);
            let folder = path_value(path.parent().unwrap_or(path));
            function
                .call(cx, &exports, &[exports.clone(), require.into(), module.into(), path_value(path), folder])
                .map(drop)
        }
    })?;
    if let Err(error) = outcome {
        cache.delete(cx, &name)?;
        return Err(cx.throw(error));
    }
    // A module may have frozen itself.
    cx.attempt(|cx| module.set(cx, key!("loaded"), true))?.ok();
    module.get(cx, key!("exports"))
}

/// What `require` gives for an ES module. Compiled code looks for `__esModule` before it trusts `default`.
fn required_namespace(cx: &mut Context, path: &Path, module: &Module) -> Completion<Value> {
    let namespace = module.run_now(cx)?;
    if namespace.has_property(cx, key!("module.exports"))? {
        return namespace.get(cx, key!("module.exports"));
    } else if !namespace.has_property(cx, key!("default"))? || namespace.has_property(cx, key!("__esModule"))? {
        return Ok(namespace.into());
    }
    let url = resolve::file_url(path);
    let text = format!("export * from {url:?}; export {{ default }} from {url:?}; export const __esModule = true;");
    Ok(Module::parse(cx, &Source::new(path.to_string_lossy(), text))?.run_now(cx)?.into())
}

const MODULE_FUNCTIONS: &[Method] = &[
    ("createRequire", 1, create_require),
    ("isBuiltin", 1, |cx, call| {
        Ok(call.arg(0).as_string().and_then(|name| modules::names(cx).find(&name.to_string())).is_some().into())
    }),
];

/// `node:module`.
pub(crate) fn create_module_class(cx: &mut Context) -> Completion<Value> {
    let (cache, prototype) = cx.state::<Loader>().commonjs.objects(cx)?;
    let class = prototype.get(cx, key!("constructor"))?.to_object(cx)?;
    define_methods(cx, &class, MODULE_FUNCTIONS, Attributes::ALL)?;
    let mut names: Vec<_> = modules::names(cx).iter().collect();
    names.sort_unstable();
    let names = Object::new_array(cx, names);
    for (key, value) in [(key!("builtinModules"), &names), (key!("_cache"), &cache), (key!("Module"), &class)] {
        class.create_property(cx, key, value)?;
    }
    Ok(class.into())
}

fn create_require(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let given = call.arg(0).to_string(cx)?.to_string();
    let from_url = || Url::parse(&given).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok();
    let Some(mut path) = Some(PathBuf::from(&given)).filter(|path| path.is_absolute()).or_else(from_url) else {
        let shown = crate::inspect::inspect(cx, call.arg(0), &Default::default())?;
        let expected = "a file URL object, file URL string, or absolute path string";
        let message = format!("The argument 'filename' must be {expected}. Received {shown}");
        return Err(throw_coded(cx, ErrorKind::Type, "ERR_INVALID_ARG_VALUE", &message));
    };
    if given.ends_with('/') {
        path.push("noop.js");
    }
    let module = new_module(cx, &path, &Value::UNDEFINED)?;
    Ok(new_require(cx, &module)?.into())
}
