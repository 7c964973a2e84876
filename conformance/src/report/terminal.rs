//! The report for the terminal: failures first, then the tables and the sums, which stay on the screen.

use std::fmt::Write;

use crate::edition;
use crate::results::{Dimension, Outcome, Results, Tally, TestResult, by_message, files, printable};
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
    results.notes().iter().for_each(|note| text += &format!("{}\n", printable(note)));
    let tally @ Tally { passed, failed, skipped } = results.tally();
    let known = results.count(TestResult::is_known_failure);
    let (all, rate, seconds) = (files(tally.total()), tally.rate(), results.time.as_secs_f64());
    let _ = writeln!(
        text,
        "Passed {passed} of {all} ({rate}); {failed} failed ({known} known), {skipped} skipped; {seconds:.1} s."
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
        (Outcome::Skipped(reason), _) if verbose => ("SKIP", reason.clone()),
        _ => return None,
    };
    Some(format!("{label} {}: {detail}\n", printable(&test.name)))
}

fn shorten(message: &str, verbose: bool) -> String {
    super::shorten(message, if verbose { usize::MAX } else { LONGEST_MESSAGE })
}

fn list_groups(text: &mut String, results: &Results, verbose: bool) {
    for (title, members) in by_message(&results.tests) {
        let _ = writeln!(text, "{:>6}  {}", members.len(), shorten(&title, verbose));
        for test in members.iter().take(if verbose { usize::MAX } else { EXAMPLES_IN_A_GROUP }) {
            let _ = writeln!(text, "          {}", printable(&test.name));
        }
    }
}

fn table(text: &mut String, results: &Results, dimension: Dimension) {
    let groups = results.groups(dimension);
    let width = groups.keys().map(|name| name.chars().count()).fold(dimension.name().len(), usize::max);
    let _ = writeln!(text, "{:<width$}  passed  failed skipped     rate", dimension.name());
    for (name, tests) in groups {
        let tally @ Tally { passed, failed, skipped } = Tally::of(tests);
        let name = printable(edition::shown(name));
        let _ = writeln!(text, "{name:<width$} {passed:>7} {failed:>7} {skipped:>7} {:>8}", tally.rate());
    }
    text.push('\n');
}
