//! Borrows a signal from the process, and gives it back as it was.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use nix::errno::Errno;
use nix::libc;
use signal_hook::SigId;

/// An action that runs when a signal comes, after any handler of the embedder's, until this is dropped.
pub(crate) struct Claim {
    signal: i32,
    id: SigId,
}

/// `signal_hook` installs its handler once and never removes it, so it is swapped in and out here.
struct Borrowed {
    claims: usize,
    /// While there are claims, what the signal did before. Otherwise the handler of `signal_hook`.
    set_aside: libc::sigaction,
}

fn borrowed() -> MutexGuard<'static, BTreeMap<i32, Borrowed>> {
    static BORROWED: Mutex<BTreeMap<i32, Borrowed>> = Mutex::new(BTreeMap::new());
    BORROWED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives the signal's disposition, and installs `next`, which must be one that this has given.
#[expect(unsafe_code, reason = "no crate reads a disposition without setting one")]
fn exchange(signal: i32, next: Option<&libc::sigaction>) -> io::Result<libc::sigaction> {
    // SAFETY: zeros are a valid `sigaction`. The pointers outlive the call, and `next` has been installed before.
    unsafe {
        let mut previous = std::mem::zeroed();
        Errno::result(libc::sigaction(signal, next.map_or(std::ptr::null(), std::ptr::from_ref), &raw mut previous))?;
        Ok(previous)
    }
}

/// Whether the signal, but for any claims, is neither handled nor ignored.
pub(crate) fn has_default_action(signal: i32) -> bool {
    let borrowed = borrowed();
    let set_aside = borrowed.get(&signal).filter(|it| it.claims > 0).map(|it| it.set_aside);
    set_aside.or_else(|| exchange(signal, None).ok()).is_some_and(|it| it.sa_sigaction == libc::SIG_DFL)
}

impl Claim {
    /// # Safety
    ///
    /// `action` runs in a signal handler, so it may neither allocate nor lock.
    #[expect(unsafe_code, reason = "it passes on the duty of `signal_hook`")]
    pub unsafe fn new(signal: i32, action: impl Fn() + Send + Sync + 'static) -> io::Result<Self> {
        if signal_hook::consts::FORBIDDEN.contains(&signal) {
            return Err(Errno::EINVAL.into());
        }
        let mut borrowed = borrowed();
        let before = exchange(signal, None)?;
        // SAFETY: as the caller promised.
        let id = unsafe { signal_hook::low_level::register(signal, action) }?;
        match borrowed.get_mut(&signal) {
            None => drop(borrowed.insert(signal, Borrowed { claims: 1, set_aside: before })),
            Some(entry) => {
                if entry.claims == 0 {
                    entry.set_aside = exchange(signal, Some(&entry.set_aside))?;
                }
                entry.claims += 1;
            }
        }
        Ok(Self { signal, id })
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let mut borrowed = borrowed();
        if let Some(entry) = borrowed.get_mut(&self.signal) {
            entry.claims -= 1;
            if entry.claims == 0
                && let Ok(handler) = exchange(self.signal, Some(&entry.set_aside))
            {
                entry.set_aside = handler;
            }
        }
        signal_hook::low_level::unregister(self.id);
    }
}
