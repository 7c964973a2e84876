//! Runs a child to its end on the script's thread, feeding and draining all of its pipes at once.

use std::io::{self, ErrorKind, Read};
use std::net::Shutdown;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use espalier_engine::{Call, Completion, Context, Object, Value, key};
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::signal::Signal;

use super::launch::{Pipes, Plan};
use super::running::Running;
use super::{SEND_FLAGS, code_of};
use crate::host::bytes;

/// How soon an interrupt is noticed, in milliseconds.
const SLICE: u16 = 20;

struct Exchange {
    child: Running,
    has_ended: bool,
    /// Each is dropped at the end of what it has to give or take.
    pipes: Pipes,
    outputs: Vec<Option<Vec<u8>>>,
    input: Vec<u8>,
    sent: usize,
    received: usize,
    max_buffer: usize,
    deadline: Option<Instant>,
    kill_signal: i32,
    /// The code of the first thing that went wrong.
    failure: Option<&'static str>,
}

/// `(options, input, timeout, maxBuffer, killSignal)` gives `{ pid, status, signal, output, failure }`, or the code of
/// the error if the child could not be started. A time-out of 0 is none.
pub(super) fn run(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let plan = Plan::read(cx, call.arg(0))?;
    let input = if call.arg(1).is_undefined() { Vec::new() } else { bytes::read(cx, call.arg(1), <[u8]>::to_vec)? };
    let timeout = Some(bytes::size(call.arg(2)) as u64).filter(|&timeout| timeout > 0);
    let (child, pipes) = match plan.make_pipes().and_then(|(ours, theirs)| Ok((plan.start(theirs)?, ours))) {
        Ok(started) => started,
        Err(error) => return Ok(code_of(&error).into()),
    };
    let mut exchange = Exchange {
        child,
        has_ended: false,
        outputs: pipes.iter().enumerate().map(|(at, pipe)| (at > 0 && pipe.is_some()).then(Vec::new)).collect(),
        pipes,
        input,
        sent: 0,
        received: 0,
        max_buffer: bytes::size(call.arg(3)),
        deadline: timeout.and_then(|timeout| Instant::now().checked_add(Duration::from_millis(timeout))),
        kill_signal: bytes::size(call.arg(4)) as i32,
        failure: None,
    };
    if let Err(thrown) = exchange.complete(cx) {
        // The script has been stopped, so nobody is left to want the child.
        drop(exchange.child.signal(Signal::SIGKILL as i32));
        return Err(thrown);
    }
    exchange.into_result(cx)
}

fn would_block(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

impl Exchange {
    fn complete(&mut self, cx: &mut Context) -> Completion<()> {
        let mut chunk = vec![0; 1 << 16];
        // The child may read the further pipes too, and nothing will come.
        for pipe in self.pipes.iter().skip(3).flatten() {
            drop(pipe.shutdown(Shutdown::Write));
        }
        while !self.has_ended || self.pipes.iter().any(Option::is_some) {
            cx.poll()?;
            cx.reserve(self.received)?;
            self.wait();
            self.feed();
            for at in 1..self.pipes.len() {
                self.drain(at, &mut chunk);
            }
            if self.deadline.take_if(|deadline| *deadline <= Instant::now()).is_some() {
                self.give_up("ETIMEDOUT");
            }
        }
        Ok(())
    }

    fn wait(&mut self) {
        let interest = |at| if at == 0 { PollFlags::POLLOUT } else { PollFlags::POLLIN };
        let pipes = self.pipes.iter().enumerate();
        let mut watched: Vec<_> =
            pipes.filter_map(|(at, pipe)| Some(PollFd::new(pipe.as_ref()?.as_fd(), interest(at)))).collect();
        if !self.has_ended {
            watched.insert(0, PollFd::new(self.child.ended.as_fd(), PollFlags::POLLIN));
        }
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()).as_millis() + 1);
        let slice = left.map_or(SLICE, |left| left.min(SLICE.into()) as u16);
        if poll(&mut watched, slice).is_ok() && !self.has_ended {
            self.has_ended = watched[0].any() == Some(true);
        }
    }

    fn feed(&mut self) {
        let Some(Some(pipe)) = self.pipes.first() else { return };
        if self.sent < self.input.len() {
            match socket2::SockRef::from(pipe).send_with_flags(&self.input[self.sent..], SEND_FLAGS.bits()) {
                Ok(count) => self.sent += count,
                Err(error) if would_block(&error) => {}
                Err(error) => {
                    self.failure.get_or_insert(code_of(&error));
                    self.sent = self.input.len();
                }
            }
        }
        if self.sent == self.input.len() {
            // Unlike closing alone, this holds even if another thread has just forked with a copy.
            drop(pipe.shutdown(Shutdown::Write));
            self.pipes[0] = None;
        }
    }

    fn drain(&mut self, at: usize, chunk: &mut [u8]) {
        let Some(mut pipe): Option<&UnixStream> = self.pipes[at].as_ref() else { return };
        match pipe.read(chunk) {
            Err(error) if would_block(&error) => {}
            Ok(0) | Err(_) => self.pipes[at] = None,
            Ok(count) => {
                self.outputs[at].get_or_insert_default().extend_from_slice(&chunk[..count]);
                self.received += count;
                if self.received > self.max_buffer {
                    self.give_up("ENOBUFS");
                }
            }
        }
    }

    /// Signals the child, and waits no more for its pipes, which its own children may hold open.
    fn give_up(&mut self, code: &'static str) {
        self.failure.get_or_insert(code);
        if self.child.signal(self.kill_signal).is_err() {
            drop(self.child.signal(Signal::SIGKILL as i32));
        }
        self.pipes.fill_with(|| None);
        self.deadline = None;
    }

    fn into_result(self, cx: &mut Context) -> Completion<Value> {
        let [status, signal] = self.child.status();
        let as_value = |bytes: Option<_>| bytes.map_or(Value::NULL, |bytes| Object::new_array_buffer(cx, bytes).into());
        let outputs: Vec<Value> = self.outputs.into_iter().map(as_value).collect();
        let outputs = Object::new_array(cx, outputs);
        let result = Object::with_prototype(None);
        result.create_property(cx, key!("pid"), self.child.pid)?;
        result.create_property(cx, key!("status"), status)?;
        result.create_property(cx, key!("signal"), signal)?;
        result.create_property(cx, key!("output"), outputs)?;
        result.create_property(cx, key!("failure"), self.failure.map_or(Value::UNDEFINED, Value::from))?;
        Ok(result.into())
    }
}
