//! Environments: the heap boxes that hold the variables of a scope which closures can reach.

use std::mem::MaybeUninit;

use crate::Value;
use crate::heap::{self, BoxRef, ENVIRONMENT, Head, Slot, Trace, Tracer, traced};

/// The most captured variables in one scope.
pub(super) const MOST_CELLS: u32 = 1 << 22;

/// Followed by its cells.
#[repr(C)]
struct Record {
    head: Head,
    length: u32,
    parent: Slot,
}

#[repr(C)]
struct Sized<const CELLS: usize>(Record, MaybeUninit<[Slot; CELLS]>);

impl Record {
    #[inline(always)]
    fn cells(&self) -> *mut [Slot] {
        let first = std::ptr::with_exposed_provenance_mut(std::ptr::from_ref(self).addr() + size_of::<Self>());
        std::ptr::slice_from_raw_parts_mut(first, self.length as usize)
    }
}

impl Drop for Record {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: a record is dropped only in its box, where its cells follow it.
        unsafe { self.cells().drop_in_place() };
    }
}

pub(crate) fn trace_environment(target: BoxRef, tracer: &mut Tracer) {
    let record = Environment(target).record();
    record.parent.trace(tracer);
    // SAFETY: the cells were filled before the next safe point.
    unsafe { &*record.cells() }.trace(tracer);
}

/// An environment that something else keeps alive.
#[derive(Clone, Copy)]
pub(super) struct Environment(BoxRef);

impl Environment {
    /// A new environment, as the value that roots it. `cell` must not reach a safe point.
    #[inline]
    pub fn create(parent: &Value, length: u32, mut cell: impl FnMut(u32) -> Slot) -> Value {
        let target = allocate(Record { head: Head::new(ENVIRONMENT), length, parent: Slot::copy_of(parent) });
        let cells = Self(target).record().cells().cast::<Slot>();
        // SAFETY: the box has room for `length` cells, and the value takes over its one root.
        unsafe {
            (0..length).for_each(|index| cells.add(index as usize).write(cell(index)));
            Value::from_cell(target)
        }
    }

    /// The environment that the builder knows `value` to be.
    #[inline(always)]
    pub fn of(value: &Value) -> Self {
        debug_assert!(value.as_box().is_some_and(|target| target.kind() == ENVIRONMENT));
        // SAFETY: as the builder knows. It is a record of the engine, so subtracting the tag gives its address.
        Self(unsafe { BoxRef::from_address(value.cell_address()) })
    }

    #[inline(always)]
    fn record<'a>(self) -> &'a Record {
        // SAFETY: the box is an environment, and alive.
        unsafe { &*self.0.data() }
    }

    pub fn as_box(self) -> BoxRef {
        self.0
    }

    #[inline(always)]
    pub fn parent<'a>(self) -> &'a Value {
        self.record().parent.peek()
    }

    /// A cell that the scope's bindings name. Write to it only through [`set`](Self::set).
    #[inline(always)]
    pub fn cell<'a>(self, index: u32) -> &'a Slot {
        debug_assert!(index < self.record().length);
        // SAFETY: the environment was made with the scope's number of cells.
        unsafe { &*self.0.data::<Record>().add(1).cast::<Slot>().add(index as usize) }
    }

    #[inline(always)]
    pub fn set(self, index: u32, value: Slot) {
        self.0.touch();
        self.cell(index).put(value);
    }

    /// A new environment with the same parent and values, for the next round of a loop.
    pub fn duplicate(self) -> Value {
        Self::create(self.parent(), self.record().length, |index| self.cell(index).clone())
    }
}

#[inline(always)]
fn allocate(record: Record) -> BoxRef {
    #[inline(always)]
    fn small<const CELLS: usize>(record: Record) -> BoxRef {
        // SAFETY: this is the layout of an environment.
        unsafe { heap::allocate(Sized::<CELLS>(record, MaybeUninit::uninit())) }
    }
    match record.length {
        0..=1 => small::<1>(record),
        2..=3 => small::<3>(record),
        4..=5 => small::<5>(record),
        6..=9 => small::<9>(record),
        10..=15 => small::<15>(record),
        16..=35 => small::<35>(record),
        _ => allocate_large(record),
    }
}

#[inline(never)]
fn allocate_large(record: Record) -> BoxRef {
    fn large<const CELLS: usize>(record: Record) -> BoxRef {
        let mut space = Box::<Sized<CELLS>>::new_uninit();
        // SAFETY: only the record needs a value, and this is the layout of an environment.
        unsafe {
            space.as_mut_ptr().cast::<Record>().write(record);
            heap::allocate_boxed(space.assume_init())
        }
    }
    assert!(record.length <= MOST_CELLS, "the builder refuses wider scopes");
    match record.length {
        0..=128 => large::<128>(record),
        129..=512 => large::<512>(record),
        513..=4096 => large::<4096>(record),
        4097..=32768 => large::<32768>(record),
        32769..=262_144 => large::<262_144>(record),
        _ => large::<{ MOST_CELLS as usize }>(record),
    }
}

/// A variable of a module or of the global scope, as the heap stores it.
#[derive(Clone)]
pub(crate) struct Variable {
    environment: Slot,
    index: u32,
}
traced!(Variable { environment });

impl Variable {
    /// A variable of its own.
    pub fn new(value: Value) -> Self {
        Self::within(&Environment::create(Value::undefined_ref(), 1, |_| Slot::copy_of(&value)), 0)
    }

    pub(super) fn within(environment: &Value, index: u32) -> Self {
        Self { environment: Slot::copy_of(environment), index }
    }

    pub(super) fn place(&self) -> (Environment, u32) {
        (Environment::of(self.environment.peek()), self.index)
    }

    /// The value, or `None` before it is initialised.
    pub fn get(&self) -> Option<Value> {
        Some(self.place().0.cell(self.index).get()).filter(|value| !value.is_hole())
    }

    pub fn set(&self, value: Value) {
        self.place().0.set(self.index, Slot::new(value));
    }
}
