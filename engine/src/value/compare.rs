//! Equality and order.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::FromPrimitive;

use super::{Hint, JsBigInt, Value, Variant};
use crate::{Completion, Context};

impl Value {
    /// `===`.
    #[inline(always)]
    pub fn strictly_equals(&self, other: &Self) -> bool {
        if self.as_double().is_some() || other.as_double().is_some() {
            return self.as_number().is_some_and(|number| other.as_number() == Some(number));
        }
        self.bits() == other.bits()
            || self.is_counted_primitive() && other.is_counted_primitive() && self.has_same_contents(other)
    }

    #[inline]
    fn has_same_contents(&self, other: &Self) -> bool {
        if let (Some(left), Some(right)) = (self.as_string(), other.as_string()) {
            return left == right;
        }
        matches!((self.as_bigint(), other.as_bigint()), (Some(left), Some(right)) if **left == **right)
    }

    /// `Object.is`.
    #[inline]
    pub fn same_value(&self, other: &Self) -> bool {
        match (self.as_number(), other.as_number()) {
            (Some(left), Some(right)) => left.to_bits() == right.to_bits() || left.is_nan() && right.is_nan(),
            _ => self.strictly_equals(other),
        }
    }

    /// <https://tc39.es/ecma262/#sec-samevaluezero>
    #[inline]
    pub(crate) fn same_value_zero(&self, other: &Self) -> bool {
        let is_nan = |value: &Self| value.as_double().is_some_and(f64::is_nan);
        self.strictly_equals(other) || is_nan(self) && is_nan(other)
    }

    /// Whether `== null` holds.
    #[inline(always)]
    pub(crate) fn is_loosely_null(&self) -> bool {
        self.is_nullish() || self.as_object().is_some_and(|object| object.emulates_undefined())
    }

    /// <https://tc39.es/ecma262/#sec-islooselyequal>
    pub(crate) fn loosely_equals(&self, cx: &mut Context, other: &Self) -> Completion<bool> {
        use Variant::{Object, String, Symbol};
        if self.is_nullish() || other.is_nullish() {
            return Ok(self.is_loosely_null() && other.is_loosely_null());
        }
        match (self.variant(), other.variant()) {
            (Object(_), Object(_)) | (String(_), String(_)) => Ok(self.strictly_equals(other)),
            (Object(_), _) => self.to_primitive(cx, Hint::Default)?.loosely_equals(cx, other),
            (_, Object(_)) => other.loosely_equals(cx, self),
            (Symbol(_), _) | (_, Symbol(_)) => Ok(self.strictly_equals(other)),
            _ => Ok(self.compare(cx, other)? == Some(Ordering::Equal)),
        }
    }

    /// The order that `<` and its siblings see, converting `self` first. `None` if either side is not a number.
    pub(crate) fn compare(&self, cx: &mut Context, other: &Self) -> Completion<Option<Ordering>> {
        if let (Some(left), Some(right)) = (self.as_string(), other.as_string()) {
            return Ok(Some(left.cmp(right)));
        } else if let (Some(left), Some(right)) = (self.as_bigint(), other.as_bigint()) {
            return Ok(Some(BigInt::cmp(left, right)));
        }
        let (left, right) = (self.to_primitive(cx, Hint::Number)?, other.to_primitive(cx, Hint::Number)?);
        Ok(match (left.variant(), right.variant()) {
            (Variant::String(left), Variant::String(right)) => Some(left.cmp(right)),
            (Variant::BigInt(left), _) => compare_bigint(cx, left, &right)?,
            (_, Variant::BigInt(right)) => compare_bigint(cx, right, &left)?.map(Ordering::reverse),
            _ => left.to_number(cx)?.partial_cmp(&right.to_number(cx)?),
        })
    }
}

fn compare_bigint(cx: &mut Context, left: &BigInt, right: &Value) -> Completion<Option<Ordering>> {
    Ok(match right.variant() {
        Variant::BigInt(right) => Some(left.cmp(right)),
        Variant::String(right) => JsBigInt::parse(right).map(|right| left.cmp(&right)),
        _ => {
            let right = right.to_number(cx)?;
            match BigInt::from_f64(right.trunc()) {
                Some(whole) => 0.0.partial_cmp(&right.fract()).map(|fraction| left.cmp(&whole).then(fraction)),
                None => 0.0.partial_cmp(&right),
            }
        }
    })
}
