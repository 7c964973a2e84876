//! Property keys.

use std::cell::Cell;
use std::thread::LocalKey;

use super::{JsString, Symbol, Value};

/// The name of a property: an array index, another string, or a symbol. Comparing two is one instruction.
#[derive(Clone)]
#[repr(transparent)]
pub struct PropertyKey(Value);

impl PropertyKey {
    /// The largest array index.
    pub(crate) const MAX_INDEX: u32 = u32::MAX - 1;

    /// A key that scripts cannot see, through reflection or a proxy. See [`Object::hidden`](crate::Object::hidden).
    pub fn new_hidden() -> Self {
        Symbol::new_private(JsString::empty()).into()
    }

    /// Views a symbol, or a string that is already a key, as one.
    #[inline(always)]
    pub(crate) fn view(value: &Value) -> Option<&Self> {
        let is_key = value.as_string().map_or_else(|| value.as_symbol().is_some(), JsString::is_key);
        // SAFETY: `PropertyKey` is a transparent wrapper, and this value is in the form of a key.
        is_key.then(|| unsafe { &*std::ptr::from_ref(value).cast::<Self>() })
    }

    #[inline(always)]
    pub(crate) fn bits(&self) -> u64 {
        self.0.bits()
    }

    /// The array index, if it is one.
    #[inline(always)]
    pub fn as_index(&self) -> Option<u32> {
        self.0.as_int().map(|index| index as u32)
    }

    /// The string, unless the key is an array index or a symbol.
    #[inline(always)]
    pub fn as_string(&self) -> Option<&JsString> {
        self.0.as_string()
    }

    /// The symbol, if it is one.
    #[inline(always)]
    pub fn as_symbol(&self) -> Option<&Symbol> {
        self.0.as_symbol()
    }

    #[inline]
    pub(crate) fn is_private(&self) -> bool {
        self.as_symbol().is_some_and(Symbol::is_private)
    }

    /// The key as scripts see it: a string or a symbol.
    #[inline]
    pub fn to_value(&self) -> Value {
        match self.as_index() {
            Some(index) => JsString::from_integer(index.into()).into(),
            None => self.0.clone(),
        }
    }

    /// The key as a value that converts back without work: an index stays a number.
    pub(crate) fn to_compact_value(&self) -> Value {
        self.as_index().map_or_else(|| self.0.clone(), Value::from)
    }

    /// <https://tc39.es/ecma262/#sec-setfunctionname>
    pub(crate) fn to_function_name(&self, prefix: &str) -> JsString {
        let value = self.to_value();
        let (open, name, close) = match value.as_symbol() {
            Some(symbol) if symbol.is_private() || symbol.description().is_none() => ("", symbol.description(), ""),
            Some(symbol) => ("[", symbol.description(), "]"),
            None => ("", value.as_string(), ""),
        };
        let name = name.cloned().unwrap_or_default();
        if prefix.is_empty() && open.is_empty() {
            return name;
        }
        let before = prefix.encode_utf16().chain(open.encode_utf16());
        JsString::from_utf16(&before.chain(name.units().iter()).chain(close.encode_utf16()).collect::<Vec<_>>())
    }
}

impl From<u32> for PropertyKey {
    #[inline]
    fn from(index: u32) -> Self {
        if index <= Self::MAX_INDEX {
            Self(Value::int(index as i32))
        } else {
            JsString::from_integer(index.into()).into()
        }
    }
}

impl From<u64> for PropertyKey {
    #[inline]
    fn from(index: u64) -> Self {
        u32::try_from(index).map_or_else(|_| index.to_string().as_str().into(), Self::from)
    }
}

impl From<usize> for PropertyKey {
    #[inline]
    fn from(index: usize) -> Self {
        (index as u64).into()
    }
}

impl From<&JsString> for PropertyKey {
    #[inline]
    fn from(name: &JsString) -> Self {
        if name.is_key() {
            return Self(name.into());
        }
        name.as_array_index().map_or_else(|| Self(name.interned().into()), |index| Self(Value::int(index as i32)))
    }
}

impl From<JsString> for PropertyKey {
    #[inline]
    fn from(name: JsString) -> Self {
        (&name).into()
    }
}

impl From<&str> for PropertyKey {
    fn from(name: &str) -> Self {
        JsString::intern(name).into()
    }
}

impl From<Symbol> for PropertyKey {
    fn from(symbol: Symbol) -> Self {
        Self(symbol.into())
    }
}

impl PartialEq for PropertyKey {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.bits() == other.bits()
    }
}

impl Eq for PropertyKey {}

impl std::hash::Hash for PropertyKey {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.bits());
    }
}

impl std::fmt::Display for PropertyKey {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.as_string(), self.as_symbol()) {
            (Some(name), _) => name.fmt(formatter),
            (_, Some(symbol)) => symbol.fmt(formatter),
            _ => (self.bits() as u32).fmt(formatter),
        }
    }
}

impl std::fmt::Debug for PropertyKey {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, formatter)
    }
}

/// The storage behind one use of [`key!`](crate::key).
#[doc(hidden)]
pub struct KeyCache(Cell<Option<&'static PropertyKey>>);

impl KeyCache {
    pub const fn empty() -> Self {
        Self(Cell::new(None))
    }

    #[inline(always)]
    pub fn get(cache: &'static LocalKey<Self>, name: &str) -> &'static PropertyKey {
        #[cold]
        #[inline(never)]
        fn fill(cache: &'static LocalKey<KeyCache>, name: &str) -> &'static PropertyKey {
            let key = Box::leak(Box::new(PropertyKey::from(name)));
            cache.with(|cache| cache.0.set(Some(key)));
            key
        }
        cache.with(|cache| cache.0.get()).unwrap_or_else(|| fill(cache, name))
    }
}

/// A `&'static PropertyKey` for a literal name, looked up once for each thread: `object.get(cx, key!("length"))`.
#[macro_export]
macro_rules! key {
    ($name:literal) => {{
        ::std::thread_local!(static CACHE: $crate::KeyCache = const { $crate::KeyCache::empty() });
        $crate::KeyCache::get(&CACHE, $name)
    }};
}

/// A literal as an interned [`JsString`], which costs no allocation after its first use.
macro_rules! text {
    ($text:literal) => {
        $crate::key!($text).as_string().cloned().unwrap_or_else(|| $crate::JsString::from($text))
    };
}
pub(crate) use text;
