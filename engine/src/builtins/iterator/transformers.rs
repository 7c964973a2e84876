//! The methods of iterators that give another iterator.

use std::cell::Cell;

use super::consumers::is_count;
use super::helper::{self, Steps};
use super::{StoredIter, open_object, open_this, open_with_callback};
use crate::builtins::prelude::*;

/// A helper that reads one iterator.
struct Stage {
    source: StoredIter,
    next: fn(&Stage, &mut Context) -> Completion<Option<Value>>,
    /// The callback, or the values of the last window.
    operand: Slot,
    /// The index for the callback, what is left to take or drop, or the size of a chunk or a window.
    count: Cell<u64>,
    /// What `flatMap` is reading.
    inner: StoredIter,
}
traced!(Stage { source, operand, inner });

impl Steps for Stage {
    fn next(&self, cx: &mut Context) -> Completion<Option<Value>> {
        (self.next)(self, cx)
    }

    fn close(&self, cx: &mut Context) -> Completion<()> {
        self.source.guard(cx, |cx| self.inner.close(cx))?;
        self.source.close(cx)
    }
}

impl Stage {
    fn create(
        cx: &mut Context,
        source: &Iter,
        operand: Option<&Object>,
        count: u64,
        next: fn(&Self, &mut Context) -> Completion<Option<Value>>,
    ) -> Value {
        let (source, inner) = (StoredIter::new(source), StoredIter::default());
        helper::create(cx, Self { source, next, operand: Slot::new(operand), count: Cell::new(count), inner })
    }

    #[inline]
    fn call_back(&self, cx: &mut Context, value: Value) -> Completion<Value> {
        let (callback, index) = (self.operand.get(), self.count.replace(self.count.get() + 1));
        self.source.guard(cx, |cx| callback.require_function(cx)?.call(cx, &Value::UNDEFINED, &[value, index.into()]))
    }

    /// Counts one down, unless nothing is left.
    fn count_down(&self) -> bool {
        self.count.replace(self.count.get().saturating_sub(1)) > 0
    }

    /// Adds to `array` until it has `count` values, and tells whether there were enough.
    fn fill(&self, cx: &mut Context, array: &Object) -> Completion<bool> {
        while (array.dense_len() as u64) < self.count.get() {
            let Some(value) = self.source.step(cx)? else {
                self.source.clear();
                return Ok(false);
            };
            array.push_element(value);
        }
        Ok(true)
    }

    /// The next window. Only the first one can be short, and is given if `allows_partial`.
    fn slide(&self, cx: &mut Context, allows_partial: bool) -> Completion<Option<Value>> {
        let last = self.operand.object();
        let window =
            Object::array_of_slots(cx, last.as_ref().and_then(|last| last.dense().get(1..)).unwrap_or_default());
        if !self.fill(cx, &window)? {
            return Ok((allows_partial && last.is_none() && window.dense_len() > 0).then(|| window.into()));
        }
        self.operand.set(&window);
        Ok(Some(Object::array_of_slots(cx, window.dense()).into()))
    }
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.map>
pub(super) fn map(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (source, callback) = open_with_callback(cx, call, "map")?;
    Ok(Stage::create(cx, &source, Some(callback), 0, |stage, cx| {
        stage.source.step(cx)?.map(|value| stage.call_back(cx, value)).transpose()
    }))
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.filter>
pub(super) fn filter(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (source, callback) = open_with_callback(cx, call, "filter")?;
    Ok(Stage::create(cx, &source, Some(callback), 0, |stage, cx| {
        while let Some(value) = stage.source.step(cx)? {
            if stage.call_back(cx, value.clone())?.to_boolean() {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }))
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.flatmap>
pub(super) fn flat_map(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (source, callback) = open_with_callback(cx, call, "flatMap")?;
    Ok(Stage::create(cx, &source, Some(callback), 0, |stage, cx| {
        loop {
            if let Some(value) = stage.source.guard(cx, |cx| stage.inner.step(cx))? {
                return Ok(Some(value));
            }
            let Some(value) = stage.source.step(cx)? else { return Ok(None) };
            let mapped = stage.call_back(cx, value)?;
            stage.inner.set(&stage.source.guard(cx, |cx| open_object(cx, &mapped, "Iterator.prototype.flatMap"))?);
        }
    }))
}

/// Infinity becomes a count that no iteration reaches.
fn to_limit(cx: &mut Context, limit: &Value) -> Completion<u64> {
    let number = limit.to_number(cx)?.trunc();
    if !is_count(number) {
        let rule = if number > 0.0 { "at most Number.MAX_SAFE_INTEGER, or Infinity" } else { "positive" };
        return Err(cx.range_error(format!("{} must be {rule}", limit.describe_bare())));
    }
    Ok(number as u64)
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.take>
pub(super) fn take(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (source, limit) = open_this(cx, call, "take", |cx| to_limit(cx, call.arg(0)))?;
    Ok(Stage::create(cx, &source, None, limit, |stage, cx| {
        if stage.count_down() { stage.source.step(cx) } else { stage.source.close(cx).map(|()| None) }
    }))
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.drop>
pub(super) fn drop(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (source, limit) = open_this(cx, call, "drop", |cx| to_limit(cx, call.arg(0)))?;
    Ok(Stage::create(cx, &source, None, limit, |stage, cx| {
        let mut source = stage.source.get();
        while stage.count_down() && source.skip(cx)? {}
        source.step(cx)
    }))
}

fn to_size(cx: &mut Context, size: &Value) -> Completion<u64> {
    match size.as_number().filter(|size| size.fract() == 0.0) {
        None => Err(cx.type_error(format!("The size must be an integer, not {}", size.describe()))),
        Some(size) if (1.0..=f64::from(u32::MAX)).contains(&size) => Ok(size as u64),
        Some(_) => Err(cx.range_error(format!("The size must be from 1 to {}, not {}", u32::MAX, size.describe()))),
    }
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.chunks>
pub(super) fn chunks(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (source, size) = open_this(cx, call, "chunks", |cx| to_size(cx, call.arg(0)))?;
    Ok(Stage::create(cx, &source, None, size, |stage, cx| {
        let chunk = Object::empty_array(cx, stage.count.get().min(16) as usize);
        stage.fill(cx, &chunk)?;
        Ok((chunk.dense_len() > 0).then(|| chunk.into()))
    }))
}

/// <https://tc39.es/ecma262/#sec-iterator.prototype.windows>
pub(super) fn windows(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (source, (size, allows_partial)) = open_this(cx, call, "windows", |cx| {
        let (size, undersized) = (to_size(cx, call.arg(0))?, call.arg(1));
        let is = |name: &str| undersized.as_string().is_some_and(|given| *given == name);
        if undersized.is_undefined() || is("only-full") || is("allow-partial") {
            return Ok((size, is("allow-partial")));
        }
        Err(cx.type_error(format!("Expected \"only-full\" or \"allow-partial\", not {}", undersized.describe())))
    })?;
    Ok(match allows_partial {
        true => Stage::create(cx, &source, None, size, |stage, cx| stage.slide(cx, true)),
        false => Stage::create(cx, &source, None, size, |stage, cx| stage.slide(cx, false)),
    })
}
