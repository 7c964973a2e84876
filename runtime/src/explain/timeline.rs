//! Gathers events into trees, and draws each tree when its outermost step is over.

use std::collections::HashSet;
use std::fmt::Write;

use espalier_engine::{Event, Step};

use super::filter::module_of;
use super::fold::{Folder, Print, counted};
use super::line::Line;
use crate::report::{short_name, width};

/// Deeper steps are only counted.
const DEEPEST: usize = 24;
/// And so are those of a tree that has this many lines.
const MOST_LINES: usize = 2000;
/// Where the places start, unless the text reaches further.
const PLACE_COLUMN: usize = 64;

/// A step that is not over.
struct Open {
    line: Line,
    folder: Folder,
    /// How many lines of the tree were kept before it.
    lines_before: usize,
    /// How many steps in it have no line.
    left_out: u64,
}

#[derive(Default)]
pub(super) struct Timeline {
    colors: bool,
    /// The modules whose code is running. What they do is drawn as their branches.
    modules: Vec<String>,
    outermost: Folder,
    open: Vec<Open>,
    /// How many open steps have no line.
    unrecorded: usize,
    lines: usize,
    /// The prints of the constructions that this tree shows in full.
    spelt_out: HashSet<u64>,
    text: String,
    after_tree: String,
}

impl Timeline {
    pub fn new(colors: bool) -> Self {
        Self { colors, ..Self::default() }
    }

    /// The text that is ready.
    pub fn take_text(&mut self) -> Option<String> {
        if self.open.is_empty() {
            self.text += &std::mem::take(&mut self.after_tree);
        }
        (!self.text.is_empty()).then(|| std::mem::take(&mut self.text))
    }

    /// Holds a report back until the steps that it is about have been drawn.
    pub fn add_after_tree(&mut self, report: &str) {
        self.after_tree += report;
    }

    pub fn add(&mut self, event: &Event) {
        let is_full = self.unrecorded > 0 || self.open.len() == DEEPEST || self.lines >= MOST_LINES;
        match (&event.step, self.open.last_mut()) {
            (Step::End(_), _) if self.unrecorded > 0 => self.unrecorded -= 1,
            (Step::End(outcome), Some(open)) => {
                let last = open.line.end(outcome);
                self.close(last);
            }
            (Step::Hazard { note, .. }, Some(open)) if self.unrecorded == 0 => open.line.alert = Some(note.clone()),
            (step, Some(open)) if is_full => {
                open.left_out += 1;
                self.unrecorded += usize::from(step.opens());
            }
            (step, _) => match (Line::of(event), module_of(step)) {
                (None, _) => {}
                (Some(line), Some(module)) if self.open.is_empty() => self.add_module_step(step, module, &line),
                (Some(line), _) if step.opens() => {
                    self.open.push(Open { line, folder: Folder::default(), lines_before: self.lines, left_out: 0 });
                }
                (Some(line), _) => self.place(Print::of(&line, &Folder::default()), line, self.lines),
            },
        }
    }

    fn add_module_step(&mut self, step: &Step, module: &str, line: &Line) {
        self.count_repeats();
        let stops = matches!(step, Step::ModuleAwaits(_) | Step::ModuleEnds(..));
        let is_last = stops && self.modules.last().is_some_and(|running| running == module);
        self.draw_outermost(line, is_last);
        if is_last {
            self.modules.pop();
        } else if matches!(step, Step::ModuleStarts(_) | Step::ModuleResumes(_)) {
            self.modules.push(module.into());
        }
    }

    fn close(&mut self, last: Option<Line>) {
        if let Some(open) = self.open.last_mut() {
            open.line.children.extend(open.folder.counts());
            if open.left_out > 0 {
                open.line.children.push(Line::new("… ", counted(open.left_out, "step")));
            }
        }
        if let Some(last) = last {
            self.place(Print::of(&last, &Folder::default()), last, self.lines);
        }
        let Some(Open { mut line, folder, lines_before, .. }) = self.open.pop() else { return };
        let print = Print::of(&line, &folder);
        // A recursive constructor takes the same steps in many branches.
        if line.subject.starts_with("new ") && !self.spelt_out.insert(print.steps) {
            line.children.clear();
            line.detail += ", as above";
            self.lines = lines_before;
        }
        self.place(print, line, lines_before);
    }

    /// Puts a finished line below the innermost open step, or draws it if there is none.
    fn place(&mut self, print: Print, line: Line, lines_before: usize) {
        let Some(parent) = self.open.last_mut() else {
            for line in self.outermost.admit(line, print).into_iter().flatten() {
                self.draw_outermost(&line, false);
            }
            self.lines = 0;
            return self.spelt_out.clear();
        };
        match parent.folder.admit(line, print) {
            Some(lines) => {
                parent.line.children.extend(lines);
                self.lines += 1;
            }
            None => self.lines = lines_before,
        }
    }

    /// Says how often the outermost lines have been repeated since the last one that was drawn.
    pub fn count_repeats(&mut self) {
        self.outermost.counts().for_each(|line| self.draw_outermost(&line, false));
    }

    fn draw_outermost(&mut self, line: &Line, is_last: bool) {
        match self.modules.len().checked_sub(1) {
            Some(outer) => self.draw_branch(line, &"│  ".repeat(outer.min(DEEPEST)), is_last),
            None => self.draw(line, "", ""),
        }
    }

    fn draw_branch(&mut self, line: &Line, trunk: &str, is_last: bool) {
        let (fork, stem) = if is_last { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        self.draw(line, &format!("{trunk}{fork}"), &format!("{trunk}{stem}"));
    }

    fn draw(&mut self, line: &Line, lead: &str, trunk: &str) {
        let [dim, yellow, plain] = if self.colors { ["\x1b[2m", "\x1b[1;33m", "\x1b[0m"] } else { [""; 3] };
        let Line { subject, detail, .. } = line;
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{dim}{lead}{plain}{subject}{detail}");
        if let Some(site) = &line.site {
            let gap = " ".repeat(PLACE_COLUMN.saturating_sub(width(lead) + width(subject) + width(detail)).max(2));
            let _ = write!(self.text, "{gap}{dim}{}:{}{plain}", short_name(site.source().name()), site.line());
        }
        if let Some(alert) = &line.alert {
            let _ = write!(self.text, "  {yellow}! {alert}{plain}");
        }
        self.text.push('\n');
        for (index, child) in line.children.iter().enumerate() {
            self.draw_branch(child, trunk, index + 1 == line.children.len());
        }
    }
}
