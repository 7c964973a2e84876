//! Runs one program to its end, and reports how it ended.

use std::io::{Read, Write};
use std::sync::Arc;

use espalier_engine::{Completion, Context, Source, Value, key};
use espalier_runtime::{Preload, Program, Runtime, Stop, Stream, report_at, report_mapped};

use crate::arguments::{Input, Mode, Options};
use crate::{memory, timeout};

/// A runtime with every grant, and the limits of the command line other than the time.
pub fn build_runtime(options: &Options) -> Runtime {
    let script = match &options.input {
        Input::File(path) => Some(std::path::absolute(path).map_or_else(|_| path.clone(), Into::into)),
        Input::Stdin => Some("-".into()),
        _ => None,
    };
    let arguments = script.iter().chain(&options.arguments).map(|word| word.to_string_lossy());
    let mut builder = Runtime::builder()
        .allow_all()
        .allow_processes(true)
        .inherit_descriptors(true)
        .arguments(arguments)
        .exec_arguments(options.written.inherited_options())
        .node_flags(options.node_flags.clone());
    // The processes that this one starts read the files again, which may have changed by then.
    if options.mode != Mode::Watch && !(options.mode == Mode::TestsApart && options.node_flags.is_on("watch")) {
        builder = builder.default_variables(options.variables.clone());
    }
    if let Some(supervisor) = options.supervisor.clone() {
        builder = builder.on_load(move |file| supervisor.tell_of_load(file));
    }
    let mut runtime = builder.build();
    runtime.context().set_proposals(options.proposals);
    if options.mode.delegates() {
        runtime.context().set_max_heap(memory::default_max_heap().saturating_mul(1 << 20));
        return runtime;
    }
    runtime.set_warnings(options.warn || options.explain);
    runtime.set_timeline(options.explain);
    runtime.explain_only(options.explain_only.as_deref());
    if let Some((_, file)) = &options.explain_json {
        runtime.log_events(Arc::clone(file));
    }
    let cx = runtime.context();
    cx.set_tail_calls(options.tail_calls);
    cx.set_collection_stress(options.gc_stress);
    cx.set_max_heap(options.max_heap.unwrap_or_else(memory::default_max_heap).saturating_mul(1 << 20));
    runtime
}

/// Gives the exit status.
pub fn run(runtime: &mut Runtime, options: &Options) -> i32 {
    let limit = options.timeout.filter(|_| !options.mode.delegates());
    let watching = limit.map_or(Ok(()), |limit| timeout::watch(limit, runtime.interrupter()));
    let result =
        watching.map_err(|error| format!("Cannot watch the time: {error}")).and_then(|()| match options.mode {
            Mode::Program => program(runtime, options).map(|program| run_program(runtime, options, &program)),
            Mode::Watch => Ok(watch(runtime, options)),
            Mode::TestsApart | Mode::TestsHere => Ok(run_tests(runtime, options)),
        });
    let result = match result {
        Ok(result) => result,
        Err(message) => {
            complain(&report_at(&message, &[], false));
            return 1;
        }
    };
    if let Err(stop) = &result {
        complain(&report(runtime, options, stop));
    }
    runtime.finish(result.as_ref().err()).unwrap_or_else(|stop| {
        complain(&report(runtime, options, &stop));
        1
    })
}

fn run_program(runtime: &mut Runtime, options: &Options, program: &Program) -> Result<(), Stop> {
    if options.dump_tree {
        // A reader that stops early, as `head` does, is no failure.
        return runtime.dump_tree(program).map(|tree| drop(std::io::stdout().write_all(tree.as_bytes())));
    } else if options.check {
        return runtime.check(program);
    }
    preloads(options).iter().try_for_each(|module| runtime.preload(module))?;
    if matches!(options.input, Input::Print(_)) {
        runtime.start(program, print).and_then(|()| runtime.run_event_loop())
    } else {
        runtime.run(program)
    }
}

fn preloads(options: &Options) -> Vec<Preload> {
    let required = options.node_flags.values("require").map(|specifier| Preload::Require(specifier.into()));
    let imported = options.node_flags.values("import").map(|specifier| Preload::Import(specifier.into()));
    required.chain(imported.filter(|_| !options.mode.delegates())).collect()
}

fn watch(runtime: &mut Runtime, options: &Options) -> Result<(), Stop> {
    let file = if let Input::File(file) = &options.input { Some(file) } else { None };
    let words = file.into_iter().chain(&options.arguments).map(|word| word.to_string_lossy().into_owned());
    runtime.supervise(&options.written.all_options(), &words.collect::<Vec<_>>())
}

fn run_tests(runtime: &mut Runtime, options: &Options) -> Result<(), Stop> {
    let log = options.explain_json.as_ref().filter(|_| options.mode.delegates());
    runtime.run_tests(&preloads(options), log.and_then(|(path, _)| path.to_str()), options.explain_only.as_deref())
}

/// Runs the preloads, and starts the file or the code that comes before a REPL, if there is any.
pub fn start_named_program(runtime: &mut Runtime, options: &Options) -> Result<(), Stop> {
    preloads(options).iter().try_for_each(|module| runtime.preload(module))?;
    if matches!(options.input, Input::Unspecified | Input::Stdin) {
        return Ok(());
    }
    let prints = matches!(options.input, Input::Print(_));
    program(runtime, options)
        .map_or(Ok(()), |it| runtime.start(&it, |cx, value| if prints { print(cx, value) } else { Ok(()) }))
}

fn program(runtime: &mut Runtime, options: &Options) -> Result<Program, String> {
    let program = match &options.input {
        Input::File(path) => Program::file(path),
        Input::Print(code) if !options.script && awaits(runtime.context(), code) => {
            Program::text("[eval]", format!("console.log((\n{}\n))", code.trim_end_matches([';', ' ', '\n'])))
        }
        Input::Eval(code) | Input::Print(code) => Program::text("[eval]", code.as_str()),
        Input::Stdin | Input::Unspecified => {
            let mut bytes = Vec::new();
            std::io::stdin().read_to_end(&mut bytes).map_err(|error| format!("Cannot read standard input: {error}"))?;
            Program::text("[stdin]", bytes)
        }
    };
    Ok(match (options.script, options.module) {
        (true, _) => program.as_script(),
        (_, true) => program.as_module(),
        _ if options.commonjs => program.as_commonjs(),
        _ => program,
    })
}

/// Whether `code` is one expression that only a module may hold. A module has no completion value to print.
fn awaits(cx: &mut Context, code: &str) -> bool {
    let expression = Source::new("", format!("(\n{}\n)", code.trim_end_matches([';', ' ', '\n'])));
    matches!(cx.attempt(|cx| cx.check_script(&Source::new("", code))), Ok(Err(_)))
        && matches!(cx.attempt(|cx| espalier_engine::Module::parse(cx, &expression)), Ok(Ok(_)))
}

fn print(cx: &mut Context, value: Value) -> Completion<()> {
    cx.global().get(cx, key!("console"))?.invoke(cx, key!("log"), &[value]).map(drop)
}

pub fn report(runtime: &mut Runtime, options: &Options, stop: &Stop) -> String {
    let colors = Stream::Err.has_colors(runtime.context());
    match (stop, options.timeout, options.max_heap) {
        (Stop::Interrupted(sites), Some(limit), _) => {
            let when = if sites.is_empty() { ", while no function was running" } else { "" };
            report_mapped(runtime.context(), &(timeout::message(limit) + when), sites, colors)
        }
        (Stop::HeapLimit(sites), _, limit) => {
            let message =
                format!("The script was stopped: it reached the heap limit {}", memory::describe_limit(limit));
            report_mapped(runtime.context(), &message, sites, colors)
        }
        _ => runtime.enter(|cx| Ok(stop.report(cx, colors))).unwrap_or_default(),
    }
}

/// If standard error is closed, there is nobody left to tell.
pub fn complain(text: &str) {
    drop(std::io::stderr().write_all(text.as_bytes()));
}
