//! Takes Node's flags out of the command line before clap reads the rest, so that they cost a plain start nothing.

use std::ffi::OsString;

use espalier_runtime::{FlagError, NodeFlags};

/// Espalier's own long options that are followed by a value.
const WITH_VALUE: &[&str] = &["--eval", "--print", "--explain-only", "--explain-json", "--timeout", "--max-heap"];
/// These would harm a program that is started with `process.execArgv`, as `fork` does.
const NOT_INHERITED: &[&str] = &["--explain-json", "--script", "--module"];

#[derive(Default)]
pub struct Sorted {
    pub node_flags: NodeFlags,
    /// For clap, with the command's name.
    pub rest: Vec<OsString>,
    /// Each option as it was written, with its value if that is a word of its own.
    options: Vec<Vec<String>>,
}

fn name_of(option: &[String]) -> &str {
    option[0].split('=').next().unwrap_or_default()
}

impl Sorted {
    pub fn all_options(&self) -> Vec<String> {
        self.options.concat()
    }

    /// For `process.execArgv`.
    pub fn inherited_options(&self) -> Vec<String> {
        let logs = self.options.iter().any(|option| name_of(option) == "--explain-json");
        let prints = self.options.iter().any(|option| name_of(option) == "--explain");
        // Beside `--explain-json` it only narrows the log, but by itself it would print the timeline.
        let is_kept = |name: &str| !NOT_INHERITED.contains(&name) && (name != "--explain-only" || prints || !logs);
        self.options.iter().filter(|option| is_kept(name_of(option))).flatten().cloned().collect()
    }
}

fn has_value(word: &str) -> bool {
    let ends_cluster = !word.starts_with("--") && word.find(['e', 'p']) == Some(word.len() - 1);
    ends_cluster || WITH_VALUE.contains(&word)
}

fn is_option(word: &OsString) -> bool {
    word.to_str().is_some_and(|word| word.starts_with('-') && word != "-" && word != "--")
}

pub fn sort(words: impl Iterator<Item = OsString>) -> Result<Sorted, FlagError> {
    let mut words = words.peekable();
    let mut sorted = Sorted { rest: words.next().into_iter().collect(), ..Sorted::default() };
    let lossy = |word: &OsString| word.to_string_lossy().into_owned();
    while let Some(word) = words.next_if(is_option) {
        let text = lossy(&word);
        let mut option = vec![text.clone()];
        let next = || words.next().as_ref().map(lossy).inspect(|value| option.push(value.clone()));
        if !sorted.node_flags.take(&text, next)? {
            let prints = matches!(&*text, "-p" | "--print");
            option.extend(words.next_if(|next| prints && (next == "-e" || next == "--eval")).as_ref().map(lossy));
            let value = words.next_if(|_| text == "-pe" || has_value(&text));
            option.extend(value.as_ref().map(lossy));
            let eval = sorted.rest.iter().position(|word| word == "-e" || word == "--eval");
            match eval.filter(|_| prints && value.is_none()) {
                Some(at) => sorted.rest[at] = word,
                None => sorted.rest.extend([if text == "-pe" { "-p".into() } else { word }].into_iter().chain(value)),
            }
        }
        sorted.options.push(option);
    }
    sorted.rest.extend(words);
    Ok(sorted)
}
