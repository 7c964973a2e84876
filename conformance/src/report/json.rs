//! The JSON report: writing it, and reading it back for `compare`.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Map, Value, json};

use crate::results::{Dimension, Outcome, Results, Tally, TestResult};
use crate::{Fallible, suite};

const FORMAT_VERSION: u64 = 1;

/// One test to a line, so that line tools work on it.
pub fn render(results: &Results) -> String {
    let by = |dimension| -> Map<_, _> {
        results.groups(dimension).into_iter().map(|(name, tests)| (name.into(), counts(Tally::of(tests)))).collect()
    };
    let fields = [
        ("formatVersion", json!(FORMAT_VERSION)),
        ("engineVersion", json!(env!("CARGO_PKG_VERSION"))),
        ("seconds", json!(results.time.as_millis() as f64 / 1000.0)),
        ("gcStress", json!(results.gc_stress)),
        ("shard", json!(results.shard)),
        ("ranWithTailCalls", json!(results.ran_with_tail_calls())),
        ("total", counts(results.tally())),
        ("byFolder", by(Dimension::Folder).into()),
        ("byFeature", by(Dimension::Feature).into()),
        ("byEdition", by(Dimension::Edition).into()),
    ];
    let fields = fields.map(|(key, value)| format!("  \"{key}\": {value},\n")).concat();
    let tests: Vec<_> = results.tests.iter().map(|test| format!("    {}", entry(test))).collect();
    format!("{{\n{fields}  \"tests\": [\n{}\n  ]\n}}\n", tests.join(",\n"))
}

fn counts(tally: Tally) -> Value {
    json!({ "passed": tally.passed, "failed": tally.failed, "skipped": tally.skipped })
}

fn entry(test: &TestResult) -> Value {
    let failure = test.failure();
    let mut entry = json!({
        "path": test.name,
        "status": match test.outcome {
            Outcome::Passed => "passed",
            Outcome::Failed(_) => "failed",
            Outcome::Skipped => "skipped",
        },
        "edition": test.edition,
        "features": test.features,
        "milliseconds": test.time.as_micros() as f64 / 1000.0,
        "failure": failure.map(|failure| failure.kind.name()),
        "message": failure.map(ToString::to_string),
        "knownCause": test.known_cause,
        "outOfScope": test.exclusion,
    });
    if let Value::Object(fields) = &mut entry {
        fields.retain(|_, value| !value.is_null());
    }
    entry
}

/// What a report says of one test.
pub struct Entry {
    pub status: String,
    message: Option<String>,
}

impl Entry {
    pub fn passed(&self) -> bool {
        self.status == "passed"
    }
}

impl std::fmt::Display for Entry {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.message.as_ref().unwrap_or(&self.status))
    }
}

pub fn read(file: &Path) -> Fallible<BTreeMap<String, Entry>> {
    let shown = file.display();
    let not_a_report = |why: &str| format!("{shown} is not a report that --json wrote: {why}");
    let report: Value = serde_json::from_str(&suite::read(file)?).map_err(|error| not_a_report(&error.to_string()))?;
    let version = report["formatVersion"].as_u64().ok_or_else(|| not_a_report("it has no formatVersion"))?;
    if version != FORMAT_VERSION {
        return Err(format!("{shown} has format version {version}; the runner reads version {FORMAT_VERSION}"));
    }
    let entries = report["tests"].as_array().ok_or_else(|| not_a_report("it has no tests"))?.iter().map(|test| {
        let text = |key| test[key].as_str().map(String::from);
        Some((text("path")?, Entry { status: text("status")?, message: text("message") }))
    });
    entries.collect::<Option<_>>().ok_or_else(|| not_a_report("a test lacks its path or status"))
}
