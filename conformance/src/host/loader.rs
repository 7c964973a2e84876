//! The module loader: a specifier names a file beside the one that imports it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;

use espalier_engine::{Completion, Context, ErrorKind, ImportRequest, Module, ModuleLoader, Source};

use crate::suite;

/// The name of each module's source is its path under `folder`.
pub struct Loader {
    folder: PathBuf,
    /// By name, and whether it is JSON.
    modules: RefCell<HashMap<(String, bool), Module>>,
}

impl Loader {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, modules: RefCell::default() }
    }

    /// Lets the test's own module be imported.
    pub fn remember(&self, module: &Module) {
        self.modules.borrow_mut().insert((module.source().name().into(), false), module.clone());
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

impl ModuleLoader for Loader {
    fn load(&self, cx: &mut Context, request: &ImportRequest) -> Completion<Option<Module>> {
        let is_json = match request.attribute("type") {
            Some(kind) if *kind != "json" => return Err(cx.type_error(format!("Unknown type of module: {kind}"))),
            kind => kind.is_some(),
        };
        let key = (resolve(request.referrer().name(), &request.specifier().to_string()), is_json);
        if let Some(module) = self.modules.borrow().get(&key) {
            return Ok(Some(module.clone()));
        }
        let text = suite::read(&self.folder.join(&key.0)).map_err(|error| cx.throw_error(ErrorKind::Error, &error))?;
        let source = Source::new(&key.0, text);
        let module = if is_json { Module::json(cx, &source) } else { Module::parse(cx, &source) }?;
        self.modules.borrow_mut().insert(key, module.clone());
        Ok(Some(module))
    }
}
