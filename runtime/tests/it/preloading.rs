//! What an embedder may say about loading: modules to run first, conditions, and a listener for files.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use espalier_runtime::{Preload, Program, Runtime, Stop};

/// A fresh folder with these files.
fn folder_with(name: &str, files: &[(&str, &str)]) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    for (name, text) in files {
        std::fs::write(folder.join(name), text).unwrap();
    }
    folder.canonicalize().unwrap()
}

#[test]
fn preloads_run_to_their_end_before_the_program_and_each_file_is_told() {
    let files = [
        ("first.cjs", "globalThis.log = ['first']"),
        ("second.mjs", "await new Promise((resolve) => setTimeout(resolve, 1)); log.push('second')"),
        ("main.mjs", "import chosen from '#chosen'; if (`${log},${chosen}` === 'first,second,own') process.exit(7)"),
        ("own.cjs", "module.exports = 'own'"),
    ];
    let folder = folder_with("preloads", &files);
    let package = r##"{"imports": {"#chosen": {"own": "./own.cjs", "default": "./first.cjs"}}}"##;
    std::fs::write(folder.join("package.json"), package).unwrap();
    let loaded = Rc::<RefCell<Vec<PathBuf>>>::default();
    let told = Rc::clone(&loaded);
    let builder = Runtime::builder().allow_files(true).conditions(["own"]);
    let mut runtime = builder.on_load(move |path| told.borrow_mut().push(path.into())).build();
    let place = |name: &str| folder.join(name).display().to_string();
    runtime.preload(&Preload::Require(place("first.cjs"))).unwrap();
    runtime.preload(&Preload::Import(place("second.mjs"))).unwrap();
    assert!(matches!(runtime.run(&Program::file(place("main.mjs"))), Err(Stop::Exit(7))));
    assert_eq!(*loaded.borrow(), files.map(|(name, _)| folder.join(name)).to_vec());
}

#[test]
fn a_preload_that_waits_for_ever_is_a_stall() {
    let module = Preload::Import("data:text/javascript,await new Promise(() => {})".into());
    assert!(matches!(Runtime::builder().build().preload(&module), Err(Stop::Stalled(_))));
}
