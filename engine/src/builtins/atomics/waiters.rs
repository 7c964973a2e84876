//! The queues of those who wait on places in shared memory.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::SharedMemory;

/// Names one wait. A later wait has a greater ticket.
pub(super) type Ticket = u64;

/// For each byte position, the waits in the order in which they began, and where to send the ticket to end each.
#[derive(Default)]
pub(crate) struct WaitLists(Mutex<Lists>);

type Lists = BTreeMap<(usize, Ticket), Wake>;

/// Tells a host's loop that a wait has been notified.
pub(super) type Alarm = Arc<dyn Fn() + Send + Sync>;

/// How to end a wait.
pub(super) struct Wake {
    pub tickets: Sender<Ticket>,
    /// It is shared with the context, so that waits which began before the host set it ring it too.
    pub alarm: Option<Arc<Mutex<Option<Alarm>>>>,
}

impl Wake {
    fn send(&self, ticket: Ticket) -> bool {
        let is_received = self.tickets.send(ticket).is_ok();
        let alarm = self.alarm.as_ref().and_then(|it| it.lock().unwrap_or_else(PoisonError::into_inner).clone());
        if let Some(ring) = alarm {
            ring();
        }
        is_received
    }
}

/// An integer in shared memory.
#[derive(Clone)]
pub(super) struct Place {
    pub memory: SharedMemory,
    pub position: usize,
    pub size: usize,
}

/// A place in a queue, which is given up when this is dropped.
pub(super) struct Waiter {
    place: Place,
    pub ticket: Ticket,
}

impl Place {
    fn lock(&self) -> MutexGuard<'_, Lists> {
        self.memory.wait_lists().0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn holds(&self, expected: u64) -> bool {
        (self.memory.load_part(self.position, self.size, Ordering::SeqCst) ^ expected) << (64 - self.size * 8) == 0
    }

    /// Joins the queue if the integer is `expected`. No notification can come between the two.
    pub fn join(&self, expected: u64, wake: Wake) -> Option<Waiter> {
        static TICKETS: AtomicU64 = AtomicU64::new(0);
        let mut lists = self.lock();
        self.holds(expected).then(|| {
            let ticket = TICKETS.fetch_add(1, Ordering::Relaxed);
            lists.insert((self.position, ticket), wake);
            Waiter { place: self.clone(), ticket }
        })
    }

    /// Wakes the first `count` in the queue, and tells how many there were.
    pub fn notify(&self, count: usize) -> usize {
        let mut lists = self.lock();
        let first = lists.extract_if((self.position, 0)..=(self.position, Ticket::MAX), |_, _| true).take(count);
        first.filter(|((_, ticket), wake)| wake.send(*ticket)).count()
    }
}

impl Waiter {
    /// Leaves the queue. False means that a notification came first, and the ticket has been sent.
    pub fn leave(&self) -> bool {
        self.place.lock().remove(&(self.place.position, self.ticket)).is_some()
    }
}

impl Drop for Waiter {
    fn drop(&mut self) {
        self.leave();
    }
}
