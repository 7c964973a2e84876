//! The report for the terminal: failures first, then the tables and the sums, which stay on the screen.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::results::{Dimension, Outcome, Results, Tally, TestResult, files, printable};
use crate::run::Options;

const LONGEST_MESSAGE: usize = 240;
const EXAMPLES_IN_A_GROUP: usize = 3;

pub fn render(results: &Results, options: &Options) -> String {
    // Someone who names a single file wants to know all about it.
    let verbose = options.verbose || results.tests.len() == 1;
    let mut text = String::new();
    if options.group {
        list_groups(&mut text, results, verbose);
    }
    for test in results.tests.iter().filter(|test| !options.group || test.failure().is_none()) {
        text.extend(line(test, verbose));
    }
    if !text.is_empty() {
        text.push('\n');
    }
    for &dimension in &options.tables {
        table(&mut text, results, dimension);
    }
    results.notes().iter().for_each(|note| text += &format!("{note}\n"));
    let tally @ Tally { passed, failed, skipped } = results.tally();
    let known = results.count(|test| test.failure().is_some() && test.known_cause.is_some());
    let (ran, rate, seconds) = (files(tally.ran()), tally.rate(), results.time.as_secs_f64());
    let _ = writeln!(
        text,
        "Passed {passed} of {ran} ({rate}); {failed} failed ({known} known), {skipped} skipped; {seconds:.1} s."
    );
    text
}

fn line(test: &TestResult, verbose: bool) -> Option<String> {
    let (label, detail) = match (&test.outcome, &test.known_cause) {
        (Outcome::Failed(failure), None) => {
            let place = failure.place.as_ref().map_or_else(String::new, |place| format!(" [{place}]"));
            ("FAIL", shorten(&failure.message, verbose) + &place)
        }
        (Outcome::Failed(failure), Some(cause)) if verbose => ("KNOWN", format!("{failure} (cause: {cause})")),
        (Outcome::Passed, Some(cause)) => ("UNEXPECTED PASS", format!("listed as failing ({cause})")),
        (Outcome::Skipped, _) if verbose => ("SKIP", test.exclusion.clone()?),
        _ => return None,
    };
    Some(format!("{label} {}: {detail}\n", printable(&test.name)))
}

fn shorten(message: &str, verbose: bool) -> String {
    match message.char_indices().nth(LONGEST_MESSAGE).filter(|_| !verbose) {
        Some((end, _)) => format!("{}…", &message[..end]),
        None => message.into(),
    }
}

fn list_groups(text: &mut String, results: &Results, verbose: bool) {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (test, failure) in results.tests.iter().filter_map(|test| Some((test, test.failure()?))) {
        groups.entry(without_values(&failure.message)).or_default().push((&test.name, &failure.message));
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
    for (pattern, members) in groups {
        let is_uniform = members.iter().all(|(_, message)| *message == members[0].1);
        let title = if is_uniform { members[0].1 } else { &pattern };
        let _ = writeln!(text, "{:>6}  {}", members.len(), shorten(title, verbose));
        for (name, _) in members.iter().take(if verbose { usize::MAX } else { EXAMPLES_IN_A_GROUP }) {
            let _ = writeln!(text, "          {}", printable(name));
        }
    }
}

/// The harness quotes values as «this»; failures that differ only in those mostly have one cause.
fn without_values(message: &str) -> String {
    let parts = message.split('«').map(|part| part.split_once('»').map_or(part, |(_, after)| after));
    parts.collect::<Vec<_>>().join("«…»")
}

fn table(text: &mut String, results: &Results, dimension: Dimension) {
    let groups = results.groups(dimension);
    let width = groups.keys().map(|name| name.chars().count()).fold(dimension.name().len(), usize::max);
    let _ = writeln!(text, "{:<width$}  passed  failed skipped     rate", dimension.name());
    for (name, tests) in groups {
        let tally @ Tally { passed, failed, skipped } = Tally::of(tests);
        let _ = writeln!(text, "{:<width$} {passed:>7} {failed:>7} {skipped:>7} {:>8}", printable(name), tally.rate());
    }
    text.push('\n');
}
