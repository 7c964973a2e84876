//! The HTML report: one page with no script. What is long lies in closed `details`, which a browser does not lay out.

mod findings;
mod tables;

use std::fmt::Write;

use super::escape;
use crate::results::{Results, Tally, TestResult};

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
"#;

/// The page is about `results`. The `others` get a column each, for the same files.
pub fn render(results: &Results, others: &[Results]) -> String {
    let title = format!("{} on test262", escape(&results.engine.name));
    let style = include_str!("page.css");
    let mut page = format!("{HEAD}<title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n");
    headline(&mut page, results);
    if !others.is_empty() {
        engines(&mut page, results, others);
    }
    let findings = findings::Findings::of(results);
    page += "<nav>";
    findings.links(&mut page);
    page += "<a href=\"#folder\">By folder</a><a href=\"#edition\">By edition</a><a href=\"#feature\">By feature</a>";
    page += "</nav>\n";
    findings.render(&mut page, others);
    tables::render(&mut page, results, others, &findings);
    page + "</html>\n"
}

fn headline(page: &mut String, results: &Results) {
    let tally = results.tally();
    let whole = if results.selection.is_some() || results.shard.is_some() { "chosen files" } else { "files" };
    let _ = writeln!(
        page,
        "<p class=\"headline\"><b>{}</b> <span>Passed {} of {} {whole}; {} failed, {} skipped.</span></p>\n{}",
        tally.rate(),
        number(tally.passed),
        number(tally.total()),
        number(tally.failed),
        number(tally.skipped),
        bar(tally),
    );
    let facts = [
        ("Engine", results.engine.to_string()),
        ("Suite", format!("test262, {}", results.revision)),
        ("Date", format!("{}; the run took {:.1} s", date(results), results.time.as_secs_f64())),
    ];
    *page += "<dl>";
    facts.iter().for_each(|(name, value)| *page += &format!("<dt>{name}</dt><dd>{}</dd>", escape(value)));
    *page += "</dl>\n<ul class=\"notes\">\n";
    results.notes().iter().for_each(|note| *page += &format!("<li>{}</li>\n", escape(note)));
    *page += "</ul>\n";
}

fn date(results: &Results) -> String {
    let date = results.date.as_ref().and_then(|date| date.parse::<jiff::Timestamp>().ok());
    date.map_or_else(|| "not recorded".into(), |date| date.strftime("%Y-%m-%d %H:%M UTC").to_string())
}

fn engines(page: &mut String, results: &Results, others: &[Results]) {
    *page += "<h2>Engines</h2>\n";
    for report in [results].into_iter().chain(others) {
        let tally = tally_in(report, &results.tests);
        let counts = [tally.passed, tally.failed, tally.skipped].map(number);
        let mut facts = vec![format!("{} passed, {} failed, {} skipped", counts[0], counts[1], counts[2])];
        if tally.total() < results.tests.len() {
            facts.push(format!(
                "its report has only {} of these files, and * marks a rate of fewer",
                number(tally.total())
            ));
        }
        if report.ran_with_proposals > 0 {
            facts.push("proposals were on for their tests".into());
        }
        if report.revision.digest.is_none() || report.revision.is_known_to_differ_from(&results.revision) {
            facts.push(format!("suite: {}", report.revision));
        }
        facts.push(format!("date: {}", date(report)));
        let _ = writeln!(
            page,
            "<div class=\"engine\"><b>{}</b>{}<b>{}</b><small>{}</small></div>",
            escape(&report.engine.to_string()),
            bar(tally),
            tally.rate(),
            escape(&facts.join("; ")),
        );
    }
}

/// The sums of `report` for those of these files that it has.
fn tally_in<'a>(report: &Results, tests: impl IntoIterator<Item = &'a TestResult>) -> Tally {
    Tally::of(tests.into_iter().filter_map(|test| report.find(&test.name)))
}

fn bar(tally: Tally) -> String {
    let parts = [("passed", tally.passed), ("failed", tally.failed), ("skipped", tally.skipped)].into_iter();
    let parts = parts.filter(|&(_, count)| count > 0);
    let parts: String =
        parts.map(|(class, count)| format!("<i class=\"{class}\" style=\"flex:{count}\"></i>")).collect();
    format!("<span class=\"bar\">{parts}</span>")
}

/// With a comma between thousands.
fn number(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", number(count / 1000), count % 1000) }
}
