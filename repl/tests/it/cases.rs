//! Whole programs: each `NAME.mjs` under `tests/cases` prints `NAME.out`, which is what Node prints.

use std::path::Path;

use similar_asserts::SimpleDiff;

use crate::sandbox::{Run, espalier};

fn check_folder(name: &str, flags: &[&str]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name);
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> = files.filter(|path| path.extension().is_some_and(|extension| extension == "mjs")).collect();
    assert!(!programs.is_empty());
    let mut failures = String::new();
    for program in programs {
        let run = Run::from(espalier().args(flags).arg(&program).output().unwrap());
        let expected = std::fs::read_to_string(program.with_extension("out")).unwrap();
        if run.status != Some(0) || run.stdout != expected {
            let diff = SimpleDiff::from_str(&expected, &run.stdout, "expected", "printed");
            failures += &format!("{}: status {:?}\n{diff}\n{}", program.display(), run.status, run.stderr);
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn semantics_cases_print_what_node_prints() {
    check_folder("semantics", &[]);
}

#[test]
fn console_cases_print_what_node_prints() {
    check_folder("console", &[]);
}

#[test]
fn built_in_modules_behave_as_those_of_node() {
    check_folder("modules", &[]);
}

#[test]
fn bytes_files_and_streams_behave_as_those_of_node() {
    check_folder("io", &[]);
}

#[test]
fn processes_sockets_and_threads_behave_as_those_of_node() {
    check_folder("host", &[]);
}

#[test]
fn intl_formats_as_in_node() {
    check_folder("intl", &[]);
}

#[test]
fn programs_that_once_went_wrong_print_what_node_prints() {
    check_folder("faults", &[]);
}

#[test]
fn explaining_changes_nothing_that_a_program_prints() {
    for folder in ["semantics", "console", "modules"] {
        check_folder(folder, &["--explain"]);
    }
}
