//! Putting an object's entries on one line, in columns, or each on its own line.

use super::text::{line_break, pad, units, width, without_escapes};
use super::{Compact, Inspector};

/// What separates two entries on a line.
const COMMA: &str = ", ";

/// The text around an object's entries.
#[derive(Default)]
pub(super) struct Frame {
    /// What stands for the object itself, such as `[Function: f]` or an error's stack.
    pub label: String,
    /// The opening bracket, with the class name before it.
    pub open: String,
    pub close: &'static str,
}

/// The side of its column that an array's entry keeps to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Right,
}

/// The entries, with a comma and `space` between each two, copied once.
fn enclose(before: &[&str], entries: &[String], space: &str, after: &[&str]) -> String {
    let ends: usize = before.iter().chain(after).map(|part| part.len()).sum();
    let middle: usize = entries.iter().map(|entry| entry.len() + 1 + space.len()).sum();
    let mut text = String::with_capacity(ends + middle);
    text.extend(before.iter().copied());
    for (index, entry) in entries.iter().enumerate() {
        if index > 0 {
            text.extend([",", space]);
        }
        text.push_str(entry);
    }
    text.extend(after.iter().copied());
    text
}

impl Inspector<'_> {
    /// Joins the entries of an object at `level`. Only those of a list have an alignment.
    pub(super) fn arrange(&self, frame: &Frame, entries: &[String], align: Option<Align>, level: u32) -> String {
        let Compact::Levels(levels) = self.options.compact else { return self.arrange_tightly(frame, entries) };
        let Frame { label, open, close } = frame;
        let rows = align.filter(|_| levels > 0).and_then(|align| self.rows(entries, align, levels));
        let is_one_line = rows.is_none()
            && self.last_opened.saturating_sub(level) < levels
            && self.fits(entries, label, entries.len() + self.indent + units(open) + units(label) + 10)
            && !entries.iter().any(|entry| entry.contains('\n'));
        let (inner, outer): (String, String) =
            if is_one_line { (" ".into(), " ".into()) } else { (line_break(self.indent + 2), line_break(self.indent)) };
        let before = [label.as_str(), if label.is_empty() { "" } else { " " }, open, &inner];
        enclose(&before, rows.as_deref().unwrap_or(entries), &inner, &[&outer, close])
    }

    fn arrange_tightly(&self, Frame { label, open, close }: &Frame, entries: &[String]) -> String {
        let between = if self.fits(entries, label, 0) { " ".into() } else { line_break(self.indent + 2) };
        let first = if label.is_empty() && open.len() == 1 { " " } else { &between };
        let before = [open.as_str(), if label.is_empty() { "" } else { " " }, label, first];
        enclose(&before, entries, &between, &[" ", close])
    }

    fn fits(&self, entries: &[String], label: &str, taken: usize) -> bool {
        let length = |entry: &String| if self.options.colors { units(&without_escapes(entry)) } else { units(entry) };
        let room = self.options.break_length.checked_sub(taken + entries.len());
        let left = room.and_then(|room| entries.iter().try_fold(room, |room, entry| room.checked_sub(length(entry))));
        left.is_some() && !label.contains('\n')
    }

    /// The entries of a list as the rows of a grid, if they are many, short and alike in width.
    fn rows(&self, entries: &[String], align: Align, levels: u32) -> Option<Vec<String>> {
        if entries.len() <= 6 {
            return None;
        }
        let (cells, note) =
            entries.split_at(entries.len() - usize::from(entries.len() > self.options.max_array_length));
        let widths: Vec<_> = cells.iter().map(|cell| width(cell)).collect();
        let columns = self.column_count(&widths, entries.len(), levels as usize)?;
        let widest = |column| widths.iter().copied().skip(column).step_by(columns).max().unwrap_or(0);
        let column_widths: Vec<_> = (0..columns).map(widest).collect();
        let rows = cells.chunks(columns).zip(widths.chunks(columns)).map(|(cells, widths)| {
            let mut row = String::new();
            for (column, cell) in cells.iter().enumerate() {
                let slack = column_widths[column] - widths[column];
                let (before, after) = if align == Align::Right { (slack, 0) } else { (0, slack) };
                pad(&mut row, before);
                row.push_str(cell);
                if column + 1 < cells.len() {
                    row.push_str(COMMA);
                    pad(&mut row, after);
                }
            }
            row
        });
        Some(rows.chain(note.iter().cloned()).collect())
    }

    /// Aims at a grid that looks square, where a character is 2.5 times as high as it is wide.
    fn column_count(&self, widths: &[usize], entries: usize, levels: usize) -> Option<usize> {
        let cell = widths.iter().max()? + COMMA.len();
        let total = widths.iter().sum::<usize>() + widths.len() * COMMA.len();
        let room = self.options.break_length.checked_sub(self.indent)?;
        if cell * 3 >= room || (total <= cell * 5 && cell > 8) {
            return None;
        }
        let unevenness = (cell as f64 - total as f64 / entries as f64).sqrt();
        let typical = (cell as f64 - 3.0 - unevenness).max(1.0);
        let square = ((2.5 * typical * widths.len() as f64).sqrt() / typical).round() as usize;
        Some(square.min(room / cell).min(levels * 4).min(15)).filter(|&columns| columns > 1)
    }
}
