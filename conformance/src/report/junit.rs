//! The JUnit XML report. Each folder is a test suite, and a test's edition and features are its properties.

use std::fmt::Write;

use super::escape;
use crate::edition::PROPOSALS;
use crate::results::{Dimension, Outcome, Results, TestResult};

pub fn render(results: &Results) -> String {
    let all: Vec<_> = results.tests.iter().collect();
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    let _ = writeln!(xml, "<testsuites name=\"test262\" {}>", counts(&all));
    for (folder, tests) in results.groups(Dimension::Folder) {
        let folder = escape(folder);
        let _ = writeln!(xml, "  <testsuite name=\"{folder}\" {}>", counts(&tests));
        for test in tests {
            let (name, time) = (escape(&test.name), test.time.as_secs_f64());
            let _ = write!(xml, "    <testcase classname=\"{folder}\" name=\"{name}\" time=\"{time:.3}\">");
            let properties = properties(test, results);
            let _ = writeln!(xml, "<properties>{properties}</properties>{}</testcase>", verdict(test));
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn counts(tests: &[&TestResult]) -> String {
    let failures = tests.iter().filter(|test| test.failure().is_some() || test.is_unexpected_pass()).count();
    let skipped = tests.iter().filter(|test| test.skip_reason().is_some()).count();
    let time = tests.iter().map(|test| test.time).sum::<std::time::Duration>().as_secs_f64();
    format!("tests=\"{}\" failures=\"{failures}\" errors=\"0\" skipped=\"{skipped}\" time=\"{time:.3}\"", tests.len())
}

fn properties(test: &TestResult, results: &Results) -> String {
    let features = test.features.iter().map(|feature| ("feature", feature.as_str()));
    let proposals = (results.ran_with_proposals > 0 && test.edition == PROPOSALS).then_some(("proposals", "on"));
    let engine = results.engine.command.as_deref().map(|command| ("engine", command));
    let all = [("edition", test.edition.as_str())].into_iter().chain(features).chain(proposals).chain(engine);
    all.map(|(name, value)| format!("<property name=\"{name}\" value=\"{}\"/>", escape(value))).collect()
}

fn verdict(test: &TestResult) -> String {
    let failure =
        |kind, message: &str| format!("<failure type=\"{kind}\" message=\"{0}\">{0}</failure>", escape(message));
    match (&test.outcome, &test.known_cause) {
        (Outcome::Passed, None) => String::new(),
        (Outcome::Passed, Some(cause)) => failure("unexpected pass", &format!("listed as failing ({cause})")),
        (Outcome::Failed(why), None) => failure(why.kind.name(), &why.to_string()),
        (Outcome::Failed(why), Some(cause)) => failure("known", &format!("{why} (cause: {cause})")),
        (Outcome::Skipped(reason), _) => format!("<skipped message=\"{}\"/>", escape(reason)),
    }
}
