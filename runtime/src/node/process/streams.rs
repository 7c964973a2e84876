//! `process.stdout` and `process.stderr`. A write is over when it returns, so they never ask a writer to wait.

use espalier_engine::{Attributes, Call, Completion, Context, Descriptor, Object, Value, key};

use super::events::new_emitter;
use crate::event_loop::next_tick;
use crate::host::declare::class_prototype;
use crate::host::errors::invalid_argument;
use crate::host::modules;
use crate::host::output::{self, Stream};

type StreamFn = fn(&mut Context, Stream, Call<'_>) -> Completion<Value>;

const METHODS: &[(&str, StreamFn)] = &[("write", write), ("end", end)];

const TERMINAL_METHODS: &[(&str, StreamFn)] = &[
    ("cursorTo", |cx, _, call| through_readline(cx, "cursorTo", call)),
    ("moveCursor", |cx, _, call| through_readline(cx, "moveCursor", call)),
    ("clearLine", |cx, _, call| through_readline(cx, "clearLine", call)),
    ("clearScreenDown", |cx, _, call| through_readline(cx, "clearScreenDown", call)),
    ("hasColors", has_colors),
    ("getColorDepth", |cx, stream, _| Ok(color_depth(cx, stream).into())),
    ("getWindowSize", |cx, stream, _| Ok(Object::new_array(cx, size(stream).map(u32::from)).into())),
];

pub(super) fn create(cx: &mut Context, stream: Stream) -> Completion<Value> {
    let is_terminal = stream.is_terminal(cx);
    let prototype = class_prototype(cx, "WriteStream", &[])?;
    for &(name, method) in METHODS.iter().chain(TERMINAL_METHODS.iter().filter(|_| is_terminal)) {
        let function = cx.closure(name, 1, &[], move |cx, call| method(cx, stream, call));
        prototype.define(cx, &name.into(), Descriptor::data(function, Attributes::METHOD))?;
    }
    prototype.define(cx, key!("_isStdio"), Descriptor::data(true, Attributes::METHOD))?;
    let object = new_emitter(cx, &prototype)?;
    object.create_property(cx, key!("fd"), stream as u32 + 1)?;
    object.create_property(cx, key!("writable"), true)?;
    if is_terminal {
        object.create_property(cx, key!("isTTY"), true)?;
        for (index, key) in [key!("columns"), key!("rows")].into_iter().enumerate() {
            let get = cx.closure("get", 0, &[], move |_, _| Ok(u32::from(size(stream)[index]).into()));
            prototype.define(cx, key, Descriptor::accessor(Some(get), None, Attributes::CONFIGURABLE))?;
        }
    }
    crate::web::console::follow(cx, stream, &object)?;
    Ok(object.into())
}

/// Columns and rows.
fn size(stream: Stream) -> [u16; 2] {
    let size = match stream {
        Stream::Out => terminal_size::terminal_size_of(std::io::stdout()),
        Stream::Err => terminal_size::terminal_size_of(std::io::stderr()),
    };
    size.map_or([80, 24], |(width, height)| [width.0, height.0])
}

fn color_depth(cx: &mut Context, stream: Stream) -> u32 {
    let variable = |name| std::env::var(name).unwrap_or_default();
    match stream.has_colors(cx) {
        false => 1,
        true if matches!(&*variable("COLORTERM"), "truecolor" | "24bit") => 24,
        true if variable("TERM").contains("256") => 8,
        true => 4,
    }
}

fn has_colors(cx: &mut Context, stream: Stream, call: Call<'_>) -> Completion<Value> {
    Ok((call.arg(0).as_number().unwrap_or(16.0) <= f64::from(1u32 << color_depth(cx, stream))).into())
}

fn through_readline(cx: &mut Context, name: &str, call: Call<'_>) -> Completion<Value> {
    let arguments: Vec<_> = std::iter::once(call.this()).chain(call.args()).cloned().collect();
    modules::load(cx, "readline")?.invoke(cx, &name.into(), &arguments)
}

fn write(cx: &mut Context, stream: Stream, call: Call<'_>) -> Completion<Value> {
    let mut chunk = call.arg(0).clone();
    if chunk.as_string().is_some() && call.arg(1).as_string().is_some_and(|name| *name != "utf8" && *name != "utf-8") {
        let buffer = modules::load(cx, "buffer")?.get(cx, key!("Buffer"))?;
        chunk = buffer.invoke(cx, key!("from"), &[chunk, call.arg(1).clone()])?;
    }
    let view = chunk.as_object().filter(|object| object.view_info().is_some());
    match (chunk.as_string(), view.and_then(|view| view.with_bytes(<[u8]>::to_vec))) {
        (Some(text), _) => output::write(cx, stream, text.to_string().as_bytes())?,
        (_, Some(bytes)) => output::write(cx, stream, &bytes)?,
        _ => {
            let expected = "of type string or an instance of Buffer, TypedArray, or DataView";
            return Err(invalid_argument(cx, "chunk", expected, &chunk));
        }
    }
    if let Some(callback) = call.args().iter().find_map(Value::as_function) {
        next_tick(cx, callback.clone(), &[])?;
    }
    Ok(true.into())
}

/// Writes a last chunk. The stream itself stays open, since `console` shares it.
fn end(cx: &mut Context, stream: Stream, call: Call<'_>) -> Completion<Value> {
    match call.args().iter().find_map(Value::as_function) {
        _ if !call.arg(0).is_nullish() && call.arg(0).as_function().is_none() => drop(write(cx, stream, call)?),
        Some(callback) => next_tick(cx, callback.clone(), &[])?,
        None => {}
    }
    let finish = cx.function("", 1, |cx, call| call.arg(0).invoke(cx, key!("emit"), &["finish".into()]));
    next_tick(cx, finish, std::slice::from_ref(call.this()))?;
    Ok(call.this().clone())
}
