//! Values on their way between JavaScript and a store, or between two stores.

use num_bigint::BigInt;
use wasmi::{Ref, RefType, Val, ValType};

use super::function;
use super::group::Group;
use super::guests::as_reference;
use crate::builtins::prelude::*;
use crate::builtins::typed_array::Kind;

pub(super) const NOT_A_FUNCTION: &str = "function-typed object must be null (if nullable) or a Wasm function object";

/// A value of WebAssembly's that belongs to no store.
pub(super) enum Datum {
    /// A number or a vector.
    Plain(Val),
    /// For a function, null or an exported one.
    Reference(RefType, Value),
}

#[cold]
pub(super) fn incompatible(cx: &mut Context) -> Thrown {
    cx.type_error("type incompatibility when transforming from/to JS")
}

impl Datum {
    /// <https://webassembly.github.io/spec/js-api/#defaultvalue>
    pub fn default_of(ty: ValType) -> Self {
        match ty {
            ValType::FuncRef => Self::Reference(RefType::Func, Value::NULL),
            ValType::ExternRef => Self::Reference(RefType::Extern, Value::UNDEFINED),
            _ => Self::Plain(Val::default_for_ty(ty)),
        }
    }

    /// `None` if the value cannot be of that type.
    pub fn reference(ty: RefType, value: &Value) -> Option<Self> {
        let fits = ty == RefType::Extern || value.is_null() || function::record_of(value).is_some();
        fits.then(|| Self::Reference(ty, value.clone()))
    }

    /// <https://webassembly.github.io/spec/js-api/#towebassemblyvalue>
    #[inline]
    pub fn from_js(cx: &mut Context, value: &Value, ty: ValType) -> Completion<Self> {
        Ok(Self::Plain(match ty {
            ValType::I32 => value.to_int32(cx)?.into(),
            ValType::I64 => (Kind::BigInt64.encode(cx, value)? as i64).into(),
            ValType::F32 => (value.to_number(cx)? as f32).into(),
            ValType::F64 => value.to_number(cx)?.into(),
            ValType::V128 => return Err(incompatible(cx)),
            ValType::FuncRef => return Self::reference(RefType::Func, value).ok_or_else(|| incompatible(cx)),
            ValType::ExternRef => return Ok(Self::Reference(RefType::Extern, value.clone())),
        }))
    }

    /// <https://webassembly.github.io/spec/js-api/#tojsvalue>
    #[inline]
    pub fn into_js(self, cx: &mut Context) -> Completion<Value> {
        Ok(match self {
            Self::Plain(Val::I32(number)) => number.into(),
            Self::Plain(Val::I64(number)) => BigInt::from(number).into(),
            Self::Plain(Val::F32(number)) => f64::from(number.to_float()).into(),
            Self::Plain(Val::F64(number)) => number.to_float().into(),
            Self::Plain(_) => return Err(incompatible(cx)),
            Self::Reference(_, value) => value,
        })
    }

    /// Takes a value out of the group's store.
    #[inline]
    pub fn lift(cx: &mut Context, group: &Gc<Group>, value: &Val) -> Self {
        match as_reference(value) {
            Some(reference) => Self::Reference(reference.ty(), lift_reference(cx, group, reference)),
            None => Self::Plain(value.clone()),
        }
    }

    /// The value for the group's store. Unless the group is busy, it must be stored before the next safe point.
    #[inline]
    pub fn lower(self, group: &Gc<Group>) -> Val {
        match self {
            Self::Plain(value) => value,
            Self::Reference(ty, value) => lower_reference(group, ty, &value).into(),
        }
    }
}

pub(super) fn lift_reference(cx: &mut Context, group: &Gc<Group>, reference: Ref) -> Value {
    group.guest_behind(reference).unwrap_or_else(|| match reference {
        Ref::Func(wasmi::Nullable::Val(function)) => function::object_for(cx, group, function),
        _ => Value::NULL,
    })
}

/// As [`Datum::lower`].
pub(super) fn lower_reference(group: &Gc<Group>, ty: RefType, value: &Value) -> Ref {
    if ty == RefType::Extern && !value.is_null() {
        return group.admit_extern(value);
    }
    let Some(record) = function::record_of(value) else { return Ref::null(ty) };
    match record.place.get() {
        (home, function) if home == *group => Ref::Func(function.into()),
        _ => group.admit_bridge(value, &record.ty),
    }
}
