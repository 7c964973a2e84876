//! The module loader: a specifier names a file beside the one that imports it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;

use espalier_engine::{Completion, Context, ErrorKind, ImportRequest, Module, ModuleLoader, Object, Source, key};

use crate::suite;

/// The suite asks that this mean some module with a source object.
const MODULE_SOURCE: &str = "<module source>";

/// The name of each module's source is its path under `folder`.
pub struct Loader {
    folder: PathBuf,
    /// By name and `type` attribute.
    modules: RefCell<HashMap<(String, Option<String>), Module>>,
}

impl Loader {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, modules: RefCell::default() }
    }

    /// Lets the test's own module be imported.
    pub fn remember(&self, module: &Module) {
        self.modules.borrow_mut().insert((module.source().name().into(), None), module.clone());
    }
}

fn resolve(referrer: &str, specifier: &str) -> String {
    let mut parts: Vec<_> = referrer.split('/').collect();
    parts.pop();
    for part in specifier.split('/') {
        match part {
            "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// A module with no exports, whose source is an instance of a subclass of `%AbstractModuleSource%`.
fn with_source_object(cx: &mut Context) -> Completion<Module> {
    let base = cx.abstract_module_source().get(cx, key!("prototype"))?;
    let prototype = Object::with_prototype(base.as_object());
    let module = Module::parse(cx, &Source::new(MODULE_SOURCE, ""))?;
    module.set_source_object(&Object::with_prototype(Some(&prototype)));
    Ok(module)
}

impl Loader {
    fn read(&self, cx: &mut Context, name: &str, kind: Option<&str>) -> Completion<Module> {
        let path = self.folder.join(name);
        if kind == Some("bytes") {
            let bytes = std::fs::read(path);
            let bytes =
                bytes.map_err(|error| cx.throw_error(ErrorKind::Error, &format!("cannot read {name}: {error}")))?;
            let array = Object::new_immutable_uint8_array(cx, bytes);
            return Ok(Module::with_default(cx, &Source::new(name, ""), array));
        }
        let text = suite::read(&path).map_err(|error| cx.throw_error(ErrorKind::Error, &error))?;
        let source = Source::new(name, text);
        match kind {
            None => Module::parse(cx, &source),
            Some("json") => Module::json(cx, &source),
            Some("text") => Ok(Module::with_default(cx, &source, source.text().clone())),
            Some(kind) => Err(cx.type_error(format!("Unknown type of module: {kind}"))),
        }
    }
}

impl ModuleLoader for Loader {
    fn load(&self, cx: &mut Context, request: &ImportRequest) -> Completion<Option<Module>> {
        let specifier = request.specifier().to_string();
        let name = if specifier == MODULE_SOURCE { specifier } else { resolve(request.referrer().name(), &specifier) };
        let key = (name, request.attribute("type").map(ToString::to_string));
        if let Some(module) = self.modules.borrow().get(&key) {
            return Ok(Some(module.clone()));
        }
        let module =
            if key.0 == MODULE_SOURCE { with_source_object(cx) } else { self.read(cx, &key.0, key.1.as_deref()) }?;
        self.modules.borrow_mut().insert(key, module.clone());
        Ok(Some(module))
    }
}
