//! Runs an entry, waits for its top-level `await`, and shows its value.

use std::cell::RefCell;
use std::collections::HashMap;

use espalier_engine::{Attributes, Completion, Context, Descriptor, Entry, Promise, PromiseState, Source, Value};
use espalier_runtime::{InspectOptions, Stop, Stream, inspect};

use super::Session;
use super::commands::{self, Next};

/// What `_` and `_error` give.
#[derive(Default)]
struct LastValues(RefCell<HashMap<&'static str, Value>>);

/// Defines `_` and `_error`. Assigning to one makes it an ordinary variable, as `_ = require('lodash')` needs.
pub fn define_last_values(cx: &mut Context) -> Completion<()> {
    for name in ["_", "_error"] {
        let get = cx.closure(name, 0, &[], move |cx, _| Ok(cx.state::<LastValues>().0.borrow().get(name).into()));
        let set = cx.closure(name, 1, &[], move |cx, call| {
            cx.global()
                .define(cx, &name.into(), Descriptor::data(call.arg(0), Attributes::ALL))
                .map(|()| Value::UNDEFINED)
        });
        cx.global().define(cx, &name.into(), Descriptor::accessor(Some(get), Some(set), Attributes::CONFIGURABLE))?;
    }
    Ok(())
}

pub fn remember(cx: &mut Context, name: &'static str, value: &Value) -> Completion<()> {
    cx.state::<LastValues>().0.borrow_mut().insert(name, value.clone());
    Ok(())
}

impl Session<'_> {
    /// Whether `text` needs no further line.
    pub(super) fn is_finished(&mut self, text: &str) -> bool {
        let code = match commands::split(text) {
            Some((".explain" | ".chain", code)) => code.trim_start_matches("--mermaid").trim_start_matches("--dot"),
            Some(_) => return true,
            None => text,
        };
        let cx = self.runtime.context();
        let opens_object = code.trim_start().starts_with('{');
        // Read as a block, `{ a: 1, b: 2` would be an error at once.
        let is_open_object = opens_object
            && cx.entry_is_whole(&format!("({code}\n)")) != Some(true)
            && cx.entry_is_whole(&format!("({code}")) == Some(false);
        cx.entry_is_whole(code).unwrap_or(!is_open_object)
    }

    /// Takes a line of input, which from the editor is a whole entry.
    pub(super) fn line(&mut self, line: &str) -> Result<Next, Stop> {
        self.runtime.interrupter().cancel();
        let is_leaving = line.trim() == ".exit";
        let text =
            if self.unfinished.is_empty() || is_leaving { line.into() } else { format!("{}\n{line}", self.unfinished) };
        self.unfinished.clear();
        if !self.is_finished(&text) {
            self.unfinished = text;
        } else if let Some((name, rest)) = commands::split(&text) {
            return self.command(name, rest);
        } else if !text.trim().is_empty() {
            let shown = self.evaluate(&text).and_then(|value| self.conclude(&text, value));
            self.survive(shown)?;
        }
        Ok(Next::Stay)
    }

    pub(super) fn evaluate(&mut self, code: &str) -> Result<Value, Stop> {
        self.count += 1;
        let (name, wrapped) = (format!("repl-{}", self.count), format!("({code}\n)"));
        let is_object =
            code.trim_start().starts_with('{') && self.runtime.context().entry_is_whole(&wrapped) == Some(true);
        self.evaluate_named(&name, if is_object { &wrapped } else { code })
    }

    pub(super) fn evaluate_named(&mut self, name: &str, code: &str) -> Result<Value, Stop> {
        let source = Source::new(name, code);
        let result = self.runtime.enter(|cx| cx.run_entry(&source)).and_then(|entry| match entry {
            Entry::Awaiting(promise) => self.wait_for(&promise),
            Entry::Finished(value) => Ok(value),
        });
        if result.is_err() {
            self.runtime.context().abandon_entry();
        }
        result
    }

    fn wait_for(&mut self, promise: &Promise) -> Result<Value, Stop> {
        promise.mark_handled();
        loop {
            let has_work = match self.runtime.step() {
                Err(stop @ Stop::Uncaught(_)) => self.survive(Err(stop)).map(|()| true)?,
                stepped => stepped?,
            };
            match promise.state() {
                PromiseState::Fulfilled(wrapped) => return self.runtime.enter(|cx| wrapped.get(cx, &0u32.into())),
                PromiseState::Rejected(error) => return Err(Stop::Uncaught(error)),
                // At a terminal, Ctrl-C ends the wait. With piped input nothing could.
                PromiseState::Pending if has_work || self.input.is_terminal() => self.runtime.wait(),
                PromiseState::Pending => {
                    return self.runtime.enter(|cx| {
                        Err(cx.throw_error(espalier_engine::ErrorKind::Error, "The await can never settle"))
                    });
                }
            }
        }
    }

    /// Notes an entry that has run to its end, and shows its value.
    pub(super) fn conclude(&mut self, code: &str, value: Value) -> Result<(), Stop> {
        self.entries.push(code.into());
        let shown = self.runtime.enter(|cx| {
            remember(cx, "_", &value)?;
            let colors = Stream::Out.has_colors(cx);
            inspect(
                cx,
                &value,
                &InspectOptions { colors, show_private: true, show_proxy: true, ..InspectOptions::default() },
            )
        })?;
        self.say(&shown);
        Ok(())
    }
}
