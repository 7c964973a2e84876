//! The twelve types of element, and their conversions between values and stored bits.

use half::f16;
use num_bigint::{BigInt, Sign};

use crate::builtins::prelude::*;
use crate::value::number;

macro_rules! kinds {
    ($($kind:ident $size:literal $constructor:ident $prototype:ident,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Kind {
            $($kind,)*
        }

        impl Kind {
            pub const ALL: [Self; 12] = [$(Self::$kind,)*];

            /// In bytes.
            #[inline(always)]
            pub const fn size(self) -> usize {
                match self {
                    $(Self::$kind => $size,)*
                }
            }

            /// The name of its typed array.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => stringify!($constructor),)*
                }
            }

            pub const fn constructor(self) -> crate::NativeFn {
                match self {
                    $(Self::$kind => |cx, call| super::create::construct(cx, call, Self::$kind),)*
                }
            }

            /// Its typed array's constructor and prototype.
            pub const fn intrinsics(self) -> (Intrinsic, Intrinsic) {
                match self {
                    $(Self::$kind => (Intrinsic::$constructor, Intrinsic::$prototype),)*
                }
            }
        }
    };
}

kinds! {
    Int8 1 Int8Array Int8ArrayPrototype,
    Uint8 1 Uint8Array Uint8ArrayPrototype,
    Uint8Clamped 1 Uint8ClampedArray Uint8ClampedArrayPrototype,
    Int16 2 Int16Array Int16ArrayPrototype,
    Uint16 2 Uint16Array Uint16ArrayPrototype,
    Int32 4 Int32Array Int32ArrayPrototype,
    Uint32 4 Uint32Array Uint32ArrayPrototype,
    Float32 4 Float32Array Float32ArrayPrototype,
    Float64 8 Float64Array Float64ArrayPrototype,
    Float16 2 Float16Array Float16ArrayPrototype,
    BigInt64 8 BigInt64Array BigInt64ArrayPrototype,
    BigUint64 8 BigUint64Array BigUint64ArrayPrototype,
}

impl Kind {
    #[inline]
    pub fn is_bigint(self) -> bool {
        matches!(self, Self::BigInt64 | Self::BigUint64)
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Float16 | Self::Float32 | Self::Float64)
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Self::Int8 | Self::Int16 | Self::Int32 | Self::BigInt64)
    }

    /// <https://tc39.es/ecma262/#sec-rawbytestonumeric>
    #[inline(always)]
    pub fn decode(self, bits: u64) -> Value {
        match self {
            Self::Int8 => (bits as i8).into(),
            Self::Uint8 | Self::Uint8Clamped => (bits as u8).into(),
            Self::Int16 => (bits as i16).into(),
            Self::Uint16 => (bits as u16).into(),
            Self::Int32 => (bits as i32).into(),
            Self::Uint32 => (bits as u32).into(),
            Self::Float16 => f16::from_bits(bits as u16).to_f64().into(),
            Self::Float32 => f64::from(f32::from_bits(bits as u32)).into(),
            Self::Float64 => f64::from_bits(bits).into(),
            Self::BigInt64 => BigInt::from(bits as i64).into(),
            Self::BigUint64 => BigInt::from(bits).into(),
        }
    }

    /// <https://tc39.es/ecma262/#sec-numerictorawbytes>, after converting the value. Only the low bytes count.
    #[inline]
    pub fn encode(self, cx: &mut Context, value: &Value) -> Completion<u64> {
        if !self.is_bigint() {
            return Ok(self.encode_number(value.to_number(cx)?));
        }
        let bigint = value.to_bigint(cx)?;
        let low = bigint.iter_u64_digits().next().unwrap_or(0);
        Ok(if bigint.sign() == Sign::Minus { low.wrapping_neg() } else { low })
    }

    /// As [`encode`](Self::encode), for a kind that holds numbers.
    #[inline(always)]
    pub fn encode_number(self, number: f64) -> u64 {
        match self {
            Self::Uint8Clamped => (number.round_ties_even() as u8).into(),
            Self::Float16 => to_float16(number).to_bits().into(),
            Self::Float32 => (number as f32).to_bits().into(),
            Self::Float64 => number.to_bits(),
            _ => number::to_int32(number) as u64,
        }
    }
}

/// The nearest half-precision number. `f16::from_f64` rounds twice, which is wrong just beside a tie.
pub(crate) fn to_float16(number: f64) -> f16 {
    let single = number as f32;
    // An inexact result with an odd last bit cannot be taken for a tie by the second rounding.
    let is_safe = f64::from(single) == number || !single.is_finite() || single.to_bits() & 1 == 1;
    f16::from_f32(match () {
        () if is_safe => single,
        () if f64::from(single) < number => single.next_up(),
        () => single.next_down(),
    })
}
