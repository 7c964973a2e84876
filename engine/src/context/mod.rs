//! The context: the state of one running JavaScript agent.

mod backed_global;
mod interrupt;
mod jobs;
mod limits;
mod panics;
mod realm;
mod realm_jobs;
mod source;
mod throw;

use std::any::{Any, TypeId};
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(crate) use backed_global::BackedGlobal;
pub use interrupt::InterruptHandle;
pub(crate) use jobs::Job;
pub use limits::Termination;
pub use realm::Realm;
pub(crate) use realm::{Layout, RealmData};
pub use source::{CallSite, Source, SourceBuilder};
pub(crate) use throw::Abrupt;
pub use throw::{Completion, ErrorKind, Thrown};

use crate::{Value, heap};

/// A JavaScript engine with its global object. It has no access to files, the network or the environment.
///
/// A context and its values stay on the thread that made them.
pub struct Context {
    pub(crate) realm: Realm,
    /// Why the code is unwinding, while an `Err(Thrown)` is on its way.
    pub(crate) abrupt: Abrupt,
    /// The exception, or the value that goes with another kind of `abrupt`.
    pub(crate) pending: Value,
    pub(crate) signals: crate::eval::Signals,
    /// The place of the latest `throw` statement, and the bits of what it threw.
    pub(crate) last_throw: Option<(CallSite, u64)>,
    pub(crate) tail_calls: bool,
    proposals: bool,
    pub(crate) parses_eagerly: bool,
    pub(crate) jobs: jobs::Jobs,
    pub(crate) modules: crate::module::Modules,
    limits: limits::Limits,
    pub(crate) observation: crate::explain::Observation,
    states: FxHashMap<TypeId, Rc<dyn Any>>,
    /// The last field, so that it finds everything else dropped.
    _sweeper: Sweeper,
}

impl Context {
    /// A context with a fresh global object.
    pub fn new() -> Self {
        heap::stack::measure();
        heap::collect_if_due(usize::MAX);
        let mut cx = Self {
            realm: Realm::empty(),
            abrupt: Abrupt::Nothing,
            pending: Value::UNDEFINED,
            signals: crate::eval::Signals::default(),
            last_throw: None,
            tail_calls: false,
            proposals: false,
            parses_eagerly: false,
            jobs: jobs::Jobs::default(),
            modules: crate::module::Modules::default(),
            limits: limits::Limits::default(),
            observation: crate::explain::Observation::default(),
            states: FxHashMap::default(),
            _sweeper: Sweeper::new(),
        };
        crate::builtins::fill_realm(&mut cx);
        cx
    }

    /// Turns proper tail calls on or off, for functions that have not run yet. They erase stack frames, so they are off
    /// by default.
    pub fn set_tail_calls(&mut self, on: bool) {
        self.tail_calls = on;
    }

    /// Whether [proper tail calls](Self::set_tail_calls) are on.
    pub fn has_tail_calls(&self) -> bool {
        self.tail_calls
    }

    /// Has all functions of a text parsed with it, and not each at its first call. That is slower and gives the same
    /// results, so it serves to check the one way against the other.
    pub fn set_eager_parsing(&mut self, on: bool) {
        self.parses_eagerly = on;
    }

    /// Whether [parsing is eager](Self::set_eager_parsing).
    pub fn has_eager_parsing(&self) -> bool {
        self.parses_eagerly
    }

    /// Turns on or off the proposed features that Node does not have by default. Call it before any script runs.
    pub fn set_proposals(&mut self, on: bool) {
        if std::mem::replace(&mut self.proposals, on) != on {
            crate::builtins::update_proposed_globals(self);
            crate::builtins::update_proposed_members(self);
        }
    }

    /// Whether [proposed features](Self::set_proposals) are on.
    pub fn has_proposals(&self) -> bool {
        self.proposals
    }

    /// This context's one `T`, which is made on first use. The values that it holds live as long as the context.
    pub fn state<T: Default + 'static>(&mut self) -> Rc<T> {
        let state = self.states.entry(TypeId::of::<T>()).or_insert_with(|| Rc::new(T::default()));
        Rc::clone(state).downcast().expect("each state is stored under its own type")
    }
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}

thread_local! {
    static CONTEXTS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// Frees the heap when a thread's last context goes, since no later safe point may come.
struct Sweeper;

impl Sweeper {
    fn new() -> Self {
        CONTEXTS.set(CONTEXTS.get() + 1);
        Self
    }
}

impl Drop for Sweeper {
    fn drop(&mut self) {
        CONTEXTS.set(CONTEXTS.get() - 1);
        if CONTEXTS.get() == 0 && !std::thread::panicking() {
            heap::collect_all();
        }
    }
}
