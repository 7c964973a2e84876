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
use crate::host::output::{self, Stream};
use crate::report::report_warning;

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
            let colors = Stream::Err.has_colors(cx);
            let report = report_warning(cx, warning, colors);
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

fn change_outlets(cx: &mut Context, change: impl FnOnce(&mut Outlets)) {
    let explainer = cx.state::<Explainer>();
    change(&mut explainer.0.borrow_mut());
    if explainer.wants_events() || explainer.0.borrow().warnings {
        cx.set_observer(explainer);
    }
}

pub(crate) fn set_warnings(cx: &mut Context, on: bool) {
    change_outlets(cx, |outlets| outlets.warnings = on);
}

pub(crate) fn set_timeline(cx: &mut Context, on: bool) {
    let colors = on && Stream::Err.has_colors(cx);
    change_outlets(cx, |outlets| outlets.timeline = on.then(|| Timeline::new(colors)));
}

pub(crate) fn log_events(cx: &mut Context, writer: Box<dyn Write>) {
    change_outlets(cx, |outlets| outlets.log = Some(Log::new(writer)));
}

pub(crate) fn explain_only(cx: &mut Context, class: Option<&str>) {
    change_outlets(cx, |outlets| outlets.filter = Filter::new(class));
}
