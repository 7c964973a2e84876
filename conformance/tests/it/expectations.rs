//! The expectations file.

use crate::suite::{FAILS, PASSES, Suite};

const FILE: &str = "conformance/expectations.txt";

fn entries(suite: &Suite) -> Vec<String> {
    suite.read(FILE).lines().filter(|line| !line.starts_with('#')).map(String::from).collect()
}

#[test]
fn a_failure_fails_the_run_until_it_is_listed() {
    let suite = Suite::new();
    suite.test("a", "", FAILS).run(&[]).expect(1, &["FAIL language/a.js: Error: broken", "New failures: 1."]);
    suite.run(&["--update"]).expect(0, &["1 added, 0 removed"]);
    assert_eq!(entries(&suite), ["version 1", "language/a.js: unexplained: Error: broken"]);
    suite.run(&[]).expect(0, &["Passed 0 of 1", "(1 known)"]);
}

#[test]
fn an_unexpected_pass_fails_the_run() {
    let suite = Suite::new();
    suite.test("a", "", PASSES).write(FILE, "version 1\r\nlanguage/a.js: the parser\r\n");
    suite.run(&[]).expect(1, &["UNEXPECTED PASS language/a.js: listed as failing (the parser)"]);
}

#[test]
fn a_partial_run_touches_only_its_own_entries_and_keeps_their_causes() {
    let suite = Suite::new();
    suite.test("in/fails", "", FAILS).test("in/mended", "", PASSES).test("inner/mended", "", PASSES);
    let listed = ["in/fails", "in/gone", "in/mended", "inner/gone", "inner/mended"];
    suite.write(FILE, &format!("version 1\n{}", listed.map(|name| format!("language/{name}.js: a: b\n")).concat()));
    suite.run(&["language/in/fails.js"]).expect(0, &["All is as expected"]);
    suite.run(&["language/in", "--update"]).expect(0, &["0 added, 2 removed"]);
    let kept = ["in/fails", "inner/gone", "inner/mended"].map(|name| format!("language/{name}.js: a: b"));
    assert_eq!(entries(&suite)[1..], kept);
}

#[test]
fn a_file_of_the_first_release_holds_only_the_core_language() {
    let suite = Suite::new();
    suite.test("core", "", FAILS).test("proposed", "features: [decorators]", FAILS);
    suite.test("dates", "features: [Temporal]", PASSES);
    suite.write(FILE, "version 1\nlanguage/core.js: a cause\nlanguage/dates.js: never counted\n");
    for arguments in [&["--json", "out.json"][..], &["--all"]] {
        suite.run(arguments).expect(0, &["FAIL language/proposed.js", "expectations do not cover, 1 failed"]);
    }
    assert!(suite.read("out.json").contains(r#""outOfScope":"proposal decorators""#));
    suite.test("other", "", FAILS).run(&[]).expect(1, &["New failures: 1."]);
}

#[test]
fn only_an_update_of_the_whole_suite_widens_a_file_of_the_first_release() {
    let suite = Suite::new();
    suite.test("a", "features: [decorators]", FAILS).test("b", "features: [Temporal]", FAILS).write(FILE, "version 1");
    suite.run(&["language/a.js", "--update"]).expect(0, &["1 added"]);
    suite.run(&[]).expect(0, &["2 failed (1 known)"]);
    suite.run(&["--update"]).expect(0, &["1 added"]);
    suite.test("c", "features: [Temporal]", FAILS).run(&["language/a.js", "--update"]).expect(0, &["0 added"]);
    suite.run(&[]).expect(1, &["New failures: 1."]);
    suite.run(&["--all"]).expect(1, &["New failures: 1."]);
}

#[test]
fn a_file_that_cannot_be_understood_is_refused_and_left_alone() {
    let suite = Suite::new();
    for (text, message) in [
        ("version 2\n", ":1: this is version 2"),
        ("language/a.js: why\n", ":1: an expectations file starts with"),
        ("version 1\n\nlanguage/a.js\n", ":3: expected `PATH.js: CAUSE`"),
    ] {
        suite.write(FILE, text).run(&["--update"]).expect(2, &[message]);
        assert_eq!(suite.read(FILE), text);
    }
    suite.run(&["--expectations", "typo.txt"]).expect(2, &["cannot read typo.txt"]);
}
