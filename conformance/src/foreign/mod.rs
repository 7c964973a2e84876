//! Runs tests on another engine, through its command line: one process for each mode of each file.

mod abilities;
mod command;
mod process;
mod program;
mod scratch;
mod transcript;

use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use abilities::{ABILITIES, GLOBAL_SCRIPT};
pub use command::EngineCommand;
use process::Ending;
use program::{Case, Route};
use scratch::Scratch;
use transcript::Transcript;

use crate::Fallible;
use crate::metadata::{Metadata, Mode, Phase};
use crate::results::{Failure, FailureKind, Outcome};
use crate::suite::{self, Suite};

/// A probe gets at least this long, so that a short `--timeout` is not taken for something that the engine lacks.
const PROBE_TIME: Duration = Duration::from_secs(10);

pub struct ForeignEngine<'a> {
    command: &'a EngineCommand,
    suite: &'a Suite,
    timeout: Duration,
    scratch: Scratch,
    route: Route,
    /// For each of [`ABILITIES`], whether the engine has it. Each is probed when a test first needs it.
    abilities: [OnceLock<Fallible<bool>>; ABILITIES.len()],
}

impl<'a> ForeignEngine<'a> {
    /// Finds a way to have the engine run a global script.
    pub fn start(command: &'a EngineCommand, suite: &'a Suite, timeout: Duration) -> Fallible<Self> {
        let scratch = Scratch::new()?;
        process::clean_up_on_signals(scratch.root().into())?;
        let abilities = std::array::from_fn(|_| OnceLock::new());
        let mut engine = Self { command, suite, timeout, scratch, route: Route::Whole, abilities };
        let mut reason = String::new();
        for route in Route::ALL {
            engine.route = route;
            match engine.probe("running a script", GLOBAL_SCRIPT)? {
                None => return Ok(engine),
                Some(failure) => reason = failure.message,
            }
        }
        Err(format!(
            "`{command}` did not run a file as a global script that can print: {reason}\n\
             The file's name is added at the end of the command, or stands in for a word {{}}."
        ))
    }

    /// Gives the failure, if there is one.
    fn probe(&self, purpose: &str, text: &str) -> Fallible<Option<Failure>> {
        let metadata = Metadata::parse(text)?;
        let file = self.scratch.new_file(self.scratch.root(), "js", text)?;
        let case = Case { file: &file, text, metadata: &metadata, harness: &[] };
        match self.run_modes(&case, self.timeout.max(PROBE_TIME))? {
            Some(failure) if failure.kind == FailureKind::Timeout => {
                Err(format!("`{}` {} in a check of {purpose}", self.command, failure.message))
            }
            failure => Ok(failure),
        }
    }

    /// An error is one of the runner or the machine, and not of the test.
    pub fn run(&self, name: &str) -> Fallible<Outcome> {
        let original = self.suite.file(name);
        let (text, metadata, harness) = match self.read(&original) {
            Ok(parts) => parts,
            Err(message) => return Ok(Outcome::Failed(message.into())),
        };
        let texts = harness.iter().map(|(_, text)| text.as_str()).chain([text.as_str()]);
        for (ability, is_there) in ABILITIES.iter().zip(&self.abilities) {
            let probe = || self.probe(ability.name, ability.probe).map(|failure| failure.is_none());
            if ability.is_needed_by(&metadata, texts.clone()) && !is_there.get_or_init(probe).clone()? {
                return Ok(Outcome::Skipped(format!("the host lacks {}", ability.name)));
            }
        }
        let file = match metadata.has_flag("module") || text.contains("import") {
            true => self.scratch.copy_with_neighbours(&original)?,
            false => self.scratch.root().join(original.file_name().unwrap_or_default()),
        };
        let case = Case { file: &file, text: &text, metadata: &metadata, harness: &harness };
        Ok(self.run_modes(&case, self.timeout)?.map_or(Outcome::Passed, Outcome::Failed))
    }

    fn read(&self, file: &Path) -> Fallible<(String, Metadata, Vec<program::HarnessFile>)> {
        let text = suite::read(file)?;
        let metadata = Metadata::parse(&text)?;
        let files = metadata.harness_files().map(|name| self.suite.root.join("harness").join(name));
        let harness = files.map(|file| suite::read(&file).map(|text| (file, text))).collect::<Fallible<_>>()?;
        Ok((text, metadata, harness))
    }

    /// Stops at the first mode that fails.
    fn run_modes(&self, case: &Case<'_>, timeout: Duration) -> Fallible<Option<Failure>> {
        let deadline = Instant::now().checked_add(timeout);
        for (index, &mode) in case.metadata.modes().iter().enumerate() {
            let (ending, transcript) = self.run_once(case, mode, deadline)?;
            let failure = match ending {
                Ending::TimedOut => Some(Failure::timeout(timeout)),
                Ending::Exited(status) if status.code().is_none() => Some(transcript.crash(status)),
                Ending::Exited(status) => {
                    let is_bare = self.route.is_bare(case.metadata);
                    let phase = self.phase_of_silent_error(case, mode, &transcript, deadline)?;
                    transcript.judge(case.metadata, status, is_bare, phase).err()
                }
            };
            if let Some(failure) = failure {
                let place = (index > 0).then(|| "strict mode only".into());
                return Ok(Some(Failure { place, message: self.scratch.hide_in(&failure.message), ..failure }));
            }
        }
        Ok(None)
    }

    fn run_once(&self, case: &Case<'_>, mode: Mode, deadline: Option<Instant>) -> Fallible<(Ending, Transcript)> {
        let program = program::assemble(&self.scratch, self.route, case, mode)?;
        process::run(self.command.with_last(program.main().as_os_str()), deadline)
    }

    /// The phase of a negative script's error, on a route that does not tell it.
    fn phase_of_silent_error(
        &self,
        case: &Case<'_>,
        mode: Mode,
        transcript: &Transcript,
        deadline: Option<Instant>,
    ) -> Fallible<Phase> {
        let Some(negative) = &case.metadata.negative else { return Ok(Phase::Runtime) };
        if case.metadata.has_flag("raw") {
            // Nothing may be added to its text, so only the type can be checked.
            return Ok(negative.phase);
        } else if transcript.has_started {
            return Ok(Phase::Runtime);
        } else if negative.phase == Phase::Parse || transcript.tells_phase() {
            return Ok(Phase::Parse);
        }
        // A clash of global declarations also throws before the first statement, but not inside a function.
        let text = format!("(function () {{\n{}\n}});", case.text);
        let (_, wrapped) = self.run_once(&Case { text: &text, ..*case }, mode, deadline)?;
        Ok(if wrapped.has_started { Phase::Runtime } else { Phase::Parse })
    }
}
