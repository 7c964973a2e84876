//! The history file. It is in rustyline's format, whose first line is its version, `#V2`.

use std::env::var_os;
use std::path::PathBuf;

use rustyline::error::ReadlineError;

use super::editor::Editor;
use crate::run::complain;

pub const MOST_ENTRIES: usize = 10_000;

/// Where entries are saved. It is nowhere once that has failed.
pub struct File(Option<PathBuf>);

fn location() -> Option<PathBuf> {
    if let Some(path) = var_os("ESPALIER_HISTORY") {
        return Some(path).filter(|path| !path.is_empty()).map(PathBuf::from);
    }
    let named =
        ["XDG_STATE_HOME", "LOCALAPPDATA"].iter().filter_map(var_os).map(PathBuf::from).find(|it| it.is_absolute());
    Some(named.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("espalier/history"))
}

impl File {
    pub fn open(editor: &mut Editor) -> Self {
        let mut file = Self(location());
        file.attempt(|path| {
            path.parent().map(std::fs::create_dir_all).transpose()?;
            // rustyline locks a file that exists, but two REPLs that both create it would overwrite each other.
            let mut options = std::fs::OpenOptions::new();
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
            let mut created = options.append(true).create(true).open(path)?;
            created.lock()?;
            if created.metadata()?.len() == 0 {
                std::io::Write::write_all(&mut created, b"#V2\n")?;
            }
            drop(created);
            editor.load_history(path)
        });
        file
    }

    /// Saves at once, so that nothing is lost to a crash or to another REPL.
    pub fn add(&mut self, editor: &mut Editor, entry: &str) {
        if !entry.trim().is_empty() && editor.add_history_entry(entry).unwrap_or(false) {
            self.attempt(|path| editor.append_history(path));
        }
    }

    fn attempt(&mut self, work: impl FnOnce(&PathBuf) -> Result<(), ReadlineError>) {
        if let Some((Err(error), path)) = self.0.as_ref().map(|path| (work(path), path)) {
            complain(&format!("History will not be saved: {}: {error}\n", path.display()));
            self.0 = None;
        }
    }
}
