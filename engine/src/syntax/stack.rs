//! Gives the parser, which has no depth guard of its own, enough native stack and no more input than fits it.
//!
//! It recurses in two ways. While it descends into nested text it keeps reading, so the reader can stop it. But it also
//! walks, clones and drops what it has built, and a flat `1+1+…` is a deep tree: stack for that is set aside beforehand.

use std::cell::Cell;
use std::io;

use super::tokens::{Kind, Tokens};

/// Frames are larger without optimisation.
const SCALE: usize = if cfg!(debug_assertions) { 4 } else { 1 };
/// For each level of a tree that is being walked.
const PER_LINK: usize = 2048 * SCALE;
/// For the frames between one read and the next.
const MARGIN: usize = (96 << 10) * SCALE;
/// A mapping that is asked for without first finding out whether the system will grant it.
const MODEST: usize = (96 << 20) * SCALE;
/// The address space to leave for the trees.
const HEAP_PER_BYTE: usize = 128;

#[inline]
fn stack_pointer() -> usize {
    let local = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&local)).addr()
}

/// Hands out the text until the stack is low, and then pretends that it has ended.
pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
    floor: usize,
    stopped_at: &'a Cell<Option<usize>>,
}

impl Reader<'_> {
    /// Whether the parser was given only part of the text, so that its answer is worthless.
    pub fn stopped(&self) -> bool {
        self.stopped_at.get().is_some()
    }
}

impl io::Read for Reader<'_> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (Some(slot), Some(&byte)) = (buffer.first_mut(), self.bytes.get(self.position)) else { return Ok(0) };
        // Never in the middle of a character.
        if stack_pointer() < self.floor && byte & 0xC0 != 0x80 {
            self.stopped_at.set(Some(self.position));
            self.bytes = &[];
            return Ok(0);
        }
        *slot = byte;
        self.position += 1;
        Ok(1)
    }
}

/// Runs `work` on a stack that suits `bytes`, or gives the byte at which the nesting became too deep. `longest_chain`
/// is asked only if the system refuses a stack for the worst case.
pub(super) fn with_reader<T>(
    bytes: &[u8],
    longest_chain: impl FnOnce() -> usize,
    mut work: impl FnMut(&mut Reader<'_>) -> Option<T>,
) -> Result<T, usize> {
    let stopped_at = Cell::new(None);
    let mut run = |nesting: usize| {
        stopped_at.set(None);
        let floor = stack_pointer().saturating_sub(nesting);
        work(&mut Reader { bytes, position: 0, floor, stopped_at: &stopped_at })
    };
    let set_aside = |links: usize| links.saturating_mul(PER_LINK).saturating_add(MARGIN);
    let mut reserve = set_aside(most_links(bytes));
    // `else if` and `||` chains nest in the parser, so a longer text may nest more deeply.
    let mut nesting = bytes.len().saturating_mul(1024).saturating_add(64 << 20).saturating_mul(SCALE).min(512 << 20);

    let spare = stacker::remaining_stack().unwrap_or(0).saturating_sub(reserve);
    if spare > MARGIN {
        match run(spare.min(nesting)) {
            Some(result) => return Ok(result),
            None if spare >= nesting => return Err(stopped_at.get().unwrap_or(0)),
            None => {}
        }
    }
    let is_granted =
        |size: usize| size <= MODEST || can_map(size.saturating_add(bytes.len().saturating_mul(HEAP_PER_BYTE)));
    if !is_granted(reserve.saturating_add(nesting)) {
        reserve = reserve.min(set_aside(longest_chain()));
        while !is_granted(reserve.saturating_add(nesting)) {
            nesting /= 2;
            if nesting < 8 << 20 {
                return Err(0);
            }
        }
    }
    stacker::grow(reserve + nesting, || run(nesting)).ok_or_else(|| stopped_at.get().unwrap_or(0))
}

/// `stacker` panics if a mapping is refused, whereas starting a thread on a stack of that size reports it.
fn can_map(size: usize) -> bool {
    let thread = std::thread::Builder::new().stack_size(size.saturating_add(MODEST)).spawn(|| ());
    thread.is_ok_and(|thread| thread.join().is_ok())
}

/// A bound on how much deeper the tree can be than the parser's own recursion: each such level takes an operator.
fn most_links(bytes: &[u8]) -> usize {
    let operators = bytes.iter().filter(|byte| {
        matches!(byte, b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^' | b'<' | b'>' | b'=')
            || matches!(byte, b',' | b'.' | b'(' | b'[' | b'`' | b'?')
    });
    operators.count() + memchr::memmem::find_iter(bytes, b"in").count()
}

/// A much closer bound, which relies on the tokens being right.
pub(super) fn longest_chain(tokens: &Tokens<'_>) -> usize {
    #[derive(Default)]
    struct Level {
        operators: usize,
        deepest_operand: usize,
        deepest_statement: usize,
    }
    let depth = |level: &Level| level.deepest_statement.max(level.operators + level.deepest_operand);
    let (mut level, mut outer) = (Level::default(), Vec::new());
    for index in tokens.indices() {
        match tokens.kind(index) {
            Kind::Open(_) => outer.push(std::mem::take(&mut level)),
            Kind::Close => {
                let inner = depth(&std::mem::replace(&mut level, outer.pop().unwrap_or_default()));
                level.deepest_operand = level.deepest_operand.max(inner);
                level.operators += 1;
            }
            Kind::Punctuator if tokens.is(index, ";") => {
                level = Level { deepest_statement: depth(&level), ..Level::default() };
            }
            Kind::Punctuator | Kind::Keyword | Kind::Template => level.operators += 1,
            _ => {}
        }
    }
    depth(&level) + outer.iter().map(depth).sum::<usize>()
}
