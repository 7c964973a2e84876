//! What another engine printed while it ran a test, and the verdict that follows. Its size is bounded.

use std::process::ExitStatus;

use crate::metadata::{Metadata, Phase};
use crate::results::{Failure, FailureKind};

/// What starts a line of `host.js`. A JSON string follows.
const MARK: &str = "#262 ";
const KEPT_LINES: usize = 40;

#[derive(Default)]
pub struct Transcript {
    /// The first lines that are not the host's.
    pub output: Vec<String>,
    /// Whether the test's code began to run. Only modules and negative tests say so.
    pub has_started: bool,
    has_ended: bool,
    exception: Option<Exception>,
    /// What an async test has printed of its end. A failure is never replaced.
    async_result: Option<Result<(), String>>,
}

#[derive(Clone)]
struct Exception {
    phase: Option<Phase>,
    constructor: String,
    message: String,
}

impl Transcript {
    pub fn take_line(&mut self, line: &str) {
        if let Some(json) = line.strip_prefix(MARK) {
            // It is not JSON if the line was cut short, or has a lone surrogate.
            self.take_event(&serde_json::from_str(json).unwrap_or_else(|_| json.trim_matches('"').to_owned()));
        } else if self.output.len() < KEPT_LINES && !line.trim().is_empty() {
            self.output.push(line.trim().into());
        }
    }

    fn take_event(&mut self, text: &str) {
        let Some(event) = text.strip_prefix("Test262:") else { return };
        let has_failed = matches!(self.async_result, Some(Err(_)));
        match event.split_once(':').unwrap_or((event, "")) {
            ("Started", _) => self.has_started = true,
            ("Ended", _) => self.has_ended = true,
            ("AsyncTestComplete", _) if !has_failed => self.async_result = Some(Ok(())),
            ("AsyncTestFailure", message) if !has_failed => self.async_result = Some(Err(message.into())),
            ("Threw", details) => {
                let mut details = details.splitn(3, ':');
                let mut next = || details.next().unwrap_or_default();
                let phase = Phase::named(next());
                self.exception = Some(Exception { phase, constructor: next().into(), message: next().into() });
            }
            _ => {}
        }
    }

    pub fn tells_phase(&self) -> bool {
        self.exception.as_ref().is_some_and(|exception| exception.phase.is_some())
    }

    pub fn crash(&self, status: ExitStatus) -> Failure {
        let words = self.output.iter().find(|line| line.contains(char::is_alphabetic));
        let words = words.map_or_else(String::new, |line| format!(": {line}"));
        Failure::new(FailureKind::Crash, &format!("crashed{words} ({status})"))
    }

    /// The error that nothing caught, from the engine's own report of it.
    fn uncaught(&self, status: ExitStatus) -> Exception {
        let named = self.output.iter().find_map(|line| error_in(line));
        let first = || self.output.first().map_or_else(|| format!("ended in silence ({status})"), String::clone);
        let (constructor, message) = named.map_or_else(|| ("", first()), |(name, message)| (name, message.into()));
        Exception { phase: None, constructor: constructor.into(), message }
    }

    /// Once a test has reached its end, the status does not count: many engines fail on an unhandled rejection.
    /// `phase` is that of an error whose phase the host did not tell.
    pub fn judge(&self, metadata: &Metadata, status: ExitStatus, is_bare: bool, phase: Phase) -> Result<(), Failure> {
        let has_ended = self.has_ended || (is_bare && status.success());
        let exception = self.exception.clone();
        let exception = exception.or_else(|| (!has_ended && !status.success()).then(|| self.uncaught(status)));
        let verdict = match (exception, &metadata.negative) {
            (Some(exception), Some(negative)) => match exception.phase.unwrap_or(phase) {
                phase if phase == negative.phase && exception.constructor == negative.constructor => Ok(()),
                phase => Err(negative.but_threw(phase, &exception.message)),
            },
            (Some(exception), None) => Err(exception.message),
            (None, Some(negative)) => Err(negative.but_nothing_thrown()),
            (None, None) if !has_ended && self.has_started => Err("a top-level await never settled".into()),
            (None, None) if !has_ended => Err("the engine ended before the test did".into()),
            (None, None) if metadata.has_flag("async") => {
                self.async_result.clone().unwrap_or_else(|| Err("the test ended without calling $DONE".into()))
            }
            (None, None) => Ok(()),
        };
        verdict.map_err(Failure::from)
    }
}

/// The type and the text of the error in a line such as `Uncaught TypeError: no`, but not in a quoted line of code.
fn error_in(line: &str) -> Option<(&str, &str)> {
    line.match_indices("Error").find_map(|(at, word)| {
        let end = at + word.len();
        let start = line[..at].trim_end_matches(|it: char| it.is_ascii_alphanumeric()).len();
        let is_heading = line[end..].starts_with(':') || line[end..].starts_with(" {") || end == line.len();
        (is_heading && !line[..start].contains(['"', '\''])).then(|| (&line[start..end], &line[start..]))
    })
}
