//! Reading and writing properties.

use super::cache::{ReadCache, StoreCache};
use super::prelude::*;
use crate::builtins::typed_array;
use crate::object::{Class, Location, Peek, ShapeGuard};

/// The object in which a read from `target` starts to look, when that is a primitive.
#[inline(always)]
pub(super) fn holder_for(cx: &mut Context, target: &Value, key: &PropertyKey) -> Completion<Object> {
    cx.prototype_of_primitive(target).ok_or_else(|| nothing_to_read(cx, target, &key.to_string()))
}

#[cold]
fn nothing_to_read(cx: &mut Context, target: &Value, key: &str) -> Thrown {
    let thrown = cx.type_error(format!("Cannot read properties of {} (reading '{key}')", target.describe()));
    cx.with_help(thrown, |cx| crate::explain::help::nullish_receiver(cx, target))
}

#[cold]
fn nothing_to_set(cx: &mut Context, target: &Value, key: &str) -> Thrown {
    let thrown = cx.type_error(format!("Cannot set properties of {} (setting '{key}')", target.describe()));
    cx.with_help(thrown, |cx| crate::explain::help::nullish_receiver(cx, target))
}

struct GetNamed<O> {
    target: O,
    site: ReadSite,
}

struct ReadSite {
    cache: ReadCache,
    span: Span,
}

impl ReadSite {
    #[inline(never)]
    fn miss(&self, cx: &mut Context, frame: Frame, target: impl Held) -> Completion<Value> {
        frame.at(self.span);
        match target.as_object() {
            Some(object) => self.cache.read(cx, object, &target),
            None => self.read_primitive(cx, &target),
        }
    }

    #[inline(never)]
    fn read_primitive(&self, cx: &mut Context, target: &Value) -> Completion<Value> {
        let holder = holder_for(cx, target, &self.cache.finder.key)?;
        self.cache.hit(&holder).map_or_else(|| self.cache.read(cx, &holder, target), |slot| Ok(slot.get()))
    }
}

impl<O: Operand> Expression for GetNamed<O> {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let target = self.target.fetch(cx, frame)?;
        match target.as_object().and_then(|object| self.site.cache.hit(object)) {
            Some(slot) => Ok(slot.get()),
            None => self.site.miss(cx, frame, target),
        }
    }
}

struct GetLength<O> {
    named: GetNamed<O>,
    /// Holds for the typed arrays that have been seen to inherit the built-in getter.
    typed: ShapeGuard,
}

impl<O: Operand> GetLength<O> {
    #[inline(never)]
    fn miss(&self, cx: &mut Context, frame: Frame, target: O::Held) -> Completion<Value> {
        if let Some(object) = target.as_object()
            && let Some(array) = object.as_typed_array()
        {
            if self.typed.holds(object) {
                return Ok(array.len().into());
            } else if let Peek::Accessor(Some(getter)) = object.peek(key!("length"))
                && matches!(object.locate(key!("length")), Location::Inherited(..))
                && getter == cx.intrinsic(Intrinsic::TypedArrayLength)
            {
                self.typed.remember(object);
            }
        }
        self.named.site.miss(cx, frame, target)
    }
}

impl<O: Operand> Expression for GetLength<O> {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let target = self.named.target.fetch(cx, frame)?;
        match (target.as_object(), target.as_string()) {
            (Some(array), _) if array.is_array_object() => Ok(array.array_length().into()),
            (Some(object), _) if let Some(slot) = self.named.site.cache.hit(object) => Ok(slot.get()),
            (_, Some(string)) => Ok(Value::int(string.len() as i32)),
            _ => self.miss(cx, frame, target),
        }
    }
}

pub(super) fn get_named(target: Op, key: PropertyKey, span: Span) -> Op {
    if key.as_index().is_some() {
        return get_index(target, Op::Constant(key.to_compact_value()), span);
    }
    let is_length = key == *key!("length");
    let site = ReadSite { cache: ReadCache::new(key), span };
    Op::Node(with_operand!(constant target, |target| match is_length {
        true => Box::new(GetLength { named: GetNamed { target, site }, typed: ShapeGuard::default() }),
        false => Box::new(GetNamed { target, site }),
    }))
}

/// Assigns to a property of any value.
fn assign(cx: &mut Context, target: &Value, key: &PropertyKey, value: Value, strict: bool) -> Completion<()> {
    if target.is_nullish() {
        return Err(nothing_to_set(cx, target, &key.to_string()));
    }
    let is_done = target.to_object(cx)?.set_with(cx, key, value, target)?;
    if is_done || !strict { Ok(()) } else { Err(target.refused_assignment(cx, key)) }
}

struct SetNamed<O, V> {
    target: O,
    value: V,
    site: StoreSite,
}

struct StoreSite {
    cache: StoreCache,
    key: PropertyKey,
    strict: bool,
    span: Span,
}

impl StoreSite {
    #[inline(always)]
    fn store(&self, cx: &mut Context, frame: Frame, target: impl Held, value: Value) -> Completion<()> {
        let value = match target.as_object() {
            Some(object) => self.cache.hit(object, value),
            None => Err(value),
        };
        value.or_else(|value| self.miss(cx, frame, target, value))
    }

    #[inline(never)]
    fn miss(&self, cx: &mut Context, frame: Frame, target: impl Held, value: Value) -> Completion<()> {
        frame.at(self.span);
        let Some(object) = target.as_object() else { return assign(cx, &target, &self.key, value, self.strict) };
        let Err(value) = self.cache.hit_any(object, value) else { return Ok(()) };
        if let Some(length) = value.as_int().filter(|&length| length >= 0 && object.is_plain_array())
            && self.key == *key!("length")
        {
            object.set_array_length(length as u32);
            return Ok(());
        }
        let is_done = self.cache.assign(cx, object, &self.key, value)?;
        if is_done || !self.strict { Ok(()) } else { Err(target.refused_assignment(cx, &self.key)) }
    }
}

impl<O: Operand, V: Operand> Expression for SetNamed<O, V> {
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let (target, value) = (self.target.fetch(cx, frame)?, self.value.value(cx, frame)?);
        self.site.store(cx, frame, target, value.clone()).map(|()| value)
    }

    #[inline(always)]
    fn perform(&self, cx: &mut Context, frame: Frame) -> Completion<()> {
        let (target, value) = (self.target.fetch(cx, frame)?, self.value.value(cx, frame)?);
        self.site.store(cx, frame, target, value)
    }
}

pub(super) fn set_named(target: Op, name: &tree::Identifier, value: Op, strict: bool) -> Op {
    let site = StoreSite { cache: StoreCache::new(), key: (&name.name).into(), strict, span: name.span };
    Op::Node(with_operand!(
        target,
        |target| with_operand!(constant value, |value| Box::new(SetNamed { target, value, site }))
    ))
}

struct GetIndex<O, K> {
    target: O,
    key: K,
    span: Span,
}

impl<O: Operand, K: Operand> Expression for GetIndex<O, K> {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let (target, key) = (self.target.fetch(cx, frame)?, self.key.fetch(cx, frame)?);
        if let (Some(object), Some(index)) = (target.as_object(), key.as_int())
            && let Some(value) = object.element(index as usize)
        {
            return Ok(value);
        }
        get_other(cx, frame, target, key, self.span)
    }
}

/// Reads whatever is not a dense element.
#[inline(never)]
fn get_other(cx: &mut Context, frame: Frame, target: impl Held, key: impl Held, span: Span) -> Completion<Value> {
    if let (Some(array), Some(index)) = (target.as_object(), key.as_int())
        && array.class() == Class::TypedArray
        && let Some(value) = typed_array::read_element(array, index as usize)
    {
        return Ok(value);
    }
    frame.at(span);
    get_keyed(cx, &target, &key)
}

#[inline(never)]
fn get_keyed(cx: &mut Context, target: &Value, key: &Value) -> Completion<Value> {
    if let (Some(object), Some(key)) = (target.as_object(), PropertyKey::view(key)) {
        return object.get_at(cx, object.locate(key), key, target);
    } else if let Some(unit) =
        target.as_string().zip(key.as_int()).and_then(|(string, index)| string.get(index as usize))
    {
        return Ok(JsString::from_unit(unit).into());
    } else if target.is_nullish() {
        return Err(nothing_to_read(cx, target, &key.describe_bare()));
    }
    let key = key.to_property_key(cx)?;
    target.get(cx, &key)
}

pub(super) fn get_index(target: Op, key: Op, span: Span) -> Op {
    if let Some(name) = fixed_name(&key) {
        return get_named(target, name.into(), span);
    }
    Op::Node(
        with_operand!(constant target, |target| with_operand!(int key, |key| Box::new(GetIndex { target, key, span }))),
    )
}

/// The name in `object["name"]`.
fn fixed_name(key: &Op) -> Option<Name> {
    let Op::Constant(key) = key else { return None };
    key.as_string().filter(|name| name.as_array_index().is_none()).cloned()
}

struct SetIndex<O, K> {
    target: O,
    key: K,
    value: Input,
    site: KeyedSite,
}

struct KeyedSite {
    strict: bool,
    span: Span,
}

impl KeyedSite {
    #[inline(always)]
    fn store(&self, cx: &mut Context, frame: Frame, target: impl Held, key: impl Held, value: Value) -> Completion<()> {
        let value = match (target.as_object(), key.as_int()) {
            (Some(object), Some(index)) => object.overwrite_element(index as usize, value),
            _ => Err(value),
        };
        value.or_else(|value| self.store_other(cx, frame, target, key, value))
    }

    /// Writes whatever is not a dense element yet.
    #[inline(never)]
    fn store_other(
        &self,
        cx: &mut Context,
        frame: Frame,
        target: impl Held,
        key: impl Held,
        value: Value,
    ) -> Completion<()> {
        if let (Some(object), Some(index)) = (target.as_object(), key.as_int().map(|index| index as usize)) {
            if object.class() == Class::TypedArray {
                if typed_array::write_element(object, index, &value) {
                    return Ok(());
                }
            } else if index <= object.dense_len() && object.has_plain_elements() {
                if index == object.dense_len() {
                    object.push_element(value);
                } else {
                    object.before_storing_element(index as u32);
                    object.dense_mut(|slots| slots[index].set(value));
                }
                return Ok(());
            }
        }
        frame.at(self.span);
        self.store_keyed(cx, &target, &key, value)
    }

    #[inline(never)]
    fn store_keyed(&self, cx: &mut Context, target: &Value, key: &Value, value: Value) -> Completion<()> {
        if target.is_nullish() {
            return Err(nothing_to_set(cx, target, &key.describe_bare()));
        }
        let key = key.to_property_key(cx)?;
        assign(cx, target, &key, value, self.strict)
    }
}

impl<O: Operand, K: Operand> Expression for SetIndex<O, K> {
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let (target, key) = (self.target.fetch(cx, frame)?, self.key.fetch(cx, frame)?);
        let value = self.value.evaluate(cx, frame)?;
        self.site.store(cx, frame, target, key, value.clone()).map(|()| value)
    }

    #[inline(always)]
    fn perform(&self, cx: &mut Context, frame: Frame) -> Completion<()> {
        let (target, key) = (self.target.fetch(cx, frame)?, self.key.fetch(cx, frame)?);
        let value = self.value.evaluate(cx, frame)?;
        self.site.store(cx, frame, target, key, value)
    }
}

pub(super) fn set_index(target: Op, key: Op, value: Op, strict: bool, span: Span) -> Op {
    if let Some(name) = fixed_name(&key) {
        return set_named(target, &tree::Identifier { name, span }, value, strict);
    }
    let (value, site) = (value.input(), KeyedSite { strict, span });
    Op::Node(with_operand!(
        constant target,
        |target| with_operand!(int key, |key| Box::new(SetIndex { target, key, value, site }))
    ))
}

/// Converts a key that is about to be used twice on `target`, so that an object's `toString` runs once.
pub(super) fn settled_key(target: Op, key: Op, span: Span) -> Op {
    let (target, key) = (target.input(), key.input());
    Op::Node(expression(move |cx, frame| {
        let key = key.evaluate(cx, frame)?;
        if !key.is_object() {
            return Ok(key);
        }
        frame.at(span);
        let target = target.evaluate(cx, frame)?;
        if target.is_nullish() {
            return Err(nothing_to_read(cx, &target, &key.describe()));
        }
        Ok(key.to_property_key(cx)?.to_compact_value())
    }))
}

pub(super) fn delete(target: Op, key: Op, strict: bool, span: Span) -> Op {
    let (target, key) = (target.input(), key.input());
    Op::Node(condition(move |cx, frame| {
        let (target, key) = (target.evaluate(cx, frame)?, key.evaluate(cx, frame)?);
        frame.at(span);
        let (object, key) = (target.to_object(cx)?, key.to_property_key(cx)?);
        if strict { object.delete_or_throw(cx, &key).map(|()| true) } else { object.delete(cx, &key) }
    }))
}

/// The parts of `super[key]`, in the order in which they are evaluated.
pub(super) struct SuperReference {
    pub this: Op,
    pub key: Op,
    pub base: Op,
    pub span: Span,
}

impl SuperReference {
    pub fn get(self) -> Op {
        let cache = fixed_name(&self.key).map(|name| ReadCache::new(name.into()));
        let (this, key, base, span) = (self.this.input(), self.key.input(), self.base.input(), self.span);
        Op::Node(expression(move |cx, frame| {
            let this = this.evaluate(cx, frame)?;
            let key = if cache.is_some() { Value::UNDEFINED } else { key.evaluate(cx, frame)? };
            let base = base.evaluate(cx, frame)?;
            frame.at(span);
            match (base.as_object(), &cache) {
                (Some(base), Some(cache)) => {
                    cache.hit(base).map_or_else(|| cache.read(cx, base, &this), |slot| Ok(slot.get()))
                }
                (Some(base), None) => key.to_property_key(cx).and_then(|key| base.get_with(cx, &key, &this)),
                (None, Some(cache)) => Err(nothing_to_read(cx, &base, &cache.finder.key.to_string())),
                (None, None) => Err(nothing_to_read(cx, &base, &key.describe_bare())),
            }
        }))
    }

    pub fn set(self, value: Op, strict: bool) -> Op {
        let (inputs, span) = ([self.this, self.key, self.base, value].map(Op::input), self.span);
        Op::Node(expression(move |cx, frame| {
            let (this, key) = (inputs[0].evaluate(cx, frame)?, inputs[1].evaluate(cx, frame)?);
            let (base, value) = (inputs[2].evaluate(cx, frame)?, inputs[3].evaluate(cx, frame)?);
            frame.at(span);
            let Some(base) = base.as_object() else { return Err(nothing_to_set(cx, &base, &key.describe_bare())) };
            let key = key.to_property_key(cx)?;
            if base.set_with(cx, &key, value.clone(), &this)? || !strict {
                Ok(value)
            } else {
                Err(this.refused_assignment(cx, &key))
            }
        }))
    }
}
