//! What a run was made with and when: the engine, the suite's revision and the date.

use std::hash::Hasher;

use crate::Fallible;
use crate::fetch::{self, PINNED_COMMIT, PINNED_DIGEST};
use crate::foreign::EngineCommand;
use crate::suite::{self, Suite};

pub const OWN_NAME: &str = "Espalier";
pub const UNKNOWN_VERSION: &str = "unknown";

pub struct Engine {
    pub name: String,
    pub version: String,
    /// `None` for the engine that is built into the runner.
    pub command: Option<String>,
}

impl Engine {
    pub fn of(command: Option<&EngineCommand>) -> Self {
        match command {
            None => Self { name: OWN_NAME.into(), version: env!("CARGO_PKG_VERSION").into(), command: None },
            Some(command) => Self {
                name: command.name(),
                version: command.version().unwrap_or_else(|| UNKNOWN_VERSION.into()),
                command: Some(command.to_string()),
            },
        }
    }
}

impl std::fmt::Display for Engine {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.version.as_str() {
            UNKNOWN_VERSION => write!(formatter, "{} (version unknown)", self.name),
            version => write!(formatter, "{} {version}", self.name),
        }
    }
}

/// Which test262 it was. A report of release 0.1.0 does not say.
#[derive(Default)]
pub struct Revision {
    pub commit: Option<String>,
    /// Whether the commit is known from the digest alone, without git.
    pub is_inferred: bool,
    /// Whether the files differ from those of the commit.
    pub is_modified: bool,
    /// Of the names and contents of the files.
    pub digest: Option<String>,
}

impl Revision {
    /// A copy without `.git` is known to be the pinned commit if its files are the same.
    pub fn of(suite: &Suite) -> Fallible<Self> {
        let digest = digest(suite)?;
        let head = fetch::git(&suite.root, &["rev-parse", "--verify", "HEAD"]).ok();
        let is_modified = head.is_some() && is_modified(suite);
        let is_inferred = head.is_none() && digest == PINNED_DIGEST;
        let commit = if is_inferred { Some(PINNED_COMMIT.into()) } else { head };
        Ok(Self { commit, is_inferred, is_modified, digest: Some(digest) })
    }

    pub fn is_known_to_differ_from(&self, other: &Self) -> bool {
        self.digest.as_ref().zip(other.digest.as_ref()).is_some_and(|(own, other)| own != other)
    }
}

impl std::fmt::Display for Revision {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (&self.commit, &self.digest) {
            (Some(commit), _) if self.is_modified => write!(formatter, "commit {commit}, with local changes"),
            (Some(commit), _) if self.is_inferred => write!(formatter, "commit {commit}, by the digest of its files"),
            (Some(commit), _) => write!(formatter, "commit {commit}"),
            (None, Some(digest)) => {
                write!(formatter, "commit unknown: not a git checkout, nor the pinned commit's files (digest {digest})")
            }
            (None, None) => formatter.write_str("commit not recorded"),
        }
    }
}

const PARTS: [&str; 3] = ["features.txt", "harness", "test"];

fn is_modified(suite: &Suite) -> bool {
    let arguments = [&["--no-optional-locks", "status", "--porcelain", "--"][..], &PARTS].concat();
    fetch::git(&suite.root, &arguments).is_ok_and(|changes| !changes.is_empty())
}

/// FNV-1a, which unlike the standard library's hashers will never change. It guards against mistakes, not forgery.
struct Digest(u64);

impl Hasher for Digest {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

fn digest(suite: &Suite) -> Fallible<String> {
    let mut digest = Digest(0xcbf2_9ce4_8422_2325);
    for name in suite::files_under(&suite.root, &PARTS.map(String::from))? {
        // A file that cannot be read counts as empty; as a test, it fails with the reason.
        let contents = std::fs::read(suite.root.join(&name)).unwrap_or_default();
        digest.write(format!("{name}\0{}\0", contents.len()).as_bytes());
        digest.write(&contents);
    }
    Ok(format!("{:016x}", digest.finish()))
}

/// The time in UTC, as RFC 3339 writes it.
pub fn now() -> String {
    format!("{:.0}", jiff::Timestamp::now())
}
