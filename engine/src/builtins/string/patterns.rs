//! The methods that take a pattern: a string, or an object with a method of its own for the job.

use super::find::find;
use super::require_this;
use super::rewrite::{Match, Replacement, Rewriter};
use crate::builtins::prelude::*;
use crate::builtins::regexp;

/// What the pattern's own method gives, if it has one. That gets `this`, and with `arity` 2 the second argument too.
#[inline]
fn delegate(cx: &mut Context, call: Call<'_>, symbol: WellKnown, arity: usize) -> Completion<Option<Value>> {
    let pattern = call.arg(0);
    if !pattern.is_object() {
        return Ok(None);
    }
    let Some(method) = pattern.get_method(cx, symbol.key())? else { return Ok(None) };
    method.call(cx, pattern, &[call.this().clone(), call.arg(1).clone()][..arity]).map(Some)
}

/// The same, with a new RegExp for a pattern that has no method.
fn delegate_to_regexp(cx: &mut Context, call: Call<'_>, symbol: WellKnown, flags: &Value) -> Completion<Value> {
    if let Some(result) = delegate(cx, call, symbol, 1)? {
        return Ok(result);
    }
    let string = call.this().to_string(cx)?;
    regexp::create(cx, call.arg(0), flags)?.as_value().invoke(cx, symbol.key(), &[string.into()])
}

fn require_global(cx: &mut Context, pattern: &Value, method: &str) -> Completion<()> {
    if !regexp::is_regexp(cx, pattern)? {
        return Ok(());
    }
    let flags = pattern.get(cx, key!("flags"))?;
    if flags.is_nullish() || !flags.to_string(cx)?.units().iter().any(|letter| letter == u16::from(b'g')) {
        return Err(cx.type_error(format!("String.prototype.{method} called with a non-global RegExp argument")));
    }
    Ok(())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.match>
pub(super) fn match_(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    require_this(cx, call.this(), "match")?;
    delegate_to_regexp(cx, call, WellKnown::Match, &Value::UNDEFINED)
}

/// <https://tc39.es/ecma262/#sec-string.prototype.matchall>
pub(super) fn match_all(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    require_this(cx, call.this(), "matchAll")?;
    require_global(cx, call.arg(0), "matchAll")?;
    delegate_to_regexp(cx, call, WellKnown::MatchAll, text!("g").as_value())
}

/// <https://tc39.es/ecma262/#sec-string.prototype.search>
pub(super) fn search(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    require_this(cx, call.this(), "search")?;
    delegate_to_regexp(cx, call, WellKnown::Search, &Value::UNDEFINED)
}

/// <https://tc39.es/ecma262/#sec-string.prototype.replace>
pub(super) fn replace(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    require_this(cx, call.this(), "replace")?;
    replace_up_to(cx, call, 1)
}

/// <https://tc39.es/ecma262/#sec-string.prototype.replaceall>
pub(super) fn replace_all(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    require_this(cx, call.this(), "replaceAll")?;
    require_global(cx, call.arg(0), "replaceAll")?;
    replace_up_to(cx, call, usize::MAX)
}

fn replace_up_to(cx: &mut Context, call: Call<'_>, most: usize) -> Completion<Value> {
    if let Some(result) = delegate(cx, call, WellKnown::Replace, 2)? {
        return Ok(result);
    }
    let string = call.this().to_string(cx)?;
    let needle = call.arg(0).to_string(cx)?;
    let replacement = Replacement::new(cx, call.arg(1))?;
    let mut rewriter = Rewriter::new(&string, &replacement);
    let mut from = 0;
    for _ in 0..most {
        let Some(position) = find(string.units(), needle.units(), from) else { break };
        rewriter.replace(cx, &Occurrence { needle: &needle, position })?;
        from = position + needle.len().max(1);
    }
    rewriter.finish(cx)
}

struct Occurrence<'a> {
    needle: &'a JsString,
    position: usize,
}

impl Match for Occurrence<'_> {
    fn position(&self) -> usize {
        self.position
    }

    fn group(&self, _group: usize) -> Option<Units<'_>> {
        Some(self.needle.units())
    }

    fn group_value(&self, _group: usize) -> Value {
        self.needle.clone().into()
    }
}

/// The result of a `split`. What is pushed beyond the limit is left out.
pub(crate) struct Pieces {
    array: Object,
    room: u32,
}

impl Pieces {
    #[inline]
    pub fn new(cx: &mut Context, limit: &Value) -> Completion<Self> {
        let room = if limit.is_undefined() { u32::MAX } else { limit.to_uint32(cx)? };
        Ok(Self { array: Object::empty_array(cx, 4), room })
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.room == 0
    }

    #[inline]
    pub fn push(&mut self, piece: impl Into<Value>) {
        if !self.is_full() {
            self.array.push_element(piece);
            self.room -= 1;
        }
    }

    pub fn finish(self) -> Value {
        self.array.into()
    }
}

/// <https://tc39.es/ecma262/#sec-string.prototype.split>
pub(super) fn split(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    require_this(cx, call.this(), "split")?;
    if let Some(result) = delegate(cx, call, WellKnown::Split, 2)? {
        return Ok(result);
    }
    let string = call.this().to_string(cx)?;
    let mut pieces = Pieces::new(cx, call.arg(1))?;
    let separator = call.arg(0).to_string(cx)?;
    if separator.is_empty() {
        let count = string.len().min(pieces.room as usize);
        cx.reserve(count * size_of::<Slot>())?;
        pieces.array.reserve_elements(count);
        for unit in string.units().iter().take(count) {
            pieces.push(JsString::from_unit(unit));
            cx.poll()?;
        }
        return Ok(pieces.finish());
    }
    let mut start = 0;
    while !pieces.is_full() && !call.arg(0).is_undefined() {
        let Some(end) = find(string.units(), separator.units(), start) else { break };
        pieces.push(string.slice(start, end));
        start = end + separator.len();
        cx.poll()?;
    }
    pieces.push(string.slice(start, string.len()));
    Ok(pieces.finish())
}
