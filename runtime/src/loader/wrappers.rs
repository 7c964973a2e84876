//! The ES modules that stand for built-in modules, CommonJS and JSON.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use espalier_engine::{Completion, Context, Module, Object, Source, Value, key};

use super::format::Code;
use super::{commonjs, exports, steps, text};
use crate::host::grants::Grant;
use crate::host::{lacking, lazy, modules};

/// Each built-in module that has been imported, with its exports and their names.
#[derive(Default)]
struct Builtins(RefCell<Vec<(Module, Value, Vec<String>)>>);

fn property_names(cx: &mut Context, exports: &Value) -> Completion<Vec<String>> {
    let keys = exports.as_object().map_or(Ok(Vec::new()), |exports| exports.enumerable_keys(cx))?;
    Ok(keys.iter().map(ToString::to_string).collect())
}

/// Sets `default` to `exports`, and the other exports to its own properties.
fn fill(cx: &mut Context, module: &Module, exports: &Value, names: &[String]) -> Completion<()> {
    if let Some(object) = exports.as_object() {
        for name in names {
            let key = name.as_str().into();
            let is_own = object.has_own_property(cx, &key)?;
            let value = if is_own { cx.attempt(|cx| object.get(cx, &key))?.ok() } else { None };
            module.set_export(name.as_str(), value.unwrap_or_default());
        }
    }
    module.set_export("default", exports.clone());
    Ok(())
}

/// Leaves a member of a built-in module unmade, if it still is, and tells whether it did.
fn export_lazily(cx: &mut Context, module: &Module, exports: &Value, name: &str) -> Completion<bool> {
    let Some(exports) = exports.as_object() else { return Ok(false) };
    let Some(make) = lazy::unmade(cx, exports, &name.into())? else { return Ok(false) };
    let make = cx.closure("", 0, &[make.into()], |cx, call| {
        let make = call.capture(0).to_object(cx)?;
        unless_refused(cx, &make)
    });
    module.set_export_lazily(cx, name, &make)
}

/// A member that is refused, as for want of a grant, is `undefined`. An error without a code, as that of a full stack,
/// may not come again, and so must leave the export unmade.
fn unless_refused(cx: &mut Context, make: &Object) -> Completion<Value> {
    cx.attempt(|cx| make.call(cx, &Value::UNDEFINED, &[]))?.or_else(|error| {
        let has_code = error.as_object().map_or(Ok(false), |error| error.has_own_property(cx, key!("code")))?;
        if has_code { Ok(Value::UNDEFINED) } else { Err(cx.throw(error)) }
    })
}

pub(super) fn around_builtin(cx: &mut Context, name: &str) -> Completion<Module> {
    let exports = modules::load(cx, name)?;
    let mut names = property_names(cx, &exports)?;
    for extra in lacking::import_only_names(cx, name) {
        if !names.iter().any(|name| *name == extra) {
            names.push(extra.into());
        }
    }
    let all = names.clone().into_iter().chain(["default".into()]);
    Ok(Module::synthetic(cx, &Source::new(format!("node:{name}"), ""), all, move |cx, module| {
        let mut ready = Vec::new();
        for name in &names {
            if !export_lazily(cx, module, &exports, name)? {
                ready.push(name.clone());
            }
        }
        fill(cx, module, &exports, &ready)?;
        cx.state::<Builtins>().0.borrow_mut().push((module.clone(), exports, names));
        Ok(())
    }))
}

/// `module.syncBuiltinESMExports()`
pub(super) fn refresh_builtins(cx: &mut Context) -> Completion<()> {
    let imported = cx.state::<Builtins>().0.borrow().clone();
    imported.iter().try_for_each(|(module, exports, names)| fill(cx, module, exports, names))
}

/// `code` is CommonJS or JSON.
pub(super) fn around_commonjs(cx: &mut Context, source: Source, path: PathBuf, code: Code) -> Completion<Module> {
    const WHOLE: &str = "module.exports";
    let is_code = matches!(code, Code::CommonJs(_));
    let mut names = if is_code { exported_names(cx, &path, &source.text().to_string())? } else { Vec::new() };
    names.sort_unstable();
    names.dedup();
    let all = names.clone().into_iter().chain(["default".into()]).chain(is_code.then(|| WHOLE.into()));
    Ok(Module::synthetic(cx, &source.clone(), all, move |cx, module| {
        let exports = commonjs::load_parsed(cx, &path, source, code)?;
        fill(cx, module, &exports, &names)?;
        module.set_export(WHOLE, exports);
        Ok(())
    }))
}

/// The names that a CommonJS file exports, itself and through re-exports. One that cannot be read adds none.
fn exported_names(cx: &mut Context, path: &Path, text: &str) -> Completion<Vec<String>> {
    let mut names = Vec::new();
    let mut seen = HashSet::from([path.to_owned()]);
    let mut scan = |cx: &mut Context, path: &Path, text: &str, unread: &mut Vec<PathBuf>| {
        let found = exports::find(text);
        names.extend(found.names.into_iter().filter_map(exports::unescape));
        for specifier in found.reexports {
            let parent = commonjs::module_at(cx, path)?;
            let resolved = cx.attempt(|cx| steps::RESOLVE_FILENAME.call(cx, &[specifier.into(), parent.into()]))?;
            let Some(other) = resolved.ok().and_then(|name| name.as_string().map(ToString::to_string)) else {
                continue;
            };
            if let Some(name) = modules::names(cx).find(&other) {
                let exports = modules::load(cx, name)?;
                names.extend(property_names(cx, &exports)?);
            } else if Grant::Files.is_given(cx) && seen.insert(other.clone().into()) {
                unread.push(other.into());
            }
        }
        cx.poll()
    };
    let mut unread = Vec::new();
    scan(cx, path, text, &mut unread)?;
    while let Some(path) = unread.pop() {
        scan(cx, &path, &text::read(&path).unwrap_or_default(), &mut unread)?;
    }
    Ok(names)
}
