//! The iterators of `Map` and `Set`, which see the changes that are made while they run.

use std::cell::Cell;
use std::marker::PhantomData;

use super::table::{Cursor, Payload, Table};
use super::this_table;
use crate::Entries;
use crate::builtins::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Keys,
    Values,
    Entries,
}

pub(crate) struct TableIterator<P> {
    /// `undefined` once the end has been reached.
    collection: Slot,
    cursor: Cell<Cursor>,
    part: Part,
    payload: PhantomData<P>,
}

impl<P> Trace for TableIterator<P> {
    fn trace(&self, tracer: &mut Tracer) {
        self.collection.trace(tracer);
    }
}

impl<P: Payload> ObjectData for TableIterator<P> {}

impl<P: Payload> TableIterator<P> {
    pub const NEXT: Member = method("next", 0, Self::next).stepping(Self::step);

    /// <https://tc39.es/ecma262/#sec-createmapiterator> and <https://tc39.es/ecma262/#sec-createsetiterator>
    pub fn create(cx: &mut Context, call: Call<'_>, method: &str, part: Part) -> Completion<Value> {
        this_table::<P>(cx, call, method)?;
        let collection = Slot::copy_of(call.this());
        let iterator = Self { collection, cursor: Cell::default(), part, payload: PhantomData };
        Ok(Object::with_data(Some(&cx.intrinsic(P::ITERATOR_PROTOTYPE)), iterator).into())
    }

    fn next(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        let value = Self::step(cx, call.this())?;
        let done = value.is_none();
        Ok(iterator_result(cx, value.into(), done).into())
    }

    fn step(cx: &mut Context, this: &Value) -> Completion<Option<Value>> {
        let Some(iterator) = this.data::<Self>() else {
            return Err(cx.incompatible_receiver(&format!("{} Iterator.prototype.next", P::NAME), this));
        };
        let mut cursor = iterator.cursor.get();
        let entry = iterator.collection.peek().data::<Table<P>>().and_then(|table| table.next(&mut cursor));
        let Some((key, value)) = entry else {
            iterator.collection.set(Value::UNDEFINED);
            return Ok(None);
        };
        iterator.cursor.set(cursor);
        Ok(Some(match iterator.part {
            Part::Keys => key,
            Part::Values => value,
            Part::Entries => Object::new_array(cx, [key, value]).into(),
        }))
    }

    /// What [`Object::collection_entries`] gives for this kind of collection, which itself shows as `whole`.
    pub fn preview(object: &Object, whole: Part, limit: usize) -> Option<(Entries, usize)> {
        let (collection, mut cursor, part) = match object.data::<Self>() {
            Some(iterator) => (iterator.collection.get(), iterator.cursor.get(), iterator.part),
            None if object.is::<Table<P>>() => (object.into(), Cursor::default(), whole),
            None => return None,
        };
        let table = collection.data::<Table<P>>();
        let count = table.map_or(0, |table| table.count_after(cursor));
        let pairs = std::iter::from_fn(|| table?.next(&mut cursor)).take(limit);
        let entries = match part {
            Part::Keys => Entries::Values(pairs.map(|(key, _)| key).collect()),
            Part::Values => Entries::Values(pairs.map(|(_, value)| value).collect()),
            Part::Entries => Entries::Pairs(pairs.collect()),
        };
        Some((entries, count))
    }
}
