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
fn what_is_out_of_scope_is_shown_and_not_counted_as_passed() {
    sample().run(&[]).expect(0, &["Passed 3 of 3", "2 skipped", "Temporal (1), proposal decorators (1)"]);
}

#[test]
fn all_leaves_nothing_out() {
    sample().run(&["--all"]).expect(0, &["Passed 4 of 5", "0 skipped", "FAIL language/ab/dates.js"]);
}

#[test]
fn by_default_every_folder_counts_and_staging_is_held_to_the_expectations() {
    let suite = Suite::new();
    for (folder, code) in [("staging", FAILS), ("intl402", FAILS), ("harness", PASSES)] {
        suite.write(&format!("test262/test/{folder}/a.js"), &format!("/*---\n---*/\n{code}"));
    }
    suite.run(&[]).expect(1, &["FAIL staging/a.js", "Passed 1 of 2", "Intl (1)"]);
    suite.write("conformance/expectations.txt", "version 1\nstaging/a.js: a cause");
    suite.run(&[]).expect(0, &["1 failed (1 known), 1 skipped"]);
    suite.run(&["--all"]).expect(0, &["Passed 1 of 3", "0 skipped"]);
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
    suite.run(&["language/a", "--feature", "Temporal"]).expect(2, &["no test matches"]);
    suite.run(&["--shard", "0/2"]).expect(2, &["I from 1 to N"]);
}

#[test]
fn a_wrong_suite_folder_gets_advice() {
    let suite = sample();
    suite.run(&["--suite", "nowhere"]).expect(2, &["espalier-conformance fetch --suite nowhere"]);
    suite.run(&["--suite", "test262/test"]).expect(2, &["is not a test262 checkout", "Try --suite"]);
}
