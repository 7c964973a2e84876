//! The results of a run, and their sums by folder, feature and edition.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::metadata::TAIL_CALLS;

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
    Skipped,
}

/// One file, and what came of it in all of its modes.
pub struct TestResult {
    pub name: String,
    pub features: Vec<String>,
    pub edition: String,
    /// Why it is out of scope, if it is.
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

    pub fn is_new_failure(&self) -> bool {
        self.failure().is_some() && self.known_cause.is_none() && self.exclusion.is_none()
    }

    pub fn is_unexpected_pass(&self) -> bool {
        self.outcome == Outcome::Passed && self.known_cause.is_some()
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
                Outcome::Skipped => tally.skipped += 1,
            }
        }
        tally
    }

    pub fn ran(self) -> usize {
        self.passed + self.failed
    }

    /// The share of the files that ran which passed. It is rounded down, so that 100% means all of them.
    pub fn rate(self) -> String {
        match (self.passed * 10_000).checked_div(self.ran()) {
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
    pub time: Duration,
    pub gc_stress: bool,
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

    pub fn ran_with_tail_calls(&self) -> usize {
        self.count(|test| test.outcome != Outcome::Skipped && test.features.iter().any(|name| name == TAIL_CALLS))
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
        let mut skipped = BTreeMap::<&str, usize>::new();
        for test in self.tests.iter().filter(|test| test.outcome == Outcome::Skipped) {
            *skipped.entry(test.exclusion.as_deref().unwrap_or_default()).or_default() += 1;
        }
        let skipped: Vec<_> = skipped.iter().map(|(reason, count)| format!("{reason} ({count})")).collect();
        let failed_by = |kind| self.count(|test| test.failure().is_some_and(|failure| failure.kind == kind));
        let (timeouts, crashes) = (failed_by(FailureKind::Timeout), failed_by(FailureKind::Crash));
        let out_of_scope = self.count(|test| test.failure().is_some() && test.exclusion.is_some());
        let tail_calls = self.ran_with_tail_calls();
        let notes = [
            (!skipped.is_empty()).then(|| format!("Skipped, unless --all is given: {}.", skipped.join(", "))),
            (tail_calls > 0).then(|| {
                format!("Tail calls, which are off by default, were on for the {} of {TAIL_CALLS}.", files(tail_calls))
            }),
            (out_of_scope > 0).then(|| format!("Out of scope, and not held to expectations: {out_of_scope} failed.")),
            (timeouts + crashes > 0).then(|| format!("Of the failures, {timeouts} timed out and {crashes} crashed.")),
            self.gc_stress.then(|| STRESS_NOTE.into()),
            self.shard.as_ref().map(|shard| format!("This is shard {shard}.")),
        ];
        notes.into_iter().flatten().collect()
    }
}

/// "1 file" or "2 files".
pub fn files(count: usize) -> String {
    format!("{count} file{}", if count == 1 { "" } else { "s" })
}
