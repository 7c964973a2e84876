//! `process.stdin`, `stdout` and `stderr`.
//!
//! Most programs only write text or ask for `isTTY`. So each starts as a plain object that can do that, and becomes a
//! stream when a look-up passes on to the proxy at the end of its prototype chain.

use espalier_engine::{Attributes, Call, Completion, Context, Descriptor, Object, Value, key};

use super::{is_terminal, output_stream};
use crate::host::declare::class_prototype;
use crate::host::output::{self, Stream};
use crate::host::{bytes, modules};
use crate::web::console;

/// Gives `process` the three, each of which is made when it is first read.
pub(crate) fn add_standard_streams(cx: &mut Context, process: &Object) -> Completion<()> {
    for (key, descriptor) in [(key!("stdout"), 1), (key!("stdin"), 0), (key!("stderr"), 2)] {
        process.define_lazy(cx, key, Attributes::ALL, move |cx| create(cx, &Value::from(descriptor)))?;
    }
    Ok(())
}

fn create(cx: &mut Context, descriptor: &Value) -> Completion<Value> {
    let stream = output_stream(descriptor);
    let prototype = class_prototype(cx, if stream.is_some() { "WriteStream" } else { "ReadStream" }, &[])?;
    let object = Object::with_prototype(Some(&prototype));
    object.create_property(cx, key!("fd"), descriptor)?;
    if is_terminal(cx, descriptor) {
        object.create_property(cx, key!("isTTY"), true)?;
    } else {
        for key in [key!("isTTY"), key!("columns"), key!("rows")] {
            prototype.define(cx, key, Descriptor::data(Value::UNDEFINED, Attributes::METHOD))?;
        }
    }
    let captures = [object.as_value().clone(), prototype.as_value().clone(), descriptor.clone()];
    if let Some(stream) = stream {
        let write = cx.closure("write", 3, &captures, move |cx, call| write(cx, stream, call));
        prototype.define(cx, key!("write"), Descriptor::data(write, Attributes::METHOD))?;
        console::follow(cx, stream, &object)?;
    }
    let handler = Object::with_prototype(None);
    for name in ["get", "set", "has", "getPrototypeOf"] {
        let trap = cx.closure(name, 0, &captures, move |cx, call| {
            let real = become_stream(cx, call)?;
            if name == "getPrototypeOf" {
                return Ok(real.into());
            }
            let arguments = [&[real.into()], call.args_from(1)].concat();
            modules::original(cx, "Reflect")?.as_value().invoke(cx, &name.into(), &arguments)
        });
        handler.create_property(cx, &name.into(), trap)?;
    }
    let target = Object::new(cx);
    let sentinel = modules::original(cx, "Proxy")?.construct(cx, &[target.into(), handler.into()])?;
    prototype.set_prototype(cx, Some(&sentinel))?;
    Ok(object.into())
}

/// Whether the object that `call` has captured still has its first prototype.
fn is_plain(cx: &mut Context, call: Call<'_>) -> Completion<bool> {
    let prototype = call.capture(0).to_object(cx)?.prototype(cx)?;
    Ok(prototype.is_some_and(|prototype| prototype.as_value().same_value(&call.capture(1))))
}

/// Makes a stream of the object that `call` has captured, unless it is one, and gives its prototype.
fn become_stream(cx: &mut Context, call: Call<'_>) -> Completion<Object> {
    if is_plain(cx, call)? {
        let module = match output_stream(&call.capture(2)) {
            Some(_) => modules::load(cx, "node/tty/output")?,
            None => modules::load(cx, "node/tty/input")?,
        };
        module.invoke(cx, key!("makeStandard"), &[call.capture(0), call.capture(2)])?;
    }
    let prototype = call.capture(0).to_object(cx)?.prototype(cx)?;
    Ok(prototype.unwrap_or_else(|| Object::new(cx)))
}

fn write(cx: &mut Context, stream: Stream, call: Call<'_>) -> Completion<Value> {
    if let [text] = call.args()
        && let Some(text) = text.as_string()
        && is_plain(cx, call)?
    {
        return output::write(cx, stream, bytes::utf8(text).as_bytes()).map(|()| true.into());
    }
    let write = become_stream(cx, call)?.get(cx, key!("write"))?;
    write.require_function(cx)?.call(cx, &call.capture(0), call.args())
}
