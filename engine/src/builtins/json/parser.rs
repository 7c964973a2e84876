//! Reads JSON text into values. Open arrays and objects wait on a list, so any depth can be read.

use super::fault::Fault;
use super::revive::Origins;
use crate::builtins::prelude::*;
use crate::object::{Family, Shape};

/// The number of keys, and of shapes, that one parse remembers.
const REMEMBERED: usize = 64;

const POWERS_OF_TEN: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// A code unit in either of the forms that strings have.
trait Unit: Copy + Into<u16> {
    fn view(units: &[Self]) -> Units<'_>;
}

impl Unit for u8 {
    fn view(units: &[Self]) -> Units<'_> {
        Units::Latin1(units)
    }
}

impl Unit for u16 {
    fn view(units: &[Self]) -> Units<'_> {
        Units::Utf16(units)
    }
}

#[inline(always)]
pub(super) fn is_space(unit: u16) -> bool {
    matches!(unit, 0x20 | 0x09 | 0x0A | 0x0D)
}

/// Parses `text`, and notes in `origins` where each value came from.
pub(super) fn parse(cx: &mut Context, text: &JsString, origins: Option<&mut Origins>) -> Completion<Value> {
    match text.units() {
        Units::Latin1(units) => Parser::new(text, units).run(cx, origins),
        Units::Utf16(units) => Parser::new(text, units).run(cx, origins),
    }
}

/// Parses a file, whose SyntaxError then tells the place.
pub(super) fn parse_source(cx: &mut Context, source: &crate::Source) -> Completion<Value> {
    let (text, source) = (source.text(), Some(source));
    match text.units() {
        Units::Latin1(units) => Parser { source, ..Parser::new(text, units) }.run(cx, None),
        Units::Utf16(units) => Parser { source, ..Parser::new(text, units) }.run(cx, None),
    }
}

/// An array or an object whose end has not been reached.
#[derive(Clone, Copy)]
struct Open {
    is_object: bool,
    /// Where its values start on the list of waiting ones.
    first: u32,
}

struct Parser<'a, U> {
    text: &'a JsString,
    source: Option<&'a crate::Source>,
    units: &'a [U],
    at: usize,
    /// The values and the keys of all that is open.
    values: Vec<Value>,
    keys: Vec<PropertyKey>,
    recent_keys: [Option<PropertyKey>; REMEMBERED],
    recent_shapes: [Option<Shape>; REMEMBERED],
}

impl<'a, U: Unit> Parser<'a, U> {
    fn new(text: &'a JsString, units: &'a [U]) -> Self {
        let (recent_keys, recent_shapes) = ([const { None }; _], [const { None }; _]);
        Self { text, source: None, units, at: 0, values: Vec::new(), keys: Vec::new(), recent_keys, recent_shapes }
    }

    #[cold]
    fn fail(&self, cx: &mut Context, fault: Fault) -> Thrown {
        let message = fault.message(self.text, self.at);
        let Some(source) = self.source else { return cx.syntax_error(message) };
        let at = self.at.min(self.units.len()) as u32;
        let error = cx.new_error_at(ErrorKind::Syntax, &message, CallSite::at(source, at..at + 1));
        cx.throw(error)
    }

    /// The next unit. What is not Latin-1, and the end, read as a byte that no token starts with.
    #[inline(always)]
    fn peek(&self) -> u8 {
        self.units.get(self.at).map_or(0xFF, |&unit| unit.into().min(0xFF) as u8)
    }

    #[inline(always)]
    fn take(&mut self, expected: u8) -> bool {
        let is_there = self.peek() == expected;
        // Not `+= usize::from(is_there)`, which Rust 1.95 miscompiles: https://github.com/rust-lang/rust/issues/158206
        if is_there {
            self.at += 1;
        }
        is_there
    }

    #[inline(always)]
    fn skip_space(&mut self) -> &mut Self {
        while is_space(self.peek().into()) {
            self.at += 1;
        }
        self
    }

    fn run(&mut self, cx: &mut Context, mut origins: Option<&mut Origins>) -> Completion<Value> {
        let (mut open, waiting, nesting) = (Vec::<Open>::new(), Weight::default(), Weight::default());
        loop {
            cx.poll()?;
            let start = self.skip_space().at;
            let mut value = match self.peek() {
                bracket @ (b'[' | b'{') => {
                    self.at += 1;
                    let opened = Open { is_object: bracket == b'{', first: self.values.len() as u32 };
                    if !self.skip_space().take(if opened.is_object { b'}' } else { b']' }) {
                        if opened.is_object {
                            self.key("Expected property name or '}'").map_err(|fault| self.fail(cx, fault))?;
                        }
                        if open.len() == open.capacity() {
                            nesting.set(open.len() * 2 * (size_of::<Open>() + size_of::<PropertyKey>()));
                        }
                        open.push(opened);
                        continue;
                    }
                    self.close(cx, opened, &mut origins)
                }
                _ => {
                    let value = self.primitive().map_err(|fault| self.fail(cx, fault))?;
                    if let Some(origins) = &mut origins {
                        origins.add_primitive(&value, start..self.at);
                    }
                    value
                }
            };
            loop {
                self.skip_space();
                let Some(&innermost) = open.last() else {
                    return if self.at < self.units.len() { Err(self.fail(cx, Fault::Trailing)) } else { Ok(value) };
                };
                if self.values.len() == self.values.capacity() {
                    waiting.set(self.values.len() * 2 * size_of::<Value>());
                }
                self.values.push(value);
                if self.goes_on(innermost).map_err(|fault| self.fail(cx, fault))? {
                    break;
                }
                open.pop();
                value = self.close(cx, innermost, &mut origins);
                cx.poll()?;
            }
        }
    }

    /// Reads what follows a value in `open`, and tells whether another value comes next.
    #[inline(always)]
    fn goes_on(&mut self, open: Open) -> Result<bool, Fault> {
        match (self.take(b','), open.is_object) {
            (true, true) => self.key("Expected double-quoted property name").map(|()| true),
            (true, false) => Ok(true),
            (false, true) if !self.take(b'}') => Err(Fault::Described("Expected ',' or '}' after property value")),
            (false, false) if !self.take(b']') => Err(Fault::Described("Expected ',' or ']' after array element")),
            (false, _) => Ok(false),
        }
    }

    fn close(&mut self, cx: &mut Context, open: Open, origins: &mut Option<&mut Origins>) -> Value {
        let (first, count) = (open.first as usize, self.values.len() - open.first as usize);
        let first_key = self.keys.len() - if open.is_object { count } else { 0 };
        let made = if open.is_object {
            self.object(cx, first_key, first)
        } else {
            Object::new_array(cx, self.values.drain(first..))
        };
        if let Some(origins) = origins {
            origins.add_container(made.as_value(), count, &self.keys[first_key..]);
        }
        self.keys.truncate(first_key);
        made.into()
    }

    /// Makes an object of the last waiting keys and values, in one step if an earlier one had the same keys.
    fn object(&mut self, cx: &mut Context, first_key: usize, first: usize) -> Object {
        let (keys, values) = (&self.keys[first_key..], self.values.drain(first..));
        let hash = keys.iter().fold(0, |hash, key| (hash ^ key.bits()).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let recent = &mut self.recent_shapes[(hash >> 48) as usize % REMEMBERED];
        if let Some(shape) = recent
            && shape.entries().iter().map(|entry| entry.0.as_ref()).eq(keys.iter().map(Some))
        {
            let values = values.as_slice();
            return Object::from_shape(shape, |position| Slot::copy_of(&values[position]));
        }
        let root = Shape::root(Some(&cx.intrinsic(Intrinsic::ObjectPrototype)), Family::PLAIN);
        let object = Object::with_room(root, keys.len().max(2));
        keys.iter().zip(values).for_each(|(key, value)| object.insert(key, value, Attributes::ALL));
        if object.shape().is_shared() {
            *recent = Some(object.shape().clone());
        }
        object
    }

    /// Reads a key and its colon.
    #[inline]
    fn key(&mut self, complaint: &'static str) -> Result<(), Fault> {
        if !self.skip_space().take(b'"') {
            return Err(Fault::Described(complaint));
        }
        let plain = self.plain_run();
        let key = if self.take(b'"') { self.intern(U::view(plain)) } else { self.escaped_string(plain)?.into() };
        self.keys.push(key);
        if self.skip_space().take(b':') { Ok(()) } else { Err(Fault::Described("Expected ':' after property name")) }
    }

    #[inline]
    fn intern(&mut self, name: Units<'_>) -> PropertyKey {
        let unit = |index| usize::from(name.get(index).unwrap_or(0));
        let hash = name.len() + unit(0) * 3 + unit(name.len() / 2) * 7 + unit(name.len().wrapping_sub(1)) * 13;
        match &mut self.recent_keys[hash % REMEMBERED] {
            Some(key) if key.as_string().is_some_and(|recent| recent.units() == name) => key.clone(),
            recent => recent.insert(JsString::intern_units(name).into()).clone(),
        }
    }

    #[inline(always)]
    fn primitive(&mut self) -> Result<Value, Fault> {
        match self.peek() {
            b'"' => {
                self.at += 1;
                let plain = self.plain_run();
                Ok(if self.take(b'"') { JsString::from_units(U::view(plain)) } else { self.escaped_string(plain)? }
                    .into())
            }
            b'-' | b'0'..=b'9' => self.number(),
            b't' => self.word("true", Value::TRUE),
            b'f' => self.word("false", Value::FALSE),
            b'n' => self.word("null", Value::NULL),
            _ => Err(Fault::Unexpected),
        }
    }

    #[inline(always)]
    fn word(&mut self, word: &str, value: Value) -> Result<Value, Fault> {
        if word.bytes().all(|letter| self.take(letter)) { Ok(value) } else { Err(Fault::Unexpected) }
    }

    /// Reads the units of a string that stand for themselves.
    #[inline(always)]
    fn plain_run(&mut self) -> &'a [U] {
        let rest = &self.units[self.at..];
        let length = rest.iter().position(|&unit| matches!(unit.into(), 0..0x20 | 0x22 | 0x5C)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Reads the rest of a string that starts with `plain`.
    fn escaped_string(&mut self, plain: &[U]) -> Result<JsString, Fault> {
        let mut string: Vec<u16> = Vec::with_capacity(plain.len() + 32);
        string.extend(plain.iter().map(|&unit| unit.into()));
        while !self.take(b'"') {
            if self.at == self.units.len() {
                return Err(Fault::Described("Unterminated string"));
            } else if !self.take(b'\\') {
                return Err(Fault::Described("Bad control character in string literal"));
            }
            string.push(self.escape()?);
            string.extend(self.plain_run().iter().map(|&unit| unit.into()));
        }
        Ok(JsString::from_utf16(&string))
    }

    fn escape(&mut self) -> Result<u16, Fault> {
        let unit = match self.peek() {
            itself @ (b'"' | b'\\' | b'/') => itself.into(),
            b'b' => 0x08,
            b'f' => 0x0C,
            b'n' => 0x0A,
            b'r' => 0x0D,
            b't' => 0x09,
            b'u' => (0..4).try_fold(0, |unit, _| {
                self.at += 1;
                let digit = char::from(self.peek()).to_digit(16).ok_or(Fault::Described("Bad Unicode escape"))?;
                Ok(unit << 4 | digit as u16)
            })?,
            _ if self.at == self.units.len() => return Err(Fault::Unexpected),
            _ => return Err(Fault::Described("Bad escaped character")),
        };
        self.at += 1;
        Ok(unit)
    }

    /// Reads one digit or more onto `sum`, and gives their number.
    #[inline(always)]
    fn digits(&mut self, sum: &mut u64, complaint: &'static str) -> Result<usize, Fault> {
        let start = self.at;
        while let digit @ b'0'..=b'9' = self.peek() {
            *sum = sum.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            self.at += 1;
        }
        if self.at == start { Err(Fault::Described(complaint)) } else { Ok(self.at - start) }
    }

    #[inline]
    fn number(&mut self) -> Result<Value, Fault> {
        let (start, is_negative, mut mantissa) = (self.at, self.take(b'-'), 0);
        let whole = if self.take(b'0') { 1 } else { self.digits(&mut mantissa, "No number after minus sign")? };
        if self.peek().is_ascii_digit() {
            return Err(Fault::Unexpected);
        }
        let places = if self.take(b'.') { self.digits(&mut mantissa, "Unterminated fractional number")? } else { 0 };
        if self.take(b'e') || self.take(b'E') {
            self.at += usize::from(matches!(self.peek(), b'+' | b'-'));
            self.digits(&mut 0, "Exponent part is missing a number")?;
        } else if whole + places < POWERS_OF_TEN.len() {
            // Both operands are exact, so the one division rounds rightly.
            let magnitude = if places == 0 { mantissa as f64 } else { mantissa as f64 / POWERS_OF_TEN[places] };
            return Ok(if is_negative { -magnitude } else { magnitude }.into());
        }
        let number: Option<f64> = match U::view(&self.units[start..self.at]) {
            Units::Latin1(bytes) => std::str::from_utf8(bytes).ok().and_then(|text| text.parse().ok()),
            Units::Utf16(wide) => String::from_utf16_lossy(wide).parse().ok(),
        };
        number.map(Value::from).ok_or(Fault::Unexpected)
    }
}
