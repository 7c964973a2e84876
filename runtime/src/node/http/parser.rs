//! Splits the bytes of a connection into HTTP/1 messages. It keeps no more than one head, or one line of a chunk.

use std::ops::Range;
use std::time::Instant;

use super::head::{self, BAD_METHOD, BAD_PROTOCOL, Fault, Field, Head, Leniency, Waiver};

const LONGEST_CHUNK_LINE: usize = 16 * 1024 + 16;
/// What the text of a head may keep allocated between messages.
const KEPT_CAPACITY: usize = 2048;
const OVERFLOW: Fault = Fault("HEADER_OVERFLOW", "Header overflow");

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Reading {
    #[default]
    Requests,
    Responses,
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Between,
    FirstLine,
    Fields,
    /// The head has been reported, and the framing of the body is yet to be chosen.
    AfterHead,
    Counted(u64),
    UntilClose,
    ChunkSize,
    Chunk(u64),
    /// With what is left of the line break.
    AfterChunk(&'static [u8]),
    Trailers,
    Ending,
    Closed,
    Failed(Fault),
}

pub(super) enum Event {
    Begin,
    Head(Vec<Field>),
    /// Where in the input.
    Body(Range<usize>),
    Trailers(Vec<Field>),
    End,
    /// The message is over, and the bytes after it are another protocol's.
    Upgrade,
}

#[derive(Default)]
pub(super) struct Parser {
    reading: Reading,
    leniency: Leniency,
    most_head_bytes: usize,
    state: State,
    /// The head or the trailers so far, or the line of a chunk.
    pub text: Vec<u8>,
    pub head: Head,
    line_start: usize,
    fields_start: usize,
    field_count: usize,
    /// Of the target or the reason, and of the names and values.
    head_bytes: usize,
    /// When the unfinished message began, or when the connection did if it has had no message.
    pub began: Option<Instant>,
    /// Set between a head and its body: for the reply to `HEAD`, and for the one to `CONNECT`.
    pub skips_body: bool,
    pub upgrades: bool,
}

impl Parser {
    pub fn new(reading: Reading, most_head_bytes: usize, leniency: Leniency) -> Self {
        Self { reading, leniency, most_head_bytes, began: Some(Instant::now()), ..Self::default() }
    }

    pub fn awaits_head(&self) -> bool {
        matches!(self.state, State::Between | State::FirstLine | State::Fields)
    }

    pub fn is_between_messages(&self) -> bool {
        matches!(self.state, State::Between | State::Closed)
    }

    /// The next event, or `None` when `input` is used up. `at` moves past what was read, or to a fault.
    pub fn next(&mut self, input: &[u8], at: &mut usize) -> Result<Option<Event>, Fault> {
        loop {
            if *at >= input.len() && !matches!(self.state, State::AfterHead | State::Ending) {
                return Ok(None);
            }
            match self.advance(input, at) {
                Ok(None) => {}
                Ok(event) => return Ok(event),
                Err(fault) => {
                    self.fail(fault);
                    return Err(fault);
                }
            }
        }
    }

    /// Makes all further input give `fault`.
    pub fn fail(&mut self, fault: Fault) {
        self.state = State::Failed(fault);
    }

    /// Notes that the connection has ended, and tells whether that completes a message.
    pub fn finish(&mut self) -> Result<bool, Fault> {
        match self.state {
            State::Between | State::Closed | State::Failed(_) => Ok(false),
            State::UntilClose => {
                self.state = State::Closed;
                Ok(true)
            }
            _ => Err(Fault("INVALID_EOF_STATE", "Invalid EOF state")),
        }
    }

    fn advance(&mut self, input: &[u8], at: &mut usize) -> Result<Option<Event>, Fault> {
        match self.state {
            State::Between | State::Closed if matches!(input[*at], b'\r' | b'\n') => *at += 1,
            State::Between => {
                self.restart_text(State::FirstLine);
                self.began = Some(Instant::now());
                return Ok(Some(Event::Begin));
            }
            State::FirstLine => self.read_first_line(input, at)?,
            State::Fields | State::Trailers => return self.read_field_line(input, at),
            State::AfterHead => self.restart_text(self.framing()?),
            State::Counted(left) | State::Chunk(left) => {
                let count = usize::try_from(left).unwrap_or(usize::MAX).min(input.len() - *at);
                self.state = match (self.state, left - count as u64) {
                    (State::Counted(_), 0) => State::Ending,
                    (State::Counted(_), left) => State::Counted(left),
                    (_, 0) => State::AfterChunk(b"\r\n"),
                    (_, left) => State::Chunk(left),
                };
                *at += count;
                return Ok(Some(Event::Body(*at - count..*at)));
            }
            State::UntilClose => return Ok(Some(Event::Body(std::mem::replace(at, input.len())..input.len()))),
            State::ChunkSize => self.read_chunk_line(input, at)?,
            State::AfterChunk(expected) => self.read_break_after_chunk(expected, input, at)?,
            State::Ending => return Ok(Some(self.end_message())),
            State::Closed if self.leniency.has(Waiver::DataAfterClose) => *at = input.len(),
            State::Closed => return Err(Fault("CLOSED_CONNECTION", "Data after `Connection: close`")),
            State::Failed(fault) => return Err(fault),
        }
        Ok(None)
    }

    fn restart_text(&mut self, state: State) {
        self.state = state;
        self.text.clear();
        self.text.shrink_to(KEPT_CAPACITY);
        self.line_start = 0;
        self.fields_start = 0;
        self.field_count = 0;
        self.head_bytes = 0;
    }

    /// Adds to the text as far as the end of a line, and tells whether it got there.
    fn gather(&mut self, input: &[u8], at: &mut usize) -> bool {
        let rest = &input[*at..];
        let line_feed = memchr::memchr(b'\n', rest);
        let count = line_feed.map_or(rest.len(), |index| index + 1);
        self.text.extend_from_slice(&rest[..count]);
        *at += count;
        line_feed.is_some()
    }

    /// The line that has just been gathered, without its break.
    fn line(&self) -> Result<&[u8], Fault> {
        let line = &self.text[self.line_start..self.text.len() - 1];
        let line = match line.strip_suffix(b"\r") {
            Some(line) => line,
            None if self.leniency.has(Waiver::BareLineFeed) => line,
            None => return Err(Fault("CR_EXPECTED", "Missing expected CR at the end of a line")),
        };
        match memchr::memchr(b'\r', line) {
            Some(_) => Err(Fault("LF_EXPECTED", "Missing expected LF after CR")),
            None => Ok(line),
        }
    }

    fn read_first_line(&mut self, input: &[u8], at: &mut usize) -> Result<(), Fault> {
        /// Room for the method or the status, and the version.
        const UNCOUNTED: usize = 32;
        let start = *at;
        let earlier = self.text.len();
        let is_whole = self.gather(input, at);
        // Another protocol may never send a line break, so the first bytes are judged at once.
        let mismatch = match self.reading {
            Reading::Requests => head::method_mismatch(&self.text).map(|index| (index, BAD_METHOD)),
            Reading::Responses => {
                b"HTTP/".iter().zip(&self.text).position(|(own, given)| own != given).map(|index| (index, BAD_PROTOCOL))
            }
        };
        if let Some((index, fault)) = mismatch {
            *at = start + index.saturating_sub(earlier);
            return Err(fault);
        } else if self.text.len() >= self.most_head_bytes.saturating_add(UNCOUNTED) {
            return Err(OVERFLOW);
        } else if !is_whole {
            return Ok(());
        }
        self.head = match self.reading {
            Reading::Requests => Head::of_request_line(self.line()?, self.leniency)?,
            Reading::Responses => Head::of_status_line(self.line()?, self.leniency)?,
        };
        self.head_bytes = self.head.words.len();
        self.line_start = self.text.len();
        self.fields_start = self.text.len();
        self.state = State::Fields;
        Ok(())
    }

    fn read_field_line(&mut self, input: &[u8], at: &mut usize) -> Result<Option<Event>, Fault> {
        let is_whole = self.gather(input, at);
        // The colon, its space and the line break do not count.
        let uncounted = if is_whole { 4 } else { 3 };
        let counted = (self.text.len() - self.line_start).saturating_sub(uncounted);
        if self.head_bytes + counted >= self.most_head_bytes {
            return Err(OVERFLOW);
        } else if !is_whole {
            return Ok(None);
        }
        match self.line()?.first() {
            None => return self.end_fields().map(Some),
            Some(b' ' | b'\t') if self.field_count > 0 && self.leniency.has(Waiver::FoldedFields) => {
                let before = &self.text[..self.line_start];
                let line_break = if before.ends_with(b"\r\n") { 2 } else { 1 };
                self.text.drain(self.line_start - line_break..self.line_start);
            }
            Some(b' ' | b'\t') => {
                return Err(Fault("INVALID_HEADER_TOKEN", "Unexpected whitespace after header value"));
            }
            Some(_) => self.field_count += 1,
        }
        self.head_bytes += counted.max(1);
        self.line_start = self.text.len();
        Ok(None)
    }

    fn end_fields(&mut self) -> Result<Event, Fault> {
        let fields = head::read_fields(&self.text, self.fields_start, self.field_count, self.leniency)?;
        let mut head = self.head.clone();
        for (name, value) in &fields {
            head.note(&self.text[name.clone()], &self.text[value.clone()], self.leniency)?;
        }
        if matches!(self.state, State::Trailers) {
            self.state = State::Ending;
            return Ok(Event::Trailers(fields));
        }
        self.skips_body = false;
        self.upgrades = head.is_upgrade();
        self.head = head;
        self.state = State::AfterHead;
        Ok(Event::Head(fields))
    }

    fn framing(&self) -> Result<State, Fault> {
        let head = &self.head;
        Ok(match head.length {
            _ if self.skips_body || head.forbids_body() => State::Ending,
            _ if head.is_chunked => State::ChunkSize,
            _ if head.lasts_until_close() => State::UntilClose,
            _ if head.has_coding && self.leniency.has(Waiver::AnyCoding) => State::UntilClose,
            _ if head.has_coding => {
                return Err(Fault("INVALID_TRANSFER_ENCODING", "Request has invalid `Transfer-Encoding`"));
            }
            None | Some(0) => State::Ending,
            Some(length) => State::Counted(length),
        })
    }

    fn read_chunk_line(&mut self, input: &[u8], at: &mut usize) -> Result<(), Fault> {
        const BAD_SIZE: Fault = Fault("INVALID_CHUNK_SIZE", "Invalid character in chunk size");
        let is_whole = self.gather(input, at);
        if !self.text[0].is_ascii_hexdigit() {
            return Err(BAD_SIZE);
        } else if self.text.len() > LONGEST_CHUNK_LINE {
            return Err(Fault("CHUNK_EXTENSIONS_OVERFLOW", "Chunk extensions overflow"));
        } else if !is_whole {
            return Ok(());
        }
        let line = self.line()?;
        let (digits, mut extensions) = line.split_at(line.iter().take_while(|byte| byte.is_ascii_hexdigit()).count());
        if self.leniency.has(Waiver::SpaceAfterChunkSize) {
            extensions = extensions.trim_ascii_start();
        }
        if extensions.first().is_some_and(|&byte| byte != b';') {
            return Err(BAD_SIZE);
        } else if !are_extensions(extensions) {
            return Err(Fault("STRICT", "Invalid character in chunk extensions"));
        }
        let size = str::from_utf8(digits).ok().and_then(|digits| u64::from_str_radix(digits, 16).ok());
        let size = size.ok_or(Fault(BAD_SIZE.0, "Chunk size overflow"))?;
        self.restart_text(if size == 0 { State::Trailers } else { State::Chunk(size) });
        Ok(())
    }

    fn read_break_after_chunk(&mut self, expected: &'static [u8], input: &[u8], at: &mut usize) -> Result<(), Fault> {
        self.state = State::ChunkSize;
        match input[*at] {
            b'\r' if expected.len() == 2 => self.state = State::AfterChunk(b"\n"),
            b'\n' if expected.len() == 1 || self.leniency.has(Waiver::BareLineFeed) => {}
            _ if self.leniency.has(Waiver::NoBreakAfterChunk) => return Ok(()),
            _ => return Err(Fault("STRICT", "Expected LF after chunk data")),
        }
        *at += 1;
        Ok(())
    }

    fn end_message(&mut self) -> Event {
        let is_interim = matches!(self.head.status, 100..200);
        let goes_on = self.head.allows_reuse() || is_interim || self.leniency.has(Waiver::MessageAfterClose);
        self.state = if goes_on { State::Between } else { State::Closed };
        self.began = None;
        if self.upgrades { Event::Upgrade } else { Event::End }
    }
}

/// Whether this is of the form `;name=value;name="some words"`.
fn are_extensions(text: &[u8]) -> bool {
    let mut is_quoted = false;
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        let is_allowed = match byte {
            b'"' => {
                is_quoted = !is_quoted;
                true
            }
            b'\\' if is_quoted => bytes.next().is_some_and(|escaped| !head::is_control(escaped)),
            _ if is_quoted => !head::is_control(byte),
            _ => head::is_token(byte) || matches!(byte, b';' | b'='),
        };
        if !is_allowed {
            return false;
        }
    }
    !is_quoted
}
