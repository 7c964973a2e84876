//! The page's tables by folder, edition and feature, whose rows open down to what did not pass.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::findings::Findings;
use super::{bar, number, tally_in};
use crate::edition;
use crate::report::escape;
use crate::results::{Dimension, Groups, Results, Tally, TestResult};

/// How many messages the row of an edition or a feature opens to.
const MOST_MESSAGES: usize = 20;

const LEGEND: &str = "<p class=\"notes\">A <b class=\"bad\">marked</b> figure has failures that are not known.</p>\n";

struct Tables<'a> {
    results: &'a Results,
    others: &'a [Results],
    findings: &'a Findings<'a>,
}

pub fn render(page: &mut String, results: &Results, others: &[Results], findings: &Findings<'_>) {
    let tables = Tables { results, others, findings };
    for dimension in [Dimension::Folder, Dimension::Edition, Dimension::Feature] {
        tables.heading(page, dimension);
        if dimension == Dimension::Folder {
            tables.folders(page, &results.tests.iter().collect::<Vec<_>>(), 0);
        } else {
            for (name, tests) in results.groups(dimension) {
                let has_more = tables.has_findings(&tests);
                tables.row(page, edition::shown(name), &tests, has_more, |page| tables.messages(page, &tests));
            }
        }
        if dimension == Dimension::Folder && results.tests.iter().any(TestResult::is_new_failure) {
            *page += LEGEND;
        }
        *page += "</section>\n";
    }
}

impl Tables<'_> {
    fn heading(&self, page: &mut String, dimension: Dimension) {
        let name = dimension.name();
        let (class, columns) = if self.others.is_empty() {
            ("alone", vec!["passed", "failed", "skipped", "rate"])
        } else {
            let engines = [self.results].into_iter().chain(self.others).map(|report| report.engine.name.as_str());
            ("beside", ["files"].into_iter().chain(engines).collect())
        };
        let _ = writeln!(page, "<section id=\"{name}\" class=\"{class}\" style=\"--columns:{}\">", columns.len());
        let columns: String = columns.iter().map(|column| format!("<span>{}</span>", escape(column))).collect();
        let _ =
            writeln!(page, "<div class=\"row heading\"><h2>By {name}</h2><span class=\"bar\"></span>{columns}</div>");
    }

    fn has_findings(&self, tests: &[&TestResult]) -> bool {
        tests.iter().any(|test| self.findings.group_of(test).is_some())
    }

    /// The contents of the folder that holds `tests`, which is `depth` levels down.
    fn folders(&self, page: &mut String, tests: &[&TestResult], depth: usize) {
        let (own, deeper): (Vec<&TestResult>, Vec<_>) =
            tests.iter().partition(|test| test.name.matches('/').count() == depth);
        let mut inner = Groups::new();
        for test in deeper {
            inner.entry(test.name.split('/').nth(depth).unwrap_or_default()).or_default().push(test);
        }
        for (name, tests) in inner {
            let has_folders = tests.iter().any(|test| test.name.matches('/').count() > depth + 1);
            let is_missed = |other| tally_in(other, tests.iter().copied()).failed > 0;
            let is_telling = has_folders && (depth == 0 || self.others.iter().any(is_missed));
            let has_more = is_telling || self.has_findings(&tests);
            self.row(page, name, &tests, has_more, |page| self.folders(page, &tests, depth + 1));
        }
        for (test, group) in own.into_iter().filter_map(|test| Some((test, self.findings.group_of(test)?))) {
            self.findings.link_to_group(page, group, &escape(test.name.rsplit('/').next().unwrap_or_default()));
        }
    }

    /// The most common messages among `tests`, the new ones first.
    fn messages(&self, page: &mut String, tests: &[&TestResult]) {
        let mut counts = BTreeMap::<_, usize>::new();
        for group in tests.iter().filter_map(|test| self.findings.group_of(test)) {
            *counts.entry(group).or_default() += 1;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&((section, _), count)| (section, std::cmp::Reverse(count)));
        for &(group, count) in counts.iter().take(MOST_MESSAGES) {
            self.findings.link_to_group(page, group, &format!("{} ×", number(count)));
        }
        let rest: usize = counts.iter().skip(MOST_MESSAGES).map(|(_, count)| count).sum();
        if rest > 0 {
            let _ = writeln!(page, "<p class=\"notes\">And {} with other messages.</p>", number(rest));
        }
    }

    fn row(
        &self,
        page: &mut String,
        name: &str,
        tests: &[&TestResult],
        has_more: bool,
        more: impl FnOnce(&mut String),
    ) {
        let tally = Tally::of(tests.iter().copied());
        let cells = format!("<span class=\"name\">{}</span>{}{}", escape(name), bar(tally), self.figures(tests, tally));
        if has_more {
            let _ = writeln!(page, "<details><summary class=\"row\">{cells}</summary><div class=\"inner\">");
            more(page);
            *page += "</div></details>\n";
        } else {
            let _ = writeln!(page, "<div class=\"row\">{cells}</div>");
        }
    }

    fn figures(&self, tests: &[&TestResult], tally: Tally) -> String {
        let has_new = tests.iter().any(|test| test.is_new_failure());
        let class = if has_new { " class=\"bad\"" } else { "" };
        let rate = tally.rate();
        if self.others.is_empty() {
            let [passed, failed, skipped] = [tally.passed, tally.failed, tally.skipped].map(number);
            return format!(
                "<span>{passed}</span><span{class}>{failed}</span><span>{skipped}</span><span>{rate}</span>"
            );
        }
        let mut cells = format!("<span>{}</span><span{class}>{rate}</span>", number(tests.len()));
        for other in self.others {
            let theirs = tally_in(other, tests.iter().copied());
            let mark = if (1..tests.len()).contains(&theirs.total()) { "*" } else { "" };
            let _ = write!(cells, "<span>{mark}{}</span>", theirs.rate());
        }
        cells
    }
}
