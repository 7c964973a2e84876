//! `Iterator.concat`, `zip` and `zipKeyed`, which make one iterator of several.

use std::cell::Cell;

use super::helper::{self, Steps};
use super::{StoredIter, open_object};
use crate::builtins::prelude::*;

struct Concatenation {
    /// Each iterable, with its `Symbol.iterator` method.
    parts: Vec<(Slot, Slot)>,
    opened: Cell<usize>,
    current: StoredIter,
}
traced!(Concatenation { parts, current });

impl Steps for Concatenation {
    fn next(&self, cx: &mut Context) -> Completion<Option<Value>> {
        loop {
            if let Some(value) = self.current.step(cx)? {
                return Ok(Some(value));
            }
            let Some((iterable, method)) = self.parts.get(self.opened.replace(self.opened.get() + 1)) else {
                return Ok(None);
            };
            let method = method.take();
            let method = method.require_function(cx)?;
            self.current.set(&Iter::from_method(cx, &iterable.take(), method)?);
        }
    }

    fn close(&self, cx: &mut Context) -> Completion<()> {
        self.current.close(cx)
    }
}

/// <https://tc39.es/ecma262/#sec-iterator.concat>
pub(super) fn concat(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut methods = Vec::new();
    for iterable in call.args() {
        let method = if iterable.is_object() { iterable.get_method(cx, WellKnown::Iterator.key())? } else { None };
        methods.push(method.ok_or_else(|| {
            cx.type_error(format!("Iterator.concat needs iterable objects, not {}", iterable.describe()))
        })?);
    }
    let parts = call.args().iter().map(Slot::new).zip(methods.into_iter().map(Slot::new)).collect();
    Ok(helper::create(cx, Concatenation { parts, opened: Cell::new(0), current: StoredIter::default() }))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Shortest,
    Longest,
    Strict,
}

struct Zip {
    mode: Mode,
    /// Those that are done have been cleared.
    inputs: Vec<StoredIter>,
    padding: Vec<Slot>,
    /// For `zipKeyed`.
    keys: Option<Vec<PropertyKey>>,
    _weight: Weight,
}
traced!(Zip { inputs, padding });

/// <https://tc39.es/ecma262/#sec-iteratorcloseall>
fn close_all(cx: &mut Context, open: impl DoubleEndedIterator<Item = Iter>, result: Completion<()>) -> Completion<()> {
    open.rfold(result, |result, mut iter| match result {
        Ok(()) => iter.close(cx),
        Err(thrown) => Err(iter.close_for(cx, thrown)),
    })
}

impl Zip {
    /// The next value of each input, or `None` at the end. The inputs that are left open are the caller's to close.
    fn read_row(&self, cx: &mut Context) -> Completion<Option<Vec<Value>>> {
        let mut row = Vec::with_capacity(self.inputs.len());
        for (index, input) in self.inputs.iter().enumerate() {
            match (input.step(cx).inspect_err(|_| input.clear())?, self.mode) {
                (Some(value), _) => row.push(value),
                (None, Mode::Longest) => {
                    input.clear();
                    row.push(self.padding.get(index).map(Slot::get).into());
                }
                (None, mode) => {
                    input.clear();
                    if mode == Mode::Strict && (index > 0 || self.any_goes_on(cx)?) {
                        return Err(cx.type_error("In strict mode, the zipped iterators must have the same length"));
                    }
                    return Ok(None);
                }
            }
        }
        Ok(self.inputs.iter().any(StoredIter::is_open).then_some(row))
    }

    fn any_goes_on(&self, cx: &mut Context) -> Completion<bool> {
        for input in &self.inputs {
            if input.get().skip(cx).inspect_err(|_| input.clear())? {
                return Ok(true);
            }
            input.clear();
        }
        Ok(false)
    }
}

/// <https://tc39.es/ecma262/#sec-IteratorZip>
impl Steps for Zip {
    fn next(&self, cx: &mut Context) -> Completion<Option<Value>> {
        let row = match self.read_row(cx) {
            Ok(Some(row)) => row,
            end => return close_all(cx, self.inputs.iter().map(StoredIter::get), end.map(drop)).map(|()| None),
        };
        let Some(keys) = &self.keys else { return Ok(Some(Object::new_array(cx, row).into())) };
        let result = Object::with_prototype(None);
        keys.iter().zip(row).try_for_each(|(key, value)| result.create_property(cx, key, value))?;
        Ok(Some(result.into()))
    }

    fn close(&self, cx: &mut Context) -> Completion<()> {
        close_all(cx, self.inputs.iter().map(StoredIter::get), Ok(()))
    }
}

/// The iterables, the mode and the padding of `zip` or `zipKeyed`.
fn read_arguments<'a>(
    cx: &mut Context,
    call: Call<'a>,
    method: &str,
) -> Completion<(&'a Object, Mode, Option<Object>)> {
    let Some(iterables) = call.arg(0).as_object() else {
        return Err(cx.type_error(format!("{method} called on non-object")));
    };
    let Some(options) = optional_object(cx, call.arg(1), "options")? else {
        return Ok((iterables, Mode::Shortest, None));
    };
    let name = options.get(cx, key!("mode"))?;
    let modes = [("shortest", Mode::Shortest), ("longest", Mode::Longest), ("strict", Mode::Strict)];
    let found =
        modes.into_iter().find(|mode| name.is_undefined() || name.as_string().is_some_and(|name| *name == mode.0));
    let Some((_, mode)) = found else {
        let name = name.describe();
        return Err(cx.type_error(format!("The mode must be \"shortest\", \"longest\" or \"strict\", not {name}")));
    };
    let padding = if mode == Mode::Longest { options.get(cx, key!("padding"))? } else { Value::UNDEFINED };
    Ok((iterables, mode, optional_object(cx, &padding, "padding")?))
}

fn optional_object(cx: &mut Context, value: &Value, name: &str) -> Completion<Option<Object>> {
    if !value.is_object() && !value.is_undefined() {
        return Err(cx.type_error(format!("The {name} must be an object, not {}", value.describe())));
    }
    Ok(value.as_object().cloned())
}

/// The inputs of a [`Zip`] while they are being opened.
#[derive(Default)]
struct Opening {
    /// The iteration that gives them, which is closed after them.
    outer: Iter,
    inputs: Vec<Iter>,
    padding: Vec<Value>,
    keys: Option<Vec<PropertyKey>>,
}

impl Opening {
    /// The helper for what `open` opens. If that throws, all is closed again.
    fn run(
        cx: &mut Context,
        mode: Mode,
        open: impl FnOnce(&mut Context, &mut Self) -> Completion<()>,
    ) -> Completion<Value> {
        let mut opening = Self::default();
        let result = open(cx, &mut opening);
        let Self { outer, inputs, padding, keys } = opening;
        if result.is_err() {
            return close_all(cx, std::iter::once(outer).chain(inputs), result).map(|()| Value::UNDEFINED);
        }
        let _weight = Weight::new(inputs.len() * size_of::<StoredIter>());
        let (inputs, padding) = (inputs.iter().map(StoredIter::new).collect(), padding.iter().map(Slot::new).collect());
        Ok(helper::create(cx, Zip { mode, inputs, padding, keys, _weight }))
    }
}

/// <https://tc39.es/ecma262/#sec-iterator.zip>
pub(super) fn zip(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (iterables, mode, padding) = read_arguments(cx, call, "Iterator.zip")?;
    Opening::run(cx, mode, |cx, opening| {
        opening.outer = Iter::open(cx, iterables.as_value())?;
        while let Some(iterable) = opening.outer.step(cx)? {
            cx.reserve(opening.inputs.capacity() * size_of::<Iter>())?;
            opening.inputs.push(open_object(cx, &iterable, "Iterator.zip")?);
        }
        let Some(padding) = padding else { return Ok(()) };
        let mut padding = Iter::open(cx, padding.as_value())?;
        for _ in &opening.inputs {
            opening.padding.push(padding.step(cx)?.into());
        }
        padding.close(cx)
    })
}

/// <https://tc39.es/ecma262/#sec-iterator.zipkeyed>
pub(super) fn zip_keyed(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (iterables, mode, padding) = read_arguments(cx, call, "Iterator.zipKeyed")?;
    Opening::run(cx, mode, |cx, opening| {
        let keys = opening.keys.insert(Vec::new());
        for key in iterables.own_keys(cx)? {
            if iterables.own_attributes(cx, &key)?.is_some_and(Attributes::enumerable) {
                let iterable = iterables.get(cx, &key)?;
                if !iterable.is_undefined() {
                    opening.inputs.push(open_object(cx, &iterable, "Iterator.zipKeyed")?);
                    keys.push(key);
                }
            }
        }
        if let Some(padding) = padding {
            opening.padding = keys.iter().map(|key| padding.get(cx, key)).collect::<Completion<_>>()?;
        }
        Ok(())
    })
}
