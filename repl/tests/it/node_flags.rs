//! Node's flags, on the command line and in `NODE_OPTIONS`.

use crate::sandbox::{Run, Sandbox, espalier, run_command};

fn run_with_options(sandbox: &Sandbox, options: &str, arguments: &[&str]) -> Run {
    espalier().env("NODE_OPTIONS", options).args(arguments).current_dir(sandbox.path()).output().unwrap().into()
}

#[test]
fn required_modules_run_before_imported_ones_and_both_before_the_program() {
    let sandbox = Sandbox::with(&[
        ("a.cjs", "console.log('a')"),
        ("b.mjs", "await new Promise((resolve) => setTimeout(resolve, 1)); console.log('b')"),
        ("c d.cjs", "console.log('c')"),
    ]);
    sandbox.run(&["--import", "./b.mjs", "-r", "./a.cjs", "-p", "1"]).prints(&["a", "b", "1"]);
    run_with_options(&sandbox, r#" --require  "./c\ d.cjs""#, &["--require=./a.cjs", "-p", "1"])
        .prints(&["c", "a", "1"]);
    sandbox.run(&["-r", "./absent.cjs", "-p", "1"]).fails(1, &["absent.cjs"]);
}

#[test]
fn a_flag_that_cannot_be_honoured_is_refused_by_name() {
    run_command(&["--inspect", "-e", "1"]).fails(2, &["--inspect"]);
    run_command(&["--experimental-strip-types", "-e", "1"]).fails(2, &["--experimental-strip-types", "lacks"]);
    run_command(&["--no-experimental-require-module", "-e", "1"]).fails(2, &["--no-experimental-require-module"]);
    run_command(&["--import"]).fails(2, &["--import requires an argument"]);
    run_command(&["--no-import=a"]).fails(2, &["--no-import"]);
    run_command(&["--input-type=json", "-e", "1"]).fails(2, &["--input-type", "json"]);
    run_command(&["--max-old-space-size=much", "-e", "1"]).fails(2, &["--max-old-space-size", "much"]);
    run_command(&["--test", "-e", "1"]).fails(2, &["--test", "--eval"]);
    run_command(&["--watch"]).fails(2, &["--watch needs a file"]);
    run_command(&["--experimental_require_module", "-p", "1"]).prints(&["1"]);
}

#[test]
fn node_options_holds_only_flags_that_leave_the_program_alone() {
    let sandbox = Sandbox::with(&[]);
    for flag in ["--test", "-e", "--env-file=a", "--version", "--inspect"] {
        run_with_options(&sandbox, flag, &["-p", "1"]).fails(2, &[&format!("{flag} is not allowed in NODE_OPTIONS")]);
    }
    run_with_options(&sandbox, "-r \"a", &["-p", "1"]).fails(2, &["unterminated string"]);
    let code = "['-r', 'no_warnings', '--test'].map((flag) => process.allowedNodeEnvironmentFlags.has(flag)).join()";
    run_command(&["-p", code]).prints(&["true,true,false"]);
}

#[test]
fn the_command_line_wins_over_node_options() {
    let arguments = ["--stack-trace-limit=3", "--warnings", "-p", "[Error.stackTraceLimit, process.noProcessWarnings]"];
    run_with_options(&Sandbox::with(&[]), "--stack-trace-limit=5 --no-warnings", &arguments)
        .prints(&["[ 3, undefined ]"]);
}

#[test]
fn exec_argv_has_the_flags_that_a_child_may_inherit() {
    let sandbox = Sandbox::with(&[("a.js", "console.log(process.execArgv.join(' '), process.argv.slice(2))")]);
    sandbox.run(&["-C", "x", "--timeout", "50", "--", "a.js", "-r"]).prints(&["-C x --timeout 50 [ '-r' ]"]);
    sandbox.run(&["--explain-json", "log", "--warn", "a.js"]).prints(&["--warn []"]);
}

#[test]
fn print_and_eval_combine() {
    for arguments in [&["-pe", "-1"][..], &["-p", "-e", "-1"], &["--print", "--eval", "-1"], &["-e", "-1", "-p"]] {
        run_command(arguments).prints(&["-1"]);
    }
    run_command(&["-p", "--no-warnings"]).fails(1, &["no is not defined"]);
}

#[test]
fn input_type_overrules_the_syntax() {
    run_command(&["--input-type=module", "-e", "console.log(this)"]).prints(&["undefined"]);
    run_command(&["--input-type=commonjs", "-p", "typeof require"]).prints(&["function"]);
    run_command(&["--input-type=commonjs", "-e", "import 'fs'"]).fails(1, &["SyntaxError", "--input-type"]);
}

#[test]
fn a_later_env_file_wins_and_may_set_node_options() {
    let sandbox = Sandbox::with(&[("a", "X=1\nY=1\nNODE_OPTIONS=--expose-gc"), ("b", "Y=2")]);
    let code = "[process.env.X, process.env.Y, typeof gc].join()";
    sandbox.run(&["--env-file", "a", "--env-file=b", "--env-file-if-exists=c", "-p", code]).prints(&["1,2,function"]);
    sandbox.run(&["--env-file=c", "-p", "1"]).fails(2, &["cannot read c"]);
}

#[test]
fn conditions_select_among_exports() {
    let package = r##"{ "imports": { "#a": { "special": "./special.js", "default": "./usual.js" } } }"##;
    let files =
        [("package.json", package), ("special.js", "console.log(1)"), ("usual.js", ""), ("a.js", "require('#a')")];
    Sandbox::with(&files).run(&["-C", "special", "a.js"]).prints(&["1"]);
}

#[test]
fn warnings_can_be_silenced_traced_or_thrown() {
    let code = "process.emitWarning('old', 'DeprecationWarning', 'D1'); process.emitWarning('odd')";
    let shown = |flag| ["old", "odd", "    at "].map(|part| run_command(&[flag, "-e", code]).stderr.contains(part));
    assert_eq!(shown("--no-warnings"), [false, false, false]);
    assert_eq!(shown("--no-deprecation"), [false, true, false]);
    assert_eq!(shown("--disable-warning=D1"), [false, true, false]);
    assert_eq!(shown("--disable-warning=Warning"), [true, false, false]);
    assert_eq!(shown("--trace-warnings"), [true, true, true]);
    run_command(&["--throw-deprecation", "-e", code]).fails(1, &["DeprecationWarning: old"]);
}

#[test]
fn each_mode_of_unhandled_rejections_has_its_status_and_warning() {
    let outcome = |mode: &str, listener: &str| {
        let code = format!("{listener}; Promise.reject(new Error('lost')); setImmediate(console.log, 'on')");
        let run = run_command(&[&format!("--unhandled-rejections={mode}"), "-e", &code]);
        (run.status.unwrap(), run.stdout == "on\n", run.stderr.contains("UnhandledPromiseRejectionWarning"))
    };
    let listener = "process.on('unhandledRejection', () => {})";
    assert_eq!(outcome("none", ""), (0, true, false));
    assert_eq!(outcome("warn", listener), (0, true, true));
    assert_eq!(outcome("warn-with-error-code", ""), (1, true, true));
    assert_eq!(outcome("warn-with-error-code", listener), (0, true, false));
    assert_eq!(outcome("throw", listener), (0, true, false));
    assert_eq!(outcome("strict", listener), (1, false, false));
}

#[test]
fn max_old_space_size_is_the_heap_limit() {
    let code = "const all = []; for (;;) all.push({});";
    run_command(&["--max_old_space_size=8", "-e", code]).fails(1, &["heap limit (--max-heap 8)"]);
}

#[test]
fn exposed_gc_collects() {
    let code = "const weak = new WeakRef({}); setImmediate(() => { gc(); console.log(weak.deref()); })";
    run_command(&["--expose-gc", "-e", code]).prints(&["undefined"]);
}

#[test]
fn experimental_vm_modules_lets_a_script_import_through_its_callback() {
    let code = "const vm = require('vm');
        const script = new vm.Script('import(`any`)', {
          importModuleDynamically: (name, referrer) => (console.log(name, referrer === script), import('node:path')),
        });
        script.runInThisContext().then(({ sep }) => console.log(sep), (error) => console.log(error.code));";
    run_command(&["--experimental-vm-modules", "-e", code]).prints(&["any true", "/"]);
    run_command(&["-e", code]).prints(&["ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING_FLAG"]);
    run_command(&["--experimental-vm-modules", "-e", "new (require('vm').SourceTextModule)('')"])
        .fails(1, &["Espalier does not have vm.SourceTextModule"]);
}

#[test]
fn pending_deprecation_warns_of_the_buffer_constructor_in_packages_too() {
    let sandbox = Sandbox::with(&[("main.cjs", "require('old')"), ("node_modules/old/index.js", "new Buffer(1)")]);
    assert_eq!(sandbox.run(&["main.cjs"]).stderr, "");
    sandbox.run(&["--pending-deprecation", "main.cjs"]).fails(0, &["DEP0005"]);
}
