//! Standard output and standard error.
//!
//! Both share one buffer, which keeps their order. A program that writes little, or to a terminal, is not buffered at
//! all. For the others a thread empties the buffer shortly after it is written to, whatever the script is doing then.

use std::cell::{Cell, OnceCell, RefCell};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use espalier_engine::{Completion, Context, Object, Value};

use super::system_errors::SystemError;

/// So many writes cost less than starting a thread.
const DIRECT_WRITES: u32 = 64;
const CAPACITY: usize = 64 << 10;
const LONGEST_WAIT: Duration = Duration::from_millis(10);

/// One of the two streams that a script writes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// Standard output.
    Out,
    /// Standard error.
    Err,
}

pub(crate) type Sink = Box<dyn FnMut(Stream, &[u8])>;

/// Where the embedder wants the output instead.
#[derive(Default)]
struct Redirection(RefCell<Option<Sink>>, RefCell<Option<Interceptor>>);

/// For each stream, a script's function that may deal with a failed write.
#[derive(Default)]
struct FailureHandlers([OnceCell<Object>; 2]);

/// Sees what is about to go to a terminal, and tells whether it has dealt with it.
pub(crate) type Interceptor = Box<dyn FnMut(&[u8]) -> bool>;

struct Buffer {
    stream: Stream,
    bytes: Vec<u8>,
    writes: u32,
    has_flusher: bool,
    /// What has gone wrong on each stream since a script was last told.
    failures: [Option<io::Error>; 2],
}

static BUFFER: Mutex<Buffer> = Mutex::new(Buffer {
    stream: Stream::Out,
    bytes: Vec::new(),
    writes: 0,
    has_flusher: false,
    failures: [None, None],
});
static WRITTEN: Condvar = Condvar::new();

fn buffer() -> MutexGuard<'static, Buffer> {
    BUFFER.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Stream {
    fn reaches_terminal(self) -> bool {
        static TERMINALS: [OnceLock<bool>; 2] = [const { OnceLock::new() }; 2];
        *TERMINALS[self as usize].get_or_init(|| match self {
            Self::Out => io::stdout().is_terminal(),
            Self::Err => io::stderr().is_terminal(),
        })
    }

    /// Whether what the context's scripts write to this stream goes to a terminal.
    pub fn is_terminal(self, cx: &mut Context) -> bool {
        cx.state::<Redirection>().0.borrow().is_none() && self.reaches_terminal()
    }

    /// Whether to colour it: on a terminal, unless `FORCE_COLOR`, `NO_COLOR` or `TERM` says otherwise.
    pub fn has_colors(self, cx: &mut Context) -> bool {
        static WISH: OnceLock<Option<bool>> = OnceLock::new();
        let wish = WISH.get_or_init(|| match std::env::var("FORCE_COLOR") {
            Ok(level) => Some(matches!(&*level, "" | "1" | "2" | "3" | "true")),
            Err(_) if std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) => Some(false),
            Err(_) => std::env::var_os("TERM").is_some_and(|name| name == "dumb").then_some(false),
        });
        cx.state::<Redirection>().0.borrow().is_none() && wish.unwrap_or_else(|| self.reaches_terminal())
    }

    fn send(self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Out => send(&mut io::stdout().lock(), bytes),
            Self::Err => send(&mut io::stderr().lock(), bytes),
        }
    }
}

/// As `write_all`, but it waits when another process has made the descriptor non-blocking.
pub(crate) fn send(to: &mut dyn Write, mut bytes: &[u8]) -> io::Result<()> {
    loop {
        let result = if bytes.is_empty() { to.flush().map(|()| 0) } else { to.write(bytes) };
        match result {
            Ok(_) if bytes.is_empty() => return Ok(()),
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(count) => bytes = &bytes[count..],
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(Duration::from_millis(1)),
            Err(error) => return Err(error),
        }
    }
}

impl Buffer {
    fn note(&mut self, stream: Stream, result: io::Result<()>) {
        if let Err(error) = result {
            self.failures[stream as usize] = Some(error);
        }
    }

    fn flush(&mut self) {
        if !self.bytes.is_empty() {
            self.note(self.stream, self.stream.send(&self.bytes));
            self.bytes.clear();
        }
    }

    fn write(&mut self, stream: Stream, bytes: &[u8]) {
        if stream != self.stream || self.bytes.len() + bytes.len() > CAPACITY {
            self.flush();
            self.stream = stream;
        }
        let may_wait = bytes.len() <= CAPACITY && !stream.reaches_terminal();
        self.writes = self.writes.saturating_add(may_wait.into());
        if self.writes == DIRECT_WRITES && !self.has_flusher {
            self.has_flusher = std::thread::Builder::new().stack_size(64 << 10).spawn(flush_now_and_then).is_ok();
        }
        if !(may_wait && self.has_flusher) {
            self.note(stream, stream.send(bytes));
            return;
        }
        if self.bytes.is_empty() {
            WRITTEN.notify_one();
        }
        self.bytes.extend_from_slice(bytes);
    }
}

fn flush_now_and_then() {
    loop {
        drop(WRITTEN.wait_while(buffer(), |buffer| buffer.bytes.is_empty()));
        std::thread::sleep(LONGEST_WAIT);
        buffer().flush();
    }
}

pub(crate) fn redirect(cx: &mut Context, sink: Sink) {
    *cx.state::<Redirection>().0.borrow_mut() = Some(sink);
}

pub(crate) fn intercept(cx: &mut Context, interceptor: Interceptor) {
    *cx.state::<Redirection>().1.borrow_mut() = Some(interceptor);
}

/// Has `handler` asked first about each failure of [`write`]. It gets the code, and tells whether it has dealt with it.
pub(crate) fn offer_failures(cx: &mut Context, stream: Stream, handler: Object) {
    cx.state::<FailureHandlers>().0[stream as usize].get_or_init(|| handler);
}

/// Writes to a stream. If its reader has gone, the script ends quietly.
pub(crate) fn write(cx: &mut Context, stream: Stream, bytes: &[u8]) -> Completion<()> {
    try_write(cx, stream, bytes).or_else(|error| raise(cx, stream, &error))
}

/// Writes to a stream. The error may be that of an earlier write, which was buffered.
pub(crate) fn try_write(cx: &mut Context, stream: Stream, bytes: &[u8]) -> io::Result<()> {
    deliver(cx, stream, bytes).and_then(|mut buffer| buffer.failures[stream as usize].take()).map_or(Ok(()), Err)
}

/// Whether a worker's descriptors 1 and 2 are the process's, although its streams lead to its parent.
#[derive(Default)]
struct RealDescriptors(Cell<bool>);

pub(crate) fn has_real_descriptors(cx: &mut Context) -> bool {
    cx.state::<RealDescriptors>().0.get() || cx.state::<Redirection>().0.borrow().is_none()
}

pub(crate) fn set_real_descriptors(cx: &mut Context, are_real: bool) {
    cx.state::<RealDescriptors>().0.set(are_real);
}

/// As [`write`], for a write to the stream's descriptor. That of a worker does not wait for its parent's loop.
pub(crate) fn write_descriptor(cx: &mut Context, stream: Stream, bytes: &[u8]) -> Completion<()> {
    if !cx.state::<RealDescriptors>().0.get() {
        return write(cx, stream, bytes);
    }
    let mut buffer = buffer();
    buffer.write(stream, bytes);
    let failure = buffer.failures[stream as usize].take();
    drop(buffer);
    failure.map_or(Ok(()), |error| raise(cx, stream, &error))
}

/// Writes to standard error where nothing may be thrown. A failure waits for the next write.
pub(crate) fn remark(cx: &mut Context, text: &str) {
    drop(deliver(cx, Stream::Err, text.as_bytes()));
}

/// Gives the buffer if the bytes have gone there.
fn deliver(cx: &mut Context, stream: Stream, bytes: &[u8]) -> Option<MutexGuard<'static, Buffer>> {
    let redirection = cx.state::<Redirection>();
    if let Some(sink) = &mut *redirection.0.borrow_mut() {
        sink(stream, bytes);
        return None;
    } else if stream.reaches_terminal() && redirection.1.borrow_mut().as_mut().is_some_and(|intercept| intercept(bytes))
    {
        return None;
    }
    let mut buffer = buffer();
    buffer.write(stream, bytes);
    Some(buffer)
}

/// Sends on all that is buffered, and throws if some earlier write has failed unnoticed.
pub(crate) fn settle(cx: &mut Context) -> Completion<()> {
    flush();
    let failures = std::mem::take(&mut buffer().failures);
    let mut failures = [Stream::Out, Stream::Err].into_iter().zip(failures);
    failures.try_for_each(|(stream, failure)| failure.map_or(Ok(()), |error| raise(cx, stream, &error)))
}

fn raise(cx: &mut Context, stream: Stream, error: &io::Error) -> Completion<()> {
    if let Some(handler) = cx.state::<FailureHandlers>().0[stream as usize].get()
        && handler.call(cx, &Value::UNDEFINED, &[SystemError::of(error).code.into()])?.to_boolean()
    {
        return Ok(());
    }
    Err(match error.kind() {
        ErrorKind::BrokenPipe => cx.terminate(),
        _ => cx.throw_error(espalier_engine::ErrorKind::Error, &format!("Cannot write output: {error}")),
    })
}

/// Sends on all that is buffered. Call it before a blocking read of standard input.
pub(crate) fn flush() {
    buffer().flush();
}
