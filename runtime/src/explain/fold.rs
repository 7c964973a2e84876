//! Folds the repeats among the lines that follow one another in the timeline.
//!
//! Lines with the same subject and place are repeats. A few are shown, if their values or their steps differ. The rest
//! are only counted, so a loop needs no more memory than one pass through it.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::line::Line;

/// Of the repeats that take the same steps with other values.
const MOST_ALIKE: usize = 3;
/// Of all the repeats of a line.
const MOST_SHOWN: usize = 8;

/// What tells a line, with all below it, from others.
#[derive(Clone, Copy)]
pub(super) struct Print {
    /// Its subject and place.
    head: u64,
    /// Those of the lines below it too.
    pub steps: u64,
    /// All the values too.
    values: u64,
}

fn hash(what: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    what.hash(&mut hasher);
    hasher.finish()
}

impl Print {
    pub fn of(line: &Line, below: &Folder) -> Self {
        let place = line.site.as_ref().map(|site| (site.source().name(), site.line(), site.column()));
        let head = hash((&line.subject, place));
        Self {
            head,
            steps: hash((head, below.steps, line.alert.is_some())),
            values: hash((&line.detail, below.values)),
        }
    }
}

#[derive(Default)]
pub(super) struct Folder {
    /// The lines that have been shown, by their head.
    shown: HashMap<u64, Vec<Print>>,
    /// The first of each run of repeats that has not been reported, with their head and count.
    held: Vec<(u64, Line, u64)>,
    steps: u64,
    values: u64,
}

impl Folder {
    /// Gives the line back if it is to be shown, after the counts of the repeats before it.
    pub fn admit(&mut self, line: Line, print: Print) -> Option<impl Iterator<Item = Line> + use<>> {
        let shown = self.shown.entry(print.head).or_default();
        let alike = || shown.iter().filter(|other| other.steps == print.steps);
        if shown.len() == MOST_SHOWN || alike().count() == MOST_ALIKE || alike().any(|it| it.values == print.values) {
            match self.held.iter_mut().find(|(head, ..)| *head == print.head) {
                Some((.., count)) => *count += 1,
                None => self.held.push((print.head, line, 1)),
            }
            return None;
        }
        if alike().next().is_none() {
            self.steps = hash((self.steps, print.steps));
        }
        self.values = hash((self.values, print.values));
        shown.push(print);
        Some(self.counts().chain([line]))
    }

    /// A line for each run of repeats since the last one that was shown.
    pub fn counts(&mut self) -> impl Iterator<Item = Line> + use<> {
        std::mem::take(&mut self.held).into_iter().map(|(_, line, count)| {
            let mut summary = Line::new(line.subject, format!(" … {}", counted(count, "time")));
            summary.site = line.site;
            summary
        })
    }
}

/// As in `1,200 more steps`.
pub(super) fn counted(count: u64, noun: &str) -> String {
    let mut digits = count.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    format!("{digits} more {noun}{}", if count == 1 { "" } else { "s" })
}
