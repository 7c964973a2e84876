//! A `wasmi` store as a box of our heap.
//!
//! A store frees nothing before its own end, and its instances can import only what it holds. So each *group* of
//! instances that share memories, tables or mutable globals has one, and the collector frees it whole. The store holds no
//! JavaScript value, only numbers in the group's list of [guests](super::guests), which is traced. Functions and
//! immutable globals cross between groups without joining them. An instance that needs two groups [merges](super::merge)
//! them.

use std::cell::{Cell, RefCell};
use std::ptr::NonNull;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use wasmi::errors::{LimiterError, MemoryError, TableError};
use wasmi::{AsContextMut, Caller, Extern, ResourceLimiter, StoreContextMut, TrapCode};

use super::code::Code;
use super::guests::Guests;
use super::{memory, table};
use crate::builtins::array_buffer::Buffer;
use crate::builtins::prelude::*;
use crate::heap::{self, GcSlot};

const STORE_SIZE: usize = 2 << 10;
const ELEMENT_SIZE: usize = 4;
/// About a millisecond of work.
pub(super) const FUEL: u64 = 1 << 20;

pub(super) type Store<'a> = StoreContextMut<'a, Account>;

/// Tells an entity from all others, in any store. The handles of `wasmi` can be neither compared nor hashed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Identity(std::mem::Discriminant<Extern>, u64);

impl Identity {
    pub fn of(handle: impl Into<Extern>) -> Self {
        let handle = handle.into();
        // SAFETY: each is two 32-bit numbers, of its store and of its place there, which leave no room for padding.
        let bits = unsafe {
            match handle {
                Extern::Func(it) => std::mem::transmute::<wasmi::Func, u64>(it),
                Extern::Table(it) => std::mem::transmute::<wasmi::Table, u64>(it),
                Extern::Memory(it) => std::mem::transmute::<wasmi::Memory, u64>(it),
                Extern::Global(it) => std::mem::transmute::<wasmi::Global, u64>(it),
            }
        };
        Self(std::mem::discriminant(&handle), bits)
    }
}

/// Where the entity of a JavaScript object is. A merge changes it.
pub(super) struct Place<H> {
    group: RefCell<GcSlot<Group>>,
    handle: Cell<H>,
}

impl<H> Trace for Place<H> {
    fn trace(&self, tracer: &mut Tracer) {
        self.group.trace(tracer);
    }
}

impl<H: Copy> Place<H> {
    pub fn new(group: &Gc<Group>, handle: H) -> Self {
        Self { group: RefCell::new(GcSlot::new(group)), handle: Cell::new(handle) }
    }

    #[inline]
    pub fn get(&self) -> (Gc<Group>, H) {
        (self.group.borrow().get(), self.handle.get())
    }

    pub fn set(&self, group: &Gc<Group>, handle: H) {
        self.group.replace(GcSlot::new(group));
        self.handle.set(handle);
    }
}

/// Whether a script or an instance has made an item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Script,
    Instance,
}

/// A memory, a table or a mutable global.
#[derive(Clone)]
pub(super) struct Item {
    pub object: Slot,
    pub handle: Extern,
    pub origin: Origin,
}
traced!(Item { object });

/// An instance, and what it takes to make it again.
#[derive(Clone)]
pub(super) struct Resident {
    pub module: Slot,
    pub imports: Vec<Slot>,
    pub instance: wasmi::Instance,
}
traced!(Resident { module, imports });

pub(super) struct Group {
    store: RefCell<wasmi::Store<Account>>,
    /// The way to the store while it is calling out, and nothing else is using it.
    caller: Cell<Option<NonNull<Caller<'static, Account>>>>,
    /// How many [`Busy`] there are.
    uses: Cell<usize>,
    pub code: Rc<Code>,
    pub items: RefCell<Vec<Item>>,
    pub residents: RefCell<Vec<Resident>>,
    pub guests: RefCell<Guests>,
    /// The number that each function has in its module, which is its name.
    pub function_numbers: RefCell<FxHashMap<Identity, u32>>,
    /// The function objects that have been made.
    pub functions: RefCell<FxHashMap<Identity, Slot>>,
    /// Whether an instantiation has failed after it may have written to a table. Its state is then in use, and hidden.
    pub has_strays: Cell<bool>,
}

impl Trace for Group {
    fn trace(&self, tracer: &mut Tracer) {
        if tracer.is_full() {
            self.sweep_guests();
        }
        self.items.trace(tracer);
        self.residents.trace(tracer);
        self.guests.trace(tracer);
        self.functions.trace(tracer);
    }
}

/// While one lives, Rust or WebAssembly frames may hold references into the store. So no guest is freed, and the group is
/// not merged into another.
pub(super) struct Busy<'a>(&'a Group);

impl Drop for Busy<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.uses.set(self.0.uses.get() - 1);
    }
}

/// Puts a value in a cell when it is dropped.
struct Restore<'a, T: Copy>(&'a Cell<T>, T);

impl<T: Copy> Drop for Restore<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.0.set(self.1);
    }
}

impl Group {
    pub fn new(code: Rc<Code>) -> Gc<Self> {
        let account =
            Account { entry: None, stop: None, has_grown: false, last_growth: 0, weight: Weight::new(STORE_SIZE) };
        let mut store = wasmi::Store::new(&code.engine, account);
        store.limiter(|account| account);
        Gc::new(Self {
            store: RefCell::new(store),
            caller: Cell::new(None),
            uses: Cell::new(0),
            code,
            items: RefCell::default(),
            residents: RefCell::default(),
            guests: RefCell::default(),
            function_numbers: RefCell::default(),
            functions: RefCell::default(),
            has_strays: Cell::new(false),
        })
    }

    #[inline]
    pub fn busy(&self) -> Busy<'_> {
        self.uses.set(self.uses.get() + 1);
        Busy(self)
    }

    /// Whether all that the store holds can be found from its items, and nothing else refers to it.
    pub fn is_at_rest(&self) -> bool {
        self.uses.get() == 0 && !self.has_strays.get()
    }

    /// Lends the store to `work`, which must neither call a function nor make or grow a memory or a table.
    #[inline]
    pub fn with_store<T>(&self, work: impl FnOnce(Store<'_>) -> T) -> T {
        let restore = Restore(&self.caller, self.caller.take());
        let mut own;
        work(match restore.1 {
            // SAFETY: `call_out` is waiting further up the stack, and has lent its caller to the cell, which is now empty.
            Some(mut caller) => unsafe { caller.as_mut() }.as_context_mut(),
            None => {
                own = self.store.borrow_mut();
                own.as_context_mut()
            }
        })
    }

    /// The bytes that count for the store.
    pub fn weight(&self) -> usize {
        self.with_store(|store| store.data().weight.get())
    }

    pub fn add_weight(&self, bytes: usize) {
        self.with_store(|store| store.data().add(bytes));
    }

    pub fn add_item(&self, object: &Object, handle: impl Into<Extern>, origin: Origin) {
        self.items.borrow_mut().push(Item { object: Slot::new(object), handle: handle.into(), origin });
    }

    /// Brings the buffers up to date with their memories.
    #[cold]
    fn refresh_buffers(&self) {
        for item in self.items.borrow().iter().filter(|item| matches!(item.handle, Extern::Memory(_))) {
            if let Some(memory) = item.object.get().data::<memory::MemoryData>() {
                memory.refresh_buffer();
            }
        }
    }
}

/// A host may call back into the engine from inside `Object::with_bytes`.
#[inline]
pub(super) fn require_no_loan(cx: &mut Context) -> Completion<()> {
    if Buffer::any_foreign_is_lent() {
        return Err(cx.type_error("WebAssembly cannot run while the host is using the bytes of a memory"));
    }
    Ok(())
}

/// Lends the store to `work`, which may do anything with it. What a script that it calls throws comes out here.
#[inline]
pub(super) fn run<T>(cx: &mut Context, group: &Gc<Group>, work: impl FnOnce(&mut Store<'_>) -> T) -> Completion<T> {
    require_no_loan(cx)?;
    let _busy = group.busy();
    let _refresh = Refresh(group);
    group.with_store(|store| {
        let mut entered = Entered::new(store, Entry { cx: NonNull::from(cx), group: NonNull::from(group) });
        let result = work(&mut entered.store);
        entered.store.data_mut().stop.take().map_or(Ok(result), Err)
    })
}

/// Refreshes the buffers if a memory has grown, even when a panic of the host's passes through.
struct Refresh<'a>(&'a Group);

impl Drop for Refresh<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.0.with_store(|mut store| std::mem::take(&mut store.data_mut().has_grown)) {
            self.0.refresh_buffers();
        }
    }
}

/// What the innermost [`run`] was given. It does not use them while its work runs.
#[derive(Clone, Copy)]
struct Entry {
    cx: NonNull<Context>,
    group: NonNull<Gc<Group>>,
}

/// A store whose account has an entry for as long as this lives.
struct Entered<'a> {
    store: Store<'a>,
    outer: Option<Entry>,
}

impl<'a> Entered<'a> {
    #[inline]
    fn new(mut store: Store<'a>, entry: Entry) -> Self {
        Self { outer: store.data_mut().entry.replace(entry), store }
    }
}

impl Drop for Entered<'_> {
    #[inline]
    fn drop(&mut self) {
        self.store.data_mut().entry = self.outer;
    }
}

/// Runs `work` for a function that the store has called. An exception ends the call as a trap, and [`run`] passes it on.
#[inline]
pub(super) fn call_out(
    mut caller: Caller<'_, Account>,
    work: impl FnOnce(&mut Context, &Gc<Group>) -> Completion<()>,
) -> Result<(), wasmi::Error> {
    let Some(mut entry) = caller.data().entry else { return Err(TrapCode::UnreachableCodeReached.into()) };
    // SAFETY: the `run` that made the entry is waiting further up the stack.
    let (cx, group) = unsafe { (entry.cx.as_mut(), entry.group.as_ref()) };
    let result = {
        let _restore = Restore(&group.caller, group.caller.replace(Some(NonNull::from(&mut caller).cast())));
        drop(Refresh(group));
        work(cx, group)
    };
    result.map_err(|thrown| {
        caller.data_mut().stop = Some(thrown);
        TrapCode::UnreachableCodeReached.into()
    })
}

/// The data of a store. It counts memories and tables towards the heap limit.
pub(super) struct Account {
    entry: Option<Entry>,
    /// What is to be thrown when `wasmi` has unwound.
    stop: Option<Thrown>,
    /// Whether a memory may have moved since the buffers were refreshed.
    has_grown: bool,
    last_growth: usize,
    weight: Weight,
}

impl Account {
    fn add(&self, bytes: usize) {
        self.weight.set(self.weight.get() + bytes);
    }

    fn grow(&mut self, current: usize, desired: usize) -> Result<bool, LimiterError> {
        let Some(mut entry) = self.entry else { return Ok(false) };
        // SAFETY: the `run` that made the entry is waiting further up the stack.
        let cx = unsafe { entry.cx.as_mut() };
        if !cx.could_allocate(desired) {
            return Ok(false);
        }
        // A drop of the host's could look at the buffer of a memory that has moved.
        if let Err(thrown) = heap::postponing_drops(|| cx.reserve(desired - current)) {
            self.stop = Some(thrown);
            return Err(LimiterError::ResourceLimiterDeniedAllocation);
        }
        self.last_growth = desired - current;
        self.add(self.last_growth);
        Ok(true)
    }

    fn take_back(&mut self) -> Result<(), LimiterError> {
        self.weight.set(self.weight.get() - std::mem::take(&mut self.last_growth));
        Ok(())
    }
}

impl ResourceLimiter for Account {
    fn memory_growing(&mut self, current: usize, desired: usize, most: Option<usize>) -> Result<bool, LimiterError> {
        let is_allowed = most.is_none_or(|most| desired <= most) && self.grow(current, desired)?;
        self.has_grown |= is_allowed;
        Ok(is_allowed)
    }

    fn table_growing(&mut self, current: usize, desired: usize, most: Option<usize>) -> Result<bool, LimiterError> {
        let most = most.unwrap_or(usize::MAX).min(table::MOST_ELEMENTS as usize);
        Ok(desired <= most && self.grow(current * ELEMENT_SIZE, desired * ELEMENT_SIZE)?)
    }

    fn memory_grow_failed(&mut self, _error: &MemoryError) -> Result<(), LimiterError> {
        self.take_back()
    }

    fn table_grow_failed(&mut self, _error: &TableError) -> Result<(), LimiterError> {
        self.take_back()
    }

    fn instances(&self) -> usize {
        usize::MAX
    }

    fn tables(&self) -> usize {
        usize::MAX
    }

    fn memories(&self) -> usize {
        usize::MAX
    }
}
