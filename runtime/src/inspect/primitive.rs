//! Showing values that are not objects.

use std::fmt::Write;

use espalier_engine::{Completion, Context, JsString, Value, Variant};

use super::style::Style;
use super::text::{counted, line_break, push_string};
use super::{Compact, Inspector, TEXT_OVERHEAD};

/// A string up to this long is never split at its newlines.
const SHORT_STRING: usize = 16;

impl Inspector<'_> {
    pub(super) fn primitive(&mut self, value: &Value) -> Completion<String> {
        if let Some(string) = value.as_string() {
            return self.string(string);
        }
        let mut text = String::new();
        push_primitive(self.cx, &mut text, value, self.options.numeric_separator)?;
        Ok(self.palette.paint(text, style_of(value)))
    }

    fn string(&mut self, string: &JsString) -> Completion<String> {
        self.hold(string.len().min(self.options.max_string_length) * size_of::<u16>())?;
        let shown: Vec<u16> = string.units().iter().take(self.options.max_string_length).collect();
        let is_long = shown.len() > SHORT_STRING && shown.len() + self.indent + 4 > self.options.break_length;
        let line_count = shown.iter().filter(|&&unit| unit == u16::from(b'\n')).count();
        self.hold(line_count.saturating_mul(self.indent + TEXT_OVERHEAD))?;
        let paint = |units| self.palette.paint(quote(units), Style::String);
        let mut text = if is_long && self.options.compact != Compact::Always {
            let lines: Vec<_> = shown.split_inclusive(|&unit| unit == u16::from(b'\n')).map(paint).collect();
            lines.join(&format!(" +{}", line_break(self.indent + 2)))
        } else {
            paint(&shown)
        };
        if shown.len() < string.len() {
            text += &format!("... {}", counted(string.len() - shown.len(), "more character"));
        }
        Ok(text)
    }
}

pub(super) fn style_of(value: &Value) -> Style {
    match value.variant() {
        Variant::Undefined => Style::Undefined,
        Variant::Null => Style::Null,
        Variant::Bool(_) => Style::Boolean,
        Variant::Number(_) => Style::Number,
        Variant::String(_) => Style::String,
        Variant::Symbol(_) => Style::Symbol,
        Variant::BigInt(_) => Style::BigInt,
        Variant::Object(_) => Style::Special,
    }
}

/// Appends what `String(value)` gives, except that `-0` keeps its sign and a BigInt its `n`.
pub(super) fn push_primitive(cx: &mut Context, out: &mut String, value: &Value, separate: bool) -> Completion<()> {
    let start = out.len();
    match value.variant() {
        Variant::Number(number) if number == 0.0 && number.is_sign_negative() => out.push_str("-0"),
        Variant::Number(number) if f64::from(number as i32) == number => _ = write!(out, "{}", number as i32),
        Variant::Symbol(symbol) => _ = write!(out, "{symbol}"),
        _ => push_string(out, &value.to_string(cx)?),
    }
    if separate && (value.as_number().is_some_and(f64::is_finite) || value.as_bigint().is_some()) {
        let digits = out.split_off(start);
        push_separated(out, &digits);
    }
    if value.as_bigint().is_some() {
        out.push('n');
    }
    Ok(())
}

/// Appends a numeral with `_` after each three digits, counted from the point.
fn push_separated(out: &mut String, numeral: &str) {
    if numeral.contains('e') {
        return out.push_str(numeral);
    }
    let (point, first) = (numeral.find('.').unwrap_or(numeral.len()), usize::from(numeral.starts_with('-')));
    for (at, c) in numeral.char_indices() {
        let starts_group = if at <= point {
            at > first && at < point && (point - at).is_multiple_of(3)
        } else {
            at > point + 1 && (at - point - 1).is_multiple_of(3)
        };
        if starts_group {
            out.push('_');
        }
        out.push(c);
    }
}

/// A string literal, in the first kind of quotes that needs no escape.
pub(super) fn quote(units: &[u16]) -> String {
    let has = |c: u8| units.contains(&c.into());
    let mark = if !has(b'\'') {
        '\''
    } else if !has(b'"') {
        '"'
    } else if !has(b'`') && !units.windows(2).any(|pair| pair == [u16::from(b'$'), u16::from(b'{')]) {
        '`'
    } else {
        '\''
    };
    let mut text = String::with_capacity(units.len() + 2);
    text.push(mark);
    push_escaped(&mut text, units.iter().copied(), mark);
    text.push(mark);
    text
}

pub(super) fn push_escaped(out: &mut String, units: impl Iterator<Item = u16>, mark: char) {
    for decoded in char::decode_utf16(units) {
        match decoded {
            Ok('\u{8}') => out.push_str("\\b"),
            Ok('\t') => out.push_str("\\t"),
            Ok('\n') => out.push_str("\\n"),
            Ok('\u{c}') => out.push_str("\\f"),
            Ok('\r') => out.push_str("\\r"),
            Ok(c) if c == mark || c == '\\' => out.extend(['\\', c]),
            Ok(c) if c.is_control() => _ = write!(out, "\\x{:02X}", u32::from(c)),
            Ok(c) => out.push(c),
            Err(lone) => _ = write!(out, "\\u{:x}", lone.unpaired_surrogate()),
        }
    }
}
