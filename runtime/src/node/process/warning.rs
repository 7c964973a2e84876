//! `process.emitWarning`.

use espalier_engine::{Call, Completion, Context, ErrorKind, Object, Value, key};

use super::emit;
use crate::event_loop::next_tick;
use crate::host::errors::invalid_argument;
use crate::host::modules;
use crate::host::output::{self, Stream};

/// Calls what `process.emitWarning` is now, since scripts replace it to silence warnings.
pub(crate) fn call_emit_warning(cx: &mut Context, arguments: &[Value]) -> Completion<()> {
    modules::load(cx, "process")?.invoke(cx, key!("emitWarning"), arguments).map(drop)
}

fn new_warning(cx: &mut Context, name: Value, message: &str) -> Completion<Object> {
    let warning = cx.new_error(ErrorKind::Error, message);
    warning.set(cx, key!("name"), if name.to_boolean() { name } else { "Warning".into() })?;
    Ok(warning)
}

fn queue(cx: &mut Context, warning: Object) -> Completion<()> {
    let deliver = cx.function("", 1, deliver);
    next_tick(cx, deliver, &[warning.into()])
}

pub(super) fn emit_warning(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let warning = match (call.arg(0).as_object(), call.arg(0).as_string()) {
        (Some(warning), _) => warning.clone(),
        (_, Some(message)) => {
            let [name, code, detail] = match call.arg(1).as_object() {
                Some(options) => {
                    [options.get(cx, key!("type"))?, options.get(cx, key!("code"))?, options.get(cx, key!("detail"))?]
                }
                None => [call.arg(1).clone(), call.arg(2).clone(), Value::UNDEFINED],
            };
            let warning = new_warning(cx, name, &message.to_string())?;
            for (key, value) in [(key!("code"), code), (key!("detail"), detail)] {
                if value.as_string().is_some() {
                    warning.set(cx, key, value)?;
                }
            }
            warning
        }
        _ => return Err(invalid_argument(cx, "warning", "of type string or an instance of Error", call.arg(0))),
    };
    queue(cx, warning)?;
    Ok(Value::UNDEFINED)
}

fn deliver(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let warning = call.arg(0);
    let code = warning.get(cx, key!("code"))?.as_string().map(|code| format!("[{code}] ")).unwrap_or_default();
    let detail = warning.get(cx, key!("detail"))?.as_string().map(|detail| format!("{detail}\n")).unwrap_or_default();
    let text = format!("(espalier:{}) {code}{}\n{detail}", std::process::id(), warning.to_string(cx)?);
    output::write(cx, Stream::Err, text.as_bytes())?;
    emit(cx, "warning", call.args()).map(|_| Value::UNDEFINED)
}
