//! Which file `require` takes for a path: the path itself, that with an extension, or a folder's main file.

use std::path::{Component, Path, PathBuf};

use super::Problem;
use super::format::read_package;

/// Whether the specifier can only mean a folder, as `..` and `lib/` do.
pub(super) fn names_folder(specifier: &str) -> bool {
    matches!(specifier.rsplit('/').next(), Some("" | "." | ".."))
}

/// Joins without asking the file system, so that `..` may follow a folder that does not exist.
pub(super) fn join(folder: &Path, specifier: &str) -> PathBuf {
    let mut path = PathBuf::new();
    for part in folder.join(specifier).components() {
        match part {
            Component::ParentDir => drop(path.pop()),
            part => path.push(part),
        }
    }
    path
}

/// The real path of the file that `specifier` means in `folder`.
pub(super) fn find(folder: &Path, specifier: &str) -> Result<Option<PathBuf>, Problem> {
    let path = join(folder, specifier);
    if names_folder(specifier) { main_file(&path) } else { complete(&path) }
}

/// A file comes before a folder of the same name.
pub(super) fn complete(path: &Path) -> Result<Option<PathBuf>, Problem> {
    match as_file(path) {
        Some(file) => Ok(Some(file)),
        None => main_file(path),
    }
}

/// What the folder's `package.json` gives as `main`, or else its index.
pub(super) fn main_file(folder: &Path) -> Result<Option<PathBuf>, Problem> {
    let manifest = folder.join("package.json");
    let package = if manifest.is_file() { read_package(&manifest)? } else { serde_json::Value::Null };
    let Some(main) = package["main"].as_str().filter(|main| !main.is_empty()) else { return Ok(index_of(folder)) };
    let main = join(folder, main);
    match as_file(&main).or_else(|| index_of(&main)).or_else(|| index_of(folder)) {
        Some(file) => Ok(Some(file)),
        None => {
            let message = format!("Cannot find module '{}'", main.display());
            Err(Problem::new("MODULE_NOT_FOUND", message).help(format!("it is the \"main\" of {}", manifest.display())))
        }
    }
}

pub(super) fn as_file(path: &Path) -> Option<PathBuf> {
    with_ending(path, &["", ".js", ".json"])
}

fn index_of(folder: &Path) -> Option<PathBuf> {
    with_ending(&folder.join("index"), &[".js", ".json"])
}

fn with_ending(path: &Path, endings: &[&str]) -> Option<PathBuf> {
    let mut candidates = endings.iter().map(|ending| {
        let mut name = path.as_os_str().to_owned();
        name.push(ending);
        PathBuf::from(name)
    });
    candidates.find(|candidate| candidate.is_file())?.canonicalize().ok()
}
