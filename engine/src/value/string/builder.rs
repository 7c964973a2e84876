//! Builds a string from pieces.

use super::{JsString, Units};
use crate::{Completion, Context};

/// A growing string. Past [`JsString::MAX_LENGTH`] it stops growing, and [`finish`](Self::finish) throws.
#[derive(Default)]
pub(crate) struct StringBuilder {
    narrow: Vec<u8>,
    /// Holds everything, once a unit has needed two bytes.
    wide: Vec<u16>,
    overflowed: bool,
}

impl StringBuilder {
    pub fn with_capacity(units: usize) -> Self {
        Self { narrow: Vec::with_capacity(units.min(JsString::MAX_LENGTH)), ..Self::default() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.narrow.len() + self.wide.len()
    }

    #[inline]
    pub fn push_unit(&mut self, unit: u16) {
        match u8::try_from(unit) {
            Ok(byte) if self.wide.is_empty() && self.narrow.len() < JsString::MAX_LENGTH => self.narrow.push(byte),
            _ => self.push_units(Units::Utf16(&[unit])),
        }
    }

    /// Appends a code point, which may be a lone surrogate.
    pub fn push_code_point(&mut self, code_point: u32) {
        match char::from_u32(code_point) {
            Some(scalar) if code_point > 0xFFFF => self.push_units(Units::Utf16(scalar.encode_utf16(&mut [0; 2]))),
            _ => self.push_unit(code_point as u16),
        }
    }

    #[inline]
    pub fn push_units(&mut self, units: Units<'_>) {
        if self.len() + units.len() > JsString::MAX_LENGTH {
            self.overflowed = true;
            return;
        }
        match units {
            Units::Latin1(bytes) if self.wide.is_empty() => self.narrow.extend_from_slice(bytes),
            Units::Latin1(bytes) => self.wide.extend(bytes.iter().map(|&byte| u16::from(byte))),
            Units::Utf16(wide) if self.wide.is_empty() && !units.needs_wide() => {
                self.narrow.extend(wide.iter().map(|&unit| unit as u8));
            }
            Units::Utf16(wide) => {
                self.wide.extend(std::mem::take(&mut self.narrow).into_iter().map(u16::from));
                self.wide.extend_from_slice(wide);
            }
        }
    }

    #[inline]
    pub fn push(&mut self, string: &JsString) {
        self.push_units(string.units());
    }

    #[inline]
    pub fn push_str(&mut self, text: &str) {
        super::units::with_units(text, |units| self.push_units(units));
    }

    /// A safe point for a loop that builds: throws once the string is too long, or too large for the heap limit.
    #[inline]
    pub fn poll(&self, cx: &mut Context) -> Completion<()> {
        if self.overflowed || self.len() >= 1 << 20 {
            cx.check_string_length(if self.overflowed { usize::MAX } else { self.len() })?;
        }
        cx.poll()
    }

    /// For a string that is known not to be too long.
    pub fn into_string(self) -> JsString {
        if self.wide.is_empty() { JsString::from_latin1(&self.narrow) } else { JsString::from_utf16(&self.wide) }
    }

    pub fn finish(self, cx: &mut Context) -> Completion<JsString> {
        if self.overflowed {
            cx.check_string_length(usize::MAX)?;
        }
        Ok(self.into_string())
    }
}
