//! A made-up suite in a temporary folder, and running the command on it.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::json;

pub const PASSES: &str = "assert(true);";
pub const FAILS: &str = "throw new Error('broken');";

const FEATURES: &str = "\
## Proposed language features
decorators
## Standard language features
class
class-fields-public # a remark
Temporal
tail-call-optimization
";
const DONE: &str = "function $DONE(error) {
    print(error ? 'Test262:AsyncTestFailure:' + error : 'Test262:AsyncTestComplete');
}";

/// The working folder of the command. The suite is its `test262`, where the runner looks by default.
pub struct Suite(pub PathBuf);

pub struct Output {
    pub status: i32,
    /// Standard output, and then standard error.
    pub text: String,
}

impl Output {
    #[track_caller]
    pub fn expect(&self, status: i32, parts: &[&str]) {
        assert_eq!(self.status, status, "{}", self.text);
        for part in parts {
            assert!(self.text.contains(part), "no `{part}` in:\n{}", self.text);
        }
    }
}

impl Suite {
    pub fn new() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("espalier suite {}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let suite = Self(std::env::temp_dir().join(name));
        suite.write("test262/features.txt", FEATURES);
        suite.write("test262/harness/assert.js", "function assert(holds) { if (!holds) throw new Error('untrue'); }");
        suite.write("test262/harness/sta.js", "function Test262Error() {}");
        suite.write("test262/harness/doneprintHandle.js", DONE);
        fs::create_dir_all(suite.0.join("test262/test/language")).unwrap();
        fs::create_dir_all(suite.0.join("conformance")).unwrap();
        fs::create_dir_all(suite.0.join("temporary")).unwrap();
        suite
    }

    pub fn write(&self, path: &str, text: &str) -> &Self {
        let file = self.0.join(path);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text).unwrap();
        self
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.0.join(path)).unwrap()
    }

    /// Adds `language/NAME.js`. With front matter of one line, the code starts on line 4.
    pub fn test(&self, name: &str, front_matter: &str, code: &str) -> &Self {
        self.write(&format!("test262/test/language/{name}.js"), &format!("/*---\n{front_matter}\n---*/\n{code}"))
    }

    /// Writes `FILE.json`, a report of version 9 of `engine`, from each test's name and status.
    pub fn report_of(&self, engine: &str, file: &str, tests: &[(&str, &str)]) {
        let entry = |(name, status): &(&str, &str)| json!({ "path": format!("language/{name}.js"), "status": status });
        let tests: Vec<_> = tests.iter().map(entry).collect();
        let report = json!({ "formatVersion": 1, "engine": engine, "engineVersion": "9", "tests": tests });
        self.write(&format!("{file}.json"), &report.to_string());
    }

    /// The runner's temporary files go into the folder `temporary`.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_espalier-conformance"));
        command.current_dir(&self.0).env("TMPDIR", self.0.join("temporary")).args(arguments);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        let output = self.command(arguments).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        Output { status: output.status.code().unwrap(), text }
    }

    /// For each test by the name it was added with: `passed`, `skipped`, or why it failed.
    pub fn outcomes(&self, arguments: &[&str]) -> BTreeMap<String, String> {
        let output = self.run(&[arguments, &["--json", "outcomes.json"]].concat());
        assert_ne!(output.status, 2, "{}", output.text);
        let report: serde_json::Value = serde_json::from_str(&self.read("outcomes.json")).unwrap();
        let entry = |test: &serde_json::Value| {
            let name = test["path"].as_str().unwrap().trim_start_matches("language/").trim_end_matches(".js");
            (name.into(), test["message"].as_str().or(test["status"].as_str()).unwrap().into())
        };
        report["tests"].as_array().unwrap().iter().map(entry).collect()
    }
}

impl Drop for Suite {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// The outcome of a suite of one test.
pub fn outcome(front_matter: &str, code: &str) -> String {
    Suite::new().test("only", front_matter, code).outcomes(&[]).remove("only").unwrap()
}
