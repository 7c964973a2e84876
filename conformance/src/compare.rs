//! `compare`: what changed between two JSON reports of one engine, or how several engines stand side by side.

use std::fmt::Write;
use std::path::PathBuf;

use crate::report::{self, html, json};
use crate::results::{Dimension, Results, Tally, TestResult, files, printable};
use crate::{Fallible, Finding};

/// How many of the files on which two engines differ are listed, unless all are asked for.
const EXAMPLES: usize = 10;

pub struct Options {
    /// At least two.
    pub reports: Vec<PathBuf>,
    pub verbose: bool,
    pub html: Option<PathBuf>,
}

pub fn compare(options: &Options) -> Fallible<Finding> {
    let mut reports: Vec<_> = options.reports.iter().map(|file| json::read(file)).collect::<Fallible<_>>()?;
    let finding = match &reports[..] {
        [old, new] if old.engine.name == new.engine.name => {
            let finding = changes(old, new);
            // The page is about the first.
            reports.reverse();
            finding
        }
        _ => Finding { text: side_by_side(&mut reports, options.verbose)?, is_good: true },
    };
    options.html.iter().try_for_each(|file| report::write(file, &html::render(&reports[0], &reports[1..])))?;
    let differs = |one: &Results| reports.iter().any(|other| one.revision.is_known_to_differ_from(&other.revision));
    let warning =
        if reports.iter().any(differs) { "The reports are of different revisions of the suite.\n" } else { "" };
    Ok(Finding { text: format!("{warning}{}", finding.text), ..finding })
}

fn changes(old: &Results, new: &Results) -> Finding {
    let (mut regressed, mut fixed, mut changed) = (Vec::new(), Vec::new(), Vec::new());
    for now in &new.tests {
        let Some(before) = old.find(&now.name) else { continue };
        match (before.has_passed(), now.has_passed()) {
            (true, false) => regressed.push(explained(now)),
            (false, true) => fixed.push(now.name.clone()),
            _ if before.status() != now.status() => {
                changed.push(format!("{}: was {}, now {}", now.name, before.status(), now.explanation()));
            }
            _ => {}
        }
    }
    let added: Vec<_> = new.tests.iter().filter(|test| old.find(&test.name).is_none()).collect();
    let added_failures: Vec<_> = added.iter().copied().filter(|test| test.failure().is_some()).map(explained).collect();

    let mut text = String::new();
    list(&mut text, "No longer passing", &regressed, usize::MAX);
    list(&mut text, "Now passing", &fixed, usize::MAX);
    list(&mut text, "Otherwise changed", &changed, usize::MAX);
    list(&mut text, "Failing, and only in the new report", &added_failures, usize::MAX);
    let [before, now] = [old, new].map(|results| format!("{} of {}", results.tally().passed, results.tests.len()));
    let _ = writeln!(text, "Passed: {before} before, {now} now.");
    let removed = old.count(|test| new.find(&test.name).is_none());
    if removed + added.len() > 0 {
        let _ = writeln!(text, "Only in the old report: {removed}. Only in the new one: {}.", added.len());
    }
    let _ = writeln!(text, "{} regressed, {} fixed.", regressed.len(), fixed.len());
    Finding { text, is_good: regressed.is_empty() }
}

fn explained(test: &TestResult) -> String {
    format!("{}: {}", test.name, test.explanation())
}

fn list(text: &mut String, title: &str, lines: &[String], most: usize) {
    if lines.is_empty() {
        return;
    }
    let _ = writeln!(text, "{} ({}):", printable(title), lines.len());
    lines.iter().take(most).for_each(|line| *text += &format!("  {}\n", printable(line)));
    if lines.len() > most {
        let _ = writeln!(text, "  and {} more, which --verbose lists", lines.len() - most);
    }
    text.push('\n');
}

/// Leaves in each report only the files that all of them have.
fn side_by_side(reports: &mut [Results], verbose: bool) -> Fallible<String> {
    let names = reports[0].tests.iter().map(|test| test.name.clone());
    let common: Vec<_> = names.filter(|name| reports.iter().all(|report| report.find(name).is_some())).collect();
    if common.is_empty() {
        return Err("no file is in all of the reports".into());
    }
    let is_narrowed = reports.iter().any(|report| report.tests.len() > common.len());
    for report in reports.iter_mut().filter(|report| report.tests.len() > common.len()) {
        report.tests.retain(|test| common.binary_search(&test.name).is_ok());
        report.selection = Some("the files that all of the reports have".into());
        if report.ran_with_proposals + report.ran_with_tail_calls > 0 {
            report.count_switches();
        }
    }

    let mut text = String::new();
    let first = &reports[0];
    for (one, other) in reports[1..].iter().flat_map(|other| [(other, first), (first, other)]) {
        let pairs = one.tests.iter().zip(&other.tests);
        let missed = pairs.filter(|(one, other)| one.has_passed() && !other.has_passed());
        let lines: Vec<_> = missed.map(|(_, test)| explained(test)).collect();
        let title = format!("Passed by {}, but not by {}", one.engine, other.engine);
        list(&mut text, &title, &lines, if verbose { usize::MAX } else { EXAMPLES });
    }
    table(&mut text, reports);
    if is_narrowed {
        let _ = writeln!(text, "This counts only what is in all of the reports: {}.", files(common.len()));
    }
    for report in reports.iter() {
        let tally @ Tally { passed, failed, skipped } = report.tally();
        let engine = printable(&report.engine.to_string());
        let _ = write!(text, "{engine} passed {passed} of {} ({})", files(tally.total()), tally.rate());
        let _ = write!(text, "; {failed} failed, {skipped} skipped");
        if report.ran_with_proposals > 0 {
            let _ = write!(text, "; proposals were on for {}", files(report.ran_with_proposals));
        }
        text += ".\n";
    }
    Ok(text)
}

/// The rate of each engine in each folder. The reports have the same files.
fn table(text: &mut String, reports: &[Results]) {
    let groups: Vec<_> = reports.iter().map(|report| report.groups(Dimension::Folder)).collect();
    let names = reports.iter().map(|report| printable(&report.engine.name));
    let mut rows = vec![["folder".into(), "files".into()].into_iter().chain(names).collect::<Vec<_>>()];
    for (folder, tests) in &groups[0] {
        let rates = groups.iter().map(|groups| Tally::of(groups.get(folder).into_iter().flatten().copied()).rate());
        rows.push([printable(folder), tests.len().to_string()].into_iter().chain(rates).collect());
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    for row in &rows {
        let _ = write!(text, "{:<1$}", row[0], widths[0]);
        row.iter().zip(&widths).skip(1).for_each(|(cell, width)| *text += &format!("  {cell:>width$}"));
        text.push('\n');
    }
    text.push('\n');
}
