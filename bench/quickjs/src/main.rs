//! Runs one classic script on QuickJS-ng, with `print` and `console.log`.

use std::process::ExitCode;

use rquickjs::context::EvalOptions;
use rquickjs::convert::Coerced;
use rquickjs::function::Rest;
use rquickjs::{CatchResultExt, Context, Ctx, Function, Object, Runtime};

fn print(values: Rest<Coerced<String>>) {
    println!("{}", values.iter().map(|value| value.as_str()).collect::<Vec<_>>().join(" "));
}

fn evaluate(ctx: &Ctx<'_>, path: &str) -> rquickjs::Result<()> {
    let print = Function::new(ctx.clone(), print)?;
    let console = Object::new(ctx.clone())?;
    console.set("log", print.clone())?;
    ctx.globals().set("print", print)?;
    ctx.globals().set("console", console)?;
    let mut options = EvalOptions::default();
    options.strict = false;
    ctx.eval_file_with_options(path, options)
}

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: quickjs-peer SCRIPT");
        return ExitCode::from(2);
    };
    let runtime = Runtime::new().expect("memory for a runtime");
    runtime.set_max_stack_size(6 << 20);
    let context = Context::full(&runtime).expect("memory for a context");
    let failed = context.with(|ctx| evaluate(&ctx, &path).catch(&ctx).inspect_err(|e| eprintln!("{e}")).is_err());
    let failed = failed || context.with(|ctx| ctx.drain_jobs().is_err());
    // Node does not free its heap on the way out either.
    std::process::exit(failed.into())
}
