//! Reports of a run, for the terminal and in files.

pub mod html;
pub mod json;
mod junit;
pub mod terminal;

use std::path::Path;

use crate::Fallible;
use crate::results::{Results, printable};
use crate::run::Options;

pub fn write_files(results: &Results, others: &[Results], options: &Options) -> Fallible<()> {
    options.json.iter().try_for_each(|file| write(file, &json::render(results)))?;
    options.junit.iter().try_for_each(|file| write(file, &junit::render(results)))?;
    options.html.iter().try_for_each(|file| write(file, &html::render(results, others)))
}

/// Finds the common reasons why a file cannot be written, before a long run is spent on it.
pub fn check_destination(file: &Path) -> Fallible<()> {
    match file.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => Err(format!("cannot write {}: there is no folder {}", file.display(), folder.display())),
        None if file.is_dir() => Err(format!("cannot write {}: it is a folder", file.display())),
        None => Ok(()),
    }
}

pub fn write(file: &Path, text: &str) -> Fallible<()> {
    std::fs::write(file, text).map_err(|error| format!("cannot write {}: {error}", file.display()))
}

/// The first `longest` characters of a message.
pub fn shorten(message: &str, longest: usize) -> String {
    match message.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", &message[..end]),
        None => message.into(),
    }
}

/// Text that stays text in an element or a quoted attribute, of XML or HTML.
fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
