//! The frame of a report: its heading, the source line with its carets, and the notes under that.

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use espalier_engine::CallSite;
use unicode_width::UnicodeWidthChar;

use crate::node::source_maps::SourceMaps;

/// How many characters of a long line are shown on each side of the place, and of the place itself.
const CONTEXT: usize = 50;
const LONGEST_LINE: usize = 160;

const RED: &str = "1;31";
const YELLOW: &str = "1;33";
const BLUE: &str = "1;34";
const BOLD: &str = "1";
const DIM: &str = "2";

/// A report in the making.
pub(super) struct Page {
    pub text: String,
    pub colors: bool,
    /// The width of the last line number.
    gutter: usize,
    /// The style of the heading and the carets.
    accent: &'static str,
    maps: Rc<SourceMaps>,
}

/// A place as it is shown.
struct Spot {
    file: String,
    line: u32,
    column: u32,
    /// The text of the line, and the range of bytes in it to mark.
    text: String,
    range: Range<usize>,
}

/// The word that starts at a column, which counts code units from 1, or else the one character there.
fn word_at(text: &str, column: u32) -> Range<usize> {
    let mut units = 0;
    let start = text.find(|character: char| {
        units += character.len_utf16();
        units >= column as usize
    });
    let rest = &text[start.unwrap_or(text.len())..];
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').unwrap_or(rest.len());
    let start = text.len() - rest.len();
    start..start + word.max(rest.chars().next().map_or(0, char::len_utf8))
}

/// A file's name as people like to read it: from the working folder, if it is in there.
pub(crate) fn short_name(name: &str) -> String {
    let folder = std::env::current_dir().ok().filter(|folder| folder.parent().is_some());
    let relative = folder.and_then(|folder| Path::new(name).strip_prefix(folder).ok());
    relative.map_or_else(|| name.into(), |path| path.display().to_string())
}

/// Whether the source of this name is one of the host's own modules.
pub(crate) fn is_built_in(name: &str) -> bool {
    name.starts_with("node:")
}

/// Control characters would move the cursor away from the carets.
fn printable(text: &str) -> String {
    text.replace('\t', "    ").replace(char::is_control, "\u{FFFD}")
}

/// How many columns of a terminal it takes.
pub(crate) fn width(text: &str) -> usize {
    text.chars().filter_map(UnicodeWidthChar::width).sum()
}

fn keep_start(text: &str) -> String {
    text.char_indices().nth(CONTEXT).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

fn keep_end(text: &str) -> String {
    text.char_indices().nth_back(CONTEXT).map_or_else(|| text.into(), |(start, _)| format!("…{}", &text[start..]))
}

impl Page {
    pub fn new(colors: bool) -> Self {
        Self { text: String::new(), colors, gutter: 1, accent: RED, maps: Rc::default() }
    }

    /// Has it show original places, where source maps are on.
    pub fn with_maps(self, maps: Rc<SourceMaps>) -> Self {
        Self { maps, ..self }
    }

    /// The original place if its text is at hand, or else the place itself.
    fn locate(&self, site: &CallSite) -> Spot {
        if let Some(origin) = self.maps.origin(site)
            && let Some(text) = self.maps.line_at(&origin)
        {
            let range = word_at(&text, origin.column);
            return Spot { file: origin.file, line: origin.line, column: origin.column, text, range };
        }
        let (text, range) = site.excerpt();
        Spot { file: site.source().name().into(), line: site.line(), column: site.column(), text, range }
    }

    pub fn for_warning(colors: bool) -> Self {
        Self { accent: YELLOW, ..Self::new(colors) }
    }

    fn paint(&self, style: &str, text: &str) -> String {
        if self.colors { format!("\x1b[{style}m{text}\x1b[0m") } else { text.into() }
    }

    fn line(&mut self, line: std::fmt::Arguments<'_>) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{line}");
    }

    pub fn heading(&mut self, lead: &str, name: &str, message: &str) {
        let name = self.paint(self.accent, name);
        let separator = if message.is_empty() { "" } else { ": " };
        self.line(format_args!("{lead}{name}{separator}{}", message.trim_end_matches('\n')));
        self.gutter = 1;
    }

    pub fn plain(&mut self, text: &str) {
        self.line(format_args!("{text}"));
        self.gutter = 1;
    }

    /// Shows the innermost place that is not in a built-in module.
    pub fn excerpt(&mut self, sites: &[CallSite]) {
        if let Some(site) = sites.iter().find(|site| !is_built_in(site.source().name())) {
            self.labelled(site, "");
        }
    }

    /// Makes room for the line numbers of several places.
    pub fn align_for(&mut self, site: &CallSite) {
        self.gutter = self.gutter.max(self.locate(site).line.to_string().len());
    }

    /// Shows a place, with a few words after its carets.
    pub fn labelled(&mut self, site: &CallSite, label: &str) {
        let Spot { file, line: row, column, text: line, range } = self.locate(site);
        let mut parts = [&line[..range.start], &line[range.clone()], &line[range.end..]].map(String::from);
        if line.chars().nth(LONGEST_LINE).is_some() {
            let is_cut = parts[1].chars().nth(CONTEXT).is_some();
            parts = [
                keep_end(&parts[0]),
                keep_start(&parts[1]),
                if is_cut { String::new() } else { keep_start(&parts[2]) },
            ];
        }
        let [before, place, after] = parts.map(|part| printable(&part));
        self.align_for(site);
        let number = format!("{row:>0$}", self.gutter);
        let margin = " ".repeat(self.gutter);
        let (arrow, bar, number) = (self.paint(BLUE, "-->"), self.paint(BLUE, "|"), self.paint(BLUE, &number));
        let carets = self.paint(self.accent, format!("{} {label}", "^".repeat(width(&place).max(1))).trim_end());
        self.line(format_args!("{margin}{arrow} {}:{row}:{column}", short_name(&file)));
        self.line(format_args!("{margin} {bar}"));
        self.line(format_args!("{}", format!("{number} {bar} {before}{place}{after}").trim_end()));
        self.line(format_args!("{margin} {bar} {}{carets}", " ".repeat(width(&before))));
    }

    pub fn note(&mut self, label: &str, text: &str) {
        let margin = " ".repeat(self.gutter);
        let (sign, label) = (self.paint(BLUE, "="), self.paint(BOLD, label));
        self.line(format_args!("{margin} {sign} {label}: {}", text.replace('\n', &format!("\n{margin}   "))));
    }

    pub fn stack(&mut self, sites: &[CallSite]) {
        let maps = Rc::clone(&self.maps);
        self.frames(sites.iter().map(|site| maps.frame(site)));
    }

    pub fn frames(&mut self, frames: impl IntoIterator<Item = impl std::fmt::Display>) {
        for frame in frames {
            let frame = self.paint(DIM, &format!("at {frame}"));
            self.line(format_args!("    {frame}"));
        }
    }
}
