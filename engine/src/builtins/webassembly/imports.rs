//! Reads the imports of a module from a script's object, and checks their types.

use wasmi::{GlobalType, RefType, ValType};

use super::api::{Api, Limits};
use super::binary::{Binary, Import, ImportType};
use super::global::{self, GlobalData};
use super::memory::MemoryData;
use super::table::TableData;
use super::values::{Datum, NOT_A_FUNCTION};
use super::{errors, function};
use crate::builtins::prelude::*;

/// <https://webassembly.github.io/spec/js-api/#read-the-imports>. Each is a function, a table, a memory or a global.
pub(super) fn read(cx: &mut Context, api: Api, binary: &Binary, source: Option<&Object>) -> Completion<Vec<Object>> {
    let refuse = |cx: &mut Context, number: usize, problem: &str| {
        let Import { module, name, .. } = &binary.imports[number];
        api.error(cx, errors::LINK, format_args!("Import #{number} \"{module}\" \"{name}\": {problem}"))
    };
    let mut objects = Vec::new();
    for (number, import) in binary.imports.iter().enumerate() {
        let value = look_up(cx, api, source, number, import)?;
        objects.push(accept(cx, &import.ty, &value)?.map_err(|problem| refuse(cx, number, problem))?);
    }
    // A getter of a later import may have grown an earlier one.
    for (number, (import, object)) in binary.imports.iter().zip(&objects).enumerate() {
        check(&import.ty, object).map_err(|problem| refuse(cx, number, &problem))?;
    }
    Ok(objects)
}

fn look_up(cx: &mut Context, api: Api, source: Option<&Object>, number: usize, import: &Import) -> Completion<Value> {
    let Import { module, name, .. } = import;
    if import.is_string_constant {
        return Ok((**name).into());
    }
    let source = source.ok_or_else(|| api.type_error(cx, "Imports argument must be present and must be an object"))?;
    match source.get(cx, &(**module).into())?.as_object() {
        Some(namespace) => namespace.get(cx, &(**name).into()),
        None => {
            Err(api.type_error(cx, format_args!("Import #{number} \"{module}\": module is not an object or function")))
        }
    }
}

/// The object for a value of the right sort, or else what is wrong.
fn accept(cx: &mut Context, ty: &ImportType, value: &Value) -> Completion<Result<Object, &'static str>> {
    let object = |test: fn(&Object) -> bool| value.as_object().filter(|object| test(object)).cloned();
    Ok(match ty {
        ImportType::Function(_) => object(Object::is_callable).ok_or("function import requires a callable"),
        ImportType::Table(..) => object(Object::is::<TableData>).ok_or("table import requires a WebAssembly.Table"),
        ImportType::Memory(_) => {
            object(Object::is::<MemoryData>).ok_or("memory import must be a WebAssembly.Memory object")
        }
        ImportType::Global(ty) => match object(Object::is::<GlobalData>) {
            Some(global) => Ok(global),
            None => return constant_from(cx, *ty, value),
        },
    })
}

fn constant_from(cx: &mut Context, ty: GlobalType, value: &Value) -> Completion<Result<Object, &'static str>> {
    let fits = match ty.content() {
        ValType::I32 | ValType::F32 | ValType::F64 => value.as_number().is_some(),
        ValType::I64 => value.as_bigint().is_some(),
        ValType::V128 => false,
        ValType::FuncRef if Datum::reference(RefType::Func, value).is_none() => return Ok(Err(NOT_A_FUNCTION)),
        ValType::FuncRef | ValType::ExternRef => true,
    };
    if ty.mutability().is_mut() {
        return Ok(Err("imported mutable global must be a WebAssembly.Global object"));
    } else if !fits {
        return Ok(Err("global import must be a number, valid Wasm reference, or WebAssembly.Global object"));
    }
    let value = Datum::from_js(cx, value, ty.content())?;
    Ok(Ok(global::create(&cx.intrinsic(Intrinsic::WasmGlobalPrototype), ty, value)))
}

fn check(ty: &ImportType, object: &Object) -> Result<(), String> {
    let require = |holds: bool, what: &str| if holds { Ok(()) } else { Err(format!("imported {what}")) };
    match ty {
        ImportType::Function(ty) => {
            let fits = function::record_of(object.as_value()).is_none_or(|record| record.ty == *ty);
            require(fits, "function does not match the expected type")
        }
        ImportType::Table(element, wanted) => object.data::<TableData>().map_or(Ok(()), |table| {
            require(table.element == *element, "table does not match the expected type")?;
            check_limits("table", "elements", table.limits(), *wanted)
        }),
        ImportType::Memory(wanted) => object
            .data::<MemoryData>()
            .map_or(Ok(()), |memory| check_limits("memory", "pages", memory.limits(), *wanted)),
        ImportType::Global(ty) => object.data::<GlobalData>().map_or(Ok(()), |global| {
            require(global.ty.mutability() == ty.mutability(), "global does not match the expected mutability")?;
            require(global.ty.content() == ty.content(), "global does not match the expected type")
        }),
    }
}

fn check_limits(sort: &str, units: &str, found: Limits, wanted: Limits) -> Result<(), String> {
    let problem = match (found.maximum, wanted.maximum) {
        _ if found.address != wanted.address => "another address type than the module declares".into(),
        _ if found.minimum < wanted.minimum => {
            format!("{} {units} which is smaller than the declared initial of {}", found.minimum, wanted.minimum)
        }
        (None, Some(most)) => format!("no maximum limit, expected at most {most}"),
        (Some(found), Some(most)) if found > most => {
            format!("a larger maximum size {found} than the module's declared maximum {most}")
        }
        _ => return Ok(()),
    };
    Err(format!("{sort} import has {problem}"))
}
