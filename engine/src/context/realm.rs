//! Realms: a global object with its own set of built-ins.

use std::cell::{Cell, OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::Context;
use crate::eval::GlobalLexical;
use crate::heap::{Gc, Slot, traced};
use crate::object::Shape;
use crate::{Intrinsic, JsString, Object, Value, Variant, builtins};

/// A global object with its own set of built-ins.
#[derive(Clone, PartialEq, Eq)]
pub struct Realm(pub(crate) Gc<RealmData>);

pub(crate) struct RealmData {
    intrinsics: Box<[Slot; Intrinsic::COUNT]>,
    layouts: [OnceCell<Shape>; Layout::Count as usize],
    pub global: Slot,
    /// The top-level `let`, `const` and `class` of scripts.
    pub lexicals: RefCell<FxHashMap<JsString, GlobalLexical>>,
    pub replaced_lexicals: RefCell<Vec<GlobalLexical>>,
    pub regexp: builtins::regexp::RealmState,
    pub array_iteration: crate::object::ArrayIteration,
    pub refuses_code_from_strings: Cell<bool>,
    #[cfg(feature = "webassembly")]
    pub refuses_wasm: Cell<bool>,
    pub has_jobs_apart: Cell<bool>,
    #[cfg(feature = "intl")]
    pub intl_fallback_symbol: OnceCell<crate::PropertyKey>,
    /// Only the realm of a `ShadowRealm` has them.
    pub module_copies: OnceCell<Box<crate::module::Copies>>,
}
traced!(RealmData { intrinsics, global, lexicals, replaced_lexicals, module_copies });

thread_local! {
    static REALMS: Cell<usize> = const { Cell::new(0) };
}

impl Drop for RealmData {
    /// Caches may point at the slots of its globals.
    fn drop(&mut self) {
        crate::object::next_epoch();
        REALMS.set(REALMS.get() - 1);
    }
}

/// The objects that the engine makes so often that each realm keeps their shape.
#[derive(Clone, Copy)]
pub(crate) enum Layout {
    IteratorResult,
    SloppyArguments,
    StrictArguments,
    RegExp,
    MatchResult,
    #[cfg(feature = "intl")]
    Segment,
    #[cfg(feature = "intl")]
    WordSegment,
    Count,
}

impl Realm {
    pub(super) fn empty() -> Self {
        REALMS.set(REALMS.get() + 1);
        Self(Gc::new(RealmData {
            intrinsics: Box::new(std::array::from_fn(|_| Slot::undefined())),
            layouts: Default::default(),
            global: Slot::undefined(),
            lexicals: RefCell::default(),
            replaced_lexicals: RefCell::default(),
            regexp: Default::default(),
            array_iteration: Default::default(),
            refuses_code_from_strings: Cell::new(false),
            #[cfg(feature = "webassembly")]
            refuses_wasm: Cell::new(false),
            has_jobs_apart: Cell::new(false),
            #[cfg(feature = "intl")]
            intl_fallback_symbol: OnceCell::new(),
            module_copies: OnceCell::new(),
        }))
    }

    /// An intrinsic, or `undefined` if it has not been made.
    #[inline(always)]
    pub(crate) fn peek(&self, which: Intrinsic) -> &Value {
        self.0.read().intrinsics[which as usize].peek()
    }

    /// An intrinsic, if it has been made.
    #[inline(always)]
    pub(crate) fn existing(&self, which: Intrinsic) -> Option<Object> {
        self.0.read().intrinsics[which as usize].object()
    }
}

impl Context {
    /// The realm of the code that is running.
    pub fn realm(&self) -> Realm {
        self.realm.clone()
    }

    /// A further realm, which shares this context's jobs and limits.
    pub fn create_realm(&mut self) -> Realm {
        let realm = Realm::empty();
        self.in_realm(&realm, builtins::fill_realm);
        realm
    }

    /// How many realms this thread's heap holds, garbage included.
    pub fn realm_count(&self) -> usize {
        REALMS.get()
    }

    /// Makes `eval`, `Function` and its siblings throw an EvalError in the current realm.
    pub fn refuse_code_from_strings(&mut self) {
        self.realm.0.read().refuses_code_from_strings.set(true);
    }

    /// Runs `work` with `realm` as the current one.
    pub fn in_realm<T>(&mut self, realm: &Realm, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.realm, realm.clone());
        let result = self.guarded(work, |cx| cx.realm = outer.clone());
        self.realm = outer;
        result
    }

    /// The global object of the current realm.
    pub fn global(&self) -> Object {
        self.realm.0.read().global.object().expect("a realm gets its global object before anything runs")
    }

    /// A built-in object of the current realm, which is made on first use. This is not a safe point.
    #[inline(always)]
    pub(crate) fn intrinsic(&mut self, which: Intrinsic) -> Object {
        self.realm.existing(which).unwrap_or_else(|| self.create_intrinsic(which))
    }

    #[cold]
    #[inline(never)]
    fn create_intrinsic(&mut self, which: Intrinsic) -> Object {
        which.create_group(self);
        self.realm.existing(which).unwrap_or_else(|| panic!("the group of {which:?} did not register it"))
    }

    pub(crate) fn register(&mut self, which: Intrinsic, object: &Object) {
        self.realm.0.intrinsics[which as usize].set(object);
    }

    /// The shape of what `sample` makes, which runs once for each realm. Its prototype must be an intrinsic.
    #[inline]
    pub(crate) fn layout(&mut self, which: Layout, sample: impl FnOnce(&mut Self) -> Object) -> Shape {
        if let Some(shape) = self.realm.0.read().layouts[which as usize].get() {
            return shape.clone();
        }
        let shape = sample(self).shape().clone();
        self.realm.0.read().layouts[which as usize].get_or_init(|| shape).clone()
    }

    /// Where a primitive finds its properties. Null, undefined and objects have none.
    #[inline]
    pub(crate) fn prototype_of_primitive(&mut self, value: &Value) -> Option<Object> {
        Some(self.intrinsic(match value.variant() {
            Variant::String(_) => Intrinsic::StringPrototype,
            Variant::Number(_) => Intrinsic::NumberPrototype,
            Variant::Bool(_) => Intrinsic::BooleanPrototype,
            Variant::Symbol(_) => Intrinsic::SymbolPrototype,
            Variant::BigInt(_) => Intrinsic::BigIntPrototype,
            Variant::Undefined | Variant::Null | Variant::Object(_) => return None,
        }))
    }
}
