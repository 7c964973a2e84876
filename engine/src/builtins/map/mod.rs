//! `Map`, and the methods that `Set` has in common with it.

pub(super) mod iterator;
pub(super) mod table;

use self::iterator::{Part, TableIterator};
use self::table::{Cursor, Payload, Table, canonical};
use super::prelude::*;

pub(super) type Map = Table<Slot>;
pub(super) type MapIterator = TableIterator<Slot>;

const MAP: Constructor = Constructor {
    name: "Map",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::Map, Intrinsic::MapPrototype),
    parents: BASE,
    statics: &[method("groupBy", 2, group_by), SPECIES],
    members: &[
        method("get", 1, get),
        method("set", 2, set),
        method("has", 1, has::<Slot>),
        method("delete", 1, delete::<Slot>),
        method("clear", 0, clear::<Slot>),
        method("entries", 0, |cx, call| MapIterator::create(cx, call, "entries", Part::Entries)),
        method("forEach", 1, for_each::<Slot>),
        method("keys", 0, |cx, call| MapIterator::create(cx, call, "keys", Part::Keys)),
        getter("size", size::<Slot>),
        method("values", 0, |cx, call| MapIterator::create(cx, call, "values", Part::Values)),
        method("getOrInsert", 2, get_or_insert),
        method("getOrInsertComputed", 2, get_or_insert_computed),
        tag("Map"),
        alias("[Symbol.iterator]", "entries"),
    ],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    MAP.create(cx);
    let members = [MapIterator::NEXT, tag("Map Iterator")];
    namespace(cx, Intrinsic::MapIteratorPrototype, Intrinsic::IteratorPrototype, &members);
}

/// <https://tc39.es/ecma262/#sec-map-iterable>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let map = Object::with_data(Some(&call.prototype_for_new(cx, Intrinsic::MapPrototype)?), Map::default());
    add_entries(cx, map.into(), call.arg(0))
}

/// Calls the `set` of a new map for each pair of `iterable`, and gives the map back.
///
/// <https://tc39.es/ecma262/#sec-add-entries-from-iterable>
pub(super) fn add_entries(cx: &mut Context, map: Value, iterable: &Value) -> Completion<Value> {
    fill(cx, map, key!("set"), iterable, |cx, item| {
        let Some(pair) = item.as_object() else {
            return Err(cx.type_error(format!("Iterator value {} is not an entry object", item.describe_bare())));
        };
        Ok([pair.get_index(cx, 0)?, pair.get_index(cx, 1)?])
    })
}

/// Calls the `add` of a new set for each value of `iterable`, and gives the set back.
pub(super) fn add_values(cx: &mut Context, set: Value, iterable: &Value) -> Completion<Value> {
    fill(cx, set, key!("add"), iterable, |_, item| Ok([item]))
}

fn fill<const N: usize>(
    cx: &mut Context,
    collection: Value,
    name: &PropertyKey,
    iterable: &Value,
    arguments_for: impl Fn(&mut Context, Value) -> Completion<[Value; N]>,
) -> Completion<Value> {
    if iterable.is_nullish() {
        return Ok(collection);
    }
    let adder = collection.get(cx, name)?;
    let Some(adder) = adder.as_function() else {
        let (adder, collection) = (adder.describe_bare(), collection.describe());
        let message = format!("'{adder}' returned for property '{name}' of object '{collection}' is not a function");
        return Err(cx.type_error(message));
    };
    Iter::open(cx, iterable)?.for_each(cx, |cx, item| {
        let arguments = arguments_for(cx, item)?;
        adder.call(cx, &collection, &arguments).map(drop)
    })?;
    Ok(collection)
}

/// <https://tc39.es/ecma262/#sec-map.groupby>
fn group_by(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.arg(0).is_nullish() {
        return Err(cx.type_error("Map.groupBy called on null or undefined"));
    }
    let choose = call.arg(1).require_function(cx)?;
    build::<Slot>(cx, Intrinsic::MapPrototype, |cx, groups| {
        let mut index = 0u64;
        Iter::open(cx, call.arg(0))?.for_each(cx, |cx, item| {
            let key = choose.call(cx, &Value::UNDEFINED, &[item.clone(), index.into()])?;
            index += 1;
            if let Some(group) = groups.get(&key).and_then(Value::into_object) {
                group.push_element(item);
                return Ok(());
            }
            let group = Object::new_array(cx, [item]);
            groups.insert(cx, &key, group.as_value())
        })
    })
}

/// A new collection, which `fill` has filled.
pub(super) fn build<P: Payload>(
    cx: &mut Context,
    prototype: Intrinsic,
    fill: impl FnOnce(&mut Context, &Table<P>) -> Completion<()>,
) -> Completion<Value> {
    let collection = Object::with_data(Some(&cx.intrinsic(prototype)), Table::<P>::default());
    collection.data().map_or(Ok(()), |table| fill(cx, table))?;
    Ok(collection.into())
}

#[inline(always)]
pub(super) fn this_table<'a, P: Payload>(cx: &mut Context, call: Call<'a>, method: &str) -> Completion<&'a Table<P>> {
    call.this().data().ok_or_else(|| wrong_receiver(cx, call.this(), P::NAME, method))
}

#[cold]
#[inline(never)]
pub(super) fn wrong_receiver(cx: &mut Context, this: &Value, class: &str, method: &str) -> Thrown {
    let prefix = if method == "size" { "get " } else { "" };
    cx.incompatible_receiver(&format!("{prefix}{class}.prototype.{method}"), this)
}

/// <https://tc39.es/ecma262/#sec-map.prototype.get>
fn get(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_table::<Slot>(cx, call, "get")?.get(call.arg(0)).into())
}

/// <https://tc39.es/ecma262/#sec-map.prototype.set>
fn set(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this_table::<Slot>(cx, call, "set")?.insert(cx, call.arg(0), call.arg(1))?;
    Ok(call.this().clone())
}

/// <https://tc39.es/ecma262/#sec-map.prototype.getorinsert>
fn get_or_insert(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let map = this_table::<Slot>(cx, call, "getOrInsert")?;
    if let Some(value) = map.get(call.arg(0)) {
        return Ok(value);
    }
    map.insert(cx, call.arg(0), call.arg(1))?;
    Ok(call.arg(1).clone())
}

/// <https://tc39.es/ecma262/#sec-map.prototype.getorinsertcomputed>
fn get_or_insert_computed(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let map = this_table::<Slot>(cx, call, "getOrInsertComputed")?;
    let compute = call.arg(1).require_function(cx)?;
    if let Some(value) = map.get(call.arg(0)) {
        return Ok(value);
    }
    let value = compute.call(cx, &Value::UNDEFINED, &[canonical(call.arg(0))])?;
    map.insert(cx, call.arg(0), &value)?;
    Ok(value)
}

/// <https://tc39.es/ecma262/#sec-map.prototype.has>
pub(super) fn has<P: Payload>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_table::<P>(cx, call, "has")?.has(call.arg(0)).into())
}

/// <https://tc39.es/ecma262/#sec-map.prototype.delete>
pub(super) fn delete<P: Payload>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_table::<P>(cx, call, "delete")?.remove(call.arg(0)).into())
}

/// <https://tc39.es/ecma262/#sec-map.prototype.clear>
pub(super) fn clear<P: Payload>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this_table::<P>(cx, call, "clear")?.clear();
    Ok(Value::UNDEFINED)
}

/// <https://tc39.es/ecma262/#sec-get-map.prototype.size>
pub(super) fn size<P: Payload>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_table::<P>(cx, call, "size")?.len().into())
}

/// <https://tc39.es/ecma262/#sec-map.prototype.foreach>
pub(super) fn for_each<P: Payload>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let table = this_table::<P>(cx, call, "forEach")?;
    let callback = call.arg(0).require_function(cx)?;
    let mut cursor = Cursor::default();
    while let Some((key, value)) = table.next(&mut cursor) {
        callback.call(cx, call.arg(1), &[value, key, call.this().clone()])?;
    }
    Ok(Value::UNDEFINED)
}
