//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use crate::execute::Settings;
use crate::foreign::EngineCommand;
use crate::results::Dimension;
use crate::run::{Options, Shard};
use crate::{Fallible, compare, fetch};

pub enum Task {
    Run(Box<Options>),
    Compare(compare::Options),
    Fetch { suite: PathBuf, repository: String, commit: String },
    Work { suite: PathBuf, settings: Settings },
}

const AFTER_HELP: &str = "\
Examples:
  espalier-conformance fetch
  espalier-conformance built-ins/Array language/statements/class
  espalier-conformance --feature 'class-fields-*' --group
  espalier-conformance --by edition --html report.html
  espalier-conformance --engine 'node --jitless' --json node.json
  espalier-conformance --html report.html --beside node.json

Exit status: 0 if all is as expected, 1 for a new failure or an unexpected pass, 2 for wrong usage
or a choice of no files.";

fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

fn file_option(name: &'static str, help: &'static str) -> Arg {
    option(name, "FILE", help).value_parser(value_parser!(PathBuf))
}

fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

fn command() -> Command {
    let suite = option("suite", "DIR", "The test262 checkout").value_parser(value_parser!(PathBuf));
    let suite = suite.default_value("test262");
    let eager = flag("eager", "Parse every function with its file, and not at its first call");
    let gc_stress = flag("gc-stress", "Collect garbage at each safe point; less often while no object is made");
    let reports = Arg::new("reports").value_name("REPORT.json").required(true).num_args(2..);
    let reports = reports.value_parser(value_parser!(PathBuf));
    let paths = Arg::new("paths").value_name("PATH").num_args(0..).value_parser(value_parser!(PathBuf));
    Command::new("espalier-conformance")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(AFTER_HELP)
        .args_conflicts_with_subcommands(true)
        .args([paths.help("Files or folders under the suite's test/ [default: all]"), suite.clone()])
        .next_help_heading("Choosing tests")
        .args([
            option("feature", "NAME", "Only tests with one of these features; * stands for any text")
                .action(ArgAction::Append)
                .value_delimiter(','),
            option("shard", "I/N", "Only the Ith of N equal shares, counting from 1").value_parser(parse_shard),
            flag("all", "Without expectations, do not fail for Temporal, Intl or proposals; all files run anyway"),
        ])
        .next_help_heading("Running")
        .args([
            option("engine", "COMMAND", "Run each test on this command line; the file goes last, or in place of {}")
                .value_parser(EngineCommand::parse)
                .conflicts_with_all(["gc-stress", "eager"]),
            option("jobs", "N", "How many tests run at once [default: the number of cores]")
                .short('j')
                .value_parser(value_parser!(NonZeroUsize)),
            option("timeout", "SECONDS", "How long one file may take").value_parser(parse_seconds).default_value("30"),
            gc_stress.clone(),
            eager.clone(),
            file_option("expectations", "The known failures [default: conformance/expectations.txt, if it exists]"),
            flag("update", "Rewrite the expectations of the tests that ran"),
        ])
        .next_help_heading("Reporting")
        .args([
            option("by", "WHAT", "The tables to print")
                .action(ArgAction::Append)
                .value_delimiter(',')
                .value_parser(Dimension::ALL.map(Dimension::name))
                .default_value("folder"),
            flag("group", "Group the failures by message, the most common first"),
            flag("verbose", "Also list known failures and skipped files, and do not shorten messages").short('v'),
            file_option("json", "Write a JSON report"),
            file_option("junit", "Write a JUnit XML report"),
            file_option("html", "Write a self-contained HTML page"),
            file_option("beside", "Put the engine of this JSON report on the page too")
                .action(ArgAction::Append)
                .requires("html"),
        ])
        .subcommands([
            Command::new("compare")
                .about("Show what changed between two JSON reports of one engine, or put engines side by side")
                .after_help("Exit status: 1 if there are two reports of one engine, and a test stopped passing.")
                .args([
                    reports.help("The old report and the new one, or one for each engine"),
                    flag("verbose", "List every file on which engines differ").short('v'),
                    file_option("html", "Write a self-contained HTML page"),
                ]),
            Command::new("fetch").about("Get test262 at the pinned commit, with git").args([
                suite.clone(),
                option("repository", "URL", "Where to get it from").default_value(fetch::REPOSITORY),
                option("commit", "HASH", "The commit to get").default_value(fetch::PINNED_COMMIT),
            ]),
            Command::new("worker").hide(true).args([suite, gc_stress, eager]),
        ])
}

fn parse_shard(text: &str) -> Fallible<Shard> {
    let numbers = text.split_once('/').and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
    match numbers {
        Some((number, count)) if (1..=count).contains(&number) => Ok(Shard { number, count }),
        _ => Err("expected I/N with I from 1 to N, such as 2/4".into()),
    }
}

fn parse_seconds(text: &str) -> Fallible<Duration> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or_else(|| "expected a number of seconds above 0".into())
}

fn optional<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Option<T> {
    matches.get_one(name).cloned()
}

fn given<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> T {
    optional(matches, name).expect("the argument is required or has a default")
}

fn list<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Vec<T> {
    matches.get_many(name).into_iter().flatten().cloned().collect()
}

/// Reads the arguments. For wrong usage, `--help` and `--version`, it prints and ends the process.
pub fn parse() -> Task {
    let matches = command().get_matches();
    match matches.subcommand() {
        Some(("compare", matches)) => Task::Compare(compare::Options {
            reports: list(matches, "reports"),
            verbose: matches.get_flag("verbose"),
            html: optional(matches, "html"),
        }),
        Some(("fetch", matches)) => Task::Fetch {
            suite: given(matches, "suite"),
            repository: given(matches, "repository"),
            commit: given(matches, "commit"),
        },
        Some((_, matches)) => Task::Work { suite: given(matches, "suite"), settings: settings(matches) },
        None => Task::Run(Box::new(run_options(&matches))),
    }
}

fn settings(matches: &ArgMatches) -> Settings {
    Settings { gc_stress: matches.get_flag("gc-stress"), is_eager: matches.get_flag("eager") }
}

fn run_options(matches: &ArgMatches) -> Options {
    let tables: Vec<String> = list(matches, "by");
    let jobs = optional(matches, "jobs").or_else(|| std::thread::available_parallelism().ok());
    Options {
        suite: given(matches, "suite"),
        paths: list(matches, "paths"),
        features: list(matches, "feature"),
        shard: optional(matches, "shard"),
        all: matches.get_flag("all"),
        engine: optional(matches, "engine"),
        jobs: jobs.map_or(1, NonZeroUsize::get),
        timeout: given(matches, "timeout"),
        settings: settings(matches),
        expectations: optional(matches, "expectations"),
        update: matches.get_flag("update"),
        tables: Dimension::ALL.into_iter().filter(|table| tables.iter().any(|name| name == table.name())).collect(),
        group: matches.get_flag("group"),
        verbose: matches.get_flag("verbose"),
        json: optional(matches, "json"),
        junit: optional(matches, "junit"),
        html: optional(matches, "html"),
        beside: list(matches, "beside"),
    }
}
