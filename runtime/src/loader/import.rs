//! Answers `import` and `import()`, and fills `import.meta`.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use espalier_engine::{
    Completion, Context, ErrorKind, ImportRequest, Module, ModuleLoader, Object, Source, Value, key,
};
use url::Url;

use super::format::{self, Code, Format};
use super::resolve::{self, Target};
use super::{Loader, Problem, commonjs, exports, text};
use crate::host::grants::Grant;
use crate::host::modules;

#[derive(Default)]
pub(super) struct Registry {
    by_url: RefCell<HashMap<String, Module>>,
    /// The URL and the file of each module that has code of its own.
    places: RefCell<HashMap<Module, (String, Option<PathBuf>)>>,
    pub main: RefCell<Option<Module>>,
}

impl Registry {
    pub fn es_module(&self, url: &str) -> Option<Module> {
        self.by_url.borrow().get(url).filter(|module| self.places.borrow().contains_key(module)).cloned()
    }

    pub fn add_es_module(&self, url: String, path: Option<&Path>, module: &Module) {
        self.places.borrow_mut().insert(module.clone(), (url.clone(), path.map(Into::into)));
        self.by_url.borrow_mut().insert(url, module.clone());
    }
}

/// The engine's way to the context's [`Loader`].
pub(super) struct Hooks;

impl ModuleLoader for Hooks {
    fn load(&self, cx: &mut Context, request: &ImportRequest) -> Completion<Option<Module>> {
        let loader = cx.state::<Loader>();
        let place =
            request.referring_module().and_then(|module| loader.registry.places.borrow().get(module)?.1.clone());
        let importer = place.unwrap_or_else(|| importer_named(request.referrer().name()));
        let site = Some(request.site()).filter(|_| !request.is_dynamic());
        let fail = |cx: &mut Context, problem: Problem| problem.throw(cx, site);

        let target = find(cx, &request.specifier().to_string(), &importer)?.map_err(|problem| fail(cx, problem))?;
        let url = target.url();
        let format = format_of(&loader, &target).map_err(|problem| fail(cx, problem))?;
        check_type(request, matches!(format, Format::Json)).map_err(|problem| fail(cx, problem))?;
        if let Some(module) = loader.registry.by_url.borrow().get(&url) {
            return Ok(Some(module.clone()));
        }
        let (name, path, text) = match target {
            Target::Builtin(name) => {
                let module = wrap_builtin(cx, name)?;
                return Ok(Some(loader.registry.by_url.borrow_mut().entry(url).or_insert(module).clone()));
            }
            Target::File(path, _) => (path.to_string_lossy().into_owned(), Some(path.clone()), loader.read(&path)),
            Target::Data(data) => (url.chars().take(100).collect(), None, data_text(&data)),
        };
        let text = text.map_err(|problem| fail(cx, problem))?;
        let source = Source::new(name, &*text);
        let module = match (format::parse(cx, &source, &format)?, path) {
            (Code::Module(module), path) => {
                loader.registry.add_es_module(url, path.as_deref(), &module);
                return Ok(Some(module));
            }
            (code, Some(path)) => wrap_commonjs(cx, &source, path, &text, code)?,
            (_, None) => Module::json(cx, &source)?,
        };
        loader.registry.by_url.borrow_mut().insert(url, module.clone());
        Ok(Some(module))
    }

    fn fill_import_meta(&self, cx: &mut Context, module: &Module, meta: &Object) -> Completion<()> {
        let loader = cx.state::<Loader>();
        let place = loader.registry.places.borrow().get(module).cloned();
        let (url, path) = place.unwrap_or_else(|| (resolve::file_url(&importer_named(module.source().name())), None));
        if let Some(path) = &path {
            meta.create_property(cx, key!("dirname"), &*path.parent().unwrap_or(path).to_string_lossy())?;
            meta.create_property(cx, key!("filename"), &*path.to_string_lossy())?;
        }
        let is_main = loader.registry.main.borrow().as_ref() == Some(module);
        meta.create_property(cx, key!("main"), is_main)?;
        let importer = path.unwrap_or_else(|| importer_named(module.source().name()));
        let resolve = cx.closure("resolve", 1, &[], move |cx, call| {
            let specifier = call.arg(0).to_string(cx)?.to_string();
            let url = match find(cx, &specifier, &importer)? {
                Ok(file @ Target::File(..)) => {
                    resolve::folder_in_package(&specifier, &importer).map_or_else(|| file.url(), String::from)
                }
                Ok(target) => target.url(),
                Err(problem) => {
                    let intended = cx.state::<Loader>().resolvers.intended_url(&specifier, &importer);
                    intended.ok_or_else(|| problem.throw(cx, None))?.into()
                }
            };
            Ok(url.into())
        });
        meta.create_property(cx, key!("resolve"), resolve)?;
        meta.create_property(cx, key!("url"), url)
    }
}

/// The file that a source stands for. One that is not from a file imports as if it were in the working folder.
fn importer_named(name: &str) -> PathBuf {
    let path = Path::new(name);
    super::absolute(if path.is_absolute() || !name.contains(':') && !name.is_empty() {
        path
    } else {
        Path::new("[eval]")
    })
}

fn find(cx: &mut Context, specifier: &str, importer: &Path) -> Completion<Result<Target, Problem>> {
    if let Some(builtin) = resolve::builtin(modules::names(cx), specifier) {
        return Ok(builtin.map(Target::Builtin));
    } else if let Some(url) = Url::parse(specifier).ok().filter(|url| url.scheme() == "data") {
        return Ok(Ok(Target::Data(url)));
    }
    Grant::Files.require(cx)?;
    Ok(cx.state::<Loader>().resolvers.for_import(modules::names(cx), specifier, importer))
}

fn format_of(loader: &Loader, target: &Target) -> Result<Format, Problem> {
    match target {
        Target::Builtin(_) => Ok(Format::Module),
        Target::File(path, _) => loader.types.format_of(path)?.ok_or_else(|| {
            let extension = path.extension().unwrap_or_default().display();
            let message = format!("Unknown file extension \".{extension}\" for {}", path.display());
            Problem::of(ErrorKind::Type, "ERR_UNKNOWN_FILE_EXTENSION", message)
                .help("only .mjs, .js, .cjs and .json files can be imported; read others with node:fs")
        }),
        Target::Data(url) => {
            match url.path().split([';', ',']).next().unwrap_or_default().trim().to_lowercase().as_str() {
                "text/javascript" | "application/javascript" => Ok(Format::Module),
                "application/json" => Ok(Format::Json),
                other => {
                    let message = format!("Unknown module format: '{other}' in a data: URL");
                    Err(Problem::of(ErrorKind::Range, "ERR_UNKNOWN_MODULE_FORMAT", message)
                        .help("the type must be text/javascript or application/json"))
                }
            }
        }
    }
}

fn data_text(url: &Url) -> Result<String, Problem> {
    let bytes = data_url::DataUrl::process(url.as_str()).ok().and_then(|data| data.decode_to_vec().ok());
    let invalid =
        || Problem::of(ErrorKind::Type, "ERR_INVALID_URL", "Invalid URL: the data: URL cannot be decoded".into());
    text::decode("data: URL", bytes.ok_or_else(invalid)?.0)
}

fn check_type(request: &ImportRequest, is_json: bool) -> Result<(), Problem> {
    let specifier = request.specifier();
    let refuse = |code, message| Problem::of(ErrorKind::Type, code, message);
    Err(match (request.attribute("type"), is_json) {
        (None, false) => return Ok(()),
        (None, true) => {
            let message = format!("Module \"{specifier}\" needs an import attribute of \"type: json\"");
            refuse("ERR_IMPORT_ATTRIBUTE_MISSING", message).help(match request.is_dynamic() {
                true => "pass `{ with: { type: 'json' } }` as the second argument",
                false => "add `with { type: 'json' }` after the specifier",
            })
        }
        (Some(kind), _) if *kind != "json" => refuse(
            "ERR_IMPORT_ATTRIBUTE_UNSUPPORTED",
            format!("Import attribute \"type\" with value \"{kind}\" is not supported"),
        ),
        (Some(_), true) => return Ok(()),
        (Some(_), false) => {
            refuse("ERR_IMPORT_ATTRIBUTE_TYPE_INCOMPATIBLE", format!("Module \"{specifier}\" is not of type \"json\""))
        }
    })
}

fn property_names(cx: &mut Context, exports: &Value) -> Completion<Vec<String>> {
    let keys = exports.as_object().map_or(Ok(Vec::new()), |exports| exports.enumerable_keys(cx))?;
    Ok(keys.iter().map(ToString::to_string).collect())
}

/// A module whose `default` is what `exports` gives, and whose other exports are properties of that.
fn wrap(
    cx: &mut Context,
    source: &Source,
    mut names: Vec<String>,
    exports: impl FnOnce(&mut Context) -> Completion<Value> + 'static,
) -> Module {
    names.sort_unstable();
    names.dedup();
    Module::synthetic(cx, source, names.clone().into_iter().chain(["default".into()]), move |cx, module| {
        let exports = exports(cx)?;
        if let Some(object) = exports.as_object() {
            for name in names {
                let key = name.as_str().into();
                if object.has_own_property(cx, &key)? {
                    module.set_export(name, cx.attempt(|cx| object.get(cx, &key))?.unwrap_or_default());
                }
            }
        }
        module.set_export("default", exports);
        Ok(())
    })
}

fn wrap_builtin(cx: &mut Context, name: &str) -> Completion<Module> {
    let exports = modules::load(cx, name)?;
    let names = property_names(cx, &exports)?;
    Ok(wrap(cx, &Source::new(format!("node:{name}"), ""), names, |_| Ok(exports)))
}

fn wrap_commonjs(cx: &mut Context, source: &Source, path: PathBuf, text: &str, code: Code) -> Completion<Module> {
    let names = if matches!(code, Code::CommonJs(_)) { exported_names(cx, &path, text)? } else { Vec::new() };
    Ok(wrap(cx, source, names, move |cx| commonjs::load(cx, &path, &Value::UNDEFINED, Some(code))))
}

/// The names that a CommonJS file exports, itself and through re-exports. One that cannot be read adds none.
fn exported_names(cx: &mut Context, path: &Path, text: &str) -> Completion<Vec<String>> {
    let loader = cx.state::<Loader>();
    let (mut names, mut seen, mut unread) = (Vec::new(), HashSet::from([path.to_owned()]), Vec::new());
    let mut scan = |cx: &mut Context, path: &Path, text: &str, unread: &mut Vec<PathBuf>| {
        let found = exports::find(text);
        names.extend(found.names.into_iter().map(String::from));
        for specifier in found.reexports {
            if let Some(name) = modules::names(cx).find(specifier) {
                let exports = modules::load(cx, name)?;
                names.extend(property_names(cx, &exports)?);
            } else if let Ok(Target::File(other, _)) = loader.resolvers.for_require(modules::names(cx), specifier, path)
            {
                unread.extend(seen.insert(other.clone()).then_some(other));
            }
        }
        cx.poll()
    };
    scan(cx, path, text, &mut unread)?;
    while let Some(path) = unread.pop() {
        scan(cx, &path, &text::read(&path).unwrap_or_default(), &mut unread)?;
    }
    Ok(names)
}
