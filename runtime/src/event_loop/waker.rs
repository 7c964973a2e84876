//! Lets other threads end the loop's sleep.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

/// Wakes a sleeping event loop from any thread. A wake that comes before the sleep is not lost.
#[derive(Clone, Default)]
pub struct Waker(Arc<Alarm>);

/// The loop sleeps in the poller while that has something to watch, and else on the condition.
#[derive(Default)]
struct Alarm {
    is_woken: Mutex<bool>,
    condition: Condvar,
    poller: OnceLock<mio::Waker>,
}

impl Waker {
    /// Ends the loop's present sleep, or else its next one.
    pub fn wake(&self) {
        let was_woken = std::mem::replace(&mut *self.is_woken(), true);
        self.0.condition.notify_one();
        if !was_woken && let Some(poller) = self.0.poller.get() {
            // It fails only when the poller is gone, and then nothing sleeps.
            drop(poller.wake());
        }
    }

    fn is_woken(&self) -> MutexGuard<'_, bool> {
        self.0.is_woken.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn connect(&self, poller: mio::Waker) {
        self.0.poller.get_or_init(|| poller);
    }

    /// Whether there has been a wake since the last call or sleep.
    pub(super) fn take(&self) -> bool {
        std::mem::take(&mut *self.is_woken())
    }

    pub(super) fn sleep(&self, until: Option<Instant>) {
        let condition = &self.0.condition;
        let woken = self.is_woken();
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
