//! The terms on which a context has a text parsed: its dialect, its heap limit and its interrupts.
//!
//! Parsing has no safe point. It asks the terms as it goes and gives up if they say so, and the context then acts.

use std::cell::Cell;

use super::error::{Parsed, SyntaxError};
use crate::{Completion, Context, heap};

/// This much goes uncounted, so that a small heap limit still lets the host's own modules load.
const UNCOUNTED: usize = 8 << 20;
const LEAST_DATA: usize = 96;

pub(crate) struct Terms<'a> {
    cx: &'a Context,
    /// Whether all of a text is parsed at once.
    pub(super) is_eager: bool,
    /// A shorter literal goes to the parser, even if it is only data.
    pub(super) least_data: usize,
    was_interrupted: Cell<bool>,
    /// The memory that it gave up for want of.
    wanted: Cell<Option<usize>>,
}

impl<'a> Terms<'a> {
    pub fn of(cx: &'a Context) -> Self {
        let (was_interrupted, wanted) = Default::default();
        Self { cx, is_eager: cx.parses_eagerly, least_data: LEAST_DATA, was_interrupted, wanted }
    }

    pub(super) fn allows_proposals(&self) -> bool {
        self.cx.has_proposals()
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.was_interrupted.update(|was| was || self.cx.has_interrupt());
        self.was_interrupted.get()
    }

    /// The bytes that parsing may take now.
    pub(super) fn room(&self) -> usize {
        self.cx.max_heap().saturating_sub(heap::bytes_in_use()).saturating_add(UNCOUNTED)
    }

    /// The bytes that it could take if the heap were empty.
    pub(super) fn most_room(&self) -> usize {
        self.cx.max_heap().saturating_add(UNCOUNTED)
    }

    pub(super) fn has_room(&self, bytes: usize) -> bool {
        let fits = bytes <= self.room();
        if !fits {
            self.wanted.set(Some(bytes - UNCOUNTED));
        }
        fits
    }

    /// Fails once parsing has had to give up. No script sees that error.
    pub(super) fn check(&self) -> Parsed<()> {
        if self.was_interrupted.get() || self.wanted.get().is_some() { Err(SyntaxError::too_deep(0)) } else { Ok(()) }
    }
}

impl Context {
    /// Runs `parse` within the context's limits. If it lacks room, garbage is collected and it runs again.
    pub(crate) fn parse<T>(&mut self, parse: impl Fn(&Terms<'_>) -> Parsed<T>) -> Completion<Parsed<T>> {
        loop {
            let terms = Terms::of(self);
            let result = parse(&terms);
            if terms.check().is_ok() {
                return Ok(result);
            }
            let wanted = terms.wanted.get();
            drop(result);
            self.check_interrupt()?;
            self.check_heap(wanted.unwrap_or(0))?;
        }
    }
}
