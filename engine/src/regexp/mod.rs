//! Regular expressions, from pattern text to matches. Nothing here knows about JavaScript values.
//!
//! The [`parser`] builds a flat [`tree`], the [`compiler`] turns it into a [`program`], and the [`matcher`]
//! backtracks over that. None of them recurses, so a pattern may nest to any depth.

mod captures;
mod case;
mod charset;
mod class;
mod compiler;
mod flags;
mod matcher;
mod next;
mod parser;
mod program;
mod property;
mod start;
#[cfg(test)]
mod tests;
mod text;
mod tree;

pub(crate) use captures::Captures;
pub(crate) use flags::Flags;
pub(crate) use matcher::{MatchError, Matcher};
pub(crate) use parser::MAX_SIZE;
pub(crate) use tree::GroupName;

/// About what compiling takes for each unit of a pattern.
pub(crate) const COMPILER_BYTES_PER_UNIT: usize = 96;

/// A compiled pattern.
pub(crate) struct Regex {
    program: program::Program,
    start: start::Start,
    names: Vec<GroupName>,
    group_count: usize,
    unicode: bool,
}

impl Regex {
    /// Compiles `pattern`. The error is the message of a `SyntaxError`.
    pub(crate) fn new(pattern: &[u16], flags: Flags) -> Result<Self, String> {
        let tree = parse(pattern, flags)?;
        let summaries = next::summarize(&tree, next::Position::Anywhere);
        Ok(Self {
            program: compiler::compile(&tree, &summaries),
            start: start::Start::new(&tree, &summaries),
            group_count: tree.group_count as usize,
            names: tree.names,
            unicode: flags.either_unicode(),
        })
    }

    /// The group names, in the order in which they first appear.
    pub(crate) fn names(&self) -> &[GroupName] {
        &self.names
    }

    /// How many groups there are, counting the whole match.
    pub(crate) fn group_count(&self) -> usize {
        self.group_count
    }

    /// Roughly how many bytes the compiled form takes.
    pub(crate) fn size(&self) -> usize {
        size_of::<Self>() + self.program.size()
    }
}

/// Checks a regular expression literal. The error is the message of a `SyntaxError`.
pub(crate) fn validate(pattern: &[u16], flags: &str) -> Result<(), String> {
    let flags = Flags::parse(flags.encode_utf16()).ok_or("Invalid regular expression flags")?;
    // Working out the other cases of each character takes most of the time. It can only make a pattern too large, and
    // not a short one.
    if pattern.len() <= 1000 && parser::parse(pattern, flags.without(Flags::IGNORE_CASE)).is_ok() {
        return Ok(());
    }
    parse(pattern, flags).map(drop)
}

fn parse(pattern: &[u16], flags: Flags) -> Result<tree::Tree, String> {
    const LONGEST_QUOTE: usize = 1000;
    parser::parse(pattern, flags).map_err(|reason| {
        let quote = String::from_utf16_lossy(&pattern[..pattern.len().min(LONGEST_QUOTE)]);
        let cut = if pattern.len() > LONGEST_QUOTE { "..." } else { "" };
        format!("Invalid regular expression: /{quote}{cut}/{flags}: {reason}")
    })
}
