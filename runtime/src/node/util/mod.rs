//! The module `util/types`, and what `util` and deep equality need to know of the engine.

pub(crate) mod diff;

use espalier_engine::{Call, Completion, Context, Object, ObjectKind as Kind, Promise, Value};

use crate::host::declare::Method;
use crate::host::errors::invalid_argument;
use crate::host::{bytes, modules};

pub(crate) const NATIVES: &[Method] = &[("callSites", 1, call_sites), ("markPromiseAsHandled", 1, mark_as_handled)];

/// Rows of `[function, file, line, column]`, from the script's own call outwards.
fn call_sites(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let count = bytes::size(call.arg(0));
    let sites = cx.call_sites(count + 1);
    let mut rows = Vec::new();
    for site in sites.iter().skip_while(|site| site.source().is_built_in()).take(count) {
        let function = Value::from(site.function_name().clone());
        let row = [function, site.source().name().into(), site.line().into(), site.column().into()];
        rows.push(Object::new_array(cx, row));
    }
    Ok(Object::new_array(cx, rows).into())
}

fn mark_as_handled(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let promise = Promise::from_value(call.arg(0));
    promise.ok_or_else(|| invalid_argument(cx, "promise", "an instance of Promise", call.arg(0)))?.mark_handled();
    Ok(Value::UNDEFINED)
}

const BY_KIND: &[(&str, &[Kind])] = &[
    ("isAnyArrayBuffer", &[Kind::ArrayBuffer, Kind::SharedArrayBuffer]),
    ("isArgumentsObject", &[Kind::Arguments]),
    ("isArrayBuffer", &[Kind::ArrayBuffer]),
    ("isArrayBufferView", &[Kind::TypedArray, Kind::DataView]),
    ("isAsyncFunction", &[Kind::AsyncFunction, Kind::AsyncGeneratorFunction]),
    ("isBoxedPrimitive", &[Kind::Boxed]),
    ("isDataView", &[Kind::DataView]),
    ("isDate", &[Kind::Date]),
    ("isExternal", &[]),
    ("isGeneratorFunction", &[Kind::GeneratorFunction, Kind::AsyncGeneratorFunction]),
    ("isGeneratorObject", &[Kind::Generator, Kind::AsyncGenerator]),
    ("isMap", &[Kind::Map]),
    ("isMapIterator", &[Kind::MapIterator]),
    ("isModuleNamespaceObject", &[Kind::ModuleNamespace]),
    ("isNativeError", &[Kind::Error]),
    ("isPromise", &[Kind::Promise]),
    ("isProxy", &[Kind::Proxy]),
    ("isRegExp", &[Kind::RegExp]),
    ("isSet", &[Kind::Set]),
    ("isSetIterator", &[Kind::SetIterator]),
    ("isSharedArrayBuffer", &[Kind::SharedArrayBuffer]),
    ("isTypedArray", &[Kind::TypedArray]),
    ("isWeakMap", &[Kind::WeakMap]),
    ("isWeakSet", &[Kind::WeakSet]),
];

const BOXES: [&str; 5] = ["BigInt", "Boolean", "Number", "String", "Symbol"];

#[rustfmt::skip]
const ELEMENTS: [&str; 12] = [
    "Int8", "Uint8", "Uint8Clamped", "Int16", "Uint16", "Int32", "Uint32", "Float16", "Float32", "Float64", "BigInt64",
    "BigUint64",
];

pub(crate) fn create_types(cx: &mut Context) -> Completion<Value> {
    let exports = Object::new(cx);
    for &(name, kinds) in BY_KIND {
        add_test(cx, &exports, name, |object| kinds.contains(&object.kind()))?;
    }
    for class in BOXES {
        let test = move |object: &Object| {
            object.boxed_value().is_some_and(|value| value.type_name().eq_ignore_ascii_case(class))
        };
        add_test(cx, &exports, &format!("is{class}Object"), test)?;
    }
    for element in ELEMENTS {
        let test = move |object: &Object| {
            object.view_info().is_some_and(|view| view.kind.strip_suffix("Array") == Some(element))
        };
        add_test(cx, &exports, &format!("is{element}Array"), test)?;
    }
    for name in ["isKeyObject", "isCryptoKey"] {
        let test = cx.closure(name, 1, &[], move |cx, call| {
            let test = modules::load(cx, "web/crypto/key_slots")?.get(cx, &name.into())?;
            test.to_object(cx)?.call(cx, &Value::UNDEFINED, call.args())
        });
        exports.create_property(cx, &name.into(), test)?;
    }
    Ok(exports.into())
}

fn add_test(
    cx: &mut Context,
    exports: &Object,
    name: &str,
    test: impl Fn(&Object) -> bool + 'static,
) -> Completion<()> {
    let function = cx.closure(name, 1, &[], move |_, call| Ok(call.arg(0).as_object().is_some_and(&test).into()));
    exports.create_property(cx, &name.into(), function)
}

pub(crate) const EQUALITY_NATIVES: &[Method] = &[
    ("kindOf", 1, kind_of),
    ("primitiveOf", 1, |_, call| Ok(call.arg(0).as_object().and_then(Object::boxed_value).into())),
    ("sameBytes", 2, same_bytes),
    ("shownKeys", 2, shown_keys),
];

/// The way in which an object's contents are compared.
fn kind_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let object = call.arg(0).to_object(cx)?;
    Ok(match object.kind() {
        _ if object.is_array(cx)? => "Array".into(),
        Kind::TypedArray => "TypedArray".into(),
        Kind::ArrayBuffer | Kind::SharedArrayBuffer | Kind::DataView => "Bytes".into(),
        Kind::Boxed => "Wrapper".into(),
        Kind::Date => "Date".into(),
        Kind::RegExp => "RegExp".into(),
        Kind::Set => "Set".into(),
        Kind::Map => "Map".into(),
        Kind::Error => "Error".into(),
        // Each value is a kind of its own.
        Kind::Temporal => object.temporal_parts().map(|(class, text)| format!("{class} {text}")).into(),
        Kind::Promise | Kind::WeakMap | Kind::WeakSet => "Opaque".into(),
        _ => Value::UNDEFINED,
    })
}

fn same_bytes(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (left, right) = (call.arg(0).to_object(cx)?, call.arg(1).to_object(cx)?);
    Ok((left.with_bytes(|left| right.with_bytes(|right| left == right)) == Some(Some(true))).into())
}

/// The enumerable keys, other than the indices of a list. Symbols count only if the second argument says so.
fn shown_keys(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (object, mut shown) = (call.arg(0).to_object(cx)?, Vec::new());
    let is_list = matches!(object.kind(), Kind::Array | Kind::TypedArray);
    let hides_indices = object.is_array(cx)?;
    for key in if is_list { object.named_keys() } else { object.own_keys(cx)? } {
        let counts =
            (key.as_symbol().is_none() || call.arg(1).to_boolean()) && !(hides_indices && key.as_index().is_some());
        if counts && object.own_property(cx, &key)?.is_some_and(|property| property.attributes.enumerable()) {
            shown.push(key.to_value());
        }
    }
    Ok(Object::new_array(cx, shown).into())
}
