//! Tells a loop which of its ports have something to deliver, and chooses among them.
//!
//! Each ring is a callback of the loop's, so ticks and microtasks run between two messages. As in Node, the ports take
//! turns in the order in which they were opened, and each delivers what it has before the next.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::event_loop::tasks::Sender;

/// After so many messages in a row, the next port has its turn.
const LONGEST_TURN: usize = 1000;

/// What all the bells of one loop ring.
#[derive(Clone)]
pub(super) struct Switchboard {
    rings: Arc<Mutex<Rings>>,
    to_loop: Sender<()>,
}

#[derive(Default)]
struct Rings {
    /// How many are unanswered, by the number of the port.
    counts: BTreeMap<u64, usize>,
    /// The port whose turn it is, and how many it has had.
    turn: (u64, usize),
}

pub(super) struct Bell(Switchboard, u64);

impl Switchboard {
    pub fn new(to_loop: Sender<()>) -> Self {
        Self { rings: Arc::default(), to_loop }
    }

    pub fn bell(&self, port: u64) -> Bell {
        Bell(self.clone(), port)
    }

    fn rings(&self) -> MutexGuard<'_, Rings> {
        self.rings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes one ring, and gives its port.
    pub fn answer(&self) -> Option<u64> {
        let mut rings = self.rings();
        let Rings { counts, turn: (current, had) } = &mut *rings;
        let first = if *had < LONGEST_TURN { *current } else { *current + 1 };
        let (&port, &count) = counts.range(first..).next().or_else(|| counts.first_key_value())?;
        *had = if port == *current && *had < LONGEST_TURN { *had + 1 } else { 1 };
        *current = port;
        if count > 1 {
            counts.insert(port, count - 1);
        } else {
            counts.remove(&port);
        }
        if counts.is_empty() {
            *current = 0;
        }
        Some(port)
    }
}

impl Bell {
    pub fn ring(&self) {
        *self.0.rings().counts.entry(self.1).or_default() += 1;
        self.0.to_loop.send(());
    }
}
