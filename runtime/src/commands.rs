//! What Node's flags do to a runtime, and the built-in programs behind `--test` and `--watch`.

use espalier_engine::{Completion, Context, Object, Value, key};

use crate::event_loop::{self, Rejections};
use crate::host::flags::{self, NodeFlags};
use crate::host::{self, modules};
use crate::node::{process, source_maps};
use crate::{Preload, Runtime, Stop, globals, inspect};

/// Gives effect to the flags that no module looks up for itself.
pub(crate) fn apply_flags(cx: &mut Context, given: NodeFlags) -> Completion<()> {
    if given.is_on("enable-source-maps") {
        source_maps::set_support(cx, source_maps::Support::for_all(true));
    }
    if given.is_on("expose-gc") {
        globals::expose_gc(cx)?;
    }
    if let Some(limit) = given.value("stack-trace-limit").and_then(|limit| limit.parse::<u32>().ok()) {
        modules::original(cx, "Error")?.set(cx, key!("stackTraceLimit"), limit)?;
    }
    match given.value("unhandled-rejections") {
        Some("strict") => Rejections::Strict(warn_of_rejection).install(cx),
        Some("warn") => Rejections::AlwaysCall(warn_of_rejection).install(cx),
        Some("warn-with-error-code") => Rejections::ElseCall(warn_and_fail).install(cx),
        Some("none") => Rejections::ElseCall(|_, _| Ok(())).install(cx),
        _ => {}
    }
    flags::install(cx, given);
    Ok(())
}

fn warn_of_rejection(cx: &mut Context, reason: &Value) -> Completion<()> {
    let shown = cx.attempt(|cx| inspect::inspect(cx, reason, &Default::default()))?;
    host::warn(cx, "UnhandledPromiseRejectionWarning", shown.unwrap_or_else(|_| format!("{reason:?}")))?;
    host::warn(
        cx,
        "UnhandledPromiseRejectionWarning",
        "Unhandled promise rejection. Nothing has caught the error above.",
    )
}

fn warn_and_fail(cx: &mut Context, reason: &Value) -> Completion<()> {
    process::set_exit_code(cx, 1);
    warn_of_rejection(cx, reason)
}

/// These start `process.execPath`, which must be the `espalier` command. They may change in any release.
impl Runtime {
    /// Runs the test files that the arguments and the flags select. `event_log` is the file to which their events are
    /// added, and `class` the only one to explain there.
    #[doc(hidden)]
    pub fn run_tests(
        &mut self,
        preloads: &[Preload],
        event_log: Option<&str>,
        class: Option<&str>,
    ) -> Result<(), Stop> {
        let arguments = [event_log, class].map(|text| text.map_or(Value::UNDEFINED, Value::from));
        let start = self.enter(|cx| modules::load(cx, "node/test/command")?.invoke(cx, key!("prepare"), &arguments))?;
        preloads.iter().try_for_each(|module| self.preload(module))?;
        self.enter(|cx| event_loop::invoke(cx, |cx| start.to_object(cx)?.call(cx, &Value::UNDEFINED, &[]).map(drop)))?;
        self.run_event_loop()
    }

    /// Runs the command with these flags on a file and its arguments, and again whenever one of its files changes.
    #[doc(hidden)]
    pub fn supervise(&mut self, flags: &[String], program: &[String]) -> Result<(), Stop> {
        self.enter(|cx| {
            let list =
                |words: &[String]| Object::new_array(cx, words.iter().map(|word| Value::from(word.as_str()))).into();
            let arguments = [flags, program].map(list);
            modules::load(cx, "node/watch/command")?.invoke(cx, key!("supervise"), &arguments)
        })?;
        self.run_event_loop()
    }
}
