//! Explains the object model: the events of classes and modules, the hazards of fields, and help on errors.
//!
//! The nodes that report here are built only in a context that has an [`Observer`]. Help is worked out when an error is
//! made. Nothing in this folder runs a script.

mod event;
mod hazards;
pub(crate) mod help;
mod naming;
mod preview;
mod subject;
mod warning;

use std::rc::Rc;

pub use event::{Access, Demand, Event, Outcome, Step};
pub(crate) use naming::key_name;
use rustc_hash::FxHashMap;
pub use warning::{Hazard, Label, Warning};

use crate::context::Abrupt;
use crate::{CallSite, Context, Source, Thrown};

/// What a host implements to follow classes and modules as they run.
///
/// Its methods are called in the middle of evaluation, maybe while an exception is on its way. They must not run
/// scripts or throw.
///
/// ```
/// use std::{cell::RefCell, rc::Rc};
/// use espalier_engine::{Context, Observer, Source, Warning};
///
/// #[derive(Default)]
/// struct Codes(RefCell<Vec<&'static str>>);
///
/// impl Observer for Codes {
///     fn warning(&self, _: &mut Context, warning: &Warning) {
///         self.0.borrow_mut().push(warning.hazard.code());
///     }
/// }
///
/// let (mut cx, codes) = (Context::new(), Rc::new(Codes::default()));
/// cx.set_observer(codes.clone());
/// let code = "class A { constructor() { this.x = 1; } } new (class extends A { x; });";
/// cx.run_script(&Source::new("example.js", code)).unwrap();
/// assert_eq!(*codes.0.borrow(), ["overwritten"]);
/// ```
pub trait Observer {
    /// Whether to make events at all. Change the answer only while no script is running.
    fn wants_events(&self) -> bool {
        false
    }

    /// Takes each event, in the order in which they happen.
    fn event(&self, _cx: &mut Context, _event: &Event) {}

    /// Takes each hazard, the first time that it happens at a place.
    fn warning(&self, _cx: &mut Context, _warning: &Warning) {}
}

/// What a context keeps while it is observed.
#[derive(Default)]
pub(crate) struct Observation {
    observer: Option<Rc<dyn Observer>>,
    /// How many steps are open.
    depth: usize,
    /// The objects that are getting their fields, innermost last.
    subjects: Vec<subject::Subject>,
    /// The places that have had their warning. Keeping the source keeps its id unique.
    warned: FxHashMap<(Hazard, usize, u32), Source>,
}

impl Observation {
    /// How many steps and subjects are open.
    pub fn open_steps(&self) -> (usize, usize) {
        (self.depth, self.subjects.len())
    }

    /// Forgets those that were opened since [`open_steps`](Self::open_steps) gave these numbers.
    pub fn abandon_steps(&mut self, (depth, subjects): (usize, usize)) {
        self.depth = depth;
        self.subjects.truncate(subjects);
    }
}

impl Context {
    /// Has `observer` follow the code that first runs from now on. That code stays slower for good.
    pub fn set_observer(&mut self, observer: Rc<dyn Observer>) {
        self.observation.observer = Some(observer);
    }

    #[inline(always)]
    pub(crate) fn is_observed(&self) -> bool {
        self.observation.observer.is_some()
    }

    pub(crate) fn wants_events(&self) -> bool {
        self.observation.observer.as_ref().is_some_and(|observer| observer.wants_events())
    }

    /// Reports the step that `describe` gives, if anybody listens.
    pub(crate) fn tell(&mut self, describe: impl FnOnce(&Self) -> (Step, Option<CallSite>)) {
        let Some(observer) = self.observation.observer.clone().filter(|observer| observer.wants_events()) else {
            return;
        };
        let (step, site) = describe(self);
        let depth = &mut self.observation.depth;
        *depth = depth.saturating_sub(matches!(step, Step::End(_)).into());
        let event = Event { depth: *depth, site, step };
        *depth += usize::from(event.step.opens());
        observer.event(self, &event);
    }

    /// Closes the innermost open step.
    pub(crate) fn tell_end(&mut self, result: Result<Option<crate::Value>, &Thrown>) {
        self.tell(|cx| (Step::End(cx.outcome(result)), None));
    }

    pub(crate) fn outcome(&self, result: Result<Option<crate::Value>, &Thrown>) -> Outcome {
        match (result, self.abrupt) {
            (Ok(value), _) => Outcome::Done(value),
            (_, Abrupt::Throw) => Outcome::Threw(self.pending.clone()),
            (_, Abrupt::Suspend) => Outcome::Suspended,
            _ => Outcome::Stopped,
        }
    }

    fn has_warned(&self, hazard: Hazard, place: &CallSite) -> bool {
        self.observation.warned.contains_key(&(hazard, place.source.id(), place.range.start))
    }

    /// Reports the warning that `describe` gives, unless `place` has had one of that kind.
    fn warn(&mut self, hazard: Hazard, place: &CallSite, describe: impl FnOnce() -> Warning) {
        let key = (hazard, place.source.id(), place.range.start);
        if self.observation.warned.insert(key, place.source.clone()).is_none()
            && let Some(observer) = self.observation.observer.clone()
        {
            observer.warning(self, &describe());
        }
    }
}
