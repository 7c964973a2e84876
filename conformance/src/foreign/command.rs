//! The command line of another engine. No shell ever sees it.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use super::process::{self, Ending};
use crate::Fallible;

/// The word that the file's name replaces.
const PLACEHOLDER: &str = "{}";
const VERSION_TIME: Duration = Duration::from_secs(10);

#[derive(Clone)]
pub struct EngineCommand {
    program: String,
    arguments: Vec<String>,
}

impl EngineCommand {
    /// Splits `text` into words at spaces, with a shell's quotes and backslashes. The name of a file is one word.
    pub fn parse(text: &str) -> Fallible<Self> {
        let words = if Path::new(text).is_file() { Some(vec![text.into()]) } else { shlex::split(text) };
        let mut words = words.ok_or("a quote is not closed")?.into_iter();
        Ok(Self { program: words.next().ok_or("the command is empty")?, arguments: words.collect() })
    }

    /// The command, with `last` at its end or in the placeholder's stead.
    pub(super) fn with_last(&self, last: &OsStr) -> Command {
        let mut command = Command::new(&self.program);
        command.args(self.arguments.iter().map(|word| if word == PLACEHOLDER { last } else { word.as_ref() }));
        if !self.arguments.iter().any(|word| word == PLACEHOLDER) {
            command.arg(last);
        }
        command
    }

    /// What reports call the engine: the command without the program's folder.
    pub fn name(&self) -> String {
        let program = Path::new(&self.program).file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self { program, arguments: self.arguments.clone() }.to_string()
    }

    /// What the command, or else its program alone, answers to `--version`.
    pub fn version(&self) -> Option<String> {
        let alone = Self { program: self.program.clone(), arguments: Vec::new() };
        [self, &alone].into_iter().find_map(|command| {
            let deadline = Instant::now().checked_add(VERSION_TIME);
            let (ending, transcript) = process::run(command.with_last("--version".as_ref()), deadline).ok()?;
            let words: Vec<_> = transcript.output.iter().flat_map(|line| line.split_whitespace()).collect();
            let is_number = |word: &str| word.trim_start_matches('v').starts_with(|first: char| first.is_ascii_digit());
            // An engine that does not know the option may still give its version above its help.
            let number = match ending {
                Ending::Exited(status) if status.success() => *words.iter().find(|word| is_number(word))?,
                _ => words.windows(2).find(|pair| pair[0] == "version" && is_number(pair[1]))?[1],
            };
            Some(number.trim_start_matches('v').into())
        })
    }
}

impl std::fmt::Display for EngineCommand {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.program)?;
        self.arguments.iter().try_for_each(|word| write!(formatter, " {word}"))
    }
}
