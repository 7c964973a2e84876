//! What the test runner needs of the host.

use espalier_engine::{Call, Completion, Context, Object, Source, Value, key};

use crate::host::declare::Method;
use crate::host::errors::string_argument;
use crate::host::output::{self, Stream};
use crate::node::source_maps;

/// No more built-in functions than this lie between a script and the runner.
const MOST_FRAMES: usize = 12;

pub(crate) const NATIVES: &[Method] =
    &[("callerPlace", 0, caller_place), ("importFrom", 2, import_from), ("print", 1, print)];

fn caller_place(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    let sites = cx.call_sites(MOST_FRAMES);
    let Some(site) = sites.iter().find(|site| !site.source().is_built_in()) else { return Ok(Value::UNDEFINED) };
    let (file, line, column) = match source_maps::of(cx).origin(site) {
        Some(origin) => (origin.file, origin.line, origin.column),
        None => (site.source().name().to_owned(), site.line(), site.column()),
    };
    let place = Object::new(cx);
    place.create_property(cx, key!("line"), line)?;
    place.create_property(cx, key!("column"), column)?;
    place.create_property(cx, key!("file"), file)?;
    Ok(place.into())
}

/// `(specifier, file)`: what `import(specifier)` would give in that file.
fn import_from(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let file = string_argument(cx, "file", call.arg(1))?;
    let import = cx.compile_function(&Source::new(file, "return import(specifier);"), &["specifier"])?;
    import.call(cx, &Value::UNDEFINED, std::slice::from_ref(call.arg(0)))
}

/// Writes to standard output, whatever a test has done to `process.stdout`.
fn print(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = string_argument(cx, "text", call.arg(0))?;
    output::write(cx, Stream::Out, text.as_bytes()).map(|()| Value::UNDEFINED)
}
