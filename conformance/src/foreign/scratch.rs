//! The temporary folder that holds what another engine is given. Nothing is ever written into the suite.

use std::collections::HashMap;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::pool::lock;
use crate::suite::cannot_read;
use crate::{Fallible, report};

const NAME_START: &str = "run262-";

pub struct Scratch {
    root: PathBuf,
    count: AtomicUsize,
    /// The copy of each of the suite's folders that has one.
    copies: Mutex<HashMap<PathBuf, PathBuf>>,
}

impl Scratch {
    pub fn new() -> Fallible<Self> {
        let name = format!("espalier-conformance-{:016x}", RandomState::new().hash_one(std::process::id()));
        let root = std::env::temp_dir().join(name);
        let root = std::path::absolute(&root).unwrap_or(root);
        create_folder(&root)?;
        let scratch = Self { root, count: AtomicUsize::new(0), copies: Mutex::default() };
        // Hosts in Node's manner otherwise guess from its text whether a fixture is a module.
        report::write(&scratch.root.join("package.json"), r#"{ "type": "module" }"#)?;
        Ok(scratch)
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    fn new_name(&self) -> String {
        format!("{NAME_START}{}", self.count.fetch_add(1, Ordering::Relaxed))
    }

    /// Takes this folder's names out of a message. They differ from run to run, and would keep like messages apart.
    pub fn hide_in(&self, message: &str) -> String {
        let root = format!("{}{MAIN_SEPARATOR}", self.root.display());
        let message = message.replace(&format!("file://{root}"), "").replace(&root, "");
        let mut parts = message.split(NAME_START);
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |text, part| {
            let rest = part.trim_start_matches(|it: char| it.is_ascii_digit());
            rest.strip_prefix(MAIN_SEPARATOR)
                .map_or_else(|| format!("{text}test{rest}"), |rest| format!("{text}{rest}"))
        })
    }

    /// Writes a file with a name of its own in `folder`.
    pub fn new_file(&self, folder: &Path, extension: &str, text: &str) -> Fallible<PathBuf> {
        let file = folder.join(format!("{}.{extension}", self.new_name()));
        report::write(&file, text).map(|()| file)
    }

    /// The copy of a test, among those of all the files that it could import. It may compute their names.
    pub fn copy_with_neighbours(&self, file: &Path) -> Fallible<PathBuf> {
        let folder = file.parent().unwrap_or(file);
        let mut copies = lock(&self.copies);
        if !copies.contains_key(folder) {
            let copy = self.root.join(self.new_name());
            create_folder(&copy)?;
            for entry in fs::read_dir(folder).map_err(|error| cannot_read(folder, &error))? {
                let original = entry.map_err(|error| cannot_read(folder, &error))?.path();
                if let Some(name) = original.file_name().filter(|_| original.is_file()) {
                    fs::copy(&original, copy.join(name)).map_err(|error| {
                        format!("cannot copy {} to {}: {error}", original.display(), copy.display())
                    })?;
                }
            }
            copies.insert(folder.into(), copy);
        }
        Ok(copies[folder].join(file.file_name().unwrap_or_default()))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.root);
    }
}

/// It fails if the folder exists, and no other user can enter it.
fn create_folder(folder: &Path) -> Fallible<()> {
    let builder = &mut fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(builder, 0o700);
    builder.create(folder).map_err(|error| format!("cannot create {}: {error}", folder.display()))
}
