//! `compare`: what changed between two JSON reports.

use std::fmt::Write;
use std::path::Path;

use crate::report::json::{self, Entry};
use crate::results::printable;
use crate::{Fallible, Finding};

pub fn compare(old: &Path, new: &Path) -> Fallible<Finding> {
    let (old, new) = (json::read(old)?, json::read(new)?);
    let (mut regressed, mut fixed, mut changed) = (Vec::new(), Vec::new(), Vec::new());
    for (name, now) in &new {
        let Some(before) = old.get(name) else { continue };
        match (before.passed(), now.passed()) {
            (true, false) => regressed.push(format!("{name}: {now}")),
            (false, true) => fixed.push(name.clone()),
            _ if before.status != now.status => changed.push(format!("{name}: was {}, now {now}", before.status)),
            _ => {}
        }
    }
    let added: Vec<_> = new.iter().filter(|(name, _)| !old.contains_key(*name)).collect();
    let added_failures = added.iter().filter(|(_, entry)| entry.status == "failed");
    let added_failures = added_failures.map(|(name, entry)| format!("{name}: {entry}")).collect();

    let mut text = String::new();
    let sections = [
        ("No longer passing", &regressed),
        ("Now passing", &fixed),
        ("Otherwise changed", &changed),
        ("Failing, and only in the new report", &added_failures),
    ];
    for (title, lines) in sections.into_iter().filter(|(_, lines)| !lines.is_empty()) {
        let _ = writeln!(text, "{title} ({}):", lines.len());
        lines.iter().for_each(|line| text += &format!("  {}\n", printable(line)));
        text.push('\n');
    }
    let [passed_before, passed_now] = [&old, &new].map(|tests| tests.values().filter(|it| Entry::passed(it)).count());
    let _ = writeln!(text, "Passed: {passed_before} of {} before, {passed_now} of {} now.", old.len(), new.len());
    let removed = old.keys().filter(|name| !new.contains_key(*name)).count();
    if removed + added.len() > 0 {
        let _ = writeln!(text, "Only in the old report: {removed}. Only in the new one: {}.", added.len());
    }
    let _ = writeln!(text, "{} regressed, {} fixed.", regressed.len(), fixed.len());
    Ok(Finding { text, is_good: regressed.is_empty() })
}
