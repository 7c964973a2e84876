//! `Iterator`: the constructor, `Iterator.from`, and the table of all that iterators inherit.

mod consumers;
mod helper;
mod joining;
mod stored;
mod transformers;

pub(crate) use stored::StoredIter;

use super::declare::{return_this, set_on_instance};
use super::prelude::*;

const ITERATOR: Constructor = Constructor {
    name: "Iterator",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::Iterator, Intrinsic::IteratorPrototype),
    parents: BASE,
    statics: &[
        method("from", 1, from),
        method("concat", 0, joining::concat),
        method("zip", 1, joining::zip),
        method("zipKeyed", 1, joining::zip_keyed),
    ],
    members: &[
        accessor("constructor", |cx, _| Ok(cx.intrinsic(Intrinsic::Iterator).into()), set_constructor),
        method("reduce", 1, consumers::reduce),
        method("toArray", 0, consumers::to_array),
        method("forEach", 1, consumers::for_each),
        method("some", 1, consumers::some),
        method("every", 1, consumers::every),
        method("find", 1, consumers::find),
        method("includes", 1, consumers::includes),
        method("map", 1, transformers::map),
        method("filter", 1, transformers::filter),
        method("take", 1, transformers::take),
        method("drop", 1, transformers::drop),
        method("flatMap", 1, transformers::flat_map),
        method("chunks", 1, transformers::chunks),
        method("windows", 1, transformers::windows),
        method("[Symbol.iterator]", 0, return_this),
        accessor("[Symbol.toStringTag]", |_, _| Ok(text!("Iterator").into()), set_tag),
        method("[Symbol.dispose]", 0, dispose),
    ],
};

pub(super) const PROPOSED: &[Member] = &[method("join", 1, consumers::join)];

const WRAPPER_MEMBERS: &[Member] = &[method("next", 0, wrapper_next), method("return", 0, wrapper_return)];

pub(super) fn create_intrinsics(cx: &mut Context) {
    let (_, prototype) = ITERATOR.create(cx);
    super::proposed::complete(cx, &prototype, PROPOSED);
    namespace(cx, Intrinsic::IteratorHelperPrototype, Intrinsic::IteratorPrototype, helper::MEMBERS);
    namespace(cx, Intrinsic::WrappedIteratorPrototype, Intrinsic::IteratorPrototype, WRAPPER_MEMBERS);
}

/// <https://tc39.es/ecma262/#sec-iterator>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.new_target() == Some(call.callee) {
        return Err(cx.type_error("Abstract class Iterator not directly constructable"));
    }
    Ok(Object::with_prototype(Some(&call.prototype_for_new(cx, Intrinsic::IteratorPrototype)?)).into())
}

const HOME: (Intrinsic, &str) = (Intrinsic::IteratorPrototype, "Iterator.prototype");

fn set_constructor(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    set_on_instance(cx, call, HOME, key!("constructor"))
}

fn set_tag(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    set_on_instance(cx, call, HOME, WellKnown::ToStringTag.key())
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype-%symbol.dispose%>
fn dispose(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Some(method) = call.this().get_method(cx, key!("return"))? {
        method.call(cx, call.this(), &[])?;
    }
    Ok(Value::UNDEFINED)
}

/// The `this` of a method, with what `check` makes of the arguments. If that throws, the iterator is closed unread.
fn open_this<T>(
    cx: &mut Context,
    call: Call<'_>,
    method: &str,
    check: impl FnOnce(&mut Context) -> Completion<T>,
) -> Completion<(Iter, T)> {
    let Some(iterator) = call.this().as_object() else {
        return Err(cx.type_error(format!("Iterator.prototype.{method} called on non-object")));
    };
    let arguments =
        check(cx).map_err(|thrown| Iter::from_parts(iterator.clone(), Value::UNDEFINED).close_for(cx, thrown))?;
    Ok((Iter::direct(cx, iterator.clone())?, arguments))
}

/// The same for a method whose first argument is a function.
fn open_with_callback<'a>(cx: &mut Context, call: Call<'a>, method: &str) -> Completion<(Iter, &'a Object)> {
    open_this(cx, call, method, |cx| call.arg(0).require_function(cx))
}

/// <https://tc39.es/ecma262/#sec-getiteratorflattenable>, for a caller that rejects strings.
fn open_object(cx: &mut Context, value: &Value, method: &str) -> Completion<Iter> {
    if !value.is_object() {
        return Err(
            cx.type_error(format!("{method} needs an iterable object or an iterator, not {}", value.describe()))
        );
    }
    open_iterable_or_iterator(cx, value)
}

fn open_iterable_or_iterator(cx: &mut Context, value: &Value) -> Completion<Iter> {
    match (value.get_method(cx, WellKnown::Iterator.key())?, value.as_object()) {
        (Some(method), _) => Iter::from_method(cx, value, &method),
        (None, Some(iterator)) => Iter::direct(cx, iterator.clone()),
        (None, None) => Err(Iter::not_iterable(cx, value)),
    }
}

struct Wrapper(StoredIter);
traced!(Wrapper { 0 });
impl ObjectData for Wrapper {}

/// <https://tc39.es/ecma262/#sec-iterator.from>
fn from(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if !call.arg(0).is_object() && !call.arg(0).is_string() {
        return Err(cx.type_error("Iterator.from called on non-object"));
    }
    let iter = open_iterable_or_iterator(cx, call.arg(0))?;
    let ancestor = cx.intrinsic(Intrinsic::IteratorPrototype);
    if let Some((iterator, _)) = iter.parts()
        && iterator.inherits_from(cx, &ancestor)?
    {
        return Ok(iterator.into());
    }
    let prototype = cx.intrinsic(Intrinsic::WrappedIteratorPrototype);
    Ok(Object::with_data(Some(&prototype), Wrapper(StoredIter::new(&iter))).into())
}

fn this_wrapped<'a>(cx: &mut Context, call: Call<'a>, method: &str) -> Completion<&'a StoredIter> {
    let wrapped = call.this().data().map(|Wrapper(wrapped)| wrapped);
    wrapped.ok_or_else(|| cx.incompatible_receiver(&format!("%WrapForValidIteratorPrototype%.{method}"), call.this()))
}

/// <https://tc39.es/ecma262/#sec-%wrapforvaliditeratorprototype%.next>
fn wrapper_next(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this_wrapped(cx, call, "next")?.call_next(cx, &[])
}

/// <https://tc39.es/ecma262/#sec-%wrapforvaliditeratorprototype%.return>
fn wrapper_return(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let iterator = this_wrapped(cx, call, "return")?.iterator();
    match iterator.get_method(cx, key!("return"))? {
        Some(method) => method.call(cx, &iterator, &[]),
        None => Ok(iterator_result(cx, Value::UNDEFINED, true).into()),
    }
}
