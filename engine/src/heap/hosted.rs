//! The host's data in the heap. Its `Drop` may do anything, so it runs only when the collection is over.

use std::any::Any;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

thread_local! {
    /// Collections empty it, so it needs no destructor, and is there while the thread ends.
    static SWEPT: ManuallyDrop<RefCell<Vec<Box<dyn Any>>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// Something of the host's that a box owns.
pub(crate) struct Hosted<T: 'static>(ManuallyDrop<T>);

impl<T> Hosted<T> {
    pub fn new(data: T) -> Self {
        Self(ManuallyDrop::new(data))
    }

    pub fn into_inner(self) -> T {
        // SAFETY: `self` is never dropped, so the data is taken once.
        unsafe { ManuallyDrop::take(&mut ManuallyDrop::new(self).0) }
    }
}

impl<T> Deref for Hosted<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> Drop for Hosted<T> {
    fn drop(&mut self) {
        // SAFETY: the data is not used again.
        let data = unsafe { ManuallyDrop::take(&mut self.0) };
        if std::mem::needs_drop::<T>() && super::collect::is_collecting() {
            SWEPT.with(|swept| swept.borrow_mut().push(Box::new(data)));
        }
    }
}

/// Drops all that the last collection has swept, and then passes on the first panic of those drops.
pub(super) fn drop_swept() {
    let mut first_panic = None;
    for data in SWEPT.with(|swept| swept.take()) {
        first_panic = first_panic.or(catch_unwind(AssertUnwindSafe(|| drop(data))).err());
    }
    if let Some(payload) = first_panic {
        resume_unwind(payload);
    }
}
