//! Runs the command in a folder of its own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};

/// The command. `ESPALIER` names another one to test, such as a release build, or `node` to check what a test expects.
pub fn espalier() -> Command {
    let mut command = Command::new(std::env::var_os("ESPALIER").unwrap_or(env!("CARGO_BIN_EXE_espalier").into()));
    command.env_remove("LC_ALL").env_remove("LC_MESSAGES").env_remove("LANG");
    command.env_remove("FORCE_COLOR").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// How a run has ended.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn prints(&self, lines: &[&str]) {
        self.ends(0, lines);
    }

    #[track_caller]
    pub fn ends(&self, status: i32, lines: &[&str]) {
        assert_eq!((self.status, &*self.stdout.lines().collect::<Vec<_>>()), (Some(status), lines), "{}", self.stderr);
    }

    #[track_caller]
    pub fn fails(&self, status: i32, parts: &[&str]) {
        assert_eq!(self.status, Some(status), "{self:?}");
        for part in parts {
            assert!(self.stderr.contains(part), "expected {part:?} in:\n{}", self.stderr);
        }
    }
}

/// A temporary folder. In what a run prints, its path reads `ROOT`.
pub struct Sandbox(PathBuf);

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name = format!("espalier-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let sandbox = Self(std::env::temp_dir().canonicalize().unwrap().join(name));
        // This keeps any package.json further up from deciding what a .js file is.
        sandbox.write("package.json", "{}");
        for (name, text) in files {
            sandbox.write(name, text);
        }
        sandbox
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.0.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.feed(arguments, "")
    }

    pub fn feed(&self, arguments: &[&str], input: &str) -> Run {
        let mut child = espalier().args(arguments).current_dir(&self.0).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let run = Run::from(child.wait_with_output().unwrap());
        let hide = |text: &str| text.replace(self.0.to_str().unwrap(), "ROOT");
        Run { stdout: hide(&run.stdout), stderr: hide(&run.stderr), ..run }
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        drop(std::fs::remove_dir_all(&self.0));
    }
}

/// Runs the first of these files.
pub fn run_files(files: &[(&str, &str)]) -> Run {
    Sandbox::with(files).run(&[files[0].0])
}

pub fn run_module(code: &str) -> Run {
    run_files(&[("main.mjs", code)])
}

pub fn run_commonjs(code: &str) -> Run {
    run_files(&[("main.cjs", code)])
}

pub fn run_command(arguments: &[&str]) -> Run {
    Sandbox::with(&[]).run(arguments)
}
