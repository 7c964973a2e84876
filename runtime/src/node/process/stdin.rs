//! Reads standard input off the loop.

use std::io::{ErrorKind, IsTerminal, Read};

use espalier_engine::{Call, Completion, Context, Object, Value};

use crate::event_loop::tasks::{self, Task};
use crate::host::bytes::size;
use crate::host::declare::Method;
use crate::host::errors::{coded_error, function_argument};
use crate::host::grants::Grant;
use crate::host::output;

pub(crate) const NATIVES: &[Method] = &[
    ("isTerminal", 0, |cx, _| Ok((Grant::Environment.is_given(cx) && std::io::stdin().is_terminal()).into())),
    ("keepAlive", 2, keep_alive),
    ("read", 1, read),
];

fn read_chunk() -> std::io::Result<Vec<u8>> {
    let mut chunk = vec![0; 1 << 16];
    loop {
        match std::io::stdin().read(&mut chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            count => return count.map(|count| chunk[..count].to_vec()),
        }
    }
}

/// Gives a task. The callback gets an error, or `null` and the bytes, of which there are none at the end.
fn read(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    let callback = function_argument(cx, "callback", call.arg(0))?;
    output::flush();
    let finish = move |cx: &mut Context, outcome: std::io::Result<Vec<u8>>| {
        let arguments = match outcome {
            Ok(bytes) => [Value::NULL, Object::new_array_buffer(cx, bytes).into()],
            Err(error) => {
                let message = format!("Cannot read standard input: {error}");
                [coded_error(cx, espalier_engine::ErrorKind::Error, "EIO", &message)?.into(), Value::UNDEFINED]
            }
        };
        callback.call(cx, &Value::UNDEFINED, &arguments).map(drop)
    };
    Ok(tasks::spawn(cx, |_| read_chunk(), finish).0.into())
}

/// `(task, isWanted)`
fn keep_alive(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Task(size(call.arg(0)) as u32).set_keeps_alive(cx, call.arg(1).to_boolean());
    Ok(Value::UNDEFINED)
}
