//! Fills a new realm: the two prototypes that everything needs, and a global object whose values are made on first use.

use super::prelude::*;

const GLOBALS: &[(&str, Intrinsic)] = &[
    ("Object", Intrinsic::Object),
    ("Function", Intrinsic::Function),
    ("Array", Intrinsic::Array),
    ("Number", Intrinsic::Number),
    ("parseFloat", Intrinsic::ParseFloat),
    ("parseInt", Intrinsic::ParseInt),
    ("Boolean", Intrinsic::Boolean),
    ("String", Intrinsic::String),
    ("Symbol", Intrinsic::Symbol),
    ("Date", Intrinsic::Date),
    ("Promise", Intrinsic::Promise),
    ("RegExp", Intrinsic::RegExp),
    ("Error", Intrinsic::Error),
    ("AggregateError", Intrinsic::AggregateError),
    ("EvalError", Intrinsic::EvalError),
    ("RangeError", Intrinsic::RangeError),
    ("ReferenceError", Intrinsic::ReferenceError),
    ("SyntaxError", Intrinsic::SyntaxError),
    ("TypeError", Intrinsic::TypeError),
    ("URIError", Intrinsic::UriError),
    ("SuppressedError", Intrinsic::SuppressedError),
    ("JSON", Intrinsic::Json),
    ("Math", Intrinsic::Math),
    ("ArrayBuffer", Intrinsic::ArrayBuffer),
    ("SharedArrayBuffer", Intrinsic::SharedArrayBuffer),
    ("Atomics", Intrinsic::Atomics),
    ("Uint8Array", Intrinsic::Uint8Array),
    ("Int8Array", Intrinsic::Int8Array),
    ("Uint16Array", Intrinsic::Uint16Array),
    ("Int16Array", Intrinsic::Int16Array),
    ("Uint32Array", Intrinsic::Uint32Array),
    ("Int32Array", Intrinsic::Int32Array),
    ("Float16Array", Intrinsic::Float16Array),
    ("Float32Array", Intrinsic::Float32Array),
    ("Float64Array", Intrinsic::Float64Array),
    ("Uint8ClampedArray", Intrinsic::Uint8ClampedArray),
    ("BigUint64Array", Intrinsic::BigUint64Array),
    ("BigInt64Array", Intrinsic::BigInt64Array),
    ("DataView", Intrinsic::DataView),
    ("Map", Intrinsic::Map),
    ("BigInt", Intrinsic::BigInt),
    ("Set", Intrinsic::Set),
    ("WeakMap", Intrinsic::WeakMap),
    ("WeakSet", Intrinsic::WeakSet),
    ("Proxy", Intrinsic::Proxy),
    ("Reflect", Intrinsic::Reflect),
    ("FinalizationRegistry", Intrinsic::FinalizationRegistry),
    ("WeakRef", Intrinsic::WeakRef),
    ("Iterator", Intrinsic::Iterator),
    ("DisposableStack", Intrinsic::DisposableStack),
    ("AsyncDisposableStack", Intrinsic::AsyncDisposableStack),
    ("decodeURI", Intrinsic::DecodeUri),
    ("decodeURIComponent", Intrinsic::DecodeUriComponent),
    ("encodeURI", Intrinsic::EncodeUri),
    ("encodeURIComponent", Intrinsic::EncodeUriComponent),
    ("escape", Intrinsic::Escape),
    ("unescape", Intrinsic::Unescape),
    ("eval", Intrinsic::Eval),
    ("isFinite", Intrinsic::IsFinite),
    ("isNaN", Intrinsic::IsNaN),
    #[cfg(feature = "temporal")]
    ("Temporal", Intrinsic::Temporal),
    #[cfg(feature = "webassembly")]
    ("WebAssembly", Intrinsic::WebAssembly),
    #[cfg(feature = "intl")]
    ("Intl", Intrinsic::Intl),
];

/// The groups of `Object` and `Function` find their prototypes registered, and fill them.
pub(crate) fn fill_realm(cx: &mut Context) {
    let object_prototype = Object::with_prototype(None);
    object_prototype.fix_prototype();
    cx.register(Intrinsic::ObjectPrototype, &object_prototype);
    let function_prototype = Native::new(cx, JsString::empty(), 0, |_, _| Ok(Value::UNDEFINED));
    cx.register(Intrinsic::FunctionPrototype, &function_prototype.build_with_prototype(&object_prototype));
    cx.intrinsic(Intrinsic::Object);
    cx.intrinsic(Intrinsic::Function);

    let global = Object::new(cx);
    global.make_dictionary();
    cx.realm.0.global.set(&global);
    for (position, (name, _)) in GLOBALS.iter().enumerate() {
        let make = Native::new(cx, JsString::empty(), 0, make_global).capturing(&[position.into()]).build(cx);
        global.insert_lazy(&(*name).into(), make, Attributes::METHOD);
    }
    global.insert(key!("globalThis"), &global, Attributes::METHOD);
    global.insert(key!("Infinity"), f64::INFINITY, Attributes::NONE);
    global.insert(key!("NaN"), f64::NAN, Attributes::NONE);
    global.insert(key!("undefined"), Value::UNDEFINED, Attributes::NONE);
    if cx.has_proposals() {
        update_proposed_globals(cx);
    }
}

/// Gives the current realm the globals of proposals, or takes them away.
pub(crate) fn update_proposed_globals(cx: &mut Context) {
    if cx.has_proposals() {
        let make = Native::new(cx, JsString::empty(), 0, |cx, _| Ok(cx.intrinsic(Intrinsic::ShadowRealm).into()));
        cx.global().insert_lazy(key!("ShadowRealm"), make.build(cx), Attributes::METHOD);
    } else {
        cx.global().ordinary_delete(key!("ShadowRealm"));
    }
}

fn make_global(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let position = call.capture(0).to_uint32(cx)?;
    Ok(cx.intrinsic(GLOBALS[position as usize].1).into())
}

impl Context {
    /// The names of the language's global constructors, namespaces and functions.
    pub fn original_global_names() -> impl Iterator<Item = &'static str> {
        GLOBALS.iter().map(|&(name, _)| name)
    }

    /// What one of [those names](Self::original_global_names) meant when the current realm was made, whatever scripts
    /// have done to the name since.
    pub fn original_global(&mut self, name: &str) -> Option<Object> {
        GLOBALS.iter().find(|global| global.0 == name).map(|&(_, intrinsic)| self.intrinsic(intrinsic))
    }
}
