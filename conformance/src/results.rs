//! The results of a run, and their sums by folder, feature and edition.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::edition::PROPOSALS;
use crate::metadata::TAIL_CALLS;
use crate::origin::{Engine, Revision};

const STRESS_NOTE: &str =
    "After the harness, garbage was collected at safe points; less often while no object was made.";

/// The reason for a failure, in one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub kind: FailureKind,
    pub message: String,
    /// The mode and the line, as far as they tell more than the file's name does.
    pub place: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureKind {
    /// The engine gave a wrong result.
    Wrong,
    Timeout,
    Crash,
}

impl FailureKind {
    pub const ALL: [Self; 3] = [Self::Wrong, Self::Timeout, Self::Crash];

    pub fn name(self) -> &'static str {
        match self {
            Self::Wrong => "wrong",
            Self::Timeout => "timeout",
            Self::Crash => "crash",
        }
    }
}

impl Failure {
    pub fn new(kind: FailureKind, message: &str) -> Self {
        Self { kind, message: printable(message.trim()), place: None }
    }

    pub fn timeout(limit: Duration) -> Self {
        Self::new(FailureKind::Timeout, &format!("timed out after {} s", limit.as_secs_f64()))
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::new(FailureKind::Wrong, &message)
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.message)?;
        self.place.iter().try_for_each(|place| write!(formatter, " [{place}]"))
    }
}

/// Spells out the characters that would break a line, steer a terminal, or be forbidden in XML.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{2028}' | '\u{2029}' | '\u{FFFE}' | '\u{FFFF}') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Passed,
    Failed(Failure),
    /// With the reason.
    Skipped(String),
}

/// One file, and what came of it in all of its modes.
pub struct TestResult {
    pub name: String,
    pub features: Vec<String>,
    pub edition: String,
    /// Why the expectations do not cover it, if they do not.
    pub exclusion: Option<String>,
    /// Its cause in the expectations, if it is listed there.
    pub known_cause: Option<String>,
    pub outcome: Outcome,
    pub time: Duration,
}

impl TestResult {
    pub fn failure(&self) -> Option<&Failure> {
        match &self.outcome {
            Outcome::Failed(failure) => Some(failure),
            _ => None,
        }
    }

    pub fn has_passed(&self) -> bool {
        self.outcome == Outcome::Passed
    }

    pub fn skip_reason(&self) -> Option<&str> {
        match &self.outcome {
            Outcome::Skipped(reason) => Some(reason),
            _ => None,
        }
    }

    pub fn status(&self) -> &'static str {
        match self.outcome {
            Outcome::Passed => "passed",
            Outcome::Failed(_) => "failed",
            Outcome::Skipped(_) => "skipped",
        }
    }

    /// Why it did not pass, or else its status.
    pub fn explanation(&self) -> String {
        match &self.outcome {
            Outcome::Failed(failure) => failure.to_string(),
            Outcome::Skipped(reason) if !reason.is_empty() => format!("skipped ({reason})"),
            _ => self.status().into(),
        }
    }

    pub fn is_known_failure(&self) -> bool {
        self.failure().is_some() && self.known_cause.is_some()
    }

    /// Whether it failed where the expectations have no say.
    pub fn is_uncovered_failure(&self) -> bool {
        self.failure().is_some() && self.known_cause.is_none() && self.exclusion.is_some()
    }

    pub fn is_new_failure(&self) -> bool {
        self.failure().is_some() && self.known_cause.is_none() && self.exclusion.is_none()
    }

    pub fn is_unexpected_pass(&self) -> bool {
        self.has_passed() && self.known_cause.is_some()
    }

    /// The first `depth` folders of its name.
    pub fn folder(&self, depth: usize) -> &str {
        let end = self.name.match_indices('/').take(depth).last();
        end.map_or(".", |(end, _)| &self.name[..end])
    }
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub skipped: usize,
}

impl Tally {
    pub fn of<'a>(tests: impl IntoIterator<Item = &'a TestResult>) -> Self {
        let mut tally = Self::default();
        for test in tests {
            match test.outcome {
                Outcome::Passed => tally.passed += 1,
                Outcome::Failed(_) => tally.failed += 1,
                Outcome::Skipped(_) => tally.skipped += 1,
            }
        }
        tally
    }

    pub fn total(self) -> usize {
        self.passed + self.failed + self.skipped
    }

    /// The share of all the files, skipped ones too, that passed. It is rounded down, so that 100% means all.
    pub fn rate(self) -> String {
        match (self.passed * 10_000).checked_div(self.total()) {
            Some(hundredths) => format!("{}.{:02}%", hundredths / 100, hundredths % 100),
            None => "-".into(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    Folder,
    Feature,
    Edition,
}

impl Dimension {
    pub const ALL: [Self; 3] = [Self::Folder, Self::Feature, Self::Edition];

    pub fn name(self) -> &'static str {
        match self {
            Self::Folder => "folder",
            Self::Feature => "feature",
            Self::Edition => "edition",
        }
    }
}

pub type Groups<'a> = BTreeMap<&'a str, Vec<&'a TestResult>>;

pub struct Results {
    /// Sorted by name.
    pub tests: Vec<TestResult>,
    pub engine: Engine,
    pub revision: Revision,
    /// When the run began. A report of release 0.1.0 does not say.
    pub date: Option<String>,
    pub time: Duration,
    pub gc_stress: bool,
    pub ran_with_tail_calls: usize,
    pub ran_with_proposals: usize,
    /// The paths and features that were asked for, if the run was not of the whole suite.
    pub selection: Option<String>,
    /// As `I/N`.
    pub shard: Option<String>,
}

impl Results {
    pub fn tally(&self) -> Tally {
        Tally::of(&self.tests)
    }

    pub fn count(&self, holds: impl Fn(&TestResult) -> bool) -> usize {
        self.tests.iter().filter(|test| holds(test)).count()
    }

    /// Counts the files for which the runner turned something on. It has no such say in another engine.
    pub fn count_switches(&mut self) {
        if self.engine.command.is_none() {
            self.ran_with_tail_calls = self.count(|test| test.features.iter().any(|name| name == TAIL_CALLS));
            self.ran_with_proposals = self.count(|test| test.edition == PROPOSALS);
        }
    }

    pub fn find(&self, name: &str) -> Option<&TestResult> {
        self.tests.binary_search_by(|test| test.name.as_str().cmp(name)).ok().map(|at| &self.tests[at])
    }

    /// A test is in as many groups as it has features, and in one by folder or edition.
    pub fn groups(&self, dimension: Dimension) -> Groups<'_> {
        let depth = self.telling_depth();
        let mut groups = Groups::new();
        for test in &self.tests {
            let keys = match dimension {
                Dimension::Folder => vec![test.folder(depth)],
                Dimension::Feature => test.features.iter().map(String::as_str).collect(),
                Dimension::Edition => vec![test.edition.as_str()],
            };
            keys.into_iter().for_each(|key| groups.entry(key).or_default().push(test));
        }
        groups
    }

    /// One level below the folder that holds all tests, and at least that of `built-ins/Array`.
    fn telling_depth(&self) -> usize {
        let (Some(first), Some(last)) = (self.tests.first(), self.tests.last()) else { return 2 };
        let shared = first.name.split('/').zip(last.name.split('/')).take_while(|(one, other)| one == other).count();
        (shared + 1).max(2)
    }

    /// What a reader must know to judge the figures, as sentences.
    pub fn notes(&self) -> Vec<String> {
        let skipped = by_skip_reason(&self.tests).into_iter();
        let skipped: Vec<_> = skipped.map(|(reason, tests)| format!("{reason} ({})", tests.len())).collect();
        let failed_by = |kind| self.count(|test| test.failure().is_some_and(|failure| failure.kind == kind));
        let (timeouts, crashes) = (failed_by(FailureKind::Timeout), failed_by(FailureKind::Crash));
        let uncovered = self.count(TestResult::is_uncovered_failure);
        let (tail_calls, proposals) = (self.ran_with_tail_calls, self.ran_with_proposals);
        let notes = [
            self.selection.as_ref().map(|selection| format!("This is only part of the suite: {selection}.")),
            self.shard.as_ref().map(|shard| format!("This is shard {shard}.")),
            self.engine
                .command
                .as_ref()
                .map(|command| format!("The command was “{command}”. The runner turned on no proposals in it.")),
            (proposals > 0).then(|| {
                format!(
                    "Proposals, which are off by default, were on for the {} of proposed features.",
                    files(proposals)
                )
            }),
            (tail_calls > 0).then(|| {
                format!("Tail calls, which are off by default, were on for the {} of {TAIL_CALLS}.", files(tail_calls))
            }),
            (!skipped.is_empty()).then(|| format!("Skipped, and counted as not passed: {}.", skipped.join(", "))),
            (uncovered > 0).then(|| {
                format!("Of Temporal, Intl and proposals, which the expectations do not cover, {uncovered} failed.")
            }),
            (timeouts + crashes > 0).then(|| format!("Of the failures, {timeouts} timed out and {crashes} crashed.")),
            self.gc_stress.then(|| STRESS_NOTE.into()),
        ];
        notes.into_iter().flatten().collect()
    }
}

pub fn by_skip_reason(tests: &[TestResult]) -> Groups<'_> {
    let mut groups = Groups::new();
    for (test, reason) in tests.iter().filter_map(|test| Some((test, test.skip_reason()?))) {
        groups.entry(reason).or_default().push(test);
    }
    groups
}

/// The failures among `tests` under their messages, the most common first.
pub fn by_message<'a>(tests: impl IntoIterator<Item = &'a TestResult>) -> Vec<(String, Vec<&'a TestResult>)> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (test, failure) in tests.into_iter().filter_map(|test| Some((test, test.failure()?))) {
        groups.entry(without_values(&failure.message)).or_default().push((test, &failure.message));
    }
    let titled = groups.into_iter().map(|(pattern, members)| {
        let is_uniform = members.iter().all(|(_, message)| *message == members[0].1);
        let title = if is_uniform { members[0].1.clone() } else { pattern };
        (title, members.into_iter().map(|(test, _)| test).collect::<Vec<_>>())
    });
    let mut groups: Vec<_> = titled.collect();
    groups.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
    groups
}

/// The harness quotes values as «this»; failures that differ only in those mostly have one cause.
fn without_values(message: &str) -> String {
    let parts = message.split('«').map(|part| part.split_once('»').map_or(part, |(_, after)| after));
    parts.collect::<Vec<_>>().join("«…»")
}

/// "1 file" or "2 files".
pub fn files(count: usize) -> String {
    format!("{count} file{}", if count == 1 { "" } else { "s" })
}
