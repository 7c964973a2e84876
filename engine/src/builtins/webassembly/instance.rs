//! `WebAssembly.Instance`.

use rustc_hash::FxHashMap;
use wasmi::{Extern, Ref};

use super::api::{ATTRIBUTE, Api};
use super::binary::{Binary, Entity, Sort};
use super::group::{Group, Identity, Origin, Resident};
use super::link::{self, Successors};
use super::values::lift_reference;
use super::{function, global, imports, memory, merge, module, table};
use crate::builtins::prelude::*;
use crate::object::Integrity;

/// The exports lead to all of the instance that can still be used.
pub(super) struct InstanceData {
    exports: Slot,
}
traced!(InstanceData { exports });
impl ObjectData for InstanceData {}

pub(super) const INSTANCE: Constructor = Constructor {
    name: "Instance",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::WasmInstance, Intrinsic::WasmInstancePrototype),
    parents: BASE,
    statics: &[],
    members: &[getter("exports", exports).attributes(ATTRIBUTE), tag("WebAssembly.Instance")],
};

/// <https://webassembly.github.io/spec/js-api/#dom-instance-instance>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Instance");
    api.require_new(cx, call)?;
    module::require(cx, api, call.arg(0))?;
    let module = call.arg(0).to_object(cx)?;
    let source = api.optional_object(cx, call.arg(1), 1)?;
    let prototype = call.prototype_for_new(cx, Intrinsic::WasmInstancePrototype)?;
    let exports = Slot::new(instantiate(cx, api, &module, source)?);
    Ok(Object::with_data(Some(&prototype), InstanceData { exports }).into())
}

pub(super) fn create(cx: &mut Context, api: Api, module: &Object, source: Option<&Object>) -> Completion<Object> {
    let exports = Slot::new(instantiate(cx, api, module, source)?);
    Ok(Object::with_data(Some(&cx.intrinsic(Intrinsic::WasmInstancePrototype)), InstanceData { exports }))
}

/// <https://webassembly.github.io/spec/js-api/#dom-instance-exports>
fn exports(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(Api("Instance.exports").this::<InstanceData>(cx, call)?.1.exports.get())
}

/// <https://webassembly.github.io/spec/js-api/#instantiate-the-core-of-a-webassembly-module>. It gives the exports.
pub(super) fn instantiate(cx: &mut Context, api: Api, module: &Object, source: Option<&Object>) -> Completion<Object> {
    let data = module::require(cx, api, module.as_value())?;
    let imports = imports::read(cx, api, &data.binary, source)?;
    let group = merge::gather(cx, api, data, &imports)?;
    let instance = link::link(cx, api, &group, module, &imports, &Successors::default())?;
    let resident = Resident { module: Slot::new(module), imports: imports.iter().map(Slot::new).collect(), instance };
    group.residents.borrow_mut().push(resident);
    let entities = link::entities_of(&group, instance);
    let objects = expose(cx, &group, &data.binary, imports, &entities);
    let exports = Object::with_prototype(None);
    for (name, entity) in &data.binary.exports {
        let value = match entities[entity] {
            Extern::Func(function) => lift_reference(cx, &group, Ref::Func(function.into())),
            _ => objects.get(entity).into(),
        };
        exports.create_property(cx, &(**name).into(), value)?;
    }
    exports.set_integrity(cx, Integrity::Frozen)?;
    if let Some(start) = data.binary.start.and_then(|start| entities[&start].into_func()) {
        function::invoke(cx, &group, start, &[], &mut [])?;
    }
    Ok(exports)
}

/// Tells the group of all that a new instance has, and gives the objects for what is not a function.
fn expose(
    cx: &mut Context,
    group: &Gc<Group>,
    binary: &Binary,
    imports: Vec<Object>,
    entities: &FxHashMap<Entity, Extern>,
) -> FxHashMap<Entity, Object> {
    // A global may hold a function, which needs its name by then.
    for (entity, &handle) in entities.iter().filter(|(entity, _)| entity.sort == Sort::Function) {
        group.function_numbers.borrow_mut().entry(Identity::of(handle)).or_insert(entity.index);
    }
    let mut objects: FxHashMap<_, _> = binary.imports.iter().map(|import| import.entity).zip(imports).collect();
    for (&entity, &handle) in entities {
        let object = match handle {
            Extern::Func(_) => continue,
            _ if objects.contains_key(&entity) => continue,
            Extern::Memory(it) => {
                memory::create(&cx.intrinsic(Intrinsic::WasmMemoryPrototype), group, it, Origin::Instance)
            }
            Extern::Table(it) => {
                table::create(&cx.intrinsic(Intrinsic::WasmTablePrototype), group, it, Origin::Instance)
            }
            Extern::Global(it) => global::expose(cx, group, it),
        };
        objects.insert(entity, object);
    }
    objects
}
