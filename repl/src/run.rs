//! Runs one program to its end, and reports how it ended.

use std::io::{Read, Write};
use std::sync::Arc;

use espalier_engine::{Completion, Context, Source, Value, key};
use espalier_runtime::{Program, Runtime, Stop, Stream, report_at};

use crate::arguments::{Input, Options};
use crate::{memory, timeout};

/// A runtime with every grant, and the limits of the command line other than the time.
pub fn build_runtime(options: &Options) -> Runtime {
    let script = match &options.input {
        Input::File(path) => Some(std::path::absolute(path).map_or_else(|_| path.clone(), Into::into)),
        Input::Stdin => Some("-".into()),
        _ => None,
    };
    let arguments = script.iter().chain(&options.arguments).map(|word| word.to_string_lossy());
    let mut runtime =
        Runtime::builder().allow_all().allow_processes(true).inherit_descriptors(true).arguments(arguments).build();
    runtime.set_warnings(options.warn || options.explain);
    runtime.set_timeline(options.explain);
    runtime.explain_only(options.explain_only.as_deref());
    if let Some(file) = &options.explain_json {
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
    let watching = options.timeout.map_or(Ok(()), |limit| timeout::watch(limit, runtime.interrupter()));
    let program =
        watching.map_err(|error| format!("Cannot watch the time: {error}")).and_then(|()| program(runtime, options));
    let result = match program {
        // A reader that stops early, as `head` does, is no failure.
        Ok(program) if options.dump_tree => {
            runtime.dump_tree(&program).map(|tree| drop(std::io::stdout().write_all(tree.as_bytes())))
        }
        Ok(program) if options.check => runtime.check(&program),
        Ok(program) if matches!(options.input, Input::Print(_)) => {
            runtime.start(&program, print).and_then(|()| runtime.run_event_loop())
        }
        Ok(program) => runtime.run(&program),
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

/// Starts the file or the code that comes before a REPL, if there is any.
pub fn start_named_program(runtime: &mut Runtime, options: &Options) -> Result<(), Stop> {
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
            report_at(&(timeout::message(limit) + when), sites, colors)
        }
        (Stop::HeapLimit(sites), _, limit) => {
            let message =
                format!("The script was stopped: it reached the heap limit {}", memory::describe_limit(limit));
            report_at(&message, sites, colors)
        }
        _ => runtime.enter(|cx| Ok(stop.report(cx, colors))).unwrap_or_default(),
    }
}

/// If standard error is closed, there is nobody left to tell.
pub fn complain(text: &str) {
    drop(std::io::stderr().write_all(text.as_bytes()));
}
