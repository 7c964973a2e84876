//! `node:module`: what `module.js` needs of the loader, and the assembly of the class.

use std::path::{Path, PathBuf};

use espalier_engine::{Call, Completion, Context, ErrorKind, Object, Value, key};
use url::Url;

use super::{Loader, Problem, commonjs, lookup, path_value, resolve, steps, wrappers};
use crate::host::declare::Method;
use crate::host::errors::{string_argument, throw_coded};
use crate::host::grants::Grant;
use crate::host::modules;

pub(crate) const NATIVES: &[Method] = &[
    ("builtinModules", 0, |cx, _| {
        let mut names: Vec<_> = modules::names(cx).iter().collect();
        names.sort_unstable();
        Ok(Object::new_array(cx, names).into())
    }),
    ("createRequire", 1, create_require),
    ("findManifest", 2, find_manifest),
    ("globalFolders", 0, |cx, _| {
        let folders = lookup::visible_global_folders(cx);
        Ok(Object::new_array(cx, folders).into())
    }),
    ("initialize", 3, |cx, call| {
        let module = call.arg(0).to_object(cx)?;
        let id = string_argument(cx, "id", call.arg(1))?;
        commonjs::initialize(cx, &module, &id, call.arg(2)).map(|()| Value::UNDEFINED)
    }),
    ("isBuiltin", 1, |cx, call| {
        Ok(call.arg(0).as_string().and_then(|name| modules::names(cx).find(&name.to_string())).is_some().into())
    }),
    ("preload", 1, |cx, call| {
        let specifier = string_argument(cx, "id", call.arg(0))?;
        commonjs::preload(cx, &super::preload::importer(), &specifier).map(|()| Value::UNDEFINED)
    }),
    ("resetGlobalFolders", 2, |cx, call| {
        let variable = |index| call.arg(index).as_string().map(|text| text.to_string().into());
        cx.state::<Loader>().global_folders.reset(variable(0), variable(1));
        Ok(Value::UNDEFINED)
    }),
    ("stat", 1, |cx, call| {
        Grant::Files.require(cx)?;
        Ok(match Path::new(&string_argument(cx, "filename", call.arg(0))?).metadata() {
            Ok(metadata) => i32::from(metadata.is_dir()).into(),
            Err(error) => crate::host::system_errors::SystemError::of(&error).errno.into(),
        })
    }),
    ("syncBuiltinESMExports", 0, |cx, _| wrappers::refresh_builtins(cx).map(|()| Value::UNDEFINED)),
];

/// `node:module`.
pub(crate) fn create_module_class(cx: &mut Context) -> Completion<Value> {
    let class = modules::load(cx, "loader/module")?.get(cx, key!("Module"))?.to_object(cx)?;
    steps::hand_over(cx, &class)?;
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
    let module = commonjs::module_at(cx, &path)?;
    Ok(commonjs::new_require(cx, module.as_value())?.into())
}

/// `(folder, specifier)` gives the `package.json` nearest to a folder, or that of the package which is named from there.
fn find_manifest(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Files.require(cx)?;
    let loader = cx.state::<Loader>();
    let folder = PathBuf::from(string_argument(cx, "folder", call.arg(0))?);
    let search = || {
        let own = loader.packages.scope(&folder)?;
        let Some(specifier) = call.arg(1).as_string().map(ToString::to_string) else { return Ok(own) };
        let name = resolve::package_name(&specifier);
        if own.as_ref().is_some_and(|own| own.has_exports && own.name.as_deref() == Some(name)) {
            return Ok(own);
        }
        let missing =
            || Problem::new("ERR_MODULE_NOT_FOUND", format!("Cannot find package '{name}' from {}", folder.display()));
        loader.packages.manifest(&resolve::installed(&folder, name).ok_or_else(missing)?)
    };
    let found = search().map_err(|problem| problem.throw(cx, None))?;
    Ok(found.map_or(Value::UNDEFINED, |manifest| path_value(&manifest.path)))
}
