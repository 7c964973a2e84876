//! The first steps of `require`: from a specifier, through a list of folders, to the name of a file.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use espalier_engine::{Completion, Context, ErrorKind, Object, Value, key};

use super::commonjs::text_field;
use super::paths::{self, Completer};
use super::resolve::{self, Target, is_relative, package_name};
use super::{Loader, Problem, absolute, path_value, steps};
use crate::host::errors::{string_argument, throw_coded};
use crate::host::grants::Grant;
use crate::host::modules;

/// Where packages are sought after the `node_modules` folders: `Module.globalPaths`.
#[derive(Default)]
pub(super) struct GlobalFolders(RefCell<Option<Vec<PathBuf>>>);

impl GlobalFolders {
    /// `listed` is the value of `NODE_PATH`.
    pub fn reset(&self, listed: Option<std::ffi::OsString>, home: Option<std::ffi::OsString>) {
        let listed = listed.iter().flat_map(std::env::split_paths).filter(|folder| !folder.as_os_str().is_empty());
        let own =
            home.iter().flat_map(|home| [".node_modules", ".node_libraries"].map(|name| Path::new(home).join(name)));
        self.0.replace(Some(listed.chain(own).collect()));
    }

    fn all(&self) -> Vec<PathBuf> {
        if self.0.borrow().is_none() {
            self.reset(std::env::var_os("NODE_PATH"), std::env::var_os("HOME"));
        }
        self.0.borrow().clone().unwrap_or_default()
    }
}

/// They come from the environment, so a script sees them only with that grant.
pub(super) fn visible_global_folders(cx: &mut Context) -> Vec<Value> {
    let folders = if Grant::Environment.is_given(cx) { cx.state::<Loader>().global_folders.all() } else { Vec::new() };
    folders.iter().map(|folder| path_value(folder)).collect()
}

pub(super) fn is_path(specifier: &str) -> bool {
    is_relative(specifier) || Path::new(specifier).is_absolute()
}

fn items(cx: &mut Context, list: &Value) -> Completion<Vec<Value>> {
    let Some(list) = list.as_object() else { return Ok(Vec::new()) };
    let mut items = Vec::new();
    for index in 0..list.length(cx)? {
        cx.poll()?;
        cx.reserve(items.len() * size_of::<Value>())?;
        items.push(list.get_index(cx, index)?);
    }
    Ok(items)
}

/// `Module._nodeModulePaths(folder)`
pub(super) fn node_module_paths(cx: &mut Context, _: &Value, [folder, ..]: &[Value; 4]) -> Completion<Value> {
    let start = paths::join(&absolute(Path::new(&string_argument(cx, "from", folder)?)), "");
    let folders = start.ancestors().filter(|folder| !folder.ends_with("node_modules"));
    Ok(Object::new_array(cx, folders.map(|folder| path_value(&folder.join("node_modules")))).into())
}

/// `Module._resolveLookupPaths(request, parent)`
pub(super) fn resolve_lookup_paths(
    cx: &mut Context,
    _: &Value,
    [request, parent, ..]: &[Value; 4],
) -> Completion<Value> {
    let specifier = string_argument(cx, "request", request)?;
    if specifier.starts_with('.') && is_relative(&specifier) {
        let file = text_field(cx, parent, "filename")?.map(PathBuf::from);
        let folder = file.as_deref().and_then(Path::parent).unwrap_or(Path::new("."));
        return Ok(Object::new_array(cx, [path_value(folder)]).into());
    } else if modules::names(cx).find(&specifier).is_some() {
        return Ok(Value::NULL);
    }
    let own = parent.as_object().map_or(Ok(Value::UNDEFINED), |parent| parent.get(cx, key!("paths")))?;
    let mut folders = items(cx, &own)?;
    folders.extend(visible_global_folders(cx));
    Ok(if folders.is_empty() { Value::NULL } else { Object::new_array(cx, folders).into() })
}

/// The endings that `require` tries, which are those that have a handler.
pub(super) fn endings(cx: &mut Context) -> Completion<Vec<String>> {
    Ok(steps::extensions(cx)?.enumerable_keys(cx)?.iter().map(ToString::to_string).collect())
}

/// `Module._findPath(request, folders)`, which gives `false` if there is no such file.
pub(super) fn find_path(cx: &mut Context, _: &Value, [request, folders, ..]: &[Value; 4]) -> Completion<Value> {
    let specifier = string_argument(cx, "request", request)?;
    let folders = if Path::new(&specifier).is_absolute() { vec!["/".into()] } else { items(cx, folders)? };
    let folders = folders.iter().map(|folder| string_argument(cx, "path", folder).map(PathBuf::from));
    let folders = folders.collect::<Completion<Vec<_>>>()?;
    Ok(find_in(cx, &specifier, &folders)?.map_or(false.into(), |path| path_value(&path)))
}

fn find_in(cx: &mut Context, specifier: &str, folders: &[PathBuf]) -> Completion<Option<PathBuf>> {
    let loader = cx.state::<Loader>();
    if loader.commonjs.main_path.borrow().as_deref() == Some(Path::new(specifier)) {
        return Ok(Some(specifier.into()));
    }
    Grant::Files.require(cx)?;
    let completer =
        Completer { packages: &loader.packages, real_paths: &loader.resolvers.real_paths, endings: &endings(cx)? };
    let search = |folder: &Path| {
        if is_path(specifier) {
            return completer.find(folder, specifier);
        } else if !folder.is_dir() {
            return Ok(None);
        }
        match loader.packages.manifest(&folder.join(package_name(specifier)))? {
            Some(package) if package.has_exports => loader.resolvers.exported_to_require(folder, specifier).map(Some),
            _ => completer.find(folder, specifier),
        }
    };
    let found = folders.iter().find_map(|folder| search(&absolute(folder)).transpose());
    found.transpose().map_err(|problem| problem.throw(cx, None))
}

/// The folders to search when `require.resolve` is given `paths`.
fn folders_from(cx: &mut Context, request: &Value, is_a_path: bool, starts: &Value) -> Completion<Value> {
    if !starts.as_object().map_or(Ok(false), |starts| starts.is_array(cx))? {
        let shown = crate::inspect::inspect(cx, starts, &Default::default())?;
        let message = format!("The property 'options.paths' is invalid. Received {shown}");
        return Err(throw_coded(cx, ErrorKind::Type, "ERR_INVALID_ARG_VALUE", &message));
    } else if is_a_path {
        return Ok(starts.clone());
    }
    let mut folders = Vec::new();
    for start in items(cx, starts)? {
        let stand_in = Object::new(cx);
        let own = steps::NODE_MODULE_PATHS.call(cx, &[start])?;
        stand_in.create_property(cx, key!("paths"), own)?;
        let found = steps::RESOLVE_LOOKUP_PATHS.call(cx, &[request.clone(), stand_in.into()])?;
        folders.extend(items(cx, &found)?);
    }
    Ok(Object::new_array(cx, folders).into())
}

/// What the package of `importer` itself says of a specifier, by its `imports` or under its own name.
fn find_in_own_package(cx: &mut Context, specifier: &str, importer: &Path) -> Completion<Option<Target>> {
    Grant::Files.require(cx)?;
    let loader = cx.state::<Loader>();
    let builtins = modules::names(cx);
    let search = || {
        let Some(package) = loader.packages.scope(importer.parent().unwrap_or(importer))? else { return Ok(None) };
        let is_own = match specifier.starts_with('#') {
            true => package.has_imports,
            false => package.has_exports && package.name.as_deref() == Some(package_name(specifier)),
        };
        is_own.then(|| loader.resolvers.own_for_require(&builtins, specifier, importer)).transpose()
    };
    search().map_err(|problem: Problem| problem.throw(cx, None))
}

/// `Module._resolveFilename(request, parent, isMain, options)`
pub(super) fn resolve_filename(cx: &mut Context, _: &Value, arguments: &[Value; 4]) -> Completion<Value> {
    let [request, parent, is_main, options] = arguments;
    let specifier = string_argument(cx, "request", request)?;
    let is_a_path = is_path(&specifier);
    if !is_a_path && modules::names(cx).find(&specifier).is_some() {
        return Ok(request.clone());
    }
    let starts = options.as_object().map_or(Ok(Value::UNDEFINED), |options| options.get(cx, key!("paths")))?;
    let folders = match starts.is_undefined() {
        true => steps::RESOLVE_LOOKUP_PATHS.call(cx, &[request.clone(), parent.clone()])?,
        false => folders_from(cx, request, is_a_path, &starts)?,
    };
    let importer = text_field(cx, parent, "filename")?.map(|file| absolute(Path::new(&file)));
    if let Some(importer) = importer.as_deref().filter(|_| !is_a_path) {
        match find_in_own_package(cx, &specifier, importer)? {
            Some(Target::File(path, _)) => return Ok(path_value(&path)),
            Some(builtin) => return Ok(builtin.url().into()),
            None => {}
        }
    }
    let found = steps::FIND_PATH.call(cx, &[request.clone(), folders, is_main.clone()])?;
    if found.to_boolean() {
        return Ok(found);
    }
    if !is_a_path && !Grant::Environment.is_given(cx) {
        let hidden = cx.state::<Loader>().global_folders.all();
        if let Some(path) = find_in(cx, &specifier, &hidden)? {
            return Ok(path_value(&path));
        }
    }
    let stack = require_stack(cx, parent)?;
    let lines: String = stack.iter().map(|file| format!("\n- {file}")).collect();
    let heading = if stack.is_empty() { "" } else { "\nRequire stack:" };
    let folder = importer.as_deref().and_then(Path::parent).filter(|_| Grant::Files.is_given(cx));
    let problem = Problem::new("MODULE_NOT_FOUND", format!("Cannot find module '{specifier}'{heading}{lines}"));
    let stack = Object::new_array(cx, stack);
    let help = folder.and_then(|folder| resolve::help_for_require(folder, &specifier));
    Err(problem.maybe_help(help).with("requireStack", stack).throw(cx, None))
}

/// The files of `module`, its parent, and so on.
fn require_stack(cx: &mut Context, module: &Value) -> Completion<Vec<String>> {
    // A script can tie the parents into a ring.
    const LONGEST: usize = 1000;
    let mut stack = Vec::new();
    let mut module = module.clone();
    while module.as_object().is_some() && stack.len() < LONGEST {
        let name = text_field(cx, &module, "filename")?.or(text_field(cx, &module, "id")?);
        stack.push(name.unwrap_or_default());
        module = module.get(cx, key!("parent"))?;
    }
    Ok(stack)
}
