//! Writes the emoji sequences out, and finds how the `gc` crate's private box header is laid out.

use std::path::PathBuf;

/// The edition that ICU4X's character data has. The list of sequences may run ahead of it.
const EDITION: emojis::EmojiVersion = emojis::EmojiVersion::new(17, 0);

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(gc_count_is_first)");
    if gc_count_is_first() {
        println!("cargo::rustc-cfg=gc_count_is_first");
    }
    write_emoji()
}

/// The header has a count of roots and a link, in an order that the compiler chooses. See `heap/header.rs`.
fn gc_count_is_first() -> bool {
    let data = gc::Gc::into_raw(gc::Gc::new(0_usize));
    // SAFETY: the box is never freed, and its header is the three words before its data. No link is the address 1.
    unsafe { data.sub(3).read() == 1 }
}

/// Writes one text, with a line for each sequence. The `emojis` crate's own tables hold some 12,000 pointers, which the
/// system would relocate at every start.
fn write_emoji() -> std::io::Result<()> {
    let all = emojis::iter().flat_map(|emoji| std::iter::once(emoji).chain(emoji.skin_tones().into_iter().flatten()));
    let lines: Vec<_> = all.filter(|emoji| emoji.emoji_version() <= EDITION).map(emojis::Emoji::as_str).collect();
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo names the folder"));
    std::fs::write(folder.join("emoji.txt"), lines.join("\n"))
}
