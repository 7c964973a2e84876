//! The console's labelled counters and timers.

use std::sync::LazyLock;
use std::time::Instant;

use espalier_engine::{Completion, Context, JsString, Object, PropertyKey, Value, key};

use super::Console;
use crate::host::modules;
use crate::inspect::to_script_string;

/// One label in the `Map` of counters or of timers.
struct Tally {
    table: Value,
    label: JsString,
    value: Option<f64>,
}

/// The console's `Map` of this name.
pub(super) fn table(cx: &mut Context, record: &Object, name: &PropertyKey) -> Completion<Value> {
    if record.get(cx, name)?.is_undefined() {
        let table = modules::original(cx, "Map")?.construct(cx, &[])?;
        record.set(cx, name, table)?;
    }
    record.get(cx, name)
}

impl Tally {
    fn find(cx: &mut Context, console: &Console, name: &PropertyKey, values: &[Value]) -> Completion<Self> {
        let table = table(cx, &console.0, name)?;
        let label = match values.first().filter(|label| !label.is_undefined()) {
            Some(label) => label.to_string(cx)?,
            None => "default".into(),
        };
        let value = table.invoke(cx, key!("get"), &[label.clone().into()])?.as_number();
        Ok(Self { table, label, value })
    }

    fn set(&self, cx: &mut Context, value: f64) -> Completion<()> {
        self.table.invoke(cx, key!("set"), &[self.label.clone().into(), value.into()]).map(drop)
    }

    fn delete(&self, cx: &mut Context) -> Completion<()> {
        self.table.invoke(cx, key!("delete"), &[self.label.clone().into()]).map(drop)
    }
}

fn warn(cx: &mut Context, message: String) -> Completion<()> {
    let message = to_script_string(cx, message)?;
    crate::host::warn(cx, "Warning", message)
}

fn milliseconds() -> f64 {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    ORIGIN.elapsed().as_secs_f64() * 1000.0
}

pub(super) fn count(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    let counter = Tally::find(cx, console, key!("counts"), values)?;
    let count = counter.value.unwrap_or(0.0) + 1.0;
    counter.set(cx, count)?;
    let line = to_script_string(cx, format!("{}: {count}", counter.label))?;
    console.forward(cx, "log", &[line])
}

pub(super) fn count_reset(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    match Tally::find(cx, console, key!("counts"), values)? {
        Tally { label, value: None, .. } => warn(cx, format!("Count for '{label}' does not exist")),
        counter => counter.delete(cx),
    }
}

pub(super) fn time(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    match Tally::find(cx, console, key!("timers"), values)? {
        timer @ Tally { value: None, .. } => timer.set(cx, milliseconds()),
        Tally { label, .. } => warn(cx, format!("Label '{label}' already exists for console.time()")),
    }
}

pub(super) fn time_log(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    let timer = Tally::find(cx, console, key!("timers"), values)?;
    report(cx, console, &timer, "timeLog", values.get(1..).unwrap_or_default())
}

pub(super) fn time_end(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    let timer = Tally::find(cx, console, key!("timers"), values)?;
    timer.delete(cx)?;
    report(cx, console, &timer, "timeEnd", &[])
}

fn report(cx: &mut Context, console: &Console, timer: &Tally, method: &str, extra: &[Value]) -> Completion<()> {
    let Some(start) = timer.value else {
        return warn(cx, format!("No such label '{}' for console.{method}()", timer.label));
    };
    let line = ["%s: %s".into(), timer.label.clone().into(), duration(milliseconds() - start).into()];
    console.forward(cx, "log", &[&line, extra].concat())
}

fn duration(milliseconds: f64) -> String {
    let whole = milliseconds.round() as u64;
    let (hours, minutes, seconds) = (whole / 3_600_000, whole / 60_000 % 60, (whole % 60_000) as f64 / 1000.0);
    match milliseconds {
        ..1000.0 => format!("{}ms", (milliseconds * 1000.0).round() / 1000.0),
        _ if hours > 0 => format!("{hours}:{minutes:02}:{seconds:06.3} (h:mm:ss.mmm)"),
        _ if minutes > 0 => format!("{minutes}:{seconds:06.3} (m:ss.mmm)"),
        _ => format!("{seconds:.3}s"),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_duration_is_shown_in_the_largest_unit_that_it_reaches() {
        let shown = [0.12345, 12.5, 1500.0, 61_002.0, 3_723_400.0].map(super::duration);
        assert_eq!(shown, ["0.123ms", "12.5ms", "1.500s", "1:01.002 (m:ss.mmm)", "1:02:03.400 (h:mm:ss.mmm)"]);
    }
}
