//! Waiting for other threads, by blocking or with a promise.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::waiters::{Alarm, Place, Ticket, Waiter, Wake};
use crate::builtins::prelude::*;
use crate::builtins::promise::Promise;

/// The longest that a blocked thread takes to notice an interrupt.
const NAP: Duration = Duration::from_millis(20);

struct Pending {
    waiter: Waiter,
    deadline: Option<Instant>,
    promise: Promise,
}

/// A context's part in waiting.
struct Agent {
    can_block: Cell<bool>,
    pending: RefCell<BTreeMap<Ticket, Pending>>,
    deadlines: RefCell<BTreeSet<(Instant, Ticket)>>,
    wake: Sender<Ticket>,
    woken: Receiver<Ticket>,
    alarm: Arc<Mutex<Option<Alarm>>>,
}

impl Default for Agent {
    fn default() -> Self {
        let (wake, woken) = channel();
        Self {
            can_block: true.into(),
            pending: RefCell::default(),
            deadlines: RefCell::default(),
            wake,
            woken,
            alarm: Arc::default(),
        }
    }
}

fn deadline_after(timeout: Option<Duration>) -> Option<Instant> {
    Instant::now().checked_add(timeout?)
}

/// Blocks until a ticket comes or the deadline has passed.
fn receive(cx: &mut Context, woken: &Receiver<Ticket>, deadline: Option<Instant>) -> Completion<Option<Ticket>> {
    loop {
        cx.check_interrupt()?;
        let left = deadline.map_or(NAP, |deadline| deadline.saturating_duration_since(Instant::now()));
        let ticket = woken.recv_timeout(left.min(NAP)).ok();
        if ticket.is_some() || left.is_zero() {
            return Ok(ticket);
        }
    }
}

impl Agent {
    fn settle(&self, cx: &mut Context, ticket: Ticket) -> Completion<()> {
        let Some(pending) = self.pending.borrow_mut().remove(&ticket) else { return Ok(()) };
        if let Some(deadline) = pending.deadline {
            self.deadlines.borrow_mut().remove(&(deadline, ticket));
        }
        let outcome = if pending.waiter.leave() { text!("timed-out") } else { text!("ok") };
        pending.promise.resolve(cx, outcome)
    }

    fn first_deadline(&self) -> Option<(Instant, Ticket)> {
        self.deadlines.borrow().first().copied()
    }

    fn next_due(&self) -> Option<Ticket> {
        let overdue = || self.first_deadline().filter(|(deadline, _)| *deadline <= Instant::now());
        self.woken.try_recv().ok().or_else(|| Some(overdue()?.1))
    }
}

impl Context {
    /// Sets whether `Atomics.wait` may block this thread, as it may by default. If not, it throws a TypeError.
    pub fn set_can_block(&mut self, can_block: bool) {
        self.state::<Agent>().can_block.set(can_block);
    }

    /// Has the notifying thread call `alarm` whenever it ends one of this context's `Atomics.waitAsync`, so that a host
    /// that sleeps elsewhere can wake and [settle](Self::settle_waits) it. It must not block or touch shared memory.
    pub fn set_wait_alarm(&mut self, alarm: impl Fn() + Send + Sync + 'static) {
        *self.state::<Agent>().alarm.lock().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(alarm));
    }

    /// Whether some promise of `Atomics.waitAsync` is not yet resolved.
    pub fn has_pending_waits(&mut self) -> bool {
        !self.state::<Agent>().pending.borrow().is_empty()
    }

    /// When the first pending `Atomics.waitAsync` times out, if any has a time limit.
    pub fn next_wait_deadline(&mut self) -> Option<Instant> {
        Some(self.state::<Agent>().first_deadline()?.0)
    }

    /// Resolves the promises of `Atomics.waitAsync` that were notified or have timed out, and tells whether there were
    /// any. The host then runs the jobs.
    ///
    /// If some are pending and none is ready, it blocks until one is, or for at most `patience`. An interrupt ends that.
    pub fn settle_waits(&mut self, patience: Option<Duration>) -> Completion<bool> {
        let agent = self.state::<Agent>();
        let count = agent.pending.borrow().len();
        if count == 0 {
            return Ok(false);
        }
        let deadline = deadline_after(patience).into_iter().chain(self.next_wait_deadline()).min();
        let mut first = receive(self, &agent.woken, deadline)?;
        while let Some(ticket) = first.take().or_else(|| agent.next_due()) {
            agent.settle(self, ticket)?;
        }
        Ok(agent.pending.borrow().len() < count)
    }
}

/// The end of <https://tc39.es/ecma262/#sec-dowait> for `Atomics.wait`.
pub(super) fn block(cx: &mut Context, place: &Place, expected: u64, timeout: Option<Duration>) -> Completion<JsString> {
    if !cx.state::<Agent>().can_block.get() {
        return Err(cx.type_error("Atomics.wait cannot be called in this context"));
    }
    let (wake, woken) = channel();
    let Some(waiter) = place.join(expected, Wake { tickets: wake.clone(), alarm: None }) else {
        return Ok(text!("not-equal"));
    };
    receive(cx, &woken, deadline_after(timeout))?;
    Ok(if waiter.leave() { text!("timed-out") } else { text!("ok") })
}

/// The end of <https://tc39.es/ecma262/#sec-dowait> for `Atomics.waitAsync`: the outcome, or a promise of it.
pub(super) fn begin(cx: &mut Context, place: &Place, expected: u64, timeout: Option<Duration>) -> Completion<Value> {
    if timeout == Some(Duration::ZERO) {
        return Ok(if place.holds(expected) { text!("timed-out") } else { text!("not-equal") }.into());
    }
    let agent = cx.state::<Agent>();
    let wake = Wake { tickets: agent.wake.clone(), alarm: Some(Arc::clone(&agent.alarm)) };
    let Some(waiter) = place.join(expected, wake) else { return Ok(text!("not-equal").into()) };
    let (promise, deadline) = (Promise::new(cx), deadline_after(timeout));
    agent.deadlines.borrow_mut().extend(deadline.map(|deadline| (deadline, waiter.ticket)));
    agent.pending.borrow_mut().insert(waiter.ticket, Pending { waiter, deadline, promise: promise.clone() });
    Ok(promise.into())
}

/// Resolves at once this context's own waits that have been notified.
pub(super) fn settle_notified(cx: &mut Context) -> Completion<()> {
    let agent = cx.state::<Agent>();
    agent.woken.try_iter().try_for_each(|ticket| agent.settle(cx, ticket))
}
