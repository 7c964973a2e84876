//! Finds the module that a specifier names, as Node does, and says why when there is none.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};

use espalier_engine::ErrorKind;
use oxc_resolver::{ResolveContext, ResolveError, ResolveOptions, Resolver};
use url::Url;

use super::packages::Manifest;
use super::real_paths::RealPaths;
use super::{Problem, nearest, paths};
use crate::host::modules::Names;

pub(super) enum Target {
    Builtin(&'static str),
    /// The real path, and the query and fragment of the specifier, which make a further instance of an ES module.
    File(PathBuf, String),
    Data(Url),
}

impl Target {
    pub fn url(&self) -> String {
        match self {
            Self::Builtin(name) => format!("node:{name}"),
            Self::File(path, suffix) => file_url(path) + suffix,
            Self::Data(url) => url.to_string(),
        }
    }
}

pub(super) fn file_url(path: &Path) -> String {
    Url::from_file_path(path).map_or_else(|()| path.display().to_string(), String::from)
}

pub(super) fn is_relative(specifier: &str) -> bool {
    matches!(specifier, "." | "..") || ["./", "../", "/"].iter().any(|start| specifier.starts_with(start))
}

/// `None` if the specifier is not meant as a built-in module.
pub(super) fn builtin(builtins: &Names, specifier: &str) -> Option<Result<&'static str, Problem>> {
    match builtins.find(specifier) {
        Some(name) => Some(Ok(name)),
        None => specifier.strip_prefix("node:").map(|name| Err(unknown(builtins, name, "ERR_UNKNOWN_BUILTIN_MODULE"))),
    }
}

fn unknown(builtins: &Names, name: &str, code: &'static str) -> Problem {
    let problem = Problem::new(code, format!("No such built-in module: node:{name}"));
    problem.maybe_help(
        nearest(name, builtins.iter().map(|name| name.trim_start_matches("node:")))
            .map(|other| format!("did you mean 'node:{other}'?")),
    )
}

#[derive(Default)]
pub(super) struct Resolvers {
    /// Those that the embedder has added.
    pub conditions: RefCell<Vec<String>>,
    /// Those that a hook has put in place of all others.
    pub only_conditions: RefCell<Option<Vec<String>>>,
    pub real_paths: RealPaths,
    /// It holds the cache that the others share.
    first: OnceCell<Resolver>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Require,
    Import,
}

impl Resolvers {
    pub fn conditions_for(&self, way: Way) -> Vec<String> {
        let own = ["node", if way == Way::Import { "import" } else { "require" }, "module-sync"];
        own.map(String::from).into_iter().chain(self.conditions.borrow().clone()).collect()
    }

    /// It looks for packages in the folders called `modules`.
    fn get(&self, way: Way, modules: &str) -> Resolver {
        self.first.get_or_init(|| Resolver::new(ResolveOptions::default())).clone_with_options(ResolveOptions {
            condition_names: self.only_conditions.borrow().clone().unwrap_or_else(|| self.conditions_for(way)),
            extensions: [".js", ".json"].map(String::from).into(),
            modules: vec![modules.into()],
            fully_specified: true,
            node_path: false,
            builtin_modules: true,
            ..ResolveOptions::default()
        })
    }

    /// The file that `require` gets from the `exports` of a package in the folder `modules`.
    pub fn exported_to_require(&self, modules: &Path, specifier: &str) -> Result<PathBuf, Problem> {
        let resolver = self.get(Way::Require, &modules.to_string_lossy());
        // From the root, no package but that one is in sight.
        let root = modules.ancestors().last().unwrap_or(modules);
        match search(&resolver, root, specifier) {
            Ok(Target::File(path, _)) => Ok(path),
            Ok(_) | Err(ResolveError::NotFound(_)) => escaped_or_missing(&resolver, root, specifier),
            Err(error) => Err(explain(error, specifier, None)),
        }
    }

    /// What `require` gets from the `imports` or the `exports` of the package that `importer` lies in.
    pub fn own_for_require(&self, builtins: &Names, specifier: &str, importer: &Path) -> Result<Target, Problem> {
        let resolver = self.get(Way::Require, "node_modules");
        let folder = importer.parent().unwrap_or(importer);
        match or_builtin(builtins, search(&resolver, folder, specifier)) {
            Ok(target) => Ok(target),
            Err(ResolveError::NotFound(_)) => {
                escaped_or_missing(&resolver, folder, specifier).map(|path| Target::File(path, String::new()))
            }
            Err(ResolveError::Builtin { resolved, .. }) => {
                Err(unknown(builtins, resolved.trim_start_matches("node:"), "MODULE_NOT_FOUND"))
            }
            Err(error) => Err(explain(error, specifier, Some(importer))),
        }
    }

    /// Resolves for `import` in the file `importer`.
    pub fn for_import(&self, builtins: &Names, specifier: &str, importer: &Path) -> Result<Target, Problem> {
        if let Some(url) = as_url(specifier, importer) {
            return self.for_url(url, specifier, importer);
        }
        let folder = importer.parent().unwrap_or(importer);
        check_package_name(specifier, importer)?;
        let found = or_builtin(builtins, search(&self.get(Way::Import, "node_modules"), folder, specifier));
        let is_doubtful = matches!(found, Err(ResolveError::NotFound(_))) || paths::names_folder(specifier);
        if is_doubtful
            && let Some(url) = self.place_in_package(folder, specifier)
            && (url.to_file_path().is_ok_and(|path| path.exists()) || check_separators(&url).is_err())
        {
            return self.for_url(url, specifier, importer);
        }
        found.map_err(|error| match error {
            ResolveError::NotFound(_) => {
                let package = package_name(specifier);
                let what = match installed(folder, package) {
                    None if !specifier.starts_with('#') => format!("package '{package}'"),
                    _ => match self.place_in_package(folder, specifier).and_then(|url| url.to_file_path().ok()) {
                        Some(path) if open_package(folder, specifier).is_none() => {
                            format!("module '{}'", path.display())
                        }
                        _ => format!("module '{specifier}'"),
                    },
                };
                Problem::new("ERR_MODULE_NOT_FOUND", format!("Cannot find {what} imported from {}", importer.display()))
                    .maybe_help(package_help(Way::Import, folder, specifier))
            }
            ResolveError::Builtin { resolved, .. } => {
                unknown(builtins, resolved.trim_start_matches("node:"), "ERR_UNKNOWN_BUILTIN_MODULE")
            }
            error => explain(error, specifier, Some(importer)),
        })
    }

    /// The URL that an `import` of `specifier` asks for, although there may be a folder there, or nothing.
    pub fn intended_url(&self, specifier: &str, importer: &Path) -> Option<Url> {
        as_url(specifier, importer).or_else(|| self.place_in_package(importer.parent()?, specifier))
    }

    fn place_in_package(&self, folder: &Path, specifier: &str) -> Option<Url> {
        if let Some((root, inside)) = open_package(folder, specifier) {
            let has_subpath = specifier != package_name(specifier);
            return Url::from_directory_path(root).ok()?.join(&format!("./{inside}")).ok().filter(|_| has_subpath);
        }
        missed_target(&self.get(Way::Import, "node_modules"), folder, specifier)
    }

    fn for_url(&self, url: Url, specifier: &str, importer: &Path) -> Result<Target, Problem> {
        let from = importer.display();
        let path = match url.scheme() {
            "data" => return Ok(Target::Data(url)),
            "file" => url.to_file_path().map_err(|()| {
                let message = format!("Invalid module '{specifier}' imported from {from}: it is not a local file");
                Problem::of(ErrorKind::Type, "ERR_INVALID_FILE_URL_HOST", message)
            })?,
            scheme => {
                let message = format!("Cannot import '{specifier}' from {from}: '{scheme}:' URLs are not supported");
                return Err(Problem::new("ERR_UNSUPPORTED_ESM_URL_SCHEME", message)
                    .help("modules come from files, packages, and file:, data: and node: URLs"));
            }
        };
        check_separators(&url)?;
        let suffix = &url[url::Position::AfterPath..];
        let problem = match self.real_paths.find(&path) {
            Ok((real, kind)) if !kind.is_dir() => return Ok(Target::File(real, suffix.into())),
            Ok(_) => Problem::new(
                "ERR_UNSUPPORTED_DIR_IMPORT",
                format!("Directory import '{specifier}' is not supported resolving ES modules imported from {from}"),
            ),
            Err(error) if error.kind() == std::io::ErrorKind::PermissionDenied => {
                let message = format!("Cannot read '{specifier}' imported from {from}: permission denied");
                return Err(Problem::new("EACCES", message));
            }
            Err(_) => {
                Problem::new("ERR_MODULE_NOT_FOUND", format!("Cannot find module '{specifier}' imported from {from}"))
            }
        };
        let problem = problem.with("url", url.as_str());
        let literal = importer.with_file_name(specifier);
        if specifier.contains(['#', '?', '%']) && literal.is_file() {
            let escaped = specifier.replace('%', "%25").replace('#', "%23").replace('?', "%3F");
            return Err(problem.help(format!("a specifier is a URL, so write '{escaped}'")));
        }
        let endings = [".mjs", ".js", ".cjs", ".json", "/index.mjs", "/index.js", "/index.cjs"];
        let stem = path.to_string_lossy();
        let ending =
            endings.iter().find(|ending| Path::new(&format!("{}{ending}", stem.trim_end_matches('/'))).is_file());
        let help = ending.map(|ending| whole_name_help(specifier, ending)).or_else(|| similar_file(&path, specifier));
        Err(problem.help(help.unwrap_or_else(|| format!("there is no file {}", path.display()))))
    }
}

fn search(resolver: &Resolver, folder: &Path, specifier: &str) -> Result<Target, ResolveError> {
    let found = resolver.resolve(folder, specifier).or_else(|_| {
        // The script may have made the file since the resolver last looked.
        resolver.clear_cache();
        resolver.resolve(folder, specifier)
    })?;
    let suffix = [found.query(), found.fragment()].into_iter().flatten().collect();
    Ok(Target::File(found.into_path_buf(), suffix))
}

/// Where `exports` or `imports` lead, if the resolver finds no file there. It tells only in its list of what it missed.
fn missed_target(resolver: &Resolver, folder: &Path, specifier: &str) -> Option<Url> {
    let mut trail = ResolveContext::default();
    let found = resolver.resolve_with_context(folder, specifier, None, &mut trail);
    let Err(ResolveError::NotFound(_)) = found else { return None };
    let targets = trail.missing_dependencies.into_iter().filter(|path| !is_step_of_search(path));
    let url = Url::from_file_path(targets.min_by_key(|path| path.as_os_str().len())?).ok()?;
    // A target is a URL already, which the resolver takes for a path.
    Url::parse(&url.as_str().replace("%25", "%")).ok()
}

fn check_separators(url: &Url) -> Result<(), Problem> {
    let path = url.path().to_ascii_uppercase();
    if !path.contains("%2F") && !path.contains("%5C") {
        return Ok(());
    }
    let message = format!("Invalid module \"{}\" must not include encoded \"/\" or \"\\\" characters", url.path());
    Err(Problem::of(ErrorKind::Type, "ERR_INVALID_MODULE_SPECIFIER", message))
}

fn escaped_or_missing(resolver: &Resolver, folder: &Path, specifier: &str) -> Result<PathBuf, Problem> {
    let url = missed_target(resolver, folder, specifier);
    url.as_ref().map(check_separators).transpose()?;
    let path = url.and_then(|url| url.to_file_path().ok());
    path.as_ref().filter(|path| path.is_file()).and_then(|path| path.canonicalize().ok()).ok_or_else(|| {
        let name = path.map_or_else(|| specifier.into(), |path| path.display().to_string());
        Problem::new("MODULE_NOT_FOUND", format!("Cannot find module '{name}'"))
            .help(format!("a package.json leads '{specifier}' there"))
    })
}

/// The likely reason why `require` finds nothing for `specifier` in `folder`.
pub(super) fn help_for_require(folder: &Path, specifier: &str) -> Option<String> {
    if is_relative(specifier) {
        return similar_file(&paths::join(folder, specifier), specifier);
    }
    package_help(Way::Require, folder, specifier)
}

fn package_help(way: Way, folder: &Path, specifier: &str) -> Option<String> {
    let package = package_name(specifier);
    if let Some(root) = installed(folder, package) {
        let file = root.join(specifier[package.len()..].trim_start_matches('/'));
        let ending = [".js", ".mjs", ".json", "/index.js"]
            .into_iter()
            .find(|ending| way == Way::Import && Path::new(&format!("{}{ending}", file.display())).is_file());
        return Some(match ending.filter(|_| package != specifier) {
            Some(ending) => whole_name_help(specifier, ending),
            None => format!("the package is installed in {}, but that file is not in it", root.display()),
        });
    }
    if specifier.starts_with('#') {
        return Some("a specifier that starts with # must be listed under \"imports\" in package.json".into());
    }
    Some(match ["", ".mjs", ".js"].iter().find(|ending| folder.join(format!("{specifier}{ending}")).is_file()) {
        Some(ending) => format!("a path starts with ./ or ../; did you mean './{specifier}{ending}'?"),
        None => format!("the package is not installed; try `npm install {package}`"),
    })
}

/// The `imports` of a package may lead to a built-in module.
fn or_builtin(builtins: &Names, found: Result<Target, ResolveError>) -> Result<Target, ResolveError> {
    match found {
        Err(ResolveError::Builtin { resolved, .. }) if let Some(name) = builtins.find(&resolved) => {
            Ok(Target::Builtin(name))
        }
        found => found,
    }
}

/// The URL that a specifier of an `import` is, unless it names a package.
fn as_url(specifier: &str, importer: &Path) -> Option<Url> {
    if is_relative(specifier) {
        Url::from_file_path(importer).ok()?.join(specifier).ok()
    } else {
        Url::parse(specifier).ok()
    }
}

fn whole_name_help(specifier: &str, ending: &str) -> String {
    let whole = format!("{}{ending}", specifier.trim_end_matches('/'));
    format!("an import needs the file's whole name, with its extension; did you mean '{whole}'?")
}

fn check_package_name(specifier: &str, importer: &Path) -> Result<(), Problem> {
    let name = package_name(specifier);
    let is_odd = name.contains(['%', '\\']) || name.starts_with('@') && !name.contains('/');
    if !is_odd || name.starts_with('#') {
        return Ok(());
    }
    let message =
        format!("Invalid module \"{specifier}\" is not a valid package name imported from {}", importer.display());
    Err(Problem::of(ErrorKind::Type, "ERR_INVALID_MODULE_SPECIFIER", message))
}

pub(super) fn package_name(specifier: &str) -> &str {
    let end = specifier.match_indices('/').nth(specifier.starts_with('@').into());
    end.map_or(specifier, |(end, _)| &specifier[..end])
}

pub(super) fn installed(folder: &Path, package: &str) -> Option<PathBuf> {
    folder.ancestors().map(|folder| folder.join("node_modules").join(package)).find(|root| root.is_dir())
}

/// The folder of the installed package that `specifier` names, and the rest of it, unless `exports` closes the package.
fn open_package<'a>(folder: &Path, specifier: &'a str) -> Option<(PathBuf, &'a str)> {
    let package = package_name(specifier);
    let root = installed(folder, package)?;
    let has_exports = matches!(Manifest::read(&root), Ok(Some(manifest)) if manifest.has_exports);
    (!has_exports).then(|| (root, specifier[package.len()..].trim_start_matches('/')))
}

/// The folder inside a package that `specifier` names. An `import` of it may succeed all the same, through its `main`.
pub(super) fn folder_in_package(specifier: &str, importer: &Path) -> Option<Url> {
    if as_url(specifier, importer).is_some() {
        return None;
    }
    let (root, inside) = open_package(importer.parent()?, specifier)?;
    let path = root.join(inside);
    Url::from_file_path(&path).ok().filter(|_| !inside.is_empty() && path.is_dir())
}

/// Whether the resolver looks at `path` on its way to a package.
fn is_step_of_search(path: &Path) -> bool {
    let parts: Vec<_> = path.iter().rev().take(3).map(|part| part.to_str().unwrap_or_default()).collect();
    match parts[..] {
        ["package.json" | "node_modules", ..] | [_, "node_modules", ..] => true,
        [_, scope, "node_modules"] => scope.starts_with('@'),
        _ => false,
    }
}

/// Suggests a file beside the missing `path`, spelt as `specifier` is.
pub(super) fn similar_file(path: &Path, specifier: &str) -> Option<String> {
    let name = path.file_name()?.to_str()?;
    let entries = path.parent()?.read_dir().ok()?.take(5000);
    let names: Vec<_> = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
    let others = names.iter().map(String::as_str).filter(|&other| other != name);
    let same_stem = others.clone().filter(|other| Path::new(other).file_stem() == path.file_stem()).min();
    let other = same_stem.or_else(|| nearest(name, others))?;
    Some(format!("did you mean '{}{other}'?", specifier.strip_suffix(name).unwrap_or_default()))
}

fn explain(error: ResolveError, specifier: &str, importer: Option<&Path>) -> Problem {
    let (kind, code, what) = match error {
        ResolveError::PackagePathNotExported { subpath, package_json_path, .. } => {
            let what = match &*subpath {
                "." => "No \"exports\" main defined".into(),
                _ => format!("Package subpath '{subpath}' is not defined by \"exports\""),
            };
            (ErrorKind::Error, "ERR_PACKAGE_PATH_NOT_EXPORTED", format!("{what} in {}", package_json_path.display()))
        }
        ResolveError::PackageImportNotDefined(..) => {
            (ErrorKind::Type, "ERR_PACKAGE_IMPORT_NOT_DEFINED", error.to_string())
        }
        ResolveError::InvalidPackageTarget(..) => (ErrorKind::Error, "ERR_INVALID_PACKAGE_TARGET", error.to_string()),
        ResolveError::Json(error) => {
            let what = format!("Invalid package config {}: {}", error.path.display(), error.message);
            (ErrorKind::Error, "ERR_INVALID_PACKAGE_CONFIG", what)
        }
        ResolveError::InvalidPackageConfig(_)
        | ResolveError::InvalidPackageConfigDefault(_)
        | ResolveError::InvalidPackageConfigDirectory(_) => {
            (ErrorKind::Error, "ERR_INVALID_PACKAGE_CONFIG", error.to_string())
        }
        ResolveError::InvalidModuleSpecifier(..) | ResolveError::Specifier(_) => {
            (ErrorKind::Type, "ERR_INVALID_MODULE_SPECIFIER", error.to_string())
        }
        error => (ErrorKind::Error, "ERR_MODULE_NOT_FOUND", error.to_string()),
    };
    let from = importer.map(|importer| format!(" imported from {}", importer.display())).unwrap_or_default();
    Problem::of(kind, code, format!("{what}, for '{specifier}'{from}"))
}
