//! `WebAssembly`, on `wasmi`. `group.rs` says how its stores meet our collector.

mod api;
mod binary;
mod code;
mod errors;
mod function;
mod global;
mod group;
mod guests;
mod host;
mod imports;
mod instance;
mod link;
mod memory;
mod merge;
mod module;
mod table;
mod values;

pub use host::{WasmItem, WasmModule};
pub(super) use memory::resize_buffer;

use self::api::{Api, operation};
use self::binary::Binary;
use self::module::{CompileOptions, ModuleData};
use super::prelude::*;
use super::promise::{Promise, anonymous, promising};

const OPERATIONS: &[Member] =
    &[operation("compile", 1, compile), operation("validate", 1, validate), operation("instantiate", 1, instantiate)];

const STREAMING: &[Member] =
    &[operation("compileStreaming", 1, compile_streaming), operation("instantiateStreaming", 1, instantiate_streaming)];

/// Glue code asks `error instanceof WebAssembly.Exception` of whatever it catches, so these two must be there.
macro_rules! lacking {
    ($name:literal, $length:literal, $constructor:ident, $prototype:ident) => {
        Constructor {
            name: $name,
            length: $length,
            function: |cx, _| Err(Api($name).type_error(cx, "exception handling is not supported")),
            intrinsics: (Intrinsic::$constructor, Intrinsic::$prototype),
            parents: BASE,
            statics: &[],
            members: &[tag(concat!("WebAssembly.", $name))],
        }
    };
}

const CLASSES: &[Constructor] = &[
    module::MODULE,
    instance::INSTANCE,
    table::TABLE,
    memory::MEMORY,
    global::GLOBAL,
    lacking!("Tag", 1, WasmTag, WasmTagPrototype),
    lacking!("Exception", 2, WasmException, WasmExceptionPrototype),
    errors::COMPILE_ERROR,
    errors::LINK_ERROR,
    errors::RUNTIME_ERROR,
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    let object = namespace(cx, Intrinsic::WebAssembly, Intrinsic::ObjectPrototype, OPERATIONS);
    for class in CLASSES {
        object.insert(&class.name.into(), class.create(cx).0, Attributes::METHOD);
    }
    if host::stream_reader(cx).is_some() {
        install(cx, &object, STREAMING);
    }
    install(cx, &object, &[tag("WebAssembly")]);
}

/// Whether it is a module, an instance, a memory, a table or a global.
pub(super) fn is_instance_of_a_class(object: &Object) -> bool {
    object.is::<ModuleData>()
        || object.is::<instance::InstanceData>()
        || object.is::<memory::MemoryData>()
        || object.is::<table::TableData>()
        || object.is::<global::GlobalData>()
}

/// <https://webassembly.github.io/spec/js-api/#dom-webassembly-validate>
fn validate(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("validate");
    let bytes = api.bytes(cx, call.arg(0))?;
    let options = CompileOptions::read(cx, api, call.arg(1))?;
    let is_valid = binary::is_valid(&bytes)
        && (options == CompileOptions::default() || Binary::read(&bytes).is_ok_and(|it| options.apply(it).is_ok()));
    Ok(is_valid.into())
}

/// <https://webassembly.github.io/spec/js-api/#dom-webassembly-compile>
fn compile(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    promising(cx, |cx, promise| {
        let module = module::compile_arguments(cx, Api("compile"), call.arg(0), call.arg(1))?;
        let module = module::create(cx, module);
        promise.resolve(cx, module)
    })
}

/// <https://webassembly.github.io/spec/js-api/#dom-webassembly-instantiate>
fn instantiate(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("instantiate");
    promising(cx, |cx, promise| {
        let source = call.arg(0).as_object();
        let imports = api.optional_object(cx, call.arg(1), 1)?.cloned();
        if let Some(module) = source.filter(|source| source.is::<ModuleData>()) {
            let instance = instance::create(cx, api, module, imports.as_ref())?;
            return promise.resolve(cx, instance);
        } else if source.and_then(|source| source.with_bytes(|_| ())).is_none() {
            return Err(api.type_error(cx, "Argument 0 must be a buffer source or a WebAssembly.Module object"));
        }
        let module = module::compile_arguments(cx, api, call.arg(0), call.arg(2))?;
        let module = module::create(cx, module);
        // The caller may still fill the imports in.
        let (promise, realm) = (promise.clone(), cx.realm());
        cx.enqueue_job(move |cx| {
            let work = |cx: &mut Context| instantiate_beside_module(cx, api, &module, imports.as_ref());
            let outcome = cx.in_realm(&realm, |cx| cx.attempt(work))?;
            promise.complete(cx, outcome)
        });
        Ok(())
    })
}

/// Gives `{ module, instance }`.
fn instantiate_beside_module(
    cx: &mut Context,
    api: Api,
    module: &Object,
    imports: Option<&Object>,
) -> Completion<Value> {
    let instance = instance::create(cx, api, module, imports)?;
    let both = Object::new(cx);
    both.create_property(cx, key!("module"), module)?;
    both.create_property(cx, key!("instance"), instance)?;
    Ok(both.into())
}

/// Has the host read `source`, and settles with what `finish` makes of the bytes and the `captures`.
fn after_reading(cx: &mut Context, source: &Value, captures: &[Value], finish: crate::NativeFn) -> Completion<Value> {
    promising(cx, |cx, promise| {
        let bytes = host::stream_reader(cx).map_or(Ok(Value::UNDEFINED), |read| read(cx, source))?;
        let finish = anonymous(cx, 1, captures, finish);
        let finished = Promise::resolved(cx, bytes)?.then(cx, finish.as_object(), None);
        promise.resolve(cx, finished)
    })
}

/// <https://webassembly.github.io/spec/web-api/#dom-webassembly-compilestreaming>
fn compile_streaming(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    after_reading(cx, call.arg(0), call.args_from(1), |cx, call| {
        let module = module::compile_arguments(cx, Api("compileStreaming"), call.arg(0), &call.capture(0))?;
        Ok(module::create(cx, module).into())
    })
}

/// <https://webassembly.github.io/spec/web-api/#dom-webassembly-instantiatestreaming>
fn instantiate_streaming(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    after_reading(cx, call.arg(0), call.args_from(1), |cx, call| {
        let api = Api("instantiateStreaming");
        let imports = call.capture(0);
        let imports = api.optional_object(cx, &imports, 1)?;
        let module = module::compile_arguments(cx, api, call.arg(0), &call.capture(1))?;
        let module = module::create(cx, module);
        instantiate_beside_module(cx, api, &module, imports)
    })
}
