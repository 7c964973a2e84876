//! Makes an instance in a store, without running its start function.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use wasmi::errors::{ErrorKind as Failure, InstantiationError};
use wasmi::{Extern, ExternType, Instance, RefType};

use super::api::Api;
use super::binary::{Entity, Import, ImportType, Sort};
use super::global::GlobalData;
use super::group::{self, Group, Identity};
use super::memory::MemoryData;
use super::table::TableData;
use super::values::lower_reference;
use super::{errors, function, module};
use crate::builtins::prelude::*;

/// During a merge, what takes the place of each entity of the group that is leaving.
pub(super) type Successors = FxHashMap<Identity, Extern>;

/// Where a memory, a table or a global is, if it is in a store.
pub(super) fn place_of(object: &Object) -> Option<(Gc<Group>, Extern)> {
    fn widen((group, handle): (Gc<Group>, impl Into<Extern>)) -> (Gc<Group>, Extern) {
        (group, handle.into())
    }
    match (object.data::<MemoryData>(), object.data::<TableData>()) {
        (Some(memory), _) => Some(widen(memory.place.get())),
        (_, Some(table)) => Some(widen(table.place.get())),
        _ => Some(widen(object.data::<GlobalData>()?.place.get()?.get())),
    }
}

fn resolve(
    cx: &mut Context,
    group: &Gc<Group>,
    import: &Import,
    object: &Object,
    successors: &Successors,
) -> Option<Extern> {
    let successor = |handle: Extern| successors.get(&Identity::of(handle)).copied();
    if let ImportType::Function(ty) = &import.ty {
        let reference = match function::record_of(object.as_value()) {
            Some(record) => match successor(record.place.get().1.into()) {
                Some(successor) => return Some(successor),
                None => lower_reference(group, RefType::Func, object.as_value()),
            },
            None => group.admit_import(object.as_value(), ty),
        };
        group.pin(&reference.into());
        return reference.as_func()?.val().map(|&&function| function.into());
    }
    match place_of(object) {
        Some((home, handle)) if home == *group => Some(handle),
        Some((_, handle)) => successor(handle),
        None => Some(object.data::<GlobalData>()?.import_into(cx, object, group).into()),
    }
}

/// The `imports` have the right types, and those that have a place are in `group` or have successors there.
pub(super) fn link(
    cx: &mut Context,
    api: Api,
    group: &Gc<Group>,
    module: &Object,
    imports: &[Object],
    successors: &Successors,
) -> Completion<Instance> {
    let binary = &module::require(cx, api, module.as_value())?.binary;
    let loaded = group.code.load(cx, api, binary)?;
    let mut by_sort: [VecDeque<Extern>; 4] = Default::default();
    for (import, object) in binary.imports.iter().zip(imports) {
        by_sort[import.entity.sort as usize].extend(resolve(cx, group, import, object, successors));
    }
    // `wasmi` does not keep the module's order.
    let externs: Vec<_> =
        loaded.imports().filter_map(|import| by_sort[sort_of(import.ty()) as usize].pop_front()).collect();
    group.add_weight(binary.instance_size());
    let instance = group::run(cx, group, |store| Instance::new(store, &loaded, &externs))?.map_err(|error| {
        let problem = match error.kind() {
            Failure::Instantiation(InstantiationError::ElementSegmentDoesNotFit { .. }) => "an element segment",
            Failure::Memory(_) => "a data segment",
            Failure::Instantiation(InstantiationError::FailedToInstantiateMemory(_)) => {
                return api.range_error(cx, "Out of memory: Cannot allocate Wasm memory for new instance");
            }
            Failure::Instantiation(InstantiationError::FailedToInstantiateTable(_)) => {
                return api.range_error(cx, "a table's initial size is larger than the implementation's limit");
            }
            _ => return api.error(cx, errors::LINK, error),
        };
        if binary.imports.iter().any(|import| matches!(import.ty, ImportType::Table(RefType::Func, _))) {
            group.has_strays.set(true);
        }
        api.error(cx, errors::RUNTIME, format_args!("{problem} is out of bounds"))
    })?;
    Ok(instance)
}

fn sort_of(ty: &ExternType) -> Sort {
    match ty {
        ExternType::Func(_) => Sort::Function,
        ExternType::Table(_) => Sort::Table,
        ExternType::Memory(_) => Sort::Memory,
        ExternType::Global(_) => Sort::Global,
    }
}

/// What the prepared module of an instance exports.
pub(super) fn entities_of(group: &Group, instance: Instance) -> FxHashMap<Entity, Extern> {
    group.with_store(|store| {
        let exports = instance.exports(&store);
        exports.filter_map(|export| Some((Entity::from_name(export.name())?, export.into_extern()))).collect()
    })
}
