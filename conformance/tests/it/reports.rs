//! The reports, and `compare`.

use serde_json::{Value, json};

use crate::suite::{FAILS, PASSES, Suite};

#[test]
fn results_are_summed_by_folder_feature_and_edition() {
    let suite = Suite::new();
    suite.test("a/old", "es5id: 1", PASSES).test("a/class", "features: [class]", PASSES);
    suite.test("b/fields", "features: [class, class-fields-public]", FAILS);
    let output = suite.run(&["--by", "edition,feature", "--json", "out.json"]);
    let rows: Vec<_> = output.text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for row in ["ES5 1 0 0 100.00%", "ES2015 1 0 0 100.00%", "ES2022 0 1 0 0.00%", "class 1 1 0 50.00%"] {
        assert!(rows.contains(&row.into()), "no `{row}` in:\n{}", output.text);
    }
    let report: Value = serde_json::from_str(&suite.read("out.json")).unwrap();
    assert_eq!(report["formatVersion"], 1);
    assert_eq!(report["byFolder"]["language/a"], json!({ "passed": 2, "failed": 0, "skipped": 0 }));
    assert_eq!(report["byEdition"]["ES 5"]["passed"], 1);
}

#[test]
fn failures_that_differ_only_in_values_are_one_group() {
    let suite = Suite::new();
    suite.test("a", "", FAILS).test("b", "", "throw Error('got «1»');").test("c", "", "throw Error('got «2»');");
    let group = "     2  Error: got «…»\n          language/b.js\n          language/c.js\n     1  Error: broken\n";
    suite.run(&["--group"]).expect(1, &[group]);
}

#[test]
fn names_and_messages_stay_text_in_markup() {
    let suite = Suite::new();
    suite.test("a&b/c", "", r#"throw Error('<script>"\0\n]]>');"#);
    suite.run(&["--junit", "out.xml", "--html", "out.html"]).expect(1, &[r#"<script>"\u{0}\n]]>"#]);
    for text in [suite.read("out.xml"), suite.read("out.html")] {
        assert!(text.contains(r"&lt;script&gt;&quot;\u{0}\n]]&gt;") && text.contains("language/a&amp;b/c.js"));
        assert!(!text.contains("<script") && !text.contains("a&b"));
    }
}

#[test]
fn a_report_with_nowhere_to_go_is_refused_before_the_run() {
    Suite::new().run(&["--html", "no/out.html"]).expect(2, &["there is no folder no"]);
}

#[test]
fn compare_fails_only_on_a_regression() {
    let suite = Suite::new();
    suite.test("a", "", FAILS).run(&["--json", "old.json"]);
    suite.test("a", "", PASSES).test("b", "", PASSES).run(&["--json", "new.json"]);
    suite.run(&["compare", "old.json", "new.json"]).expect(0, &["Now passing (1):\n  language/a.js", "new one: 1."]);
    suite.run(&["compare", "new.json", "old.json"]).expect(1, &["No longer passing (1):\n  language/a.js: Error"]);
}

#[test]
fn compare_refuses_other_files() {
    let suite = Suite::new();
    suite.write("next.json", r#"{"formatVersion":2}"#).write("other.json", "[]");
    suite.run(&["compare", "next.json", "next.json"]).expect(2, &["has format version 2"]);
    suite.run(&["compare", "other.json", "next.json"]).expect(2, &["other.json is not a report"]);
}

#[test]
fn every_report_says_that_proposals_were_on() {
    let suite = Suite::new();
    suite.test("a", "features: [decorators]", PASSES).test("b", "", PASSES);
    let note = "Proposals, which are off by default, were on for the 1 file of proposed features.";
    suite.run(&["--json", "out.json", "--junit", "out.xml", "--html", "out.html"]).expect(0, &[note]);
    assert!(suite.read("out.html").contains(note));
    assert!(suite.read("out.json").contains(r#""ranWithProposals": 1,"#));
    assert_eq!(suite.read("out.xml").matches(r#"<property name="proposals" value="on"/>"#).count(), 1);
}

#[test]
fn a_report_of_the_first_release_still_opens() {
    let old = r#"{"formatVersion": 1, "engineVersion": "0.1.0", "seconds": 1.5, "gcStress": false, "shard": null,
        "ranWithTailCalls": 0, "tests": [
        {"edition":"ES 5","features":[],"milliseconds":1.0,"path":"language/a.js","status":"passed"},
        {"edition":"Next","features":["Temporal"],"outOfScope":"Temporal","path":"language/b.js","status":"skipped"}]}"#;
    let suite = Suite::new();
    suite.write("old.json", old).test("a", "", FAILS).test("b", "features: [Temporal]", PASSES);
    suite.run(&["--json", "new.json"]);
    suite.run(&["compare", "old.json", "new.json"]).expect(1, &["1 regressed, 1 fixed."]);
    suite.run(&["compare", "new.json", "old.json", "--html", "out.html"]).expect(1, &["b.js: skipped (Temporal)"]);
    assert!(suite.read("out.html").contains("commit not recorded"));
}

#[test]
fn compare_puts_other_engines_side_by_side_on_the_files_that_all_have() {
    let suite = Suite::new();
    suite.test("a/one", "", PASSES).test("a/two", "", FAILS).test("b/extra", "", PASSES).run(&["--json", "own.json"]);
    suite.report_of("other", "first", &[("a/one", "skipped"), ("a/two", "passed")]);
    suite.report_of("third", "second", &[("a/one", "passed"), ("a/two", "passed")]);
    let output = suite.run(&["compare", "own.json", "first.json", "second.json"]);
    output.expect(0, &["Passed by other 9, but not by Espalier", "  language/a/two.js: Error: broken"]);
    output.expect(0, &["language/a      2    50.00%  50.00%  100.00%", "in all of the reports: 2 files."]);
    suite.run(&["compare", "own.json", "first.json"]).expect(0, &["other 9 passed 1 of 2 files (50.00%)"]);
    suite.report_of("other", "apart", &[("c", "passed")]);
    suite.run(&["compare", "own.json", "apart.json"]).expect(2, &["no file is in all of the reports"]);
}
