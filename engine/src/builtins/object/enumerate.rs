//! The functions of `Object` that go through the enumerable own properties.

use crate::builtins::prelude::*;

/// Whether the shape lists every own property that could be enumerable.
fn has_only_named_properties(object: &Object) -> bool {
    object.has_only_dense_elements() && object.dense_len() == 0
}

fn read_if_enumerable(cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<Option<Value>> {
    object.own_attributes(cx, key)?.is_some_and(Attributes::enumerable).then(|| object.get(cx, key)).transpose()
}

/// Gives `each` the enumerable own properties in order, with or without those whose keys are symbols.
#[inline]
pub(super) fn for_each(
    cx: &mut Context,
    object: &Object,
    with_symbols: bool,
    mut each: impl FnMut(&mut Context, &PropertyKey, Value) -> Completion<()>,
) -> Completion<()> {
    object.complete_function();
    let shape = object.shape().clone();
    let is_in_order = |symbols: bool| !symbols || shape.entries().iter().flat_map(|entry| &entry.0).all(is_no_symbol);
    if shape.is_shared() && has_only_named_properties(object) && is_in_order(with_symbols) {
        for position in 0..shape.len() {
            let (key, attributes) = shape.entries()[position].clone();
            let Some(key) = key.filter(|key| key.as_string().is_some()) else { continue };
            let value = if object.shape().id() == shape.id() && attributes.is_plain() {
                attributes.enumerable().then(|| object.slot(position).get())
            } else {
                read_if_enumerable(cx, object, &key)?
            };
            value.map_or(Ok(()), |value| each(cx, &key, value))?;
        }
        return Ok(());
    }
    for key in object.own_keys(cx)?.iter().filter(|key| with_symbols || key.as_symbol().is_none()) {
        cx.poll()?;
        read_if_enumerable(cx, object, key)?.map_or(Ok(()), |value| each(cx, key, value))?;
    }
    Ok(())
}

fn is_no_symbol(key: &PropertyKey) -> bool {
    key.as_symbol().is_none_or(Symbol::is_private)
}

/// <https://tc39.es/ecma262/#sec-object.assign>
pub(super) fn assign(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let target = call.arg(0).to_object(cx)?;
    for source in call.args_from(1).iter().filter(|source| !source.is_nullish()) {
        let source = source.to_object(cx)?;
        for_each(cx, &source, true, |cx, key, value| {
            if cx.has_subjects() {
                cx.accessed(&target, key, &value, true);
            }
            target.set(cx, key, value)
        })?;
    }
    Ok(target.into())
}

/// <https://tc39.es/ecma262/#sec-object.keys>
pub(super) fn keys(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let object = call.arg(0).to_object(cx)?;
    if has_only_named_properties(&object) {
        return Ok(Object::new_array(cx, object.shape().enumerable_names().iter()).into());
    }
    let keys = object.enumerable_keys(cx)?;
    cx.reserve(keys.len() * 32)?;
    Ok(Object::new_array(cx, keys.iter().map(PropertyKey::to_value)).into())
}

#[inline]
fn collect(
    cx: &mut Context,
    call: Call<'_>,
    element: impl Fn(&mut Context, &PropertyKey, Value) -> Value,
) -> Completion<Value> {
    let object = call.arg(0).to_object(cx)?;
    let list = Object::empty_array(cx, object.shape().len());
    for_each(cx, &object, false, |cx, key, value| {
        list.push_element(element(cx, key, value));
        Ok(())
    })?;
    Ok(list.into())
}

/// <https://tc39.es/ecma262/#sec-object.values>
pub(super) fn values(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    collect(cx, call, |_, _, value| value)
}

/// <https://tc39.es/ecma262/#sec-object.entries>
pub(super) fn entries(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    collect(cx, call, |cx, key, value| Object::new_array(cx, [key.to_value(), value]).into())
}
