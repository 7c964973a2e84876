//! `WebAssembly.Module`.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use wasmi::{GlobalType, Mutability, ValType};

use super::api::{Api, operation};
use super::binary::{Binary, ImportType};
use super::code::Code;
use super::errors;
use crate::builtins::prelude::*;

pub(super) struct ModuleData {
    pub binary: Arc<Binary>,
    code: RefCell<Option<Rc<Code>>>,
    _weight: Weight,
}
traced!(ModuleData {});

impl ObjectData for ModuleData {
    fn module_source_name(&self) -> Option<&'static str> {
        Some("WebAssembly.Module")
    }
}

pub(super) const MODULE: Constructor = Constructor {
    name: "Module",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::WasmModule, Intrinsic::WasmModulePrototype),
    parents: (Intrinsic::AbstractModuleSource, Intrinsic::AbstractModuleSourcePrototype),
    statics: &[
        operation("imports", 1, imports),
        operation("exports", 1, exports),
        operation("customSections", 2, custom_sections),
    ],
    members: &[tag("WebAssembly.Module")],
};

impl ModuleData {
    fn new(binary: Arc<Binary>) -> Self {
        Self { _weight: Weight::new(binary.size()), binary, code: RefCell::default() }
    }

    /// The engine that its instances share. One that has taken in other modules is let go, so that they can be freed.
    pub fn code(&self) -> Rc<Code> {
        let code = self.code.take().filter(|code| code.module_count() <= 1).unwrap_or_else(|| Rc::new(Code::new()));
        self.code.replace(Some(code.clone()));
        code
    }
}

/// <https://webassembly.github.io/spec/js-api/#dictdef-webassemblycompileoptions>
#[derive(Default, PartialEq, Eq)]
pub(super) struct CompileOptions {
    pub wants_string_builtins: bool,
    pub string_constants: Option<String>,
}

impl CompileOptions {
    pub fn read(cx: &mut Context, api: Api, options: &Value) -> Completion<Self> {
        let mut read = Self::default();
        let Some(options) = options.as_object() else { return Ok(read) };
        let builtins = options.get(cx, key!("builtins"))?;
        if builtins.is_object() {
            for name in builtins.iterate(cx)? {
                read.wants_string_builtins |= name.to_string(cx)? == "js-string";
            }
        } else if !builtins.is_undefined() {
            return Err(api.type_error(cx, "Property 'builtins' must be a list of names"));
        }
        let constants = options.get(cx, key!("importedStringConstants"))?;
        if !constants.is_nullish() {
            read.string_constants = Some(constants.to_string(cx)?.to_string());
        }
        Ok(read)
    }

    /// The error is the message of a CompileError.
    pub fn apply(&self, mut binary: Binary) -> Result<Binary, String> {
        let constant = GlobalType::new(ValType::ExternRef, Mutability::Const);
        for import in &mut binary.imports {
            let (module, name) = (&*import.module, &import.name);
            import.is_string_constant = self.string_constants.as_deref() == Some(module);
            if import.is_string_constant && !matches!(import.ty, ImportType::Global(ty) if ty == constant) {
                return Err(format!("the string constant {module:?} {name:?} must be an immutable externref global"));
            } else if self.wants_string_builtins && module == "wasm:js-string" {
                return Err(format!("the module needs the js-string builtins, which are not supported: {name:?}"));
            }
        }
        Ok(binary)
    }
}

/// <https://webassembly.github.io/spec/js-api/#compile-a-webassembly-module>
pub(super) fn compile(cx: &mut Context, api: Api, bytes: &[u8], options: &CompileOptions) -> Completion<Arc<Binary>> {
    if cx.realm.0.read().refuses_wasm.get() {
        return Err(api.error(cx, errors::COMPILE, "Wasm code generation disallowed by embedder"));
    }
    cx.reserve(bytes.len())?;
    let binary = Binary::read(bytes).and_then(|binary| options.apply(binary));
    binary.map(Arc::new).map_err(|problem| api.error(cx, errors::COMPILE, problem))
}

pub(super) fn compile_arguments(
    cx: &mut Context,
    api: Api,
    source: &Value,
    options: &Value,
) -> Completion<Arc<Binary>> {
    let bytes = api.bytes(cx, source)?;
    let options = CompileOptions::read(cx, api, options)?;
    compile(cx, api, &bytes, &options)
}

pub(super) fn create(cx: &mut Context, binary: Arc<Binary>) -> Object {
    Object::with_data(Some(&cx.intrinsic(Intrinsic::WasmModulePrototype)), ModuleData::new(binary))
}

/// The data of a module that is the first argument.
pub(super) fn require<'a>(cx: &mut Context, api: Api, module: &'a Value) -> Completion<&'a ModuleData> {
    module.data().ok_or_else(|| api.type_error(cx, "Argument 0 must be a WebAssembly.Module"))
}

/// <https://webassembly.github.io/spec/js-api/#dom-module-module>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Module");
    api.require_new(cx, call)?;
    let binary = compile_arguments(cx, api, call.arg(0), call.arg(1))?;
    let prototype = call.prototype_for_new(cx, Intrinsic::WasmModulePrototype)?;
    Ok(Object::with_data(Some(&prototype), ModuleData::new(binary)).into())
}

fn record(cx: &mut Context, fields: &[(&PropertyKey, &str)]) -> Object {
    let record = Object::new(cx);
    for &(key, text) in fields {
        record.append(key, text.into(), Attributes::ALL);
    }
    record
}

/// <https://webassembly.github.io/spec/js-api/#dom-module-imports>
fn imports(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let binary = &require(cx, Api("Module.imports"), call.arg(0))?.binary;
    let mut records = Vec::new();
    for import in binary.imports.iter().filter(|import| !import.is_string_constant) {
        let kind = import.entity.sort.name();
        records
            .push(record(cx, &[(key!("module"), &import.module), (key!("name"), &import.name), (key!("kind"), kind)]));
    }
    Ok(Object::new_array(cx, records).into())
}

/// <https://webassembly.github.io/spec/js-api/#dom-module-exports>
fn exports(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let exports = require(cx, Api("Module.exports"), call.arg(0))?.binary.exports.iter();
    let records: Vec<_> =
        exports.map(|(name, entity)| record(cx, &[(key!("name"), name), (key!("kind"), entity.sort.name())])).collect();
    Ok(Object::new_array(cx, records).into())
}

/// <https://webassembly.github.io/spec/js-api/#dom-module-customsections>
fn custom_sections(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let api = Api("Module.customSections");
    let binary = &require(cx, api, call.arg(0))?.binary;
    if call.args().len() < 2 {
        return Err(api.type_error(cx, "Argument 1 is required"));
    }
    let wanted = call.arg(1).to_string(cx)?;
    let mut buffers = Vec::new();
    for (_, bytes) in binary.custom_sections.iter().filter(|(name, _)| wanted == **name) {
        cx.reserve(bytes.len())?;
        buffers.push(Object::new_array_buffer(cx, &**bytes));
    }
    Ok(Object::new_array(cx, buffers).into())
}
