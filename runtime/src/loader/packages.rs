//! What the loader needs of each `package.json`, which it reads once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::format::Format;
use super::{Problem, text};

pub(super) struct Manifest {
    pub path: Rc<Path>,
    pub name: Option<String>,
    pub main: Option<String>,
    /// That of its `.js` files.
    pub format: Format,
    pub has_exports: bool,
    pub has_imports: bool,
}

impl Manifest {
    /// `None` if the folder has no `package.json`.
    pub fn read(folder: &Path) -> Result<Option<Self>, Problem> {
        let path: Rc<Path> = folder.join("package.json").into();
        if !path.is_file() {
            return Ok(None);
        }
        let data: serde_json::Value = serde_json::from_str(&text::read(&path)?).map_err(|error| {
            Problem::new("ERR_INVALID_PACKAGE_CONFIG", format!("Invalid package config {}: {error}", path.display()))
        })?;
        let field = |name: &str| data[name].as_str().filter(|text| !text.is_empty()).map(String::from);
        let format = match data["type"].as_str() {
            Some("module") => Format::Module,
            Some("commonjs") => Format::CommonJs(Some(Rc::clone(&path))),
            _ => Format::Undeclared,
        };
        let has = |name: &str| !data[name].is_null();
        let (name, main) = (field("name"), field("main"));
        Ok(Some(Self { path, name, main, format, has_exports: has("exports"), has_imports: has("imports") }))
    }
}

#[derive(Default)]
pub(super) struct Packages {
    /// By their folders. That a folder has none is not kept, since a script may yet install a package there.
    manifests: RefCell<HashMap<PathBuf, Rc<Manifest>>>,
    scopes: RefCell<HashMap<PathBuf, Option<Rc<Manifest>>>>,
}

impl Packages {
    /// The folder's own.
    pub fn manifest(&self, folder: &Path) -> Result<Option<Rc<Manifest>>, Problem> {
        if let Some(known) = self.manifests.borrow().get(folder) {
            return Ok(Some(Rc::clone(known)));
        }
        let manifest = Manifest::read(folder)?.map(Rc::new);
        self.manifests.borrow_mut().extend(manifest.clone().map(|manifest| (folder.into(), manifest)));
        Ok(manifest)
    }

    /// That of the package which the folder lies in.
    pub fn scope(&self, folder: &Path) -> Result<Option<Rc<Manifest>>, Problem> {
        if let Some(known) = self.scopes.borrow().get(folder) {
            return Ok(known.clone());
        }
        let mut in_package = folder.ancestors().take_while(|folder| !folder.ends_with("node_modules"));
        let nearest = in_package.find_map(|folder| self.manifest(folder).transpose()).transpose()?;
        self.scopes.borrow_mut().insert(folder.into(), nearest.clone());
        Ok(nearest)
    }
}
