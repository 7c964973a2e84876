//! The part of the page that lists files: failures by message, unexpected passes, and what was skipped.
//!
//! This is the one place where a failure is told in full. The tables link to it.

use std::collections::HashMap;
use std::fmt::Write;

use super::number;
use crate::report::{escape, shorten};
use crate::results::{Results, TestResult, by_message, by_skip_reason};

/// How many groups of a section show before the rest is asked for.
const FIRST_GROUPS: usize = 12;
const LONGEST_TITLE: usize = 200;
const LONGEST_MESSAGE: usize = 1000;

struct Section<'a> {
    /// Its anchor, and its class.
    id: &'static str,
    title: &'static str,
    groups: Vec<Group<'a>>,
}

type Group<'a> = (String, Vec<&'a TestResult>);

impl Section<'_> {
    fn count(&self) -> String {
        number(self.groups.iter().map(|(_, tests)| tests.len()).sum())
    }
}

/// Which group of which section. The groups that matter more come first.
pub type GroupId = (usize, usize);

pub struct Findings<'a> {
    sections: Vec<Section<'a>>,
    groups_by_name: HashMap<&'a str, GroupId>,
}

impl<'a> Findings<'a> {
    pub fn of(results: &'a Results) -> Self {
        let those = |holds: fn(&TestResult) -> bool| results.tests.iter().filter(move |test| holds(test));
        let passes: Vec<_> = those(TestResult::is_unexpected_pass).collect();
        let passes = (!passes.is_empty()).then(|| ("Passed, but is listed as failing".into(), passes));
        let skipped = by_skip_reason(&results.tests).into_iter().map(|(reason, tests)| (reason.into(), tests));
        // Another engine seldom has expectations, beside which a failure could be new.
        let is_plain = results.engine.command.is_some() && results.count(|test| test.known_cause.is_some()) == 0;
        let sections = [
            ("new", if is_plain { "Failures" } else { "New failures" }, by_message(those(TestResult::is_new_failure))),
            ("unexpected", "Unexpected passes", passes.into_iter().collect()),
            ("known", "Known failures", by_message(those(TestResult::is_known_failure))),
            ("uncovered", "Failures outside the expectations", by_message(those(TestResult::is_uncovered_failure))),
            ("skip", "Skipped", skipped.collect()),
        ];
        let sections = sections.into_iter().map(|(id, title, groups)| Section { id, title, groups });
        let sections: Vec<_> = sections.filter(|section| section.id == "new" || !section.groups.is_empty()).collect();
        let mut groups_by_name = HashMap::new();
        for (place, section) in sections.iter().enumerate() {
            for (index, (_, tests)) in section.groups.iter().enumerate() {
                groups_by_name.extend(tests.iter().map(|&test| (test.name.as_str(), (place, index))));
            }
        }
        Self { sections, groups_by_name }
    }

    /// `None` for a file that passed as expected.
    pub fn group_of(&self, test: &TestResult) -> Option<GroupId> {
        self.groups_by_name.get(test.name.as_str()).copied()
    }

    /// A line that starts with `label`, which is markup, and leads to a group.
    pub fn link_to_group(&self, page: &mut String, (place, index): GroupId, label: &str) {
        let Section { id, groups, .. } = &self.sections[place];
        let title = escape(&shorten(&groups[index].0, LONGEST_TITLE / 2));
        let _ = writeln!(page, "<p class=\"finding {id}\"><b>{label}</b> <a href=\"#{id}-{index}\">{title}</a></p>");
    }

    pub fn links(&self, page: &mut String) {
        for section in &self.sections {
            let _ = write!(page, "<a href=\"#{}\">{} ({})</a>", section.id, section.title, section.count());
        }
    }

    pub fn render(&self, page: &mut String, others: &[Results]) {
        for section @ Section { id, title, groups } in &self.sections {
            let _ = writeln!(page, "<section id=\"{id}\" class=\"{id}\"><h2>{title} ({})</h2>", section.count());
            if groups.is_empty() {
                *page += "<p class=\"notes\">There are none.</p>\n";
            }
            for (index, (title, tests)) in groups.iter().enumerate() {
                if index == FIRST_GROUPS {
                    let rest = number(groups.len() - index);
                    let _ = writeln!(page, "<details class=\"more\"><summary>{rest} more</summary>");
                }
                let shown = shorten(title, LONGEST_TITLE);
                let _ = writeln!(
                    page,
                    "<details><summary class=\"group\"><b>{}</b><code>{}</code></summary><ul id=\"{id}-{index}\">",
                    number(tests.len()),
                    escape(&shown),
                );
                tests.iter().for_each(|test| file(page, test, &shown, others));
                *page += "</ul></details>\n";
            }
            *page += if groups.len() > FIRST_GROUPS { "</details></section>\n" } else { "</section>\n" };
        }
    }
}

/// One file, with what the `title` of its group does not say.
fn file(page: &mut String, test: &TestResult, title: &str, others: &[Results]) {
    let _ = write!(page, "<li>{}", escape(&test.name));
    if let Some(failure) = test.failure() {
        failure.place.iter().for_each(|place| *page += &format!(" <i>{}</i>", escape(place)));
        if failure.message != title {
            let _ = write!(page, "<code>{}</code>", escape(&shorten(&failure.message, LONGEST_MESSAGE)));
        }
    }
    test.known_cause.iter().for_each(|cause| *page += &format!("<small>Known cause: {}</small>", escape(cause)));
    let elsewhere = others.iter().filter_map(|other| Some((&other.engine, other.find(&test.name)?.status())));
    let elsewhere: Vec<_> = elsewhere.map(|(engine, status)| format!("{engine}: {status}")).collect();
    if !elsewhere.is_empty() {
        let _ = write!(page, "<small>{}</small>", escape(&elsewhere.join("; ")));
    }
    *page += "</li>\n";
}
