//! The JSON report: writing it, and reading it back.

use std::path::Path;
use std::time::Duration;

use serde_json::{Map, Value, json};

use crate::origin::{Engine, OWN_NAME, Revision, UNKNOWN_VERSION};
use crate::results::{Dimension, Failure, FailureKind, Outcome, Results, Tally, TestResult, printable};
use crate::{Fallible, suite};

const FORMAT_VERSION: u64 = 1;

/// One test to a line, so that line tools work on it.
pub fn render(results: &Results) -> String {
    let by = |dimension| -> Map<_, _> {
        results.groups(dimension).into_iter().map(|(name, tests)| (name.into(), counts(Tally::of(tests)))).collect()
    };
    let fields = [
        ("formatVersion", json!(FORMAT_VERSION)),
        ("engine", json!(results.engine.name)),
        ("engineVersion", json!(results.engine.version)),
        ("engineCommand", json!(results.engine.command)),
        ("suiteCommit", json!(results.revision.commit)),
        ("suiteCommitInferred", json!(results.revision.is_inferred)),
        ("suiteModified", json!(results.revision.is_modified)),
        ("suiteDigest", json!(results.revision.digest)),
        ("date", json!(results.date)),
        ("seconds", json!(results.time.as_millis() as f64 / 1000.0)),
        ("gcStress", json!(results.gc_stress)),
        ("selection", json!(results.selection)),
        ("shard", json!(results.shard)),
        ("ranWithTailCalls", json!(results.ran_with_tail_calls)),
        ("ranWithProposals", json!(results.ran_with_proposals)),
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
        "status": test.status(),
        "edition": test.edition,
        "features": test.features,
        "milliseconds": test.time.as_micros() as f64 / 1000.0,
        "failure": failure.map(|failure| failure.kind.name()),
        "message": failure.map(ToString::to_string),
        "knownCause": test.known_cause,
        "outOfScope": test.exclusion,
        "skipReason": test.skip_reason(),
    });
    if let Value::Object(fields) = &mut entry {
        fields.retain(|_, value| !value.is_null());
    }
    entry
}

/// Only the version, and each test's path and status, must be there: older reports lack some of the rest.
pub fn read(file: &Path) -> Fallible<Results> {
    let shown = file.display();
    let not_a_report = |why: &str| format!("{shown} is not a report that --json wrote: {why}");
    let report: Value = serde_json::from_str(&suite::read(file)?).map_err(|error| not_a_report(&error.to_string()))?;
    let version = report["formatVersion"].as_u64().ok_or_else(|| not_a_report("it has no formatVersion"))?;
    if version != FORMAT_VERSION {
        return Err(format!("{shown} has format version {version}; the runner reads version {FORMAT_VERSION}"));
    }
    let tests = report["tests"].as_array().ok_or_else(|| not_a_report("it has no tests"))?;
    let tests: Option<Vec<_>> = tests.iter().map(read_entry).collect();
    let mut tests = tests.ok_or_else(|| not_a_report("a test lacks its path or status"))?;
    tests.sort_by(|one, other| one.name.cmp(&other.name));
    let count = |key| report[key].as_u64().unwrap_or(0) as usize;
    Ok(Results {
        tests,
        engine: Engine {
            name: text(&report["engine"]).unwrap_or_else(|| OWN_NAME.into()),
            version: text(&report["engineVersion"]).unwrap_or_else(|| UNKNOWN_VERSION.into()),
            command: text(&report["engineCommand"]),
        },
        revision: Revision {
            commit: text(&report["suiteCommit"]),
            is_inferred: report["suiteCommitInferred"] == true,
            is_modified: report["suiteModified"] == true,
            digest: text(&report["suiteDigest"]),
        },
        date: text(&report["date"]),
        time: duration(&report["seconds"]),
        gc_stress: report["gcStress"] == true,
        ran_with_tail_calls: count("ranWithTailCalls"),
        ran_with_proposals: count("ranWithProposals"),
        selection: text(&report["selection"]),
        shard: text(&report["shard"]),
    })
}

fn text(value: &Value) -> Option<String> {
    value.as_str().map(String::from)
}

fn duration(seconds: &Value) -> Duration {
    seconds.as_f64().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).unwrap_or_default()
}

fn read_entry(test: &Value) -> Option<TestResult> {
    let exclusion = text(&test["outOfScope"]);
    let outcome = match test["status"].as_str()? {
        "passed" => Outcome::Passed,
        "failed" => Outcome::Failed(read_failure(test)),
        "skipped" => Outcome::Skipped(text(&test["skipReason"]).or_else(|| exclusion.clone()).unwrap_or_default()),
        _ => return None,
    };
    Some(TestResult {
        name: text(&test["path"])?,
        features: test["features"].as_array().into_iter().flatten().filter_map(text).collect(),
        edition: text(&test["edition"]).unwrap_or_default(),
        exclusion,
        known_cause: text(&test["knownCause"]),
        outcome,
        time: duration(&test["milliseconds"]) / 1000,
    })
}

fn read_failure(test: &Value) -> Failure {
    let kind = FailureKind::ALL.into_iter().find(|kind| test["failure"] == kind.name()).unwrap_or(FailureKind::Wrong);
    let message = test["message"].as_str().unwrap_or("failed");
    match message.strip_suffix(']').and_then(|message| message.rsplit_once(" [")) {
        Some((message, place)) if place.starts_with("line ") || place == "strict mode only" => {
            Failure { place: Some(printable(place)), ..Failure::new(kind, message) }
        }
        _ => Failure::new(kind, message),
    }
}
