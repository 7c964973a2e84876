//! Tells the built-in kinds of object apart, for hosts that show or copy values.

use super::prelude::*;
use super::{async_generator, generator, promise};
use crate::module::Namespace;

/// What an object is by its internal slots, whatever its prototype and its properties claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObjectKind {
    /// None of the others.
    Ordinary,
    /// An array, and not a proxy of one.
    Array,
    /// An `arguments` object.
    Arguments,
    /// A function that is none of the four below. It may be native or bound.
    Function,
    /// A class.
    Class,
    /// An `async function`, arrow or method.
    AsyncFunction,
    /// A `function*`.
    GeneratorFunction,
    /// An `async function*`.
    AsyncGeneratorFunction,
    /// What a `function*` gives.
    Generator,
    /// What an `async function*` gives.
    AsyncGenerator,
    /// An error.
    Error,
    /// A `Date`.
    Date,
    /// A `RegExp`.
    RegExp,
    /// A `Proxy`, also of a function.
    Proxy,
    /// A [`Promise`](crate::Promise).
    Promise,
    /// A `Map`.
    Map,
    /// A `Set`.
    Set,
    /// An iterator of a `Map`.
    MapIterator,
    /// An iterator of a `Set`.
    SetIterator,
    /// A `WeakMap`.
    WeakMap,
    /// A `WeakSet`.
    WeakSet,
    /// A `WeakRef`.
    WeakRef,
    /// A `FinalizationRegistry`.
    FinalizationRegistry,
    /// An `ArrayBuffer`.
    ArrayBuffer,
    /// A `SharedArrayBuffer`.
    SharedArrayBuffer,
    /// A typed array.
    TypedArray,
    /// A `DataView`.
    DataView,
    /// A boolean, a number, a string, a symbol or a BigInt in an object.
    Boxed,
    /// What `import * as` gives.
    ModuleNamespace,
}

/// The contents of a `Map` or a `Set`, or what one of their iterators has yet to give.
#[derive(Clone, Debug)]
pub enum Entries {
    /// Of a `Set`, or of an iterator of keys or of values.
    Values(Vec<Value>),
    /// Of a `Map`, or of an iterator of entries.
    Pairs(Vec<(Value, Value)>),
}

impl Object {
    /// What kind of object it is. No script runs.
    pub fn kind(&self) -> ObjectKind {
        todo!()
    }

    /// The primitive in a [boxed](ObjectKind::Boxed) one.
    pub fn boxed_value(&self) -> Option<Value> {
        self.is::<PrimitiveData>().then(|| PrimitiveData::unwrap(self.as_value()).clone())
    }

    /// The first `limit` entries of a `Map`, a `Set` or one of their iterators, and how many there are in all. No script
    /// runs, and an iterator stays where it is.
    pub fn collection_entries(&self, _limit: usize) -> Option<(Entries, usize)> {
        todo!()
    }

    /// The target of a `WeakRef`, unless it has been collected.
    pub fn weak_target(&self) -> Option<Value> {
        todo!()
    }
}
