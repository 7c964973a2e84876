//! Guards the native stack. The same word, and so the same comparison, tells a safe point that work is waiting.

use std::cell::{Cell, OnceCell};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// What is kept free for the code that runs between two checks, and for making the error.
const RESERVE: usize = if cfg!(debug_assertions) { 384 << 10 } else { 160 << 10 };
/// What is assumed where the platform does not tell the size of the stack.
const ASSUMED: usize = 1 << 20;
/// A larger stack is not used to its end, so that endless recursion ends soon and holds little memory.
const MOST: usize = if cfg!(debug_assertions) { 96 << 20 } else { 24 << 20 };

thread_local! {
    static FLOOR: Cell<usize> = const { Cell::new(0) };
    /// `FLOOR`, or the highest address while something needs attention.
    static TRIGGER: AtomicUsize = const { AtomicUsize::new(0) };
    static BELL: OnceCell<BellOwner> = const { OnceCell::new() };
}

#[inline(always)]
fn pointer() -> usize {
    #[cfg(target_arch = "x86_64")]
    {
        let pointer: usize;
        // SAFETY: only reads a register.
        unsafe { std::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags, pure)) };
        pointer
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let marker = std::mem::MaybeUninit::<u8>::uninit();
        marker.as_ptr().addr()
    }
}

/// Finds where this thread's stack ends, once.
pub(crate) fn measure() {
    if FLOOR.get() != 0 {
        return;
    }
    let size = stacker::remaining_stack().unwrap_or(ASSUMED).min(MOST);
    FLOOR.set(pointer().saturating_sub(size) + RESERVE.min(size / 2));
    request_attention();
}

/// Whether little is left of this thread's own stack.
#[inline]
pub(crate) fn is_low() -> bool {
    pointer() < FLOOR.get()
}

/// Runs `work`, which must not run scripts, on a further piece of stack if the present one is low.
#[inline]
pub(crate) fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RESERVE / 2, 4 << 20, work)
}

/// Whether the stack is low, or a collection or an interrupt is waiting.
#[inline(always)]
pub(crate) fn needs_attention() -> bool {
    pointer() < TRIGGER.with(|trigger| trigger.load(Ordering::Relaxed))
}

#[inline(always)]
pub(crate) fn request_attention() {
    TRIGGER.with(|trigger| trigger.store(usize::MAX, Ordering::Relaxed));
}

fn clear_attention() {
    TRIGGER.with(|trigger| trigger.store(FLOOR.get(), Ordering::SeqCst));
}

/// Asks for a thread's attention from any other thread.
#[derive(Clone)]
pub(crate) struct Bell(Arc<BellState>);

struct BellState {
    /// The address of the thread's `TRIGGER`, until the thread ends.
    trigger: Mutex<Option<usize>>,
    /// How many keep it ringing. It wraps for a moment if a stop overtakes its start.
    ringers: AtomicUsize,
}

struct BellOwner(Bell);

impl Drop for BellOwner {
    fn drop(&mut self) {
        *self.0.0.trigger.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

impl Bell {
    fn new(trigger: Option<usize>) -> Self {
        Self(Arc::new(BellState { trigger: Mutex::new(trigger), ringers: AtomicUsize::new(0) }))
    }

    pub fn of_this_thread() -> Self {
        let address = TRIGGER.with(|trigger| std::ptr::from_ref(trigger).expose_provenance());
        let shared = BELL.try_with(|bell| bell.get_or_init(|| BellOwner(Self::new(Some(address)))).0.clone());
        shared.unwrap_or_else(|_| Self::new(None))
    }

    /// Sends every safe point of the thread its slow way, until [`stop_ringing`](Self::stop_ringing).
    pub fn start_ringing(&self) {
        self.0.ringers.fetch_add(1, Ordering::SeqCst);
        if let Some(address) = *self.0.trigger.lock().unwrap_or_else(PoisonError::into_inner) {
            // SAFETY: the thread takes the address away, under this lock, before its storage goes.
            unsafe { &*std::ptr::with_exposed_provenance::<AtomicUsize>(address) }.store(usize::MAX, Ordering::SeqCst);
        }
    }

    pub fn stop_ringing(&self) {
        self.0.ringers.fetch_sub(1, Ordering::SeqCst);
    }

    /// On the bell's own thread, lets safe points take their quick way again unless it is ringing.
    pub fn clear_attention(&self) {
        let is_ringing = || self.0.ringers.load(Ordering::SeqCst) != 0;
        if !is_ringing() {
            clear_attention();
            // It may have started between the look and the store.
            if is_ringing() {
                request_attention();
            }
        }
    }
}
