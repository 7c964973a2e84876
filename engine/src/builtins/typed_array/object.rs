//! Typed array objects: their elements and their internal methods.

use std::ops::Range;

use super::Kind;
use crate::builtins::array_buffer::{Buffer, Window};
use crate::builtins::prelude::*;
use crate::object::{Class, Exotic};
use crate::value::number;

pub(crate) struct TypedArray {
    /// The length if it is fixed, and otherwise zero.
    fixed_length: usize,
    /// The same, but zero if the buffer is immutable, so that a quick write needs no further test.
    writable_length: usize,
    /// Where in the buffer those elements end.
    fixed_end: usize,
    pub kind: Kind,
    pub window: Window,
}
traced!(TypedArray { window });

impl ObjectData for TypedArray {
    fn class(&self) -> Class {
        Class::TypedArray
    }

    fn as_exotic(&self) -> Option<&dyn Exotic> {
        Some(self)
    }
}

impl Object {
    #[inline(always)]
    pub(crate) fn as_typed_array(&self) -> Option<&TypedArray> {
        // SAFETY: no other data has this class, and its one slot is never written again.
        (self.class() == Class::TypedArray).then(|| unsafe { self.data_unchecked() })
    }
}

impl TypedArray {
    /// A view of `length` elements of `buffer`, which the caller has found to fit; or of all that it will ever have.
    pub fn over(prototype: &Object, kind: Kind, buffer: &Object, offset: usize, length: Option<usize>) -> Object {
        let window = Window::new(buffer, offset, length.map(|length| length * kind.size()));
        let (fixed_length, fixed_end) = (length.unwrap_or(0), offset + window.length.unwrap_or(0));
        let writable_length = if window.buffer().is_immutable { 0 } else { fixed_length };
        Object::with_data(Some(prototype), Self { fixed_length, writable_length, fixed_end, kind, window })
    }

    /// A view of a new buffer that takes `bytes` over.
    pub fn of_bytes(cx: &mut Context, prototype: &Object, kind: Kind, bytes: Vec<u8>) -> Object {
        let length = bytes.len() / kind.size();
        Self::over(prototype, kind, &Object::new_array_buffer(cx, bytes), 0, Some(length))
    }

    #[inline(always)]
    pub fn buffer(&self) -> &Buffer {
        self.window.buffer()
    }

    /// <https://tc39.es/ecma262/#sec-typedarraylength>, or `None` if it is out of bounds.
    #[inline]
    pub fn length(&self) -> Option<usize> {
        if self.open(0, self.fixed_length).is_some() {
            return Some(self.fixed_length);
        }
        Some(self.window.byte_length()? >> self.kind.size().trailing_zeros())
    }

    /// The length as scripts see it.
    #[inline]
    pub fn len(&self) -> usize {
        self.length().unwrap_or(0)
    }

    /// Where in the buffer an element starts.
    #[inline]
    pub fn position(&self, index: usize) -> usize {
        self.window.offset + index * self.kind.size()
    }

    /// Where in the buffer some elements lie.
    #[inline]
    pub fn bytes(&self, elements: Range<usize>) -> Range<usize> {
        self.position(elements.start)..self.position(elements.end)
    }

    /// The bits of an element that exists.
    #[inline]
    pub fn load(&self, index: usize) -> u64 {
        self.buffer().load(self.position(index), self.kind.size())
    }

    /// Stores the bits of an element, if it exists.
    #[inline]
    pub fn store(&self, index: usize, bits: u64) {
        if index < self.len() {
            self.buffer().store(self.position(index), self.kind.size(), bits);
        }
    }

    /// <https://tc39.es/ecma262/#sec-typedarraygetelement>
    pub fn element(&self, index: usize) -> Option<Value> {
        self.read_quickly(index).or_else(|| (index < self.len()).then(|| self.kind.decode(self.load(index))))
    }

    /// <https://tc39.es/ecma262/#sec-typedarraysetelement>
    pub fn set_element(&self, cx: &mut Context, index: usize, value: &Value) -> Completion<()> {
        if !self.write_quickly(index, value) {
            self.store(index, self.kind.encode(cx, value)?);
        }
        Ok(())
    }

    /// The address of the first element, if the one at `index` can be reached from it. `length` is `fixed_length`
    /// or `writable_length`.
    #[inline(always)]
    fn open(&self, index: usize, length: usize) -> Option<*mut u8> {
        if index >= length {
            return None;
        }
        // SAFETY: a view with an element ends after the buffer's start.
        unsafe { std::hint::assert_unchecked(self.fixed_end > 0) };
        Some(self.buffer().open(self.fixed_end)?.wrapping_add(self.window.offset))
    }

    #[inline(always)]
    fn read_quickly(&self, index: usize) -> Option<Value> {
        let first = self.open(index, self.fixed_length)?;
        macro_rules! read {
            ($type:ty) => {
                // SAFETY: `open` found the element within the buffer, and each arm below reads its kind's size.
                <$type>::from_le_bytes(unsafe { first.cast::<[u8; size_of::<$type>()]>().add(index).read() })
            };
        }
        let float = |number: f64| if number.is_nan() { Value::NAN } else { Value::double(number) };
        Some(match self.kind {
            Kind::Int8 => read!(i8).into(),
            Kind::Uint8 | Kind::Uint8Clamped => read!(u8).into(),
            Kind::Int16 => read!(i16).into(),
            Kind::Uint16 => read!(u16).into(),
            Kind::Int32 => read!(i32).into(),
            Kind::Uint32 => read!(u32).into(),
            Kind::Float32 => float(read!(f32).into()),
            Kind::Float64 => float(read!(f64)),
            Kind::Float16 | Kind::BigInt64 | Kind::BigUint64 => return None,
        })
    }

    #[inline(always)]
    fn write_quickly(&self, index: usize, value: &Value) -> bool {
        let Some(first) = self.open(index, self.writable_length) else { return false };
        macro_rules! write {
            ($number:expr => $type:ty) => {{
                let Some(number) = $number else { return false };
                let bytes = (number as $type).to_le_bytes();
                // SAFETY: `open` found the element within the buffer, and each arm below writes its kind's size.
                unsafe { first.cast::<[u8; size_of::<$type>()]>().add(index).write(bytes) }
            }};
        }
        let integer = || value.as_int().or_else(|| value.as_double().map(number::to_int32));
        match self.kind {
            Kind::Int8 | Kind::Uint8 => write!(integer() => u8),
            Kind::Uint8Clamped => write!(value.as_int().map(|integer| integer.clamp(0, 255)) => u8),
            Kind::Int16 | Kind::Uint16 => write!(integer() => u16),
            Kind::Int32 | Kind::Uint32 => write!(integer() => u32),
            Kind::Float32 => write!(value.as_number() => f32),
            Kind::Float64 => write!(value.as_number() => f64),
            Kind::Float16 | Kind::BigInt64 | Kind::BigUint64 => return false,
        }
        true
    }

    /// <https://tc39.es/ecma262/#sec-isvalidintegerindex>
    fn has_element(&self, key: &PropertyKey) -> bool {
        index_of(key) < self.len()
    }
}

/// The evaluator's fast `array[index]`, for an object of `Class::TypedArray`. `None` means "ask the long way".
#[inline(always)]
pub(crate) fn read_element(array: &Object, index: usize) -> Option<Value> {
    array.as_typed_array()?.read_quickly(index)
}

/// The evaluator's fast `array[index] = value`, for an object of `Class::TypedArray`. False means "ask the long way".
#[inline(always)]
pub(crate) fn write_element(array: &Object, index: usize, value: &Value) -> bool {
    array.as_typed_array().is_some_and(|array| array.write_quickly(index, value))
}

/// <https://tc39.es/ecma262/#sec-canonicalnumericindexstring>
fn canonical_number(name: &JsString) -> Option<f64> {
    let first = u8::try_from(name.get(0)?).ok()?;
    let number = matches!(first, b'0'..=b'9' | b'-' | b'I' | b'N').then(|| number::parse(name))?;
    (*name == "-0" || number::to_string(number) == *name).then_some(number)
}

/// The index that a numeric key stands for. One that no element can have gives `usize::MAX`.
#[inline]
fn index_of(key: &PropertyKey) -> usize {
    if let Some(index) = key.as_index() {
        return index as usize;
    }
    let number = key.as_string().and_then(canonical_number);
    number.filter(|number| *number > 0.0 && number.fract() == 0.0).map_or(usize::MAX, |number| number as usize)
}

/// <https://tc39.es/ecma262/#sec-typedarray-exotic-objects>
impl Exotic for TypedArray {
    fn intercepts(&self, key: &PropertyKey) -> bool {
        key.as_index().is_some() || key.as_string().and_then(canonical_number).is_some()
    }

    fn prevent_extensions(&self, _cx: &mut Context, object: &Object) -> Completion<bool> {
        let buffer = self.buffer();
        let is_fixed = self.window.length.is_some() && (buffer.max_length.is_none() || buffer.shared.is_some());
        if is_fixed {
            object.ordinary_prevent_extensions();
        }
        Ok(is_fixed)
    }

    fn own_property(&self, _cx: &mut Context, _object: &Object, key: &PropertyKey) -> Completion<Option<Property>> {
        let attributes = if self.buffer().is_immutable { Attributes::ENUMERABLE } else { Attributes::ALL };
        Ok(self.element(index_of(key)).map(|value| Property::data(value, attributes)))
    }

    fn define(&self, cx: &mut Context, object: &Object, key: &PropertyKey, changes: Descriptor) -> Completion<bool> {
        if self.buffer().is_immutable {
            return Ok(self.own_property(cx, object, key)?.is_some_and(|current| changes.is_compatible_with(&current)));
        }
        let restricts = [changes.configurable, changes.enumerable, changes.writable].contains(&Some(false));
        if !self.has_element(key) || restricts || changes.is_accessor() {
            return Ok(false);
        } else if let Some(value) = &changes.value {
            self.set_element(cx, index_of(key), value)?;
        }
        Ok(true)
    }

    fn has(&self, _cx: &mut Context, _object: &Object, key: &PropertyKey) -> Completion<bool> {
        Ok(self.has_element(key))
    }

    fn get(&self, _cx: &mut Context, _object: &Object, key: &PropertyKey, _receiver: &Value) -> Completion<Value> {
        Ok(self.element(index_of(key)).unwrap_or_default())
    }

    fn set(
        &self,
        cx: &mut Context,
        object: &Object,
        key: &PropertyKey,
        value: Value,
        this: &Value,
    ) -> Completion<bool> {
        if self.buffer().is_immutable {
            return Ok(false);
        } else if this.as_object() == Some(object) {
            self.set_element(cx, index_of(key), &value)?;
        } else if self.has_element(key) {
            return object.ordinary_set(cx, key, value, this);
        }
        Ok(true)
    }

    fn delete(&self, _cx: &mut Context, _object: &Object, key: &PropertyKey) -> Completion<bool> {
        Ok(!self.has_element(key))
    }

    fn own_keys(&self, cx: &mut Context, object: &Object) -> Completion<Vec<PropertyKey>> {
        let bytes = self.len().saturating_mul(size_of::<PropertyKey>());
        if !cx.could_allocate(bytes) {
            return Err(cx.range_error("Too many properties to enumerate"));
        }
        cx.reserve(bytes)?;
        Ok((0..self.len()).map(PropertyKey::from).chain(object.ordinary_own_keys()).collect())
    }
}
