//! The line editor.

use std::borrow::Cow;
use std::cell::Cell;
use std::sync::mpsc::{Receiver, Sender, channel};

use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Context, ExternalPrinter};

use super::input::{Message, Outbox};
use super::{highlight, history};

pub type Editor = rustyline::Editor<Helper, FileHistory>;

pub struct Helper {
    outbox: Outbox,
    /// Off for the last drawing of a line, which should keep no bracket marked.
    marks_brackets: Cell<bool>,
    is_empty: Cell<bool>,
}

impl Helper {
    /// Asks the runtime's thread. A timer may have it busy for ever, so after a while it is interrupted.
    fn ask<T>(&self, question: impl FnOnce(Sender<T>) -> Message) -> Option<T> {
        let (sender, answer) = channel();
        self.outbox.send(question(sender));
        answer.recv_timeout(std::time::Duration::from_secs(10)).ok().or_else(|| {
            self.outbox.interrupt();
            answer.recv().ok()
        })
    }
}

impl rustyline::Helper for Helper {}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;

    /// There are no hints, but this is the one method that sees each change of the line.
    fn hint(&self, line: &str, _position: usize, _context: &Context<'_>) -> Option<String> {
        self.is_empty.set(line.is_empty());
        None
    }
}

impl rustyline::completion::Completer for Helper {
    type Candidate = String;

    fn complete(&self, line: &str, position: usize, _context: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..position];
        if before.rsplit('\n').next().is_some_and(|row| row.trim().is_empty()) && !before.is_empty() {
            return Ok((position, vec!["  ".into()]));
        }
        Ok(self.ask(|answer| Message::Complete(before.into(), answer)).unwrap_or_default())
    }
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let is_finished = self.ask(|answer| Message::IsFinished(context.input().into(), answer)).unwrap_or(true);
        Ok(if is_finished { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, position: usize) -> Cow<'l, str> {
        highlight::paint(line, self.marks_brackets.get().then_some(position)).into()
    }

    fn highlight_char(&self, _line: &str, _position: usize, kind: CmdKind) -> bool {
        self.marks_brackets.set(kind != CmdKind::ForcedRefresh);
        true
    }
}

pub fn create(outbox: Outbox, colors: bool) -> Result<(Editor, Option<Box<dyn ExternalPrinter>>), String> {
    let config = Config::builder()
        .max_history_size(history::MOST_ENTRIES)
        .map_err(|error| error.to_string())?
        .completion_type(CompletionType::List)
        .color_mode(if colors { ColorMode::Enabled } else { ColorMode::Disabled })
        .build();
    let mut editor = Editor::with_config(config).map_err(|error| error.to_string())?;
    editor.set_helper(Some(Helper { outbox, marks_brackets: Cell::new(true), is_empty: Cell::new(true) }));
    let printer = editor.create_external_printer().ok().map(|printer| Box::new(printer) as Box<dyn ExternalPrinter>);
    Ok((editor, printer))
}

/// Reads a line for each prompt that is asked for.
pub fn serve(mut editor: Editor, prompts: &Receiver<&'static str>, outbox: &Outbox) {
    let mut file = history::File::open(&mut editor);
    for prompt in prompts {
        let message = match editor.readline(prompt) {
            Ok(line) => {
                file.add(&mut editor, &line);
                Message::Line(line)
            }
            Err(ReadlineError::Interrupted) => {
                // The terminal sends no signal while a line is edited, and a timer may be stuck in a loop.
                outbox.interrupt();
                Message::Cancelled { was_empty: editor.helper().is_none_or(|helper| helper.is_empty.get()) }
            }
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                Message::Cancelled { was_empty: false }
            }
            Err(_) => Message::End,
        };
        outbox.send(message);
    }
}

/// The terminal's settings from before the editor changed them.
pub struct TerminalMode(#[cfg(unix)] Option<nix::sys::termios::Termios>);

#[cfg(unix)]
impl TerminalMode {
    pub fn now() -> Self {
        Self(nix::sys::termios::tcgetattr(std::io::stdin()).ok())
    }

    pub fn restore(&self) {
        if let Some(mode) = &self.0 {
            // There is nothing else to do with a terminal that refuses.
            let _ = nix::sys::termios::tcsetattr(std::io::stdin(), nix::sys::termios::SetArg::TCSANOW, mode);
            // This ends bracketed paste.
            drop(std::io::Write::write_all(&mut std::io::stdout(), b"\x1b[?2004l\n"));
        }
    }
}

#[cfg(not(unix))]
impl TerminalMode {
    pub fn now() -> Self {
        Self()
    }

    pub fn restore(&self) {}
}
