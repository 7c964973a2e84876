//! The queues of those who wait on places in shared memory.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::SharedMemory;

/// Names one wait. A later wait has a greater ticket.
pub(super) type Ticket = u64;

/// For each byte position, the waits in the order in which they began, and where to send the ticket to end each.
#[derive(Default)]
pub(crate) struct WaitLists(Mutex<Lists>);

type Lists = BTreeMap<(usize, Ticket), Sender<Ticket>>;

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
    pub fn join(&self, expected: u64, wake: Sender<Ticket>) -> Option<Waiter> {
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
        first.filter(|((_, ticket), wake)| wake.send(*ticket).is_ok()).count()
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
