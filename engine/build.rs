//! Writes the emoji sequences out as one text, a line for each.
//!
//! The `emojis` crate's own tables hold some 12,000 pointers, which the system would relocate at every start.

use std::path::PathBuf;

/// The edition that ICU4X's character data has. The list of sequences may run ahead of it.
const EDITION: emojis::EmojiVersion = emojis::EmojiVersion::new(17, 0);

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let all = emojis::iter().flat_map(|emoji| std::iter::once(emoji).chain(emoji.skin_tones().into_iter().flatten()));
    let lines: Vec<_> = all.filter(|emoji| emoji.emoji_version() <= EDITION).map(emojis::Emoji::as_str).collect();
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo names the folder"));
    std::fs::write(folder.join("emoji.txt"), lines.join("\n"))
}
