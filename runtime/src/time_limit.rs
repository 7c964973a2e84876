//! The runtime's time limit: a thread that interrupts a call which has taken too long.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::Interrupter;
use crate::host::lock;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Clock {
    Stopped,
    RunsUntil(Instant),
    HasInterrupted,
}

pub(crate) struct TimeLimit {
    limit: Duration,
    interrupter: Interrupter,
    clock: Arc<Mutex<Clock>>,
    /// Tells the thread to look at the clock again. When it is dropped, the thread ends.
    thread: Option<Sender<()>>,
}

impl TimeLimit {
    pub fn new(limit: Duration, interrupter: Interrupter) -> Self {
        Self { limit, interrupter, clock: Arc::new(Mutex::new(Clock::Stopped)), thread: None }
    }

    /// Starts the clock, and tells whether it was standing. If there is no thread to watch it, the time is up at once.
    pub fn start(&mut self) -> bool {
        if *lock(&self.clock) != Clock::Stopped {
            return false;
        }
        let Some(deadline) = Instant::now().checked_add(self.limit) else { return false };
        *lock(&self.clock) = Clock::RunsUntil(deadline);
        if self.thread.is_none() {
            let (sender, receiver) = channel();
            let clock = Arc::clone(&self.clock);
            let interrupter = self.interrupter.clone();
            let thread = std::thread::Builder::new().stack_size(64 << 10);
            self.thread = thread.spawn(move || watch(&clock, &receiver, &interrupter)).ok().map(|_| sender);
        }
        if self.thread.as_ref().is_none_or(|thread| thread.send(()).is_err()) {
            *lock(&self.clock) = Clock::HasInterrupted;
            self.interrupter.interrupt();
        }
        true
    }

    /// Stops the clock. An interrupt that came too late to stop this call must not stop the next.
    pub fn stop(&mut self) {
        if std::mem::replace(&mut *lock(&self.clock), Clock::Stopped) == Clock::HasInterrupted {
            self.interrupter.cancel();
        }
    }
}

fn watch(clock: &Mutex<Clock>, changes: &Receiver<()>, interrupter: &Interrupter) {
    loop {
        let mut now = lock(clock);
        let rest = match *now {
            Clock::RunsUntil(deadline) => deadline.saturating_duration_since(Instant::now()),
            Clock::Stopped | Clock::HasInterrupted => Duration::MAX,
        };
        if rest.is_zero() {
            *now = Clock::HasInterrupted;
            interrupter.interrupt();
            continue;
        }
        drop(now);
        if changes.recv_timeout(rest) == Err(RecvTimeoutError::Disconnected) {
            return;
        }
    }
}
