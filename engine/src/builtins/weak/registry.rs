//! `FinalizationRegistry`.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{can_be_held_weakly, require_weak, this_data};
use crate::builtins::prelude::*;
use crate::heap::{self, WeakSlot};

pub(super) const REGISTRY: Constructor = Constructor {
    name: "FinalizationRegistry",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::FinalizationRegistry, Intrinsic::FinalizationRegistryPrototype),
    parents: BASE,
    statics: &[],
    members: &[method("register", 2, register), method("unregister", 1, unregister), tag("FinalizationRegistry")],
};

struct Registration {
    target: WeakSlot,
    held: Slot,
    /// Empty if there is none, or if the target is its own token.
    token: Option<WeakSlot>,
    /// What identified the token while it lived. Another value may have the same identity later.
    token_identity: u64,
}
traced!(Registration { target, held, token });

#[derive(Default)]
pub(crate) struct Registry {
    callback: Slot,
    /// By their serial numbers.
    registrations: RefCell<FxHashMap<u64, Registration>>,
    /// The identity of each token, with the serial number that it belongs to.
    tokens: RefCell<BTreeSet<(u64, u64)>>,
    last_serial: Cell<u64>,
    weight: Weight,
}
traced!(Registry { callback, registrations });
impl ObjectData for Registry {}

impl Registry {
    fn remove(&self, serial: u64) -> Option<Value> {
        let mut registrations = self.registrations.borrow_mut();
        let registration = registrations.remove(&serial)?;
        self.tokens.borrow_mut().remove(&(registration.token_identity, serial));
        if registrations.capacity() > 64 + registrations.len() * 8 {
            registrations.shrink_to_fit();
            self.weight.set(registrations.capacity() * BYTES_FOR_REGISTRATION);
        }
        Some(registration.held.get())
    }

    /// The serial numbers of the registrations whose target has been collected, in order.
    fn due(&self) -> Vec<u64> {
        let registrations = self.registrations.borrow();
        let due = registrations.iter().filter(|(_, registration)| registration.target.get().is_none());
        let mut serials: Vec<u64> = due.map(|(&serial, _)| serial).collect();
        serials.sort_unstable();
        serials
    }
}

const BYTES_FOR_REGISTRATION: usize = size_of::<Registration>() + 24;

/// The registries of a context. One that is itself collected calls nothing any more.
#[derive(Default)]
struct Registries {
    list: OnceCell<Gc<RefCell<Vec<WeakSlot>>>>,
    /// How many collections there had been when they were last looked through.
    collections: Cell<u64>,
}

pub(super) fn queue_clean_up(cx: &mut Context) {
    let registries = cx.state::<Registries>();
    let Some(list) = registries.list.get() else { return };
    if registries.collections.replace(heap::collections()) == heap::collections() {
        return;
    }
    list.borrow_mut().retain(|registry| {
        let Some(registry) = registry.get() else { return false };
        let due = registry.data().map(Registry::due).unwrap_or_default();
        if !due.is_empty() {
            cx.enqueue_job(move |cx| clean_up(cx, &registry, &due));
        }
        true
    });
}

/// <https://tc39.es/ecma262/#sec-cleanup-finalization-registry>
fn clean_up(cx: &mut Context, registry: &Value, due: &[u64]) -> Completion<()> {
    let Some(registry) = registry.data::<Registry>() else { return Ok(()) };
    for held in due.iter().filter_map(|&serial| registry.remove(serial)) {
        registry.callback.get().require_function(cx)?.call(cx, &Value::UNDEFINED, &[held])?;
    }
    Ok(())
}

/// <https://tc39.es/ecma262/#sec-finalization-registry-cleanup-callback>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.new_target().is_some() && call.arg(0).as_function().is_none() {
        return Err(cx.type_error("FinalizationRegistry: cleanup must be callable"));
    }
    let prototype = call.prototype_for_new(cx, Intrinsic::FinalizationRegistryPrototype)?;
    let registry = Registry { callback: Slot::copy_of(call.arg(0)), ..Registry::default() };
    let registry = Value::from(Object::with_data(Some(&prototype), registry));
    let registries = cx.state::<Registries>();
    let mut list = registries.list.get_or_init(|| Gc::new(RefCell::default())).borrow_mut();
    if list.len() == list.capacity() {
        list.retain(|registry| registry.get().is_some());
        let live = list.len();
        list.reserve(live);
    }
    list.push(WeakSlot::new(&registry));
    Ok(registry)
}

/// <https://tc39.es/ecma262/#sec-finalization-registry.prototype.register>
fn register(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let registry: &Registry = this_data(cx, call, "FinalizationRegistry", "register")?;
    let target = require_weak(cx, call.arg(0), "FinalizationRegistry.prototype.register: invalid target")?;
    let (held, token) = (call.arg(1), call.arg(2));
    if target.same_value(held) {
        return Err(cx.type_error("FinalizationRegistry.prototype.register: target and holdings must not be same"));
    }
    let serial = registry.last_serial.get() + 1;
    registry.last_serial.set(serial);
    if !token.is_undefined() {
        registry.tokens.borrow_mut().insert((require_token(cx, token)?.bits(), serial));
    }
    let registration = Registration {
        target: WeakSlot::new(target),
        held: Slot::copy_of(held),
        token: (!token.is_undefined() && !token.same_value(target)).then(|| WeakSlot::new(token)),
        token_identity: token.bits(),
    };
    let mut registrations = registry.registrations.borrow_mut();
    registrations.insert(serial, registration);
    registry.weight.set(registrations.capacity() * BYTES_FOR_REGISTRATION);
    Ok(Value::UNDEFINED)
}

fn require_token<'a>(cx: &mut Context, token: &'a Value) -> Completion<&'a Value> {
    if !can_be_held_weakly(token) {
        return Err(cx.type_error(format!("Invalid unregisterToken ('{}')", token.describe_bare())));
    }
    Ok(token)
}

/// <https://tc39.es/ecma262/#sec-finalization-registry.prototype.unregister>
fn unregister(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let registry: &Registry = this_data(cx, call, "FinalizationRegistry", "unregister")?;
    let identity = require_token(cx, call.arg(0))?.bits();
    let has_live_token = |serial: &u64| {
        let registrations = registry.registrations.borrow();
        registrations.get(serial).is_some_and(|found| found.token.as_ref().unwrap_or(&found.target).get().is_some())
    };
    let serials: Vec<u64> = (registry.tokens.borrow().range((identity, 0)..=(identity, u64::MAX)))
        .map(|&(_, serial)| serial)
        .filter(has_live_token)
        .collect();
    for &serial in &serials {
        registry.remove(serial);
    }
    Ok((!serials.is_empty()).into())
}
