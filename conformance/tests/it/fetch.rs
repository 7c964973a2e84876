//! `fetch`, against a local repository.

use std::process::Command;

use crate::suite::{FAILS, Output, PASSES, Suite};

/// Commits the made-up suite as it is, and gives the hash.
pub fn commit(suite: &Suite) -> String {
    let git = |arguments: &[&str]| {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]);
        let output = git.current_dir(suite.0.join("test262")).args(arguments).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    };
    git(&["init"]);
    git(&["add", "."]);
    git(&["commit", "-m", "Change the tests"]);
    git(&["rev-parse", "HEAD"])
}

fn fetch(suite: &Suite, folder: &str, commit: &str) -> Output {
    suite.run(&["fetch", "--suite", folder, "--repository", "test262", "--commit", commit])
}

#[test]
fn it_gets_the_given_commit_and_can_move_to_another() {
    let suite = Suite::new();
    let old = commit(suite.test("a", "", PASSES));
    let new = commit(suite.test("a", "", FAILS));
    fetch(&suite, "copy", &old).expect(0, &[&old]);
    suite.run(&["--suite", "copy"]).expect(0, &["Passed 1 of 1"]);
    fetch(&suite, "copy", &new).expect(0, &[&new]);
    suite.run(&["--suite", "copy"]).expect(1, &["Passed 0 of 1"]);
}

#[test]
fn a_fetch_that_failed_can_be_tried_again() {
    let suite = Suite::new();
    let hash = commit(suite.test("a", "", PASSES));
    fetch(&suite, "copy", &"1".repeat(40)).expect(2, &["`git fetch", "failed"]);
    fetch(&suite, "copy", &hash).expect(0, &["copy holds test262"]);
}

#[test]
fn a_folder_with_other_files_is_left_alone() {
    let suite = Suite::new();
    let hash = commit(suite.write("mine/notes.txt", "").test("a", "", PASSES));
    fetch(&suite, "mine", &hash).expect(2, &["mine exists, and is not a git checkout of test262"]);
    assert_eq!(std::fs::read_dir(suite.0.join("mine")).unwrap().count(), 1);
}
