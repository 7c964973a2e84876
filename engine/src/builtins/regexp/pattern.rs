//! Patterns, which RegExp objects share, and the cache of those that were built at run time.

use std::cell::OnceCell;
use std::rc::Rc;

use super::state;
use crate::builtins::prelude::*;
use crate::regexp::{COMPILER_BYTES_PER_UNIT, Flags, MAX_SIZE, Regex};

/// The cache starts over when its patterns take more bytes than this.
const CACHE_BYTES: usize = 2 << 20;

pub(super) struct Pattern {
    pub source: JsString,
    pub flags: Flags,
    compiled: OnceCell<Box<Compiled>>,
}

pub(super) struct Compiled {
    pub regex: Regex,
    /// The key for each of [`Regex::names`].
    keys: Vec<PropertyKey>,
    _weight: Weight,
}

#[derive(Default)]
pub(super) struct Cache {
    patterns: foldhash::HashMap<(JsString, Flags), Rc<Pattern>>,
    bytes: usize,
}

impl Pattern {
    /// A pattern that is known to be valid. Most literals in a library never run, so it is compiled on first use.
    pub fn uncompiled(source: JsString, flags: Flags) -> Rc<Self> {
        Rc::new(Self { source, flags, compiled: OnceCell::new() })
    }

    /// A pattern from any text, or a SyntaxError.
    pub fn compiled(cx: &mut Context, source: JsString, flags: Flags) -> Completion<Rc<Self>> {
        let key = (source, flags);
        if let Some(pattern) = state(cx).patterns.borrow().patterns.get(&key) {
            return Ok(pattern.clone());
        }
        let pattern = Self::uncompiled(key.0.clone(), flags);
        let bytes = pattern.compile(cx)?.regex.size() + pattern.source.len();
        let mut cache = state(cx).patterns.borrow_mut();
        if cache.bytes > CACHE_BYTES {
            *cache = Cache::default();
        }
        cache.bytes += bytes;
        cache.patterns.insert(key, pattern.clone());
        Ok(pattern)
    }

    #[inline]
    pub fn code(&self, cx: &mut Context) -> Completion<&Compiled> {
        self.compiled.get().map_or_else(|| self.compile(cx), |compiled| Ok(compiled))
    }

    #[cold]
    fn compile(&self, cx: &mut Context) -> Completion<&Compiled> {
        cx.reserve(2 * self.source.len() + self.source.len().min(MAX_SIZE) * COMPILER_BYTES_PER_UNIT)?;
        let regex = Regex::new(&self.source.to_utf16(), self.flags).map_err(|message| cx.syntax_error(message))?;
        let keys = regex.names().iter().map(|name| JsString::from_utf16(&name.name).into()).collect();
        let compiled = Compiled { _weight: Weight::new(regex.size()), regex, keys };
        Ok(self.compiled.get_or_init(|| Box::new(compiled)))
    }
}

impl Compiled {
    pub fn has_names(&self) -> bool {
        !self.keys.is_empty()
    }

    /// Each name, with the groups that bear it.
    pub fn names(&self) -> impl Iterator<Item = (&PropertyKey, &[u32])> {
        self.keys.iter().zip(self.regex.names().iter().map(|name| &name.groups[..]))
    }
}
