//! The `console` object.

use espalier_engine::{Call, Completion, Context, Value};

use crate::declare::{Method, object_with};
use crate::output::{self, Stream};

const METHODS: &[Method] =
    &[("log", 0, |cx, call| print(cx, call, Stream::Out)), ("error", 0, |cx, call| print(cx, call, Stream::Err))];

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    Ok(object_with(cx, METHODS)?.into())
}

fn print(cx: &mut Context, call: Call<'_>, stream: Stream) -> Completion<Value> {
    let mut parts = Vec::new();
    for value in call.args() {
        parts.push(value.as_string().map_or_else(|| crate::inspect(cx, value, false), |text| Ok(text.to_string()))?);
    }
    output::write(cx, stream, (parts.join(" ") + "\n").as_bytes())?;
    Ok(Value::UNDEFINED)
}
