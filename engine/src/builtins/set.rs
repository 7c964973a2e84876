//! `Set`.

use super::map::iterator::{Part, TableIterator};
use super::map::table::{Cursor, KeyOnly, Table};
use super::map::{self, this_table};
use super::prelude::*;

pub(super) type Set = Table<KeyOnly>;
pub(super) type SetIterator = TableIterator<KeyOnly>;

const SET: Constructor = Constructor {
    name: "Set",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::Set, Intrinsic::SetPrototype),
    parents: BASE,
    statics: &[SPECIES],
    members: &[
        method("has", 1, map::has::<KeyOnly>),
        method("add", 1, add),
        method("delete", 1, map::delete::<KeyOnly>),
        method("clear", 0, map::clear::<KeyOnly>),
        method("entries", 0, |cx, call| SetIterator::create(cx, call, "entries", Part::Entries)),
        method("forEach", 1, map::for_each::<KeyOnly>),
        getter("size", map::size::<KeyOnly>),
        method("values", 0, |cx, call| SetIterator::create(cx, call, "values", Part::Keys)),
        alias("keys", "values"),
        method("union", 1, union),
        method("intersection", 1, intersection),
        method("difference", 1, difference),
        method("symmetricDifference", 1, symmetric_difference),
        method("isSubsetOf", 1, is_subset_of),
        method("isSupersetOf", 1, is_superset_of),
        method("isDisjointFrom", 1, is_disjoint_from),
        tag("Set"),
        alias("[Symbol.iterator]", "values"),
    ],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    SET.create(cx);
    let members = [SetIterator::NEXT, tag("Set Iterator")];
    namespace(cx, Intrinsic::SetIteratorPrototype, Intrinsic::IteratorPrototype, &members);
}

/// <https://tc39.es/ecma262/#sec-set-iterable>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let set = Object::with_data(Some(&call.prototype_for_new(cx, Intrinsic::SetPrototype)?), Set::default());
    map::add_values(cx, set.into(), call.arg(0))
}

/// <https://tc39.es/ecma262/#sec-set.prototype.add>
fn add(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this_table::<KeyOnly>(cx, call, "add")?.add(cx, call.arg(0))?;
    Ok(call.this().clone())
}

impl Set {
    #[inline]
    fn add(&self, cx: &mut Context, value: &Value) -> Completion<()> {
        self.insert(cx, value, value)
    }

    /// Its values, with the changes that are made meanwhile.
    fn values(&self) -> impl Iterator<Item = Value> {
        let mut cursor = Cursor::default();
        std::iter::from_fn(move || self.next(&mut cursor).map(|(key, _)| key))
    }

    /// Whether for each value, `other` answers `expected` when asked if it has it.
    fn all_answer(&self, cx: &mut Context, other: &SetLike<'_>, expected: bool) -> Completion<bool> {
        for value in self.values() {
            if other.has(cx, &value)? != expected {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The argument of the methods that combine and compare sets.
struct SetLike<'a> {
    object: &'a Value,
    size: f64,
    has: Object,
    keys: Object,
}

impl SetLike<'_> {
    fn has(&self, cx: &mut Context, value: &Value) -> Completion<bool> {
        Ok(self.has.call(cx, self.object, std::slice::from_ref(value))?.to_boolean())
    }

    fn keys(&self, cx: &mut Context) -> Completion<Iter> {
        match self.keys.call(cx, self.object, &[])?.into_object() {
            Some(iterator) => Iter::direct(cx, iterator),
            None => Err(cx.type_error("Result of the keys method is not an object")),
        }
    }

    /// Whether for each key, `set` answers `expected` when asked if it has it.
    fn all_answer(&self, cx: &mut Context, set: &Set, expected: bool) -> Completion<bool> {
        let mut keys = self.keys(cx)?;
        while let Some(key) = keys.step(cx)? {
            if set.has(&key) != expected {
                keys.close(cx)?;
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// `this`, and <https://tc39.es/ecma262/#sec-getsetrecord> of the argument.
fn operands<'a>(cx: &mut Context, call: Call<'a>, method: &str) -> Completion<(&'a Set, SetLike<'a>)> {
    let (set, object) = (this_table(cx, call, method)?, call.arg(0));
    if !object.is_object() {
        return Err(cx.type_error(format!("Set.prototype.{method} argument must be an object")));
    }
    let size = object.get(cx, key!("size"))?.to_number(cx)?.trunc();
    if size.is_nan() {
        return Err(cx.type_error("The .size property is NaN"));
    } else if size < 0.0 {
        return Err(cx.range_error(format!("'{}' is an invalid size", Value::from(size).describe())));
    }
    let mut function = |key| {
        let function = object.get(cx, key)?.into_object().filter(Object::is_callable);
        function
            .ok_or_else(|| cx.type_error(format!("The .{key} property of the argument of {method} is not a function")))
    };
    Ok((set, SetLike { object, size, has: function(key!("has"))?, keys: function(key!("keys"))? }))
}

fn new_set(cx: &mut Context, fill: impl FnOnce(&mut Context, &Set) -> Completion<()>) -> Completion<Value> {
    map::build(cx, Intrinsic::SetPrototype, fill)
}

/// <https://tc39.es/ecma262/#sec-set.prototype.union>
fn union(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (set, other) = operands(cx, call, "union")?;
    let keys = other.keys(cx)?;
    new_set(cx, |cx, result| {
        result.copy_from(cx, set)?;
        keys.for_each(cx, |cx, key| result.add(cx, &key))
    })
}

/// <https://tc39.es/ecma262/#sec-set.prototype.intersection>
fn intersection(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (set, other) = operands(cx, call, "intersection")?;
    new_set(cx, |cx, result| {
        if set.len() as f64 > other.size {
            return other.keys(cx)?.for_each(cx, |cx, key| if set.has(&key) { result.add(cx, &key) } else { Ok(()) });
        }
        set.values().try_for_each(|value| if other.has(cx, &value)? { result.add(cx, &value) } else { Ok(()) })
    })
}

/// <https://tc39.es/ecma262/#sec-set.prototype.difference>
fn difference(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (set, other) = operands(cx, call, "difference")?;
    new_set(cx, |cx, result| {
        result.copy_from(cx, set)?;
        if set.len() as f64 > other.size {
            return other.keys(cx)?.for_each(cx, |_, key| {
                result.remove(&key);
                Ok(())
            });
        }
        for value in result.values() {
            if other.has(cx, &value)? {
                result.remove(&value);
            }
        }
        Ok(())
    })
}

/// <https://tc39.es/ecma262/#sec-set.prototype.symmetricdifference>
fn symmetric_difference(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (set, other) = operands(cx, call, "symmetricDifference")?;
    let keys = other.keys(cx)?;
    new_set(cx, |cx, result| {
        result.copy_from(cx, set)?;
        keys.for_each(cx, |cx, key| {
            if !set.has(&key) {
                return result.add(cx, &key);
            }
            result.remove(&key);
            Ok(())
        })
    })
}

/// <https://tc39.es/ecma262/#sec-set.prototype.issubsetof>
fn is_subset_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (set, other) = operands(cx, call, "isSubsetOf")?;
    Ok((set.len() as f64 <= other.size && set.all_answer(cx, &other, true)?).into())
}

/// <https://tc39.es/ecma262/#sec-set.prototype.issupersetof>
fn is_superset_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (set, other) = operands(cx, call, "isSupersetOf")?;
    Ok((set.len() as f64 >= other.size && other.all_answer(cx, set, true)?).into())
}

/// <https://tc39.es/ecma262/#sec-set.prototype.isdisjointfrom>
fn is_disjoint_from(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (set, other) = operands(cx, call, "isDisjointFrom")?;
    let is_smaller = set.len() as f64 <= other.size;
    Ok(if is_smaller { set.all_answer(cx, &other, false)? } else { other.all_answer(cx, set, false)? }.into())
}
