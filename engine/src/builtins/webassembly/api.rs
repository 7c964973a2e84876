//! What the functions of the API have in common: how they are declared, read their arguments, and word their errors.

use std::fmt::Display;

use num_bigint::BigInt;

use super::errors;
use crate::NativeFn;
use crate::builtins::prelude::*;

/// Web IDL's members are enumerable.
pub(super) const fn operation(name: &'static str, length: u32, function: NativeFn) -> Member {
    method(name, length, function).attributes(Attributes::ALL)
}

/// Those of a getter.
pub(super) const ATTRIBUTE: Attributes = Attributes::ENUMERABLE.with(Attributes::CONFIGURABLE, true);

/// What a memory or a table is indexed by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Address {
    I32,
    I64,
}

impl Address {
    pub fn of(is_64: bool) -> Self {
        if is_64 { Self::I64 } else { Self::I32 }
    }

    /// <https://webassembly.github.io/spec/js-api/#u64toaddressvalue>
    pub fn to_js(self, number: u64) -> Value {
        match self {
            Self::I32 => number.into(),
            Self::I64 => BigInt::from(number).into(),
        }
    }
}

/// The size of a memory in pages, or of a table in elements.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub address: Address,
    pub minimum: u64,
    pub maximum: Option<u64>,
}

/// The name of the running function, such as `Memory.grow`, with which its errors begin.
#[derive(Clone, Copy)]
pub(super) struct Api(pub &'static str);

impl Api {
    fn word(self, problem: impl Display) -> String {
        format!("WebAssembly.{}(): {problem}", self.0)
    }

    #[cold]
    pub fn type_error(self, cx: &mut Context, problem: impl Display) -> Thrown {
        cx.type_error(self.word(problem))
    }

    #[cold]
    pub fn range_error(self, cx: &mut Context, problem: impl Display) -> Thrown {
        cx.range_error(self.word(problem))
    }

    /// Throws the one of WebAssembly's errors that has this prototype.
    #[cold]
    pub fn error(self, cx: &mut Context, prototype: Intrinsic, problem: impl Display) -> Thrown {
        errors::throw(cx, prototype, &self.word(problem))
    }

    pub fn require_new(self, cx: &mut Context, call: Call<'_>) -> Completion<()> {
        match call.new_target() {
            Some(_) => Ok(()),
            None => Err(self.type_error(cx, format_args!("WebAssembly.{} must be invoked with 'new'", self.0))),
        }
    }

    /// The receiver of a method, and its data.
    pub fn this<'a, T: ObjectData>(self, cx: &mut Context, call: Call<'a>) -> Completion<(&'a Object, &'a T)> {
        call.this().as_object().zip(call.this().data()).ok_or_else(|| {
            let class = self.0.split('.').next().unwrap_or_default();
            self.type_error(cx, format_args!("Receiver is not a WebAssembly.{class}"))
        })
    }

    /// A copy of the bytes of the first argument.
    pub fn bytes(self, cx: &mut Context, source: &Value) -> Completion<Vec<u8>> {
        let bytes = source.as_object().and_then(|source| source.with_bytes(<[u8]>::to_vec));
        bytes.ok_or_else(|| self.type_error(cx, "Argument 0 must be a buffer source"))
    }

    pub fn optional_object<'a>(self, cx: &mut Context, value: &'a Value, at: usize) -> Completion<Option<&'a Object>> {
        if !value.is_undefined() && !value.is_object() {
            return Err(self.type_error(cx, format_args!("Argument {at} must be an object")));
        }
        Ok(value.as_object())
    }

    /// The first argument of a constructor.
    pub fn descriptor<'a>(self, cx: &mut Context, call: Call<'a>) -> Completion<&'a Object> {
        self.require_new(cx, call)?;
        let problem = || format!("Argument 0 must be a {} descriptor", self.0.to_lowercase());
        call.arg(0).as_object().ok_or_else(|| self.type_error(cx, problem()))
    }

    /// <https://webassembly.github.io/spec/js-api/#addressvaluetou64>
    pub fn index(self, cx: &mut Context, value: &Value, address: Address, what: &str) -> Completion<u64> {
        if address == Address::I64 {
            let index = u64::try_from(&*value.to_bigint(cx)?);
            return index.map_err(|_| self.type_error(cx, format_args!("{what} must be in u64 range")));
        }
        let problem = match value.to_number(cx)?.trunc() {
            number if !number.is_finite() => "must be convertible to a valid number",
            number if number < 0.0 => "must be non-negative",
            number if number > f64::from(u32::MAX) => "must be in the unsigned long range",
            number => return Ok(number as u64),
        };
        Err(self.type_error(cx, format_args!("{what} {problem}")))
    }

    /// The `address` of a descriptor.
    pub fn address(self, cx: &mut Context, descriptor: &Object) -> Completion<Address> {
        let name = descriptor.get(cx, key!("address"))?;
        if name.is_undefined() {
            return Ok(Address::I32);
        }
        match name.to_string(cx)?.to_string().as_str() {
            "i32" => Ok(Address::I32),
            "i64" => Ok(Address::I64),
            name => Err(self.type_error(cx, format_args!("Unknown address type '{name}'; pass 'i32' or 'i64'"))),
        }
    }

    /// The `initial` and the `maximum` of a descriptor, which must not be above their `bounds`.
    pub fn limits(
        self,
        cx: &mut Context,
        descriptor: &Object,
        address: Address,
        bounds: [u64; 2],
    ) -> Completion<Limits> {
        let mut read = |key: &PropertyKey, what: &str, least: u64, most: u64| {
            let value = descriptor.get(cx, key)?;
            if value.is_undefined() {
                return Ok(None);
            }
            let problem = match self.index(cx, &value, address, what)? {
                size if size < least => format!("value {size} is below the lower bound {least}"),
                size if size > most => format!("value {size} is above the upper bound {most}"),
                size => return Ok(Some(size)),
            };
            Err(self.range_error(cx, format_args!("{what}: {problem}")))
        };
        let Some(minimum) = read(key!("initial"), "Property 'initial'", 0, bounds[0])? else {
            return Err(self.type_error(cx, "Property 'initial' is required"));
        };
        let maximum = read(key!("maximum"), "Property 'maximum'", minimum, bounds[1])?;
        Ok(Limits { address, minimum, maximum })
    }
}
