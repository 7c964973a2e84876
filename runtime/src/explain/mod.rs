//! Shows what the engine observes of classes and modules: the timeline and the warnings.

use std::cell::Cell;

use crate::Runtime;

#[derive(Default)]
struct Wishes {
    warnings: Cell<bool>,
    timeline: Cell<bool>,
}

impl Runtime {
    /// Writes a warning to standard error for each hazard of class fields that happens, once for each place.
    ///
    /// Call it before any code runs. Only functions that first run after this or [`set_timeline`](Self::set_timeline)
    /// has been turned on are observed, and those stay observable.
    pub fn set_warnings(&mut self, on: bool) {
        self.context().state::<Wishes>().warnings.set(on);
    }

    /// Writes a timeline of class definitions, constructions and modules to standard error. Turning it off writes
    /// what is still held back for folding.
    pub fn set_timeline(&mut self, on: bool) {
        self.context().state::<Wishes>().timeline.set(on);
    }
}
