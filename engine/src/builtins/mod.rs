//! The built-in objects: one file or folder for each global.

pub(crate) mod array;
pub(crate) mod array_buffer;
pub(crate) mod async_function;
pub(crate) mod async_generator;
pub(crate) mod async_iterator;
pub(crate) mod atomics;
pub(crate) mod bigint;
pub(crate) mod boolean;
pub(crate) mod data_view;
pub(crate) mod date;
pub(crate) mod declare;
pub(crate) mod disposable;
pub(crate) mod error;
pub(crate) mod function;
pub(crate) mod generator;
pub(crate) mod global;
mod globals;
#[cfg(feature = "intl")]
pub(crate) mod intl;
mod intrinsics;
pub(crate) mod iterator;
pub(crate) mod json;
pub(crate) mod kind;
pub(crate) mod map;
pub(crate) mod math;
pub(crate) mod number;
pub(crate) mod object;
pub(crate) mod promise;
mod proposed;
pub(crate) mod proxy;
pub(crate) mod reflect;
pub(crate) mod regexp;
pub(crate) mod set;
mod shadow_realm;
pub(crate) mod string;
pub(crate) mod symbol;
#[cfg(feature = "temporal")]
pub(crate) mod temporal;
pub(crate) mod typed_array;
pub(crate) mod uri;
pub(crate) mod weak;
#[cfg(feature = "webassembly")]
pub(crate) mod webassembly;

pub(crate) use globals::{fill_realm, update_proposed_globals};
pub(crate) use intrinsics::Intrinsic;
pub(crate) use proposed::update_proposed_members;

/// What nearly every built-in needs.
pub(crate) mod prelude {
    pub(crate) use super::declare::{
        BASE, Constructor, Member, SPECIES, accessor, alias, constant, getter, install, link, method, namespace, tag,
    };
    pub(crate) use crate::eval::Coroutine;
    pub(crate) use crate::heap::{Gc, Slot, Trace, Tracer, Weight, traced};
    pub(crate) use crate::object::{Iter, Native, ObjectData, Peek, PrimitiveData, iterator_result};
    pub(crate) use crate::value::{Hint, StringBuilder, text};
    pub(crate) use crate::{
        Attributes, Call, CallSite, Completion, Context, Descriptor, ErrorKind, Intrinsic, JsBigInt, JsString, Object,
        Property, PropertyKey, PropertyKind, Symbol, Thrown, Units, Value, Variant, WellKnown, key,
    };
}
