//! Chooses the group for a new instance, and brings its imports there.
//!
//! Nothing can move between stores. So a group is merged into another by making its instances again there, without their
//! start functions, and copying all that has changed since. Then its objects are pointed at the copies.

use wasmi::{Extern, Global, Memory, Ref, Table, Val};

use super::api::Api;
use super::global::GlobalData;
use super::group::{self, Group, Identity, Item, Origin, Resident};
use super::guests::as_reference;
use super::link::{self, Successors};
use super::memory::MemoryData;
use super::module::ModuleData;
use super::table::TableData;
use super::values::{lift_reference, lower_reference};
use super::{errors, function};
use crate::builtins::prelude::*;

/// Copying this many bytes costs less than translating a module again.
const CHEAP_TO_COPY: usize = 256 << 10;
const SYSTEM_PAGE: usize = 4 << 10;

/// The group in which `module` can have these imports.
pub(super) fn gather(cx: &mut Context, api: Api, module: &ModuleData, imports: &[Object]) -> Completion<Gc<Group>> {
    let mut groups: Vec<Gc<Group>> = Vec::new();
    for (group, _) in imports.iter().filter_map(link::place_of) {
        if !groups.contains(&group) {
            groups.push(group);
        }
    }
    if groups.iter().filter(|group| !group.is_at_rest()).count() > 1 {
        let problem = "joining memories, tables or globals of two separate instances is not supported while both are \
            running, or after an instantiation has trapped on them";
        return Err(api.error(cx, errors::LINK, problem));
    }
    let stays = |group: &&Gc<Group>| {
        !group.is_at_rest() || !group.residents.borrow().is_empty() || group.weight() > CHEAP_TO_COPY
    };
    let target = groups.iter().filter(stays).max_by_key(|group| (!group.is_at_rest(), group.weight()));
    let target = target.cloned().unwrap_or_else(|| Group::new(module.code()));
    for source in groups.iter().filter(|&group| *group != target) {
        let _busy = (source.busy(), target.busy());
        let mut merge = Merge { api, source, target: &target, successors: Successors::default() };
        let residents = merge.rebuild(cx)?;
        merge.copy_state(cx);
        merge.commit(residents);
    }
    Ok(target)
}

struct Merge<'a> {
    api: Api,
    source: &'a Gc<Group>,
    target: &'a Gc<Group>,
    successors: Successors,
}

impl Merge<'_> {
    fn successor(&self, handle: impl Into<Extern>) -> Option<Extern> {
        self.successors.get(&Identity::of(handle)).copied()
    }

    fn no_room(&self, cx: &mut Context) -> Thrown {
        self.api.range_error(cx, "Out of memory: Cannot allocate Wasm memory for new instance")
    }

    /// Gives each entity a successor, and tells the new instances. If this fails, the source is as it was.
    fn rebuild(&mut self, cx: &mut Context) -> Completion<Vec<wasmi::Instance>> {
        let items = self.source.items.borrow().clone();
        for Item { handle, .. } in items.into_iter().filter(|item| item.origin == Origin::Script) {
            let copy = self.blank_like(cx, handle)?.map_err(|_| self.no_room(cx))?;
            self.succeed(cx, handle, copy)?;
        }
        let mut instances = Vec::new();
        let residents = self.source.residents.borrow().clone();
        for Resident { module, imports, instance } in residents {
            let module = module.get().to_object(cx)?;
            let imports: Vec<_> = imports.iter().filter_map(Slot::object).collect();
            let copy = link::link(cx, self.api, self.target, &module, &imports, &self.successors)?;
            let copies = link::entities_of(self.target, copy);
            for (entity, handle) in link::entities_of(self.source, instance) {
                self.succeed(cx, handle, copies[&entity])?;
            }
            instances.push(copy);
        }
        Ok(instances)
    }

    fn blank_like(&self, cx: &mut Context, handle: Extern) -> Completion<Result<Extern, wasmi::Error>> {
        let ty = self.source.with_store(|store| handle.ty(store));
        group::run(cx, self.target, |store| match ty {
            wasmi::ExternType::Memory(ty) => Memory::new(store, ty).map(Extern::from),
            wasmi::ExternType::Table(ty) => Table::new(store, ty, Ref::null(ty.element())).map(Extern::from),
            wasmi::ExternType::Global(ty) => {
                Ok(Global::new(store, Val::default_for_ty(ty.content()), ty.mutability()).into())
            }
            wasmi::ExternType::Func(_) => Err(wasmi::Error::new("a function is not an item")),
        })
    }

    /// Grows the copy at once, since the next instance may need that of its import.
    fn succeed(&mut self, cx: &mut Context, handle: Extern, copy: Extern) -> Completion<()> {
        self.successors.entry(Identity::of(handle)).or_insert(copy);
        let has_grown = match (handle, copy) {
            (Extern::Memory(memory), Extern::Memory(copy)) => {
                let size = self.source.with_store(|store| memory.size(store));
                group::run(cx, self.target, |store| {
                    let more = size - copy.size(&*store);
                    copy.grow(store, more).is_ok()
                })?
            }
            (Extern::Table(table), Extern::Table(copy)) => {
                let (size, ty) = self.source.with_store(|store| (table.size(&store), table.ty(&store)));
                group::run(cx, self.target, |store| {
                    let more = size - copy.size(&*store);
                    copy.grow(store, more, Ref::null(ty.element())).is_ok()
                })?
            }
            _ => true,
        };
        if has_grown { Ok(()) } else { Err(self.no_room(cx)) }
    }

    fn carry(&self, cx: &mut Context, reference: Ref) -> Ref {
        if let Ref::Func(wasmi::Nullable::Val(function)) = reference
            && let Some(Extern::Func(successor)) = self.successor(function)
        {
            return Ref::Func(successor.into());
        }
        lower_reference(self.target, reference.ty(), &lift_reference(cx, self.source, reference))
    }

    fn copy_state(&self, cx: &mut Context) {
        let (source, target) = (self.source, self.target);
        for item in source.items.borrow().iter() {
            match (item.handle, self.successor(item.handle)) {
                (Extern::Memory(memory), Some(Extern::Memory(copy))) => source.with_store(|from| {
                    target.with_store(|to| copy_changed_pages(memory.data(&from), copy.data_mut(to)));
                }),
                (Extern::Table(table), Some(Extern::Table(copy))) => {
                    let elements = (0..).map_while(|index| source.with_store(|store| table.get(store, index)));
                    for (index, element) in (0..).zip(elements) {
                        let element = self.carry(cx, element);
                        let stored = target.with_store(|store| copy.set(store, index, element));
                        debug_assert!(stored.is_ok());
                    }
                }
                (Extern::Global(global), Some(Extern::Global(copy))) => {
                    let value = source.with_store(|store| global.get(store));
                    let value = as_reference(&value).map_or(value, |reference| self.carry(cx, reference).into());
                    let stored = target.with_store(|store| copy.set(store, value));
                    debug_assert!(stored.is_ok());
                }
                _ => debug_assert!(false, "each item has a successor of its sort"),
            }
        }
    }

    fn commit(&self, instances: Vec<wasmi::Instance>) {
        let (source, target) = (self.source, self.target);
        for item in source.items.take() {
            let (Some(object), Some(handle)) = (item.object.object(), self.successor(item.handle)) else { continue };
            if let Some((memory, copy)) = object.data::<MemoryData>().zip(handle.into_memory()) {
                memory.place.set(target, copy);
                memory.refresh_buffer();
            } else if let Some((table, copy)) = object.data::<TableData>().zip(handle.into_table()) {
                table.place.set(target, copy);
            } else if let Some((global, copy)) = object.data::<GlobalData>().zip(handle.into_global()) {
                global.place.get().inspect(|place| place.set(target, copy));
            }
            target.add_item(&object, handle, item.origin);
        }
        for (identity, number) in source.function_numbers.take() {
            if let Some(&copy) = self.successors.get(&identity) {
                target.function_numbers.borrow_mut().entry(Identity::of(copy)).or_insert(number);
            }
        }
        for (identity, object) in source.functions.take() {
            if let (Some(record), Some(&Extern::Func(copy))) =
                (function::record_of(object.peek()), self.successors.get(&identity))
            {
                record.place.set(target, copy);
                target.functions.borrow_mut().insert(Identity::of(copy), object);
            }
        }
        let residents = source.residents.take().into_iter().zip(instances);
        target.residents.borrow_mut().extend(residents.map(|(resident, instance)| Resident { instance, ..resident }));
    }
}

/// Pages that were never written stay so, and take no memory.
fn copy_changed_pages(from: &[u8], to: &mut [u8]) {
    for (from, to) in from.chunks(SYSTEM_PAGE).zip(to.chunks_mut(SYSTEM_PAGE)) {
        if from != to {
            to.copy_from_slice(from);
        }
    }
}
