//! The commands that start with a dot.

use espalier_engine::Value;
use espalier_runtime::Stop;

use super::chain::{self, Form};
use super::{Session, why};
use crate::run;

/// How each command is written, and what it does.
pub const ALL: &[(&str, &str)] = &[
    (".chain EXPR", "Draw the prototype chain; with --mermaid or --dot, as a diagram"),
    (".why OBJ.PROP", "Show where a read finds the property, and what an assignment would do"),
    (".explain CODE", "Run the code with a timeline of its classes and constructions"),
    (".load FILE", "Run a file as one entry"),
    (".save FILE", "Write the entries that have run to a file"),
    (".clear", "Start again with a fresh global object"),
    (".help", "Show this list"),
    (".exit", "Leave"),
];

#[derive(PartialEq, Eq)]
pub enum Next {
    Stay,
    Leave,
}

/// The command and the rest, unless the text is code such as `.5 + 1`.
pub fn split(text: &str) -> Option<(&str, &str)> {
    let text = text.trim();
    text.strip_prefix('.')?
        .starts_with(char::is_alphabetic)
        .then(|| text.split_once(char::is_whitespace).unwrap_or((text, "")))
}

impl Session<'_> {
    pub(super) fn command(&mut self, name: &str, rest: &str) -> Result<Next, Stop> {
        let rest = rest.trim();
        let Some((usage, _)) = ALL.iter().find(|(usage, _)| usage.split(' ').next() == Some(name)) else {
            self.input.show_error(format!("There is no command {name}. Type .help for the list.\n"));
            return Ok(Next::Stay);
        };
        let result = match name {
            ".exit" => return Ok(Next::Leave),
            ".help" => Ok(Some(help())),
            ".clear" => {
                self.runtime = run::build_runtime(self.options);
                self.entries.clear();
                self.prepare_runtime().map(|()| Some("Cleared.".into()))
            }
            _ if rest.is_empty() => Ok(Some(format!("Write it as {usage}"))),
            ".load" => self.load(rest),
            ".save" => Ok(Some(self.save(rest))),
            ".chain" => self.chain(rest),
            ".why" => self.why(rest),
            _ => {
                self.runtime.set_timeline(true);
                let result = self.evaluate(rest);
                self.runtime.set_timeline(self.options.explain);
                result.and_then(|value| self.conclude(rest, value)).map(|()| None)
            }
        };
        let shown = result.map(|text| text.into_iter().for_each(|text| self.say(&text)));
        self.survive(shown).map(|()| Next::Stay)
    }

    fn load(&mut self, path: &str) -> Result<Option<String>, Stop> {
        match std::fs::read_to_string(path) {
            Ok(text) => {
                let value = self.evaluate_named(path, &text)?;
                self.conclude(&text, value).map(|()| None)
            }
            Err(error) => Ok(Some(format!("Cannot read {path}: {error}"))),
        }
    }

    fn save(&self, path: &str) -> String {
        // Without the semicolon, an entry that starts with a bracket would continue the one before.
        let line = |entry: &String| {
            format!("{}{entry}\n", if entry.starts_with(['(', '[', '`', '+', '-', '/']) { ";" } else { "" })
        };
        match std::fs::write(path, self.entries.iter().map(line).collect::<Vec<_>>().concat()) {
            Ok(()) => format!("Saved to {path}"),
            Err(error) => format!("Cannot write {path}: {error}"),
        }
    }

    fn operand(&mut self, expression: &str) -> Result<Value, Stop> {
        self.evaluate(&format!("({}\n)", expression.trim_end_matches([';', ' '])))
    }

    fn chain(&mut self, rest: &str) -> Result<Option<String>, Stop> {
        let flagged = [("--mermaid", Form::Mermaid), ("--dot", Form::Dot)].into_iter();
        let mut flagged =
            flagged.filter_map(|(flag, form)| Some((rest.strip_prefix(flag).or(rest.strip_suffix(flag))?, form)));
        let (expression, form) = flagged.next().unwrap_or((rest, Form::Text));
        let value = self.operand(expression)?;
        self.runtime.enter(|cx| chain::draw(cx, &value, form)).map(Some)
    }

    fn why(&mut self, access: &str) -> Result<Option<String>, Stop> {
        let Some((object, key)) = why::split(access) else {
            return Ok(Some("Write it as .why OBJ.PROP or .why OBJ[KEY]".into()));
        };
        let object = self.operand(object)?;
        let key = match key {
            why::Key::Named(name) if name.starts_with('#') => {
                return Ok(Some(why::private(self.runtime.context(), &object, name)));
            }
            why::Key::Named(name) => name.into(),
            why::Key::Computed(key) => self.operand(key)?,
        };
        self.runtime.enter(|cx| key.to_property_key(cx).and_then(|key| why::explain(cx, &object, &key))).map(Some)
    }
}

fn help() -> String {
    let commands: Vec<_> = ALL.iter().map(|(usage, what)| format!("{usage:15}{what}\n")).collect();
    commands.concat()
        + "\n_ is the last result, and _error the last error. Ctrl-C stops what is running, and Ctrl-D leaves."
}
