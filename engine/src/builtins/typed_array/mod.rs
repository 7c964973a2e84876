//! `%TypedArray%` and its twelve subclasses.

mod base64;
mod create;
mod kind;
mod methods;
mod object;
mod sort;
mod text;

pub(crate) use kind::{Kind, to_float16};
pub(crate) use object::{TypedArray, read_element, write_element};

use super::array::{iterator, join, search, visit};
use super::prelude::*;

const CLASS: &str = "%TypedArray%";

const TYPED_ARRAY: Constructor = Constructor {
    name: "TypedArray",
    length: 0,
    function: |cx, _| Err(cx.type_error("Abstract class TypedArray not directly constructable")),
    intrinsics: (Intrinsic::TypedArray, Intrinsic::TypedArrayPrototype),
    parents: BASE,
    statics: &[method("of", 0, create::of), method("from", 1, create::from), SPECIES],
    members: &[
        getter("buffer", buffer),
        getter("byteLength", byte_length),
        getter("byteOffset", byte_offset),
        getter("length", length).known_as(Intrinsic::TypedArrayLength),
        method("entries", 0, iterator::entries::<true>),
        method("keys", 0, iterator::keys::<true>),
        method("values", 0, iterator::values::<true>),
        method("at", 1, search::at::<true>),
        method("copyWithin", 2, methods::copy_within),
        method("every", 1, visit::every::<true>),
        method("fill", 1, methods::fill),
        method("find", 1, visit::find::<true, false>),
        method("findIndex", 1, visit::find_index::<true, false>),
        method("findLast", 1, visit::find::<true, true>),
        method("findLastIndex", 1, visit::find_index::<true, true>),
        method("includes", 1, search::includes::<true>),
        method("indexOf", 1, search::index_of::<true, false>),
        method("join", 1, join::join::<true>),
        method("lastIndexOf", 1, search::index_of::<true, true>),
        method("reverse", 0, methods::reverse),
        method("set", 1, methods::set),
        method("slice", 2, methods::slice),
        method("some", 1, visit::some::<true>),
        method("sort", 1, sort::sort),
        method("subarray", 2, methods::subarray),
        method("filter", 1, methods::filter),
        method("forEach", 1, visit::for_each::<true>),
        method("map", 1, methods::map),
        method("reduce", 1, visit::reduce::<true, false>),
        method("reduceRight", 1, visit::reduce::<true, true>),
        method("toReversed", 0, methods::to_reversed),
        method("toSorted", 1, sort::to_sorted),
        method("with", 2, methods::with),
        method("toLocaleString", 0, join::to_locale_string::<true>),
        link("toString", Intrinsic::ArrayToString),
        getter("[Symbol.toStringTag]", to_string_tag),
        alias("[Symbol.iterator]", "values"),
    ],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    TYPED_ARRAY.create(cx);
    for kind in Kind::ALL {
        let subclass = Constructor {
            name: kind.name(),
            length: 3,
            function: kind.constructor(),
            intrinsics: kind.intrinsics(),
            parents: TYPED_ARRAY.intrinsics,
            statics: if kind == Kind::Uint8 { text::STATICS } else { &[] },
            members: if kind == Kind::Uint8 { text::MEMBERS } else { &[] },
        };
        for object in <[Object; 2]>::from(subclass.create(cx)) {
            object.insert(key!("BYTES_PER_ELEMENT"), kind.size(), Attributes::NONE);
        }
    }
}

#[inline]
fn this_data<'a>(cx: &mut Context, call: Call<'a>) -> Completion<&'a TypedArray> {
    call.this().as_object().and_then(Object::as_typed_array).ok_or_else(|| cx.type_error("this is not a typed array."))
}

#[inline]
fn require_length(cx: &mut Context, call: Call<'_>, array: &TypedArray) -> Completion<usize> {
    #[cold]
    fn refuse(cx: &mut Context, call: Call<'_>, array: &TypedArray) -> Thrown {
        let method = if call.new_target().is_some() { "Construct".into() } else { call.method_name(CLASS) };
        array.window.out_of_bounds(cx, &method)
    }
    array.length().ok_or_else(|| refuse(cx, call, array))
}

/// <https://tc39.es/ecma262/#sec-validatetypedarray> for `this`, with its length.
#[inline]
pub(super) fn this_array<'a>(cx: &mut Context, call: Call<'a>) -> Completion<(&'a TypedArray, usize)> {
    let array = this_data(cx, call)?;
    Ok((array, require_length(cx, call, array)?))
}

/// The same, for a method that changes the elements.
#[inline]
fn this_mutable_array<'a>(cx: &mut Context, call: Call<'a>) -> Completion<(&'a TypedArray, usize)> {
    let (array, length) = this_array(cx, call)?;
    array.buffer().require_mutable(cx, call, CLASS)?;
    Ok((array, length))
}

/// <https://tc39.es/ecma262/#sec-get-%typedarray%.prototype.buffer>
fn buffer(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_data(cx, call)?.window.object().into())
}

/// <https://tc39.es/ecma262/#sec-get-%typedarray%.prototype.bytelength>
fn byte_length(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this_data(cx, call).map(|array| (array.len() * array.kind.size()).into())
}

/// <https://tc39.es/ecma262/#sec-get-%typedarray%.prototype.byteoffset>
fn byte_offset(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this_data(cx, call).map(|array| array.length().map_or(0, |_| array.window.offset).into())
}

/// <https://tc39.es/ecma262/#sec-get-%typedarray%.prototype.length>
fn length(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this_data(cx, call)?.len().into())
}

/// <https://tc39.es/ecma262/#sec-get-%typedarray%.prototype-%symbol.tostringtag%>
fn to_string_tag(_cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(call.this().as_object().and_then(Object::as_typed_array).map(|array| JsString::intern(array.kind.name())).into())
}
