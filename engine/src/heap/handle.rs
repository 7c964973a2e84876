//! Heap boxes for the engine's own records, which scripts never see as objects.

use std::any::TypeId;
use std::marker::PhantomData;
use std::ops::Deref;

use super::{BoxRef, CELL, Head, Slot, Trace, Tracer, allocate};
use crate::Value;

struct CellType {
    id: TypeId,
    trace: fn(BoxRef, &mut Tracer),
}

#[repr(C)]
struct Record<T> {
    head: Head,
    of_type: &'static CellType,
    data: T,
}

pub(super) fn trace_cell(target: BoxRef, tracer: &mut Tracer) {
    // SAFETY: every box of kind `CELL` starts as a `Record` does.
    (unsafe { &*target.data::<Record<()>>() }.of_type.trace)(target, tracer);
}

/// A rooted handle to a `T` on the heap. It converts to a [`Value`] that must never reach a script.
#[repr(transparent)]
pub(crate) struct Gc<T>(Value, PhantomData<T>);

impl<T: Trace + 'static> Gc<T> {
    pub fn new(data: T) -> Self {
        let of_type = const {
            &CellType {
                id: TypeId::of::<T>(),
                // SAFETY: the box was made below, for this `T`.
                trace: |at, tracer| unsafe { &*at.data::<Record<T>>() }.data.trace(tracer),
            }
        };
        // SAFETY: a `Record` is what the kind `CELL` promises, and the value takes over the box's one root.
        Self(unsafe { Value::from_cell(allocate(Record { head: Head::new(CELL), of_type, data })) }, PhantomData)
    }

    /// Views `value` as a handle, if it is one of this type.
    #[inline]
    pub fn from_value(value: &Value) -> Option<&Self> {
        let target = value.as_box().filter(|target| target.kind() == CELL)?;
        // SAFETY: every box of kind `CELL` starts as a `Record` does.
        let matches = unsafe { &*target.data::<Record<()>>() }.of_type.id == TypeId::of::<T>();
        // SAFETY: `Gc` is a transparent wrapper, and the type has been checked.
        matches.then(|| unsafe { &*std::ptr::from_ref(value).cast::<Self>() })
    }
}

impl<T> Gc<T> {
    #[inline(always)]
    pub fn as_value(&self) -> &Value {
        &self.0
    }

    /// A number that no other live box has.
    #[inline(always)]
    pub fn id(&self) -> u64 {
        self.0.bits()
    }

    #[inline(always)]
    fn target(&self) -> BoxRef {
        // SAFETY: the value is always a box.
        unsafe { self.0.box_unchecked() }
    }

    /// The data, for reading only: nothing may be stored through this reference.
    #[inline(always)]
    pub fn read(&self) -> &T {
        // SAFETY: the box is a `Record<T>`, and lives as long as this handle.
        &unsafe { &*self.target().data::<Record<T>>() }.data
    }
}

impl<T> Deref for Gc<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.target().touch();
        self.read()
    }
}

impl<T> Clone for Gc<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<T> PartialEq for Gc<T> {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl<T> Eq for Gc<T> {}

impl<T> From<Gc<T>> for Value {
    #[inline(always)]
    fn from(handle: Gc<T>) -> Self {
        handle.0
    }
}

/// A [`Gc`] as the heap stores it.
pub(crate) struct GcSlot<T>(Slot, PhantomData<T>);

impl<T> GcSlot<T> {
    #[inline]
    pub fn new(handle: &Gc<T>) -> Self {
        Self(Slot::copy_of(&handle.0), PhantomData)
    }

    #[inline]
    pub fn get(&self) -> Gc<T> {
        Gc(self.0.get(), PhantomData)
    }

    /// Looks at the handle without rooting it. The reference must not be kept across a safe point or a write.
    #[inline(always)]
    pub fn peek(&self) -> &Gc<T> {
        // SAFETY: `Gc` is a transparent wrapper, and the slot holds one of this type.
        unsafe { &*std::ptr::from_ref(self.0.peek()).cast::<Gc<T>>() }
    }
}

impl<T> Clone for GcSlot<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<T> Trace for GcSlot<T> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}
