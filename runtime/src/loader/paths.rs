//! Which file `require` takes for a path: the path itself, that with an extension, or a folder's main file.

use std::path::{Component, Path, PathBuf};

use super::Problem;
use super::packages::Packages;
use super::real_paths::RealPaths;

/// Whether the specifier can only mean a folder, as `..` and `lib/` do.
pub(super) fn names_folder(specifier: &str) -> bool {
    matches!(specifier.rsplit('/').next(), Some("" | "." | ".."))
}

/// Joins without asking the file system, so that `..` may follow a folder that does not exist.
pub(crate) fn join(folder: &Path, specifier: &str) -> PathBuf {
    let mut path = PathBuf::new();
    for part in folder.join(specifier).components() {
        match part {
            Component::ParentDir => drop(path.pop()),
            part => path.push(part),
        }
    }
    path
}

pub(super) struct Completer<'a> {
    pub packages: &'a Packages,
    pub real_paths: &'a RealPaths,
    /// The extensions to try, in order.
    pub endings: &'a [String],
}

impl Completer<'_> {
    /// The real path of the file that `specifier` means in `folder`.
    pub fn find(&self, folder: &Path, specifier: &str) -> Result<Option<PathBuf>, Problem> {
        let path = join(folder, specifier);
        if names_folder(specifier) { self.main_file(&path) } else { self.complete(&path) }
    }

    /// A file comes before a folder of the same name.
    pub fn complete(&self, path: &Path) -> Result<Option<PathBuf>, Problem> {
        match self.as_file(path) {
            Some(file) => Ok(Some(file)),
            None => self.main_file(path),
        }
    }

    /// What the folder's `package.json` gives as `main`, or else its index.
    pub fn main_file(&self, folder: &Path) -> Result<Option<PathBuf>, Problem> {
        let Some(package) = self.packages.manifest(folder)? else { return Ok(self.index_of(folder)) };
        let Some(main) = &package.main else { return Ok(self.index_of(folder)) };
        let main = join(folder, main);
        match self.as_file(&main).or_else(|| self.index_of(&main)).or_else(|| self.index_of(folder)) {
            Some(file) => Ok(Some(file)),
            None => {
                let problem = Problem::new("MODULE_NOT_FOUND", format!("Cannot find module '{}'", main.display()));
                let help = format!("it is the \"main\" of {}", package.path.display());
                Err(problem.help(help).with("path", super::path_value(&package.path)))
            }
        }
    }

    fn as_file(&self, path: &Path) -> Option<PathBuf> {
        self.real_paths.file(path).or_else(|| self.with_ending(path))
    }

    fn index_of(&self, folder: &Path) -> Option<PathBuf> {
        self.with_ending(&folder.join("index"))
    }

    fn with_ending(&self, path: &Path) -> Option<PathBuf> {
        let mut candidates = self.endings.iter().map(|ending| {
            let mut name = path.as_os_str().to_owned();
            name.push(ending);
            PathBuf::from(name)
        });
        candidates.find_map(|candidate| self.real_paths.file(&candidate))
    }
}
