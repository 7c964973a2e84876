//! JavaScript values, each in eight bytes.
//!
//! | top 16 bits | holds |
//! | --- | --- |
//! | 0 | the address of a count, with the type in its low three bits |
//! | 1 | a 32-bit integer, or a constant such as `null` |
//! | others | a double, shifted up by 2⁴⁹ |
//!
//! An integer may be held in either numeric form. No value is all zeros, so a `Completion<Value>` is eight bytes too.

mod bigint;
mod compare;
mod convert;
mod describe;
mod key;
pub(crate) mod number;
pub(crate) mod operators;
mod string;
mod symbol;

use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::num::NonZeroU64;

pub use bigint::JsBigInt;
pub(crate) use convert::Hint;
pub(crate) use key::text;
pub use key::{KeyCache, PropertyKey};
pub(crate) use string::StringBuilder;
pub use string::{JsString, Units};
pub use symbol::{Symbol, WellKnown};

use crate::Object;
use crate::heap::BoxRef;

const TAG_MASK: u64 = 7;
const OBJECT: u64 = 0;
const STRING: u64 = 1;
const SYMBOL: u64 = 2;
const BIGINT: u64 = 3;
const CELL: u64 = 4;

const INTEGER: u64 = 1 << 48;
const CONSTANT: u64 = INTEGER | 1 << 32;
const DOUBLE: u64 = 1 << 49;

/// Any JavaScript value. While it exists, what it refers to stays alive. It cannot leave its thread.
#[repr(transparent)]
pub struct Value(NonZeroU64, PhantomData<*const ()>);

/// A [`Value`] opened up for matching.
#[derive(Clone, Copy)]
pub enum Variant<'a> {
    /// `undefined`.
    Undefined,
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(f64),
    /// A string.
    String(&'a JsString),
    /// A symbol.
    Symbol(&'a Symbol),
    /// A BigInt.
    BigInt(&'a JsBigInt),
    /// An object or a function.
    Object(&'a Object),
}

impl Value {
    /// `undefined`.
    pub const UNDEFINED: Self = Self::immediate(CONSTANT);
    /// `null`.
    pub const NULL: Self = Self::immediate(CONSTANT | 1);
    pub(crate) const FALSE: Self = Self::immediate(CONSTANT | 2);
    pub(crate) const TRUE: Self = Self::immediate(CONSTANT | 3);
    /// A missing element or an uninitialised binding. It never reaches a script.
    pub(crate) const HOLE: Self = Self::immediate(CONSTANT | 4);
    pub(crate) const NAN: Self = Self::double(f64::NAN);

    #[inline(always)]
    const fn immediate(bits: u64) -> Self {
        // SAFETY: callers pass an encoding whose top bits are set.
        unsafe { Self::from_bits(bits) }
    }

    /// # Safety
    /// `bits` must encode a value, and the caller gives up the count that it holds.
    #[inline(always)]
    pub(crate) const unsafe fn from_bits(bits: u64) -> Self {
        // SAFETY: no encoding is zero.
        Self(unsafe { NonZeroU64::new_unchecked(bits) }, PhantomData)
    }

    /// # Safety
    /// `cell` must not be an object, and the caller gives up one root.
    #[inline(always)]
    pub(crate) unsafe fn from_cell(cell: BoxRef) -> Self {
        // SAFETY: as the caller promised.
        unsafe { Self::from_bits(cell.address() as u64 | CELL) }
    }

    /// A constant that is none of the language's, for the evaluator to give its own meaning.
    #[inline(always)]
    pub(crate) const fn marker(number: u32) -> Self {
        Self::immediate(CONSTANT + 16 + number as u64)
    }

    /// The address of the engine's record that this is known to be.
    #[inline(always)]
    pub(crate) const fn cell_address(&self) -> usize {
        (self.bits() - CELL) as usize
    }

    /// The encoding, which is the identity of an object or a symbol.
    #[inline(always)]
    pub(crate) const fn bits(&self) -> u64 {
        self.0.get()
    }

    /// Gives up the value without giving back its count.
    #[inline(always)]
    pub(crate) const fn into_bits(self) -> u64 {
        let bits = self.bits();
        std::mem::forget(self);
        bits
    }

    /// A reference to `undefined` that outlives any call.
    #[inline(always)]
    pub(crate) fn undefined_ref<'a>() -> &'a Self {
        static BITS: u64 = CONSTANT;
        // SAFETY: `Value` is a transparent wrapper of its encoding, and `undefined` is never written to.
        unsafe { &*std::ptr::from_ref(&BITS).cast::<Self>() }
    }

    #[inline(always)]
    pub(crate) const fn int(value: i32) -> Self {
        Self::immediate(INTEGER | value as u32 as u64)
    }

    /// The result of arithmetic on other values. A double from elsewhere may be any NaN, and needs `From<f64>`.
    #[inline(always)]
    pub(crate) const fn double(value: f64) -> Self {
        Self::immediate(value.to_bits().wrapping_add(DOUBLE))
    }

    #[inline(always)]
    pub(crate) const fn is_pointer(&self) -> bool {
        self.bits() >> 48 == 0
    }

    #[inline(always)]
    const fn has_tag(&self, tag: u64) -> bool {
        (self.bits() ^ tag) & (0xFFFF << 48 | TAG_MASK) == 0
    }

    /// Whether it is a string, a symbol or a BigInt.
    #[inline(always)]
    pub(crate) const fn is_counted_primitive(&self) -> bool {
        self.is_pointer() && self.bits() & 3 != 0
    }

    #[inline(always)]
    fn pointer<T>(&self) -> *mut T {
        std::ptr::with_exposed_provenance_mut((self.bits() & !TAG_MASK) as usize)
    }

    /// # Safety
    /// The value must be a pointer.
    #[inline(always)]
    unsafe fn count(&self) -> &Cell<usize> {
        // SAFETY: everything that a value points to starts with its count.
        unsafe { &*self.pointer() }
    }

    /// The heap box of an object or of one of the engine's records.
    #[inline(always)]
    pub(crate) fn as_box(&self) -> Option<BoxRef> {
        // SAFETY: these are the two tags of boxes.
        (self.bits() & (0xFFFF << 48 | 3) == 0).then(|| unsafe { self.box_unchecked() })
    }

    /// # Safety
    /// The value must be an object or one of the engine's records.
    #[inline(always)]
    pub(crate) unsafe fn box_unchecked(&self) -> BoxRef {
        // SAFETY: as the caller promised.
        unsafe { BoxRef::from_address((self.bits() & !TAG_MASK) as usize) }
    }

    /// A copy that owns a string, a symbol or a BigInt, but does not root a box.
    #[inline(always)]
    pub(crate) fn clone_unrooted(&self) -> ManuallyDrop<Self> {
        ManuallyDrop::new(if self.is_counted_primitive() { self.clone() } else { Self(self.0, PhantomData) })
    }

    /// # Safety
    /// `T` must be the transparent wrapper of values with this tag.
    #[inline(always)]
    unsafe fn view<T>(&self, tag: u64) -> Option<&T> {
        // SAFETY: as the caller promised.
        self.has_tag(tag).then(|| unsafe { &*std::ptr::from_ref(self).cast::<T>() })
    }

    /// Whether it is `undefined`.
    #[inline(always)]
    pub const fn is_undefined(&self) -> bool {
        self.bits() == CONSTANT
    }

    /// Whether it is `null`.
    #[inline(always)]
    pub const fn is_null(&self) -> bool {
        self.bits() == CONSTANT | 1
    }

    /// Whether it is `null` or `undefined`.
    #[inline(always)]
    pub const fn is_nullish(&self) -> bool {
        self.bits() | 1 == CONSTANT | 1
    }

    #[inline(always)]
    pub(crate) const fn is_hole(&self) -> bool {
        self.bits() == CONSTANT | 4
    }

    #[inline(always)]
    pub(crate) const fn is_object(&self) -> bool {
        self.has_tag(OBJECT)
    }

    #[inline(always)]
    pub(crate) const fn is_string(&self) -> bool {
        self.has_tag(STRING)
    }

    /// The boolean, if it is one.
    #[inline(always)]
    pub const fn as_bool(&self) -> Option<bool> {
        if self.bits() | 1 == CONSTANT | 3 { Some(self.bits() & 1 != 0) } else { None }
    }

    /// The integer, if it is held as one. `None` does not mean that the number has a fraction.
    #[inline(always)]
    pub(crate) const fn as_int(&self) -> Option<i32> {
        if self.bits() >> 32 == INTEGER >> 32 { Some(self.bits() as i32) } else { None }
    }

    #[inline(always)]
    pub(crate) const fn as_double(&self) -> Option<f64> {
        if self.bits() >= DOUBLE { Some(f64::from_bits(self.bits() - DOUBLE)) } else { None }
    }

    /// The number, if it is one.
    #[inline(always)]
    pub const fn as_number(&self) -> Option<f64> {
        match self.as_int() {
            Some(integer) => Some(integer as f64),
            None => self.as_double(),
        }
    }

    /// The object, if it is one.
    #[inline(always)]
    pub fn as_object(&self) -> Option<&Object> {
        // SAFETY: `Object` wraps the values with this tag.
        unsafe { self.view(OBJECT) }
    }

    /// The function, if the value can be called.
    #[inline]
    pub fn as_function(&self) -> Option<&Object> {
        self.as_object().filter(|object| object.is_callable())
    }

    /// The string, if it is one.
    #[inline(always)]
    pub fn as_string(&self) -> Option<&JsString> {
        // SAFETY: `JsString` wraps the values with this tag.
        unsafe { self.view(STRING) }
    }

    /// The symbol, if it is one.
    #[inline(always)]
    pub fn as_symbol(&self) -> Option<&Symbol> {
        // SAFETY: `Symbol` wraps the values with this tag.
        unsafe { self.view(SYMBOL) }
    }

    /// The BigInt, if it is one.
    #[inline(always)]
    pub fn as_bigint(&self) -> Option<&JsBigInt> {
        // SAFETY: `JsBigInt` wraps the values with this tag.
        unsafe { self.view(BIGINT) }
    }

    /// The object, if it is one.
    #[inline(always)]
    pub fn into_object(self) -> Option<Object> {
        // SAFETY: `Object` wraps the values with this tag.
        self.is_object().then(|| unsafe { std::mem::transmute::<Self, Object>(self) })
    }

    /// The string, or else the value as it is.
    #[inline(always)]
    pub(crate) fn into_string(self) -> Result<JsString, Self> {
        // SAFETY: `JsString` wraps the values with this tag.
        if self.is_string() { Ok(unsafe { std::mem::transmute::<Self, JsString>(self) }) } else { Err(self) }
    }

    /// Opens the value up for matching.
    #[inline]
    pub fn variant(&self) -> Variant<'_> {
        if let Some(number) = self.as_number() {
            Variant::Number(number)
        } else if let Some(object) = self.as_object() {
            Variant::Object(object)
        } else if let Some(string) = self.as_string() {
            Variant::String(string)
        } else if let Some(truth) = self.as_bool() {
            Variant::Bool(truth)
        } else if let Some(symbol) = self.as_symbol() {
            Variant::Symbol(symbol)
        } else if let Some(bigint) = self.as_bigint() {
            Variant::BigInt(bigint)
        } else if self.is_null() {
            Variant::Null
        } else {
            Variant::Undefined
        }
    }
}

/// Frees a string, a symbol or a BigInt whose count has reached zero.
#[inline(never)]
extern "C" fn free(bits: u64) {
    let pointer = std::ptr::with_exposed_provenance_mut::<()>((bits & !TAG_MASK) as usize);
    // SAFETY: the tag tells what was allocated, and nothing refers to it any more.
    unsafe {
        match bits & TAG_MASK {
            STRING => string::free(pointer.cast()),
            SYMBOL => symbol::free(pointer.cast()),
            _ => bigint::free(pointer.cast()),
        }
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        let copy = Self(self.0, PhantomData);
        if copy.is_pointer() {
            // SAFETY: it is a pointer.
            let count = unsafe { copy.count() };
            count.set(count.get().wrapping_add(1));
        }
        copy
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        let bits = self.bits();
        if self.is_pointer() {
            // SAFETY: it is a pointer.
            let count = unsafe { self.count() };
            let left = count.get().wrapping_sub(1);
            count.set(left);
            if bits & 3 != 0 && left == 0 {
                free(bits);
            }
        }
    }
}

impl Default for Value {
    #[inline(always)]
    fn default() -> Self {
        Self::UNDEFINED
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Self {
        Self::immediate(CONSTANT | 2 | u64::from(truth))
    }
}

impl From<f64> for Value {
    #[inline(always)]
    fn from(number: f64) -> Self {
        match number::as_exact_int(number) {
            Some(integer) => Self::int(integer),
            None if number.is_nan() => Self::NAN,
            None => Self::double(number),
        }
    }
}

macro_rules! from_integer {
    ($($type:ty),*) => {$(
        impl From<$type> for Value {
            #[inline(always)]
            fn from(integer: $type) -> Self {
                i32::try_from(i128::from(integer)).map_or_else(|_| Self::double(integer as f64), Self::int)
            }
        }
    )*};
}
from_integer!(u8, i8, u16, i16, u32, i32, u64, i64);

impl From<usize> for Value {
    #[inline(always)]
    fn from(integer: usize) -> Self {
        (integer as u64).into()
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        JsString::from(text).into()
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&Value> for Value {
    #[inline(always)]
    fn from(value: &Value) -> Self {
        value.clone()
    }
}

/// `None` is `undefined`.
impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline]
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::UNDEFINED, Into::into)
    }
}

/// Gives a transparent wrapper of [`Value`] its conversions.
macro_rules! value_wrapper {
    ($type:ty) => {
        impl $type {
            /// The same thing as a [`Value`](crate::Value).
            #[inline(always)]
            pub fn as_value(&self) -> &$crate::Value {
                &self.0
            }
        }

        impl From<$type> for $crate::Value {
            #[inline(always)]
            fn from(wrapper: $type) -> Self {
                wrapper.0
            }
        }

        impl From<&$type> for $crate::Value {
            #[inline(always)]
            fn from(wrapper: &$type) -> Self {
                wrapper.0.clone()
            }
        }

        impl std::fmt::Debug for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Debug::fmt(&self.0, formatter)
            }
        }
    };
}
pub(crate) use value_wrapper;
