//! Puts replacements in the place of matches, for every kind of `replace`.

use super::find::find;
use crate::builtins::prelude::*;

/// From this length on, the text before the first match and after the last is shared rather than copied.
const SHARED_CONTEXT: usize = 256;

/// A match that is to be replaced. Group 0 is the whole of it.
pub(crate) trait Match {
    /// Where it starts, which is within the subject.
    fn position(&self) -> usize;

    fn group_count(&self) -> usize {
        1
    }

    fn group(&self, group: usize) -> Option<Units<'_>>;

    fn group_value(&self, group: usize) -> Value;

    fn has_names(&self) -> bool {
        false
    }

    /// The `groups` object.
    fn names(&self) -> Value {
        Value::UNDEFINED
    }

    /// One property of the `groups` object.
    fn named(&self, _cx: &mut Context, _name: &PropertyKey) -> Completion<Value> {
        Ok(Value::UNDEFINED)
    }
}

/// The second argument of `replace`.
pub(crate) enum Replacement {
    Plain(JsString),
    /// A string with a `$` in it.
    Template(JsString),
    Function(Object),
}

impl Replacement {
    #[inline]
    pub fn new(cx: &mut Context, value: &Value) -> Completion<Self> {
        if let Some(function) = value.as_function() {
            return Ok(Self::Function(function.clone()));
        }
        let text = value.to_string(cx)?;
        Ok(if find_byte(text.units(), b'$', 0).is_some() { Self::Template(text) } else { Self::Plain(text) })
    }
}

#[inline]
fn find_byte(text: Units<'_>, byte: u8, from: usize) -> Option<usize> {
    find(text, Units::Latin1(&[byte]), from)
}

/// A subject with the matches so far replaced.
pub(crate) struct Rewriter<'a> {
    subject: &'a JsString,
    replacement: &'a Replacement,
    /// How much of the subject's start comes before `out`, once there has been a match.
    shared: Option<usize>,
    out: StringBuilder,
    /// How much of the subject has been dealt with.
    done: usize,
    arguments: Vec<Value>,
}

impl<'a> Rewriter<'a> {
    #[inline]
    pub fn new(subject: &'a JsString, replacement: &'a Replacement) -> Self {
        Self { subject, replacement, shared: None, out: StringBuilder::default(), done: 0, arguments: Vec::new() }
    }

    pub fn calls_function(&self) -> bool {
        matches!(self.replacement, Replacement::Function(_))
    }

    pub fn replace(&mut self, cx: &mut Context, found: &impl Match) -> Completion<()> {
        let position = found.position();
        if position < self.done {
            // Only a script's own `exec` reports such a match. Its replacement is worked out, and not used.
            return Self::new(self.subject, self.replacement).push_replacement(cx, found);
        }
        if self.shared.is_none() {
            self.done = if position >= SHARED_CONTEXT { position } else { 0 };
            self.shared = Some(self.done);
            self.out = StringBuilder::with_capacity(self.subject.len().min(SHARED_CONTEXT) + 32);
        }
        self.out.push_units(self.subject.units().slice(self.done, position));
        self.push_replacement(cx, found)?;
        self.done = end_of(found);
        self.out.poll(cx)
    }

    #[inline]
    pub fn finish(mut self, cx: &mut Context) -> Completion<Value> {
        let (subject, length) = (self.subject, self.subject.len());
        let Some(shared) = self.shared else { return Ok(subject.clone().into()) };
        let done = self.done.min(length);
        let copied = if length - done >= SHARED_CONTEXT { done } else { length };
        self.out.push_units(subject.units().slice(done, copied));
        let middle = self.out.finish(cx)?;
        if shared == 0 && copied == length {
            return Ok(middle.into());
        }
        Ok(subject.slice(0, shared).concat(cx, middle)?.concat(cx, subject.slice(copied, length))?.into())
    }

    #[inline]
    fn push_replacement(&mut self, cx: &mut Context, found: &impl Match) -> Completion<()> {
        match self.replacement {
            Replacement::Plain(text) => self.out.push(text),
            Replacement::Template(template) => self.substitute(cx, template, found)?,
            Replacement::Function(function) => {
                self.arguments.clear();
                self.arguments.reserve(found.group_count() + 3);
                self.arguments.extend((0..found.group_count()).map(|group| found.group_value(group)));
                self.arguments.extend([found.position().into(), self.subject.clone().into()]);
                self.arguments.extend(found.has_names().then(|| found.names()));
                self.out.push(&function.call(cx, &Value::UNDEFINED, &self.arguments)?.to_string(cx)?);
            }
        }
        Ok(())
    }

    /// <https://tc39.es/ecma262/#sec-getsubstitution>
    fn substitute(&mut self, cx: &mut Context, template: &JsString, found: &impl Match) -> Completion<()> {
        let (text, subject) = (template.units(), self.subject.units());
        let digit = |at| text.get(at).filter(|unit| (0x30..=0x39).contains(unit)).map(|unit| usize::from(unit - 0x30));
        let mut names_can_end = found.has_names();
        let mut at = 0;
        while let Some(dollar) = find_byte(text, b'$', at) {
            self.out.push_units(text.slice(at, dollar));
            at = dollar + 2;
            let group = |group| found.group(group).unwrap_or(Units::Latin1(b""));
            let part = match text.get(dollar + 1).and_then(|unit| u8::try_from(unit).ok()) {
                Some(b'$') => Some(Units::Latin1(b"$")),
                Some(b'&') => Some(group(0)),
                Some(b'`') => Some(subject.slice(0, found.position())),
                Some(b'\'') => Some(subject.slice(end_of(found).min(subject.len()), subject.len())),
                Some(first @ b'0'..=b'9') => {
                    let first = usize::from(first - b'0');
                    let both = digit(at).map(|second| first * 10 + second).filter(|&both| both < found.group_count());
                    at += usize::from(both.is_some());
                    Some(both.unwrap_or(first)).filter(|number| (1..found.group_count()).contains(number)).map(group)
                }
                Some(b'<') if names_can_end => {
                    if let Some(end) = find_byte(text, b'>', at) {
                        let value = found.named(cx, &template.slice(at, end).into())?;
                        if !value.is_undefined() {
                            self.out.push(&value.to_string(cx)?);
                        }
                        at = end + 1;
                    } else {
                        self.out.push_str("$<");
                        names_can_end = false;
                    }
                    Some(Units::Latin1(b""))
                }
                _ => None,
            };
            if part.is_none() {
                at = dollar + 1;
            }
            self.out.push_units(part.unwrap_or(Units::Latin1(b"$")));
            self.out.poll(cx)?;
        }
        self.out.push_units(text.slice(at, text.len()));
        Ok(())
    }
}

#[inline]
fn end_of(found: &impl Match) -> usize {
    found.position() + found.group(0).map_or(0, Units::len)
}
