//! Tests that hold the layout of this crate, which `docs/architecture.md` describes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::globals::GLOBALS;
use crate::host::modules::Body;
use crate::loader::scanner::Token::{Mark, Text, Word};
use crate::loader::scanner::{Scanner, Token};
use crate::modules::MODULES;

/// From the bottom up. The files beside `lib.rs` are above them all.
const LAYERS: &[&str] = &["event_loop", "host", "inspect", "web", "node", "client", "loader", "report", "explain"];

/// The files under `src` that have this extension, each with its path from there and its text.
fn files(extension: &str) -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut found = Vec::new();
    let mut unread: Vec<PathBuf> = vec![root.clone()];
    while let Some(path) = unread.pop() {
        if path.is_dir() {
            unread.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|own| own == extension) {
            let name = path.strip_prefix(&root).unwrap().with_extension("").to_string_lossy().replace('\\', "/");
            found.push((name, std::fs::read_to_string(&path).unwrap()));
        }
    }
    found
}

/// The folder that a path belongs to. Under `web` and `node`, each module is one.
fn folder_of(path: &str) -> String {
    let depth = if path.starts_with("web/") || path.starts_with("node/") { 2 } else { 1 };
    path.split('/').take(depth).collect::<Vec<_>>().join("/")
}

fn height(folder: &str) -> usize {
    LAYERS.iter().position(|&layer| folder.split('/').next() == Some(layer)).unwrap_or(LAYERS.len())
}

fn path_of_module(id: &str) -> &'static str {
    MODULES.iter().find(|module| module.is(id)).unwrap_or_else(|| panic!("there is no module {id}")).path
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    Scanner::new(text).map(|(token, _)| token).collect()
}

/// The paths that a Rust file reaches through `crate::`, `super::` and `modules::load`.
fn used_by_rust(path: &str, text: &str) -> Vec<String> {
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<String>();
    let mut used = Vec::new();
    let is_in_path = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
    let own = path.strip_suffix("/mod").unwrap_or(path);
    for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        let (head, rest) = code[at..].split_at(code[at..].find(|c| !is_in_path(c)).unwrap());
        let group = rest.strip_prefix('{').filter(|_| head.ends_with("::")).and_then(|rest| rest.split('}').next());
        for member in group.unwrap_or("").split(',') {
            let mut parts: Vec<_> = own.split('/').collect();
            for part in head.split("::").chain(member.trim().split("::")) {
                match part {
                    "crate" => parts.clear(),
                    "super" => drop(parts.pop()),
                    "" | "self" => {}
                    _ => parts.push(part),
                }
            }
            used.push(parts.join("/"));
        }
    }
    let loads = code.split("modules::load(cx, \"").skip(1);
    used.extend(loads.map(|rest| path_of_module(rest.split('"').next().unwrap()).into()));
    used
}

fn used_by_script(path: &str, text: &str) -> Vec<String> {
    let mut used = Vec::new();
    for window in tokens(text).windows(4) {
        match window {
            [Word("require"), Mark(b'('), Text(id), Mark(b')')] => used.push(path_of_module(id).into()),
            [Word("require"), ..] => panic!("{path}.js must call `require` with a string literal"),
            _ => {}
        }
    }
    used
}

/// For each folder, the others that it uses.
fn uses() -> BTreeMap<String, BTreeSet<String>> {
    let rust = files("rs").into_iter().filter(|(path, _)| path.contains('/'));
    let rust = rust.map(|(path, text)| (used_by_rust(&path, &text), path));
    let scripts = files("js").into_iter().map(|(path, text)| (used_by_script(&path, &text), path));
    let mut uses = BTreeMap::<_, BTreeSet<_>>::new();
    for (used, path) in rust.chain(scripts) {
        let own = folder_of(&path);
        uses.entry(own.clone())
            .or_default()
            .extend(used.iter().map(|path| folder_of(path)).filter(|other| *other != own));
    }
    uses
}

#[test]
#[cfg(unix)]
fn a_folder_uses_only_those_below_it() {
    let uses = uses();
    assert!(uses["node/fs"].contains("event_loop") && uses["node/fs"].contains("node/stream"));
    for (folder, used) in &uses {
        assert!(height(folder) < LAYERS.len(), "{folder} has no place among the layers");
        for other in used {
            assert!(height(other) <= height(folder), "{folder} uses {other}, which is above it");
        }
    }
}

#[test]
#[cfg(unix)]
fn modules_form_no_cycle() {
    let mut left = uses();
    while let Some(free) = left.iter().find(|(_, used)| !used.iter().any(|other| left.contains_key(other))) {
        left.remove(&free.0.clone());
    }
    assert!(left.is_empty(), "these are in a cycle, or use one: {left:#?}");
}

#[test]
#[cfg(unix)]
fn each_script_is_in_the_table() {
    for (path, _) in files("js") {
        let is_listed = MODULES.iter().any(|module| module.path == path && matches!(module.body, Body::Script(_)));
        assert!(is_listed, "{path}.js is not in modules.rs");
    }
}

/// The names after `class` and `function`, and those between `const` or `let` and its `=`.
fn declared_names<'a>(tokens: &[Token<'a>]) -> BTreeSet<&'a str> {
    let mut names = BTreeSet::new();
    for (at, token) in tokens.iter().enumerate() {
        let rest = &tokens[at + 1..];
        let length = match token {
            Word("class" | "function") => 1 + usize::from(rest[0] == Mark(b'*')),
            Word("const" | "let") => {
                rest.iter().position(|token| matches!(token, Mark(b'=' | b';') | Word("of"))).unwrap()
            }
            _ => 0,
        };
        names.extend(rest[..length].iter().filter_map(|token| if let Word(name) = token { Some(*name) } else { None }));
    }
    names
}

/// The host's globals that a script names without declaring them. The wrapper covers those of the language.
fn globals_read_by(text: &str) -> Vec<&str> {
    let tokens = tokens(text);
    let declared = declared_names(&tokens);
    let is_global = |name| name == "globalThis" || GLOBALS.iter().any(|global| global.0 == name);
    let read = tokens.windows(3).filter_map(|window| match *window {
        [Mark(b'.'), _, _] | [Mark(b'{' | b','), _, Mark(b':')] => None,
        [_, Word(name), _] if is_global(name) && !declared.contains(name) => Some(name),
        _ => None,
    });
    read.collect()
}

#[test]
fn built_in_javascript_reads_no_global_of_the_host() {
    let sample = "const { URL } = a; new URL(b.Blob, { fetch: 1 }, c ? Buffer : process.pid); // console";
    assert_eq!(globals_read_by(sample), ["Buffer", "process"]);
    for (path, text) in files("js") {
        let read = globals_read_by(&text);
        assert!(read.is_empty(), "{path}.js must `require` these: {read:?}");
    }
}

#[test]
fn only_the_definers_of_globals_touch_the_global_object() {
    for (path, text) in files("rs") {
        let may_touch = matches!(&*path, "globals" | "layering" | "loader/program" | "node/vm/mod");
        assert!(may_touch || !text.contains(".global()"), "{path}.rs must use `modules::original`");
    }
}
