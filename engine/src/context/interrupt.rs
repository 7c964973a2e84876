//! Interrupts: how another thread stops one context's script.
//!
//! The contexts of a thread share the word that sends safe points their slow way. It stays raised for as long as any
//! of them has an interrupt waiting, so that one context cannot answer for another.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

use crate::heap::stack::Bell;

const IDLE: u8 = 0;
const WAITING: u8 = 1;
/// The context has been dropped.
const CLOSED: u8 = 2;

/// Stops a context's script from any thread.
#[derive(Clone)]
pub struct InterruptHandle {
    state: Arc<AtomicU8>,
    bell: Bell,
}

impl InterruptHandle {
    /// Stops the script that is running, or else the next one to run. The context can be used again afterwards.
    ///
    /// Until then the other contexts of its thread run more slowly, so [`cancel`](Self::cancel) one that came too late.
    pub fn interrupt(&self) {
        if self.change(IDLE, WAITING) {
            self.bell.start_ringing();
        }
    }

    /// Withdraws an interrupt that has not yet stopped anything, and tells whether there was one.
    pub fn cancel(&self) -> bool {
        let was_waiting = self.state.load(Ordering::SeqCst) == WAITING && self.change(WAITING, IDLE);
        if was_waiting {
            self.bell.stop_ringing();
        }
        was_waiting
    }

    fn change(&self, from: u8, to: u8) -> bool {
        self.state.compare_exchange(from, to, Ordering::SeqCst, Ordering::SeqCst).is_ok()
    }
}

/// The context's own end of its handles.
pub(super) struct Interrupts(pub InterruptHandle);

impl Interrupts {
    pub fn new() -> Self {
        Self(InterruptHandle { state: Arc::new(AtomicU8::new(IDLE)), bell: Bell::of_this_thread() })
    }

    pub fn is_waiting(&self) -> bool {
        self.0.state.load(Ordering::SeqCst) == WAITING
    }

    /// Lowers the thread's call for attention, unless an interrupt is waiting.
    pub fn clear_attention(&self) {
        self.0.bell.clear_attention();
    }
}

impl Drop for Interrupts {
    fn drop(&mut self) {
        if self.0.state.swap(CLOSED, Ordering::SeqCst) == WAITING {
            self.0.bell.stop_ringing();
        }
    }
}
