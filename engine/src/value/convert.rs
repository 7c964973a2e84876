//! The specification's type conversions.

use num_bigint::BigInt;
use num_traits::Zero;

use super::{JsBigInt, JsString, PropertyKey, Value, Variant, WellKnown, number, text};
use crate::object::PrimitiveData;
use crate::{Completion, Context, Object, key};

/// The type that a conversion to a primitive prefers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hint {
    Default,
    Number,
    String,
}

impl Value {
    /// <https://tc39.es/ecma262/#sec-toboolean>
    #[inline(always)]
    pub fn to_boolean(&self) -> bool {
        if let Some(object) = self.as_object() {
            !object.emulates_undefined()
        } else if self.bits() >> 32 == super::CONSTANT >> 32 {
            self.bits() == Self::TRUE.into_bits()
        } else if let Some(integer) = self.as_int() {
            integer != 0
        } else if let Some(string) = self.as_string() {
            !string.is_empty()
        } else if let Some(double) = self.as_double() {
            double.abs() > 0.0
        } else {
            self.as_bigint().is_none_or(|bigint| !bigint.is_zero())
        }
    }

    /// <https://tc39.es/ecma262/#sec-toprimitive>
    pub(crate) fn to_primitive(&self, cx: &mut Context, hint: Hint) -> Completion<Self> {
        let Some(object) = self.as_object() else { return Ok(self.clone()) };
        let Some(convert) = self.get_method(cx, WellKnown::ToPrimitive.key())? else {
            return object.ordinary_to_primitive(cx, hint);
        };
        let hint = match hint {
            Hint::Default => text!("default"),
            Hint::Number => text!("number"),
            Hint::String => text!("string"),
        };
        let result = convert.call(cx, self, &[hint.into()])?;
        if result.is_object() { Err(cx.type_error("Cannot convert object to primitive value")) } else { Ok(result) }
    }

    /// <https://tc39.es/ecma262/#sec-tonumeric>
    pub(crate) fn to_numeric(&self, cx: &mut Context) -> Completion<Self> {
        let primitive = self.to_primitive(cx, Hint::Number)?;
        if primitive.as_bigint().is_some() { Ok(primitive) } else { Ok(primitive.to_number(cx)?.into()) }
    }

    /// <https://tc39.es/ecma262/#sec-tonumber>
    #[inline]
    pub fn to_number(&self, cx: &mut Context) -> Completion<f64> {
        self.as_number().map_or_else(|| self.convert_to_number(cx), Ok)
    }

    fn convert_to_number(&self, cx: &mut Context) -> Completion<f64> {
        match self.variant() {
            Variant::Undefined => Ok(f64::NAN),
            Variant::Null => Ok(0.0),
            Variant::Bool(truth) => Ok(truth.into()),
            Variant::Number(number) => Ok(number),
            Variant::String(string) => Ok(number::parse(string)),
            Variant::Symbol(_) => Err(cx.type_error("Cannot convert a Symbol value to a number")),
            Variant::BigInt(_) => Err(cx.type_error("Cannot convert a BigInt value to a number")),
            Variant::Object(_) => self.to_primitive(cx, Hint::Number)?.to_number(cx),
        }
    }

    /// <https://tc39.es/ecma262/#sec-tointegerorinfinity>
    #[inline]
    pub(crate) fn to_integer(&self, cx: &mut Context) -> Completion<f64> {
        if let Some(integer) = self.as_int() {
            return Ok(integer.into());
        }
        let number = self.to_number(cx)?;
        Ok(if number.is_nan() { 0.0 } else { number.trunc() + 0.0 })
    }

    /// <https://tc39.es/ecma262/#sec-toint32>
    #[inline]
    pub fn to_int32(&self, cx: &mut Context) -> Completion<i32> {
        self.as_int().map_or_else(|| self.to_number(cx).map(number::to_int32), Ok)
    }

    /// <https://tc39.es/ecma262/#sec-touint32>
    #[inline]
    pub(crate) fn to_uint32(&self, cx: &mut Context) -> Completion<u32> {
        Ok(self.to_int32(cx)? as u32)
    }

    /// <https://tc39.es/ecma262/#sec-tolength>
    #[inline]
    pub(crate) fn to_length(&self, cx: &mut Context) -> Completion<u64> {
        Ok((self.to_integer(cx)? as u64).min(number::MAX_SAFE_INTEGER))
    }

    /// <https://tc39.es/ecma262/#sec-toindex>. The RangeError says "Invalid `what`: …".
    pub(crate) fn to_index(&self, cx: &mut Context, what: &str) -> Completion<u64> {
        let integer = self.to_integer(cx)?;
        if (0.0..=number::MAX_SAFE_INTEGER as f64).contains(&integer) {
            return Ok(integer as u64);
        }
        Err(cx.range_error(format!("Invalid {what}: {}", number::to_string(integer))))
    }

    /// An argument such as those of `slice`: counted from the end if negative, clamped, and `default` if undefined.
    #[inline]
    pub(crate) fn to_relative_index(&self, cx: &mut Context, length: u64, default: u64) -> Completion<u64> {
        if self.is_undefined() {
            return Ok(default);
        }
        let index = match self.as_int() {
            Some(integer) => integer.into(),
            None => self.to_integer(cx)? as i64,
        };
        Ok(if index < 0 { length.saturating_add_signed(index) } else { length.min(index as u64) })
    }

    /// <https://tc39.es/ecma262/#sec-tobigint>
    pub(crate) fn to_bigint(&self, cx: &mut Context) -> Completion<JsBigInt> {
        let primitive = self.to_primitive(cx, Hint::Number)?;
        match primitive.variant() {
            Variant::BigInt(bigint) => Ok(bigint.clone()),
            Variant::Bool(truth) => Ok(BigInt::from(u8::from(truth)).into()),
            Variant::String(string) => {
                let Some(bigint) = JsBigInt::parse(string) else {
                    return Err(cx.syntax_error(format!("Cannot convert {string} to a BigInt")));
                };
                JsBigInt::check_size(cx, bigint.bits())?;
                Ok(bigint)
            }
            _ => Err(cx.type_error(format!("Cannot convert {} to a BigInt", primitive.describe()))),
        }
    }

    /// <https://tc39.es/ecma262/#sec-tostring>
    #[inline]
    pub fn to_string(&self, cx: &mut Context) -> Completion<JsString> {
        self.as_string().cloned().map_or_else(|| self.convert_to_string(cx), Ok)
    }

    fn convert_to_string(&self, cx: &mut Context) -> Completion<JsString> {
        match self.variant() {
            Variant::Undefined => Ok(text!("undefined")),
            Variant::Null => Ok(text!("null")),
            Variant::Bool(true) => Ok(text!("true")),
            Variant::Bool(false) => Ok(text!("false")),
            Variant::Number(number) => Ok(number::to_string(number)),
            Variant::String(string) => Ok(string.clone()),
            Variant::Symbol(_) => Err(cx.type_error("Cannot convert a Symbol value to a string")),
            Variant::BigInt(bigint) => Ok(bigint.to_str_radix(10).into()),
            Variant::Object(_) => self.to_primitive(cx, Hint::String)?.to_string(cx),
        }
    }

    /// <https://tc39.es/ecma262/#sec-topropertykey>
    #[inline]
    pub fn to_property_key(&self, cx: &mut Context) -> Completion<PropertyKey> {
        match self.variant() {
            Variant::String(string) => Ok(string.into()),
            Variant::Symbol(symbol) => Ok(symbol.clone().into()),
            Variant::Number(number) if f64::from(number as u32) == number => Ok((number as u32).into()),
            Variant::Object(_) => self.to_primitive(cx, Hint::String)?.to_property_key(cx),
            _ => Ok(self.to_string(cx)?.into()),
        }
    }

    /// <https://tc39.es/ecma262/#sec-toobject>
    #[inline]
    pub fn to_object(&self, cx: &mut Context) -> Completion<Object> {
        if let Some(object) = self.as_object() {
            return Ok(object.clone());
        }
        match cx.prototype_of_primitive(self) {
            Some(prototype) => Ok(PrimitiveData::wrap(&prototype, self)),
            None => Err(cx.type_error("Cannot convert undefined or null to object")),
        }
    }

    /// The function, or a TypeError that says that this is not one.
    #[inline]
    pub fn require_function(&self, cx: &mut Context) -> Completion<&Object> {
        self.as_function().ok_or_else(|| cx.type_error(format!("{} is not a function", self.describe())))
    }

    /// What `typeof` gives.
    pub fn type_name(&self) -> &'static str {
        match self.variant() {
            Variant::Undefined => "undefined",
            Variant::Bool(_) => "boolean",
            Variant::Number(_) => "number",
            Variant::String(_) => "string",
            Variant::Symbol(_) => "symbol",
            Variant::BigInt(_) => "bigint",
            Variant::Object(object) if object.emulates_undefined() => "undefined",
            Variant::Object(object) if object.is_callable() => "function",
            Variant::Object(_) | Variant::Null => "object",
        }
    }
}

impl Object {
    /// <https://tc39.es/ecma262/#sec-ordinarytoprimitive>
    pub(crate) fn ordinary_to_primitive(&self, cx: &mut Context, hint: Hint) -> Completion<Value> {
        let mut names = [key!("valueOf"), key!("toString")];
        if hint == Hint::String {
            names.reverse();
        }
        for name in names {
            if let Some(method) = self.get(cx, name)?.as_function() {
                let result = method.call(cx, self.as_value(), &[])?;
                if !result.is_object() {
                    return Ok(result);
                }
            }
        }
        Err(cx.type_error("Cannot convert object to primitive value"))
    }
}
