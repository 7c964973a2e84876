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
    for row in ["ES 5 1 0 0 100.00%", "ES2015 1 0 0 100.00%", "ES2022 0 1 0 0.00%", "class 1 1 0 50.00%"] {
        assert!(rows.contains(&row.into()), "no `{row}` in:\n{}", output.text);
    }
    let report: Value = serde_json::from_str(&suite.read("out.json")).unwrap();
    assert_eq!(report["formatVersion"], 1);
    assert_eq!(report["byFolder"]["language/a"], json!({ "passed": 2, "failed": 0, "skipped": 0 }));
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
