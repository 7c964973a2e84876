//! The loader's side of `module.registerHooks`. `hooks.js` runs the chains, which end in the functions here.

use std::path::PathBuf;

use espalier_engine::{Call, Completion, Context, ErrorKind, Module, Object, Source, Value, key};
use url::Url;

use super::asset::Asset;
use super::commonjs::text_field;
use super::format::{self, Format};
use super::resolve::{Target, Way};
use super::{Loader, Problem, import};
use crate::host::declare::Method;
use crate::host::errors::string_argument;
use crate::host::grants::Grant;
use crate::host::{bytes, modules};

pub(crate) const NATIVES: &[Method] = &[
    // `(isImport)`
    ("conditions", 1, |cx, call| {
        let way = if call.arg(0).to_boolean() { Way::Import } else { Way::Require };
        let conditions = cx.state::<Loader>().resolvers.conditions_for(way);
        Ok(Object::new_array(cx, conditions).into())
    }),
    ("detectFormat", 2, |cx, call| {
        let source = Source::new(string_argument(cx, "url", call.arg(0))?, string_argument(cx, "source", call.arg(1))?);
        Ok(format::detect(cx, &source)?.name())
    }),
    // `(specifier, parentURL, mayBeMissing)`
    ("findImport", 3, |cx, call| {
        let specifier = string_argument(cx, "specifier", call.arg(0))?;
        let parent = call.arg(1).as_string().and_then(|url| file_of(&url.to_string()));
        let importer = parent.unwrap_or_else(|| import::importer_named(""));
        if call.arg(2).to_boolean() {
            return Ok(import::intended_url(cx, &specifier, &importer)?.into());
        }
        let target = import::find(cx, &specifier, &importer)?.map_err(|problem| problem.throw(cx, None))?;
        Ok(target.url().into())
    }),
    ("formatOf", 1, |cx, call| {
        let target = target_at(cx, call.arg(0))?;
        let format = import::format_of(&cx.state::<Loader>(), &target);
        Ok(format.map_err(|problem| problem.throw(cx, None))?.name())
    }),
    // `(url, type)` gives nothing for a type that is not an asset's.
    ("readAsset", 2, |cx, call| {
        let Some(asset) = call.arg(1).as_string().and_then(|kind| Asset::named(&kind.to_string())) else {
            return Ok(Value::UNDEFINED);
        };
        asset.check_is_on(cx).map_err(|problem| problem.throw(cx, None))?;
        let target = target_at(cx, call.arg(0))?;
        let contents = asset.read(cx, &target)?.map_err(|problem| problem.throw(cx, None))?;
        Ok(Object::new_array_buffer(cx, contents).into())
    }),
    ("readSource", 1, |cx, call| {
        let target = target_at(cx, call.arg(0))?;
        let text = import::read(&cx.state::<Loader>(), &target);
        Ok(text.map_err(|problem| problem.throw(cx, None))?.into())
    }),
    // `(url, format)` gives nothing unless the format, or else the URL, is that of WebAssembly.
    #[cfg(feature = "webassembly")]
    ("readWasm", 2, |cx, call| {
        let target = target_at(cx, call.arg(0))?;
        let is_wasm = match call.arg(1).as_string() {
            Some(format) => *format == "wasm",
            None => matches!(import::format_of(&cx.state::<Loader>(), &target), Ok(Format::Wasm)),
        };
        let bytes = is_wasm.then(|| super::wasm::read(cx, &target)).transpose()?;
        Ok(bytes.map(|bytes| Object::new_array_buffer(cx, bytes)).into())
    }),
    ("setHooks", 1, |cx, call| {
        cx.state::<Loader>().hooks.replace(call.arg(0).as_object().cloned());
        Ok(Value::UNDEFINED)
    }),
    ("withConditions", 2, with_conditions),
];

/// The exports of `hooks.js`, while any hook is registered.
pub(super) fn registered(cx: &mut Context) -> Option<Value> {
    cx.state::<Loader>().hooks.borrow().clone().map(Value::from)
}

fn file_of(url: &str) -> Option<PathBuf> {
    Url::parse(url).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()
}

fn target_at(cx: &mut Context, url: &Value) -> Completion<Target> {
    let url = string_argument(cx, "url", url)?;
    import::find(cx, &url, &import::importer_named(""))?.map_err(|problem| problem.throw(cx, None))
}

/// `(conditions, work)` calls `work`, in which packages are resolved with those conditions alone.
fn with_conditions(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let given = call.arg(0).iterate(cx)?;
    let conditions = given.iter().map(|name| string_argument(cx, "condition", name)).collect::<Completion<_>>()?;
    let loader = cx.state::<Loader>();
    let outer = loader.resolvers.only_conditions.replace(Some(conditions));
    let result = call.arg(1).to_object(cx).and_then(|work| work.call(cx, &Value::UNDEFINED, &[]));
    loader.resolvers.only_conditions.replace(outer);
    result
}

/// The text and the format in the answer of the `load` hooks.
fn unpack(cx: &mut Context, loaded: &Value, name: &str) -> Completion<(Source, Format)> {
    let format = match text_field(cx, loaded, "format")? {
        None => Format::Undeclared,
        Some(given) => Format::named(&given).ok_or_else(|| {
            let message = format!("Unknown module format: {given} for URL {name}");
            let help = given.ends_with("typescript").then(|| "Espalier runs only JavaScript".into());
            Problem::of(ErrorKind::Range, "ERR_UNKNOWN_MODULE_FORMAT", message).maybe_help(help).throw(cx, None)
        })?,
    };
    Ok((Source::new(name, loaded.get(cx, key!("source"))?.to_string(cx)?), format))
}

pub(super) fn load_for_require(cx: &mut Context, hooks: &Value, filename: &str) -> Completion<(Source, Format)> {
    let loaded = hooks.invoke(cx, key!("loadRequire"), &[filename.into()])?;
    unpack(cx, &loaded, filename)
}

/// The module that an `import` means. The program itself has no `parent`.
pub(super) fn import(
    cx: &mut Context,
    hooks: &Value,
    specifier: &str,
    parent: Option<String>,
    attributes: Object,
) -> Completion<Module> {
    let loader = cx.state::<Loader>();
    let is_program = parent.is_none();
    let parent = parent.map_or(Value::UNDEFINED, Value::from);
    let resolved = hooks.invoke(cx, key!("resolveImport"), &[specifier.into(), parent, attributes.into()])?;
    let url = text_field(cx, &resolved, "url")?.unwrap_or_default();
    let attributes = resolved.get(cx, key!("importAttributes"))?;
    let key = import::registry_key(&url, text_field(cx, &attributes, "type")?.as_deref());
    if let Some(module) = loader.registry.get(&key) {
        return Ok(module);
    }
    let loaded = hooks.invoke(cx, key!("loadImport"), &[resolved])?;
    if text_field(cx, &loaded, "format")?.as_deref() == Some("builtin")
        && let Some(name) = modules::names(cx).find(&url)
    {
        return import::builtin(cx, name);
    }
    let path = file_of(&url);
    // The program's file may be read without the grant, so a hook must not be able to choose it.
    if is_program && path.is_some() && Grant::Files.is_given(cx) {
        loader.commonjs.main_path.replace(path.clone());
    }
    let name = path.as_ref().map_or_else(|| url.clone(), |path| path.to_string_lossy().into_owned());
    if let Some(asset) = text_field(cx, &loaded, "format")?.as_deref().and_then(Asset::named) {
        asset.check_is_on(cx).map_err(|problem| problem.throw(cx, None))?;
        let source = loaded.get(cx, key!("source"))?;
        let contents = bytes::read_data(cx, &source, <[u8]>::to_vec)?;
        return Ok(loader.registry.add(key, asset.module(cx, &name, contents)?));
    }
    #[cfg(feature = "webassembly")]
    if text_field(cx, &loaded, "format")?.as_deref() == Some("wasm") {
        let source = loaded.get(cx, key!("source"))?;
        let contents = bytes::read_data(cx, &source, <[u8]>::to_vec)?;
        return super::wasm::create(cx, url, path.as_deref(), &contents);
    }
    let (source, format) = unpack(cx, &loaded, &name)?;
    import::create(cx, key, url, path, source, &format)
}
