//! The global `console`, and the methods behind each instance of `Console`.

mod table;
mod tally;

use std::cell::{Cell, OnceCell, RefCell};

use espalier_engine::{Attributes, Call, Completion, Context, Descriptor, ErrorKind, Object, Value, WellKnown, key};

use crate::host::declare::Method;
use crate::host::modules;
use crate::host::output::{self, Stream};
use crate::inspect::text::{hang, pad};
use crate::inspect::{InspectOptions, default_options, format, inspect, string_of, to_script_string};

type Action = fn(&mut Context, &Console, &[Value]) -> Completion<()>;

const ACTIONS: &[(&str, Action)] = &[
    ("log", log),
    ("warn", error),
    ("dir", dir),
    ("time", tally::time),
    ("timeEnd", tally::time_end),
    ("timeLog", tally::time_log),
    ("trace", trace),
    ("assert", assert),
    ("clear", clear),
    ("count", tally::count),
    ("countReset", tally::count_reset),
    ("group", group),
    ("groupCollapsed", group),
    ("groupEnd", group_end),
    ("table", table::table),
    ("debug", log),
    ("info", log),
    ("dirxml", log),
    ("error", error),
];

/// For the `Console` class.
pub(crate) const NATIVES: &[Method] = &[("createMethods", 1, create_methods)];

/// A console's state is in a record that only its methods hold, where the collector can see it.
///
/// The class gives `owner`, `stdout`, `stderr`, `stdoutOptions`, `stderrOptions`, `colorMode` and `groupIndentation`. The
/// global console has no streams. The methods add `indent`, `counts` and `timers`.
struct Console(Object);

/// `process.stdout` or `process.stderr`, once a script has asked for it.
#[derive(Default)]
struct Standard {
    object: OnceCell<Object>,
    /// The `write` methods of the host's own, which the console can bypass.
    trusted: RefCell<Vec<Value>>,
    is_diverted: Cell<bool>,
}

#[derive(Default)]
struct Followed([Standard; 2]);

/// Makes the global console write through `object` whenever a script has replaced its `write`.
pub(crate) fn follow(cx: &mut Context, stream: Stream, object: &Object) -> Completion<()> {
    let write = object.get(cx, key!("write"))?;
    cx.state::<Followed>().0[stream as usize].object.get_or_init(|| object.clone());
    trust(cx, stream, &write);
    Ok(())
}

/// Says that this `write` is not a script's replacement.
pub(crate) fn trust(cx: &mut Context, stream: Stream, write: &Value) {
    cx.state::<Followed>().0[stream as usize].trusted.borrow_mut().push(write.clone());
}

/// Makes the global console write through the object that it follows, whatever its `write` is.
pub(crate) fn divert(cx: &mut Context, stream: Stream, is_on: bool) {
    cx.state::<Followed>().0[stream as usize].is_diverted.set(is_on);
}

fn intercepted(cx: &mut Context, stream: Stream) -> Completion<Option<Object>> {
    let followed = cx.state::<Followed>();
    let standard = &followed.0[stream as usize];
    let Some(object) = standard.object.get() else { return Ok(None) };
    let write = object.get(cx, key!("write"))?;
    let is_trusted = standard.trusted.borrow().iter().any(|trusted| trusted.same_value(&write));
    Ok((standard.is_diverted.get() || !is_trusted).then(|| object.clone()))
}

/// Writes to a standard stream as the global console does.
pub(crate) fn write_standard(cx: &mut Context, stream: Stream, text: String) -> Completion<()> {
    let Some(target) = intercepted(cx, stream)? else { return output::write(cx, stream, text.as_bytes()) };
    let text = to_script_string(cx, text)?;
    target.as_value().invoke(cx, key!("write"), &[text]).map(drop)
}

/// Defines `_stdout` and `_stderr`, which loggers read and test runners set.
fn define_streams(cx: &mut Context, console: &Object, record: &Object, process: Process) -> Completion<()> {
    for (name, field) in [("_stdout", "stdout"), ("_stderr", "stderr")] {
        let get =
            cx.closure("get", 0, &[record.into()], move |cx, call| match call.capture(0).get(cx, &field.into())? {
                given if given.is_undefined() => process(cx)?.get(cx, &field.into()),
                given => Ok(given),
            });
        let set = cx.closure("set", 1, &[record.into()], move |cx, call| {
            call.capture(0).to_object(cx)?.set(cx, &field.into(), call.arg(0)).map(|()| Value::UNDEFINED)
        });
        console.define(cx, &name.into(), Descriptor::accessor(Some(get), Some(set), Attributes::CONFIGURABLE))?;
    }
    Ok(())
}

/// Gives `process`, which lies above this folder.
type Process = fn(&mut Context) -> Completion<Value>;

pub(crate) fn create(cx: &mut Context, process: Process) -> Completion<Value> {
    let (console, record) = (Object::new(cx), Object::with_prototype(None));
    record.set(cx, key!("owner"), &console)?;
    add_methods(cx, &console, &record)?;
    define_streams(cx, &console, &record, process)?;
    let timers = cx.closure("get", 0, &[record.as_value().clone()], |cx, call| {
        let record = call.capture(0).to_object(cx)?;
        tally::table(cx, &record, key!("timers"))
    });
    console.define(cx, key!("_times"), Descriptor::accessor(Some(timers), None, Attributes::CONFIGURABLE))?;
    // These only ever speak to a debugger, and none can be attached.
    for name in ["profile", "profileEnd", "timeStamp"] {
        let function = cx.function(name, 0, |_, _| Ok(Value::UNDEFINED));
        console.create_property(cx, &name.into(), function)?;
    }
    for name in ["context", "createTask"] {
        let make = move |cx: &mut Context| modules::load(cx, "web/console/debugging")?.get(cx, &name.into());
        console.define_lazy(cx, &name.into(), Attributes::ALL, make)?;
    }
    console.define_lazy(cx, key!("Console"), Attributes::ALL, |cx| modules::load(cx, "web/console/class"))?;
    console.define(cx, WellKnown::ToStringTag.key(), Descriptor::data("console", Attributes::CONFIGURABLE))?;
    Ok(console.into())
}

/// The diagnostics channels that scripts have asked for, by the name of their method.
#[derive(Default)]
struct Channels(RefCell<Vec<(String, Value)>>);

/// The module `web/console/channels`: a function of a method's name and its channel.
pub(crate) fn create_channels(cx: &mut Context) -> Completion<Value> {
    let attach = cx.function("attach", 2, |cx, call| {
        let method = call.arg(0).to_string(cx)?.to_string();
        cx.state::<Channels>().0.borrow_mut().push((method, call.arg(1).clone()));
        Ok(Value::UNDEFINED)
    });
    Ok(attach.into())
}

/// Gives the arguments as the subscribers have left them, if the method has a channel.
fn publish(cx: &mut Context, method: &str, values: &[Value]) -> Completion<Option<Vec<Value>>> {
    let channel = cx.state::<Channels>().0.borrow().iter().find(|(name, _)| name == method).map(|it| it.1.clone());
    let Some(channel) = channel else { return Ok(None) };
    let list = Value::from(Object::new_array(cx, values.iter().cloned()));
    channel.invoke(cx, key!("publish"), std::slice::from_ref(&list))?;
    list.iterate(cx).map(Some)
}

fn create_methods(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (methods, record) = (Object::new(cx), call.arg(0).to_object(cx)?);
    add_methods(cx, &methods, &record)?;
    Ok(methods.into())
}

fn add_methods(cx: &mut Context, object: &Object, record: &Object) -> Completion<()> {
    for &(name, action) in ACTIONS {
        let method = cx.closure(name, 0, &[record.into()], move |cx, call| {
            let console = Console(call.capture(0).to_object(cx)?);
            let published = publish(cx, name, call.args())?;
            action(cx, &console, published.as_deref().unwrap_or(call.args())).map(|()| Value::UNDEFINED)
        });
        object.create_property(cx, &name.into(), method)?;
    }
    Ok(())
}

impl Console {
    /// The script's object that takes the output, unless it goes straight to the process's stream.
    fn target(&self, cx: &mut Context, stream: Stream) -> Completion<Option<Object>> {
        Ok(self.0.get(cx, if stream == Stream::Out { key!("stdout") } else { key!("stderr") })?.into_object())
    }

    fn is_terminal(&self, cx: &mut Context, stream: Stream) -> Completion<bool> {
        let followed = cx.state::<Followed>().0[stream as usize].object.get().cloned();
        match self.target(cx, stream)?.or(followed) {
            Some(target) => Ok(target.get(cx, key!("isTTY"))?.to_boolean()),
            None => Ok(stream.is_terminal(cx)),
        }
    }

    fn options(&self, cx: &mut Context, stream: Stream) -> Completion<InspectOptions> {
        let mut options = default_options(cx)?;
        if self.target(cx, stream)?.is_none() {
            options.colors |= stream.has_colors(cx);
            return Ok(options);
        }
        options.colors =
            self.0.get(cx, key!("colorMode"))?.as_bool().map_or_else(|| self.is_terminal(cx, stream), Ok)?;
        let own = if stream == Stream::Out { key!("stdoutOptions") } else { key!("stderrOptions") };
        if let Some(given) = self.0.get(cx, own)?.as_object() {
            options.read(cx, given)?;
        }
        Ok(options)
    }

    fn indent(&self, cx: &mut Context) -> Completion<usize> {
        Ok(self.0.get(cx, key!("indent"))?.as_number().unwrap_or(0.0) as usize)
    }

    fn shift_margin(&self, cx: &mut Context, direction: isize) -> Completion<()> {
        let step = self.0.get(cx, key!("groupIndentation"))?.as_number().unwrap_or(2.0) as isize;
        let indent = self.indent(cx)?.saturating_add_signed(direction * step);
        self.0.set(cx, key!("indent"), indent)
    }

    fn write(&self, cx: &mut Context, stream: Stream, text: String) -> Completion<()> {
        let Some(target) = self.target(cx, stream)? else { return write_standard(cx, stream, text) };
        let text = to_script_string(cx, text)?;
        let ignores_errors = self.0.get(cx, key!("owner"))?.get(cx, key!("_ignoreErrors"))?.as_bool() != Some(false);
        if ignores_errors {
            let arguments = [target.into(), text];
            return modules::load(cx, "web/console/guard")?.invoke(cx, key!("writeQuietly"), &arguments).map(drop);
        }
        target.as_value().invoke(cx, key!("write"), &[text]).map(drop)
    }

    /// Writes lines at the margin of the present group.
    fn print(&self, cx: &mut Context, stream: Stream, mut text: String) -> Completion<()> {
        let indent = self.indent(cx)?;
        if indent > 0 {
            cx.reserve(text.lines().count().saturating_mul(indent).saturating_add(text.len()))?;
            let lines = hang(std::mem::take(&mut text), indent);
            pad(&mut text, indent);
            text += &lines;
        }
        self.write(cx, stream, text + "\n")
    }

    fn print_values(&self, cx: &mut Context, stream: Stream, values: &[Value]) -> Completion<()> {
        let options = self.options(cx, stream)?;
        let text = format(cx, values, &options)?;
        self.print(cx, stream, text)
    }

    /// Calls another method of the console, which a script may have replaced.
    fn forward(&self, cx: &mut Context, method: &str, values: &[Value]) -> Completion<()> {
        self.0.get(cx, key!("owner"))?.invoke(cx, &method.into(), values).map(drop)
    }
}

fn log(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    console.print_values(cx, Stream::Out, values)
}

fn error(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    console.print_values(cx, Stream::Err, values)
}

fn dir(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    let mut options = InspectOptions { custom_inspect: false, ..console.options(cx, Stream::Out)? };
    if let Some(given) = values.get(1).and_then(Value::as_object) {
        options.read(cx, given)?;
    }
    let text = inspect(cx, &values.first().cloned().unwrap_or_default(), &options)?;
    console.print(cx, Stream::Out, text)
}

fn trace(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    let options = console.options(cx, Stream::Err)?;
    let message = format(cx, values, &options)?;
    let stack = cx.new_error(ErrorKind::Error, "").get(cx, key!("stack"))?;
    let stack = string_of(cx, &stack)?;
    let frames = stack.find('\n').map_or("", |start| &stack[start..]);
    let text = to_script_string(cx, ["Trace", if message.is_empty() { "" } else { ": " }, &message, frames].concat())?;
    console.forward(cx, "error", &[text])
}

fn assert(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    if values.first().is_some_and(Value::to_boolean) {
        return Ok(());
    }
    let (heading, rest) = match values {
        [_, message, rest @ ..] => (format!("Assertion failed: {}", string_of(cx, message)?), rest),
        _ => ("Assertion failed".into(), &[][..]),
    };
    let heading = to_script_string(cx, heading)?;
    console.forward(cx, "warn", &[&[heading], rest].concat())
}

fn clear(cx: &mut Context, console: &Console, _values: &[Value]) -> Completion<()> {
    if console.is_terminal(cx, Stream::Out)? && std::env::var_os("TERM").is_none_or(|name| name != "dumb") {
        console.write(cx, Stream::Out, "\x1b[1;1H\x1b[0J".into())?;
    }
    Ok(())
}

fn group(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    if !values.is_empty() {
        console.forward(cx, "log", values)?;
    }
    console.shift_margin(cx, 1)
}

fn group_end(cx: &mut Context, console: &Console, _values: &[Value]) -> Completion<()> {
    console.shift_margin(cx, -1)
}
