//! `WebAssembly.Table`.

use std::rc::Rc;

use wasmi::{RefType, Table, TableType};

use super::api::{ATTRIBUTE, Address, Api, Limits, operation};
use super::code::Code;
use super::group::{self, Group, Origin, Place};
use super::values::{Datum, NOT_A_FUNCTION, lift_reference, lower_reference};
use crate::builtins::prelude::*;

pub(super) const MOST_ELEMENTS: u64 = 10_000_000;

pub(super) struct TableData {
    pub place: Place<Table>,
    pub element: RefType,
    address: Address,
}
traced!(TableData { place });
impl ObjectData for TableData {}

pub(super) const TABLE: Constructor = Constructor {
    name: "Table",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::WasmTable, Intrinsic::WasmTablePrototype),
    parents: BASE,
    statics: &[],
    members: &[
        getter("length", length).attributes(ATTRIBUTE),
        operation("grow", 1, grow),
        operation("set", 1, set),
        operation("get", 1, get),
        tag("WebAssembly.Table"),
    ],
};

pub(super) fn create(prototype: &Object, group: &Gc<Group>, table: Table, origin: Origin) -> Object {
    let ty = group.with_store(|store| table.ty(store));
    let data = TableData { place: Place::new(group, table), element: ty.element(), address: Address::of(ty.is_64()) };
    let object = Object::with_data(Some(prototype), data);
    group.add_item(&object, table, origin);
    object
}

impl TableData {
    /// Its present size, and the most that it may have.
    pub fn limits(&self) -> Limits {
        let (group, table) = self.place.get();
        let (minimum, maximum) = group.with_store(|store| (table.size(&store), table.ty(&store).maximum()));
        Limits { address: self.address, minimum, maximum }
    }

    #[cold]
    fn out_of_bounds(&self, cx: &mut Context, api: Api, index: u64) -> Thrown {
        let ty = if self.element == RefType::Func { "funcref" } else { "externref" };
        api.range_error(cx, format_args!("invalid address {index} in {ty} table of size {}", self.limits().minimum))
    }
}

/// What to store for the second argument, which may be missing.
fn element_from(cx: &mut Context, api: Api, ty: RefType, value: Option<&Value>) -> Completion<Value> {
    let Some(value) = value else { return Ok(if ty == RefType::Func { Value::NULL } else { Value::UNDEFINED }) };
    match Datum::reference(ty, value) {
        Some(_) => Ok(value.clone()),
        None => Err(api.type_error(cx, format_args!("Argument 1 is invalid for table: {NOT_A_FUNCTION}"))),
    }
}

/// <https://webassembly.github.io/spec/js-api/#dom-table-table>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Table");
    let descriptor = api.descriptor(cx, call)?;
    let element = match descriptor.get(cx, key!("element"))?.to_string(cx)?.to_string().as_str() {
        "anyfunc" => RefType::Func,
        "externref" => RefType::Extern,
        name => {
            let problem = "Descriptor property 'element' must be a WebAssembly reference type";
            return Err(api.type_error(cx, format_args!("{problem}: 'anyfunc' or 'externref', not '{name}'")));
        }
    };
    let address = api.address(cx, descriptor)?;
    let Limits { minimum, maximum, .. } = api.limits(cx, descriptor, address, [MOST_ELEMENTS, u64::MAX])?;
    let value = element_from(cx, api, element, call.args().get(1).filter(|value| !value.is_undefined()))?;
    let prototype = call.prototype_for_new(cx, Intrinsic::WasmTablePrototype)?;
    let ty = match address {
        Address::I32 => TableType::new(element, minimum as u32, maximum.map(|maximum| maximum as u32)),
        Address::I64 => TableType::new64(element, minimum, maximum),
    };
    let group = Group::new(Rc::new(Code::new()));
    let value = lower_reference(&group, element, &value);
    let table = group::run(cx, &group, |store| Table::new(store, ty, value))?;
    let table = table.map_err(|_| api.range_error(cx, "could not allocate the table"))?;
    Ok(create(&prototype, &group, table, Origin::Script).into())
}

/// <https://webassembly.github.io/spec/js-api/#dom-table-length>
fn length(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (_, data) = Api("Table.length").this::<TableData>(cx, call)?;
    Ok(data.address.to_js(data.limits().minimum))
}

/// <https://webassembly.github.io/spec/js-api/#dom-table-grow>
fn grow(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Table.grow");
    let (_, data) = api.this::<TableData>(cx, call)?;
    let more = api.index(cx, call.arg(0), data.address, "Argument 0")?;
    let value = element_from(cx, api, data.element, call.args().get(1))?;
    let (group, table) = data.place.get();
    let value = lower_reference(&group, data.element, &value);
    let before = group::run(cx, &group, |store| table.grow(store, more, value))?;
    Ok(data.address.to_js(before.map_err(|_| api.range_error(cx, format_args!("failed to grow table by {more}")))?))
}

/// <https://webassembly.github.io/spec/js-api/#dom-table-get>
fn get(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Table.get");
    let (_, data) = api.this::<TableData>(cx, call)?;
    let index = api.index(cx, call.arg(0), data.address, "Argument 0")?;
    let (group, table) = data.place.get();
    let element =
        group.with_store(|store| table.get(store, index)).ok_or_else(|| data.out_of_bounds(cx, api, index))?;
    Ok(lift_reference(cx, &group, element))
}

/// <https://webassembly.github.io/spec/js-api/#dom-table-set>
fn set(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Table.set");
    let (_, data) = api.this::<TableData>(cx, call)?;
    let index = api.index(cx, call.arg(0), data.address, "Argument 0")?;
    let value = element_from(cx, api, data.element, call.args().get(1))?;
    let (group, table) = data.place.get();
    group.sweep_guests_if_due();
    let value = lower_reference(&group, data.element, &value);
    group.with_store(|store| table.set(store, index, value)).map_err(|_| data.out_of_bounds(cx, api, index))?;
    Ok(Value::UNDEFINED)
}
