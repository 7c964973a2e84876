//! Shows what the engine observes of classes and modules: the timeline, the warnings and the event log.

mod filter;
mod fold;
mod line;
mod log;
mod timeline;

use std::cell::RefCell;
use std::io::Write;

use espalier_engine::{Completion, Context, ErrorKind, Event, Observer, Warning};

use self::filter::Filter;
use self::log::Log;
use self::timeline::Timeline;
use crate::report::report_warning;
use crate::{Runtime, Stream, output};

#[derive(Default)]
struct Explainer(RefCell<Outlets>);

#[derive(Default)]
struct Outlets {
    filter: Filter,
    warnings: bool,
    timeline: Option<Timeline>,
    log: Option<Log>,
}

impl Observer for Explainer {
    fn wants_events(&self) -> bool {
        let outlets = self.0.borrow();
        outlets.timeline.is_some() || outlets.log.is_some()
    }

    fn event(&self, cx: &mut Context, event: &Event) {
        let outlets = &mut *self.0.borrow_mut();
        let Some(depth) = outlets.filter.depth_of(event) else { return };
        if let Some(log) = &mut outlets.log {
            log.event(event, depth);
        }
        if let Some(timeline) = &mut outlets.timeline {
            timeline.add(event);
            print(cx, timeline);
        }
    }

    fn warning(&self, cx: &mut Context, warning: &Warning) {
        let outlets = &mut *self.0.borrow_mut();
        if !outlets.filter.passes(warning) {
            return;
        } else if let Some(log) = &mut outlets.log {
            log.warning(warning);
        }
        if outlets.warnings {
            let report = report_warning(warning, Stream::Err.has_colors(cx));
            match &mut outlets.timeline {
                Some(timeline) => timeline.add_after_tree(&report),
                None => output::remark(cx, &report),
            }
        }
    }
}

fn print(cx: &mut Context, timeline: &mut Timeline) {
    if let Some(text) = timeline.take_text() {
        output::remark(cx, &text);
    }
}

/// Writes what has been held back. No script is running.
pub(crate) fn flush(cx: &mut Context) {
    let explainer = cx.state::<Explainer>();
    let outlets = &mut *explainer.0.borrow_mut();
    outlets.log.iter_mut().for_each(Log::flush);
    if let Some(timeline) = &mut outlets.timeline {
        timeline.count_repeats();
        print(cx, timeline);
    }
}

/// At the end of a program, says what has gone amiss with explaining it.
pub(crate) fn settle(cx: &mut Context) -> Completion<()> {
    flush(cx);
    let explainer = cx.state::<Explainer>();
    let outlets = &mut *explainer.0.borrow_mut();
    if let Some(name) = outlets.filter.unmet_name() {
        output::remark(cx, &format!("Nothing to explain: no class named {name} was defined or constructed\n"));
    }
    match outlets.log.as_mut().and_then(Log::take_failure) {
        Some(error) => Err(cx.throw_error(ErrorKind::Error, &format!("Cannot write the event log: {error}"))),
        None => Ok(()),
    }
}

impl Runtime {
    fn change_outlets(&mut self, change: impl FnOnce(&mut Outlets)) {
        let explainer = self.context().state::<Explainer>();
        change(&mut explainer.0.borrow_mut());
        if explainer.wants_events() || explainer.0.borrow().warnings {
            self.context().set_observer(explainer);
        }
    }

    /// Writes a warning to standard error for each hazard of class fields that happens, once for each place.
    ///
    /// Call it before any code runs. Only functions that first run after this, the [timeline](Self::set_timeline) or
    /// the [log](Self::log_events) has been turned on are observed, and those stay slower.
    pub fn set_warnings(&mut self, on: bool) {
        self.change_outlets(|outlets| outlets.warnings = on);
    }

    /// Writes a timeline of class definitions, constructions and modules to standard error.
    pub fn set_timeline(&mut self, on: bool) {
        let colors = on && Stream::Err.has_colors(self.context());
        self.change_outlets(|outlets| outlets.timeline = on.then(|| Timeline::new(colors)));
    }

    /// Writes each event and warning to `writer` as a line of JSON. [`finish`](Self::finish) reports a failed write.
    pub fn log_events(&mut self, writer: impl Write + 'static) {
        self.change_outlets(|outlets| outlets.log = Some(Log::new(Box::new(writer))));
    }

    /// Narrows the timeline, the warnings and the log to the class of this name and its subclasses.
    pub fn explain_only(&mut self, class: Option<&str>) {
        self.change_outlets(|outlets| outlets.filter = Filter::new(class));
    }
}
