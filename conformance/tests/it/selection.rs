//! Which tests run.

use crate::suite::{FAILS, PASSES, Suite};

fn sample() -> Suite {
    let suite = Suite::new();
    suite.test("a/class", "features: [class]", PASSES).test("a/fields", "features: [class-fields-public]", PASSES);
    suite.test("ab/plain", "", PASSES).test("ab/dates", "features: [Temporal]", FAILS);
    suite.test("ab/proposed", "features: [class, decorators]", PASSES);
    suite
}

fn names(suite: &Suite, arguments: &[&str]) -> Vec<String> {
    suite.outcomes(arguments).into_keys().collect()
}

#[test]
fn by_default_every_file_of_every_folder_runs() {
    let suite = sample();
    for (folder, code) in [("staging", PASSES), ("intl402", FAILS), ("harness", PASSES)] {
        suite.write(&format!("test262/test/{folder}/a.js"), &format!("/*---\n---*/\n{code}"));
    }
    let output = suite.run(&[]);
    output.expect(1, &["FAIL intl402/a.js", "FAIL language/ab/dates.js", "Passed 6 of 8 files (75.00%)", "0 skipped"]);
    assert!(!output.text.contains("only part"));
}

#[test]
fn with_all_and_no_expectations_only_the_core_language_fails_the_run() {
    let suite = sample();
    suite.run(&["--all"]).expect(0, &["Passed 4 of 5", "0 skipped", "FAIL language/ab/dates.js"]);
    suite.test("core", "", FAILS).run(&["--all"]).expect(1, &["New failures: 1."]);
}

#[test]
fn a_partial_run_says_what_it_chose() {
    let note = "This is only part of the suite: language/a with the feature class.";
    sample().run(&["language/a", "--feature", "class"]).expect(0, &[note]);
}

#[test]
fn a_path_may_start_at_the_tests_the_suite_or_the_working_folder() {
    for path in ["language/a", "test/language/a/", "./test262/test/language/a"] {
        assert_eq!(names(&sample(), &[path, "language/a/class.js"]), ["a/class", "a/fields"]);
    }
}

#[test]
fn features_filter_by_whole_name_or_pattern() {
    assert_eq!(names(&sample(), &["--feature", "class"]), ["a/class", "ab/proposed"]);
    assert_eq!(names(&sample(), &["--feature", "class-*-public,*ral"]), ["a/fields", "ab/dates"]);
}

#[test]
fn shards_hold_each_test_once() {
    let suite = sample();
    let mut all = ["1/3", "2/3", "3/3"].map(|shard| names(&suite, &["--shard", shard])).concat();
    all.sort();
    assert_eq!(all, names(&suite, &[]));
}

#[test]
fn a_choice_of_nothing_is_an_error() {
    let suite = sample();
    suite.run(&["language/c"]).expect(2, &["there is no test or folder language/c"]);
    suite.run(&["--feature", "clas"]).expect(2, &["there is no feature clas"]);
    suite
        .run(&["language/a", "--feature", "Temporal"])
        .expect(2, &["no test matches language/a with the feature Temporal"]);
    suite.test("c/only_FIXTURE", "", "").run(&["language/c"]).expect(2, &["no test matches language/c"]);
    suite.run(&["language/a", "--shard", "3/3"]).expect(2, &["shard 3/3 has no test", "only 2 files"]);
    Suite::new().run(&[]).expect(2, &["there is no test in"]);
    suite.run(&["--shard", "0/2"]).expect(2, &["I from 1 to N"]);
}

#[test]
fn a_wrong_suite_folder_gets_advice() {
    let suite = sample();
    suite.run(&["--suite", "nowhere"]).expect(2, &["espalier-conformance fetch --suite nowhere"]);
    suite.run(&["--suite", "test262/test"]).expect(2, &["is not a test262 checkout", "Try --suite"]);
}
