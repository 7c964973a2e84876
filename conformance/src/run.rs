//! A run: choosing the tests, running them, and holding them to the expectations.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use crate::execute::Settings;
use crate::expectations::Expectations;
use crate::foreign::{EngineCommand, ForeignEngine};
use crate::metadata::Metadata;
use crate::origin::{self, Engine, Revision};
use crate::results::{Dimension, Outcome, Results, TestResult, files};
use crate::suite::{self, Suite};
use crate::{Fallible, Finding, edition, pool, report};

/// How many of the paths that were given a report names.
const NAMED_PATHS: usize = 5;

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
    pub engine: Option<EngineCommand>,
    pub jobs: usize,
    pub timeout: Duration,
    pub settings: Settings,
    pub expectations: Option<PathBuf>,
    pub update: bool,
    pub tables: Vec<Dimension>,
    pub group: bool,
    pub verbose: bool,
    pub json: Option<PathBuf>,
    pub junit: Option<PathBuf>,
    pub html: Option<PathBuf>,
    pub beside: Vec<PathBuf>,
}

impl Options {
    /// The paths and features that narrow the run, in words.
    fn selection(&self, roots: &[String]) -> Option<String> {
        let paths = (!roots.iter().any(String::is_empty)).then(|| match roots.split_at_checked(NAMED_PATHS) {
            Some((named, rest)) if rest.len() > 1 => format!("{} and {} more paths", named.join(", "), rest.len()),
            _ => roots.join(", "),
        });
        let features = (!self.features.is_empty()).then(|| format!("the feature {}", self.features.join(" or ")));
        match (paths, features) {
            (Some(paths), Some(features)) => Some(format!("{paths} with {features}")),
            (paths, features) => paths.or(features),
        }
    }
}

pub fn run(options: &Options) -> Fallible<Finding> {
    let start = Instant::now();
    let date = Some(origin::now());
    let suite = Suite::open(&options.suite)?;
    let mut expectations = match (&options.engine, &options.expectations) {
        (Some(_), None) if options.update => {
            return Err("with --engine, --update needs --expectations FILE: the default file is Espalier's".into());
        }
        (Some(_), None) => Expectations::none(),
        (_, named) => Expectations::load(named.as_deref(), options.update)?,
    };
    let reports: Vec<_> = [&options.json, &options.junit, &options.html].into_iter().flatten().collect();
    let mut outputs = reports.iter().copied().chain(options.update.then_some(&expectations.file));
    outputs.try_for_each(|file| report::check_destination(file))?;

    let roots = suite.resolve(&options.paths)?;
    let mut tests = choose(&suite, &roots, options)?;
    let others: Vec<_> = options.beside.iter().map(|file| read_other(file, &tests)).collect::<Fallible<_>>()?;
    // It takes reading every file, so it is found only for those who will see it.
    let revision = if reports.is_empty() { Revision::default() } else { Revision::of(&suite)? };
    execute(&suite, &mut tests, options)?;

    let mut stale: Vec<_> = expectations.names().filter(|name| is_gone(&suite, &roots, name)).cloned().collect();
    let covers_whole_suite = expectations.covers_whole_suite.unwrap_or(!options.all);
    for test in &mut tests {
        test.exclusion = suite.beyond_core(&test.name, &test.features).filter(|_| !covers_whole_suite);
        match expectations.cause(&test.name) {
            Some(_) if test.exclusion.is_some() && test.has_passed() => stale.push(test.name.clone()),
            cause => test.known_cause = cause.cloned(),
        }
    }
    let mut results = Results {
        tests,
        engine: Engine::of(options.engine.as_ref()),
        revision,
        date,
        time: start.elapsed(),
        gc_stress: options.settings.gc_stress,
        ran_with_tail_calls: 0,
        ran_with_proposals: 0,
        selection: options.selection(&roots),
        shard: options.shard.map(|shard| format!("{}/{}", shard.number, shard.count)),
    };
    results.count_switches();
    report::write_files(&results, &others, options)?;

    let mut text = report::terminal::render(&results, options);
    if options.update {
        let is_whole_suite = results.selection.is_none() && options.shard.is_none_or(|shard| shard.count == 1);
        expectations.update(&results.tests, &stale, is_whole_suite)?;
        let added = results.tally().failed - results.count(TestResult::is_known_failure);
        let removed = results.count(TestResult::is_unexpected_pass) + stale.len();
        let _ = writeln!(text, "Updated {}: {added} added, {removed} removed.", expectations.file.display());
        return Ok(Finding { text, is_good: true });
    }
    for name in stale {
        let _ = writeln!(text, "The expectations list {name}, which is missing or out of scope.");
    }
    let is_good = results.count(|test| test.is_new_failure() || test.is_unexpected_pass()) == 0;
    let _ = writeln!(text, "{}", conclusion(&results, options));
    Ok(Finding { text, is_good })
}

fn conclusion(results: &Results, options: &Options) -> String {
    let new_failures = results.count(TestResult::is_new_failure);
    let unexpected_passes = results.count(TestResult::is_unexpected_pass);
    if new_failures + unexpected_passes > 0 {
        let needs_file = options.engine.is_some() && options.expectations.is_none();
        let flags = if needs_file { "--expectations FILE --update" } else { "--update" };
        format!("New failures: {new_failures}. Unexpected passes: {unexpected_passes}. To accept them, add {flags}.")
    } else if results.tally().skipped == results.tests.len() {
        "Nothing ran: every file was skipped.".into()
    } else if results.count(TestResult::is_uncovered_failure) > 0 {
        "All is as expected in what the expectations cover. An --update of the whole suite makes them cover all.".into()
    } else {
        "All is as expected.".into()
    }
}

/// A report of `--beside`.
fn read_other(file: &Path, tests: &[TestResult]) -> Fallible<Results> {
    let other = report::json::read(file)?;
    match tests.iter().any(|test| other.find(&test.name).is_some()) {
        true => Ok(other),
        false => Err(format!("{} has none of the files that were chosen", file.display())),
    }
}

fn execute(suite: &Suite, tests: &mut [TestResult], options: &Options) -> Fallible<()> {
    if let Some(command) = &options.engine {
        let engine = &ForeignEngine::start(command, suite, options.timeout)?;
        return pool::run_all(tests, options.jobs, || |name: &str| engine.run(name));
    }
    let program = std::env::current_exe().map_err(|error| format!("cannot find this program's file: {error}"))?;
    let worker = || {
        let mut command = Command::new(&program);
        command.args(["worker", "--suite"]).arg(&suite.root);
        command.args(options.settings.gc_stress.then_some("--gc-stress"));
        command.args(options.settings.is_eager.then_some("--eager"));
        command
    };
    pool::run_all(tests, options.jobs, || pool::in_worker(worker, options.timeout))
}

/// Whether `name` would be part of this run, but for its file being gone.
fn is_gone(suite: &Suite, roots: &[String], name: &str) -> bool {
    roots.iter().any(|root| Path::new(name).starts_with(root)) && !suite.file(name).exists()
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
        return Err(match options.selection(roots) {
            Some(selection) => format!("no test matches {selection}"),
            None => format!("there is no test in {}", suite.file("").display()),
        });
    }
    // Dealing the tests out in turn spreads each slow folder over all shards.
    let Shard { number, count } = options.shard.unwrap_or(Shard { number: 1, count: 1 });
    if tests.len() < number {
        return Err(format!("shard {number}/{count} has no test: it is a share of only {}", files(tests.len())));
    }
    Ok(tests.into_iter().skip(number - 1).step_by(count).collect())
}

fn describe(suite: &Suite, name: String) -> TestResult {
    // A file that cannot be read fails when it is run, with the reason.
    let mut metadata = suite::read(&suite.file(&name)).and_then(|text| Metadata::parse(&text)).unwrap_or_default();
    metadata.features.sort();
    metadata.features.dedup();
    let is_proposal = suite.proposal_among(&metadata.features).is_some();
    TestResult {
        edition: if is_proposal { edition::PROPOSALS.into() } else { edition::of(&metadata) },
        exclusion: None,
        name,
        features: metadata.features,
        known_cause: None,
        outcome: Outcome::Skipped(String::new()),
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
