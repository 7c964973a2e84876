//! The examples in the docs. A `js` block that starts with `// NAME.mjs` is a file, and a `console` block is a command
//! with all that it prints.

use std::io::Read;
use std::path::Path;

use crate::sandbox::{Sandbox, espalier};

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Gives how many commands it has checked.
fn check_page(name: &str) -> usize {
    let page = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name)).unwrap();
    let files = blocks(&page, "js").filter_map(|code| Some((code.lines().next()?.strip_prefix("// ")?, code)));
    let sandbox = Sandbox::with(&files.collect::<Vec<_>>());
    let runs =
        blocks(&page, "console").map(|block| block.strip_prefix("$ espalier ").unwrap().split_once('\n').unwrap());
    let checked = runs.map(|(arguments, expected)| {
        let (mut reader, writer) = std::io::pipe().unwrap();
        let mut command = espalier();
        command
            .args(arguments.split(' '))
            .current_dir(sandbox.path())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer);
        let mut child = command.spawn().unwrap();
        drop(command);
        let mut printed = String::new();
        reader.read_to_string(&mut printed).unwrap();
        child.wait().unwrap();
        assert_eq!(printed.replace(&format!("{}/", sandbox.path().display()), ""), expected, "espalier {arguments}");
    });
    checked.count()
}

#[test]
fn the_object_model_page_shows_real_output() {
    assert!(check_page("docs/object-model.md") > 10);
}

#[test]
fn the_page_on_proposals_shows_real_output() {
    assert!(check_page("docs/proposals.md") > 0);
}

#[test]
fn the_readme_shows_real_output() {
    assert!(check_page("README.md") > 0);
}

#[test]
#[cfg(unix)]
fn the_page_on_processes_shows_real_output() {
    assert!(check_page("docs/processes.md") > 0);
}
