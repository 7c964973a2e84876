//! The HTML report: one page with no script, in which each row opens down to its failures.

use std::fmt::Write;

use super::escape;
use crate::results::{Dimension, Groups, Results, Tally, TestResult, files};

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Espalier on test262</title>
"#;

pub fn render(results: &Results) -> String {
    let tally = results.tally();
    let mut page = format!("{HEAD}<style>\n{}</style>\n<h1>Espalier on test262</h1>\n", include_str!("page.css"));
    let _ = writeln!(
        page,
        "<p class=\"headline\"><b>{}</b> Passed {} of {}; {} failed, {} skipped; {:.1} s.</p>\n{}<ul class=\"notes\">",
        tally.rate(),
        tally.passed,
        files(tally.ran()),
        tally.failed,
        tally.skipped,
        results.time.as_secs_f64(),
        bar(tally),
    );
    results.notes().iter().for_each(|note| page += &format!("<li>{}</li>\n", escape(note)));
    page += "</ul>\n";

    heading(&mut page, Dimension::Folder);
    folders(&mut page, &results.tests.iter().collect::<Vec<_>>(), 0);
    for dimension in [Dimension::Edition, Dimension::Feature] {
        heading(&mut page, dimension);
        for (name, tests) in results.groups(dimension) {
            let has_more = tests.iter().any(|test| is_notable(test));
            row(&mut page, name, &tests, has_more, |page| tests.iter().for_each(|test| finding(page, test)));
        }
    }
    page + "</html>\n"
}

fn heading(page: &mut String, dimension: Dimension) {
    let columns = "<span></span><span>passed</span><span>failed</span><span>skipped</span><span>rate</span>";
    let _ = writeln!(page, "<div class=\"row heading\"><h2>By {}</h2>{columns}</div>", dimension.name());
}

fn is_notable(test: &TestResult) -> bool {
    test.failure().is_some() || test.is_unexpected_pass()
}

/// The contents of the folder that holds `tests`, which is `depth` levels down.
fn folders(page: &mut String, tests: &[&TestResult], depth: usize) {
    let (own, deeper): (Vec<&TestResult>, Vec<_>) =
        tests.iter().partition(|test| test.name.matches('/').count() == depth);
    let mut inner = Groups::new();
    for test in deeper {
        inner.entry(test.name.split('/').nth(depth).unwrap_or_default()).or_default().push(test);
    }
    for (name, tests) in inner {
        let has_more = depth == 0 || tests.iter().any(|test| is_notable(test));
        row(page, name, &tests, has_more, |page| folders(page, &tests, depth + 1));
    }
    own.into_iter().for_each(|test| finding(page, test));
}

fn row(page: &mut String, name: &str, tests: &[&TestResult], has_more: bool, more: impl FnOnce(&mut String)) {
    let tally @ Tally { passed, failed, skipped } = Tally::of(tests.iter().copied());
    let (name, bar, rate) = (escape(name), bar(tally), tally.rate());
    let class = if failed > 0 { " class=\"bad\"" } else { "" };
    let counts = format!("<span>{passed}</span><span{class}>{failed}</span><span>{skipped}</span><span>{rate}</span>");
    let cells = format!("<span class=\"name\">{name}</span>{bar}{counts}");
    if has_more {
        let _ = writeln!(page, "<details><summary class=\"row\">{cells}</summary><div class=\"inner\">");
        more(page);
        *page += "</div></details>\n";
    } else {
        let _ = writeln!(page, "<div class=\"row\">{cells}</div>");
    }
}

fn bar(tally: Tally) -> String {
    let parts = [("passed", tally.passed), ("failed", tally.failed), ("skipped", tally.skipped)].into_iter();
    let parts = parts.filter(|&(_, count)| count > 0);
    let parts: String =
        parts.map(|(class, count)| format!("<i class=\"{class}\" style=\"flex:{count}\"></i>")).collect();
    format!("<span class=\"bar\">{parts}</span>")
}

fn finding(page: &mut String, test: &TestResult) {
    if !is_notable(test) {
        return;
    }
    let message = test.failure().map_or_else(|| "Passed, but is listed as failing".into(), ToString::to_string);
    let _ = write!(page, "<p class=\"finding\"><b>{}</b><code>{}</code>", escape(&test.name), escape(&message));
    for (label, text) in [("Known cause", &test.known_cause), ("Out of scope", &test.exclusion)] {
        text.iter().for_each(|text| *page += &format!("<small>{label}: {}</small>", escape(text)));
    }
    *page += "</p>\n";
}
