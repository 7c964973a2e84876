//! The iteration protocol, with short cuts for arrays and built-in iterators that nobody has patched.

use std::cell::Cell;

use super::{Attributes, Location, Object, Peek, ShapeGuard};
use crate::context::Layout;
use crate::heap::Slot;
use crate::{Completion, Context, Intrinsic, Thrown, Value, WellKnown, key};

/// An iteration in progress. It is two values, so that it can lie in two slots of a frame.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Iter {
    /// The iterator, or the array of the short cut. It is `undefined` once the iteration has ended or failed.
    source: Value,
    /// The iterator's `next`; or for an array, the index to come.
    state: Value,
}

/// <https://tc39.es/ecma262/#sec-createiterresultobject>
pub(crate) fn iterator_result(cx: &mut Context, value: Value, done: bool) -> Object {
    let shape = cx.layout(Layout::IteratorResult, |cx| {
        let sample = Object::new(cx);
        sample.append(key!("value"), Value::UNDEFINED, Attributes::ALL);
        sample.append(key!("done"), Value::UNDEFINED, Attributes::ALL);
        sample
    });
    Object::from_shape(&shape, |position| if position == 0 { Slot::copy_of(&value) } else { Slot::new(done) })
}

/// Where the arrays of one shape were last found to get their iterator, and that its `next`.
#[derive(Default)]
pub(crate) struct ArrayIteration {
    guard: ShapeGuard,
    places: Cell<Option<[*const Slot; 2]>>,
}

impl Object {
    /// Whether this is an array for which iterating does the same as reading each index below its length.
    #[inline(always)]
    pub(crate) fn iterates_as_array(&self, cx: &mut Context) -> bool {
        let known = &cx.realm.0.read().array_iteration;
        // SAFETY: this array and the realm keep the prototypes alive, and their slots do not move within an epoch.
        let holds = |slot: *const Slot, which| unsafe { &*slot }.peek().bits() == cx.realm.peek(which).bits();
        match known.places.get().filter(|_| known.guard.holds(self)) {
            Some([values, next]) => holds(values, Intrinsic::ArrayValues) && holds(next, Intrinsic::ArrayIteratorNext),
            None => self.is_array_object() && self.check_array_iteration(cx),
        }
    }

    #[inline(never)]
    fn check_array_iteration(&self, cx: &mut Context) -> bool {
        let prototype = cx.intrinsic(Intrinsic::ArrayIteratorPrototype);
        let is_untouched = self.peek_is(WellKnown::Iterator.key(), cx.intrinsic(Intrinsic::ArrayValues).as_value())
            && prototype.peek_is(key!("next"), cx.intrinsic(Intrinsic::ArrayIteratorNext).as_value())
            && matches!(prototype.peek(key!("return")), Peek::Absent);
        prototype.watch();
        if let (true, Location::Inherited(values, _)) = (is_untouched, self.locate(WellKnown::Iterator.key()))
            && let Some((next, _)) = prototype.slot_at(prototype.locate(key!("next")))
        {
            let known = &cx.realm.0.read().array_iteration;
            known.guard.remember(self);
            known.places.set(Some([values, next]));
        }
        is_untouched
    }
}

impl Iter {
    /// <https://tc39.es/ecma262/#sec-getiterator>, for a caller that does not hand the iterator to a script.
    #[inline]
    pub fn open(cx: &mut Context, iterable: &Value) -> Completion<Self> {
        Self::try_open(cx, iterable)?.ok_or_else(|| Self::not_iterable(cx, iterable))
    }

    /// As [`open`](Self::open), but the caller words the error for a value that is not iterable.
    #[inline]
    pub fn try_open(cx: &mut Context, iterable: &Value) -> Completion<Option<Self>> {
        if iterable.as_object().is_some_and(|array| array.iterates_as_array(cx)) {
            return Ok(Some(Self { source: iterable.clone(), state: Value::int(0) }));
        }
        Self::try_open_real(cx, iterable)
    }

    /// As [`try_open`](Self::try_open), with a real iterator object for [`parts`](Self::parts) to give.
    pub fn try_open_real(cx: &mut Context, iterable: &Value) -> Completion<Option<Self>> {
        if iterable.is_nullish() {
            return Ok(None);
        }
        let method = iterable.get(cx, WellKnown::Iterator.key())?;
        method.as_function().map(|method| Self::from_method(cx, iterable, method)).transpose()
    }

    #[cold]
    pub fn not_iterable(cx: &mut Context, value: &Value) -> Thrown {
        let shown = match value.type_name() {
            kind @ ("number" | "boolean") => format!("{kind} {}", value.describe()),
            _ if value.is_null() => "object null".into(),
            kind => kind.into(),
        };
        cx.type_error(format!("{shown} is not iterable (cannot read property Symbol(Symbol.iterator))"))
    }

    /// <https://tc39.es/ecma262/#sec-getiteratorfrommethod>
    pub fn from_method(cx: &mut Context, iterable: &Value, method: &Object) -> Completion<Self> {
        match method.call(cx, iterable, &[])?.into_object() {
            Some(iterator) => Self::direct(cx, iterator),
            None => Err(cx.type_error("Result of the Symbol.iterator method is not an object")),
        }
    }

    /// <https://tc39.es/ecma262/#sec-getiteratordirect>
    pub fn direct(cx: &mut Context, iterator: Object) -> Completion<Self> {
        let next = iterator.get(cx, key!("next"))?;
        Ok(Self::from_parts(iterator, next))
    }

    pub fn from_parts(iterator: Object, next: Value) -> Self {
        // An integer here would pass for an index; as a double it is just as uncallable.
        Self { source: iterator.into(), state: next.as_number().map_or(next, Value::double) }
    }

    /// The iterator and its `next`, unless it is done. Not for the result of [`open`](Self::open).
    pub fn parts(&self) -> Option<(&Object, &Value)> {
        Some((self.source.as_object()?, &self.state))
    }

    /// Ends the iteration without telling the iterator.
    #[inline]
    pub fn abandon(&mut self) {
        self.source = Value::UNDEFINED;
    }

    /// <https://tc39.es/ecma262/#sec-iteratorstepvalue>. After the end or an error it stays done.
    #[inline(always)]
    pub fn step(&mut self, cx: &mut Context) -> Completion<Option<Value>> {
        if let (Some(index), Some(array)) = (self.state.as_int(), self.source.as_object())
            && let Some(value) = array.element(index as u32 as usize)
        {
            std::mem::forget(std::mem::replace(&mut self.state, Value::int(index.wrapping_add(1))));
            return Ok(Some(value));
        }
        self.advance(cx, true)
    }

    /// <https://tc39.es/ecma262/#sec-iteratorstep>: steps without reading the value, and tells whether there was one.
    pub fn skip(&mut self, cx: &mut Context) -> Completion<bool> {
        Ok(self.advance(cx, false)?.is_some())
    }

    #[inline(never)]
    fn advance(&mut self, cx: &mut Context, reads_value: bool) -> Completion<Option<Value>> {
        let result = self.next(cx, reads_value);
        if !matches!(result, Ok(Some(_))) {
            self.abandon();
        }
        result
    }

    #[inline(always)]
    fn next(&mut self, cx: &mut Context, reads_value: bool) -> Completion<Option<Value>> {
        let Some(source) = self.source.as_object() else { return Ok(None) };
        cx.poll()?;
        if let Some(index) = self.state.as_int() {
            self.state = Value::int(index.wrapping_add(1));
            let index = index as u32;
            return (index < source.array_length()).then(|| source.get_index(cx, index.into())).transpose();
        }
        let next = self.state.require_function(cx)?;
        if let Some(step) = next.as_native().filter(|next| next.is_in_realm(&cx.realm)).and_then(|next| next.step) {
            return step(cx, &self.source);
        }
        let result = next.call(cx, &self.source, &[])?;
        let result = Self::require_result(cx, &result)?;
        if result.get(cx, key!("done"))?.to_boolean() {
            return Ok(None);
        }
        Ok(Some(if reads_value { result.get(cx, key!("value"))? } else { Value::UNDEFINED }))
    }

    pub fn require_result<'a>(cx: &mut Context, result: &'a Value) -> Completion<&'a Object> {
        result
            .as_object()
            .ok_or_else(|| cx.type_error(format!("Iterator result {} is not an object", result.describe_bare())))
    }

    /// <https://tc39.es/ecma262/#sec-iteratorclose> for a normal completion. It does nothing if the iteration is done.
    #[inline]
    pub fn close(&mut self, cx: &mut Context) -> Completion<()> {
        let source = std::mem::take(&mut self.source);
        if source.is_undefined() || self.state.as_int().is_some() {
            return Ok(());
        }
        if let Some(method) = source.get_method(cx, key!("return"))? {
            let result = method.call(cx, &source, &[])?;
            Self::require_result(cx, &result)?;
        }
        Ok(())
    }

    /// The same for a throw, which goes on whatever the iterator does.
    #[cold]
    pub fn close_for(&mut self, cx: &mut Context, thrown: Thrown) -> Thrown {
        cx.despite(thrown, |cx| self.close(cx))
    }

    /// Gives each value to `each`, and closes the iterator if that throws.
    #[inline]
    pub fn for_each(
        mut self,
        cx: &mut Context,
        mut each: impl FnMut(&mut Context, Value) -> Completion<()>,
    ) -> Completion<()> {
        while let Some(value) = self.step(cx)? {
            cx.poll()?;
            each(cx, value).map_err(|thrown| self.close_for(cx, thrown))?;
        }
        Ok(())
    }

    /// <https://tc39.es/ecma262/#sec-iteratortolist>
    pub fn collect(mut self, cx: &mut Context) -> Completion<Vec<Value>> {
        let mut values = Vec::new();
        while let Some(value) = self.step(cx)? {
            if values.len() == values.capacity() && values.len() > 1024 {
                cx.reserve(values.len() * 2 * size_of::<Value>())?;
            }
            values.push(value);
        }
        Ok(values)
    }
}

impl Value {
    /// All that iterating gives, as `[...value]` does.
    pub fn iterate(&self, cx: &mut Context) -> Completion<Vec<Self>> {
        Iter::open(cx, self)?.collect(cx)
    }
}
