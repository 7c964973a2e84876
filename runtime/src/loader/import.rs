//! Answers `import` and `import()`, and fills `import.meta`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use espalier_engine::{
    Completion, Context, ErrorKind, ImportRequest, JsString, Module, ModuleLoader, Object, Source, key,
};
use url::Url;

use super::asset::Asset;
use super::format::{self, Code, Format};
use super::resolve::{self, Target};
use super::{Loader, Problem, hooks, text, wrappers};
use crate::event_loop;
use crate::host::grants::Grant;
use crate::host::modules;

#[derive(Default)]
pub(super) struct Registry {
    /// By [`registry_key`].
    by_url: RefCell<HashMap<String, Module>>,
    /// The URL and the file of each module that has code of its own.
    places: RefCell<HashMap<Module, (String, Option<PathBuf>)>>,
    /// What each `import()` in a file has given, which it must give again whatever has become of the files.
    answers: RefCell<HashMap<(PathBuf, String), Module>>,
    /// The modules that `require` is making around others, which are all that they import.
    pub facades: RefCell<HashMap<Module, Module>>,
    main: RefCell<Option<Module>>,
}

/// One URL may be both code and data, which the import attribute `type` tells apart.
pub(super) fn registry_key(url: &str, kind: Option<&str>) -> String {
    kind.map_or_else(|| url.into(), |kind| format!("{kind} {url}"))
}

impl Registry {
    pub fn get(&self, key: &str) -> Option<Module> {
        self.by_url.borrow().get(key).cloned()
    }

    pub fn add(&self, key: String, module: Module) -> Module {
        self.by_url.borrow_mut().insert(key, module.clone());
        module
    }

    pub fn es_module(&self, url: &str) -> Option<Module> {
        self.get(url).filter(|module| self.places.borrow().contains_key(module))
    }

    pub fn add_es_module(&self, url: String, path: Option<&Path>, module: &Module) {
        self.places.borrow_mut().insert(module.clone(), (url.clone(), path.map(Into::into)));
        self.by_url.borrow_mut().insert(url, module.clone());
    }

    /// The URL of the code that imports, and the file that it imports from.
    fn place_of(&self, module: Option<&Module>, source: &Source) -> (String, PathBuf) {
        let place = module.and_then(|module| self.places.borrow().get(module).cloned());
        let (url, path) = place.unzip();
        let path = path.flatten().unwrap_or_else(|| importer_named(source.name()));
        (url.unwrap_or_else(|| resolve::file_url(&path)), path)
    }
}

/// The engine's way to the context's [`Loader`].
pub(super) struct Hooks;

impl ModuleLoader for Hooks {
    fn load(&self, cx: &mut Context, request: &ImportRequest) -> Completion<Option<Module>> {
        let loader = cx.state::<Loader>();
        let referrer = request.referring_module();
        if let Some(inner) = referrer.and_then(|module| loader.registry.facades.borrow().get(module).cloned()) {
            return Ok(Some(inner));
        }
        let (parent, importer) = loader.registry.place_of(referrer, request.referrer());
        let specifier = request.specifier().to_string();
        if let Some(hooks) = hooks::registered(cx) {
            let attributes = Object::with_prototype(None);
            for (name, value) in request.attributes() {
                attributes.create_property(cx, &name.clone().into(), value.clone())?;
            }
            return hooks::import(cx, &hooks, &specifier, Some(parent), attributes).map(Some);
        }
        let question = (importer, specifier);
        if !request.is_dynamic() || !request.attributes().is_empty() {
            return load(cx, request, &question.1, &question.0).map(Some);
        }
        let known = loader.registry.answers.borrow().get(&question).cloned();
        let module = known.map_or_else(|| load(cx, request, &question.1, &question.0), Ok)?;
        loader.registry.answers.borrow_mut().insert(question, module.clone());
        Ok(Some(module))
    }

    fn fill_import_meta(&self, cx: &mut Context, module: &Module, meta: &Object) -> Completion<()> {
        let loader = cx.state::<Loader>();
        let (url, importer) = loader.registry.place_of(Some(module), module.source());
        if loader.registry.places.borrow().get(module).is_some_and(|place| place.1.is_some()) {
            meta.create_property(cx, key!("dirname"), &*importer.parent().unwrap_or(&importer).to_string_lossy())?;
            meta.create_property(cx, key!("filename"), &*importer.to_string_lossy())?;
        }
        let is_main = loader.registry.main.borrow().as_ref() == Some(module);
        meta.create_property(cx, key!("main"), is_main)?;
        let resolve = cx.closure("resolve", 1, &[url.as_str().into()], move |cx, call| {
            let specifier = call.arg(0).to_string(cx)?;
            let Some(hooks) = hooks::registered(cx) else {
                return Ok(intended_url(cx, &specifier.to_string(), &importer)?.into());
            };
            let arguments = [specifier.into(), call.capture(0), Object::with_prototype(None).into(), true.into()];
            hooks.invoke(cx, key!("resolveImport"), &arguments)?.get(cx, key!("url"))
        });
        meta.create_property(cx, key!("resolve"), resolve)?;
        meta.create_property(cx, key!("url"), url)
    }

    /// Hooks may give a meaning to any. Without them, [`check_attributes`] refuses the others.
    fn supports_attribute(&self, _key: &JsString) -> bool {
        true
    }
}

fn load(cx: &mut Context, request: &ImportRequest, specifier: &str, importer: &Path) -> Completion<Module> {
    let loader = cx.state::<Loader>();
    let site = Some(request.site()).filter(|_| !request.is_dynamic());
    let fail = |cx: &mut Context, problem: Problem| problem.throw(cx, site);

    check_attributes(request).map_err(|problem| fail(cx, problem))?;
    let target = find(cx, specifier, importer)?.map_err(|problem| fail(cx, problem))?;
    let url = target.url();
    if let Some(asset) = request.attribute("type").and_then(|kind| Asset::named(&kind.to_string())) {
        asset.check_is_on(cx).map_err(|problem| fail(cx, problem))?;
        let key = registry_key(&url, Some(asset.name()));
        if let Some(module) = loader.registry.get(&key) {
            return Ok(module);
        }
        let contents = asset.read(cx, &target)?.map_err(|problem| fail(cx, problem))?;
        let module = asset.module(cx, &url.chars().take(100).collect::<String>(), contents)?;
        return Ok(loader.registry.add(key, module));
    }
    let format = format_of(&loader, &target).map_err(|problem| fail(cx, problem))?;
    let is_json = matches!(format, Format::Json);
    check_type(request, is_json).map_err(|problem| fail(cx, problem))?;
    let key = registry_key(&url, is_json.then_some("json"));
    if let Some(module) = loader.registry.get(&key) {
        return Ok(module);
    }
    #[cfg(feature = "webassembly")]
    if let Format::Wasm = format {
        return super::wasm::load(cx, &target);
    }
    let (name, path) = match &target {
        Target::Builtin(name) => return builtin(cx, name),
        Target::File(path, _) => (path.to_string_lossy().into_owned(), Some(path.clone())),
        Target::Data(_) => (url.chars().take(100).collect(), None),
    };
    let text = read(&loader, &target).map_err(|problem| fail(cx, problem))?;
    create(cx, key, url, path, Source::new(name, text), &format)
}

pub(super) fn read(loader: &Loader, target: &Target) -> Result<String, Problem> {
    match target {
        Target::Builtin(_) => Ok(String::new()),
        Target::File(path, _) => loader.read(path),
        Target::Data(url) => data_text(url),
    }
}

/// Parses a module, and registers it under `key`.
pub(super) fn create(
    cx: &mut Context,
    key: String,
    url: String,
    path: Option<PathBuf>,
    source: Source,
    format: &Format,
) -> Completion<Module> {
    let loader = cx.state::<Loader>();
    let module = match (format::parse(cx, &source, format)?, path) {
        (Code::Module(module), path) => {
            loader.registry.places.borrow_mut().insert(module.clone(), (url, path));
            module
        }
        (Code::Json(_), None) => Module::json(cx, &source)?,
        (code, path) => wrappers::around_commonjs(cx, source, path.unwrap_or_else(|| url.into()), code)?,
    };
    loader.registry.by_url.borrow_mut().insert(key, module.clone());
    Ok(module)
}

pub(super) fn builtin(cx: &mut Context, name: &'static str) -> Completion<Module> {
    let module = wrappers::around_builtin(cx, name)?;
    Ok(cx.state::<Loader>().registry.by_url.borrow_mut().entry(format!("node:{name}")).or_insert(module).clone())
}

/// Has the next microtasks run `module` as the program.
pub(super) fn start_main(cx: &mut Context, module: &Module) -> Completion<()> {
    cx.state::<Loader>().registry.main.replace(Some(module.clone()));
    let promise = module.run(cx)?;
    event_loop::watch_main(cx, promise);
    Ok(())
}

/// The answer of `import.meta.resolve`, which may name a folder or a missing file.
pub(super) fn intended_url(cx: &mut Context, specifier: &str, importer: &Path) -> Completion<String> {
    Ok(match find(cx, specifier, importer)? {
        Ok(file @ Target::File(..)) => {
            resolve::folder_in_package(specifier, importer).map_or_else(|| file.url(), String::from)
        }
        Ok(target) => target.url(),
        Err(problem) => {
            let intended = cx.state::<Loader>().resolvers.intended_url(specifier, importer);
            intended.ok_or_else(|| problem.throw(cx, None))?.into()
        }
    })
}

/// The file that a source stands for. One that is not from a file imports as if it were in the working folder.
pub(super) fn importer_named(name: &str) -> PathBuf {
    let path = Path::new(name);
    super::absolute(if path.is_absolute() || !name.contains(':') && !name.is_empty() {
        path
    } else {
        Path::new("[eval]")
    })
}

pub(super) fn find(cx: &mut Context, specifier: &str, importer: &Path) -> Completion<Result<Target, Problem>> {
    if let Some(builtin) = resolve::builtin(&modules::names(cx), specifier) {
        return Ok(builtin.map(Target::Builtin));
    } else if let Some(url) = Url::parse(specifier).ok().filter(|url| url.scheme() == "data") {
        return Ok(Ok(Target::Data(url)));
    }
    Grant::Files.require(cx)?;
    Ok(cx.state::<Loader>().resolvers.for_import(&modules::names(cx), specifier, importer))
}

pub(super) fn format_of(loader: &Loader, target: &Target) -> Result<Format, Problem> {
    match target {
        Target::Builtin(_) => Ok(Format::Module),
        #[cfg(feature = "webassembly")]
        Target::File(path, _) if super::wasm::is_unmarked(path) => Ok(Format::Wasm),
        Target::File(path, _) => loader.packages.format_of(path)?.ok_or_else(|| {
            let extension = path.extension().unwrap_or_default().display();
            let message = format!("Unknown file extension \".{extension}\" for {}", path.display());
            Problem::of(ErrorKind::Type, "ERR_UNKNOWN_FILE_EXTENSION", message)
                .help("only .mjs, .js, .cjs, .json and .wasm files can be imported; read others with node:fs")
        }),
        Target::Data(url) => {
            match url.path().split([';', ',']).next().unwrap_or_default().trim().to_lowercase().as_str() {
                "text/javascript" | "application/javascript" => Ok(Format::Module),
                "application/json" => Ok(Format::Json),
                #[cfg(feature = "webassembly")]
                "application/wasm" => Ok(Format::Wasm),
                other => {
                    let message = format!("Unknown module format: {other} for URL {:.100}", url.as_str());
                    Err(Problem::of(ErrorKind::Range, "ERR_UNKNOWN_MODULE_FORMAT", message)
                        .help("the type must be text/javascript, application/json or application/wasm"))
                }
            }
        }
    }
}

fn data_text(url: &Url) -> Result<String, Problem> {
    text::decode("data: URL", data_bytes(url)?)
}

pub(super) fn data_bytes(url: &Url) -> Result<Vec<u8>, Problem> {
    let bytes = data_url::DataUrl::process(url.as_str()).ok().and_then(|data| data.decode_to_vec().ok());
    let invalid =
        || Problem::of(ErrorKind::Type, "ERR_INVALID_URL", "Invalid URL: the data: URL cannot be decoded".into());
    Ok(bytes.ok_or_else(invalid)?.0)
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

fn check_attributes(request: &ImportRequest) -> Result<(), Problem> {
    let Some((key, value)) = request.attributes().iter().find(|(key, _)| *key != "type") else { return Ok(()) };
    let kind = if request.is_dynamic() { ErrorKind::Type } else { ErrorKind::Syntax };
    let message = format!("Import attribute \"{key}\" with value \"{value}\" is not supported");
    Err(Problem::of(kind, "ERR_IMPORT_ATTRIBUTE_UNSUPPORTED", message))
}
