//! The process's threads for blocking work. They start on demand, and end when they have been idle for a while.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Most of them wait for the network or a disk, so there are far more than cores.
const MOST_THREADS: usize = 128;
const LONGEST_IDLE: Duration = Duration::from_secs(5);

type Work = Box<dyn FnOnce() + Send>;

struct Pool {
    queue: VecDeque<Work>,
    threads: usize,
    idle: usize,
}

static POOL: Mutex<Pool> = Mutex::new(Pool { queue: VecDeque::new(), threads: 0, idle: 0 });
static QUEUED: Condvar = Condvar::new();

fn pool() -> MutexGuard<'static, Pool> {
    POOL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work`, which must not panic, on another thread, or on this one if the system refuses all threads.
pub(super) fn run(work: Work) {
    let mut pool = pool();
    if pool.queue.len() >= pool.idle && pool.threads < MOST_THREADS {
        pool.threads += usize::from(std::thread::Builder::new().spawn(serve).is_ok());
    }
    if pool.threads == 0 {
        drop(pool);
        return work();
    }
    pool.queue.push_back(work);
    QUEUED.notify_one();
}

fn serve() {
    loop {
        let mut pool = pool();
        pool.idle += 1;
        let waited = QUEUED.wait_timeout_while(pool, LONGEST_IDLE, |pool| pool.queue.is_empty());
        let mut pool = waited.unwrap_or_else(PoisonError::into_inner).0;
        pool.idle -= 1;
        let Some(work) = pool.queue.pop_front() else {
            pool.threads -= 1;
            return;
        };
        drop(pool);
        work();
    }
}
