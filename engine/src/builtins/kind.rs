//! Tells the built-in kinds of object apart, for hosts that show or copy values.

use super::async_generator::AsyncGenerator;
use super::data_view::DataView;
use super::generator::Generator;
use super::map::iterator::Part;
use super::map::{Map, MapIterator};
use super::prelude::*;
use super::promise::PromiseData;
use super::proxy::ProxyData;
use super::regexp::RegExpData;
use super::set::{Set, SetIterator};
use super::weak::{Registry, WeakMap, WeakRef, WeakSet};
use crate::module::Namespace;
use crate::object::Class;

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
    /// A module, an instance, a memory, a table or a global of WebAssembly.
    WebAssembly,
    /// A boolean, a number, a string, a symbol or a BigInt in an object.
    Boxed,
    /// What `import * as` gives.
    ModuleNamespace,
    /// An object of one of the classes of `Temporal`.
    Temporal,
}

/// The contents of a `Map` or a `Set`, or what one of their iterators has yet to give.
#[derive(Clone, Debug)]
pub enum Entries {
    /// Of a `Set`, or of an iterator of keys or of values.
    Values(Vec<Value>),
    /// Of a `Map`, or of an iterator of entries.
    Pairs(Vec<(Value, Value)>),
}

type Test = fn(&Object) -> bool;

/// The kinds that an object's Rust data tells.
const BY_DATA: &[(Test, ObjectKind)] = &[
    (Object::is_error, ObjectKind::Error),
    (|object| object.date_value().is_some(), ObjectKind::Date),
    (Object::is::<RegExpData>, ObjectKind::RegExp),
    (Object::is::<ProxyData>, ObjectKind::Proxy),
    (Object::is::<PromiseData>, ObjectKind::Promise),
    (Object::is::<Map>, ObjectKind::Map),
    (Object::is::<Set>, ObjectKind::Set),
    (Object::is::<MapIterator>, ObjectKind::MapIterator),
    (Object::is::<SetIterator>, ObjectKind::SetIterator),
    (Object::is::<WeakMap>, ObjectKind::WeakMap),
    (Object::is::<WeakSet>, ObjectKind::WeakSet),
    (Object::is::<WeakRef>, ObjectKind::WeakRef),
    (Object::is::<Registry>, ObjectKind::FinalizationRegistry),
    (Object::is::<Generator>, ObjectKind::Generator),
    (Object::is::<AsyncGenerator>, ObjectKind::AsyncGenerator),
    (|object| object.buffer_info().is_some_and(|buffer| buffer.is_shared), ObjectKind::SharedArrayBuffer),
    (|object| object.buffer_info().is_some(), ObjectKind::ArrayBuffer),
    (Object::is::<DataView>, ObjectKind::DataView),
    #[cfg(feature = "webassembly")]
    (super::webassembly::is_instance_of_a_class, ObjectKind::WebAssembly),
    (Object::is::<PrimitiveData>, ObjectKind::Boxed),
    (Object::is::<Namespace>, ObjectKind::ModuleNamespace),
    (|object| object.temporal_parts().is_some(), ObjectKind::Temporal),
    (Object::is_arguments, ObjectKind::Arguments),
    (Object::is_callable, ObjectKind::Function),
];

impl Object {
    /// What kind of object it is. No script runs.
    pub fn kind(&self) -> ObjectKind {
        if let Some(closure) = self.as_closure() {
            return match (closure.is_async(), closure.is_generator()) {
                (true, true) => ObjectKind::AsyncGeneratorFunction,
                (true, false) => ObjectKind::AsyncFunction,
                (false, true) => ObjectKind::GeneratorFunction,
                (false, false) if closure.is_class() => ObjectKind::Class,
                (false, false) => ObjectKind::Function,
            };
        }
        match self.class() {
            Class::Ordinary => ObjectKind::Ordinary,
            Class::Array => ObjectKind::Array,
            Class::TypedArray => ObjectKind::TypedArray,
            _ => BY_DATA.iter().find(|(test, _)| test(self)).map_or(ObjectKind::Ordinary, |&(_, kind)| kind),
        }
    }

    /// Adds an entry to a `Map`, or its key to a `Set`, whatever scripts have done to their methods. Any other object is a
    /// TypeError.
    pub fn add_collection_entry(&self, cx: &mut Context, key: &Value, value: &Value) -> Completion<()> {
        match (self.data::<Map>(), self.data::<Set>()) {
            (Some(map), _) => map.insert(cx, key, value),
            (_, Some(set)) => set.insert(cx, key, key),
            _ => Err(cx.type_error(format!("{} is neither a Map nor a Set", self.as_value().describe()))),
        }
    }

    /// The class of a [Temporal](ObjectKind::Temporal) object, such as `Temporal.PlainDate`, and its ISO text. No script
    /// runs.
    pub fn temporal_parts(&self) -> Option<(&'static str, String)> {
        #[cfg(feature = "temporal")]
        return super::temporal::parts(self.as_value());
        #[cfg(not(feature = "temporal"))]
        None
    }

    /// The primitive in a [boxed](ObjectKind::Boxed) one.
    pub fn boxed_value(&self) -> Option<Value> {
        self.is::<PrimitiveData>().then(|| PrimitiveData::unwrap(self.as_value()).clone())
    }

    /// The first `limit` entries of a `Map`, a `Set` or one of their iterators, and how many there are in all. No script
    /// runs, and an iterator stays where it is.
    pub fn collection_entries(&self, limit: usize) -> Option<(Entries, usize)> {
        MapIterator::preview(self, Part::Entries, limit).or_else(|| SetIterator::preview(self, Part::Keys, limit))
    }
}
