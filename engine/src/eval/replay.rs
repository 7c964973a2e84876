//! How a coroutine's body finds the place where it stopped.
//!
//! To stop, a node unwinds as an exception would, leaving the number of its *point*. To go on, the body runs again in
//! *replay*: what came before the point is skipped, or gives the value that it left in a slot, until the node at the
//! point ends the replay. No script runs during a replay, and no choice on the way may depend on a variable.
//!
//! All of a replay's state lies in two slots of the coroutine's own frame, so no other call can see it.

use super::frame::{Frame, SlotIndex};
use super::{Resume, Step};
use crate::context::Abrupt;
use crate::{Context, Thrown, Value};

/// The first slot has the point, above the bits that tell how to go on there. The second has the value to go on with.
pub(super) const REPLAY_SLOTS: SlotIndex = 2;
const HOW_BITS: i32 = 2;
const NEXT: i32 = 0;
const THROW: i32 = 1;
const RETURN: i32 = 2;
/// So many parts are quicker to walk than to search.
const FEW_PARTS: usize = 4;

/// The slots of a replay. A plain function has none, and is never replayed.
#[derive(Clone, Copy, Default)]
pub(super) struct Replay(Option<SlotIndex>);

/// The slot has an integer, or the `undefined` that it starts with, which reads as zero.
#[inline(always)]
fn state(frame: Frame, slot: SlotIndex) -> i32 {
    debug_assert_eq!(Value::UNDEFINED.bits() as i32, 0);
    frame.get(slot).bits() as i32
}

/// Writes a slot whose old value needs no drop.
#[inline(always)]
fn put(frame: Frame, slot: SlotIndex, value: impl Into<Value>) {
    std::mem::forget(frame.replace(slot, value.into()));
}

impl Replay {
    pub fn in_slots(first: SlotIndex) -> Self {
        Self(Some(first))
    }

    /// The point that the replay is heading for, or zero. Points are numbered in the order of evaluation.
    #[inline(always)]
    pub fn target(self, frame: Frame) -> u32 {
        self.0.map_or(0, |slot| (state(frame, slot) >> HOW_BITS) as u32)
    }

    /// Leaves word for the point at which the frame stopped. One that has not started has no use for it.
    #[inline(always)]
    pub fn begin(self, frame: Frame, how: Resume) {
        let Some(slot) = self.0 else { return };
        let stopped = state(frame, slot);
        if stopped == 0 {
            return;
        }
        let (how, value) = match how {
            Resume::Next(value) => (NEXT, value),
            Resume::Throw(value) => (THROW, value),
            Resume::Return(value) => (RETURN, value),
        };
        put(frame, slot, stopped | how);
        put(frame, slot + 1, value);
    }

    /// Ends the replay short of its point, where an exception is about to be thrown.
    pub fn abandon(self, frame: Frame) {
        if let Some(slot) = self.0 {
            frame.set(slot, 0);
            frame.set(slot + 1, Value::UNDEFINED);
        }
    }

    pub fn point(self, number: u32) -> Point {
        let slot = self.0.expect("only the body of a coroutine suspends");
        Point { slot, state: (number as i32) << HOW_BITS }
    }
}

/// A place at which a coroutine can stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Point {
    slot: SlotIndex,
    state: i32,
}

impl Point {
    /// Stops the running coroutine here.
    #[inline(always)]
    pub fn suspend(self, cx: &mut Context, frame: Frame, step: Step) -> Thrown {
        debug_assert_eq!(state(frame, self.slot), 0, "a replay has missed its point");
        put(frame, self.slot, self.state);
        cx.signals.stop = Some(step);
        cx.abrupt = Abrupt::Suspend;
        Thrown(())
    }

    /// If a replay is heading here, ends it and tells how to go on.
    #[inline(always)]
    pub fn resumed(self, frame: Frame) -> Option<Resume> {
        let how = state(frame, self.slot) ^ self.state;
        if how >> HOW_BITS != 0 {
            return None;
        }
        put(frame, self.slot, 0);
        let value = frame.take(self.slot + 1);
        Some(match how {
            NEXT => Resume::Next(value),
            THROW => Resume::Throw(value),
            _ => Resume::Return(value),
        })
    }
}

/// Tells a replay which part of a list to start at, without a visit to each part before it.
pub(super) struct Parts {
    replay: Replay,
    /// The latest point at the end of each part.
    ends: Box<[u32]>,
}

impl Parts {
    pub fn new(replay: Replay, ends: Vec<u32>) -> Self {
        Self { replay, ends: if replay.0.is_some() { ends.into() } else { Box::default() } }
    }

    /// How many of the parts have run. Outside a replay, none has.
    #[inline(always)]
    pub fn finished(&self, frame: Frame) -> usize {
        match self.replay.target(frame) {
            0 => 0,
            target if self.ends.len() <= FEW_PARTS => self.ends.iter().take_while(|&&end| end < target).count(),
            target => self.ends.partition_point(|&end| end < target),
        }
    }
}
