//! The JavaScript values that a store refers to: its `externref`s, and the functions that it can call out to.
//!
//! The store's entity for a guest cannot be freed. It holds only the guest's number, so it serves for another one once no
//! table or global has it.

use foldhash::HashMap;
use rustc_hash::FxHashMap;
use wasmi::{Extern, ExternRef, Func, FuncType, Nullable, Ref, Val};

use super::function;
use super::group::{Group, Identity, Store};
use crate::builtins::prelude::*;

/// With what the store and the maps take for it.
const GUEST_SIZE: usize = 160;
const FEWEST_BEFORE_SWEEP: usize = 1024;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Role {
    Extern,
    /// A function that another group has exported.
    Bridge(FuncType),
    /// Any other function.
    Import,
}

struct Guest {
    /// A hole while the number is free.
    value: Slot,
    reference: Ref,
    role: Role,
    /// Whether an instance has imported it, so that code can get at it whatever the tables hold.
    is_pinned: bool,
}
traced!(Guest { value });

#[derive(Default)]
pub(super) struct Guests {
    all: Vec<Guest>,
    /// By the bits of the value, and whether it is a bridge.
    numbers: HashMap<(u64, bool), usize>,
    bridges: FxHashMap<Identity, usize>,
    free: HashMap<Role, Vec<usize>>,
    /// How many have come since the last sweep, and how many references that had to look at.
    arrivals: usize,
    last_effort: usize,
}
traced!(Guests { all });

impl Guests {
    fn number_of(&self, store: &Store<'_>, reference: Ref) -> Option<usize> {
        match reference {
            Ref::Extern(reference) => reference.val()?.data(store).downcast_ref().copied(),
            Ref::Func(function) => self.bridges.get(&Identity::of(*function.val()?)).copied(),
        }
    }
}

impl Group {
    pub fn guest(&self, number: usize) -> Value {
        self.guests.borrow().all[number].value.get()
    }

    /// The value of an `externref`, or the function object that a bridge leads to.
    pub fn guest_behind(&self, reference: Ref) -> Option<Value> {
        let number = self.with_store(|store| self.guests.borrow().number_of(&store, reference))?;
        Some(self.guest(number)).filter(|value| !value.is_hole())
    }

    /// Adds a guest, whose entity `make` makes from its number.
    fn add_guest(&self, value: &Value, role: Role, make: impl FnOnce(Store<'_>, usize) -> Ref) -> (usize, Ref) {
        let number = self.guests.borrow().all.len();
        let reference = self.with_store(|store| make(store, number));
        let is_pinned = role == Role::Import;
        self.guests.borrow_mut().all.push(Guest { value: Slot::copy_of(value), reference, role, is_pinned });
        self.add_weight(GUEST_SIZE);
        (number, reference)
    }

    /// As [`add_guest`](Self::add_guest), unless the value is one already or there is a free entity.
    fn admit(&self, value: &Value, role: Role, make: impl FnOnce(Store<'_>, usize) -> Ref) -> Ref {
        let key = (value.bits(), role != Role::Extern);
        let mut guests = self.guests.borrow_mut();
        if let Some(&number) = guests.numbers.get(&key) {
            return guests.all[number].reference;
        }
        guests.arrivals += 1;
        if let Some(number) = guests.free.get_mut(&role).and_then(Vec::pop) {
            guests.numbers.insert(key, number);
            guests.all[number].value.set(value);
            return guests.all[number].reference;
        }
        drop(guests);
        let (number, reference) = self.add_guest(value, role, make);
        let mut guests = self.guests.borrow_mut();
        guests.numbers.insert(key, number);
        if let Ref::Func(Nullable::Val(bridge)) = reference {
            guests.bridges.insert(Identity::of(bridge), number);
        }
        reference
    }

    pub fn admit_extern(&self, value: &Value) -> Ref {
        self.admit(value, Role::Extern, |store, number| Ref::Extern(ExternRef::new(store, number).into()))
    }

    /// A function that calls `exported`, which is another group's.
    pub fn admit_bridge(&self, exported: &Value, ty: &FuncType) -> Ref {
        self.admit(exported, Role::Bridge(ty.clone()), |store, number| {
            Ref::Func(caller_of(store, ty, number, function::call_across).into())
        })
    }

    /// A new function that calls one of JavaScript's.
    pub fn admit_import(&self, callable: &Value, ty: &FuncType) -> Ref {
        let make = |store: Store<'_>, number| Ref::Func(caller_of(store, ty, number, function::call_script).into());
        self.add_guest(callable, Role::Import, make).1
    }

    /// Keeps the guest that this refers to, if any, as long as the group.
    pub fn pin(&self, value: &Val) {
        let mut guests = self.guests.borrow_mut();
        if let Some(number) = as_reference(value).and_then(|it| self.with_store(|store| guests.number_of(&store, it))) {
            guests.all[number].is_pinned = true;
        }
    }

    /// Sweeps if enough guests have come to pay for it.
    #[inline]
    pub fn sweep_guests_if_due(&self) {
        let guests = self.guests.borrow();
        if guests.arrivals > FEWEST_BEFORE_SWEEP.max(guests.last_effort / 2) {
            drop(guests);
            self.sweep_guests();
        }
    }

    /// Lets go of the guests that no table or global has. It looks at no object, so it can run during a collection.
    pub fn sweep_guests(&self) {
        if !self.is_at_rest() || self.guests.borrow().numbers.is_empty() {
            return;
        }
        let guests = &mut *self.guests.borrow_mut();
        let mut is_kept: Vec<_> = guests.all.iter().map(|guest| guest.is_pinned || guest.value.is_hole()).collect();
        let mut effort = guests.numbers.len() / 2;
        self.with_store(|store| {
            let mut keep = |reference: Option<Ref>| {
                effort += 1;
                if let Some(number) = reference.and_then(|reference| guests.number_of(&store, reference)) {
                    is_kept[number] = true;
                }
            };
            for item in self.items.borrow().iter() {
                match item.handle {
                    Extern::Table(table) => (0..table.size(&store)).for_each(|index| keep(table.get(&store, index))),
                    Extern::Global(global) => keep(as_reference(&global.get(&store))),
                    Extern::Func(_) | Extern::Memory(_) => {}
                }
            }
        });
        guests.numbers.retain(|_, number| is_kept[*number]);
        for (number, guest) in guests.all.iter().enumerate().filter(|&(number, _)| !is_kept[number]) {
            guest.value.put(Slot::hole());
            guests.free.entry(guest.role.clone()).or_default().push(number);
        }
        guests.arrivals = 0;
        guests.last_effort = effort;
    }
}

pub(super) fn as_reference(value: &Val) -> Option<Ref> {
    match *value {
        Val::FuncRef(function) => Some(Ref::Func(function)),
        Val::ExternRef(reference) => Some(Ref::Extern(reference)),
        _ => None,
    }
}

/// Calls a guest with some arguments, and replaces each result, which starts as some value of its type.
type CallGuest = fn(&mut Context, &Gc<Group>, &Value, &[Val], &mut [Val]) -> Completion<()>;

fn caller_of(store: Store<'_>, ty: &FuncType, number: usize, call: CallGuest) -> Func {
    Func::new(store, ty.clone(), move |caller, arguments, results| {
        super::group::call_out(caller, |cx, group| call(cx, group, &group.guest(number), arguments, results))
    })
}
