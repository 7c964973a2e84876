//! Writes go to the system at once. What it has no room for waits in the heap, where the heap's limit covers it.

use std::collections::VecDeque;
use std::io::{self, IoSlice};
use std::os::fd::AsFd;

use espalier_engine::{Call, Completion, Context, Object, Units, Value};
use nix::poll::{PollFd, PollFlags, poll};

use super::endpoint::Endpoint;
use super::stream::{Stream, Streams, receiver};
use super::{errno, integer, number_or_errno};
use crate::host::bytes;

/// Chunks are copied together up to this size, so that they leave in one call.
const GATHER_SIZE: usize = 64 * 1024;
/// How long a blocking write sleeps before it looks for an interrupt.
const NAP_MILLISECONDS: u8 = 20;

#[derive(Default)]
pub(super) struct Backlog {
    /// Each view, and how much of it has been written.
    views: VecDeque<(Object, usize)>,
    pub bytes_given: u64,
    bytes_taken: u64,
}

impl Backlog {
    pub fn is_empty(&self) -> bool {
        self.views.is_empty()
    }

    pub fn bytes_waiting(&self) -> u64 {
        self.bytes_given.saturating_sub(self.bytes_taken)
    }

    /// Writes until the system has no room. An error drops the rest.
    pub fn flush(&mut self, endpoint: &Endpoint) -> io::Result<()> {
        while let Some((view, offset)) = self.views.front_mut() {
            let write = |rest: &[u8]| if rest.is_empty() { None } else { Some(endpoint.write(&[IoSlice::new(rest)])) };
            match view.with_bytes_in(*offset..usize::MAX, write).flatten() {
                None => drop(self.views.pop_front()),
                Some(Ok(0)) => break,
                Some(Ok(count)) => {
                    *offset += count;
                    self.bytes_taken += count as u64;
                }
                Some(Err(error)) => {
                    self.views.clear();
                    return Err(error);
                }
            }
        }
        Ok(())
    }
}

/// One call of `write`.
struct Batch<'a> {
    stream: &'a Stream,
    gathered: &'a mut Vec<u8>,
}

impl Batch<'_> {
    fn add(&mut self, cx: &mut Context, chunk: &Value) -> Completion<io::Result<()>> {
        let Some(text) = chunk.as_string() else {
            let taken = bytes::read(cx, chunk, |bytes| self.offer(bytes))?;
            if let (Ok(Some(offset)), Some(view)) = (&taken, chunk.as_object()) {
                self.postpone(cx, Some((view.clone(), *offset)));
            }
            return Ok(taken.map(drop));
        };
        cx.reserve(text.len())?;
        let encoded = bytes::utf8(text);
        Ok(self.add_bytes(cx, encoded.as_bytes()))
    }

    fn add_latin1(&mut self, cx: &mut Context, chunk: &Value) -> Completion<io::Result<()>> {
        let text = chunk.to_string(cx)?;
        cx.reserve(text.len())?;
        Ok(match text.units() {
            Units::Latin1(bytes) => self.add_bytes(cx, bytes),
            units => self.add_bytes(cx, &units.iter().map(|unit| unit as u8).collect::<Vec<_>>()),
        })
    }

    fn add_bytes(&mut self, cx: &mut Context, bytes: &[u8]) -> io::Result<()> {
        if let Some(offset) = self.offer(bytes)? {
            let rest = Object::new_uint8_array(cx, &bytes[offset..]);
            self.postpone(cx, Some((rest, 0)));
        }
        Ok(())
    }

    /// Gathers or writes `bytes`. If some are left, it gives where they start.
    fn offer(&mut self, bytes: &[u8]) -> io::Result<Option<usize>> {
        self.stream.backlog.borrow_mut().bytes_given += bytes.len() as u64;
        if self.gathered.len() + bytes.len() <= GATHER_SIZE {
            self.gathered.extend_from_slice(bytes);
            return Ok(None);
        }
        let taken = self.send(bytes)?;
        Ok((taken < bytes.len() || !self.gathered.is_empty()).then_some(taken))
    }

    /// Writes what is gathered and then `last`, and gives how much of `last` has gone.
    fn send(&mut self, last: &[u8]) -> io::Result<usize> {
        let mut backlog = self.stream.backlog.borrow_mut();
        let mut taken = 0;
        while backlog.is_empty() && (taken < last.len() || !self.gathered.is_empty()) {
            let parts = [IoSlice::new(self.gathered), IoSlice::new(&last[taken..])];
            let count = self.stream.with_endpoint(|endpoint| endpoint.write(&parts))?;
            if count == 0 {
                break;
            }
            backlog.bytes_taken += count as u64;
            let of_gathered = count.min(self.gathered.len());
            self.gathered.drain(..of_gathered);
            taken += count - of_gathered;
        }
        Ok(taken)
    }

    /// Moves what is gathered, and then `rest`, to the backlog.
    fn postpone(&mut self, cx: &mut Context, rest: Option<(Object, usize)>) {
        let first = (!self.gathered.is_empty()).then(|| (Object::new_uint8_array(cx, &self.gathered[..]), 0));
        self.gathered.clear();
        self.stream.backlog.borrow_mut().views.extend(first.into_iter().chain(rest));
    }

    fn add_as(&mut self, cx: &mut Context, chunk: &Value, is_latin1: &Value) -> Completion<io::Result<()>> {
        if is_latin1.to_boolean() { self.add_latin1(cx, chunk) } else { self.add(cx, chunk) }
    }

    fn write(&mut self, cx: &mut Context, call: Call<'_>) -> Completion<io::Result<()>> {
        if call.args().len() > 2 {
            if let Err(error) = self.add_as(cx, call.arg(1), call.arg(2))? {
                return Ok(Err(error));
            }
        } else {
            let list = call.arg(1).to_object(cx)?;
            for at in (0..list.length(cx)?).step_by(2) {
                let chunk = list.get_index(cx, at)?;
                let is_latin1 = list.get_index(cx, at + 1)?;
                if let Err(error) = self.add_as(cx, &chunk, &is_latin1)? {
                    return Ok(Err(error));
                }
            }
        }
        Ok(self.send(&[]).map(|_| self.postpone(cx, None)))
    }
}

/// `(stream, chunk, isLatin1)`, or `(stream, list)` with those two in turn. A chunk is a view or a string.
///
/// It gives 0 if all has been written, and 1 if `onwritten` is to follow.
pub(super) fn write(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let streams = cx.state::<Streams>();
    let stream = match streams.get(integer(call.arg(0))) {
        Ok(stream) => stream,
        Err(error) => return Ok(errno(&error)),
    };
    let mut gathered = streams.write_buffer.take();
    let result = Batch { stream: &stream, gathered: &mut gathered }.write(cx, call)?;
    gathered.clear();
    streams.write_buffer.replace(gathered);
    let is_waiting = !stream.backlog.borrow().is_empty();
    if is_waiting {
        stream.review(cx);
    }
    Ok(number_or_errno(result.map(|()| is_waiting.into())))
}

/// `(stream)`. It blocks until nothing waits to be written.
pub(super) fn wait_for_writes(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    loop {
        cx.poll()?;
        let is_done = receiver(cx, call).and_then(|stream| {
            let result = stream.with_endpoint(|endpoint| {
                // If the wait fails, the write tells why.
                _ = poll(&mut [PollFd::new(endpoint.file.as_fd(), PollFlags::POLLOUT)], NAP_MILLISECONDS);
                stream.backlog.borrow_mut().flush(endpoint)
            });
            stream.review(cx);
            result.map(|()| stream.backlog.borrow().is_empty())
        });
        if !matches!(is_done, Ok(false)) {
            return Ok(number_or_errno(is_done.map(|_| 0)));
        }
    }
}
