//! What a host can do with WebAssembly.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;

use super::api::Api;
use super::binary::Binary;
use super::global::GlobalData;
use super::module::{self, CompileOptions, ModuleData};
use super::{errors, instance};
use crate::builtins::prelude::*;

type StreamReader = fn(&mut Context, &Value) -> Completion<Value>;

#[derive(Default)]
struct Streaming(Cell<Option<StreamReader>>);

pub(super) fn stream_reader(cx: &mut Context) -> Option<StreamReader> {
    cx.state::<Streaming>().0.get()
}

/// What a `WebAssembly.Module` holds. A clone shares it, and can go to another thread.
#[derive(Clone)]
pub struct WasmModule(Arc<Binary>);

/// An import or an export of a [`WasmModule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WasmItem<'a> {
    /// The module that an import comes from. It is empty for an export.
    pub module: &'a str,
    /// Its name.
    pub name: &'a str,
    /// `function`, `table`, `memory` or `global`.
    pub kind: &'static str,
}

impl fmt::Debug for WasmModule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("WasmModule").finish_non_exhaustive()
    }
}

impl WasmModule {
    /// Compiles a file that is imported as a module: with the options that has, and a LinkError for a reserved name.
    ///
    /// <https://webassembly.github.io/esm-integration/js-api/#parse-a-webassembly-module>
    pub fn parse(cx: &mut Context, bytes: &[u8]) -> Completion<Self> {
        let string_constants = Some("wasm:js/string-constants".into());
        let options = CompileOptions { wants_string_builtins: true, string_constants };
        let module = Self(module::compile(cx, Api("Module"), bytes, &options)?);
        let is_reserved = |item: &WasmItem<'_>| item.name.starts_with("wasm:") || item.name.starts_with("wasm-js:");
        let refused = (module.imports().find(|it| it.module.starts_with("wasm-js:")).map(|it| ("import", it.module)))
            .or_else(|| module.imports().find(is_reserved).map(|it| ("import name", it.name)))
            .or_else(|| module.exports().find(is_reserved).map(|it| ("export name", it.name)));
        match refused {
            Some((what, name)) => Err(errors::throw(cx, errors::LINK, &format!("Invalid Wasm {what} \"{name}\""))),
            None => Ok(module),
        }
    }

    /// What it must be given, in order.
    pub fn imports(&self) -> impl Iterator<Item = WasmItem<'_>> {
        let imports = self.0.imports.iter().filter(|import| !import.is_string_constant);
        imports.map(|import| WasmItem { module: &import.module, name: &import.name, kind: import.entity.sort.name() })
    }

    /// What it gives, in order.
    pub fn exports(&self) -> impl Iterator<Item = WasmItem<'_>> {
        self.0.exports.iter().map(|(name, entity)| WasmItem { module: "", name, kind: entity.sort.name() })
    }
}

impl Object {
    /// A new `WebAssembly.Module`.
    pub fn new_wasm_module(cx: &mut Context, module: &WasmModule) -> Self {
        module::create(cx, module.0.clone())
    }

    /// What a `WebAssembly.Module` holds; `None` for any other object.
    pub fn wasm_module(&self) -> Option<WasmModule> {
        self.data::<ModuleData>().map(|data| WasmModule(data.binary.clone()))
    }

    /// `new WebAssembly.Instance(this, imports).exports`, whatever scripts have done to those names.
    pub fn instantiate_wasm(&self, cx: &mut Context, imports: &Self) -> Completion<Self> {
        instance::instantiate(cx, Api("Instance"), self, Some(imports))
    }

    /// The value of a `WebAssembly.Global`. That of a vector is `undefined`. `None` for any other object.
    pub fn wasm_global_value(&self, cx: &mut Context) -> Option<Value> {
        let global = self.data::<GlobalData>()?;
        if global.ty.content() == wasmi::ValType::V128 {
            Some(Value::UNDEFINED)
        } else {
            global.get(cx).into_js(cx).ok()
        }
    }
}

impl Context {
    /// Gives `WebAssembly` its `compileStreaming` and `instantiateStreaming`, in realms that have not yet used it. `read`
    /// gets their first argument, and gives the module's bytes or a promise of them.
    pub fn set_wasm_streaming(&mut self, read: fn(&mut Self, &Value) -> Completion<Value>) {
        self.state::<Streaming>().0.set(Some(read));
    }

    /// Makes compiling WebAssembly throw a CompileError in the current realm.
    pub fn refuse_wasm(&mut self) {
        self.realm.0.read().refuses_wasm.set(true);
    }
}
