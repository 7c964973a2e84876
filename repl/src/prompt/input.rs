//! The thread that waits for input, and the way to the screen that does not wreck the line being edited.

use std::cell::RefCell;
use std::io::{BufRead, Write};
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};

use espalier_runtime::{Interrupter, Runtime, Stream, Waker};
use rustyline::ExternalPrinter;

use super::editor;
use crate::run::complain;

pub enum Message {
    Line(String),
    /// Ctrl-C at the prompt.
    Cancelled {
        was_empty: bool,
    },
    End,
    /// Asks how the text before the cursor could go on: where the last word starts, and the candidates for it.
    Complete(String, Sender<(usize, Vec<String>)>),
    /// Asks whether the text is a whole entry.
    IsFinished(String, Sender<bool>),
}

/// The runtime's thread, as the input's thread sees it. `.clear` replaces the runtime.
#[derive(Clone)]
pub struct Outbox {
    messages: Sender<Message>,
    runtime: Arc<Mutex<(Waker, Interrupter)>>,
}

impl Outbox {
    pub fn send(&self, message: Message) {
        drop(self.messages.send(message));
        self.runtime.lock().unwrap_or_else(PoisonError::into_inner).0.wake();
    }

    pub fn interrupt(&self) {
        self.runtime.lock().unwrap_or_else(PoisonError::into_inner).1.interrupt();
    }
}

/// Prints above the line that is being edited, while there is one.
#[derive(Default)]
struct Screen {
    printer: Option<Box<dyn ExternalPrinter>>,
    is_prompting: bool,
}

impl Screen {
    /// Whether it has taken the text.
    fn print_above_prompt(&mut self, text: &str) -> bool {
        self.is_prompting && self.printer.as_mut().is_some_and(|printer| printer.print(text.into()).is_ok())
    }
}

pub struct Input {
    prompts: Sender<&'static str>,
    messages: Receiver<Message>,
    outbox: Outbox,
    screen: Rc<RefCell<Screen>>,
    terminal: Option<editor::TerminalMode>,
}

impl Input {
    pub fn start(runtime: &mut Runtime, is_terminal: bool) -> Result<Self, String> {
        let ((prompts, requests), (sender, messages)) = (channel(), channel());
        let outbox =
            Outbox { messages: sender, runtime: Arc::new(Mutex::new((runtime.waker(), runtime.interrupter()))) };
        let (terminal, mut screen) = (is_terminal.then(editor::TerminalMode::now), Screen::default());
        let (thread, replies) = (std::thread::Builder::new().name("input".into()), outbox.clone());
        if is_terminal {
            let (editor, printer) = editor::create(outbox.clone(), Stream::Out.has_colors(runtime.context()))?;
            screen.printer = printer;
            thread.spawn(move || editor::serve(editor, &requests, &replies))
        } else {
            thread.spawn(move || serve_piped(&requests, &replies))
        }
        .map_err(|error| error.to_string())?;
        // After the editor is made, since that installs a handler of its own.
        let interrupts = outbox.clone();
        ctrlc::set_handler(move || interrupts.interrupt()).map_err(|error| error.to_string())?;
        Ok(Self { prompts, messages, outbox, screen: Rc::new(RefCell::new(screen)), terminal })
    }

    /// Makes `runtime` the one that input wakes, and keeps its output off the line being edited.
    pub fn attach(&self, runtime: &mut Runtime) {
        *self.outbox.runtime.lock().unwrap_or_else(PoisonError::into_inner) = (runtime.waker(), runtime.interrupter());
        let screen = Rc::clone(&self.screen);
        runtime.intercept_terminal_output(move |bytes| {
            screen.borrow_mut().print_above_prompt(&String::from_utf8_lossy(bytes))
        });
    }

    pub fn is_terminal(&self) -> bool {
        self.terminal.is_some()
    }

    /// Asks for the next line.
    pub fn request(&self, prompt: &'static str) {
        self.screen.borrow_mut().is_prompting = true;
        // If the thread has gone, it has said so already.
        let _ = self.prompts.send(prompt);
    }

    pub fn poll(&self) -> Option<Message> {
        let message = self.messages.try_recv().ok()?;
        self.screen.borrow_mut().is_prompting = matches!(message, Message::Complete(..) | Message::IsFinished(..));
        Some(message)
    }

    pub fn show(&self, text: String) {
        if !self.screen.borrow_mut().print_above_prompt(&text) {
            drop(std::io::stdout().write_all(text.as_bytes()));
        }
    }

    pub fn show_error(&self, text: String) {
        if !self.screen.borrow_mut().print_above_prompt(&text) {
            complain(&text);
        }
    }

    /// For leaving while the editor is still reading, as when a timer calls `process.exit`.
    pub fn restore_terminal(&self) {
        if std::mem::take(&mut self.screen.borrow_mut().is_prompting) {
            self.terminal.iter().for_each(editor::TerminalMode::restore);
        }
    }
}

fn serve_piped(requests: &Receiver<&'static str>, outbox: &Outbox) {
    for _ in requests {
        let mut line = Vec::new();
        outbox.send(match std::io::stdin().lock().read_until(b'\n', &mut line) {
            Ok(0) | Err(_) => Message::End,
            Ok(_) => match String::from_utf8(line) {
                Ok(line) => Message::Line(line.trim_start_matches('\u{FEFF}').trim_end_matches(['\n', '\r']).into()),
                Err(_) => {
                    complain("A line of the input is not valid UTF-8, and was not run\n");
                    Message::Cancelled { was_empty: false }
                }
            },
        });
    }
}
