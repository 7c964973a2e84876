//! The expectations file: the tests that are known to fail, each with its cause.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::results::{Outcome, TestResult};
use crate::{Fallible, report, suite};

const DEFAULT_FILE: &str = "conformance/expectations.txt";
const VERSION: &str = "1";
const HEADER: &str = "\
# The test262 files that are known to fail, as `PATH: CAUSE`.
# `espalier-conformance --update` rewrites this file, and keeps the causes.
";
/// Release 0.1.0 listed no failure of Temporal, Intl or a proposal, so only a file with this line is held to list
/// those. It has the form of a comment, so that the format's version stays.
const WHOLE_SUITE: &str = "# scope: whole suite";

pub struct Expectations {
    pub file: PathBuf,
    /// `None` if there is no file.
    pub covers_whole_suite: Option<bool>,
    causes: BTreeMap<String, String>,
}

impl Expectations {
    /// A file that the user named must exist, unless the run is to write it.
    pub fn load(named: Option<&Path>, will_update: bool) -> Fallible<Self> {
        let file = PathBuf::from(named.unwrap_or(DEFAULT_FILE.as_ref()));
        if !file.exists() && (named.is_none() || will_update) {
            return Ok(Self { file, ..Self::none() });
        }
        let text = suite::read(&file)?;
        let causes = parse(&text).map_err(|(line, what)| format!("{}:{line}: {what}", file.display()))?;
        Ok(Self { file, covers_whole_suite: Some(text.lines().any(|line| line.trim() == WHOLE_SUITE)), causes })
    }

    pub fn none() -> Self {
        Self { file: PathBuf::new(), covers_whole_suite: None, causes: BTreeMap::new() }
    }

    pub fn cause(&self, name: &str) -> Option<&String> {
        self.causes.get(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.causes.keys()
    }

    /// Brings the entries of `tests` up to date, drops the `stale` ones, and leaves all others as they are.
    /// A file of the core language comes to cover the whole suite when `tests` are all of that.
    pub fn update(&mut self, tests: &[TestResult], stale: &[String], is_whole_suite: bool) -> Fallible<()> {
        for test in tests {
            match &test.outcome {
                Outcome::Failed(failure) => {
                    self.causes.entry(test.name.clone()).or_insert_with(|| format!("unexplained: {}", failure.message));
                }
                Outcome::Passed => drop(self.causes.remove(&test.name)),
                Outcome::Skipped(_) => {}
            }
        }
        self.causes.retain(|name, _| !stale.contains(name));
        let mut text = format!("version {VERSION}\n{HEADER}");
        if is_whole_suite || self.covers_whole_suite != Some(false) {
            let _ = writeln!(text, "{WHOLE_SUITE}");
        }
        for (name, cause) in &self.causes {
            let _ = writeln!(text, "{name}: {cause}");
        }
        report::write(&self.file, &text)
    }
}

/// The error has the number of the line.
fn parse(text: &str) -> Result<BTreeMap<String, String>, (usize, String)> {
    let lines = (1..).zip(text.trim_start_matches('\u{FEFF}').lines().map(str::trim));
    let mut lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    if let Some((number, line)) = lines.next() {
        match line.strip_prefix("version ") {
            Some(VERSION) => {}
            Some(other) => {
                return Err((number, format!("this is version {other}; the runner reads version {VERSION}")));
            }
            None => return Err((number, format!("an expectations file starts with the line `version {VERSION}`"))),
        }
    }
    let mut causes = BTreeMap::new();
    for (number, line) in lines {
        let (stem, cause) = line.split_once(".js: ").ok_or((number, "expected `PATH.js: CAUSE`".into()))?;
        if causes.insert(format!("{stem}.js"), cause.trim().into()).is_some() {
            return Err((number, format!("{stem}.js is listed twice")));
        }
    }
    Ok(causes)
}
