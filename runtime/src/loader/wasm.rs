//! WebAssembly files as modules: <https://webassembly.github.io/esm-integration/js-api/>

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::Path;

use espalier_engine::{Completion, Context, ErrorKind, Module, Object, Source, Thrown, Value, WasmModule, key};

use super::Loader;
use super::asset::Asset;
use super::resolve::Target;
use crate::host;

#[derive(Default)]
struct Instances {
    /// The exports of each that has run, in which a global is still a `WebAssembly.Global`.
    exports: RefCell<HashMap<Module, Object>>,
    has_warned: Cell<bool>,
}

/// Whether a file has no extension, and starts as WebAssembly does.
pub(super) fn is_unmarked(path: &Path) -> bool {
    let mut start = [0; 4];
    path.extension().is_none()
        && path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"\0asm"
}

/// The error for `require`, and for all else that reads a file as text.
pub(super) fn not_javascript(cx: &mut Context, name: &str) -> Thrown {
    let error = cx.new_error(ErrorKind::Syntax, &format!("'{name}' is WebAssembly, and cannot be run as JavaScript"));
    error.set_error_help("use import, or read it with node:fs and pass it to new WebAssembly.Module()");
    cx.throw(error)
}

pub(super) fn read(cx: &mut Context, target: &Target) -> Completion<Vec<u8>> {
    Asset::Bytes.read(cx, target)?.map_err(|problem| problem.throw(cx, None))
}

/// Reads and compiles a module, and registers it under its URL.
pub(super) fn load(cx: &mut Context, target: &Target) -> Completion<Module> {
    let bytes = read(cx, target)?;
    let path = if let Target::File(path, _) = target { Some(path.as_path()) } else { None };
    create(cx, target.url(), path, &bytes)
}

/// As [`load`], for the program's own file, which a preloaded module may have imported.
pub(super) fn load_file(cx: &mut Context, path: &Path) -> Completion<Module> {
    let target = Target::File(path.into(), String::new());
    cx.state::<Loader>().registry.es_module(&target.url()).map_or_else(|| load(cx, &target), Ok)
}

/// As [`load`], for bytes that have been read.
pub(super) fn create(cx: &mut Context, url: String, path: Option<&Path>, bytes: &[u8]) -> Completion<Module> {
    let name = path.map_or_else(|| url.chars().take(100).collect(), |path| path.to_string_lossy().into_owned());
    let compiled = cx.attempt(|cx| WasmModule::parse(cx, bytes))?.or_else(|error| {
        let reason = error.get(cx, key!("message"))?.to_string(cx)?;
        error.to_object(cx)?.set(cx, key!("message"), format!("{name}: {reason}"))?;
        Err(cx.throw(error))
    })?;
    let mut seen = HashSet::new();
    let specifiers: Vec<_> = compiled.imports().map(|it| it.module).filter(|&module| seen.insert(module)).collect();
    let names = compiled.exports().map(|export| export.name);
    let module = Module::synthetic_with_imports(cx, &Source::new(name, ""), &specifiers, names, instantiate);
    module.set_source_object(&Object::new_wasm_module(cx, &compiled));
    cx.state::<Loader>().registry.add_es_module(url, path, &module);
    Ok(module)
}

fn instantiate(cx: &mut Context, module: &Module) -> Completion<()> {
    let instances = cx.state::<Instances>();
    if !instances.has_warned.replace(true) {
        let message = "Importing WebAssembly module instances is an experimental feature and might change at any time";
        host::warn(cx, "ExperimentalWarning", message)?;
    }
    let imports = Object::with_prototype(None);
    for (specifier, imported) in module.imported_modules() {
        let exports = instances.exports.borrow().get(&imported).cloned();
        let exports = exports.unwrap_or_else(|| imported.namespace(cx));
        imports.create_property(cx, &specifier.into(), exports)?;
    }
    let exports = Value::from(module.source_object()).to_object(cx)?.instantiate_wasm(cx, &imports)?;
    for name in exports.enumerable_keys(cx)? {
        let value = exports.get(cx, &name)?;
        let held = value.as_object().and_then(|object| object.wasm_global_value(cx));
        module.set_export(name.to_string(), held.unwrap_or(value));
    }
    instances.exports.borrow_mut().insert(module.clone(), exports);
    Ok(())
}
