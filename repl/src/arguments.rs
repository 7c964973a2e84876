//! The command line.

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use espalier_runtime::{NodeFlags, parse_env};

use crate::node_flags::{self, Sorted};
use crate::supervisor::Supervisor;

/// Where the program comes from.
pub enum Input {
    File(OsString),
    Stdin,
    Eval(String),
    /// Code whose value is to be printed.
    Print(String),
    /// Nothing was named.
    Unspecified,
}

/// What this process does with the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Program,
    /// It starts a process for the program, and another after each change.
    Watch,
    /// It starts a process for each test file.
    TestsApart,
    /// It runs all test files itself.
    TestsHere,
}

/// What the command has been asked to do.
pub struct Options {
    pub mode: Mode,
    pub input: Input,
    /// For the script.
    pub arguments: Vec<OsString>,
    pub script: bool,
    pub module: bool,
    pub commonjs: bool,
    pub check: bool,
    pub dump_tree: bool,
    pub interactive: bool,
    pub warn: bool,
    /// Whether to print the timeline.
    pub explain: bool,
    pub explain_only: Option<String>,
    pub explain_json: Option<(PathBuf, Arc<File>)>,
    pub tail_calls: bool,
    pub proposals: bool,
    pub gc_stress: bool,
    pub timeout: Option<Duration>,
    /// In megabytes.
    pub max_heap: Option<usize>,
    /// With those of `NODE_OPTIONS`.
    pub node_flags: NodeFlags,
    /// The options as they were written.
    pub written: Sorted,
    /// From `--env-file`.
    pub variables: Vec<(String, String)>,
    pub supervisor: Option<Arc<Supervisor>>,
}

impl Mode {
    /// Whether the limits and the explaining are for the processes that this one starts.
    pub fn delegates(self) -> bool {
        matches!(self, Self::Watch | Self::TestsApart)
    }
}

const AFTER_HELP: &str = "\
Node's flags, also from NODE_OPTIONS (docs/command.md has them all):
  -r, --require MODULE    Load MODULE first; --import does so for an ES module
  -C, --conditions NAME   Add a condition for the exports of packages
      --env-file FILE     Read environment variables from FILE
      --watch             Run the program again when one of its files changes
      --test [GLOB]...    Run test files; see --test-reporter, --test-name-pattern and docs/test-runner.md
      --enable-source-maps, --no-warnings, --input-type TYPE, --max-old-space-size MB

Exit status:
  0   the program ran to its end, unless it set another status
  1   an uncaught error, a syntax error, an unhandled rejection, or a limit was hit
  2   wrong usage
  7   a listener for an uncaught exception has itself thrown
  13  a top-level await can never settle";

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above 0, such as 5 or 0.5")
}

fn megabytes(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&size| size > 0).ok_or("expected a whole number of megabytes above 0, such as 256")
}

fn command() -> Command {
    let flag = |name: &'static str, help: &'static str| Arg::new(name).long(name).help(help).action(ArgAction::SetTrue);
    let option = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help).allow_hyphen_values(true)
    };
    Command::new("espalier")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Runs JavaScript")
        .override_usage(
            "espalier [OPTIONS] FILE [ARGS]...\n       espalier [OPTIONS] -e CODE [ARGS]...\n       espalier [OPTIONS]",
        )
        .after_help(AFTER_HELP)
        .disable_version_flag(true)
        .args([
            Arg::new("words")
                .value_name("FILE")
                .help("The file to run, or - for standard input. All that follows it goes to the program")
                .value_parser(value_parser!(OsString))
                .num_args(1..)
                .trailing_var_arg(true),
            option("eval", "CODE", "Run CODE").short('e'),
            option("print", "CODE", "Run CODE and print its value").short('p').conflicts_with("eval"),
            flag("script", "Run it as a classic global script"),
            flag("module", "Run it as an ES module, whatever its name or syntax")
                .conflicts_with_all(["script", "print"]),
            flag("check", "Only parse it, and report any syntax error").short('c'),
            flag("interactive", "Start the REPL, even on piped input, after FILE or CODE if there is one")
                .short('i')
                .conflicts_with_all(["check", "timeout"]),
            flag("warn", "Warn of each hazard of class fields that really happens"),
            flag("explain", "Print a timeline of classes, constructions and modules, and the warnings"),
            option("explain-only", "NAME", "Explain only the class NAME").allow_hyphen_values(false),
            option("explain-json", "FILE", "Write the events and warnings to FILE, as JSON Lines")
                .allow_hyphen_values(false)
                .value_parser(value_parser!(PathBuf)),
            option("timeout", "SECONDS", "Stop the program after this time").value_parser(seconds),
            option(
                "max-heap",
                "MB",
                "Stop the program when its live data outgrows this size [default: 4096, or what ulimit allows]",
            )
            .value_parser(megabytes),
            flag("tail-calls", "Make proper tail calls in strict code; they leave no frame in stack traces"),
            flag("proposals", "Turn on proposed features, such as import defer (docs/proposals.md)"),
            flag("gc-stress", "Collect garbage at nearly every safe point").hide(true),
            flag("dump-tree", "Only print its tree, with its scopes").hide(true).conflicts_with("interactive"),
            Arg::new("version")
                .long("version")
                .short('v')
                .short_alias('V')
                .help("Print version")
                .action(ArgAction::Version),
        ])
}

/// The command line without Node's flags.
struct OwnFlags {
    /// `None` if it starts with a file. The rest is then the program's, and clap need not be set up.
    matches: Option<ArgMatches>,
    words: Vec<OsString>,
}

impl OwnFlags {
    fn parse(mut line: Vec<OsString>) -> Self {
        if line.get(1).is_some_and(|first| !first.as_encoded_bytes().starts_with(b"-")) {
            return Self { matches: None, words: line.split_off(1) };
        }
        let mut matches = command().get_matches_from(line);
        let words = matches.remove_many("words").into_iter().flatten().collect();
        Self { matches: Some(matches), words }
    }

    fn is_given(&self, name: &str) -> bool {
        self.matches.as_ref().is_some_and(|matches| matches.value_source(name) == Some(ValueSource::CommandLine))
    }

    fn take<T: Clone + Send + Sync + 'static>(&mut self, name: &str) -> Option<T> {
        self.matches.as_mut()?.remove_one(name)
    }
}

impl Options {
    /// Reads the command line. For wrong usage, `--help` and `--version`, it prints and ends the process.
    pub fn parse() -> Self {
        let supervisor = Supervisor::find().map(Arc::new);
        let mut written = node_flags::sort(std::env::args_os()).unwrap_or_else(|error| refuse(&error.to_string()));
        let own = OwnFlags::parse(std::mem::take(&mut written.rest));
        Self::from_flags(own, written, supervisor)
    }

    fn from_flags(mut own: OwnFlags, written: Sorted, supervisor: Option<Arc<Supervisor>>) -> Self {
        let (node_flags, variables) = read_environment(&written.node_flags);
        let mode = choose_mode(&node_flags, &own, supervisor.is_some());
        let mut words = std::mem::take(&mut own.words).into_iter().peekable();
        let names_file = matches!(mode, Mode::Program | Mode::Watch);
        let code = own.take("eval").map(Input::Eval).or_else(|| own.take("print").map(Input::Print));
        let input = code.unwrap_or_else(|| match words.next_if(|_| names_file) {
            Some(word) if word == "-" => Input::Stdin,
            Some(word) => Input::File(word),
            None => Input::Unspecified,
        });
        let input_type = node_flags.value("input-type").filter(|_| names_file && !matches!(input, Input::File(_)));
        if mode == Mode::Watch && !matches!(input, Input::File(_)) {
            refuse("--watch needs a file to run");
        } else if input_type == Some("module") && matches!(input, Input::Print(_)) {
            refuse("--print cannot be used with --input-type=module, since a module has no value");
        }
        let old_space = node_flags.value("max-old-space-size").and_then(|size| megabytes(size).ok());
        let explain_only = own.take::<String>("explain-only");
        let explain_json = own.take::<PathBuf>("explain-json").map(|path| {
            let file = Arc::new(create_event_log(&path));
            (path, file)
        });
        Self {
            mode,
            warn: own.is_given("warn"),
            explain: own.is_given("explain") || explain_only.is_some() && explain_json.is_none(),
            explain_only,
            explain_json,
            input,
            arguments: words.collect(),
            script: own.is_given("script"),
            module: own.is_given("module") || input_type == Some("module"),
            commonjs: input_type == Some("commonjs"),
            interactive: own.is_given("interactive"),
            check: own.is_given("check"),
            dump_tree: own.is_given("dump-tree"),
            tail_calls: own.is_given("tail-calls"),
            proposals: own.is_given("proposals"),
            gc_stress: own.is_given("gc-stress"),
            timeout: own.take("timeout"),
            max_heap: own.take("max-heap").or(old_space),
            node_flags,
            written,
            variables,
            supervisor,
        }
    }
}

/// Gives all of Node's flags, with those of `NODE_OPTIONS` first, and the variables of the files that they name.
fn read_environment(given: &NodeFlags) -> (NodeFlags, Vec<(String, String)>) {
    let required = given.values("env-file").map(|path| (path, true));
    let mut variables = Vec::new();
    for (path, is_required) in given.values("env-file-if-exists").map(|path| (path, false)).chain(required) {
        match std::fs::read(path) {
            Ok(bytes) => variables.extend(parse_env(&String::from_utf8_lossy(&bytes))),
            Err(error) if is_required || error.kind() != std::io::ErrorKind::NotFound => {
                refuse(&format!("--env-file cannot read {path}: {error}"))
            }
            Err(_) => crate::run::complain(&format!("{path} not found. Continuing without it.\n")),
        }
    }
    let from_files = || variables.iter().rfind(|(name, _)| name == "NODE_OPTIONS").map(|(_, text)| text.clone());
    let text = std::env::var_os("NODE_OPTIONS").map(|text| text.to_string_lossy().into_owned()).or_else(from_files);
    let first = NodeFlags::from_node_options(&text.unwrap_or_default());
    (first.unwrap_or_else(|error| refuse(&error.to_string())).followed_by(given), variables)
}

/// A supervised process may still find `--watch` in `NODE_OPTIONS`.
fn choose_mode(flags: &NodeFlags, own: &OwnFlags, is_supervised: bool) -> Mode {
    let has_paths = flags.value("watch-path").is_some();
    let watches = !is_supervised && (flags.is_on("watch") || has_paths);
    let (mode, flag) = match flags.is_on("test") {
        true if has_paths => refuse("--test cannot be used with --watch-path"),
        true if watches && flags.is_on("test-force-exit") => refuse("--watch cannot be used with --test-force-exit"),
        true if !watches && flags.value("test-isolation") == Some("none") => (Mode::TestsHere, "--test"),
        true => (Mode::TestsApart, "--test"),
        false if watches => (Mode::Watch, "--watch"),
        false => return Mode::Program,
    };
    let is_given = |name: &&str| own.is_given(name);
    let kinds = ["script", "module"].into_iter().filter(|_| mode != Mode::Watch);
    if let Some(other) = ["eval", "print", "check", "interactive", "dump-tree"].into_iter().chain(kinds).find(is_given)
    {
        refuse(&format!("{flag} cannot be used with --{other}"));
    }
    mode
}

fn create_event_log(path: &Path) -> File {
    // Whoever forgets the FILE of `--explain-json` names the program in its place.
    if path.extension().is_some_and(|extension| ["js", "mjs", "cjs"].iter().any(|script| extension == *script)) {
        refuse(&format!("--explain-json would overwrite {}; name a file for the events first", path.display()));
    }
    File::create(path).unwrap_or_else(|error| refuse(&format!("cannot write {}: {error}", path.display())))
}

/// Says what is wrong with the command line, and ends the process with status 2.
pub fn refuse(message: &str) -> ! {
    command().error(clap::error::ErrorKind::MissingRequiredArgument, message).exit()
}
