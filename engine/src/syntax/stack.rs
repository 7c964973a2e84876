//! Gives the parser, which has no depth guard of its own, enough native stack and no more input than fits it.
//!
//! It recurses in two ways. While it descends into nested text it keeps reading, so the reader can stop it. But it also
//! walks, clones and drops what it has built, and a flat `1+1+…` is a deep tree: stack for that is set aside beforehand.

use std::cell::Cell;
use std::io;

use super::terms::Terms;
use super::tokens::{Group, Kind, Next, Tokens};

/// Frames are larger without optimisation.
const SCALE: usize = if cfg!(debug_assertions) { 4 } else { 1 };
/// For each level of a tree that is being walked.
const PER_LINK: usize = 2048 * SCALE;
/// For the frames between one read and the next.
const MARGIN: usize = (96 << 10) * SCALE;
/// A further stack is not worth mapping if it leaves less than this for nesting.
const LEAST_NESTING: usize = 4 << 20;
/// How much text is read between two looks for an interrupt.
const STRETCH: usize = 16 << 10;

#[inline]
fn stack_pointer() -> usize {
    let local = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&local)).addr()
}

/// Hands out the text until the stack is low or an interrupt comes, and then pretends that it has ended.
pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
    floor: usize,
    terms: &'a Terms<'a>,
    /// Where it next looks for an interrupt.
    next_look: usize,
    stopped_at: &'a Cell<Option<usize>>,
}

impl Reader<'_> {
    /// Whether the parser was given only part of the text, so that its answer is worthless.
    pub fn stopped(&self) -> bool {
        self.stopped_at.get().is_some()
    }

    #[cold]
    fn is_interrupted(&mut self) -> bool {
        let is_interrupted = self.terms.is_interrupted();
        self.next_look += if is_interrupted { 0 } else { STRETCH };
        is_interrupted
    }
}

impl io::Read for Reader<'_> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (Some(slot), Some(&byte)) = (buffer.first_mut(), self.bytes.get(self.position)) else { return Ok(0) };
        // Never in the middle of a character.
        if (stack_pointer() < self.floor || self.position >= self.next_look && self.is_interrupted())
            && byte & 0xC0 != 0x80
        {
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
    terms: &Terms<'_>,
    longest_chain: impl FnOnce() -> usize,
    mut work: impl FnMut(&mut Reader<'_>) -> Option<T>,
) -> Result<T, usize> {
    let stopped_at = Cell::new(None);
    let mut run = |nesting: usize| {
        stopped_at.set(None);
        let floor = stack_pointer().saturating_sub(nesting);
        work(&mut Reader { bytes, position: 0, floor, terms, next_look: STRETCH, stopped_at: &stopped_at })
    };
    let set_aside = |links: usize| links.saturating_mul(PER_LINK).saturating_add(MARGIN);
    let mut reserve = set_aside(most_links(bytes));
    // `else if` and `||` chains nest in the parser, so a longer text may nest more deeply.
    let mut nesting = bytes.len().saturating_mul(1024).saturating_add(64 << 20).saturating_mul(SCALE).min(512 << 20);

    let own_stack = stacker::remaining_stack().unwrap_or(0);
    let too_deep = || stopped_at.get().unwrap_or(0);
    let spare = own_stack.saturating_sub(reserve);
    if spare > MARGIN {
        match run(spare.min(nesting)) {
            Some(result) => return Ok(result),
            None if spare >= nesting => return Err(too_deep()),
            None => {}
        }
    }
    // `stacker` panics if a mapping is refused, and the allocator aborts.
    let for_trees = space_for_trees(bytes.len());
    let leaves_room = |size: usize| can_map(size.saturating_add(for_trees));
    if !leaves_room(reserve.saturating_add(nesting)) {
        reserve = reserve.min(set_aside(longest_chain()));
        let spare = own_stack.saturating_sub(reserve);
        while !leaves_room(reserve.saturating_add(nesting)) {
            nesting /= 2;
            if nesting < spare.max(LEAST_NESTING) {
                return if spare > MARGIN { run(spare).ok_or_else(too_deep) } else { Err(too_deep()) };
            }
        }
    }
    stacker::grow(reserve + nesting, || run(nesting)).ok_or_else(too_deep)
}

/// The address space to leave for parsing a text of this length. Only a short one is likely to be dense.
fn space_for_trees(length: usize) -> usize {
    (length * 128).max((length * 1024).min(256 << 20)) + (64 << 20)
}

/// Whether the system would grant a stack of this size.
#[cfg(unix)]
fn can_map(size: usize) -> bool {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: the mapping is a new one, which nothing uses before it is removed.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), size, access, kind, -1, 0);
        start != libc::MAP_FAILED && libc::munmap(start, size) == 0
    }
}

/// Whether the system would grant a stack of this size. Starting a thread tells, but is too slow to do for a modest one.
#[cfg(not(unix))]
fn can_map(size: usize) -> bool {
    size <= (256 << 20) * SCALE
        || std::thread::Builder::new().stack_size(size).spawn(|| ()).is_ok_and(|thread| thread.join().is_ok())
}

/// A bound on how much deeper the tree can be than the parser's own recursion: each such level takes an operator.
fn most_links(bytes: &[u8]) -> usize {
    // With no branches, so that it is vectorised.
    let is_operator = |byte: u8| b"+-*/%&|^<>=,.([`?".iter().fold(false, |is, &operator| is | (byte == operator));
    let count = |(chunk, following): (&[u8], &[u8])| {
        let pairs = chunk.iter().zip(following);
        usize::from(
            pairs.map(|(&byte, &next)| u8::from(is_operator(byte) | (byte == b'i') & (next == b'n'))).sum::<u8>(),
        )
    };
    1 + bytes.chunks(128).zip(bytes.get(1..).unwrap_or_default().chunks(128)).map(count).sum::<usize>()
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
        let starts_statement = tokens.starts_statement(index) && !tokens.is_any(index, &["in", "instanceof"]);
        if starts_statement || tokens.is(index, ";") || tokens.is(index, ",") && is_in_list(tokens, index) {
            level = Level { deepest_statement: depth(&level), ..Level::default() };
        }
        match tokens.kind(index) {
            Kind::Open(_) => outer.push(std::mem::take(&mut level)),
            Kind::Close => {
                let inner = depth(&std::mem::replace(&mut level, outer.pop().unwrap_or_default()));
                level.deepest_operand = level.deepest_operand.max(inner);
                level.operators += 1;
            }
            Kind::Punctuator | Kind::Keyword | Kind::Template => level.operators += 1,
            _ => {}
        }
    }
    depth(&level) + outer.iter().map(depth).sum::<usize>()
}

/// Whether a comma parts the items of a literal or of a call, and so is no operator.
fn is_in_list(tokens: &Tokens<'_>, comma: usize) -> bool {
    let follows_operand = || tokens.at(tokens.parent(comma) - 1).next == Next::Operator;
    match tokens.group(comma) {
        Group::Object => true,
        Group::Brackets => !follows_operand() && !tokens.is(tokens.parent(comma) - 1, "?."),
        Group::Parentheses => follows_operand(),
        _ => false,
    }
}
