//! `Array`, and the algorithms that it shares with `%TypedArray%`.

mod copy;
mod from_async;
pub(super) mod iterator;
pub(super) mod join;
mod merge_sort;
mod mutate;
mod output;
mod receiver;
pub(super) mod search;
mod sort;
pub(super) mod visit;

pub(super) use mutate::copy_within_arguments;
use output::{Maker, array_of_holes, create_element, invalid_length, set_length};
use receiver::ArrayLike;
pub(super) use receiver::{Callback, Receiver};
pub(super) use sort::{comparator, sort_with};

use super::prelude::*;

const ARRAY: Constructor = Constructor {
    name: "Array",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::Array, Intrinsic::ArrayPrototype),
    parents: BASE,
    statics: &[
        method("isArray", 1, is_array),
        method("from", 1, from),
        method("fromAsync", 1, from_async::from_async),
        method("of", 0, of),
        SPECIES.known_as(Intrinsic::ArraySpecies),
    ],
    members: &[
        method("at", 1, search::at::<false>),
        method("concat", 1, copy::concat),
        method("copyWithin", 2, mutate::copy_within),
        method("fill", 1, mutate::fill),
        method("find", 1, visit::find::<false, false>),
        method("findIndex", 1, visit::find_index::<false, false>),
        method("findLast", 1, visit::find::<false, true>),
        method("findLastIndex", 1, visit::find_index::<false, true>),
        method("lastIndexOf", 1, search::index_of::<false, true>),
        method("pop", 0, mutate::pop),
        method("push", 1, mutate::push),
        method("reverse", 0, mutate::reverse),
        method("shift", 0, mutate::shift),
        method("unshift", 1, mutate::unshift),
        method("slice", 2, copy::slice),
        method("sort", 1, sort::sort),
        method("splice", 2, mutate::splice),
        method("includes", 1, search::includes::<false>),
        method("indexOf", 1, search::index_of::<false, false>),
        method("join", 1, join::join::<false>),
        method("keys", 0, iterator::keys::<false>),
        method("entries", 0, iterator::entries::<false>),
        method("values", 0, iterator::values::<false>).known_as(Intrinsic::ArrayValues),
        method("forEach", 1, visit::for_each::<false>),
        method("filter", 1, visit::filter),
        method("flat", 0, copy::flat),
        method("flatMap", 1, copy::flat_map),
        method("map", 1, visit::map),
        method("every", 1, visit::every::<false>),
        method("some", 1, visit::some::<false>),
        method("reduce", 1, visit::reduce::<false, false>),
        method("reduceRight", 1, visit::reduce::<false, true>),
        method("toReversed", 0, copy::to_reversed),
        method("toSorted", 1, sort::to_sorted),
        method("toSpliced", 2, copy::to_spliced),
        method("with", 2, copy::with),
        method("toLocaleString", 0, join::to_locale_string::<false>),
        method("toString", 0, join::to_string).known_as(Intrinsic::ArrayToString),
        alias("[Symbol.iterator]", "values"),
    ],
};

/// <https://tc39.es/ecma262/#sec-array.prototype-%symbol.unscopables%>
const UNSCOPABLES: &str = "at copyWithin entries fill find findIndex findLast findLastIndex flat flatMap includes keys \
    toReversed toSorted toSpliced values";

pub(super) fn create_intrinsics(cx: &mut Context) {
    let prototype = Object::array_with_prototype(&cx.intrinsic(Intrinsic::ObjectPrototype), 0);
    ARRAY.create_around(cx, &prototype);
    let unscopables = Object::with_prototype(None);
    unscopables.make_dictionary();
    UNSCOPABLES.split(' ').for_each(|name| unscopables.insert(&name.into(), true, Attributes::ALL));
    prototype.insert(WellKnown::Unscopables.key(), unscopables, Attributes::CONFIGURABLE);
    namespace(cx, Intrinsic::ArrayIteratorPrototype, Intrinsic::IteratorPrototype, iterator::MEMBERS);
}

fn array_of_values(prototype: &Object, values: &[Value]) -> Value {
    let array = Object::array_with_prototype(prototype, values.len());
    array.extend_elements(values.iter().map(Slot::copy_of));
    array.into()
}

/// <https://tc39.es/ecma262/#sec-array>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = match call.new_target() {
        Some(_) => call.prototype_for_new(cx, Intrinsic::ArrayPrototype)?,
        None => cx.intrinsic(Intrinsic::ArrayPrototype),
    };
    match call.arg(0).as_number().filter(|_| call.args().len() == 1) {
        Some(length) if f64::from(length as u32) != length => Err(invalid_length(cx)),
        Some(length) => array_of_holes(cx, &prototype, length as u64).map(Value::from),
        None => Ok(array_of_values(&prototype, call.args())),
    }
}

/// <https://tc39.es/ecma262/#sec-array.isarray>
fn is_array(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    call.arg(0).as_object().map_or(Ok(false), |object| object.is_array(cx)).map(Value::from)
}

/// <https://tc39.es/ecma262/#sec-array.of>
fn of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let length = call.args().len() as u64;
    let result = Maker::for_static(cx, call.this()).make_to_fill(cx, length)?;
    (0..).zip(call.args()).try_for_each(|(index, value)| create_element(cx, &result, index, value.clone()))?;
    set_length(cx, &result, length).map(|()| result.into())
}

/// <https://tc39.es/ecma262/#sec-array.from>
fn from(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (items, maker, mapper) = (call.arg(0), Maker::for_static(cx, call.this()), Callback::for_mapping(cx, call)?);
    if items.is_nullish() {
        return Err(Iter::not_iterable(cx, items));
    }
    let mut count = 0;
    let mut add = |cx: &mut Context, result: &Object, value| {
        let value = Callback::map(mapper, cx, count, value)?;
        count += 1;
        create_element(cx, result, count - 1, value)
    };
    let result;
    if let Some(array) = items.as_object().filter(|array| maker.is_default() && array.iterates_as_array(cx)) {
        result = maker.make_to_fill(cx, array.array_length().into())?;
        Iter::open(cx, items)?.for_each(cx, |cx, value| add(cx, &result, value))?;
    } else if let Some(method) = items.get_method(cx, WellKnown::Iterator.key())? {
        result = maker.make_empty(cx)?;
        Iter::from_method(cx, items, &method)?.for_each(cx, |cx, value| add(cx, &result, value))?;
    } else {
        let object = items.to_object(cx)?;
        let source = ArrayLike::new(cx, object)?;
        result = maker.make_to_fill(cx, source.length)?;
        source.all().try_for_each(|index| source.get(cx, index).and_then(|value| add(cx, &result, value)))?;
    }
    set_length(cx, &result, count).map(|()| result.into())
}
