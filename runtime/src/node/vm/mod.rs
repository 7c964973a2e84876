//! The natives of `node:vm`. A context is a realm, which JavaScript holds by a function that was made in it.

mod running;

use espalier_engine::{Attributes, Call, Completion, Context, Object, Realm, Script, Source, Value, key};

use crate::host::bytes;
use crate::host::declare::Method;
use crate::host::errors::string_argument;
use crate::host::held::Held;
use crate::web::clone::list_of;

/// As in Node, a context has a console that leads nowhere.
#[rustfmt::skip]
const CONSOLE_METHODS: &[&str] = &[
    "debug", "error", "info", "log", "warn", "dir", "dirxml", "table", "trace", "group", "groupCollapsed", "groupEnd",
    "clear", "count", "countReset", "assert", "profile", "profileEnd", "time", "timeLog", "timeEnd", "timeStamp",
];

/// For `contexts.js`.
pub(crate) const CONTEXT_NATIVES: &[Method] = &[("createRealm", 2, create_realm)];

/// For `vm.js`.
pub(crate) const NATIVES: &[Method] = &[
    ("parseScript", 2, parse_script),
    ("runScript", 4, run_script),
    ("compileFunction", 5, compile_function),
    ("untilSigint", 1, running::until_sigint),
];

/// `(backing, { allowsStrings, allowsWasm, hasOwnJobs, hasCollector })` gives `[anchor, global]`.
fn create_realm(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut is_set = |name: &str| call.arg(1).get(cx, &name.into()).map(|value| value.to_boolean());
    let allows_strings = is_set("allowsStrings")?;
    #[cfg(feature = "webassembly")]
    let allows_wasm = is_set("allowsWasm")?;
    let has_own_jobs = is_set("hasOwnJobs")?;
    let has_collector = is_set("hasCollector")?;
    let realm = cx.create_realm();
    let parts = cx.in_realm(&realm, |cx| {
        let global = cx.global();
        global.define_lazy(cx, key!("console"), Attributes::METHOD, silent_console)?;
        if has_collector {
            global.define_lazy(cx, key!("gc"), Attributes::METHOD, |cx| Ok(cx.function("gc", 0, collect).into()))?;
        }
        if !allows_strings {
            cx.refuse_code_from_strings();
        }
        #[cfg(feature = "webassembly")]
        if !allows_wasm {
            cx.refuse_wasm();
        }
        if has_own_jobs {
            cx.set_realm_jobs_apart();
        }
        if let Some(backing) = call.arg(0).as_object() {
            cx.back_global_with(backing);
        }
        Ok([cx.function("", 0, do_nothing), cx.global()])
    })?;
    Ok(Object::new_array(cx, parts).into())
}

fn do_nothing(_: &mut Context, _: Call<'_>) -> Completion<Value> {
    Ok(Value::UNDEFINED)
}

fn collect(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    cx.collect_garbage();
    Ok(Value::UNDEFINED)
}

fn silent_console(cx: &mut Context) -> Completion<Value> {
    let console = Object::new(cx);
    for &name in CONSOLE_METHODS {
        let method = cx.function(name, 0, do_nothing);
        console.create_property(cx, &name.into(), method)?;
    }
    Ok(console.into())
}

/// The realm of an anchor, or for `undefined` the main one.
fn realm_of(cx: &mut Context, anchor: &Value) -> Realm {
    anchor.as_object().and_then(Object::own_realm).unwrap_or_else(|| cx.realm())
}

/// `origin` is `{ filename, lineOffset, columnOffset, importer }`. Without an importer, the loader answers `import()`.
fn source_of(cx: &mut Context, text: &Value, origin: &Value) -> Completion<Source> {
    let name = origin.get(cx, key!("filename"))?.to_string(cx)?.to_string();
    let lines = origin.get(cx, key!("lineOffset"))?.to_int32(cx)?;
    let columns = origin.get(cx, key!("columnOffset"))?.to_int32(cx)?;
    let builder = Source::builder(name, text.to_string(cx)?).offset(lines, columns);
    let Some(importer) = origin.get(cx, key!("importer"))?.into_object() else { return Ok(builder.build()) };
    let importer = Held::new(cx, importer);
    let builder = builder.importer(move |cx, specifier, pairs| {
        let attributes = Object::with_prototype(None);
        for (name, value) in pairs {
            attributes.create_property(cx, &name.into(), value)?;
        }
        importer.get(cx)?.call(cx, &Value::UNDEFINED, &[specifier.into(), attributes.into()])
    });
    Ok(builder.build())
}

/// `(text, origin)`.
fn parse_script(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let source = source_of(cx, call.arg(0), call.arg(1))?;
    let script = running::showing_place(cx, |cx| Script::parse(cx, &source))?;
    Ok(Object::with_host_data(None, script).into())
}

/// `(script, anchor, timeout, displayErrors)`.
fn run_script(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(script) = call.arg(0).as_object().and_then(Object::host_data::<Script>) else {
        return Err(cx.type_error("Illegal invocation"));
    };
    let realm = realm_of(cx, call.arg(1));
    let run = |cx: &mut Context| {
        cx.in_realm(&realm, |cx| {
            let value = script.run(cx)?;
            if call.arg(1).as_object().is_some() { cx.run_realm_jobs().map(|()| value) } else { Ok(value) }
        })
    };
    let run = |cx: &mut Context| if call.arg(3).to_boolean() { running::showing_place(cx, run) } else { run(cx) };
    if call.arg(2).is_undefined() { run(cx) } else { running::within(cx, bytes::size(call.arg(2)) as u64, run) }
}

/// `(text, origin, parameters, anchor, extensions)`.
fn compile_function(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let source = source_of(cx, call.arg(0), call.arg(1))?;
    let names = list_of(cx, call.arg(2))?;
    let names = names.iter().map(|name| string_argument(cx, "params", name)).collect::<Completion<Vec<_>>>()?;
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let scopes: Vec<_> = list_of(cx, call.arg(4))?.into_iter().filter_map(Value::into_object).collect();
    let realm = realm_of(cx, call.arg(3));
    let compile = |cx: &mut Context| cx.in_realm(&realm, |cx| cx.compile_function_within(&source, &names, &scopes));
    running::showing_place(cx, compile).map(Value::from)
}
