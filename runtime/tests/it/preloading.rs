//! What an embedder may say about loading: modules to run first, conditions, and a listener for files.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use espalier_runtime::{Preload, Program, Runtime, Stop};

use crate::capture::Captured;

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

#[test]
fn the_program_goes_through_the_hooks_of_a_preload() {
    let extension = "require.extensions['.own'] = (module, file) =>
                       module._compile(require('fs').readFileSync(file, 'utf8').replace('@', 'process.exit'), file)";
    let hook = "require('module').registerHooks({ load(url, context, next) {
                  const { format, source } = next(url, context);
                  return { format, source: source && `${source}`.replace('@', 'process.exit') };
                } })";
    let files = [
        ("extension.cjs", extension),
        ("hook.cjs", hook),
        ("a.own", "if (require.main === module && process.mainModule === module) @(7)"),
        ("b.mjs", "if (await import.meta.main) @(7)"),
        ("c.cjs", "if (require.main === module) @(7)"),
        ("d.js", "export {}; if (await import.meta.main) process.exit(7)"),
    ];
    let folder = folder_with("hooked", &files);
    for (preload, main) in
        [("extension.cjs", "a"), ("hook.cjs", "b.mjs"), ("hook.cjs", "c.cjs"), ("extension.cjs", "d.js")]
    {
        let mut runtime = Runtime::builder().allow_files(true).build();
        runtime.preload(&Preload::Require(folder.join(preload).display().to_string())).unwrap();
        assert!(matches!(runtime.run(&Program::file(folder.join(main))), Err(Stop::Exit(7))), "{main}");
    }
}

#[test]
#[cfg(unix)]
fn no_step_of_the_loader_and_no_watcher_reaches_a_file_without_the_grant() {
    let mut captured = Captured::new(Runtime::builder());
    captured.run(
        "const Module = require('module'), fs = require('fs'), file = '/absent/a.js';
         const attempts = [
           () => Module._findPath(file), () => Module._stat(file), () => new Module().load(file),
           () => require.extensions['.json']({}, file), () => Module.runMain(file), () => Module.findPackageJSON(file),
           () => fs.watch(file), () => fs.watchFile(file, () => {}), () => fs.globSync('/*'), () => fs.statfsSync(file),
           () => (Module.registerHooks({ resolve: () => ({ url: `file://${file}`, shortCircuit: true }) }), require('a')),
         ];
         const codes = attempts.map((attempt) => { try { attempt() } catch (error) { return error.code } });
         console.log([...new Set(codes)].join(), Module.globalPaths);",
    );
    assert_eq!(captured.text(), "ERR_ACCESS_DENIED []\n");
}

#[test]
fn a_hook_cannot_make_another_file_the_program_to_read_it_without_the_grant() {
    let main = "const Module = require('module'), other = __dirname + '/other.json';
                const hooks = Module.registerHooks({
                  resolve: () => ({ url: `file://${other}`, shortCircuit: true }),
                  load: () => ({ format: 'module', source: '', shortCircuit: true }),
                });
                Module.runMain(__filename);
                hooks.deregister();
                try { require(other) } catch (error) { if (error.code === 'ERR_ACCESS_DENIED') process.exit(7) }";
    let folder = folder_with("ungranted", &[("main.cjs", main), ("other.json", "1")]);
    let stop = Runtime::builder().build().run(&Program::file(folder.join("main.cjs")));
    assert!(matches!(stop, Err(Stop::Exit(7))));
}

#[test]
fn a_file_runs_anew_each_time_that_it_is_the_program() {
    let code = "globalThis.runs = (globalThis.runs ?? 0) + 1; if (runs === 4) process.exit(7)";
    let folder = folder_with("repeated", &[("a.cjs", code), ("b.mjs", code)]);
    let mut runtime = Runtime::builder().build();
    for name in ["a.cjs", "a.cjs", "b.mjs"] {
        runtime.run(&Program::file(folder.join(name))).unwrap();
    }
    assert!(matches!(runtime.run(&Program::file(folder.join("b.mjs"))), Err(Stop::Exit(7))));
}
