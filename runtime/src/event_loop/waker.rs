//! Lets other threads end the loop's sleep.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Instant;

/// Wakes a sleeping event loop from any thread. A wake that comes before the sleep is not lost.
#[derive(Clone, Default)]
pub struct Waker(Arc<(Mutex<bool>, Condvar)>);

impl Waker {
    /// Ends the loop's present sleep, or else its next one.
    pub fn wake(&self) {
        *self.0.0.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.0.1.notify_one();
    }

    pub(super) fn sleep(&self, until: Option<Instant>) {
        let (woken, condition) = &*self.0;
        let woken = woken.lock().unwrap_or_else(PoisonError::into_inner);
        let mut woken = match until {
            Some(until) => {
                let time = until.saturating_duration_since(Instant::now());
                condition.wait_timeout_while(woken, time, |woken| !*woken).unwrap_or_else(PoisonError::into_inner).0
            }
            None => condition.wait_while(woken, |woken| !*woken).unwrap_or_else(PoisonError::into_inner),
        };
        *woken = false;
    }
}
