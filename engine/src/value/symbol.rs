//! Symbols, and the private names that are kept as symbols which scripts never hold.

use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

use super::{JsString, PropertyKey, SYMBOL, Value, value_wrapper};
use crate::heap;

#[repr(C)]
pub(super) struct SymbolData {
    count: Cell<usize>,
    description: Option<JsString>,
    role: Role,
    /// For a private name, what its maker wants to know of its class later.
    owner: Option<Rc<dyn Any>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Plain,
    Registered,
    Private,
}

/// A symbol.
#[derive(Clone)]
#[repr(transparent)]
pub struct Symbol(Value);
value_wrapper!(Symbol);

impl Symbol {
    fn with_role(description: Option<JsString>, role: Role) -> Self {
        Self::with_owner(description, role, None)
    }

    fn with_owner(description: Option<JsString>, role: Role, owner: Option<Rc<dyn Any>>) -> Self {
        heap::retain(size_of::<SymbolData>());
        let data = Box::into_raw(Box::new(SymbolData { count: Cell::new(1), description, role, owner }));
        // SAFETY: this is the encoding of a symbol, and it holds the one count.
        Self(unsafe { Value::from_bits(data.expose_provenance() as u64 | SYMBOL) })
    }

    /// A symbol that equals no other.
    pub fn new(description: Option<JsString>) -> Self {
        Self::with_role(description, Role::Plain)
    }

    /// A new symbol for the registry of `Symbol.for`.
    pub(crate) fn new_registered(key: JsString) -> Self {
        Self::with_role(Some(key), Role::Registered)
    }

    /// The key of a private field, whose description has the `#`, or the brand of a class.
    pub(crate) fn new_private_name(description: JsString, owner: Rc<dyn Any>) -> Self {
        Self::with_owner(Some(description), Role::Private, Some(owner))
    }

    /// The class that declares it, if it is a private name.
    pub(crate) fn owner<T: Any>(&self) -> Option<&T> {
        self.data().owner.as_deref()?.downcast_ref()
    }

    /// A hidden slot of the engine or the host.
    pub(crate) fn new_private(description: JsString) -> Self {
        Self::with_role(Some(description), Role::Private)
    }

    #[inline(always)]
    fn data(&self) -> &SymbolData {
        // SAFETY: this handle keeps the data alive.
        unsafe { &*self.0.pointer() }
    }

    /// The text that it was created with.
    pub fn description(&self) -> Option<&JsString> {
        self.data().description.as_ref()
    }

    pub(crate) fn is_registered(&self) -> bool {
        self.data().role == Role::Registered
    }

    #[inline]
    pub(crate) fn is_private(&self) -> bool {
        self.data().role == Role::Private
    }

    /// Whether this is the only reference.
    pub(crate) fn is_unshared(&self) -> bool {
        self.data().count.get() == 1
    }
}

/// # Safety
/// Nothing may refer to `data` any more.
pub(super) unsafe fn free(data: *mut SymbolData) {
    heap::release(size_of::<SymbolData>());
    // SAFETY: it came from `Box::into_raw`.
    drop(unsafe { Box::from_raw(data) });
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        self.0.bits() == other.0.bits()
    }
}

impl Eq for Symbol {}

/// As `Symbol.prototype.toString` writes it.
impl std::fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.description() {
            Some(description) if self.is_private() => write!(formatter, "{description}"),
            Some(description) => write!(formatter, "Symbol({description})"),
            None => formatter.write_str("Symbol()"),
        }
    }
}

macro_rules! well_known {
    ($($variant:ident $name:literal,)*) => {
        /// The symbols that are properties of `Symbol`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum WellKnown {
            $(#[doc = concat!("`Symbol.", $name, "`.")] $variant,)*
        }

        impl WellKnown {
            /// Each symbol, with the name of the property of `Symbol` that holds it.
            pub(crate) const ALL: &[(Self, &str)] = &[$((Self::$variant, $name),)*];
        }
    };
}

well_known! {
    AsyncDispose "asyncDispose",
    AsyncIterator "asyncIterator",
    Dispose "dispose",
    HasInstance "hasInstance",
    IsConcatSpreadable "isConcatSpreadable",
    Iterator "iterator",
    Match "match",
    MatchAll "matchAll",
    Replace "replace",
    Search "search",
    Species "species",
    Split "split",
    ToPrimitive "toPrimitive",
    ToStringTag "toStringTag",
    Unscopables "unscopables",
}

thread_local! {
    static KEYS: [Cell<Option<&'static PropertyKey>>; WellKnown::ALL.len()] =
        const { [const { Cell::new(None) }; WellKnown::ALL.len()] };
}

impl WellKnown {
    /// The symbol as a property key.
    #[inline]
    pub fn key(self) -> &'static PropertyKey {
        KEYS.with(|keys| keys[self as usize].get()).unwrap_or_else(|| self.create())
    }

    #[cold]
    fn create(self) -> &'static PropertyKey {
        let description = format!("Symbol.{}", Self::ALL[self as usize].1);
        let key = Box::leak(Box::new(PropertyKey::from(Symbol::new(Some(description.as_str().into())))));
        KEYS.with(|keys| keys[self as usize].set(Some(key)));
        key
    }
}
