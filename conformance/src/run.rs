//! A run: choosing the tests, running them, and holding them to the expectations.

use std::fmt::Write;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::expectations::Expectations;
use crate::metadata::Metadata;
use crate::results::{Dimension, Outcome, Results, TestResult};
use crate::suite::{self, Suite};
use crate::{Fallible, Finding, edition, pool, report};

#[derive(Clone, Copy)]
pub struct Shard {
    /// From 1.
    pub number: usize,
    pub count: usize,
}

pub struct Options {
    pub suite: PathBuf,
    pub paths: Vec<PathBuf>,
    pub features: Vec<String>,
    pub shard: Option<Shard>,
    pub all: bool,
    pub jobs: usize,
    pub timeout: Duration,
    pub gc_stress: bool,
    pub expectations: Option<PathBuf>,
    pub update: bool,
    pub tables: Vec<Dimension>,
    pub group: bool,
    pub verbose: bool,
    pub json: Option<PathBuf>,
    pub junit: Option<PathBuf>,
    pub html: Option<PathBuf>,
}

pub fn run(options: &Options) -> Fallible<Finding> {
    let start = Instant::now();
    let suite = Suite::open(&options.suite)?;
    let mut expectations = Expectations::load(options.expectations.as_deref(), options.update)?;
    let outputs = [&options.json, &options.junit, &options.html].into_iter().flatten();
    outputs.chain(options.update.then_some(&expectations.file)).try_for_each(|file| report::check_destination(file))?;

    let roots = suite.resolve(&options.paths)?;
    let mut tests = choose(&suite, &roots, options)?;
    let mut stale: Vec<_> = expectations.names().filter(|name| is_gone(&suite, &roots, name)).cloned().collect();
    for test in &mut tests {
        match (expectations.cause(&test.name), &test.exclusion) {
            (Some(_), Some(_)) => stale.push(test.name.clone()),
            (cause, _) => test.known_cause = cause.cloned(),
        }
    }

    let program = std::env::current_exe().map_err(|error| format!("cannot find this program's file: {error}"))?;
    let worker = || {
        let mut command = Command::new(&program);
        command.args(["worker", "--suite"]).arg(&suite.root).args(options.gc_stress.then_some("--gc-stress"));
        command
    };
    let due = tests.iter_mut().filter(|test| options.all || test.exclusion.is_none());
    pool::run_all(due.collect(), options.jobs, options.timeout, &worker)?;

    let shard = options.shard.map(|shard| format!("{}/{}", shard.number, shard.count));
    let results = Results { tests, time: start.elapsed(), gc_stress: options.gc_stress, shard };
    report::write_files(&results, options)?;
    let mut text = report::terminal::render(&results, options);
    let new_failures = results.count(TestResult::is_new_failure);
    let unexpected_passes = results.count(TestResult::is_unexpected_pass);
    let is_as_expected = new_failures + unexpected_passes == 0;
    if options.update {
        expectations.update(&results.tests, &stale)?;
        let removed = unexpected_passes + stale.len();
        let _ = writeln!(text, "Updated {}: {new_failures} added, {removed} removed.", expectations.file.display());
    } else {
        for name in stale {
            let _ = writeln!(text, "The expectations list {name}, which is missing or out of scope.");
        }
        let _ = match is_as_expected {
            true => writeln!(text, "All is as expected."),
            false => writeln!(
                text,
                "New failures: {new_failures}. Unexpected passes: {unexpected_passes}. To accept them, add --update."
            ),
        };
    }
    Ok(Finding { text, is_good: is_as_expected || options.update })
}

/// Whether `name` would be part of this run, but for its file being gone.
fn is_gone(suite: &Suite, roots: &[String], name: &str) -> bool {
    roots.iter().any(|root| std::path::Path::new(name).starts_with(root)) && !suite.file(name).exists()
}

/// The tests that the options ask for, all as yet skipped.
fn choose(suite: &Suite, roots: &[String], options: &Options) -> Fallible<Vec<TestResult>> {
    let mut tests: Vec<_> = suite.list(roots)?.into_iter().map(|name| describe(suite, name)).collect();
    for pattern in &options.features {
        let mut known = suite.listed_features().chain(tests.iter().flat_map(|test| &test.features));
        if !known.any(|feature| matches(pattern, feature)) {
            return Err(format!("there is no feature {pattern}; the suite's features.txt lists them"));
        }
    }
    if !options.features.is_empty() {
        let is_wanted = |feature: &String| options.features.iter().any(|pattern| matches(pattern, feature));
        tests.retain(|test| test.features.iter().any(is_wanted));
    }
    if tests.is_empty() {
        return Err("no test matches the paths and features that were given".into());
    }
    // Dealing the tests out in turn spreads each slow folder over all shards.
    let Shard { number, count } = options.shard.unwrap_or(Shard { number: 1, count: 1 });
    Ok(tests.into_iter().skip(number - 1).step_by(count).collect())
}

fn describe(suite: &Suite, name: String) -> TestResult {
    // A file that cannot be read fails when it is run, with the reason.
    let mut metadata = suite::read(&suite.file(&name)).and_then(|text| Metadata::parse(&text)).unwrap_or_default();
    metadata.features.sort();
    metadata.features.dedup();
    let is_proposal = suite.proposal_among(&metadata.features).is_some();
    TestResult {
        edition: if is_proposal { "Proposals".into() } else { edition::of(&metadata) },
        exclusion: suite.exclusion(&name, &metadata.features),
        name,
        features: metadata.features,
        known_cause: None,
        outcome: Outcome::Skipped,
        time: Duration::ZERO,
    }
}

/// In `pattern`, a `*` stands for any text.
fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    inner.and_then(|inner| middle.split('*').try_fold(inner, |left, part| Some(left.split_once(part)?.1))).is_some()
}
