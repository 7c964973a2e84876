//! Exported functions, and calls in both directions.

use std::cell::Cell;

use wasmi::{Func, FuncType, ResumableCall, Val, ValType};

use super::errors;
use super::group::{self, FUEL, Group, Identity, Place};
use super::values::{self, Datum};
use crate::builtins::prelude::*;

/// Each call into WebAssembly has a stack of its own, which the native one does not limit.
const MOST_NESTED_CALLS: usize = 5_000;

/// The one capture of an exported function.
pub(super) struct Exported {
    pub place: Place<Func>,
    pub ty: FuncType,
    has_vectors: bool,
}
traced!(Exported { place });

/// `None` unless the value is an exported function.
pub(super) fn record_of(value: &Value) -> Option<Gc<Exported>> {
    Gc::from_value(&value.as_object()?.capture(0)).cloned()
}

/// <https://webassembly.github.io/spec/js-api/#a-new-exported-function>
pub(super) fn object_for(cx: &mut Context, group: &Gc<Group>, function: Func) -> Value {
    let identity = Identity::of(function);
    if let Some(object) = group.functions.borrow().get(&identity) {
        return object.get();
    }
    let ty = group.with_store(|store| function.ty(store));
    let name = group.function_numbers.borrow().get(&identity).map(u32::to_string).unwrap_or_default();
    let native = Native::new(cx, name.as_str().into(), ty.params().len() as u32, call_exported);
    let has_vectors = ty.params().contains(&ValType::V128) || ty.results().contains(&ValType::V128);
    let record = Gc::new(Exported { place: Place::new(group, function), ty, has_vectors });
    let object = native.capturing(&[record.into()]).build(cx);
    group.functions.borrow_mut().insert(identity, Slot::new(&object));
    object.into()
}

/// Lends `work` a list of `length` blanks, which is on the stack if it is short.
#[inline]
fn with_list<Item: Clone, T>(length: usize, blank: Item, work: impl FnOnce(&mut [Item]) -> T) -> T {
    let mut short: [Item; 8] = std::array::from_fn(|_| blank.clone());
    let mut long;
    work(match short.get_mut(..length) {
        Some(list) => list,
        None => {
            long = vec![blank; length];
            &mut long
        }
    })
}

/// <https://webassembly.github.io/spec/js-api/#call-an-exported-function>
fn call_exported(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let record = record_of(call.callee.as_value()).filter(|record| !record.read().has_vectors);
    let record = record.ok_or_else(|| values::incompatible(cx))?;
    let Exported { place, ty, .. } = record.read();
    let (group, function) = place.get();
    group.sweep_guests_if_due();
    let _busy = group.busy();
    with_list(ty.params().len() + ty.results().len(), Val::I32(0), |list| {
        let (arguments, results) = list.split_at_mut(ty.params().len());
        for (index, (argument, &ty)) in arguments.iter_mut().zip(ty.params()).enumerate() {
            *argument = Datum::from_js(cx, call.arg(index), ty)?.lower(&group);
        }
        invoke(cx, &group, function, arguments, results)?;
        let mut to_js = |result| Datum::lift(cx, &group, result).into_js(cx);
        match &*results {
            [] => Ok(Value::UNDEFINED),
            [result] => to_js(result),
            several => {
                let several = several.iter().map(to_js).collect::<Completion<Vec<_>>>()?;
                Ok(Object::new_array(cx, several).into())
            }
        }
    })
}

thread_local! {
    static NESTED_CALLS: Cell<usize> = const { Cell::new(0) };
}

/// Counts among `NESTED_CALLS` while it lives.
struct NestedCall;

impl NestedCall {
    #[inline]
    fn start(cx: &mut Context) -> Completion<Self> {
        if NESTED_CALLS.get() == MOST_NESTED_CALLS {
            return Err(errors::stack_overflow(cx));
        }
        NESTED_CALLS.set(NESTED_CALLS.get() + 1);
        Ok(Self)
    }
}

impl Drop for NestedCall {
    #[inline]
    fn drop(&mut self) {
        NESTED_CALLS.set(NESTED_CALLS.get() - 1);
    }
}

/// Calls a function of the group's store. Each time that its fuel runs out is a safe point.
pub(super) fn invoke(
    cx: &mut Context,
    group: &Gc<Group>,
    function: Func,
    arguments: &[Val],
    results: &mut [Val],
) -> Completion<()> {
    let _busy = group.busy();
    let _nested = NestedCall::start(cx)?;
    let mut progress = group::run(cx, group, |store| function.call_resumable(store, arguments, results))?;
    loop {
        let paused = match progress {
            Ok(ResumableCall::Finished) => return Ok(()),
            Ok(ResumableCall::OutOfFuel(paused)) => paused,
            Ok(ResumableCall::HostTrap(trapped)) => return Err(errors::trap(cx, trapped.host_error())),
            Err(error) => return Err(errors::trap(cx, &error)),
        };
        cx.poll()?;
        progress = group::run(cx, group, |store| {
            store.set_fuel(FUEL.saturating_add(paused.required_fuel()))?;
            paused.resume(store, results)
        })?;
    }
}

/// <https://webassembly.github.io/spec/js-api/#run-a-host-function>
pub(super) fn call_script(
    cx: &mut Context,
    group: &Gc<Group>,
    callable: &Value,
    arguments: &[Val],
    results: &mut [Val],
) -> Completion<()> {
    if results.iter().any(|result| result.ty() == ValType::V128) {
        return Err(values::incompatible(cx));
    }
    let returned = with_list(arguments.len(), Value::UNDEFINED, |list| {
        for (value, argument) in list.iter_mut().zip(arguments) {
            *value = Datum::lift(cx, group, argument).into_js(cx)?;
        }
        callable.require_function(cx)?.call(cx, &Value::UNDEFINED, list)
    })?;
    let several = if results.len() > 1 { Some(returned.iterate(cx)?) } else { None };
    if several.as_ref().is_some_and(|several| several.len() != results.len()) {
        return Err(cx.type_error("multi-return length mismatch"));
    }
    for (result, value) in results.iter_mut().zip(several.as_deref().unwrap_or(std::slice::from_ref(&returned))) {
        *result = Datum::from_js(cx, value, result.ty())?.lower(group);
    }
    Ok(())
}

/// Calls a function that another group has exported. Numbers and vectors keep their bits.
pub(super) fn call_across(
    cx: &mut Context,
    group: &Gc<Group>,
    exported: &Value,
    arguments: &[Val],
    results: &mut [Val],
) -> Completion<()> {
    cx.poll()?;
    let (other, function) = record_of(exported).ok_or_else(|| values::incompatible(cx))?.read().place.get();
    other.sweep_guests_if_due();
    let _busy = other.busy();
    with_list(arguments.len(), Val::I32(0), |list| {
        for (carried, argument) in list.iter_mut().zip(arguments) {
            *carried = Datum::lift(cx, group, argument).lower(&other);
        }
        invoke(cx, &other, function, list, results)
    })?;
    for result in results {
        *result = Datum::lift(cx, &other, result).lower(group);
    }
    Ok(())
}
