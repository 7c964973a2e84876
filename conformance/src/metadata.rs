//! The front matter of a test, which says how to run it.
//!
//! It is YAML, but most of it is prose, and the four keys that matter hold only plain words. Only those are read.

use crate::Fallible;

pub const TAIL_CALLS: &str = "tail-call-optimization";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Parse,
    Resolution,
    Runtime,
}

impl Phase {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Parse, Self::Resolution, Self::Runtime].into_iter().find(|phase| phase.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Parse => "parse",
            Self::Resolution => "resolution",
            Self::Runtime => "runtime",
        }
    }
}

/// The error that a test must end in.
#[derive(Debug, PartialEq, Eq)]
pub struct Negative {
    pub phase: Phase,
    pub constructor: String,
}

impl Negative {
    pub fn but_nothing_thrown(&self) -> String {
        format!("expected {} in the {} phase, but nothing was thrown", self.constructor, self.phase.name())
    }

    pub fn but_threw(&self, phase: Phase, exception: &str) -> String {
        let (expected, found) = (self.phase.name(), phase.name());
        format!("expected {} in the {expected} phase, but the {found} phase threw {exception}", self.constructor)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    AsWritten,
    Strict,
    Module,
}

impl Mode {
    /// What goes in front of the test's text.
    pub fn prologue(self) -> &'static str {
        if self == Self::Strict { "\"use strict\";\n" } else { "" }
    }
}

#[derive(Debug, Default)]
pub struct Metadata {
    pub features: Vec<String>,
    pub includes: Vec<String>,
    pub negative: Option<Negative>,
    /// The edition whose section numbers the test cites, by its `es5id` or `es6id`.
    pub cited_edition: Option<u16>,
    flags: Vec<String>,
}

impl Metadata {
    pub fn parse(source: &str) -> Fallible<Self> {
        let mut metadata = Self::default();
        let Some((_, rest)) = source.split_once("/*---") else { return Ok(metadata) };
        let (front_matter, _) = rest.split_once("---*/").ok_or("the front matter has no closing ---*/")?;
        for (key, lines) in entries(front_matter) {
            match key {
                "features" => metadata.features = words(&lines).map(String::from).collect(),
                "includes" => metadata.includes = words(&lines).map(String::from).collect(),
                "flags" => metadata.flags = words(&lines).map(String::from).collect(),
                "negative" => metadata.negative = Some(negative(&words(&lines).collect::<Vec<_>>())?),
                "es5id" => metadata.cited_edition = Some(2009),
                "es6id" => metadata.cited_edition = metadata.cited_edition.or(Some(2015)),
                _ => {}
            }
        }
        Ok(metadata)
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        self.flags.iter().any(|own| own == flag)
    }

    pub fn has_feature(&self, feature: &str) -> bool {
        self.features.iter().any(|own| own == feature)
    }

    pub fn modes(&self) -> &'static [Mode] {
        if self.has_flag("module") {
            &[Mode::Module]
        } else if self.has_flag("raw") || self.has_flag("noStrict") {
            &[Mode::AsWritten]
        } else if self.has_flag("onlyStrict") {
            &[Mode::Strict]
        } else {
            &[Mode::AsWritten, Mode::Strict]
        }
    }

    /// The names of the files under `harness/` that run before the test, in order.
    pub fn harness_files(&self) -> impl Iterator<Item = &str> {
        let standard =
            ["assert.js", "sta.js"].into_iter().chain(self.has_flag("async").then_some("doneprintHandle.js"));
        standard.chain(self.includes.iter().map(String::as_str)).filter(|_| !self.has_flag("raw"))
    }
}

/// What follows the front matter.
pub fn code_of(source: &str) -> &str {
    source.split_once("---*/").map_or(source, |(_, code)| code)
}

/// Each top-level key, with the rest of its line and the lines that belong to it.
fn entries(front_matter: &str) -> Vec<(&str, Vec<&str>)> {
    let lines = front_matter.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
    let indent = |line: &str| line.len() - line.trim_start().len();
    let margin = lines.clone().next().map_or(0, indent);
    let mut entries: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in lines {
        match (line.split_once(':').filter(|_| indent(line) <= margin), entries.last_mut()) {
            (Some((key, rest)), _) => entries.push((key.trim(), vec![rest])),
            (None, Some((_, lines))) => lines.push(line),
            (None, None) => {}
        }
    }
    entries
}

/// The scalars of a list or a map, in flow or block style.
fn words<'a>(lines: &[&'a str]) -> impl Iterator<Item = &'a str> {
    let uncommented = lines.iter().map(|line| line.split_once('#').map_or(*line, |(code, _)| code));
    let words = uncommented.flat_map(|line| line.split([' ', '\t', ',', ':', '[', ']', '{', '}', '"', '\'']));
    words.filter(|word| !matches!(*word, "" | "-"))
}

fn negative(words: &[&str]) -> Fallible<Negative> {
    let value = |key| words.chunks_exact(2).find(|pair| pair[0] == key).map(|pair| pair[1]);
    let phase = value("phase").and_then(Phase::named);
    Ok(Negative {
        phase: phase.ok_or("`negative` needs a phase of parse, resolution or runtime")?,
        constructor: value("type").ok_or("`negative` needs a type")?.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_are_read_in_flow_and_block_style() {
        let text = "/*---\nflags: [async,\n  'module'] # why\nfeatures:\n- let\n  - class-static-block\n---*/";
        let metadata = Metadata::parse(text).unwrap();
        assert_eq!(metadata.flags, ["async", "module"]);
        assert_eq!(metadata.features, ["let", "class-static-block"]);
    }

    #[test]
    fn keys_inside_prose_are_not_keys() {
        let metadata = Metadata::parse("/*---\rinfo: |\r  flags: [raw]\rincludes: [a.js]\r---*/").unwrap();
        assert!(!metadata.has_flag("raw"));
        assert_eq!(metadata.includes, ["a.js"]);
    }

    #[test]
    fn a_negative_test_needs_its_phase_and_type() {
        let metadata = Metadata::parse("/*---\nnegative:\n  type: TypeError\n  phase: runtime\n---*/").unwrap();
        assert_eq!(metadata.negative, Some(Negative { phase: Phase::Runtime, constructor: "TypeError".into() }));
        assert!(Metadata::parse("/*---\nnegative:\n  type: TypeError\n---*/").is_err());
    }
}
