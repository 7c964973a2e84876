//! Follows the links in a module's path, without asking about each of its folders for each file.

use std::cell::RefCell;
use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub(super) struct RealPaths {
    /// The folders that have been found to have no link on the way to them. Node, too, takes that to last. Where a link
    /// leads is not kept, nor is anything about a file.
    plain_folders: RefCell<HashSet<PathBuf>>,
}

impl RealPaths {
    /// The real path of what is there, and what kind of thing that is.
    pub fn find(&self, path: &Path) -> io::Result<(PathBuf, std::fs::FileType)> {
        let kind = path.symlink_metadata()?.file_type();
        if kind.is_symlink() {
            return Ok((path.canonicalize()?, path.metadata()?.file_type()));
        } else if let (Some(folder), Some(name)) = (path.parent(), path.file_name())
            && let Some(plain) = self.plain_folders.borrow().get(folder)
        {
            return Ok((plain.join(name), kind));
        }
        let real = path.canonicalize()?;
        self.plain_folders.borrow_mut().extend(real.ancestors().skip(1).map(PathBuf::from));
        Ok((real, kind))
    }

    /// The real path, if there is a file.
    pub fn file(&self, path: &Path) -> Option<PathBuf> {
        self.find(path).ok().filter(|(_, kind)| kind.is_file()).map(|(real, _)| real)
    }
}
