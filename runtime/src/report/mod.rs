//! Why a program has stopped, and the text that tells people so.

mod error;
mod excerpt;
mod stall;
mod warning;

use espalier_engine::{CallSite, Context, Object, Stall, Termination, Thrown, Value};

use self::excerpt::Page;
pub(crate) use self::excerpt::{is_built_in, short_name, width};
pub(crate) use self::warning::report_warning;
use crate::host::declare::Method;
use crate::node::source_maps;

/// For the test runner, whose reports are its own.
pub(crate) const NATIVES: &[Method] = &[("advice", 1, error::advice)];

const INTERRUPTED: &str = "The script was interrupted";
const AT_HEAP_LIMIT: &str = "The script was stopped: it reached the heap limit";

/// Why a program did not simply run to its end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Stop {
    /// It has called `process.exit` with this status, or the reader of its output has gone.
    Exit(i32),
    /// An exception or a rejection that nothing has handled, or a file that could not be loaded.
    Uncaught(Value),
    /// It was [interrupted](crate::Interrupter) with this stack, which is empty if it was waiting.
    Interrupted(Vec<CallSite>),
    /// Its heap outgrew the limit with this stack.
    HeapLimit(Vec<CallSite>),
    /// The main module waits for something that can never come.
    Stalled(Vec<Stall>),
}

impl Stop {
    pub(crate) fn from_thrown(cx: &mut Context, thrown: Thrown) -> Self {
        let thrown = match cx.catch(thrown) {
            Ok(error) => return Self::Uncaught(error),
            Err(thrown) => thrown,
        };
        match cx.termination(&thrown) {
            Some((Termination::Interrupted, sites)) => Self::Interrupted(sites.into()),
            Some((Termination::HeapLimit, sites)) => Self::HeapLimit(sites.into()),
            _ => Self::Exit(crate::node::process::exit_code(cx).unwrap_or(0)),
        }
    }

    /// The report for standard error, in whole lines: the heading, the source line with carets, advice, the stack, and
    /// the same for each cause. It is empty for [`Exit`](Self::Exit). Getters of the error may run.
    pub fn report(&self, cx: &mut Context, colors: bool) -> String {
        let mut page = Page::new(colors).with_maps(source_maps::of(cx));
        match self {
            Self::Exit(_) => {}
            Self::Uncaught(thrown) => {
                if error::describe(cx, &mut page, thrown).is_err() && page.text.is_empty() {
                    page.plain(&format!("Uncaught {thrown:?}"));
                }
            }
            Self::Interrupted(sites) => describe_at(&mut page, INTERRUPTED, sites),
            Self::HeapLimit(sites) => describe_at(&mut page, AT_HEAP_LIMIT, sites),
            Self::Stalled(stalls) => stall::describe(&mut page, stalls),
        }
        page.text
    }
}

/// One line, for which no script runs. [`report`](Self::report) tells much more.
impl std::fmt::Display for Stop {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (heading, sites) = match self {
            Self::Exit(status) => (format!("The script exited with status {status}"), Vec::new()),
            Self::Uncaught(thrown) => {
                let sites = thrown.as_object().map(Object::error_sites).unwrap_or_default();
                (format!("Uncaught {}", thrown.preview()), sites)
            }
            Self::Interrupted(sites) => (INTERRUPTED.into(), sites.clone()),
            Self::HeapLimit(sites) => (AT_HEAP_LIMIT.into(), sites.clone()),
            Self::Stalled(_) => ("A top-level await can never settle".into(), Vec::new()),
        };
        match sites.iter().find(|site| !site.source().is_built_in()) {
            Some(site) => write!(formatter, "{heading}, at {}:{}:{}", site.source().name(), site.line(), site.column()),
            None => formatter.write_str(&heading),
        }
    }
}

impl std::error::Error for Stop {}

/// A report like that of an error, with a message of the host's own, such as which limit was hit.
pub fn report_at(message: &str, sites: &[CallSite], colors: bool) -> String {
    let mut page = Page::new(colors);
    describe_at(&mut page, message, sites);
    page.text
}

/// As [`report_at`], with the original places if the context has source maps on.
pub fn report_mapped(cx: &mut Context, message: &str, sites: &[CallSite], colors: bool) -> String {
    let mut page = Page::new(colors).with_maps(source_maps::of(cx));
    describe_at(&mut page, message, sites);
    page.text
}

fn describe_at(page: &mut Page, message: &str, sites: &[CallSite]) {
    page.heading("", "Error", message);
    page.excerpt(sites);
    page.stack(sites);
}
