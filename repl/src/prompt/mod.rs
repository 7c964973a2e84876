//! The REPL: reads entries on one thread, and runs them and the event loop on the runtime's.

mod chain;
mod commands;
mod complete;
mod editor;
mod evaluate;
mod highlight;
mod history;
mod input;
mod links;
mod why;

use std::io::IsTerminal;

use espalier_runtime::{Runtime, Stop};

use self::input::{Input, Message};
use crate::arguments::Options;
use crate::run::{self, complain};

struct Session<'a> {
    options: &'a Options,
    runtime: Runtime,
    input: Input,
    /// The entries that have run to their end, for `.save`.
    entries: Vec<String>,
    /// The lines of an entry that is not complete.
    unfinished: String,
    count: usize,
}

/// Runs the program that was named, if any, and then the REPL. It gives the exit status.
pub fn run(options: &Options) -> i32 {
    let mut runtime = run::build_runtime(options);
    let is_terminal = std::io::stdin().is_terminal() && std::io::stdout().is_terminal();
    let input = match Input::start(&mut runtime, is_terminal) {
        Ok(input) => input,
        Err(message) => {
            complain(&format!("Cannot start the REPL: {message}\n"));
            return 1;
        }
    };
    let mut session = Session { options, runtime, input, entries: Vec::new(), unfinished: String::new(), count: 0 };
    if is_terminal {
        session.say(&format!("Espalier {}. Type .help for the commands.", env!("CARGO_PKG_VERSION")));
    }
    let stop = session.converse().err();
    session.input.restore_terminal();
    let status = session.runtime.finish(stop.as_ref()).unwrap_or(1);
    // As after a script, the system frees the heap.
    std::mem::forget(session);
    status
}

impl Session<'_> {
    /// It fails only with `Stop::Exit`.
    fn converse(&mut self) -> Result<(), Stop> {
        self.prepare_runtime()?;
        let started = run::start_named_program(&mut self.runtime, self.options);
        self.survive(started)?;
        let mut may_leave = false;
        loop {
            self.input.request(if self.unfinished.is_empty() { "> " } else { "... " });
            match self.next_message()? {
                Message::Line(line) => {
                    may_leave = false;
                    if self.line(&line)? == commands::Next::Leave {
                        return Ok(());
                    }
                }
                Message::Cancelled { was_empty: true } if may_leave => return Ok(()),
                Message::Cancelled { was_empty } => {
                    may_leave = was_empty && std::mem::take(&mut self.unfinished).is_empty();
                    if may_leave {
                        self.say("(To leave, press Ctrl-C again or Ctrl-D, or type .exit)");
                    }
                }
                _ => return self.end_of_input(),
            }
        }
    }

    fn prepare_runtime(&mut self) -> Result<(), Stop> {
        self.runtime.set_warnings(true);
        self.input.attach(&mut self.runtime);
        let prepared =
            self.runtime.expose_require("repl").and_then(|()| self.runtime.enter(evaluate::define_last_values));
        self.survive(prepared)
    }

    /// Runs the event loop, and answers the editor's questions, until the input has something to say.
    fn next_message(&mut self) -> Result<Message, Stop> {
        loop {
            match self.runtime.step() {
                // Ctrl-C at the prompt interrupts in case a callback is running.
                Err(Stop::Interrupted(sites)) if sites.is_empty() => {}
                stepped => self.survive(stepped.map(drop))?,
            }
            match self.input.poll() {
                Some(Message::Complete(text, answer)) => {
                    drop(answer.send(self.runtime.enter(|cx| complete::candidates(cx, &text)).unwrap_or_default()));
                }
                Some(Message::IsFinished(text, answer)) => drop(answer.send(self.is_finished(&text))),
                Some(message) => return Ok(message),
                None => self.runtime.wait(),
            }
        }
    }

    /// Piped input is a program too: what it has started may finish.
    fn end_of_input(&mut self) -> Result<(), Stop> {
        if !self.unfinished.is_empty() {
            let text = std::mem::take(&mut self.unfinished);
            let checked = self.runtime.enter(|cx| cx.check_script(&espalier_engine::Source::new("repl", text)));
            self.survive(checked)?;
        }
        while !self.input.is_terminal() {
            match self.runtime.run_event_loop() {
                Ok(()) | Err(Stop::Stalled(_)) => break,
                Err(stop @ Stop::Interrupted(_)) => return self.survive(Err(stop)),
                stopped => self.survive(stopped)?,
            }
        }
        Ok(())
    }

    /// Reports why something stopped. Only `process.exit` ends the REPL.
    fn survive(&mut self, result: Result<(), Stop>) -> Result<(), Stop> {
        let stop = match result {
            Ok(()) | Err(Stop::Exit(_)) => return result,
            Err(stop) => stop,
        };
        if let Stop::Uncaught(error) = &stop {
            drop(self.runtime.enter(|cx| evaluate::remember(cx, "_error", error)));
        }
        let report = run::report(&mut self.runtime, self.options, &stop);
        self.input.show_error(report);
        Ok(())
    }

    fn say(&mut self, text: &str) {
        self.input.show(format!("{text}\n"));
    }
}
