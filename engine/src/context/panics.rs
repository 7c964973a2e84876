//! Puts the engine's state right when a panic of the host's code passes through.

use std::mem::ManuallyDrop;

use super::Context;

struct Guard<'a, F: FnMut(&mut Context)> {
    cx: &'a mut Context,
    repair: F,
}

impl<F: FnMut(&mut Context)> Drop for Guard<'_, F> {
    #[inline(always)]
    fn drop(&mut self) {
        (self.repair)(self.cx);
    }
}

impl Context {
    /// Runs `work`, and `repair` only if that panics. `repair` must not run the host's code, which could panic again.
    #[inline(always)]
    pub(crate) fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T, repair: impl FnMut(&mut Self) + Copy) -> T {
        let guard = Guard { cx: self, repair };
        let result = work(guard.cx);
        let _ = ManuallyDrop::new(guard);
        result
    }

    /// Runs `work` for the host. If it panics, the steps that it has opened for an observer are forgotten.
    pub(crate) fn entered<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let open = self.observation.open_steps();
        self.guarded(work, |cx| cx.observation.abandon_steps(open))
    }
}
